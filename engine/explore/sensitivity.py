"""Varying one or two inputs at a time."""

import itertools
import random
import time
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from ..core.errors import InputError
from ..core.study import Progress, no_progress
from .baseline import Baseline
from .ranges import Range, at_shares, check_ranges, spaced

POINTS = {1: (41, 21, 11), 2: (21, 11, 6)}
"""Along each axis, by the number of axes. The first that takes about `_ACCEPTABLE_SECONDS` seconds is the default."""
_ACCEPTABLE_SECONDS = 8.0
_MOST_POINTS = 201


@dataclass(frozen=True, eq=False)
class Trials:
    """The results of solving at several levels of the inputs in `ranges`. For `fallback`, see `Baseline`."""

    ranges: tuple[Range, ...]
    table: pd.DataFrame
    """The levels tried, then the columns of `Baseline.trials`."""
    fallback: str | None


def tornado(baseline: Baseline, ranges: Sequence[Range], progress: Progress = no_progress) -> Trials:
    """Solve with each input at both ends of its range, and the others held.

    Args:
        baseline: Where to start.
        ranges: The inputs to vary, each with its two ends.
        progress: Told the share of the work that is done.

    Returns:
        Two rows for each input. They start with `input`, `end` and `level`.
    """
    check_ranges(baseline.inputs, ranges)
    baseline = baseline.responding_to(ranges)
    ends = [(name, end, level) for name, *levels in ranges for end, level in zip(("low", "high"), levels, strict=True)]
    outputs = baseline.trials([{name: level} for name, _, level in ends], progress)
    table = pd.concat([pd.DataFrame(ends, columns=["input", "end", "level"]), outputs], axis="columns")
    return Trials(tuple(ranges), table, baseline.fallback)


def scan(
    baseline: Baseline, ranges: Sequence[Range], points: int | None = None, progress: Progress = no_progress
) -> Trials:
    """Solve along a curve over one input, or on a map over two.

    Args:
        baseline: Where to start.
        ranges: One or two inputs, each with its range.
        points: The levels along each axis. Without it, a slow solver gets a coarser grid.
        progress: Told the share of the work that is done.

    Returns:
        A row for each point, in ascending order.
    """
    check_ranges(baseline.inputs, ranges)
    if len(ranges) not in POINTS or not (points is None or 2 <= points <= _MOST_POINTS):
        raise InputError(f"A scan takes one or two inputs and 2 to {_MOST_POINTS} points. Use a sweep for more.")
    baseline = baseline.responding_to(ranges)
    seconds = {span: _seconds_per_solve(baseline, span) for span in ranges}
    # Solvers remember their stages, so the slower input is best changed least often.
    order = sorted(ranges, key=lambda span: -seconds[span])
    if points is None:
        choices = POINTS[len(ranges)]
        needed = {n: sum(seconds[span] * n**depth for depth, span in enumerate(order, 1)) for n in choices}
        points = next((n for n in choices if needed[n] <= _ACCEPTABLE_SECONDS), choices[-1])
    axes = {span.name: spaced(baseline.inputs, span, points) for span in order}
    grid = [dict(zip(axes, levels, strict=True)) for levels in itertools.product(*axes.values())]
    names = [span.name for span in ranges]
    table = pd.concat([pd.DataFrame(grid, columns=names), baseline.trials(grid, progress)], axis="columns")
    return Trials(tuple(ranges), table.sort_values(names, ignore_index=True), baseline.fallback)


def _seconds_per_solve(baseline: Baseline, span: Range) -> float:
    """At a random level, which no stage can have remembered."""
    for _ in range(3):
        started = time.perf_counter()
        try:
            baseline.solve(at_shares(baseline.inputs, [span], [random.random()]))
        except InputError:
            continue
        return time.perf_counter() - started
    return 0.0
