"""The plant's register on its page: a table to type over, the files behind it, and where its figures come from."""

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from engine.core.errors import InputError
from engine.core.formatting import counted
from engine.data.records.alerts.pairing import SecondFile
from engine.data.records.register.dataset import FIGURES, Register
from engine.present.common.text import for_label, for_markdown
from engine.present.studies.plant import cells, findings
from engine.studies.plant.inputs import ASKED, PlantInputs
from engine.studies.plant.rows import PlantRow, example_register, plant_rows
from engine.studies.plant.typed import with_typed

from ..controls.table_editor import Rows, rows_editor
from ..controls.widgets import file_box
from ..elements.display import show_notes, show_table
from ..page import Page
from ..upload.edits import with_failures

_MOST_EDITED = 500
_USUAL = ("fleet_size", "observed_mtbf", "life_shape", *ASKED, "installation_cost", "unit_fee")
_ORIGINAL = "original_name"


def show_register(page: Page[PlantInputs]) -> None:
    """Draw the rows that were left out, the table, the boxes for files, and the sources of the figures."""
    inputs, register = page.settings.inputs(), Register.required(page.data or example_register(), "This page")
    rows = plant_rows(inputs, register)
    with st.container():
        if page.solved and "left_out" in page.solved.tables:
            found = findings.left_out(page.solved)
            show_notes([f"“{name}” is left out. {cause}" for name, cause in found.table.to_numpy()])  # type: ignore[union-attr]
    _editor(page, inputs, register, rows)
    _files(page)
    st.markdown("**Where the figures come from**")
    show_table(cells.sources_table(inputs, rows))


def _editor(page: Page[PlantInputs], inputs: PlantInputs, register: Register, rows: Sequence[PlantRow]) -> None:
    settings, given = page.settings, {column for row in rows for column in row.own}
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        wanted = st.text_input(
            "Find rows by name",
            key=settings.key("find"),
            placeholder="Find rows by name",
            label_visibility="collapsed",
            width=190,
        )
        shows_all = st.checkbox("All columns", key=settings.key("all_columns"))
        st.button("Drop what was typed", disabled=not inputs.rows, on_click=lambda: settings.change(rows=()))
        st.caption("Type over any cell, or a range: “30k to 90k”.", width="stretch")
    names = [name for name in dict.fromkeys((*_USUAL, *FIGURES)) if shows_all or name in given or name in _USUAL]
    found = [row for row in rows if wanted.casefold() in row.name.casefold()]
    shown = {row.name: row for row in found[:_MOST_EDITED]}

    def as_text(row: PlantRow) -> dict[str, str]:
        figures = {name: cells.cell_text(inputs, name, row.own[name]) for name in names if name in row.own}
        return {_ORIGINAL: row.name, "name": row.name} | figures

    def read(new: Mapping[str, Any], name: str, row: PlantRow | None) -> dict[str, Any]:
        """Read the cells that differ from those on show."""
        old = as_text(row) if row else {}
        return {
            column: cells.read_cell(inputs, column, new.get(column, ""), name, row.own.get(column) if row else None)
            for column in names
            if new.get(column, "") != old.get(column, "")
        }

    def change(edited: Rows) -> Rows | None:
        typed: list[Mapping[str, Any]] = [dict(row) for row in settings.values["rows"]]
        taken = {row.name for row in rows}
        given_names = [" ".join(new.get("name", "").split()) for new in edited]
        # A row is known by its name, wherever a paste has put it, and otherwise by its place.
        by_place = {name: row for name, row in shown.items() if name not in given_names}
        unmatched = dict(shown)
        matched = [
            unmatched.pop(name, None) if name in shown else by_place.get(new.get(_ORIGINAL, ""))
            for new, name in zip(edited, given_names, strict=True)
        ]
        for name in shown.keys() - {row.name for row in matched if row}:
            typed = with_typed(typed, register, name, None)
        for new, name, row in zip(edited, given_names, matched, strict=True):
            name = name or (row.name if row else f"New row {len(taken) + 1}")
            changes = read(new, name, row)
            if not row or name != row.name:
                if name in taken:
                    raise InputError(f"Another row is named “{name}”. Give each a name of its own.")
                taken.add(name)
                typed = with_typed(typed, register, row.name, None) if row else typed
                typed = with_typed(typed, register, name, {**(row.own if row else {}), **changes}, is_new=True)
            elif changes:
                typed = with_typed(typed, register, name, changes)
        new_inputs = inputs.replace(rows=typed)  # so that too many are refused here, with the table still on show
        settings.change(rows=tuple(typed))
        if [new.get("name") for new in edited] != list(shown):  # other rows need a new editor
            return None
        return tuple(as_text(row) for row in plant_rows(new_inputs, register) if row.name in shown)

    text = st.column_config.TextColumn
    columns = {_ORIGINAL: text(_ORIGINAL) | {"hidden": True}, "name": text("Name", pinned=True)} | {
        name: text(cells.column_label(inputs, name), help=for_markdown(FIGURES[name].about.help), alignment="right")
        for name in names
    }
    rows_editor(list(map(as_text, shown.values())), settings.key("rows"), "page", columns, change)
    if len(found) > len(shown):
        st.caption(f"These are the first {len(shown):,} of {counted(len(found), 'row')}. Find the others by name.")


def _files(page: Page[PlantInputs]) -> None:
    draft, (left, right) = page.upload.draft, st.columns(2)
    with left:
        page.upload.show_box("Your register, or an export of work orders", "register")
    with right:
        if draft and page.data:
            purpose = f"in the place of {draft.failures.name}" if draft.failures else "to join by name (a second file)"
            file_box(
                for_label(f"Prices, {purpose}"),
                "prices",
                lambda content, name: page.upload.attempt(with_failures(draft, SecondFile(content, name))),
                help="A column of names, and any of the register's other columns. They fill the register's blanks.",
            )
