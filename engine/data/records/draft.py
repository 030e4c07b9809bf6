"""Reading a file: step by step as a `Draft` with the choices made so far, or at once with `read_data`."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ...core.errors import InputError
from ...core.files import file_name, read_bytes
from ..tables.reading import Answer, ChoiceQuestion, Point, Question, Reading
from ..tables.table import Table
from .alerts.log import AlertLog
from .alerts.pairing import SecondFile
from .columns.roles import Columns, Dataset, FileKind
from .kinds import FILE_KINDS, likeliest_kind, open_table, read_as
from .lives.dataset import Lives
from .register.dataset import Register

_PERHAPS_GARBLED = r"[^ -~“”…]|\w[“”…]\w"
_MOST_POINTS = 40
OF_THE_TABLE = {"sheet", "encoding", "separator"}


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
        draft = further = self._tried()
        if not isinstance(question := draft.fault, Question) or question.provisional:
            return draft
        new = question.points  # go on with the suggested answers, so as to ask everything at once
        while any(point.answers for point in new) and len(question.points) < _MOST_POINTS:
            further = further.answered(Question(*new).suggestion)._tried()
            question.provisional, asked = further.data, {point.text for point in question.points}
            if isinstance(further.fault, Question):
                new = [point for point in further.fault.points if point.text not in asked]
            else:
                new = [Point(f"With the first answer, this would remain: {further.fault}")] if further.fault else []
            question.points = [*question.points, *new]
        return draft

    def _tried(self) -> "Draft":
        draft = replace(self, data=None, fault=None)
        try:
            table = self.table or open_table(self.content, self.name, self.kinds, self.reading)
            draft = replace(draft, table=table, sheets=table.sheets)
            kind = self.kind or likeliest_kind(table, self.kinds, self.chosen)
            draft = replace(draft, kind=kind)
            return replace(draft, data=read_as(kind, table, self.chosen, self.reading, self.content, self.failures))
        except InputError as error:
            if isinstance(error, ChoiceQuestion) and error.choice == "sheet":
                draft = replace(draft, sheets=tuple(error.answers))
            if draft.table and (guess := draft.table.encoding_guess) and re.search(_PERHAPS_GARBLED, str(error)):
                if isinstance(error, Question):
                    error.points[-1] = replace(error.points[-1], text=f"{error.points[-1].text} {guess}")
                else:
                    error.args = (f"{error} {guess}",)
            error.__context__ = None
            return replace(draft, fault=error.with_traceback(None))  # its frames would hold on to the whole text

    @property
    def shown(self) -> Dataset | None:
        """The data or, while a question is open, what its suggested answers would give."""
        return self.fault.provisional if isinstance(self.fault, Question) else self.data

    def answered(self, answer: Answer) -> "Draft":
        """With an answer to the open question, or several joined by `Answer.then`."""
        chosen, reading = answer.applied(self.chosen, self.reading)
        if answer.choices.keys() & OF_THE_TABLE:
            return replace(self, table=None, kind=None, chosen=chosen, reading=reading)
        return replace(self, table=None if "decimal" in answer.choices else self.table, chosen=chosen, reading=reading)


def read_data(
    path: str | Path,
    *kinds: str,
    columns: Columns | None = None,
    failures: str | Path | None = None,
    lives: str | Path | Lives | None = None,
    prices: str | Path | None = None,
    **choices: Any,
) -> Dataset:
    """Read a file as one of the named kinds (default: any).

    Args:
        path: The file.
        *kinds: Names from `FILE_KINDS`.
        columns: The header for each role that the file does not settle; None leaves a role empty.
        failures: For an alert log, a file of failures, whose roles are written as "failures.unit".
        lives: For an alert log, lives for a study to take the life from: a file, or one that has been read.
        prices: For a register, a file of prices to join by name.
        **choices: `sheet`, `encoding`, `separator`, `decimal`, `date_order`, `status`, `flip_status`,
            `observed_until`, `hidden_rows`, `where`, `where_not`, `ignore` and `fill_down`, as in docs/data.md.

    Returns:
        The data for a study, a fit or `score`, with notes on all that was read, passed over and set aside.

    Raises:
        InputError: If the file cannot be read, or can be read in more than one way.
    """
    reading, kinds = Reading(**choices), kinds or tuple(FILE_KINDS)
    if unknown := [kind for kind in kinds if kind not in FILE_KINDS]:
        raise InputError(f"There is no kind of file named {unknown[0]!r}. Use one of {', '.join(FILE_KINDS)}.")
    for is_given, kind, what in (
        (failures or lives, AlertLog.kind, "A second file goes only with an alert log"),
        (prices, Register.kind, "Prices go only with a register"),
    ):
        if is_given and kind not in kinds:
            raise InputError(f"{what}, which cannot be used here. Leave it out.")
        kinds = (kind,) if is_given else kinds
    second = SecondFile(read_bytes(Path(beside)), file_name(Path(beside))) if (beside := failures or prices) else None
    draft = Draft(read_bytes(Path(path)), file_name(Path(path)), kinds, reading, columns or {}, failures=second)
    draft = draft.attempted()
    if draft.fault:
        raise draft.fault
    data = Dataset.required(draft.data, "Reading")
    if not (lives and isinstance(data, AlertLog)):
        return data
    try:
        listed = read_data(lives, Lives.kind) if isinstance(lives, str | Path) else lives
    except Question as question:
        raise InputError(f"{question} To answer, read the lives with read_data, and pass what it returns.") from None
    return data.with_lives(Lives.required(listed, "The life beside an alert log"))
