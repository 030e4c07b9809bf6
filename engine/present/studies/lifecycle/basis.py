"""How costs up to the horizon are worded. Each is for one unit that starts new."""

from dataclasses import dataclass

from ....core.formatting import calendar_time
from ....core.study import Result
from ....studies.lifecycle.inputs import LifecycleInputs
from ...common.money import round_money


@dataclass(frozen=True)
class Basis:
    """Words the period covered, and a cost over it."""

    inputs: LifecycleInputs

    @classmethod
    def of(cls, result: Result[LifecycleInputs]) -> "Basis":
        """Take the period and the currency from a result's inputs."""
        return cls(result.inputs)

    @property
    def period(self) -> str:
        """The horizon: "14 years" or "1,000 h"."""
        year, horizon = self.inputs.known_year, self.inputs.horizon
        return calendar_time(horizon / year) if 0 < year <= horizon else self.inputs.as_time(horizon)

    def figure(self, cost: float, digits: int = 3) -> str:
        """Word a cost: "€384"."""
        return round_money(self.inputs, cost, digits)
