"""Studies whose answers are known in closed form."""

from typing import Annotated

import numpy as np

from engine.core.business_inputs import BusinessInputs
from engine.core.inputs import Input
from engine.core.study import CostCourse, Objective, Result, Study
from engine.decide.verdict import decide
from engine.explore import Baseline


class ToyInputs(BusinessInputs):
    x: Annotated[float, Input("X", "", slider=(-5, 5, 0.1))] = 1.0
    y: Annotated[float, Input("Y", "", slider=(-5, 5, 0.1))] = 1.0
    z: Annotated[float, Input("Z", "", slider=(-5, 5, 0.1))] = 1.0
    n: Annotated[int, Input("N", "", at_least=0, slider=(0, 1000, 1))] = 1


def level_course(result, policy):
    return CostCourse(np.zeros(1), np.zeros(1), result.number(f"{policy}.cost_rate"))


def toy(saving, cost_course=level_course, **values):
    """A baseline in which prediction saves `saving(inputs)` on a schedule that costs 100."""

    def solve(inputs, data, progress):
        rates = {"corrective": 200.0, "scheduled": 100.0, "predictive": 100.0 - saving(inputs)}
        summary = {f"{policy}.cost_rate": rate for policy, rate in rates.items()} | {"absent": None}
        return Result(inputs, summary, decision=decide(objective, rates))

    objective = Objective("cost_rate", "Long-run cost", "{money} per {each_time}")
    study = Study("toy", ToyInputs, solve, solve, lambda: None, objective=objective, cost_course=cost_course)
    return Baseline.of(study, ToyInputs(fleet_size=1, **values))
