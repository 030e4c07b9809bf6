"""The net present value of a level saving. Money due after t years is multiplied by (1 + rate)^-t."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from ..core.arrays import Floats
from ..core.business_inputs import InvestmentInputs

Figure = Any
"""A number, or an array with a number for each draw."""


@dataclass(frozen=True, eq=False)
class Investment:
    """The fleet, the spending and the discounting, under the names of their inputs."""

    fleet_size: Figure
    use_per_year: Figure
    development_cost: Figure
    installation_cost: Figure
    running_cost: Figure
    unit_fee: Figure
    discount_rate: Figure
    years: Figure

    @classmethod
    def of(cls, inputs: InvestmentInputs, drawn: Mapping[str, Floats] | None = None) -> "Investment":
        """Take the figures from a study's inputs, or from draws of them. Raises `InputError` if no year is known."""
        figures = {**vars(inputs), "use_per_year": inputs.year, **(drawn or {})}
        return cls(*(figures[item.name] for item in fields(cls)))

    @property
    def outlay(self) -> Figure:
        """What is paid at the start."""
        return self.development_cost + self.fleet_size * self.installation_cost

    @property
    def yearly_fees(self) -> Figure:
        """What the whole fleet pays each year to keep prediction running."""
        return self.running_cost + self.fleet_size * self.unit_fee

    @cached_property
    def annuity(self) -> Figure:
        """The present value of 1 a year, flowing evenly through the period."""
        factor = self.years * special.exprel(-np.log1p(self.discount_rate) * self.years)
        return factor if factor.ndim else float(factor)

    @property
    def spending(self) -> Figure:
        """The present value of the outlay and all fees."""
        return self.outlay + self.yearly_fees * self.annuity

    @property
    def yearly_price(self) -> Figure:
        """The level yearly payment with the same present value as all spending."""
        return self.spending / self.annuity

    def yearly(self, rate: Figure) -> Figure:
        """Turn one unit's cost per unit of time into the fleet's cost in a year."""
        return rate * self.fleet_size * self.use_per_year

    def present(self, rate: Figure) -> Figure:
        """Turn one unit's cost per unit of time into the present value of the fleet's costs."""
        return self.yearly(rate) * self.annuity

    def net_present_value(self, saving_rate: Figure) -> Figure:
        """Set one unit's saving per unit of time, for the whole fleet and period, against all spending."""
        return self.present(saving_rate) - self.spending

    def payback(self, saving_rate: float) -> float | None:
        """Find the years until a level saving has repaid the outlay, or None if the period ends first."""
        if self.net_present_value(saving_rate) <= 0:
            return None
        undiscounted = self.outlay / (self.yearly(saving_rate) - self.yearly_fees)
        force = math.log1p(self.discount_rate)
        years = -math.log1p(-min(force * undiscounted, 1 - 1e-16)) / force if force else undiscounted
        return float(min(years, self.years))
