"""The parts of a page on monitoring that concern an alert log or a file of lives."""

from typing import Any

import streamlit as st

from engine.data.records.alerts.log import AlertLog
from engine.models.inputs import FROM_LIVES
from engine.monitoring.inputs import FROM_LOG
from engine.studies.alerts.inputs import CLAIMS

from ..controls.inputs import Controls
from ..elements.display import show_problem
from ..page import Page
from ..upload.alert_log import scoring_controls


def trial_remark(page: Page[Any]) -> None:
    """Say above the claims' controls that they show the trial's figures, with a way back from a what-if."""
    if not (isinstance(page.data, AlertLog) and page.solved):
        return
    if set(page.settings.values["from_log"]) == set(FROM_LOG):
        st.caption("“From file” marks the trial's figures. Move one to ask what if.")
    else:
        st.button("Back to the trial's figures", on_click=lambda: page.settings.change(from_log=FROM_LOG))


def claim_controls(page: Page[Any]) -> None:
    """Draw the supplier's claims, which stand beside the trial's figures."""
    controls = Controls(page.settings, dict(page.result.inputs))
    for column, name in zip(st.columns(3), CLAIMS, strict=True):
        with column:
            controls.number(f"claimed_{name}")


def file_controls(page: Page[Any]) -> None:
    """Draw the settings for scoring the page's alert log, and a way back to the life that its file gives."""
    data, settings, summary = page.data, page.settings, page.solved.summary if page.solved else {}
    if isinstance(data, AlertLog) and data.failures:
        with st.container(gap="xsmall"):
            threshold = summary.get("log.score_threshold") or summary.get("best_threshold")
            scoring_controls(settings, data, summary.get("log.warning_window"), threshold)
    if set(settings.values["from_lives"]) != set(FROM_LIVES):
        st.button(
            "Take the life from the file",
            help="Your own shape or typical life is in use. This undoes that.",
            on_click=lambda: settings.change(from_lives=FROM_LIVES),
        )


def without_result(page: Page[Any]) -> None:
    """Ask for the list of failures, if that is what the page's alert log lacks."""
    if isinstance(page.data, AlertLog) and not page.data.failures:
        if page.upload.problem:
            show_problem(page.upload.problem)
        page.upload.ask_for_failures()
