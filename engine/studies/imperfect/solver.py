"""The best inspection interval and replacement threshold, beside the user's policy and three simpler ones.

This is a Monte Carlo solver. Every policy is tried on the same seeded wear paths, with stratified drifts, and priced
by the renewal-reward theorem. Each cost comes with its standard error from 20 batches, which falls with the square
root of `paths`. Time moves in steps of about 1/250 of a typical life, and a Brownian bridge finds failures between
steps. The wear model is that of Chen, Wang and Cai (2020), doi:10.1109/ACCESS.2019.2963765.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from ...core.decision import Evidence
from ...core.study import Progress, Result, no_progress, part_of
from ...data.records.wear.readings import WearReadings
from ...decide.verdict import decide
from ...models.prices import Prices
from .inputs import ImperfectInputs
from .notes import solver_notes
from .policies.grid import INTERVALS, LEVEL_LIMITS, THRESHOLDS
from .policies.outcomes import BATCHES, FAILURES, Outcomes
from .policies.pricing import best_settings, cost_rate, policy_summary, predictive_policy
from .policies.ranking import Cells, best_cells, drawn_costs, policies_at
from .problem import OBJECTIVE, PREVIEW_PATHS, Problem, prepare
from .recorded_units import life_mismatch, with_units
from .wear.plausible import inflation, plausible_models

NEAR = 0.01
"""Policies within this share of the lowest cost are as good as the best."""
_PATHS_IN_A_DRAW = 1000


def prepare_with_policy(
    inputs: ImperfectInputs, data: WearReadings | None, progress: Progress = no_progress
) -> Problem:
    """Prepare the problem. With a file, an interval or threshold that the user has not set is the best one."""
    problem = prepare(inputs, data)
    if not (data and {"interval", "threshold"} & set(inputs.from_file)):
        return problem
    best = zip(("interval", "threshold"), best_settings(problem.outcomes(progress), Prices.of(inputs)), strict=True)
    chosen = {name: value for name, value in best if name in inputs.from_file}
    return replace(problem, inputs=problem.inputs.replace(**chosen, from_file=inputs.from_file))


def preview(inputs: ImperfectInputs, data: WearReadings | None) -> dict[str, int]:
    """Reduce the paths for a quick solve, unless the full one needs no new paths."""
    is_quick = inputs.paths <= 4 * PREVIEW_PATHS or prepare(inputs, data).is_simulated()
    return {} if is_quick else {"paths": PREVIEW_PATHS}


def solve(
    inputs: ImperfectInputs, data: WearReadings | None = None, progress: Progress = no_progress
) -> Result[ImperfectInputs]:
    """Find the long-run cost of the user's policy, of the best one, and of three simpler ones.

    Args:
        inputs: The study's inputs.
        data: Wear readings. Their fit supplies the inputs listed in `from_file`.
        progress: Told the share of new paths that is done.

    Returns:
        The summary and tables that docs/reference/imperfect.md lists.
    """
    first = part_of(progress, 0, 0.5) if data else progress
    problem = prepare_with_policy(inputs, data, first)
    (result, cells), prices, outcomes = _figures(problem, first), Prices.of(inputs), problem.outcomes()
    models = plausible_models(data, problem.model, BATCHES) if data else ()
    perturbed = problem.outcomes(part_of(progress, 0.5, 1), models)
    factor = inflation(data, BATCHES) if data else 1.0
    draws = drawn_costs(policies_at(outcomes, cells), prices, inputs.paths, policies_at(perturbed, cells), factor)
    is_refuted = bool(life_mismatch(problem))
    evidence = Evidence(draws, len(data.names) if data and models else None, is_inconclusive=is_refuted)
    decision = decide(OBJECTIVE, {policy: OBJECTIVE.value(result, policy) for policy in draws}, evidence)
    summary = {**result.summary, **decision.judgement.summary(), **decision.judgement.bounds("best.saving")}
    return with_units(replace(result, summary=summary, decision=decision), problem)


def estimate(
    inputs: ImperfectInputs, data: WearReadings | None = None, progress: Progress = no_progress
) -> Result[ImperfectInputs]:
    """As `solve`, without the verdict, for which a file's units are simulated a second time."""
    problem = prepare_with_policy(inputs, data, progress)
    return with_units(_figures(problem, progress)[0], problem)


def reprice(
    result: Result[ImperfectInputs], inputs: ImperfectInputs, data: WearReadings | None
) -> Result[ImperfectInputs]:
    """Price a result's policies, with their settings and their predictor held, under other prices and another wear.

    Other wear is tried on fewer paths, and only its difference from the result's own on those paths is taken.
    """
    problem, prices, model = prepare(result.inputs, data), Prices.of(inputs), prepare(inputs, data).model
    cells = best_cells(problem.outcomes(), Prices.of(result.inputs))

    def rates(outcomes: Outcomes) -> Floats:
        return np.array([cost_rate(prices, policy.means) for policy in policies_at(outcomes, cells).values()])

    found = rates(problem.outcomes())
    if model != problem.model:
        few = replace(problem, inputs=problem.inputs.model_copy(update={"paths": min(inputs.paths, _PATHS_IN_A_DRAW)}))
        found = found + rates(few.outcomes(models=(model,))) - rates(few.outcomes())
    summary = {f"{policy}.cost_rate": rate for policy, rate in zip(cells, found.tolist(), strict=True)}
    return Result(inputs, summary)


def _figures(problem: Problem, progress: Progress) -> tuple[Result[ImperfectInputs], Cells]:
    inputs, outcomes, prices = problem.inputs, problem.outcomes(progress), Prices.of(problem.inputs)
    intervals, thresholds = outcomes.grid.intervals, outcomes.grid.thresholds
    rates = cost_rate(prices, outcomes.predictive.means[:, :, :-1])
    cells = best_cells(outcomes, prices)
    (column, row), (age,), (level_column, margin) = (cells[name] for name in ("best", "scheduled", "level_limit"))
    is_on_map = column < INTERVALS and row < THRESHOLDS
    searched = rates[:INTERVALS, :THRESHOLDS] if is_on_map else rates
    near_columns, near_rows = np.nonzero(searched <= (1 + NEAR) * rates[column, row])
    chosen, is_tried = predictive_policy(outcomes, inputs.interval, inputs.threshold)
    summary = {
        **policy_summary("predictive", chosen, prices),
        "best.interval": float(intervals[column]),
        "best.threshold": float(thresholds[row]),
        "near_best.interval_low": float(intervals[near_columns].min()),
        "near_best.interval_high": float(intervals[near_columns].max()),
        "near_best.threshold_low": float(thresholds[near_rows.min()]),
        "near_best.threshold_high": float(thresholds[near_rows.max()]),
        "scheduled.age": (age + 1) * problem.grid.step if age >= 0 else None,
        "level_limit.interval": float(intervals[level_column]),
        "level_limit.level": float(inputs.as_level(problem.model.span * (1 - margin / LEVEL_LIMITS))),
        "time_step": problem.grid.step,
    }
    for name, policy in policies_at(outcomes, cells).items():
        summary |= policy_summary(name, policy, prices)
    columns = {
        "interval": intervals[:INTERVALS].repeat(THRESHOLDS),
        "threshold": np.tile(thresholds[:THRESHOLDS], INTERVALS),
        "cost_rate": rates[:INTERVALS, :THRESHOLDS].ravel(),
        "failure_share": outcomes.predictive.means[FAILURES, :INTERVALS, :THRESHOLDS].flatten(),
    }
    tables = {"map": pd.DataFrame(columns, copy=False)}
    notes = solver_notes(problem, Result(inputs, summary), (column, row), is_tried)
    return Result(inputs, summary, tables, notes), cells
