"""Each kind of predictor, tried on a set of units."""

import math

import numpy as np
from scipy import special

from ....core.arrays import Floats
from ....core.compute.cache import stage
from ....core.compute.threads import map_threads
from ....core.errors import InputError
from ....core.study import Progress, no_progress
from ..inputs import LifecycleInputs, PredictorSettings
from ..units.cohort import Cohort, Inspections
from ..units.cracks import CrackSample
from ..units.sources import UnitSource
from .bayes_filter import filter_on_grid
from .campaign import Campaign
from .logs import logged_campaign

_MOST_INSPECTIONS, _MOST_IN_A_LIFE = 10_000_000, 50_000
_GOLDEN_SECTION = (math.sqrt(5) - 1) / 2
_NEVER = -6.0
"""A normal score below which an alarm's chance, under 1e-9, is taken as none."""
_INSPECTIONS_PER_BATCH = 25_000


def run_campaign(
    source: UnitSource, predictor: PredictorSettings, interval: float, *, progress: Progress = no_progress
) -> Campaign:
    """Try a predictor on a set of units. Raises `InputError` if they would need too many inspections."""
    cohort, rng = source.cohort, np.random.default_rng([predictor.seed, 1])
    if predictor.kind == "log" and source.histories:
        _refuse_too_many(source, Inspections(source.histories.presumed_lives, interval))
        return logged_campaign(source, predictor, interval)
    inspections = Inspections(cohort.lives, interval)
    _refuse_too_many(source, inspections)
    if predictor.kind == "metrics":
        return Campaign(cohort, inspections, hazard_at(inspections, predictor).astype(np.float32))
    if predictor.kind == "noisy" and source.distribution:
        return _noisy_by_quadrature(rng, source.cohort, inspections, predictor)
    if predictor.kind == "noisy":
        return Campaign.of_predictions(cohort, inspections, noisy(rng, inspections, predictor))
    cracks = source.cracks
    assert cracks
    levels = cracks.levels_at(inspections)
    if predictor.kind == "interpolation":
        return Campaign.of_predictions(cohort, inspections, cracks.interpolated_life(cracks.level_sizes)[levels])
    readings = log_readings(rng, cracks.level_sizes[levels], predictor)
    return Campaign.of_predictions(cohort, inspections, _filtered(cracks, inspections, readings, predictor, progress))


campaign_for = stage(keep=16)(run_campaign)
"""As `run_campaign`, and cached for as long as the units are."""


def hazard_at(inspections: Inspections, predictor: PredictorSettings) -> Floats:
    """Look up the chance of a first alarm at each inspection, for chances that are set by hand."""
    return np.take(predictor.settings, inspections.distances(), mode="clip")


def noisy(rng: np.random.Generator, inspections: Inspections, predictor: PredictorSettings) -> Floats:
    """Draw predictions Y = R exp(error * z). A share `persistence` of z's variance is drawn once for each unit."""
    error, persistence = predictor.settings
    scores = math.sqrt(persistence) * inspections.of_unit(rng.standard_normal(len(inspections.lives)))
    scores += math.sqrt(1 - persistence) * rng.standard_normal(len(scores))
    np.exp(error * scores, out=scores)
    return np.asarray(inspections.remaining() * scores)


def _noisy_by_quadrature(
    rng: np.random.Generator, cohort: Cohort, inspections: Inspections, predictor: PredictorSettings
) -> Campaign:
    """Find the noisy predictor's exact chance of an alarm at each inspection, so costs have no sampling error.

    The persistent part of the error is spread evenly over the units by a golden-section sequence. The predictions are
    one random draw, which serves only the charts and the paper's metrics.
    """
    error, persistence = predictor.settings
    spread = (0.5 + _GOLDEN_SECTION * np.arange(len(cohort.lives))) % 1
    predicted = inspections.remaining()
    predicted *= inspections.of_unit(np.exp(error * math.sqrt(persistence) * special.ndtri(spread)))
    if not (fresh := error * math.sqrt(1 - persistence)):
        return Campaign.of_predictions(cohort, inspections, predicted)
    alarm = np.zeros(len(predicted), np.float32)
    near = np.flatnonzero(predicted < inspections.interval * math.exp(-_NEVER * fresh))
    alarm[near] = special.ndtr(np.log(inspections.interval / predicted[near]) / fresh)
    predicted *= np.exp(fresh * rng.standard_normal(len(predicted), np.float32))
    return Campaign(cohort, inspections, alarm, predicted)


def log_readings(rng: np.random.Generator, sizes: Floats, predictor: PredictorSettings) -> Floats:
    """Draw the logarithms of the measured sizes, with the noise that the filter assumes."""
    return np.log(np.maximum(sizes, 1e-300)) + predictor.settings[0] * rng.standard_normal(len(sizes))


def _filtered(
    cracks: CrackSample, inspections: Inspections, readings: Floats, predictor: PredictorSettings, progress: Progress
) -> Floats:
    """Run the filter on every unit. The predictions overwrite the readings, to save memory."""

    def batch(units: np.ndarray) -> None:
        some = Inspections(inspections.lives[units], inspections.interval)
        own = readings[inspections.starts[units[0]] : inspections.starts[units[-1] + 1]]
        own[:] = filter_on_grid(cracks.crack, cracks.step, some, own, *predictor.settings)

    units = np.arange(len(inspections.lives))
    first, *others = np.array_split(units, min(len(readings) // _INSPECTIONS_PER_BATCH + 1, len(units)))
    batch(first)  # builds the tables that the others share
    map_threads(batch, others, progress)
    return readings


def _refuse_too_many(source: UnitSource, inspections: Inspections) -> None:
    title, longest = LifecycleInputs.title, inspections.counts.max()
    if longest > _MOST_IN_A_LIFE:
        raise InputError(
            f"{title('interval')} is too short: the longest life would hold {longest:,} inspections, and the limit "
            f"is {_MOST_IN_A_LIFE:,}. Use at least {1.01 * inspections.lives.max() / _MOST_IN_A_LIFE:.3g}."
        )
    if (total := inspections.starts[-1]) > _MOST_INSPECTIONS:
        fewer = f", or lower {title('units')}" if source.cracks else ""
        raise InputError(
            f"The units would need {total:,} inspections in all, and the limit is {_MOST_INSPECTIONS:,}. "
            f"Lengthen {title('interval')}{fewer}."
        )
