"""A policy's settings, and what one unit costs under them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...core.arrays import Floats
from . import kernel
from .cycles import ALERTED, FAILED, NEEDLESS, WARNED


@dataclass(frozen=True)
class Setting:
    """How a unit is maintained. With nothing set, it runs to failure."""

    age: float | None = None
    """Planned work is done at this age."""
    interval: float | None = None
    """Between rounds."""
    monitoring: int = kernel.UNMONITORED
    """Or `MONITORED`, or `PERFECT`: every failure becomes planned work at the last moment."""


@dataclass(frozen=True, eq=False)
class Priced:
    """One unit's long-run figures under a setting. Each has a value for each draw, NaN in an impossible one."""

    setting: Setting
    _units: Any
    _modes: Any
    _totals: Floats
    _cycles: Floats

    @property
    def cost_rate(self) -> Floats:
        """Work, downtime, checks and readings, for each unit of time. The monitoring's price is not included."""
        return self._totals[:, kernel.COST_RATE]

    @property
    def cycle_time(self) -> Floats:
        """From one renewal to the next."""
        return self._totals[:, kernel.LENGTH]

    @property
    def downtime(self) -> Floats:
        """In a cycle."""
        return self._totals[:, kernel.DOWNTIME]

    @property
    def running_time(self) -> Floats:
        """In a cycle."""
        return self.cycle_time - self.downtime

    @property
    def unavailability(self) -> Floats:
        """The share of time that the unit itself is down, whether or not a standby takes over."""
        return self.downtime / self.cycle_time

    @cached_property
    def failure_share(self) -> Floats:
        """The cycles that end in failure."""
        return self._over_modes(FAILED)

    @cached_property
    def needless_share(self) -> Floats:
        """The cycles that end because of a false alert."""
        return self._over_modes(NEEDLESS)

    @property
    def true_alerts(self) -> Floats:
        """Those acted on in a cycle, from monitoring and from rounds."""
        return self._over_modes(ALERTED)

    @property
    def false_alerts(self) -> Floats:
        """Those acted on in a cycle, from monitoring and from rounds."""
        return self._totals[:, kernel.FALSE_ALERTS]

    @property
    def timely_share(self) -> Floats:
        """Of all faults, those with an alert that is acted on and comes at least the response time ahead."""
        return self._totals[:, kernel.TIMELY]

    def mtbf(self, counts: str) -> Floats:
        """The mean time between "repairs" of any kind, or between "breakdowns"."""
        return self.cycle_time / (1 if counts == "repairs" else np.maximum(self.failure_share, 1e-300))

    def failure_rates_by_mode(self) -> Floats:
        """The failures in service of each mode (columns), for each unit of time."""
        return np.asarray(self._modes["share"] * self._cycles[..., FAILED] / self.cycle_time[:, None])

    def costs_by_mode(self) -> dict[str, Floats]:
        """What each mode (columns) adds to the cost rate: its failures, and the work and checks on its alerts."""
        modes, cycles, downtime_price = self._modes, self._cycles, self._downtime_price[:, None]
        each_time = modes["share"] / self.cycle_time[:, None]
        failure = modes["corrective_cost"] + downtime_price * modes["corrective_time"]
        planned = modes["preventive_cost"] + downtime_price * modes["preventive_time"]
        return {
            "failures": each_time * cycles[..., FAILED] * failure,
            "planned work": each_time * cycles[..., WARNED] * planned,
            "true alerts": each_time * cycles[..., ALERTED] * self._units["check_cost"][:, None],
        }

    def costs_by_cause(self) -> dict[str, Floats]:
        """The parts of the cost rate. Work includes its downtime, and false alerts the needless work they cause."""
        units, costs = self._units, {cause: cost.sum(axis=1) for cause, cost in self.costs_by_mode().items()}
        planned = units["preventive_cost"] + self._downtime_price * units["preventive_time"]
        at_the_limit = np.maximum(1 - self.failure_share - self._over_modes(WARNED) - self.needless_share, 0)
        return costs | {
            "planned work": costs["planned work"] + at_the_limit * planned / self.cycle_time,
            "false alerts": (self.false_alerts * units["check_cost"] + self.needless_share * planned) / self.cycle_time,
            "rounds": units["round_cost"] / (self.setting.interval or np.inf),
        }

    @cached_property
    def _downtime_price(self) -> Floats:
        """The cost of a unit of downtime, after the part that a standby covers."""
        lost, down = self._totals[:, kernel.LOST_SHARE], self.unavailability
        return np.asarray(self._units["downtime_cost"] * np.divide(lost, down, np.ones(len(down)), where=down > 0))

    def _over_modes(self, column: int) -> Floats:
        return np.asarray(np.minimum((self._modes["share"] * self._cycles[..., column]).sum(axis=1), 1))
