"""Work orders, as lives, replacement records and registers all read them."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Flags, Floats
from ...core.formatting import counted
from ..tables.cells import is_empty
from ..tables.reading import BEFORE, FAILED, SKIP, WORKING, quoted
from ..tables.table import Table
from .columns.events import ask_about_units, set_aside_copies, set_aside_repeated_orders, set_aside_void, state_of
from .columns.layouts import USUALLY_CORRECTIVE, is_harmless, known
from .columns.profiles import holds_dates, is_headed, sample, says
from .columns.selection import EMPTY, word_of
from .columns.source import Source, leaving_out_empty
from .columns.statuses import NO, YES, Statuses, Vocabulary, distinct_words, holds_flags, holds_ticks

FAILURE_WORDS = r"fail\w*|break\w*|broke\w*|death|died|ausfall\w*|malfunct\w*|outage|stoppage|down\w*|fault|störung\w*"
"""In the header of a date that is a failure's."""
VOCABULARY = Vocabulary({FAILED: "failure", WORKING: "no failure", SKIP: "skipped"}, {}, {}, USUALLY_CORRECTIVE)
REPLACEMENT_WORDS = r"repl\w*|remov\w*|renew\w*|overhaul\w*"
"""Planned work that is called so is not routine."""
_STATUS = r"status|state|outcome|result|(event_?)?type|event|f_(or_)?s|(\w+_)?reason(_for_removal)?|cens\w*"
_NEGLIGIBLE = 0.05
_NOUNS = {"meter": "reading", "installed": "installation", "removed": "end"}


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
        if is_worded and (holds_flags(column) or holds_ticks(column)):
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
    if blank.any() and (failed[source.keep].all() or not failed.any()) and header not in known(source.table, "type"):
        other = WORKING if failed.any() else FAILED
        text = f"column {header!r} is empty in {counted(int(blank.sum()), 'row')}. What does that mean?"
        source.ask_meaning(role, text, [EMPTY], {f"“{vocabulary.labels[meant]}”": meant for meant in (other, SKIP)})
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
        return read_failures(source, replace(vocabulary, usual_failure=USUALLY_CORRECTIVE), needs_none)
    source.notes.append("Every row that is kept is taken to be a failure.")
    is_said = header or "status" in source.chosen or source.reading.where or source.reading.where_not
    if not (is_said or says(source.columns.get("date", ""), FAILURE_WORDS)) and source.unexplained:
        text = "no column was recognised as the type of event. Is every row a failure?"
        source.ask_which(text, {"failures only": {"status": None}}, "status")
    return None, np.ones(len(source.rows), bool) if needs_none is None else ~needs_none


def is_described(source: Source) -> bool:
    """Whether the orders have a text, as those of routine work do."""
    return any(says(header, r"desc\w*|\w*text") for header in source.passed_over)


def ask_if_routine(source: Source, role: str, planned: Flags, text: str, ways: Mapping[str, str], **point: Any) -> None:
    """Ask what the `planned` rows are, unless the user has said. They are read by the first of the `ways`."""
    said = {word_of(value) for value in source.reading.status}
    words = set(map(word_of, source.text(role)[planned].unique())) - said
    if values := [value for value in source.account.meanings if word_of(value) in words]:
        fact = f"column {source.columns[role]!r} is {quoted(values)} for {counted(int(planned.sum()), 'order')}."
        source.ask_meaning(role, f"{fact} {text}", values, ways, **point)
        if next(iter(ways.values())) == SKIP and not planned[source.keep].all():
            source.set_aside(planned, "of routine work")


def read_units(source: Source) -> pd.Categorical:
    """Each row's unit. Rows with none are set aside. With no such column, asks about any that could be one."""
    ask_about_units(source)
    codes, names = source.units("the unit")
    return pd.Categorical(names[codes])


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


def today() -> float:
    """In days since 1970."""
    return float(np.datetime64("today", "D").astype(int))


def far_ahead(days: Floats) -> Flags:
    """The dates that are in the future, and over a year after the run of dates before them."""
    distinct = np.unique(days[~np.isnan(days)]) if np.fmax.reduce(days, initial=0) > today() + 1 else days[:0]
    apart = (distinct > today() + 1) & (np.diff(distinct, prepend=min(today(), *distinct[:1], np.inf)) > 365)
    return np.asarray(days >= np.min(distinct[apart], initial=np.inf))


def refuse_future(source: Source, role: str, flags: Flags) -> None:
    """Raise an `InputError` for the first flagged row, whose date in this role has not come yet."""
    if (flags := flags & source.keep).any():
        header = re.sub("[{}]", "", source.columns[role])
        fault = f"{{!r}} in column {header!r} is in the future"
        source.refuse(flags, source.text(role).to_numpy(), fault, "Correct it, or remove the row.")


def refuse_far_ahead(source: Source, role: str, days: Floats) -> None:
    """Raise an `InputError` for the first row in use whose date is `far_ahead`, as one with a mistyped year is."""
    refuse_future(source, role, far_ahead(np.where(source.keep, days, np.nan)))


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
