"""The shortest acceptance trial of fixed length: a single-sampling plan for a binomial proportion.

The trial is judged once, at its end, since stopping at the first lucky run would pass a bad algorithm far more often
than the confidence suggests. It tests the lower limit of the band only.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import betainc, gammaincinv

from ...core.arrays import Flags, Floats, Integers
from ...core.compute.cache import shared_stage
from ...models.search import first_whole, whole_border
from .requirement import FURTHEST, ROUNDING

POWER = 0.8
"""The least chance of passing an algorithm that is as good as assumed."""
_ALL_TRIED_UP_TO = 500
"""Every allowance of misses up to this is tried. The power is a sawtooth, so larger ones may not be optimal."""


class Trial(NamedTuple):
    """Accept the algorithm if at most `misses_allowed` of `replacements` fail in place."""

    replacements: int
    misses_allowed: int
    false_pass: float
    """The chance of passing at the lower limit."""
    chance: float
    """The chance of passing at the assumed true share."""


@shared_stage(keep=32)
def shortest_trial(lower: float, confidence: float, true_fraction: float) -> Trial | None:
    """Find the shortest trial with a false-pass risk of at most 1 - `confidence` and a power of `POWER`."""
    if true_fraction <= lower:
        return None

    def length(misses: Integers) -> Integers:
        def is_safe(replacements: Integers) -> Flags:
            return _pass_chance(replacements, misses, lower) <= 1 - confidence + ROUNDING

        # The wait for each miss is geometric, which is an exponential wait rounded up.
        waits = np.minimum(gammaincinv(misses + 1, confidence - ROUNDING) / -math.log(lower or 1e-300), FURTHEST)
        longest, too_short = np.minimum(waits + misses + 2, FURTHEST), np.maximum(waits - 1, misses)
        return whole_border(is_safe, longest.astype(np.int64), too_short.astype(np.int64))

    def has_power(misses: Integers) -> Flags:
        return _pass_chance(length(misses), misses, true_fraction) >= POWER - ROUNDING

    allowed = first_whole(has_power, int(FURTHEST * (1 - lower) / 2) + _ALL_TRIED_UP_TO)
    if allowed is None:
        return None
    candidates = np.arange(allowed + 1) if allowed <= _ALL_TRIED_UP_TO else np.array([allowed])
    misses = candidates[has_power(candidates)][:1]
    replacements = length(misses)
    if replacements[0] == FURTHEST:
        return None
    false_pass, chance = (float(_pass_chance(replacements, misses, share)[0]) for share in (lower, true_fraction))
    return Trial(int(replacements[0]), int(misses[0]), false_pass, chance)


def _pass_chance(replacements: Integers, misses: Integers, share_avoided: float) -> Floats:
    """The binomial chance of at most this many misses."""
    return np.asarray(betainc(replacements - misses, misses + 1, share_avoided))
