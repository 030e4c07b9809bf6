"""The pilot in words and charts: its value over units and months, and its pass mark."""

from typing import Any

import numpy as np

from ...core.formatting import counted
from ...core.outlook import Pilot
from ...core.study import Result
from ..common import chart
from ..common.chart import Chart, map_axis
from ..common.finding import Finding
from ..common.money import round_money
from ..common.ranking import chance_in_words
from ..common.verdict import Headline

_MOST_ROWS = 16
_ZONES = ((0, "rgba(138, 143, 152, 0.16)"), (1, "rgba(0, 158, 115, 0.55)"))


def design_words(pilot: Pilot) -> str:
    """Word a pilot's size: "60 units for 6 months"."""
    return f"{counted(pilot.units, 'unit')} for {pilot.months:g} month{'s' * (pilot.months != 1)}"


def is_chosen(result: Result[Any]) -> bool:
    """Say whether the user has set the pilot's size or length, and not left both to the search."""
    return (result.inputs.pilot_units, result.inputs.pilot_months) != ("best", "best")


def needs_pass_mark(result: Result[Any]) -> bool:
    """Say whether a pilot lies ahead: one that is worth its price, or one that the user chose and has yet to run."""
    if not (result.outlook and result.outlook.pilot):
        return False
    return result.outlook.pilot_gain > 0 or (is_chosen(result) and not result.inputs.pilot_counts())


def design_finding(result: Result[Any]) -> Finding:
    """Map what each pilot adds to deciding now, with the best and the chosen one marked."""
    assert result.outlook and result.outlook.pilot
    inputs, pilot, now = result.inputs, result.outlook.pilot, max(result.outlook.expected_value, 0)
    table = pilot.designs.assign(gain=pilot.designs["value"] - now)
    best, gain = table.nlargest(1, "gain").iloc[0], result.outlook.pilot_gain
    told = f"A pilot on {design_words(pilot)} costs {round_money(inputs, pilot.cost)}"
    if best["gain"] <= 0:
        told = "No pilot is worth its price: none would change the decision often enough to repay it."
    elif gain > 0:
        told += f", and after that adds {round_money(inputs, gain)} to deciding now."
    else:
        told += ", and is not worth that. The starred one is."
    grid = table.pivot_table("gain", "units", "months")
    months, units = [f"{month:g}" for month in grid.columns], [f"{size:,}" for size in grid.index]
    cells = chart.heat_map(
        months,
        units,
        grid.to_numpy(),
        f"Gain ({inputs.currency})",
        **chart.colours_about(0, grid.to_numpy(), is_low_good=False),
    )
    cells["hovertemplate"] = "%{y} units for %{x} months: %{z:,.3~r}<extra></extra>"

    def mark(count: int, length: float, name: str, **style: Any) -> chart.Spec:
        return chart.markers([f"{length:g}"], [f"{count:,}"], name, hoverinfo="skip", **style)

    marks = [mark(int(best["units"]), best["months"], "Best pilot", symbol="star")] if best["gain"] > 0 else []
    if is_chosen(result):
        marks.append(mark(pilot.units, pilot.months, "Your pilot", symbol="circle-open", size=20))
    axes = map_axis("Length of the pilot", "months", type="category"), map_axis("Units in the pilot", type="category")
    drawn = Chart(
        "What each pilot adds to deciding now, after its cost", [cells, *marks], *axes, table, {"showlegend": True}, 320
    )
    figures = [
        Headline("Cost of the pilot", round_money(inputs, pilot.cost), "with its fitting and fees"),
        Headline("Chance of buying after it", chance_in_words(pilot.chance_of_buying).capitalize()),
        Headline("Failures it would see", f"About {pilot.expected_faults:,.0f}"),
        Headline("False alerts it would see", f"About {pilot.expected_false_alerts:,.0f}"),
    ]
    note = "Today's practice goes on during the pilot, which delays any gain. It teaches nothing about prices."
    return Finding("The pilot", told, drawn, notes=[note], headlines=figures if best["gain"] > 0 else ())


def contract_sentence(result: Result[Any]) -> str:
    """Word the pass mark for the likeliest number of failures, as a clause for the contract."""
    assert result.outlook and result.outlook.pilot
    pilot, response = result.outlook.pilot, result.inputs.as_time(result.inputs.response_time)
    mark = pilot.pass_mark
    failures = int(mark["failures"].iloc[np.abs(mark["failures"] - pilot.expected_faults).argmin()])
    passing = mark[(mark["failures"] == failures) & (mark["most_false_alerts"] >= 0)]
    opening = f"If the pilot on {design_words(pilot)} sees {counted(failures, 'failure')}"
    if passing.empty:
        return f"{opening}, no count of them caught is enough to buy."
    usual = passing[
        passing["most_false_alerts"] >= min(pilot.expected_false_alerts / 2, passing["most_false_alerts"].max())
    ]
    caught, most = usual.iloc[0][["caught", "most_false_alerts"]]
    terms = [f"it warns of at least {caught:,.0f} of them, {response} or more ahead"] if caught else []
    terms += [f"there are at most {most:,.0f} false alerts"] if np.isfinite(most) else []
    proviso = f" provided that {', and '.join(terms)}" if terms else ""
    return f"{opening}, we buy{proviso}. For other counts, the grid applies."


def pass_mark_finding(result: Result[Any]) -> Finding:
    """Draw the most false alerts at which to buy, for each count of failures and of those caught."""
    assert result.outlook and result.outlook.pilot
    mark = result.outlook.pilot.pass_mark
    caught = np.unique(mark["caught"])
    step = int(caught[1] * np.ceil(len(caught) / _MOST_ROWS))
    shown = mark[(mark["failures"] % step == 0) & (mark["caught"] % step == 0)]
    grid = shown.pivot_table("most_false_alerts", "caught", "failures")
    most = grid.to_numpy()
    texts = [["any" if cell == np.inf else f"{cell:,.0f}" if cell >= 0 else "" for cell in row] for row in most]
    cells = chart.heat_map(
        grid.columns,
        grid.index,
        np.where(np.isnan(most), np.nan, most >= 0),
        "Buy",
        zmin=0,
        zmax=1,
        colorscale=_ZONES,
        showscale=False,
        hoverongaps=False,
        text=texts,
        texttemplate="%{text}",
        textfont={"color": chart.INK, "size": 12},
        xgap=1,
        ygap=1,
        hovertemplate="%{y} of %{x} caught: buy with up to %{text} false alerts<extra></extra>",
    )
    names = ("Do not buy", "Buy, with up to this many false alerts")
    key = [
        chart.markers([np.nan], [np.nan], name, colour, "square")
        for name, (_, colour) in zip(names, _ZONES, strict=True)
    ]
    across = map_axis("Failures in the pilot", dtick=step, tickformat=",d")
    up = map_axis("Warned of in time", dtick=2 * step, tickformat=",d")
    drawn = Chart("The pilot's pass mark", [cells, *key[::-1]], across, up, mark.replace(np.inf, np.nan), height=340)
    return Finding("The pass mark", contract_sentence(result), drawn)
