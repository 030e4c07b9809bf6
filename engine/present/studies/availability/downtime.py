"""Unavailability over time: smoothed for reading at a glance, and exact for checking."""

from collections.abc import Iterator
from typing import cast

import numpy as np
import pandas as pd

from ....core.arrays import Floats
from ....core.formatting import percent, with_unit
from ....studies.availability.problem import OBJECTIVE
from ....studies.availability.views import FAMILIES
from ...common import chart
from ...common.chart import Chart, PinnedParts, Spec, axis
from ...common.line_labels import long_run_level, with_line_labels
from ...common.money import Money
from ...common.ranking import distinct, outcome_of, recommended
from ...common.text import for_plotly
from ...common.typed import NumberBox
from .words import Solved, has_downtime, is_what_if, long_run, policies, policy_label

_LEAST_WINDOW = 1 / 25
"""As a share of the horizon."""


def smoothed(time: Floats, cumulative: Floats, cycle_length: float) -> Floats:
    """Turn a cumulative downtime or cost into its mean rate over the past whole cycles.

    A window of one `cycle_length` takes out the rhythm of the replacements, and a second pass rounds off what is left
    of their spikes. Before a whole window has passed, the average is that since the start.
    """
    window = cycle_length * np.ceil(_LEAST_WINDOW * time[-1] / cycle_length)

    def average(total: Floats, width: float) -> Floats:
        spans = np.minimum(time, width)
        return (total - np.interp(time - spans, time, total)) / np.where(spans > 0, spans, 1)

    once = average(cumulative, window)
    return average(np.append(0, np.cumsum(np.diff(time) * (once[1:] + once[:-1]) / 2)), window / 2)


def _time_axis(result: Solved) -> Spec:
    return axis("Time since a new unit was installed", result.inputs.time_unit, exponentformat="none")


def _measure(result: Solved) -> tuple[str, float, str, Spec]:
    """The cumulative column to draw, its factor, its name and its axis. With no downtime to show, it is the cost."""
    if has_downtime(result):
        return "downtime", 1.0, "Time down", axis("Time down", "share of the time", percent=True, rangemode="tozero")
    money = Money.of(result)
    return "cost", money.factor, "Cost", axis(f"Cost for {money.whose}", money.unit, rangemode="tozero")


def _by_policy(result: Solved, table: pd.DataFrame, *columns: str) -> Iterator[tuple[str, tuple[Floats, ...]]]:
    """Split some columns of a table by policy."""
    names = policies(result)
    parts = (table[column].to_numpy().reshape(len(names), -1) for column in columns)
    return zip(names, zip(*parts, strict=True), strict=True)


def main_chart(result: Solved) -> Chart:
    """Chart the smoothed unavailability of the policies that the verdict compares, with their long-run levels."""
    table, money, candidate = result.tables["unavailability"], Money.of(result), OBJECTIVE.candidate(result)
    shown = {candidate, *distinct(result, OBJECTIVE.alternatives)}
    shown |= {"predictive"} if is_what_if(result) else set()
    best = recommended(outcome_of(result, OBJECTIVE), result, OBJECTIVE)
    lines, levels, details, curves = {}, [], {}, []
    column, factor, title, y_axis = _measure(result)
    for policy, (time, total) in _by_policy(result, table, "time", column):
        curves.append(factor * smoothed(time, total, long_run(result, policy, "cycle_length")))
        if policy not in shown:
            continue
        name, rate = policy_label(result, policy) + ": cheapest" * (policy == best), OBJECTIVE.value(result, policy)
        lines[policy] = chart.policy_line(time, curves[-1], policy, name, width=4.5 if policy == best else 2.5)
        level = long_run(result, policy) if column == "downtime" else factor * rate
        levels.append(long_run_level(level, time, chart.COLOURS[policy]))
        details[policy] = for_plotly(f"{percent(level)} down, " * (column == "downtime") + money.figure(rate))
    drawn = Chart(
        f"{title}, smoothed; dotted lines and labels give the long run",
        [*levels, *lines.values()],
        _time_axis(result),
        y_axis,
        table.assign(moving_average=np.concatenate(curves)),
        {"hovermode": "x unified"},
        pinned=PinnedParts([lines[candidate]], [lines[p] for p in OBJECTIVE.alternatives if p in lines]),
    )
    return with_line_labels(drawn, details)


def exact_chart(result: Solved, simulated: Solved | None = None) -> Chart:
    """Chart each policy's unavailability at each moment, with 95% bands from any simulation."""
    table, shown, bands = result.tables["unavailability"], distinct(result, policies(result)), []
    lines = [
        chart.policy_line(time, down, policy, policy_label(result, policy), width=1.5 if simulated else 2)
        for policy, (time, down) in _by_policy(result, table, "time", "unavailability")
        if policy in shown
    ]
    if simulated:
        sampled = simulated.tables["unavailability"]
        table = table.assign(simulated=sampled["unavailability"], standard_error=sampled["standard_error"])
        for policy, (time, mean, error) in _by_policy(result, table, "time", "simulated", "standard_error"):
            if policy in shown:
                low, high = np.clip([mean - 1.96 * error, mean + 1.96 * error], 0, 1)
                band = chart.band(time, low, high, "Simulated, 95% band", chart.COLOURS[policy])
                bands.append(band | {"showlegend": policy == "predictive"})
    axes = _time_axis(result), axis("Chance of being down", percent=True, rangemode="tozero")
    drawn = Chart("Unavailability at each moment", [*lines, *bands], *axes, table, {"hovermode": "x unified"})
    return with_line_labels(drawn)


def family(result: Solved, table: pd.DataFrame, name: str) -> Chart:
    """Draw a smoothed curve for each level of one input, from `views.family`."""
    inputs, money, (label, varied) = result.inputs, Money.of(result), FAMILIES[name]
    box, traces = NumberBox.of(inputs.declared()[varied[0]], dict(inputs)), []
    column, factor, title, y_axis = _measure(result)
    for (level, rows), colour in zip(table.groupby(name), chart.ORDERED_COLOURS, strict=False):
        time, first = rows["time"].to_numpy(), rows.iloc[0]
        setting = with_unit(box.text(cast(float, level)), box.unit)
        curve = factor * smoothed(time, rows[column].to_numpy(), first["cycle_length"])
        traces.append(chart.line(time, curve, f"{setting}: {money.figure(first['cost_rate'])}", colour))
    title += f" with prediction by {label.lower()}, smoothed; labels give the long-run cost for {money.whose}"
    return with_line_labels(Chart(title, traces, _time_axis(result), y_axis, table, {"hovermode": "x unified"}))
