"""A problem ready to be solved: its inputs completed from a file, and the cached stages behind its map."""

from dataclasses import dataclass
from typing import Any

from ...core.compute.cache import NO_FILE, remembered, stage
from ...core.errors import InputError, MissingInput
from ...core.formatting import readable
from ...core.inputs import MONEY_PER_TIME
from ...core.round_times import round_time
from ...core.study import Objective, Progress, no_progress
from ...data.records.wear.readings import WearReadings
from ...fitting.wear.fit import wear_estimate
from .inputs import ImperfectInputs
from .policies.grid import PolicyGrid, round_down, scaled_grid
from .policies.outcomes import Outcomes, try_policies, with_sudden
from .policies.ranking import ALTERNATIVES
from .prediction.predictor import KnownLives, Predictor, known_lives, tabulate
from .wear.model import WearModel

_YOUR_POLICY = "Your own policy is varied here, so it is judged in place of the best one, of which the verdict speaks."
OBJECTIVE = Objective(
    "cost_rate", "Long-run cost", MONEY_PER_TIME, ("best", "predictive"), ALTERNATIVES, fallback_note=_YOUR_POLICY
)
_PROPOSED_LIVES = {"service_limit": 5.5, "prediction_cap": 2.0}
"""In typical lives. For the paper's fan these are about the defaults."""
PREVIEW_PATHS = 500
_Scales = tuple[float, float, float, bool]
"""The time step, the longest prediction, the service limit, and whether the paths are too few to need a fine table."""


@dataclass(frozen=True, eq=False)
class Problem:
    """The inputs as used, the true wear model, and the grid of policies to try."""

    inputs: ImperfectInputs
    data: WearReadings | None
    model: WearModel
    assumed: WearModel
    """The wear model that the predictor assumes."""
    grid: PolicyGrid

    def _stage_arguments(self, models: tuple[WearModel, ...] = ()) -> tuple[Any, ...]:
        inputs = self.inputs
        prediction = self.assumed, self._scales, inputs.predictor == "learning"
        return self.data or NO_FILE, models or (self.model,), self.grid, prediction, inputs.paths, inputs.seed

    @property
    def _scales(self) -> _Scales:
        return self.grid.step, self.grid.cap, self.inputs.service_limit, self.inputs.paths <= PREVIEW_PATHS

    def predictor(self, kind: str = "") -> Predictor:
        """Get the chosen predictor, or one of another kind."""
        learns = (kind or self.inputs.predictor) == "learning"
        return _predictor(self.data or NO_FILE, self.assumed, self._scales, learns)

    def is_simulated(self) -> bool:
        """Whether `outcomes` would return at once."""
        return remembered(_outcomes, *self._stage_arguments()) is not None

    def outcomes(self, progress: Progress = no_progress, models: tuple[WearModel, ...] = ()) -> Outcomes:
        """Simulate every policy of the grid. Any `models` replace the true wear model, batch by batch."""
        outcomes = _outcomes(*self._stage_arguments(models), progress=progress)
        return with_sudden(outcomes, self.inputs.sudden_share) if self.inputs.sudden_share else outcomes


@stage(keep=12)
def _outcomes(
    owner: object,
    models: tuple[WearModel, ...],
    grid: PolicyGrid,
    prediction: tuple[WearModel, _Scales, bool],
    paths: int,
    seed: int,
    *,
    progress: Progress,
) -> Outcomes:
    return try_policies(models, grid, _predictor(owner, *prediction), paths, seed, progress)


@stage(keep=8)
def _known_lives(owner: object, model: WearModel, scales: _Scales) -> KnownLives:
    return known_lives(model, *scales)


@stage(keep=8)
def _predictor(owner: object, model: WearModel, scales: _Scales, learns: bool) -> Predictor:
    return tabulate(model, _known_lives(owner, model, scales), scales[1], learns)


def prepare(inputs: ImperfectInputs, data: WearReadings | None) -> Problem:
    """Complete the inputs from the fit of any wear readings. Raises `InputError`."""
    if data and inputs.from_file:
        inputs = _completed(inputs, data)
    model = WearModel.of(inputs, inputs.repairs)
    assumed = model if inputs.assumed_repairs == "same" else WearModel.of(inputs, inputs.assumed_repairs)
    grid = scaled_grid(inputs, model, max(model.repairs.rate, assumed.repairs.rate))
    return Problem(inputs, data, model, assumed, grid)


def _completed(inputs: ImperfectInputs, data: WearReadings) -> ImperfectInputs:
    fitted, left = wear_estimate(data).values, inputs.from_file
    if "failure_level" in left:
        raise MissingInput(
            f"One step is left. {data.name} is fitted, but readings cannot tell at what level a unit counts as failed, "
            f"so give the {inputs.title('failure_level')}. They run from {readable(data.level.min())} to "
            f"{readable(data.level.max())}."
        )
    try:
        inputs = inputs.replace(**{name: fitted[name] for name in left if name in fitted}, from_file=left)
    except InputError as error:
        raise InputError(
            f"The fit of {data.name} is out of the study's range. {error} Giving the file's times or levels in "
            "units that keep them between 0.001 and a million usually cures this."
        ) from None
    life = WearModel.of(inputs, "none").typical_life(at_most=100 * float(data.time.max()))
    proposed = {name: round_time(lives * life, inputs.time_unit, round_down) for name, lives in _PROPOSED_LIVES.items()}
    return inputs.replace(**{name: time for name, time in proposed.items() if name in left}, from_file=left)
