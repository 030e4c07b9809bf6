"""The rows ranked by value, and the plan's value against the budget."""

import numpy as np
import pandas as pd

from ....core.arrays import Floats
from ....core.formatting import round_figure
from ...common import chart
from ...common.chart import Chart, PinnedParts, axis
from ...common.text import clipped, for_plotly
from .words import Plan, ranked

_MOST_NAMED, _MOST_BARS = 12, 100
_PARTS = {
    "In the plan": chart.COLOURS["predictive"],
    "Pays, but not in the plan": "#a9d3f2",
    "Does not pay": chart.GREY,
}
_TITLE = "What monitoring is worth on each row"


def main_chart(result: Plan) -> Chart:
    """Rank the rows by the value of monitoring them, with the part that the plan takes. Many rows go unnamed."""
    plan = ranked(result)
    whole, chosen = plan["whole_value"].to_numpy(), plan["value"].to_numpy()
    parts = np.array([chosen, np.maximum(whole - chosen, 0), np.minimum(whole, 0)])
    table = plan[["name", "units", "units_monitored", "value_per_unit", "value", "whole_value"]]
    value_axis = axis("Net present value", result.inputs.currency)
    if len(plan) > _MOST_NAMED:
        size = -(-len(plan) // _MOST_BARS)
        starts = np.arange(0, len(plan), size)
        parts = np.add.reduceat(parts, starts, axis=1)
        parts[2, parts[:2].any(axis=0)] = 0  # one bar may hold both signs, and shows its gains
        names = [
            for_plotly(clipped(name, 40)) + f" and the next {size - 1}" * (size > 1)
            for name in plan["name"].iloc[starts]
        ]
        traces = [
            chart.bars(starts + 1, part, label, colour, hovertext=names)
            for part, (label, colour) in zip(parts, _PARTS.items(), strict=True)
        ]
        rank = axis("Rank of the row" + f", with {size} rows to a bar" * (size > 1), showgrid=False)
        pinned = PinnedParts(lines=[chart.line(starts + 1, parts[0], "", chart.INK)])
        return Chart(_TITLE, traces, rank, value_axis, table, {"barmode": "stack"}, pinned=pinned)

    labels = [for_plotly(clipped(name, 32)) for name in plan["name"]]
    labels = [label + "\u200b" * labels[:at].count(label) for at, label in enumerate(labels)]  # or two share a bar
    parts[2] = np.maximum(parts[2], floor := _deepest_loss(whole))
    hover = {"customdata": whole, "hovertemplate": "%{y}: all units are worth %{customdata:,.3~r}<extra></extra>"}
    traces = [
        chart.bars(part, labels, label, colour, orientation="h", **hover)
        for part, (label, colour) in zip(parts, _PARTS.items(), strict=True)
    ]
    texts = [
        f"  <b>{monitored:,} of {units:,}</b>"
        if monitored
        else f"  none of {units:,}" + f", which would lose {round_figure(-value)}" * bool(value < floor)
        for monitored, units, value in zip(plan["units_monitored"], plan["units"], whole, strict=True)
    ]
    ends = {"mode": "text", "text": texts, "textposition": "middle right", "hoverinfo": "skip"}
    traces.append(chart.markers(np.maximum(whole, 0), labels, "Units", showlegend=False, cliponaxis=False) | ends)
    layout = {"barmode": "stack", "bargap": max(0.2, 1 - len(plan) / 6), "margin": {"l": 10, "r": 90, "t": 34, "b": 10}}
    names_axis = axis("Equipment", type="category", autorange="reversed", showgrid=False, dtick=1)
    pinned = PinnedParts(totals=dict(zip(plan["name"], zip(chosen, labels, strict=True), strict=True)))
    return Chart(_TITLE, traces, value_axis, names_axis, table, layout, max(290, 110 + 26 * len(plan)), pinned=pinned)


def _deepest_loss(values: Floats) -> float:
    """Where the bars of losses are cut, so that they do not squeeze those of the rows that pay."""
    return -0.5 * float(values.max()) if values.max() > -0.05 * values.min() else -np.inf


def main_caption(result: Plan) -> str:
    """Why the bars add up to more than the plan's value, and why a long one may be passed over."""
    plan = result.tables["plan"]
    whole, told = (plan["units"] * plan["value_per_unit"]).to_numpy(), "Costs that are paid once are left out."
    if len(plan) <= _MOST_NAMED and whole.min() < _deepest_loss(whole):
        told += " Large losses are cut short."
    if plan["units_monitored"].any() and ((whole > 0) & (plan["units_monitored"] < plan["units"])).any():
        told += " The budget goes where it earns most."
    return told


def budget_chart(result: Plan, curve: pd.DataFrame) -> Chart:
    """The value against the budget, with the present plan and where more money stops helping."""
    inputs, useful, most = result.inputs, result.number("useful_budget"), curve["net_present_value"].iloc[-1]
    now = useful if inputs.budget == "none" else inputs.budget
    end = max(1.15 * useful, now)
    traces = [
        chart.policy_line([*curve["budget"], end], [*curve["net_present_value"], most], "predictive", "Best plan"),
        chart.markers([now], [result.number("net_present_value")], "This plan"),
    ]
    marks = [chart.vertical_mark(useful, f"No gain beyond {round_figure(useful)}", on_top=False)] if most else []
    axes = axis("Budget", inputs.currency), axis("Net present value", inputs.currency, rangemode="tozero")
    return Chart("The plan's value against the budget", traces, *axes, curve, {"shapes": marks})
