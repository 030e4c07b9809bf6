"""What several studies' pages draw about the user's file."""

from typing import Any

import streamlit as st

from engine.fitting.field_logs import logged_interval
from engine.models.inputs import FROM_LIVES
from engine.present.common.text import for_label

from ..controls.prediction_log import log_reading_controls
from ..page import Page


def log_controls(page: Page[Any]) -> None:
    """Draw the controls for reading the page's prediction log, if it has one."""
    if log := page.log:
        log_reading_controls(page.settings, log)


def log_and_interval_controls(page: Page[Any]) -> None:
    """Draw the log's controls, and a way back from a typed interval to the log's."""
    log_controls(page)
    settings, values = page.settings, page.settings.values
    with_interval = (*values["from_log"], "interval")
    logged = logged_interval({**values, "from_log": with_interval}, page.log)
    if "interval" not in values["from_log"] and logged != values["interval"]:
        st.button(
            for_label(f"Predict every {logged:g} {values['time_unit']}, as the log does"),
            help="Sets the time between predictions, in which the alarm rule counts.",
            on_click=lambda: settings.change(from_log=with_interval),
        )


def back_to_fit_button(page: Page[Any]) -> None:
    """Draw the button that returns the page to the life that was fitted to its file."""
    st.button(
        "Back to the fit",
        help="Shape and typical life come from your file of lives until you set them.",
        disabled=set(page.settings.values["from_lives"]) == set(FROM_LIVES),
        on_click=lambda: page.settings.change(from_lives=FROM_LIVES),
    )
