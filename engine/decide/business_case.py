"""The business case: the decision with its investment, and the cash flow, payback and returns behind it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
import scipy

from ..core.arrays import Floats
from ..core.business_inputs import InvestmentInputs
from ..core.decision import Decision, Judgement
from ..core.study import CostCourse, Objective
from .courses import bend_years, equivalent_rate, mean_discounts, spent_between
from .investment import Investment
from .verdict import decide

_STEPS = 480
_RETURN_RATES = np.expm1(np.linspace(math.log(0.05), math.log(101), 80))
"""Where an internal rate of return is looked for: from -95% to 10,000% a year."""


@dataclass(frozen=True, eq=False)
class BusinessCase:
    """What an investment in prediction is worth, in today's money."""

    inputs: InvestmentInputs
    investment: Investment
    decision: Decision
    """Its costs are the level rates with the present values of the courses."""
    courses: Mapping[str, CostCourse]
    only_defers: bool = False
    """Whether a new fleet gains within the period by putting costs off, though it loses in the long run."""

    @property
    def judgement(self) -> Judgement:
        """Whether it pays, with the chance and the 95% interval if the evidence is uncertain."""
        return replace(self.decision.judgement, verdict=0) if self.only_defers else self.decision.judgement

    @property
    def net_present_value(self) -> float:
        """Savings less all spending."""
        return self.decision.value

    @property
    def savings(self) -> float:
        """The present value of the fleet's savings on maintenance."""
        return float(self.investment.present(self.decision.saving))

    @property
    def yearly_saving(self) -> float:
        """The fleet's level saving in a year, before fees."""
        return float(self.investment.yearly(self.decision.saving))

    @property
    def return_on_spending(self) -> float | None:
        """The net present value over the present value of all spending, or None if nothing is spent."""
        return float(self.net_present_value / self.investment.spending) if self.investment.spending else None

    @property
    def worth_spending(self) -> float:
        """The most that development and installation together may cost. Negative if nothing is worth spending."""
        return float(self.net_present_value + self.investment.outlay)

    @property
    def payback(self) -> float | None:
        """Years until the discounted balance turns positive for good, or None if it does not."""
        years, balance = self._flows[0], self._balance(self.investment.discount_rate)
        if self.net_present_value <= 0:
            return None
        if not len(short := np.flatnonzero(balance < 0)):
            return 0.0
        last = slice(short[-1], short[-1] + 2)
        return float(np.interp(0, balance[last], years[last]))

    @cached_property
    def internal_rate(self) -> float | None:
        """The discount rate at which the net present value is zero, if there is just one."""
        gains = np.array([self._balance(rate)[-1] > 0 for rate in _RETURN_RATES])
        flips = np.flatnonzero(np.diff(gains))
        if not (self.investment.outlay and len(flips) == 1 and gains[0]):
            return None
        bracket = _RETURN_RATES[flips[0] : flips[0] + 2]
        return float(scipy.optimize.brentq(lambda rate: self._balance(rate)[-1], *bracket))

    @cached_property
    def cash_flow(self) -> pd.DataFrame:
        """The balance by `year`, both `discounted` and `undiscounted`."""
        shown = np.linspace(0, self.investment.years, _STEPS + 1)
        rates = {"discounted": self.investment.discount_rate, "undiscounted": 0}
        balances = {name: np.interp(shown, self._flows[0], self._balance(rate)) for name, rate in rates.items()}
        return pd.DataFrame({"year": shown} | balances)

    @cached_property
    def _flows(self) -> tuple[Floats, Floats]:
        """Years through the period, and the saving less fees between each and the next."""
        investment = self.investment
        both = [self.courses[policy] for policy in (self.decision.alternative, self.decision.candidate)]
        years = bend_years(both, investment, _STEPS)
        without, predicted = (spent_between(course, years * investment.use_per_year) for course in both)
        return years, investment.fleet_size * (without - predicted) - investment.yearly_fees * np.diff(years)

    def _balance(self, rate: float) -> Floats:
        years, net = self._flows
        return np.cumsum(np.append(-self.investment.outlay, net * mean_discounts(years, rate)))


def appraise(
    objective: Objective, long_run: Decision, courses: Mapping[str, CostCourse], inputs: InvestmentInputs
) -> BusinessCase:
    """Add the investment to a study's decision.

    Args:
        objective: Names the policies.
        long_run: The study's own decision, whose uncertainty carries over.
        courses: One unit's costs over the period, under the candidate and each alternative.
        inputs: The fleet, the spending and the discounting.
    """
    investment = Investment.of(inputs)
    rates = {policy: equivalent_rate(course, investment) for policy, course in courses.items()}
    decision = decide(objective, rates, long_run.evidence.rescaled(long_run.costs, rates), investment)
    only_defers = decision.candidate == long_run.candidate and decision.value > 0 >= long_run.saving
    return BusinessCase(inputs, investment, decision, courses, only_defers)
