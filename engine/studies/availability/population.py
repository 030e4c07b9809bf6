"""The population of units: when each fails, and when its wear can first be seen."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...core.arrays import Floats
from ...core.compute.cache import shared_stage, stage
from ...data.records.lives.dataset import Lives
from ...fitting.histories import Histories
from ...fitting.life.completion import study_life
from ...models.crack.growth import Crack
from ...models.crack.life import calibration_notes, crack_life
from ...models.distributions import Discrete, Distribution
from .inputs import AvailabilityInputs

_MOST_FIXED_TIMES = 200


@dataclass(frozen=True, eq=False)
class Population:
    """The units' life, and when wear shows: at a share of each life, or at listed ages."""

    life: Distribution
    detectable_share: float = 0.0
    onsets: Floats | None = None
    """For a discrete life: the ages at which wear becomes detectable."""
    joint: Floats | sparse.csr_array | None = None
    """Probability of each onset (rows) with each of the life's times (columns)."""
    fixed_times: tuple[float, ...] = ()
    """Times that the renewal grid should hit."""
    notes: tuple[str, ...] = ()


def population_for(
    inputs: AvailabilityInputs, lives: Lives | None = None
) -> tuple[AvailabilityInputs, Population, tuple[str, ...]]:
    """Complete the inputs from any file of lives, and give them with the population and the notes on the file."""
    if inputs.life == "crack" and lives is None:
        return inputs, _cracks(inputs.crack(), inputs.crack_step), ()
    inputs, life, notes = study_life(inputs, lives)
    share = inputs.detectable_share
    population = population_of_file(lives, life, share) if lives else _typed(life, share)
    return inputs, population, notes


_typed = shared_stage(keep=4)(Population)


@stage(keep=24)
def population_of_file(lives: Lives | Histories, life: Distribution, detectable_share: float) -> Population:
    """Make the population for a file's life. It is cached under the file, so that it goes when the file does."""
    if not isinstance(life, Discrete):
        return Population(life, detectable_share)
    joint, marks = sparse.diags_array(life.weights).tocsr(), tuple(life.times[:_MOST_FIXED_TIMES].tolist())
    return Population(life, detectable_share, detectable_share * life.times, joint, marks)


@shared_stage(keep=4)
def _cracks(crack: Crack, step: float) -> Population:
    steps, notes = crack_life(crack), list(calibration_notes(crack))
    if steps.samples:
        notes.append(f"With so little scatter, the life distribution comes from {steps.samples:,} sampled cracks.")
    life = Discrete(steps.failure_steps * step, steps.joint.sum(axis=0))
    joint = np.ascontiguousarray(steps.joint)  # or every sparse product would copy it
    return Population(life, 0.0, steps.detection_steps * step, joint, (step,), tuple(notes))


@stage(keep=2)
def observed_population(checks: Histories, interval: float) -> Population:
    """A log's units, each equally likely. Wear shows just before a unit's first check."""
    lives, column = np.unique(checks.presumed_lives, return_inverse=True)
    onsets, row = np.unique(checks.first_ages - interval / 2, return_inverse=True)
    joint = sparse.csr_array((np.full(len(row), 1 / len(row)), (row, column)))
    life = Discrete(lives, np.bincount(column).astype(float))
    return Population(life, 0.0, onsets, joint, tuple(lives[:_MOST_FIXED_TIMES].tolist()))
