"""Profiles: a metric's values in equal bands of a life."""

from collections.abc import Sequence

import numpy as np

from .inputs import Input

_DIGITS = 10


def with_average(profile: Sequence[float], average: float, about: Input) -> tuple[float, ...]:
    """Shift a profile to a new average, flattening it only as far as the valid range demands."""
    deviations = np.asarray(profile) - np.mean(profile)
    keep = 1.0
    for bound, extreme in ((about.at_least, deviations.min()), (about.at_most, deviations.max())):
        if bound is not None and abs(extreme) > 10.0**-_DIGITS:
            keep = min(keep, max(0.0, (bound - average) / extreme))
    return tuple((np.round(average + keep * deviations, _DIGITS) + 0.0).tolist())


def between(early: float, late: float, bands: int) -> tuple[float, ...]:
    """A straight line from the first band's value to the last one's."""
    return tuple(np.round(np.linspace(early, late, bands), _DIGITS).tolist())
