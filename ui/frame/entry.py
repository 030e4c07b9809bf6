"""What every page does first: it brings back the user's work, follows a link, and has the browser keep the result."""

from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from engine.case.formats.links import LINK_PARAMETER, link_content
from engine.core.errors import InputError
from engine.core.study import Caution, Study

from ..session.opening import open_file
from ..session.storage import keep_in_browser, session_storage
from ..session.work import session_work
from ..session.workspace import Workspace
from .navigation import require_menu

_LINK, _OPENED = "link", "link.opened"


@dataclass(frozen=True)
class _FollowedLink:
    text: str
    workspace: Workspace
    """Just afterwards."""
    problem: str


def enter_page(study: Study[Any] | None = None) -> None:
    """Call first on every page, with its study if it has one."""
    require_menu()
    work = session_work()
    with work.lock:  # so that the page never shows, nor the browser keeps, a change that is half made
        example = work.workspace.example
        if example and example.is_preset and not (study and study.name == example.study):
            work.show(replace(work.workspace, example=None))
        if not session_storage().is_awaited:
            _follow_link(study)
        keep_in_browser()


def _follow_link(study: Study[Any] | None) -> None:
    """Open the address's case, once in a session, so that the browser's Back button undoes no edit.

    It leaves the address when it no longer describes the page.
    """
    text, work = st.query_params.get(LINK_PARAMETER), session_work()
    followed: _FollowedLink | None = st.session_state.get(_LINK)
    opened: set[str] = st.session_state.setdefault(_OPENED, set())
    if text is None:
        st.session_state.pop(_LINK, None)
    elif text not in opened:
        opened.add(text)
        problem = ""
        try:
            open_file(work, link_content(text), "the link's scenario", study)
        except InputError as error:
            problem = f"The link was not opened. {error} Your settings are unchanged."
        st.session_state[_LINK] = _FollowedLink(text, work.workspace, problem)
    elif not (followed and followed.text == text and followed.workspace == work.workspace):
        st.session_state.pop(_LINK, None)
        del st.query_params[LINK_PARAMETER]


def session_cautions() -> list[str]:
    """What went wrong in opening a link or a file, or in keeping the work or bringing it back."""
    storage, work = session_storage(), session_work()
    link: _FollowedLink | None = st.session_state.get(_LINK)
    texts = [link.problem if link else "", "" if work.past else storage.problem, work.passing.get("caution", "")]
    if storage.has_failed:
        texts.append("This browser's storage is full or blocked, so a reload may lose your work. Save a case file.")
    return [Caution(text) for text in texts if text]
