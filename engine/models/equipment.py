"""The inputs that a case gives to every study: the units, the life, the prices, the fleet and the investment."""

from typing import Annotated, Literal

from ..core.business_inputs import BusinessInputs, redeclared
from ..core.inputs import Inputs
from . import inputs as shared
from .distributions import DurationShape

LIFE = ("life", "life_scale", "life_shape")


class Equipment(shared.LifeInputs, BusinessInputs):
    """A study takes those that it declares under the same name. The defaults are an invented example: process pumps."""

    time_unit: Annotated[str, Inputs.declared()["time_unit"].about] = "days"
    currency: Annotated[str, Inputs.declared()["currency"].about] = "$"
    fleet_size: Annotated[int, redeclared("fleet_size")] = 60
    life: Annotated[Literal["weibull", "lognormal", "observed"], shared.life()] = "weibull"
    life_scale: Annotated[float, shared.life_scale()] = 1650.0
    life_shape: Annotated[float, shared.life_shape()] = 1.5
    from_lives: Annotated[tuple[shared.FittedName, ...], shared.from_lives()] = shared.FROM_LIVES
    corrective_cost: Annotated[float, shared.corrective_cost()] = 45_000.0
    preventive_cost: Annotated[float, shared.preventive_cost()] = 12_000.0
    inspection_cost: Annotated[float, shared.inspection_cost()] = 120.0
    corrective_time: Annotated[float, shared.corrective_time()] = 3.0
    preventive_time: Annotated[float, shared.preventive_time()] = 1.0
    downtime_cost: Annotated[float, shared.downtime_cost()] = 8000.0
    downtime_distribution: Annotated[DurationShape, shared.downtime_distribution()] = "fixed"
    downtime_variation: Annotated[float, shared.downtime_variation()] = 0.5
    development_cost: Annotated[float, redeclared("development_cost")] = 150_000.0
    installation_cost: Annotated[float, redeclared("installation_cost")] = 0.0
    running_cost: Annotated[float, redeclared("running_cost")] = 0.0
    unit_fee: Annotated[float, redeclared("unit_fee")] = 900.0
    fleet_ages: Annotated[Literal["new", "mixed"], BusinessInputs.declared()["fleet_ages"].about] = "mixed"

    @property
    def mean_life(self) -> float:
        """The mean of the Weibull or lognormal life."""
        return self.life_formula().mean
