"""The views of rough figures: what is worth finding out, and the pilot."""

from typing import Any

import streamlit as st

from engine.core.errors import InputError
from engine.decide.pilot import COUNTS
from engine.present.common.typed import NumberBox
from engine.present.tools import outlook, pilot

from ..controls.inputs import Controls
from ..controls.widgets import clear_refusal, refuse, show_refusal
from ..elements.chart import Cell
from ..page import Page
from .tool import show_finding

_RUN = ("pilot_units", "pilot_months", *COUNTS)


def what_to_find_out(page: Page[Any]) -> None:
    """Draw the unknowns by what knowing each is worth, beside the distribution of the value."""
    assert page.result.outlook
    left, right = st.columns([3, 2], gap="medium")
    with left:
        show_finding(outlook.information_finding(page.result), "information")
    with right:
        show_finding(outlook.spread_finding(page.result.inputs, page.result.outlook.values), "spread")
        Controls(page.settings, dict(page.result.inputs)).number("lookup_cost")


def the_pilot(page: Page[Any]) -> None:
    """Draw the pilots' values, where a click adopts one, its pass mark, and the form for its counts."""
    result, settings = page.result, page.settings
    assert result.outlook and result.outlook.pilot
    has_run = result.inputs.pilot_counts() is not None

    def adopt(cell: Cell) -> None:
        settings.change(pilot_months=float(cell.x), pilot_units=int(str(cell.y).replace(",", "")))

    left, right = st.columns(2, gap="medium")
    with left:
        # A click would pass for the size of the pilot that has run.
        on_click, caption = (None, "") if has_run else (adopt, "Click a cell to adopt it.")
        show_finding(pilot.design_finding(result), "pilots", on_click, caption)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            Controls(settings, dict(result.inputs)).number("pilot_cost")
            best = {"pilot_units": "best", "pilot_months": "best"}
            is_fixed = has_run or not pilot.is_chosen(result)
            st.button("Use the best pilot", disabled=is_fixed, on_click=settings.change, kwargs=best)
    if pilot.needs_pass_mark(result):
        with right:
            show_finding(pilot.pass_mark_finding(result), "pass_mark")
    _counts_form(page, has_run)


def _counts_form(page: Page[Any], has_run: bool) -> None:
    """The five figures mean nothing apart, so they are taken together."""
    settings, inputs = page.settings, page.result.inputs
    assert page.result.outlook and page.result.outlook.pilot
    planned = {"pilot_units": page.result.outlook.pilot.units, "pilot_months": page.result.outlook.pilot.months}
    boxes = {name: NumberBox(inputs.declared()[name].about, whole=name != "pilot_months") for name in _RUN}
    shown = {name: planned.get(name, getattr(inputs, name) if has_run else None) for name in _RUN}
    key = settings.key("pilot_counts", *shown.values())

    def update() -> None:
        clear_refusal()
        try:
            settings.change(**{name: box.read(st.session_state[f"{key}.{name}"]) for name, box in boxes.items()})
        except InputError as error:
            refuse(key, error)

    with st.form(f"{key}.form"):
        st.markdown("**When the pilot has run,** enter what it saw, or load its alert log under Your data.")
        for column, (name, box) in zip(st.columns(len(boxes), vertical_alignment="bottom"), boxes.items(), strict=True):
            column.text_input(box.label, box.text(shown[name]), key=f"{key}.{name}", help=box.about.help)
        show_refusal(key)
        with st.container(horizontal=True):
            st.form_submit_button("Update the answer", type="primary", on_click=update)
            cleared = dict.fromkeys(COUNTS, "none")
            st.form_submit_button("Forget the counts", disabled=not has_run, on_click=settings.change, kwargs=cleared)
