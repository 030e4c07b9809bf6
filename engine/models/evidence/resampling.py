"""What else a sample of units could have shown, by the Bayesian bootstrap (Rubin, 1981) over whole units.

Each draw gives every unit an exponential weight. The weights are seeded and depend only on the number of units, so
all policies meet the same ones. Each policy also gets half a failure and half a success, with gamma weights of its
own: a record without a failure is then not taken for proof that none can happen. For a share alone this is Jeffreys's
interval. docs/validation.md gives the coverage.
"""

import zlib

import numpy as np
import scipy

from ...core.arrays import Floats, Integers
from ...core.compute.cache import shared_stage

DRAWS = 1000
_TAILS = (0.025, 0.975)
_MOST_GROUPS = 1000


def drawn_weights(outcome: Integers, outcomes: int) -> Floats:
    """The weight of the units that have each outcome (columns) in each of `DRAWS` draws (rows).

    More than a thousand units are weighted in that many groups, which bounds the work.

    Args:
        outcome: Each unit's, as a number from 0.
        outcomes: How many different ones there can be.
    """
    groups = min(len(outcome), _MOST_GROUPS)
    # At random, since dealing units in turn would even out any order in the file and so hide their scatter.
    places = outcome, np.random.default_rng(0).permutation(len(outcome)) % groups
    members = scipy.sparse.csr_array((np.ones(len(outcome)), places), (outcomes, groups))
    return np.asarray(members @ _group_weights(groups)).T


@shared_stage(keep=2)
def _group_weights(groups: int) -> Floats:
    return np.random.default_rng(0).standard_exponential((groups, DRAWS))


@shared_stage(keep=8)
def half_events(policy: str, failures: float = 0.5) -> Floats:
    """Draw the weights of the added failure and half success (columns). Each policy has its own random numbers."""
    return np.random.default_rng(zlib.crc32(policy.encode())).standard_gamma((failures, 0.5), (DRAWS, 2))


def percentile_interval(values: Floats) -> tuple[float, float]:
    """The middle 95% of a measure's `values` in the draws."""
    low, high = np.quantile(values, _TAILS)
    return float(low), float(high)


def interval_around(estimate: float, values: Floats) -> tuple[float, float]:
    """The `percentile_interval` of the `values`, widened if the half events have moved it off the `estimate`."""
    low, high = percentile_interval(values)
    return min(low, estimate), max(high, estimate)


def share_interval(share: float, units: int) -> tuple[float, float]:
    """Clopper and Pearson's 95% interval for a `share` of `units`."""
    count = round(share * units)
    low = scipy.special.betaincinv(count, units - count + 1, _TAILS[0]) if count else 0.0
    high = scipy.special.betaincinv(count + 1, units - count, _TAILS[1]) if count < units else 1.0
    return float(low), float(high)
