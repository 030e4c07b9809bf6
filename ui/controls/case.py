"""Controls for the case as a whole: undo and redo, a change of time unit, and the marks on example values."""

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from engine.case.origins import Origin
from engine.case.units import time_unit
from engine.core.formatting import with_unit
from engine.core.inputs import TIME, Declared, Input, Values, unit_in_words
from engine.present.common.text import for_markdown
from engine.present.common.typed import NumberBox

from ..elements.display import open_expander
from ..session.settings import Editor
from ..session.work import session_work
from .widgets import typed_number

USUAL_UNITS = ("hours", "days", "weeks", "months", "years", "cycles", "km")
_MARKS = {"example": ("example", "#e69f00"), "file": ("from file", "#3a97dc")}


def history_buttons() -> None:
    """Draw Undo and Redo."""
    work = session_work()
    st.button("Undo", icon=":material/undo:", key="undo", type="tertiary", disabled=not work.past, on_click=work.undo)
    st.button("Redo", icon=":material/redo:", key="redo", type="tertiary", disabled=not work.undone, on_click=work.redo)


def factor_box(old: str, new: str) -> NumberBox:
    """Make the box that asks how many of a new unit of time make one of the old."""
    return NumberBox(Input(f"1 {old.removesuffix('s')} is how many {new}?", "", at_least=1e-9, at_most=1e9))


def show_unit_change(editor: Editor) -> None:
    """After a change of time unit, say that times were converted, or ask whether they should be."""
    if not (change := editor.unit_change):
        return
    with st.container(border=True, gap="xsmall", key="unit_change"):
        if change.before:
            st.markdown(for_markdown(f"Every time and rate is now converted to {change.unit}."))
        else:
            old = time_unit(editor.case)
            st.markdown(for_markdown(f"Nothing has changed yet. How do {old} compare with “{change.unit}”?"))
            typed_number(
                factor_box(old, change.unit),
                "unit_change.factor",
                None,
                lambda factor: editor.change_time_unit(change.unit, factor),
                placeholder="A number, then Enter, to convert",
            )
        with st.container(horizontal=True, gap="xsmall"):
            label = "Keep the old numbers, and only change the name" if change.before else "Only change the name"
            st.button(label, on_click=editor.only_relabel)
            st.button("Fine" if change.before else "Cancel", on_click=editor.work.passing.clear)


def show_examples(
    editor: Editor, label: str, examples: Sequence[tuple[Declared, Any]], units: Values, key: str
) -> None:
    """List any example values in an expander. Each is confirmed by itself, so that the user looks at it."""
    if not (examples and (expander := open_expander(label, f"{key}.examples", ":material/rule:"))):
        return
    with expander, st.container(gap="xxsmall"):
        st.caption("Confirm each one that is true of your equipment, and set the others.")
        for item, value in examples:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.markdown(for_markdown(f"{item.about.label}: {_with_its_unit(item, value, units)}"), width="stretch")
                button = f"{key}.confirm.{item.name}"
                st.button("Confirm", key=button, type="tertiary", on_click=editor.confirm, args=(item.name,))


def _with_its_unit(item: Declared, value: Any, units: Values) -> str:
    box, each = NumberBox.of(item, units), value if isinstance(value, tuple) else (value,)
    figure = ", ".join(dict(one).get("name") or "unnamed" if item.row else box.text(one) for one in each)
    unit = unit_in_words("{each_time}", units) if figure == "1" and item.about.unit == TIME else box.unit
    return with_unit(figure, unit)


def mark_origins(prefix: str, origins: Mapping[str, Origin]) -> None:
    """Mark each control whose value is an example or from a file. Its key is the prefix and the input's name.

    It is done with a style, so that a control keeps its label and is not drawn anew when its value is set.
    """
    rules = []
    for origin, (word, colour) in _MARKS.items():
        keys = [f"st-key-{prefix}-{name}" for name in origins if origins[name] == origin]
        if not keys:
            continue
        # A number's mark stands at its box, since beside the label it would make that wrap.
        boxes = ", ".join(f'[class*="{key}-typed--"]::after' for key in keys)
        labels = ", ".join(f'[class*="{key}--"]:not(:has(.stSlider)) label p::after' for key in keys)
        rules.append(
            f'{boxes}, {labels} {{ content: "{word}"; margin-left: 0.4em; padding: 0 0.35em; border-radius: 4px; '
            f"font-size: 0.72rem; white-space: nowrap; background: {colour}38; }}"
        )
    st.html(f"<style>{' '.join(rules)}</style>")
