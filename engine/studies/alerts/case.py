"""How the alerts study takes a case, and keeps a supplier's claims while an alert log stands in for them."""

import contextlib
from typing import Any

from ...core.case_rules import CaseRules
from ...core.errors import InputError
from ...core.inputs import Values
from ...data.records.alerts.log import AlertLog
from ...data.records.lives.dataset import Lives
from ...monitoring.inputs import FROM_LOG
from ...monitoring.problem import monitored_problem
from .inputs import AlertsInputs

_CLAIMS = {name: f"claimed_{name}" for name in FROM_LOG}


def _with_file(values: Values, log: object) -> Values:
    """The claims come back from any earlier log and, while there is one, are set aside so that controls ask what if."""
    if isinstance(log, Lives):
        return {}
    changes: dict[str, Any] = {name: values[claim] for name, claim in _CLAIMS.items() if values[claim] != "entered"}
    changes |= dict.fromkeys(_CLAIMS.values(), "entered") | {"from_log": FROM_LOG}
    if "false_alerts_per_year" in changes and "false_alerts_per_year" in values["from_log"]:
        changes["quoted_precision"] = values["quoted_precision"]  # or the rate that comes back would replace it
    if not isinstance(log, AlertLog):
        return changes
    entered = {**values, **changes}
    with contextlib.suppress(InputError):  # a quoted precision stands for a rate
        entered = dict(monitored_problem(AlertsInputs(**entered), None).inputs)
    return changes | {claim: entered[name] for name, claim in _CLAIMS.items()}


CASE_RULES = CaseRules(
    has_real_durations=True,
    key_figures=("detection", "false_alerts_per_year", "standby_reliability", "round_coverage", "round_detection"),
    with_file=_with_file,
    copies=_CLAIMS | {claim: name for name, claim in _CLAIMS.items()},
)
