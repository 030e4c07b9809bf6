"""The exact solver: choose each policy's setting, price it, and hand the costs to the shared decision.

The costs come from quadrature (`models.strategies`), and are right to about 1e-4. The fleet is of mixed ages, so it
spends at the long-run rates from the start. Only with a file is anything drawn at random, from a fixed seed.
"""

from collections.abc import Callable, Collection

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from ...core.decision import saving_over
from ...core.inputs import Values
from ...core.study import Numbers, Progress, Result, no_progress
from ...core.tables import label_column
from ...data.records.columns.roles import Dataset
from ...decide.verdict import decide
from ...fitting.scores.alerts.scores import summary_of
from ...models.strategies import ALTERNATIVES, Priced, Setting
from ...models.strategies.kernel import MONITORED, UNMONITORED
from . import notes
from .evidence import evidence, thresholds
from .inputs import AlertsInputs
from .limits import claim_limits, limits
from .offers import offer_table
from .problem import OBJECTIVE, Problem
from .views import mode_table

POLICIES = (*ALTERNATIVES, "predictive", "perfect")
CAUSES = ("failures", "planned work", "true alerts", "false alerts", "rounds", "fees", "outlay")
_MEASURES = ("cost_rate", "failure_share", "unavailability", "yearly_failures", "present_cost")


def solve(inputs: AlertsInputs, data: Dataset | None = None, progress: Progress = no_progress) -> Result[AlertsInputs]:
    """Decide whether the monitoring on offer is worth buying.

    Args:
        inputs: The claims, the equipment, today's practice and the investment.
        data: A file of lives, or an alert log whose figures replace the claims.
        progress: Not called, since a solve is quick.

    Returns:
        Each policy's long-run figures, the investment's worth, the limits of the claims and the verdict, with the
        tables `yearly_cost`, and `saving_by_mode`, `offers` and `thresholds` where there are any.
    """
    return _solved(Problem.of(inputs, data), data, limits)


def quick_solve(inputs: AlertsInputs, data: Dataset | None, progress: Progress) -> Result[AlertsInputs]:
    """As `solve`, without the contract and the response time's break-even, which take half of its time."""
    return _solved(Problem.of(inputs, data), data, claim_limits)


def _solved(problem: Problem, data: Dataset | None, search: Callable[[Problem], Numbers]) -> Result[AlertsInputs]:
    inputs, trial = problem.inputs, problem.given.trial
    decision = decide(OBJECTIVE, problem.costs, evidence(problem), problem.investment)
    summary = _figures(problem) | {"verdict": decision.judgement.verdict} | search(problem)
    if trial or problem.given.lives:
        summary |= decision.judgement.bounds("net_present_value") | decision.judgement.summary()
    tables = {"yearly_cost": _yearly_costs(problem)}
    if inputs.failure_modes:
        tables["saving_by_mode"] = mode_table(problem)
    if trial:
        summary |= {f"log.{key}": value for key, value in summary_of(trial, inputs.year).items()}
        if trial.by_threshold and trial.figures.judged and trial.figures.exposure:
            tables["thresholds"], best = thresholds(problem)
            summary |= best
    if trial or inputs.offers:
        tables["offers"] = offer_table(problem, data)
    own = *notes.cautions(problem, decision, summary, tables.get("offers")), *notes.remarks(problem, summary)
    return Result(inputs, summary, tables, (*decision.evidence.notes, *problem.given.notes, *own), decision)


def estimate(inputs: AlertsInputs, data: Dataset | None = None) -> Result[AlertsInputs]:
    """As `solve`, with only the policies' figures and the investment's worth."""
    problem = Problem.of(inputs, data)
    return Result(problem.inputs, _figures(problem))


def costs(inputs: AlertsInputs, data: Dataset | None, over_time: bool) -> Result[AlertsInputs]:
    """Find only the compared policies' long-run and present costs. They are level, so time adds nothing."""
    problem = Problem.of(inputs, data)
    summary: Numbers = {}
    for policy, rate in problem.costs.items():
        summary |= {f"{policy}.cost_rate": rate, f"{policy}.present_cost": _present_cost(problem, policy, rate)}
    return Result(problem.inputs, summary)


def price(
    result: Result[AlertsInputs], data: Dataset | None, draws: Values, policies: Collection[str]
) -> dict[str, Floats]:
    """Price some policies in draws of the inputs, with the settings that the result chose. NaN is impossible."""
    summary, plan = result.summary, {}
    for policy in policies:
        monitoring = MONITORED if policy == "predictive" else UNMONITORED
        plan[policy] = Setting(summary.get(f"{policy}.age"), summary.get(f"{policy}.interval"), monitoring)
    asset = Problem.of(result.inputs, data).asset.changed(**draws)
    return {policy: priced.cost_rate for policy, priced in asset.price(plan).items()}


def _figures(problem: Problem) -> Numbers:
    investment, rates = problem.investment, problem.costs
    summary: Numbers = {}
    for policy in POLICIES:
        priced = problem.priced.get(policy)
        figures = _measures(problem, priced, policy) if priced else (None,) * len(_MEASURES)
        summary |= {f"{policy}.{measure}": figure for measure, figure in zip(_MEASURES, figures, strict=True)}
    for policy in ("scheduled", "rounds", "today", "predictive"):
        setting = problem.plan.get(policy)
        summary[f"{policy}.age"] = setting.age if setting else None
        if policy != "scheduled":
            summary[f"{policy}.interval"] = setting.interval if setting else None
    monitored = problem.priced["predictive"]
    true, false = float(monitored.true_alerts[0]), float(monitored.false_alerts[0])
    return summary | {
        "precision": true / (true + false) if true + false else None,
        "late_share": float(problem.asset.late_share()[0]),
        "catchable_share": float(problem.asset.catchable_share),
        "caught_in_time": float(problem.asset.pilot_view().timely_share[0]),
        "mean_life": problem.given.life.mean,
        "saving_without_buying": investment.yearly(saving_over(rates["today"], rates[problem.alternative])),
        "yearly_saving": investment.yearly(problem.saving),
        "yearly_fees": investment.yearly_fees,
        "yearly_net_saving": float(problem.value / investment.annuity),
        "net_present_value": problem.value,
        "payback": investment.payback(problem.saving),
    }


def _measures(problem: Problem, priced: Priced, policy: str) -> tuple[float | None, ...]:
    """One policy's `_MEASURES`."""
    rate, failed = float(priced.cost_rate[0]), float(priced.failure_share[0])
    failures = float(problem.investment.yearly(failed / priced.cycle_time[0]))
    return rate, failed, float(priced.unavailability[0]), failures, _present_cost(problem, policy, rate)


def _present_cost(problem: Problem, policy: str, rate: float) -> float:
    return float(problem.investment.present(rate) + problem.investment.spending * (policy == "predictive"))


def _yearly_costs(problem: Problem) -> pd.DataFrame:
    """The fleet's money in a year, by policy and cause. The outlay is spread over the period."""
    investment, policies = problem.investment, tuple(filter(problem.priced.__contains__, POLICIES))
    spent, amounts = {"fees": investment.yearly_fees, "outlay": investment.outlay / investment.annuity}, []
    for policy in policies:
        yearly = {cause: investment.yearly(rate[0]) for cause, rate in problem.priced[policy].costs_by_cause().items()}
        yearly |= {cause: cost * (policy == "predictive") for cause, cost in spent.items()}
        amounts += [yearly[cause] for cause in CAUSES]
    labels = {"policy": label_column(policies, len(CAUSES)), "cause": label_column(CAUSES * len(policies))}
    return pd.DataFrame(labels | {"cost": np.array(amounts)}, copy=False)
