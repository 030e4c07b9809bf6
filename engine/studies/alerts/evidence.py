"""What files add: draws of each policy's cost with its setting held, and the money at a score's other thresholds."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from ...core.decision import Costs, Evidence
from ...core.study import Numbers
from ...decide.verdict import FEWEST_UNITS
from ...fitting.life.uncertainty import life_evidence
from ...fitting.scores.alerts.notes import piled_up
from ...fitting.scores.alerts.scores import threshold_table
from ...models.evidence.resampling import percentile_interval
from ...models.strategies import Asset
from ...models.warnings import AlertVariants
from ...monitoring.resamples import DRAWS, ThresholdCounts, drawn_alerts, drawn_asset, with_variants
from .inputs import AlertsInputs
from .problem import OBJECTIVE, Problem, cost_rates


def evidence(problem: Problem) -> Evidence:
    """The uncertainty that an alert log or a file of lives leaves. Without either there is none."""
    found = _of_trial(problem) if problem.given.trial else _of_lives(problem)
    return replace(found, sources=problem.given.sources)


def _of_lives(problem: Problem) -> Evidence:
    # With the price counted in, the notes on the choice of distribution speak of the same answer as the verdict.
    price = {"predictive": problem.investment.spending / problem.investment.present(1.0)}

    def with_price(costs: Costs) -> Costs:
        return {policy: cost + price.get(policy, 0) for policy, cost in costs.items()}

    def costs_at(typed: AlertsInputs) -> Costs:
        scale = {"life_scale": typed.life_scale} if problem.inputs.observed_mtbf == "none" else {}
        asset = problem.asset.changed(life=typed.life, life_shape=typed.life_shape, **scale).checked(problem.inputs)
        return with_price(cost_rates(asset, problem.compared))

    found = life_evidence(problem.inputs, problem.given.lives, with_price(problem.costs), costs_at, OBJECTIVE)
    return replace(found, draws={policy: draws - price.get(policy, 0) for policy, draws in found.draws.items()})


def _of_trial(problem: Problem) -> Evidence:
    """Draw a trial's figures. The draws alternate between two readings of mended faults and repeated false alerts."""
    found, inputs = problem.given.trial, problem.inputs
    assert found
    alerts, failures = drawn_alerts(problem.given), found.figures.judged
    # Warnings that the window cuts short may be long enough after all.
    may_be_in_time = problem.value <= 0 and piled_up(found.figures) > 0 and inputs.response_time > found.figures.window
    is_counted = failures >= FEWEST_UNITS or ("detection" in inputs.from_log and _could_pay(problem, alerts))
    return Evidence(
        _drawn_rates(problem, drawn_asset(problem.given, alerts)),
        failures if is_counted else None,
        "failure",
        is_inconclusive=may_be_in_time or bool(problem.given.contradiction),
        readings=2,
        contradiction=problem.given.contradiction,
    )


def _could_pay(problem: Problem, alerts: AlertVariants) -> bool:
    """Say whether it could pay if every failure were caught just in time. If not, it is a No however few fail."""
    inputs = problem.inputs
    perfect = replace(alerts, warnings=np.array([inputs.response_time]), shares=np.full((DRAWS, 1), inputs.acted_share))
    rates = _drawn_rates(problem, drawn_asset(problem.given, perfect, as_observed=True))
    savings = rates[problem.alternative] - rates["predictive"]
    return percentile_interval(problem.investment.net_present_value(savings))[1] > 0


def _drawn_rates(problem: Problem, asset: Asset) -> dict[str, Floats]:
    """Draws in which no life gives the MTBF are left out, two at a time so that the readings still alternate."""
    rates = {policy: priced.cost_rate for policy, priced in asset.price(problem.compared).items()}
    is_possible = np.isfinite(rates["predictive"]).reshape(-1, 2).all(axis=1).repeat(2)
    return {policy: draws[is_possible] for policy, draws in rates.items()}


def thresholds(problem: Problem) -> tuple[pd.DataFrame, Numbers]:
    """A score log's figures and net present value at each threshold, and the summary of the best.

    The best is priced without hindsight by cross-validation: each group of units is judged at the threshold that is
    best for all the others, and those events are pooled. With one failed unit that cannot be done.
    """
    assert problem.given.trial
    counts, own, other = ThresholdCounts(problem.given), problem.plan["predictive"], problem.plan[problem.alternative]
    ages = {own.age, other.age, None} if problem.inputs.age_limit == "best" else {own.age}
    intervals = {own.interval, problem.plan.get("rounds", own).interval, None}
    likely = [np.array([time or np.inf for time in times], float) for times in (intervals, ages)]

    def values(variants: AlertVariants) -> Floats:
        rates = with_variants(problem.given, variants).cost_rates(own.monitoring, *likely).min(axis=(1, 2))
        return np.asarray(problem.investment.net_present_value(problem.costs[problem.alternative] - rates))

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
