"""The predicted remaining life, tabulated by age, level and the estimate of a unit's drift.

Lives are swept for a few known drifts and ages. Each predictor then averages them over its distribution of
the drift: the population's, or the posterior given the unit's total wear.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import interpolate, special

from ....core.arrays import Floats
from ....core.compute.jit import kernel
from ..wear.model import Drift, WearModel
from .mean_life import Levels, capped_lives, level_grid

_DRIFTS, _FINE_DRIFTS, _ESTIMATES, _AGES = 16, 160, 56, 37
_AGES_SWEPT, _AGES_SWEPT_COARSELY = 10, 6
"""The coarse table moves costs by 0.05% for the paper's fan, and by 0.5% where wear goes with the cube of age."""
_TAIL = 4.5


@dataclass(frozen=True, eq=False)
class KnownLives:
    """The capped mean remaining life of a unit whose drift is known."""

    levels: Levels
    drifts: Floats
    ages: Floats
    lives: Floats
    """By age, drift and level."""


def known_lives(model: WearModel, step: float, cap: float, oldest: float, is_coarse: bool) -> KnownLives:
    """Tabulate the capped mean remaining life for a few drifts, at ages up to `oldest`."""
    age_count = _AGES_SWEPT_COARSELY if is_coarse else _AGES_SWEPT
    levels, drifts = level_grid(model, step, cap), _drift_nodes(model.drift)
    early = model.typical_life(oldest) / 2  # most inspections meet young units, so ages are densest there
    swept, positions = np.linspace(0, 1, age_count), np.linspace(0, 1, _AGES)
    swept_ages, ages = (early * np.expm1(share * np.log1p(oldest / early)) for share in (swept, positions))
    lives = capped_lives(model, levels, drifts, step, cap, swept_ages)
    with np.errstate(over="ignore"):  # the interpolator divides by slopes, which may be all but zero
        return KnownLives(levels, drifts, ages, interpolate.PchipInterpolator(swept, lives)(positions))


def _drift_nodes(drift: Drift) -> Floats:
    """Choose the drifts to tabulate, closest together where units are commonest."""
    if drift.sd <= 1e-9 * drift.mean:
        return np.array([drift.mean])
    lowest = max(-_TAIL, -drift.mean / drift.sd) if drift.positive else -_TAIL
    shares = np.linspace(special.ndtr(lowest / 2), special.ndtr(_TAIL / 2), _DRIFTS)
    return np.asarray(drift.mean + 2 * drift.sd * special.ndtri(shares))


class Lookup(NamedTuple):
    """A predictor's table for kernels, with the linear maps from a unit's state to its indices."""

    table: Floats
    level_offset: float
    level_gain: float
    by_age: Floats
    """For each age: its index, and the offset and gain from total wear to the index of the drift's estimate."""


@dataclass(frozen=True, eq=False)
class Predictor:
    """Predicts the remaining life from arrays of ages, levels and total wear."""

    model: WearModel
    levels: Levels
    ages: Floats
    estimates: Floats
    """The estimates of the drift, evenly spaced. There is only one if the predictor does not learn."""
    table: Floats
    """By age, level and estimate. The last level is failure."""

    def lookup(self, ages: Floats) -> Lookup:
        """Prepare the table for predictions at these ages."""
        offset, gain, _ = self.model.drift_posterior(ages)
        spacing = self.estimates[1] - self.estimates[0] if len(self.estimates) > 1 else np.inf
        place = np.interp(ages, self.ages, np.arange(len(self.ages)))
        by_age = np.column_stack([place, (offset - self.estimates[0]) / spacing, gain / spacing])
        return Lookup(self.table, float(self.levels.new), 1 / self.levels.step, by_age)

    def __call__(self, ages: Floats, levels: Floats, total_wear: Floats) -> Floats:
        lives = np.empty(len(ages))
        predict(self.lookup(ages), 0, np.array(levels, float), np.array(total_wear, float), lives)
        return lives


def tabulate(model: WearModel, known: KnownLives, cap: float, learns: bool) -> Predictor:
    """Average the known lives over the distribution of the drift: the posterior if the predictor learns."""
    drift, nodes = model.drift, known.drifts
    estimates, spreads = np.array([drift.mean]), np.array([drift.sd])
    if len(nodes) == 1:
        weights: Floats = np.ones((1, 1, 1))
    else:
        if learns:
            # An estimate may be negative though the drift is not: it is the mean before the cut at zero.
            lowest = max(nodes[0] - 1.5 * drift.sd, drift.mean - _TAIL * drift.sd)
            estimates = np.linspace(lowest, nodes[-1], _ESTIMATES)
            spreads = model.drift_posterior(known.ages)[2]
        weights = _averaging_weights(nodes, estimates, spreads)
    lives = np.clip(np.einsum("adl,ade->ale", known.lives, weights), 0, cap)
    table = np.ascontiguousarray(np.pad(lives, ((0, 0), (0, 1), (0, 0))))
    return Predictor(model, known.levels, known.ages, estimates, table)


def _averaging_weights(nodes: Floats, means: Floats, spreads: Floats) -> Floats:
    """Find the weights that integrate a spline through the nodes against truncated normals.

    They are indexed by spread, node and mean.
    """
    fine = np.linspace(nodes[0], nodes[-1], 2 * _FINE_DRIFTS + 1)[1::2]
    spline = interpolate.CubicSpline(nodes / np.ptp(nodes), np.eye(len(nodes)))(fine / np.ptp(nodes))
    widths = np.maximum(spreads, 0.6 * (fine[1] - fine[0]))
    exponents = -0.5 * ((fine - means[:, None]) / widths[:, None, None]) ** 2
    return np.asarray(np.einsum("aef,fd->ade", special.softmax(exponents, axis=2), spline, optimize=True))


@kernel
def _split(place: float, count: int) -> tuple[int, float]:
    """Split a fractional index into its whole part and the remainder, within an axis of `count` points."""
    place = min(max(place, 0.0), count - 1.000000001)
    return int(place), place - int(place)


@kernel
def predict(lookup: Lookup, first_age: int, levels: Floats, total_wear: Floats, lives: Floats) -> None:
    """Fill `lives` by linear interpolation in the table, at the lookup's ages from number `first_age` on."""
    table, level_offset, level_gain, by_age = lookup
    ages, level_count, estimates = table.shape
    flat = table.reshape(table.size)
    up, older = np.uint64(estimates), np.uint64(level_count * estimates)
    for index in range(len(lives)):
        row = first_age + index
        age, later = _split(by_age[row, 0], ages)
        level, higher = _split(level_offset + level_gain * levels[index], level_count)
        at = np.uint64((age * level_count + level) * estimates)  # unsigned, which spares the test for a negative index
        if estimates == 1:
            young_low, young_high, old_low, old_high = flat[at], flat[at + up], flat[at + older], flat[at + older + up]
        else:
            estimate, faster = _split(by_age[row, 1] + by_age[row, 2] * total_wear[index], estimates)
            at += np.uint64(estimate)
            beside, slower = at + np.uint64(1), 1 - faster
            young_low = slower * flat[at] + faster * flat[beside]
            young_high = slower * flat[at + up] + faster * flat[beside + up]
            old_low = slower * flat[at + older] + faster * flat[beside + older]
            old_high = slower * flat[at + older + up] + faster * flat[beside + older + up]
        young, old = young_low + higher * (young_high - young_low), old_low + higher * (old_high - old_low)
        lives[index] = young + later * (old - young)
