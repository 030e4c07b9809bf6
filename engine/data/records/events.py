"""Lists of events, such as work orders, failures or alerts: which rows count, and which of them are failures.

A column of few values, a second date or a time of day may change what a row means. Each is asked about, unless its
header is known to be harmless or no use of it could move the result.
"""

import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Flags, Floats, Integers
from ...core.calendar import today
from ...core.errors import InputError
from ...core.formatting import counted
from ...models.evidence.patterns import could_matter, follows
from ..tables.cells import Column, is_empty, matches
from ..tables.reading import BEFORE, FAILED, SKIP, WORKING, Answer, Columns, quoted
from ..tables.table import Table
from .columns import profiles
from .columns.layouts import NEVER_DONE, ROUTINE_WORK, STATES, is_harmless, known, lacks_clock
from .columns.profiles import calendar_objection, holds_dates, is_headed, sample, sample_numbers, says, variety
from .columns.selection import EMPTY, JOINT, codes_in, parts_of, word_of
from .columns.source import Source, leaving_out_empty, passing_over
from .columns.statuses import LABELS, NO, YES, Statuses, Vocabulary, distinct_words, holds_flags

_FEW_NUMBERS, _FEW_VALUES, _FEW_CODES = 5, 12, 60
_CAUSES = r"mode|cause|problem|damage|remedy|failure_?(class|code)"
"""Beside a status, these only say how a unit failed."""
_SORTS = r"\w*(type|status)|state|class|categor\w+|kind|flag|severity|reason|result|outcome|activity|action"
"""In the header of a column that sorts events, and so names no unit."""
FAILURE_WORDS = r"fail\w*|break\w*|broke\w*|death|died|ausfall\w*|malfunct\w*|outage|stoppage|down\w*|fault|störung\w*"
"""In the header of a date that is a failure's."""
VOCABULARY = Vocabulary(LABELS, {})
REPLACEMENT_WORDS = r"repl\w*|remov\w*|renew\w*|overhaul\w*"
"""Planned work that is called so is not routine."""
_STATUS = r"status|state|outcome|result|(event_?)?type|event|f_(or_)?s|(\w+_)?reason(_for_removal)?|cens\w*"
_NEGLIGIBLE = 0.05
_NOUNS = {"meter": "reading", "installed": "installation", "removed": "end"}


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


def read_units(source: Source, lone_name: str) -> tuple[Integers, pd.Index]:
    """As `Source.units`. With no such column, asks about any that holds names, or whole numbers that repeat."""
    table, others = source.table, known(source.table, "order")
    free = [] if "unit" in {*source.columns, *source.chosen} else source.unexplained
    free = [name for name in free if not (name in others or is_harmless(name) or says(name, f"{_SORTS}|{_CAUSES}"))]
    free = [name for name in free if sample(table)[name].nunique() > 1 and not holds_flags(table.cells[name])]
    free = [name for name in free if not calendar_objection(table, name)]
    numbered = [name for name in free if len(profiles.whole_numbers(table, name)) and variety(table, name) < 0.8]
    if headers := [name for name in free if name in numbered or sample_numbers(table, name) is None]:
        headers.sort(key=lambda name: -variety(table, name) * (variety(table, name) < 1))  # more units than states
        headers.sort(key=lambda name: (name in numbered, name in known(table, "site")))
        ways: dict[str, Columns] = {f"the units in {header!r}": {"unit": header} for header in headers[:5]}
        text = f"no column was recognised as the unit. Is it {quoted(headers, 5, ' or ')}?"
        source.ask_which(text, ways | {"one unit in all rows": {"unit": None}}, "unit")
        source.explained += headers
    return source.units(lone_name)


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
    for header in (name for name in source.unexplained if name not in known(table, "order")):
        if calendar_objection(table, header) in ("dates", "times of day") or _may_be_clock(sample(table)[header]):
            if dates_matter and "date" in source.columns:
                _ask_about_time(source, header)
        elif not (is_harmless(header) or (statuses and says(header, _CAUSES))):
            is_coded = header in sites or says(header, f"{_SORTS}|code")
            is_number = sample_numbers(table, header) is not None or holds_flags(table.cells[header])
            most = _FEW_CODES if is_coded else _FEW_NUMBERS if is_number else _FEW_VALUES
            if sample(table)[header].nunique() > most:
                continue
            values = pd.factorize(column := table.cells[header][keep])[0]
            is_shared = "unit" in source.columns and not follows(values, units)  # a name comes under several values
            if (is_site := header in sites and is_shared) or (header not in sites and could_matter(values, keys)):
                uses, texts = [], [] if is_site else ["Do all of these rows count?"]
                if is_site or (is_shared and not (is_coded or holds_flags(column))):
                    uses = [Answer("different units at each", {"unit": header + JOINT + source.columns["unit"]})]
                    texts.append("Does a name under two of these values stand for two units?")
                source.ask_about_values(column, " ".join(texts), *uses, is_likely=is_site)
                source.tallied += [] if is_site else [header]


def _may_be_clock(column: Column) -> bool:
    """Whether there are many values, in no order, and each could be a time of day such as 930, 9.30 or 93000."""
    is_varied = column[column.str.len() > 2].nunique() > _FEW_NUMBERS and not column.is_monotonic_increasing
    return is_varied and bool(matches(column, r"([01]?\d|2[0-3])?(\.?[0-5]\d){0,2}").all())


def _ask_about_time(source: Source, header: str) -> None:
    table, date = source.table, source.columns["date"]
    alone = Answer(f"{date!r} alone", choices={"ignore": [header]})
    if not holds_dates(table, header):
        if lacks_clock(table, date) and not is_harmless(header):
            both = Answer("both together", {"date": date + JOINT + header})
            source.ask(f"is column {header!r} the time of day for {date!r}?", [alone, both], only_if_it_matters=True)
        return
    fields = ("other_date", "planned_end", "installed", *["date"] * is_export(table))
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
    if profiles.is_partly_empty(table, header):  # such as the date on which an order was cancelled
        answers.append(Answer("only the rows that lack it", choices={"where": {header: [EMPTY]}}))
    text = f"events are dated by column {date!r}. What is the second date, {header!r}?"
    source.ask(text, answers, only_if_it_matters=not is_end, role="date", is_likely=is_end)


def is_export(table: Table) -> bool:
    """Whether the rows are work orders: dated, and with a number or a type of order."""
    return bool(known(table, "date") and (known(table, "order") or known(table, "type")))


def order_columns(table: Table, field: str) -> list[str]:
    """The column for a role of work orders, if a layout knows one: the most fitting that is nearly as full as any."""
    if field == "status":
        return status_columns(table, VOCABULARY)[:1]
    filled = {header: (~is_empty(sample(table)[header])).mean() for header in known(table, field)}
    least = 0 if field == "date" and known(table, "end") else 0.9 if field == "date" else 0.5
    return [header for header, share in filled.items() if share >= least * max(filled.values())][:1]


def status_columns(table: Table, vocabulary: Vocabulary, taken: Collection[str | None] = ()) -> list[str]:
    """The columns that may tell a failure from other rows, the most telling first. An order's state does not."""
    types, ranks = known(table, "type"), {}
    for header in (name for name in dict.fromkeys([*types, *table.filled_headers]) if name not in taken):
        column = table.cells[header]
        is_worded = len(header) > 1 and (vocabulary.header_meaning(header))
        words = distinct_words(column)
        is_named = header in types or (is_worded and len(words) <= 4) or is_headed(header, _STATUS)
        if not words or (not is_named and is_harmless(header) and len(words) > 3):
            continue
        meanings = set(map(vocabulary.meaning, words))
        is_spoken = vocabulary.is_spoken_in(column)
        if is_worded and (holds_flags(column) or (words <= YES and is_empty(column).any())):  # a flag, or ticks
            ranks[header] = 0
        elif is_spoken and FAILED in meanings:
            ranks[header] = 1 if is_named else 2
        elif not is_spoken and 2 * sum(bool(state_of(cell)) for cell in column.unique()) > len(words):
            continue
        elif is_named and not holds_dates(table, header):
            is_vague = is_headed(header, "type|category") and meanings == {None} and not holds_flags(column)
            ranks |= {} if is_vague else {header: 3}
        elif is_spoken:
            ranks[header] = 4
    return sorted(ranks, key=ranks.__getitem__)


def read_failures(
    source: Source, vocabulary: Vocabulary, needs_none: Flags | None = None, role: str = "status"
) -> tuple[Statuses, Flags]:
    """The status column, and which rows failed. Asks what an empty status means.

    The rows flagged in `needs_none` are known to be running without a status.
    """
    kept, header = source.keep.copy(), source.columns[role]
    statuses = source.statuses(role, vocabulary, needs_none)
    failed = np.isin(statuses.by_row, (FAILED, BEFORE))
    blank = (statuses.by_row == "") & kept & ~source.keep
    is_one_sided = (failed[source.keep].all() or not failed.any()) and header not in known(source.table, "type")
    if blank.sum() > (0 if is_one_sided else max(_NEGLIGIBLE * kept.sum(), 2)):
        meanings = (WORKING, SKIP, FAILED) if failed.any() else (FAILED, SKIP)
        text = f"column {header!r} is empty in {counted(int(blank.sum()), 'row')}. What does that mean?"
        source.ask_meaning(role, text, [EMPTY], {f"“{vocabulary.labels[meant]}”": meant for meant in meanings})
    return statuses, failed


def read_types(
    source: Source, vocabulary: Vocabulary, needs_none: Flags | None = None
) -> tuple[Statuses | None, Flags]:
    """As `read_failures`, for events. Rows are all failures if they have no status, or were chosen by unknown codes."""
    table, header = source.table, source.columns.get("status")
    words = distinct_words(table.cells[header]) if header else set()
    is_understood = words & (YES | NO) or any(map(vocabulary.meaning, words))
    if header and (source.reading.status or header not in source.explained or is_understood):
        if says(header, "breakdown|msaus"):  # it overrules the type of notification
            source.explained += known(table, "type")
        return read_failures(source, vocabulary, needs_none)
    source.notes.append("Every row that is kept is taken to be a failure.")
    is_said = header or "status" in source.chosen or source.reading.where or source.reading.where_not
    date = source.columns.get("date") or "".join(known(table, "date")[:1])
    if not (is_said or says(date, FAILURE_WORDS)) and source.unexplained:
        text = "no column was recognised as the type of event. Is every row a failure?"
        source.ask_which(text, {"failures only": {"status": None}}, "status")
    ask_if_described_as_routine(source)
    return None, np.ones(len(source.rows), bool) if needs_none is None else ~needs_none


def descriptions(source: Source) -> list[str]:
    """The columns of text, which orders of routine work have."""
    return [header for header in source.passed_over if says(header, r"desc\w*|\w*text")]


def ask_if_described_as_routine(source: Source) -> None:
    """For a list with no type of event, whose texts are then all that can tell routine work from failures."""
    for header in (name for name in descriptions(source) if name in source.unexplained):
        column = source.table.cells[header][source.keep]
        routine = column[column.str.contains(rf"(?i)\b(?:pm|prevent\w*|weekly|monthly|annual|{ROUTINE_WORK})\b")]
        if len(routine) > _NEGLIGIBLE * len(column):
            texts = list(routine.unique())
            others = [Answer("the other rows", choices={"where_not": {header: texts}})] * (len(texts) <= _FEW_CODES)
            text = f"column {header!r} suggests routine work in {counted(len(routine), 'row')}: {quoted(texts, 3)}."
            source.ask(f"{text} Are those failures? If not, leave them out.", [*others, passing_over(header)])


def ask_if_routine(source: Source, role: str, planned: Flags, text: str, ways: Mapping[str, str], **point: Any) -> None:
    """Ask what the `planned` rows are, unless the user has said. They are read by the first of the `ways`."""
    said = {word_of(value) for value in source.reading.status}
    words = set(map(word_of, source.text(role)[planned].unique())) - said
    if values := [value for value in source.account.meanings if word_of(value) in words]:
        fact = f"column {source.columns[role]!r} is {quoted(values)} for {counted(int(planned.sum()), 'order')}."
        source.ask_meaning(role, f"{fact} {text}", values, ways, **point)
        if next(iter(ways.values())) == SKIP and not planned[source.keep].all():
            source.set_aside(planned, "of routine work")


def set_aside_lacking(source: Source, role: str, lacking: Flags, matter: Flags, what: str, fewest: int = 3) -> None:
    """Set aside the rows `lacking` a value for a role. Ask if they hold too many of the rows that `matter`.

    That is over half of them, or the `fewest` and a larger share than of the other rows.
    """
    lost, header = lacking & source.keep, source.columns.get(role)
    share, others = (lost[rows].sum() / max(source.keep[rows].sum(), 1) for rows in (matter, ~matter))
    is_many = lost[matter].sum() >= fewest or (share > 0.5 and source.keep[~matter].any())
    if header and is_many and share > others + _NEGLIGIBLE and (source.keep & ~lacking).any():
        text = (
            f"{(lost & matter).sum():,} of the {(source.keep & matter).sum():,} {what} have nothing in "
            f"column {header!r} (the first is row {source.rows[lost & matter][0]}), and without them the result is "
            "biased. Fill them in, or leave them out."
        )
        source.ask(text, [leaving_out_empty(header)], role=role)
    source.set_aside(lacking, f"with no {_NOUNS.get(role, role)}")


def far_ahead(days: Floats) -> Flags:
    """The dates that are in the future, and over a year after the run of dates before them."""
    distinct = np.unique(days[~np.isnan(days)]) if np.fmax.reduce(days, initial=0) > today() + 1 else days[:0]
    apart = (distinct > today() + 1) & (np.diff(distinct, prepend=min(today(), *distinct[:1], np.inf)) > 365)
    return np.asarray(days >= np.min(distinct[apart], initial=np.inf))


def refuse_far_ahead(source: Source, role: str, days: Floats, flags: Flags | None = None) -> None:
    """Raise an `InputError` for the first row in use that is flagged, or else `far_ahead` as a mistyped year is."""
    if (flags := source.keep & (far_ahead(np.where(source.keep, days, np.nan)) if flags is None else flags)).any():
        fault = f"{{!r}} in column {re.sub('[{}]', '', source.columns[role])!r} is in the future"
        source.refuse(flags, source.text(role).to_numpy(), fault, "Correct it, or remove the row.")


def set_aside_undone(source: Source, days: Floats, failed: Flags) -> None:
    """Set aside the orders that were cancelled, are only planned, or repeat another."""
    set_aside_void(source, planned=~failed)
    if "date" in source.columns:
        future = source.keep & (days > today() + 1)
        if is_export(source.table) and not (future & failed).any():
            source.set_aside(future, "planned for the future")
        refuse_far_ahead(source, "date", days)
    if is_export(source.table) and source.passed_over:
        set_aside_copies(source)
    set_aside_repeated_orders(source, "unit", "component", "status", "outcome")
