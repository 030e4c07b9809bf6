"""Pricing a decision's two policies in many draws of the inputs, with their settings held."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.arrays import Floats, Integers
from ..core.bands import at_levels
from ..core.business_inputs import SPENDING
from ..core.errors import InputError
from ..core.inputs import MONEY
from ..core.study import CostCourse, InputsT, Progress, Result, Study, no_progress
from .courses import equivalent_rate, level_course, solved_over_period
from .investment import Investment

_IMPOSSIBLE = "In those, the failure modes exceed the whole, or the MTBF or the precision cannot be met."


@dataclass(frozen=True, eq=False)
class DrawnValues:
    """The net present value in each draw. It is NaN where the draw is impossible."""

    values: Floats
    solves: int
    """The number of different sets of the study's own inputs behind them."""
    problems: tuple[str, ...]
    """Why some of those are impossible."""


def with_schedule_held(inputs: InputsT, age: float | None) -> InputsT:
    """Fix the schedule at the age that was chosen. If that was never, running to failure is the alternative."""
    return inputs.model_copy(update={"schedule_age": age}) if age else inputs


def holding_schedule(costs: Callable[..., Result[InputsT]]) -> Callable[..., Result[InputsT]]:
    """Make the `reprice` of a study whose only chosen setting is the schedule's age."""

    def reprice(result: Result[InputsT], inputs: Any, data: Any) -> Result[InputsT]:
        return costs(with_schedule_held(inputs, result.summary["scheduled.age"]), data, inputs.is_new_fleet)

    return reprice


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
        policies: Their names. One that these inputs rule out, such as rounds that can see nothing, is left out.
    """
    assert study.cost_course
    if inputs.is_new_fleet and "horizon" in study.inputs.declared():
        result = solved_over_period(solve, inputs)
    else:
        result = solve()
    possible = (policy for policy in policies if result.summary.get(f"{policy}.cost_rate") is not None)
    courses = {policy: study.cost_course(result, policy) for policy in possible}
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
    problems: tuple[str, ...] = ()
    if study.price and of_study:
        priced = study.price(result, data, at_levels(inputs, of_study), policies)
        rates, solves = np.array([np.broadcast_to(priced[policy], count) for policy in policies]), count
        problems = (_IMPOSSIBLE,) * bool(np.isnan(rates).any())
    elif needs_solves(study, inputs, of_study):
        rows, row_of_draw = np.unique(np.array([*of_study.values()]).T, axis=0, return_inverse=True)
        draws = [dict(zip(of_study, row, strict=True)) for row in rows.tolist()]
        found, problems = _one_by_one(study, result, data, policies, draws, progress)
        rates, solves = found[row_of_draw.ravel()].T, len(rows)
    else:  # with the settings held, a cost is linear in each price
        steps = {name: float(prices.max()) + 1 for name, prices in of_study.items()}
        found, problems = _one_by_one(
            study, result, data, policies, [{}, *({n: s} for n, s in steps.items())], progress
        )
        shares = [(of_study[name] - inputs.level(name)) / (step - inputs.level(name)) for name, step in steps.items()]
        rates, solves = found[0][:, None] + (found[1:] - found[0]).T @ np.reshape(shares, (-1, count)), count
    if (evidence := decision.evidence.draws).keys() >= set(policies):
        order = evidence_order(len(evidence[policies[0]]), count)
        rates = rates * [
            evidence[p][order] / decision.costs[p] if decision.costs[p] else np.ones(count) for p in policies
        ]
    values = Investment.of(inputs, levels).net_present_value(rates[1] - rates[0])
    for name, drawn in levels.items():
        for words, holds, bound in inputs.item(name).about.limits():
            if not (is_valid := np.asarray(holds(drawn, bound))).all():
                values, problems = (
                    np.where(is_valid, values, np.nan),
                    (*problems, f"{inputs.title(name)} must be {words} {bound:g}."),
                )
    return DrawnValues(values, solves, problems)


def needs_solves(study: Study[Any], inputs: Any, names: Collection[str]) -> set[str]:
    """Name the varied inputs for which the study has to be solved again in each draw."""
    own = set() if study.price else set(names) - investment_names(study, inputs.is_new_fleet)
    are_prices = study.reprice and all(MONEY in inputs.item(name).about.unit for name in own)
    return set() if are_prices else own


def evidence_order(size: int, count: int) -> Integers:
    """Pair each of so many draws of the inputs with a different one of the evidence's."""
    return np.resize(np.random.default_rng(0).permutation(size), count)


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
    is_held = study.reprice and policies[0] == result.decided.candidate  # a tool may judge another candidate
    reprice = study.reprice if study.reprice and is_held else (lambda result, inputs, data: estimate(inputs, data))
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
