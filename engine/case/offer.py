"""Whether a case holds an offer to judge, and which study judges it."""

from ..studies import OFFER_STUDY
from ..studies.alerts.inputs import CLAIMS
from .case import Case
from .files import studies_reading
from .starters import STARTERS


def judging_study(case: Case) -> str | None:
    """Name the study whose answer is the case's recommendation, or none while there is no offer and no example."""
    is_claimed = any(case.is_typed(OFFER_STUDY, name) for name in (*CLAIMS, "quoted_precision"))
    if is_claimed or case.file_of("alert_log") or any(case.name == starter.label for starter in STARTERS):
        return next(studies_reading("register")).name if case.file_of("register") else OFFER_STUDY
    return None
