"""The parts of the missions page that concern a file of lives."""

import streamlit as st

from engine.data.records.lives.dataset import Lives
from engine.data.records.lives.kind import LIVES
from engine.fitting.life.fit import fitted_weibull
from engine.models.sample_files import EXAMPLES
from engine.studies.missions.inputs import MissionsInputs

from ..page import Page
from ..upload.life_fit import show_life_fit

Missions = Page[MissionsInputs]


def lives_view(page: Missions) -> None:
    """Draw the fit of the page's file of lives, or invite the user to load one."""
    lives = page.data
    if not isinstance(lives, Lives):
        st.markdown(
            "Use your own component's life. Under **Your data** in the sidebar, load a file with one row for each "
            "unit: its age, and whether it failed at that age or was still running."
        )
        st.button("Try simulated lives", on_click=lambda: page.upload.load_example(EXAMPLES[LIVES.name][0]))
    elif page.inputs:
        given_shape = page.inputs.life_shape if page.inputs.from_lives == ("life_scale",) else None
        show_life_fit(lives, page.inputs.time_unit, given_shape, in_study=True)


def without_result(page: Missions) -> None:
    """Draw the fit of a file that gives no result.

    A button offers the shape that the control shows, since typing that same value would change nothing.
    """
    lives, inputs = page.data, page.inputs
    if not (isinstance(lives, Lives) and inputs):
        return
    if "life_shape" in inputs.from_lives and fitted_weibull(lives, inputs.life_shape):
        st.button(
            f"Assume shape {inputs.life_shape:g} and fit the scale",
            on_click=lambda: page.settings.change(from_lives=("life_scale",)),
        )
    lives_view(page)
