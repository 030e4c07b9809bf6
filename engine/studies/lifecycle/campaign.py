"""A predictor's record on units that ran to failure, and its replay under the alarm rule."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...core.arrays import TIE, Floats, Integers
from ...core.jit import kernel
from .fates import Fates
from .population import Inspections, Population

_BEYOND_ANY = 10**9


class Change(NamedTuple):
    """An improvement by `share`, at these inspections and distances from failure. Ends are included."""

    share: float = 0.0
    first_inspection: int = 0
    last_inspection: int = _BEYOND_ANY
    nearest: int = 0
    farthest: int = _BEYOND_ANY


@dataclass(frozen=True, eq=False)
class Campaign:
    population: Population
    inspections: Inspections
    alarm: Floats
    """At each inspection, the chance of an alarm if the unit gets there: 0 or 1 where there is a prediction."""
    predicted: Floats | None = None
    """Infinite where a log has a gap. None for an algorithm that is known by its metrics alone."""
    notes: tuple[str, ...] = ()

    @classmethod
    def of_predictions(
        cls, population: Population, inspections: Inspections, predicted: Floats, notes: tuple[str, ...] = ()
    ) -> "Campaign":
        alarm = predicted <= inspections.interval * (1 + TIE)
        return cls(population, inspections, alarm.astype(np.float32), predicted, notes)

    @cached_property
    def first_alarm(self) -> Integers:
        """Each unit's first inspection that can alarm, or K + 1."""
        starts = self.inspections.starts
        entries = np.append(np.flatnonzero(self.alarm), starts[-1])
        return np.minimum(entries[np.searchsorted(entries, starts[:-1])], starts[1:]) - starts[:-1] + 1

    @cached_property
    def fates(self) -> Fates:
        return self.replayed([Change()])

    def replayed(self, changes: Sequence[Change]) -> Fates:
        """One variant for each change."""
        population, inspections = self.population, self.inspections
        planned = np.zeros((len(changes), inspections.counts.max() + 1))
        failed = np.zeros((len(changes), len(population.life.times)))
        record = inspections.starts, self.alarm, self.first_alarm, population.weights, population.position
        for row, change in enumerate(changes):
            _replay(*record, change, planned[row], failed[row])
        return Fates(population.life, inspections.interval, planned, failed)

    @cached_property
    def hazards(self) -> tuple[Floats, Floats]:
        """By distance from failure: the share of units that get there with no alarm, and of those that alarm first."""
        arrived, alarmed = np.zeros((2, max(self.inspections.counts.max(), 1)))
        _count_first_alarms(self.inspections.starts, self.alarm, self.population.weights, arrived, alarmed)
        return arrived, alarmed


@kernel
def is_changed(change: Change, inspection: int, distance: int) -> bool:
    return (
        change.first_inspection <= inspection <= change.last_inspection
        and change.nearest <= distance <= change.farthest
    )


@kernel
def _replay(
    starts: Integers,
    alarm: Floats,
    first_alarm: Integers,
    weights: Floats,
    position: Integers,
    change: Change,
    planned: Floats,
    failed: Floats,
) -> None:
    """An improvement d turns a false alarm's chance a into (1 - d) a, and a miss's likewise."""
    for unit in range(len(weights)):
        last, quiet = starts[unit + 1] - starts[unit], weights[unit]
        for inspection in range(max(min(first_alarm[unit], last), 1), last + 1):
            chance = 1.0 * alarm[starts[unit] + inspection - 1]
            if is_changed(change, inspection, last - inspection):
                chance += change.share * ((inspection == last) - chance)
            planned[inspection] += quiet * chance
            quiet *= 1 - chance
            if quiet < 1e-30:
                quiet = 0.0
                break
        failed[position[unit]] += quiet


@kernel
def _count_first_alarms(starts: Integers, alarm: Floats, weights: Floats, arrived: Floats, alarmed: Floats) -> None:
    for unit in range(len(weights)):
        quiet = weights[unit]
        for entry in range(starts[unit], starts[unit + 1]):
            distance = starts[unit + 1] - 1 - entry
            arrived[distance] += quiet
            alarmed[distance] += quiet * alarm[entry]
            quiet *= 1.0 - alarm[entry]
