"""The alerts study's charts."""

from itertools import compress

import numpy as np
import pandas as pd

from ....core.formatting import percent
from ....studies.alerts.solver import CAUSES, OBJECTIVE, POLICIES
from ...common import chart
from ...common.chart import Chart, Spec, axis, map_axis
from ...common.cost_bars import cost_bars
from ...common.money import Money
from ...common.ranking import Outcome, recommended
from ...common.text import for_plotly
from .words import Solved, policy_name

_CAUSE_COLOURS = (chart.RED, chart.BLUE, chart.SKY, chart.ORANGE, chart.PURPLE, chart.GREY)
_VALUE = "Net present value"


def main_chart(result: Solved) -> Chart:
    """The fleet's money in a year under each policy, by cause, with the fees and the outlay."""
    table, money = result.tables["yearly_cost"], Money.of(result)
    shown = [policy != "scheduled" or bool(result.summary["scheduled.age"]) for policy in POLICIES]
    return cost_bars(
        "Cost a year by cause, with downtime and fees",
        {policy: policy_name(result, policy) for policy in compress(POLICIES, shown)},
        dict(zip((*CAUSES[:-1], "up-front cost"), _CAUSE_COLOURS, strict=True)),
        table["cost"].to_numpy().reshape(len(POLICIES), len(CAUSES))[shown],
        axis(f"Cost for {money.whose}", money.unit, exponentformat="none"),
        table,
        best=recommended(Outcome(result.number("verdict")), result, OBJECTIVE),
    )


def claim_map(result: Solved, table: pd.DataFrame) -> Chart:
    """The net present value over detection and false alerts, with the border, the claim and the contract marked."""
    inputs, summary = result.inputs, result.summary
    grid = table.pivot_table("net_present_value", "false_alerts_per_year", "detection")
    x, y, z = grid.columns.to_numpy(), grid.index.to_numpy(), grid.to_numpy()
    values = chart.heat_map(x, y, z, f"{_VALUE} ({inputs.currency})", reversescale=True, zmid=0)
    traces = [values, *chart.border(x, y, z, 0, "Break-even", chart.INK)]
    marks = [("The claim", inputs.detection, inputs.false_alerts_per_year, "circle")]
    if "log.units" in summary:
        marks = [
            ("The trial", inputs.detection, inputs.false_alerts_per_year, "diamond"),
            ("The claim", float(inputs.claimed_detection), float(inputs.claimed_false_alerts_per_year), "circle-open"),
        ]
    traces += [
        chart.markers([across], [up], name, symbol=symbol, cliponaxis=False) for name, across, up, symbol in marks
    ]
    return Chart(
        f"{_VALUE} over failures caught and false alerts",
        traces,
        map_axis("Failures caught", percent=True),
        map_axis("False alerts", "a year, each unit"),
        table,
    )


def late_warnings(result: Solved, table: pd.DataFrame) -> Chart:
    """The share of warnings that are shorter than each response time, with the user's own marked."""
    inputs, late = result.inputs, result.number("late_share")
    times, shares = table["response_time"], table["late_share"]
    within = times <= inputs.response_time
    traces = [
        chart.line(times, shares, "Warnings shorter than this", chart.BLUE, width=3),
        chart.line(times[within], shares[within], "Too late for you", chart.RED, width=3, fill="tozeroy"),
        chart.markers(
            [inputs.response_time], [late], f"Your response time: {percent(late)} too late", cliponaxis=False
        ),
    ]
    return Chart(
        "Warning time against response time",
        traces,
        axis("Response time", inputs.time_unit),
        axis("Warnings that come too late", percent=True, range=[0, 1.02]),
        table,
        {"shapes": [chart.vertical_mark(inputs.mean_warning, "Average warning")]},
    )


def offer_values(result: Solved) -> Chart:
    """Each offer's net present value, as a bar."""
    table = result.tables["offers"]
    values, places = table["net_present_value"].to_numpy(), np.arange(len(table))
    colours = np.where(values > 0, chart.BLUE, chart.RED).tolist()
    bars = chart.bars(values, places, _VALUE, chart.BLUE, orientation="h") | {"marker": {"color": colours}}
    names: Spec = {"tickvals": places, "ticktext": [for_plotly(name) for name in table["offer"]]}
    return Chart(
        "Net present value of each offer",
        [bars],
        axis(_VALUE, result.inputs.currency, exponentformat="none", zerolinecolor=chart.GREY),
        axis("Offer", autorange="reversed", showgrid=False, zeroline=False, **names),
        table,
        height=max(170, 100 + 34 * len(table)),
    )


def threshold_values(result: Solved) -> Chart:
    """The net present value at each threshold of a score, with the one in use and the best marked."""
    table, summary = result.tables["thresholds"], result.summary
    values, value, best = (
        table["net_present_value"],
        result.number("net_present_value"),
        result.number("best_threshold"),
    )
    traces = [chart.line(table["threshold"], values, "With hindsight", chart.BLUE, width=3)]
    if (fair := summary["best_threshold.net_present_value"]) is not None:
        traces.append(chart.markers([best], [fair], "The best, without hindsight", chart.ORANGE, "diamond"))
    if (in_use := summary["log.score_threshold"]) is not None:
        traces.append(chart.markers([in_use], [value], "The threshold in use"))
    else:
        ends = [table["threshold"].min(), table["threshold"].max()]
        traces.append(chart.line(ends, [value, value], "The log's own alerts", chart.GREY, "dash"))
    # Low thresholds can lose a hundred times what the best gains, which would flatten the part that matters.
    top, floor = max(values.max(), value, 0), min(value, fair or 0, values.median())
    low = max(min(values.min(), floor), min(1.5 * floor, -top))
    reach: Spec = {"range": [low - 0.05 * (top - low), top + 0.08 * (top - low)]} if top > low else {}
    return Chart(
        "Money against the threshold",
        traces,
        axis("Score that raises an alert"),
        axis(_VALUE, result.inputs.currency, exponentformat="none", zerolinecolor=chart.GREY, **reach),
        table,
    )
