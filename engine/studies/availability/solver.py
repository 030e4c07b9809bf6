"""The availability solver: each policy's cycle, through the renewal equation, to downtime and money.

Long-run costs follow from the cycle by the renewal-reward theorem, and the curves over time from `models.renewal`.
Nothing is sampled, except a crack with too little scatter for its grid and the draws of a file. Crack cases are
within 0.001 in unavailability and 0.7% in cost of 400,000 sampled cracks; a Weibull life with exponential repair is
within 1e-6 of RePyability. The model is that of Compare, Bellani and Zio (2017), doi:10.1109/TR.2017.2669400.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats
from ...core.compute.cache import stage
from ...core.study import Progress, Result, no_progress
from ...core.tables import Columns, Tables, label_column
from ...data.records.columns.roles import Dataset
from ...fitting.life.for_studies import naming_the_file
from ...models.cycle import Cycle
from ...models.distributions import Duration
from ...models.renewal import RenewalCurves, solve_renewal
from .checks.evidence import BOUNDS, decision_on, logged_draws, replay_bounds
from .checks.thresholds import THRESHOLD_KEYS, best_threshold
from .inputs import AvailabilityInputs
from .metric_model.alarms import AlgorithmMetrics
from .metric_model.monitoring import span_groups
from .notes import solver_notes
from .problem import Problem, prepare

MEASURES = ("unavailability", "cost", "failures", "replacements", "failure_share", "cost_rate")
CAUSES = ("planned work", "planned downtime", "failure repairs", "failure downtime")


def solve(
    inputs: AvailabilityInputs, data: Dataset | None = None, progress: Progress = no_progress
) -> Result[AvailabilityInputs]:
    """Find each policy's downtime and cost, over the horizon and in the long run.

    Args:
        inputs: The study's inputs.
        data: A prediction log, which is replayed, or a file of lives.
        progress: Not called, since a solve takes milliseconds.

    Returns:
        The summary and tables that docs/reference/availability.md lists.
    """
    problem = _solvable(inputs, data)
    result = _figures(problem)
    decision = decision_on(problem)
    summary = {**result.summary, **decision.judgement.summary(), **dict.fromkeys(THRESHOLD_KEYS)}
    if problem.can_replay or decision.judgement.verdict != 1:
        summary |= best_threshold(problem)
    if data is not None:
        summary |= decision.judgement.bounds("saving")
    result = replace(result, summary=summary, decision=decision)
    return replace(result, notes=(*decision.evidence.notes, *solver_notes(problem, result)))


def estimate(inputs: AvailabilityInputs, data: Dataset | None = None) -> Result[AvailabilityInputs]:
    """As `solve`, without the verdict, its checks and the notes."""
    return _figures(_solvable(inputs, data))


def costs(inputs: AvailabilityInputs, data: Dataset | None, over_time: bool) -> Result[AvailabilityInputs]:
    """Find only the compared policies' long-run costs or, if asked, their figures over time too."""
    problem = _solvable(inputs, data)
    compared = tuple(policy for policy in problem.policies if policy != "perfect")
    if over_time:
        return _figures(replace(problem, policies=compared, as_logged=None))
    return Result(problem.inputs, {f"{policy}.cost_rate": problem.cost_rate(policy) for policy in compared})


def _solvable(inputs: AvailabilityInputs, data: Dataset | None) -> Problem:
    """The problem, unless its lives hold too many predictions. The refusal names any file that they come from."""
    problem = prepare(inputs, data)
    with naming_the_file(data):
        span_groups(problem.population, problem.checking)
    return problem


def _figures(problem: Problem) -> Result[AvailabilityInputs]:
    inputs = problem.inputs
    summary: dict[str, float | None] = {}
    unavailability, downtime, spent = [], [], []
    for policy in problem.policies:
        curves = policy_curves(problem, policy)
        unavailability.append(reported_unavailability(problem, curves))
        downtime.append(curves.downtime)
        spent.append(costs_by_cause(inputs, curves))
        summary |= {
            f"{policy}.unavailability": float(downtime[-1][-1] / inputs.horizon),
            f"{policy}.cost": float(spent[-1][:, -1].sum()),
            f"{policy}.failures": float(curves.failures[-1]),
            f"{policy}.replacements": float(curves.replacements[-1]),
            f"{policy}.failure_share": problem.cycle(policy).failure_share,
            f"{policy}.cost_rate": problem.cost_rate(policy),
        }
    summary["scheduled.age"] = problem.schedule_age
    if problem.as_logged:
        summary |= _log_summary(problem, problem.as_logged)
    by_cause = np.array(spent)
    over_time = {
        "unavailability": np.array(unavailability),
        "cost": by_cause.sum(axis=1),
        "downtime": np.array(downtime),
    }
    lengths, shares_down = np.transpose([long_run(problem, policy) for policy in problem.policies])
    tables = Tables(
        unavailability=by_policy(problem, "time", problem.times, **over_time),
        cost_by_cause=by_policy(problem, "cause", np.array(CAUSES), cost=by_cause[:, :, -1]),
        long_run={"policy": list(problem.policies), "cycle_length": lengths, "unavailability": shares_down},
    )
    return Result(inputs, summary, tables)


class LongRun(NamedTuple):
    """A policy's mean cycle, downtime included, and the share of it that is spent down."""

    cycle_length: float
    unavailability: float


def long_run(problem: Problem, policy: str) -> LongRun:
    """Find a policy's long-run averages."""
    cycle = problem.cycle(policy)
    down = problem.prices.downtime(cycle.failure_share)
    return LongRun(cycle.running_time + down, down / (cycle.running_time + down))


def policy_curves(problem: Problem, policy: str) -> RenewalCurves:
    """Find a policy's expected counts and downtime at the reported times."""
    return _curves(problem.cycle(policy), problem.downtimes, problem.step(policy), problem.times.tobytes())


@stage(keep=2)
def _curves(cycle: Cycle, downtimes: tuple[Duration, Duration], step: float, times: bytes) -> RenewalCurves:
    return solve_renewal(cycle, *downtimes, step, np.frombuffer(times))


def reported_unavailability(problem: Problem, curves: RenewalCurves) -> Floats:
    """Give the unavailability at the reported times, or its average between them if outages are shorter than that."""
    if problem.averages_over_steps:
        return np.append(0.0, np.clip(np.diff(curves.downtime) / np.diff(problem.times), 0, 1))
    return curves.unavailability


def by_policy(problem: Problem, key: str, keys: np.ndarray, **columns: Floats) -> Columns:
    """Lay out a tidy table from arrays that have a row for each policy and a column for each key."""
    policies = label_column(problem.policies, len(keys))
    values = {name: column.ravel() for name, column in columns.items()}
    return {"policy": policies, key: np.concatenate([keys] * len(problem.policies)), **values}


def costs_by_cause(inputs: AvailabilityInputs, curves: RenewalCurves) -> Floats:
    """Price the curves: the cost so far at each time, with a row for each of `CAUSES`."""
    return np.array(
        [
            inputs.preventive_cost * curves.replacements,
            inputs.downtime_cost * curves.preventive_downtime,
            inputs.corrective_cost * curves.failures,
            inputs.downtime_cost * curves.corrective_downtime,
        ]
    )


def _log_summary(problem: Problem, as_logged: AlgorithmMetrics) -> dict[str, float | None]:
    assert problem.checks
    prices, modelled = problem.inputs.prices, problem.monitored(as_logged)
    summary: dict[str, float | None] = {
        "units": len(problem.checks.lives),
        "units_running": int(problem.checks.running.sum()),
        "units_replaced": int(problem.checks.replaced.sum()),
        "as_logged.cost_rate": modelled.cost_rate(prices),
        "as_logged.failure_share": modelled.failure_share,
    }
    if not problem.can_replay:
        return summary | dict.fromkeys([*(f"replay.{measure}" for measure in MEASURES), *BOUNDS])
    return summary | replay_bounds(problem, logged_draws(problem))
