"""Break-even: the levels of one input at which the decision flips.

The advantage need not be monotonic or continuous, so the range is scanned first and every change of sign is then
narrowed down. Two flips within one step of the scan cancel and are not seen.
"""

import contextlib
import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..core.errors import InputError
from ..core.study import Progress, no_progress, part_of
from ..models.search import root_between, whole_border
from .baseline import ADVANTAGE, Baseline
from .ranges import Range, is_whole, level_of
from .sensitivity import Trials, scan

_PRECISION = 1e-6
_SCAN_SHARE = 0.8


@dataclass(frozen=True)
class Crossing:
    """Two neighbouring levels of an input, between which the decision flips."""

    paying: float
    """The last level that pays."""
    failing: float
    """Its neighbour that does not: the next whole number, or about a millionth of the level away."""
    jump: bool = False
    """Whether the advantage steps over zero here, so that no level gives a tie."""
    across_gap: bool = False
    """Whether the two levels are far apart because none between them has a result."""

    @property
    def pays_below(self) -> bool:
        """Whether the lower of the two levels is the one that pays."""
        return self.paying < self.failing


@dataclass(frozen=True, eq=False)
class BreakEven:
    """What `break_even` found, with the `curve` that it scanned."""

    curve: Trials
    crossings: tuple[Crossing, ...]
    """In ascending order. There may be none."""
    searched: tuple[float, float] | None
    """The lowest and highest level with a result, if any has one."""
    paying: tuple[tuple[float, float], ...]
    """The stretches that pay."""

    @property
    def name(self) -> str:
        """The input that was varied."""
        return self.curve.ranges[0].name


def break_even(
    baseline: Baseline, span: Range, points: int | None = None, progress: Progress = no_progress
) -> BreakEven:
    """Find the levels of one input at which the decision flips, with the others held.

    Args:
        baseline: Where to start.
        span: The input, and the range to search.
        points: How many levels to scan first. Without it, a slow solver gets fewer.
        progress: Told the share of the work that is done.

    Returns:
        The crossings, each to about a millionth of its level, and the stretches that pay.
    """
    curve = scan(baseline, [span], points, part_of(progress, 0, _SCAN_SHARE))
    baseline = Baseline(baseline.study, baseline.result, baseline.data, curve.stand_in)
    curve = _with_present_level(baseline, curve)
    solved = curve.table.dropna(subset=ADVANTAGE)
    known = dict(zip(solved[span.name].tolist(), solved[ADVANTAGE].tolist(), strict=True))
    if not known:
        return BreakEven(curve, (), None, ())

    def advantage(level: float) -> float:
        progress(_SCAN_SHARE)
        return baseline.advantage_at({span.name: level})

    whole = is_whole(baseline.inputs.declared()[span.name])
    crossings = tuple(
        _narrow(advantage, baseline.pays, dict(pair), whole)
        for pair in itertools.pairwise(known.items())
        if baseline.pays(pair[0][1]) != baseline.pays(pair[1][1])
    )
    lowest, highest = min(known), max(known)
    edges = [crossing.paying for crossing in crossings]
    edges = [lowest] * baseline.pays(known[lowest]) + edges + [highest] * baseline.pays(known[highest])
    return BreakEven(curve, crossings, (lowest, highest), tuple(zip(edges[::2], edges[1::2], strict=True)))


def _with_present_level(baseline: Baseline, curve: Trials) -> Trials:
    """So that the answer cannot contradict the verdict, however narrow the stretch that holds it."""
    [(name, low, high)], table = curve.ranges, curve.table
    level = level_of(baseline.inputs, name)
    if level is None or not low < level < high or level in table[name].tolist():
        return curve
    row = baseline.trials([{}]).assign(**{name: level})
    return Trials(curve.ranges, pd.concat([table, row]).sort_values(name, ignore_index=True), curve.stand_in)


def _narrow(
    advantage: Callable[[float], float], pays: Callable[[float], bool], known: dict[float, float], whole: bool
) -> Crossing:
    """`known` holds the advantage at two levels, of which one pays."""
    (low, high), swing = known, abs(max(known.values()) - min(known.values()))
    pays_low, resolved = pays(known[low]), False

    def signed(level: float) -> float:
        """Never zero, so that the search ends at the edge of a stretch of ties and not inside it."""
        if level not in known:
            known[level] = advantage(level)
        return math.copysign(max(abs(known[level]), 1e-12 * swing), 1 if pays(known[level]) else -1)

    with contextlib.suppress(InputError):
        if whole:
            whole_border(
                lambda level: np.asarray((signed(level.item()) > 0) == pays_low), np.array(low), np.array(high)
            )
        else:
            root_between(signed, low, high, _PRECISION)
        resolved = True
    flips = [pair for pair in itertools.pairwise(sorted(known)) if pays(known[pair[0]]) != pays(known[pair[1]])]
    below, above = min(flips, key=lambda pair: pair[1] - pair[0])
    jump = resolved and not whole and abs(known[above] - known[below]) > 0.01 * swing
    return Crossing(*((below, above) if pays_low else (above, below)), jump, not resolved)
