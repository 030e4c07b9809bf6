"""Tables that only the page's further views need."""

import math

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from ...core.errors import InputError
from ...core.formatting import round_step
from ...core.study import Progress, Result, no_progress
from ...data.records.lives.dataset import Lives
from ...fitting.life.completion import with_fitted_life
from .cycles import Unit
from .inputs import MissionsInputs
from .problem import Problem, can_finish, prepare
from .searches import best_margin
from .simulation import simulate_with_curve
from .solver import solve

_USUAL_ENDS = {"error_sd": 2.0, "mission_length": 0.6, "maintenance_time": 0.4, "life_shape": 4.5}
"""The upper end of each of the map's axes. Times are in typical lives."""
MAP_AXES = tuple(_USUAL_ENDS)
CONTENDERS = ("corrective", "scheduled", "predictive")
_MAP_CELLS = 24
_MARGINS = 81
_SIMULATED_ERRORS = 8
_ROUNDING = 1e-12


def _levels(inputs: MissionsInputs, name: str) -> Floats:
    """Choose round levels for an axis, which stay the same when a click moves the input within them."""
    value, life = getattr(inputs, name), inputs.life_scale
    usual = _USUAL_ENDS[name] * (1 if name == "life_shape" else life)
    if name != "life_shape" and inputs.mission_length < life / 50:  # a click cannot choose so short a mission
        usual *= 10 * inputs.mission_length / life
    step = round_step(max(usual, value) / (1.25 * _MAP_CELLS))
    first = 0 if name in ("error_sd", "maintenance_time") else 1
    count = max(math.ceil(max(usual, value) / step), _MAP_CELLS // 2)
    return np.array([float(f"{step * index:.12g}") for index in range(first, count + 1)])


def policy_map(
    inputs: MissionsInputs, data: Lives | None, across: str, up: str, progress: Progress = no_progress
) -> pd.DataFrame:
    """Find the best policy over two inputs, and the gap between prediction and its best alternative."""
    if across == up:
        raise InputError("Both axes show the same input. Choose two different ones.")
    inputs = prepare(inputs, data).inputs
    levels = {
        name: _levels(inputs, name) if name in (across, up) else np.array([getattr(inputs, name)]) for name in MAP_AXES
    }
    errors, missions, maintenance, shapes = (levels[name] for name in MAP_AXES)
    times = np.full((len(CONTENDERS), len(errors), len(missions), len(maintenance), len(shapes)), np.nan)
    for column, shape in enumerate(shapes):
        scale = _scale_at(inputs, data, shape)
        for row, mission in enumerate(missions):
            if scale and can_finish(shape, scale, mission):
                unit, downtimes = Unit(shape, scale / mission), maintenance / mission
                fixed = inputs.schedule_missions
                schedule = unit.best_schedule(downtimes) if fixed == "best" else fixed
                predictive = Problem(inputs.model_copy(update={"mission_length": mission}), unit).predictive(
                    errors[:, None], inputs.safety_margin
                )
                for policy, cycles in enumerate((unit.corrective, unit.scheduled(schedule), predictive)):
                    times[policy, :, row, :, column] = mission * (1 + cycles.overhead(downtimes))
            progress((column * len(missions) + row + 1) / (len(shapes) * len(missions)))
    cells = pd.MultiIndex.from_product([values.tolist() for values in levels.values()], names=MAP_AXES)
    table = pd.DataFrame(times.reshape(len(CONTENDERS), -1).T, cells, list(CONTENDERS)).dropna()
    alternative, own = np.minimum(table["corrective"], table["scheduled"]), table["predictive"]
    without_prediction = np.where(table["scheduled"] < table["corrective"], "scheduled", "corrective")
    table["winner"] = np.where(own < alternative * (1 - _ROUNDING), "predictive", without_prediction)
    table["lead"] = 1 - np.minimum(own, alternative) / np.maximum(own, alternative)
    return table.reset_index()[[across, up, "winner", "lead", *CONTENDERS]]


def _scale_at(inputs: MissionsInputs, data: Lives | None, shape: float) -> float | None:
    """Find the life's scale at another shape, fitting it again if it comes from a file."""
    if shape == inputs.life_shape:
        return inputs.life_scale
    try:
        return with_fitted_life(inputs.replace(life_shape=shape), data).life_scale
    except InputError:
        return None


def margin_curve(inputs: MissionsInputs, data: Lives | None) -> pd.DataFrame:
    """Tabulate the time per mission and the share of aborts against the safety margin."""
    problem = prepare(inputs, data)
    inputs, best = problem.inputs, best_margin(problem, inputs.error_sd).margin
    marks = [inputs.safety_margin, *([best] if math.isfinite(best) else [])]
    room = inputs.mission_length + inputs.error_sd
    # The time rises far more steeply at wide margins, so that side is kept short enough for the trough to show.
    lowest = max(min(marks) - 1.5 * room, min(*marks, -inputs.mission_length))
    margins = np.union1d(np.linspace(lowest, max(marks) + 0.6 * room, _MARGINS), marks)
    return pd.DataFrame({"safety_margin": margins, **problem.measures(problem.predictive(inputs.error_sd, margins))})


def simulation_check(
    inputs: MissionsInputs, data: Lives | None, progress: Progress = no_progress
) -> Result[MissionsInputs]:
    """Simulate the policies, and points along the main chart's curve."""
    errors = solve(inputs, data).tables["error_curve"]["error_sd"].to_numpy()
    rows = np.linspace(len(errors) / 4, len(errors) - 1, _SIMULATED_ERRORS).astype(int)
    return simulate_with_curve(inputs, data, progress, errors[rows].tolist())
