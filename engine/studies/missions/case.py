"""How the missions study takes a case. It has only a Weibull life, and one time for all maintenance."""

import math

from scipy import special

from ...core.case_rules import CaseRules, rounded
from ...core.inputs import Values
from ...core.round_times import round_time
from ...models.equipment import LIFE, Equipment
from ...models.search import root_between

_SHAPES = 0.1, 100.0
_SHARES_OF_LIFE = {"mission_length": 0.02, "error_sd": 0.03}
"""The paper's unit lasts four missions, which suits little real equipment. Its ratio of error to mission is kept."""


def _starts(equipment: Equipment, values: Values) -> Values:
    return {
        name: round_time(share * equipment.life_scale, equipment.time_unit) for name, share in _SHARES_OF_LIFE.items()
    }


def _follows(equipment: Equipment) -> Values:
    values = {"maintenance_time": equipment.preventive_time}
    if equipment.life != "lognormal":
        return values

    def excess(shape: float) -> float:
        """The logarithm of E[T²] / E[T]² for the Weibull, less that for the lognormal."""
        return float(special.gammaln(1 + 2 / shape) - 2 * special.gammaln(1 + 1 / shape)) - equipment.life_shape**2

    shape = _SHAPES[1] if excess(_SHAPES[1]) >= 0 else root_between(excess, *_SHAPES)
    scale = equipment.mean_life / math.gamma(1 + 1 / shape)
    return values | {"life_shape": rounded(shape, 8), "life_scale": rounded(scale, 12)}


def _remarks(equipment: Equipment) -> list[str]:
    remarks = ["All maintenance takes the case's downtime for planned work, after a failure too."]
    if equipment.life == "lognormal":
        remarks.append("The case's lognormal life is replaced by a Weibull with the same mean and standard deviation.")
    elif equipment.life == "observed":
        remarks.append("The case's observed lives are replaced by the Weibull that fits them.")
    return remarks


CASE_RULES = CaseRules(
    starts=_starts,
    follows=_follows,
    sources={"maintenance_time": ("preventive_time",), "life_shape": LIFE, "life_scale": LIFE},
    remarks=_remarks,
)
