"""The simulation's queues, in plain arrays. None takes more than O(log n) steps for an event."""

import math

import numpy as np

from ....core.arrays import Floats, Integers
from ....core.compute.jit import inner_kernel, kernel

_ONE = np.uint64(1)
"""Places are unsigned, so that numba need not allow for indices from the end."""


@inner_kernel
def push(heap: Floats, size: int, time: float) -> int:
    """Add a `time` to a binary heap of this `size`, and return the new size.

    The earliest time is `heap[1]`. Place 0 holds minus infinity, and unused places hold infinity.
    """
    place = np.uint64(size + 1)
    while heap[place >> _ONE] > time:
        heap[place] = heap[place >> _ONE]
        place >>= _ONE
    heap[place] = time
    return size + 1


@inner_kernel
def pop(heap: Floats, size: int) -> int:
    """Remove the earliest time from a heap of this `size`, and return the new size."""
    end = np.uint64(size)
    last, place, child = heap[end], _ONE, _ONE + _ONE
    heap[end] = math.inf
    # The gap sinks to the bottom, which takes no branch that is hard to predict, and the last time rises from there.
    while child < end:
        child += np.uint64(heap[child + _ONE] < heap[child])
        heap[place] = heap[child]
        place, child = child, child << _ONE
    if size > 1:
        push(heap, int(np.int64(place)) - 1, last)
    return size - 1


@kernel
def empty_heap(room: int) -> Floats:
    """A heap for up to `room` times."""
    heap = np.full(room + 2, np.inf)
    heap[0] = -np.inf
    return heap


@inner_kernel
def set_time(times: Floats, tree: Integers, position: int, time: float, wins_ties: bool) -> None:
    """Give a `position` its next `time`, in a tournament tree over a power of two of positions.

    Positive times sort as their bits do. A node holds those bits with the lowest replaced by the rank in a tie and the
    position, so that one comparison settles each level. Times that agree to eleven digits may therefore tie.
    """
    leaves, place = np.uint64(len(times)), np.uint64(position)
    node = leaves + place
    key = np.float64(time).view(np.uint64) & ~(leaves + leaves - _ONE) | (place if wins_ties else node)
    times[place], tree[node] = time, key
    while node > _ONE:
        key = min(key, tree[node ^ _ONE])
        node >>= _ONE
        tree[node] = key


@inner_kernel
def earliest(times: Floats, tree: Integers) -> int:
    """The position whose time comes first."""
    return int(np.int64(np.uint32(tree[1]) & np.uint32(len(times) - 1)))


@inner_kernel
def join(ahead: Integers, behind: Integers, head: int, position: int) -> None:
    """Put a `position` at the back of a circular linked list, whose first member is `behind[head]`."""
    last = ahead[head]
    behind[last], ahead[position], behind[position], ahead[head] = position, last, head, position


@inner_kernel
def leave(ahead: Integers, behind: Integers, position: int) -> None:
    """Take a `position` out of the list that it is in."""
    behind[ahead[position]], ahead[behind[position]] = behind[position], ahead[position]
