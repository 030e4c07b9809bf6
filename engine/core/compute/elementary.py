"""A logarithm and an exponential for loops that the compiler is to vectorise. Both are right to about rounding.

The C library's take one number at a time, and so do NumPy's without AVX-512. These have no branch and no table.
"""

import math

import numpy as np

from .jit import fused_kernel

ONE_BITS = int(np.float64(1).view(np.int64))
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
_LOG_2 = math.log(2)
_LOG_2_HEAD, _LOG_2_TAIL = 355 / 512, -2.1219444005469058e-4
"""They add up to log 2, and a whole multiple of the first is exact."""
_LOG_SERIES = tuple(2 / power for power in range(19, 0, -2))
_EXP_SERIES = tuple(1 / math.factorial(power) for power in range(13, -1, -1))
_LARGEST_POWER = 700.0


@fused_kernel
def log(number: float) -> float:
    """Take a positive number as 2^k m, with m within a factor of root 2 of 1, and sum the series of 2 artanh for m."""
    bits = np.float64(number).view(np.int64)
    doublings = (bits - _ROOT_HALF_BITS) >> 52
    rest = np.int64(bits - (doublings << 52)).view(np.float64)
    ratio = (rest - 1) / (rest + 1)
    return float(np.int32(doublings) * _LOG_2 + ratio * _polynomial(_LOG_SERIES, ratio * ratio))


@fused_kernel
def exp(power: float) -> float:
    """Take a power as k log 2 + r, and sum Taylor's series for r. Below -700 it gives 0, and above 700 no more."""
    held = min(max(power, -_LARGEST_POWER), _LARGEST_POWER)
    doublings = np.rint(held * (1 / _LOG_2))
    factor = np.int64(ONE_BITS + (np.int64(np.int32(doublings)) << 52)).view(np.float64)
    value = factor * _polynomial(_EXP_SERIES, held - doublings * _LOG_2_HEAD - doublings * _LOG_2_TAIL)
    return float(value) if power >= -_LARGEST_POWER else 0.0


@fused_kernel
def _polynomial(coefficients: tuple[float, ...], x: float) -> float:
    """Horner's rule on an even number of coefficients, from the highest. Alternate ones are summed side by side."""
    odd, even = coefficients[0], coefficients[1]
    for at in range(2, len(coefficients), 2):
        odd, even = odd * (x * x) + coefficients[at], even * (x * x) + coefficients[at + 1]
    return odd * x + even
