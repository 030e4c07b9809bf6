"""The verdict, with what a log or a file of lives leaves in doubt, and whether another threshold would turn it."""

from collections.abc import Mapping
from typing import NamedTuple

from ...core.arrays import TIE, Floats
from ...core.compute.cache import stage
from ...core.inputs import MONEY
from ...core.study import Caution, Objective
from ...data.records.lives import Lives
from ...fitting.life.doubt import judge_life
from ...fitting.life.logged import logged_life
from ...models.evidence.replay import Replay, RuleTrial
from ...models.evidence.resampling import interval_around, share_interval
from ...models.evidence.verdict import drawn_savings, judge, saving_over
from ...models.prices import Prices
from . import bootstrap
from .costs.horizon import counts
from .inputs import Timeline
from .prediction.campaign import Campaign
from .prediction.logs import logged_replay, with_gaps_filled
from .problem import Problem, prepare

OBJECTIVE = Objective("cost", "Life-cycle cost", MONEY, advantage_label="one unit's saving in the period covered")
_RANKED = (*OBJECTIVE.candidates, *OBJECTIVE.alternatives)
_THRESHOLDS = (1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50)
"""In intervals."""
_SPARSE = Caution(
    "The log skips inspections just before failures, and alarms there would make it pay. Export every prediction, or "
    "inspect less often."
)


class Evidence(NamedTuple):
    """What the verdict adds to a result."""

    summary: Mapping[str, float | None]
    draws: Mapping[str, Floats]
    notes: tuple[str, ...]


def weigh(problem: Problem, lives: Lives | None) -> Evidence:
    """The verdict on a `problem`, whose life may be fitted to the file `lives`."""
    if problem.source.histories:
        found = judge_log(problem)
        return found._replace(summary={**found.summary, **_best_threshold(problem)})
    judgement, draws, notes = judge_life(
        problem.inputs, lives, _costs(problem), lambda typed: _costs(prepare(typed)), OBJECTIVE
    )
    summary = judgement.summary() | _ends("saving", judgement.interval)
    return Evidence(summary, {policy: draws[f"{policy}.rate"] for policy in _RANKED if draws}, notes)


def _costs(problem: Problem) -> dict[str, float]:
    """Up to the horizon, for the verdict, and in the long run, for the business case."""
    prices = Prices.of(problem.inputs)
    rates = {f"{policy}.rate": problem.outcome(policy).cycle.cost_rate(prices) for policy in _RANKED}
    return {policy: problem.cost(policy) for policy in _RANKED} | rates


def _ends(measure: str, interval: tuple[float, float] | None) -> dict[str, float | None]:
    return {f"predictive.{measure}_{end}": value for end, value in zip(("low", "high"), interval or (), strict=False)}


def judge_log(problem: Problem) -> Evidence:
    """The verdict on a `problem` with a log, at its own threshold."""
    inputs, source, timeline = problem.inputs, problem.source, problem.inputs.timeline
    assert source.histories
    replay, logged = logged_replay(source, inputs.predictor_settings(), inputs.interval), logged_life(source.histories)
    drawn = {
        "predictive": bootstrap.drawn_predictive(replay, inputs.interval, timeline),
        "corrective": bootstrap.drawn_unmonitored(logged, None, timeline),
        "scheduled": bootstrap.drawn_unmonitored(logged, problem.schedule_age, timeline),
    }
    costs = {policy: one.counts @ inputs.event_prices for policy, one in drawn.items()}
    alternative = min(map(problem.cost, OBJECTIVE.alternatives))
    saving = saving_over(alternative, problem.cost("predictive"))
    filled = _counts_with_gaps_filled(problem.campaign, timeline)
    is_sparse = saving <= 0 and filled is not None and saving_over(alternative, float(filled @ inputs.event_prices)) > 0
    savings = drawn_savings(costs, "predictive", OBJECTIVE.alternatives)
    running = len(replay.failed) - replay.ended
    judgement = judge(saving, savings, replay.ended, running=running, in_doubt=is_sparse or logged.is_too_short)
    summary = {
        **judgement.summary(),
        **({"chance_of_paying": None, "units_to_settle": None} if is_sparse else {}),
        "units": len(replay.failed),
        **_ends("cost", _cost_interval(problem, replay, costs["predictive"])),
        **_ends("saving", judgement.interval),
        **_ends("failure_share", share_interval(problem.campaign.cycle.failure_share, replay.ended)),
    }
    rates = {policy: one.cost_rates(Prices.of(inputs)) for policy, one in drawn.items()}
    return Evidence(summary, rates, (_SPARSE,) * is_sparse)


def _cost_interval(problem: Problem, replay: Replay, costs: Floats) -> tuple[float, float]:
    """If no unit failed, then perhaps none will: the half failure in the drawn `costs` must not lift the lower end."""
    inputs = problem.inputs
    if replay.failed.any():
        return interval_around(problem.cost("predictive"), costs)
    as_seen = bootstrap.drawn_predictive(replay, inputs.interval, inputs.timeline, False).counts @ inputs.event_prices
    ends = [end for drawn in (costs, as_seen) for end in interval_around(problem.cost("predictive"), drawn)]
    return min(ends), max(ends)


@stage(keep=2)
def _counts_with_gaps_filled(campaign: Campaign, timeline: Timeline) -> Floats | None:
    filled = with_gaps_filled(campaign)
    return None if filled is None else counts(filled.cycle, campaign.cohort.life_step, timeline)[0]


def _best_threshold(problem: Problem) -> dict[str, float | None]:
    """The threshold with the lowest long-run cost, and what choosing it costs when each unit is left out of the choice.

    A log cannot judge a later alarm than the one on which its units were replaced.
    """
    inputs, source, prices = problem.inputs, problem.source, Prices.of(problem.inputs)
    assert source.histories
    least = inputs.lowest_threshold(source.histories)
    others = (count for count in _THRESHOLDS if least * (1 - TIE) <= count * inputs.interval <= source.life.median)
    settings = inputs.predictor_settings()
    replays = {
        count: logged_replay(source, settings._replace(settings=(count, inputs.error_scale)), inputs.interval)
        for count in (inputs.alarm_intervals, *others)
    }

    def cost_rate(failure_share: Floats, running_time: Floats) -> Floats:
        return prices.cost_rate(failure_share, running_time, running_time / inputs.interval)

    trial = RuleTrial(list(replays.values()))
    best, fair = list(replays)[trial.best(cost_rate)], trial.without_hindsight(cost_rate).endings
    cost = bootstrap.figures(fair, inputs.interval, True, inputs.timeline).counts[0] @ inputs.event_prices
    return {"best_threshold": best, "best_threshold.cost": float(cost)}
