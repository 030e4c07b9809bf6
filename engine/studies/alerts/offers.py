"""Several offers side by side: the one on trial, its claims if a log has replaced them, and the others."""

from typing import Any

import pandas as pd

from ...decide.investment import Investment
from ...models.warnings import MonitoredUnit
from ...monitoring.inputs import FROM_LOG
from .inputs import CLAIMS, AlertsInputs
from .problem import Problem

THIS_OFFER, IN_THE_TRIAL, AS_CLAIMED = "This offer", "This offer, in the trial", "This offer, as claimed"


def offer_table(problem: Problem) -> pd.DataFrame:
    """A row for each offer, with its claims and prices, and its saving, value and payback with its own best limit."""
    inputs, life = problem.inputs, problem.given.life
    rows = [_row(problem, IN_THE_TRIAL if problem.given.trial else THIS_OFFER, inputs, problem.monitored)]
    changes: list[tuple[str, dict[str, Any]]] = []
    if problem.given.trial:
        inputs = inputs.model_copy(update={name: getattr(inputs, f"claimed_{name}") for name in FROM_LOG})
        changes.append((AS_CLAIMED, {}))
    for number, offer in enumerate(inputs.offers, 2):
        changes.append((offer.name.strip() or f"Offer {number}", offer.model_dump(exclude={"name"})))
    for name, values in changes:
        offered = inputs.model_copy(update=values)
        rows.append(_row(problem, name, offered, MonitoredUnit(life, offered.monitoring())))
    return pd.DataFrame(rows).astype({"payback": float})


def _row(problem: Problem, name: str, inputs: AlertsInputs, unit: MonitoredUnit) -> dict[str, Any]:
    saving = (
        problem.alternative_rate - unit.cost_rate(problem.prices, inputs.age_limit_for(unit))
    ) * problem.fleet_year
    return {
        "offer": name,
        **{key: getattr(inputs, key) for key in (*CLAIMS, "development_cost", "unit_fee")},
        "yearly_saving": saving,
        "net_present_value": Investment.of(inputs).net_present_value(saving / problem.fleet_year),
        "payback": Investment.of(inputs).payback(saving / problem.fleet_year),
    }
