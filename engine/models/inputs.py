"""The inputs that several studies share, each with one label, help text, unit and valid range.

Each name here is the input's own, and builds its `Input`. A study adds only its group, slider and default:

    corrective_cost: Annotated[float, shared.corrective_cost(group=COSTS, slider=(0, 10_000, 100))] = 800.0
"""

from functools import partial
from typing import TYPE_CHECKING, Any, Literal

from ..core.errors import InputError
from ..core.inputs import MONEY, MONEY_PER_TIME, TIME, Input, Inputs, Values
from .distributions import Distribution, Lognormal, Weibull

FittedName = Literal["life", "life_shape", "life_scale"]
FROM_LIVES: tuple[FittedName, ...] = ("life", "life_shape", "life_scale")
LIFE_MODELS = {"weibull": "Weibull", "lognormal": "Lognormal", "observed": "The lives in the data file"}
DURATION_SHAPES = {"fixed": "Always the same", "exponential": "Random: exponential", "lognormal": "Random: lognormal"}
USUAL_PERSISTENCE = 0.7
"""Where a user's own case starts. Four public prediction logs gave 0.61 to 0.79."""
_LOGNORMAL_SHAPE = 0.4


def _has_formula(values: Values) -> bool:
    return values.get("life", "weibull") in ("weibull", "lognormal")


_price = partial(Input, unit=MONEY, at_least=0)
_downtime = partial(Input, unit=TIME, at_least=0)

life = partial(
    Input,
    "Life model",
    "How long units last. A file of lives gets the better fit of Weibull and lognormal, until you choose one or use "
    "it as it is.",
    choices=LIFE_MODELS,
)
life_scale = partial(
    Input,
    "Typical life",
    "Weibull: the scale, by which 63% have failed. Lognormal: the median.",
    symbol="η",
    unit=TIME,
    above=0,
    applies=lambda values: _has_formula(values) and values.get("observed_mtbf", "none") == "none",
)
life_shape = partial(
    Input,
    "Wear-out pattern",
    "The shape of the life. Weibull: above 1 units wear out, and higher means more alike. Lognormal: the standard "
    f"deviation of the logarithm, so higher means less alike; it starts at {_LOGNORMAL_SHAPE}.",
    symbol="β",
    at_least=0.01,
    at_most=100,
    applies=_has_formula,
)
from_lives = partial(
    Input,
    "Fitted to the lives",
    "What a loaded file of lives supplies. With all three listed, the better-fitting model is taken. Setting an input "
    "takes it and the model off this list; with a Weibull shape set, the scale is fitted at that shape.",
    choices={name: name for name in FROM_LIVES},
)

corrective_cost = partial(
    _price, "Cost of a failure", "Each replacement after a failure, with the new unit and any damage, but no downtime."
)
preventive_cost = partial(_price, "Cost of planned work", "Each replacement before failure, apart from any downtime.")
inspection_cost = partial(_price, "Cost of an inspection", "Each measurement with its prediction.")
downtime_cost = partial(
    _price,
    "Cost of downtime",
    "Lost for each unit of time that the component is down, whatever the cause.",
    unit=MONEY_PER_TIME,
)
corrective_time = partial(_downtime, "Downtime after a failure", "Mean time from a failure until a new unit runs.")
preventive_time = partial(
    _downtime, "Downtime for planned work", "Mean time from the start of planned work until a new unit runs."
)
downtime_distribution = partial(
    Input, "Downtimes are", "Whether a downtime differs from job to job. Its mean is the same.", choices=DURATION_SHAPES
)
downtime_variation = partial(
    Input,
    "Variation of downtimes",
    "Standard deviation over mean, for lognormal downtimes.",
    at_least=0,
    at_most=10,
    slider=(0, 2, 0.05),
    applies=lambda values: values["downtime_distribution"] == "lognormal",
    is_share=True,
)

interval = partial(
    Input,
    "Time between inspections",
    "Each inspection gives a prediction of the remaining life. They fall at multiples of this age.",
    symbol="τ",
    unit=TIME,
    above=0,
)
alarm_intervals = partial(
    Input,
    "Alarm threshold",
    "The alarm is raised once failure is predicted to come within this many times the time between inspections.",
    unit="inspections ahead",
    at_least=1,
    at_most=10_000,
    slider=(1, 20, 1),
)
persistence = partial(
    Input,
    "Persistence of errors",
    "How far a unit's error repeats from one prediction to the next. At 0 every error is new; at 1 an overrated unit "
    "stays overrated.",
    symbol="ρ",
    at_least=0,
    at_most=1,
)
sudden_share = partial(
    Input,
    "Failures with no sign",
    "The share of units whose failure no prediction can foresee, such as from a shock.",
    at_least=0,
    at_most=1,
    slider=(0, 1, 0.01),
    is_share=True,
)
schedule_age = partial(
    Input,
    "Scheduled replacement age",
    "The schedule that prediction must beat. It needs no inspections. The best age has the lowest long-run cost, and "
    "may be never.",
    unit=TIME,
    above=0,
    choices={"best": "Use the best age"},
)
horizon = partial(
    Input, "Period covered", "The horizon over which costs are added up, starting with a new unit.", unit=TIME, above=0
)
histories = partial(
    Input,
    "Simulated histories",
    "For the simulation that checks the solver. Each spans the horizon, and four times as many halve its error.",
    at_least=100,
    slider=(1000, 50_000, 1000),
)
seed = partial(Input, "Random seed", "The same seed gives the same simulated results.", at_least=0)


def check_horizon(inputs: Inputs, life: Distribution, most_lives: int) -> None:
    """Raise `InputError` if the `horizon` among the `inputs` spans more than `most_lives` of the median `life`."""
    if vars(inputs)["horizon"] > most_lives * life.median:
        raise InputError(
            f"{inputs.title('horizon')} is over {most_lives:,} typical lives of {inputs.as_time(life.median)}. "
            f"Use at most {inputs.as_time(most_lives * life.median)}; the long-run cost does not depend on it."
        )


class LifeInputs(Inputs):
    """The rules between `life`, `life_shape`, `life_scale` and `from_lives`.

    The study declares those fields itself, in the order of its controls. Without `life`, its life is Weibull.
    """

    if TYPE_CHECKING:
        life_shape: float
        life_scale: float
        from_lives: tuple[FittedName, ...]

    @classmethod
    def changed(cls, values: Values, changes: Values) -> dict[str, Any]:
        """A value that is set is no longer fitted, and a change to or from the lognormal brings a shape that suits."""
        # A study's own life model, such as the crack, is no choice of a fit. A shape or a scale belongs to one model.
        chosen = {
            name for name in FROM_LIVES if name in changes and (name != "life" or changes[name] in (*LIFE_MODELS,))
        }
        still_fitted = tuple(name for name in values["from_lives"] if not chosen or name not in {"life", *chosen})
        updated = super().changed({**values, "from_lives": still_fitted}, changes)
        is_lognormal = updated.get("life") == "lognormal"
        if "life_shape" not in changes and is_lognormal != (values.get("life") == "lognormal"):
            updated["life_shape"] = _LOGNORMAL_SHAPE if is_lognormal else cls.declared()["life_shape"].default
        return updated

    def check_combination(self) -> None:
        """Refuse a shape outside its family's range."""
        super().check_combination()
        if self.life_model == "weibull" and self.life_shape < 0.1:
            raise InputError(f"{self.title('life_shape')} is too low for a Weibull life. Use 0.1 or more.")
        if self.life_model == "lognormal" and self.life_shape > 3:
            raise InputError(
                f"{self.title('life_shape')} is too high for a lognormal life, where it is the standard "
                "deviation of the logarithm. Use 3 or less."
            )

    @property
    def life_model(self) -> str:
        """The value of `life`, or "weibull" in a study that offers no choice."""
        return str(self.__dict__.get("life", "weibull"))

    def life_formula(self) -> Distribution:
        """The lognormal life with this shape and scale if that is chosen, and otherwise the Weibull."""
        return (Lognormal if self.life_model == "lognormal" else Weibull)(self.life_shape, self.life_scale)
