"""The upload step of every page: a file, what was understood of it, and the data that result."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import starmap

import streamlit as st

from engine.case.case import FileRecord
from engine.case.files import in_case_unit, study_data, without_file
from engine.case.units import time_unit
from engine.core.errors import InputError
from engine.core.formatting import counted
from engine.data.records.alerts.events import FAILURE_LIST
from engine.data.records.alerts.kind import ALERT_LOG
from engine.data.records.alerts.log import AlertLog
from engine.data.records.alerts.pairing import SecondFile, could_list_failures
from engine.data.records.columns.roles import Dataset, FileKind
from engine.data.records.draft import Draft
from engine.data.records.kinds import FILE_KINDS
from engine.data.records.register.dataset import Register
from engine.data.tables.reading import Answer, Question, Reading
from engine.models.sample_files import DESCRIPTIONS, EXAMPLES, Example
from engine.present.common.text import for_label, for_markdown

from ..controls.widgets import choice, file_box
from ..elements.display import show_notes, show_problem
from ..session.settings import Editor
from ..session.shelf import digest_of
from ..session.unread import UnreadFile
from . import placing
from .choices import show_choices, show_meanings
from .edits import with_failures
from .loading import supply, use_draft
from .open_points import FileQuestion, discard, show_question
from .samples import show_samples
from .understood import show_records, show_row_choices

_PASTED = "the pasted table"
_LAST_LIST = "upload.last_list"


class Upload:
    """Loads files of these `kinds` into the case of `editor`, at a named `place`. All pages share what is loaded.

    A file that gives no data stays beside the case as an `UnreadFile`, and what was loaded before stays in use.
    """

    def __init__(self, editor: Editor, place: str, kinds: Sequence[str]) -> None:
        self._editor, self._work, self._place, self.kinds = editor, editor.work, place, tuple(kinds)
        self._refusal_key = f"refused.{place}"
        self._has_asked = False

    def _unread(self) -> Iterator[tuple[UnreadFile, Draft]]:
        """Those to show here, newest first. An open question follows the user to any page that reads its kind."""
        for each in reversed(self._work.workspace.unread):
            draft = self._work.shelf.draft(each.record, each.kinds)
            follows = draft and isinstance(draft.fault, Question) and placing.kind_of(draft) in self.kinds
            if draft and draft.fault and (each.place == self._place or follows):
                yield each, draft

    def _question(self) -> FileQuestion | None:
        for each, draft in self._unread():
            if isinstance(draft.fault, Question):
                kept: FileQuestion | None = self._work.passing.get("question")  # with its preview
                if not (kept and kept.unread == each):
                    kept = self._work.passing["question"] = FileQuestion(each, draft, draft.fault.points)
                return kept
        return None

    def _refused(self) -> Draft | None:
        kept = (draft for _, draft in self._unread() if not isinstance(draft.fault, Question))
        return self._work.passing.get(self._refusal_key) or next(kept, None)

    def _discard_refused(self) -> None:
        discard(self._work, [each for each, draft in self._unread() if not isinstance(draft.fault, Question)])

    def _usable(self) -> dict[str, FileRecord]:
        loaded = self._work.shelf.loaded
        return {
            record.kind: record for record in self._editor.case.files if record.kind in self.kinds and loaded(record)
        }

    @property
    def record(self) -> FileRecord | None:
        """The case's newest file that is of use here."""
        return next(reversed(self._usable().values()), None)

    @property
    def draft(self) -> Draft | None:
        """That file, as it was read."""
        return self._work.shelf.draft(self.record) if self.record else None

    @property
    def data(self) -> Dataset | None:
        """The data of the page's study or, without a study, of the newest file, in the case's time unit."""
        editor, loaded = self._editor, self._work.shelf.loaded
        if study := editor.page_study:
            with contextlib.suppress(InputError):  # the page asks for it
                return study_data(editor.case, study, loaded)
        elif self.record and (data := loaded(self.record)):
            return in_case_unit(data, self.record, time_unit(editor.case))
        return None

    def _alert_log(self) -> Draft | None:
        """The alert log that is being asked about, or else the case's, whichever file is the newest."""
        if (question := self._question()) and isinstance(question.draft.shown, AlertLog):
            return question.draft
        return self._in_use(ALERT_LOG.name)

    def _in_use(self, kind: str) -> Draft | None:
        record = self._usable().get(kind)
        return self._work.shelf.draft(record) if record else None

    @property
    def kind(self) -> FileKind | None:
        """The kind of the file in use."""
        return FILE_KINDS[self.record.kind] if self.record else None

    @property
    def problem(self) -> str | None:
        """Why the last attempt failed, if it did."""
        return str(refused.fault) if (refused := self._refused()) else None

    def remove(self) -> None:
        """Remove the file in use."""
        if self.record:
            self._editor.commit(without_file(self._editor.case, self.record))

    def load(self, content: bytes, name: str) -> None:
        """Load a file: as one that the case waits for, as the second file or next export of one, or by itself."""
        editor = self._editor
        with self._work.lock, self._work.one_step():
            self._discard_refused()
            if supply(editor, content, name):
                return
            new, log = Draft(content, name, self.kinds).attempted(), self._alert_log()
            if log and placing.is_list_for(new, log):
                self.add_failures(content, name)
                return
            pairs = [(self._in_use(Register.kind), new), *((new, unread) for _, unread in self._unread())]
            if priced := next(filter(None, starmap(placing.with_prices, pairs)), None):
                self._take(priced)
                return
            if new.table and could_list_failures(new.table):
                st.session_state[_LAST_LIST] = SecondFile(content, name)
            if not (export := placing.as_next_export(new, editor.case.files, editor.work.shelf)):
                self._take(new)
                return
            draft, earlier = export
            self._take(draft)
            if draft.data and earlier.digest != digest_of(content):
                listed = f" It still goes with {draft.failures.name}." if draft.failures else ""
                editor.work.passing["caution"] = f"{name} was read with your answers for {earlier.name}.{listed}"

    def add_failures(self, content: bytes, name: str) -> None:
        """Give the alert log a list of failures. If the case holds that file as another kind, it moves."""
        with self._work.lock:
            if log := self._alert_log():
                self._take(placing.with_list(log, SecondFile(content, name)))

    def load_example(self, example: Example) -> None:
        """Load one of the simulated examples."""
        self.load(example.content(), example.file_name)

    def attempt(self, draft: Draft) -> None:
        """Read a draft and put it into the case or, if it gives no data, keep it as an unread file."""
        with self._work.lock:
            self._take(replace(draft, kinds=self.kinds).attempted())

    def _take(self, draft: Draft) -> None:
        work = self._work
        if not (draft.table or isinstance(draft.fault, Question)):  # no table, so nothing to choose or to keep
            work.passing[self._refusal_key] = draft
            return
        earlier = [(each, old) for each, old in self._unread() if placing.supersedes(draft, old)]
        with work.one_step():
            if draft.data and draft.kind:
                examples = (each for each in EXAMPLES[draft.kind.name] if each.file_name == draft.name)
                use_draft(self._editor, draft, any(each.content() == draft.content for each in examples))
                discard(work, [each for each, _ in earlier])
            else:
                discard(work, [each for each, _ in earlier])
                answers = _answers_that_still_apply(earlier, draft)
                unread = UnreadFile(self._place, draft.kinds, work.shelf.record_of(draft), answers)
                work.commit(replace(work.workspace, unread=(*work.workspace.unread, unread)))

    def _use(self, kind: str) -> None:
        case, chosen = self._editor.case, self._usable()[kind]
        self._editor.commit(replace(case, files=(*(record for record in case.files if record != chosen), chosen)))

    def _paste(self) -> None:
        self.load(st.session_state["pasted"].encode(errors="replace"), _PASTED)

    def show_question(self) -> bool:
        """Draw the open question about a file, once in a run, and say whether there is one."""
        if not (question := self._question()):
            return False
        if not self._has_asked:
            self._has_asked = True
            with st.container(border=True, gap="xsmall", key="file_question"):
                if self.problem:
                    show_problem(f"Not loaded. {self.problem}")
                show_question(question, self._editor, self.attempt)
                with st.expander("Read the file in another way", key="file_question.choices"):
                    show_choices(question.draft, self.kinds, self.attempt, wide=True)
        return True

    def show(self, wide: bool = False) -> None:
        """Draw the whole step: for the sidebar or, if `wide`, for the page's main area."""
        kinds = [FILE_KINDS[name] for name in self.kinds]
        self._show_intake(kinds)
        with st.container(gap="xsmall"):
            if self._refused() or self._question():
                self.show_refusal(wide)
            elif current := self.draft:
                self._show_in_use(current, wide)
        show_samples(kinds, self.load_example, wide)

    def ask_for_failures(self, place: str = "main") -> None:
        """Draw the box for the alert log's list of failures, and offer a file that was loaded before the log."""
        if not (log := self._alert_log()):
            return
        label = "Another list of failures" if log.failures else "List of failures (a second file)"
        file_box(label, f"failures.{place}", self.add_failures, help=DESCRIPTIONS[FAILURE_LIST.name])
        drafts = (self._work.shelf.draft(record) for record in self._editor.case.files)
        held = [
            SecondFile(one.content, one.name) for one in drafts if one and one.table and could_list_failures(one.table)
        ]
        offered = {
            one.name: one for one in (*held, st.session_state.get(_LAST_LIST)) if one and one.content != log.content
        }
        for name, listed in offered.items() if placing.awaits_failures(log) else ():
            label = for_label(f"Use {name} as the list of failures")
            st.button(
                label, key=f"failures.{place}.use.{name}", on_click=self.add_failures, args=(listed.content, name)
            )

    def show_box(self, label: str, key: str) -> None:
        """Draw only the box for a file. Each box on a page needs a key of its own."""
        tip = (
            "CSV, TSV, text, gzip, zip, xlsx, xls, ods or Parquet. The file is sent to the phmlens server, which "
            "holds it in memory for your session alone, and this browser keeps a copy."
        )
        file_box(for_label(label), key, self.load, help=tip)

    def show_refusal(self, wide: bool = True) -> None:
        """Draw the open question, or why the last attempt failed with the choices that may mend it."""
        if not self.show_question() and (refused := self._refused()):
            show_problem(refused.fault)
            st.button("Discard this attempt", on_click=self._discard_refused, key=f"discard.{self._place}")
            show_choices(refused, self.kinds, self.attempt, wide)
            show_records(refused, wide)

    def _show_intake(self, kinds: Sequence[FileKind]) -> None:
        *others, last = (kind.label.lower() for kind in kinds)
        listed = f"{', '.join(others)} or {last}" if others else last
        self.show_box(f"{listed.capitalize()} (CSV, text, a workbook or Parquet)", "upload")
        with st.expander("Or paste a table", icon=":material/content_paste:"), st.form("paste", border=False):
            st.text_area("Cells copied from a spreadsheet, with their headers", key="pasted")
            st.form_submit_button("Use this table", on_click=self._paste)

    def _show_in_use(self, current: Draft, wide: bool) -> None:
        assert current.data and current.table and current.kind
        if len(usable := self._usable()) > 1:
            names = {kind: f"{usable[kind].name} ({FILE_KINDS[kind].label.lower()})" for kind in sorted(usable)}
            label = (
                "Both files are in use. Show" if isinstance(self.data, AlertLog) and self.data.lives else "File in use"
            )
            choice(label, names, "file_in_use", current.kind.name, self._use)
        rows = f"{current.kind.label.lower()}, {counted(len(current.table.rows), 'row')}"
        second = "failures" if current.kind is ALERT_LOG else "prices"
        listed = f" with the {second} in {current.failures.name}" if current.failures else ""
        st.success(for_markdown(f"Using {current.name} ({rows}){listed}."), icon=":material/check:")
        show_records(current, wide)
        show_row_choices(current, self.attempt)
        show_meanings(current, self.attempt)
        show_choices(current, self.kinds, self.attempt, wide)
        if current.kind is ALERT_LOG and (current.failures or placing.awaits_failures(current)):
            self.ask_for_failures("step")
        record = self.record
        unit = [f"Its times are in {record.time_unit}."] if record and record.time_unit else []
        show_notes([*unit, *(note for note in current.data.notes if "Set aside " not in note)])
        with st.container(horizontal=True, gap="xsmall"):
            st.button("Remove the file", on_click=self.remove)
            if current.chosen or current.reading != Reading():
                afresh = Draft(current.content, current.name, self.kinds, failures=current.failures)
                tip = "Reads the file again without your answers and choices."
                st.button("Read it afresh", help=tip, on_click=self.attempt, args=(afresh,))
            if current.failures:
                st.button(f"Remove the list of {second}", on_click=self.attempt, args=(with_failures(current, None),))


def _answers_that_still_apply(earlier: Sequence[tuple[UnreadFile, Draft]], draft: Draft) -> dict[str, Answer]:
    """Carry over the answers to points that are still open, as when a list of failures joins the file."""
    asked = [point.text for point in draft.fault.points] if isinstance(draft.fault, Question) else []
    return {text: each.answers[text] for each, _ in earlier for text in asked if text in each.answers}
