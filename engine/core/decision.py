"""The typed result of comparing policies. `engine.decide` makes it, and the summary's keys are views of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from .arrays import Floats

Costs = Mapping[str, float]
"""One unit's long-run cost under each policy. A study without money gives the measure that it ranks by."""
VERDICT_KEYS = ("verdict", "chance_of_paying", "units_to_settle")
_ROUNDING = 1e-9


def saving_over(alternative: float, cost: float) -> float:
    """Subtract a policy's cost from its alternative's. A difference of mere rounding is no saving."""
    return alternative - cost if abs(alternative - cost) > _ROUNDING * abs(alternative) else 0.0


@dataclass(frozen=True, eq=False)
class Evidence:
    """The uncertainty that a data file or a simulation leaves in the policies' costs."""

    draws: Mapping[str, Floats] = field(default_factory=dict, repr=False)
    """Each policy's cost in equally likely draws, with its settings held. Empty if the inputs are taken as exact."""
    size: int | None = None
    """The number of units or failures behind the draws, if more of them would narrow the interval."""
    counted_in: Literal["unit", "failure"] = "unit"
    running: int = 0
    """Further units that have not ended yet. New ones would come with as large a share of these."""
    is_inconclusive: bool = False
    """Whether something that the draws leave out forbids a firm answer."""
    readings: int = 1
    """The draws alternate between this many readings of the file, and a firm answer must hold under each."""
    notes: tuple[str, ...] = ()
    sources: tuple[str, ...] = ()
    """The names of the files behind it, for a verdict that gives them."""
    contradiction: str = ""
    """A clause on how a file and the inputs disagree, if that is what forbids a firm answer."""

    def rescaled(self, before: Costs, after: Costs) -> "Evidence":
        """Carry the same relative uncertainty over to other costs of the same policies."""
        if not self.draws.keys() >= after.keys():
            return replace(self, draws={})
        draws = {
            policy: self.draws[policy] * (cost / before[policy]) if before[policy] else self.draws[policy] + cost
            for policy, cost in after.items()
        }
        return replace(self, draws=draws)


@dataclass(frozen=True)
class Judgement:
    """Whether a saving or a net present value is positive, as far as the evidence can tell."""

    verdict: int
    """1 for yes, -1 for no, 0 for cannot tell yet."""
    chance: float | None = None
    """The chance that it is positive, or None without draws."""
    interval: tuple[float, float] | None = None
    """Its 95% interval."""
    more_units: int | None = None
    """About how many more would settle it. None if it is settled, or if a hundred times as many would not do."""

    def summary(self) -> dict[str, float | None]:
        """Give the summary keys `verdict`, `chance_of_paying` and `units_to_settle`."""
        return dict(zip(VERDICT_KEYS, (self.verdict, self.chance, self.more_units), strict=True))

    def bounds(self, key: str) -> dict[str, float | None]:
        """Give the interval under the summary keys `KEY_low` and `KEY_high`."""
        low, high = self.interval or (None, None)
        return {f"{key}_low": low, f"{key}_high": high}


@dataclass(frozen=True, eq=False)
class Decision:
    """A candidate policy against the best alternative, both chosen once at the best estimate."""

    candidate: str
    alternative: str
    costs: Costs
    evidence: Evidence
    value: float
    """What was judged: the net present value if the investment was counted, and otherwise the saving."""
    judgement: Judgement

    @property
    def saving(self) -> float:
        """What the candidate saves one unit in the long run, before any investment."""
        return saving_over(self.costs[self.alternative], self.costs[self.candidate])
