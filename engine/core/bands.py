"""Profiles: a metric's values in equal bands of a life."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .inputs import Declared, Input, Inputs, with_cell

_DIGITS = 10
_SAME = 1e-8


def with_average(profile: Sequence[float], average: float, item: Declared) -> tuple[float, ...]:
    """Move a profile to a new average, so that the outcome does not depend on the averages passed on the way.

    A profile with the default's trend is made afresh from the default. Any other has its distances from the limit of
    the valid range scaled, which a later move can undo.
    """
    if has_default_trend(profile, item):
        return _shifted(item.default, average, item.about)
    limit = item.about.at_least if item.about.at_most is None else item.about.at_most
    assert limit is not None
    distances = np.asarray(profile) - limit
    scale = (average - limit) / distances.mean() if distances.any() else 0.0
    return _shifted((limit + scale * distances).tolist(), average, item.about)


def at_levels(inputs: Inputs, levels: Mapping[str, Any]) -> dict[str, Any]:
    """List the changes that put inputs at these levels. A level that is not a number is the value itself."""
    changes: dict[str, Any] = {}
    for name, level in levels.items():
        item = inputs.item(name)
        if item.kind == "bands" and isinstance(level, int | float) and not isinstance(level, bool):
            level = with_average(getattr(inputs, name), level, item)
        changes |= with_cell(vars(inputs) | changes, name, level)
    return changes


def has_default_trend(profile: Sequence[float], item: Declared) -> bool:
    """Whether the profile is the default moved to another average, so that its average says everything about it."""
    usual = _shifted(item.default, float(np.mean(profile)), item.about)
    return len(profile) in (1, len(usual)) and bool(np.abs(np.subtract(profile, usual)).max() < _SAME)


def _shifted(profile: Sequence[float], average: float, about: Input) -> tuple[float, ...]:
    """Shift a profile to a new average, flattening it only as far as the valid range demands."""
    deviations = np.asarray(profile) - np.mean(profile)
    keep = 1.0
    for bound, extreme in ((about.at_least, deviations.min()), (about.at_most, deviations.max())):
        if bound is not None and abs(extreme) > 10.0**-_DIGITS:
            keep = min(keep, max(0.0, (bound - average) / extreme))
    return tuple((np.round(average + keep * deviations, _DIGITS) + 0.0).tolist())


def between(early: float, late: float, bands: int) -> tuple[float, ...]:
    """Make a profile that runs in a straight line from the first band's value to the last one's."""
    return tuple(np.round(np.linspace(early, late, bands), _DIGITS).tolist())
