"""The units that the simulation meets, drawn in bulk."""

import math
from typing import NamedTuple

import numpy as np

from ....core.arrays import TIE, Flags, Floats, Integers
from ....core.compute.elementary import ONE_BITS, exp, log
from ....core.compute.jit import inner_kernel, kernel
from ....models.crack.growth import Crack, draw_cracks
from ....models.streams import hashed

_CRACK, _WEIBULL, _LOGNORMAL, _LOGGED, _OBSERVED = range(5)
LIFE_CODES = {"crack": _CRACK, "weibull": _WEIBULL, "lognormal": _LOGNORMAL, "logged": _LOGGED, "observed": _OBSERVED}
DURATION_CODES = {"fixed": 0, "exponential": 1, "lognormal": 2}
_MOST_TRIES = 10_000


class RandomTime(NamedTuple):
    """A downtime or delay: one of `DURATION_CODES`, its mean, and its standard deviation over that mean."""

    code: int
    mean: float
    variation: float


class Units(NamedTuple):
    """How to draw a unit: one of `LIFE_CODES`, and the fields that this kind of life uses."""

    code: int
    crack: Crack
    crack_step: float
    shape: float
    scale: float
    detectable_share: float
    delay: RandomTime
    downtime: RandomTime
    """With a mean of 1."""
    logged_lives: Floats
    shares_failed: Floats
    """For observed lives: the share that has failed by each of `logged_lives`."""
    logged_starts: Integers
    logged_ages: Floats
    logged_predictions: Floats
    sudden_share: float
    field_stops: Floats
    """For a log whose units have not all failed: their ages at a stop or at the end of the record, ascending."""
    field_fates: Integers
    """For each of those, how it ends."""


class Drawn(NamedTuple):
    """Units in the order in which they are installed."""

    lives: Floats
    downtimes: Floats
    """As multiples of the mean."""
    logged: Integers
    """For a log's units, their positions in it."""
    first_predictions: Floats
    """The ages at them. These, and whether a failure gives no sign, are drawn only for monitored units."""
    is_sudden: Flags


def draw_units(rng: np.random.Generator, units: Units, count: int, interval: float, are_monitored: bool) -> Drawn:
    """Draw so many independent units. Any predictions come at multiples of the interval."""
    onsets, logged = None, np.empty(0, np.int64)
    if units.code == _CRACK:
        onsets, lives = units.crack_step * draw_cracks(rng, units.crack, count)
    elif units.code == _WEIBULL:
        lives = weibull_draws(rng, units.shape, units.scale, count)
    elif units.code == _LOGNORMAL:
        lives = units.scale * np.exp(units.shape * rng.standard_normal(count))
    elif units.code == _OBSERVED:
        lives = units.logged_lives[np.searchsorted(units.shares_failed, rng.random(count))]
    else:
        logged = rng.integers(len(units.logged_lives), size=count)
        lives = units.logged_lives[logged]
    downtimes = _random_times(rng, units.downtime, count)
    if not are_monitored:
        return Drawn(lives, downtimes, logged, np.empty(0), np.empty(0, bool))
    if units.code == _LOGGED:
        rows = units.logged_starts[logged]
        first = np.where(rows < units.logged_starts[logged + 1], units.logged_ages.take(rows, mode="clip"), lives)
    else:
        shown = (units.detectable_share * lives if onsets is None else onsets) + _random_times(rng, units.delay, count)
        first = (np.floor(shown / interval + TIE) + 1) * interval
    return Drawn(lives, downtimes, logged, first, rng.random(count) < units.sudden_share)


def _random_times(rng: np.random.Generator, time: RandomTime, count: int) -> Floats:
    if time.code == DURATION_CODES["fixed"]:
        return np.full(count, time.mean)
    if time.code == DURATION_CODES["exponential"]:
        return weibull_draws(rng, 1, time.mean, count)
    variance = math.log1p(time.variation**2)
    return time.mean * np.exp(math.sqrt(variance) * rng.standard_normal(count) - variance / 2)


def weibull_draws(rng: np.random.Generator, shape: float, scale: float, count: int) -> Floats:
    """Draw so many times by inversion, in loops that the compiler vectorises. A shape of 1 gives the exponential."""
    return _weibull_draws(np.uint64(rng.bit_generator.random_raw()), float(shape), float(scale), count)


@kernel
def _weibull_draws(stream: np.uint64, shape: float, scale: float, count: int) -> Floats:
    times = np.empty(count)
    for at in range(count):
        one_to_two = np.int64(np.int64(hashed(stream, at) >> np.uint64(12)) | ONE_BITS).view(np.float64)
        times[at] = one_to_two - (1 - 2.0**-53)  # never 0 or 1
    for at in range(count):
        times[at] = -log(times[at])
    if shape != 1:
        for at in range(count):
            times[at] = log(times[at]) * (1 / shape)
        for at in range(count):
            times[at] = exp(times[at])
    times *= scale
    return times


@inner_kernel
def life_beyond(rng: np.random.Generator, units: Units, age: float) -> float:
    """Draw the life of a logged unit that has reached an age, or give that age if hardly any unit outlives it."""
    for _ in range(_MOST_TRIES):
        if units.code == _WEIBULL:
            life: float = units.scale * rng.standard_exponential() ** (1 / units.shape)
        elif units.code == _LOGNORMAL:
            life = units.scale * math.exp(units.shape * rng.standard_normal())
        else:
            life = units.logged_lives[int(rng.random() * len(units.logged_lives))]
        if life > age:
            return life
    return age
