"""Each study's own example, as a case."""

from collections.abc import Collection, Iterable
from typing import Any

from ..core.calendar import calendar_factor
from ..core.inputs import Values
from ..core.study import Study
from ..studies import get_study
from .case import SHARED, Case
from .values import borrowed_names, is_shared, shared_values, study_values, typed_names, typical_life, with_table


def example_case(study: Study[Any], values: Values | None = None, typed: Collection[str] = ()) -> Case:
    """Make a case of a study's defaults, with `values` in their place. Those named in `typed` are the user's."""
    return example_from(Case().with_origins(study.name, values or {}, typed), study)


def example_from(tables: Case, study: Study[Any]) -> Case:
    """Make a case of a study's defaults, with the values, files and pins of a file that has no table [case]."""
    values, given, borrowed = _over_defaults(tables, study), _business(tables), borrowed_names(study)
    shared = {name: value for name, value in values.items() if is_shared(name, value) and name not in given}
    lent = {name: values[name] for name in borrowed if name not in tables.given(study.name)}
    own = {name: value for name, value in values.items() if name not in shared | lent and given.get(name) != value}
    lender, typed = study.case_rules.borrows[0], tables.typed_in(study.name)
    case = Case(files=tables.files, pins=tables.pins).with_origins(SHARED, given, tables.typed_in(SHARED))
    case = case.with_origins(SHARED, shared, typed).with_origins(study.name, own, typed)
    case = case.with_origins(lender, lent, tables.typed_in(lender))
    to_unit = calendar_factor(study.inputs.defaults()["time_unit"], values["time_unit"]) or 1
    return case.holding(SHARED, {"life_scale": typical_life(study) * to_unit})


def _business(tables: Case) -> Values:
    return tables.without(SHARED, ["time_unit"]).given(SHARED)


def _over_defaults(tables: Case, study: Study[Any]) -> dict[str, Any]:
    model, lender = study.inputs, study.case_rules.borrows[0]
    unit = tables.given(study.name).get("time_unit", model.defaults()["time_unit"])
    values = model.defaults_in(unit)
    values |= {name: value for name, value in _business(tables).items() if name in values}
    if borrowed := borrowed_names(study):
        lent = _over_defaults(tables, get_study(lender))
        lent = get_study(lender).inputs.in_other_time_unit(lent, calendar_factor(lent["time_unit"], unit) or 1)
        values |= {name: lent[name] for name in borrowed}
    return with_table(model, values, tables, study.name)


def with_work(case: Case, examples: Iterable[tuple[str, Case]]) -> Case:
    """Bring into a case, in its unit, each study that the user has worked on in that study's example.

    The study keeps the example's equipment too, until the user sets those inputs for the case.
    """
    for name, example in examples:
        study, shared = get_study(name), shared_values(case)
        values, typed = study_values(example, study), typed_names(example, study)
        if factor := calendar_factor(values["time_unit"], shared["time_unit"]):
            values = study.inputs.in_other_time_unit(values, factor)
            values = {key: value for key, value in values.items() if key not in ("time_unit", "currency")}
        inherited = {key for key in values if key in shared and values[key] == shared[key]}
        inherited -= {key for key in typed if not case.is_typed(SHARED, key)}
        inherited |= {key for key in borrowed_names(study) if not example.is_typed(name, key)}
        if typed & values.keys() - inherited:
            case = case.with_origins(name, {key: values[key] for key in values if key not in inherited}, typed)
    return case
