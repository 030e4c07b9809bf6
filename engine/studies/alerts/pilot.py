"""What a pilot of the monitoring would count, and what one that has run says about the ranges."""

import numpy as np

from ...core.arrays import Floats
from ...core.bands import at_levels
from ...core.outlook import Pilot
from ...core.rough import RoughNumber
from ...core.study import Result
from ...data.records.columns.roles import Dataset
from ...decide.outlook import Levels, Observed, Ranges, RangeStep
from ...decide.pilot import best_pilot, log_likelihoods
from ...decide.pricing import evidence_order
from ...models.strategies import Asset
from ...models.warning_inputs import SHOWN_BY_TRIAL
from ...monitoring.resamples import drawn_alerts, drawn_asset
from .inputs import AlertsInputs
from .problem import Problem

_ANY_DETECTION = RoughNumber(0.05, 0.95, "share")


def _rates(asset: Asset, size: int = 1) -> Floats:
    """Give rows of faults warned of in time, other faults and false alerts, for each unit and year."""
    view = asset.pilot_view()
    rates = view.fault_rate * view.timely_share, view.fault_rate * (1 - view.timely_share), view.false_alert_rate
    return np.asarray(np.broadcast_arrays(*rates, np.empty(size))[:3] * np.asarray(asset.values["use_per_year"]))


def _drawn_rates(problem: Problem, levels: Levels) -> Floats:
    return _rates(problem.asset.changed(**at_levels(problem.inputs, levels)), len(next(iter(levels.values()))))


def _designed(
    result: Result[AlertsInputs], data: Dataset | None, levels: Levels, values: Floats, has_file: bool
) -> Pilot:
    problem = Problem.of(result.inputs, data)
    rates = _drawn_rates(problem, levels)
    if has_file and problem.given.trial:  # a longer trial would also narrow what the log leaves open
        logged, drawn = _rates(problem.asset), _rates(drawn_asset(problem.given, drawn_alerts(problem.given)))
        drawn = drawn[:, evidence_order(drawn.shape[1], len(values))]
        rates = np.where(logged > 0, rates * drawn / np.maximum(logged, 1e-300), drawn)
    is_possible = np.isfinite(values + rates.sum(axis=0))
    return best_pilot(values[is_possible], rates[:, is_possible], result.inputs, result.inputs.group_size)


def _observed(result: Result[AlertsInputs], data: Dataset | None, given: Ranges) -> Observed | None:
    """Find the counts that update the ranges: those typed, or else an alert log's if a claim was a range."""
    inputs, typed = result.inputs, result.inputs.pilot_counts()
    if not (typed or (data and given)):
        return None
    problem, ranges = Problem.of(inputs, data), dict(inputs.ranges_in_use())
    trial = problem.given.trial
    if typed and not trial:
        counts, unit_years = typed
        if ranges.keys().isdisjoint(SHOWN_BY_TRIAL):
            ranges |= _open_ranges(counts[2], unit_years)
        note = "The pilot's counts have updated the ranges. The figures at the middle values are from before it."
        return Observed(
            ranges, lambda at: log_likelihoods(_drawn_rates(problem, at), counts, unit_years).sum(axis=0), note
        )
    logged = [name for name in ("detection", "false_alerts_per_year") if name in inputs.from_log]
    if not (trial and trial.figures.exposure and given.keys() & logged):
        return None
    figures = trial.figures
    caught = figures.judged * result.number("caught_in_time")
    counts = np.array([caught, figures.judged - caught, figures.false_cases / figures.clustering])
    years = figures.exposure / inputs.year * np.array([1, 1 / figures.clustering])
    vague = _open_ranges(counts[2], years[1])
    ranges |= {name: given.get(name, vague[name]) for name in logged}
    used = np.array([True, "detection" in logged, "false_alerts_per_year" in logged])
    note = f"The counts in {data and data.name} have updated the ranges of the claims."
    return Observed(
        ranges, lambda at: log_likelihoods(_drawn_rates(problem, at), counts, years)[used].sum(axis=0), note, True
    )


def _open_ranges(false_alerts: float, unit_years: float) -> dict[str, RoughNumber]:
    """Give ranges so wide that the counts alone decide, for claims that the user gave no range for."""
    highest = 4 * (false_alerts + 1) / unit_years
    return {"detection": _ANY_DETECTION, "false_alerts_per_year": RoughNumber(0.0, float(highest), "positive")}


RANGE_STEP = RangeStep(SHOWN_BY_TRIAL, _observed, _designed)
