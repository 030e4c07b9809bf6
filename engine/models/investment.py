"""Discounting: a fleet's savings against what prediction costs to build and run.

Each cost is discounted from the time that it falls due, by (1 + rate)^-years. A study's expected cost is linear
between the times of its course, so the present value of each stretch has a closed form and is exact.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import scipy
from scipy import special

from ..core.arrays import Floats
from ..core.business_inputs import BusinessInputs, InvestmentInputs
from ..core.study import CostCourse, Result
from .evidence.verdict import Judgement, judge

_STEPS = 480
_RETURN_RATES = np.expm1(np.linspace(math.log(0.05), math.log(101), 80))
"""Where an internal rate of return is looked for: from -95% to 10,000% a year."""


@dataclass(frozen=True, eq=False)
class Courses:
    """One unit's costs with prediction, and with each alternative."""

    candidate: CostCourse
    alternatives: Mapping[str, CostCourse]
    shifts: Floats | None = None
    """Where evidence leaves the costs in doubt: what each draw (columns) adds to the cost rate of the candidate (first
    row) and of each alternative."""

    def at_ages(self, fleet_ages: str) -> "Courses":
        """As they are for a new fleet. A fleet of mixed ages spends at the long-run rates from the start."""
        if fleet_ages == "new":
            return self
        levelled = {policy: level_course(course.later_rate) for policy, course in self.alternatives.items()}
        return replace(self, candidate=level_course(self.candidate.later_rate), alternatives=levelled)


@dataclass(frozen=True, eq=False)
class BusinessCase:
    """What an investment in prediction is worth, in today's money."""

    inputs: BusinessInputs
    alternative: str
    """The one with the lowest present cost."""
    savings: float
    """The present value of the fleet's savings on maintenance."""
    investment: float
    running: float
    """The present value of the running costs and fees."""
    payback: float | None
    """Years until the discounted balance turns positive for good. None if it does not."""
    internal_rate: float | None
    """The discount rate at which the net present value is zero, if there is just one."""
    cash_flow: pd.DataFrame
    """The balance by `year`: `discounted` and `undiscounted`."""
    judgement: Judgement
    """Whether it pays, with the chance and the 95% interval of its value if evidence leaves the costs in doubt."""

    @property
    def net_present_value(self) -> float:
        """Savings less all spending."""
        return self.savings - self.investment - self.running

    @property
    def return_on_spending(self) -> float | None:
        """The net present value over the present value of all spending. None if nothing is spent."""
        spending = self.investment + self.running
        return self.net_present_value / spending if spending else None

    @property
    def worth_spending(self) -> float:
        """The most that development and installation together may cost. Negative if nothing is."""
        return self.savings - self.running


def level_course(rate: float) -> CostCourse:
    """A unit that costs this much for each unit of time, from the start."""
    return CostCourse(np.zeros(1), np.zeros(1), rate)


def long_run_course(result: Result[Any], policy: str) -> CostCourse:
    """One unit's costs under a `policy` of `result`, at the long-run rate from the start and without the investment."""
    return level_course(result.number(f"{policy}.cost_rate"))


def tabled_course(table: str, result: Result[Any], policy: str) -> CostCourse:
    """One unit's costs under a `policy` of `result`, from the `time` and `cost` in one of its tables."""
    rows = result.tables[table].query("policy == @policy")
    return CostCourse(rows["time"].to_numpy(), rows["cost"].to_numpy(), result.number(f"{policy}.cost_rate"))


def annuity(inputs: InvestmentInputs) -> float:
    """The present value of 1 a year, flowing evenly through the period."""
    return inputs.years * float(special.exprel(-math.log1p(inputs.discount_rate) * inputs.years))


def present_spending(inputs: InvestmentInputs) -> float:
    """The present value of the outlay and of all yearly fees."""
    return inputs.outlay + inputs.yearly_fees * annuity(inputs)


def level_payback(yearly_saving: float, inputs: InvestmentInputs) -> float | None:
    """Years until a level saving, less fees and discounted, has repaid the outlay. None if the period ends first."""
    if yearly_saving * annuity(inputs) <= present_spending(inputs):
        return None
    undiscounted, force = inputs.outlay / (yearly_saving - inputs.yearly_fees), math.log1p(inputs.discount_rate)
    return min(-math.log1p(-min(force * undiscounted, 1 - 1e-16)) / force if force else undiscounted, inputs.years)


def appraise(courses: Courses, inputs: BusinessInputs) -> BusinessCase:
    """The whole business case for one unit's `courses`. `inputs` are as `BusinessInputs.for_study` gives them."""
    courses = courses.at_ages(inputs.fleet_ages)
    years = _years(courses, inputs, _STEPS)
    alternative, saved = _savings(courses, inputs, years)
    investment, net = inputs.outlay, saved - inputs.yearly_fees * np.diff(years)

    def balance(rate: float) -> Floats:
        return np.cumsum(np.append(-investment, net * _discount(years, rate)))

    discount, discounted = _discount(years, inputs.discount_rate), balance(inputs.discount_rate)
    signs = np.sign([balance(rate)[-1] for rate in _RETURN_RATES])
    flips, internal_rate = np.flatnonzero(np.diff(signs > 0)), None
    if investment and len(flips) == 1 and signs[0] > 0:
        internal_rate = scipy.optimize.brentq(lambda rate: balance(rate)[-1], *_RETURN_RATES[flips[0] : flips[0] + 2])
    shown = np.linspace(0, inputs.years, _STEPS + 1)
    cash_flow = pd.DataFrame(
        {
            "year": shown,
            "discounted": np.interp(shown, years, discounted),
            "undiscounted": np.interp(shown, years, balance(0)),
        }
    )
    running = inputs.yearly_fees * float(np.diff(years) @ discount)
    payback = _payback(years, discounted)
    savings, drawn = float(saved @ discount), None if courses.shifts is None else net_present_values(courses, inputs)
    judgement = judge(savings - investment - running, drawn)
    return BusinessCase(inputs, alternative, savings, investment, running, payback, internal_rate, cash_flow, judgement)


def net_present_values(courses: Courses, inputs: BusinessInputs) -> Floats:
    """That of `appraise` in each draw of the evidence, or the one value if there are none, without the cash flow."""
    courses = courses.at_ages(inputs.fleet_ages)
    years = _years(courses, inputs, 1)
    times, discount = years * inputs.use_per_year, _discount(years, inputs.discount_rate)
    costs = np.array([[_spent(one, times) @ discount] for one in (courses.candidate, *courses.alternatives.values())])
    if courses.shifts is not None:
        costs = costs + courses.shifts * inputs.use_per_year * annuity(inputs)
    return np.asarray(inputs.fleet_size * (costs[1:].min(axis=0) - costs[0]) - present_spending(inputs))


def _years(courses: Courses, inputs: BusinessInputs, steps: int) -> Floats:
    """Even steps through the period, and every time at which a course bends."""
    bends = np.concatenate([course.times for course in (courses.candidate, *courses.alternatives.values())])
    bends = bends / inputs.use_per_year
    return np.union1d(np.linspace(0, inputs.years, steps + 1), bends[bends < inputs.years])


def _spent(course: CostCourse, times: Floats) -> Floats:
    """Between each time and the next. The first time is 0, and anything due then joins the first stretch."""
    start = 0 if course.times[0] > 0 else 1
    known = np.interp(times, np.append(0, course.times)[start:], np.append(0, course.cumulative)[start:])
    cumulative: Floats = known + course.later_rate * np.maximum(times - course.times[-1], 0)
    return np.diff(cumulative[1:], prepend=0)


def _discount(years: Floats, rate: float) -> Floats:
    """The mean of (1 + rate)^-t over each stretch."""
    force = math.log1p(rate)
    return np.asarray(np.exp(-force * years[:-1]) * special.exprel(-force * np.diff(years)))


def _savings(courses: Courses, inputs: BusinessInputs, years: Floats) -> tuple[str, Floats]:
    """The alternative with the lowest present cost, and what the fleet saves on it in each stretch."""
    times, discount = years * inputs.use_per_year, _discount(years, inputs.discount_rate)
    spent = {policy: _spent(course, times) for policy, course in courses.alternatives.items()}
    present = {policy: float(costs @ discount) for policy, costs in spent.items()}
    best = next(policy for policy, cost in present.items() if cost <= min(present.values()) * (1 + 1e-9))
    return best, inputs.fleet_size * (spent[best] - _spent(courses.candidate, times))


def _payback(years: Floats, balance: Floats) -> float | None:
    if balance[-1] <= 0:
        return None
    if not len(short := np.flatnonzero(balance < 0)):
        return 0.0
    last = slice(short[-1], short[-1] + 2)
    return float(np.interp(0, balance[last], years[last]))
