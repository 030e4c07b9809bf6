"""Pinning scenarios, and comparing them with the present one."""

from typing import Any

import streamlit as st

from engine.case.case import LONGEST_PIN_NAME, MOST_PINS, PRESENT, PinRecord, plain
from engine.case.scenario import Scenario
from engine.core.errors import InputError
from engine.present.common.text import for_markdown
from engine.present.tools.comparison import comparison_finding
from engine.present.tools.overlay import Pin

from ..elements.display import show_notes, show_problem, show_table
from ..page import Page
from ..session.settings import Settings
from ..session.workspace import Example

WHAT_IF, COMPARISON = "What if", "Compare pins"
"""The labels of the tab and the view that compare the pins."""


def _records(settings: Settings[Any]) -> dict[str, PinRecord]:
    return {pin.name: pin for pin in settings.work.workspace.pins_on(settings.study.name)}


def _solved(page: Page[Any], record: PinRecord) -> Pin:
    """Solve a pin. Raises `InputError` if it has no result, as when its file is not here."""
    known: dict[str, tuple[PinRecord, Pin]] = st.session_state.setdefault(page.settings.key("solved_pins"), {})
    if record.name not in known or known[record.name][0] != record:
        scenario = Scenario.pinned(record, page.settings.work.shelf.loaded)
        is_on_page = page.solved and not page.preview and scenario.inputs == page.inputs and scenario.data is page.data
        known[record.name] = record, Pin(record.name, scenario, page.result if is_on_page else scenario.solve())
    for name in known.keys() - _records(page.settings).keys():
        del known[name]
    return known[record.name][1]


def _pins_and_faults(page: Page[Any]) -> tuple[list[Pin], list[str]]:
    solved, faults = [], []
    for record in _records(page.settings).values():
        try:
            solved.append(_solved(page, record))
        except InputError as error:
            lacking = [name for file in record.files for name in page.settings.work.shelf.lacking(file)]
            cause = f"It needs the file {' and '.join(lacking)}: load that under “What if”." if lacking else error
            faults.append(f"The pin “{record.name}” is not shown. {cause}")
    return solved, faults


def pins(page: Page[Any]) -> list[Pin]:
    """Give the user's pins for this study, solved. One whose file is not here is left out."""
    return _pins_and_faults(page)[0]


def pin_faults(page: Page[Any]) -> list[str]:
    """Give a sentence for each pin that is left out."""
    return _pins_and_faults(page)[1]


def _set_pins(settings: Settings[Any], pinned: dict[str, PinRecord]) -> None:
    settings.work.commit(settings.work.workspace.with_pins(settings.study.name, pinned.values()))


def _pin(settings: Settings[Any], typed: str) -> str:
    pinned, study = _records(settings), settings.study
    unused = next(name for count in range(1, MOST_PINS + 2) if (name := f"Scenario {count}") not in pinned)
    name = " ".join(typed.split())[:LONGEST_PIN_NAME] or unused
    if name == PRESENT:
        raise InputError(f"“{PRESENT}” stands for the present scenario. Choose another name.")
    if name not in pinned and len(pinned) == MOST_PINS:
        raise InputError(f"{MOST_PINS} scenarios are pinned. Reuse a name, or remove one under “What if”.")
    files = settings.part.files if settings.part.data else ()
    _set_pins(settings, pinned | {name: PinRecord(study.name, name, plain(settings.inputs()), files)})
    return f"{'Replaced' if name in pinned else 'Pinned'} “{name}”. The differences are listed under “What if”."


def _unpin(settings: Settings[Any], name: str) -> None:
    _set_pins(settings, {other: pin for other, pin in _records(settings).items() if other != name})


def _go_back(settings: Settings[Any], pin: PinRecord) -> None:
    """A pin in other units or on other files is another case, so it is shown beside the user's."""
    own, work = Settings(settings.study, shows_examples=False), settings.work
    is_same = all(own.values[unit] == pin.inputs[unit] for unit in ("time_unit", "currency"))
    if pin in settings.case.pins and settings.example:  # it came with the example
        settings.restore(pin.inputs)
    elif is_same and [record.key for record in pin.files] == [record.key for record in own.part.files]:
        with work.one_step():
            work.show_example(None)
            own.restore(pin.inputs)
    else:
        work.show_example(Example(pin.study, f"the pin “{pin.name}”", Scenario.pinned(pin, work.shelf.loaded).case))


def pin_button(page: Page[Any]) -> None:
    """Draw the button that pins the present scenario under a name."""
    settings, key = page.settings, page.settings.key

    def submit() -> None:
        try:
            st.session_state[key("pinned")] = _pin(settings, st.session_state[key("pin_name")])
        except InputError as error:
            st.session_state[key("pinned")] = error

    def open_comparison() -> None:
        st.session_state.update({key("pin_box"): False, key("tab"): WHAT_IF, key("tool"): COMPARISON})

    box = st.popover(
        "Pin", icon=":material/push_pin:", disabled=page.solved is None, key=key("pin_box"), on_change="rerun"
    )
    if not box.open:
        st.session_state.pop(key("pinned"), None)
        return
    with box, st.form(key("pin"), border=False, width=340):
        st.caption("Keep this scenario on the main chart while you try others.")
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            st.text_input("Name", max_chars=LONGEST_PIN_NAME, placeholder="Supplier A", key=key("pin_name"))
            st.form_submit_button("Pin it", type="primary", on_click=submit)
        if isinstance(outcome := st.session_state.get(key("pinned")), InputError):
            show_problem(outcome)
        elif outcome:
            st.caption(for_markdown(outcome))
    if _records(settings):
        box.button("Compare side by side", on_click=open_comparison)


def compare(page: Page[Any]) -> None:
    """Draw the pins beside the present scenario, with buttons to return to each or remove it."""
    settings, study = page.settings, page.settings.study
    if not (pinned := _records(settings)):
        st.markdown("Nothing is pinned yet. Use **Pin**, beside the title, then change some inputs and come back.")
        return
    with st.container(horizontal=True):
        for name, pin in pinned.items():
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", width="content"):
                restore, remove = (settings.key(action, name) for action in ("restore_pin", "remove_pin"))
                st.markdown(f"**{for_markdown(f'“{name}”')}**", width="content")
                st.button("Go back to it", key=restore, on_click=_go_back, args=(settings, pin))
                st.button("Remove", key=remove, on_click=_unpin, args=(settings, name))
    solved, faults = _pins_and_faults(page)
    if faults:
        show_notes(faults)
        page.upload.show_box("Load a pin's file", "pin_file")
    now = Pin(PRESENT, settings.part, page.result)
    finding = comparison_finding(study, now, solved)
    assert finding.table is not None
    show_table(finding.table)
    st.caption(finding.sentence)
