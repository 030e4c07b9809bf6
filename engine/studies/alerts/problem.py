"""One question of buying: the best alternative, the monitored policy, and what monitoring is worth."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from ...core.arrays import Floats
from ...data.records.columns.roles import Dataset
from ...decide.investment import Investment
from ...models.distributions import Discrete
from ...models.prices import Prices
from ...models.warnings import LEAST_SAVING, NO_MONITORING, MonitoredUnit
from ...monitoring.problem import MonitoredProblem, monitored_problem
from .inputs import AlertsInputs

_SCAN_SHARES = special.expit(np.linspace(9, -9, 73))


@dataclass(frozen=True, eq=False)
class Problem:
    """The settled inputs with what follows from them, each part worked out when it is first needed."""

    given: MonitoredProblem[AlertsInputs]

    @classmethod
    def of(cls, inputs: AlertsInputs, data: Dataset | None) -> "Problem":
        """The problem that these `inputs` and `data` pose. Raises `InputError`."""
        return cls(monitored_problem(inputs, data))

    @property
    def inputs(self) -> AlertsInputs:
        """As used."""
        return self.given.inputs

    @cached_property
    def prices(self) -> Prices:
        """Of work and downtime."""
        return Prices.of(self.inputs)

    @cached_property
    def unmonitored(self) -> MonitoredUnit:
        """A unit that runs to failure, or is replaced on a schedule."""
        return MonitoredUnit(self.given.life, NO_MONITORING)

    @cached_property
    def monitored(self) -> MonitoredUnit:
        """A unit under the monitoring on offer."""
        return MonitoredUnit(self.given.life, self.given.monitoring())

    @cached_property
    def schedule_age(self) -> float | None:
        """The best schedule without monitoring, or None if that is to run to failure."""
        return self.unmonitored.best_age_limit(self.prices)

    @cached_property
    def age_limit(self) -> float | None:
        """That of the monitored policy."""
        return self.inputs.age_limit_for(self.monitored)

    @cached_property
    def alternative_rate(self) -> float:
        """The cost rate of the best policy without monitoring."""
        return self.unmonitored.cost_rate(self.prices, self.schedule_age)

    @cached_property
    def fleet_year(self) -> float:
        """What turns one unit's cost rate into the fleet's cost in a year."""
        return self.inputs.fleet_size * self.inputs.year

    @cached_property
    def present_worth(self) -> float:
        """What turns one unit's cost rate into the present value of the fleet's costs."""
        return float(self.fleet_year * Investment.of(self.inputs).annuity)

    @cached_property
    def spending(self) -> float:
        """The present value of the outlay and the fees."""
        return float(Investment.of(self.inputs).spending)

    def net_present_value(self, cost_rate: Any) -> Any:
        """Of monitoring with this `cost_rate`, a number or an array, against the best alternative."""
        return (self.alternative_rate - cost_rate) * self.present_worth - self.spending

    def value_with(self, **changes: float) -> float:
        """The net present value with these changes to the claims or the response time.

        For searches and maps, a best age limit comes from one scan and a parabola, which is right to about 1e-5 of
        the cost rate.
        """
        rates = MonitoredUnit(self.given.life, self.given.monitoring(**changes)).cost_rates(self.prices, self._scan)
        lowest, best = float(rates.min()), int(rates.argmin())
        if 0 < best < len(_SCAN_SHARES) - 1 < len(rates) and not isinstance(self.given.life, Discrete):
            before, after = rates[best - 1], rates[best + 1]
            lowest -= (after - before) ** 2 / (8 * (before - 2 * lowest + after))
        return float(self.net_present_value(lowest if lowest < rates[-1] * (1 - LEAST_SAVING) else rates[-1]))

    @cached_property
    def likely_limits(self) -> Floats:
        """The age limits between which to choose for other alerts. Infinity, for never, is last if it is allowed."""
        if self.inputs.age_limit != "best":
            return np.array([self.age_limit or np.inf])
        return np.unique([self.age_limit or np.inf, self.schedule_age or np.inf, np.inf])

    @cached_property
    def _scan(self) -> Floats:
        if self.inputs.age_limit != "best":
            return self.likely_limits
        return np.append(self.given.life.outlived_by(_SCAN_SHARES), self.likely_limits)
