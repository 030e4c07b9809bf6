"""The form in which the user describes the equipment, once, for every study."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from engine.case.changes import described
from engine.case.origins import example_figures, shared_origin
from engine.case.starters import STARTERS, Starter
from engine.case.values import shared_values
from engine.core.calendar import calendar_year
from engine.core.inputs import Values
from engine.models.equipment import Equipment
from engine.present.common.text import for_markdown
from engine.present.common.typed import NumberBox

from ..controls.case import USUAL_UNITS, mark_origins, show_examples, show_unit_change
from ..controls.widgets import choice, mirror, typed_number
from ..elements.display import open_expander
from ..session.opening import open_case
from ..session.settings import Editor

_PREFIX = "case"
_WEAR_OUT = {1.0: "No: at random", 1.5: "Slowly", 2.5: "Clearly", 4.0: "Sharply"}
_FIELDS = {
    "fleet_size": ("Units in service", "How many of them run at once."),
    "life_scale": ("Typical life", "With no maintenance, about two in three fail by this age."),
    "corrective_cost": ("A failure costs", ""),
    "corrective_time": ("Failure downtime", ""),
    "preventive_cost": ("Planned work costs", ""),
    "preventive_time": ("Planned downtime", ""),
    "downtime_cost": ("Downtime cost", ""),
    "use_per_year": ("Use in a year", "How much one unit is used in a year. Yearly savings need it."),
}
"""A label short enough for the form, and a help text if the input's own does not suit it."""
_ROWS = (
    ("fleet_size", "life_scale", "life_shape"),
    ("corrective_cost", "corrective_time", "downtime_cost"),
    ("preventive_cost", "preventive_time", "use_per_year"),
)


def show_starters(editor: Editor) -> None:
    """Draw a button for each starter, which takes the place of the case in `editor`."""

    def start(starter: Starter) -> None:
        open_case(editor.work, starter.case(), starter.label)

    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
        st.markdown("Or try an example:", width="content")
        for starter in STARTERS:
            st.button(starter.label, on_click=start, args=(starter,))
    with st.container():
        for starter in STARTERS:
            if editor.case.name == starter.label:
                st.caption(starter.story)


def about_box(editor: Editor, field: str, label: str, **more: Any) -> None:
    """Draw a box with this `label` for the `field` of the case in `editor`: its name, author or date."""

    def change(text: str) -> None:
        changes: dict[str, Any] = {field: text}
        editor.commit(replace(described(editor.case, {}), **changes))

    st.text_input(label, max_chars=120, **mirror(f"{_PREFIX}.{field}", getattr(editor.case, field), change), **more)


def show_form(editor: Editor) -> None:
    """Draw the fields of the case in `editor`. Until there is one, they hold an example."""
    case = described(editor.case, {})
    values = shared_values(case)
    first, *rows = (st.columns(3, gap="xsmall", vertical_alignment="bottom") for _ in range(4))
    with first[0]:
        about_box(editor, "name", "What is it?", placeholder="Feed pumps")
    with first[1]:
        units = {unit: unit for unit in (*USUAL_UNITS, values["time_unit"])}
        tip = "Choose one, or type your own. Every time and rate is converted."
        choice(
            "Time is counted in",
            units,
            f"{_PREFIX}.time_unit",
            values["time_unit"],
            editor.change_time_unit,
            help=tip,
            accept_new_options=True,
        )
    with first[2]:
        currency = mirror(f"{_PREFIX}.currency", values["currency"], partial(_change, editor, "currency"))
        st.text_input("Currency", max_chars=20, help="A name only. No amount is converted.", **currency)
    values = {**values, "use_per_year": values["use_per_year"] or calendar_year(values["time_unit"])}
    for columns, names in zip(rows, _ROWS, strict=True):
        for column, name in zip(columns, names, strict=True):
            with column:
                (_wear_out if name == "life_shape" else _number)(editor, values, name)
    mark_origins(_PREFIX, {name: shared_origin(case, name) for row in _ROWS for name in row if name != "use_per_year"})
    with st.container():
        show_unit_change(editor)
    examples, label = example_figures(case, None), "Values marked “example” are invented. Type over or confirm each"
    if examples and (box := open_expander(label, f"{_PREFIX}.examples", ":material/rule:")):
        with box, st.container(gap="xxsmall"):
            show_examples(editor, examples, values, f"{_PREFIX}.confirm")


def _change(editor: Editor, name: str, value: Any) -> None:
    editor.commit(described(editor.case, {name: value}))


def _number(editor: Editor, values: Values, name: str) -> None:
    item, (label, tip) = Equipment.declared()[name], _FIELDS[name]
    tip = tip if tip and (name != "life_scale" or values["life"] != "lognormal") else item.about.help
    box = NumberBox.of(item, values).named(label)
    typed_number(box, f"{_PREFIX}.{name}.typed", values[name], partial(_change, editor, name), help=for_markdown(tip))


def _wear_out(editor: Editor, values: Values, name: str) -> None:
    is_weibull, shape = values["life"] == "weibull", values[name]
    present = shape if is_weibull and shape in _WEAR_OUT else 0.0
    other = "As in the file" if values["life"] == "observed" else f"{values['life'].capitalize()}, shape {shape:.3g}"

    def change(chosen: float) -> None:
        if chosen:
            editor.commit(described(editor.case, {"life": "weibull", "life_shape": chosen}))

    tip = (
        "Whether old units fail more often than new ones. The choices are the Weibull shapes 1, 1.5, 2.5 and 4. "
        "A study's page takes any other."
    )
    choice(
        "Do they wear out?",
        _WEAR_OUT | ({} if present else {0.0: other}),
        f"{_PREFIX}.{name}",
        present,
        change,
        help=tip,
    )
