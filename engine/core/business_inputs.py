"""The inputs of the investment."""

from dataclasses import replace
from typing import Annotated, Any, Literal

from .calendar import calendar_year
from .errors import InputError, MissingInput
from .inputs import MONEY, TIME, Input, Inputs

BUSINESS_GROUP = "Business case"
SPENDING = ("development_cost", "installation_cost", "running_cost", "unit_fee")
FINDING_OUT = ("lookup_cost", "pilot_cost")
"""Prices that count only when a figure is a range."""
_LONGEST_YEAR = 366 / 365


def _spending(label: str, help_text: str) -> Input:
    return Input(label, help_text, group=BUSINESS_GROUP, unit=MONEY, at_least=0)


class InvestmentInputs(Inputs):
    """The fleet, the spending and the discounting. Every study that has costs inherits these."""

    fleet_size: Annotated[
        int, Input("Fleet size", "The number of units in service at any time.", group=BUSINESS_GROUP, at_least=1)
    ] = 20
    use_per_year: Annotated[
        float,
        Input(
            "Use in a year",
            "How much of the study's time passes for one unit in a year, downtime included. 0 stands for round "
            "the clock, if the time unit is one of the calendar's.",
            group=BUSINESS_GROUP,
            unit=TIME,
            at_least=0,
        ),
    ] = 0.0
    development_cost: Annotated[
        float, _spending("Up-front cost", "Development or purchase, paid once, at the start.")
    ] = 100_000.0
    installation_cost: Annotated[
        float, _spending("Fitting a unit", "Sensors and fitting, paid at the start for each unit of the fleet.")
    ] = 1000.0
    running_cost: Annotated[
        float, _spending("Yearly cost", "Licences, data and staff for the whole fleet, paid evenly over each year.")
    ] = 10_000.0
    unit_fee: Annotated[
        float, _spending("Yearly fee for each unit", "A subscription for each unit, paid evenly over each year.")
    ] = 0.0
    discount_rate: Annotated[
        float,
        Input(
            "Discount rate",
            "By how much money counts for less with each year that it lies ahead.",
            group=BUSINESS_GROUP,
            at_least=0,
            at_most=1,
            is_share=True,
        ),
    ] = 0.08
    years: Annotated[
        float, Input("Years", "The period over which savings count.", group=BUSINESS_GROUP, above=0, at_most=200)
    ] = 10.0
    lookup_cost: Annotated[
        float,
        Input(
            "Cost of checking your records",
            "What it costs to settle one range from your own records. It counts only when a figure is a range.",
            group=BUSINESS_GROUP,
            unit=MONEY,
            at_least=0,
            is_exact=True,
        ),
    ] = 2000.0

    def check_combination(self) -> None:
        """Refuse more than a year of use in a year, once the unit is stated. Until then a file may bring another."""
        super().check_combination()
        if "time_unit" in self.model_fields_set:
            known_year(self, self.use_per_year)

    @property
    def known_year(self) -> float:
        """A unit's use in a year, in the time unit, or 0 if that is not known."""
        return known_year(self, self.use_per_year)

    @property
    def year(self) -> float:
        """A unit's use in a year, in the time unit. Raises `InputError` if that is not known."""
        return year_of(self, self.use_per_year)

    @property
    def is_new_fleet(self) -> bool:
        """Whether every unit starts new. Otherwise the fleet spends at the long-run rates from the first day."""
        return False


class BusinessInputs(InvestmentInputs):
    """With the ages of the fleet, for a study that follows a new unit's costs over time."""

    fleet_ages: Annotated[
        Literal["new", "mixed"],
        Input(
            "Ages of the fleet",
            "A fleet of new units fails little at first, so its savings come late. A fleet of mixed ages saves at "
            "the long-run rate from the first day.",
            group=BUSINESS_GROUP,
            choices={"new": "All new", "mixed": "Mixed ages"},
        ),
    ] = "new"

    @classmethod
    def names(cls) -> list[str]:
        """The inputs of the business case, without the units."""
        return [name for name, item in cls.declared().items() if item.about.group == BUSINESS_GROUP]

    @property
    def is_new_fleet(self) -> bool:
        return self.fleet_ages == "new"


def known_year(inputs: Inputs, use_per_year: float, title: str = "") -> float:
    """Find a unit's use in a year, or 0 if that is not known. `title` names the input in a refusal."""
    year = calendar_year(inputs.time_unit)
    if year and use_per_year > _LONGEST_YEAR * year:
        raise InputError(
            f"{title or InvestmentInputs.title('use_per_year')} cannot be {inputs.as_time(use_per_year)}, which is "
            f"more than a year. Use at most {inputs.as_time(year)}, or change {inputs.title('time_unit')}."
        )
    return use_per_year or year


def year_of(inputs: Inputs, use_per_year: float) -> float:
    """Find a unit's use in a year. A use of 0 means the calendar's year, and is refused if the unit has none."""
    if not (use := known_year(inputs, use_per_year)):
        raise MissingInput(
            f"Yearly figures need to know how many {inputs.time_unit or 'time units'} make a year. "
            f"Enter that as {InvestmentInputs.title('use_per_year')}."
        )
    return use


def redeclared(name: str, **changes: Any) -> Input:
    """Copy the declaration of a business input, for a study that gives it another group or slider."""
    return replace(InvestmentInputs.declared()[name].about, **changes)
