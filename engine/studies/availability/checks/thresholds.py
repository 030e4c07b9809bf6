"""A fair trial: the schedule gets its best age, so the alarm gets its best threshold.

On a log the best threshold is found with hindsight, which flatters it. So it is priced by leave-one-out: each unit is
replayed at the threshold that is best for all the others.
"""

import numpy as np

from ....core.arrays import Floats, whole_steps
from ....core.compute.cache import stage
from ....decide.verdict import EXACT, decide
from ....fitting.field_logs import replay_histories
from ....fitting.histories import Histories
from ....models.distributions import Distribution
from ....models.evidence.replay import RuleTrial
from ....models.search import whole_descent
from ..problem import OBJECTIVE, Problem
from .evidence import compared_costs, log_evidence

THRESHOLD_KEYS = ("best_threshold", "best_threshold.cost_rate", "best_threshold.verdict")
_ALL_TRIED, _FURTHER_TRIED = 25, 15
_HIGHEST = 10_000


def highest_threshold(problem: Problem) -> int:
    """Find where the search for the best threshold ends, at about a typical life."""
    typical = int(whole_steps(problem.population.life.median, problem.inputs.interval))
    return min(max(typical, problem.inputs.lead_intervals + 10), _HIGHEST)


def logged_thresholds(problem: Problem) -> tuple[int, ...]:
    """List the thresholds to try on a log. One whose alarms were acted on cannot judge lower ones than it used."""
    inputs, lowest = problem.inputs, problem.inputs.lead_intervals
    if problem.checks and (least := inputs.lowest_threshold(problem.checks)):
        lowest = min(max(lowest, -int(whole_steps(-least, inputs.interval))), _HIGHEST)
    highest = max(highest_threshold(problem), lowest)
    last_of_all = min(lowest + _ALL_TRIED, highest)
    further = np.geomspace(last_of_all, highest, _FURTHER_TRIED).round().astype(int).tolist()
    return tuple(sorted({*range(lowest, last_of_all), *further}))


def best_threshold(problem: Problem) -> dict[str, float]:
    """Find the best threshold in intervals, its long-run cost and the verdict that it would get, by summary key."""
    found = _best_on_log(problem) if problem.can_replay else _best_in_model(problem)
    return dict(zip(THRESHOLD_KEYS, found, strict=True))


def _best_on_log(problem: Problem) -> tuple[int, float, int]:
    assert problem.checks
    inputs, thresholds = problem.inputs, logged_thresholds(problem)
    trial = _trial(
        problem.checks, inputs.interval, thresholds, inputs.lead_intervals, inputs.limit, problem.fitted_life
    )
    sudden, unwarned = inputs.sudden_share, problem.unwarned

    def cost_rate(failure_share: Floats, running_time: Floats) -> Floats:
        return inputs.prices.cost_rate(
            (1 - sudden) * failure_share + sudden * unwarned.failure_share,
            (1 - sudden) * running_time + sudden * unwarned.running_time,
        )

    fair = trial.without_hindsight(cost_rate)
    cost = float(cost_rate(fair.endings.failure_share, fair.endings.running_time))
    decision = decide(OBJECTIVE, compared_costs(problem) | {"replay": cost}, log_evidence(problem, fair))
    return thresholds[trial.best(cost_rate)], cost, decision.judgement.verdict


@stage(keep=2)
def _trial(
    checks: Histories,
    interval: float,
    thresholds: tuple[int, ...],
    lead: int,
    limit: float | None,
    life: Distribution | None,
) -> RuleTrial:
    return RuleTrial([replay_histories(checks, h * interval, lead * interval, life).limited(limit) for h in thresholds])


def _best_in_model(problem: Problem) -> tuple[int, float, int]:
    """Walk downhill from the present threshold by the rough cost, and price the end exactly."""
    present, lead = problem.inputs.alarm_intervals, problem.inputs.lead_intervals

    def rough(threshold: int) -> float:
        return problem.rough_cost_rate(problem.varied(alarm_intervals=threshold))

    found = problem.varied(
        alarm_intervals=whole_descent(rough, present, lead, max(highest_threshold(problem), present))
    )
    best = min(problem, found, key=lambda tried: tried.cost_rate("predictive"))
    found_there = decide(OBJECTIVE, compared_costs(best), log_evidence(best) if best.logged else EXACT)
    is_untested = problem.lives and found_there.saving > 0  # the life's uncertainty is not drawn again
    verdict = 0 if is_untested else found_there.judgement.verdict
    return best.inputs.alarm_intervals, found_there.costs["predictive"], verdict
