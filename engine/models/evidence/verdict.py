"""The one rule by which evidence gives a firm answer, for every study that ranks policies.

An answer is firm when the estimate of the saving and the whole of its 95% interval lie on one side of zero. Otherwise
the draws give the chance that prediction pays, and their spread says about how many more units would settle it.
docs/validation.md gives how often the rule is wrong.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from .resampling import percentile_interval

FEWEST_UNITS = 5
"""No firm answer rests on fewer."""
VERDICT_KEYS = ("verdict", "chance_of_paying", "units_to_settle")
_MOST_TIMES_MORE = 100
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Judgement:
    """What the evidence says of a saving."""

    verdict: int
    """1 for yes, -1 for no, 0 for cannot tell yet."""
    chance: float | None = None
    """That the saving is positive. None when nothing is in doubt."""
    interval: tuple[float, float] | None = None
    """95%, for the saving."""
    more_units: int | None = None
    """About how many more would settle it. None if it is settled, or if a hundred times as many would not do."""

    def summary(self) -> dict[str, float | None]:
        """The summary keys `verdict`, `chance_of_paying` and `units_to_settle`."""
        return dict(zip(VERDICT_KEYS, (self.verdict, self.chance, self.more_units), strict=True))


def saving_over(alternative: float, cost: float) -> float:
    """What a policy with this `cost` saves over one that costs `alternative`. Rounding makes no saving."""
    return alternative - cost if abs(alternative - cost) > _ROUNDING * abs(alternative) else 0.0


def judge(
    saving: float, draws: Floats | None = None, units: int | None = None, *, running: int = 0, in_doubt: bool = False
) -> Judgement:
    """Decide whether prediction pays.

    Args:
        saving: The estimate of what it saves over the best alternative. A tie goes to the alternative.
        draws: Equally likely values of the saving, given the evidence. None if the inputs are taken at their word.
        units: How many units the evidence rests on, if more of them would narrow the draws.
        running: How many others have not ended yet. Further units would come with as large a share of those.
        in_doubt: Whether something that the draws leave out forbids a firm answer.

    Returns:
        The verdict, with the chance of paying and the interval if there are draws.
    """
    side = 1 if saving > 0 else -1
    if draws is None:
        return Judgement(0 if in_doubt else side)
    low, high = percentile_interval(draws)
    chance, too_few = float(np.mean(draws > 0)), units is not None and units < FEWEST_UNITS
    is_clear = (low > 0 if side > 0 else high <= 0) and not too_few
    if is_clear:
        return Judgement(0 if in_doubt else side, chance, (low, high))
    more = _more_units(float(np.median(draws)), low, high, units, running) if units else None
    return Judgement(0, chance, (low, high), more)


def _more_units(middle: float, low: float, high: float, units: int, running: int) -> int | None:
    """The interval narrows with the root of the number of units, until its end nearer to zero passes zero."""
    reach = middle - low if middle > 0 else high - middle
    if reach**2 >= _MOST_TIMES_MORE * middle**2:
        return None
    more = max(units * (reach / middle) ** 2 - units, FEWEST_UNITS - units, 0.1 * units, 1) * (1 + running / units)
    step = 10 ** max(math.floor(math.log10(more / 2)), 0)
    return int(step * math.ceil(more / step))


def drawn_savings(costs: Mapping[str, Floats], candidate: str, alternatives: Sequence[str]) -> Floats:
    """What the `candidate` saves in each draw of the policies' `costs`, over the cheapest of the `alternatives`."""
    return np.asarray(np.min([costs[policy] for policy in alternatives], axis=0) - costs[candidate])
