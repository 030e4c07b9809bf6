"""A test campaign's cracks, kept step by step so that any interval can be tried on the same units.

A size is rounded to half precision, which keeps three digits, and its 16 bits are its level. The levels are delta
coded, modulo 2^16 so that one crack can follow another. Every rise has its low byte stored, and the few that need a
high byte have that listed apart. Decoding is then a sum of bytes, which the processor takes several at a time.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ....core.arrays import Floats, Integers, whole_steps
from ....core.compute.jit import kernel
from ....core.compute.threads import map_threads, seeded_batches
from ....core.study import Progress
from ....models.crack.growth import Crack, grown
from .cohort import Inspections

_TOP = 60_000.0
"""Sizes are scaled so that the size at failure is this, near the top of half precision's range."""
_LEVELS = int(np.float16(_TOP).view(np.uint16)) + 1
_FEWEST_IN_BATCH = 250
_STEPS_AT_ONCE = 200_000
"""Each thread holds about this many steps in full precision."""


class _Batch(NamedTuple):
    """Some cracks' rises at steps 0, 1, ... until the one before they fail, end to end."""

    failure_steps: Integers
    low_bytes: Integers
    large_at: Integers
    high_parts: Integers


@dataclass(frozen=True, eq=False)
class CrackSample:
    """Cracks of one model, grown to failure in steps that each take the time `step`."""

    crack: Crack
    step: float
    batches: Sequence[_Batch]
    mean_sizes: Floats
    """The average crack at steps 0, 1, ..., with failed ones held at the size of failure."""

    @cached_property
    def lives(self) -> Floats:
        """Each crack's age at failure."""
        return np.asarray(np.concatenate([batch.failure_steps for batch in self.batches]) * self.step, float)

    @cached_property
    def level_sizes(self) -> Floats:
        """The size that each level stands for."""
        scaled = np.arange(_LEVELS, dtype=np.uint16).view(np.float16).astype(float)
        return np.asarray(scaled * (self.crack.failure_size / _TOP))

    def levels_at(self, inspections: Inspections) -> Integers:
        """Decode the level at each inspection, as an index into `level_sizes`."""
        steps_at = whole_steps(inspections.interval * np.arange(inspections.counts.max() + 1), self.step)
        starts, levels = inspections.starts, np.empty(inspections.starts[-1], np.uint16)
        first_units = np.cumsum([0, *(len(batch.failure_steps) for batch in self.batches)])

        def read(batch: int) -> None:
            _read_levels(tuple(self.batches[batch]), steps_at, starts[first_units[batch] :], levels)

        map_threads(read, range(len(self.batches)))
        return levels

    def interpolated_life(self, sizes: Floats) -> Floats:
        """Predict the remaining life as the mean life, less the age at which the average crack has that size."""
        ages = self.step * np.arange(len(self.mean_sizes))
        return np.asarray(np.maximum(self.lives.mean() - np.interp(sizes, self.mean_sizes, ages), 0.0))


def sample_cracks(crack: Crack, step: float, units: int, seed: int, progress: Progress) -> CrackSample:
    """Grow a sample of cracks to failure. The seed decides them, whatever the number of cores."""
    at_once = int(_STEPS_AT_ONCE / crack.rough_steps())

    def batch(rng: np.random.Generator, count: int) -> tuple[_Batch, list[Floats]]:
        failure_steps, levels, shortfalls = [], [], []
        for done in range(0, count, at_once):
            steps, sizes = _grow(rng, crack, min(at_once, count - done))
            failure_steps.append(steps)
            levels.append((sizes * (_TOP / crack.failure_size)).astype(np.float16).view(np.uint16))
            shortfalls.append(_shortfall(steps, sizes, crack.failure_size))
        rises = np.concatenate(levels)
        rises[1:] -= rises[:-1].copy()
        large_at = np.flatnonzero(rises > 0xFF).astype(np.uint32)
        high_parts = rises[large_at] & 0xFF00
        return _Batch(np.concatenate(failure_steps), rises.astype(np.uint8), large_at, high_parts), shortfalls

    batches, by_batch = zip(
        *seeded_batches(batch, units, seed, progress, max(units // _FEWEST_IN_BATCH, 1)), strict=True
    )
    shortfalls = [shortfall for some in by_batch for shortfall in some]
    mean_sizes = np.full(max(map(len, shortfalls)), crack.failure_size)
    for shortfall in shortfalls:
        mean_sizes[: len(shortfall)] -= shortfall / units
    return CrackSample(crack, step, batches, np.maximum.accumulate(mean_sizes))


@kernel
def _grow(rng: np.random.Generator, crack: Crack, count: int) -> tuple[Integers, Floats]:
    failure_steps = np.empty(count, np.int64)
    sizes: list[float] = []
    for unit in range(count):
        size, start = 0.0, len(sizes)
        while size < crack.failure_size:
            sizes.append(size)
            size = grown(rng, crack, size)
        failure_steps[unit] = len(sizes) - start
    return failure_steps, np.array(sizes)


@kernel
def _shortfall(failure_steps: Integers, sizes: Floats, failure_size: float) -> Floats:
    """Sum the cracks' distances from the size at failure, at each step."""
    total, entry = np.zeros(failure_steps.max() + 1), 0
    for steps in failure_steps:
        for step in range(steps):
            total[step] += failure_size - sizes[entry + step]
        entry += steps
    return total


@kernel
def _read_levels(batch: tuple[Integers, ...], steps_at: Integers, starts: Integers, levels: Integers) -> None:
    """Decode each crack's level at the steps of its inspections. `starts` gives each crack's place in `levels`."""
    failure_steps, low_bytes, large_at, high_parts = batch
    first = decoded = large = level = 0
    for unit, steps in enumerate(failure_steps):
        for entry in range(starts[unit], starts[unit + 1]):
            end = first + min(steps_at[entry - starts[unit] + 1] + 1, steps)
            for at in range(np.uint64(decoded), np.uint64(end)):  # an unsigned index needs no test for sign
                level += low_bytes[at]
            while large < len(large_at) and large_at[large] < end:
                level, large = level + high_parts[large], large + 1
            levels[entry], decoded = level & 0xFFFF, end
        first += steps
