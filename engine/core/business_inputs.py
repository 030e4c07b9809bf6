"""The inputs of the investment."""

from dataclasses import replace
from typing import Annotated, Any, Literal

from .errors import MissingInput
from .inputs import MONEY, TIME, Input, Inputs

BUSINESS_GROUP = "Business case"
SPENDING = ("development_cost", "installation_cost", "running_cost", "unit_fee")
_PER_YEAR = {
    365 * 24 * 3600: "s sec secs second seconds",
    365 * 24 * 60: "min mins minute minutes",
    365 * 24: "h hr hrs hour hours",
    365: "d day days",
    365 / 7: "w wk wks week weeks",
    12: "mo month months",
    1: "a y yr yrs year years",
}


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

    @property
    def known_year(self) -> float:
        """A unit's use in a year, in the time unit, or 0 if that is not known."""
        return self.use_per_year or calendar_year(self.time_unit)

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


def year_of(inputs: Inputs, use_per_year: float) -> float:
    """`use_per_year`, or for 0 a calendar year in the time unit of `inputs`. Raises `InputError` if there is none."""
    if not (use := use_per_year or calendar_year(inputs.time_unit)):
        raise MissingInput(
            f"Yearly figures need to know how many {inputs.time_unit or 'time units'} make a year. "
            f"Enter that as {InvestmentInputs.title('use_per_year')}."
        )
    return use


def redeclared(name: str, **changes: Any) -> Input:
    """The declaration of a business input, for a study that gives it another group, slider or default."""
    return replace(InvestmentInputs.declared()[name].about, **changes)


def calendar_year(time_unit: str) -> float:
    """A year in this unit, or 0 if it is not one of the calendar's."""
    return next((float(count) for count, words in _PER_YEAR.items() if time_unit.strip().lower() in words.split()), 0.0)
