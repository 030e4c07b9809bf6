"""The library's two forms of the Bayesian filter, for the measurements of one crack."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ....core.arrays import Floats, Integers, whole_steps
from ....core.compute.jit import kernel
from ....core.errors import InputError
from ....models.crack.growth import Crack, grown
from ..inputs import LifecycleInputs
from ..units.cohort import Inspections
from .bayes_filter import filter_on_grid

_MOST_GROWTH_STEPS = 3e9
_LEAST_NOISE = 1e-6


def particle_filter(sizes: ArrayLike, inputs: LifecycleInputs | None = None, particles: int = 500) -> Floats:
    """Predict one crack's remaining life after each inspection, by sequential Monte Carlo.

    `sizes` are the measurements at inspections 1, 2, ... `inputs` gives the crack model, `interval`,
    `measurement_noise`, `percentile` and `seed`. Particles follow the true dynamics, are conditioned on survival,
    are resampled systematically, and are each grown to failure at every inspection.
    """
    inputs = inputs or LifecycleInputs()
    log_readings, crack = _log_readings(sizes), inputs.crack()
    if not isinstance(particles, int | np.integer) or particles < 2:
        raise InputError(f"particles cannot be {particles!r}. Use a whole number, at least 2.")
    if particles * len(log_readings) * crack.rough_steps() > _MOST_GROWTH_STEPS:
        raise InputError(
            f"{particles:,} particles over {len(log_readings):,} inspections would take minutes. "
            "Use fewer particles, or grid_filter."
        )
    ages = inputs.interval * np.arange(len(log_readings) + 1)
    steps_at = whole_steps(ages, inputs.crack_step)
    rng, noise = np.random.default_rng(inputs.seed), max(inputs.measurement_noise, _LEAST_NOISE)
    cloud: Floats = np.zeros(particles)
    failure_steps = np.empty(len(log_readings))
    for entry, reading in enumerate(log_readings):
        cloud = _resampled(rng, _moved(rng, crack, cloud, steps_at[entry + 1] - steps_at[entry]), reading, noise, crack)
        remaining = np.percentile(_steps_to_failure(rng, crack, cloud), inputs.percentile, method="inverted_cdf")
        failure_steps[entry] = steps_at[entry + 1] + remaining
    return np.asarray(failure_steps * inputs.crack_step - ages[1:])


def grid_filter(sizes: ArrayLike, inputs: LifecycleInputs | None = None) -> Floats:
    """Compute what `particle_filter` estimates, on a grid of sizes with no sampling. The study uses this form."""
    inputs, log_readings = inputs or LifecycleInputs(), _log_readings(sizes)
    unit = Inspections(np.array([(len(log_readings) + 0.5) * inputs.interval]), inputs.interval)
    settings = inputs.measurement_noise, inputs.percentile
    return filter_on_grid(inputs.crack(), inputs.crack_step, unit, log_readings, *settings)


def _log_readings(sizes: ArrayLike) -> Floats:
    remedy = "Give one crack's measured size at each inspection, as a list of numbers above 0."
    try:
        readings = np.asarray(sizes, float)
    except (TypeError, ValueError):
        raise InputError(f"The sizes are not all numbers. {remedy}") from None
    if readings.ndim != 1 or not len(readings):
        raise InputError(f"The sizes have the shape {readings.shape}. {remedy}")
    if len(bad := np.flatnonzero(~(np.isfinite(readings) & (readings > 0)))):
        raise InputError(f"The size at inspection {bad[0] + 1} is {readings[bad[0]]:g}. {remedy}")
    return np.asarray(np.log(readings))


def _resampled(rng: np.random.Generator, cloud: Floats, log_reading: float, noise: float, crack: Crack) -> Floats:
    survivors = cloud[cloud < crack.failure_size]
    if not len(survivors):  # the unit has outlived every particle, so start again from its reading
        return np.full(len(cloud), min(math.exp(log_reading), math.nextafter(crack.failure_size, 0)))
    misfit = ((np.log(np.maximum(survivors, 1e-300)) - log_reading) / noise) ** 2 / 2
    weights = np.cumsum(np.exp(misfit.min() - misfit))
    draws = (rng.random() + np.arange(len(cloud))) / len(cloud) * weights[-1]
    return np.asarray(survivors[np.minimum(np.searchsorted(weights, draws), len(survivors) - 1)])


@kernel
def _moved(rng: np.random.Generator, crack: Crack, cloud: Floats, steps: int) -> Floats:
    for particle in range(len(cloud)):
        for _ in range(steps):
            if cloud[particle] >= crack.failure_size:
                break
            cloud[particle] = grown(rng, crack, cloud[particle])
    return cloud


@kernel
def _steps_to_failure(rng: np.random.Generator, crack: Crack, cloud: Floats) -> Integers:
    steps = np.zeros(len(cloud), np.int64)
    for particle in range(len(cloud)):
        size = cloud[particle]
        while size < crack.failure_size:
            size = grown(rng, crack, size)
            steps[particle] += 1
    return steps
