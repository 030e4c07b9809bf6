"""The upload step of every page: a file, what was understood of it, and the data that result."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from engine.case.case import FileRecord
from engine.case.files import in_case_unit, study_data, without_file
from engine.case.units import time_unit
from engine.core.errors import InputError
from engine.core.formatting import counted
from engine.data.records.alerts.kind import ALERT_LOG
from engine.data.records.alerts.log import AlertLog
from engine.data.records.columns.roles import Dataset, Example, FileKind
from engine.data.records.draft import Draft
from engine.data.records.kinds import FILE_KINDS
from engine.data.tables.reading import Question
from engine.present.common.text import for_markdown

from ..controls.widgets import choice, file_box
from ..elements.display import media_type, show_download, show_notes, show_problem
from ..session.settings import Editor
from .alert_log import list_templates, show_failure_list
from .choices import show_answers, show_choices, show_preview
from .loading import supply, use_draft

PASTED = "the pasted table"


class Upload:
    """Loads files of these `kinds` into the case of `editor`, at a named `place`. All pages share what is loaded."""

    def __init__(self, editor: Editor, place: str, kinds: Sequence[str]) -> None:
        self._editor, self._place, self.kinds = editor, place, tuple(kinds)
        self._refused: dict[str, Draft] = st.session_state.setdefault("upload.refused", {})
        """By place: the last attempt, if it failed. What was loaded before stays in use."""

    def _usable(self) -> dict[str, FileRecord]:
        loaded = self._editor.work.shelf.loaded
        return {
            record.kind: record for record in self._editor.case.files if record.kind in self.kinds and loaded(record)
        }

    @property
    def record(self) -> FileRecord | None:
        """The case's newest file that is of use here."""
        return next(reversed(self._usable().values()), None)

    def _current(self) -> Draft | None:
        return self._editor.work.shelf.draft(self.record) if self.record else None

    @property
    def data(self) -> Dataset | None:
        """In the case's time unit: what the page's study is solved with or, without a study, the newest file."""
        editor, loaded = self._editor, self._editor.work.shelf.loaded
        if study := editor.page_study:
            with contextlib.suppress(InputError):  # the page asks for it
                return study_data(editor.case, study, loaded)
        elif self.record and (data := loaded(self.record)):
            return in_case_unit(data, self.record, time_unit(editor.case))
        return None

    @property
    def draft(self) -> Draft | None:
        """The failed attempt if there is one, or else the file in use."""
        return self._refused.get(self._place) or self._current()

    @property
    def kind(self) -> FileKind | None:
        """That of the file in use."""
        return FILE_KINDS[self.record.kind] if self.record else None

    @property
    def problem(self) -> str | None:
        """Why the last attempt failed, if it did."""
        if not (refused := self._refused.get(self._place)):
            return None
        remedy = " Answer under “Your data” in the sidebar." if isinstance(refused.fault, Question) else ""
        return f"{refused.fault}{remedy}"

    def remove(self) -> None:
        """Remove the failed attempt if there is one, or else the file in use."""
        if self._refused.pop(self._place, None) is None and self.record:
            self._editor.commit(without_file(self._editor.case, self.record))

    def load(self, content: bytes, name: str) -> None:
        """Load a file, as the one that the case is waiting for if it is."""
        with self._editor.work.lock:
            if supply(self._editor, content, name):
                self._refused.pop(self._place, None)
            else:
                self.attempt(Draft(content, name, self.kinds))

    def load_example(self, example: Example) -> None:
        """Load one of the simulated examples."""
        self.load(example.content(), example.file_name)

    def attempt(self, draft: Draft) -> None:
        """Read a `draft` and use it or, if it is refused, keep it beside the file in use."""
        with self._editor.work.lock:
            draft = replace(draft, kinds=self.kinds).attempted()
            if not (draft.data and draft.kind):
                self._refused[self._place] = draft
                return
            self._refused.pop(self._place, None)
            is_example = any(
                each.file_name == draft.name and each.content() == draft.content for each in draft.kind.examples
            )
            use_draft(self._editor, draft, is_example)

    def _use(self, kind: str) -> None:
        case, chosen = self._editor.case, self._usable()[kind]
        self._editor.commit(replace(case, files=(*(record for record in case.files if record != chosen), chosen)))

    def _paste(self) -> None:
        self.load(st.session_state["pasted"].encode(errors="replace"), PASTED)

    def show(self, wide: bool = False) -> None:
        """`wide` lays it out for the page's main area."""
        kinds = [FILE_KINDS[name] for name in self.kinds]
        self._show_intake(kinds)
        with st.container(gap="xsmall"):
            if self.problem:
                self._show_fault()
            elif current := self._current():
                self._show_in_use(current)
            if draft := self.draft:
                show_choices(draft, self.kinds, self.attempt, wide)
                if draft.kind is ALERT_LOG:
                    show_failure_list(draft, self.attempt)
                show_preview(draft)
        places = st.columns(len(kinds), border=True) if wide else [st.container() for _ in kinds]
        for place, kind in zip(places, kinds, strict=True):
            with place, st.container(gap="xsmall"):
                self._show_samples(kind, wide)

    def show_box(self, label: str, key: str) -> None:
        """Draw only the box for a file, with this `label`, under a `key` of its own on the page."""
        tip = (
            "CSV, TSV, text, gzip, zip, xlsx, xls, ods or Parquet. The file is sent to the phmlens server, which "
            "holds it in memory for your session alone, and this browser keeps a copy."
        )
        file_box(for_markdown(label), key, self.load, help=tip)

    def show_refusal(self) -> None:
        """Draw why the last attempt failed, with the choices that may mend it, if it did."""
        if refused := self._refused.get(self._place):
            self._show_fault()
            show_choices(refused, self.kinds, self.attempt, wide=True)

    def _show_fault(self) -> None:
        refused = self._refused[self._place]
        if isinstance(refused.fault, Question):
            st.warning(for_markdown(str(refused.fault)), icon=":material/help:")
        else:
            show_problem(refused.fault)
        with st.container(horizontal=True, gap="xsmall"):
            show_answers(refused, self.attempt)
            st.button("Discard this attempt", on_click=self.remove)

    def _show_intake(self, kinds: Sequence[FileKind]) -> None:
        *others, last = (kind.label.lower() for kind in kinds)
        listed = f"{', '.join(others)} or {last}" if others else last
        self.show_box(f"{listed.capitalize()} (CSV, text, a workbook or Parquet)", "upload")
        with st.expander("Or paste a table", icon=":material/content_paste:"), st.form("paste", border=False):
            st.text_area("Cells copied from a spreadsheet, with their headers", key="pasted")
            st.form_submit_button("Use this table", on_click=self._paste)

    def _show_in_use(self, current: Draft) -> None:
        assert current.data and current.table and current.kind
        if len(usable := self._usable()) > 1:
            names = {kind: f"{usable[kind].name} ({FILE_KINDS[kind].label.lower()})" for kind in sorted(usable)}
            label = (
                "Both files are in use. Show" if isinstance(self.data, AlertLog) and self.data.lives else "File in use"
            )
            choice(label, names, "file_in_use", current.kind.name, self._use)
        rows = f"{current.kind.label.lower()}, {counted(len(current.table.rows), 'row')}"
        st.success(for_markdown(f"Using {current.name} ({rows})."), icon=":material/check:")
        record = self.record
        unit = [f"Its times are in {record.time_unit}."] if record and record.time_unit else []
        show_notes([*unit, *current.data.notes])
        st.button("Remove the file", on_click=self.remove)

    def _show_samples(self, kind: FileKind, wide: bool) -> None:
        with st.container(horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall"):
            st.markdown(f"**{kind.label}**", help=None if wide else kind.description, width="stretch")
            tip, key = "A few made-up rows to replace with your own.", f"template.{kind.name}"
            show_download(
                "Template", lambda: kind.template, f"{kind.name}_template.csv", key=key, help=tip, type="tertiary"
            )
        if wide:
            st.caption(kind.description)
        if kind is ALERT_LOG:
            list_templates()
        for example in kind.examples:
            with st.container(horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall"):
                st.button(
                    example.label,
                    on_click=self.load_example,
                    args=(example,),
                    width="stretch",
                    wrap=True,
                )
                st.download_button(
                    ":material/download:",
                    example.content,
                    example.file_name,
                    media_type(example.file_name),
                    key=f"example.{example.file_name}",
                    help="Download this example.",
                    on_click="ignore",
                    type="tertiary",
                )
