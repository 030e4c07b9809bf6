"""The tool that scans one input's range, and finds every level at which the decision flips."""

from dataclasses import dataclass

import pandas as pd

from ..core.study import Progress, no_progress, part_of
from ..decide.break_even import Crossing, crossings
from .baseline import ADVANTAGE, Baseline
from .ranges import Range, is_whole
from .sensitivity import Trials, scan

_SCAN_SHARE = 0.8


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
    baseline = Baseline(baseline.study, baseline.result, baseline.data, curve.fallback)
    curve = _with_present_level(baseline, curve)
    solved = curve.table.dropna(subset=ADVANTAGE)
    known = dict(zip(solved[span.name].tolist(), solved[ADVANTAGE].tolist(), strict=True))
    if not known:
        return BreakEven(curve, (), None, ())

    def value(level: float) -> float:
        progress(_SCAN_SHARE)
        return baseline.margin(known[level] if level in known else baseline.advantage_at({span.name: level}))

    found = tuple(crossings(value, known, whole=is_whole(baseline.inputs.declared()[span.name])))
    lowest, highest = min(known), max(known)
    edges = [crossing.paying for crossing in found]
    edges = [lowest] * baseline.pays(known[lowest]) + edges + [highest] * baseline.pays(known[highest])
    return BreakEven(curve, found, (lowest, highest), tuple(zip(edges[::2], edges[1::2], strict=True)))


def _with_present_level(baseline: Baseline, curve: Trials) -> Trials:
    """So that the answer cannot contradict the verdict, however narrow the stretch that holds it."""
    [(name, low, high)], table = curve.ranges, curve.table
    level = baseline.inputs.level(name)
    if level is None or not low < level < high or level in table[name].tolist():
        return curve
    row = baseline.trials([{}]).assign(**{name: level})
    return Trials(curve.ranges, pd.concat([table, row]).sort_values(name, ignore_index=True), curve.fallback)
