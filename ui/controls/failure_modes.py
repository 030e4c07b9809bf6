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
    "sudden_share": "With no sign",
    "sign_time": "Sign shows for",
    "corrective_cost": "Failure costs",
    "corrective_time": "Failure downtime",
    "preventive_cost": "Planned work costs",
    "preventive_time": "Planned downtime",
    "round_coverage": "Rounds can see",
}


def failure_modes_editor(values: Values, key: str, place: str, on_change: Callable[[Rows], None]) -> None:
    """Draw the failure modes among the `values`, and call `on_change` with new rows."""
    declared = Equipment.declared()
    columns = {
        "name": st.column_config.TextColumn("Failure mode", default="", max_chars=60),
        "share": NumberColumn(NumberBox(_SHARE), required=False),
        **{
            name: NumberColumn(NumberBox.of(declared[name], values).named(label), required=False)
            for name, label in _LABELS.items()
        },
        "monitored": st.column_config.CheckboxColumn("In the offer", default=True),
    }
    st.caption(
        "Type the ways in which units fail, or paste them from a spreadsheet. A blank cell takes the figure for the "
        "whole unit. Failures that the rows leave over give no sign."
    )
    rows = [dict(row) | {"monitored": dict(row).get("monitored", True)} for row in values["failure_modes"]]
    rows_editor(rows, key, place, columns, on_change)
