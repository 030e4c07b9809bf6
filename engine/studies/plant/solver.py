"""Price each row as the alerts study does, choose within the budget, and hand the plan to the shared decision."""

import numpy as np
import pandas as pd

from ...core.decision import saving_over
from ...core.study import Numbers, Progress, Result, no_progress
from ...data.records.register.dataset import Register
from ...decide.verdict import decide
from .inputs import PlantInputs
from .notes import notes
from .problem import OBJECTIVE, Problem


def solve(inputs: PlantInputs, data: Register | None = None, progress: Progress = no_progress) -> Result[PlantInputs]:
    """Decide which equipment to monitor.

    Args:
        inputs: The budget, the offer and the investment.
        data: The register. Without one, an invented plant is solved.
        progress: Told the share of the rows that is priced.

    Returns:
        The plan's worth and cost, with the tables `plan` and, if any row could not be priced, `left_out`.
    """
    return result_of(Problem.of(inputs, data, progress))


def result_of(problem: Problem) -> Result[PlantInputs]:
    """The plan of a problem, with its verdict and notes."""
    decision = decide(OBJECTIVE, problem.costs, investment=problem.investment)
    tables = {"plan": _plan(problem)}
    if faults := problem.priced.faults:
        tables["left_out"] = pd.DataFrame(faults.items(), columns=["name", "cause"])
    summary = _figures(problem) | {"verdict": decision.judgement.verdict}
    return Result(problem.inputs, summary, tables, notes(problem), decision)


def estimate(inputs: PlantInputs, data: Register | None = None) -> Result[PlantInputs]:
    """As `solve`, with only the plan's figures."""
    return Result(inputs, _figures(Problem.of(inputs, data)))


def _figures(problem: Problem) -> Numbers:
    priced, investment, costs, best = problem.priced, problem.investment, problem.costs, problem.best
    today = float(priced["units"] @ priced["today_cost"])
    saving = saving_over(costs["unmonitored"], costs["predictive"])
    paying = problem.candidates.value_per_unit > 0
    return {
        "net_present_value": investment.net_present_value(saving),
        "units_monitored": int(problem.monitored.sum()),
        "units": int(priced["units"].sum()),
        "spent": investment.outlay,
        "payback": investment.payback(saving),
        "yearly_saving": saving,
        "yearly_fees": investment.yearly_fees,
        "yearly_failures_avoided": float(problem.monitored @ priced["failures_avoided"]),
        "value_before_set_up": float(best @ problem.candidates.value_per_unit),
        "useful_budget": float(problem.inputs.development_cost + (paying * priced["units"]) @ problem.each.outlay),
        "today.yearly_cost": today,
        "unmonitored.yearly_cost": costs["unmonitored"],
        "predictive.yearly_cost": costs["predictive"] + investment.yearly_price,
        "saving_without_buying": saving_over(today, costs["unmonitored"]),
        "unmonitored.present_cost": investment.present(costs["unmonitored"]),
        "predictive.present_cost": investment.present(costs["predictive"]) + investment.spending,
    }


def _plan(problem: Problem) -> pd.DataFrame:
    """Tabulate the rows in the register's order. `policy` is for the monitored units, `alternative` for the rest."""
    priced, rows, monitored = problem.priced, problem.candidates, problem.monitored
    settings, is_chosen = priced.settings, monitored > 0
    columns = {
        "name": settings["name"],
        "units": rows.units.astype(int),
        "units_monitored": monitored.astype(int),
        "policy": settings["alternative"].mask(is_chosen, "predictive"),
        **{time: np.where(is_chosen, settings[time], settings[f"alternative_{time}"]) for time in ("age", "interval")},
        "value_per_unit": rows.value_per_unit,
        "value": monitored * rows.value_per_unit + 0.0,
        "outlay": monitored * rows.outlay_per_unit,
        **{column: settings[column] for column in ("alternative", "alternative_age", "alternative_interval")},
        "today_yearly_cost": rows.units * priced["today_cost"],
        "saving_without_buying": rows.units * np.maximum(priced["today_cost"] - priced["alternative_cost"], 0),
        "outlay_per_unit": rows.outlay_per_unit,
        "lot": rows.lot.astype(int),
    }
    return pd.DataFrame(columns)
