"""The frame of a study's page: question, verdict, headline figures, views in tabs, and the sidebar."""

import contextlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from engine.core.errors import InputError
from engine.core.study import Caution, InputsT, Study
from engine.data.roles import Dataset
from engine.present import presenter
from engine.present.text import for_markdown
from engine.studies import STUDIES

from .chart import first_chart_through
from .controls import Controls
from .display import show_answer, show_notes, show_problem
from .navigation import enter_page
from .page import Page, Preview
from .pins import overlay_pins, pin_button
from .scenario import convert_business_time, follow_link, opened_scenario, scenario_controls, scenario_notes
from .settings import Settings
from .tool_tabs import TOOL_TABS
from .upload import Upload

__all__ = ["Page", "Preview", "View", "study_page"]

_UNITS = "Units"

View = Callable[[Page[InputsT]], None]


def study_page(
    study: Study[InputsT],
    *,
    groups: Sequence[str],
    views: Mapping[str, View[InputsT]],
    extras: Mapping[str, View[InputsT]] | None = None,
    data_controls: View[InputsT] | None = None,
    unsolved: View[InputsT] | None = None,
    on_load: Callable[[Settings[InputsT], Dataset], None] | None = None,
    suggestions: Mapping[str, str] | None = None,
    preview: Preview[InputsT] | None = None,
) -> None:
    """Draw the page.

    groups: the inputs' groups in sidebar order. The first starts open.
    views: by tab label. The first chart of the first view is the main one, and gets the pinned scenarios.
        A view that raises `InputError` shows its message. The tabs of `TOOL_TABS` follow.
    extras: by group, drawn above its controls.
    data_controls: drawn above the upload step while a file is loaded.
    unsolved: drawn in place of the tabs when there is no result.
    on_load: adjusts the settings to a new file, unless an opened scenario was waiting for that file.
    suggestions: for an input that is a number or a word, the summary key at which its number starts.
    preview: given inputs and data, the changes that make a quick, smaller solve, or none if the full one is
        quick already. The study's `solve` must then take a `progress` argument.
    """
    enter_page()
    settings = Settings(study)
    follow_link(settings)

    def loaded(data: Dataset) -> None:
        scenario = opened_scenario(settings)
        if on_load and not (scenario and scenario.data_file == data.name):
            on_load(settings, data)

    page = Page(settings, Upload(study.name, study.file_kinds, loaded))
    with st.container(gap=None):
        title_row = st.container(horizontal=True, wrap=False, gap="xsmall")
        title_row.title(STUDIES[study.name].question, anchor=False)
        try:
            page.solve(preview)
        except InputError as error:
            show_problem(" ".join([str(error), *scenario_notes(settings, page.file_name)]))
        else:
            _answer(page)
    with title_row:
        pin_button(page)
    with st.sidebar:
        _sidebar(page, groups, extras or {}, data_controls, suggestions or {})
    if page.solved:
        label, main_view = next(iter(views.items()))
        _tabs(page, {**views, label: partial(_with_pins, main_view), **TOOL_TABS, "Method and limits": _method})
    elif unsolved:
        with contextlib.suppress(InputError):  # its cause is already on the page
            unsolved(page)


def _answer(page: Page[Any]) -> None:
    words, result = presenter(page.settings.study.name), page.result
    notes = [*scenario_notes(page.settings, page.file_name), *result.notes]
    if page.upload.problem:
        notes.insert(0, Caution(f"Not loaded, so the answer above is unchanged. {page.upload.problem}"))
    verdict = words.verdict(result)
    if page.preview:
        verdict = replace(verdict, answer=f"Preview: {verdict.answer}")
    show_answer(verdict, words.headlines(result), notes)


def _tabs(page: Page[Any], views: Mapping[str, View[Any]]) -> None:
    key, last_key = page.settings.key("tab"), page.settings.key("last_tab")
    if key not in st.session_state and st.session_state.get(last_key) in views:
        st.session_state[key] = st.session_state[last_key]
    for tab, (label, view) in zip(st.tabs(list(views), key=key, on_change="rerun"), views.items(), strict=True):
        if tab.open:
            st.session_state[last_key] = label
            with tab:
                try:
                    view(page)
                    page.refine_previews()
                except InputError as error:
                    show_problem(error)


def _with_pins(view: View[Any], page: Page[Any]) -> None:
    with first_chart_through(partial(overlay_pins, page)):
        view(page)


def _method(page: Page[Any]) -> None:
    if page.result.notes:
        st.markdown("#### About this result", anchors=False)
        show_notes(page.result.notes)
    st.markdown(presenter(page.settings.study.name).method(), anchors=False)


def _sidebar(
    page: Page[Any],
    groups: Sequence[str],
    extras: Mapping[str, View[Any]],
    data_controls: View[Any] | None,
    suggestions: Mapping[str, str],
) -> None:
    settings, study, solved = page.settings, page.settings.study, page.solved
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
        st.markdown("**Presets**")
        for preset in study.presets:
            st.button(preset.label, help=preset.story, on_click=settings.start_from_defaults, args=(preset.changes,))
        st.button(
            "Reset",
            icon=":material/restart_alt:",
            help="Every input back to its default. A loaded file stays.",
            on_click=settings.start_from_defaults,
            args=({},),
        )
    if study.file_kinds:
        with st.expander("Your data", icon=":material/upload_file:"):
            with st.container():
                if data_controls and page.upload.data:
                    data_controls(page)
            page.upload.show()

    starts = {name: solved.summary.get(key) for name, key in suggestions.items()} if solved else {}
    shown = dict(solved.inputs) | {name: settings.values[name] for name in page.preview} if solved else settings.values
    controls = Controls(settings, shown, starts)
    declared = study.inputs.declared().values()
    for position, group in enumerate([*groups, _UNITS]):
        if not any(item.about.group == group and item.about.applies(controls.shown) for item in declared):
            continue
        box = st.expander(group, expanded=position == 0, key=settings.key("group", group), on_change="rerun")
        if box.open:
            with box, st.container(gap="xsmall"):
                with st.container():
                    if group in extras:
                        extras[group](page)
                controls.group(group)
                if group == _UNITS:
                    _time_conversion(settings)
    with st.expander("Save or open a scenario", icon=":material/save:"):
        scenario_controls(page)


def _time_conversion(settings: Settings[Any]) -> None:
    key = settings.key("time_factor")

    def convert() -> None:
        settings.restore(settings.study.inputs.in_other_time_unit(settings.values, st.session_state[key]))
        convert_business_time(settings, st.session_state[key])
        st.session_state[key] = 1.0

    st.session_state.setdefault(key, 1.0)
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        st.number_input(
            "Multiply every time by",
            1e-9,
            1e9,
            format="%g",
            key=key,
            help=for_markdown(
                "Moves the whole case to another scale: 0.001 turns a life of 770 into 0.77. Costs per unit of "
                "time follow. A loaded file is not converted."
            ),
        )
        st.button("Apply", on_click=convert)
