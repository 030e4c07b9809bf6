"""Whether two readings of a file give the same life, so that nothing need be asked."""

from typing import Protocol

import numpy as np

from ...core.arrays import Flags, Floats, Integers

_RANGE = 3.84
"""The deviance that bounds a parameter's 95% range."""
_MOST_LIVES = 50_000
"""Beyond this the range is so narrow that two readings are taken to differ."""


class Sample(Protocol):
    """What the likelihood needs of a file of lives."""

    @property
    def time(self) -> Floats:
        """The age at failure, or when last seen running."""

    @property
    def failed(self) -> Flags:
        """Which lives ended in failure."""

    @property
    def count(self) -> Integers:
        """How many units each stands for."""

    @property
    def entry(self) -> Floats:
        """The age at which observation began."""

    @property
    def last_working(self) -> Floats | None:
        """The last age at which each was known to work, unless every age is exact."""


def agree(taken: Sample, other: Sample) -> bool:
    """Whether each reading's best Weibull lies within the range of the other's."""
    from scipy.optimize import minimize  # slow to import, and seldom needed

    if any(lives.count[lives.failed].sum() < 2 or len(lives.time) > _MOST_LIVES for lives in (taken, other)):
        return False
    with np.errstate(all="ignore"):
        fits = [minimize(_deviance, np.log([1, lives.time.mean()]), (lives,), "Powell") for lives in (taken, other)]
        return all(_deviance(fits[1 - at].x, lives) - fits[at].fun <= _RANGE for at, lives in enumerate((taken, other)))


def _deviance(logs: Floats, lives: Sample) -> float:
    shape, scale = np.exp(logs)
    since = lives.time if lives.last_working is None else lives.last_working
    entry, working, end = ((age / scale) ** shape for age in (lives.entry, since, lives.time))
    failing = np.where(since < lives.time, np.log(-np.expm1(working - end)), np.log(shape * end / lives.time))
    return float(np.nan_to_num(-2 * lives.count @ (entry - working + np.where(lives.failed, failing, 0)), nan=np.inf))
