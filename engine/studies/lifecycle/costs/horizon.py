"""The exact expected counts up to the horizon, with events at the horizon included.

With g the distribution of a cycle's length on a grid, downtime included, units are installed with u = 1 / (1 - g) as
power series, found by `renewal_series`. An event with chance c[t] at age t then happens sum(c[t] * U[H - t]) times, U
being the running sum of u. Many variants of a policy are solved in one call.

The grid holds every life and inspection where it can. Otherwise a life is shared between two nodes so as to
keep its mean.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....core.arrays import Floats, whole_steps
from ....models.renewal import renewal_series
from ....models.time_grid import common_step
from ..inputs import Timeline
from ..units.cohort import are_multiples
from .cycle_outcomes import CycleOutcomes, add_up_between

_USUAL_NODES, _MOST_NODES = 3000, 20_000
_NODES_PER_LIFE = 100
_COURSE_POINTS = 200
_NEAREST_TO_ZERO = 1e-6
"""The shortest cycle, in steps. One of no length would repeat without end."""
VARIANTS_AT_ONCE = 50
"""The most variants to solve in one call, which keeps the arrays small."""


def counts(cycle: CycleOutcomes, life_step: float | None, timeline: Timeline, coarseness: int = 1) -> Floats:
    """Count each variant's planned replacements, failures and inspections up to the horizon.

    `life_step` is a time of which every life is a multiple. Without one, `coarseness` lengthens the grid's step.
    """
    on_grid = _on_grid(cycle, _step(cycle, life_step, timeline, coarseness), timeline)
    installed = np.cumsum(_installations(on_grid[3]), axis=1)
    return np.asarray(np.einsum("evt,vt->ve", on_grid[:3], installed[:, ::-1]))


@dataclass(frozen=True, eq=False)
class PolicyCounts:
    """A policy's cycle and its expected events, before any price is put on them."""

    cycle: CycleOutcomes
    life_step: float | None
    timeline: Timeline

    @cached_property
    def counts(self) -> Floats:
        """The counts up to the horizon, rounded so that the FFT's noise cannot pass for a rare event."""
        return np.asarray(np.round(counts(self.cycle, self.life_step, self.timeline)[0], 10))

    @cached_property
    def counts_over_time(self) -> tuple[Floats, Floats]:
        """Evenly spaced times up to the horizon, and a row of the three counts up to each."""
        step = _step(self.cycle, self.life_step, self.timeline)
        on_grid = _on_grid(self.cycle, step, self.timeline)[:, 0]
        so_far = np.cumsum(np.maximum(renewal_series(on_grid, lambda spectra: (spectra[:3], spectra[3])), 0), axis=1)
        times = np.linspace(0, self.timeline.horizon, _COURSE_POINTS + 1)
        return times, np.where(times[:, None] > 0, so_far.T[whole_steps(times, step)], 0)


def slot_counts(cycle: CycleOutcomes, slots: int) -> Floats:
    """Count the events as the paper does, with a failed unit waiting for the next inspection time."""
    planned, failed = resized(cycle.planned, slots + 1), resized(np.pad(cycle.failing, ((0, 0), (1, 0))), slots + 1)
    installed = np.cumsum(_installations(planned + failed), axis=1)[:, ::-1]
    replacements, failures = ((part * installed).sum(axis=1) for part in (planned, failed))
    return np.column_stack([replacements, failures, np.maximum(slots - failures, 0)])


def resized(rows: Floats, width: int) -> Floats:
    """Cut or zero-pad the rows to this many columns."""
    result = np.zeros((len(rows), width))
    result[:, : rows.shape[1]] = rows[:, :width]
    return result


def _step(cycle: CycleOutcomes, life_step: float | None, timeline: Timeline, coarseness: int = 1) -> float:
    horizon, *downtimes = timeline
    smallest, period = horizon / _MOST_NODES, cycle.period
    if life_step:
        marks = [life_step, *(time for time in (period, *downtimes) if 0 < time <= 2 * horizon)]
        shared = common_step(marks, smallest)
        if shared and are_multiples(np.array(marks), shared):
            return shared
    wanted = coarseness * max(min(horizon / _USUAL_NODES, cycle.life.median / _NODES_PER_LIFE), smallest)
    return period / math.ceil(period / wanted - 1e-6) if period >= smallest else wanted


def _on_grid(cycle: CycleOutcomes, step: float, timeline: Timeline) -> Floats:
    """Place a cycle's planned work, failures, inspections and length on the time grid."""
    size = int(whole_steps(timeline.horizon, step)) + 1

    def placed(chances: Floats, ages: Floats) -> Floats:
        position = np.clip(ages / step, _NEAREST_TO_ZERO * (ages > 0), size)
        return add_up_between(chances, position, size + 2)[:, :size]

    endings = (cycle.planned, cycle.ages), (cycle.failed, cycle.life.times)
    stops = [placed(chances, ages) for chances, ages in endings]
    restarts = [
        placed(chances, ages + downtime) if downtime else stop
        for (chances, ages), downtime, stop in zip(endings, timeline[1:], stops, strict=True)
    ]
    return np.stack([*stops, placed(cycle.inspected, cycle.ages), restarts[0] + restarts[1]])


def _installations(lengths: Floats) -> Floats:
    return np.maximum(renewal_series(lengths, lambda spectra: (1.0, spectra)), 0)
