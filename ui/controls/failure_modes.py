"""The table of failure modes, for Home and for the alerts page."""

from collections.abc import Callable

import streamlit as st

from engine.core.inputs import Values
from engine.models.equipment import Equipment
from engine.models.practice_inputs import share_input
from engine.present.common.typed import NumberBox

from .table_editor import NumberColumn, Rows, rows_editor

_SHARE = share_input("Share", "This mode's share of all failures.", "")
_LABELS = {
    "sudden_share": "No sign",
    "sign_time": "Sign shows",
    "corrective_cost": "Failure",
    "preventive_cost": "Planned",
    "corrective_time": "Down, failure",
    "preventive_time": "Down, planned",
    "round_coverage": "Rounds see",
}


def failure_modes_editor(values: Values, key: str, place: str, on_change: Callable[[Rows], None]) -> None:
    """Draw the table of failure modes from the equipment's values."""
    declared = Equipment.declared()
    figures = {
        name: NumberColumn(NumberBox.with_ranges(declared[name], values).named(label), required=False)
        for name, label in _LABELS.items()
    }
    in_offer = st.column_config.CheckboxColumn("In offer", default=True, help="Untick it if the offer leaves it out.")
    columns = {
        # Those that a spreadsheet most often has stand together, so that they can be pasted at once.
        "name": st.column_config.TextColumn("Mode", default="", max_chars=60),
        "share": NumberColumn(NumberBox(_SHARE, ranged=declared["failure_modes"].cell("share", 0, declared))),
        **{name: figures[name] for name in ("sudden_share", "sign_time", "corrective_cost")},
        "monitored": in_offer,
        **figures,
    }
    st.caption(
        "Type the ways in which units fail, or paste them from a spreadsheet. A blank cell takes the figure for the "
        "whole unit. Failures that the rows leave over give no sign."
    )
    rows = [{"monitored": True} | dict(row) for row in values["failure_modes"]]
    rows_editor(rows, key, place, columns, on_change)
