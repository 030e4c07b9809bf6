"""What monitoring saves on the better alternative, from batches that share their random numbers."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ...core.arrays import TIE, Floats
from ...core.decision import Decision, Evidence
from ...decide.verdict import decide
from ...models.evidence.sampling_error import standard_error
from .events.plan import BATCHES
from .inputs import FleetInputs
from .problem import ALTERNATIVES, OBJECTIVE

T_95 = float(special.stdtrit(BATCHES - 1, 0.975))
_ERRORS = special.stdtrit(BATCHES - 1, np.linspace(0, 1, 1001).clip(5e-4, 1 - 5e-4)) / T_95
"""Equally likely sampling errors, of which 95% lie within 1."""


@dataclass(frozen=True, eq=False)
class Saving:
    """The decision at some choice of spares and crews, with the sampling error of the fleet's saving."""

    decision: Decision
    error: float
    """The standard error, per unit of time."""
    margin: float
    """Half of the 95% interval that the simulation alone leaves."""

    @classmethod
    def between(cls, costs: Mapping[str, Floats], units: int, slack: float, of_file: Evidence) -> "Saving":
        """Compare the policies.

        A saving must be clear against both alternatives, since chance may have chosen the wrong one as the cheaper.

        Args:
            costs: The fleet's cost rate under each policy, in each batch.
            units: The size of the fleet.
            slack: A known uncertainty in those costs, which widens the interval.
            of_file: Its draws are the changes that a file's uncertainty makes to each policy's cost.
        """
        means = {policy: float(batches.mean()) for policy, batches in costs.items()}
        gaps = {policy: costs[policy] - costs["predictive"] for policy in ALTERNATIVES}
        nearest = gaps[OBJECTIVE.ranked(means)[1]]
        rate, error = float(nearest.mean()), float(standard_error(nearest))
        lowest = min(float(gap.mean() - T_95 * standard_error(gap)) for gap in gaps.values())
        margin = slack + (rate - lowest if rate > 0 else T_95 * error)
        draws = {p: mean + np.resize(of_file.draws.get(p, 0 * _ERRORS), len(_ERRORS)) for p, mean in means.items()}
        if max(abs(rate), error) <= TIE * means["predictive"]:
            error = margin = 0.0
            tied = means[OBJECTIVE.ranked(means)[1]]
            draws["predictive"] = draws["predictive"] - means["predictive"] + tied
        draws["predictive"] = draws["predictive"] - margin * _ERRORS
        evidence = replace(of_file, draws={policy: drawn / units for policy, drawn in draws.items()})
        return cls(decide(OBJECTIVE, {p: mean / units for p, mean in means.items()}, evidence), error, margin)

    def summary(self, inputs: FleetInputs) -> dict[str, float | None]:
        """Give the fleet's saving in a year, with its errors, its 95% interval and the verdict."""
        judgement, units = self.decision.judgement, inputs.fleet_size
        assert judgement.interval
        saving, low, high = (units * rate for rate in (self.decision.saving, *judgement.interval))
        figures = {"": saving, "_se": self.error, "_margin": self.margin, "_low": low, "_high": high}
        return {**{f"yearly_saving{end}": inputs.year * rate for end, rate in figures.items()}, **judgement.summary()}
