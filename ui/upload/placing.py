"""Where a newly loaded file belongs: with alerts or a register, or in the place of an earlier export."""

from collections.abc import Iterable
from dataclasses import replace

from engine.case.case import FileRecord
from engine.core.errors import InputError
from engine.data.records.alerts.log import AlertLog
from engine.data.records.alerts.pairing import SecondFile, could_list_failures
from engine.data.records.draft import Draft
from engine.data.records.kinds import FILE_KINDS
from engine.data.records.register.dataset import Register
from engine.data.records.register.kind import REGISTER
from engine.data.tables.reading import OF_FAILURES, Question, Reading
from engine.data.tables.table import Table

from ..session.shelf import Shelf
from .choices import cells_of
from .edits import with_failures


def _alike(one: Table | None, other: Table | None) -> bool:
    return bool(one and other and set(one.headers) == set(other.headers))


def _is_usable(draft: Draft) -> bool:
    """Whether the earlier answers suit the file, though it may raise new questions."""
    return not isinstance(draft.fault, InputError) or isinstance(draft.fault, Question)


def awaits_failures(log: Draft) -> bool:
    """Whether an alert log has yet to be given its list of failures."""
    return not log.failures and not (isinstance(log.shown, AlertLog) and log.shown.failures)


def is_list_for(new: Draft, log: Draft) -> bool:
    """Whether a `new` file is the list of failures that an alert `log` lacks, or the next export of its list."""
    if not new.table or new.content == log.content or not could_list_failures(new.table):
        return False
    return awaits_failures(log) or (_alike(new.table, cells_of(log, True)) and not _alike(new.table, log.table))


def kind_of(draft: Draft) -> str | None:
    """Name the kind that a file is read as, or that the suggested answers to its question would give."""
    return draft.shown.kind if draft.shown else draft.kind.name if draft.kind else None


def supersedes(new: Draft, unread: Draft) -> bool:
    """Whether a new attempt takes the place of an unread file. A question about any other file stays open."""
    if not isinstance(unread.fault, Question) or (unread.content, unread.failures) == (new.content, new.failures):
        return True
    is_same = unread.content in (new.content, new.failures and new.failures.content)
    is_its_list = isinstance(new.shown, AlertLog) and is_list_for(unread, new)  # and is offered as that
    return _is_usable(new) and (is_same or is_its_list or kind_of(unread) == kind_of(new))


def with_list(log: Draft, listed: SecondFile) -> Draft:
    """An alert `log` with a list of failures, read. The answers about its last list serve one with the same headers."""
    kept = replace(log, failures=listed)
    if log.failures and _alike(cells_of(kept, True), cells_of(log, True)) and _is_usable(kept := kept.attempted()):
        return kept
    return with_failures(log, listed).attempted()


def with_prices(register: Draft | None, other: Draft) -> Draft | None:
    """A register with the `other` file as its prices, if that holds only a register's columns and is none itself."""
    if not (register and isinstance(register.data, Register) and other.table) or isinstance(other.data, Register):
        return None
    if set(other.table.headers) - set(REGISTER.evident(other.table, {}).values()):
        return None
    joined = with_failures(register, SecondFile(other.content, other.name)).attempted()
    return joined if joined.data else None


def as_next_export(new: Draft, records: Iterable[FileRecord], shelf: Shelf) -> tuple[Draft, FileRecord] | None:
    """A `new` file read with the answers for one of the `records` that has the same headers, and that record.

    The end of observation is not carried over, since a later export has a later one.
    """
    for record in records:
        if record.kind not in new.kinds or not (record.columns or record.reading or record.failures_name):
            continue
        earlier, reading = shelf.draft(record), replace(Reading(**record.reading), observed_until=None)
        chosen = {role: header or None for role, header in record.columns.items()}
        if not (listed := earlier.failures if earlier else None) and record.failures_name:
            chosen = {role: header for role, header in chosen.items() if not role.startswith(OF_FAILURES)}
            reading = reading.without_statuses().of_table(False)
        if earlier and new.table and not reading.sheet and not _alike(new.table, earlier.table):
            continue
        if not (chosen or listed or reading != Reading()):
            continue
        kind = FILE_KINDS[record.kind]
        draft = Draft(new.content, new.name, new.kinds, reading, chosen, kind=kind, failures=listed).attempted()
        # Without the earlier file, only the answers themselves can show that the headers are the same.
        names_columns = replace(record, columns=chosen, reading=vars(reading)).names_columns
        if (_alike(draft.table, earlier.table) and _is_usable(draft)) if earlier else (names_columns and draft.data):
            return draft, record
    return None
