"""What an alert log adds: the uncertainty of the net present value, and the money at other thresholds."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from ...core.decision import Evidence
from ...decide.verdict import FEWEST_UNITS
from ...fitting.scores.alerts.notes import piled_up
from ...fitting.scores.alerts.scores import threshold_table
from ...models.evidence.resampling import percentile_interval
from ...models.warnings import NO_MONITORING, AlertVariants, MonitoredUnit
from ...monitoring.resamples import DRAWS, ThresholdCounts, drawn_alerts, drawn_lives
from .problem import Problem


def evidence_of(problem: Problem, pays: bool) -> Evidence:
    """Draw the cost rates over the uncertainty of an alert log."""
    found, inputs = problem.given.trial, problem.inputs
    assert found
    alerts, failures = drawn_alerts(problem.given), found.figures.judged
    rates = _drawn_rates(problem, alerts)
    # Warnings that the window cuts short may be long enough after all.
    may_be_in_time = not pays and piled_up(found) > 0 and inputs.response_time > found.figures.window
    is_counted = failures >= FEWEST_UNITS or ("detection" in inputs.from_log and _could_pay(problem, alerts))
    return Evidence(rates, failures if is_counted else None, "failure", is_inconclusive=may_be_in_time, readings=2)


def _could_pay(problem: Problem, alerts: AlertVariants) -> bool:
    """If every failure were caught just in time. Otherwise false alerts and fees settle a No, however few fail."""
    inputs = problem.inputs
    perfect = replace(alerts, warnings=np.array([inputs.response_time]), shares=np.full((DRAWS, 1), inputs.acted_share))
    return percentile_interval(_values(problem, _drawn_rates(problem, perfect)))[1] > 0


def _values(problem: Problem, rates: dict[str, Floats]) -> Floats:
    return (rates["scheduled"] - rates["predictive"]) * problem.present_worth - problem.spending


def _drawn_rates(problem: Problem, alerts: AlertVariants) -> dict[str, Floats]:
    """Each compared policy's cost rate in each draw of the `alerts`. They keep the ages that they were given."""
    lives = drawn_lives(problem.given)
    limit, monitored, unmonitored = np.array([problem.age_limit or np.inf]), [], []
    for life, rows in zip(lives, np.split(np.arange(DRAWS), len(lives)), strict=True):
        some = replace(alerts, shares=alerts.shares[rows], false_alert_rates=alerts.false_alert_rates[rows])
        monitored.append(some.cost_rates(life, problem.monitored.monitoring, problem.prices, limit)[:, 0])
        ages = np.array([np.inf, problem.schedule_age or np.inf])
        unmonitored.append(MonitoredUnit(life, NO_MONITORING).cost_rates(problem.prices, ages))
    corrective, scheduled = np.repeat(unmonitored, DRAWS // len(lives), axis=0).T
    return {"predictive": np.concatenate(monitored), "corrective": corrective, "scheduled": scheduled}


def thresholds(problem: Problem) -> tuple[pd.DataFrame, dict[str, float | None]]:
    """A score log's figures and net present value at each threshold, and the summary of the best.

    The best is priced without hindsight by cross-validation: each group of units is judged at the threshold that is
    best for all the others, and those events are pooled. With one failed unit that cannot be done.
    """
    assert problem.given.trial
    counts = ThresholdCounts(problem.given)

    def values(variants: AlertVariants) -> Floats:
        life, response = problem.given.life, problem.monitored.monitoring
        rates = variants.cost_rates(life, response, problem.prices, problem.likely_limits).min(axis=1)
        return np.asarray(problem.net_present_value(rates))

    failures, cases, exposure = counts.failures.sum(axis=0), counts.cases.sum(axis=0), counts.exposure.sum()
    table = threshold_table(problem.given.trial, problem.inputs.year)
    table["net_present_value"] = with_hindsight = values(counts.variants(failures, cases, exposure))
    fair = None
    if counts.groups > 1:
        others = counts.variants(
            failures - counts.failures, cases - counts.cases, (exposure - counts.exposure)[:, None]
        )
        held_out = np.arange(counts.groups), values(others).reshape(counts.groups, -1).argmax(axis=1)
        pooled = counts.variants(counts.failures[held_out].sum(axis=0), counts.cases[held_out].sum(), exposure)
        fair = float(values(pooled)[0])
    return table, {
        "best_threshold": float(table["threshold"].iloc[with_hindsight.argmax()]),
        "best_threshold.net_present_value": fair,
        "best_threshold.value_with_hindsight": float(with_hindsight.max()),
    }
