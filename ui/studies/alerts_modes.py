"""The parts of the alerts page that describe the plant: its failure modes, and what rounds need."""

from functools import partial
from typing import Any

import streamlit as st

from engine.present.common.typed import NumberBox
from engine.studies.alerts.inputs import AlertsInputs

from ..controls.failure_modes import failure_modes_editor
from ..controls.widgets import typed_number
from ..page import Page
from ..session.settings import Settings


def modes_editor(settings: Settings[AlertsInputs], place: str) -> None:
    """Draw the table of failure modes. `place` tells apart its two places on the page."""
    key = settings.key("failure_modes")
    failure_modes_editor(settings.values, key, place, partial(settings.set_input, "failure_modes"))


def ask_for_rounds(page: Page[AlertsInputs]) -> None:
    """Draw the two figures without which rounds cannot be priced."""
    settings = page.settings

    def change(name: str, value: Any) -> None:
        settings.set_input(name, "none" if value is None else value)

    for column, name in zip(st.columns(3), ("round_cost", "sign_time"), strict=False):
        item, value = AlertsInputs.declared()[name], settings.values[name]
        with column:
            box, number = NumberBox.with_ranges(item, settings.values), None if value == "none" else value
            typed_number(
                box, settings.key(name, "asked"), number, partial(change, name), optional=True, help=item.about.help
            )
