"""Tables behind the page's further views. Each takes the inputs and the log, as `solve` does."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...core.bands import with_average
from ...core.errors import InputError
from ...core.study import Progress, no_progress
from ...data.records.columns.roles import Dataset
from ...fitting.scores.banded_metrics import METRICS
from ...models.crack.growth import sample_crack_paths
from ...models.search import whole_minimum
from .checks.thresholds import highest_threshold, logged_thresholds
from .inputs import AvailabilityInputs
from .metric_model.alarms import AlgorithmMetrics, alarm_chances, no_alarm_probability, prediction_starts
from .metric_model.monitoring import span_groups
from .problem import prepare
from .solver import costs_by_cause, long_run, policy_curves, reported_unavailability

FAMILIES = {
    "error_scale": ("Size of the logged errors", ("error_scale",)),
    "lead_intervals": ("Lead time", ("lead_intervals",)),
    "interval": ("Time between inspections", ("interval",)),
    "false_positive": ("How often it is pessimistic", ("false_positive",)),
    "accuracy": ("Accuracy", ("accuracy_under", "accuracy_over")),
    "spread": ("Spread", ("spread_under", "spread_over")),
    "persistence": ("Persistence of errors", ("persistence",)),
}
"""Each family's label, and the inputs that it varies together."""

REPLAYED_FAMILIES = ("error_scale", "lead_intervals")
"""Those that a log's replay can show. The others need the metric model."""

_METRIC_LEVELS = {
    "error_scale": (0, 0.5, 1, 1.5, 2),
    "false_positive": (0.1, 0.3, 0.5, 0.7, 0.9),
    "accuracy": (0.5, 0.7, 0.8, 0.9, 0.95),
    "spread": (0.02, 0.05, 0.1, 0.2, 0.3),
    "persistence": (0, 0.25, 0.5, 0.75, 1),
}
_MAP_LEVELS = 21
_MOST_THRESHOLDS = 40
_CRACKS_SHOWN, _MOST_POINTS = 15, 250


def at_level(inputs: AvailabilityInputs, name: str, level: float) -> Any:
    """The input's value at this level. A banded metric keeps its course and takes the level as its average."""
    if name in METRICS:
        return with_average(getattr(inputs, name), level, inputs.declared()[name])
    return level


def life_distribution(inputs: AvailabilityInputs, data: Dataset | None) -> pd.DataFrame:
    """The share of units that fail in each of a few dozen spans of age."""
    problem = prepare(inputs, data)
    life = problem.population.life
    oldest = 1.02 * float(life.outlived_by(0.002))
    width = oldest / (30 if problem.checks else 60)
    if problem.inputs.life == "crack":  # whole steps, or some bars would hold one more than others
        width = np.ceil(width / inputs.crack_step) * inputs.crack_step
    edges = width * np.arange(np.ceil(oldest / width) + 1)
    return pd.DataFrame({"age": edges[:-1] + width / 2, "share": -np.diff(life.survival(edges))})


def crack_paths(inputs: AvailabilityInputs, data: Dataset | None) -> pd.DataFrame:
    """Sample some cracks, and give their sizes by age."""
    frames = []
    for unit, sizes in enumerate(sample_crack_paths(inputs.crack(), _CRACKS_SHOWN, inputs.seed), 1):
        steps = np.unique(np.linspace(0, len(sizes) - 1, _MOST_POINTS).astype(int))
        frames.append(pd.DataFrame({"unit": unit, "age": steps * inputs.crack_step, "size": sizes[steps]}))
    return pd.concat(frames, ignore_index=True)


def alarms_over_life(inputs: AvailabilityInputs, data: Dataset | None) -> pd.DataFrame:
    """For the unit with the median time from first prediction to failure. Empty if it is never asked."""
    problem = prepare(inputs, data)
    inputs, units = problem.inputs, span_groups(problem.population, problem.checking)
    span = units.spans[[np.searchsorted(np.cumsum(units.by_first_check.sum(axis=1)), 0.5)]]
    starts = prediction_starts(span, inputs.lead_intervals)
    chances = alarm_chances(AlgorithmMetrics.of(inputs), span, starts, inputs.alarm_intervals)
    no_alarm = no_alarm_probability(chances, starts, inputs.persistence)
    remaining = (span[0] - np.arange(len(chances))) * inputs.interval
    return pd.DataFrame({"remaining_life": remaining, "alarm_chance": chances, "alarmed_so_far": 1 - no_alarm})


def family(
    inputs: AvailabilityInputs, data: Dataset | None, name: str, progress: Progress = no_progress
) -> pd.DataFrame:
    """The unavailability over time and the cost rate with prediction, at several levels of one input."""
    inputs = prepare(inputs, data).inputs
    levels = _family_levels(inputs, name)
    frames = []
    for done, level in enumerate(levels, 1):
        try:
            problem = prepare(inputs.replace(**{key: at_level(inputs, key, level) for key in FAMILIES[name][1]}), data)
            policy = problem.candidate if name in REPLAYED_FAMILIES else "predictive"
            curves = policy_curves(problem, policy)
        except InputError as error:
            raise InputError(f"These curves need {FAMILIES[name][0].lower()} at {level:g}. {error}") from None
        columns = {
            "time": problem.times,
            "unavailability": reported_unavailability(problem, curves),
            "cost_rate": problem.cost_rate(policy),
            "downtime": curves.downtime,
            "cost": costs_by_cause(problem.inputs, curves).sum(axis=0),
            "cycle_length": long_run(problem, policy).cycle_length,
        }
        frames.append(pd.DataFrame({name: level, **columns}))
        progress(done / len(levels))
    return pd.concat(frames, ignore_index=True)


def _family_levels(inputs: AvailabilityInputs, name: str) -> Sequence[float]:
    if name == "lead_intervals":
        return sorted({round(level) for level in np.linspace(1, inputs.alarm_intervals, 5)})
    if name == "interval":
        return [inputs.interval * factor for factor in (0.5, 1, 2, 3, 5)]
    return _METRIC_LEVELS[name]


def metric_map(
    inputs: AvailabilityInputs,
    data: Dataset | None,
    across: str,
    up: str,
    progress: Progress = no_progress,
) -> pd.DataFrame:
    """The metric model's cost rate over the levels of two metrics."""
    if across == up:
        raise InputError("The map needs two different metrics. Change one of them.")
    problem = prepare(inputs, data)
    inputs, algorithm = problem.inputs, AlgorithmMetrics.of(problem.inputs)
    columns = [(x, at_level(inputs, across, x)) for x in _map_levels(inputs, across)]
    rows, prices = [], inputs.prices
    for done, y in enumerate(_map_levels(inputs, up), 1):
        row = algorithm._replace(**{up: at_level(inputs, up, y)})
        cycles = [(x, problem.monitored(row._replace(**{across: value}))) for x, value in columns]
        rows += [(x, y, cycle.cost_rate(prices)) for x, cycle in cycles]
        progress(done / _MAP_LEVELS)
    return pd.DataFrame(rows, columns=[across, up, "cost_rate"])


def _map_levels(inputs: AvailabilityInputs, name: str) -> list[float]:
    slider, present = inputs.declared()[name].about.slider, float(np.mean(getattr(inputs, name)))
    assert slider
    levels: list[float] = np.linspace(min(slider[0], present), max(slider[1], present), _MAP_LEVELS).round(4).tolist()
    return levels


def threshold_curve(inputs: AvailabilityInputs, data: Dataset | None, progress: Progress = no_progress) -> pd.DataFrame:
    """Cost rate and failure share against the alarm threshold.

    The metrics, and the reading of a log, stay as they are at the present threshold. A replay is shown at the
    thresholds that its verdict tries. For the metric model a coarse scan is refined around the best.
    """
    problem = prepare(inputs, data)
    policies = ("replay", "predictive") if problem.can_replay else ("predictive",)
    lead, present = inputs.lead_intervals, inputs.alarm_intervals
    highest = min(max(highest_threshold(problem), 2 * present), 10_000)
    found: dict[int, list[tuple[str, float, float]]] = {}

    def cost_rate(threshold: int) -> float:
        if threshold not in found:
            trial = problem.varied(alarm_intervals=threshold)
            found[threshold] = [(p, trial.cost_rate(p), trial.cycle(p).failure_share) for p in policies]
            progress(min(len(found) / (1.5 * _MOST_THRESHOLDS), 1))
        return found[threshold][0][1]

    if problem.can_replay:
        for threshold in {present, *logged_thresholds(problem)}:
            cost_rate(threshold)
    else:
        steps = np.geomspace(1, highest - lead + 1, _MOST_THRESHOLDS)
        whole_minimum(cost_rate, {present, *(lead - 1 + round(step) for step in steps)})
    rows = [(h, h * inputs.interval, *row) for h in sorted(found) for row in found[h]]
    return pd.DataFrame(rows, columns=["alarm_intervals", "remaining_life", "policy", "cost_rate", "failure_share"])


def logged_predictions(inputs: AvailabilityInputs, data: Dataset | None) -> pd.DataFrame:
    """The predictions that the replay uses, with whether each unit fails. Those of running units are left out."""
    problem = prepare(inputs, data)
    checks = problem.checks
    assert checks
    columns = {
        "age": checks.age,
        "actual": checks.presumed_lives[checks.unit] - checks.age,
        "predicted": checks.predicted,
    }
    if problem.can_replay:
        columns["failed"] = problem.replay().failed[checks.unit]  # type: ignore[assignment]
    table = pd.DataFrame({"unit": pd.Categorical.from_codes(checks.unit, pd.Index(checks.names)), **columns})
    table = table[~checks.running[checks.unit]].reset_index(drop=True)
    return table.assign(unit=table["unit"].cat.remove_unused_categories()) if checks.running.any() else table
