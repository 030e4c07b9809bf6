"""Charts of costs, of predictions, and of what a better algorithm saves."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ....core.arrays import Floats
from ....studies.lifecycle.problem import OBJECTIVE, POLICIES
from ....studies.lifecycle.solver import CAUSES
from ....studies.lifecycle.views.improvement import Savings
from ...common import chart
from ...common.chart import Chart, Spec, axis
from ...common.cost_bars import cost_bars
from ...common.log_scale import log_scale
from ...common.money import Money
from ...common.ranking import distinct, outcome_of, policy_label, recommended
from ...common.text import for_plotly
from .words import (
    JUST_IN_TIME,
    Solved,
    bar_label,
    best_interval,
    cost_now,
    costs_by_cause,
    other_threshold,
    period,
    span,
)

_SAVINGS_HEIGHT = 270
DISTANCE_TITLE = "Inspections left to failure"


def _cost_axis(result: Solved) -> Spec:
    money = Money.of(result)
    return axis(f"Long-run cost of {money.whose}", money.unit, rangemode="tozero")


def main_chart(result: Solved) -> Chart:
    """Draw a bar for each policy's long-run cost, split by cause."""
    names, costs = _policy_names(result), Money.of(result).factor * np.array([*costs_by_cause(result).values()])
    title, table = "Cost by policy and cause", result.tables["cost_by_cause"]
    # The best choice is marked, since the bar of perfect prediction may be shorter still.
    best = "" if other_threshold(result) else recommended(outcome_of(result, OBJECTIVE), result, OBJECTIVE)
    return cost_bars(title, names, CAUSES, costs, _cost_axis(result), table, best=best)


def _policy_names(result: Solved) -> dict[str, str]:
    return {policy: bar_label(result, policy) for policy in distinct(result, POLICIES)}


def life_cycle_chart(result: Solved, simulated: Solved) -> Chart:
    """Draw a bar for each policy's cost up to the horizon, split by cause, with the simulated totals."""
    table = result.tables["cost_by_cause"]
    costs = np.array([*costs_by_cause(result, "cost").values()])
    means, errors = (np.array([simulated.number(f"{p}.cost{end}") for p in POLICIES]) for end in ("", "_se"))
    table = table.assign(simulated_total=means.repeat(len(CAUSES)), standard_error=errors.repeat(len(CAUSES)))
    x_axis = axis(f"Cost of a new unit's first {period(result.inputs)}", result.inputs.currency, rangemode="tozero")
    bars = cost_bars("Life-cycle cost by policy and cause", _policy_names(result), CAUSES, costs, x_axis, table)
    is_shown = np.isin(POLICIES, distinct(result, POLICIES))
    means, errors = means[is_shown], errors[is_shown]
    whiskers = {"type": "data", "array": 1.96 * errors, "color": chart.INK}
    labels = [label for _, label in bars.pinned.totals.values()]
    marks = chart.markers(means, labels, "Simulated, 95%", symbol="diamond", size=9, error_x=whiskers)
    *stacks, totals = bars.traces
    beyond_marks = np.maximum(totals["x"], means + 1.96 * errors)
    return replace(bars, traces=[*stacks, totals | {"x": beyond_marks}, marks])


def predictors(result: Solved, table: pd.DataFrame) -> Chart:
    """Draw a bar for each predictor's cost, from `predictor_table`."""
    names = {
        name: f"▶ {name}" if chosen else name for name, chosen in zip(table["predictor"], table["chosen"], strict=True)
    }
    costs = Money.of(result).factor * table[list(CAUSES)].to_numpy()
    return cost_bars(
        "Each kind of algorithm on the same units", names, CAUSES, costs, _cost_axis(result), table, "Algorithm"
    )


def interval_curve(result: Solved, curve: pd.DataFrame) -> Chart:
    """Chart the cost against the time between inspections, beside the alternatives."""
    inputs, intervals, (best, lowest) = result.inputs, curve["interval"], best_interval(curve)
    is_beaten = (curve["perfect_cost_rate"] > curve["cost_rate"] * (1 + 1e-9)).any()
    factor = Money.of(result).factor
    traces = [
        chart.level_line(factor * OBJECTIVE.value(result, policy), intervals, policy, policy_label(result, policy))
        for policy in distinct(result, OBJECTIVE.alternatives)
    ] + [
        chart.policy_line(intervals, factor * curve["cost_rate"], "predictive", width=3),
        chart.policy_line(intervals, factor * curve["perfect_cost_rate"], "perfect", JUST_IN_TIME if is_beaten else ""),
        chart.named_point(inputs.interval, factor * cost_now(result, curve), "Now", "top center", symbol="circle-open"),
        chart.named_point(best, factor * lowest, "Best", "bottom center", symbol="star"),
    ]
    costs = np.concatenate([trace["y"] for trace in traces])
    is_wide = costs.min() > 0 and costs.max() > 5 * costs.min()
    return Chart(  # with a legend, since all of the lines meet at the right end
        "Cost against the time between inspections",
        traces,
        axis("Time between inspections", inputs.time_unit, **log_scale(intervals.min(), intervals.max())),
        axis("Cost", Money.of(result).unit, rangemode="tozero")
        | (log_scale(costs.min(), costs.max()) if is_wide else {}),
        curve,
        height=310,
    )


def sample_predictions(result: Solved, table: pd.DataFrame) -> Chart:
    """Chart a few units' predictions and alarms beside their true remaining lives."""
    inputs, traces = result.inputs, []
    for colour, (name, rows) in zip(chart.ORDERED_COLOURS, table.groupby("unit", sort=False), strict=False):
        life, group = rows["life"].iloc[0], {"legendgroup": for_plotly(str(name))}
        traces.append(
            chart.line([0, life], [life, 0], f"Unit {name}, true", colour, "dot", 1.5, showlegend=False) | group
        )
        predictions = chart.line(rows["age"], rows["predicted"], f"Unit {name}", colour, width=2, **group)
        traces.append(predictions | {"mode": "lines+markers", "marker": {"size": 4}})
    alarms = table[table["alarm"]]
    threshold = inputs.interval * (inputs.alarm_intervals if inputs.predictor == "log" else 1)
    traces += [
        chart.line([0, table["life"].max()], [threshold] * 2, "Alarm threshold", chart.GREY, "dash", 1.5),
        chart.markers(alarms["age"], alarms["predicted"], "Alarm", symbol="circle-open"),
    ]
    return Chart(
        "Predicted (solid) against true (dotted) remaining life, for sample units",
        traces,
        axis("Age", inputs.time_unit),
        axis("Remaining life", inputs.time_unit),
        table,
    )


def life_against_size(result: Solved, table: pd.DataFrame) -> Chart:
    """Chart the remaining life against the crack's length."""
    size = table["size"]
    traces = [
        chart.band(size, table["percentile_10"], table["percentile_90"], "80% of cracks", chart.GREY),
        chart.line(size, table["mean"], "True mean", chart.GREEN, "dot"),
        chart.line(size, table["interpolated"], "Predicted from the length", chart.BLUE),
    ]
    return Chart(
        "Expected remaining life against crack length",
        traces,
        axis("Crack length", "mm"),
        axis("Remaining life", result.inputs.time_unit, rangemode="tozero"),
        table,
        {"hovermode": "x unified"},
    )


def _middles(table: pd.DataFrame, first: str, last: str) -> Floats:
    return np.unique((table[first] + table[last]) / 2)


def _savings_chart(result: Solved, title: str, trace: Spec, x_axis: Spec, table: pd.DataFrame) -> Chart:
    y_axis = axis("Saving, one unit", result.inputs.currency, rangemode="tozero")
    return Chart(title, [trace], x_axis, y_axis, table, height=_SAVINGS_HEIGHT)


def saving_by_inspection(result: Solved, saved: Savings) -> Chart:
    """Chart what improving each inspection alone saves."""
    table = saved.by_inspection
    trace = chart.line(_middles(table, "first_inspection", "last_inspection"), table["saving"], "Saving", chart.BLUE)
    trace |= {"mode": "lines+markers", "marker": {"size": 5}}
    return _savings_chart(result, "Improving one inspection", trace, axis("Inspection number"), table)


def saving_by_distance(result: Solved, saved: Savings) -> Chart:
    """Chart what improving at each distance from failure saves."""
    table = saved.by_distance
    labels = [span(near, far) for near, far in table[["nearest", "farthest"]].to_numpy()]
    hover = "%{y:,.4~r}<extra>The paper's α is %{customdata:.2f}</extra>"
    trace = chart.bars(labels, table["saving"], "Saving", chart.BLUE, customdata=table["alpha"].to_numpy())
    x_axis = axis(DISTANCE_TITLE, type="category")
    return _savings_chart(
        result, "Improving at one distance from failure", trace | {"hovertemplate": hover}, x_axis, table
    )


def saving_by_size(result: Solved, saved: Savings) -> Chart:
    """Chart the saving against the size of an improvement everywhere, and mark the chosen size."""
    table = saved.by_size
    trace = chart.line(table["share"], table["saving"], "Saving", chart.BLUE)
    curve = _savings_chart(result, "Improving everywhere", trace, axis("Wrong calls put right", percent=True), table)
    return replace(curve, layout={"shapes": [chart.vertical_mark(result.inputs.improvement / 100, "Now")]})


def saving_map(result: Solved, saved: Savings) -> Chart:
    """Map the saving over the inspection and the distance from failure."""
    table = saved.by_both
    across = _middles(table, "first_inspection", "last_inspection")
    up = [span(near, far) for near, far in saved.by_distance[["nearest", "farthest"]].to_numpy()]
    values = table["saving"].to_numpy().reshape(len(up), len(across))
    limit = np.abs(values).max() or 1.0
    cells = chart.heat_map(across, up, values, f"Saving ({result.inputs.currency})", reversescale=True)
    return Chart(
        "Improving at one inspection and distance",
        [cells | {"zmin": -limit, "zmax": limit}],
        axis("Inspection number", showgrid=False),
        axis(DISTANCE_TITLE, type="category", showgrid=False),
        table,
        height=_SAVINGS_HEIGHT,
    )
