"""The seeded, mission-by-mission simulation that checks the solver, with the paper's statistics."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
import scipy

from ...core.arrays import Floats
from ...core.compute.jit import kernel
from ...core.compute.threads import seeded_batches
from ...core.errors import InputError
from ...core.study import Progress, Result, no_progress
from ...data.records.lives.dataset import Lives
from ...models.evidence.sampling_error import mean_with_error, ratio_by_batch, standard_error
from .inputs import MissionsInputs
from .problem import Problem, prepare

SIGNIFICANCE = 0.025
"""The level of each one-sided test, as in the paper."""
_MOST_MISSIONS = 2e9
_NO_CHECK, _FRESH, _PERSISTENT = 0, 1, 2

Rule = tuple[float, int, float, float, float]
"""Successes between scheduled maintenance; the kind of check; the error's mean and deviation; the alarm threshold."""


@kernel
def _run_missions(
    rng: np.random.Generator, runs: int, wanted: int, unit: tuple[float, float, float, float, float], rule: Rule
) -> Floats:
    """Simulate each run's time, successes and aborts. A run ends at a maintenance, so no unit counts in part."""
    shape, scale, mission, maintenance, sudden_share = unit
    limit, check, bias, sd, threshold = rule
    tallies = np.empty((runs, 3))
    for run in range(runs):
        clock, successes, aborts = 0.0, 0, 0
        while successes < wanted:
            remaining, in_a_row = scale * rng.standard_exponential() ** (1 / shape), 0
            gives_sign = sudden_share == 0 or rng.random() >= sudden_share
            error = bias + sd * rng.standard_normal() if check == _PERSISTENT else bias
            while True:
                if remaining < mission:
                    clock += remaining
                    aborts += 1
                    break
                remaining -= mission
                in_a_row += 1
                if check == _FRESH:
                    error = bias + sd * rng.standard_normal()
                if in_a_row >= limit or (gives_sign and remaining + error < threshold):
                    break
            clock += in_a_row * mission + maintenance
            successes += in_a_row
        tallies[run, 0], tallies[run, 1], tallies[run, 2] = clock, successes, aborts
    return tallies


def _schedule_rule(missions: float = math.inf) -> Rule:
    """Maintain after this many successful missions, or never, with no prediction."""
    return float(missions), _NO_CHECK, 0.0, 0.0, -math.inf


def _predictive_rule(inputs: MissionsInputs) -> Rule:
    """Maintain on an alarm, with the user's error and margin."""
    check = _NO_CHECK if inputs.error_sd == 0 else _FRESH if inputs.error == "fresh" else _PERSISTENT
    return math.inf, check, inputs.error_bias, inputs.error_sd, inputs.mission_length + inputs.safety_margin


def _simulate_rules(inputs: MissionsInputs, rules: list[Rule], progress: Progress = no_progress) -> Floats:
    """Simulate the runs of each rule. No two share a random number, as Welch's test assumes."""
    unit = inputs.life_shape, inputs.life_scale, inputs.mission_length, inputs.maintenance_time, inputs.sudden_share

    def batch(rng: np.random.Generator, runs: int) -> Floats:
        return np.array([_run_missions(rng, runs, inputs.missions_per_run, unit, rule) for rule in rules])

    return np.concatenate(seeded_batches(batch, inputs.replications, inputs.seed, progress), axis=1)


def simulate(
    inputs: MissionsInputs, data: Lives | None = None, progress: Progress = no_progress
) -> Result[MissionsInputs]:
    """Simulate the solver's measures, with their standard errors. Only the schedule is taken from the solver."""
    return simulate_with_curve(inputs, data, progress, ())


def simulate_with_curve(
    inputs: MissionsInputs, data: Lives | None, progress: Progress, errors: Sequence[float]
) -> Result[MissionsInputs]:
    """As `simulate`, and also at each of these other values of `error_sd`, for the table `error_curve`."""
    problem = prepare(inputs, data)
    inputs = problem.inputs
    _refuse_excess(problem, errors)
    rules = {
        "corrective": _schedule_rule(),
        "scheduled": _schedule_rule(problem.schedule),
        "predictive": _predictive_rule(inputs),
        "perfect": _predictive_rule(inputs.replace(error_sd=0, error_bias=0, safety_margin=0)),
    }
    further = [_predictive_rule(inputs.replace(error_sd=error)) for error in errors]
    flown = _simulate_rules(inputs, [*rules.values(), *further], progress)
    tallies = dict(zip(rules, flown, strict=False))
    summary: dict[str, float | None] = {}
    for policy, tally in tallies.items():
        clock, successes, aborts = tally.T
        summary |= mean_with_error(f"{policy}.time_per_mission", ratio_by_batch(clock, successes))
        summary |= mean_with_error(f"{policy}.abort_share", ratio_by_batch(aborts, aborts + successes))
    notes = []
    for alternative in ("scheduled", "corrective"):
        test = welch(*(ratio_by_batch(*tallies[policy].T[:2]) for policy in ("predictive", alternative)))
        keys = [f"welch.{alternative}.{name}" for name in ("t", "degrees_of_freedom", "p_better", "p_worse")]
        summary |= dict(zip(keys, test, strict=True)) if test else dict.fromkeys(keys)
        if not test:
            notes.append(
                f"Welch's test against the {alternative} policy does not exist, since all runs came out alike."
            )
    runs = pd.DataFrame(np.concatenate(list(tallies.values())), columns=["time", "successes", "aborts"])
    runs.insert(0, "policy", np.repeat(list(rules), inputs.replications))
    tables = {"runs": runs}
    if errors:
        times = np.array([ratio_by_batch(*tally.T[:2]) for tally in flown[len(rules) :]])
        curve = {"error_sd": errors, "simulated": times.mean(axis=1), "standard_error": standard_error(times)}
        tables["error_curve"] = pd.DataFrame(curve)
    return Result(inputs, summary, tables, tuple(notes))


def welch(own: Floats, alternative: Floats) -> tuple[float, float, float, float] | None:
    """Welch's test on two policies' runs: t, degrees of freedom, and the p-values for `own` being lower and higher.

    None if the runs have no scatter.
    """
    if max(np.ptp(own), np.ptp(alternative)) <= 1e-13 * own.mean():
        return None
    # SciPy warns of runs that are all alike unless they are near zero, so the steadier policy's are moved there.
    origin = min(own, alternative, key=np.ptp)[0]
    lower, higher = (
        scipy.stats.ttest_ind(own - origin, alternative - origin, equal_var=False, alternative=side)
        for side in ("less", "greater")
    )
    return float(lower.statistic), float(lower.df), float(lower.pvalue), float(higher.pvalue)


def _refuse_excess(problem: Problem, errors: Sequence[float]) -> None:
    inputs, life = problem.inputs, problem.unit.life
    # The unit in service when a run has its successes is likely to be a long-lived one.
    overrun = life.scale * math.gamma(1 + 2 / life.shape) / math.gamma(1 + 1 / life.shape)
    starts = sum(1 + 1 / float(cycles.successes) for cycles in problem.policies.values())
    starts += float((1 + 1 / problem.predictive(errors, inputs.safety_margin).successes).sum())
    missions = inputs.replications * (inputs.missions_per_run + overrun) * starts
    if missions > _MOST_MISSIONS:
        remedy = f"Lower {inputs.title('replications')} or {inputs.title('missions_per_run')}."
        if 2 * (10 + overrun) * starts > _MOST_MISSIONS:
            remedy = "With a life so unlike the mission length, even the smallest would."
        raise InputError(
            f"This simulation would fly over {_MOST_MISSIONS:,.0f} missions, and take too long. {remedy} The exact "
            "result does not need it."
        )
