"""The verdict, allowing for a file's uncertainty: in the Weibull's fit, and in whether the life is Weibull at all.

The solver's closed forms are the Weibull's. The lognormal is therefore priced by plain sums over cells of life, which
are cut at every mission's end. That is right to about 1e-4 of the time per mission, and serves only this check.
"""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from ...core.decision import Costs, Decision, Evidence
from ...core.formatting import percent
from ...core.inputs import TIME
from ...core.study import Caution, Objective
from ...data.records.lives.dataset import Lives
from ...decide.verdict import decide
from ...fitting.life.completion import fits_by_merit
from ...fitting.life.uncertainty import LifeUncertainty, life_evidence
from ...models.distributions import Distribution
from .inputs import MissionsInputs
from .problem import Problem, prepare

OBJECTIVE = Objective("time_per_mission", "Time per successful mission", TIME)
_CELLS, _MOST_MISSIONS = 500, 1000
_LAST_SHARE = 1e-4
_DEPENDS = Caution("The answer depends on the life's distribution: another that fits your records turns it.")
_UNCHECKED = Caution("Another pattern of life fits your records too, and this study cannot check what it changes.")


def decision_on(problem: Problem, lives: Lives | None) -> Decision:
    """Judge whether prediction saves time, for a life that may come from a file."""
    held = {"schedule_missions": problem.schedule} if problem.schedule < math.inf else {}
    times = _times(problem)
    evidence = life_evidence(
        problem.inputs, lives, times, lambda typed: _times(prepare(typed.replace(**held))), OBJECTIVE
    )
    return decide(OBJECTIVE, times, _with_lognormal(evidence, problem.inputs, times, lives))


def _with_lognormal(evidence: Evidence, inputs: MissionsInputs, times: Costs, lives: Lives | None) -> Evidence:
    """Forbid a firm answer if a lognormal life fits the file too, and turns it or cannot be checked."""
    if not (lives and {"life_shape", "life_scale"} <= set(inputs.from_lives) and (fits := fits_by_merit(lives))):
        return evidence
    rival = next((fit for fit in LifeUncertainty.between(fits, 0).fits if fit.family == "lognormal"), None)
    if rival is None:
        return evidence
    merit = "better" if rival is fits[0] else "nearly as well"
    opening = f"This study takes a Weibull life, but a lognormal fits {lives.name} {merit}"
    if not (other := times_by_sums(LifeUncertainty((rival,), 0).life, inputs)):
        notes = (*evidence.notes, _UNCHECKED, f"{opening}. Its lives hold too many missions to check.")
        return replace(evidence, is_inconclusive=True, notes=notes)
    gain, other_gain = (1 - one["predictive"] / min(one["corrective"], one["scheduled"]) for one in (times, other))
    note = f"{opening}. With it prediction {'saves' if other_gain > 0 else 'loses'} {percent(abs(other_gain))}"
    if (gain > 0) == (other_gain > 0):
        return replace(evidence, notes=(*evidence.notes, f"{note}, so the answer is the same."))
    return Evidence(is_inconclusive=True, counted_in="failure", notes=(*evidence.notes, _DEPENDS, f"{note}."))


def _times(problem: Problem) -> dict[str, float]:
    policies = (*OBJECTIVE.candidates, *OBJECTIVE.alternatives)
    return {policy: float(problem.time_per_mission(problem.policies[policy])) for policy in policies}


def times_by_sums(life: Distribution, inputs: MissionsInputs) -> dict[str, float] | None:
    """Find each policy's time per successful mission for any life, or None if it holds too many missions."""
    mission, maintenance = inputs.mission_length, inputs.maintenance_time
    if (most := int(life.outlived_by(_LAST_SHARE) / mission) + 1) > _MOST_MISSIONS:
        return None
    ends = mission * np.arange(1, most + 1)
    cells = life.cells(np.union1d([0, *ends], life.outlived_by(np.arange(1, _CELLS) / _CELLS)))
    left = cells.times[:, None] - ends
    score = (left + inputs.error_bias - mission - inputs.safety_margin) / max(inputs.error_sd, 1e-9 * mission)
    goes_on = special.ndtr(score) if inputs.error == "persistent" else np.cumprod(special.ndtr(score), axis=1)
    goes_on = inputs.sudden_share + (1 - inputs.sudden_share) * goes_on
    started = np.column_stack([np.ones(len(left)), goes_on[:, :-1]])
    flown, successes = (
        cells.weights @ (started * part).sum(axis=1) for part in (np.clip(left + mission, 0, mission), left > 0)
    )
    by_schedule = (life.limited_mean(ends) + maintenance) / np.maximum(np.cumsum(life.survival(ends)), 1e-300)
    fixed = inputs.schedule_missions
    return {
        "predictive": float((flown + maintenance) / max(successes, 1e-300)),
        "corrective": float(by_schedule[-1]),
        "scheduled": float(by_schedule.min() if fixed == "best" else by_schedule[min(int(fixed), most) - 1]),
    }
