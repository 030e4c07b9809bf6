"""Money as a manager says it: for a year where the year is known, for the case's fleet, and in round figures."""

from dataclasses import dataclass
from typing import Any

from ...core.business_inputs import InvestmentInputs
from ...core.formatting import calendar_time, counted, round_figure, round_towards, with_unit
from ...core.inputs import Inputs
from ...core.study import Result
from ...decide.investment import Investment
from .verdict import Headline


def round_money(inputs: Inputs, value: float, digits: int = 3) -> str:
    """Round a sum and write it with its currency: "$473,000" or "$1.25 million"."""
    return with_unit(round_figure(value, digits), inputs.currency)


def about_money(inputs: Inputs, value: float) -> str:
    """Word a sum for a sentence, rounded as it is everywhere else: "about $473,000"."""
    return f"about {round_money(inputs, value)}"


@dataclass(frozen=True)
class Money:
    """Words the cost rates of a result, each of which is for one unit and one unit of time."""

    inputs: Inputs
    units: int = 1
    year: float = 0.0
    """A unit's use in a year, or 0 if that is not known."""

    @classmethod
    def of(cls, result: Result[Any]) -> "Money":
        """Word for the result's fleet and a year or, if no year is known, for one unit and one unit of time."""
        inputs = result.inputs
        return cls(inputs, inputs.fleet_size, inputs.known_year) if inputs.known_year else cls(inputs)

    @property
    def factor(self) -> float:
        """The multiplier from one unit's cost rate to the figure that is shown."""
        return self.units * (self.year or 1.0)

    @property
    def per(self) -> str:
        """The period: "a year", or such as "per cycle"."""
        return "a year" if self.year else self.inputs.per_time

    @property
    def unit(self) -> str:
        """For an axis or a column: "$ a year"."""
        return f"{self.inputs.currency} {self.per}".strip()

    @property
    def whose(self) -> str:
        """For a label: "60 units" or "one unit"."""
        return "one unit" if self.units == 1 else counted(self.units, "unit")

    def amount(self, rate: float, digits: int = 3) -> str:
        """Word a cost rate without its period: "$473,000"."""
        return round_money(self.inputs, rate * self.factor, digits)

    def figure(self, rate: float, digits: int = 3) -> str:
        """Word a cost rate with its period: "$473,000 a year"."""
        return f"{self.amount(rate, digits)} {self.per}"

    def about(self, rate: float) -> str:
        """Word a cost rate for a sentence: "about $473,000 a year", with "for each unit" unless it is a fleet's."""
        return f"about {self.figure(rate)}{' for each unit' if self.units == 1 else ''}"

    def label(self, name: str) -> str:
        """Add the period and the fleet to a figure's name: "Saving a year, 60 units"."""
        return f"{name} {self.per}, {self.whose}"


def rounded_range(inputs: Inputs, low: float, high: float) -> str:
    """Word a range of money. Its ends are rounded outwards to two digits, so it never looks narrower than it is."""
    ends = round_towards(low, up=False, digits=2), round_towards(high, up=True, digits=2)
    return " to ".join(round_money(inputs, end) for end in ends)


def period_of(inputs: Any) -> str:
    """Word the period over which savings count: "10 years"."""
    return f"{inputs.years:g} year{'s' * (inputs.years != 1)}"


def payback_time(years: float | None) -> str:
    """Word a payback time. None stands for no payback."""
    return "None" if years is None else calendar_time(years) if years else "At once"


def payback_headline(inputs: InvestmentInputs, years: float | None, detail: str = "") -> Headline:
    """Give the payback as a headline figure, by default with the outlay that it repays."""
    detail = detail or f"of {round_money(inputs, Investment.of(inputs).outlay)} up front"
    return Headline("Payback", payback_time(years), f"within {period_of(inputs)}" if years is None else detail)
