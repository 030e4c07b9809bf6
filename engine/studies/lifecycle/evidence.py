"""The uncertainty that a log or a file of lives leaves, and whether another threshold would turn the answer."""

from ...core.arrays import TIE, Floats
from ...core.compute.cache import stage
from ...core.decision import Evidence
from ...core.study import Caution, Numbers
from ...data.records.lives.dataset import Lives
from ...decide.pricing import with_schedule_held
from ...fitting.field_logs import cut_short
from ...fitting.life.logged import drawn_schedule, logged_life
from ...fitting.life.uncertainty import life_evidence
from ...models.evidence.replay import Replay, RuleTrial
from ...models.evidence.resampling import interval_around, share_interval
from ...models.prices import Prices
from . import bootstrap
from .costs.cycle_outcomes import CycleOutcomes
from .inputs import LifecycleInputs
from .prediction.campaign import Campaign
from .prediction.logs import logged_replay, with_gaps_filled
from .problem import OBJECTIVE, Problem, prepare

ROUGH_SAMPLE = 1000
"""Fewer simulated cracks than this leave a sampling error that can decide a close call."""
_THRESHOLDS = (1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50)
"""The alarm thresholds that are tried on a log, in intervals."""
_SPARSE = Caution(
    "The log skips inspections just before failures, and alarms there would make it pay. Export every prediction, or "
    "inspect less often."
)


def evidence_of(problem: Problem, lives: Lives | None = None) -> Evidence:
    """Draw the long-run costs over the uncertainty of a log or of a fitted life."""
    inputs, costs, prices = problem.inputs, problem.compared_costs(), Prices.of(problem.inputs)

    def costs_at(typed: LifecycleInputs) -> dict[str, float]:
        return prepare(with_schedule_held(typed, problem.schedule_age)).compared_costs()

    to_beat = costs[OBJECTIVE.ranked(costs)[1]]
    if _is_within_sampling_error(problem, to_beat - costs["predictive"]):
        return Evidence(is_inconclusive=True)
    if not problem.source.histories:
        return life_evidence(inputs, lives, costs, costs_at, OBJECTIVE)
    filled = _with_gaps_filled(problem.campaign)
    if filled and filled.cost_rate(prices) < to_beat * (1 - TIE) <= costs["predictive"]:
        return Evidence(is_inconclusive=True, notes=(_SPARSE,))
    replay, logged = _replay(problem), logged_life(problem.source.histories)
    draws = {
        "predictive": bootstrap.drawn_predictive(replay, inputs.interval, inputs.timeline, True).cost_rates(prices),
        "corrective": prices.cost_rate(*drawn_schedule(logged, None)),
        "scheduled": prices.cost_rate(*drawn_schedule(logged, problem.schedule_age)),
    }
    unjudged = cut_short(problem.source.histories, replay, 0.0) / replay.ended
    may_be_optimistic = costs["predictive"] < to_beat <= costs["predictive"] + unjudged * _cost_of_all_failing(problem)
    running = len(replay.failed) - replay.ended
    return Evidence(draws, replay.ended, running=running, is_inconclusive=logged.is_too_short or may_be_optimistic)


def _cost_of_all_failing(problem: Problem) -> float:
    """Find how much the predictive policy's long-run cost rises as its failure share goes from 0 to 1."""
    prices, running_time = Prices.of(problem.inputs), problem.campaign.cycle.means[1]
    return float(prices.cost_rate(1.0, running_time) - prices.cost_rate(0.0, running_time))


def _is_within_sampling_error(problem: Problem, saving: float) -> bool:
    """Whether a small sample of cracks could give this saving by chance, going by its count of failures."""
    units = problem.inputs.units
    if not problem.source.cracks or problem.inputs.predictor == "metrics" or units >= ROUGH_SAMPLE:
        return False
    share = problem.campaign.cycle.failure_share
    low, high = share_interval(share, units)
    return abs(saving) < (high - share if saving > 0 else share - low) * _cost_of_all_failing(problem)


@stage(keep=2)
def _with_gaps_filled(campaign: Campaign) -> CycleOutcomes | None:
    filled = with_gaps_filled(campaign)
    return filled.cycle if filled else None


def log_summary(problem: Problem) -> Numbers:
    """Give a log's number of units, and the 95% intervals of its cost up to the horizon and its failure share."""
    replay = _replay(problem)
    intervals = {
        "cost": _cost_interval(problem, replay),
        "failure_share": share_interval(problem.campaign.cycle.failure_share, replay.ended),
    }
    return {"units": len(replay.failed)} | {
        f"predictive.{measure}_{end}": value
        for measure, interval in intervals.items()
        for end, value in zip(("low", "high"), interval, strict=True)
    }


def _replay(problem: Problem) -> Replay:
    return logged_replay(problem.source, problem.inputs.predictor_settings(), problem.inputs.interval)


def _cost_interval(problem: Problem, replay: Replay) -> tuple[float, float]:
    """Find the cost's 95% interval. If no unit failed, the added half failure must not raise the lower end."""
    inputs, ends = problem.inputs, list[float]()
    for adds_half_events in (True,) if replay.failed.any() else (True, False):
        drawn = bootstrap.drawn_predictive(replay, inputs.interval, inputs.timeline, adds_half_events)
        ends += interval_around(problem.cost("predictive"), drawn.counts @ inputs.event_prices)
    return min(ends), max(ends)


def best_threshold(problem: Problem) -> Numbers:
    """Find the threshold with the lowest long-run cost, and the leave-one-out cost of choosing it.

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
    best, cross_validated = list(replays)[trial.best(cost_rate)], trial.without_hindsight(cost_rate).endings
    events = bootstrap.expected_events(cross_validated, inputs.interval, inputs.timeline)
    return {
        "best_threshold": best,
        "best_threshold.cost": float(events.counts[0] @ inputs.event_prices),
        "best_threshold.cost_rate": float(events.cost_rates(prices)[0]),
    }
