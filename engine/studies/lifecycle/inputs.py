"""The life-cycle study's inputs. The defaults are the source paper's case."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np

from ...core.arrays import Floats, whole_steps
from ...core.business_inputs import BusinessInputs
from ...core.errors import InputError
from ...core.inputs import Declared, Input, Inputs, Values
from ...fitting import field_logs
from ...fitting.histories import LOG_GROUP
from ...models import inputs as shared
from ...models.crack.growth import CRACK_GROUP, CrackInputs

PRICES = "Inspections and costs"
PREDICTOR = "The algorithm"
COMPONENT = "The component"
IMPROVEMENT = "A better algorithm"
SAMPLING = "Samples and simulation"

PREDICTORS = {
    "interpolation": "Reads the crack's length",
    "particle_filter": "Tracks the crack over time",
    "noisy": "Off by a random error",
    "metrics": "Alarm chances set by hand",
    "log": "The loaded log",
}
CRACK_PREDICTORS = ("interpolation", "particle_filter")
"""These read the crack's length, so no other life will do."""
HAZARDS = ("alarm_in_time", "alarm_1_early", "alarm_2_early", "alarm_3_early", "alarm_earlier")
"""First-alarm hazards by distance from failure. The last holds for every greater distance."""
_SETTINGS = {
    "particle_filter": ("measurement_noise", "percentile"),
    "noisy": ("prediction_error", "persistence"),
    "metrics": HAZARDS,
    "log": ("alarm_intervals", "error_scale"),
}
MOST_EVENTS_IN_HORIZON = 5000


class PredictorSettings(NamedTuple):
    """All that a predictor's output depends on, apart from the units and the interval."""

    kind: str
    settings: tuple[float, ...] = ()
    seed: int = 0


class Timeline(NamedTuple):
    """The period that is counted, and how long each kind of work holds up the next unit."""

    horizon: float
    preventive_time: float = 0.0
    corrective_time: float = 0.0


def _has_log(values: Values) -> bool:
    return bool(values["predictor"] == "log")


def _is_sampled(values: Values) -> bool:
    return values["life"] == "crack" and values["predictor"] not in ("metrics", "log")


def _without_log(applies: Callable[[Values], bool]) -> Callable[[Values], bool]:
    return lambda values: not _has_log(values) and applies(values)


def _setting(
    predictor: str, label: str, help: str, most: float, slider: tuple[float, float, float], **more: Any
) -> Input:
    return Input(
        label,
        help,
        group=PREDICTOR,
        at_least=0,
        at_most=most,
        slider=slider,
        applies=lambda values: values["predictor"] == predictor,
        **more,
    )


def _hazard(label: str, when: str, symbol: str, slider: tuple[float, float, float] = (0, 1, 0.001)) -> Input:
    meaning = f"Chance of an alarm {when}, if there has been none before."
    return _setting("metrics", label, meaning, 1, slider, symbol=symbol, is_share=True)


def inspection_interval(values: Values, data: object) -> float:
    """Give the interval, or that of a sparser log if none was set.

    A denser log does not settle it, since it can be replayed at any longer one, and each inspection is paid for.
    """
    return max(float(values["interval"]), field_logs.logged_interval(values, data))


class _MethodInputs(Inputs):
    """The settings of the method, which the sensitivity tools offer last."""

    improvement: Annotated[
        float,
        Input(
            "Wrong calls put right",
            "The percentage of false alarms and of misses that a better algorithm would put right.",
            group=IMPROVEMENT,
            symbol="δ",
            unit="%",
            at_least=0,
            at_most=100,
            slider=(0, 100, 5),
        ),
    ] = 50.0
    improvement_rule: Annotated[
        Literal["replay", "paper"],
        Input(
            "Worked out by",
            "Replay follows each unit again with fewer errors, and gives the exact cost. The paper scales its "
            "metrics and gives the metric chain's cost.",
            group=IMPROVEMENT,
            choices={"replay": "Following each unit again", "paper": "The paper's shortcut"},
        ),
    ] = "replay"

    units: Annotated[
        int,
        Input(
            "Simulated units",
            "The test campaign: cracks grown to failure, on which the predictor is tried.",
            group=SAMPLING,
            symbol="Ns",
            at_least=10,
            at_most=1_000_000,
            slider=(1000, 100_000, 1000),
            applies=_is_sampled,
        ),
    ] = 30_000
    metric_bins: Annotated[
        int,
        Input(
            "Parts of a life in the paper's measures",
            "The paper's metrics are averaged in this many equal parts of a life. Only the metric chain uses them.",
            group=SAMPLING,
            at_least=1,
            at_most=200,
            slider=(5, 100, 5),
            applies=lambda values: values["predictor"] != "metrics",
        ),
    ] = 50
    histories: Annotated[int, shared.histories(group=SAMPLING, at_most=1_000_000)] = 10_000
    seed: Annotated[int, shared.seed(group=SAMPLING)] = 1


class LifecycleInputs(shared.LifeInputs, _MethodInputs, CrackInputs, field_logs.FieldLogInputs, BusinessInputs):
    """The inspections, the prices, the predictor and the component. See docs/lifecycle.md."""

    interval: Annotated[float, shared.interval(group=PRICES, slider=(5, 300, 5))] = 30.0
    inspection_cost: Annotated[float, shared.inspection_cost(group=PRICES, symbol="ct", slider=(0, 20, 0.1))] = 10.0
    corrective_cost: Annotated[float, shared.corrective_cost(group=PRICES, symbol="cf", slider=(0, 2000, 10))] = 100.0
    preventive_cost: Annotated[float, shared.preventive_cost(group=PRICES, symbol="cp", slider=(0, 500, 5))] = 50.0
    downtime_cost: Annotated[float, shared.downtime_cost(group=PRICES, slider=(0, 200, 1))] = 0.0
    corrective_time: Annotated[float, shared.corrective_time(group=PRICES, slider=(0, 600, 5))] = 0.0
    preventive_time: Annotated[float, shared.preventive_time(group=PRICES, slider=(0, 300, 5))] = 0.0
    horizon: Annotated[float, shared.horizon(group=PRICES, slider=(300, 6000, 50), symbol="Ω")] = 1000.0
    schedule_age: Annotated[float | Literal["best"], shared.schedule_age(group=PRICES, slider=(100, 1500, 10))] = "best"

    predictor: Annotated[
        Literal["interpolation", "particle_filter", "noisy", "metrics", "log"],
        Input(
            "Kind of algorithm",
            "A unit is replaced if it is not predicted to outlast the next inspection. "
            "The first reads the remaining life off the average crack's curve (model-based interpolation), and the "
            "second follows each crack through noisy measurements (a Bayesian or particle filter); both need the "
            "crack as the life. The third is the truth with a random error. Chances set by hand describe an "
            "algorithm that does not exist yet. A loaded log always takes the algorithm's place.",
            group=PREDICTOR,
            choices=PREDICTORS,
        ),
    ] = "interpolation"
    measurement_noise: Annotated[
        float,
        _setting(
            "particle_filter",
            "Measurement noise",
            "Standard deviation of the logarithm of a measured crack size. 0.1 is about 10%.",
            3,
            (0, 1, 0.01),
        ),
    ] = 0.1
    percentile: Annotated[
        float,
        Input(
            "Risk of overpromising",
            "The filter reports this percentile of the remaining life. Lower is more cautious.",
            group=PREDICTOR,
            unit="%",
            at_least=0.1,
            at_most=99,
            slider=(1, 90, 1),
            applies=lambda values: values["predictor"] == "particle_filter",
        ),
    ] = 40.0
    prediction_error: Annotated[
        float,
        _setting(
            "noisy",
            "Error of the predictions",
            "At 20% a prediction is typically a fifth off the true remaining life, and at 70% half or double it. This "
            "is the standard deviation of the logarithm of predicted over true.",
            10,
            (0, 2, 0.05),
            is_share=True,
        ),
    ] = 0.8
    persistence: Annotated[
        float,
        shared.persistence(group=PREDICTOR, slider=(0, 1, 0.05), applies=lambda values: values["predictor"] == "noisy"),
    ] = 0.0
    alarm_in_time: Annotated[float, _hazard("Alarm just in time", "at the last inspection before failure", "h(0)")] = (
        0.807
    )
    alarm_1_early: Annotated[float, _hazard("Alarm 1 inspection early", "at the one before the last", "h(1)")] = 0.455
    alarm_2_early: Annotated[float, _hazard("Alarm 2 inspections early", "two before the last", "h(2)")] = 0.067
    alarm_3_early: Annotated[float, _hazard("Alarm 3 inspections early", "three before the last", "h(3)")] = 0.001
    alarm_earlier: Annotated[
        float, _hazard("Alarm earlier still", "at each inspection before those", "h(4), h(5), …", (0, 0.2, 0.001))
    ] = 0.0

    alarm_intervals: Annotated[int, shared.alarm_intervals(group=PREDICTOR, applies=_has_log)] = 1
    error_scale: Annotated[float, field_logs.error_scale(group=PREDICTOR, applies=_has_log)] = 1.0

    life: Annotated[
        Literal["crack", "weibull", "lognormal", "observed"],
        shared.life(group=COMPONENT, choices={"crack": "A growing crack", **shared.LIFE_MODELS}),
    ] = "crack"
    life_scale: Annotated[float, shared.life_scale(group=COMPONENT, slider=(100, 3000, 10))] = 1000.0
    life_shape: Annotated[float, shared.life_shape(group=COMPONENT, slider=(0.1, 8, 0.05))] = 2.5
    sudden_share: Annotated[float, shared.sudden_share(group=COMPONENT)] = 0.0
    from_lives: Annotated[tuple[shared.FittedName, ...], shared.from_lives(group=LOG_GROUP)] = shared.FROM_LIVES
    from_log: Annotated[
        tuple[Literal["interval"], ...],
        Input(
            "Taken from the log",
            "A log whose predictions are further apart supplies the interval. Setting it takes it off this list.",
            group=LOG_GROUP,
            choices={"interval": "interval"},
        ),
    ] = ("interval",)

    @classmethod
    def changed(cls, values: Values, changes: Values) -> dict[str, Any]:
        """An interval that is set is no longer taken from the log."""
        return super().changed({**values, "from_log": ()} if "interval" in changes else values, changes)

    @classmethod
    @cache
    def declared(cls) -> Mapping[str, Declared]:
        """Declare that the life and the crack apply only without a log, and the log's settings only with one."""

        def applies(item: Declared) -> Callable[[Values], bool]:
            if item.about.group == LOG_GROUP and item.name != "from_lives":
                return _has_log
            if item.about.group == CRACK_GROUP:
                return _without_log(lambda values: values["life"] == "crack")
            return _without_log(item.about.applies) if item.about.group == COMPONENT else item.about.applies

        return {
            name: replace(item, about=replace(item.about, applies=applies(item)))
            for name, item in super().declared().items()
        }

    def check_combination(self) -> None:
        """Refuse a horizon that holds too many inspections or replacements."""
        super().check_combination()
        if self.slots > MOST_EVENTS_IN_HORIZON:
            raise InputError(
                f"{self.title('horizon')} holds {self.slots:,} inspections, and the limit is "
                f"{MOST_EVENTS_IN_HORIZON:,}. Shorten it, or lengthen {self.title('interval')}."
            )
        if self.schedule_age != "best" and self.schedule_age < (least := self.horizon / MOST_EVENTS_IN_HORIZON):
            raise InputError(
                f"{self.title('schedule_age')} would put over {MOST_EVENTS_IN_HORIZON:,} replacements in the "
                f"horizon. Use at least {self.as_time(least)}."
            )

    def leading_inputs(self) -> tuple[str, ...]:
        """List the inputs that matter most, of those that need neither new cracks nor a new run of the filter."""
        quality = {"noisy": ("prediction_error",), "metrics": HAZARDS[:2]}.get(self.predictor, ())
        interval = () if self.predictor == "particle_filter" else ("interval",)
        life = ("life_scale",) if self.life in ("weibull", "lognormal") and self.predictor != "log" else ()
        downtime = ("downtime_cost",) if self.preventive_time or self.corrective_time else ()
        return *quality, *interval, *life, "inspection_cost", "corrective_cost", "preventive_cost", *downtime

    @property
    def added_sudden_share(self) -> float:
        """The sudden failures to add to the predictor's misses. A log already holds its own."""
        return 0.0 if self.predictor == "log" else self.sudden_share

    @property
    def slots(self) -> int:
        """The number of whole intervals in the horizon."""
        return int(whole_steps(self.horizon, self.interval))

    @property
    def event_prices(self) -> Floats:
        """The prices of planned work, a failure and an inspection, with downtime. All counts are in this order."""
        prices = np.array([self.preventive_cost, self.corrective_cost, self.inspection_cost])
        return np.asarray(prices + self.downtime_cost * np.array([self.preventive_time, self.corrective_time, 0.0]))

    @property
    def timeline(self) -> Timeline:
        """The horizon and the downtimes."""
        return Timeline(self.horizon, self.preventive_time, self.corrective_time)

    def predictor_settings(self) -> PredictorSettings:
        """Collect the chosen predictor's settings, as a key for its cached campaign."""
        kind = self.predictor
        seed = self.seed if kind in ("particle_filter", "noisy") else 0
        return PredictorSettings(kind, tuple(getattr(self, name) for name in _SETTINGS.get(kind, ())), seed)
