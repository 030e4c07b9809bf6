"""The user's say in how a file is read, and the one question that asks for it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any, Self

from ...core.errors import InputError

FAILED, WORKING, SKIP = "failed", "working", "skip"
BEFORE = "before"
"""A failure at some unknown age before the one given."""
MEANINGS = (FAILED, WORKING, SKIP, BEFORE)
HIDDEN_ROWS = {"read": "Read them too", "skip": "Leave them out"}
SEPARATORS = {"comma": "Commas", "semicolon": "Semicolons", "tab": "Tabs", "bar": "Bars", "space": "Spaces"}
DECIMAL_MARKS = {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}
DATE_ORDERS = {"day-first": "Day first: 31/01/2024", "month-first": "Month first: 01/31/2024"}
DATE_ORDERS |= {"year-first": "Year first: 24/01/31"}
OF_FAILURES = "failures."
"""Before a role or a header that belongs to an alert log's list of failures."""
_BY_HEADER, _HEADER_LISTS = ("where", "where_not"), ("ignore", "fill_down")

Columns = Mapping[str, str | None]
"""The header that plays each role, or two joined by +. None leaves the role empty."""


@dataclass(frozen=True)
class Reading:
    """The user's choices other than columns, all of which JSON can hold. What is left empty is worked out, or asked."""

    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    status: Mapping[str, str] = field(default_factory=dict)
    """For a value in the status column, one of `MEANINGS`."""
    flip_status: bool = False
    observed_until: str | None = None
    """The date, or the reading of the hour meter, up to which units with no later record are known to have run."""
    hidden_rows: str | None = None
    """One of `HIDDEN_ROWS`, for a workbook's hidden or filtered rows."""
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """By header, the values of the rows to keep."""
    where_not: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """By header, the values of the rows to leave out."""
    ignore: Sequence[str] = ()
    """The headers of columns that play no part, and about which nothing is asked."""
    fill_down: Sequence[str] = ()
    """The headers of columns in which an empty cell means the same as the one above."""

    def __post_init__(self) -> None:
        given = [("The decimal mark", self.decimal, DECIMAL_MARKS), ("The date order", self.date_order, DATE_ORDERS)]
        given += [("The choice for hidden rows", self.hidden_rows, HIDDEN_ROWS)]
        given += [("The separator", self.separator, SEPARATORS)]
        given += [(f"The status {value!r}", meant, dict.fromkeys(MEANINGS, "")) for value, meant in self.status.items()]
        for what, value, allowed in given:
            if value is not None and value not in allowed:
                raise InputError(f"{what} cannot be {value!r}. Use {' or '.join(allowed)}.")
        for name in _BY_HEADER:
            object.__setattr__(self, name, {key: _listed(values) for key, values in getattr(self, name).items()})
        for name in _HEADER_LISTS:
            object.__setattr__(self, name, _listed(getattr(self, name)))

    def without_statuses(self) -> "Reading":
        """Without the choices of what statuses mean, which hold for one column only."""
        return replace(self, status={}, flip_status=False)

    def of_table(self, is_failures: bool) -> "Reading":
        """With the choices about the columns of one of an alert log's two tables, under their own headers."""

        def own(header: str) -> str:
            return header.removeprefix(OF_FAILURES) if header.startswith(OF_FAILURES) == is_failures else ""

        return Reading(**_with_headers(vars(self), own))


def _with_headers(choices: Mapping[str, Any], renamed: Callable[[str], str]) -> dict[str, Any]:
    """Fields of `Reading` with the headers in them renamed. One that becomes empty is dropped."""
    found = dict(choices)
    for name in found.keys() & _BY_HEADER:
        found[name] = {renamed(header): values for header, values in found[name].items() if renamed(header)}
    return found | {name: list(filter(None, map(renamed, found[name]))) for name in found.keys() & _HEADER_LISTS}


def _listed(values: object) -> list[str]:
    """A caller may give one value for a list, and True or 3 for the text of a cell."""
    return [str(value) for value in (values if isinstance(values, list | tuple | set | dict) else [values])]


def merged(choices: Mapping[str, Any], more: Mapping[str, Any]) -> dict[str, Any]:
    """Fields of `Reading` with `more` laid over them. Those that hold several entries keep their others."""
    both = {**choices, **more}
    for name in choices.keys() & more.keys() & {"status", *_BY_HEADER}:
        both[name] = {**choices[name], **more[name]}
    for name in both.keys() & _HEADER_LISTS:
        both[name] = list(dict.fromkeys([*choices.get(name, ()), *more.get(name, ())]))
    return both


@dataclass(frozen=True)
class Answer:
    """One way to settle an open point: columns for roles, and fields of `Reading`."""

    label: str
    """It follows the word "For"."""
    columns: Columns = field(default_factory=dict)
    choices: Mapping[str, Any] = field(default_factory=dict)

    def then(self, other: "Answer") -> "Answer":
        """Both answers together."""
        return Answer(other.label, {**self.columns, **other.columns}, merged(self.choices, other.choices))

    def applied(self, chosen: Columns, reading: Reading) -> tuple[Columns, Reading]:
        """The user's earlier choices with this answer added."""
        return {**chosen, **self.columns}, Reading(**merged(vars(reading), self.choices))

    def of_failures(self) -> "Answer":
        """The answer as it is written beside an alert log, when it is about the list of failures."""
        choices = _with_headers(self.choices, lambda header: OF_FAILURES + header)
        return Answer(self.label, {OF_FAILURES + role: header for role, header in self.columns.items()}, choices)


@dataclass(frozen=True)
class Point:
    """One thing that the file leaves open."""

    text: str
    answers: Sequence[Answer] = ()
    role: str | None = None
    """The role, if choosing any column for it also answers."""
    header: str | None = None
    """The column, if choosing rows by its `values` also answers."""
    values: Mapping[str, int] = field(default_factory=dict)
    """The number of rows with each."""
    meanings: Mapping[str, str | None] = field(default_factory=dict)
    """If giving each status a meaning also answers: those that are known so far."""
    choice: str | None = None
    """The field of `Reading`, if typing a value for it also answers."""
    is_likely: bool = False
    """Whether something in the file speaks for the first answer."""

    @property
    def is_guess(self) -> bool:
        """Whether only the user can choose among the answers, so that none may be offered as the right one."""
        return len(self.answers) > 1 and not self.is_likely


class Question(InputError):
    """The file can be read in more than one way. The page and the command line each add how to answer."""

    def __init__(self, *points: Point) -> None:
        super().__init__(*points)
        self.points = list(points)
        self.provisional: Any = None
        """The dataset that the `suggestion` gives, if it gives one."""

    def __str__(self) -> str:
        return " ".join(point.text for point in self.points)

    @property
    def suggestion(self) -> Answer:
        """The first answer to every point that has one, even where that `is_guess`: it serves for a preview."""
        return reduce(Answer.then, (point.answers[0] for point in self.points if point.answers), Answer(""))

    def of_failures(self) -> Self:
        """Mark the question as being about an alert log's list of failures."""
        self.points = [
            replace(
                point,
                answers=[answer.of_failures() for answer in point.answers],
                role=point.role and OF_FAILURES + point.role,
                header=point.header and OF_FAILURES + point.header,
            )
            for point in self.points
        ]
        return self


class ChoiceQuestion(Question):
    """Its first point is answered by setting the field `choice` of `Reading` to one of the labelled `answers`."""

    def __init__(self, message: str, choice: str, answers: Mapping[str, str]) -> None:
        super().__init__(Point(message, [Answer(label, choices={choice: key}) for key, label in answers.items()]))
        self.choice, self.answers = choice, answers


def quoted(texts: list[str], most: int = 12, joint: str = ", ") -> str:
    """Headers or cells for a message, however many and however long."""
    return joint.join(repr(text[:40]) for text in texts[:most]) + (f"{joint}…" if len(texts) > most else "")
