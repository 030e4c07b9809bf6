"""Whether two readings of a file give the same life, so that nothing need be asked."""

from typing import NamedTuple

import numpy as np
import scipy

from ...core.arrays import Flags, Floats, Integers

_RANGE = 3.84
"""The deviance that bounds a parameter's 95% range."""


class Ages(NamedTuple):
    """The fields of a file of lives that its likelihood needs."""

    time: Floats
    failed: Flags
    units: Integers
    entry: Floats
    last_working: Floats | None


def agree(taken: Ages, other: Ages) -> bool:
    """Whether each reading's best Weibull lies within the range of the other's."""
    if any(lives.units[lives.failed].sum() < 2 for lives in (taken, other)):
        return False
    with np.errstate(all="ignore"):
        both = taken, other
        fits = [scipy.optimize.minimize(_deviance, np.log([1, one.time.mean()]), (one,), "Powell") for one in both]
        return all(_deviance(fits[1 - at].x, both[at]) - fits[at].fun <= _RANGE for at in (0, 1))


def _deviance(logs: Floats, lives: Ages) -> float:
    shape, scale = np.exp(logs)
    since = lives.time if lives.last_working is None else lives.last_working
    entry, working, end = ((age / scale) ** shape for age in (lives.entry, since, lives.time))
    failing = np.where(since < lives.time, np.log(-np.expm1(working - end)), np.log(shape * end / lives.time))
    return float(np.nan_to_num(-2 * lives.units @ (entry - working + np.where(lives.failed, failing, 0)), nan=np.inf))
