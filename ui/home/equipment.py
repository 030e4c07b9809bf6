"""The form in which the user describes the equipment, once, for every study."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from engine.case.case import SHARED, Case
from engine.case.changes import described
from engine.case.origins import example_figures, shared_origin
from engine.case.starters import STARTERS
from engine.case.values import equipment, offer_values, shared_values
from engine.core.calendar import calendar_year
from engine.core.errors import InputError, MissingInput
from engine.core.inputs import Declared, Values, without_code_names
from engine.core.round_times import round_time
from engine.models.equipment import Equipment
from engine.present.common.text import for_markdown
from engine.present.common.typed import NumberBox

from ..controls.case import USUAL_UNITS, mark_origins, show_examples, show_unit_change
from ..controls.failure_modes import failure_modes_editor
from ..controls.widgets import choice, mirror, typed_number
from ..elements.display import form_cells, open_expander
from ..session.opening import open_case
from ..session.settings import Editor

_PREFIX = "case"
_WEAR_OUT = {1.0: "No: at random", 1.2: "Barely", 1.5: "Slowly", 2.5: "Clearly", 4.0: "Sharply"}
_STANDBY = {(1, 0): "None", (2, 1): "Pairs, one on standby", (3, 1): "Threes, one on standby"}
_OTHER_GROUPS = 4, 1
_PRACTICES = {
    (): "Repair on failure",
    ("today_interval",): "Inspection rounds",
    ("today_age",): "Overhauls by age",
    ("today_interval", "today_age"): "Rounds and overhauls",
}
_FIELDS = {
    "fleet_size": ("Units in service", "How many are installed, with any on standby."),
    "corrective_cost": ("A failure costs", ""),
    "corrective_time": ("Failure downtime", ""),
    "preventive_cost": ("Planned work costs", ""),
    "preventive_time": ("Planned downtime", ""),
    "downtime_cost": ("Downtime cost", "Lost for each unit of time that a unit is down and no standby takes over."),
    "today_interval": ("Rounds every", ""),
    "today_age": ("Overhaul at", ""),
    "use_per_year": ("Use in a year", "How much one unit is used in a year. Yearly savings need it."),
}
"""A label short enough for the form, and a help text if the input's own does not suit it."""
_ALWAYS = (
    *("name", "time_unit", "fleet_size"),
    *("observed_mtbf", "life_shape", "standby"),
    *("corrective_cost", "corrective_time", "downtime_cost"),
    *("preventive_cost", "preventive_time", "practice"),
)
_FOLDED = ("currency", "use_per_year", "sudden_share", "sign_time", "round_cost")


def show_starters(editor: Editor) -> None:
    """Draw a button for each invented example, which takes the place of the present case."""
    st.markdown("Invented examples:", width="content")
    for starter in STARTERS:
        st.button(starter.label, on_click=open_case, args=(editor.work, starter.case()))


def about_box(editor: Editor, field: str, label: str, **more: Any) -> None:
    """Draw a box for the case's name, author or date."""

    def change(text: str) -> None:
        changes: dict[str, Any] = {field: text}
        editor.commit(replace(described(editor.case, {}), **changes))

    st.text_input(label, max_chars=120, **mirror(f"{_PREFIX}.{field}", getattr(editor.case, field), change), **more)


def show_form(editor: Editor, logged_life: Values) -> None:
    """Draw the case's fields, which hold an example until there is one. Any life that a log supplies stands in them."""
    case = described(editor.case, {})
    if logged_life:  # the other figures are held, or the example downtimes would suit themselves to that life
        case = case.holding(SHARED, shared_values(case)).with_values(SHARED, logged_life, typed=False)
    values, known = dict(shared_values(case)), equipment(case)
    shown, life = [*_ALWAYS, *_needed(values)], "observed_mtbf"
    if values["observed_mtbf"] == "none":
        mtbf, life = known.mtbf(lambda: offer_values(case)), "life_scale"
        values |= {"observed_mtbf": float(f"{mtbf:.4g}")}
    values |= {"use_per_year": values["use_per_year"] or calendar_year(values["time_unit"])}
    with st.container(gap="xsmall"):
        _fields(editor, values, shown)
        for starter in STARTERS:
            if starter.label == case.name and not case.typed:
                st.caption(starter.story)
    origins = {name: shared_origin(case, name) for name in shown if _is_marked(values, name)}
    origins |= {"standby": shared_origin(case, "group_standby")} if values["group_standby"] else {}
    origins |= {"observed_mtbf": shared_origin(case, life)}
    origins |= {name.replace("life_scale", "observed_mtbf"): "file" for name in logged_life}
    mark_origins(_PREFIX, origins)
    with st.container():
        show_unit_change(editor)
        _show_fault(case)
    if box := open_expander("Failure modes, currency and use in a year", f"{_PREFIX}.more", ":material/tune:"):
        with box, st.container(gap="xsmall"):
            failure_modes_editor(values, f"{_PREFIX}.failure_modes", "home", partial(_change, editor, "failure_modes"))
            _fields(editor, values, [name for name in _FOLDED if name not in shown])
    examples = [
        _as_on_the_form(item, values) for item, _ in example_figures(case, None) if item.name not in logged_life
    ]
    show_examples(editor, "Values marked “example” are invented. Type over or confirm each", examples, values, _PREFIX)


def _needed(values: Values) -> list[str]:
    """The fields that only some answers above call for."""
    practice = _practice_of(values)
    needed = [*practice, "mtbf_counts"] if practice else []
    if "today_interval" in practice:
        needed += ["round_cost"] if values["failure_modes"] else ["round_cost", "sign_time"]
    if _group_of(values) not in _STANDBY:
        needed += ["group_size", "group_standby"]
    return needed if calendar_year(values["time_unit"]) else [*needed, "use_per_year"]


def _practice_of(values: Values) -> tuple[str, ...]:
    return tuple(name for name in ("today_interval", "today_age") if values[name] != "never")


def _group_of(values: Values) -> tuple[int, int]:
    return values["group_size"], values["group_standby"]


def _is_marked(values: Values, name: str) -> bool:
    return name != "use_per_year" and isinstance(values.get(name), int | float)


def _as_on_the_form(item: Declared, values: Values) -> tuple[Declared, Any]:
    """An example value to confirm. The form shows the typical life as the MTBF that it gives."""
    name = "observed_mtbf" if item.name == "life_scale" else item.name
    return replace(item, about=Equipment.declared()[name].about), values[name]


def _show_fault(case: Case) -> None:
    try:
        Equipment(**shared_values(case))
    except InputError as error:
        show = st.info if isinstance(error, MissingInput) else st.error
        show(for_markdown(without_code_names(str(error))))


def _fields(editor: Editor, values: Values, names: Sequence[str]) -> None:
    for cell, name in form_cells(names, 3):
        with cell:
            _DRAWN_BY.get(name, _number)(editor, values, name)


def _change(editor: Editor, name: str, value: Any) -> None:
    editor.commit(described(editor.case, {name: value}))


def _number(editor: Editor, values: Values, name: str) -> None:
    """A figure that may be absent is left blank, but for the MTBF."""
    item = Equipment.declared()[name]
    label, tip = _FIELDS.get(name, (item.about.label, ""))
    absent = next(iter(item.about.choices), None) if name != "observed_mtbf" else None
    typed_number(
        NumberBox.with_ranges(item, values).named(label),
        f"{_PREFIX}.{name}.typed",
        None if values[name] == absent else values[name],
        lambda number: _change(editor, name, absent if number is None else number),
        optional=absent is not None,
        help=for_markdown(tip or item.about.help),
    )


def _name(editor: Editor, values: Values, name: str) -> None:
    about_box(editor, name, "What is it?", placeholder="Feed pumps")


def _time_unit(editor: Editor, values: Values, name: str) -> None:
    units = {unit: unit for unit in (*USUAL_UNITS, values[name])}
    more = {"help": "Choose one, or type your own. Every time and rate is converted.", "accept_new_options": True}
    choice("Time is counted in", units, f"{_PREFIX}.{name}", values[name], editor.change_time_unit, **more)


def _currency(editor: Editor, values: Values, name: str) -> None:
    box = mirror(f"{_PREFIX}.{name}", values[name], partial(_change, editor, name))
    st.text_input("Currency", max_chars=20, help="A name only. No amount is converted.", **box)


def _mtbf_counts(editor: Editor, values: Values, name: str) -> None:
    about = Equipment.declared()[name].about
    choice(
        about.label, about.choices, f"{_PREFIX}.{name}", values[name], partial(_change, editor, name), help=about.help
    )


def _standby(editor: Editor, values: Values, name: str) -> None:
    def change(group: tuple[int, int]) -> None:
        sizes = dict(zip(("group_size", "group_standby"), group, strict=True))
        # Other groups start from an example, which is marked as one.
        editor.commit(described(editor.case, sizes).with_values(SHARED, sizes, typed=group != _OTHER_GROUPS))

    present = _group_of(values) if _group_of(values) in _STANDBY else _OTHER_GROUPS
    tip = "While a standby takes over, a unit that is down loses no output."
    choice("Standby", _STANDBY | {_OTHER_GROUPS: "Other groups"}, f"{_PREFIX}.{name}", present, change, help=tip)


def _practice(editor: Editor, values: Values, name: str) -> None:
    """A practice that is newly chosen starts from an example time, which is marked as one."""
    present, mtbf, unit = _practice_of(values), values["observed_mtbf"], values["time_unit"]
    starts = {"today_interval": round_time(mtbf / 50, unit), "today_age": round_time(1.5 * mtbf, unit)}

    def change(chosen: tuple[str, ...]) -> None:
        case = described(editor.case, {dropped: "never" for dropped in present if dropped not in chosen})
        editor.commit(case.with_values(SHARED, {new: starts[new] for new in chosen if new not in present}, typed=False))

    tip = "An offer is judged against the best that you could do without it, and shown beside what you do now."
    choice("What do you do today?", _PRACTICES, f"{_PREFIX}.{name}", present, change, help=tip)


def _wear_out(editor: Editor, values: Values, name: str) -> None:
    is_weibull, shape = values["life"] == "weibull", values[name]
    present = shape if is_weibull and shape in _WEAR_OUT else 0.0
    other = "As in the file" if values["life"] == "observed" else f"{values['life'].capitalize()}, shape {shape:.3g}"

    def change(chosen: float) -> None:
        if chosen:
            editor.commit(described(editor.case, {"life": "weibull", "life_shape": chosen}))

    tip = (
        "Whether old units fail more often than new ones. The choices are the Weibull shapes 1, 1.2, 1.5, 2.5 and 4. "
        "A study's page takes any other."
    )
    options = _WEAR_OUT if present else _WEAR_OUT | {0.0: other}
    choice("Do they wear out?", options, f"{_PREFIX}.{name}", present, change, help=tip)


_DRAWN_BY = {
    "name": _name,
    "time_unit": _time_unit,
    "currency": _currency,
    "life_shape": _wear_out,
    "mtbf_counts": _mtbf_counts,
    "standby": _standby,
    "practice": _practice,
}
