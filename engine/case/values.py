"""From a case to the inputs of any study.

Each layer overrides the one before: the study's defaults; its times, scaled to the case's life; the shared inputs that
it declares; what its `CaseRules` start or work out; what it borrows from another study's table; and its own table.
"""

from collections.abc import Collection
from typing import Any

from ..core.business_inputs import calendar_year
from ..core.case_rules import rounded
from ..core.errors import InputError
from ..core.inputs import MONEY_PER_TIME, PER_TIME, TIME, Inputs, Values
from ..core.study import InputsT, Study
from ..models.equipment import LIFE, Equipment
from ..studies import get_study
from .case import SHARED, Case

TIME_UNITS = (TIME, PER_TIME, MONEY_PER_TIME)
_SHORTEST_LIFE = 0.25
"""As a share of an example's life: on a shorter one, the example's real durations no longer suit."""
_INSPECTION_SHARE = 0.01


def timed_names(model: type[Inputs]) -> list[str]:
    """The inputs of a `model` whose unit holds the time unit."""
    return [name for name, item in model.declared().items() if item.about.unit in TIME_UNITS]


def calendar_factor(old: str, new: str) -> float | None:
    """How many of the time unit `new` make one of `old`, or None if the names do not tell."""
    if calendar_year(old) and calendar_year(new):
        return calendar_year(new) / calendar_year(old)
    return 1.0 if old.strip().lower().removesuffix("s") == new.strip().lower().removesuffix("s") else None


def suited_times(model: type[Inputs], values: Values, life: float, to: Equipment, real: bool) -> dict[str, Any]:
    """The times among `values`, which suit a typical `life`, as round figures that suit the equipment `to`.

    `real` durations are only converted to its unit, unless its life is too short for them.
    """
    factor, digits = to.life_scale / life, 2
    converted = calendar_factor(values["time_unit"], to.time_unit) if real else None
    if converted and factor >= _SHORTEST_LIFE * converted:
        factor, digits = converted, 3
    scaled = model.in_other_time_unit(values, factor)
    return {name: rounded(scaled[name], digits) for name in timed_names(model) if isinstance(scaled[name], float)}


def shared_values(case: Case) -> dict[str, Any]:
    """Every shared input of a described case, unchecked. Those not given are examples that suit the others."""
    if "shared" not in case.derived:
        case.derived["shared"] = _shared_values(case)
    return dict(case.derived["shared"])


def _shared_values(case: Case) -> dict[str, Any]:
    values, given = _with_table(Equipment, Equipment.defaults(), case, SHARED), case.given(SHARED)
    if lives := case.file_of("lives"):
        values |= lives.fitted
    known, example = _possible(values), Equipment.defaults()
    suited = suited_times(Equipment, example, example["life_scale"], known, real=True)
    suited["inspection_cost"] = rounded(_INSPECTION_SHARE * known.preventive_cost)
    return values | {name: value for name, value in suited.items() if name not in given}


def equipment(case: Case) -> Equipment:
    """The shared inputs of a described case, with an example in the place of any that is impossible."""
    if "equipment" not in case.derived:
        case.derived["equipment"] = _possible(shared_values(case))
    known: Equipment = case.derived["equipment"]
    return known


def study_values(case: Case, study: Study[Any]) -> dict[str, Any]:
    """Every input of a `study` for this `case`, unchecked."""
    model, rules = study.inputs, study.case_rules
    values = model.defaults()
    shared = shared_values(case) if case.is_described else case.given(SHARED)
    taken = {name: value for name, value in shared.items() if name in values}
    if case.is_described:
        known = equipment(case)
        values |= suited_times(model, values, typical_life(study), known, rules.has_real_durations) | taken
        values |= {**rules.starts(known, values), **rules.follows(known)}
    else:
        values |= taken
    if names := borrowed_names(study):
        lent = study_values(case, get_study(rules.borrows[0]))
        values |= {name: lent[name] for name in names}
    return _with_table(model, values, case, study.name)


def study_inputs(case: Case, study: Study[InputsT]) -> InputsT:
    """The checked inputs of a `study` for this `case`. Raises `InputError`."""
    if sources := {source for name in followed_names(case, study) for source in study.case_rules.sources[name]}:
        shared = shared_values(case)
        Equipment(**{name: shared[name] for name in Equipment.declared() if name in sources})
    return study.inputs(**study_values(case, study))


def typical_life(study: Study[Any]) -> float:
    """The life that the default times of a `study` suit."""
    return float(study.case_rules.typical_life or study.inputs.defaults()["life_scale"])


def followed_names(case: Case, study: Study[Any]) -> Collection[str]:
    """The inputs of a `study` that its rules work out from the equipment of this `case`."""
    rules = study.case_rules
    return rules.follows(equipment(case)).keys() if case.is_described and rules.sources else ()


def used_names(study: Study[Any]) -> set[str]:
    """The inputs of a `study`, and the shared ones from which its rules work any of them out."""
    return {*study.inputs.declared(), *(name for sources in study.case_rules.sources.values() for name in sources)}


def borrowed_names(study: Study[Any]) -> tuple[str, ...]:
    """The inputs of a `study` that are kept in another study's table."""
    return tuple(name for name in study.case_rules.borrows[1] if name not in Equipment.declared())


def by_table(case: Case, study: Study[Any], values: Values) -> dict[str, dict[str, Any]]:
    """`values` of a `study`, sorted into the tables that give it those inputs, or would if they were set."""
    own, borrowed = {*case.given(study.name), *followed_names(case, study)}, borrowed_names(study)
    shared = Equipment.declared() if case.is_described else case.given(SHARED)
    tables: dict[str, dict[str, Any]] = {}
    for name, value in values.items():
        lender = SHARED if name in shared else study.case_rules.borrows[0] if name in borrowed else study.name
        tables.setdefault(study.name if name in own else lender, {})[name] = value
    return tables


def table_of(case: Case, study: Study[Any], name: str) -> str:
    """The table that `by_table` gives for the input `name`."""
    return next(iter(by_table(case, study, {name: None})))


def _with_table(model: type[Inputs], values: Values, case: Case, table: str) -> dict[str, Any]:
    """A typed value drags others along as it does in `--set`, unless the table gives those too."""
    return model.changed(values, case.typed.get(table, {})) | dict(case.examples.get(table, {}))


def _possible(values: Values) -> Equipment:
    try:
        return Equipment(**values)
    except InputError:
        kept: dict[str, Any] = {}
        for name in (*LIFE, *values):
            try:
                Equipment(**{**kept, name: values[name]})
            except InputError:
                continue
            kept[name] = values[name]
        return Equipment(**kept)
