"""What a reader of an availability result must be told."""

from collections.abc import Iterator

from ...core.formatting import percent, percent_seen
from ...core.policies import POLICY_LABELS
from ...core.study import Caution, Result
from ...fitting.field_logs import replaced_too_soon
from ...models.cycle import shortest_age
from ...models.distributions import Discrete
from .checks.assumptions import error_notes, interval_notes
from .checks.evidence import MODEL_ERROR, MODEL_WORTH
from .inputs import MEASURED, AvailabilityInputs
from .problem import OBJECTIVE, Problem

_PAPERS_PRICES = AvailabilityInputs().prices
# Replay and metric model disagree when either of these is exceeded.
_COST_GAP, _FAILURE_SHARE_GAP = 0.1, 0.1


def solver_notes(problem: Problem, result: Result[AvailabilityInputs]) -> tuple[str, ...]:
    """List the notes on a result, with those on a log first."""
    return (
        *problem.notes,
        *_log_notes(problem, result),
        *(() if problem.checks else error_notes(problem, result.decided)),
        *_horizon_notes(problem, result),
        *_schedule_notes(problem),
        *(() if problem.checks else interval_notes(problem)),
        *_model_notes(problem),
        *problem.population.notes,
    )


def _log_notes(problem: Problem, result: Result[AvailabilityInputs]) -> Iterator[str]:
    if not problem.checks:
        return
    inputs = problem.inputs
    if inputs.prices == _PAPERS_PRICES:
        yield Caution("Costs and downtimes are still the example's. Set your own before deciding.")
    if inputs.error_scale != 1 and not problem.checks.all_failed:
        yield Caution("Only the errors of units that failed are scaled, since the others' are not known.")
    if not problem.can_replay:
        yield (
            f"Without a replay the verdict is cautious: it allows an error of {percent(MODEL_ERROR, 0)} in the cost "
            f"from average errors, and trusts that share of failures no more than a count on {MODEL_WORTH} units."
        )
        return
    yield from replaced_too_soon(problem.checks, problem.replay(), inputs.lead_intervals * inputs.interval)
    replayed, modelled = (result.number(f"{key}.cost_rate") for key in ("replay", "as_logged"))
    failed, expected = (result.number(f"{key}.failure_share") for key in ("replay", "as_logged"))
    if abs(modelled - replayed) > _COST_GAP * replayed or abs(expected - failed) > _FAILURE_SHARE_GAP:
        if set(MEASURED) - set(inputs.from_log):
            yield Caution("Read the what-if as a direction only: the log's average errors do not reproduce its replay.")
        yield (
            f"The metric model, which knows only the log's average errors, disagrees with the replay: "
            f"{percent(expected)} of units fail against {percent_seen(failed)}, at {inputs.as_rate(modelled)} against "
            f"{inputs.as_rate(replayed)} for one unit. Trust the replay."
        )


def _horizon_notes(problem: Problem, result: Result[AvailabilityInputs]) -> Iterator[str]:
    inputs = problem.inputs
    ranked = (*OBJECTIVE.alternatives, problem.candidate)
    by_rate, by_cost = (
        min(ranked, key=lambda policy: float(f"{result.number(f'{policy}.{measure}'):.9g}"))
        for measure in ("cost_rate", "cost")
    )
    lowest, winner = (result.number(f"{policy}.cost") for policy in (by_cost, by_rate))
    if winner > lowest * (1 + 1e-6) + 1e-9:
        names = POLICY_LABELS | {"replay": POLICY_LABELS["predictive"]}
        yield (
            f"Over a new unit's first {inputs.as_time(inputs.horizon)} the ranking differs: {names[by_cost]} "
            f"costs {inputs.as_money(lowest)} and {names[by_rate]} {inputs.as_money(winner)}. "
            "A period can end just before a bill, so the verdict goes by the long run."
        )
    if problem.averages_over_steps:
        yield (
            f"Outages are shorter than the {inputs.as_time(problem.times[1])} between points, so each point of "
            "the unavailability over time is the average since the point before."
        )


def _schedule_notes(problem: Problem) -> Iterator[str]:
    if problem.schedule_age is None:
        yield "No replacement age beats running to failure, so the best schedule is never and has no age."
    elif problem.inputs.schedule_age == "best" and problem.checks:
        yield "The schedule's age is chosen with hindsight on these same lives, which flatters it."
    elif problem.inputs.schedule_age == "best" and problem.schedule_age <= shortest_age(problem.population.life):
        yield from _early_schedule_notes(problem)


def _early_schedule_notes(problem: Problem) -> Iterator[str]:
    """The best age is the first that was tried. Among observed lives that is no fault: it comes before any failure."""
    prices = problem.prices
    if prices.preventive_time and prices.cost_rate(0.0, 0.0) < problem.cost_rate("scheduled"):
        yield Caution(
            "Being down costs less than running, so the best schedule replaces units at once. Check the cost of "
            "downtime."
        )
    elif not isinstance(problem.population.life, Discrete):
        yield Caution("The best schedule replaces units almost at once, because planned work costs next to nothing.")


def _model_notes(problem: Problem) -> Iterator[str]:
    inputs = problem.inputs
    if inputs.persistence == 0:
        yield (
            "Errors are taken as independent from one prediction to the next. Real ones "
            "usually persist, which lets more failures through, so this is no guaranteed minimum benefit."
        )
    if problem.cost_rate("perfect") > problem.cost_rate(problem.candidate) * (1 + 1e-6):
        lowest = problem.varied(alarm_intervals=inputs.lead_intervals).cost_rate("perfect")
        if lowest < problem.cost_rate(problem.candidate):
            yield (
                "Predictions with no error would cost more than the real ones at this threshold, which is too early "
                f"for them. With a threshold equal to the lead time they would cost {inputs.as_rate(lowest)}."
            )
    missed = problem.varied(sudden_share=0.0).cycle("perfect") if inputs.sudden_share else problem.cycle("perfect")
    if missed.failure_share > 0.5:
        yield Caution(
            f"Even perfect predictions would come too late for {percent(missed.failure_share, 0)} of failures. "
            "Inspect more often, detect wear sooner or shorten the lead time."
        )
