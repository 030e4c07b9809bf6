"""The parts of the availability page that concern the user's file."""

import streamlit as st

from engine.fitting.scores.predictions import ScoreInputs, score
from engine.models.sample_files import LOG_EXAMPLES
from engine.present.records.scores import score_table
from engine.present.studies.availability import charts, words
from engine.studies.availability import views
from engine.studies.availability.inputs import LOGGED_ERRORS, AvailabilityInputs

from ..elements.chart import show_chart
from ..elements.display import show_notes, show_table
from ..page import Page
from ..session.cache import cached
from .own_files import back_to_fit_button

Availability = Page[AvailabilityInputs]


def is_replayed(page: Availability) -> bool:
    """Whether the page's answer comes from replaying a log."""
    return page.result.summary.get("replay.cost_rate") is not None


def component_controls(page: Availability) -> None:
    """Draw what the page's file means for the component, with a way back to a fitted life."""
    if page.log:
        st.caption("The log supplies the lives and the first predictions, so nothing here has an effect.")
    elif page.data and page.settings.values["life"] != "observed":
        back_to_fit_button(page)


def what_if_controls(page: Availability) -> None:
    """Draw the buttons that restore or keep the metrics of the page's log."""
    if not (page.log and page.solved):
        return
    metrics = {name: getattr(page.solved.inputs, name) for name in (*LOGGED_ERRORS, "interval")}
    from_log = tuple(dict.fromkeys([*LOGGED_ERRORS, *page.settings.values["from_log"]]))

    def keep() -> None:
        with page.settings.work.one_step():
            page.settings.change(**metrics, error_scale=1.0)
            page.upload.remove()

    st.caption("The sliders below hold the log's average errors. Moving one asks what if, beside the log's own answer.")
    with st.container(horizontal=True, gap="xsmall"):
        st.button(
            "Back to the log's",
            disabled=not words.is_what_if(page.solved),
            on_click=lambda: page.settings.change(from_log=from_log),
        )
        st.button(
            "Keep without the log",
            help="Removes the log, to try these metrics on another component.",
            on_click=keep,
        )


def log_view(page: Availability) -> None:
    """Draw the replay, predictions and scores of the page's log, or invite the user to load one."""
    if not page.log:
        st.markdown(
            "Judge a real algorithm on its own record. Under **Your data** in the sidebar, load a CSV file with one "
            "row for each prediction: the unit, its age, and the predicted and the true remaining life."
        )
        st.button("Try a simulated log", on_click=lambda: page.upload.load_example(LOG_EXAMPLES[0]))
        return
    if is_replayed(page):
        show_table(words.replay_beside_model(page.result))
    else:
        st.caption("This log cannot be replayed.")
    show_chart(charts.logged_predictions(page.result, page.call(views.logged_predictions)), "predictions")
    show_scores(page)


def show_scores(page: Availability) -> None:
    """Draw the scores of the page's log. They are also shown when it can be scored but not solved."""
    if (log := page.log) and page.inputs:
        shared = {name: value for name, value in page.inputs if name in ScoreInputs.declared()}
        scores = cached(score, log, ScoreInputs(**shared))
        show_table(score_table(scores))
        show_notes(scores.notes)
