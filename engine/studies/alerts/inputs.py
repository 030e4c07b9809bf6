"""The alerts study's inputs: the monitoring, the plant that it is for, and any other offers."""

from typing import Annotated, ClassVar

from pydantic import Field

from ...core.errors import InputError
from ...core.inputs import Input
from ...core.rows import Row
from ...decide.pilot import PilotInputs
from ...models import inputs as shared
from ...models.practice_inputs import PracticeInputs
from ...models.strategies.asset import MOST_FALSE_ALERTS
from ...monitoring.inputs import MonitoredInputs

OTHER_OFFERS = "Other offers"
SIMULATION = "Simulation"
CLAIMS = ("detection", "mean_warning", "false_alerts_per_year")
"""What a supplier promises."""
PRICES = ("development_cost", "installation_cost", "running_cost", "unit_fee")
MOST_OFFERS = 8
_Amount = Annotated[float, Field(strict=True, ge=0, le=1e15)]


class Offer(Row):
    """Another supplier's claims and prices, under the names of the inputs that they replace."""

    example: ClassVar[str] = (
        '{name = "B", detection = 0.7, mean_warning = 30, false_alerts_per_year = 0.5, development_cost = 50000, '
        "unit_fee = 1200}"
    )
    times: ClassVar[tuple[str, ...]] = ("mean_warning",)

    name: Annotated[str, Field(max_length=60)] = ""
    detection: Annotated[float, Field(strict=True, ge=0, le=1)]
    mean_warning: _Amount
    false_alerts_per_year: Annotated[float, Field(strict=True, ge=0, le=MOST_FALSE_ALERTS)] | None = None
    quoted_precision: Annotated[float, Field(strict=True, ge=1e-15, le=1)] | None = None
    development_cost: _Amount
    installation_cost: _Amount = 0.0
    running_cost: _Amount = 0.0
    unit_fee: _Amount

    def blank_column(self) -> str | None:
        """An offer states its false alerts in just one way."""
        if (self.false_alerts_per_year is None) != (self.quoted_precision is None):
            return None
        remedy = "Both are blank" if self.quoted_precision is None else "Clear the other"
        return f"give either the false alerts a year or the share of alerts that are true. {remedy}."


class AlertsInputs(MonitoredInputs, PracticeInputs, PilotInputs):
    """A supplier's offer of monitoring, and the fleet that it is for. The defaults are an invented example."""

    offers: Annotated[
        tuple[Offer, ...],
        Input(
            "Other offers",
            "Rows of `detection`, `mean_warning`, `false_alerts_per_year` or `quoted_precision`, `development_cost` "
            "and `unit_fee`, and optionally `name`, `installation_cost` and `running_cost`. A price that is omitted is "
            "0. Each offer is priced on the same fleet, with everything else the same.",
            group=OTHER_OFFERS,
        ),
    ] = ()
    cycles: Annotated[
        int,
        Input(
            "Simulated lives",
            "For the simulation that checks the solver. Four times as many halve its error.",
            group=SIMULATION,
            at_least=1000,
            at_most=100_000_000,
        ),
    ] = 200_000
    seed: Annotated[int, shared.seed(group=SIMULATION)] = 1

    def check_combination(self) -> None:
        """Refuse more offers than can be compared."""
        super().check_combination()
        if len(self.offers) > MOST_OFFERS:
            raise InputError(f"{self.title('offers')} has {len(self.offers)} rows. Keep at most {MOST_OFFERS}.")
