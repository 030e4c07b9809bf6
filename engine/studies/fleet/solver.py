"""The solver: long-run averages from the compiled event simulation, at the user's choice and over the map.

Every figure has a sampling error, which 20 batches estimate. At the defaults it is about 0.6% of a cost, and less
with ample spares. All choices and policies share their random numbers, so their differences are sharper than that.
"""

import itertools
from typing import Any

import numpy as np
import pandas as pd

from ...core.study import CostCourse, Progress, Result, no_progress, part_of
from ...core.tables import label_column
from ...data.records.columns.roles import Dataset
from ...decide.courses import level_course
from ...models.evidence.sampling_error import mean_with_error
from .comparison import Saving
from .events.plan import plan, usual_duration
from .evidence import drawn_trials, file_evidence
from .inputs import FleetInputs
from .notes import fleet_notes
from .optimum import Optimum, map_choices, search
from .problem import COMPARED, OBJECTIVE, Problem, prepare
from .trials import Choice, Trials, refuse_long_work, try_choices

_SEARCH_SHARE = 0.7
"""What the search usually adds to the work of a large map."""
_QUICK_EFFORT = 1.5e6
_PREVIEW_SHARE, _PREVIEW_MAP = 1 / 32, 5


def solve(inputs: FleetInputs, data: Dataset | None = None, progress: Progress = no_progress) -> Result[FleetInputs]:
    """Each policy at the user's spares and crews and, unless `map_size` is 0, at its own best choice.

    Args:
        inputs: The study's inputs.
        data: A file of lives or an alert log, if there is one.
        progress: Called with the share that is done.

    Returns:
        The summary, and the tables `map` (every choice that was tried) and `units_up`.

    Raises:
        InputError: If a file cannot serve, or the work would take minutes.
    """
    problem = prepare(inputs, data)
    inputs, on_map, drawn = problem.inputs, map_choices(problem), drawn_trials(problem)
    policies, own = _trials(problem), Choice(inputs.crews, inputs.spares)
    ends = np.cumsum([0, *_efforts(policies, on_map, drawn)])
    steps = (part_of(progress, start, end) for start, end in itertools.pairwise((ends / ends[-1]).tolist()))

    def saving(chosen: dict[str, Choice], slack: float = 0.0) -> Saving:
        costs = {name: policies[name].cost_rates([chosen[name]])[0] for name in COMPARED}
        return Saving.between(costs, inputs.fleet_size, slack, file_evidence(problem, drawn, chosen, next(steps)))

    try_choices({policies[name]: choices for name, choices in on_map.items()}, next(steps))
    with_own, figures = saving(dict.fromkeys(policies, own)), _figures(policies, own)
    summary = with_own.summary(inputs) | figures
    summary |= {"units_needed": inputs.needed, "ample_yearly_saving": inputs.year * problem.ample_saving}
    if inputs.map_size:
        optima, on_map = search(policies, on_map, next(steps))
        for name, best in optima.items():
            summary |= {f"{name}.best_{key}": value for key, value in _optimum_figures(policies[name], best).items()}
        slack = max(optima[name].excess for name in COMPARED)  # preferring the fewest must not decide a close call
        at_best = saving({name: best.choice for name, best in optima.items()}, slack)
        summary |= {f"best_{key}": value for key, value in at_best.summary(inputs).items()}
    progress(1.0)
    tables = {"map": _map_table(policies, on_map), "units_up": _units_up_table(policies, own)}
    notes = fleet_notes(summary, policies["corrective"], problem.data.name if problem.data and drawn else None)
    return Result(inputs, summary, tables, (*problem.given.notes, *notes), with_own.decision)


def estimate(inputs: FleetInputs, data: Dataset | None = None) -> Result[FleetInputs]:
    """As `solve`, at the user's spares and crews alone, and with no verdict or notes."""
    problem = prepare(inputs, data)
    inputs, policies = problem.inputs, _trials(problem)
    own = Choice(inputs.crews, inputs.spares)
    refuse_long_work(inputs, sum(trials.plan.effort for trials in policies.values()))
    try_choices({trials: [own] for trials in policies.values()})
    figures = Result(inputs, _figures(policies, own))
    return Result(inputs, {"yearly_saving": inputs.year * OBJECTIVE.advantage(figures), **figures.summary})


def _trials(problem: Problem) -> dict[str, Trials]:
    return {name: Trials(problem, policy) for name, policy in problem.policies.items()}


def _efforts(
    policies: dict[str, Trials], on_map: dict[str, list[Choice]], drawn: list[dict[str, Trials]]
) -> list[float]:
    """Estimate the work of the map, a file's draws, any search and its draws. Raises `InputError` if too much."""
    inputs = policies["corrective"].inputs
    of_map = sum(len(on_map[name]) * trials.plan.effort for name, trials in policies.items())
    of_draws = sum(trials.plan.effort for world in drawn for trials in world.values())
    efforts = [of_map, of_draws, *([_SEARCH_SHARE * of_map, of_draws] if inputs.map_size else [])]
    refuse_long_work(inputs, sum(efforts))
    return efforts


def _figures(policies: dict[str, Trials], own: Choice) -> dict[str, float | None]:
    figures: dict[str, float | None] = {}
    for name, trials in policies.items():
        figures |= {f"{name}.{key}": float(values[0]) for key, values in trials.measures([own]).items()}
    return figures | {f"{name}.age": policies[name].policy.age_limit for name in ("scheduled", "predictive")}


def _optimum_figures(trials: Trials, best: Optimum) -> dict[str, float]:
    batches = trials.cost_rates([best.choice])[0]
    return {"spares": best.choice.spares, "crews": best.choice.crews, **mean_with_error("cost_rate", batches)}


def _map_table(policies: dict[str, Trials], on_map: dict[str, list[Choice]]) -> pd.DataFrame:
    parts = []
    for name, trials in policies.items():
        tried, shown = sorted(trials.tallies), set(on_map[name])
        crews, spares = np.array(tried).T
        is_shown = np.array([choice in shown for choice in tried])
        parts.append({"spares": spares, "crews": crews, "on_map": is_shown} | trials.measures(tried))
    names = label_column(tuple(policies), tuple(len(trials.tallies) for trials in policies.values()))
    columns = {column: np.concatenate([part[column] for part in parts]) for column in parts[0]}
    return pd.DataFrame({"policy": names} | columns, copy=False)


def _units_up_table(policies: dict[str, Trials], own: Choice) -> pd.DataFrame:
    """The chance that at least so many units are up, from the whole fleet down to where it is 1 for every policy."""
    times = {name: trials.tallies[own].time_by_units_down for name, trials in policies.items()}
    down, size = np.arange(max(map(len, times.values()))), policies["corrective"].inputs.fleet_size
    chances = {name: np.cumsum(np.pad(time, (0, len(down) - len(time)))) for name, time in times.items()}
    return pd.DataFrame({"units_up": size - down} | {name: chance / chance[-1] for name, chance in chances.items()})


def preview(inputs: FleetInputs, data: Dataset | None = None) -> dict[str, Any]:
    """Find the changes to the inputs that make a quick, rough solve. There are none if the full one is quick."""
    problem = prepare(inputs, data)
    policies, on_map, left, rough = _trials(problem), map_choices(problem), 0.0, 0.0
    for name, trials in policies.items():
        left += trials.plan.effort * len(set(map(trials.recall, on_map[name])) - {None})
        rough += len(on_map[name]) * plan(problem, trials.policy, _PREVIEW_SHARE).effort
    if left <= _QUICK_EFFORT:
        return {}
    _efforts(policies, on_map, drawn_trials(problem))  # a refusal must not wait for a preview
    years = usual_duration(problem) / inputs.year if inputs.simulated_years == "auto" else inputs.simulated_years
    coarser = {"map_size": min(inputs.map_size, _PREVIEW_MAP)} if rough > 2 * _QUICK_EFFORT else {}
    return {"simulated_years": years * _PREVIEW_SHARE} | coarser


def cost_course(result: Result[FleetInputs], policy: str) -> CostCourse:
    """Give one unit's share of the fleet's long-run cost under a policy."""
    return level_course(result.number(f"{policy}.cost_rate") / result.inputs.fleet_size)
