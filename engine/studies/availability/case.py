"""How the availability study takes a case."""

from ...core.case_rules import CaseRules
from ...core.inputs import Values
from ...fitting.field_logs import logged_interval, threshold_to_keep
from ...models.inputs import USUAL_PERSISTENCE


def _with_file(values: Values, data: object) -> Values:
    interval = logged_interval(values, data)
    threshold, lead = (values[name] * interval for name in ("alarm_intervals", "lead_intervals"))
    return {**threshold_to_keep(data, values, threshold, lead, interval), "error_scale": 1.0}


CASE_RULES = CaseRules(
    starts=lambda equipment, values: {"error_model": "normal", "persistence": USUAL_PERSISTENCE},
    key_figures=("accuracy_under", "accuracy_over", "persistence"),
    with_file=_with_file,
    outranks_file=("interval",),
)
