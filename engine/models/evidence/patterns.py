"""Patterns in recorded values: times that come regularly, values that pile up at a cap, and groups of rows."""

import numpy as np
import pandas as pd

from ...core.arrays import Flags, Floats, Integers

_FEW_ROWS = 0.02
"""The share of the rows that cannot move a result."""
_LEAST_COVERED = 0.25
"""Of the time, the share that checks fill. Alerts that repeat for some days before each failure fill less."""
_FEWEST_GAPS = 5
_REGULAR_SHARE = 0.6
"""Of the gaps between a unit's rows, those within half of the median. Alerts at random times give 0.35."""


def unit_gaps(unit: Integers, time: Floats) -> Floats:
    """The times between each unit's successive rows, where any passed."""
    gaps = np.diff(time)[unit[1:] == unit[:-1]]
    return np.asarray(gaps[gaps > 0])


def is_regular(unit: Integers, time: Floats, has_score: bool) -> bool:
    """Whether the rows come as regularly as checks do. A few rows with no score must be very regular to pass."""
    if len(gaps := unit_gaps(unit, time)) < max(_FEWEST_GAPS, 2 * (unit[-1] + 1)):
        return False
    step, leeway = np.median(gaps), 0.5 if has_score or len(gaps) > 8 * (unit[-1] + 1) else 0.1
    is_even = np.mean(np.abs(gaps - step) <= leeway * step) >= _REGULAR_SHARE
    return bool(is_even and np.minimum(gaps, 3 * step).sum() >= _LEAST_COVERED * gaps.sum())


def are_even(gaps: Floats) -> bool:
    """Whether most gaps are within a tenth of their median."""
    return len(gaps) >= 3 and bool(np.isclose(gaps, np.nanmedian(gaps), rtol=0.1).mean() >= 0.8)


def at_ceiling(values: Floats) -> Flags:
    """Where values pile up at their maximum, as when a remaining life is capped."""
    known = values[~np.isnan(values)]
    _, counts = np.unique(known, return_counts=True)
    capped = len(counts) > 1 and counts[-1] >= 5 and counts[-1] > 1.5 * counts[-6:-1].max()
    return np.asarray(values == known.max()) if capped else np.zeros(len(values), bool)


def follows(values: Integers, key: Integers) -> bool:
    """Whether rows with the same key have the same value."""
    return len(pd.unique(key * (values.max() + 1) + values)) == int(key.max()) + 1


def could_matter(values: Integers, keys: list[Integers]) -> bool:
    """Whether the values sort the rows into groups that no column in use accounts for."""
    rows = np.bincount(values)
    is_grouping = len(rows) <= max(len(values) / 2, 2) and rows.max() < (1 - _FEW_ROWS) * len(values)
    return is_grouping and not any(2 * (key.max() + 1) <= len(key) and follows(values, key) for key in keys)
