"""Changing how a file is read, as the page's controls do. Each change drops the earlier choices that it outdates."""

from dataclasses import replace
from typing import Any

from engine.data.records.alerts.pairing import SecondFile
from engine.data.records.columns.roles import Columns, FileKind
from engine.data.records.draft import OF_THE_TABLE, Draft
from engine.data.records.register.dataset import Register
from engine.data.tables.reading import OF_FAILURES, Reading

_STATUS_ROLES = {"status", "outcome", "label", f"{OF_FAILURES}outcome"}


def with_columns(draft: Draft, columns: Columns) -> Draft:
    """A column that had another role gives it up. What the old status column's values meant is dropped."""
    taken = {(role.startswith(OF_FAILURES), header) for role, header in columns.items() if header}
    others = {
        role: header for role, header in draft.chosen.items() if (role.startswith(OF_FAILURES), header) not in taken
    }
    keeps_status = not _STATUS_ROLES & (columns.keys() | (draft.chosen.keys() - others.keys()))
    reading = draft.reading if keeps_status else draft.reading.without_statuses()
    return replace(draft, chosen={**others, **columns}, reading=reading)


def with_failures(draft: Draft, failures: SecondFile | None) -> Draft:
    """With another list of failures, or none. What was chosen about the last one is dropped."""
    if draft.kind and draft.kind.name == Register.kind:  # its second file has prices, and the statuses are its own
        return replace(draft, failures=failures)
    chosen = {role: header for role, header in draft.chosen.items() if not role.startswith(OF_FAILURES)}
    return replace(draft, failures=failures, chosen=chosen, reading=draft.reading.without_statuses().of_table(False))


def with_kind(draft: Draft, kind: FileKind) -> Draft:
    """To be read as another kind, whose columns are found afresh."""
    return replace(draft, kind=kind, chosen={}, reading=draft.reading.without_statuses())


def with_reading(draft: Draft, **choices: Any) -> Draft:
    """With these fields of `Reading` changed."""
    if choices.keys() & OF_THE_TABLE:  # another table, to which no answer about its columns applies
        form = {name: getattr(draft.reading, name) for name in OF_THE_TABLE}
        reading = Reading(**form | choices)
        return Draft(draft.content, draft.name, draft.kinds, reading, sheets=draft.sheets, failures=draft.failures)
    return replace(draft, reading=replace(draft.reading, **choices))
