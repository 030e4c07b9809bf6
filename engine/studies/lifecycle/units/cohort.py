"""The lives of the units under study, and the inspections that they live to see."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....core.arrays import Floats, Integers, ragged_positions, whole_steps
from ....models.distributions import Discrete, Distribution
from ....models.time_grid import common_step

_LIVES_TRIED_FOR_STEP = 50
_CELLS = 4000


@dataclass(frozen=True, eq=False)
class Cohort:
    """A finite set of units, each with its age at failure."""

    lives: Floats
    weights: Floats
    """Each unit's share of the population."""

    @classmethod
    def equally_likely(cls, lives: Floats) -> "Cohort":
        """Make one unit of each life, all with the same weight."""
        return cls(lives, np.full(len(lives), 1 / len(lives)))

    @classmethod
    def discretised(cls, life: Distribution) -> "Cohort":
        """Represent a life distribution by some thousands of weighted units, in order of life, without sampling.

        A continuous life is cut into cells, each at its own mean. They are narrowest among the early failures, on
        which a schedule's cost turns.
        """
        if isinstance(life, Discrete):
            copies = np.ceil(_CELLS * life.weights).astype(np.int64)
            return cls(np.repeat(life.times, copies), np.repeat(life.weights / np.maximum(copies, 1), copies))
        surviving = np.cos(np.pi / 2 * np.arange(1, _CELLS) / _CELLS)
        cells = life.cells(np.append(0.0, life.outlived_by(surviving)))
        return cls(np.maximum(cells.times, 1e-9 * life.median), cells.weights)

    @cached_property
    def _distinct(self) -> tuple[Floats, Integers]:
        return np.unique(self.lives, return_inverse=True)

    @property
    def position(self) -> Integers:
        """The index of each unit's life in `life.times`."""
        return self._distinct[1]

    @cached_property
    def life(self) -> Discrete:
        """The distribution of the lives."""
        return Discrete(self._distinct[0], np.bincount(self.position, self.weights).astype(float))

    @cached_property
    def life_step(self) -> float | None:
        """A time of which every life is a multiple, if there is one."""
        times = self.life.times
        for tried in (3, _LIVES_TRIED_FOR_STEP):  # a few lives rule most cohorts out
            step = common_step(times[:tried].tolist(), times[-1] / 1e5)
            if not (step and are_multiples(times[:tried], step)):
                return None
        return step if are_multiples(times, step) else None


def are_multiples(times: Floats, step: float) -> bool:
    """Whether all the times are whole multiples of the step, apart from rounding."""
    steps = times / step
    return bool(np.all(np.abs(steps - np.rint(steps)) <= 1e-10 * steps))


def inspections_seen(lives: Floats, interval: float) -> Integers:
    """Count the inspections K that each unit lives to see. A failure at an inspection's time comes first."""
    return np.maximum(-whole_steps(-lives, interval) - 1, 0)


@dataclass(frozen=True, eq=False)
class Inspections:
    """Inspections 1..K of each unit, end to end. Readings, predictions and alarms are laid out the same way."""

    lives: Floats
    interval: float

    @cached_property
    def counts(self) -> Integers:
        """K: how many inspections each unit lives to see."""
        return inspections_seen(self.lives, self.interval)

    @cached_property
    def starts(self) -> Integers:
        """The index of each unit's first inspection, and then the total number of inspections."""
        return np.append(0, np.cumsum(self.counts))

    def of_unit(self, values: np.ndarray) -> np.ndarray:
        """Repeat each unit's value at each of its inspections."""
        return np.repeat(values, self.counts)

    def numbers(self) -> Integers:
        """Number the inspections within each unit's life, from 1."""
        return ragged_positions(self.counts) + 1

    def distances(self) -> Integers:
        """Count the further inspections i that the unit would live to see, at each inspection."""
        return np.asarray(self.of_unit(self.counts) - self.numbers())

    def remaining(self) -> Floats:
        """Find the true remaining life at each inspection."""
        remaining = -self.interval * self.numbers()
        remaining += self.of_unit(self.lives)
        return np.asarray(remaining)
