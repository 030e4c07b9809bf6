"""The availability study's charts of costs, lives, metrics and logs."""

import numpy as np
import pandas as pd

from ....fitting.scores.banded_metrics import METRICS
from ....studies.availability.problem import OBJECTIVE
from ....studies.availability.solver import CAUSES
from ...common import chart
from ...common.chart import Chart, axis, map_axis
from ...common.cost_bars import cost_bars
from ...common.line_labels import with_line_labels
from ...common.money import Money
from ...common.ranking import distinct
from .words import Solved, best_threshold, policies, policy_label

_MOST_UNITS_DRAWN = 60
_MOST_POINTS_DRAWN = 6000


def cost_by_cause(result: Solved) -> Chart:
    """Draw a bar for each policy's cost up to the horizon, split by cause."""
    table, inputs = result.tables["cost_by_cause"], result.inputs
    labels = {policy: policy_label(result, policy) for policy in distinct(result, policies(result))}
    costs = table["cost"][table["policy"].isin(labels)].to_numpy().reshape(len(labels), len(CAUSES))
    cost_axis = axis(
        f"One new unit's cost in its first {inputs.as_time(inputs.horizon)}", inputs.currency, rangemode="tozero"
    )
    return cost_bars("Where the money goes, in the period covered", labels, CAUSES, costs, cost_axis, table)


def life_distribution(result: Solved, table: pd.DataFrame) -> Chart:
    """Draw a histogram of lives from `views.life_distribution`, and mark the schedule's age."""
    age = result.summary["scheduled.age"]
    return Chart(
        "When units fail",
        [chart.bars(table["age"], table["share"], "Failures", chart.COLOURS["failures"])],
        axis("Age at failure", result.inputs.time_unit),
        axis("Share of units", percent=True),
        table,
        {"shapes": [chart.vertical_mark(age, "Scheduled")] if age else [], "bargap": 0.05},
    )


def _by_unit(table: pd.DataFrame, column: str) -> np.ndarray:
    """A column with a gap after each unit, so that one trace draws them all."""
    ends = np.flatnonzero(np.diff(pd.factorize(table["unit"])[0])) + 1
    return np.insert(table[column].to_numpy(float), ends, np.nan)


def crack_paths(result: Solved, table: pd.DataFrame) -> Chart:
    """Chart crack size against age, from `views.crack_paths`."""
    return Chart(
        "Sample cracks (simulated)",
        [chart.line(_by_unit(table, "age"), _by_unit(table, "size"), "Simulated crack", chart.GREY, width=1.2)],
        axis("Age", result.inputs.time_unit),
        axis("Crack size", "mm"),
        table,
    )


def metrics_over_life(result: Solved) -> Chart:
    """Draw a stepped line for each metric, from the first prediction to failure."""
    styles = zip((chart.GREY, chart.SKY, chart.RED, chart.SKY, chart.RED), ["solid"] * 3 + ["dot"] * 2, strict=True)
    traces, rows = [], []
    for name, (colour, dash) in zip(METRICS, styles, strict=True):
        profile = getattr(result.inputs, name)
        edges = np.linspace(0, 1, len(profile) + 1)
        label = result.inputs.declared()[name].about.label
        width = 6 if name.endswith("_under") else 2.5  # so that it shows beneath an equal twin
        traces.append(chart.line(edges, [*profile, profile[-1]], label, colour, dash, width, shape="hv"))
        rows += [(name, *band) for band in zip(edges[:-1], edges[1:], profile, strict=True)]
    drawn = Chart(
        "The metrics over a life",
        traces,
        axis("From first prediction to failure", percent=True),
        axis("Value of the metric", percent=True, rangemode="tozero"),
        pd.DataFrame(rows, columns=["metric", "from", "to", "value"]),
    )
    return with_line_labels(drawn)


def alarms_over_life(result: Solved, table: pd.DataFrame) -> Chart:
    """Chart the chance of an alarm as failure nears, from `views.alarms_over_life`."""
    inputs, remaining = result.inputs, table["remaining_life"]
    return Chart(
        "Alarms for a typical unit",
        [
            chart.line(remaining, table["alarm_chance"], "At this prediction", chart.PURPLE),
            chart.line(remaining, table["alarmed_so_far"], "At least once so far", chart.GREEN, "dash"),
        ],
        axis("True remaining life", inputs.time_unit, autorange="reversed"),
        axis("Chance of an alarm", percent=True, rangemode="tozero"),
        table,
        {"shapes": [chart.vertical_mark(inputs.alarm_intervals * inputs.interval, "Alarm threshold")]},
    )


def metric_map(result: Solved, table: pd.DataFrame) -> Chart:
    """Map the cost over two metrics from `views.metric_map`, with the borders at which the alternatives tie."""
    across, up, _ = table.columns
    grid = table.pivot_table("cost_rate", up, across)
    money = Money.of(result)
    x, y, z = grid.columns, grid.index, money.factor * grid.to_numpy()
    corrective, scheduled = (money.factor * OBJECTIVE.value(result, policy) for policy in OBJECTIVE.alternatives)
    alternative = money.factor * OBJECTIVE.to_beat(result)
    traces = [chart.heat_map(x, y, z, f"Cost ({money.unit})", **chart.colours_about(alternative, z))]
    if result.summary["scheduled.age"] is not None:
        traces += chart.border(x, y, z, scheduled, "Ties with the schedule", chart.INK)
    traces += chart.border(x, y, z, corrective, "Ties with run to failure", chart.INK, "dot")
    here = [[np.mean(getattr(result.inputs, name))] for name in (across, up)]
    traces.append(chart.markers(here[0], here[1], "Now", symbol="x", hoverinfo="skip", showlegend=True))
    x_axis, y_axis = (
        map_axis(about.label, "average", percent=about.is_share)
        for about in (result.inputs.declared()[name].about for name in (across, up))
    )
    return Chart(
        f"The cost with prediction for {money.whose}, over two measures of the algorithm", traces, x_axis, y_axis, table
    )


def threshold_curve(result: Solved, table: pd.DataFrame) -> Chart:
    """Chart the long-run cost against the alarm threshold, from `views.threshold_curve`."""
    best, inputs, money = best_threshold(result, table), result.inputs, Money.of(result)
    shown = table[table["alarm_intervals"] <= max(4 * best["alarm_intervals"], 2 * inputs.alarm_intervals, 15)]
    traces = [
        chart.policy_line(
            rows["alarm_intervals"], money.factor * rows["cost_rate"], str(policy), policy_label(result, str(policy))
        )
        for policy, rows in shown.groupby("policy")
    ]
    for policy in distinct(result, OBJECTIVE.alternatives):
        cost = money.factor * OBJECTIVE.value(result, policy)
        traces.append(chart.level_line(cost, shown["alarm_intervals"], policy, policy_label(result, policy)))
    star = chart.markers([best["alarm_intervals"]], [money.factor * best["cost_rate"]], "Best", symbol="star", size=16)
    traces.append(star | {"mode": "markers+text", "text": ["Best"], "textposition": "top right", "showlegend": False})
    drawn = Chart(
        "Cost against the alarm threshold",
        traces,
        axis("Alarm threshold", f"inspections ahead, {inputs.as_time(inputs.interval)} apart"),
        axis(f"Cost for {money.whose}", money.unit, exponentformat="none", rangemode="tozero"),
        table,
        {"shapes": [chart.vertical_mark(inputs.alarm_intervals, "Now", on_top=False)]},
    )
    return with_line_labels(drawn)


def logged_predictions(result: Solved, table: pd.DataFrame) -> Chart:
    """Chart predicted against true remaining life, from `views.logged_predictions`."""
    inputs = result.inputs
    drawn = table[table["unit"].cat.codes < _MOST_UNITS_DRAWN]
    drawn = drawn.iloc[:: len(drawn) // _MOST_POINTS_DRAWN + 1]
    groups = [("Predictions", drawn, chart.GREY)]
    if "failed" in table:
        groups = [
            ("Replaced in time", drawn[~drawn["failed"]], chart.COLOURS["planned work"]),
            ("Failed in service", drawn[drawn["failed"]], chart.COLOURS["failures"]),
        ]
    traces = [
        chart.line(_by_unit(rows, "actual"), _by_unit(rows, "predicted"), name, colour, width=1, opacity=0.7)
        | ({} if table["unit"].duplicated().any() else {"mode": "markers"})
        for name, rows, colour in groups
        if len(rows)
    ]
    ends, alarm = [0, drawn["actual"].max()], inputs.alarm_intervals * inputs.interval
    traces.append(chart.line(ends, ends, "No error", chart.GREEN, "dot"))
    traces.append(chart.line(ends, [alarm, alarm], "Alarm threshold", chart.BLUE, "dash"))
    actual = "Presumed" if result.summary["units_replaced"] else "True"
    return Chart(
        "Each unit's predictions" + ("" if len(drawn) == len(table) else " (a sample; the download has all)"),
        traces,
        axis(f"{actual} remaining life", inputs.time_unit, autorange="reversed"),
        axis("Predicted remaining life", inputs.time_unit),
        table,
    )
