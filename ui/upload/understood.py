"""What was understood of a file: its first records, the values that choose its rows, and what was set aside."""

from dataclasses import replace
from functools import partial

import streamlit as st

from engine.data.records.alerts.log import AlertLog
from engine.data.records.columns.roles import Dataset
from engine.data.records.columns.selection import tally
from engine.data.records.columns.source import Account
from engine.data.records.draft import Draft
from engine.data.tables.reading import OF_FAILURES
from engine.present.common.text import for_label, for_markdown
from engine.present.records.files import set_aside_table

from ..controls.widgets import mirror
from ..elements.display import show_table
from .choices import Attempt, cells_of
from .edits import with_reading
from .rows import descriptions, keeping, kept_values, tick_boxes

_RAW_ROWS = 50
_MOST_VALUES = 60


def _accounts(data: Dataset) -> list[tuple[str, str, Account]]:
    """For each table of the `data`: its name, the prefix of its headers among the choices, and its account."""
    listed = data.failures if isinstance(data, AlertLog) else None
    second = [(listed.source, OF_FAILURES, listed.account)] if listed and listed.account else []
    return [(data.name, "", data.account), *second]


def show_records(draft: Draft, wide: bool) -> None:
    """Draw the first records of the `draft` as they are understood or, failing that, its first rows as they stand."""
    if data := draft.shown:
        accounts = _accounts(data)
        places = st.columns(len(accounts)) if wide else [st.container() for _ in accounts]
        for place, (name, _, account) in zip(places, accounts, strict=True):
            with place, st.container(gap="xsmall"):
                st.caption(for_markdown(f"The first records of {name}, as understood."))
                st.dataframe(account.records.rename_axis("Row"), height=175)
                if account.set_aside:
                    show_table(set_aside_table(account))
    elif draft.table:
        st.caption("The first rows, as they stand.")
        st.dataframe(draft.table.cells.head(_RAW_ROWS).rename_axis("Row"), height=175)


def show_row_choices(draft: Draft, attempt: Attempt) -> None:
    """Draw tick boxes for the columns that are filled down or that choose rows. A change is passed to `attempt`."""
    for header in draft.reading.fill_down:
        others = with_reading(draft, fill_down=[other for other in draft.reading.fill_down if other != header])
        label = for_label(f"Fill the empty cells of “{header.removeprefix(OF_FAILURES)}” from the row above")
        st.checkbox(label, **mirror(f"fill_down.{header}", True, partial(_untick, attempt, others)))
    for _, prefix, account in _accounts(draft.data) if draft.data else ():
        table, reading = cells_of(draft, bool(prefix)), draft.reading
        ignored = [name for name in reading.of_table(bool(prefix)).ignore if table and name in table.headers]
        for header in dict.fromkeys([*account.tallies, *ignored]):
            if (
                not table
                or header in account.columns.values()
                or table.cells[header].iloc[:5000].nunique() > _MOST_VALUES
            ):
                continue  # a status has its meanings instead
            counts = account.tallies.get(header) or {value: (n, n) for value, n in tally(table.cells[header]).items()}
            values = {value: rows for value, (rows, _) in counts.items()}
            kept = kept_values(reading, prefix + header, values)
            is_chosen = prefix + header in (*reading.where, *reading.where_not, *reading.ignore)
            void = [value for value in kept if not (counts[value][1] or is_chosen)]
            st.caption(for_markdown(f"The rows that count, by “{header}”."))
            keep = partial(_keep, draft, attempt, prefix + header, list(values))
            tick_boxes(f"rows.{prefix}{header}", values, kept, keep, descriptions(table, header), void)


def _untick(attempt: Attempt, without: Draft, is_ticked: bool) -> None:
    attempt(without)


def _keep(draft: Draft, attempt: Attempt, header: str, values: list[str], kept: list[str]) -> None:
    attempt(replace(draft, reading=keeping(draft.reading, header, values, kept)))
