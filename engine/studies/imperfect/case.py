"""How the imperfect-maintenance study takes a case: the paper's wear, on the scale of the case's life."""

from ...core.case_rules import CaseRules, rounded
from ...core.inputs import Values
from ...core.round_times import round_time
from ...core.study import Caution
from ...models.equipment import LIFE, Equipment
from .inputs import ImperfectInputs

_EXAMPLE = ImperfectInputs.defaults() | {"drift_sd": 0.13, "service_limit": 2000.0}
"""The paper's fan without its very slow wearers, so that 99.9% of units fail before the service limit."""
_MEAN_LIFE = 480.0
"""The example's mean life when it is run to failure, with its repairs."""
_WEAR = ("drift_mean", "drift_sd", "diffusion", "repair_decay", "repair_rate")
_TIMES = ("interval", "threshold", "service_limit", "prediction_cap")


def _on_scale_of(equipment: Equipment) -> Values:
    return ImperfectInputs.in_other_time_unit(_EXAMPLE, equipment.mean_life / _MEAN_LIFE)


def _starts(equipment: Equipment, values: Values) -> Values:
    scaled = _on_scale_of(equipment)
    return {name: round_time(scaled[name], equipment.time_unit) for name in _TIMES} | {"repair_cost": 0.0}


def _follows(equipment: Equipment) -> Values:
    scaled = _on_scale_of(equipment)
    return {name: rounded(scaled[name], 12) for name in _WEAR}


CASE_RULES = CaseRules(
    typical_life=500.0,
    starts=_starts,
    key_figures=("failure_level",),
    follows=_follows,
    sources=dict.fromkeys(_WEAR, LIFE),
    remarks=lambda equipment: [
        Caution("Until you load wear readings, the pattern of wear is an example, stretched to your equipment's life."),
        "The example's wear and repairs are sped up or slowed down to give the mean of the case's life. How much lives "
        "differ is the example's too, and not the case's. Partial repairs are free until you price them.",
    ],
)
