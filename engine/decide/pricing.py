"""Pricing a decision's two policies in many draws of the inputs, with their settings held."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.arrays import Floats
from ..core.bands import at_levels
from ..core.business_inputs import SPENDING
from ..core.errors import InputError
from ..core.study import CostCourse, InputsT, Progress, Result, Study, no_progress
from .courses import equivalent_rate, level_course, solved_over_period
from .investment import Investment

_IMPOSSIBLE = "These figures are impossible together."


@dataclass(frozen=True, eq=False)
class DrawnValues:
    """The net present value in each draw. It is NaN where the draw is impossible."""

    values: Floats
    solves: int
    """The number of different sets of the study's own inputs behind them."""
    problems: tuple[str, ...]
    """The reason for each of those that is impossible."""


def with_schedule_held(inputs: InputsT, age: float | None) -> InputsT:
    """Fix the schedule at the age that was chosen. If that was never, running to failure is the alternative."""
    return inputs.model_copy(update={"schedule_age": age}) if age else inputs


def holding_schedule(estimate: Callable[..., Result[InputsT]]) -> Callable[..., Result[InputsT]]:
    """Make the `reprice` of a study whose only chosen setting is the schedule's age."""
    return lambda result, inputs, data: estimate(with_schedule_held(inputs, result.summary["scheduled.age"]), data)


def investment_names(study: Study[Any], is_new_fleet: bool) -> set[str]:
    """Name the inputs that only the investment step reads, so that a change of them needs no new solve."""
    if not (study.objective and study.cost_course):
        return set()
    size = () if study.objective.is_for_fleet else ("fleet_size",)
    return {*SPENDING, *size, *(() if is_new_fleet else ("discount_rate", "years"))}


def courses_of(
    study: Study[Any], solve: Callable[..., Result[Any]], inputs: Any, *policies: str
) -> dict[str, CostCourse]:
    """Find one unit's costs through the investment's period, under each of the policies.

    Args:
        study: One with costs.
        solve: Gives its result, with any changes to its inputs that are passed as keywords.
        inputs: The figures of the investment.
        policies: Their names.
    """
    assert study.cost_course
    if inputs.is_new_fleet and "horizon" in study.inputs.declared():
        result = solved_over_period(solve, inputs)
    else:
        result = solve()
    courses = {policy: study.cost_course(result, policy) for policy in policies}
    return courses if inputs.is_new_fleet else {p: level_course(course.later_rate) for p, course in courses.items()}


def drawn_values(
    study: Study[Any],
    result: Result[Any],
    data: Any,
    policies: tuple[str, str],
    levels: Mapping[str, Floats],
    count: int,
    progress: Progress = no_progress,
) -> DrawnValues:
    """Find the net present value in draws of the inputs, each paired with a different draw of the evidence.

    Args:
        study: One with costs.
        result: Its result at the middle values, which chose the policies' settings.
        data: What it was solved with.
        policies: The candidate and the alternative.
        levels: Each varied input's level in every draw. Draws that differ only in the investment share a solve.
        count: The number of draws.
        progress: Told the share of the work that is done.
    """
    inputs, decision = result.inputs, result.decided
    of_study = {name: levels[name] for name in levels if name not in investment_names(study, inputs.is_new_fleet)}
    if study.price and of_study:
        priced = study.price(result, data, of_study)
        rates, solves = np.array([np.broadcast_to(priced[policy], count) for policy in policies]), count
        problems = (_IMPOSSIBLE,) * int(np.isnan(rates).any(axis=0).sum())
    else:
        rows, row_of_draw = np.unique(np.reshape([*of_study.values()], (-1, count)).T, axis=0, return_inverse=True)
        found, problems = _one_by_one(
            study, result, data, policies, [dict(zip(of_study, r, strict=True)) for r in rows.tolist()], progress
        )
        rates, solves = found[row_of_draw.ravel()].T, len(rows)
    if (draws := decision.evidence.draws).keys() >= set(policies):
        order = np.resize(np.random.default_rng(0).permutation(len(draws[policies[0]])), count)
        rates = rates * [draws[p][order] / decision.costs[p] if decision.costs[p] else np.ones(count) for p in policies]
    return DrawnValues(Investment.of(inputs, levels).net_present_value(rates[1] - rates[0]), solves, problems)


def _one_by_one(
    study: Study[Any],
    result: Result[Any],
    data: Any,
    policies: tuple[str, str],
    draws: list[dict[str, float]],
    progress: Progress,
) -> tuple[Floats, tuple[str, ...]]:
    """Give the two policies' level rates in each draw, and the reasons why any draw is impossible."""
    estimate = study.estimate or study.solve
    reprice = study.reprice or (lambda result, inputs, data: estimate(inputs, data))
    rates, problems = np.full((len(draws), 2), np.nan), []
    for row, levels in enumerate(draws):
        try:
            inputs = result.inputs.replace(**at_levels(result.inputs, levels)) if levels else result.inputs

            def solve(inputs: Any = inputs, **changes: float) -> Result[Any]:
                tried = inputs.replace(**changes) if changes else inputs
                return result if tried is result.inputs else reprice(result, tried, data)

            courses = courses_of(study, solve, inputs, *policies)
            rates[row] = [equivalent_rate(courses[policy], Investment.of(inputs)) for policy in policies]
        except (InputError, ArithmeticError) as error:
            problems.append(str(error))
        progress((row + 1) / len(draws))
    return rates, tuple(problems)
