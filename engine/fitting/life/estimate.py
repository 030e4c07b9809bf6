"""A fitted life distribution, with the uncertainty of its parameters."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ...core.arrays import Floats

Family = Literal["weibull", "lognormal"]
_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True, eq=False)
class Estimate:
    """The likeliest parameters of one family. A lognormal's are the deviation of the logarithm, and the median."""

    shape: float
    scale: float
    log_likelihood: float
    covariance: Floats
    """Of the logarithms of shape and scale, from the observed information. A shape that was held has none."""
    family: Family = "weibull"

    def at(self, first: Floats | float, second: Floats | float) -> tuple[Floats, Floats]:
        """Turn two independent normal scores into a shape and a scale that the fit leaves possible.

        The logarithm of the shape is taken as normal. So is the standardised log age at the one age where it is
        uncorrelated with the shape, which lies among the data. That holds far better than a normal scale when most
        units are still running.
        """
        (shape_variance, covariance), (_, scale_variance) = self.covariance
        sign = 1 if self.family == "weibull" else -1
        slope = covariance / shape_variance if shape_variance else 0.0
        change = np.clip(np.sqrt(shape_variance) * first, -10, 10)
        spread = np.sqrt(max(scale_variance - slope * covariance, 0))
        shift = sign * slope + (spread * second - sign * slope) * np.exp(-sign * change)
        return self.shape * np.exp(change), np.exp(np.clip(np.log(self.scale) + shift, -700, 700))


def lattice(count: int) -> Floats:
    """Two rows of `count` evenly spread points that stand for independent normal draws, and are the same each time."""
    steps = np.arange(count)
    return np.asarray(special.ndtri((np.array([steps, np.argsort(np.argsort(steps * _GOLDEN % 1))]) + 0.5) / count))


def log_survival(family: Family, age: ArrayLike, shape: ArrayLike, scale: ArrayLike) -> Floats:
    """The logarithm of the share that outlives each age. The arguments broadcast."""
    with np.errstate(divide="ignore"):
        distance = np.log(age) - np.log(scale)
    if family == "weibull":
        return np.asarray(-np.exp(np.minimum(distance * np.asarray(shape), 700)))
    return np.asarray(special.log_ndtr(-distance / np.asarray(shape)))
