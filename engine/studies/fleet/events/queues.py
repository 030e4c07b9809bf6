"""Priority queues of a fixed size, as tournament trees. An update takes O(log n) steps, with no branch to foresee.

A node holds a reading of the clock plus the number of its slot, so that one comparison settles each level. The earliest
is node 1.
"""

import numpy as np

from ....core.arrays import Integers
from ....core.compute.jit import inner_kernel, kernel

_EMPTY = 2**62
_ONE = np.uint64(1)
"""Places are unsigned, so that numba need not allow for indices from the end."""


@inner_kernel
def power_of_two(least: int) -> int:
    """Round up to a power of two."""
    power = 1
    while power < least:
        power *= 2
    return power


@kernel
def new_queue(times: Integers) -> Integers:
    """Make a queue with a slot for each time. Every leaf is at one depth, so every climb is as long."""
    leaves = power_of_two(len(times))
    queue = np.full(2 * leaves, _EMPTY)
    for slot, time in enumerate(times):
        queue[leaves + slot] = time + slot
    for node in range(leaves - 1, 0, -1):
        queue[node] = min(queue[2 * node], queue[2 * node + 1])
    return queue


@inner_kernel
def set_time(queue: Integers, slot: int, time: int) -> None:
    """Give a slot a new time. Its bits are compared as a float's, which sort alike and take fewer instructions."""
    node = np.uint64(len(queue) // 2 + slot)
    queue[node] = time + slot
    earliest = np.int64(time + slot).view(np.float64)
    while node > _ONE:
        other = np.int64(queue[node ^ _ONE]).view(np.float64)
        earliest = earliest if earliest < other else other
        node >>= _ONE
        queue[node] = np.float64(earliest).view(np.int64)
