"""What each kind of event costs, and from that a policy's long-run cost."""

from dataclasses import dataclass
from typing import Self, TypeVar

import numpy as np

from ..core.arrays import Floats
from ..core.inputs import Inputs

Share = TypeVar("Share", Floats, float, Floats | float)


@dataclass(frozen=True)
class Prices:
    """The price of each event and the mean downtime of each renewal, under the names of the inputs that set them."""

    preventive_cost: float
    corrective_cost: float
    preventive_time: float = 0.0
    corrective_time: float = 0.0
    downtime_cost: float = 0.0
    inspection_cost: float = 0.0
    repair_cost: float = 0.0

    @classmethod
    def of(cls, inputs: Inputs) -> Self:
        """The prices among a study's `inputs`. One that the study lacks is 0."""
        return cls(*(vars(inputs).get(name, 0.0) for name in cls.__annotations__))

    def downtime(self, failure_share: Share) -> Share:
        """The mean downtime of a cycle, when `failure_share` of the cycles end in failure."""
        return (1 - failure_share) * self.preventive_time + failure_share * self.corrective_time

    def cost_rate(
        self,
        failure_share: Floats | float,
        running_time: Floats | float,
        inspections: Floats | float = 0.0,
        repairs: Floats | float = 0.0,
    ) -> Floats:
        """E[cost of a cycle] / E[length of a cycle], by the renewal-reward theorem.

        Args:
            failure_share: The chance that a cycle ends in failure.
            running_time: A cycle's mean time in service, without its downtime.
            inspections: Their mean number in a cycle.
            repairs: The mean number of partial repairs in a cycle.

        Returns:
            The long-run cost per unit of time, in the shape that the arguments broadcast to.
        """
        cost = (1 - failure_share) * self.preventive_cost + failure_share * self.corrective_cost
        if self.preventive_time or self.corrective_time:
            downtime = self.downtime(failure_share)
            cost, running_time = cost + self.downtime_cost * downtime, running_time + downtime
        return np.asarray((cost + (self.inspection_cost * inspections + self.repair_cost * repairs)) / running_time)
