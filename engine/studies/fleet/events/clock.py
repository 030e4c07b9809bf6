"""The simulation's clock. Its readings are whole numbers, so that sums and ties are exact."""

from typing import NamedTuple

import numpy as np

from ....core.compute.jit import inner_kernel

END = 2**50
"""The reading at the end of a run."""
_NEVER = 2 * END


class Clock(NamedTuple):
    """Every reading is a multiple of the tick, a power of two. That leaves its lowest bits to the queues."""

    rate: float
    """By how much the reading grows in a unit of time."""
    tick: int
    tick_time: float


@inner_kernel
def reading(clock: Clock, time: float) -> int:
    """Convert a time. Adding 2^52 leaves a whole number in a float's lowest bits and, unlike `int`, vectorises."""
    bits = np.float64(min(time * clock.rate, _NEVER) + 2.0**52).view(np.int64)
    return int(bits & (2**52 - clock.tick))
