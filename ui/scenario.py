"""Saving the inputs to a scenario file, and opening one."""

from typing import Any

import streamlit as st

from engine.core.errors import InputError
from engine.core.inputs import Inputs
from engine.core.scenario import Scenario, read_scenario

from .display import show_notes, show_problem
from .settings import Settings


def opened_scenario(settings: Settings[Any]) -> Scenario[Any] | None:
    scenario: Scenario[Any] | None = st.session_state.get(settings.key("scenario"))
    return scenario


def scenario_notes(settings: Settings[Any], loaded_file: str | None) -> tuple[str, ...]:
    """What to say about the opened scenario, for as long as its inputs stand."""
    scenario = opened_scenario(settings)
    return scenario.data_notes(loaded_file) if scenario and dict(scenario.inputs) == settings.values else ()


def scenario_controls(settings: Settings[Any], inputs: Inputs | None, loaded_file: str | None) -> None:
    name, key, problem_key = (
        settings.study.name,
        settings.key("scenario_file"),
        settings.key("scenario_problem"),
    )

    def receive() -> None:
        st.session_state[problem_key] = None
        if file := st.session_state[key]:
            try:
                scenario = read_scenario(file.getvalue(), settings.study)
            except InputError as error:
                st.session_state[problem_key] = f"{error} Your settings are unchanged."
            else:
                st.session_state[settings.key("scenario")] = scenario
                settings.restore(dict(scenario.inputs))

    st.download_button(
        "Save these inputs",
        (lambda: Scenario(name, inputs, loaded_file).to_toml()) if inputs else "",
        f"{name}.toml",
        "application/toml",
        on_click="ignore",
        disabled=inputs is None,
        icon=":material/download:",
        help="Every input, but none of your data.",
    )
    if st.file_uploader("Open a scenario file", key=key, on_change=receive, max_upload_size=1):
        if problem := st.session_state.get(problem_key):
            show_problem(problem)
        elif scenario := opened_scenario(settings):
            show_notes(scenario.notes)
