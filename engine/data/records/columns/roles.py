"""Kinds of file, the roles that their columns play, and recognising those roles."""

import contextlib
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self

from ....core.compute.cache import stage
from ....core.errors import InputError
from ...tables.cells import filled_sample, is_value, plain_header
from ...tables.reading import Answer, Point, Question, Reading, quoted
from ...tables.reading import Columns as Columns
from ...tables.table import RECALCULATE, Table
from .layouts import clock_of
from .profiles import free_columns
from .selection import JOINT, filled_down, parts_of, spelled_header, with_joined
from .source import Account, Source, passing_over
from .statuses import Vocabulary
from .time_units import without_unit

Candidates = dict[str, list[str]]
"""The headers that could play each role."""

UNIT_HEADER = (
    r"(unit|engine|asset|machine|component|equipment|serial|item|device|battery|bearing|specimen|esn)"
    r"(_?(id|no|nr|num|number|name))?"
)
TIME_UNITS = (
    r"(h|hrs?|hours?|days?|weeks?|months?|years?|(kilo|k)?cycles?|km|kilomet(er|re)s|miles|mileage|minutes|seconds"
    r"|landings)"
)


@dataclass(frozen=True, eq=False)
class Dataset:
    """The base of what a file becomes once its columns are understood."""

    name: str
    digest: str
    """Of the file's bytes and of every choice in reading it."""
    notes: tuple[str, ...]
    account: Account = field(default_factory=Account, kw_only=True, repr=False)
    time_unit: str | None = field(default=None, kw_only=True)
    """The unit that the file states, in a header or a cell, as a plural such as "hours". It is "days" for dates."""
    is_simulated: bool = field(default=False, kw_only=True)
    """Whether the content is that of a bundled example, which is no evidence about anyone's equipment."""
    kind: ClassVar[str] = ""
    """The name of its `FileKind`."""
    time_fields: ClassVar[tuple[str, ...]] = ()
    """The fields that a change of time unit multiplies."""
    holds: ClassVar[str] = "another kind of file"
    """What the kind is called in a sentence."""

    @classmethod
    def required(cls, data: object, needed_by: str) -> Self:
        """Return `data` if it is of this kind, or raise an `InputError` that starts with `needed_by`."""
        if isinstance(data, cls):
            return data
        if isinstance(data, Dataset):
            raise InputError(
                f"{needed_by} needs {cls.holds}, but {data.name} was read as {data.holds}. Load another file, or "
                "name the kind when reading this one."
            )
        raise InputError(f"{needed_by} needs {cls.holds}, not a {type(data).__name__}. Pass what read_data returns.")


@dataclass(frozen=True)
class Role:
    """A part that a column can play in one kind of file."""

    name: str
    label: str
    pattern: str
    """Matches the whole of a header as `plain_header` spells it."""
    fallback: str | None = None
    """A vaguer pattern, for when no header matches the first."""
    objection: Callable[[Table, str], str | None] = lambda table, header: None
    """Given a header, what its column holds ("dates") if that rules it out, whatever the header says."""
    is_usual: bool = True
    """False for a role of a rarer layout, which the page keeps out of the way until it is used."""

    def fits(self, header: str) -> bool:
        """Whether the header names this role."""
        return re.fullmatch(self.pattern, plain_header(header)) is not None

    def might_fit(self, header: str) -> bool:
        """Whether the header names this role, perhaps before a unit of time as 'rul_s' does, or hints at it."""
        vaguely = self.fallback is not None and re.fullmatch(self.fallback, plain_header(header)) is not None
        return vaguely or self.fits(header) or self.fits(without_unit(header))


@dataclass(frozen=True, eq=False)
class FileKind:
    """A kind of file: its roles, how to find their columns, and how to build its dataset."""

    name: str
    label: str
    roles: tuple[Role, ...]
    needs: tuple[tuple[str, ...], ...]
    """Each entry lists roles of which at least one must have a column."""
    build: Callable[[Source], Dataset]
    vocabulary: Vocabulary | None = None
    offers: Mapping[str, Callable[[Table, str], bool]] = field(default_factory=dict)
    """By role, whether a column is of the type to be offered for it, when no header names one."""
    grid: Callable[[Table, Columns], list[str]] = lambda table, columns: []
    """The columns that each hold a unit or a time, in a file laid out so. They then meet every need."""
    settle: Callable[[Table, Candidates, Columns], None] = lambda table, found, chosen: None
    """Corrects the candidates in place, given the user's choices, where the values settle it."""
    evidence: Callable[[Table, Columns], float] = lambda table, columns: len(columns)
    """How strongly the columns found speak for this kind, counted in columns."""
    agree: Callable[[Any, Any], bool] | None = None
    """Whether a second reading's dataset gives the same result as the first, within that result's own range."""

    def knows(self, header: str) -> bool:
        """Whether the header names one of the roles."""
        return any(role.fits(header) for role in self.roles)

    def candidates(self, table: Table, chosen: Columns | None = None) -> Candidates:
        """The headers that could play each role that the user has not settled."""
        return _candidates(table, self, tuple((chosen or {}).items()))

    def evident(self, table: Table, chosen: Columns) -> dict[str, str | None]:
        """The user's choices, and for each other role the first column that fits it."""
        return {role: headers[0] for role, headers in self.candidates(table, chosen).items() if headers} | dict(chosen)

    def unmet(self, table: Table, columns: Columns) -> list[tuple[str, ...]]:
        """The entries of `needs` that these columns do not meet."""
        unmet = [names for names in self.needs if not any(columns.get(name) for name in names)]
        return [] if unmet and self.grid(table, columns) else unmet

    def proposals(self, table: Table, columns: Columns) -> list[Columns]:
        """Ways to meet the first unmet need: any one column of the right type, or all in the order of `offers`."""
        free, needed = free_columns(table, columns.values()), next(iter(self.unmet(table, columns)), ())
        in_order = dict(zip(self.offers, free, strict=False))
        is_bare_log = needed and not columns and "unit" in self.offers and len(free) == len(self.offers)
        if is_bare_log and all(self.offers[role](table, header) for role, header in in_order.items()):
            return [in_order]
        roles = [role for role in self.offers if role in needed and role not in columns]
        return [{role: header} for role in roles for header in free if self.offers[role](table, header)]

    def columns(self, table: Table, chosen: Columns) -> dict[str, str]:
        """The user's choices, completed from the file. What is open is raised as a `Question`."""
        chosen, labels = self._checked(table, chosen), {role.name: role.label.lower() for role in self.roles}

        def question(text: str, role: str, ways: list[Columns]) -> Question:
            said = (", ".join(f"{way[name]!r:.42} as the {labels[name]}" for name in way) for way in ways)
            return Question(Point(f"{table.name}: {text}", list(map(Answer, said, ways)), role))

        for name, headers in self.candidates(table, chosen).items():
            if len(headers) > 1:
                text = f"which column holds the {labels[name]}, {quoted(headers, joint=' or ')}?"
                free = unclaimed(table, self.candidates(table, chosen), chosen) if name in self.offers else []
                others = [header for header in free if self.offers[name](table, header)]
                raise question(text, name, [{name: header} for header in (*headers, *others)])
        columns = self.evident(table, chosen)
        ways = self.proposals(table, columns)
        if len(table.headers) == len(ways) == 1:  # there is nothing to choose between
            columns |= ways[0]
        if unmet := self.unmet(table, columns):
            ruled_out = "".join(
                f"Column {header[:40]!r} holds {what}. "
                for role in self.roles
                for header in table.filled_headers
                if role.name in unmet[0] and role.might_fit(header)
                if (what := role.objection(table, header) or _unread(table, header))
            )
            text = f"no column was recognised as the {labels[unmet[0][0]]}. Is it the right file? {ruled_out}"
            raise question(text + _listing(table), unmet[0][0], ways)
        return {role: header for role, header in columns.items() if header}

    def _checked(self, table: Table, chosen: Columns) -> Columns:
        """The choices, with each header spelled as the file spells it."""
        roles, checked = [role.name for role in self.roles], dict[str, str | None]()
        for role, header in chosen.items():
            if role not in roles:
                raise InputError(f"There is no role {role!r} in {self.label.lower()}. Use one of {', '.join(roles)}.")
            try:
                spelled = header and spelled_header(table, header)
            except InputError as error:
                raise Question(Point(str(error), role=role)) from None
            if spelled and spelled in checked.values():
                raise Question(Point(f"{table.name}: the column {header!r} is given two roles.", role=role))
            checked[role] = spelled
        return checked

    def read(self, table: Table, chosen: Columns | None = None, reading: Reading | None = None) -> Dataset:
        """Build the dataset from a table and the user's choices. Raises `InputError`, which may be a `Question`."""
        chosen, reading = chosen or {}, reading or Reading()
        source = self._source(table, chosen, reading)
        try:
            data = self.build(source)
        except InputError as error:
            if not source.open_points:
                raise
            raise Question(*(point for point, _ in source.open_points), *getattr(error, "points", ())) from None

        agree = self.agree if len(source.rows) <= 50_000 else None  # with more, the range is too narrow to agree in

        def is_idle(point: Point) -> bool:
            """Whether each other answer changes little, or is one that the file itself rules out."""
            for answer in point.answers[1:]:
                with contextlib.suppress(InputError):
                    if not (agree and agree(data, self.build(self._source(table, *answer.applied(chosen, reading))))):
                        return False
            return True

        if asked := [point for point, is_needed in source.open_points if is_needed or not is_idle(point)]:
            # Whether a coding matters may turn on the other answers, so it is asked along with them.
            question = Question(*(point for point, _ in source.open_points if point in asked or point.meanings))
            if self.agree and not any(needed for _, needed in source.open_points):  # built by the first answers
                question.provisional = data
            raise question
        taken = "{} It was read for {}, since no other answer changes the result much."
        notes = [taken.format(point.text, point.answers[0].label) for point, _ in source.open_points]
        return replace(data, notes=(*notes, *data.notes)) if notes else data

    def _source(self, table: Table, chosen: Columns, reading: Reading) -> Source:
        table = with_joined(filled_down(table, reading.fill_down), chosen.values())
        needed = [*(part for header in chosen.values() for part in parts_of(table, header or "")), *reading.where]
        needed = [header.casefold() for header in (*needed, *reading.where_not)]
        ignored = [spelled_header(table, header) for header in reading.ignore if header.casefold() not in needed]
        table = replace(table, cells=table.cells.drop(columns=ignored)) if ignored else table
        for header in (header for header in table.unvalued_headers if header not in ignored):
            text = f"{table.name}: the formulas in column {header!r} have no values, as they were never calculated."
            raise Question(Point(f"{text} {RECALCULATE}", [] if self.knows(header) else [passing_over(header)]))
        columns = self.columns(table, chosen)
        for name, header in columns.items():
            if name not in chosen and (clock := clock_of(table, header)) and clock not in columns.values():
                columns[name] = header + JOINT + clock
        table, labels = with_joined(table, columns.values()), {role.name: role.label for role in self.roles}
        source = Source(table, columns, replace(reading, ignore=ignored), labels, chosen.keys())
        unsettled = {"status", "outcome"} & labels.keys() - {*columns, *chosen}
        for header in table.headers:
            if (name := plain_header(header)) in unsettled and header not in table.filled_headers:
                source.ask_which(f"column {header!r} is empty. Is no {name} needed?", {"none": {name: None}}, name)
        for role in (role for role in self.roles if chosen.get(role.name)):
            if what := role.objection(table, header := source.columns[role.name]):
                source.warn(f"Column {header!r} is used as the {role.label.lower()}, but it seems to hold {what}.")
        return source


@stage(keep=32)
def _candidates(table: Table, kind: FileKind, choices: tuple[tuple[str, str | None], ...]) -> Candidates:
    """A header goes to the first role that it names. Vaguer headers fill the roles left empty."""
    chosen = dict(choices)
    found: Candidates = {role.name: [] for role in kind.roles}
    free: list[str] = []
    for header in free_columns(table, ()):
        first = next((role for role in kind.roles if role.fits(header) and not role.objection(table, header)), None)
        (found[first.name] if first else free).append(header)
    for role in (role for role in kind.roles if not found[role.name]):
        hinted = [header for header in free if role.might_fit(header) and not role.objection(table, header)]
        found[role.name] = [header for header in hinted if role.fits(without_unit(header))] or hinted
        free = [header for header in free if header not in found[role.name]]
    for role_name, headers in found.items():
        headers[:] = [header for header in headers if header not in chosen.values() and role_name not in chosen]
    kind.settle(table, found, chosen)
    for names in (names for names in kind.needs if not any(found[name] or chosen.get(name) for name in names)):
        # An empty column is better than none: a log of units that are all still running has one.
        empty = [header for header in table.headers if header not in table.filled_headers]
        found |= {role.name: list(filter(role.fits, empty)) for role in kind.roles if role.name in names}
    return {role_name: headers for role_name, headers in found.items() if role_name not in chosen}


def sole(found: Candidates, chosen: Columns, role: str) -> str | None:
    """The header that a role has so far: the user's choice, or its only candidate."""
    return chosen[role] or None if role in chosen else found[role][0] if len(found[role]) == 1 else None


def prefer(found: Candidates, chosen: Columns, *roles: str) -> None:
    """Of `roles` that do the same job, leave candidates only to the user's choice, or else to the first with any."""
    kept = next((role for given in (chosen, found) for role in roles if given.get(role)), None)
    found.update({role: [] for role in roles if role != kept})


def unclaimed(table: Table, found: Candidates, chosen: Columns) -> list[str]:
    """The filled columns that are neither chosen nor a candidate for any role, nor an index."""
    return free_columns(table, {*chosen.values(), *(header for headers in found.values() for header in headers)})


def _unread(table: Table, header: str) -> str | None:
    odd = [cell for cell in filled_sample(table.cells[header]) if not is_value(cell) and re.search(r"\d", cell)]
    return f"cells such as {odd[0][:40]!r}, which cannot be read as numbers or dates" if odd else None


def _listing(table: Table) -> str:
    shown = [
        f"{name[:40]!r} ({', '.join(cell[:20] for cell in filled_sample(table.cells[name], 3))})"
        for name in table.headers[:20]
    ]
    return f"The columns are {', '.join(shown)}{', …' * (len(table.headers) > len(shown))}."
