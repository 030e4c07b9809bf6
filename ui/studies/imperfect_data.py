"""The parts of the imperfect-maintenance page that concern a file of wear readings."""

import streamlit as st

from engine.core.errors import InputError
from engine.data.records.wear.readings import WEAR, WearReadings
from engine.models.sample_files import EXAMPLES
from engine.present.common.text import to_csv
from engine.present.common.typed import NumberBox
from engine.present.studies.imperfect import charts, words
from engine.studies.imperfect.inputs import FROM_FILE, ImperfectInputs
from engine.studies.imperfect.solver import prepare_with_policy

from ..elements.chart import show_chart
from ..elements.display import sentence_row, show_download, show_problem, show_table
from ..page import Page
from ..upload.wear_fit import show_wear_fit

Imperfect = Page[ImperfectInputs]


def fit_view(page: Imperfect) -> None:
    """Draw the fit of the page's readings. It is also shown while the study waits for a failure level."""
    if isinstance(readings := page.data, WearReadings):
        _apply_controls(page, readings)
        show_wear_fit(readings, in_study=True)


def _apply_controls(page: Imperfect, readings: WearReadings) -> None:
    settings = page.settings
    is_waiting = "failure_level" in settings.values["from_file"]
    key = settings.key("fit", readings.digest[:16], is_waiting or settings.values["failure_level"])
    problem_key = settings.key("fit_problem")
    box = NumberBox(ImperfectInputs.declared()["failure_level"].about).named("A unit fails at level")
    old = None if is_waiting else settings.values["failure_level"]

    def apply() -> None:
        """Copy the fitted values, so that links and case files hold them without the file."""
        left = tuple(name for name in FROM_FILE if name != "failure_level")
        try:
            level = box.read(st.session_state[f"{key}.level"], old)
            changes = {"failure_level": level, "from_file": left}
            start = {**settings.values, **changes, "longest_interval": "auto", "highest_threshold": "auto"}
            fitted = prepare_with_policy(ImperfectInputs(**start), readings).inputs
        except InputError as error:
            st.session_state[problem_key] = str(error)
        else:
            settings.restore(dict(fitted.replace(from_file=("interval", "threshold"))))

    with st.form(key, border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input(box.label, box.text(old), key=f"{key}.level", autocomplete="off", width=190)
        st.form_submit_button(
            "Apply the fit",
            type="primary",
            on_click=apply,
            help="Replaces the wear, the repairs, the time scales and your policy. The prices stay.",
        )
        if is_waiting:
            st.form_submit_button("Keep my own inputs", on_click=lambda: settings.change(from_file=()))
    with st.container():
        if problem := st.session_state.pop(problem_key, None):
            show_problem(problem)


def units_view(page: Imperfect) -> None:
    """Draw the advice on each unit of the page's file and its fit, or invite the user to load one."""
    if not page.data:
        st.markdown(
            "Fit the model to your own units, and get advice on each. Under **Your data** in the sidebar, load a file "
            "with one row for each reading: the unit, its age, the level and any repair."
        )
        st.button("Try simulated readings", on_click=lambda: page.upload.load_example(EXAMPLES[WEAR.name][0]))
        return
    result = page.result
    left, right = st.columns([3, 2])
    with left:
        with sentence_row(words.advice_counts(result)):
            show_download("All units", lambda: to_csv(result.tables["units"]), "units.csv", type="tertiary")
        with st.container(height=310, border=False):
            show_table(words.advice_table(result))
    with right:
        show_chart(charts.lives_against_file(result), "lives")
    st.markdown("#### The fit", anchors=False)
    fit_view(page)
