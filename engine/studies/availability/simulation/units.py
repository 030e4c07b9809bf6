"""The units that the simulation meets, drawn in bulk.

Array functions take the powers and exponentials several at a time. One at a time, inside the loop over histories, they
take longer than all the rest of it.
"""

import math
from typing import NamedTuple

import numpy as np

from ....core.arrays import TIE, Floats, Integers
from ....core.compute.jit import inner_kernel
from ....models.crack.growth import Crack, draw_cracks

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
    """For each of those, one of `FATES`."""


class Drawn(NamedTuple):
    """Units in the order in which they are installed."""

    lives: Floats
    onsets: Floats
    """The ages at which wear shows. Only drawn cracks have them, and other lives take a share."""
    logged: Integers
    """For a log's units, their positions in it."""


@inner_kernel
def random_time(rng: np.random.Generator, wait: RandomTime) -> float:
    """One downtime or delay."""
    if wait.code == 0:
        return wait.mean
    if wait.code == 1:
        return wait.mean * rng.standard_exponential()
    variance = math.log1p(wait.variation**2)
    return wait.mean * math.exp(math.sqrt(variance) * rng.standard_normal() - variance / 2)


def draw_units(rng: np.random.Generator, units: Units, count: int) -> Drawn:
    """So many `units`, each by itself."""
    onsets, logged = np.empty(0), np.empty(0, np.int64)
    if units.code == _CRACK:
        onsets, lives = units.crack_step * draw_cracks(rng, units.crack, count)
    elif units.code == _WEIBULL:
        lives = units.scale * np.exp(np.log(rng.standard_exponential(count)) * (1 / units.shape))  # quicker than **
    elif units.code == _LOGNORMAL:
        lives = units.scale * np.exp(units.shape * rng.standard_normal(count))
    elif units.code == _OBSERVED:
        lives = units.logged_lives[np.searchsorted(units.shares_failed, rng.random(count))]
    else:
        logged = rng.integers(len(units.logged_lives), size=count)
        lives = units.logged_lives[logged]
    return Drawn(lives, onsets, logged)


@inner_kernel
def first_prediction(rng: np.random.Generator, units: Units, drawn: Drawn, unit: int, interval: float) -> float:
    """The age of this drawn `unit` at its first prediction."""
    if units.code == _LOGGED:
        row, end = units.logged_starts[drawn.logged[unit]], units.logged_starts[drawn.logged[unit] + 1]
        return float(units.logged_ages[row] if row < end else drawn.lives[unit])
    onset = drawn.onsets[unit] if units.code == _CRACK else units.detectable_share * drawn.lives[unit]
    return float((np.floor((onset + random_time(rng, units.delay)) / interval + TIE) + 1) * interval)


@inner_kernel
def life_beyond(rng: np.random.Generator, units: Units, age: float) -> float:
    """The life of a logged unit that has reached this `age`, or that age if hardly any unit outlives it."""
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
