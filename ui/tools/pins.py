"""Pinning scenarios, and comparing them with the present one."""

from dataclasses import replace
from typing import Any

import streamlit as st

from engine.case.case import LONGEST_PIN_NAME, MOST_PINS, PRESENT, Case, PinRecord, plain
from engine.case.changes import with_inputs
from engine.case.files import study_data
from engine.case.scenario import Scenario
from engine.core.errors import InputError
from engine.present.common.text import for_markdown
from engine.present.tools.comparison import Pin, comparison_finding

from ..elements.display import show_notes, show_problem, show_table
from ..page import Page
from ..session.settings import Settings
from ..session.workspace import Example
from ..upload.step import Upload

WHAT_IF, COMPARISON = "What if", "Compare pins"
"""The labels of the tab and the view that compare the pins."""


def _records(settings: Settings[Any]) -> dict[str, PinRecord]:
    return {pin.name: pin for pin in settings.work.workspace.case.pins if pin.study == settings.study.name}


def _solved(page: Page[Any], record: PinRecord) -> Pin:
    """Raises `InputError`, for one if its file is not here."""
    study, key = page.settings.study, page.settings.key("solved_pins")
    known: dict[str, tuple[PinRecord, Pin]] = st.session_state.setdefault(key, {})
    if record.name not in known or known[record.name][0] != record:
        inputs, data = study.inputs(**record.inputs), study_data(study, record.files, page.settings.work.shelf.loaded)
        is_on_page = page.solved and not page.preview and inputs == page.inputs and data is page.data
        result = page.result if is_on_page else study.solve(inputs, data)
        scenario = Scenario(study.name, inputs, data.name if data else None)
        known[record.name] = record, Pin(record.name, scenario, result)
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
    """The user's pins for the `page`'s study, solved. One whose file is not here is left out."""
    return _pins_and_faults(page)[0]


def pin_faults(page: Page[Any]) -> list[str]:
    """A sentence for each pin that `pins` leaves out of the `page`."""
    return _pins_and_faults(page)[1]


def _set_pins(settings: Settings[Any], pinned: dict[str, PinRecord]) -> None:
    workspace = settings.work.workspace
    others = [pin for pin in workspace.case.pins if pin.study != settings.study.name]
    settings.work.commit(replace(workspace, case=replace(workspace.case, pins=(*others, *pinned.values()))))


def _pin(settings: Settings[Any], typed: str) -> str:
    pinned, study = _records(settings), settings.study
    unused = next(name for count in range(1, MOST_PINS + 2) if (name := f"Scenario {count}") not in pinned)
    name = " ".join(typed.split())[:LONGEST_PIN_NAME] or unused
    if name == PRESENT:
        raise InputError(f"“{PRESENT}” stands for the present scenario. Choose another name.")
    if name not in pinned and len(pinned) == MOST_PINS:
        raise InputError(f"{MOST_PINS} scenarios are pinned. Reuse a name, or remove one under “What if”.")
    files = settings.part.files if settings.part.data() else ()
    _set_pins(settings, pinned | {name: PinRecord(study.name, name, plain(settings.inputs()), files)})
    return f"{'Replaced' if name in pinned else 'Pinned'} “{name}”. The differences are listed under “What if”."


def _unpin(settings: Settings[Any], name: str) -> None:
    _set_pins(settings, {other: pin for other, pin in _records(settings).items() if other != name})


def _go_back(settings: Settings[Any], pin: PinRecord) -> None:
    """A pin in other units or on other files is another case, so it is shown beside the user's."""
    workspace, study = settings.work.workspace, settings.study
    own = Settings(study, shows_examples=False).part
    is_same = all(own.values[unit] == pin.inputs[unit] for unit in ("time_unit", "currency"))
    if is_same and [record.key for record in pin.files] == [record.key for record in own.files]:
        workspace = replace(workspace, example=None).with_case(study.name, with_inputs(own.case, study, pin.inputs))
    else:
        case = Case(files=pin.files).with_values(study.name, pin.inputs, typed=True)
        workspace = replace(workspace, example=Example(study.name, f"the pin “{pin.name}”", case))
    settings.work.commit(workspace)


def pin_button(page: Page[Any]) -> None:
    """Draw the button that pins the `page`'s scenario under a name."""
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
    """Draw the `page`'s pins beside its present scenario, with buttons to return to each or remove it."""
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
        Upload(settings, "pins", study.file_kinds).show_box("Load a pin's file", "pin_file")
    now = Pin(PRESENT, Scenario(study.name, settings.inputs(), page.data.name if page.data else None), page.result)
    finding = comparison_finding(study, now, solved)
    assert finding.table is not None
    show_table(finding.table)
    st.caption(finding.sentence)
