"""The inputs that a case gives to every study: the units, the life, the prices, the plant and the investment."""

from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

from ..core.business_inputs import BusinessInputs, redeclared
from ..core.inputs import Inputs, Values
from . import inputs as shared
from .distributions import DurationShape
from .practice_inputs import PracticeInputs, mode_rows
from .strategies import Asset
from .strategies.kernel import MODE_PRICES, lost_share

LIFE = ("life", "life_scale", "life_shape")


class Equipment(PracticeInputs, BusinessInputs):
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
    def rough_life_scale(self) -> float:
        """The typical life, or the one that an observed MTBF would give if every unit ran to failure."""
        if self.observed_mtbf == "none":
            return self.life_scale
        return self.life_scale * self.observed_mtbf / self.life_formula().mean

    @property
    def mean_life(self) -> float:
        """The mean of the Weibull or lognormal life. An observed MTBF stands in for it until it is `averaged`."""
        return self.life_formula().mean if self.observed_mtbf == "none" else self.observed_mtbf

    def mtbf(self, alerts: Callable[[], Values]) -> float:
        """The observed MTBF, or else the one that the life gives under today's practice.

        `alerts` gives the values that `averaged` takes, and is called only if anything is done today.
        """
        if self.observed_mtbf != "none":
            return self.observed_mtbf
        if self.today_age == self.today_interval == "never":
            return self.mean_life + self.over_modes("corrective_time")
        asset = self._asset(alerts())
        return float(asset.priced(asset.today).mtbf(self.mtbf_counts)[0])

    def _asset(self, alerts: Values) -> Asset:
        return Asset({**alerts, **vars(self), "use_per_year": 1.0, "quoted_precision": "none"}).checked(self)

    def averaged(self, alerts: Values) -> Self:
        """The same equipment for a study that knows one failure mode, no MTBF and no standby.

        The life is the one that gives the MTBF. Costs and times are means over the modes, and the sign time is the
        mean over the signs that the offer covers. The cost of downtime is lowered by what the standby covers when
        units run to failure, so that policy costs the same as in the alerts study.

        Args:
            alerts: The values of the alerts study, whose response to a finding decides what today's rounds prevent.

        Raises:
            InputError: If no life gives the MTBF.
        """
        changes: dict[str, Any] = {}
        if self.failure_modes:
            changes = {name: self.over_modes(name) for name in MODE_PRICES}
            changes |= {"sudden_share": self.unmonitored_share, "sign_time": _mean_sign_time(self), "failure_modes": ()}
        if self.observed_mtbf != "none" and self.life != "observed":
            changes |= {"life_scale": float(self._asset(alerts).life_scale[0]), "observed_mtbf": "none"}
        averaged = self.model_copy(update=changes)
        if not self.group_standby:
            return averaged
        down = averaged.corrective_time / (averaged.corrective_time + averaged.mean_life)
        group = float(self.group_size), float(self.group_standby), self.standby_reliability
        charged = lost_share(float(down), *group) / down if down else 1 - self.standby_reliability
        return averaged.model_copy(update={"downtime_cost": self.downtime_cost * charged, "group_standby": 0})


def _mean_sign_time(equipment: Equipment) -> float | str:
    rows = mode_rows(vars(equipment))
    signs = [(row["share"] * (1 - row["sudden_share"]), row["sign_time"]) for row in rows if row["monitored"]]
    known = [(share, time) for share, time in signs if share]
    if not known or any(time == "none" for _, time in known):
        return "none"
    return float(sum(share * time for share, time in known) / sum(share for share, _ in known))


PUMPS = Equipment.defaults()
"""The example's figures, for the studies whose defaults they are."""
