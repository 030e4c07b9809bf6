"""What a reader should know about a result."""

from collections.abc import Iterator

from scipy import special

from ...core.formatting import percent
from ...core.study import Caution, Result
from .inputs import ImperfectInputs
from .policies.grid import INTERVALS, THRESHOLDS
from .problem import Problem


def solver_notes(
    problem: Problem, result: Result[ImperfectInputs], best_cell: tuple[int, int], is_tried: bool
) -> tuple[str, ...]:
    """List the notes on a result. `is_tried` says whether the user's own policy was simulated or interpolated."""
    inputs = problem.inputs
    notes = [*_map_edges(problem, *best_cell), assumptions(result)]
    if inputs.threshold > inputs.prediction_cap:
        notes.append(
            Caution(
                f"No prediction exceeds {inputs.as_time(inputs.prediction_cap)}, so your settings replace every unit "
                "at its first inspection."
            )
        )
    if problem.assumed != problem.model:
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
    """List the assumptions that this study adds to the paper's model."""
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


def _map_edges(problem: Problem, column: int, row: int) -> Iterator[str]:
    inputs = problem.inputs
    if problem.outcomes().grid.strides[column] == 1:
        yield Caution(
            f"Inspecting even more often may cost less. To try that, lower {inputs.title('longest_interval')}."
        )
    is_beyond = {"longest_interval": column >= INTERVALS, "highest_threshold": row >= THRESHOLDS}
    beyond = [inputs.title(name) for name in is_beyond if is_beyond[name]]
    if beyond:
        yield f"The best settings lie beyond the map. To refine them, change {' and '.join(beyond)}."
