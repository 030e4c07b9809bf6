"""The imperfect-maintenance study's inputs. The defaults are the source paper's fan."""

import math
from functools import partial
from typing import Annotated, Any, Literal

from ...core.business_inputs import InvestmentInputs
from ...core.errors import InputError
from ...core.inputs import MONEY, PER_TIME, TIME, Input, Inputs, Values
from ...models import inputs as shared

POLICY = "Your settings"
PRICES = "Prices"
WEAR = "Wear"
REPAIRS = "Repairs"
ASSUMPTIONS = "Assumptions"
MAP = "Map and simulation"

PRICE_NAMES = ("inspection_cost", "repair_cost", "preventive_cost", "corrective_cost")
PROCESSES = {"declining": "Rarer with age", "constant": "At a constant rate", "none": "Never"}
PREDICTORS = {"population": "The fleet's average wear rate", "learning": "Each unit's own wear rate"}
FROM_FILE = (
    "drift_mean",
    "drift_sd",
    "time_exponent",
    "diffusion",
    "start_level",
    "direction",
    "positive_drift",
    "repairs",
    "repair_limit",
    "repair_decay",
    "repair_rate",
    "recovery_shape",
    "recovery_scale",
    "service_limit",
    "prediction_cap",
    "interval",
    "threshold",
    "failure_level",
)
# A drift is wear over a power of time, so a crack counted in millions of cycles has a tiny one.
_SMALLEST_DRIFT = 1e-80


def _has_repairs(values: Values) -> bool:
    return values["repairs"] != "none" or values["assumed_repairs"] not in ("same", "none")


_repair_figure = partial(Input, group=REPAIRS, applies=_has_repairs)
_drift_figure = partial(Input, group=WEAR, unit=PER_TIME, at_least=0, smallest=_SMALLEST_DRIFT)
_map_extent = partial(Input, group=MAP, unit=TIME, above=0, choices={"auto": "From the life"})


class ImperfectInputs(InvestmentInputs):
    """The policy, the prices, and how units wear and are repaired. See docs/imperfect.md."""

    time_unit: Annotated[str, Inputs.declared()["time_unit"].about] = "d"
    interval: Annotated[float, shared.interval(group=POLICY, slider=(1, 40, 1))] = 17.0
    threshold: Annotated[
        float,
        Input(
            "Replace at life left",
            "A unit is replaced when an inspection predicts less life than this threshold. 0 means never.",
            group=POLICY,
            unit=TIME,
            at_least=0,
            slider=(0, 300, 5),
        ),
    ] = 130.0
    predictor: Annotated[
        Literal["population", "learning"],
        Input(
            "Predictions use",
            "The paper predicts every unit with the population's wear rates. The learning predictor estimates "
            "each unit's rate from its total wear so far.",
            group=POLICY,
            choices=PREDICTORS,
        ),
    ] = "population"
    inspection_cost: Annotated[float, shared.inspection_cost(group=PRICES, slider=(0, 50, 0.5))] = 5.0
    repair_cost: Annotated[
        float,
        Input("Cost of a repair", "Each partial repair.", group=PRICES, unit=MONEY, at_least=0, slider=(0, 500, 5)),
    ] = 50.0
    preventive_cost: Annotated[float, shared.preventive_cost(group=PRICES, slider=(50, 3000, 50))] = 500.0
    corrective_cost: Annotated[float, shared.corrective_cost(group=PRICES, slider=(500, 20_000, 250))] = 5000.0
    downtime_cost: Annotated[float, shared.downtime_cost(group=PRICES, slider=(0, 5000, 50))] = 0.0
    corrective_time: Annotated[float, shared.corrective_time(group=PRICES, slider=(0, 30, 0.25))] = 0.0
    preventive_time: Annotated[float, shared.preventive_time(group=PRICES, slider=(0, 15, 0.25))] = 0.0
    failure_level: Annotated[
        float,
        Input(
            "Failure level",
            "The reading at which a unit fails, in your own unit of wear.",
            group=WEAR,
            symbol="w",
            slider=(20, 300, 1),
            any_scale=True,
        ),
    ] = 130.0
    drift_mean: Annotated[
        float,
        _drift_figure(
            "Mean wear rate",
            "The drift. A unit of age t has worn by its own rate times t to the power of the exponent.",
            symbol="μ",
            slider=(0.1, 2, 0.01),
        ),
    ] = 0.6125
    drift_sd: Annotated[
        float,
        _drift_figure(
            "Spread of wear rates",
            "The standard deviation of the drift from unit to unit.",
            slider=(0, 1.5, 0.01),
        ),
    ] = 0.6386
    time_exponent: Annotated[
        float,
        Input(
            "How wear speeds up",
            "The exponent of age. 1 is steady wear. Above 1 it speeds up with age, and below 1 it slows down.",
            group=WEAR,
            symbol="β",
            at_least=0.1,
            at_most=8,
            slider=(0.6, 1.5, 0.005),
        ),
    ] = 0.9454
    diffusion: Annotated[
        float,
        Input(
            "Randomness of wear",
            "The diffusion: the standard deviation of a unit's wear about its trend after one unit of time.",
            group=WEAR,
            symbol="σ",
            at_least=0,
            slider=(0, 6, 0.05),
            any_scale=True,
        ),
    ] = 2.2093
    sudden_share: Annotated[float, shared.sudden_share(group=WEAR)] = 0.0
    start_level: Annotated[float, Input("Reading when new", "The reading of a new unit.", group=WEAR)] = 0.0
    direction: Annotated[
        Literal["rising", "falling"],
        Input(
            "With wear, the reading",
            "A crack's length rises, and a battery's capacity falls. Rates and recoveries are positive either way.",
            group=WEAR,
            choices={"rising": "Rises", "falling": "Falls"},
        ),
    ] = "rising"
    repairs: Annotated[
        Literal["declining", "constant", "none"],
        Input(
            "Repairs come",
            "Partial repairs arrive at random, whatever the inspections find. Declining is the paper's model M0, "
            "and constant its M1.",
            group=REPAIRS,
            choices=PROCESSES,
        ),
    ] = "declining"
    repair_limit: Annotated[
        float,
        _repair_figure(
            "Repairs in a very long life",
            "When repairs get rarer: the mean number for a unit that is never replaced.",
            symbol="a",
            at_least=0,
            slider=(0, 15, 0.1),
        ),
    ] = 5.1962
    repair_decay: Annotated[
        float,
        _repair_figure(
            "How fast repairs get rarer",
            "When repairs get rarer: their rate at age t is exp(-bt) of a new unit's.",
            symbol="b",
            unit=PER_TIME,
            above=0,
            slider=(0.0005, 0.01, 0.0001),
        ),
    ] = 0.0021
    repair_rate: Annotated[
        float,
        _repair_figure(
            "Constant repair rate",
            "When the rate is constant: repairs per unit of time.",
            unit=PER_TIME,
            at_least=0,
            slider=(0, 0.04, 0.0002),
        ),
    ] = 0.0112
    recovery_shape: Annotated[
        float,
        _repair_figure(
            "How alike repairs are",
            "The wear that a repair removes is gamma distributed, with mean shape times scale. A high shape makes "
            "repairs alike.",
            at_least=0.01,
            at_most=1e6,
            slider=(1, 60, 0.5),
        ),
    ] = 30.02
    recovery_scale: Annotated[
        float,
        _repair_figure(
            "Size of repairs",
            "The gamma's scale, in your unit of wear. Times the shape, it is what a mean repair removes.",
            above=0,
            slider=(0.1, 3, 0.02),
            any_scale=True,
        ),
    ] = 0.9628
    assumed_repairs: Annotated[
        Literal["same", "declining", "constant", "none"],
        Input(
            "The algorithm thinks they come",
            "Lets the predictor believe in another repair process than the true one.",
            group=REPAIRS,
            choices={"same": "As they really do", **PROCESSES},
        ),
    ] = "same"
    service_limit: Annotated[
        float,
        Input(
            "Longest time in service",
            "Under every policy a unit is replaced at this age. Without it a few slow wearers, which live almost "
            "for ever, would set the long-run cost.",
            group=ASSUMPTIONS,
            symbol="H",
            unit=TIME,
            above=0,
            slider=(200, 3000, 50),
        ),
    ] = 1000.0
    prediction_cap: Annotated[
        float,
        Input(
            "Longest prediction",
            "A prediction is the mean remaining life, counting no life beyond this. The plain mean is infinite.",
            group=ASSUMPTIONS,
            unit=TIME,
            above=0,
            slider=(150, 1000, 5),
        ),
    ] = 365.0
    positive_drift: Annotated[
        bool,
        Input(
            "Every unit wears",
            "Cuts the normal distribution of wear rates at zero. Uncut, one in six of the paper's fans improves "
            "with age.",
            group=ASSUMPTIONS,
        ),
    ] = True
    clip_recovery: Annotated[
        bool,
        Input(
            "No repair beats new",
            "Clips a recovery at the level when new.",
            group=ASSUMPTIONS,
            applies=_has_repairs,
        ),
    ] = True
    longest_interval: Annotated[
        float | Literal["auto"],
        _map_extent(
            "Map's longest interval",
            "The map shows 40 intervals up to this one. Longer ones are tried more coarsely.",
            slider=(10, 200, 10),
        ),
    ] = "auto"
    highest_threshold: Annotated[
        float | Literal["auto"],
        _map_extent(
            "Map's most life left",
            "The map has 61 thresholds from 0 to this one, which must be below the longest prediction.",
            slider=(30, 360, 30),
        ),
    ] = "auto"
    paths: Annotated[
        int,
        Input(
            "Simulated units",
            "Every policy is tried on the same units. Four times as many halve the sampling error.",
            group=MAP,
            at_least=200,
            at_most=1_000_000,
        ),
    ] = 10_000
    seed: Annotated[int, shared.seed(group=MAP)] = 1
    from_file: Annotated[
        tuple[str, ...],
        Input(
            "Left to the file",
            "With wear readings: the inputs that follow from their fit. Setting one takes it off the list. Readings "
            "cannot give the failure level, so it is asked for while it is listed.",
            group=MAP,
            choices={name: name for name in FROM_FILE},
        ),
    ] = FROM_FILE

    @classmethod
    def changed(cls, values: Values, changes: Values) -> dict[str, Any]:
        """An input that is set is no longer left to the file."""
        still_open = tuple(name for name in values["from_file"] if name not in changes)
        return {**values, "from_file": still_open, **changes}

    @classmethod
    def in_other_time_unit(cls, values: Values, factor: float) -> dict[str, Any]:
        """Convert the drift and the diffusion too, whose units are other powers of time."""
        powers = {"drift_mean": values["time_exponent"], "drift_sd": values["time_exponent"], "diffusion": 0.5}
        wear = {name: values[name] * math.pow(factor, -min(max(power, 0), 8)) for name, power in powers.items()}
        return super().in_other_time_unit(values, factor) | wear

    def check_combination(self) -> None:
        """Refuse a name in `from_file` that no file can supply."""
        if not set(self.from_file) <= set(FROM_FILE):
            raise self.declared()["from_file"].refusal(self.from_file)

    def leading_inputs(self) -> tuple[str, ...]:
        """List the prices, which need no new paths. The user's own policy has no part in the verdict."""
        return "inspection_cost", "corrective_cost", "preventive_cost", "repair_cost"

    @property
    def sign(self) -> int:
        """1 if the reading rises with wear, and -1 if it falls."""
        return 1 if self.direction == "rising" else -1

    def as_wear(self, level: Any) -> Any:
        """Convert a reading, or an array of them, to the wear since new."""
        return self.sign * (level - self.start_level)

    def as_level(self, wear: Any) -> Any:
        """Convert the wear since new, or an array of it, to a reading."""
        return self.start_level + self.sign * wear

    def allowed_wear(self) -> float:
        """Find the wear from new to failure. It is checked only here, since a file may yet supply the start."""
        span = float(self.as_wear(self.failure_level))
        if span <= 0:
            side = "above" if self.sign > 0 else "below"
            raise InputError(
                f"A new unit, at level {self.start_level:g}, is already at or past the {self.title('failure_level')} "
                f"of {self.failure_level:g}. The reading is {self.direction}, so use a failure level {side} "
                f"{self.start_level:g}, or change the direction."
            )
        return span
