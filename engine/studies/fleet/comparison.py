"""What monitoring saves on the better alternative, from batches that share their random numbers."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import special

from ...core.arrays import TIE, Floats
from ...models.evidence.sampling_error import standard_error
from ...models.evidence.verdict import judge
from .events.plan import BATCHES
from .problem import ALTERNATIVES

T_95 = float(special.stdtrit(BATCHES - 1, 0.975))
_ERRORS = special.stdtrit(BATCHES - 1, np.linspace(0, 1, 1001).clip(5e-4, 1 - 5e-4)) / T_95
"""Equally likely sampling errors, of which 95% lie within 1."""


@dataclass(frozen=True, eq=False)
class Saving:
    """The saving on the cheaper alternative, per unit of time."""

    rate: float
    error: float
    """Its standard error."""
    margin: float
    """Half of the 95% interval that the simulation alone leaves."""
    draws: Floats
    """Equally likely values, given the simulation and any file."""

    @classmethod
    def between(cls, costs: Mapping[str, Floats], slack: float, shifts: Floats) -> "Saving":
        """Compare the policies.

        A saving must be clear against both alternatives, since chance may have chosen the wrong one as the cheaper.

        Args:
            costs: Each policy's cost rate in each batch.
            slack: A known doubt about those costs, which widens the interval.
            shifts: Equally likely changes of the saving, from a file's uncertainty. Empty if there is none.
        """
        gaps = [costs[policy] - costs["predictive"] for policy in ALTERNATIVES]
        nearest = min(gaps, key=lambda gap: float(gap.mean()))
        rate, error = float(nearest.mean()), float(standard_error(nearest))
        lowest = min(float(gap.mean() - T_95 * standard_error(gap)) for gap in gaps)
        margin = slack + (rate - lowest if rate > 0 else T_95 * error)
        if max(abs(rate), error) <= TIE * costs["predictive"].mean():
            rate = error = margin = 0.0
        return cls(rate, error, margin, rate + margin * _ERRORS + np.resize(shifts, len(_ERRORS)))

    def summary(self, year: float, failures: int | None) -> dict[str, float | None]:
        """The saving in a `year` of this length, with its errors, its 95% interval and the verdict.

        `failures` counts those in the file that the draws come from, if there is one.
        """
        found = judge(self.rate, self.draws, failures)
        assert found.interval
        low, high = found.interval
        figures = {"": self.rate, "_se": self.error, "_margin": self.margin, "_low": low, "_high": high}
        yearly: dict[str, float | None] = {f"yearly_saving{end}": year * rate for end, rate in figures.items()}
        return yearly | found.summary()
