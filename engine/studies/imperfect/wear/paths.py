"""Wear paths, each followed to failure or to the last time step.

A path's random numbers are a hash of its key and the step. A change of input therefore bends each path a little
instead of drawing new ones, and results move smoothly under a slider.
"""

import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from ....core.arrays import Floats, Integers
from ....core.compute.jit import kernel
from ....models.streams import hashed
from .model import Drift, WearModel

_NOISE_BITS, _CHANCE_BITS, _RECOVERY_BITS = 14, 25, 10


class StepTables(NamedTuple):
    """What all paths have in common. Step k runs from the (k - 1)th time to the kth."""

    growth: Floats
    repair_chances: Floats
    span: float
    variance: float
    normals: Floats
    recoveries: Floats
    clipped: bool


class PathStates(NamedTuple):
    """Buffers for one path's state at each time."""

    level: Floats
    total_wear: Floats
    repairs: Integers


@cache
def _normals() -> Floats:
    """Tabulate equally likely values with the standard normal's mean and variance, to draw from by look-up."""
    values = special.ndtri((np.arange(2**_NOISE_BITS) + 0.5) / 2**_NOISE_BITS)
    return np.asarray(values / values.std(), np.float32)


@lru_cache(maxsize=4)
def _gammas(shape: float) -> Floats:
    """The means of equally likely slices of a gamma distribution with a scale of 1."""
    edges = special.gammaincinv(shape, np.linspace(0, 1, 2**_RECOVERY_BITS + 1))
    return np.asarray(2**_RECOVERY_BITS * shape * np.diff(special.gammainc(shape + 1, edges)))


def step_tables(model: WearModel, step: float, steps: int, first_age: float = 0.0) -> StepTables:
    """Tabulate what all paths share, for time steps that start at `first_age`."""
    times, repairs = first_age + step * np.arange(steps + 1), model.repairs
    return StepTables(
        np.diff(times**model.exponent),
        np.diff(repairs.expected(times)),
        model.span,
        model.diffusion**2 * step,
        _normals(),
        repairs.scale * _gammas(repairs.shape),
        repairs.clipped,
    )


def empty_states(steps: int) -> PathStates:
    """Allocate the buffers for one path."""
    return PathStates(np.zeros(steps + 1), np.zeros(steps + 1), np.zeros(steps + 1, np.int64))


def draw_units(drift: Drift, count: int, *seed: int) -> tuple[Floats, Integers]:
    """Draw stratified drifts, and a random key for each unit's path."""
    rng = np.random.default_rng(seed)
    return drift.quantiles((np.arange(count) + rng.random(count)) / count), rng.integers(2**63, size=count)


@kernel
def _hash(key: int, index: int) -> int:
    """Output number `index` of the SplitMix64 generator that starts at `key`, as a signed number."""
    return np.int64(hashed(np.uint64(key), index - 1))  # type: ignore[return-value]


@kernel
def _chance(bits: int) -> float:
    return ((bits & ((1 << _CHANCE_BITS) - 1)) + 0.5) / (1 << _CHANCE_BITS)


@kernel
def follow_path(tables: StepTables, drift: float, key: int, states: PathStates) -> tuple[int, bool]:
    """Simulate a path from the first level in `states`. Return its last step, and whether it failed in it."""
    growth, repair_chances, span, variance, normals, recoveries, clipped = tables
    levels, total_wear, repairs = states
    level, worn, repaired, noise = levels[0], 0.0, 0, math.sqrt(variance)
    for step in range(len(growth)):
        bits = _hash(key, 2 * step)
        change = drift * growth[step] + noise * normals[bits & ((1 << _NOISE_BITS) - 1)]
        margins = 2 * (span - level) * (span - level - change)
        level, worn = level + change, worn + change
        # A Brownian bridge touches the failure level with chance exp(-margins / variance).
        failed = margins <= 0 or (
            margins < 18 * variance and _chance(bits >> _NOISE_BITS) < math.exp(-margins / variance)
        )
        if not failed and _chance(bits >> (_NOISE_BITS + _CHANCE_BITS)) < repair_chances[step]:
            recovery = recoveries[_hash(key, 2 * step + 1) & ((1 << _RECOVERY_BITS) - 1)]
            level -= min(recovery, max(level, 0.0)) if clipped else recovery
            repaired += 1
        levels[step + 1], total_wear[step + 1], repairs[step + 1] = level, worn, repaired
        if failed:
            levels[step + 1] = span
            return step + 1, True
    return len(growth), False


@kernel
def failure_steps(tables: StepTables, drifts: Floats, keys: Integers, states: PathStates) -> Integers:
    """Find the step in which each unit fails. For a survivor it is one past the last."""
    steps = np.empty(len(drifts), np.int64)
    for unit in range(len(drifts)):
        end, failed = follow_path(tables, drifts[unit], keys[unit], states)
        steps[unit] = end if failed else end + 1
    return steps
