"""The expected outcome of one maintenance cycle under each policy. Times are in missions."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ...core.arrays import Floats
from ...models.distributions import Weibull
from ...models.search import whole_minimum
from .quadrature import after_first_mission

SAME = 1e-9
"""Times that differ by less than this share are equal, and the simpler policy wins."""
_SUMMED = 1024
"""Missions that are summed one by one, for a shape up to 2. The Euler-Maclaurin formula takes over from there."""
_LAST_HAZARD = 40.0


class Cycles(NamedTuple):
    """Expectations for one cycle. The fields are arrays of one shape."""

    successes: Floats
    failures: Floats
    lost: Floats
    """Time spent on aborted missions."""

    def overhead(self, maintenance: ArrayLike) -> Floats:
        """The time per successful mission, less the mission itself. Policies differ in nothing else."""
        return np.asarray((self.lost + np.asarray(maintenance)) / self.successes)

    @property
    def abort_share(self) -> Floats:
        """The share of the missions started that a failure aborts."""
        return np.asarray(self.failures / (self.failures + self.successes))


class Unit:
    """A Weibull life, measured in missions."""

    def __init__(self, shape: float, scale: float) -> None:
        self.life = Weibull(shape, scale)
        self.oldest = float(math.ceil(scale * (scale**-shape + _LAST_HAZARD + 2 / shape) ** (1 / shape)))
        self._counts = np.arange(1.0, min(self.oldest, _SUMMED * max(1, math.ceil(shape / 2))) + 1)
        hazard = self._hazard(self._counts)
        survival = np.exp(-hazard)
        failing_next = survival[:-1] * -np.expm1(-np.diff(hazard))
        flown_before_failure = np.append(0.0, np.cumsum(self._counts[:-1] * failing_next))
        self._summed = Cycles(np.cumsum(survival), -np.expm1(-hazard), self._moment(hazard) - flown_before_failure)
        self.corrective = self.scheduled(math.inf)

    def _hazard(self, age: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return np.asarray(np.minimum((np.asarray(age) / self.life.scale) ** self.life.shape, 1e3))

    def _moment(self, hazard: Floats) -> Floats:
        """E[life; life < age], for the age with this cumulative hazard."""
        order = 1 + 1 / self.life.shape
        return np.asarray(self.life.scale * math.gamma(order) * special.gammainc(order, hazard))

    def scheduled(self, missions: ArrayLike) -> Cycles:
        """Find the cycle with maintenance after each given number of successes. Infinity means never."""
        counts, last = np.minimum(missions, self.oldest), self._counts[-1]
        row = np.minimum(counts, last).astype(np.intp) - 1
        head = Cycles(*(column[row] for column in self._summed))
        if counts.max() <= last:
            return head

        def integrals(age: Floats) -> Floats:
            hazard = self._hazard(age)
            survival, failed = np.exp(-hazard), -np.expm1(-hazard)
            lost = failed / 2 + self.life.shape * hazard * survival / age / 12
            return np.array([self._moment(hazard) + age * survival - lost, failed, lost])

        tail = integrals(np.maximum(counts, last)) - integrals(np.full_like(counts, last))
        return Cycles(*(np.array(head) + tail))

    def best_schedule(self, maintenance: ArrayLike) -> Floats:
        """Find the best number of successes between maintenance, for each maintenance time. Infinity means never."""
        times = np.asarray(maintenance, float)[..., None]
        if self.life.shape <= 1:
            return np.full(times.shape[:-1], np.inf)
        best = np.array(self._counts[self._summed.overhead(times).argmin(axis=-1)])
        is_beyond = (best == self._counts[-1]) & (best < self.oldest)
        best[is_beyond] = [self._best_beyond_the_sums(time) for time in times[..., 0][is_beyond]]
        scheduled, corrective = (1 + cycles.overhead(maintenance) for cycles in (self.scheduled(best), self.corrective))
        return np.where(scheduled < (1 - SAME) * corrective, best, np.inf)

    def _best_beyond_the_sums(self, maintenance: float) -> int:
        grid = map(round, np.geomspace(self._counts[-1], self.oldest, 17))
        return whole_minimum(lambda count: float(self.scheduled(float(count)).overhead(maintenance)), grid)

    @property
    def perfect(self) -> Cycles:
        """The cycle under perfect prediction: every possible mission is flown, and only a first one can fail."""
        return Cycles(self.corrective.successes, self._summed.failures[0], self._summed.lost[0])

    def predictive(self, sd: ArrayLike, threshold: ArrayLike, persistent: bool) -> Cycles:
        """Find the cycle with maintenance once the true remaining life, plus a normal error, is below the threshold."""
        sds, thresholds = np.broadcast_arrays(np.asarray(sd, float), np.asarray(threshold, float))
        flown, failing, lost = after_first_mission(
            self.life.shape, self.life.scale, sds.flatten(), thresholds.flatten(), persistent
        ).reshape(3, *sds.shape)
        first, perfect = self._summed.successes[0], self.perfect
        avoidable = np.maximum(self.corrective.lost - perfect.lost, 0)
        return Cycles(perfect.successes * flown, perfect.failures + first * failing, perfect.lost + avoidable * lost)
