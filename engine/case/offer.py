"""Whether a case holds an offer to judge, and which study judges it."""

from ..studies.alerts.inputs import CLAIMS
from .case import Case
from .starters import STARTERS


def judging_study(case: Case) -> str | None:
    """Name the study whose answer is the case's recommendation, or none while there is no offer and no example."""
    has_register = bool(case.file_of("register"))
    is_claimed = any(case.is_typed("alerts", name) for name in (*CLAIMS, "quoted_precision"))
    if is_claimed or case.file_of("alert_log") or any(case.name == starter.label for starter in STARTERS):
        return "plant" if has_register else "alerts"
    return None
