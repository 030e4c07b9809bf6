"""The tornado, the curve, the map and the Sobol indices."""

import textwrap
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...core.formatting import percent
from ...explore.baseline import ADVANTAGE, PROBLEM, Baseline
from ...explore.sensitivity import Trials
from ...explore.sobol import Indices
from ..common import chart
from ..common.chart import Chart, Spec, axis
from ..common.finding import Finding
from ..common.text import for_plotly
from . import labels
from .labels import Output

_FLIP = "The answer changes"


def _column(trials: Trials, shown: Output) -> pd.DataFrame:
    """Add the plotted output to the trials as `value`, with a reason for every gap."""
    table = trials.table
    values = table[shown.key] if shown.key in table else pd.Series(np.nan, table.index)
    absent = values.isna() & table[PROBLEM].eq("")
    return table.assign(value=values, **{PROBLEM: table[PROBLEM].mask(absent, f"{shown.label} does not exist there.")})


def _data(trials: Trials, shown: Output) -> pd.DataFrame:
    """Give the trials for download, with the plotted output added if it is in another unit."""
    if shown.factor == 1 or shown.key not in trials.table:
        return trials.table
    return trials.table.assign(**{shown.title: trials.table[shown.key] * shown.factor})


def _present_value(baseline: Baseline, trials: Trials, key: str) -> float | None:
    return replace(baseline, fallback=trials.fallback).outputs(baseline.result).get(key)


def _constant_or_absent(shown: Output, values: "pd.Series[float]") -> str:
    """Say so if the output is constant or never exists. Otherwise the text is empty."""
    if values.isna().all():
        return f"{shown.label} has no finite value at any point tried."
    if values.max() - values.min() <= 1e-9 * values.abs().max():
        return f"{shown.label} is constant, at {shown.show(values.max())}, at every point that has a result."
    return ""


def _notes(baseline: Baseline, trials: Trials, table: pd.DataFrame) -> list[str]:
    return [
        *labels.basis_notes(baseline, trials.fallback, trials.ranges),
        *_surprises(baseline, trials),
        *labels.gap_notes(table[PROBLEM]),
    ]


def _surprises(baseline: Baseline, trials: Trials) -> list[str]:
    """Say why the advantage rises with an input that one would expect to be better low, where it does."""
    table, reasons = trials.table, baseline.study.specification.why_more_helps if baseline.study.specification else {}
    found = []
    for name in (span.name for span in trials.ranges if span.name in reasons):
        levels = table["level"].where(table["input"] == name) if "input" in table else table[name]
        advantage = table[ADVANTAGE].groupby(levels).mean().dropna()
        if (advantage - advantage.cummin()).max() > 0.01 * advantage.abs().max():
            found.append(reasons[name])
    return found


def _gaps(x: Any, y: Any, problems: "pd.Series[str]") -> list[Spec]:
    reasons = ["<br>".join(map(for_plotly, textwrap.wrap(problem, 60))) for problem in problems]
    style = {"hovertext": reasons, "hoverinfo": "text", "showlegend": True}
    return [chart.markers(x, y, "No result (point for why)", chart.GREY, "x", 8, **style)] if reasons else []


def _decision(baseline: Baseline, table: pd.DataFrame) -> str:
    pays, fails = labels.outcomes(baseline)
    decisions = [baseline.pays(value) for value in table[ADVANTAGE].dropna()]
    if len(set(decisions)) > 1:
        return labels.sentence(f"{pays} at {sum(decisions)} of the {len(decisions)} settings tried")
    if not decisions:
        return ""
    return labels.sentence(f"{pays} at every setting tried" if decisions[0] else f"{fails} at any setting tried")


def _rows_height(count: int) -> int:
    return max(300, 80 + 36 * count)


def tornado_finding(baseline: Baseline, trials: Trials, key: str = ADVANTAGE) -> Finding:
    """Rank the inputs by how far each moves an output."""
    inputs, shown = baseline.inputs, labels.plain_output(baseline, key, trials.ranges)
    table, now = _column(trials, shown), _present_value(baseline, trials, key)
    notes = _notes(baseline, trials, table)
    if now is None:
        return Finding("Tornado", f"{shown.label} does not exist for the present inputs, so the bars have no start.")
    by_input = table.groupby("input", sort=False)["value"]
    lowest, highest = by_input.min().fillna(now).clip(upper=now), by_input.max().fillna(now).clip(lower=now)
    swings = (highest - lowest).sort_values(ascending=False, kind="stable")
    spans = {name: labels.show_range(inputs, name, low, high, 3) for name, low, high in trials.ranges}
    ticks = {name: f"{for_plotly(labels.label_of(inputs, name))}<br>{for_plotly(spans[name])}" for name in swings.index}
    traces = []
    # The bars differ in width, so that both show when they point the same way.
    for end, colour, width in (("low", chart.PURPLE, 0.75), ("high", chart.GREEN, 0.5)):
        rows = table[table["end"] == end]
        texts = ["" if np.isnan(value) else for_plotly(shown.show(value)) for value in rows["value"]]
        lengths, names = (rows["value"] - now) * shown.factor, rows["input"].map(ticks)
        style = {"orientation": "h", "base": now * shown.factor, "width": width, "hoverinfo": "text+y"}
        traces.append(chart.bars(lengths, names, f"Input at its {end} end", colour, hovertext=texts, **style))
    gaps = table[table[PROBLEM] != ""]
    traces += _gaps([now * shown.factor] * len(gaps), gaps["input"].map(ticks), gaps[PROBLEM])
    decided = baseline.pays(_present_value(baseline, trials, ADVANTAGE) or 0)
    flipping = table.dropna(subset=ADVANTAGE).loc[lambda rows: rows[ADVANTAGE].map(baseline.pays) != decided, "input"]
    mark = chart.vertical_mark(0, "Break-even", on_top=False)  # the longest bars are at the top
    shapes = [mark] if key == ADVANTAGE and len(flipping) else []
    drawn = Chart(
        f"{shown.label} with one input changed at a time. The bars start from the present {shown.show(now)}",
        traces,
        axis(shown.label, shown.unit),
        axis("", categoryorder="array", categoryarray=list(ticks.values())[::-1], showgrid=False),
        _data(trials, shown),
        {"barmode": "overlay", "shapes": shapes},
        _rows_height(len(swings)),
    )
    if idle := [labels.lower(labels.label_of(inputs, name)) for name in swings.index[swings <= 1e-9 * abs(now)]]:
        unsolved = table.groupby("input")["value"].count().eq(0).any()
        notes.append(f"No effect{' or no result' if unsolved else ''}: {labels.listing(idle)}.")
    flips = [labels.lower(labels.label_of(inputs, name)) for name in swings.index if name in set(flipping)]
    told = _constant_or_absent(shown, table["value"]) if swings.max() <= 1e-9 * abs(now) else ""
    largest = labels.label_of(inputs, swings.index[0])
    told = told or f"“{largest}” matters most: it moves the result by {shown.show(swings.max())}."
    if flips:
        told += f" These can change the answer alone: {'; '.join(flips)}."
    else:
        told += " No input changes the answer within its range."
    return Finding("Tornado", told, drawn, notes=notes)


def curve_finding(baseline: Baseline, trials: Trials, key: str = ADVANTAGE) -> Finding:
    """Word and draw an output along one input."""
    inputs, shown, name = baseline.inputs, labels.plain_output(baseline, key, trials.ranges), trials.ranges[0].name
    table = _column(trials, shown)
    values, gaps = table["value"], table[table[PROBLEM] != ""]
    told = _constant_or_absent(shown, values)
    if values.isna().all():
        return Finding("One input", told, notes=_notes(baseline, trials, table))
    curve = chart.line(table[name], values * shown.factor, shown.label, chart.BLUE, showlegend=False)
    traces = [curve | {"mode": "lines+markers", "marker": {"size": 4}}]
    if key == ADVANTAGE:
        traces.append(chart.line(table[name].iloc[[0, -1]], [0, 0], f"{_FLIP} at 0", chart.GREY, "dash", 2))
    traces += _gaps(gaps[name], [values.min() * shown.factor] * len(gaps), gaps[PROBLEM])
    level, now = inputs.level(name), _present_value(baseline, trials, key)
    if level is not None and now is not None:
        traces.append(chart.markers([level], [now * shown.factor], "Now"))
    if not told:
        lowest, highest = (
            f"{shown.show(values.iloc[row])} (at {labels.show_level(inputs, name, table[name].iloc[row])})"
            for row in (int(values.argmin()), int(values.argmax()))
        )
        told = f"{shown.label} runs from {lowest} to {highest}."
    title = f"{shown.label} against {labels.lower(labels.label_of(inputs, name))}, with the other inputs held"
    drawn = Chart(title, traces, labels.input_axis(inputs, name), axis(shown.short, shown.unit), _data(trials, shown))
    return Finding("One input", f"{told} {_decision(baseline, table)}", drawn, notes=_notes(baseline, trials, table))


def map_finding(baseline: Baseline, trials: Trials, key: str = ADVANTAGE) -> Finding:
    """Word and draw an output over two inputs."""
    inputs, shown = baseline.inputs, labels.plain_output(baseline, key, trials.ranges)
    across, up = (span.name for span in trials.ranges)
    table = _column(trials, shown)
    told, notes = _constant_or_absent(shown, table["value"]), _notes(baseline, trials, table)
    if table["value"].isna().all():
        return Finding("Two inputs", told, notes=notes)
    grid, advantage = (table.set_index([up, across])[column].unstack() for column in ("value", ADVANTAGE))
    x, y, z = grid.columns, grid.index, grid.to_numpy() * shown.factor
    colours = chart.colours_about(0, z, is_low_good=False) if key == ADVANTAGE else {"colorscale": "Viridis"}
    traces = [chart.heat_map(x, y, z, replace(shown, label=shown.short).title, hoverongaps=False, **colours)]
    if advantage.notna().any(axis=None):
        # Just off zero, so that ties fall on the side to which `pays` gives them.
        level = (-1e-9 if baseline.pays(0) else 1e-9) * float(np.nanmax(np.abs(advantage)))
        traces += chart.border(x, y, advantage, level, _FLIP, chart.INK)
    gaps = table[table[PROBLEM] != ""]
    traces += _gaps(gaps[across], gaps[up], gaps[PROBLEM])
    here = [inputs.level(name) for name in (across, up)]
    if here[0] is not None and here[1] is not None:
        traces.append(chart.markers([here[0]], [here[1]], "Now", hoverinfo="skip", showlegend=True))
    x_axis, y_axis = (labels.input_axis(inputs, name, showgrid=False, zeroline=False) for name in (across, up))
    title = f"{shown.label} over two inputs" + (f". Blue: {labels.outcomes(baseline)[0]}" if key == ADVANTAGE else "")
    drawn = Chart(title, traces, x_axis, y_axis, _data(trials, shown))
    return Finding("Two inputs", f"{told} {_decision(baseline, table)}".strip(), drawn, notes=notes)


def sobol_finding(baseline: Baseline, indices: Indices) -> Finding:
    """Word and draw the Sobol indices."""
    inputs, shown = baseline.inputs, labels.plain_output(baseline, indices.output, indices.ranges)
    notes = [
        *labels.basis_notes(baseline, indices.fallback, indices.ranges),
        labels.ranges_note(inputs, indices.ranges),
        "The shares are of the variance: the first-order and total Sobol indices.",
    ]
    if indices.table.empty:
        told = f"{shown.label} is constant over these ranges, so there is no variation to share out."
        return Finding("Sobol indices", told, notes=notes)
    table = indices.table.sort_values("total", ascending=False, ignore_index=True)
    names = [for_plotly(labels.label_of(inputs, name)) for name in table["input"]]
    traces = []
    for order, name, colour in (("first", "Alone", chart.SKY), ("total", "With the others", chart.PURPLE)):
        above, below = table[f"{order}_high"] - table[order], table[order] - table[f"{order}_low"]
        errors = {"array": above.to_numpy(), "arrayminus": below.to_numpy(), "color": chart.GREY, "width": 3}
        traces.append(chart.bars(table[order], names, name, colour, orientation="h", error_x=errors))
    drawn = Chart(
        f"How much of the doubt in {labels.lower(shown.label)} each input causes, alone and together with the others, "
        f"with 95% ranges from {indices.solves:,} trials",
        traces,
        axis("Share of the doubt", percent=True),
        axis("", autorange="reversed", showgrid=False),
        table,
        {"barmode": "group"},
        _rows_height(len(table)),
    )
    top = table.iloc[0]
    told = (
        f"“{labels.label_of(inputs, top['input'])}” causes most doubt: "
        f"{percent(top['total'], 0)} (95% range {percent(top['total_low'], 0)} to {percent(top['total_high'], 0)}). "
    )
    clear = top["total_low"] > table["total_high"].iloc[1:].max()
    told += "It is the input most worth pinning down." if clear else "Its lead is within the sampling error."
    return Finding("Sobol indices", told, drawn, notes=notes)
