"""The time step and the map's axes, scaled to the life of the component."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....core.arrays import TIE, Floats, Integers
from ....core.errors import InputError
from ....core.formatting import round_step
from ....core.round_times import round_time
from ..inputs import ImperfectInputs
from ..wear.model import WearModel

INTERVALS, THRESHOLDS = 40, 61
LEVEL_LIMITS = 100
_THRESHOLDS_BEYOND = 20
_INTERVAL_GROWTH = 1.06
_STEPS_IN_A_LIFE = 250
_MOST_REPAIRS_IN_A_STEP = 0.25
_MOST_STEPS, _MOST_STEPS_PREDICTED = 50_000, 10_000
MOST_UNIT_STEPS = 2e9


@dataclass(frozen=True)
class PolicyGrid:
    """The policies that are simulated. Both axes extend beyond the map, so a new policy needs no new paths."""

    step: float
    steps: int
    """The number of time steps up to the service limit."""
    stride: int
    """The number of time steps between the map's intervals."""
    threshold_step: float
    cap: float

    @cached_property
    def strides(self) -> Integers:
        """Every interval tried, in steps. The map's come first."""
        shown = self.stride * np.arange(1, INTERVALS + 1)
        count = math.ceil(math.log(max(self.steps / shown[-1], 1)) / math.log(_INTERVAL_GROWTH))
        others = np.append(np.geomspace(1, self.stride, 12), np.geomspace(shown[-1], self.steps, count + 1))
        return np.append(shown, np.setdiff1d(others.round().astype(np.int64), shown))

    @cached_property
    def intervals(self) -> Floats:
        """Every interval tried, as a time."""
        return _without_rounding_noise(self.strides * self.step)

    @cached_property
    def thresholds(self) -> Floats:
        """Every threshold tried: first the map's, and then coarser ones up to the longest prediction."""
        shown = _without_rounding_noise(self.threshold_step * np.arange(THRESHOLDS))
        # A hair below the cap, so that rounding cannot retire a unit that is predicted to reach it.
        return np.append(shown, np.linspace(shown[-1], self.cap * (1 - 1e-6), _THRESHOLDS_BEYOND + 1)[1:])


def _without_rounding_noise(values: Floats) -> Floats:
    return np.array([float(f"{value:.12g}") for value in values])


def round_down(value: float) -> float:
    """Round down to a figure that people would choose, at most a third lower."""
    power = math.floor(math.log10(value * (1 + TIE)))
    figures = (float(f"{lead}e{power}") for lead in (8, 6, 5, 4, 3, 2.5, 2, 1.5, 1))
    return next(figure for figure in figures if figure <= value * (1 + 2 * TIE))


def scaled_grid(inputs: ImperfectInputs, model: WearModel, repair_rate: float) -> PolicyGrid:
    """Choose the time step and the grid. `repair_rate` is the highest that the paths or the predictor meet."""
    life = model.typical_life(inputs.service_limit)
    natural = round_time(life / _STEPS_IN_A_LIFE, inputs.time_unit, round_step)
    spacing, cause = natural, f"a typical unit wears out in about {inputs.as_time(life)}"
    if inputs.longest_interval != "auto":
        _require_below(inputs, "longest_interval", "service_limit", inputs.service_limit * (1 + TIE))
        spacing = inputs.longest_interval / INTERVALS
        if spacing < natural:
            cause = f"of the {inputs.title('longest_interval')}"
    if repair_rate * min(natural, spacing) > _MOST_REPAIRS_IN_A_STEP:
        natural, cause = _MOST_REPAIRS_IN_A_STEP / repair_rate, f"repairs come every {inputs.as_time(1 / repair_rate)}"
    stride = math.ceil(spacing / natural * (1 - TIE))
    step = spacing / stride
    for name, most in (("service_limit", _MOST_STEPS), ("prediction_cap", _MOST_STEPS_PREDICTED)):
        if getattr(inputs, name) > most * step:
            raise InputError(
                f"{inputs.title(name)} is too long to follow in time steps of {inputs.as_time(step)}, which are "
                f"needed because {cause}. Use at most {inputs.as_time(round_down(most * step))}."
            )
    steps = round(inputs.service_limit / step)
    if inputs.paths * steps > MOST_UNIT_STEPS:
        raise InputError(
            f"{inputs.title('paths')} is too many for lives of up to {steps:,} time steps. Use at most "
            f"{round_down(MOST_UNIT_STEPS / steps):,.0f}, or shorten the service limit."
        )
    return PolicyGrid(step, steps, stride, _threshold_step(inputs, model, life), inputs.prediction_cap)


def _threshold_step(inputs: ImperfectInputs, model: WearModel, life: float) -> float:
    if inputs.highest_threshold != "auto":
        _require_below(inputs, "highest_threshold", "prediction_cap", inputs.prediction_cap * (1 - 1e-5))
        return inputs.highest_threshold / (THRESHOLDS - 1)
    # The less certain a life is, the earlier it pays to act.
    life_scatter = life * model.wear_sd(life) / model.span / model.exponent
    highest = min(0.85 * inputs.prediction_cap, max(0.6 * life, 3 * life_scatter))
    return round_time(highest / (THRESHOLDS - 1), inputs.time_unit, round_down)


def _require_below(inputs: ImperfectInputs, name: str, other: str, bound: float) -> None:
    if getattr(inputs, name) > bound:
        raise InputError(
            f"{inputs.title(name)} must be below the {inputs.title(other)} of "
            f"{inputs.as_time(getattr(inputs, other))}. Lower it, or set it to {inputs.choice(name, 'auto')}."
        )
