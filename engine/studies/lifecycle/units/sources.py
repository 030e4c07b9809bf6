"""The units on which predictors are tried: sampled cracks, a log's units, or a distribution of life."""

from dataclasses import dataclass

from ....core.compute.cache import NO_FILE, remembered, shared_stage, stage
from ....core.errors import InputError
from ....core.study import Caution, Progress
from ....data.records.columns.roles import Dataset
from ....data.records.lives.dataset import Lives
from ....data.records.predictions.log import PredictionLog
from ....fitting.field_logs import field_histories
from ....fitting.histories import Histories
from ....fitting.life.completion import study_life
from ....fitting.life.logged import logged_life
from ....models.crack.growth import Crack
from ....models.crack.life import calibration_notes, crack_life
from ....models.distributions import Distribution
from ..inputs import CRACK_PREDICTORS, LifecycleInputs, inspection_interval
from .cohort import Cohort
from .cracks import CrackSample, sample_cracks

_MOST_STORED_STEPS = 2.6e8
_NO_CRACK = Caution(
    "A file of lives has no crack to read, so predictions are taken to be off by a random error. Set its size."
)


@dataclass(frozen=True, eq=False)
class UnitSource:
    """A cohort, with what a predictor can read of it: sampled cracks, a log's histories, or neither."""

    cohort: Cohort
    cracks: CrackSample | None = None
    histories: Histories | None = None
    notes: tuple[str, ...] = ()
    distribution: Distribution | None = None
    """The life that the cohort discretises, if that is typed, fitted or comes from a file of lives."""

    @property
    def life(self) -> Distribution:
        """The life distribution, or the cohort's own if there is none."""
        return self.distribution or self.cohort.life


def source_for(
    inputs: LifecycleInputs, data: Dataset | None, progress: Progress
) -> tuple[LifecycleInputs, UnitSource, tuple[str, ...]]:
    """Complete the inputs from any file, and find the units, with notes on what the file supplied.

    With a file of lives, the noisy predictor replaces one that reads a crack. Raises `InputError` if the predictor
    otherwise needs a log or a crack that is not there.
    """
    if isinstance(data, PredictionLog):
        inputs = inputs if inputs.predictor == "log" else inputs.replace(predictor="log")
        is_taken = (interval := inspection_interval(vars(inputs), data)) > inputs.interval
        inputs = inputs.model_copy(update={"interval": interval})
        inputs, histories = field_histories(
            data, inputs, inputs.alarm_intervals * inputs.interval, 0.0, inputs.interval
        )
        taken = (f"Inspections follow the log, every {inputs.as_time(inputs.interval)}.",) if is_taken else ()
        return inputs, _logged_source(data, histories), taken
    if inputs.predictor == "log":
        raise InputError(
            f"{inputs.title('predictor')} is set to a log, but none is loaded. Load one, or choose another predictor."
        )
    lives = data if isinstance(data, Lives) else None
    if inputs.life == "crack" and not lives:
        is_exact = inputs.predictor == "metrics"
        source = _exact_source(inputs.crack(), inputs.crack_step) if is_exact else sampled_source(inputs, progress)
        return inputs, source, ()
    assumed: tuple[str, ...] = ()
    if inputs.predictor in CRACK_PREDICTORS:
        if not lives:
            raise InputError(
                "This algorithm reads the length of a crack, and this life has none. "
                f"Set {inputs.title('predictor')} to {inputs.choice('predictor', 'noisy')} or "
                f"{inputs.choice('predictor', 'metrics')}, or set {inputs.title('life')} to the crack."
            )
        inputs, assumed = inputs.replace(predictor="noisy"), (_NO_CRACK,)
    inputs, life, notes = study_life(inputs, lives)
    return inputs, _discretised_source(lives or NO_FILE, life), (*assumed, *notes)


@stage(keep=24)
def _discretised_source(owner: object, life: Distribution) -> UnitSource:
    """Discretise a life. The result is cached under its file, if it has one, and goes when that does."""
    return UnitSource(Cohort.discretised(life), distribution=life)


@stage(keep=4)
def _logged_source(log: PredictionLog, histories: Histories) -> UnitSource:
    """Take a log's own units if they all failed, and otherwise a life fitted to them."""
    logged = logged_life(histories)
    notes = (*log.notes, *logged.notes)
    if logged.uncertainty:
        return UnitSource(Cohort.discretised(logged.life), None, histories, notes, logged.life)
    return UnitSource(Cohort.equally_likely(histories.presumed_lives), None, histories, notes)


def sampled_source(inputs: LifecycleInputs, progress: Progress) -> UnitSource:
    """Sample the cracks that the inputs describe. Raises `InputError` if they would not fit in memory."""
    crack = inputs.crack()
    if inputs.units > (most := int(_MOST_STORED_STEPS / crack.rough_steps())):
        raise InputError(
            f"{inputs.title('units')} is {inputs.units:,}, too many to keep in memory for cracks that take about "
            f"{crack.rough_steps():,.0f} steps to fail. Use at most {most:,}."
        )
    return _sampled(crack, inputs.crack_step, inputs.units, inputs.seed, progress=progress)


def source_if_sampled(inputs: LifecycleInputs) -> UnitSource | None:
    """Give the sampled cracks if they are already cached, and otherwise None."""
    source: UnitSource | None = remembered(_sampled, inputs.crack(), inputs.crack_step, inputs.units, inputs.seed)
    return source


@shared_stage(keep=4)
def _sampled(crack: Crack, step: float, units: int, seed: int, *, progress: Progress) -> UnitSource:
    cracks = sample_cracks(crack, step, units, seed, progress)
    return UnitSource(Cohort.equally_likely(cracks.lives), cracks, notes=calibration_notes(crack))


@shared_stage(keep=4)
def _exact_source(crack: Crack, step: float) -> UnitSource:
    steps = crack_life(crack)
    weights = steps.joint.sum(axis=0)
    held = weights > 0
    cohort = Cohort(step * steps.failure_steps[held].astype(float), weights[held] / weights.sum())
    return UnitSource(cohort, notes=calibration_notes(crack))
