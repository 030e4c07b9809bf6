"""Whether two readings of a file give the same life, so that nothing need be asked."""

import numpy as np
import scipy

from ....core.arrays import Floats
from .dataset import Lives

_RANGE = 3.84
"""The deviance that bounds a parameter's 95% range."""
_MOST_LIVES = 50_000
"""Beyond this the range is so narrow that two readings are taken to differ."""


def agree(taken: Lives, other: Lives) -> bool:
    """Whether each reading's best Weibull lies within the range of the other's."""
    if any(lives.failures < 2 or len(lives.time) > _MOST_LIVES for lives in (taken, other)):
        return False
    with np.errstate(all="ignore"):
        first, second = (
            scipy.optimize.minimize(_deviance, np.log([1, lives.time.mean()]), (lives,), "Powell")
            for lives in (taken, other)
        )
        return bool(
            _deviance(second.x, taken) - first.fun <= _RANGE and _deviance(first.x, other) - second.fun <= _RANGE
        )


def _deviance(logs: Floats, lives: Lives) -> float:
    shape, scale = np.exp(logs)
    since = lives.time if lives.last_working is None else lives.last_working
    entry, working, end = ((age / scale) ** shape for age in (lives.entry, since, lives.time))
    failing = np.where(since < lives.time, np.log(-np.expm1(working - end)), np.log(shape * end / lives.time))
    return float(np.nan_to_num(-2 * lives.count @ (entry - working + np.where(lives.failed, failing, 0)), nan=np.inf))
