"""Pinning scenarios, and comparing them with the present one."""

from typing import Any

import streamlit as st

from engine.core.errors import InputError
from engine.core.scenario import Scenario
from engine.present.chart import Chart
from engine.present.decisions.comparison import NOW, Pin, comparison_finding
from engine.present.decisions.overlay import MOST_PINS, with_pins
from engine.present.text import for_markdown

from .cache import cached
from .display import show_problem, show_table
from .page import Page
from .scenario import open_scenario

_LONGEST_NAME = 40


def pins(page: Page[Any]) -> dict[str, Pin]:
    pinned: dict[str, Pin] = st.session_state.setdefault(page.settings.key("pins"), {})
    return pinned


def overlay_pins(page: Page[Any], chart: Chart) -> tuple[Chart, str]:
    pinned = list(pins(page).values())
    return with_pins(chart, page.settings.study, page.result, pinned) if pinned else (chart, "")


def _present(page: Page[Any], name: str) -> Pin:
    """With the full result, even while the page shows a preview."""
    study, inputs = page.settings.study, page.settings.inputs()
    return Pin(name, Scenario(study.name, inputs, page.file_name), cached(study.solve, inputs, page.upload.data))


def _pin(page: Page[Any], typed: str) -> str:
    pinned = pins(page)
    unused = next(name for count in range(1, MOST_PINS + 2) if (name := f"Scenario {count}") not in pinned)
    name = " ".join(typed.split()) or unused
    if name == NOW:
        raise InputError(f"“{NOW}” stands for the present scenario. Choose another name.")
    if name not in pinned and len(pinned) == MOST_PINS:
        raise InputError(f"{MOST_PINS} scenarios are pinned. Reuse a name, or remove one under Decide, Compare.")
    done = "Replaced" if name in pinned else "Pinned"
    pinned[name] = _present(page, name)
    return f"{done} “{name}”. It stays on the main chart, and in the table under Decide, Compare."


def _unpin(page: Page[Any], name: str) -> None:
    pins(page).pop(name, None)


def _pin_form(page: Page[Any], place: str) -> None:
    with st.form(page.settings.key("pin", place), border=False):
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            name = st.text_input(
                "Name for the present scenario",
                max_chars=_LONGEST_NAME,
                placeholder="For example, Supplier A",
                key=page.settings.key("pin_name", place),
                width=260,
            )
            submitted = st.form_submit_button("Pin it", icon=":material/push_pin:")
        if submitted:
            try:
                st.caption(for_markdown(_pin(page, name)))
            except InputError as error:
                show_problem(error)


def pin_button(page: Page[Any]) -> None:
    box = st.popover(
        "Pin",
        icon=":material/push_pin:",
        help="Keep this scenario on the main chart while you try others.",
        disabled=page.solved is None,
        key=page.settings.key("pin_box"),
        on_change="rerun",
    )
    if box.open:
        with box:
            _pin_form(page, "sidebar")


def compare(page: Page[Any]) -> None:
    table_place, pinned = st.container(), pins(page)
    _pin_form(page, "tab")
    with table_place:
        if not pinned:
            st.markdown("Pin the present scenario, then change inputs. It stays on the main chart and in a table here.")
            return
        finding = comparison_finding(page.settings.study, _present(page, NOW), list(pinned.values()))
        assert finding.table is not None
        show_table(finding.table)
        st.caption(finding.sentence)
    for name, pin in pinned.items():
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            restore, remove = (page.settings.key(action, name) for action in ("restore_pin", "remove_pin"))
            st.button("Go back to it", key=restore, on_click=open_scenario, args=(page.settings, pin.scenario))
            st.button("Remove", key=remove, on_click=_unpin, args=(page, name))
            st.markdown(for_markdown(name))
