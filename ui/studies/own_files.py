"""What several studies' pages draw about the user's file."""

from typing import Any

import streamlit as st

from engine.models.inputs import FROM_LIVES

from ..controls.prediction_log import log_reading_controls
from ..page import Page


def log_controls(page: Page[Any]) -> None:
    """Draw the controls for reading the `page`'s prediction log, if it has one."""
    if log := page.log:
        log_reading_controls(page.settings, log)


def back_to_fit_button(page: Page[Any]) -> None:
    """Draw the button that returns the `page` to the life that was fitted to its file."""
    st.button(
        "Back to the fit",
        help="Shape and typical life come from your file of lives until you set them.",
        disabled=set(page.settings.values["from_lives"]) == set(FROM_LIVES),
        on_click=lambda: page.settings.change(from_lives=FROM_LIVES),
    )
