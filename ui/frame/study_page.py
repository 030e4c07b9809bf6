"""The frame of a study's page: question, verdict, headline figures, six tabs, and the sidebar."""

import contextlib
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

from engine.case.files import files_needed
from engine.core.errors import InputError, OpenInputs
from engine.core.study import Caution, InputsT, Study
from engine.present.studies.presenter import presenter
from engine.studies import STUDIES, get_study

from ..elements.display import problems_shown, show_notes, show_problem
from ..live.element import follow_drags
from ..live.frames import answer_block
from ..page import Page, Preview, View
from ..session.settings import Settings
from ..tools.business import Business
from ..tools.pins import WHAT_IF, pin_button, pin_faults
from ..tools.tabs import investment_tab, share_tab, switch, what_if_tab
from ..upload.open_inputs import show_open_inputs
from ..upload.questions import ask_about_files
from ..upload.step import Upload
from .case_panel import show_example_bar
from .entry import enter_page, session_cautions
from .main_chart import page_answer
from .navigation import page_file
from .sidebar import Sidebar

__all__ = ["Page", "Preview", "View", "study_page"]
_INVESTMENT = "Investment"
_PRICED = {"alerts": "For a supplier's alerts", "availability": "For predictions of remaining life"}


def study_page(
    study: Study[InputsT],
    *,
    controls: Sequence[str] | Callable[[Page[InputsT]], Sequence[str]],
    groups: Sequence[str],
    answer: View[InputsT],
    details: Mapping[str, View[InputsT]],
    paper: Mapping[str, View[InputsT]] | None = None,
    families: Mapping[str, View[InputsT]] | None = None,
    below_controls: View[InputsT] | None = None,
    extras: Mapping[str, View[InputsT]] | None = None,
    data_controls: View[InputsT] | None = None,
    unsolved: View[InputsT] | None = None,
    suggestions: Mapping[str, str] | None = None,
    preview: Preview[InputsT] | None = None,
) -> None:
    """Draw the page of a `study`.

    controls: the five to eight inputs that are always in view, or a function that names them for a page.
    groups: the inputs' groups, whose other inputs stand under closed expanders in this order.
    answer: the first tab. It starts with `show_main_chart`. A view that raises `InputError` shows its message.
    details: at most six further views, by label.
    paper: by label, the views that only a reader of the paper wants. They stand under Method.
    families: by an input's name, a view of the study's own curves at several levels of it, for the tool “One input”.
    below_controls: drawn below the `controls`.
    extras: by group, drawn above its controls; or by main control, drawn below it.
    data_controls: drawn above the upload step while a file is loaded.
    unsolved: drawn in place of the tabs when there is no result.
    suggestions: for an input that is a number or a word, the summary key at which its number starts.
    preview: given inputs and data, the changes that make a quick, smaller solve, or none if the full one is
        quick already. The study's `solve` must then take a `progress` argument.
    """
    enter_page(study)
    settings = Settings(study)
    page = Page(settings, Upload(settings, study.name, study.file_kinds))
    with st.container(gap=None):
        title_row = st.container(horizontal=True, wrap=False, gap="xsmall")
        title_row.title(STUDIES[study.name].question, anchor=False)
        with st.container(gap="xsmall"):
            show_example_bar(settings)
            waits_for_file = page.upload.show_question() or ask_about_files(
                settings, files_needed(settings.case, study)
            )
        if not waits_for_file:
            _answer(page, preview)
        follow_drags(page, preview)
    with title_row:
        pin_button(page)

    names = controls(page) if callable(controls) else controls
    sidebar = partial(Sidebar(names, groups, below_controls, extras or {}, data_controls, suggestions or {}).show, page)
    if page.solved:
        tabs: dict[str, View[Any]] = {
            "Answer": answer,
            "Details": partial(switch, name="details", views=details),
            WHAT_IF: partial(what_if_tab, families=families or {}),
            _INVESTMENT: investment_tab if Business.suits(study) else _investment_elsewhere,
            "Share": share_tab,
            "Method": partial(switch, name="method", views={"Method and limits": _method, **(paper or {})}),
        }
        if study.counts_investment and not study.cost_course:  # its answer is the business case
            del tabs[_INVESTMENT]
        _tabs(page, tabs, sidebar)
    else:
        sidebar()
        if unsolved and not waits_for_file:
            with contextlib.suppress(InputError):  # its cause is already on the page
                unsolved(page)


def _answer(page: Page[Any], preview: Preview[Any] | None) -> None:
    try:
        page.solve(preview)
    except OpenInputs as questions:
        show_notes(session_cautions())
        show_open_inputs(questions, page.settings)
        return
    except InputError as error:
        show_problem(error, *session_cautions())
        return
    page.cautions = [*session_cautions(), *map(Caution, pin_faults(page))]
    if page.upload.problem:
        page.cautions.insert(0, Caution(f"Not loaded, so the answer above is unchanged. {page.upload.problem}"))
    st.html(answer_block(page_answer(page), page.cautions, bool(page.preview)))


def _tabs(page: Page[Any], views: Mapping[str, View[Any]], sidebar: Callable[[], None]) -> None:
    key, last_key = page.settings.key("tab"), page.settings.key("last_tab")
    if key not in st.session_state and st.session_state.get(last_key) in views:
        st.session_state[key] = st.session_state[last_key]
    tabs = dict(zip(views, st.tabs(list(views), key=key, on_change="rerun"), strict=True))
    label = st.session_state[last_key] = next(label for label, tab in tabs.items() if tab.open)

    def in_tab(work: View[Any]) -> None:
        with tabs[label], problems_shown():
            work(page)

    # The main chart is what the user waits for. Other views can take seconds, and must not hold up the controls.
    if label == next(iter(views)):
        in_tab(views[label])
        sidebar()
    else:
        sidebar()
        in_tab(views[label])
    in_tab(Page.refine_previews)


def _investment_elsewhere(page: Page[Any]) -> None:
    st.markdown("This page does not say whether an investment pays. These studies do.")
    for name, label in _PRICED.items():
        if st.button(f"{label}: **{STUDIES[name].question}**", icon=":material/arrow_forward:"):
            st.session_state[Settings(get_study(name)).key("last_tab")] = _INVESTMENT
            st.switch_page(page_file(name))


def _method(page: Page[Any]) -> None:
    if notes := page_answer(page).notes:
        st.markdown("#### About this result", anchors=False)
        show_notes(notes)
    st.markdown(presenter(page.settings.study.name).method(), anchors=False)
