"""What a reader should know about a result."""

from collections.abc import Iterator

from scipy import special

from ...core.formatting import percent
from ...core.study import Caution, Result
from ...models.prices import Prices
from .inputs import ImperfectInputs
from .policies.grid import INTERVALS, THRESHOLDS
from .policies.pricing import cheapest, cost_rate
from .problem import Problem

_WORTH_A_LOOK = 0.02
"""A policy beyond the map is pointed out when it saves this share of the cost."""


def solver_notes(
    problem: Problem, result: Result[ImperfectInputs], best_cell: tuple[int, int], is_tried: bool
) -> tuple[str, ...]:
    """The notes on a `problem`'s `result`.

    `best_cell` is the map's cheapest, and `is_tried` says whether the user's own policy is among those simulated.
    """
    inputs = problem.inputs
    notes = [*_map_edges(problem, result, *best_cell), assumptions(result)]
    if inputs.threshold > inputs.prediction_cap:
        notes.append(
            Caution(
                f"No prediction exceeds {inputs.as_time(inputs.prediction_cap)}, so your settings replace every unit "
                "at its first inspection."
            )
        )
    if problem.believed != problem.model:
        notes.append(Caution("The algorithm is set to assume a wrong pattern of repairs."))
    if not is_tried:
        notes.append("Your policy is not one of those simulated, so its figures are worked out from the nearest.")
    if result.summary["scheduled.age"] is None:
        notes.append("No fixed age beats running to failure, so the schedule is never to replace before the limit.")
    notes.append(
        f"Costs come from {inputs.paths:,} simulated units, followed in steps of {inputs.as_time(problem.grid.step)}."
    )
    return tuple(notes)


def assumptions(result: Result[ImperfectInputs]) -> str:
    """Those that we add to the paper's model."""
    inputs, reaching = result.inputs, 1 - result.number("corrective.failure_share")
    parts = [
        f"every unit is replaced by age {inputs.as_time(inputs.service_limit)}, which "
        f"{percent(reaching) if reaching else 'no simulated unit'} would reach if left to fail",
        f"predictions count no life beyond {inputs.as_time(inputs.prediction_cap)}",
    ]
    if inputs.drift_sd and (negative := special.ndtr(-inputs.drift_mean / inputs.drift_sd)) > 1e-3:
        fate = "are left out" if inputs.positive_drift else "are kept, and such units improve with age"
        parts.append(f"the {percent(negative)} of wear rates that fall below zero {fate}")
    if inputs.repairs != "none":
        parts.append(f"a repair {'never makes' if inputs.clip_recovery else 'can make'} a unit better than new")
    return f"Assumed: {'; '.join(parts)}."


def _map_edges(problem: Problem, result: Result[ImperfectInputs], column: int, row: int) -> Iterator[str]:
    inputs, outcomes, best = problem.inputs, problem.outcomes(), result.number("best.cost_rate")
    remedies = [
        f"{verb} the {inputs.declared()[name].about.label.lower()} ({name})"
        for at_edge, verb, name in (
            (column == 0, "lower", "longest_interval"),
            (column == INTERVALS - 1, "raise", "longest_interval"),
            (row == THRESHOLDS - 1, "raise", "highest_threshold"),
        )
        if at_edge
    ]
    if remedies:
        yield Caution(f"The best settings lie on the edge of the map: {' and '.join(remedies)}.")
        return
    rates = cost_rate(Prices.of(inputs), outcomes.predictive.means[:, :, :-1])
    column, row = cheapest(rates)
    if rates[column, row] < (1 - _WORTH_A_LOOK) * min(
        best, result.number("scheduled.cost_rate"), result.number("level_limit.cost_rate")
    ):
        yield Caution(
            f"Settings beyond the map cost {percent(1 - rates[column, row] / best)} less: inspect every "
            f"{inputs.as_time(outcomes.grid.intervals[column])} and replace at "
            f"{inputs.as_time(outcomes.grid.thresholds[row])} left. Widen the map to see them."
        )
