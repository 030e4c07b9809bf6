"""The frame of a study's page: question, verdict, headline figures, six tabs, and the sidebar."""

import contextlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Generic

import streamlit as st

from engine.case.files import files_needed
from engine.core.errors import InputError, OpenInputs
from engine.core.study import Caution, InputsT, Study
from engine.present.studies.presenter import presenter
from engine.studies import STUDIES, get_study

from ..elements.display import problems_shown, show_notes, show_problem
from ..live.element import follow_drags
from ..live.frames import answer_block
from ..page import Page, View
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

_INVESTMENT = "Investment"


@dataclass(frozen=True)
class Tabs(Generic[InputsT]):
    """The views that a study puts in its page's tabs. A view that raises `InputError` shows its message."""

    answer: View[InputsT]
    """The first tab. It starts with `show_main_chart`."""
    details: Mapping[str, View[InputsT]]
    """At most six further views, by label."""
    paper: Mapping[str, View[InputsT]] = field(default_factory=dict)
    """The views that only a reader of the paper wants, by label. They stand under Method."""
    families: Mapping[str, View[InputsT]] = field(default_factory=dict)
    """By an input's name: the study's own curves at several levels of that input, for the tool “One input”."""
    unsolved: View[InputsT] | None = None
    """Drawn in place of the tabs when there is no result."""

    def by_label(self, study: Study[InputsT]) -> dict[str, View[InputsT]]:
        """Arrange these views and the shared tools as the page's tabs."""
        views: dict[str, View[InputsT]] = {
            "Answer": self.answer,
            "Details": partial(switch, name="details", views=self.details),
            WHAT_IF: partial(what_if_tab, families=self.families),
            _INVESTMENT: investment_tab if Business.suits(study) else _investment_elsewhere,
            "Share": share_tab,
            "Method": partial(switch, name="method", views={"Method and limits": _method, **self.paper}),
        }
        if study.counts_investment and not study.cost_course:  # its answer is the business case
            del views[_INVESTMENT]
        return views


def show_question_and_answer(study: Study[InputsT]) -> Page[InputsT]:
    """Start a study's page: solve the user's case, and draw the question, the verdict and the headline figures."""
    enter_page(study)
    settings = Settings(study)
    page = Page(settings, Upload(settings, study.name, study.file_kinds))
    with st.container(gap=None):
        title_row = st.container(horizontal=True, wrap=False, gap="xsmall")
        title_row.title(STUDIES[study.name].question, anchor=False)
        with st.container(gap="xsmall"):
            show_example_bar(settings)
            page.waits_for_file = bool(
                page.upload.show_question() or ask_about_files(settings, files_needed(settings.case, study))
            )
        if not page.waits_for_file:
            _answer(page)
        follow_drags(page)
    with title_row:
        pin_button(page)
    return page


def show_sidebar_and_tabs(page: Page[InputsT], sidebar: Sidebar[InputsT], tabs: Tabs[InputsT]) -> None:
    """Finish a study's page. The two are drawn together, because the open tab decides which comes first."""
    if page.solved:
        _tabs(page, tabs.by_label(page.settings.study), partial(sidebar.show, page))
        return
    sidebar.show(page)
    if tabs.unsolved and not page.waits_for_file:
        with contextlib.suppress(InputError):  # its cause is already on the page
            tabs.unsolved(page)


def _answer(page: Page[Any]) -> None:
    try:
        page.solve()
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
    first_of_subject: dict[str, str] = {}
    for name, entry in STUDIES.items():
        first_of_subject.setdefault(entry.subject, name)
    for name in first_of_subject.values():
        if st.button(f"For {STUDIES[name].judges}: **{STUDIES[name].question}**", icon=":material/arrow_forward:"):
            st.session_state[Settings(get_study(name)).key("last_tab")] = _INVESTMENT
            st.switch_page(page_file(name))


def _method(page: Page[Any]) -> None:
    if notes := page_answer(page).notes:
        st.markdown("#### About this result", anchors=False)
        show_notes(notes)
    st.markdown(presenter(page.settings.study.name).method(), anchors=False)
