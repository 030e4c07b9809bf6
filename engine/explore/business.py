"""The business case of any study that has costs, and the chance that it pays over uniform ranges."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy

from ..core.arrays import Floats
from ..core.bands import at_levels
from ..core.business_inputs import BusinessInputs
from ..core.errors import InputError
from ..core.study import CostCourse, Progress, Result, no_progress
from ..decide.business_case import BusinessCase, appraise
from ..decide.courses import equivalent_rate
from ..decide.investment import Investment
from ..decide.pricing import courses_of, drawn_values, investment_names
from .baseline import Baseline, Levels
from .ranges import Range, at_shares, check_ranges

_DRAWS = 1024


@dataclass(frozen=True, eq=False)
class Chance:
    """The net present value over uniform ranges and the uncertainty of any data file."""

    ranges: tuple[Range, ...]
    values: Floats
    interval: tuple[float, float]
    """The 95% interval that sampling leaves for the probability."""
    problems: tuple[str, ...]
    """The reason for each of the solves that was impossible, and is left out."""
    solves: int
    fallback: str | None

    @property
    def probability(self) -> float:
        """The share of the draws that pay."""
        return float(np.mean(self.values > 0))


def business_case(baseline: Baseline, inputs: BusinessInputs | None = None) -> BusinessCase:
    """Set a fleet's discounted savings against what prediction costs to build and run.

    Args:
        baseline: The solved study.
        inputs: The fleet, the spending and the discounting, in the place of the study's own.

    Returns:
        The business case. Its `judgement` carries any uncertainty that the study's data leave.
    """
    baseline = _with_figures(baseline, inputs)
    assert baseline.study.objective
    return appraise(
        baseline.study.objective,
        baseline.result.decided,
        _courses(baseline, {}, baseline.inputs),
        baseline.result.inputs,
    )


def net_present_value(baseline: Baseline, levels: Levels) -> float:
    """Find the net present value with inputs at other levels, and every policy at its best settings for those."""
    assert baseline.study.objective
    inputs = baseline.result.inputs.replace(**at_levels(baseline.inputs, levels))
    investment, courses = Investment.of(inputs), _courses(baseline, levels, inputs)
    rates = {policy: equivalent_rate(course, investment) for policy, course in courses.items()}
    candidate, alternative = baseline.study.objective.ranked(rates)
    return float(investment.net_present_value(rates[alternative] - rates[candidate]))


def chance_of_paying(
    baseline: Baseline,
    inputs: BusinessInputs | None,
    ranges: Sequence[Range],
    solves: int = 128,
    progress: Progress = no_progress,
) -> Chance:
    """Draw the net present value over uncertain inputs, and over the uncertainty that the study's data leave.

    Args:
        baseline: The solved study. Its policies keep their settings in every draw.
        inputs: The fleet, the spending and the discounting, or None for the study's own.
        ranges: Each is independent and uniform. There may be none if the data leave uncertainty.
        solves: How often to solve the study, if an input other than the investment's is among them.
        progress: Told the share of the work that is done.

    Returns:
        The draws, and the share of them that pay.
    """
    baseline = _with_figures(baseline, inputs)
    study, result, figures = baseline.study, baseline.result, baseline.result.inputs
    check_ranges(figures, ranges, at_least=0 if result.decided.evidence.draws else 1)
    if not 2 <= solves <= _DRAWS:
        raise InputError(f"The chance of paying cannot use {solves} solves. Use 2 to {_DRAWS}.")
    of_business = [span for span in ranges if span.name in investment_names(study, figures.is_new_fleet)]
    of_study, count = [span for span in ranges if span not in of_business], solves * (_DRAWS // solves)
    for name, *ends in (span for span in ranges if span.name in BusinessInputs.names()):
        for end in ends:
            figures.replace(**{name: end})
    levels: dict[str, Floats] = {}
    for spans, size in ((of_study, solves), (of_business, count)):
        rows = [
            at_shares(figures, spans, row) for row in scipy.stats.qmc.LatinHypercube(len(spans), rng=size).random(size)
        ]
        levels |= {span.name: np.resize([row[span.name] for row in rows], count) for span in spans}
    baseline = baseline.responding_to(of_study)
    chosen = business_case(baseline).decision
    drawn = drawn_values(study, result, baseline.data, (chosen.candidate, chosen.alternative), levels, count, progress)
    if not len(values := drawn.values[~np.isnan(drawn.values)]):
        raise InputError(f"No draw from these ranges has a result. {drawn.problems[0]}")
    independent = max(solves * len(values) // count, 1) if of_study else len(values)
    paying = round(independent * float(np.mean(values > 0)))
    low, high = scipy.stats.binomtest(paying, independent).proportion_ci(method="wilson")
    return Chance(tuple(ranges), values, (float(low), float(high)), drawn.problems, drawn.solves, baseline.fallback)


def _with_figures(baseline: Baseline, figures: BusinessInputs | None) -> Baseline:
    """Put other business figures among the inputs. A study that simulates its fleet keeps that fleet."""
    study = baseline.study
    if not (study.cost_course and study.objective):
        raise InputError(f"The {study.name} study has no costs, so it has no business case.")
    if not figures:
        return baseline
    kept = ("fleet_size", "use_per_year") if study.objective.is_for_fleet else ()
    names = [name for name in figures.names() if name in study.inputs.declared() and name not in kept]
    inputs = baseline.inputs.replace(**{name: getattr(figures, name) for name in names})
    return replace(baseline, result=replace(baseline.result, inputs=inputs))


def _courses(baseline: Baseline, levels: Levels, inputs: Any) -> dict[str, CostCourse]:
    """Find the compared policies' costs at these `levels`, which the `inputs` already hold."""
    study = baseline.study
    assert study.objective
    of_study = {name: levels[name] for name in levels if name not in investment_names(study, is_new_fleet=False)}
    policies = (
        baseline.candidate(baseline.result),
        *(p for p in study.objective.alternatives if p in baseline.result.decided.costs),
    )

    def solve(**changes: float) -> Result[Any]:
        return baseline.costs({**of_study, **changes}, inputs.is_new_fleet) if of_study or changes else baseline.result

    return courses_of(study, solve, inputs, *policies)
