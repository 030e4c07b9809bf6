"""Distributions of positive times: lives, downtimes and delays."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..core.arrays import TIE, Floats
from ..core.compute.elementary import exp, log
from ..core.compute.jit import kernel

# For Weibull shapes from 0.5, this many terms of either expansion are right to rounding on its side of this hazard.
_LEAST_EXPANDED_SHAPE, _TERMS, _SERIES_HAZARD = 0.5, 32, 4.0
_FEWEST_TERMS = 6


@dataclass(frozen=True, eq=False)
class Masses:
    """Probability placed at times. It need not add up to one."""

    times: Floats
    weights: Floats
    exact: bool = True
    """False when each time stands for a narrow cell of a continuous distribution."""

    @property
    def total(self) -> float:
        """The probability held."""
        return float(self.weights.sum())

    @property
    def moment(self) -> float:
        """The sum of each time multiplied by its probability."""
        return float((self.times * self.weights).sum())


NO_MASS = Masses(np.empty(0), np.empty(0))


class Distribution(ABC):
    """The distribution of a positive time T. Its methods take a number or an array, and give an array."""

    @abstractmethod
    def survival(self, time: ArrayLike) -> Floats:
        """P(T >= time): a life that ends at this very instant has reached it."""

    @abstractmethod
    def tail_moment(self, time: ArrayLike) -> Floats:
        """E[T; T >= time]."""

    @abstractmethod
    def outlived_by(self, share: ArrayLike) -> Floats:
        """The time that this share of the distribution exceeds."""

    @cached_property
    def mean(self) -> float:
        """E[T]."""
        return float(self.tail_moment(0.0))

    @cached_property
    def median(self) -> float:
        """The time that half of the distribution exceeds."""
        return float(self.outlived_by(0.5))

    def limited_mean(self, time: ArrayLike) -> Floats:
        """E[min(T, time)]."""
        return np.asarray(self.mean - self.tail_moment(time) + np.asarray(time) * self.survival(time))

    def cells(self, edges: Floats) -> Masses:
        """The mass between each pair of edges, and beyond the last, placed at its own mean."""
        edges = np.array(edges, float)
        return Masses(*cell_means(edges, *self._tails(edges)), exact=False)

    def _tails(self, edges: Floats) -> tuple[Floats, Floats]:
        """`survival` and `tail_moment` at ascending `edges`."""
        return self.survival(edges), self.tail_moment(edges)


@kernel
def cell_means(edges: Floats, survival: Floats, moments: Floats) -> tuple[Floats, Floats]:
    """The mean and the mass of each cell that holds any."""
    means, weights, held = np.empty(len(edges)), np.empty(len(edges)), 0
    for at in range(len(edges)):
        weight, moment, upper = survival[at], moments[at], math.inf
        if at + 1 < len(edges):
            weight, moment, upper = weight - survival[at + 1], moment - moments[at + 1], edges[at + 1]
        if weight > 0:
            means[held], weights[held] = min(max(moment / weight, edges[at]), upper), weight
            held += 1
    return means[:held], weights[:held]


@kernel
def _weibull_tails(times: Floats, shape: float, scale: float, mean: float) -> tuple[Floats, Floats]:
    """Find the survival and the tail moment at ascending times, in loops that the compiler vectorises."""
    hazards, survival = np.empty(len(times)), np.empty(len(times))
    for at in range(len(times)):
        hazards[at] = max(times[at], 0.0) / scale
    if shape != 1:
        for at in range(len(times)):
            hazards[at] = shape * log(hazards[at]) if hazards[at] > 0 else -math.inf
        for at in range(len(times)):
            hazards[at] = exp(hazards[at])
    for at in range(len(times)):
        survival[at] = exp(-hazards[at])
    if shape == 1:
        return survival, (hazards + 1) * scale * survival
    return survival, _weibull_tail_moments(times, hazards, survival, 1 + 1 / shape, mean)


@kernel
def _weibull_tail_moments(times: Floats, x: Floats, survival: Floats, a: float, mean: float) -> Floats:
    """scale * Gamma(a, x) at ascending cumulative hazards x, by its power series and then its continued fraction.

    With the terms in the outer loop, the processor works on several times at once. The fraction's late terms matter
    only at small hazards.
    """
    split = end = 0
    while split < len(x) and x[split] < _SERIES_HAZARD:
        split += 1
    moments = np.ones(len(x))
    series, fraction, late = moments[:split], moments[split:], x[split:]
    for n in range(_TERMS, 0, -1):
        ratio = 1 / (a + n)
        for at in range(len(series)):
            series[at] = 1 + series[at] * x[at] * ratio
        while end < len(late) and late[end] * (n - _FEWEST_TERMS) <= _TERMS * _SERIES_HAZARD:
            end += 1
        for at in range(end):
            fraction[at] = late[at] + (2 * n - 1 - a) - n * (n - a) / fraction[at]
    for at in range(len(x)):
        factor = times[at] * x[at] * survival[at] if survival[at] > 0 else 0.0
        moments[at] = mean - factor * moments[at] * (1 / a) if at < split else factor / moments[at]
    return moments


@dataclass(frozen=True)
class Weibull(Distribution):
    """Survival is exp(-(t / scale) ** shape). A shape of 1 gives the exponential."""

    shape: float
    scale: float

    @cached_property
    def mean(self) -> float:
        """E[T]."""
        return float(self.scale * math.gamma(1 + 1 / self.shape))

    def _cumulative_hazard(self, time: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return np.asarray((np.maximum(time, 0.0) / self.scale) ** self.shape)

    def survival(self, time: ArrayLike) -> Floats:
        """P(T >= time)."""
        return np.exp(-self._cumulative_hazard(time))

    def tail_moment(self, time: ArrayLike) -> Floats:
        """E[T; T >= time], by the incomplete gamma function."""
        if self.shape == 1:
            return np.asarray((np.maximum(time, 0.0) + self.scale) * self.survival(time))
        order = 1 + 1 / self.shape
        share = special.gammaincc(order, self._cumulative_hazard(time))
        return np.asarray(self.scale * math.gamma(order) * share)

    def _tails(self, edges: Floats) -> tuple[Floats, Floats]:
        if self.shape < _LEAST_EXPANDED_SHAPE:
            return super()._tails(edges)
        return _weibull_tails(edges, float(self.shape), float(self.scale), self.mean)

    def outlived_by(self, share: ArrayLike) -> Floats:
        """The time that this `share` exceeds."""
        return np.asarray(self.scale * (-np.log(share)) ** (1 / self.shape))


@dataclass(frozen=True)
class Lognormal(Distribution):
    """The logarithm of the time is normal."""

    shape: float
    """The standard deviation of the logarithm."""
    scale: float
    """The median."""

    def _score(self, time: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(np.maximum(time, 0.0) / self.scale) / self.shape)

    def survival(self, time: ArrayLike) -> Floats:
        """P(T >= time)."""
        return np.asarray(special.ndtr(-self._score(time)))

    def tail_moment(self, time: ArrayLike) -> Floats:
        """E[T; T >= time], by the normal distribution function."""
        share = special.ndtr(self.shape - self._score(time))
        return np.asarray(self.scale * math.exp(self.shape**2 / 2) * share)

    def outlived_by(self, share: ArrayLike) -> Floats:
        """The time that this `share` exceeds."""
        return np.asarray(self.scale * np.exp(-self.shape * special.ndtri(share)))


class Discrete(Distribution):
    """Weights at ascending times."""

    def __init__(self, times: Floats, weights: Floats) -> None:
        self.times = times
        self.weights = weights / weights.sum()
        self._survival = np.minimum(np.append(np.cumsum(self.weights[::-1])[::-1], 0.0), 1.0)
        self._tail_moment = np.append(np.cumsum((self.weights * times)[::-1])[::-1], 0.0)

    def survival(self, time: ArrayLike) -> Floats:
        """P(T >= time), with times that differ by rounding taken as equal."""
        return np.asarray(self._survival[np.searchsorted(self.times, np.asarray(time) * (1 - TIE))])

    def tail_moment(self, time: ArrayLike) -> Floats:
        """E[T; T >= time]."""
        return np.asarray(self._tail_moment[np.searchsorted(self.times, np.asarray(time) * (1 - TIE))])

    def outlived_by(self, share: ArrayLike) -> Floats:
        """The first of the times that no more than this `share` exceeds."""
        position = np.searchsorted(-self._survival[1:], -np.asarray(share) * (1 + TIE))
        return np.asarray(self.times[position])

    def cells(self, edges: Floats) -> Masses:
        """The weights at their own times, whatever the `edges`."""
        return Masses(self.times, self.weights)


DurationShape = Literal["fixed", "exponential", "lognormal"]


@dataclass(frozen=True)
class Duration:
    """A downtime or a delay, given by its mean."""

    mean: float
    shape: DurationShape = "fixed"
    variation: float = 0.0
    """Standard deviation over mean, for the lognormal."""

    @property
    def is_fixed(self) -> bool:
        """Whether it always takes its mean."""
        return self.shape == "fixed" or self.mean == 0 or (self.shape == "lognormal" and self.variation == 0)

    def distribution(self) -> Distribution:
        """The distribution with this mean, shape and variation."""
        if self.is_fixed:
            return Discrete(np.array([self.mean]), np.ones(1))
        if self.shape == "exponential":
            return Weibull(1.0, self.mean)
        log_variance = math.log1p(self.variation**2)
        return Lognormal(math.sqrt(log_variance), self.mean * math.exp(-log_variance / 2))
