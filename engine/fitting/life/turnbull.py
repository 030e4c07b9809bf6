"""The share failed by each age, with no assumed distribution, when some failures lie between inspections.

This is Turnbull's self-consistent estimate. Each round spreads every such failure over the ages that it could have
had, in proportion to their present probabilities, and takes Kaplan and Meier's estimate of the result. It stops when
no share moves by 1e-7. Ages are first rounded outwards to at most 1,000 values, and the mass within an interval is
placed at its end. With late entry, a unit counts as at risk from the first such end after its entry.
"""

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Integers
from ...data.records.lives.dataset import Lives
from .kaplan_meier import KaplanMeier, kaplan_meier

_MOST_AGES = 1000
_MOST_ROUNDS = 2000
_TINY = 1e-12


def observed_failures(lives: Lives) -> KaplanMeier:
    """Kaplan and Meier's estimate for exact ages, and otherwise Turnbull's, whose counts need not be whole."""
    if lives.last_working is None:
        return kaplan_meier(lives.time, lives.failed, lives.count, lives.entry)
    ages = _possible_ages(lives, lives.last_working)
    size = len(ages)

    def passed(times: Floats, counts: Integers) -> Floats:
        return np.cumsum(np.bincount(np.searchsorted(ages, times, "right"), counts, size + 1), dtype=float)[:-1]

    watched = passed(lives.entry, lives.count) - passed(lives.time[~lives.failed], lives.count[~lives.failed])
    end = np.searchsorted(ages, lives.time[lives.failed], "right")
    start = np.searchsorted(ages, lives.last_working[lives.failed], "right")
    is_exact = (lives.last_working == lives.time)[lives.failed]
    # A row that holds none of the ages takes the next one up.
    end = np.where(is_exact | (end == start), np.searchsorted(ages, lives.time[lives.failed]) + 1, end).clip(1, size)
    start = np.where(is_exact, end - 1, np.minimum(start, end - 1))
    groups = pd.Series(lives.count[lives.failed]).groupby([start, end]).sum()
    start, end = (groups.index.get_level_values(level).to_numpy(int) for level in (0, 1))

    mass = np.full(size, 1 / (size + 1))
    for _ in range(_MOST_ROUNDS):
        totals = np.append(0, np.cumsum(mass))
        shares = groups.to_numpy(float) / np.maximum(totals[end] - totals[start], _TINY / 2)
        failures = mass * np.cumsum(np.bincount(start, shares, size + 1) - np.bincount(end, shares, size + 1))[:-1]
        at_risk = np.maximum(watched - np.append(0, np.cumsum(failures)[:-1]), np.maximum(failures, _TINY))
        survival = np.cumprod(1 - failures / at_risk * (1 - 1e-6))
        before, mass = mass, np.maximum(-np.diff(survival, prepend=1.0), _TINY)
        if np.abs(np.cumsum(mass - before)).max() < 1e-7:
            break
    held = failures >= min(0.01, failures.max())
    return KaplanMeier(ages[held], failures[held], at_risk[held])


def _possible_ages(lives: Lives, last_working: Floats) -> Floats:
    """The ends of the innermost intervals: those upper bounds that have a lower bound since the one before."""
    ends = np.unique(lives.time[lives.failed])
    is_exact = lives.failed & (last_working == lives.time)
    following = np.searchsorted(ends, last_working[~is_exact], "right")
    ages = np.union1d(ends[following[following < len(ends)]], lives.time[is_exact])
    return np.asarray(ages[np.unique(np.linspace(0, len(ages) - 1, _MOST_AGES).round().astype(int))])
