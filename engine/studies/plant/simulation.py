"""A check on the solver: every row goes through the alerts study's own simulation, and the plan is added up."""

import math

import numpy as np

from ...core.study import Numbers, Progress, Result, no_progress
from ...data.records.register.dataset import Register
from .. import get_study
from .inputs import PlantInputs
from .problem import Problem, whole_plant

_FEWEST_CYCLES = 1000


def simulate(
    inputs: PlantInputs, data: Register | None = None, progress: Progress = no_progress
) -> Result[PlantInputs]:
    """Estimate today's cost, and the plan's saving and value, each with a standard error.

    Args:
        inputs: As for the solver. `cycles` and `seed` set the size and the random numbers.
        data: As for the solver.
        progress: Told the share of the rows that is done.
    """
    problem, alerts = Problem.of(inputs, data), get_study("alerts")
    rows, today, saving = problem.priced.rows, [], []
    for at, row in enumerate(rows):
        unit = row.inputs(inputs)
        size = {"cycles": max(inputs.cycles // len(rows), _FEWEST_CYCLES), "seed": inputs.seed + at, "fleet_size": 1}
        one = alerts.simulate(alerts.inputs(**unit.as_given() | size))
        today.append([unit.year * one.number(key) for key in ("today.cost_rate", "today.cost_rate_se")])
        saving.append([one.number(key) for key in ("yearly_saving", "yearly_saving_se")])
        progress((at + 1) / len(rows))
    present = problem.monitored * problem.each.annuity
    summary: Numbers = {}
    for key, weights, (means, errors) in (
        ("today.yearly_cost", problem.priced["units"], np.transpose(today)),
        ("yearly_saving", present / whole_plant(inputs).annuity, np.transpose(saving)),
        ("net_present_value", present, np.transpose(saving)),
    ):
        spent = problem.investment.spending * (key == "net_present_value")
        summary |= {key: float(weights @ means - spent), f"{key}_se": math.hypot(*(weights * errors))}
    return Result(inputs, summary)
