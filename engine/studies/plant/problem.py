"""One plant with one budget: what to monitor, and what that is worth."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from ...core.inputs import MONEY
from ...core.study import Objective, Progress, no_progress
from ...data.records.register.dataset import Register
from ...decide.investment import Investment
from .inputs import PlantInputs
from .knapsack import best_lots
from .pricing import PricedRows, priced_rows
from .rows import example_register

OBJECTIVE = Objective(
    "present_cost",
    "Present cost",
    MONEY,
    alternatives=("unmonitored",),
    advantage_label="Net present value",
    counts_investment=True,
)


def whole_plant(inputs: PlantInputs, fitting: float = 0.0, fees: float = 0.0) -> Investment:
    """The plant as one unit whose costs are by the year, with what is paid once and any fitting and yearly fees."""
    return Investment(
        1, 1, inputs.development_cost, fitting, inputs.running_cost, fees, inputs.discount_rate, inputs.years
    )


@dataclass(frozen=True, eq=False)
class Candidates:
    """What the choice needs to know of each row."""

    units: Floats
    lot: Floats
    value_per_unit: Floats
    outlay_per_unit: Floats

    @classmethod
    def in_plan(cls, plan: pd.DataFrame) -> "Candidates":
        """Read them from a result's table `plan`."""
        return cls(*(plan[column].to_numpy(float) for column in cls.__annotations__))

    def best(self, inputs: PlantInputs, budget: float) -> Floats:
        """The units to monitor in each row if anything is bought, whether or not they repay what is paid once."""
        lot, once = self.lot, whole_plant(inputs)
        values, costs = self.value_per_unit * lot, self.outlay_per_unit * lot
        return lot * best_lots(values, costs, self.units / lot, budget - once.outlay, once.spending)

    def worth(self, inputs: PlantInputs, units: Floats) -> float:
        """The net present value of monitoring these units, with what is paid once."""
        return float(units @ self.value_per_unit - whole_plant(inputs).spending)


@dataclass(frozen=True, eq=False)
class Problem:
    """The priced rows with what follows from them, each part worked out when it is first needed."""

    inputs: PlantInputs
    register: Register
    priced: PricedRows
    must_buy: bool = False
    """Whether the best plan is taken even if it does not repay what is paid once."""

    @classmethod
    def of(cls, inputs: PlantInputs, data: Register | None, progress: Progress = no_progress) -> "Problem":
        """Price a register, or else the example. Raises `InputError`."""
        register = data or example_register()
        return cls(inputs, register, priced_rows(inputs, register, progress))

    @cached_property
    def each(self) -> Investment:
        """The price of monitoring one unit of each row."""
        return self.priced.investment(self.inputs)

    @cached_property
    def candidates(self) -> Candidates:
        """Each row against its own best alternative, with nothing paid once."""
        priced, each = self.priced, self.each
        return Candidates(priced["units"], priced["lot"], each.net_present_value(priced["saving"]), each.outlay)

    @cached_property
    def best(self) -> Floats:
        """The units of each row in the best plan that buys anything."""
        budget = self.inputs.budget
        return self.candidates.best(self.inputs, math.inf if budget == "none" else budget)

    @cached_property
    def monitored(self) -> Floats:
        """The units of each row in the plan."""
        return self.best * (self.must_buy or self.candidates.worth(self.inputs, self.best) > 0)

    @cached_property
    def investment(self) -> Investment:
        """All that the plan pays for."""
        if not self.monitored.any():
            return Investment(1, 1, 0, 0, 0, 0, self.inputs.discount_rate, self.inputs.years)
        return whole_plant(self.inputs, float(self.monitored @ self.each.outlay), self.yearly(self.each.yearly_fees))

    def yearly(self, amounts: Floats) -> float:
        """Add up an amount a year for each monitored unit. A row with its own period counts by its present value."""
        return float(np.sum(self.monitored * amounts * self.each.annuity) / whole_plant(self.inputs).annuity)

    @cached_property
    def costs(self) -> dict[str, float]:
        """The plant's upkeep in a year, with the plan and with the best practice that needs no monitoring."""
        unmonitored = float(self.priced["units"] @ self.priced["alternative_cost"])
        return {"unmonitored": unmonitored, "predictive": unmonitored - self.yearly(self.priced["saving"])}
