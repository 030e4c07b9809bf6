"""How the verification study takes a case: its life and use say how fast replacements come."""

from ...core.case_rules import CaseRules, rounded
from ...core.inputs import Values
from ...fitting.field_logs import threshold_to_keep
from ...models.equipment import LIFE, Equipment

_STARTS = {"replacements": 0, "misses": 0, "lower": 0.7, "upper": 1.0, "true_fraction": 0.85}
"""The paper's records prove nothing about another case, and its band would take a small fleet decades to verify."""


def _starts(equipment: Equipment, values: Values) -> Values:
    """No algorithm can avoid a failure that gives no sign, so the example shares are of the others."""
    foreseeable = max(1 - equipment.sudden_share, 0.05)
    return _STARTS | {name: rounded(foreseeable * _STARTS[name]) for name in ("lower", "true_fraction")}


def _follows(equipment: Equipment) -> Values:
    usage = {"usage": equipment.known_year} if equipment.known_year else {}
    return {"mtbf": rounded(equipment.mean_life, 12), **usage}


CASE_RULES = CaseRules(
    typical_life=2000.0,
    starts=_starts,
    key_figures=("lower", "replacements", "misses"),
    counted_in_files=("replacements", "misses"),
    follows=_follows,
    with_file=lambda values, data: threshold_to_keep(data, values, values["alarm_threshold"], values["warning_time"]),
    sources={"mtbf": LIFE, "usage": ("use_per_year", "time_unit")},
    remarks=lambda equipment: ["The mean time between failures starts as the mean of the case's life."],
)
