"""How the availability study takes a case."""

from contextlib import suppress

from ...core.case_rules import CaseRules
from ...core.errors import InputError
from ...core.inputs import Values
from ...data.records.predictions.log import PredictionLog
from ...fitting.field_logs import threshold_to_keep
from ...models.inputs import USUAL_PERSISTENCE
from .problem import logged_interval


def _with_file(values: Values, data: object) -> Values:
    interval = values["interval"]
    if isinstance(data, PredictionLog):
        with suppress(InputError):  # the study says why
            interval = logged_interval(values, data)
    threshold, lead = (values[name] * interval for name in ("alarm_intervals", "lead_intervals"))
    return {**threshold_to_keep(data, values, threshold, lead, interval), "error_scale": 1.0}


CASE_RULES = CaseRules(
    starts=lambda equipment, values: {"error_model": "normal", "persistence": USUAL_PERSISTENCE},
    key_figures=("accuracy_under", "accuracy_over", "persistence"),
    with_file=_with_file,
)
