"""Maximum likelihood for how often repairs come: at a constant rate, or at a * b * exp(-b * age)."""

import math
from dataclasses import dataclass

import numpy as np
import scipy
from scipy import special

from ...core.arrays import Floats

_DECAYS = 1e-4, 200.0
"""The range searched, in reciprocals of the oldest age."""


@dataclass(frozen=True)
class RepairFit:
    """The number of repairs, their constant rate, and the declining process if one fits."""

    count: int
    rate: float
    limit: float | None = None
    decay: float | None = None
    """None, like `limit`, when the repairs show no finite decline."""
    aic_gain: float = 0.0
    """How much lower the declining process's AIC is than the constant one's."""


def exposure(decay: float, first: Floats, last: Floats) -> float:
    """Integrate exp(-decay * age) over the ages at which the units were observed."""
    return float(np.sum(np.exp(-decay * first) * (last - first) * special.exprel(-decay * (last - first))))


def fit_repairs(ages: Floats, first: Floats, last: Floats) -> RepairFit:
    """Fit a constant and a declining Poisson process to the repairs.

    Args:
        ages: The unit's age at each repair.
        first: Each unit's age at its first reading.
        last: Each unit's age at its last reading.
    """
    count, watched, oldest = len(ages), exposure(0, first, last), float(last.max())
    constant = RepairFit(count, count / watched)
    if not count or ages.mean() >= np.sum(last**2 - first**2) / (2 * watched):
        return constant

    def loss(log_decay: float) -> float:
        """The constant process's log-likelihood less the declining one's."""
        decay = math.exp(log_decay) / oldest
        return count * math.log(exposure(decay, first, last) / watched) + decay * float(ages.sum())

    found = scipy.optimize.minimize_scalar(loss, bounds=np.log(_DECAYS), method="bounded", options={"xatol": 1e-9})
    if not 1.01 * _DECAYS[0] < math.exp(found.x) < 0.99 * _DECAYS[1]:
        return constant
    decay = math.exp(found.x) / oldest
    return RepairFit(count, constant.rate, count / (decay * exposure(decay, first, last)), decay, -2 * found.fun - 2)
