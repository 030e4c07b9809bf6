"""Tables for the page and the memo, computed only when asked for."""

import numpy as np
import pandas as pd

from ...core.study import Result
from .inputs import PlantInputs
from .problem import Candidates

_BUDGETS = 60


def budget_curve(result: Result[PlantInputs]) -> pd.DataFrame:
    """The best plan's value and size at even steps of the budget, up to where more money stops helping."""
    inputs, rows = result.inputs, Candidates.in_plan(result.tables["plan"])
    budgets = np.linspace(inputs.development_cost, result.number("useful_budget"), _BUDGETS)
    points = []
    for budget in np.unique([0, *budgets, *([] if inputs.budget == "none" else [min(inputs.budget, budgets[-1])])]):
        units = rows.best(inputs, budget)
        worth = rows.worth(inputs, units)
        points.append((budget, max(worth, 0), int(units.sum()) * (worth > 0)))
    return pd.DataFrame(points, columns=["budget", "net_present_value", "units_monitored"])
