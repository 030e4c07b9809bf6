"""How one unit's cycle ends under a policy: by planned work or by failure, and at what age."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ....core.arrays import TIE, Floats, Integers, whole_steps
from ....models.distributions import Discrete
from ....models.prices import Prices
from ..units.cohort import inspections_seen


@dataclass(frozen=True, eq=False)
class CycleOutcomes:
    """The distribution of a cycle's end. Arrays have a row for each variant of the policy, and usually just one."""

    life: Discrete
    period: float
    """Planned work, and inspections if there are any, fall on multiples of this age."""
    planned: Floats
    """The chance of planned work at each multiple, from 0."""
    failed: Floats
    """The chance of failing in service at each of `life.times`."""
    inspects: bool = True

    @cached_property
    def ages(self) -> Floats:
        """The age for each column of `planned`."""
        return self.period * np.arange(float(self.planned.shape[1]))

    @cached_property
    def failing(self) -> Floats:
        """F[s]: the unit passes inspection s and fails before the next."""
        return add_up(self.failed, inspections_seen(self.life.times, self.period), self.planned.shape[1])

    @cached_property
    def passing(self) -> Floats:
        """A[s]: the unit is alive and has raised no alarm, after inspection s."""
        endings = self.failing.copy()
        endings[:, :-1] += self.planned[:, 1:]
        return np.cumsum(endings[:, ::-1], axis=1)[:, ::-1]

    @cached_property
    def inspected(self) -> Floats:
        """The chance that each inspection is paid for."""
        if not self.inspects:
            return np.zeros_like(self.planned)
        return np.asarray((self.passing + self.planned) * (self.ages > 0))

    @property
    def failure_share(self) -> float:
        """The chance that a cycle of the first variant ends in failure."""
        return min(float(self.failed[0].sum()), 1.0)

    @cached_property
    def means(self) -> tuple[float, float, float]:
        """The first variant's failure share, running time and number of inspections in a cycle."""
        running_time = self.planned[0] @ self.ages + self.failed[0] @ self.life.times
        return self.failure_share, float(running_time), float(self.inspected[0].sum())

    def with_sudden(self, share: float) -> "CycleOutcomes":
        """Mix in units that give no sign. They are inspected until they fail."""
        failed = (1 - share) * self.failed + share * self.life.weights
        return replace(self, planned=(1 - share) * self.planned, failed=failed) if share else self

    def cost_rate(self, prices: Prices) -> float:
        """Divide a cycle's expected cost by its expected length."""
        return float(prices.cost_rate(*self.means))


def add_up(values: Floats, columns: Integers, width: int) -> Floats:
    """Sum each row's values into the given columns."""
    cells = columns + width * np.arange(len(values))[:, None]
    return np.bincount(cells.ravel(), values.ravel(), width * len(values)).reshape(-1, width).astype(float, copy=False)


def add_up_between(values: Floats, positions: Floats, width: int) -> Floats:
    """As `add_up`, for fractional positions. A value is split between two columns so as to keep its mean position."""
    left = whole_steps(positions, 1.0)
    beyond = np.where(positions - left < 1e-7, 0, positions - left)
    shares = np.hstack([values * (1 - beyond), values * beyond]) if beyond.any() else values
    return add_up(shares, np.append(left, left + 1)[: shares.shape[1]], width)


def unmonitored(life: Discrete, age: float | None) -> CycleOutcomes:
    """Find the cycle with replacement at a fixed age. With no age, units run to failure."""
    early = life.times < (age or np.inf) * (1 - TIE)
    planned = np.array([[0.0, life.weights[~early].sum()]])
    return CycleOutcomes(life, age or float(life.times[-1]), planned, (life.weights * early)[None], inspects=False)


def perfect_prediction(life: Discrete, interval: float) -> CycleOutcomes:
    """Find the cycle in which each unit is replaced at its last inspection before failure, if it has one."""
    last = inspections_seen(life.times, interval)
    planned = add_up((life.weights * (last > 0))[None], last, last.max() + 1)
    return CycleOutcomes(life, interval, planned, (life.weights * (last == 0))[None])
