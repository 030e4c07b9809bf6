"""What a business case needs beyond a study's own inputs. Scenarios hold these too."""

from typing import Annotated, Any

from .errors import InputError
from .inputs import MONEY, TIME, Input, Inputs

BUSINESS_GROUP = "Business case"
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


class BusinessInputs(Inputs):
    """The defaults are only an example. The units are always the study's."""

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
    development_cost: Annotated[float, _spending("Development", "Paid once, at the start.")] = 100_000.0
    installation_cost: Annotated[
        float, _spending("Fitting a unit", "Sensors and fitting, paid at the start for each unit of the fleet.")
    ] = 1000.0
    running_cost: Annotated[
        float, _spending("Yearly cost", "Licences, data and staff for the whole fleet, paid evenly over each year.")
    ] = 10_000.0
    discount_rate: Annotated[
        float,
        Input("Discount rate", "A year, as a share: 0.08 is 8%.", group=BUSINESS_GROUP, at_least=0, at_most=1),
    ] = 0.08
    years: Annotated[
        float, Input("Years", "The period over which savings count.", group=BUSINESS_GROUP, above=0, at_most=200)
    ] = 10.0

    @classmethod
    def names(cls) -> list[str]:
        return [name for name, item in cls.declared().items() if item.about.group == BUSINESS_GROUP]

    def figures(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.names()}

    def for_study(self, inputs: Inputs) -> "BusinessInputs":
        """In the study's units, with the use in a year made explicit."""
        use = self.use_per_year or calendar_year(inputs.time_unit)
        if not use:
            raise InputError(
                f"Discounting needs to know how many {inputs.time_unit or 'time units'} make a year. "
                f"Enter that as {self.title('use_per_year')}."
            )
        return self.replace(time_unit=inputs.time_unit, currency=inputs.currency, use_per_year=use)


def calendar_year(time_unit: str) -> float:
    """A year in this unit, or 0 if it is not one of the calendar's."""
    return next((float(count) for count, words in _PER_YEAR.items() if time_unit.strip().lower() in words.split()), 0.0)
