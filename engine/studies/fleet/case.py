"""How the fleet study takes a case. Its monitoring is the offer of the alerts study."""

import math

from ...core.case_rules import CaseRules
from ...core.inputs import Values
from ...models.equipment import Equipment
from ...monitoring.inputs import MonitoredInputs
from .inputs import MOST_CREWS, MOST_SPARES

_SAFETY = 1.2
"""Standard deviations of a Poisson demand to hold beyond its mean."""


def _enough(mean: float, most: int) -> int:
    return max(1, math.ceil(min(mean + _SAFETY * math.sqrt(mean), most)))


def _starts(equipment: Equipment, values: Values) -> Values:
    failure_rate = equipment.fleet_size / equipment.mean_life
    return {
        "spares": _enough(failure_rate * values["supply_time"], MOST_SPARES),
        "crews": _enough(failure_rate * equipment.corrective_time, MOST_CREWS),
    }


CASE_RULES = CaseRules(
    has_real_durations=True,
    starts=_starts,
    borrows=("alerts", tuple(MonitoredInputs.declared())),
    key_figures=("spares", "crews", "crew_cost", "detection", "false_alerts_per_year"),
)
