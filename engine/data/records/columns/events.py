"""Accounting for every column of a list of events, such as orders, failures or alerts.

A column of few values, a second date or a time of day may change what a row means. Each is asked about, unless its
header is known to be harmless or no use of it could move the result.
"""

import re

import numpy as np
import pandas as pd

from ....core.arrays import Flags, Integers
from ....core.errors import InputError
from ...tables.cells import is_empty
from ...tables.reading import Answer, Columns, quoted
from .layouts import NEVER_DONE, STATES, is_harmless, known, lacks_clock
from .profiles import calendar_objection, holds_dates, sample, sample_numbers, says, variety, whole_numbers
from .selection import JOINT, codes_in, parts_of
from .source import Source
from .statuses import YES, distinct_words, holds_flags

_FEW_NUMBERS, _FEW_VALUES, _FEW_CODES = 5, 12, 60
_CAUSES = r"mode|cause|problem|damage|remedy|failure_?(class|code)"
"""Beside a status, these only say how a unit failed."""
_CODED = r"\w*(type|status)|state|class|category|kind|code|flag|reason|result|outcome|activity|action"
_NEGLIGIBLE = 0.02
"""A share of the rows."""


def set_aside_void(source: Source, planned: Flags | bool = False) -> None:
    """Set aside cancelled orders, and those of the `planned` rows whose work is still to be done."""
    states = known(source.table, "state")
    wanted = {header.casefold(): values for header, values in source.reading.where.items()}
    for header in source.passed_over:
        is_wanted = any(state_of(value) == "never done" for value in wanted.get(header.casefold(), ()))
        if is_wanted or not (header in states or distinct_words(source.table.cells[header])):
            continue
        positions, cells = pd.factorize(column := source.table.cells[header])
        meanings = STATES if header in states else {"never done": NEVER_DONE}
        found = np.array([state_of(cell, meanings) for cell in cells.tolist()])
        cancelled, waiting, done = ((found == state)[positions] for state in ("never done", "not done yet", "done"))
        if cancelled.any() and waiting.any() and (order := _order_header(source)):  # a row for each change of state
            numbers = source.table.cells[order]
            cancelled |= waiting & numbers.isin(set(numbers[cancelled]) - {"", *numbers[done]}).to_numpy()
        for state, void in (("never done", cancelled), ("not done yet", waiting & planned)):
            if void.any():
                source.set_aside(void, f"whose {header!r} says that the work was {state}")
                source.tallied.append(header)
        if header in states and found[positions[source.keep & ~is_empty(column)]].astype(bool).all():
            source.explained.append(header)


def _order_header(source: Source) -> str | None:
    """The column that numbers the orders."""
    cells, fewest = source.table.cells, max(0.05 * source.keep.sum(), 1)
    headers = (header for header in known(source.table, "order") if header in source.passed_over)
    return next((name for name in headers if cells[name][source.keep].nunique() > fewest), None)


def state_of(cell: str, meanings: dict[str, str] = STATES) -> str:
    """What the codes in a cell say of an order, or nothing if none is known."""
    codes = codes_in(cell)
    return next((state for state, pattern in meanings.items() if any(re.fullmatch(pattern, c) for c in codes)), "")


def set_aside_copies(source: Source, identified: Flags | bool = True) -> None:
    """Set aside the `identified` rows that repeat an earlier one in every column."""
    cells = source.table.cells.drop(columns=list(source.table.index_headers), errors="ignore")
    source.set_aside(cells.duplicated().to_numpy() & identified, "repeating another")


def set_aside_repeated_orders(source: Source, *roles: str) -> None:
    """An order with a row for each operation is one event, unless its rows differ in one of these `roles`."""
    for header in known(source.table, "task"):
        if header in source.unexplained and holds_flags(column := source.table.cells[header]):
            source.set_aside(column.str.lower().isin(YES).to_numpy(), f"that {header!r} marks as part of another order")
    if order := _order_header(source):
        keys = [order, *(source.columns[role] for role in roles if role in source.columns)]
        cells, repeats = source.table.cells.loc[source.keep, keys], np.zeros(len(source.keep), bool)
        repeats[source.keep] = cells.duplicated() & ~is_empty(cells[order])
        source.set_aside(repeats, f"repeating an earlier {order!r}")


def ask_about_units(source: Source) -> None:
    """With no column of units, ask about each that could be one: it holds names, or whole numbers that repeat."""
    table, others = source.table, [name for field in ("type", "state", "order") for name in known(source.table, field)]
    free = [name for name in source.unexplained if not (is_harmless(name) or calendar_objection(table, name))]
    headers = [
        name
        for name in (free if "unit" not in {*source.columns, *source.chosen} else ())
        if name not in others and sample(table)[name].nunique() > 1 and not holds_flags(table.cells[name])
        if sample_numbers(table, name) is None or (len(whole_numbers(table, name)) and variety(table, name) < 0.8)
    ]
    if headers:
        ways: dict[str, Columns] = {f"the units in {header!r}": {"unit": header} for header in headers[:5]}
        text = f"no column was recognised as the unit. Is it {quoted(headers, 5, ' or ')}?"
        source.ask_which(text, ways | {"one unit in all rows": {"unit": None}}, "unit")
        source.explained += headers


def account_for_columns(source: Source, dates_matter: bool = True) -> None:
    """Add a point to the question for each column that plays no role, yet may change what a row means.

    Call it once the rows have been set aside. It knows the roles `unit`, `date` and `end`.
    """
    source.require_rows()
    table, keep = source.table, source.keep
    units = pd.factorize(source.text("unit")[keep])[0] if "unit" in source.columns else np.zeros(keep.sum(), int)
    statuses = [header for header in source.tallied if header in source.columns.values()]
    keys = [units, *(pd.factorize(table.cells[header][keep])[0] for header in statuses)]
    sites = known(table, "site") if "unit" in source.columns else []
    numbers = known(table, "order")
    for header in source.unexplained:
        if calendar_objection(table, header) in ("dates", "times of day"):
            if dates_matter and "date" in source.columns:
                _ask_about_time(source, header)
        elif not (header in numbers or is_harmless(header) or (statuses and says(header, _CAUSES))):
            is_coded = header in sites or says(header, _CODED)
            most = _FEW_CODES if is_coded else _FEW_VALUES if sample_numbers(table, header) is None else _FEW_NUMBERS
            if sample(table)[header].nunique() > most:
                continue
            column = table.cells[header][keep]
            values = pd.factorize(column)[0]
            if header in sites:
                if not _follows(values, units):
                    _ask_about_site(source, header)
            elif _could_matter(values, keys):
                source.ask_about_values(column, "Do all of these rows count?")
                source.tallied.append(header)


def _follows(values: Integers, key: Integers) -> bool:
    """Whether rows with the same key have the same value."""
    return len(pd.unique(key * (values.max() + 1) + values)) == int(key.max()) + 1


def _could_matter(values: Integers, keys: list[Integers]) -> bool:
    """Whether the values sort the rows into groups that no column in use accounts for."""
    rows = np.bincount(values)
    is_grouping = len(rows) <= max(len(values) / 2, 2) and rows.max() < (1 - _NEGLIGIBLE) * len(values)
    return is_grouping and not any(2 * (key.max() + 1) <= len(key) and _follows(values, key) for key in keys)


def _ask_about_site(source: Source, site: str) -> None:
    unit = source.columns["unit"]
    answers = [
        Answer("different units at each", {"unit": site + JOINT + unit}),
        Answer("the same units, which move", choices={"ignore": [site]}),
    ]
    text = f"a name in column {unit!r} comes under more than one {site!r}. Are those different units?"
    source.ask(text, answers, role="unit", is_likely=True)


def _ask_about_time(source: Source, header: str) -> None:
    table, date = source.table, source.columns["date"]
    alone = Answer(f"{date!r} alone", choices={"ignore": [header]})
    if not holds_dates(table, header):
        if lacks_clock(table, date) and not is_harmless(header):
            both = Answer("both together", {"date": date + JOINT + header})
            source.ask(f"is column {header!r} the time of day for {date!r}?", [alone, both], only_if_it_matters=True)
        return
    fields = ("date", "other_date", "planned_end", "installed")
    if parts_of(table, date)[0] in known(table, "date") and any(header in known(table, field) for field in fields):
        return  # the layout ranks them
    if re.sub(r"\d+", "#", header) == re.sub(r"\d+", "#", date):
        text = f"columns {date!r} and {header!r} seem to list a unit's events side by side. Give each event a row."
        raise InputError(f"{source.name}: {text} If they do not, ignore all but one of those columns.")
    answers = [alone, Answer(f"{header!r} in its place", {"date": header}, {"ignore": parts_of(table, date)})]
    can_end = "end" in source.role_labels and "end" not in source.columns
    is_end = can_end and says(header, r"end\w*|until|to|stop\w*")
    if can_end:
        answers.insert(0 if is_end else 2, Answer(f"{header!r} as the end of each event", {"end": header}))
    text = f"events are dated by column {date!r}. What is the second date, {header!r}?"
    source.ask(text, answers, only_if_it_matters=not is_end, role="date", is_likely=is_end)
