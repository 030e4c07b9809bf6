"""The alerts study's charts."""

import numpy as np
import pandas as pd

from ....core.formatting import percent
from ....studies.alerts.problem import OBJECTIVE
from ....studies.alerts.solver import CAUSES
from ...common import chart
from ...common.chart import Chart, Spec, axis, map_axis
from ...common.cost_bars import cost_bars
from ...common.money import Money
from ...common.text import for_plotly
from .words import (
    Solved,
    basis_label,
    catchable,
    has_practice,
    has_trial,
    keeps_today,
    policy_name,
    setting_of,
)

_VALUE = "Net present value"


def main_chart(result: Solved) -> Chart:
    """The fleet's money in a year by cause: today, at the best without buying, and with the offer and its price."""
    table, money, other = result.tables["yearly_cost"], Money.of(result), OBJECTIVE.best_alternative(result)
    today = "today" if has_practice(result) else "corrective"
    other = today if setting_of(result, other) == setting_of(result, today) else other
    shown = list(dict.fromkeys((today, other, "predictive")))
    causes = [cause for cause in CAUSES if cause != "rounds" or result.summary["rounds.cost_rate"] is not None]
    costs = dict(zip(zip(table["policy"], table["cause"], strict=True), table["cost"], strict=True))
    return cost_bars(
        "Cost a year by cause, with downtime and fees",
        {policy: policy_name(result, policy) for policy in shown},
        [cause.replace("outlay", "up-front cost") for cause in causes],
        np.array([[costs[policy, cause] for cause in causes] for policy in shown]),
        axis(f"Cost for {money.whose}", money.unit, exponentformat="none"),
        table,
        best={1: "predictive", -1: today if keeps_today(result) else other}.get(int(result.number("verdict")), ""),
    )


def round_intervals(result: Solved, table: pd.DataFrame) -> Chart:
    """The fleet's cost in a year against the interval of rounds, with and without monitoring."""
    money, intervals = Money.of(result), table["interval"]
    totals = result.tables["yearly_cost"].groupby("policy")["cost"].sum()
    traces = [
        chart.policy_line(intervals, table["rounds"], "rounds", "Rounds alone"),
        chart.line(
            intervals, table["monitoring_and_rounds"], "Monitoring and rounds", chart.COLOURS["predictive"], "dash"
        ),
    ]
    if not result.summary["predictive.interval"]:
        traces.append(chart.level_line(totals["predictive"], intervals, "predictive", "Monitoring alone"))
    for policy, symbol in {"today": "circle-open", "rounds": "diamond", "predictive": "square"}.items():
        if interval := result.summary[f"{policy}.interval"]:
            name = policy_name(result, policy)
            traces.append(chart.markers([interval], [totals[policy]], name, chart.COLOURS[policy], symbol))
    return Chart(
        "Cost against the interval of rounds",
        traces,
        axis("Time between rounds", result.inputs.time_unit),
        axis(f"Cost for {money.whose}", money.unit, exponentformat="none"),
        table,
    )


def saving_by_mode(result: Solved, table: pd.DataFrame) -> Chart:
    """What monitoring saves in a year on each failure mode, and what it adds elsewhere."""
    title = f"Saving for {Money.of(result).whose}"
    return _signed_bars("Saving by failure mode", table, "part", "saving", title, Money.of(result).unit, "Failure mode")


def claim_map(result: Solved, table: pd.DataFrame) -> Chart:
    """The net present value over detection and false alerts, with the border, the claim and the contract marked."""
    inputs = result.inputs
    grid = table.pivot_table("net_present_value", "false_alerts_per_year", "detection")
    x, y, z = grid.columns.to_numpy(), grid.index.to_numpy(), grid.to_numpy()
    values = chart.heat_map(x, y, z, f"{_VALUE} ({inputs.currency})", reversescale=True, zmid=0)
    traces = [values, *chart.border(x, y, z, 0, "Break-even", chart.INK)]
    now = [inputs.detection], [inputs.false_alerts_per_year]
    if has_trial(result):
        claim = [float(inputs.claimed_detection)], [float(inputs.claimed_false_alerts_per_year)]
        name = basis_label(result).removeprefix("In ").capitalize()
        traces.append(chart.markers(*now, name, symbol="diamond", cliponaxis=False))
        traces.append(chart.markers(*claim, "The claim", symbol="circle-open", cliponaxis=False))
    else:
        traces.append(chart.markers(*now, "The claim", cliponaxis=False))
    return Chart(
        f"{_VALUE} over failures caught and false alerts",
        traces,
        map_axis(f"{catchable(result).capitalize()} caught", percent=True),
        map_axis("False alerts", "a year, each unit"),
        table,
    )


def late_warnings(result: Solved, table: pd.DataFrame) -> Chart:
    """The share of warnings that are shorter than each response time, with the user's own marked."""
    inputs, late = result.inputs, result.number("late_share")
    times, shares = table["response_time"], table["late_share"]
    within, is_uncapped = times <= inputs.response_time, inputs.sign_time == "none" and not inputs.failure_modes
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
        {"shapes": [chart.vertical_mark(inputs.mean_warning, "Average warning" if is_uncapped else "Claimed warning")]},
    )


def offer_values(result: Solved) -> Chart:
    """Each offer's net present value, as a bar."""
    table, unit = result.tables["offers"], result.inputs.currency
    return _signed_bars("Net present value of each offer", table, "offer", "net_present_value", _VALUE, unit, "Offer")


def _signed_bars(title: str, table: pd.DataFrame, names: str, amounts: str, what: str, unit: str, each: str) -> Chart:
    """Draw a bar for each row, blue for a gain and red for a loss."""
    values, places = table[amounts].to_numpy(), np.arange(len(table))
    colours = np.where(values > 0, chart.BLUE, chart.RED).tolist()
    bars = chart.bars(values, places, what, chart.BLUE, orientation="h") | {"marker": {"color": colours}}
    ticks: Spec = {"tickvals": places, "ticktext": [for_plotly(name) for name in table[names]]}
    return Chart(
        title,
        [bars],
        axis(what, unit, exponentformat="none", zerolinecolor=chart.GREY),
        axis(each, autorange="reversed", showgrid=False, zeroline=False, **ticks),
        table,
        height=max(170, 100 + 34 * len(table)),
    )


def threshold_values(result: Solved) -> Chart:
    """The net present value at each threshold of a score, with the one in use and the best marked."""
    table, summary = result.tables["thresholds"], result.summary
    values, value = table["net_present_value"], result.number("net_present_value")
    traces = [chart.line(table["threshold"], values, "With hindsight", chart.BLUE, width=3)]
    if (fair := summary["best_threshold.net_present_value"]) is not None:
        best = result.number("best_threshold")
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
