"""How many of the units now running will fail in a coming period, and which are most at risk.

A unit of age a fails within the period with probability 1 - S(a + period) / S(a), and the expected number is the sum.
Replacements are not followed, so no unit fails twice. The prediction interval allows for both chance and the
uncertainty of the fit: it mixes, over draws of the parameters, a binomial with the count's own mean and variance.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from ...core.arrays import Flags, Floats, Integers
from ...data.records.lives.dataset import Lives
from ...models.search import whole_border
from .estimate import Estimate, Family, lattice, log_survival

_DRAWS = 233
_MOST_AGES = 300


@dataclass(frozen=True, eq=False)
class Forecast:
    """The failures expected among the running units, their prediction interval, and the units from most at risk."""

    expected: float
    low: int
    high: int
    units: pd.DataFrame


def forecast(lives: Lives, estimate: Estimate, period: float, confidence: float) -> Forecast:
    """Forecast the first failures of the units in service.

    Args:
        lives: The file, whose running units are taken at their last known ages.
        estimate: The fitted life.
        period: How far ahead, in the file's unit of time.
        confidence: The probability that the interval holds the number that do fail.

    Returns:
        The forecast. Its table has `unit` and `row` where the file gives them, `age`, `units` and `chance`.
    """
    running = lives.in_service
    ages, counts = lives.time[running], lives.count[running]
    chances = _chances(estimate.family, ages, period, estimate.shape, estimate.scale)
    named = {
        name: values[running] for name, values in (("unit", lives.names), ("row", lives.rows)) if values is not None
    }
    units = pd.DataFrame({**named, "age": ages, "units": counts, "chance": chances})
    units = units.sort_values(["chance", "age"], ascending=False, kind="stable", ignore_index=True)
    low, high = _interval(estimate, ages, counts, period, confidence) if len(ages) else (0, 0)
    return Forecast(float((counts * chances).sum()), low, high, units)


def expected_failures(lives: Lives, estimate: Estimate, period: float) -> float:
    """Count the expected failures, without the slow prediction interval."""
    ages, counts = lives.time[lives.in_service], lives.count[lives.in_service]
    return float((counts * _chances(estimate.family, ages, period, estimate.shape, estimate.scale)).sum())


def _chances(family: Family, ages: Floats, period: float, shape: ArrayLike, scale: ArrayLike) -> Floats:
    now, later = (log_survival(family, age, shape, scale) for age in (ages, ages + period))
    return np.where(later < -1e300, 1.0, np.abs(np.expm1(later - now)))


def _interval(estimate: Estimate, ages: Floats, counts: Integers, period: float, confidence: float) -> tuple[int, int]:
    distinct, group = np.unique(ages, return_inverse=True)
    group = group * min(len(distinct), _MOST_AGES) // len(distinct)
    sizes = np.bincount(group, counts)
    shapes, scales = estimate.at(*lattice(_DRAWS))
    chances = _chances(
        estimate.family, np.bincount(group, counts * ages) / sizes, period, shapes[:, None], scales[:, None]
    )
    chances = np.maximum(chances, 1e-30)
    mean, squares = (chances * sizes).sum(axis=1), (chances**2 * sizes).sum(axis=1)
    trials, chance = mean**2 / squares, np.minimum(squares / mean, 1)
    levels = np.array([1 - confidence, 1 + confidence]) / 2

    def is_reached(numbers: Integers) -> Flags:
        others = trials - numbers[:, None]
        at_most = np.where(
            others > 1e-9, 1 - special.betainc(numbers[:, None] + 1, np.maximum(others, 1e-9), chance), 1
        )
        return np.asarray(at_most.mean(axis=1) >= levels)

    low, high = whole_border(is_reached, np.full(2, counts.sum()), np.full(2, -1))
    return int(low), int(high)
