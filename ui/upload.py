"""The upload step of every page: a file, the role of each column, and the data that result."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import streamlit as st

from engine.core.errors import InputError
from engine.core.numbers import counted
from engine.data.kinds import FILE_KINDS, likeliest_kind
from engine.data.reading import ColumnQuestion
from engine.data.roles import Columns, Dataset, FileKind
from engine.data.table import Table, read_table
from engine.present.text import for_markdown

from .display import show_notes, show_problem
from .widgets import choice

_NO_COLUMN = ""


@dataclass(frozen=True)
class Draft:
    """A table with the user's choices so far."""

    table: Table
    kind: FileKind
    chosen: Columns = field(default_factory=dict)

    def header(self, role: str) -> str:
        if role in self.chosen:
            return self.chosen[role] or _NO_COLUMN
        headers = [name for name in self.kind.candidates(self.table)[role] if name not in self.chosen.values()]
        return headers[0] if len(headers) == 1 else _NO_COLUMN


@dataclass
class _Files:
    loaded: dict[str, tuple[Draft, Dataset]] = field(default_factory=dict)
    """By kind, oldest first. All pages share them."""
    refused: dict[str, tuple[Draft | None, str]] = field(default_factory=dict)
    """By page: the last attempt, if it failed, and why. What was loaded before stays in use."""
    uploads: int = 0


class Upload:
    def __init__(self, page: str, kinds: Sequence[str], on_load: Callable[[Dataset], None]) -> None:
        self._page, self._kinds, self._on_load = page, kinds, on_load
        self._files: _Files = st.session_state.setdefault("files", _Files())

    def _current(self) -> tuple[Draft, Dataset] | None:
        return next((entry for kind, entry in reversed(self._files.loaded.items()) if kind in self._kinds), None)

    @property
    def data(self) -> Dataset | None:
        """The newest file that this page can use."""
        current = self._current()
        return current[1] if current else None

    @property
    def problem(self) -> str | None:
        return self._files.refused.get(self._page, (None, None))[1]

    def remove(self) -> None:
        if self._files.refused.pop(self._page, None) is None and (current := self._current()):
            del self._files.loaded[current[0].kind.name]

    def load(self, content: bytes, name: str) -> None:
        try:
            table = read_table(content, name)
        except InputError as error:
            self._files.refused[self._page] = None, str(error)
        else:
            self._attempt(Draft(table, likeliest_kind(table, self._kinds, {})))

    def _attempt(self, draft: Draft) -> None:
        try:
            dataset = draft.kind.read(draft.table, draft.chosen)
        except InputError as error:
            remedy = " Choose it under “Your data” in the sidebar." if isinstance(error, ColumnQuestion) else ""
            self._files.refused[self._page] = draft, f"{error}{remedy}"
            return
        self._files.refused.pop(self._page, None)
        earlier = self._files.loaded.pop(draft.kind.name, None)
        self._files.loaded[draft.kind.name] = draft, dataset
        if not earlier or earlier[0].table is not draft.table:
            self._on_load(dataset)

    def _receive(self, key: str) -> None:
        if file := st.session_state.get(key):
            self._files.uploads += 1  # a new, empty uploader: the table is kept, not the widget's file
            self.load(file.getvalue(), file.name)

    def _choose(self, draft: Draft, role: str, header: str) -> None:
        others = {name: taken for name, taken in draft.chosen.items() if not header or taken != header}
        self._attempt(replace(draft, chosen={**others, role: header or None}))

    def show(self) -> None:
        kinds = [FILE_KINDS[name] for name in self._kinds]
        key = f"upload.{self._files.uploads}"
        st.file_uploader(
            " or ".join(kind.label.lower() for kind in kinds).capitalize() + " (CSV)",
            key=key,
            on_change=partial(self._receive, key),
            help=" ".join(kind.description for kind in kinds) + " The file stays in this browser session.",
        )
        current = self._current()
        draft, problem = self._files.refused.get(self._page, (current[0] if current else None, None))
        if problem:
            show_problem(problem)
        elif current:
            rows = counted(len(current[0].table.rows), "row")
            st.success(for_markdown(f"Using {current[1].name} ({rows})."), icon=":material/check:")
            show_notes(current[1].notes)
        if problem or current:
            st.button("Discard this attempt" if problem else "Remove the file", on_click=self.remove)
        if draft:
            self._show_roles(draft)
        self._show_examples(kinds)

    def _show_roles(self, draft: Draft) -> None:
        st.caption("The column taken for each role. Change any that is wrong.")
        with st.container(horizontal=True, gap="xsmall"):
            headers = {_NO_COLUMN: "(none)"} | {header: header for header in draft.table.headers}
            for role in draft.kind.roles:
                choose = partial(self._choose, draft, role.name)
                choice(role.label, headers, f"role.{role.name}", draft.header(role.name), choose, width=126)
        st.dataframe(draft.table.cells.head(5), height=150)

    def _show_examples(self, kinds: Sequence[FileKind]) -> None:
        st.caption("Or try a simulated example:")
        for example in (example for kind in kinds for example in kind.examples):
            with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
                st.button(
                    example.label,
                    on_click=lambda example=example: self.load(example.content(), example.file_name),
                    width="stretch",
                )
                st.download_button(
                    ":material/download:",
                    example.content,
                    example.file_name,
                    "text/csv",
                    key=f"example.{example.file_name}",
                    help="Download it, to see the form of the file.",
                    on_click="ignore",
                    type="tertiary",
                )
