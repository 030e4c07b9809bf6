"""The Share tab: the memo with its slides and workbook, a link and a case file."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

import streamlit as st

from engine.case.case import longest_about
from engine.case.formats.writing import case_link
from engine.core.errors import InputError
from engine.present.common.finding import Finding
from engine.present.report.chapter import Chapter, solved_chapters, studies_in_use
from engine.present.report.memo import Memo, make_memo
from engine.present.report.page import memo_html
from engine.present.report.slides import memo_slides
from engine.present.report.workbook import workbook
from engine.present.tools.answer import Answer
from engine.studies import STUDIES

from ..controls.widgets import mirror
from ..elements.display import show_download, show_for_copying, show_notes, show_sentence
from ..page import Page
from .case_file import save_button
from .pins import pins
from .tool import Tool

_LONGEST_SAFE_LINK = 4000


def share(page: Page[Any], tools: Mapping[str, Tool], included: dict[str, bool]) -> None:
    """Draw the ways to share the case. `included` says which tools go into the memo."""
    left, right = st.columns([3, 2], gap="large")
    with left, st.container(gap="xsmall"):
        _memo(page, tools, included)
    with right:
        _link(page)


def _link(page: Page[Any]) -> None:
    case = page.settings.case_to_share
    st.markdown("**Let someone else try it**")
    show_sentence("This link holds the whole case and its pins, for anyone who can reach this server.")
    link = case_link(case, page.settings.study, st.context.url or "")
    with st.container(key="case_link"):
        show_for_copying(link)
    if len(link) > _LONGEST_SAFE_LINK:
        show_notes([f"It has {len(link):,} characters, which some mail programs and servers cut short."])
    show_sentence("A case file does the same in any copy of phmlens. Open it on Home, or at the foot of the sidebar.")
    save_button(page.settings, "Case file", page.settings.key("share_file"))
    records = [*case.files, *(record for pin in case.pins for record in pin.files)]
    if names := dict.fromkeys(name for record in records for name in (record.name, record.failures_name) if name):
        show_sentence(f"Neither holds your data. Send {' and '.join(names)} too; they will be asked for by name.")


def _about(page: Page[Any]) -> None:
    """Draw the memo's name, supplier, author, date and paragraph, which the case keeps."""
    settings = page.settings

    def change(field: str, text: Any) -> None:
        settings.commit(replace(settings.case, **{field: text}))

    def shown(field: str) -> dict[str, Any]:
        box = mirror(f"memo.{field}", getattr(settings.case, field), partial(change, field))
        return box | {"max_chars": longest_about(field)}

    hints = {"name": "Feed pumps", "supplier": "Its name", "author": "Your name", "date": date.today().isoformat()}
    for column, (field, hint) in zip(st.columns([3, 2, 2, 2], gap="xsmall"), hints.items(), strict=True):
        label = "Name of the case" if field == "name" else field.capitalize()
        column.text_input(label, placeholder=hint, **shown(field))
    st.text_area("A paragraph of your own, for the first page", height=68, **shown("comment"))


def _ticked_studies(page: Page[Any]) -> list[str]:
    """Draw a box for each study. Until the user says, those that the case has put to use are ticked."""
    case, own = page.settings.case, page.settings.study.name
    if not (case.name if page.settings.example else page.settings.work.workspace.has_case):
        st.caption("Describe your equipment on Home to put several studies in one memo.")
        return []
    chosen: dict[str, bool] = st.session_state.setdefault("memo.studies", {})
    ticks = dict.fromkeys(studies_in_use(case), True) | chosen | {own: True}
    st.caption("Add studies. The memo says which one its recommendation rests on, and why others differ.")
    with st.container(horizontal=True, gap="xsmall"):
        for name, entry in STUDIES.items():
            shown = mirror(f"memo.study.{name}", ticks.get(name, False), partial(chosen.__setitem__, name))
            st.checkbox(entry.title, disabled=name == own, **shown)
    return [name for name in STUDIES if ticks.get(name) and name != own]


def _findings(tools: Mapping[str, Tool], included: Mapping[str, bool]) -> list[Finding]:
    findings: list[Finding] = []
    for label in filter(included.get, tools):
        try:
            found = tools[label].findings()
        except InputError as error:
            show_notes([f"“{label}” is left out. {error}"])
            continue
        if not found:
            show_notes([f"“{label}” is left out until you run it for these inputs, under What if."])
        findings += found
    return findings


def _memo(page: Page[Any], tools: Mapping[str, Tool], included: dict[str, bool]) -> None:
    settings = page.settings
    st.markdown("**Make the decision memo**")
    _about(page)
    buttons = st.empty()
    buttons.caption("Preparing the memo…")  # in place of buttons that would give an outdated one
    others = _ticked_studies(page)
    st.caption("Add this page's tools, as you last set them.")
    with st.container(horizontal=True, gap="xsmall"):
        for label in tools:
            key = settings.key("report", label)
            st.checkbox(label, **mirror(key, included.get(label, False), partial(included.__setitem__, label)))
    part, notes = settings.part, Answer.of(settings.part, page.result).case_notes
    case = replace(part.case, pins=settings.case_to_share.pins)
    own = Chapter(case, part.definition, page.result, page.data, notes, pins(page), _findings(tools, included))

    def memo() -> Memo:
        """Made only on a click, outside the page's run, so that the other studies never slow the tab."""
        chapters, left_out = solved_chapters(case, others, part.loaded)
        return make_memo([own, *chapters], left_out)

    with buttons.container(horizontal=True):
        show_download("Memo (.html)", lambda: memo_html(memo()), f"{part.study}.html", type="primary")
        show_download("Slides (.pptx)", lambda: memo_slides(memo()), f"{part.study}.pptx")
        show_download("Workbook (.xlsx)", lambda: workbook(memo()), f"{part.study}.xlsx")
