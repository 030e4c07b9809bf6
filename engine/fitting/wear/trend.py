"""Maximum likelihood for wear = drift * age^exponent + Brownian motion, with a normal drift for each unit.

For a unit with increments dY over times dt, and p the increments of age^exponent, let A = sum(p²/dt),
B = sum(p dY/dt) and G = 1 + rho A, where rho is the drift's variance over the diffusion's. With n increments in all:

    mean       = sum(B/G) / sum(A/G)
    diffusion² = (sum((dY - p B/A)²/dt) + sum((B - mean A)² / (A G))) / n
    -2 log L   = n log(diffusion²) + sum(log G) + a constant

That leaves the exponent and rho to be searched.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Integers
from ...models.search import minimum, root_between

EXPONENTS = np.geomspace(0.1, 8, 14)
_LOG_RATIOS = np.arange(-9.0, 45, 3)
_NO_NOISE = 1e-14
"""A variance below this share of the increments' mean square is only rounding."""
_CHI_SQUARE_95 = 3.8415


@dataclass(frozen=True, eq=False)
class Increments:
    """The wear between consecutive readings, with repairs added back. Units are numbered 0, 1, ... with no gaps."""

    unit: Integers
    start: Floats
    end: Floats
    wear: Floats


@dataclass(frozen=True, eq=False)
class Trend:
    """The fitted wear model, in the file's units of level and time."""

    drift_mean: float
    drift_mean_se: float
    drift_sd: float
    exponent: float
    exponent_range: tuple[float, float]
    """The exponent's 95% interval, from the profile likelihood."""
    diffusion: float
    drifts: Floats
    """Each unit's drift, shrunk towards the mean."""
    serial_correlation: float
    """The correlation of a unit's consecutive residuals. The model takes it to be 0."""


class _Profile(NamedTuple):
    deviance: float
    mean: float
    variance: float
    ratio: float
    information: Floats
    own_drifts: Floats


def _profile(steps: Increments, exponent: float) -> _Profile:
    count, lengths = len(steps.wear), steps.end - steps.start
    growth = steps.end**exponent - steps.start**exponent
    information = np.maximum(np.bincount(steps.unit, growth**2 / lengths), 1e-200)
    own = np.bincount(steps.unit, growth * steps.wear / lengths) / information
    within = float(np.sum((steps.wear - growth * own[steps.unit]) ** 2 / lengths))
    within = max(within, _NO_NOISE / 10 * float(np.sum(steps.wear**2 / lengths)))

    def at(ratio: float) -> _Profile:
        weights = information / (1 + ratio * information)
        mean = float(weights @ own / weights.sum())
        variance = (within + float(weights @ (own - mean) ** 2)) / count
        deviance = count * math.log(variance) + float(np.log1p(ratio * information).sum())
        return _Profile(deviance, mean, variance, ratio, information, own)

    scale = float(information.mean())
    log_ratio = minimum(lambda log_ratio: at(math.exp(log_ratio) / scale).deviance, _LOG_RATIOS, tolerance=2e-5)
    return min(at(0.0), at(math.exp(log_ratio) / scale), key=lambda profile: profile.deviance)


def fit_trend(steps: Increments) -> Trend:
    """Fit the trend by the profile likelihood above."""
    oldest, size = float(steps.end.max()), float(np.abs(steps.wear).max())
    steps = Increments(steps.unit, steps.start / oldest, steps.end / oldest, steps.wear / size)
    # A scan comes first, since the likelihood of a few units can have several peaks.
    exponent = minimum(lambda exponent: _profile(steps, exponent).deviance, EXPONENTS, tolerance=1e-9)
    best = _profile(steps, exponent)

    def excess(other: float) -> float:
        return _profile(steps, other).deviance - best.deviance - _CHI_SQUARE_95

    low, high = (
        float(end if excess(end) <= 0 else root_between(excess, min(end, exponent), max(end, exponent), tolerance=1e-5))
        for end in EXPONENTS[[0, -1]]
    )
    lengths, shrinkage = steps.end - steps.start, 1 / (1 + best.ratio * best.information)
    drifts = best.own_drifts + shrinkage * (best.mean - best.own_drifts)
    residuals = (steps.wear - drifts[steps.unit] * (steps.end**exponent - steps.start**exponent)) / np.sqrt(lengths)
    neighbours = (residuals[1:] * residuals[:-1])[np.diff(steps.unit) == 0]
    is_noisy = best.variance > _NO_NOISE * np.mean(steps.wear**2 / lengths)
    per_time = size / oldest**exponent
    return Trend(
        best.mean * per_time,
        math.sqrt(best.variance / (best.information * shrinkage).sum()) * per_time,
        math.sqrt(best.ratio * best.variance) * per_time,
        exponent,
        (low, high),
        math.sqrt(best.variance / oldest) * size if is_noisy else 0.0,
        drifts * per_time,
        float(neighbours.mean() / best.variance) if is_noisy else 0.0,
    )
