"""The exact solver: each policy's cycle by the warning-time model, and from its long-run cost the investment's worth.

The cycles come from quadrature (`models.warnings`), and are right to about 1e-4. The fleet is of mixed ages, so it
spends at the long-run rates from the start, and discounting has a closed form. Only with a file is anything
drawn at random: the interval of the net present value, from a fixed seed.
"""

import numpy as np
import pandas as pd

from ...core.decision import Decision
from ...core.formatting import percent_of, round_figure
from ...core.inputs import MONEY
from ...core.study import Caution, Numbers, Objective, Progress, Result, no_progress
from ...data.records.columns.roles import Dataset
from ...decide.investment import Investment
from ...decide.verdict import decide
from ...fitting.life.doubt import life_evidence
from ...fitting.scores.alerts.scores import summary_of
from ...models.warnings import AlertCycles
from . import limits, trial
from .inputs import CLAIMS, AlertsInputs
from .offers import offer_table
from .problem import Problem

OBJECTIVE = Objective(
    "present_cost", "Present cost", MONEY, advantage_label="Net present value", counts_investment=True
)
POLICIES = ("corrective", "scheduled", "predictive", "perfect")
CAUSES = ("failures", "planned work", "true alerts", "false alerts", "fees", "outlay")
_ROUNDING = 1e-9


def solve(inputs: AlertsInputs, data: Dataset | None = None, progress: Progress = no_progress) -> Result[AlertsInputs]:
    """Decide whether the monitoring on offer is worth buying.

    Args:
        inputs: The claims, the fleet and the investment.
        data: A file of lives, or an alert log whose figures replace the claims.
        progress: Not called, since a solve is quick.

    Returns:
        Each policy's long-run figures, the investment's worth, the limits of the claims and the verdict, with the
        tables `yearly_cost`, and `offers` and `thresholds` where there are any.
    """
    problem = Problem.of(inputs, data)
    inputs, cycles = problem.inputs, _cycles(problem)
    summary = _worth(problem, cycles)
    pays = summary["payback"] is not None
    decision = _decision(problem, pays)
    judgement, life_notes = decision.judgement, decision.evidence.notes
    summary |= {"verdict": judgement.verdict, **_limits(problem, pays)}
    if problem.given.trial or problem.given.lives:
        low, high = judgement.interval or (None, None)
        summary |= {"net_present_value_low": low, "net_present_value_high": high, **judgement.summary()}
    tables = {"yearly_cost": _yearly_costs(problem, cycles)}
    if problem.given.trial:
        summary |= {f"log.{key}": value for key, value in summary_of(problem.given.trial, inputs.year).items()}
        figures = problem.given.trial.figures
        if problem.given.trial.by_threshold and figures.judged and figures.exposure:
            tables["thresholds"], best = trial.thresholds(problem)
            summary |= best
    if problem.given.trial or inputs.offers:
        tables["offers"] = offer_table(problem)
    return Result(
        inputs, summary, tables, (*life_notes, *problem.given.notes, *_notes(problem, summary, tables)), decision
    )


def estimate(inputs: AlertsInputs, data: Dataset | None = None) -> Result[AlertsInputs]:
    """As `solve` for these `inputs` and `data`, with only the policies' figures and the investment's worth."""
    problem = Problem.of(inputs, data)
    return Result(problem.inputs, _worth(problem, _cycles(problem)))


def _worth(problem: Problem, cycles: AlertCycles) -> Numbers:
    cost_rate = problem.monitored.cost_rate(problem.prices, problem.age_limit)
    if abs(cost_rate - problem.alternative_rate) <= _ROUNDING * cost_rate:
        cost_rate = problem.alternative_rate
    saving = (problem.alternative_rate - cost_rate) * problem.fleet_year
    value = problem.net_present_value(cost_rate)
    pays = value > _ROUNDING * problem.alternative_rate * problem.present_worth
    return _policies(problem, cycles) | {
        "yearly_saving": saving,
        "yearly_fees": Investment.of(problem.inputs).yearly_fees,
        "net_present_value": value,
        "payback": Investment.of(problem.inputs).payback(saving / problem.fleet_year) if pays else None,
    }


def _cycles(problem: Problem) -> AlertCycles:
    """One cycle of each of `POLICIES`."""
    plain = problem.unmonitored.cycles([np.inf, problem.schedule_age or np.inf])
    monitored = problem.monitored.cycles(problem.age_limit)
    perfect = (plain.running_time[0], 0.0, 0.0, 0.0, 0.0)
    columns = zip(vars(plain).values(), vars(monitored).values(), perfect, strict=True)
    return AlertCycles(*(np.concatenate([first, second, [last]]) for first, second, last in columns))


def _policies(problem: Problem, cycles: AlertCycles) -> Numbers:
    rates, downtime = (
        cycles.cost_rates(problem.prices, problem.inputs.check_cost),
        problem.prices.downtime(cycles.failure_share),
    )
    length, at = cycles.running_time + downtime, POLICIES.index("predictive")
    measures = {
        "cost_rate": rates,
        "failure_share": cycles.failure_share,
        "unavailability": downtime / length,
        "yearly_failures": cycles.failure_share / length * problem.fleet_year,
        "present_cost": rates * problem.present_worth + problem.spending * (np.arange(len(POLICIES)) == at),
    }
    summary: Numbers = {
        f"{policy}.{measure}": float(values[place])
        for place, policy in enumerate(POLICIES)
        for measure, values in measures.items()
    }
    true, false = float(cycles.true_alerts[at]), float(cycles.false_alerts[at])
    return summary | {
        "scheduled.age": problem.schedule_age,
        "predictive.age": problem.age_limit,
        "precision": true / (true + false) if true + false else None,
        "late_share": 1 - problem.monitored.monitoring.timely_share,
        "mean_life": problem.given.life.mean,
    }


def _yearly_costs(problem: Problem, cycles: AlertCycles) -> pd.DataFrame:
    """The fleet's money in a year. Work includes its downtime, and false alerts the needless work that they cause."""
    prices, inputs = problem.prices, problem.inputs
    planned = prices.preventive_cost + prices.downtime_cost * prices.preventive_time
    in_a_cycle = [
        cycles.failure_share * (prices.corrective_cost + prices.downtime_cost * prices.corrective_time),
        np.maximum(1 - cycles.failure_share - cycles.needless_share, 0) * planned,
        cycles.true_alerts * inputs.check_cost,
        cycles.false_alerts * inputs.check_cost + cycles.needless_share * planned,
    ]
    cycles_in_a_year = problem.fleet_year / (cycles.running_time + prices.downtime(cycles.failure_share))
    spending = np.outer(
        [(bought := Investment.of(inputs)).yearly_fees, bought.outlay / bought.annuity],
        np.array(POLICIES) == "predictive",
    )
    costs = np.vstack([np.array(in_a_cycle) * cycles_in_a_year, spending])
    return pd.DataFrame(
        {"policy": np.repeat(POLICIES, len(CAUSES)), "cause": np.tile(CAUSES, len(POLICIES)), "cost": costs.T.ravel()}
    )


def _limits(problem: Problem, pays: bool) -> Numbers:
    alone = limits.break_evens(problem, pays)
    summary = {f"break_even.{name}": level for name, level in alone.items()}
    for name in CLAIMS:
        level, claim = alone[name], getattr(problem.inputs, name)
        summary[f"room.{name}"] = abs(level / claim - 1) * (1 if pays else -1) if level is not None and claim else None
    return summary | {f"contract.{name}": level for name, level in limits.contract(problem, alone, pays).items()}


def _decision(problem: Problem, pays: bool) -> Decision:
    def rates(tried: Problem) -> dict[str, float]:
        return {
            "predictive": tried.monitored.cost_rate(tried.prices, problem.age_limit),
            "corrective": tried.unmonitored.cost_rate(tried.prices, None),
            "scheduled": tried.unmonitored.cost_rate(tried.prices, problem.schedule_age),
        }

    if problem.given.trial:
        evidence = trial.evidence_of(problem, pays)
    else:
        lives = problem.given.lives
        evidence = life_evidence(
            problem.inputs, lives, rates(problem), lambda typed: rates(Problem.of(typed, None)), OBJECTIVE
        )
    return decide(OBJECTIVE, rates(problem), evidence, Investment.of(problem.inputs))


def _notes(problem: Problem, summary: Numbers, tables: dict[str, pd.DataFrame]) -> list[str]:
    inputs = problem.inputs
    notes: list[str] = []
    late, value = summary["late_share"] or 0, summary["net_present_value"] or 0
    if late > 0.5 and inputs.detection and inputs.acted_share:
        notes.append(
            Caution(
                f"{percent_of(late, 0).capitalize()} of the warnings are shorter than your response time of "
                f"{inputs.as_time(inputs.response_time)}, so those units fail all the same."
            )
        )
    if summary["verdict"] != 1 and (fair := summary.get("best_threshold.net_present_value") or 0) > max(value, 0):
        notes.append(
            Caution(
                f"Another threshold may pay: {summary['best_threshold']:g} is the best on this log, and without "
                f"hindsight it is worth {round_figure(fair)} {inputs.currency}."
            )
        )
    if inputs.offers:
        best = tables["offers"].iloc[-len(inputs.offers) :].sort_values("net_present_value").iloc[-1]
        if best["net_present_value"] > max(value * (1 + _ROUNDING), 0):
            worth = f"{round_figure(best['net_present_value'])} {inputs.currency}"
            notes.append(Caution(f"The offer “{best['offer']}” is worth more, on its own claims: {worth}."))
    if not problem.given.trial:
        notes.append("The claims are taken at their word. A trial's alert log can test them.")
    if summary["payback"] is None:
        notes.append("The outlay is not repaid within the period, so there is no payback time.")
    if summary["precision"] is None:
        notes.append("No alert is acted on, so there is no precision.")
    if problem.schedule_age is None:
        notes.append("No schedule beats running to failure, so the scheduled policy never replaces a working unit.")
    if any(level is None for key, level in summary.items() if key.startswith("break_even.")):
        notes.append("Where a claim has no break-even, no level of it alone turns the answer.")
    return notes
