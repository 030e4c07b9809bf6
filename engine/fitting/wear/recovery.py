"""The distribution of the wear that a repair removes, and how well five families fit it.

The Kolmogorov-Smirnov tables assume known parameters, and with fitted ones almost never reject. So each p-value
comes from a parametric bootstrap that refits every sample.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy
from scipy import special

from ...core.arrays import Flags, Floats
from ..life.likelihood import likeliest_shapes

FEWEST_TO_TEST = 5
LARGEST_SHAPE = 1e6
_RESAMPLES = 999
_LARGEST_RESAMPLE = 200
"""Beyond this size the statistic times the root of the size has all but stopped changing."""


def _mean(samples: Floats) -> Floats:
    return np.asarray(samples.mean(axis=-1, keepdims=True))


def _gamma(samples: Floats) -> tuple[Floats, Floats]:
    """Solves log(shape) - digamma(shape) = log(mean) - mean(log), by Newton's method on 1 / shape."""
    gap = np.maximum(np.log(_mean(samples)) - _mean(np.log(samples)), 0.5 / LARGEST_SHAPE)
    shape = (3 - gap + np.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)
    for _ in range(4):
        error = np.log(shape) - special.digamma(shape) - gap
        shape = 1 / (1 / shape + error / (shape - shape**2 * special.polygamma(1, shape)))
    shape = np.minimum(shape, LARGEST_SHAPE)
    return shape, _mean(samples) / shape


def _weibull(samples: Floats) -> tuple[Floats, Floats]:
    largest = samples.max(axis=-1, keepdims=True)
    logs = np.log(samples / largest)
    shape = likeliest_shapes(logs, 1.0, _mean(logs), start=1.28 / logs.std(axis=-1, keepdims=True))
    shape = np.nan_to_num(shape, nan=LARGEST_SHAPE)
    return shape, largest * _mean(np.exp(shape * logs)) ** (1 / shape)


class _Family(NamedTuple):
    parameters: tuple[str, ...]
    fit: Callable[[Floats], tuple[Floats, ...]]
    """Fits each sample along the last axis, and keeps that axis."""
    cdf: Callable[..., Floats]
    draw: Callable[..., Floats]


FAMILIES = {
    "gamma": _Family(
        ("shape", "scale"),
        _gamma,
        lambda x, shape, scale: special.gammainc(shape, x / scale),
        lambda rng, size, shape, scale: np.maximum(rng.gamma(shape, 1, size), 1e-300),
    ),
    "normal": _Family(
        ("mean", "sd"),
        lambda x: (_mean(x), x.std(axis=-1, keepdims=True)),
        lambda x, mean, sd: special.ndtr((x - mean) / sd),
        lambda rng, size, mean, sd: rng.standard_normal(size),
    ),
    "weibull": _Family(
        ("shape", "scale"),
        _weibull,
        lambda x, shape, scale: -np.expm1(-((x / scale) ** shape)),
        lambda rng, size, shape, scale: rng.standard_exponential(size),
    ),
    "rayleigh": _Family(
        ("scale",),
        lambda x: (np.sqrt(_mean(x**2) / 2),),
        lambda x, scale: -np.expm1(-((x / scale) ** 2) / 2),
        lambda rng, size, scale: rng.rayleigh(1, size),
    ),
    "exponential": _Family(
        ("mean",),
        lambda x: (_mean(x),),
        lambda x, mean: -np.expm1(-x / mean),
        lambda rng, size, mean: rng.standard_exponential(size),
    ),
}
"""Only the gamma's statistic depends on a parameter, so the others are drawn in their standard form."""


def _distance(family: _Family, samples: Floats) -> Floats:
    """Find the Kolmogorov-Smirnov distance between each sample and its own fit."""
    size = samples.shape[-1]
    above = family.cdf(np.sort(samples), *family.fit(samples)) - np.arange(size) / size
    return np.asarray(np.maximum(above, 1 / size - above).max(axis=-1))


def goodness_of_fit(recoveries: Floats) -> pd.DataFrame:
    """Test each family's fit. It needs `FEWEST_TO_TEST` positive values that are not all alike."""
    rng, size, rows = np.random.default_rng(0), min(len(recoveries), _LARGEST_RESAMPLE), []
    for name, family in FAMILIES.items():
        fitted = [float(value[0]) for value in family.fit(recoveries)]
        distance = float(_distance(family, recoveries))
        by_chance = _distance(family, family.draw(rng, (_RESAMPLES, size), *fitted)) * math.sqrt(size / len(recoveries))
        p_value = (1 + int(np.sum(by_chance >= distance))) / (1 + _RESAMPLES)
        parameters = ", ".join(f"{label} {value:.4g}" for label, value in zip(family.parameters, fitted, strict=True))
        rows.append((name, parameters, distance, p_value))
    return pd.DataFrame(rows, columns=["distribution", "parameters", "ks_distance", "p_value"])


def fit_gamma(recoveries: Floats, clipped: Flags) -> tuple[float, float]:
    """Fit the gamma's shape and scale by maximum likelihood. A clipped recovery is right-censored."""
    whole, cut = recoveries[~clipped], recoveries[clipped]
    shape, scale = (float(value[0]) for value in _gamma(whole))
    if not len(cut) or shape > LARGEST_SHAPE / 2:
        return shape, scale
    count, total, logs = len(whole), float(whole.sum()), float(np.log(whole).sum())

    def loss(point: Floats) -> float:
        shape, scale = math.exp(point[0]), math.exp(point[1] - point[0])
        seen = (shape - 1) * logs - total / scale - count * (shape * math.log(scale) + math.lgamma(shape))
        return -seen - float(np.log(np.maximum(special.gammaincc(shape, cut / scale), 1e-300)).sum())

    start = np.log([shape, shape * scale])
    bounds = [(math.log(0.01), math.log(LARGEST_SHAPE)), (start[1] - 1, start[1] + 5)]
    start[0] = max(start[0], bounds[0][0])
    found = scipy.optimize.minimize(loss, start, method="Nelder-Mead", bounds=bounds, options={"xatol": 1e-6}).x
    return min(math.exp(found[0]), LARGEST_SHAPE), math.exp(found[1] - found[0])
