"""The errors at which prediction stops winning, and the best safety margin.

Neither curve need be monotone or have one trough, so each is scanned before it is refined.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...core.arrays import Floats
from ...decide.break_even import crossings
from ...models.search import minimum, minimum_between
from .cycles import SAME, Cycles
from .problem import Problem

WIDEST_ERROR = 1000
"""The largest error that is tried, in lives. A prediction is then the toss of a coin."""
_POINTS_PER_DECADE = 6
_LEAST_GAIN = 1e-5
"""The share of the overhead by which a margin must beat taking no notice of predictions."""

Ranges = list[tuple[float, float]]


def winning_errors(problem: Problem, alternatives: Mapping[str, float]) -> dict[str, Ranges]:
    """Find the ranges of `error_sd` in which prediction beats each alternative's overhead. The last may not end."""
    inputs = problem.inputs

    def overhead(error: float | Floats) -> Floats:
        return problem.overhead(problem.predictive(error, inputs.safety_margin))

    low = min(inputs.mission_length, inputs.life_scale / max(1, inputs.life_shape)) / 30
    offset = abs(inputs.safety_margin - inputs.error_bias)
    high = WIDEST_ERROR * max(inputs.life_scale, inputs.mission_length * max(1, problem.unit.life.mean), offset)
    errors = np.append(0.0, np.geomspace(low, high, math.ceil(_POINTS_PER_DECADE * math.log10(high / low))))
    values = overhead(errors)

    def ranges(alternative: float) -> Ranges:
        def excess(error: float, side: float = 1) -> float:
            return side * (float(overhead(error)) - alternative)

        points = dict(zip(errors.tolist(), (values - alternative).tolist(), strict=True))
        # A turn that comes near the alternative may cross it between two points of the scan.
        gaps = np.abs(values - alternative)
        nearest = (gaps[1:-1] < np.minimum(gaps[:-2], gaps[2:])) & (2 * gaps[1:-1] < np.maximum(gaps[:-2], gaps[2:]))
        for turn in np.flatnonzero(nearest) + 1:
            if abs(side := np.sign(values[turn - 1 : turn + 2] - alternative).sum()) == 3:
                error = minimum_between(partial(excess, side=side), errors[turn - 1], errors[turn + 1])
                points[error] = excess(error)
        turns = crossings(lambda error: -(points[error] if error in points else excess(error)), sorted(points), 1e-9)
        ends = [0.0] * (points[0.0] < 0) + [turn.paying for turn in turns]
        # With a bias of a mission or more, no alarm sounds until there is scatter. A tie up to there is not a loss.
        if ends and all(gap < 2 * SAME * alternative for error, gap in points.items() if error < ends[0]):
            ends[0] = 0.0
        return list(zip(ends[::2], [*ends[1::2], math.inf], strict=False))

    return {name: ranges((1 - SAME) * alternative) for name, alternative in alternatives.items()}


@dataclass(frozen=True)
class BestMargin:
    """The safety margin with the least time per mission, and its cycle."""

    margin: float
    """Minus infinity when alarms are best ignored, and infinity when it is best to maintain after every mission."""
    cycles: Cycles


def best_margin(problem: Problem, error_sd: float) -> BestMargin:
    """Find the best safety margin for this error, among those that do not wait for a negative predicted life."""
    inputs, unit = problem.inputs, problem.unit
    if error_sd == 0 and inputs.error_bias >= -inputs.mission_length and not inputs.sudden_share:
        return BestMargin(inputs.error_bias, unit.perfect)
    mission, oldest = inputs.mission_length, unit.oldest * inputs.mission_length
    # With no wear-out, a margin beyond the error's reach only throws life away.
    reach = np.geomspace(mission, max(oldest if inputs.life_shape > 1 else 0, 2 * mission), 8)
    near = [error_sd * np.arange(-6, 6.1, 0.5), mission * np.array([-1, -0.75, -0.5, -0.25, 0.5])]
    offsets = np.concatenate([*near, reach])
    margins = np.maximum(np.append(inputs.error_bias + offsets, [-mission, -0.9 * mission]), -mission)
    # Rounded, or two that differ only in their last digits could pass for the ends of a bracket.
    _, distinct = np.unique(np.round(margins / min(error_sd or mission, mission), 6), return_index=True)
    margins = margins[distinct]
    scanned = problem.overhead(problem.predictive(error_sd, margins))
    margin = minimum(lambda margin: float(problem.overhead(problem.predictive(error_sd, margin))), margins, scanned)
    found = BestMargin(margin, problem.predictive(error_sd, margin))
    without_prediction = min(
        BestMargin(-math.inf, unit.corrective),
        BestMargin(math.inf, unit.scheduled(1)),
        key=lambda option: float(problem.overhead(option.cycles)),
    )
    is_better = problem.overhead(found.cycles) < (1 - _LEAST_GAIN) * problem.overhead(without_prediction.cycles)
    return found if is_better else without_prediction
