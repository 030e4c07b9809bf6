"""Charts of the paper's method: its metrics, and the chain that they feed."""

import numpy as np
import pandas as pd

from ....core.errors import InputError
from ....core.formatting import percent_of, readable
from ....studies.lifecycle.views.diagnostics import SHOWN_DISTANCES
from ...common import chart
from ...common.chart import Chart, Spec, axis
from ...common.text import for_plotly
from .charts import DISTANCE_TITLE
from .words import Solved

_CHAINS = {"direct": ("counted", "solid"), "metric": ("from metrics", "dot")}
_REPLACED, _FAILED = chart.COLOURS["planned work"], chart.COLOURS["failures"]
_MOVES = {"onward": ("Passes", chart.BLUE), "replacement": ("Replaced", _REPLACED), "failure": ("Fails", _FAILED)}
_STATES_DRAWN = 7
_RARELY_REACHED = 0.001
_BOX = 0.34
"""Half the width of a stage's box; stages are 1 apart."""
_HEIGHT = 310
_RISING = ((0, "rgba(170, 170, 170, 0.15)"), (0.5, "#e9a23b"), (1, "#a83c0c"))


def _chains(result: Solved) -> pd.DataFrame:
    if "chain" not in result.tables:
        raise InputError(f"There is no chain: {result.inputs.title('horizon')} must hold two intervals. Lengthen it.")
    return result.tables["chain"]


def _both_chains(result: Solved, title: str, columns: dict[str, tuple[str, str]], y_axis: Spec) -> Chart:
    table, traces = _chains(result), []
    for name, (source, dash) in _CHAINS.items():
        rows = table[(table["chain"] == name) & (table["reach"] >= _RARELY_REACHED)]
        traces += [
            chart.line(rows["state"], rows[column], f"{label}, {source}", colour, dash)
            | ({"mode": "lines+markers"} if len(rows) < 10 else {})
            for column, (label, colour) in columns.items()
        ]
    x_axis = axis("State: inspections passed")
    return Chart(title, traces, x_axis, y_axis, table, {"hovermode": "x unified"}, _HEIGHT)


def transitions(result: Solved) -> Chart:
    """Chart both chains' transition probabilities, by state."""
    title = (
        "What happens next in each state that at least 0.1% of units reach: the direct chain against the metric chain"
    )
    return _both_chains(result, title, _MOVES, axis("Transition probability", percent=True))


def reach(result: Solved) -> Chart:
    """Chart the chance of reaching each state, in both chains."""
    y_axis = axis("Share of new units", percent=True, rangemode="tozero")
    return _both_chains(result, "The chance of reaching each state", {"reach": ("Reached", chart.BLUE)}, y_axis)


def visits(result: Solved) -> Chart:
    """Chart the expected visits to each state, in both chains."""
    y_axis = axis("Expected visits", rangemode="tozero")
    return _both_chains(result, "Visits to each state within the horizon", {"visits": ("Visits", chart.BLUE)}, y_axis)


def diagram(result: Solved) -> Chart:
    """Draw the direct chain, with its states joined into a few stages so that every arrow can carry its number."""
    table = _chains(result)
    stages = _stages(table[(table["chain"] == "direct") & (table["reach"] > 0)])
    count, notes = len(stages), []
    for place, stage in enumerate(stages.to_dict("records")):
        first, last = stage["first_state"], stage["last_state"]
        name = "New (0)" if last == 0 else f"State {first}" if first == last else f"States {first}–{last}"
        ages = "–".join(readable(state * result.inputs.interval) for state in (first, last + 1))
        notes.append(_text(place, 0, f"<b>{name}</b><br>{for_plotly(f'{ages} {result.inputs.time_unit}')}"))
        if place + 1 < count:
            notes += _arrow((place + _BOX, 0), (place + 1 - _BOX, 0), stage["onward"], chart.BLUE)
        notes += _arrow((place, 0.22), (place, 0.8), stage["replacement"], _REPLACED)
        notes += _arrow((place, -0.22), (place, -0.8), stage["failure"], _FAILED)
    middle, left, right = (count - 1) / 2, -_BOX, count - 1 + _BOX
    notes.append(_text(middle, 0.93, "<b>Planned replacement</b>: back to state 0"))
    notes.append(_text(middle, -0.93, "<b>Failed</b>: a new unit starts, as from state 0"))
    boxes = [_box(place - _BOX, place + _BOX, -0.22, 0.22, chart.BLUE) for place in range(count)]
    boxes += [_box(left, right, 0.8, 1.06, _REPLACED), _box(left, right, -1.06, -0.8, _FAILED)]
    hidden = {"visible": False, "fixedrange": True}
    return Chart(
        "The chain, in stages. Each arrow shows where the units that enter a stage go",
        [chart.markers([middle], [0], "", opacity=0, hoverinfo="skip", showlegend=False)],
        hidden | {"range": [left - 0.02, right + 0.02]},
        hidden | {"range": [-1.1, 1.1]},
        stages,
        {"annotations": notes, "shapes": boxes, "margin": {"l": 4, "r": 4, "t": 8, "b": 4}},
        _HEIGHT - 40,
        least_width=860,
    )


def _stages(states: pd.DataFrame) -> pd.DataFrame:
    """Join the states into stages: state 0, those that under 1% of units leave, and then about equal shares."""
    reach = states["reach"].to_numpy()
    starts = np.arange(len(reach))
    if len(reach) > _STATES_DRAWN:
        levels = np.append(0.99, np.linspace(1, 0, _STATES_DRAWN - 1)[1:-1]) * reach[1]
        starts = np.unique([0, 1, *np.maximum(np.searchsorted(-reach, -levels) - 1, 1)])
    leaving = {name: np.add.reduceat(reach * states[name].to_numpy(), starts) / reach[starts] for name in _MOVES}
    leaving["onward"] = np.append(reach[starts[1:]], 0) / reach[starts]
    return pd.DataFrame({"first_state": starts, "last_state": np.append(starts[1:], len(reach)) - 1, **leaving})


def _text(x: float, y: float, text: str, **more: object) -> Spec:
    return {"x": x, "y": y, "text": text, "showarrow": False, "font": {"size": 13}, **more}


def _box(left: float, right: float, bottom: float, top: float, colour: str) -> Spec:
    edges = {"x0": left, "x1": right, "y0": bottom, "y1": top}
    return {"type": "rect", **edges, "fillcolor": colour, "opacity": 0.25, "line": {"width": 0}, "layer": "below"}


def _arrow(start: tuple[float, float], end: tuple[float, float], chance: float, colour: str) -> list[Spec]:
    if chance < 1e-9:
        return []
    tail = {"ax": start[0], "ay": start[1], "axref": "x", "ayref": "y"}
    style = {"showarrow": True, "arrowhead": 2, "arrowcolor": colour, "arrowwidth": 1.2 + 1.5 * chance}
    beside = {"yanchor": "bottom", "yshift": 5} if start[1] == end[1] else {"xanchor": "left", "xshift": 4}
    x, y = np.mean([start, end], axis=0).tolist()
    return [_text(*end, "") | tail | style, _text(x, y, percent_of(chance), **beside)]


def _life_axis() -> Spec:
    return axis("Share of life used (λ)", percent=True)


def false_positives(table: pd.DataFrame) -> Chart:
    """Chart the false positives over the life at several distances, from `metric_curves`."""
    traces = []
    for distance, colour in zip(SHOWN_DISTANCES, chart.ORDERED_COLOURS, strict=True):
        if (column := f"false_positive_{distance}") in table:
            traces.append(chart.line(table["life_used"], table[column], f"α = {1 - 1 / distance:.2g}", colour))
    title = "The share of predictions that fall short of the truth by a fraction α or more"
    return Chart(title, traces, _life_axis(), axis("False positives", percent=True), table, height=_HEIGHT)


def false_negatives(table: pd.DataFrame) -> Chart:
    """Chart the false negatives over the life, from `metric_curves`."""
    trace = chart.bars(table["life_used"], table["false_negative"], "False negatives", _FAILED)
    y_axis = axis("False negatives", percent=True, rangemode="nonnegative")
    title = "The share that raise no alarm, though failure comes before the next inspection"
    return Chart(title, [trace], _life_axis(), y_axis, table, height=_HEIGHT)


def cumulative_map(result: Solved, table: pd.DataFrame, column: str, over_life: bool) -> Chart:
    """Map the cumulative first false positives, as the paper sums them or as counted.

    With `over_life` the axes are the share and the length of life, and otherwise the inspection and the distance from
    failure.
    """
    across, up = ("life_used", "life") if over_life else ("inspection", "distance")
    grid = table.pivot(index=up, columns=across, values=column)
    highest = max(1.0, float(table[column].max()))
    cells = chart.heat_map(grid.columns, grid.index, grid, f"CFFP, {column}", colorscale=_RISING, zmin=0, zmax=highest)
    titles = {
        "paper": "Cumulative first false positives (CFFP), as the paper adds them",
        "counted": "Counted: the share of units that have had an alarm",
    }
    return Chart(
        titles[column],
        [cells | {"hoverongaps": False}],
        (_life_axis() if over_life else axis("Inspection number")) | {"showgrid": False},
        (axis("Length of life", result.inputs.time_unit) if over_life else axis(DISTANCE_TITLE)) | {"showgrid": False},
        table,
        height=_HEIGHT,
    )
