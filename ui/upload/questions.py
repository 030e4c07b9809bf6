"""What must be settled about a case's files before there is a verdict: one that is missing, or its unit of time."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import streamlit as st

from engine.case import files
from engine.case.case import FileRecord
from engine.case.units import time_unit
from engine.core.calendar import calendar_factor
from engine.data.records.columns.roles import Dataset
from engine.present.common.text import for_label, for_markdown

from ..controls.case import USUAL_UNITS, factor_box
from ..controls.widgets import mirror, typed_number
from ..elements.display import show_problem
from ..session.settings import Editor
from .step import Upload


def ask_about_files(editor: Editor, records: Sequence[FileRecord]) -> bool:
    """Draw the first open question about these `records` of the case in `editor`, and say whether there was one."""
    for record in records:
        if not (data := editor.work.shelf.loaded(record)):
            _ask_for_file(editor, record)
            return True
        if record.awaits_unit:
            with st.container(border=True, gap="xsmall", key="file_unit"):
                (_ask_for_factor if record.time_unit else _ask_for_unit)(editor, record, data)
                st.button("Remove this file", type="tertiary", on_click=_go_without, args=(editor, record))
            return True
    return False


def _go_without(editor: Editor, record: FileRecord) -> None:
    editor.commit(files.without_file(editor.case, record))


def _ask_for_file(editor: Editor, record: FileRecord) -> None:
    shelf = editor.work.shelf
    kinds = editor.page_study.file_kinds if editor.page_study and not record.digest else ()
    kinds = kinds if record.kind in kinds else (record.kind,)
    upload = Upload(editor, "missing", kinds)
    with st.container(border=True, gap="xsmall", key="missing_file"):
        if draft := shelf.draft(record):
            show_problem(f"{record.name} can no longer be read as it was. {draft.fault}")
        else:
            names = " and ".join(shelf.lacking(record))
            st.markdown(for_markdown(f"This was worked out with the file {names}, which is not here."))
        if upload.kinds:
            upload.show_box(f"Load {' and '.join(shelf.lacking(record)) or record.name}", "missing")
            upload.show_refusal()
        st.button("Go on without it", on_click=_go_without, args=(editor, record))


def _ask_for_unit(editor: Editor, record: FileRecord, data: Dataset) -> None:
    def answer(unit: str) -> None:
        case, unit = editor.case, unit.strip()
        if unit and files.needs_factor(case, unit):
            editor.commit(case.with_record(record, replace(record, time_unit=unit)))
        elif unit:
            _settle(editor, record, data, unit, None)

    st.markdown(f"**{for_markdown(f'In what unit does {record.name} count time?')}** Every page will then use it.")
    present = time_unit(editor.case)
    others = [unit for unit in USUAL_UNITS if calendar_factor(present, unit) != 1]
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
        for place, unit in enumerate([present, *others] if present.strip() else others):
            st.button(for_label(unit), key=f"file_unit.{place}", on_click=answer, args=(unit,))
        look = {"placeholder": "Another, then Enter", "label_visibility": "collapsed", "max_chars": 40, "width": 170}
        st.text_input("Another unit", **mirror("file_unit.other", "", answer), **look)  # type: ignore[call-overload]


def _ask_for_factor(editor: Editor, record: FileRecord, data: Dataset) -> None:
    old, new = time_unit(editor.case), record.time_unit
    settle = partial(_settle, editor, record, data, new)
    st.markdown(f"**{for_markdown(f'{record.name} counts time in {new}, but your times are in {old}.')}**")
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"):
        typed_number(factor_box(old, new), "file_unit.factor", None, settle, placeholder="Then Enter", width=260)
        st.button(for_label(f"My numbers are already in {new}"), on_click=settle, args=(None,))


def _settle(editor: Editor, record: FileRecord, data: Dataset, unit: str, factor: float | None) -> None:
    if record in editor.case.files:  # or else this is a second click
        with editor.work.lock:
            editor.commit_converted(files.with_file_unit(editor.case, record, data, unit, factor))
