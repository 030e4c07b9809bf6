"""Random times for the simulation: a stream for each position, and inverse distribution functions as tables.

A draw is a hash (SplitMix64's) of its stream and its number, so the k-th unit in a position has the same life whatever
the policy, the stock or the crews. A continuous distribution is tabulated at 64 shares in each halving of either tail,
down to 2^-41, and interpolated. The mean is then right to 1e-4 of itself for Weibull shapes from 0.5.
"""

import numpy as np

from ....core.arrays import Floats, Integers
from ....core.compute.elementary import ONE_BITS
from ....core.compute.jit import inner_kernel
from ....models.distributions import Discrete, Distribution
from ....models.streams import hashed

_HALVINGS, _CELL_BITS = 40, 6
_KNOTS = (_HALVINGS << _CELL_BITS) + 2
_FRACTION_BITS = np.uint64(52 - _CELL_BITS)
_LEAST_SHARE = 0.5 ** (_HALVINGS + 1)
_LEAST_KNOT = np.float64(_LEAST_SHARE).view(np.uint64) >> _FRACTION_BITS
_BITS_OF_ONE = np.uint64(ONE_BITS)


def time_table(distribution: Distribution) -> Floats:
    """Tabulate a distribution for `draw_times`.

    The first item counts the values of a discrete one, which follow with their cumulative chances. After a 0 come
    the quantiles of the lower tail and then of the upper, at shares that are evenly spaced in their bits.
    """
    if isinstance(distribution, Discrete):
        return np.concatenate([[len(distribution.times)], distribution.times, np.cumsum(distribution.weights)])
    shares = ((_LEAST_KNOT + np.arange(_KNOTS, dtype=np.uint64)) << _FRACTION_BITS).view(np.float64)
    return np.concatenate([[0.0], distribution.outlived_by(1 - shares), distribution.outlived_by(shares)])


@inner_kernel
def draw_share(stream: np.uint64, number: int) -> float:
    """Uniform from 0 up to 1. The bits become a number from 1 to 2, which the processor does for several at once."""
    return float(np.uint64(hashed(stream, number) >> np.uint64(12) | _BITS_OF_ONE).view(np.float64) - 1)


@inner_kernel
def draw_times(table: Floats, streams: Integers, number: int, times: Floats, knots: Integers) -> None:
    """Draw a time from a `time_table` for each stream. The same draw gives the same quantile of any table.

    `knots` is room to work in. The look-ups have a loop of their own, so that the rest is vectorised.
    """
    values, count = int(table[0]), len(streams)
    if values == 1:
        for at in range(count):
            times[at] = table[1]
    elif values:
        for at in range(count):
            times[at] = _listed_time(table, values, draw_share(streams[at], number))
    else:
        for at in range(count):
            share = draw_share(streams[at], number)
            bits = np.float64(max(min(share, 1 - share), _LEAST_SHARE)).view(np.uint64)
            knots[at] = (bits >> _FRACTION_BITS) - _LEAST_KNOT + np.uint64(1 + _KNOTS * (share > 0.5))
            times[at] = (
                np.uint64(bits << np.uint64(12 + _CELL_BITS) >> np.uint64(12) | _BITS_OF_ONE).view(np.float64) - 1
            )
        for at in range(count):
            below, above = table[knots[at]], table[knots[at] + np.uint64(1)]
            times[at] = below + times[at] * (above - below)


@inner_kernel
def _listed_time(table: Floats, values: int, share: float) -> float:
    low, high = 1, values
    while low < high:
        middle = (low + high) // 2
        if table[values + middle] <= share:
            low = middle + 1
        else:
            high = middle
    return float(table[low])
