"""One question of buying: each policy's chosen settings, their prices, and what other claims would be worth."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...core.arrays import Floats
from ...core.decision import saving_over
from ...core.errors import InputError
from ...core.inputs import MONEY
from ...core.study import Objective
from ...data.records.columns.roles import Dataset
from ...decide.investment import Investment
from ...models.cycle import candidate_ages
from ...models.strategies import ALTERNATIVES, Asset, Priced, Setting, choose
from ...models.strategies.asset import OFFER_INPUTS
from ...models.strategies.choice import best_monitoring, choose_alternatives
from ...monitoring.problem import MonitoredProblem, monitored_problem
from .inputs import AlertsInputs

OBJECTIVE = Objective(
    "present_cost",
    "Present cost",
    MONEY,
    alternatives=ALTERNATIVES,
    advantage_label="Net present value",
    counts_investment=True,
)
_MOST_AGES = 100


def cost_rates(asset: Asset, plan: dict[str, Setting]) -> dict[str, float]:
    """Each policy's cost rate, for an asset with one draw."""
    return {policy: float(priced.cost_rate[0]) for policy, priced in asset.price(plan).items()}


@dataclass(frozen=True, eq=False)
class Problem:
    """The settled inputs with what follows from them, each part worked out when it is first needed."""

    given: MonitoredProblem[AlertsInputs]

    @classmethod
    def of(cls, inputs: AlertsInputs, data: Dataset | None) -> "Problem":
        """The problem that these `inputs` and `data` pose. Raises `InputError`."""
        return cls(monitored_problem(inputs, data))

    @property
    def inputs(self) -> AlertsInputs:
        """As used."""
        return self.given.inputs

    @property
    def asset(self) -> Asset:
        """The equipment with the monitoring on offer."""
        return self.given.asset

    @cached_property
    def plan(self) -> dict[str, Setting]:
        """Each policy's setting. It is chosen once, and held in every draw."""
        return choose(self.asset)

    @cached_property
    def priced(self) -> dict[str, Priced]:
        """Each policy's long-run figures."""
        return self.asset.price(self.plan)

    @cached_property
    def costs(self) -> dict[str, float]:
        """The cost rates of monitoring and its alternatives."""
        return {policy: float(one.cost_rate[0]) for policy, one in self.priced.items() if policy != "perfect"}

    @property
    def compared(self) -> dict[str, Setting]:
        """The settings of the policies in `costs`."""
        return {policy: self.plan[policy] for policy in self.costs}

    @cached_property
    def alternative(self) -> str:
        """The best policy without monitoring."""
        return OBJECTIVE.ranked(self.costs)[1]

    @cached_property
    def investment(self) -> Investment:
        """The price of the offer, for the fleet and the period."""
        return Investment.of(self.inputs)

    @cached_property
    def saving(self) -> float:
        """What monitoring saves one unit in a unit of time, before its price."""
        return saving_over(self.costs[self.alternative], self.costs["predictive"])

    @cached_property
    def value(self) -> float:
        """The net present value of the offer."""
        return float(self.investment.net_present_value(self.saving))

    def saving_of(self, asset: Asset) -> float:
        """The `saving` of other monitoring on the same equipment, with its own best setting."""
        return saving_over(self.costs[self.alternative], best_monitoring(asset)[1])

    def value_with(self, is_final: bool = False, /, **changes: Any) -> float:
        """The net present value with other claims or another response time. Every setting is chosen anew.

        A value that `is_final` is that of a full solve. For a search, the age limits are refined less.
        """
        asset, ages = self.given.asset_with(**changes), None if is_final else self.ages
        if not math.isfinite(asset.life_scale[0] + asset.values["false_alerts_per_year"]):
            raise InputError("The MTBF or the quoted precision cannot be met with these changes.")
        alternative = self.costs[self.alternative]
        if "rounds" in self.plan and not changes.keys() <= OFFER_INPUTS:
            alternative = min(cost_rates(asset, choose_alternatives(asset, ages)).values())
        return float(self.investment.net_present_value(saving_over(alternative, best_monitoring(asset, ages)[1])))

    @cached_property
    def ages(self) -> Floats:
        """The age limits to scan for other claims: a coarser scan than that for the offer itself."""
        ages, is_observed = candidate_ages(self.given.life), self.asset.observed_life is not None
        every = len(ages) // _MOST_AGES + 1 if is_observed else 2
        chosen = [setting.age for setting in self.plan.values() if setting.age and is_observed]
        return np.union1d(ages[::every], chosen)
