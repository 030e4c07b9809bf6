"""The verification page's evidence: typed counts, replacement records or a prediction log."""

import streamlit as st

from engine.data.records.replacements import Replacements
from engine.present.common.text import for_markdown
from engine.studies.verification.evidence import component_names
from engine.studies.verification.inputs import VerificationInputs
from engine.studies.verification.rows import name_key

from ..controls.inputs import Controls
from ..controls.widgets import choice
from ..page import Page

Verification = Page[VerificationInputs]
_MOST_COMPONENTS_OFFERED = 1000


def main_controls(page: Verification) -> tuple[str, ...]:
    """List the inputs that stay in view.

    A file gives the counts, so their controls then return only if a typed count may be what is refused.
    """
    data = page.data
    counts = ("replacements", "misses") if not data or not page.inputs else ()
    alarm = ("alarm_threshold", "warning_time") if page.log else ()
    return *counts, *alarm, "lower", "upper", "required_confidence", "true_fraction", "fleet_size"


def file_remark(page: Verification) -> None:
    """Draw where the page's counts come from if that is a file, with the choice of its component."""
    settings, data = page.settings, page.data
    if data:
        st.caption(for_markdown(f"The counts come from {data.name}. Remove it under “Your data” to type your own."))
    if isinstance(data, Replacements) and len(names := component_names(data)) > 1:
        wanted = name_key(settings.values["component"])
        current = next((name for name in names if name_key(name) == wanted), "")
        options = {"": "All components"} | {name: name for name in (*names[:_MOST_COMPONENTS_OFFERED], current) if name}
        choice("Count the records of", options, settings.key("of"), current, lambda to: settings.change(component=to))


def shadow_controls(page: Verification) -> None:
    """Draw the alarm threshold while the page has no log. With one, it stands in place of the counts."""
    if not page.log:
        st.caption("To judge a prediction log, load it under “Your data”. Its alarms follow this threshold.")
        Controls(page.settings, page.settings.values).control("alarm_threshold")
