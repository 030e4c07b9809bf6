"""The control for an input that is a table."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from engine.core.errors import InputError
from engine.present.common.typed import NumberBox

from .widgets import clear_refusal, refuse, show_refusal

Rows = tuple[dict[str, Any], ...]


def edited_rows(start: Rows, edits: Mapping[str, Any]) -> Rows:
    """Apply a data editor's edits to the rows that it began with. Blank cells are left out, for the inputs to name."""
    changed = [row | edits["edited_rows"].get(number, {}) for number, row in enumerate(start)]
    kept = [row for number, row in enumerate(changed) if number not in edits["deleted_rows"]]
    return tuple(
        {column: cell for column, cell in row.items() if cell is not None} for row in (*kept, *edits["added_rows"])
    )


@dataclass(frozen=True)
class NumberColumn:
    """A column whose cells are typed like a number box, with a default for new rows."""

    box: NumberBox
    default: float | None = None
    width: int | None = None
    required: bool = True

    def config(self) -> Any:
        """For Streamlit. Its own number column would drop the "k" of "45k"."""
        start, tip = self.box.text(self.default) or None, self.box.about.help or None
        return st.column_config.TextColumn(
            self.box.label, width=self.width, help=tip, required=self.required, default=start, alignment="right"
        )


def rows_editor(
    given: Sequence[Any], prefix: str, place: str, columns: Mapping[str, Any], on_change: Callable[[Rows], Rows | None]
) -> None:
    """Draw rows as an editable table. `place` tells apart the places where one page can show it.

    Each of its `columns` is a `NumberColumn`, or Streamlit's column of text or of ticks. The editor reports edits
    against the rows it began with, so it is replaced when anything else changes them. It stays after its own edits,
    though "75" is then held as "75%", since a new editor would not have the keyboard. `on_change` may
    return the rows as they will be given next, or refuse them with an `InputError`.
    """
    boxes = {column: kind.box for column, kind in columns.items() if isinstance(kind, NumberColumn)}
    config = {column: kind.config() if column in boxes else kind for column, kind in columns.items()}
    values, memory = [dict(row) for row in given], f"{prefix}.editor"

    def as_text(some: Sequence[Mapping[str, Any]]) -> Rows:
        filled = ({column: cell for column, cell in row.items() if cell is not None} for row in some)
        return tuple(
            {name: boxes[name].text(cell) if name in boxes else cell for name, cell in row.items()} for row in filled
        )

    rows = as_text(values)
    key, generation, start, latest, look = st.session_state.get(memory, (None, 0, (), (), None))
    if look != (place, config) or latest != rows or key not in st.session_state:
        key, generation, start = f"{prefix}.table--{generation + 1}", generation + 1, rows
    st.session_state[memory] = key, generation, start, rows, (place, config)

    def read(number: int, row: Mapping[str, Any]) -> dict[str, Any]:
        cells = {column: cell for column, cell in row.items() if column not in boxes}
        for column in (column for column in boxes if row.get(column, "").strip()):
            # A cell shows seven digits, so one that was not typed over keeps its exact value.
            exact = {shown.get(column): value.get(column) for shown, value in zip(rows, values, strict=True)}
            old = values[number].get(column) if number < len(values) else None
            box = boxes[column].named(f"{boxes[column].about.label}, row {number + 1}")
            cells[column] = exact[row[column]] if row[column] in exact else box.read(row[column], old)
        return cells

    def changed() -> None:
        if st.session_state[memory][0] != key:
            return
        edited = edited_rows(start, st.session_state[key])
        clear_refusal()
        try:
            new = tuple(read(number, row) for number, row in enumerate(edited))
            new = on_change(new) or new
        except InputError as error:
            st.session_state[memory] = key, generation, start, edited, (place, config)
            refuse(memory, error)
        else:
            st.session_state[memory] = key, generation, start, as_text(new), (place, config)

    types = {
        column: "boolean" if kind["type_config"]["type"] == "checkbox" else "string" for column, kind in config.items()
    }
    with st.container():  # above the table, whose foot may be out of view
        show_refusal(memory)
    st.data_editor(
        pd.DataFrame(list(start), columns=list(types)).astype(types),
        key=key,
        on_change=changed,
        column_config=config,
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
    )
