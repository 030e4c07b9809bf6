"""One maintenance cycle, from installation to renewal, and what it costs in the long run."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from .arrays import TIE, Floats
from .distributions import NO_MASS, Discrete, Distribution, Masses


@dataclass(frozen=True, eq=False)
class Cycle:
    """The ages at which a unit stops running, by cause. Together they hold all the probability."""

    preventive: Masses
    failure: Masses

    @property
    def failure_share(self) -> float:
        return self.failure.total / (self.failure.total + self.preventive.total)

    @property
    def running_time(self) -> float:
        return self.preventive.moment + self.failure.moment


@dataclass(frozen=True)
class Tariff:
    """What each kind of renewal costs, and its mean downtime."""

    preventive_cost: float
    corrective_cost: float
    preventive_time: float = 0.0
    corrective_time: float = 0.0
    downtime_cost: float = 0.0

    def downtime(self, failure_share: ArrayLike) -> Floats:
        failed = np.asarray(failure_share)
        return np.asarray((1 - failed) * self.preventive_time + failed * self.corrective_time)

    def cost_rate(self, failure_share: ArrayLike, running_time: ArrayLike) -> Floats:
        """E[cost of a cycle] / E[length of a cycle], by the renewal-reward theorem."""
        failed, downtime = np.asarray(failure_share), self.downtime(failure_share)
        actions = (1 - failed) * self.preventive_cost + failed * self.corrective_cost
        return np.asarray((actions + self.downtime_cost * downtime) / (np.asarray(running_time) + downtime))

    def rate_of(self, cycle: Cycle) -> float:
        return float(self.cost_rate(cycle.failure_share, cycle.running_time))


def age_replacement(life: Distribution, age: float | None, edges: Floats) -> Cycle:
    """Replace at `age`, or never. `edges` cut a continuous life into cells."""
    if age is None:
        return Cycle(NO_MASS, life.cells(edges))
    lives = life.cells(np.append(edges[edges < age], age))
    early = lives.times < age * (1 - TIE)
    return Cycle(
        Masses(np.array([age]), np.array([lives.weights[~early].sum()])),
        Masses(lives.times[early], lives.weights[early], lives.exact),
    )


def shortest_age(life: Distribution) -> float:
    """Where the search for the best age starts."""
    return float(life.times[0]) if isinstance(life, Discrete) else life.median / 1000


def best_replacement_age(life: Distribution, tariff: Tariff) -> float | None:
    """The age with the lowest long-run cost rate, or None if no age beats running to failure."""

    def rate(age: ArrayLike) -> Floats:
        return tariff.cost_rate(1 - life.survival(age), life.limited_mean(age))

    if isinstance(life, Discrete):
        ages = life.times  # between two lives, waiting is free
    else:
        shares = 1 / (1 + np.exp(np.linspace(-14, 20, 70)))
        low = shortest_age(life)
        ages = np.union1d(np.geomspace(low, life.median, 20), np.maximum(life.outlived_by(shares), low))
    rates = rate(ages)
    best = int(np.argmin(rates))
    if rates[best] >= tariff.cost_rate(1.0, life.mean) * (1 - 1e-9):
        return None
    if isinstance(life, Discrete) or best == 0:
        return float(ages[best])
    bounds = ages[best - 1], ages[min(best + 1, len(ages) - 1)]
    found = optimize.minimize_scalar(rate, bounds=bounds, method="bounded", options={"xatol": 1e-9 * ages[best]})
    return float(found.x)
