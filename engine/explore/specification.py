"""The limits of a supplier's specification: the break-even of each metric that a study lists for it."""

from dataclasses import replace

from ..core.inputs import Inputs
from ..core.study import Progress, no_progress
from .baseline import Baseline
from .break_even import BreakEven, break_even
from .ranges import full_range

_SCAN_POINTS = 21


def metric_limits(baseline: Baseline, modelled: bool = False, progress: Progress = no_progress) -> list[BreakEven]:
    """A break-even search from `baseline` for each metric of its study's `specification`, reporting `progress`.

    With a replayed log the limit is on the size of its errors, so that it agrees with the verdict, unless the metrics
    are asked for as `modelled`.
    """
    assert baseline.study.specification
    names = ("error_scale",) if baseline.replays_log and not modelled else baseline.study.specification.metrics
    better = {"error_scale": -1, **baseline.study.specification.better}
    ranges = [full_range(baseline.inputs, name) for name in names]
    baseline = baseline.responding_to(ranges)

    def search(done: int) -> BreakEven:
        found = break_even(baseline, ranges[done], _SCAN_POINTS, lambda share: progress((done + share) / len(ranges)))
        return _as_requirement(found, baseline.inputs.level(found.name), better.get(found.name))

    return [search(done) for done in range(len(ranges))]


def metrics_at_scale(baseline: Baseline, error_scale: float) -> Inputs:
    """The inputs with the metrics that the log would show if its errors were this many times as large."""
    assert baseline.study.specification
    scaled: Inputs = baseline.solve(
        {"error_scale": error_scale, "from_log": baseline.study.specification.metrics}
    ).inputs
    return scaled


def _as_requirement(found: BreakEven, present: float | None, better: int | None) -> BreakEven:
    """Keep the one limit that asks for a value at least so good.

    A worse algorithm can pay because its errors happen to raise the alarm sooner. The remedy for that is another
    threshold, so such stretches and limits are left out.
    """
    if not better or present is None:
        return found
    reachable = [ends for ends in found.paying if max(better * end for end in ends) >= better * present]
    if not reachable:
        return replace(found, crossings=(), paying=())
    nearest = min(reachable, key=lambda ends: better * ends[0])
    worst = nearest[0] if better > 0 else nearest[1]
    crossings = tuple(c for c in found.crossings if c.paying == worst and c.pays_below == (better < 0))
    return replace(found, crossings=crossings, paying=(nearest,))
