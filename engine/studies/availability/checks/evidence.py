"""How far a file's own uncertainty moves each policy's long-run cost."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ....core.arrays import Floats
from ....core.compute.cache import stage
from ....core.decision import Decision, Evidence
from ....core.study import Caution
from ....decide.pricing import with_schedule_held
from ....decide.verdict import FEWEST_UNITS, decide
from ....fitting.field_logs import cut_short
from ....fitting.life.estimate import lattice
from ....fitting.life.logged import drawn_schedule
from ....fitting.life.uncertainty import life_evidence
from ....models.evidence.replay import Replay
from ....models.evidence.resampling import DRAWS, half_events, interval_around, percentile_interval, share_interval
from ..inputs import AvailabilityInputs
from ..population import population_of_file
from ..problem import OBJECTIVE, Problem

BOUNDS = tuple(
    f"replay.{measure}_{end}" for measure in ("cost_rate", "failure_share", "saving") for end in ("low", "high")
)
MODEL_ERROR = 0.15
"""The share by which the metric model's cost is allowed to miss a replay's, at 95%."""
MODEL_WORTH = 20
"""The metric model's failure share is trusted no more than a count on so many units, however long the log."""
_MODEL_FACTORS = np.exp(np.log1p(MODEL_ERROR) / 1.96 * lattice(DRAWS)[1])
_PERSISTENCES = (0.0, 0.5, 0.95)
_PERSISTENCE_DECIDES = Caution("The answer turns on how far errors persist. Log several predictions for each unit.")
_EARLY_WORK_DECIDES = Caution("The answer turns on units that were replaced early. Set the threshold that was in use.")


def compared_costs(problem: Problem) -> dict[str, float]:
    """List the long-run costs of the candidate and the alternatives."""
    return {policy: problem.cost_rate(policy) for policy in (problem.candidate, *OBJECTIVE.alternatives)}


def decision_on(problem: Problem) -> Decision:
    """Judge the costs, over the uncertainty of any log or fitted life."""
    return decide(OBJECTIVE, compared_costs(problem), _evidence(problem))


def _evidence(problem: Problem) -> Evidence:
    if problem.logged:
        return log_evidence(problem)

    def costs_at(inputs: AvailabilityInputs) -> dict[str, float]:
        assert problem.lives
        population = population_of_file(problem.lives, inputs.life_formula(), inputs.detectable_share)
        other = replace(problem, inputs=with_schedule_held(inputs, problem.schedule_age), population=population)
        return {"predictive": problem.rough_cost_rate(other)} | {p: other.cost_rate(p) for p in OBJECTIVE.alternatives}

    return life_evidence(problem.inputs, problem.lives, compared_costs(problem), costs_at, OBJECTIVE)


def log_evidence(problem: Problem, outcome: Replay | None = None) -> Evidence:
    """Resample a log's units, under the problem's own alarm rule or with another outcome of the replay."""
    assert problem.logged and problem.checks
    running = int(problem.checks.running.sum())
    ended = len(problem.checks.lives) - running
    # More units would not mend the metric model's own error.
    size = ended if problem.can_replay else None
    is_inconclusive = problem.logged.is_too_short or (size is None and ended < FEWEST_UNITS)
    notes = _unshown(problem, outcome)
    draws = logged_draws(problem, outcome)
    return Evidence(draws, size, running=running, is_inconclusive=is_inconclusive or bool(notes), notes=notes)


def _unshown(problem: Problem, outcome: Replay | None) -> tuple[str, ...]:
    """A caution if the answer turns on something that the log cannot show."""
    assert problem.checks
    to_beat = min(map(problem.cost_rate, OBJECTIVE.alternatives))
    if problem.assumes_persistence and not problem.can_replay:
        ends = (problem.rough_cost_rate(problem.varied(persistence=level)) for level in _PERSISTENCES)
        return (_PERSISTENCE_DECIDES,) * (len({cost < to_beat for cost in ends}) > 1)
    if outcome or not problem.can_replay or problem.cost_rate("replay") >= to_beat:
        return ()
    replay, cycle = problem.replay(), problem.cycle("replay")
    unjudged = cut_short(problem.checks, replay, problem.inputs.alarm_times[1]) / replay.ended
    at_worst = problem.prices.cost_rate(min(cycle.failure_share + unjudged, 1.0), cycle.running_time)
    return (_EARLY_WORK_DECIDES,) * bool(at_worst >= to_beat)


def logged_draws(problem: Problem, outcome: Replay | None = None) -> dict[str, Floats]:
    """Price each compared policy in each draw of a log's units, under the problem's own replay or another."""
    logged, prices = problem.logged, problem.inputs.prices
    assert logged
    draws = {
        "corrective": prices.cost_rate(*drawn_schedule(logged, None)),
        "scheduled": prices.cost_rate(*drawn_schedule(logged, problem.schedule_age)),
    }
    if problem.can_replay:
        return draws | {"replay": prices.cost_rate(*_drawn_cycles(problem, outcome or problem.replay()))}
    return draws | {"predictive": _drawn_model(problem) * _MODEL_FACTORS}


def replay_bounds(problem: Problem, draws: Mapping[str, Floats]) -> dict[str, float]:
    """Give the replay's 95% intervals under the summary keys in `BOUNDS`."""
    outcome = problem.replay()
    if outcome.running.any() or problem.inputs.sudden_share:
        failures = interval_around(problem.cycle("replay").failure_share, _drawn_cycles(problem, outcome)[0])
    else:
        failures = share_interval(float(outcome.failed.mean()), len(outcome.failed))
    savings = draws[OBJECTIVE.ranked(compared_costs(problem))[1]] - draws["replay"]
    bounds = *interval_around(problem.cost_rate("replay"), draws["replay"]), *failures, *percentile_interval(savings)
    return dict(zip(BOUNDS, bounds, strict=True))


def _drawn_cycles(problem: Problem, outcome: Replay) -> tuple[Floats, Floats]:
    """The failure share and the mean running time in each draw, with the failures that give no sign."""
    assert problem.logged
    failure_share, running_time = _drawn_replay(outcome)
    if sudden := problem.inputs.sudden_share:
        unwarned = drawn_schedule(problem.logged, problem.inputs.limit)
        return (1 - sudden) * failure_share + sudden * unwarned[0], (1 - sudden) * running_time + sudden * unwarned[1]
    return failure_share, running_time


@stage(keep=1)
def _drawn_replay(outcome: Replay) -> tuple[Floats, Floats]:
    drawn = outcome.drawn("replay")
    return drawn.failure_share, drawn.running_time


def _drawn_model(problem: Problem) -> Floats:
    """The metric model's cost, as if its failure share had been counted on the logged units that have ended."""
    assert problem.checks and problem.logged
    cycle, units = problem.cycle("predictive"), min(int(np.count_nonzero(~problem.checks.running)), MODEL_WORTH)
    counts = units * np.array([cycle.failure_share, 1 - cycle.failure_share])
    weights = np.random.default_rng(1).standard_gamma(counts, (DRAWS, 2)) + half_events("predictive")
    mean_life = drawn_schedule(problem.logged, None)[1]
    running_time = cycle.running_time * mean_life / problem.population.life.mean
    return problem.inputs.prices.cost_rate(weights[:, 0] / weights.sum(axis=1), running_time)
