"""The one rule by which evidence gives a firm answer.

An answer is firm when the estimate and the whole of its 95% interval lie on one side of zero. Otherwise the draws give
the chance that prediction pays, and their spread says about how many more units would settle it. docs/validation.md
gives how often the rule is wrong.
"""

import math
from dataclasses import replace

import numpy as np

from ..core.arrays import Floats
from ..core.decision import Costs, Decision, Evidence, Judgement, saving_over
from ..core.study import Objective
from ..models.evidence.resampling import percentile_interval
from .investment import Investment

FEWEST_UNITS = 5
"""No firm answer rests on fewer."""
EXACT = Evidence()
"""The evidence of inputs that are taken at their word."""
_MOST_TIMES_MORE = 100


def decide(
    objective: Objective, costs: Costs, evidence: Evidence = EXACT, investment: Investment | None = None
) -> Decision:
    """Judge a study's candidate policy against its best alternative.

    The alternative is chosen at the best estimate and held in every draw. Choosing again in each draw would credit
    the user with knowledge that they lack.

    Args:
        objective: Names the policies.
        costs: Each policy's long-run cost for one unit.
        evidence: The uncertainty in those costs.
        investment: If given, the net present value is judged, and not the saving.
    """
    candidate, alternative = objective.ranked(costs)
    worth = investment.net_present_value if investment else lambda saving: saving
    value, draws = float(worth(saving_over(costs[alternative], costs[candidate]))), evidence.draws
    judgement = judge(value, worth(draws[alternative] - draws[candidate]) if draws else None, evidence)
    # However thin the evidence, nothing can save more than the whole of the alternative's cost.
    is_bounded = investment and draws and not evidence.contradiction
    if is_bounded and percentile_interval(worth(draws[alternative]))[1] <= 0 and value <= 0:
        judgement = replace(judgement, verdict=-1, more_units=None)
    return Decision(candidate, alternative, costs, evidence, value, judgement)


def judge(value: float, draws: Floats | None = None, evidence: Evidence = EXACT) -> Judgement:
    """Judge a saving or a net present value from its estimate and its draws. A tie goes to the alternative."""
    side = 1 if value > 0 else -1
    if draws is None:
        return Judgement(0 if evidence.is_inconclusive else side)

    def is_clear(low: float, high: float) -> bool:
        return low > 0 if side > 0 else high <= 0

    chance, interval, size = float(np.mean(draws > 0)), percentile_interval(draws), evidence.size
    if not is_clear(*interval) or (size is not None and size < FEWEST_UNITS):
        more = _more_units(float(np.median(draws)), *interval, size, evidence.running) if size else None
        return Judgement(0, chance, interval, more)
    # Pooled with another reading, the true one would be held to only 90%.
    readings = (draws[first :: evidence.readings] for first in range(evidence.readings) if evidence.readings > 1)
    is_firm = not evidence.is_inconclusive and all(is_clear(*percentile_interval(each)) for each in readings)
    return Judgement(side if is_firm else 0, chance, interval)


def _more_units(middle: float, low: float, high: float, units: int, running: int) -> int | None:
    """The interval narrows with the root of the number of units, until its end nearer to zero passes zero."""
    reach = middle - low if middle > 0 else high - middle
    if reach**2 >= _MOST_TIMES_MORE * middle**2:
        return None
    more = max(units * (reach / middle) ** 2 - units, FEWEST_UNITS - units, 0.1 * units, 1) * (1 + running / units)
    step = 10 ** max(math.floor(math.log10(more / 2)), 0)
    return int(step * math.ceil(more / step))
