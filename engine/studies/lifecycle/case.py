"""How the life-cycle study takes a case. Without a crack to measure, the predictor is the noisy one."""

from ...core.case_rules import CaseRules
from ...core.inputs import Values
from ...core.round_times import round_time
from ...data.records.lives.dataset import Lives
from ...fitting.field_logs import threshold_to_keep
from ...models.equipment import Equipment
from ...models.inputs import USUAL_PERSISTENCE
from .inputs import inspection_interval

_LIVES_IN_HORIZON = 3


def _starts(equipment: Equipment, values: Values) -> Values:
    horizon = round_time(_LIVES_IN_HORIZON * equipment.life_scale, equipment.time_unit)
    return {"predictor": "noisy", "persistence": USUAL_PERSISTENCE, "horizon": horizon}


def _with_file(values: Values, data: object) -> Values:
    if isinstance(data, Lives):
        return {} if values["predictor"] == "metrics" else {"predictor": "noisy"}
    interval = inspection_interval(values, data)
    kept = threshold_to_keep(data, values, values["alarm_intervals"] * interval, 0.0, interval)
    return {**kept, "error_scale": 1.0, **({"from_log": ()} if interval == values["interval"] else {})}


CASE_RULES = CaseRules(
    with_file=_with_file,
    outranks_file=("interval",),
    typical_life=800.0,
    key_figures=("prediction_error", "persistence"),
    starts=_starts,
)
