"""The renewal solver's grid. It depends on ratios of times only, so the time unit does not matter."""

import math
from collections.abc import Iterable
from fractions import Fraction

_FEWEST_STEPS = 2_500
_STEPS_PER_LIFE = 600
_MOST_STEPS = 40_000
_FINER_FOR_JUMPS = 6


def common_step(times: Iterable[float], smallest: float) -> float:
    """The longest step, not under `smallest`, that divides the times. One that fits none is passed over."""
    step = 0.0
    for time in times:
        if time < smallest or (step and time % step == 0):
            continue
        if not step:
            step = time
            continue
        ratio = Fraction(time / step).limit_denominator(max(1, int(step / smallest)))
        if math.isclose(ratio, time / step, rel_tol=1e-12):
            step /= ratio.denominator
    return step


def grid_step(horizon: float, typical_life: float, fixed_times: Iterable[float]) -> float:
    """A step that resolves the life and, as far as it can, puts the fixed times on the grid."""
    smallest = horizon / _MOST_STEPS
    wanted = max(min(horizon / _FEWEST_STEPS, typical_life / _STEPS_PER_LIFE), smallest)
    times = [time for time in fixed_times if time <= horizon]
    common = common_step([*times, horizon], smallest)
    if not all(math.isclose(time / common, round(time / common), rel_tol=1e-9) for time in times):
        wanted = max(wanted / _FINER_FOR_JUMPS, smallest)  # a jump between nodes is spread over a few steps
    return common / math.ceil(common / wanted - 1e-6)
