"""The missions solver: each policy's time per successful mission, the break-even errors and the best margin.

Schedules and perfect prediction have closed forms, and prediction is integrated over the life in `quadrature`.
Nothing is sampled. The time beyond the mission itself is right to 1e-6, or to 1e-4 when lives reach hundreds of
missions. The model is that of Carrasco (2006).
"""

import math

import numpy as np
import pandas as pd

from ...core.formatting import percent, readable
from ...core.study import Caution, Progress, Result, no_progress
from ...data.records.lives.dataset import Lives
from .inputs import MissionsInputs
from .problem import Problem, prepare
from .searches import WIDEST_ERROR, BestMargin, Ranges, best_margin, winning_errors
from .verdict import decision_on

ALTERNATIVES = {"scheduled": "the schedule", "corrective": "running to failure"}
_CURVE_POINTS = 60
_RARE_SUCCESS = 0.1
_MANY_MISSIONS = 1000


def solve(
    inputs: MissionsInputs, data: Lives | None = None, progress: Progress = no_progress
) -> Result[MissionsInputs]:
    """Find each policy's time per successful mission, the break-even errors and the best safety margin.

    Args:
        inputs: The study's inputs.
        data: A file of lives, whose Weibull fit supplies the inputs listed in `from_lives`.
        progress: Not called, since a solve takes milliseconds.

    Returns:
        The summary and table that docs/reference/missions.md lists.
    """
    problem = prepare(inputs, data)
    inputs = problem.inputs
    wins = winning_errors(
        problem, {alternative: float(problem.overhead(problem.policies[alternative])) for alternative in ALTERNATIVES}
    )
    break_evens = {
        alternative: ranges[0][1] if ranges and ranges[0][0] == 0 else 0.0 for alternative, ranges in wins.items()
    }
    best = best_margin(problem, inputs.error_sd)

    numbers: dict[str, float] = {}
    for name, cycles in (problem.policies | {"best_margin": best.cycles}).items():
        numbers |= {f"{name}.{measure}": float(value) for measure, value in problem.measures(cycles).items()}
        numbers[f"{name}.missions_per_cycle"] = float(cycles.successes)
    numbers |= {"scheduled.missions": problem.schedule, "best_margin": best.margin}
    numbers |= {f"break_even.{alternative}": error for alternative, error in break_evens.items()}
    alternative = min(numbers[f"{policy}.time_per_mission"] for policy in ALTERNATIVES)
    numbers |= {
        f"{policy}.gain": 1 - numbers[f"{policy}.time_per_mission"] / alternative
        for policy in ("predictive", "perfect")
    }
    summary = {key: None if math.isinf(value) else value for key, value in numbers.items()}
    if schedule := summary["scheduled.missions"]:
        summary["scheduled.missions"] = int(schedule)
    decision = decision_on(problem, data)
    judgement, evidence_notes = decision.judgement, decision.evidence.notes
    summary |= judgement.summary()
    if judgement.chance is None and not evidence_notes:
        evidence_notes = ("The life is taken as known, so the answer carries no doubt from records.",)
    if data and inputs.from_lives:
        summary["units"] = int(data.count.sum())

    marks = [error for error in (*break_evens.values(), inputs.error_sd) if 0 < error < math.inf]
    notes = (*evidence_notes, *problem.notes, *_notes(problem, best), *_break_even_notes(inputs, wins))
    return Result(inputs, summary, {"error_curve": _error_curve(problem, marks)}, notes, decision)


def _error_curve(problem: Problem, marks: list[float]) -> pd.DataFrame:
    """Tabulate the measures against the error, at each mark and most densely at small errors."""
    inputs = problem.inputs
    reach = max(1.15 * max(marks, default=0), inputs.mission_length if marks else inputs.life_scale)
    start = min([*marks, inputs.mission_length]) / 10
    spread = [np.linspace(0, reach, _CURVE_POINTS // 2), np.geomspace(start, reach, _CURVE_POINTS // 2)[:-1]]
    errors = np.unique(np.concatenate([*spread, marks]))
    measures = problem.measures(problem.predictive(errors, inputs.safety_margin))
    return pd.DataFrame({"error_sd": errors} | measures, copy=False)


def _notes(problem: Problem, best: BestMargin) -> list[str]:
    inputs = problem.inputs
    notes: list[str] = []
    first = float(problem.unit.scheduled(1).successes)
    if first < _RARE_SUCCESS:
        notes.append(
            Caution(
                f"Only {percent(first)} of new units finish even one mission. Check that the mission length and the "
                "life are in the same unit."
            )
        )
    if (possible := float(problem.unit.corrective.successes)) > _MANY_MISSIONS:
        notes.append(
            f"A unit lasts {readable(possible)} missions on average, so aborts are rare under any policy. Check that "
            "the mission length and the error are in the same unit as the life."
        )
    if math.isinf(problem.schedule):
        cause = "units do not wear out" if inputs.life_shape <= 1 else "maintenance takes more time than it saves"
        notes.append(f"No schedule beats running to failure, since {cause}. The best schedule is never.")
    if math.isinf(best.margin):
        rule = "ignore every alarm" if best.margin < 0 else "maintain after every mission"
        notes.append(f"There is no best safety margin: with this error, no margin does better than to {rule}.")
    return notes


def _break_even_notes(inputs: MissionsInputs, wins: dict[str, Ranges]) -> list[str]:
    notes: list[str] = []
    for alternative, ranges in wins.items():
        if ranges == [(0, math.inf)]:
            notes.append(
                f"Prediction beats {ALTERNATIVES[alternative]} at every error up to {WIDEST_ERROR:,} times the life, "
                "so there is no such break-even."
            )
        for low, high in (ends for ends in ranges if ends[0] > 0):
            span = (
                f"above {inputs.as_time(low)}"
                if math.isinf(high)
                else f"from {readable(low)} to {inputs.as_time(high)}"
            )
            note = f"Past its first loss, prediction does beat {ALTERNATIVES[alternative]} at errors {span}."
            notes.append(Caution(note) if low <= inputs.error_sd <= high else note)
    return notes
