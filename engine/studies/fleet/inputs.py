"""The fleet study's inputs: the warning-time model's, the store and the crews."""

import math
from dataclasses import replace
from typing import Annotated, Literal

from ...core.business_inputs import redeclared
from ...core.errors import InputError
from ...core.inputs import MONEY, TIME, Input
from ...models import inputs as shared
from ...models.distributions import Duration, DurationShape
from ...models.equipment import PUMPS, Equipment
from ...models.practice_inputs import PracticeInputs
from ...models.strategies.kernel import lost_share
from ...models.warning_inputs import COSTS
from ...monitoring.inputs import MonitoredInputs

STOCK = "Spares and crews"
SUPPLY = "Supply, schedule and need"
SIMULATION = "Simulation"
MOST_SPARES = MOST_CREWS = 1_000_000
_USUAL_NEED = 0.95


def _yearly_price(label: str, help_text: str, slider: tuple[float, float, float]) -> Input:
    return Input(label, help_text, group=STOCK, unit=MONEY, at_least=0, slider=slider)


def _of_practice(name: str) -> Input:
    return replace(PracticeInputs.declared()[name].about, group=SUPPLY)


class FleetInputs(MonitoredInputs):
    """A fleet that shares one store and some crews. The defaults are the invented pumps of the alerts study."""

    fleet_size: Annotated[int, redeclared("fleet_size", group=STOCK, slider=(1, 500, 1))] = 60
    spares: Annotated[
        int,
        Input(
            "Spares",
            "The base stock: the parts that the store starts with. One is ordered for each unit that will need one.",
            group=STOCK,
            at_least=0,
            at_most=MOST_SPARES,
            slider=(0, 30, 1),
        ),
    ] = 6
    crews: Annotated[
        int,
        Input(
            "Crews",
            "How many jobs can be in hand at once. Failed units go first, and no job is interrupted.",
            group=STOCK,
            at_least=1,
            at_most=MOST_CREWS,
            slider=(1, 10, 1),
        ),
    ] = 1
    supply_time: Annotated[
        float,
        Input(
            "Supply time",
            "The mean lead time from an order to its delivery. A part is ordered at an alert that calls for work, at "
            "a failure, or this long before a scheduled date, whichever is first.",
            group=STOCK,
            unit=TIME,
            at_least=0,
            slider=(0, 365, 5),
        ),
    ] = 90.0
    holding_cost: Annotated[
        float,
        _yearly_price(
            "Yearly cost of a spare",
            "The holding cost: capital, storage and ageing, for each part on the shelf.",
            (0, 20_000, 100),
        ),
    ] = 2000.0
    crew_cost: Annotated[
        float,
        _yearly_price("Yearly cost of a crew", "What each crew costs, whether busy or not.", (0, 300_000, 5000)),
    ] = 0.0

    supply_distribution: Annotated[
        DurationShape,
        Input(
            "Supply times are",
            "Whether the supply time differs from order to order. Its mean is the same.",
            group=SUPPLY,
            choices=shared.DURATION_SHAPES,
        ),
    ] = "fixed"
    supply_variation: Annotated[
        float,
        Input(
            "Variation of supply times",
            "The standard deviation as a share of the mean, for lognormal supply times.",
            group=SUPPLY,
            at_least=0,
            at_most=10,
            slider=(0, 2, 0.05),
            is_share=True,
            applies=lambda values: values["supply_distribution"] == "lognormal",
        ),
    ] = 0.5
    schedule_age: Annotated[float | Literal["best"], shared.schedule_age(group=SUPPLY, slider=(100, 5000, 10))] = "best"
    units_needed: Annotated[
        float | Literal["most"],
        Input(
            "Units needed",
            "How many must be up to meet the demand. It sets the chance that enough are up, and changes no cost.",
            group=SUPPLY,
            at_least=1,
            slider=(1, 60, 1),
            choices={"most": "95% of the fleet"},
        ),
    ] = "most"
    downtime_distribution: Annotated[DurationShape, shared.downtime_distribution(group=COSTS)] = "fixed"
    downtime_variation: Annotated[float, shared.downtime_variation(group=COSTS)] = 0.5
    group_size: Annotated[int, _of_practice("group_size")] = 1
    group_standby: Annotated[int, _of_practice("group_standby")] = 0
    standby_reliability: Annotated[float, _of_practice("standby_reliability")] = PUMPS["standby_reliability"]

    simulated_years: Annotated[
        float | Literal["auto"],
        Input(
            "Simulated years",
            "Of the whole fleet, without the warm-up. Four times as many halve the sampling error. Too few to show "
            "that error are raised.",
            group=SIMULATION,
            above=0,
            slider=(100, 10_000, 100),
            choices={"auto": "Enough for 80,000 failures"},
        ),
    ] = "auto"
    map_size: Annotated[
        int,
        Input(
            "Stock levels on the map",
            "The most that the map starts with; a large fleet gets fewer. Yours and the best are added. At 0 only your "
            "own spares and crews are simulated, and no best choice is sought.",
            group=SIMULATION,
            at_least=0,
            at_most=40,
        ),
    ] = 15
    seed: Annotated[int, shared.seed(group=SIMULATION)] = 1

    def check_combination(self) -> None:
        """Refuse a standby as large as its group, or a need that is no whole number of the fleet's units."""
        super().check_combination()
        if self.group_standby:
            Equipment(group_size=self.group_size, group_standby=self.group_standby)
        if self.units_needed != "most" and (self.units_needed % 1 or self.units_needed > self.fleet_size):
            raise InputError(
                f"{self.title('units_needed')} cannot be {self.units_needed:g}. Use most, or a whole number up to "
                f"{self.title('fleet_size')}, which is {self.fleet_size:,}."
            )

    def leading_inputs(self) -> tuple[str, ...]:
        """Spares first: a fleet that grows with the same stock would answer a question that nobody asks."""
        return "spares", "supply_time", "detection", "crews", "fleet_size", "holding_cost", "corrective_cost"

    @property
    def needed(self) -> int:
        """The number that `units_needed` stands for."""
        return math.ceil(round(_USUAL_NEED * self.fleet_size, 6) if self.units_needed == "most" else self.units_needed)

    @property
    def supply(self) -> Duration:
        """The time from an order to its delivery."""
        return Duration(self.supply_time, self.supply_distribution, self.supply_variation)

    def downtime_price(self, unavailability: float) -> float:
        """The mean cost of one unit's downtime, less what a standby covers when units are down this much."""
        if not (self.group_standby and unavailability):
            return self.downtime_cost
        group = float(self.group_size), float(self.group_standby), self.standby_reliability
        return self.downtime_cost * lost_share(float(unavailability), *group) / unavailability

    def work(self, is_failure: bool) -> Duration:
        """The time that a crew takes over a failure, or over planned work."""
        mean = self.corrective_time if is_failure else self.preventive_time
        return Duration(mean, self.downtime_distribution, self.downtime_variation)
