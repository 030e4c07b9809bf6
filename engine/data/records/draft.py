"""A file with the choices made about it so far, for reading it step by step."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from ...core.errors import InputError
from ..tables.reading import OF_FAILURES, Answer, ChoiceQuestion, Question, Reading
from ..tables.table import Table
from .alerts.pairing import SecondFile
from .columns.roles import Columns, Dataset, FileKind
from .kinds import CHOICES_OF_TABLE, likeliest_kind, open_table, read_as, with_one_question

_STATUS_ROLES = {"status", "outcome", "label", f"{OF_FAILURES}outcome"}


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
        drafts = [replace(self, data=None, fault=None)]

        def attempt(answer: Answer) -> Dataset:
            draft = drafts[0].answered(answer) if len(drafts) > 1 else drafts[0]
            drafts.append(draft)
            table = draft.table or open_table(self.content, self.name, self.kinds, draft.reading)
            if len(drafts) == 2:
                drafts[0] = replace(draft, table=table, sheets=table.sheets)
            kind = draft.kind or likeliest_kind(table, self.kinds, draft.chosen)
            if len(drafts) == 2:
                drafts[0] = replace(drafts[0], kind=kind)
            return read_as(kind, table, draft.chosen, draft.reading, self.content, self.failures)

        try:
            data = with_one_question(attempt)
        except InputError as error:
            if isinstance(error, ChoiceQuestion) and error.choice == "sheet":
                drafts[0] = replace(drafts[0], sheets=tuple(error.answers))
            error.__context__ = None
            return replace(drafts[0], fault=error.with_traceback(None))  # its frames would hold on to the whole text
        return replace(drafts[0], data=data)

    @property
    def shown(self) -> Dataset | None:
        """The data or, while a question is open, what its suggested answers would give."""
        return self.fault.provisional if isinstance(self.fault, Question) else self.data

    def answered(self, answer: Answer) -> "Draft":
        """With an answer to the open question, or several joined by `Answer.then`."""
        chosen, reading = answer.applied(self.chosen, self.reading)
        if answer.choices.keys() & {"sheet", "encoding"}:
            return replace(self, table=None, kind=None, chosen=chosen, reading=reading)
        table = None if answer.choices.keys() & set(CHOICES_OF_TABLE) else self.table
        return replace(self, table=table, chosen=chosen, reading=reading)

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
        taken = {(role.startswith(OF_FAILURES), header) for role, header in columns.items() if header}
        others = {
            role: header for role, header in self.chosen.items() if (role.startswith(OF_FAILURES), header) not in taken
        }
        keeps_status = not _STATUS_ROLES & (columns.keys() | (self.chosen.keys() - others.keys()))
        reading = self.reading if keeps_status else self.reading.without_statuses()
        return replace(self, chosen={**others, **columns}, reading=reading)

    def with_failures(self, failures: SecondFile | None) -> "Draft":
        """With another list of failures, or none. What was chosen about the last one is dropped."""
        chosen = {role: header for role, header in self.chosen.items() if not role.startswith(OF_FAILURES)}
        return replace(self, failures=failures, chosen=chosen, reading=self.reading.without_statuses().of_table(False))

    def with_kind(self, kind: FileKind) -> "Draft":
        """To be read as another kind, whose columns are found afresh."""
        return replace(self, kind=kind, chosen={}, reading=self.reading.without_statuses())

    def with_reading(self, **choices: Any) -> "Draft":
        """With these fields of `Reading` changed."""
        if "sheet" in choices or "encoding" in choices:  # another table, to which no earlier answer applies
            return Draft(
                self.content, self.name, self.kinds, Reading(**choices), sheets=self.sheets, failures=self.failures
            )
        return replace(self, reading=replace(self.reading, **choices))
