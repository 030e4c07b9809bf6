"""The inputs of the warning-time model, for every study of monitoring that raises alerts.

The defaults are an invented example: sixty process pumps, in days and dollars.
"""

from dataclasses import replace
from typing import Annotated, Any, Literal

from ..core.business_inputs import InvestmentInputs, redeclared
from ..core.errors import InputError
from ..core.inputs import MONEY, TIME, Input, Inputs, Values
from . import inputs as shared
from .distributions import Distribution, Duration
from .prices import Prices
from .search import root_between
from .warnings import MonitoredUnit, Monitoring

OFFER = "The offer"
RESPONSE = "Alerts and your response"
COSTS = "Costs and downtime"
COMPONENT = "The component"
MOST_FALSE_ALERTS = 1e6


def _share(label: str, help_text: str, group: str) -> Input:
    return Input(label, help_text, group=group, at_least=0, at_most=1, slider=(0, 1, 0.01), is_share=True)


class WarningInputs(shared.LifeInputs, InvestmentInputs):
    """A supplier's claims, the buyer's response to an alert, the prices and the life."""

    time_unit: Annotated[str, Inputs.declared()["time_unit"].about] = "days"
    currency: Annotated[str, Inputs.declared()["currency"].about] = "$"

    detection: Annotated[
        float, _share("Failures caught", "The detection rate, or recall: the failures that an alert precedes.", OFFER)
    ] = 0.85
    mean_warning: Annotated[
        float,
        Input(
            "Warning time",
            "The mean time from a true alert to the failure: the lead time, or P-F interval.",
            group=OFFER,
            unit=TIME,
            at_least=0,
            slider=(0, 90, 1),
        ),
    ] = 21.0
    false_alerts_per_year: Annotated[
        float,
        Input(
            "False alerts a year, each unit",
            "Alerts on a healthy unit. They come at random while it runs.",
            group=OFFER,
            at_least=0,
            at_most=MOST_FALSE_ALERTS,
            slider=(0, 12, 0.1),
        ),
    ] = 1.0
    quoted_precision: Annotated[
        float | Literal["none"],
        Input(
            "Share of alerts that are true",
            "The precision, if the supplier quotes that. It sets the false alerts a year, for units that fail as often "
            "as yours and have no age limit.",
            group=OFFER,
            above=0,
            at_most=1,
            slider=(0.01, 1, 0.01),
            is_share=True,
            choices={"none": "Not quoted"},
        ),
    ] = "none"
    response_time: Annotated[
        float,
        Input(
            "Your response time",
            "From an alert to the start of planned work. The unit runs until then, and can fail.",
            group=OFFER,
            unit=TIME,
            at_least=0,
            slider=(0, 60, 1),
        ),
    ] = 7.0
    fleet_size: Annotated[int, redeclared("fleet_size", group=OFFER, slider=(1, 500, 1))] = 60
    development_cost: Annotated[float, redeclared("development_cost", group=OFFER, slider=(0, 1e6, 5000))] = 150_000.0
    unit_fee: Annotated[float, redeclared("unit_fee", group=OFFER, slider=(0, 10_000, 50))] = 900.0
    installation_cost: Annotated[float, redeclared("installation_cost")] = 0.0
    running_cost: Annotated[float, redeclared("running_cost")] = 0.0

    warning_variation: Annotated[
        float,
        Input(
            "Variation of the warning time",
            "Standard deviation over mean, of a lognormal warning time. At 0 every warning is equally long.",
            group=RESPONSE,
            at_least=0,
            at_most=10,
            slider=(0, 2, 0.05),
            is_share=True,
        ),
    ] = 0.5
    acted_share: Annotated[
        float, _share("Alerts acted on", "The others are ignored, whether true or false, and cost nothing.", RESPONSE)
    ] = 1.0
    needless_share: Annotated[
        float,
        _share(
            "False alerts that lead to work", "Of those acted on, the ones where a good unit is replaced.", RESPONSE
        ),
    ] = 0.05
    age_limit: Annotated[
        float | Literal["best", "never"],
        Input(
            "Age limit with monitoring",
            "A schedule kept behind the monitoring: work is done at this age if no alert has called for it. The best "
            "is never, unless an age saves over 0.01%.",
            group=RESPONSE,
            unit=TIME,
            above=0,
            slider=(100, 5000, 10),
            choices={"best": "Use the best age", "never": "Never"},
        ),
    ] = "best"

    corrective_cost: Annotated[float, shared.corrective_cost(group=COSTS, slider=(0, 200_000, 1000))] = 45_000.0
    preventive_cost: Annotated[float, shared.preventive_cost(group=COSTS, slider=(0, 50_000, 500))] = 12_000.0
    downtime_cost: Annotated[float, shared.downtime_cost(group=COSTS, slider=(0, 50_000, 500))] = 8000.0
    corrective_time: Annotated[float, shared.corrective_time(group=COSTS, slider=(0, 30, 0.5))] = 3.0
    preventive_time: Annotated[float, shared.preventive_time(group=COSTS, slider=(0, 10, 0.25))] = 1.0
    check_cost: Annotated[
        float,
        Input(
            "Cost of checking an alert",
            "Each alert that is acted on, whether true or false.",
            group=COSTS,
            unit=MONEY,
            at_least=0,
            slider=(0, 5000, 50),
        ),
    ] = 500.0

    life: Annotated[Literal["weibull", "lognormal", "observed"], shared.life(group=COMPONENT)] = "weibull"
    life_scale: Annotated[float, shared.life_scale(group=COMPONENT, slider=(100, 5000, 10))] = 1650.0
    life_shape: Annotated[float, shared.life_shape(group=COMPONENT, slider=(0.1, 8, 0.05))] = 1.5
    use_per_year: Annotated[float, redeclared("use_per_year", group=COMPONENT)] = 0.0
    from_lives: Annotated[tuple[shared.FittedName, ...], shared.from_lives(group=COMPONENT)] = shared.FROM_LIVES

    @classmethod
    def changed(cls, values: Values, changes: Values) -> dict[str, Any]:
        """A false-alert rate that is set takes the place of a quoted precision."""
        sets_rate = "false_alerts_per_year" in changes and "quoted_precision" not in changes
        return super().changed(values, changes) | ({"quoted_precision": "none"} if sets_rate else {})

    def monitoring(self, warning: Distribution | None = None) -> Monitoring:
        """The alerts that are acted on. An observed `warning` takes the place of the lognormal one."""
        return Monitoring(
            self.detection * self.acted_share,
            warning or Duration(self.mean_warning, "lognormal", self.warning_variation).distribution(),
            self.response_time,
            self.false_alerts_per_year * self.acted_share / self.year,
            self.needless_share,
            self.check_cost,
        )

    def age_limit_for(self, unit: MonitoredUnit) -> float | None:
        """The age that `age_limit` stands for on this `unit`, or None for never."""
        if self.age_limit == "best":
            return unit.best_age_limit(Prices.of(self))
        return None if self.age_limit == "never" else self.age_limit

    def false_alerts_for_precision(self, life: Distribution, warning: Distribution | None = None) -> float:
        """The false alerts a year that give `quoted_precision` on this `life`, or without a quote those entered.

        The quote is taken to hold when every alert is acted on and there is no age limit.
        """
        if isinstance(precision := self.quoted_precision, str):
            return self.false_alerts_per_year
        monitoring = replace(self.monitoring(warning), detection=self.detection)

        def surplus(rate: float) -> float:
            cycles = MonitoredUnit(life, replace(monitoring, false_alert_rate=rate)).cycles(None)
            return float(precision * cycles.false_alerts[0] - (1 - precision) * cycles.true_alerts[0])

        if not (high := 2 * self.detection * (1 - precision) / (precision * life.mean)):
            return 0.0
        while high * self.year <= MOST_FALSE_ALERTS:
            if surplus(high) >= 0:
                return root_between(surplus, 0, high) * self.year
            high *= 4
        raise InputError(
            f"No rate of false alerts up to {MOST_FALSE_ALERTS:,.0f} a year gives a "
            f"{self.title('quoted_precision')} of {precision:g} on this life. Raise it, or enter the rate instead."
        )
