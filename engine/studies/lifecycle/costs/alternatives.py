"""The policies that prediction must beat."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....core.arrays import Floats
from ....core.compute.cache import stage
from ..inputs import Timeline
from ..units.cohort import Cohort
from .cycle_outcomes import CycleOutcomes, perfect_prediction, unmonitored
from .horizon import counts, counts_over_time


@dataclass(frozen=True, eq=False)
class PolicyCounts:
    """What a policy leads to, before any price is put on it."""

    cycle: CycleOutcomes
    life_step: float | None
    timeline: Timeline

    @cached_property
    def counts(self) -> Floats:
        """Rounded, so that the transform's noise cannot pass for a rare event."""
        return np.asarray(np.round(counts(self.cycle, self.life_step, self.timeline)[0], 10))

    @cached_property
    def counts_over_time(self) -> tuple[Floats, Floats]:
        """Even times up to the horizon, and the counts up to each."""
        return counts_over_time(self.cycle, self.life_step, self.timeline)


@stage(keep=16)
def scheduled(cohort: Cohort, age: float | None, timeline: Timeline) -> PolicyCounts:
    """With no age, running to failure."""
    return PolicyCounts(unmonitored(cohort.life, age), cohort.life_step, timeline)


@stage(keep=4)
def perfect(cohort: Cohort, interval: float, sudden_share: float, timeline: Timeline) -> PolicyCounts:
    """The counts over the `timeline` if each unit is replaced at its last inspection, one every `interval`."""
    return PolicyCounts(perfect_prediction(cohort.life, interval).with_sudden(sudden_share), cohort.life_step, timeline)
