"""A file with the choices made about it so far, for reading it step by step."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from ...core.errors import InputError
from ..tables.reading import ChoiceQuestion, Reading
from ..tables.table import Table
from .alerts.pairing import PREFIX, SecondFile
from .columns.roles import Columns, Dataset, FileKind
from .kinds import likeliest_kind, open_table, read_as

_STATUS_ROLES = {"status", "outcome", "label", f"{PREFIX}outcome"}


@dataclass(frozen=True, eq=False)
class Draft:
    """After `attempted` it has either `data` or a `fault`, and as much else as could be worked out."""

    content: bytes = field(repr=False)
    name: str
    kinds: tuple[str, ...]
    reading: Reading = field(default_factory=Reading)
    chosen: Columns = field(default_factory=dict)
    sheets: tuple[str, ...] = ()
    """Known even when the chosen one holds no table, so that another can be chosen."""
    table: Table | None = None
    kind: FileKind | None = None
    data: Dataset | None = None
    fault: InputError | None = None
    failures: SecondFile | None = None
    """For an alert log: its list of failures, if that is a file of its own."""

    def attempted(self) -> "Draft":
        """The draft after trying to read it with its present choices."""
        draft = replace(self, data=None, fault=None)
        try:
            table = self.table or open_table(self.content, self.name, self.kinds, self.reading)
            kind = self.kind or likeliest_kind(table, self.kinds, {})
            draft = replace(draft, table=table, kind=kind, sheets=table.sheets)
            return replace(draft, data=read_as(kind, table, self.chosen, self.reading, self.content, self.failures))
        except InputError as error:
            if isinstance(error, ChoiceQuestion) and error.choice == "sheet":
                draft = replace(draft, sheets=tuple(error.answers))
            error.__context__ = None
            return replace(draft, fault=error.with_traceback(None))  # its frames would hold on to the whole text

    @cached_property
    def headers(self) -> dict[str, str]:
        """The column that each role has so far. A role with several candidates has none."""
        if self.data:
            return dict(self.data.account.columns)
        if not (self.table and self.kind):
            return {}
        found = self.kind.candidates(self.table, self.chosen)
        headers = {role: names[0] for role, names in found.items() if len(names) == 1} | dict(self.chosen)
        return {role: header for role, header in headers.items() if header}

    def with_columns(self, columns: Columns) -> "Draft":
        """A column that had another role gives it up. What the old status column's values meant is dropped."""
        taken = {(role.startswith(PREFIX), header) for role, header in columns.items() if header}
        others = {
            role: header for role, header in self.chosen.items() if (role.startswith(PREFIX), header) not in taken
        }
        keeps_status = not _STATUS_ROLES & (columns.keys() | (self.chosen.keys() - others.keys()))
        reading = self.reading if keeps_status else self.reading.without_statuses()
        return replace(self, chosen={**others, **columns}, reading=reading)

    def with_failures(self, failures: SecondFile | None) -> "Draft":
        """With another list of failures, or none. What was chosen about the last one is dropped."""
        chosen = {role: header for role, header in self.chosen.items() if not role.startswith(PREFIX)}
        return replace(self, failures=failures, chosen=chosen, reading=self.reading.without_statuses())

    def with_kind(self, kind: FileKind) -> "Draft":
        """To be read as another kind, whose columns are found afresh."""
        return replace(self, kind=kind, chosen={}, reading=self.reading.without_statuses())

    def with_reading(self, **choices: Any) -> "Draft":
        """With these fields of `Reading` changed."""
        if "sheet" in choices or "encoding" in choices:  # another table, to which no earlier answer applies
            return Draft(
                self.content, self.name, self.kinds, Reading(**choices), sheets=self.sheets, failures=self.failures
            )
        table = None if "hidden_rows" in choices else self.table
        return replace(self, table=table, reading=replace(self.reading, **choices))
