"""This study comes from no paper, so its choice stands beside a search of every plan instead."""

import itertools

import numpy as np

from .inputs import PlantInputs
from .problem import whole_plant
from .solver import solve

_WHY = "No source paper. The first figure is the best of every possible plan for the example"


def comparisons() -> list[tuple[str, float | str, float | None, str]]:
    """Rows of the quantity, its exact value, ours, and a remark."""
    plan = solve(inputs := PlantInputs()).tables["plan"].query("value_per_unit > 0")
    choices = (range(0, units + 1, lot) for units, lot in zip(plan["units"], plan["lot"], strict=True))
    counts = np.array(list(itertools.product(*choices)))
    once, rows = whole_plant(inputs), []
    for budget in (200_000, 300_000):
        allowed = counts[counts @ plan["outlay_per_unit"].to_numpy() + once.outlay <= budget]
        best = max((allowed @ plan["value_per_unit"].to_numpy()).max() - once.spending, 0)
        ours = solve(inputs.replace(budget=budget)).summary["net_present_value"]
        rows.append((f"Net present value within ${budget:,}", round(best), ours, _WHY))
    return [*rows]
