"""Each study's own example, as a case.

Until the user describes equipment, what they set is kept for each study apart, and `equipped` adds the equipment of
that study's example. So no solver meets a case without equipment, and only this module knows how one holds its values.
"""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from ..core.calendar import calendar_factor
from ..core.inputs import Values
from ..core.study import Study
from ..models.equipment import LIFE
from ..studies import STUDIES, get_study
from .case import ABOUT, SHARED, Case, Tables, once_per_case
from .values import (
    borrowed_names,
    by_table,
    is_shared,
    shared_values,
    studies_of,
    study_values,
    typical_life,
    unfitted_values,
    with_table,
)

_UNITS = ("time_unit", "currency")


def equipped(case: Case, study: Study[Any] | None) -> Case:
    """Give a case without equipment that of a study's example or, without a study, the pumps.

    No input of that study moves. Another study that the user has worked on keeps what it showed, too.
    """
    return case if case.has_equipment else _with_equipment(case, study)


@once_per_case
def _with_equipment(case: Case, study: Study[Any] | None) -> Case:
    new = replace(case, typed={}, examples={}).with_origins(SHARED, case.given(SHARED), case.typed_in(SHARED))
    new = _with_example(new, case, study) if study else new.holding(SHARED, {"time_unit": "days"})
    for other in studies_of(case):
        if other is not study and other.name in case.typed:
            new = _with_work(new, case, other)
    return new


def _values_alone(case: Case, study: Study[Any]) -> dict[str, Any]:
    """A study's inputs in a case without equipment: its defaults, under what the case gives."""
    model, lender = study.inputs, study.case_rules.borrows[0]
    unit = case.given(study.name).get("time_unit", model.defaults()["time_unit"])
    values = model.defaults_in(unit)
    values |= {name: value for name, value in case.given(SHARED).items() if name in values}
    if borrowed := borrowed_names(study):
        lent = _values_alone(case, get_study(lender))
        lent = get_study(lender).inputs.in_other_time_unit(lent, calendar_factor(lent["time_unit"], unit) or 1)
        values |= {name: lent[name] for name in borrowed}
    return with_table(model, values, case, study.name)


def _with_example(new: Case, case: Case, study: Study[Any]) -> Case:
    """Copy a study's values to the new case, where those that the equipment can take become the shared ones."""
    values, given, borrowed = _values_alone(case, study), case.given(SHARED), borrowed_names(study)
    shared = {name: value for name, value in values.items() if is_shared(name, value) and name not in given}
    lent = {name: values[name] for name in borrowed if name not in case.given(study.name)}
    own = {name: value for name, value in values.items() if name not in shared | lent and given.get(name) != value}
    lender, typed = study.case_rules.borrows[0], case.typed_in(study.name)
    new = new.with_origins(SHARED, shared, typed).with_origins(study.name, own, typed)
    new = new.with_origins(lender, lent, case.typed_in(lender))
    to_unit = calendar_factor(study.inputs.defaults()["time_unit"], values["time_unit"]) or 1
    return new.holding(SHARED, {"life_scale": typical_life(study) * to_unit})


def _with_work(new: Case, case: Case, study: Study[Any]) -> Case:
    """Copy a study's values to the new case, in its unit. Shared examples last until the user sets those inputs."""
    values, shared, borrowed = _values_alone(case, study), shared_values(new), borrowed_names(study)
    if factor := calendar_factor(values["time_unit"], shared["time_unit"]):
        values = study.inputs.in_other_time_unit(values, factor)
        values = {name: value for name, value in values.items() if name not in _UNITS}
    kept = {
        name: value
        for name, value in values.items()
        if case.is_typed(study.name, name) or not (name in borrowed or (name in shared and value == shared[name]))
    }
    return new.with_origins(study.name, kept, case.typed_in(study.name))


def with_edit(case: Case, study: Study[Any], edited: Case) -> Case:
    """Give the case to keep after the user has edited `equipped(case, study)`.

    The example's equipment becomes the user's only if the edit set or named it, or brought a file that bears on it.
    """
    shown = equipped(case, study)
    is_same = edited.given(SHARED) == shown.given(SHARED) and edited.typed.get(SHARED) == shown.typed.get(SHARED)
    added = [record for record in edited.files if record not in shown.files and not record.awaits_unit]
    is_same &= all(getattr(edited, key) == getattr(case, key) for key in ABOUT)
    if case.has_equipment or not is_same or any(record.time_unit or record.kind == "lives" for record in added):
        return edited
    kept = replace(edited, typed=case.typed, examples=case.examples)
    for table, names in by_table(edited, study, study.inputs.defaults()).items():
        if table != SHARED:
            values = {name: value for name, value in edited.given(table).items() if name in names}
            kept = kept.without(table, names).with_origins(table, values, edited.typed_in(table))
    return kept


def is_untouched(case: Case, study: Study[Any]) -> bool:
    """Whether a study shows only example values of its own, so that a preset would replace nothing of the user's."""
    return not (case.has_equipment or case.typed_in(study.name) or case.typed_in(study.case_rules.borrows[0]))


def with_preset(case: Case, study: Study[Any], changes: Values) -> Case:
    """Put a preset in the place of a study's values, as examples, in a case without equipment."""
    defaults = study.inputs.defaults()
    values = {name: value for name, value in study.inputs(**changes) if value != defaults[name]}
    case = case.without_examples(study.case_rules.borrows[0], borrowed_names(study))
    return case.without(study.name, defaults).with_values(study.name, values, typed=False)


def studies_described(case: Case) -> Collection[str]:
    """The studies that a case gives any value to. Equipment gives values to all."""
    return STUDIES.keys() if case.has_equipment else STUDIES.keys() & case.tables


def lone_study(case: Case, preferred: str | None = None) -> str | None:
    """Name the study that a case without equipment is for, not counting one that it borrows from.

    If it has values for several, that is the `preferred` one, if among them.
    """
    names = () if case.has_equipment else studies_described(case)
    own = set(names) - {get_study(name).case_rules.borrows[0] for name in names}
    if len(own) == 1:
        return own.pop()
    return preferred if preferred in names else None


def stored_values(case: Case, study: Study[Any]) -> Tables:
    """Every value that a study depends on, by the table that stores it in a file."""
    if case.has_equipment:
        life = {name: unfitted_values(case)[name] for name in LIFE}  # it comes back when a file of lives is removed
        return by_table(case, study, study_values(case, study)) | {SHARED: {**shared_values(case), **life}}
    values = {name: value for name, value in _values_alone(case, study).items() if name not in case.given(SHARED)}
    if not (borrowed := set(borrowed_names(study)) - case.given(study.name).keys()):
        return {study.name: values}
    lender = study.case_rules.borrows[0]
    lent = _values_alone(case, get_study(lender))  # in the unit of the lender's table, which may not be the study's
    return {
        study.name: {name: value for name, value in values.items() if name not in borrowed},
        lender: {name: value for name, value in lent.items() if name in borrowed},
    }
