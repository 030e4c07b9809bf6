"""Changes to a case's values. Each function returns a new case."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

from ..core.business_inputs import BusinessInputs
from ..core.inputs import Values
from ..core.study import Study
from ..models.equipment import LIFE, Equipment
from ..studies import get_study
from .case import SHARED, Case, plain
from .values import (
    borrowed_names,
    by_table,
    followed_names,
    shared_values,
    study_values,
    table_of,
    timed_names,
    typical_life,
    used_names,
)


def studies_of(case: Case) -> Iterator[Study[Any]]:
    """The studies that have a table in the `case`."""
    return (get_study(table) for table in case.tables if table != SHARED)


def changed(case: Case, study: Study[Any], changes: Values) -> Case:
    """With `changes` to the inputs of a `study`. None of its other inputs moves, unless one of these drags it along.

    A shared input changes for every study, and if no equipment is described yet, this study's becomes the case.
    """
    shared = {name: value for name, value in changes.items() if _is_shared(case, study, name, value)}
    if shared.keys() - {"from_lives"}:
        case = described_by(case, study)
    before = study_values(case, study)
    after = study.inputs.changed(before, changes)
    if not case.is_described:
        shared = {}
    elif shared:
        case = with_shared(held_still(case, study), shared, kept=study.name)
    for name, value in after.items():
        is_dragged = name not in changes and value != before[name]
        if (name in changes and name not in shared) or (is_dragged and not (shared and name in Equipment.declared())):
            table = table_of(case, study, name)
            case = case.with_values(study.name if table == SHARED else table, {name: value}, typed=not is_dragged)
    return case


def _is_shared(case: Case, study: Study[Any], name: str, value: Any) -> bool:
    """A choice that only this study offers, such as the crack, is its own."""
    item = Equipment.declared().get(name)
    if not item or (item.kind == "choice" and value not in item.about.choices):
        return False
    return name not in followed_names(case, study)


def with_shared(case: Case, changes: Values, kept: str = "") -> Case:
    """With `changes` to the shared inputs of a described case, in the place of any study's own values for them.

    A study that had a life of its own, such as the crack, starts afresh on the case's, unless it is the one `kept`.
    """
    before = shared_values(case)
    dragged = {name: value for name, value in Equipment.changed(before, changes).items() if value != before[name]}
    lives = case.file_of("lives")
    if lives and "life" in lives.fitted and "life" not in dragged.get("from_lives", ["life"]):
        dragged.setdefault("life", before["life"])  # a shape that is set belongs to the model that was fitted
    case = case.with_values(SHARED, dragged, typed=False).with_values(SHARED, changes, typed=True)
    return without_overrides(case, {*changes, *dragged}, kept)


def without_overrides(case: Case, names: Collection[str], kept: str = "") -> Case:
    """With every study taking the shared inputs of these `names` from the case. `kept` is as in `with_shared`."""
    for study in studies_of(case):
        if study.name != kept and "life" in case.given(study.name) and not set(LIFE).isdisjoint(names):
            case = _restarted(case, study).without(study.name, LIFE)
        outdated = [name for name, sources in study.case_rules.sources.items() if not set(sources).isdisjoint(names)]
        case = case.without(study.name, names).without_examples(study.name, outdated)
    return case


def described(case: Case, changes: Values) -> Case:
    """With `changes` to the equipment itself. A new life starts the studies' example times afresh, to suit it."""
    case = with_shared(_shared_held_still(described_by(case, None), Equipment.declared()), changes)
    return case if set(LIFE).isdisjoint(changes) else resuited(case)


def resuited(case: Case, real_durations_too: bool = False) -> Case:
    """Without the studies' example values, so that they start again from the equipment."""
    for study in studies_of(case):
        if real_durations_too or not study.case_rules.has_real_durations:
            case = _restarted(case, study)
    return case.without_examples(SHARED, ["fleet_ages"])


def _restarted(case: Case, study: Study[Any]) -> Case:
    """The lists stay, since they record what is left to a file."""
    names = [name for name, item in study.inputs.declared().items() if item.kind != "list"]
    return case.without_examples(study.name, names)


def described_by(case: Case, study: Study[Any] | None) -> Case:
    """The `case` if it is described. Otherwise the equipment of `study`, whose inputs do not move, or an example."""
    if case.is_described:
        return case
    values = study_values(case, study) if study else {}
    if study:
        case = held_still(case, study)
        for name in (name for name, value in values.items() if _is_shared(case, study, name, value)):
            is_typed = case.is_typed(table_of(case, study, name), name)
            case = case.with_values(SHARED, {name: values[name]}, typed=is_typed).without(study.name, [name])
        case = _held(case, SHARED, {"life_scale": typical_life(study)})
    for other in (other for other in studies_of(case) if other is not study):
        lent = borrowed_names(study) if study and study.case_rules.borrows[0] == other.name else ()
        examples = [name for name in other.inputs.declared() if name not in lent]
        case = case.without(other.name, Equipment.declared()).without_examples(other.name, examples)
    return replace(case, is_described=True)


def undescribed(case: Case) -> Case:
    """Without its equipment. Each study is back on its own example, but for what was typed for that study alone."""
    case = resuited(case, real_durations_too=True).without(SHARED, Equipment.declared())
    return replace(case, is_described=False, files=tuple(replace(record, fitted={}) for record in case.files))


def held_still(case: Case, study: Study[Any]) -> Case:
    """With the present values of a `study` held as examples, so that they no longer suit themselves to the life."""
    followed = followed_names(case, study)
    for table, values in by_table(case, study, study_values(case, study)).items():
        if table != SHARED:
            case = _held(case, table, {name: value for name, value in values.items() if name not in followed})
    return _shared_held_still(case, used_names(study)) if case.is_described else case


def _shared_held_still(case: Case, names: Collection[str]) -> Case:
    values, suited = shared_values(case), {*timed_names(Equipment), "inspection_cost"} - {"life_scale"}
    return _held(case, SHARED, {name: values[name] for name in values if name in suited and name in names})


def _held(case: Case, table: str, values: Values) -> Case:
    given = case.given(table)
    return case.with_values(table, {name: value for name, value in values.items() if name not in given}, typed=False)


def confirmed(case: Case, study: Study[Any] | None, names: Collection[str]) -> Case:
    """With these inputs of a `study`, or these shared ones, counted as the user's. No value moves."""
    case = described_by(case, study)
    own = study_values(case, study) if study else {}
    tables = by_table(case, study, {name: own[name] for name in names if name in own}) if study else {}
    shared = shared_values(case)
    tables.setdefault(SHARED, {}).update({name: shared[name] for name in names if name not in own})
    case = held_still(case, study) if study else case
    for table, values in tables.items():
        case = case.with_values(table, values, typed=True)
    # Typing a life would take it off this list, and so would set aside a fit that is in use.
    return _held(case, SHARED, {"from_lives": shared["from_lives"]}) if case.file_of("lives") else case


def with_inputs(case: Case, study: Study[Any], values: Values) -> Case:
    """With a `study` at exactly these `values`. Those that differ from the present ones count as typed."""
    for _ in range(2):  # what the first round drags along, the second puts back
        present = study_values(case, study)
        case = changed(
            case, study, {name: value for name, value in values.items() if plain(value) != plain(present[name])}
        )
    return case


def reset(case: Case, study: Study[Any]) -> Case:
    """With the inputs of a `study` back at their starts. The shared ones stay."""
    case = case.without(study.name, study.inputs.declared())
    return case.without(study.case_rules.borrows[0], borrowed_names(study))


def with_example(case: Case, study: Study[Any], changes: Values) -> Case:
    """An undescribed `case`, with a `study` at its defaults and then the `changes` of a preset, all as examples."""
    defaults = study.inputs.defaults()
    values = {name: value for name, value in study.inputs.changed(defaults, changes).items() if value != defaults[name]}
    case = reset(case, study).without(SHARED, defaults.keys() & BusinessInputs.declared().keys())
    return case.with_values(study.name, values, typed=False)
