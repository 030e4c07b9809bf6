"""A table being turned into data, with an account of all that was understood and set aside on the way."""

import contextlib
import hashlib
import re
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ....core.arrays import Flags, Floats, Integers
from ....core.errors import InputError
from ....core.formatting import counted, percent
from ....core.study import Caution
from ...tables.cell_dates import Dates, in_days, read_dates, with_colons
from ...tables.cell_numbers import read_numbers
from ...tables.cells import DATE, NO_VALUE, Column, is_empty, matches
from ...tables.reading import FAILED, SKIP, Answer, ChoiceQuestion, Columns, Point, Reading, quoted
from ...tables.table import Table
from .profiles import holds_dates
from .selection import EMPTY, listed, parts_of, selected, spelled_header, tally, unit_keys
from .statuses import Statuses, Vocabulary, read_statuses
from .time_units import factor, holds_units, mixed_units, named_unit, stated_unit, units_in_cells

_MANY_SET_ASIDE = 0.2
"""The share of rows beyond which those that remain may not stand for the whole."""
_RECORDS_SHOWN = 10
_NO_UNIT = NO_VALUE | {"unknown", "unassigned", "tbd", "various", "misc"}
_BETWEEN_NAMES = r" *[,;&+] *| and "
UNNAMED = "(not given)"
"""The category of an empty cell."""
_SIMULATED = re.compile(r"simulated(-\d+| pump)")  # the names in the bundled examples


@dataclass
class Account:
    """How a file was read, for the page and the command line to show."""

    columns: Mapping[str, str] = field(default_factory=dict)
    """The header used for each role."""
    set_aside: dict[str, Integers] = field(default_factory=dict)
    """Row numbers by reason. A reason follows the word "rows"."""
    meanings: Mapping[str, str] = field(default_factory=dict)
    """What each value of the status column was taken to mean."""
    meaning_labels: Mapping[str, str] = field(default_factory=dict)
    """How to say each meaning in this file's layout."""
    decimal: str | None = None
    date_order: str | None = None
    observed_until: str | None = None
    """The end of observation that running units were given; empty if one is needed and the file has none."""
    passed_over: tuple[str, ...] = ()
    """The headers of filled columns that play no role."""
    records: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The first rows that were kept, as understood: a column for each role's label, and row numbers as the index."""
    tallies: Mapping[str, Mapping[str, tuple[int, int]]] = field(default_factory=dict)
    """For each column whose values matter, and each of them: the rows that have it, and how many of those were kept."""
    sentence: str = ""
    """The columns read and passed over, in words. It is also among the dataset's notes."""


class Source:
    """What a kind of file builds its dataset from. Columns come back whole; `keep` marks the rows not set aside.

    The roles in `chosen` are those that the user filled or emptied, about which nothing more is asked.
    """

    def __init__(
        self, table: Table, columns: Mapping[str, str], reading: Reading, labels: Mapping[str, str], chosen: Set[str]
    ) -> None:
        self._whole, table = table, selected(table, reading)
        self.table, self.columns, self.reading, self.chosen = table, columns, reading, chosen
        self.name, self.rows = table.name, table.rows
        self.notes = list(table.notes)
        self.keep = np.ones(len(self.rows), bool)
        self.time_unit: str | None = None
        self.also_read: list[str] = []
        """Headers that are read without having a role."""
        self.explained = [spelled_header(table, header) for header in (*reading.where, *reading.where_not)]
        """Headers about which nothing need be asked."""
        self.tallied = list(self.explained)
        """Headers whose values matter, for `Account.tallies`."""
        self.open_points: list[tuple[Point, bool]] = []
        """What is open, and whether each point must be asked even if its answers give much the same result."""
        self._understood: dict[str, Any] = {}
        self.account = Account(columns, dict(table.set_aside))
        self.role_labels = labels
        if table.hidden_rows and not reading.hidden_rows:
            hidden = f"{counted(len(table.hidden_rows), 'hidden row')} (from row {table.hidden_rows[0]})"
            ways = {"all rows": "read", "the visible rows": "skip"}
            answers = [Answer(way, choices={"hidden_rows": key}) for way, key in ways.items()]
            self.ask(f"it has {hidden}, perhaps filtered out. Do they count?", answers, only_if_it_matters=True)
        for twin in (name for name in self.unexplained if re.sub(r" \(column \d+\)$", "", name) in columns.values()):
            self.ask_about(twin, "repeats a header. If tables stand side by side, put one below the other.", {})
        names = table.cells[unit][table.cells[unit].ne("")] if (unit := columns.get("unit")) else pd.Series()
        if unit and 0 < len(names) <= len(self.rows) / 2 and names.index[0] == self.rows[0] and names.is_unique:
            answers = [Answer("the unit above", choices={"fill_down": parts_of(table, unit)}), leaving_out_empty(unit)]
            text = f"column {unit!r} names each unit once, above empty cells. Are those of the unit above?"
            self.ask(text, answers, is_likely=True)

    @property
    def passed_over(self) -> list[str]:
        """The headers of the filled columns that are not read."""
        read = {*self.columns.values(), *self.also_read}
        read |= {part for header in self.columns.values() for part in parts_of(self.table, header)}
        return [header for header in self.table.filled_headers if header not in read]

    @property
    def unexplained(self) -> list[str]:
        """Those of `passed_over` that nothing accounts for yet."""
        return [name for name in self.passed_over if name not in (*self.explained, *self.table.index_headers)]

    def ask(self, text: str, answers: Sequence[Answer], *, only_if_it_matters: bool = False, **point: Any) -> None:
        """Add a `Point` to the question, which is raised once the dataset has been built.

        With `only_if_it_matters`, the reader takes the first answer and asks only if another changes the result.
        """
        self.open_points.append((Point(f"{self.name}: {text}", answers, **point), not only_if_it_matters))

    def ask_which(self, text: str, ways: Mapping[str, Columns], role: str | None = None, **point: Any) -> None:
        """As `ask`, for labelled answers that each choose some columns."""
        self.ask(text, [Answer(*way) for way in ways.items()], role=role, **point)

    def ask_about(self, header: str, text: str, uses: Mapping[str, Columns], at: int = 9, **point: Any) -> None:
        """As `ask`, about a column with no role. Passing over it is the answer `at` this place among its `uses`."""
        answers = [Answer(*use) for use in uses.items()]
        self.ask(f"column {header!r} {text}", [*answers[:at], passing_over(header), *answers[at:]], **point)
        self.explained.append(header)

    def ask_meaning(self, role: str, text: str, values: Sequence[str], ways: Mapping[str, str], **point: Any) -> None:
        """As `ask`, about these `values` of the status in `role`. Each labelled answer gives them all one meaning."""
        # Those that were given are left out, since they may be a guess at another point.
        failures = (value for value, meant in self.account.meanings.items() if meant == FAILED)
        known = {value: FAILED for value in failures if value not in self.reading.status}
        answers = [Answer(way, {}, {"status": known | dict.fromkeys(values, meant)}) for way, meant in ways.items()]
        meanings = {**self.account.meanings, **dict.fromkeys(values)}
        self.ask(text, answers, header=self.columns[role], values=tally(self.text(role)), meanings=meanings, **point)

    def ask_about_values(self, column: Column, text: str, *uses: Answer, is_likely: bool = True) -> None:
        """As `ask`, listing a column's values. Unless one of its `uses` is likely, choices of rows are offered too."""
        header, values = str(column.name), tally(column)
        # Ignoring a column of states would bring back the cancelled rows.
        choices = {"where": {header: list(values)}} if header in self.tallied else {"ignore": [header]}
        every = Answer("all these rows", choices=choices)
        some = [Answer(f"only {value[:40]!r}", choices={"where": {header: [value]}}) for value in list(values)[:4]]
        answers = [*uses, every] if is_likely else [every, *uses, *some]
        text = f"column {header!r} holds {listed(values)}. {text}"
        self.ask(text, answers, header=header, values=values, is_likely=is_likely)

    def text(self, role: str) -> Column:
        """The cells of the role's column."""
        return self.table.cells[self.columns[role]]

    def labels(self, role: str) -> Column:
        """The role's cells as names, in which a spreadsheet's 7.0 is 7."""
        return _as_names(self.text(role))

    def units(self, lone_name: str = "") -> tuple[Integers, pd.Index]:
        """Each row's position among the names of the units, and those names. Rows with none are set aside."""
        if "unit" not in self.columns:
            self.notes.append("There is no unit column, so all rows are taken to be of one unit.")
            return np.zeros(len(self.rows), np.int64), pd.Index([lone_name])
        codes, cells = pd.factorize(self.text("unit"))
        spellings = pd.Index(_as_names(pd.Series(cells.where(~cells.str.lower().isin(_NO_UNIT), ""))))
        keys = unit_keys(spellings)
        unit_of, names = pd.factorize(keys)[0], spellings[~keys.duplicated()]
        if len(others := np.flatnonzero(names[unit_of] != spellings)):
            pair = quoted([names[unit_of[others[0]]], spellings[others[0]]], joint=" and ")
            self.notes.append(f"Names such as {pair} are read as one unit.")
        lists = {name: re.split(_BETWEEN_NAMES, name) for name in names[names.str.contains(_BETWEEN_NAMES)][:100]}
        if several := [name for name, parts in lists.items() if all(part and part in names for part in parts)]:
            text = f"{quoted(several, 3)} in column {self.columns['unit']!r} names several units. Give each a row."
            self.ask(text, [Answer("the other rows", choices={"where_not": {self.columns["unit"]: several}})])
        self.set_aside(np.asarray(spellings == "")[codes], "with no unit")
        return unit_of[codes], names

    def numbers(self, column: Column) -> Floats:
        """The cells as numbers, NaN where empty. Raises `InputError` for any other cell."""
        values, notes, mark = read_numbers(self.table, column, self.reading.decimal)
        self.notes += notes
        self.account.decimal, self._understood[str(column.name)] = mark or self.account.decimal, values
        return values

    def times(self, column: Column) -> Floats:
        """As `numbers`, with each cell converted from its own unit to `time_unit`, which is the first one met."""
        header, (bare, units) = str(column.name), units_in_cells(column)
        stated = stated_unit(self.table, header) if units is None else None
        of_rows = (name for name in self.table.filled_headers if holds_units(self.table.cells[name]))
        if units is None and not stated and (units_header := next(of_rows, None)):
            self.also_read.append(units_header)
            units = self.table.cells[units_header]
        values = self.numbers(bare)
        positions, words = pd.factorize(units) if units is not None else (np.zeros(len(values), int), [stated or ""])
        names = [stated or named_unit(word) for word in words]
        self.time_unit = self.time_unit or next(filter(None, names), None)
        if units is not None:
            unstated = np.array([not name for name in names])[positions] & (values > 0)
            self.refuse(unstated & (len(set(names) - {None}) > 1), values, "the time {:g} has no unit, unlike others")
        others = [name for name in dict.fromkeys(names) if name and name != self.time_unit]
        for name in others:
            if not factor(name, self.time_unit):
                raise mixed_units(f"{self.name}: column {header!r}", name, self.time_unit)
            self.notes.append(f"Times in {name} in column {header!r} were converted to {self.time_unit}.")
        if others:
            values *= np.array([factor(name, self.time_unit) for name in names])[positions]
        return values

    def dates(self, role: str, column: "Column | None" = None) -> Dates:
        """The cells of a role or a header, or an altered copy of them, as dates. Times are then in days."""
        day, *clock = parts_of(self.table, header := self.columns.get(role, role))
        column = self.table.cells[day] if column is None or clock else column
        try:
            dates = read_dates(self.name, column, self.reading.date_order, self.table.since_1904)
        except ChoiceQuestion:
            if not (order := self._order_shown()):
                raise
            dates = read_dates(self.name, column, order, self.table.since_1904)
        self.notes += dates.notes
        self.account.date_order = dates.order or self.account.date_order
        if clock:
            days = pd.Series(np.datetime_as_string(dates.values, "D"), column.index, str, header)
            times = with_colons(self.table.cells[clock[0]])
            dates = read_dates(self.name, days.mask(days.ne("NaT") & ~is_empty(times), days + " " + times), None)
        self.time_unit = self.time_unit or "days"
        self._understood[header] = dates.values
        return dates

    def days(self, role: str, column: "Column | None" = None) -> Floats:
        """As `dates`, in days since 1970; NaN where empty."""
        return in_days(self.dates(role, column).values)

    def _order_shown(self) -> str | None:
        """One order of day and month holds for all the columns in use, so any may settle it."""
        for column in (self.text(role) for role, name in self.columns.items() if holds_dates(self.table, name)):
            with contextlib.suppress(InputError):
                if order := read_dates(self.name, column[matches(column, DATE)], None).order:
                    return order
        return None

    def statuses(self, role: str, vocabulary: Vocabulary, needs_none: Flags | None = None) -> Statuses:
        """What each row's status means. Rows to skip are set aside, and so are those with none unless flagged."""
        statuses = read_statuses(self.name, role, self.text(role), vocabulary, self.reading)
        self.notes.append(statuses.note)
        self.tallied.append(self.columns[role])
        self._understood[self.columns[role]] = statuses.by_row
        if statuses.open_point:
            self.open_points.append((statuses.open_point, False))
        self.account.meanings, self.account.meaning_labels = statuses.meanings, vocabulary.labels
        self.set_aside((statuses.by_row == "") & (True if needs_none is None else ~needs_none), f"with no {role}")
        self.set_aside(statuses.by_row == SKIP, f"whose {role} you chose to skip")
        return statuses

    def warn(self, text: str) -> None:
        """Add a note that is shown beside the result."""
        self.notes.append(Caution(text))

    def set_aside(self, flags: Flags, reason: str) -> None:
        """Stop keeping the flagged rows, and count them under a reason that follows the word "rows"."""
        self.record_aside(self.rows[flags & self.keep], reason)
        self.keep &= ~flags

    def record_aside(self, rows: Integers, reason: str) -> None:
        """Count rows, given by number, that the caller leaves out by itself."""
        if len(rows):
            self.account.set_aside[reason] = np.union1d(self.account.set_aside.get(reason, rows), rows)

    def refuse(
        self, flags: Flags, values: NDArray[Any], fault: str, remedy: str = "Correct or remove the row."
    ) -> None:
        """Raise an `InputError` naming the first flagged row. `fault` has a place for its value."""
        if flags.any():
            raise InputError(f"{self.name}, row {self.rows[flags][0]}: {fault.format(values[flags][0])}. {remedy}")

    def refuse_negative(self, values: Floats, meaning: str) -> None:
        """Raise an `InputError` naming the first row whose value is negative."""
        self.refuse(values < 0, values, f"the {meaning} is {{:g}}, and cannot be negative")

    def _aside_notes(self) -> list[str]:
        return [
            f"Set aside {counted(len(rows), 'row')} {reason} ({'the first is ' * (len(rows) > 1)}row {rows[0]})."
            for reason, rows in self.account.set_aside.items()
        ]

    def require_rows(self) -> None:
        """Raise an `InputError` if every row has been set aside."""
        if not self.keep.any():
            aside = " ".join(self._aside_notes())
            raise InputError(f"{self.name} has no complete row. {aside} Check the columns chosen.")

    def _tally(self, header: str) -> dict[str, tuple[int, int]]:
        values = tally(self._whole.cells[header])
        kept = values if self.keep.sum() == len(self._whole.rows) else tally(self.table.cells[header][self.keep])
        return {value: (rows, kept.get(value, 0)) for value, rows in values.items()}

    def _last_warnings(self) -> None:
        lacking = sum(len(rows) for reason, rows in self.account.set_aside.items() if reason.startswith("with no "))
        if lacking > _MANY_SET_ASIDE * len(self.rows):
            lost = f"{percent(lacking / len(self.rows))} of the rows lack a value and are set aside."
            self.warn(f"{lost} The result is biased if they differ from the others.")
        if (self.reading.status or self.reading.flip_status) and not self.account.meanings:
            self.notes.append("No status column is in use, so the choice of what statuses mean has no effect.")
        if self.reading.observed_until and self.account.observed_until is None:
            self.notes.append("No unit lacks an end of observation, so the one that was given has no effect.")

    def common_fields(self) -> dict[str, Any]:
        """The fields of `Dataset`. Call it last."""
        self.require_rows()
        self._last_warnings()
        self.account.passed_over = (*self.passed_over, *self.reading.ignore)
        used = {label: self.columns[role] for role, label in self.role_labels.items() if role in self.columns}
        read = ", ".join(f"{header[:40]!r} as {label.lower()}" for label, header in used.items())
        others = f" Passed over: {quoted(list(self.account.passed_over))}." if self.account.passed_over else ""
        self.account.sentence, first = f"Columns read: {read}.{others}", np.flatnonzero(self.keep)[:_RECORDS_SHOWN]
        shown = {label: self._understood.get(name, self.table.cells[name].array)[first] for label, name in used.items()}
        for label in (label for label, name in used.items() if name in self.tallied):
            shown[label] = [self.account.meaning_labels.get(value, value) for value in shown[label]]
        self.account.records = pd.DataFrame(shown, self.rows[first])
        self.account.tallies = {header: self._tally(header) for header in dict.fromkeys(self.tallied)}
        names = [name for _, column in self._whole.cells.items() for name in column.array[:_RECORDS_SHOWN].tolist()]
        how = repr((self.table.digest, self.table.sheet, sorted(self.columns.items()), self.reading))
        return {
            "name": self.name,
            "digest": hashlib.sha256(how.encode(errors="replace")).hexdigest(),
            "notes": (*dict.fromkeys(self.notes), *self._aside_notes(), self.account.sentence),
            "account": self.account,
            "time_unit": self.time_unit,
            "is_simulated": any(map(_SIMULATED.fullmatch, names)),
        }


def passing_over(header: str) -> Answer:
    """The answer that a column plays no part."""
    return Answer(f"passing over {header[:40]!r}", choices={"ignore": [header]})


def leaving_out_empty(header: str) -> Answer:
    """The answer that rows with nothing in a column do not count."""
    return Answer("the other rows", choices={"where_not": {header: [EMPTY]}})


def _as_names(text: Column) -> Column:
    are_whole = text.str.endswith(".0").any() and matches(text, r"\d+(\.0)?|").all()
    return text.str.removesuffix(".0") if are_whole else text


def categories(labels: Column, empty: str) -> pd.Categorical:
    """Labels as categories. Those that differ only in letter case are one, spelled as it first appears."""
    named = labels.mask(labels.eq(""), empty)
    return pd.Categorical(named.groupby(named.str.lower()).transform("first"))
