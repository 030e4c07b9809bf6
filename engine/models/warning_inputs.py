"""The inputs of the warning-time model, for every study of monitoring that raises alerts.

The defaults are an invented example: sixty process pumps, in days and dollars.
"""

from collections.abc import Mapping
from functools import cache
from typing import Annotated, Any, Literal

from ..core.business_inputs import InvestmentInputs, redeclared
from ..core.inputs import MONEY, TIME, Declared, Input, Inputs, Values
from . import inputs as shared
from .equipment import PUMPS
from .practice_inputs import PracticeInputs, share_input
from .strategies.asset import MOST_FALSE_ALERTS

OFFER = "The offer"
RESPONSE = "Alerts and your response"
COSTS = "Costs and downtime"
COMPONENT = "The component"
SHOWN_BY_TRIAL = ("detection", "mean_warning", "warning_variation", "false_alerts_per_year", "quoted_precision")
"""The claims that only a trial can reveal. Any other input can be looked up."""
_PRACTICE = PracticeInputs.declared()


class WarningInputs(shared.LifeInputs, InvestmentInputs):
    """A supplier's claims, the buyer's response to an alert, the prices and the life."""

    time_unit: Annotated[str, Inputs.declared()["time_unit"].about] = PUMPS["time_unit"]
    currency: Annotated[str, Inputs.declared()["currency"].about] = PUMPS["currency"]

    detection: Annotated[
        float,
        share_input(
            "Failures caught",
            "The detection rate, or recall: of the failures that give a sign, in the modes that the offer covers, "
            "those that an alert precedes.",
            OFFER,
        ),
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
    fleet_size: Annotated[int, redeclared("fleet_size", group=OFFER, slider=(1, 500, 1))] = PUMPS["fleet_size"]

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
        float,
        share_input("Alerts acted on", "The others are ignored, whether true or false, and cost nothing.", RESPONSE),
    ] = 1.0
    needless_share: Annotated[
        float,
        share_input(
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

    corrective_cost: Annotated[float, shared.corrective_cost(group=COSTS, slider=(0, 200_000, 1000))] = PUMPS[
        "corrective_cost"
    ]
    preventive_cost: Annotated[float, shared.preventive_cost(group=COSTS, slider=(0, 50_000, 500))] = PUMPS[
        "preventive_cost"
    ]
    downtime_cost: Annotated[float, shared.downtime_cost(group=COSTS, slider=(0, 50_000, 500))] = PUMPS["downtime_cost"]
    corrective_time: Annotated[float, shared.corrective_time(group=COSTS, slider=(0, 30, 0.5))] = PUMPS[
        "corrective_time"
    ]
    preventive_time: Annotated[float, shared.preventive_time(group=COSTS, slider=(0, 10, 0.25))] = PUMPS[
        "preventive_time"
    ]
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

    life: Annotated[Literal["weibull", "lognormal", "observed"], shared.life(group=COMPONENT)] = PUMPS["life"]
    life_scale: Annotated[float, shared.life_scale(group=COMPONENT, slider=(100, 5000, 10))] = PUMPS["life_scale"]
    life_shape: Annotated[float, shared.life_shape(group=COMPONENT, slider=(0.1, 8, 0.05))] = PUMPS["life_shape"]
    sudden_share: Annotated[float, _PRACTICE["sudden_share"].about] = PUMPS["sudden_share"]
    sign_time: Annotated[float | Literal["none"], _PRACTICE["sign_time"].about] = PUMPS["sign_time"]
    use_per_year: Annotated[float, redeclared("use_per_year", group=COMPONENT)] = 0.0
    from_lives: Annotated[tuple[shared.FittedName, ...], shared.from_lives(group=COMPONENT)] = shared.FROM_LIVES

    development_cost: Annotated[float, redeclared("development_cost", group=OFFER, slider=(0, 1e6, 5000))] = PUMPS[
        "development_cost"
    ]
    unit_fee: Annotated[float, redeclared("unit_fee", group=OFFER, slider=(0, 10_000, 50))] = PUMPS["unit_fee"]
    installation_cost: Annotated[float, redeclared("installation_cost")] = PUMPS["installation_cost"]
    running_cost: Annotated[float, redeclared("running_cost")] = PUMPS["running_cost"]

    @classmethod
    @cache
    def declared(cls) -> Mapping[str, Declared]:
        """Every input by name. The claims come first, since controls, tables and tools follow this order."""
        inherited = super().declared()
        return {name: inherited[name] for name in (*WarningInputs.__annotations__, *inherited)}

    @classmethod
    def changed(cls, values: Values, changes: Values) -> dict[str, Any]:
        """A false-alert rate that is set takes the place of a quoted precision."""
        sets_rate = "false_alerts_per_year" in changes and "quoted_precision" not in changes
        return super().changed(values, changes) | ({"quoted_precision": "none"} if sets_rate else {})
