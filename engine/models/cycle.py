"""One maintenance cycle, from installation to renewal, and what it costs in the long run."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import TIE, Floats
from .distributions import NO_MASS, Discrete, Distribution, Masses
from .prices import Prices
from .search import smooth_minimum

# The search for the best age scans these shares of the median life, and these shares of units left. A limit saves
# at most about the share of units that reach it, so the scan ends at a tenth of `LEAST_SAVING`.
_EARLY_AGES = np.geomspace(1e-3, 1, 20)
_SURVIVING_SHARES = 1 / (1 + np.exp(np.linspace(-14, 20, 70)[:53]))
LEAST_SAVING = 1e-4
"""An age limit or a round that saves less than this share of the cost is not worth keeping."""


@dataclass(frozen=True, eq=False)
class Cycle:
    """The ages at which a unit stops running, by cause. Together they hold all the probability."""

    preventive: Masses
    failure: Masses

    @cached_property
    def failure_share(self) -> float:
        """The chance that the cycle ends in failure."""
        failed = self.failure.total
        return failed / (failed + self.preventive.total)

    @cached_property
    def running_time(self) -> float:
        """The mean age at which the unit stops."""
        return self.preventive.moment + self.failure.moment

    def limited(self, age: float | None) -> "Cycle":
        """Replace every unit that reaches an age, if one is given. No cell may lie across it."""
        if age is None:
            return self
        (planned, planned_later), (failed, failed_later) = _split(self.preventive, age), _split(self.failure, age)
        weights = np.append(planned.weights, planned_later + failed_later)
        return Cycle(Masses(np.append(planned.times, age), weights, planned.exact), failed)

    def mixed(self, other: "Cycle", share: float) -> "Cycle":
        """Give a share of the units another cycle."""

        def mix(own: Masses, others: Masses) -> Masses:
            weights = np.append((1 - share) * own.weights, share * others.weights)
            return Masses(np.append(own.times, others.times), weights, own.exact and others.exact)

        return Cycle(mix(self.preventive, other.preventive), mix(self.failure, other.failure)) if share else self

    def cost_rate(self, prices: Prices) -> float:
        """Find the long-run cost per unit of time."""
        return float(prices.cost_rate(self.failure_share, self.running_time))


def _split(masses: Masses, age: float) -> tuple[Masses, float]:
    """Split off the part before an age, and give the probability of the rest."""
    early = masses.times < age * (1 - TIE)
    return Masses(masses.times[early], masses.weights[early], masses.exact), float(masses.weights[~early].sum())


def age_replacement(life: Distribution, age: float | None, edges: Floats) -> Cycle:
    """Replace at an age, or never. The edges cut a continuous life into cells."""
    if age is None:
        return Cycle(NO_MASS, life.cells(edges))
    return Cycle(NO_MASS, life.cells(np.append(edges[edges < age], age))).limited(age)


def shortest_age(life: Distribution) -> float:
    """Where the search for the best age starts."""
    return float(life.times[0]) if isinstance(life, Discrete) else life.median * float(_EARLY_AGES[0])


def candidate_ages(life: Distribution) -> Floats:
    """The ascending ages that a search for the best limit scans."""
    if isinstance(life, Discrete):
        return life.times  # between two lives, waiting is free
    ages = np.concatenate([life.median * _EARLY_AGES, life.outlived_by(_SURVIVING_SHARES)])
    return np.unique(np.maximum(ages, shortest_age(life)))


def age_cost_rate(life: Distribution, prices: Prices, ages: ArrayLike) -> Floats:
    """Find the long-run cost of replacing at each of some ages."""
    return prices.cost_rate(1 - life.survival(ages), life.limited_mean(ages))


def best_replacement_age(life: Distribution, prices: Prices) -> float | None:
    """Find the replacement age with the lowest long-run cost, or None if none is worth keeping."""
    ages = candidate_ages(life)
    rates = age_cost_rate(life, prices, ages)
    if rates.min() >= (1 - LEAST_SAVING) * prices.cost_rate(1.0, life.mean) * (1 - TIE):
        return None
    if isinstance(life, Discrete):
        return float(ages[rates.argmin()])
    return smooth_minimum(partial(age_cost_rate, life, prices), ages, rates)
