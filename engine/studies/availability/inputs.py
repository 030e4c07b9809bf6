"""The availability study's inputs. The defaults are the source paper's case."""

from typing import Annotated, Any, Literal

from ...core.business_inputs import BusinessInputs
from ...core.errors import InputError
from ...core.inputs import TIME, Bands, Input, Values
from ...fitting import field_logs
from ...fitting.histories import LOG_GROUP
from ...fitting.scores.banded_metrics import METRICS
from ...models import inputs as shared
from ...models.crack.growth import CrackInputs
from ...models.distributions import Duration, DurationShape
from ...models.prices import Prices

QUALITY = "The algorithm"
RULE = "Alarm rule and schedule"
COSTS = "Costs and downtime"
COMPONENT = "The component"
SIMULATION = "Period shown and simulation"

MEASURED = (*METRICS, "persistence")
LOGGED_ERRORS = (*MEASURED, "error_model")
FROM_LOG = (*LOGGED_ERRORS, "interval")


def _has_delay(values: Values) -> bool:
    return bool(values["detection_delay"])


class AvailabilityInputs(shared.LifeInputs, CrackInputs, field_logs.FieldLogInputs, BusinessInputs):
    """The algorithm's metrics, the alarm rule, the prices and the component. See docs/availability.md."""

    false_positive: Annotated[
        Bands,
        Input(
            "How often it is pessimistic",
            "The false-positive rate: the share of underestimates, which predict less life than really remains.",
            group=QUALITY,
            symbol="fp",
            at_least=0,
            at_most=1,
            slider=(0, 1, 0.01),
            is_share=True,
        ),
    ] = (0.3, 0.4, 0.5, 0.6)
    accuracy_under: Annotated[
        Bands,
        Input(
            "Accuracy when pessimistic",
            "For predictions of too little life: 80% means 20% short of what really remains. This is the mean "
            "relative accuracy of underestimates.",
            group=QUALITY,
            at_least=0,
            at_most=1,
            slider=(0, 1, 0.01),
            is_share=True,
        ),
    ] = (0.75, 0.8, 0.85, 0.9)
    accuracy_over: Annotated[
        Bands,
        Input(
            "Accuracy when optimistic",
            "For predictions of too much life: 80% means 20% beyond what really remains, and below 0% more than "
            "double it. This is the mean relative accuracy of overestimates.",
            group=QUALITY,
            at_most=1,
            slider=(-0.5, 1, 0.01),
            is_share=True,
        ),
    ] = (0.75, 0.8, 0.85, 0.9)
    spread_under: Annotated[
        Bands,
        Input(
            "Scatter when pessimistic",
            "Standard deviation of underestimates, as a share of the true remaining life.",
            group=QUALITY,
            at_least=0,
            slider=(0, 0.5, 0.005),
            is_share=True,
        ),
    ] = (0.2, 0.15, 0.1, 0.05)
    spread_over: Annotated[
        Bands,
        Input(
            "Scatter when optimistic",
            "Standard deviation of overestimates, as a share of the true remaining life.",
            group=QUALITY,
            at_least=0,
            slider=(0, 0.5, 0.005),
            is_share=True,
        ),
    ] = (0.2, 0.15, 0.1, 0.05)
    persistence: Annotated[float, shared.persistence(group=QUALITY, slider=(0, 1, 0.01))] = 0.0
    error_model: Annotated[
        Literal["chebyshev", "normal"],
        Input(
            "Errors assumed",
            "The least favourable errors that fit the accuracy and spread are Chebyshev's bound, one prediction at a "
            "time. A bell curve (normal errors) is usually far kinder, and is used with a log until you choose.",
            group=QUALITY,
            choices={"chebyshev": "Least favourable", "normal": "Ordinary (bell curve)"},
        ),
    ] = "chebyshev"
    sudden_share: Annotated[float, shared.sudden_share(group=QUALITY)] = 0.0

    interval: Annotated[float, shared.interval(group=RULE, slider=(2, 60, 1), symbol="Δt")] = 10.0
    alarm_intervals: Annotated[int, shared.alarm_intervals(group=RULE, symbol="h")] = 5
    lead_intervals: Annotated[
        int,
        Input(
            "Lead time",
            "Inspection intervals from the alarm to the start of the work. The unit keeps running, and can fail.",
            group=RULE,
            symbol="j",
            unit="inspections",
            at_least=1,
            at_most=10_000,
            slider=(1, 10, 1),
        ),
    ] = 3
    schedule_age: Annotated[float | Literal["best"], shared.schedule_age(group=RULE, slider=(100, 1500, 10))] = "best"
    age_limit: Annotated[
        float | Literal["never"],
        Input(
            "Age limit with prediction",
            "A schedule kept behind the prediction: a unit is replaced at this age if no alarm has led to work before.",
            group=RULE,
            unit=TIME,
            above=0,
            slider=(100, 3000, 10),
            choices={"never": "Never"},
        ),
    ] = "never"

    corrective_cost: Annotated[float, shared.corrective_cost(group=COSTS, slider=(0, 10_000, 100))] = 800.0
    preventive_cost: Annotated[float, shared.preventive_cost(group=COSTS, slider=(0, 5_000, 50))] = 500.0
    downtime_cost: Annotated[float, shared.downtime_cost(group=COSTS, slider=(0, 200, 1))] = 50.0
    corrective_time: Annotated[float, shared.corrective_time(group=COSTS, slider=(0, 600, 5))] = 200.0
    preventive_time: Annotated[float, shared.preventive_time(group=COSTS, slider=(0, 300, 5))] = 100.0
    downtime_distribution: Annotated[DurationShape, shared.downtime_distribution(group=COSTS)] = "fixed"
    downtime_variation: Annotated[float, shared.downtime_variation(group=COSTS)] = 0.5

    life: Annotated[
        Literal["crack", "weibull", "lognormal", "observed"],
        shared.life(group=COMPONENT, choices={"crack": "A growing crack", **shared.LIFE_MODELS}),
    ] = "crack"
    life_scale: Annotated[float, shared.life_scale(group=COMPONENT, slider=(100, 3000, 10))] = 1000.0
    life_shape: Annotated[float, shared.life_shape(group=COMPONENT, slider=(0.1, 8, 0.05))] = 2.5
    detectable_share: Annotated[
        float,
        Input(
            "Wear shows from",
            "The share of its life that a unit has used when its wear becomes detectable.",
            group=COMPONENT,
            at_least=0,
            at_most=1,
            slider=(0, 1, 0.01),
            applies=lambda values: values["life"] != "crack",
            is_share=True,
        ),
    ] = 0.0
    detection_delay: Annotated[
        float,
        Input(
            "Detection delay",
            "Mean time from when wear is detectable until it is noticed and predictions start.",
            group=COMPONENT,
            unit=TIME,
            at_least=0,
            slider=(0, 600, 5),
        ),
    ] = 0.0
    delay_distribution: Annotated[
        DurationShape,
        Input(
            "The delay is",
            "Whether the detection delay differs from unit to unit.",
            group=COMPONENT,
            choices=shared.DURATION_SHAPES,
            applies=_has_delay,
        ),
    ] = "fixed"
    delay_variation: Annotated[
        float,
        Input(
            "Variation of the delay",
            "Standard deviation over mean, for a lognormal delay.",
            group=COMPONENT,
            at_least=0,
            at_most=10,
            slider=(0, 2, 0.05),
            applies=lambda values: _has_delay(values) and values["delay_distribution"] == "lognormal",
            is_share=True,
        ),
    ] = 0.5

    horizon: Annotated[float, shared.horizon(group=SIMULATION, slider=(500, 10_000, 50))] = 2900.0
    histories: Annotated[int, shared.histories(group=SIMULATION, at_most=10_000_000)] = 15_000
    seed: Annotated[int, shared.seed(group=SIMULATION)] = 1

    error_scale: Annotated[float, field_logs.error_scale(applies=lambda values: values["life"] == "observed")] = 1.0
    from_log: Annotated[
        tuple[
            Literal[
                "false_positive",
                "accuracy_under",
                "accuracy_over",
                "spread_under",
                "spread_over",
                "persistence",
                "error_model",
                "interval",
            ],
            ...,
        ],
        Input(
            "Taken from the log",
            "What a loaded log supplies: its metrics, its interval, and normal errors. Setting an input takes it off "
            "this list.",
            group=LOG_GROUP,
            choices={name: name for name in FROM_LOG},
        ),
    ] = FROM_LOG  # type: ignore[assignment]
    from_lives: Annotated[tuple[shared.FittedName, ...], shared.from_lives(group=LOG_GROUP)] = shared.FROM_LIVES

    @classmethod
    def changed(cls, values: Values, changes: Values) -> dict[str, Any]:
        """An input that is set is no longer taken from the log."""
        still_logged = tuple(name for name in values["from_log"] if name not in changes)
        return super().changed({**values, "from_log": still_logged}, changes)

    def check_combination(self) -> None:
        """Refuse a lead time that no alarm could meet."""
        if self.lead_intervals > self.alarm_intervals:
            raise InputError(
                f"{self.title('lead_intervals')} is {self.lead_intervals}, more than the "
                f"{self.title('alarm_intervals')} of {self.alarm_intervals}, so even a correct alarm would "
                "come too late. Shorten the lead time or raise the threshold."
            )
        super().check_combination()

    @property
    def prices(self) -> Prices:
        """The costs and mean downtimes."""
        return Prices.of(self)

    @property
    def alarm_times(self) -> tuple[float, float]:
        """The threshold and the lead time, in the time unit."""
        return self.alarm_intervals * self.interval, self.lead_intervals * self.interval

    @property
    def limit(self) -> float | None:
        """The `age_limit`, or None for never."""
        return None if self.age_limit == "never" else self.age_limit

    @property
    def downtimes(self) -> tuple[Duration, Duration]:
        """Preventive, then corrective."""
        shape = self.downtime_distribution, self.downtime_variation
        return Duration(self.preventive_time, *shape), Duration(self.corrective_time, *shape)

    @property
    def delay(self) -> Duration:
        """The time from when wear is detectable until predictions start."""
        return Duration(self.detection_delay, self.delay_distribution, self.delay_variation)
