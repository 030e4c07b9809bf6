"""The main chart: the fleet's yearly cost over spares and crews, in a band of rows for each policy."""

import math

import numpy as np
import pandas as pd

from ....core.formatting import counted, readable
from ...common import chart
from ...common.chart import Chart, PinnedParts, Spec, axis
from ...common.text import capitalised, for_plotly
from .words import LABELS, FleetResult, best_choice, best_without, distinct_policies, has_optimum

_LEAST_REACH = 0.25
"""How far the colours reach either way, at least, as a share of the cost at their middle."""
_SCALES = {1: "", 1e3: "thousand ", 1e6: "million ", 1e9: "billion "}


def _row(policy: str, crews: int) -> str:
    return f"{LABELS[policy]}, {counted(crews, 'crew')}"


def _cells(result: FleetResult) -> pd.DataFrame:
    table = result.tables["map"]
    return table[table["on_map"] & (table["policy"] != "perfect")]


def clicked_choice(result: FleetResult, spares: object, row: object) -> dict[str, int]:
    """Find the spares and crews of a clicked cell from its two labels. They are empty if there is no such cell."""
    cells = _cells(result)
    for policy, stock, crews in zip(cells["policy"], cells["spares"].tolist(), cells["crews"].tolist(), strict=True):
        if (str(stock), _row(policy, crews)) == (str(spares), row):
            return {"spares": stock, "crews": crews}
    return {}


def cost_map(result: FleetResult) -> Chart:
    """Map the cost, and outline the user's choice and each policy's best.

    Blue is cheaper than the best that can be done without monitoring, and orange dearer.
    """
    inputs, cells, policies = result.inputs, _cells(result), distinct_policies(result)[:-1]
    spares, yearly = sorted(set(cells["spares"].tolist())), inputs.year * cells["cost_rate"].to_numpy()
    names, crews = cells["policy"].to_numpy(), cells["crews"].to_numpy()
    bands = [yearly[names == policy].reshape(-1, len(spares)) for policy in policies]
    rows = [_row(policy, count) for policy in policies for count in dict.fromkeys(crews[names == policy].tolist())]
    costs, middle = np.vstack(bands), min(band.min() for band in bands[1:])
    if has_optimum(result):
        middle = inputs.year * result.number(f"{best_without(result)}.best_cost_rate")
    reach = max(middle - costs.min(), _LEAST_REACH * middle) or 1.0
    scale = max(size for size in _SCALES if size <= max(costs.min() / 2, 1))
    unit = f"{_SCALES[scale]}{inputs.currency} a year"

    def outline(policy: str, choice: tuple[int, int], name: str, colour: str, inset: float) -> Spec:
        x, y, half = spares.index(choice[0]), rows.index(_row(policy, choice[1])), 0.5 - inset
        style = {"color": colour, "width": 2 if inset else 4}
        box = {"type": "rect", "x0": x - half, "x1": x + half, "y0": y - half, "y1": y + half, "line": style}
        return box | {"name": name, "showlegend": policy == "predictive"}

    shapes = [
        {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": y, "y1": y, "line": {"color": chart.GREY, "width": 2}}
        for y in np.cumsum([len(band) for band in bands[:-1]]) - 0.5
    ]
    if has_optimum(result):
        shapes += [outline(p, best_choice(result, p), "Best for the policy", chart.GREEN, 0) for p in policies]
    shapes += [outline(policy, (inputs.spares, inputs.crews), "Your choice", chart.INK, 0.04) for policy in policies]
    cell_text = [[_short(cost / scale) for cost in row] for row in costs.tolist()]
    heat = chart.heat_map(
        [str(stock) for stock in spares],
        rows,
        costs / scale,
        capitalised(unit) if scale > 1 else unit,
        zmin=(middle - reach) / scale,
        zmax=(middle + reach) / scale,
        text=cell_text,
        texttemplate="%{text}",
        textfont={"color": chart.INK, "size": 13 if max(len(rows), len(spares)) <= 15 else 11},
        xgap=1,
        ygap=1,
        opacity=0.75,
        hovertemplate="%{y}, %{x} spares: %{text} " + for_plotly(unit) + "<extra></extra>",
    )
    heat["colorbar"]["tickformat"] = ",~r"
    figures = {"yearly_cost": yearly, "yearly_cost_se": inputs.year * cells["cost_rate_se"].to_numpy()}
    table = pd.DataFrame({name: cells[name].array for name in ("policy", "spares", "crews")} | figures)
    return Chart(
        f"Upkeep of {counted(inputs.fleet_size, 'unit')} in {unit}, before fees",
        [heat],
        axis("Spares held", "parts", type="category", showgrid=False),
        axis("Policy and crews", type="category", autorange="reversed", showgrid=False, dtick=1),
        table,
        {"shapes": shapes, "showlegend": True},
        height=max(330, 100 + 13 * len(rows)),
        least_width=240 + 34 * len(spares),
        pinned=PinnedParts(position=(str(inputs.spares), _row("predictive", inputs.crews)), is_on_text=True),
    )


def _short(value: float) -> str:
    """Three digits, or four that start with a 1, which is about what the simulation can tell."""
    return readable(round(value, 2 - math.floor(math.log10(value / 2))) if value >= 2000 else max(value, 0))
