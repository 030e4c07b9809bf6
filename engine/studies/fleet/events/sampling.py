"""Random times for the event simulation: a stream for each position, and inverse distribution functions as tables.

A draw is a hash (SplitMix64's) of its stream and its number, so the k-th unit in a position has the same life whatever
the policy, the stock or the crews. A continuous distribution is tabulated at 64 shares in each halving of either tail,
down to 2^-41, and interpolated. The mean is then right to 1e-4 of itself for Weibull shapes from 0.5.
"""

import numpy as np

from ....core.arrays import Floats
from ....core.compute.jit import inner_kernel
from ....models.distributions import Discrete, Distribution
from ....models.streams import hashed

_HALVINGS, _CELL_BITS = 40, 6
_KNOTS = (_HALVINGS << _CELL_BITS) + 2
_FRACTION_BITS = 52 - _CELL_BITS
_LEAST_SHARE = 0.5 ** (_HALVINGS + 1)
_LEAST_SHARE_BITS = int(np.float64(_LEAST_SHARE).view(np.int64))


def time_table(distribution: Distribution) -> Floats:
    """The `distribution` in the form that `draw_time` reads.

    The first item counts the values of a discrete one, which follow with their cumulative chances. After a 0 come
    the quantiles of the lower tail and then of the upper, at shares that are evenly spaced in their bits.
    """
    if isinstance(distribution, Discrete):
        return np.concatenate([[len(distribution.times)], distribution.times, np.cumsum(distribution.weights)])
    shares = (_LEAST_SHARE_BITS + (np.arange(_KNOTS, dtype=np.int64) << _FRACTION_BITS)).view(np.float64)
    return np.concatenate([[0.0], distribution.outlived_by(1 - shares), distribution.outlived_by(shares)])


@inner_kernel
def draw_share(stream: np.uint64, number: int) -> float:
    """Uniform from 0 up to 1."""
    return float(np.int64(hashed(stream, number) >> np.uint64(11)) * 0.5**53)


@inner_kernel
def draw_time(table: Floats, stream: np.uint64, number: int) -> float:
    """A time from a `time_table`. The same draw gives the same quantile of any table."""
    values = int(table[0])
    if values == 1:
        return float(table[1])
    share = draw_share(stream, number)
    if values:
        low, high = 1, values
        while low < high:
            middle = (low + high) // 2
            if table[values + middle] <= share:
                low = middle + 1
            else:
                high = middle
        return float(table[low])
    bits = np.float64(max(min(share, 1 - share), _LEAST_SHARE)).view(np.int64) - _LEAST_SHARE_BITS
    knot = 1 + _KNOTS * (share > 0.5) + (bits >> _FRACTION_BITS)
    fraction = (bits & ((1 << _FRACTION_BITS) - 1)) * 0.5**_FRACTION_BITS
    return float(table[knot] + fraction * (table[knot + 1] - table[knot]))
