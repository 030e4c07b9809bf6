"""The inputs, completed from a file of lives, in the terms that the solver works in."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...core.arrays import Floats
from ...core.errors import InputError
from ...data.records.lives.dataset import Lives
from ...fitting.life.completion import study_life
from .cycles import Cycles, Unit
from .inputs import MissionsInputs

_MOST_FIRST_HAZARD = 200.0
"""Beyond it, fewer than 1 in 10^86 first missions succeed."""


def can_finish(shape: float, scale: float, mission: float) -> bool:
    """Whether a new unit has any chance of finishing a mission."""
    return shape * math.log(mission / scale) <= math.log(_MOST_FIRST_HAZARD)


@dataclass(frozen=True, eq=False)
class Problem:
    """The inputs as used, and the life in missions. The methods take and give times in the user's unit."""

    inputs: MissionsInputs
    unit: Unit
    notes: tuple[str, ...] = ()

    @cached_property
    def schedule(self) -> float:
        """Successes between scheduled maintenance; infinity for never."""
        fixed = self.inputs.schedule_missions
        return float(self.unit.best_schedule(self._maintenance)) if fixed == "best" else fixed

    @property
    def _maintenance(self) -> float:
        return self.inputs.maintenance_time / self.inputs.mission_length

    @cached_property
    def policies(self) -> dict[str, Cycles]:
        """Each policy's cycle."""
        return {
            "corrective": self.unit.corrective,
            "scheduled": self.unit.scheduled(self.schedule),
            "predictive": self.predictive(self.inputs.error_sd, self.inputs.safety_margin),
            "perfect": self._with_sudden(self.unit.perfect),
        }

    def predictive(self, error_sd: ArrayLike, margin: ArrayLike) -> Cycles:
        """Find the predictive policy's cycles at each error and safety margin, which broadcast together."""
        inputs = self.inputs
        threshold = 1 + (np.asarray(margin) - inputs.error_bias) / inputs.mission_length
        scatter = np.asarray(error_sd) / inputs.mission_length
        return self._with_sudden(self.unit.predictive(scatter, threshold, inputs.error == "persistent"))

    def _with_sudden(self, cycles: Cycles) -> Cycles:
        """Mix in the units that give no sign, and so run to failure."""
        share, pairs = self.inputs.sudden_share, zip(cycles, self.unit.corrective, strict=True)
        return Cycles(*((1 - share) * warned + share * unwarned for warned, unwarned in pairs))

    def overhead(self, cycles: Cycles) -> Floats:
        """Find the time lost to maintenance and aborts, for each successful mission."""
        return self.inputs.mission_length * cycles.overhead(self._maintenance)

    def time_per_mission(self, cycles: Cycles) -> Floats:
        """Find the whole time that a successful mission takes."""
        return self.inputs.mission_length + self.overhead(cycles)

    def measures(self, cycles: Cycles) -> dict[str, Floats]:
        """Give the time per successful mission and the share of aborts, by their names in tables."""
        return {"time_per_mission": self.time_per_mission(cycles), "abort_share": cycles.abort_share}


def prepare(inputs: MissionsInputs, lives: Lives | None = None) -> Problem:
    """Complete the inputs from the fit of any lives. Raises `InputError` if no mission can succeed."""
    inputs, _, notes = study_life(inputs, lives)
    if not can_finish(inputs.life_shape, inputs.life_scale, inputs.mission_length):
        is_fitted = lives is not None and "life_scale" in inputs.from_lives
        life = f"the typical life fitted to {lives.name}" if lives and is_fitted else inputs.title("life_scale")
        raise InputError(
            f"No unit would ever finish a mission: {inputs.title('mission_length')} is "
            f"{inputs.as_time(inputs.mission_length)}, and {life} is only {inputs.as_time(inputs.life_scale)}. "
            "Shorten the mission, or check that both are in the same unit."
        )
    return Problem(inputs, Unit(inputs.life_shape, inputs.life_scale / inputs.mission_length), notes)
