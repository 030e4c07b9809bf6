"""A policy's costs over time, and the level rate that has the same present value.

A fleet of mixed ages spends at the long-run rate from the first day. A new fleet follows the study's course, which is
linear between its times, so the present value of each stretch has a closed form.
"""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

import numpy as np
from scipy import special

from ..core.arrays import Floats
from ..core.business_inputs import InvestmentInputs
from ..core.errors import InputError
from ..core.study import CostCourse, Result
from .investment import Investment

_SHORTER, _MOST_SHORTENINGS = 4, 60


def level_course(rate: float) -> CostCourse:
    """Make the course of a unit that costs this much per unit of time from the start."""
    return CostCourse(np.zeros(1), np.zeros(1), rate)


def long_run_course(result: Result[Any], policy: str) -> CostCourse:
    """Read a policy's level course from its `cost_rate`."""
    return level_course(result.number(f"{policy}.cost_rate"))


def tabled_course(table: str, result: Result[Any], policy: str) -> CostCourse:
    """Read a policy's course from the columns `time` and `cost` of a result's table. Without that it is level."""
    if table not in result.tables:
        return long_run_course(result, policy)
    rows = result.tables[table]
    own = rows["policy"].array == policy
    return CostCourse(rows["time"].to_numpy()[own], rows["cost"].to_numpy()[own], result.number(f"{policy}.cost_rate"))


def solved_over_period(solve: Callable[..., Result[Any]], inputs: InvestmentInputs) -> Result[Any]:
    """Solve a new fleet over the investment's period, or over as much of it as the study can.

    Long-run rates do for the rest. `solve` takes the changes to make to the study's inputs as keywords.
    """
    for shortenings in range(_MOST_SHORTENINGS):
        with suppress(InputError):
            return solve(horizon=inputs.years * inputs.year / _SHORTER**shortenings)
        if not shortenings:
            solve()  # raises, if the horizon is not at fault
    return solve()


def bend_years(courses: Iterable[CostCourse], investment: Investment, steps: int = 1) -> Floats:
    """List even steps through the period, and every year at which one of the courses bends."""
    bends = np.concatenate([course.times for course in courses]) / investment.use_per_year
    return np.union1d(np.linspace(0, investment.years, steps + 1), bends[bends < investment.years])


def spent_between(course: CostCourse, times: Floats) -> Floats:
    """Find the cost between each time and the next. Anything due at time 0 joins the first stretch."""
    start = 0 if course.times[0] > 0 else 1
    known = np.interp(times, np.append(0, course.times)[start:], np.append(0, course.cumulative)[start:])
    cumulative: Floats = known + course.later_rate * np.maximum(times - course.times[-1], 0)
    return np.diff(cumulative[1:], prepend=0)


def mean_discounts(years: Floats, rate: float) -> Floats:
    """Average (1 + rate)^-t between each year and the next."""
    force = math.log1p(rate)
    return np.asarray(np.exp(-force * years[:-1]) * special.exprel(-force * np.diff(years)))


def equivalent_rate(course: CostCourse, investment: Investment) -> float:
    """Find the level cost rate whose present value over the period is that of the course."""
    if len(course.times) == 1 and not course.times[0]:
        return course.later_rate
    years = bend_years([course], investment)
    present = spent_between(course, years * investment.use_per_year) @ mean_discounts(years, investment.discount_rate)
    return float(present / (investment.use_per_year * investment.annuity))
