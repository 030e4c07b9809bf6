"""What a reader of a life-cycle result must be told."""

from collections.abc import Iterator

from ...core.formatting import counted, percent, readable
from ...core.study import Caution, Result
from .costs.cycle_outcomes import perfect_prediction
from .evidence import ROUGH_SAMPLE
from .inputs import LifecycleInputs
from .problem import Problem

Solved = Result[LifecycleInputs]
_PAPERS_PRICES = list(LifecycleInputs().event_prices)


def solver_notes(problem: Problem, result: Solved) -> tuple[str, ...]:
    """List the notes on a result."""
    return (
        *(_log_notes(problem, result) if problem.source.histories else _predictor_notes(problem)),
        *_horizon_notes(result),
        *_perfect_notes(result),
        *problem.campaign.notes,
        *_missing_numbers(result),
        *_chain_notes(problem),
        *problem.source.notes,
        *problem.life_notes,
    )


def _log_notes(problem: Problem, result: Solved) -> Iterator[str]:
    if list(problem.inputs.event_prices) == _PAPERS_PRICES:
        yield Caution("The prices are still the example's. Set your own, and how often you inspect.")
    if result.number("predictive.failure_share") == 0:
        yield (
            "No logged unit fails under the alarm rule, but the true share could be as high as "
            f"{percent(result.number('predictive.failure_share_high'))}. The intervals allow for that."
        )
    if problem.inputs.error_scale != 1:
        yield Caution(f"This is a what-if: the log's errors are scaled by {readable(problem.inputs.error_scale)}.")
    if problem.inputs.schedule_age == "best" and problem.schedule_age:
        yield "The best age is fitted to the log's own lives, so the schedule looks better than it would be."


def _predictor_notes(problem: Problem) -> Iterator[str]:
    inputs = problem.inputs
    if inputs.predictor == "metrics":
        yield "Chances set by hand apply to the exact distribution of life, whatever the interval."
    elif problem.source.cracks:
        note = (
            f"Costs are exact for a sample of {counted(inputs.units, 'simulated unit')}, and another sample moves them."
        )
        yield Caution(note) if inputs.units < ROUGH_SAMPLE else note
    if (unseen := perfect_prediction(problem.source.cohort.life, inputs.interval).failure_share) > 0.5:
        yield Caution(f"{percent(unseen)} of units fail before their first inspection. Inspect sooner.")


def _horizon_notes(result: Solved) -> Iterator[str]:
    inputs, own = result.inputs, result.number("predictive.cost")
    other = min(result.number(f"{policy}.cost") for policy in ("corrective", "scheduled"))
    if (own < other) != (result.decided.saving > 0) and abs(own - other) > 1e-3 * other:
        yield (
            f"Over a new unit's first {inputs.as_time(inputs.horizon)} the ranking differs: it costs "
            f"{inputs.as_money(own)} with prediction and {inputs.as_money(other)} without. A period can end just "
            "before a bill, so the verdict goes by the long run."
        )


def is_perfect_dearer(result: Solved) -> bool:
    """Whether replacing each unit at its last inspection costs more than the real algorithm does."""
    return result.number("perfect.cost_rate") > result.number("predictive.cost_rate") * (1 + 1e-9)


def _perfect_notes(result: Solved) -> Iterator[str]:
    if is_perfect_dearer(result):
        yield (
            "Replacing every unit at its last inspection before failure is not the cheapest use of a prediction here. "
            "It replaces units whose failure would cost little."
        )


def _missing_numbers(result: Solved) -> Iterator[str]:
    if result.summary["scheduled.age"] is None:
        yield "No fixed age beats running to failure in the long run, so the schedule has no age."
    for ending, alternative in (("", "the best alternative"), ("_vs_corrective", "running to failure")):
        prices = {"inspection_cost": "an inspection", "corrective_cost": "a failure"}
        if missing := [what for name, what in prices.items() if result.summary[f"break_even.{name}{ending}"] is None]:
            yield (
                f"Against {alternative}, no cost of {' or of '.join(missing)} turns the answer, so there is no "
                "break-even."
            )
    if result.summary["break_even.corrective_cost"] is None and result.inputs.schedule_age == "best":
        yield "The best schedule is chosen anew for each cost of a failure: the dearer, the sooner it replaces."
    if result.summary["chain.cost"] is None:
        yield "The paper's chains need a horizon of two intervals or more, so they have no cost here."


def _chain_notes(problem: Problem) -> Iterator[str]:
    if not (chains := problem.chains):
        return
    if problem.inputs.preventive_time or problem.inputs.corrective_time:
        yield "The paper's chains and the count by whole intervals pay for downtime, but give it no time."
    if problem.inputs.added_sudden_share and problem.metrics:
        yield "The paper's metrics and the chain built from them leave out the failures that give no sign."
    if not (metrics := problem.metrics):
        yield "First-alarm hazards give the counted chain exactly, so here the metric chain equals the direct one."
        return
    if chains.largest_cumulative > 1 + 1e-9:
        yield (
            f"The paper's cumulative first false positives reach {readable(chains.largest_cumulative)}, because "
            "they count a unit's repeated alarms. The metric chain caps them at 1."
        )
    if chains.metric.limited:
        yield (
            f"In {counted(chains.metric.limited, 'state')} the paper's formulas give a negative probability. "
            "The metric chain limits the chance of failure there."
        )
    if metrics.empty_bins:
        yield f"The metrics have {counted(metrics.empty_bins, 'empty bin')}; each copies the nearest one with data."
