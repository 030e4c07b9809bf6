"""Each study's own example, as a case.

Until the user describes equipment, what they set is kept for each study apart, and `equipped` adds the equipment of
that study's example. Nothing else in the engine meets a case without equipment.
"""

from dataclasses import replace
from typing import Any

from ..core.calendar import calendar_factor
from ..core.inputs import Values
from ..core.study import Study
from ..studies import get_study
from .case import ABOUT, SHARED, Case
from .values import borrowed_names, by_table, is_shared, shared_values, studies_of, typical_life, with_table

_UNITS = ("time_unit", "currency")


def equipped(case: Case, study: Study[Any] | None) -> Case:
    """Give a case without equipment that of a study's example or, without a study, the pumps.

    No input of that study moves. Another study that the user has worked on keeps what it showed, too.
    """
    if case.has_equipment:
        return case
    key = f"equipped by {study and study.name}"
    if key not in case.derived:
        new = replace(case, typed={}, examples={})
        new = _with_origins(new, SHARED, case.given(SHARED), case, SHARED)
        new = _with_example(new, case, study) if study else new.holding(SHARED, {"time_unit": "days"})
        for other in studies_of(case):
            if other is not study and other.name in case.typed:
                new = _with_work(new, case, other)
        case.derived[key] = new
    found: Case = case.derived[key]
    return found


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
    values, given, borrowed = _values_alone(case, study), case.given(SHARED), borrowed_names(study)
    shared = {name: value for name, value in values.items() if is_shared(name, value) and name not in given}
    lent = {name: values[name] for name in borrowed if name not in case.given(study.name)}
    own = {name: value for name, value in values.items() if name not in shared | lent and given.get(name) != value}
    lender = study.case_rules.borrows[0]
    new = _with_origins(_with_origins(new, SHARED, shared, case, study.name), study.name, own, case, study.name)
    to_unit = calendar_factor(study.inputs.defaults()["time_unit"], values["time_unit"]) or 1
    return _with_origins(new, lender, lent, case, lender).holding(SHARED, {"life_scale": typical_life(study) * to_unit})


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
    return _with_origins(new, study.name, kept, case, study.name)


def _with_origins(new: Case, table: str, values: Values, source: Case, source_table: str) -> Case:
    """Set values in a table. Each counts as typed if it was typed in the source case's table."""
    typed = {name: value for name, value in values.items() if source.is_typed(source_table, name)}
    return new.with_values(table, values, typed=False).with_values(table, typed, typed=True)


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
            kept = _with_origins(kept.without(table, names), table, values, edited, table)
    return kept


def with_preset(case: Case, study: Study[Any], changes: Values) -> Case:
    """Put a preset in the place of a study's values, as examples, in a case without equipment."""
    defaults = study.inputs.defaults()
    values = {name: value for name, value in study.inputs(**changes) if value != defaults[name]}
    case = case.without_examples(study.case_rules.borrows[0], borrowed_names(study))
    return case.without(study.name, defaults).with_values(study.name, values, typed=False)


def written_out(case: Case, study: Study[Any]) -> Case:
    """Store every input of a study, in a case without equipment, in its table or the one that it borrows from."""
    values = {name: value for name, value in _values_alone(case, study).items() if name not in case.given(SHARED)}
    lent = {name: values.pop(name) for name in borrowed_names(study) if name not in case.given(study.name)}
    return case.holding(study.name, values).holding(study.case_rules.borrows[0], lent)
