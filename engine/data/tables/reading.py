"""The user's say in how a file is read, and the questions that ask for it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ...core.errors import InputError

FAILED, WORKING, SKIP = "failed", "working", "skip"
BEFORE = "before"
"""A failure at some unknown age before the one given."""
MEANINGS = (FAILED, WORKING, SKIP, BEFORE)
HIDDEN_ROWS = {"read": "Read them too", "skip": "Leave them out"}
DECIMAL_MARKS = {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}
DATE_ORDERS = {"day-first": "Day first: 31/01/2024", "month-first": "Month first: 01/31/2024"}


@dataclass(frozen=True)
class Reading:
    """The user's choices other than columns, all of which JSON can hold. What is left empty is worked out, or asked."""

    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    status: Mapping[str, str] = field(default_factory=dict)
    """For a value in the status column, one of `MEANINGS`."""
    flip_status: bool = False
    observed_until: str | None = None
    """The date, or the reading of the hour meter, up to which units with no later record are known to have run."""
    hidden_rows: str | None = None
    """One of `HIDDEN_ROWS`, for a workbook's hidden or filtered rows."""

    def __post_init__(self) -> None:
        given = [("The decimal mark", self.decimal, DECIMAL_MARKS), ("The date order", self.date_order, DATE_ORDERS)]
        given += [("The choice for hidden rows", self.hidden_rows, HIDDEN_ROWS)]
        given += [(f"The status {value!r}", meant, dict.fromkeys(MEANINGS, "")) for value, meant in self.status.items()]
        for what, value, allowed in given:
            if value is not None and value not in allowed:
                raise InputError(f"{what} cannot be {value!r}. Use {' or '.join(allowed)}.")

    def without_statuses(self) -> "Reading":
        """Without the choices of what statuses mean, which hold for one column only."""
        return replace(self, status={}, flip_status=False)


class Question(InputError):
    """The file can be read in more than one way. The page and the command line each add how to answer."""


class ChoiceQuestion(Question):
    """Answered by setting the field `choice` of `Reading` to one of `answers`, which gives each a label."""

    def __init__(self, message: str, choice: str, answers: Mapping[str, str]) -> None:
        super().__init__(message)
        self.choice, self.answers = choice, answers


class StatusQuestion(Question):
    """`meanings` has every value of the status column, and None for those that are not understood."""

    def __init__(self, message: str, meanings: Mapping[str, str | None]) -> None:
        super().__init__(message)
        self.meanings = meanings


class ColumnQuestion(Question):
    """A column must be chosen for `role`.

    `proposal` is what the values suggest, by role. Where the file could be laid out in several ways, `readings`
    gives each a label and the columns that choose it.
    """

    def __init__(
        self,
        message: str,
        role: str,
        proposal: Mapping[str, str] | None = None,
        readings: Mapping[str, Mapping[str, str | None]] | None = None,
    ) -> None:
        super().__init__(message)
        self.role, self.proposal, self.readings = role, proposal or {}, readings or {}


def quoted(texts: list[str], most: int = 12, joint: str = ", ") -> str:
    """Headers or cells for a message, however many and however long."""
    return joint.join(repr(text[:40]) for text in texts[:most]) + (f"{joint}…" if len(texts) > most else "")
