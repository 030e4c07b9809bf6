"""Without a log: whether the answer turns on what is only assumed of the errors, and whether fewer checks do better.

Each variant is priced by its rough cost, which is good to about 1%, so that a slider stays quick.
"""

from collections.abc import Iterator
from typing import Any

from ....core.decision import Decision
from ....core.formatting import percent
from ....core.study import Caution
from ....models.inputs import USUAL_PERSISTENCE
from ..problem import Problem

_HIGH_PERSISTENCE = 0.9
_SHAPES = {"normal": "milder than assumed", "chebyshev": "harsher than assumed"}
_LEAST_MARGIN = 0.01
"""A variant must turn the answer by this share of the cost, or it is as good as a tie."""
_LEAST_GAIN = 0.02


def error_notes(problem: Problem, decision: Decision) -> Iterator[str]:
    """Warn if another shape or persistence of errors turns the answer."""
    inputs, alternative, side = problem.inputs, decision.costs[decision.alternative], 1 if decision.saving > 0 else -1
    shape = "normal" if inputs.error_model == "chebyshev" else "chebyshev"
    variants: list[dict[str, Any]] = [
        {"error_model": shape},
        {"persistence": 0.0},
        {"persistence": USUAL_PERSISTENCE},
        {"error_model": "normal", "persistence": USUAL_PERSISTENCE},
        {"error_model": "chebyshev", "persistence": 0.0},
        {"persistence": _HIGH_PERSISTENCE},
    ]
    for changes in variants:
        other = problem.varied(**changes)
        if side * (gap := problem.rough_cost_rate(other) - alternative) > _LEAST_MARGIN * alternative > 0:
            size = f"{'lose' if gap > 0 else 'save'} about {percent(abs(gap) / alternative, 0)}"
            yield Caution(
                f"If the algorithm's errors {_described(problem, other)}, prediction would {size}. "
                "A log of its predictions would settle it."
            )
            return


def _described(problem: Problem, other: Problem) -> str:
    before, after, parts = problem.inputs, other.inputs, []
    if after.error_model != before.error_model:
        parts.append(f"are {_SHAPES[after.error_model]}")
    if after.persistence != before.persistence:
        how = "mostly" if after.persistence > before.persistence else "less often"
        how = "nearly always" if after.persistence == _HIGH_PERSISTENCE else how
        parts.append(f"{how} repeat" if after.persistence else "do not repeat")
    return " and ".join(parts)


def interval_notes(problem: Problem) -> Iterator[str]:
    """If half as many checks would cost less, say so and why."""
    inputs, own = problem.inputs, problem.cost_rate("predictive")
    rarer = problem.varied(interval=2 * inputs.interval)
    cheaper = problem.rough_cost_rate(rarer)
    if cheaper >= (1 - _LEAST_GAIN) * own:
        return
    failure_share, running_time = rarer.rough_cycle.failure_share, problem.cycle("predictive").running_time
    with_fewer_failures = float(problem.prices.cost_rate(failure_share, running_time))
    if own - with_fewer_failures > with_fewer_failures - cheaper:
        why = "The threshold and the lead time count in intervals, so closer checks leave less notice, and more fail"
    else:
        why = "Each check is another chance of a false alarm, so more checks throw away more good life"
    yield (
        f"Checking more often makes things worse here: every {inputs.as_time(rarer.inputs.interval)} would cost "
        f"about {percent(1 - cheaper / own, 0)} less. {why}."
    )
