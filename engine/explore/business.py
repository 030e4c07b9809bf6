"""The business case: a fleet's savings against what prediction costs to build and run.

Each cost is discounted from the time that it falls due, by (1 + rate)^-years. A study's expected cost is linear
between the times of its course, so the present value of each stretch has a closed form.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import scipy
from scipy import special

from ..core.arrays import Floats
from ..core.business_inputs import BusinessInputs
from ..core.errors import InputError
from ..core.study import CostCourse, Progress, Result, no_progress
from .baseline import Baseline
from .ranges import Range, at_shares, check_ranges

_STEPS = 480
_DRAWS = 1024
_RETURN_RATES = np.expm1(np.linspace(math.log(0.05), math.log(101), 80))
"""Where an internal rate of return is looked for: from -95% to 10,000% a year."""


@dataclass(frozen=True, eq=False)
class Courses:
    """One unit's costs with prediction, and with each alternative."""

    candidate: CostCourse
    alternatives: Mapping[str, CostCourse]


@dataclass(frozen=True, eq=False)
class BusinessCase:
    inputs: BusinessInputs
    alternative: str
    """The one with the lowest present cost."""
    savings: float
    """The present value of the fleet's savings on maintenance."""
    investment: float
    running: float
    """The present value of the running costs."""
    payback: float | None
    """Years until the discounted balance turns positive for good. None if it does not."""
    internal_rate: float | None
    """The discount rate at which the net present value is zero, if there is just one."""
    cash_flow: pd.DataFrame
    """The balance by `year`: `discounted` and `undiscounted`."""

    @property
    def net_present_value(self) -> float:
        return self.savings - self.investment - self.running

    @property
    def return_on_spending(self) -> float | None:
        spending = self.investment + self.running
        return self.net_present_value / spending if spending else None

    @property
    def worth_spending(self) -> float:
        """The most that development and installation together may cost. Negative if nothing is."""
        return self.savings - self.running


@dataclass(frozen=True, eq=False)
class Chance:
    ranges: tuple[Range, ...]
    values: Floats
    """The net present value of each draw."""
    interval: tuple[float, float]
    """95%, for the sampling error of the probability."""
    problems: tuple[str, ...]
    """The reason for each of the `solves` that was impossible, and is left out."""
    solves: int
    stand_in: str | None

    @property
    def probability(self) -> float:
        return float(np.mean(self.values > 0))


@dataclass(frozen=True, eq=False)
class StudyDraws:
    """The slow half of `chance_of_paying`, which does not depend on the business inputs."""

    ranges: tuple[Range, ...]
    courses: tuple[Courses, ...]
    problems: tuple[str, ...]
    stand_in: str | None


def business_case(baseline: Baseline, inputs: BusinessInputs) -> BusinessCase:
    inputs, courses = inputs.for_study(baseline.inputs), _courses(baseline, baseline.result)
    years = _years(courses, inputs, _STEPS)
    alternative, saved = _savings(courses, inputs, years)
    investment, net = _investment(inputs), saved - inputs.running_cost * np.diff(years)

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
    running = inputs.running_cost * float(np.diff(years) @ discount)
    payback = _payback(years, discounted)
    return BusinessCase(
        inputs, alternative, float(saved @ discount), investment, running, payback, internal_rate, cash_flow
    )


def chance_of_paying(
    baseline: Baseline,
    inputs: BusinessInputs,
    ranges: Sequence[Range],
    solves: int = 128,
    progress: Progress = no_progress,
) -> Chance:
    """With each input independent and uniform over its range. They may be the study's or the business case's."""
    of_study, of_business = split_ranges(ranges)
    draws = draw_study(baseline, of_study, solves, progress)
    return price_draws(draws, inputs.for_study(baseline.inputs), of_business)


def split_ranges(ranges: Sequence[Range]) -> tuple[tuple[Range, ...], tuple[Range, ...]]:
    """Those of the study's inputs, and those of the business case's."""
    own = tuple(span for span in ranges if span.name in BusinessInputs.names())
    return tuple(span for span in ranges if span not in own), own


def draw_study(
    baseline: Baseline, ranges: Sequence[Range], solves: int, progress: Progress = no_progress
) -> StudyDraws:
    if not ranges:
        return StudyDraws((), (_courses(baseline, baseline.result),), (), None)
    check_ranges(baseline.inputs, ranges)
    if not 2 <= solves <= _DRAWS:
        raise InputError(f"The chance of paying cannot use {solves} solves. Use 2 to {_DRAWS}.")
    baseline, courses, problems = baseline.responding_to(ranges), [], []
    for done, shares in enumerate(scipy.stats.qmc.LatinHypercube(len(ranges), rng=1).random(solves), 1):
        try:
            courses.append(_courses(baseline, baseline.solve(at_shares(baseline.inputs, ranges, shares))))
        except InputError as error:
            problems.append(str(error))
        progress(done / solves)
    if not courses:
        raise InputError(f"No draw from these ranges has a result. {problems[0]}")
    return StudyDraws(tuple(ranges), tuple(courses), tuple(problems), baseline.stand_in)


def price_draws(draws: StudyDraws, inputs: BusinessInputs, ranges: Sequence[Range]) -> Chance:
    check_ranges(inputs, ranges, at_least=0 if draws.ranges else 1)
    for name, low, high in ranges:
        for end in (low, high):
            inputs.replace(**{name: end}).for_study(inputs)
    count = len(draws.courses) * (_DRAWS // len(draws.courses) if ranges else 1)
    values = np.empty(count)
    for draw, shares in enumerate(scipy.stats.qmc.LatinHypercube(len(ranges), rng=2).random(count)):
        drawn = inputs.model_copy(update=at_shares(inputs, ranges, shares))
        values[draw] = _net_present_value(draws.courses[draw % len(draws.courses)], drawn)
    independent = len(draws.courses) if draws.ranges else count
    paying = round(independent * float(np.mean(values > 0)))
    low, high = scipy.stats.binomtest(paying, independent).proportion_ci(method="wilson")
    solves = len(draws.courses) + len(draws.problems)
    return Chance((*draws.ranges, *ranges), values, (float(low), float(high)), draws.problems, solves, draws.stand_in)


def _courses(baseline: Baseline, result: Result[Any]) -> Courses:
    study = baseline.study
    if not (study.cost_course and study.objective):
        raise InputError(f"The {study.name} study has no costs, so it has no business case.")
    alternatives = {policy: study.cost_course(result, policy) for policy in study.objective.alternatives}
    return Courses(study.cost_course(result, baseline.candidate(result)), alternatives)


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


def _investment(inputs: BusinessInputs) -> float:
    return inputs.development_cost + inputs.fleet_size * inputs.installation_cost


def _net_present_value(courses: Courses, inputs: BusinessInputs) -> float:
    years = _years(courses, inputs, 1)
    net = _savings(courses, inputs, years)[1] - inputs.running_cost * np.diff(years)
    return float(net @ _discount(years, inputs.discount_rate)) - _investment(inputs)


def _payback(years: Floats, balance: Floats) -> float | None:
    if balance[-1] <= 0:
        return None
    if not len(short := np.flatnonzero(balance < 0)):
        return 0.0
    last = slice(short[-1], short[-1] + 2)
    return float(np.interp(0, balance[last], years[last]))
