"""Changes to a case's values. Each function returns a new case."""

from collections.abc import Collection
from typing import Any

from ..core.inputs import MONEY, Values
from ..core.study import Study
from ..models.equipment import LIFE, Equipment
from .case import SHARED, Case, plain
from .values import (
    by_table,
    followed_names,
    is_shared,
    shared_values,
    studies_of,
    study_values,
    suited_names,
    used_names,
)


def changed(case: Case, study: Study[Any], changes: Values) -> Case:
    """Change a study's inputs. A shared input changes for every study.

    None of the study's other inputs moves, unless its model moves that one along with these.
    """
    own = followed_names(case, study)
    if "time_unit" in case.given(study.name):  # its times are in a unit of its own
        own = [*own, *study.inputs.times_among({**study_values(case, study), **changes})]
    shared = {name: value for name, value in changes.items() if is_shared(name, value) and name not in own}
    before = study_values(case, study)
    after = study.inputs.changed(before, changes)
    moved = {name: value for name, value in after.items() if name not in changes and value != before[name]}
    if shared:
        case = with_shared(held_still(case, study), shared, kept=study.name)
        moved = {name: value for name, value in moved.items() if name not in Equipment.declared()}
    for values, typed in ((moved, False), ({name: after[name] for name in changes if name not in shared}, True)):
        for table, held in by_table(case, study, values).items():
            case = case.with_values(study.name if table == SHARED else table, held, typed=typed)
    return case


def with_shared(case: Case, changes: Values, kept: str = "") -> Case:
    """Change shared inputs, and remove every study's own values for them.

    A study that had a life of its own, such as the crack, starts afresh on the case's, unless it is the one `kept`.
    """
    before = shared_values(case)
    moved = {name: value for name, value in Equipment.changed(before, changes).items() if value != before[name]}
    lives = case.file_of("lives")
    if lives and "life" in lives.fitted and "life" not in moved.get("from_lives", ["life"]):
        moved.setdefault("life", before["life"])  # a shape that is set belongs to the model that was fitted
    case = case.with_values(SHARED, moved, typed=False).with_values(SHARED, changes, typed=True)
    return without_overrides(case, {*changes, *moved}, kept)


def without_overrides(case: Case, names: Collection[str], kept: str = "") -> Case:
    """Make every study take these shared inputs from the case. `kept` is as in `with_shared`."""
    for study in studies_of(case):
        if study.name != kept and not {*LIFE, "observed_mtbf"}.isdisjoint(names):
            if "life" in case.given(study.name):
                not_lists = [name for name, item in study.inputs.declared().items() if item.kind != "list"]
                case = case.without_examples(study.name, not_lists).without(study.name, LIFE)
            case = case.without_examples(study.name, LIFE)
        outdated = [name for name, sources in study.case_rules.sources.items() if not set(sources).isdisjoint(names)]
        case = case.without(study.name, names).without_examples(study.name, outdated)
    return case


def described(case: Case, changes: Values) -> Case:
    """Change the equipment itself, as Home does. A new life starts the studies' example times afresh, to suit it."""
    case = with_shared(_shared_held_still(case, Equipment.declared()), changes) if changes else case
    return case if {*LIFE, "observed_mtbf"}.isdisjoint(changes) else resuited(case)


def resuited(case: Case, real_durations_too: bool = False) -> Case:
    """Remove the studies' example times and prices, so that they are scaled to the equipment again."""
    for study in studies_of(case):
        if real_durations_too or not study.case_rules.has_real_durations:
            prices = [name for name, item in study.inputs.declared().items() if item.about.unit == MONEY]
            case = case.without_examples(study.name, [*study.inputs.times_among(study_values(case, study)), *prices])
    return case.without_examples(SHARED, ["fleet_ages"])


def held_still(case: Case, study: Study[Any]) -> Case:
    """Store a study's present values as examples, so that a new life no longer rescales them."""
    followed = followed_names(case, study)
    for table, values in by_table(case, study, study_values(case, study)).items():
        if table != SHARED:
            case = case.holding(table, {name: value for name, value in values.items() if name not in followed})
    return _shared_held_still(case, used_names(study))


def _shared_held_still(case: Case, names: Collection[str]) -> Case:
    values = shared_values(case)
    return case.holding(SHARED, {name: values[name] for name in suited_names() if name in names})


def confirmed(case: Case, study: Study[Any] | None, name: str) -> Case:
    """Count one input of a study, or one shared input, as the user's own. No value of that study moves."""
    own, shared = study_values(case, study) if study else {}, shared_values(case)
    [table] = by_table(case, study, {name: None}) if study and name in own else [SHARED]
    case = held_still(case, study) if study else case
    case = case.with_values(table, {name: own.get(name, shared.get(name))}, typed=True)
    if table == SHARED:
        for other in studies_of(case):
            case = case.without_examples(other.name, [name])
    # Typing a life would take it off this list, and so would set aside a fit that is in use.
    return case.holding(SHARED, {"from_lives": shared["from_lives"]}) if case.file_of("lives") else case


def with_inputs(case: Case, study: Study[Any], values: Values) -> Case:
    """Set a study to exactly these values. Those that differ from the present ones count as typed."""
    for _ in range(2):  # what the first round moves along, the second puts back
        present = study_values(case, study)
        case = changed(
            case, study, {name: value for name, value in values.items() if plain(value) != plain(present[name])}
        )
    return case


def reset(case: Case, study: Study[Any]) -> Case:
    """Put a study's own inputs back to their starting values. What it shares or borrows stays."""
    return case.without(study.name, study.inputs.declared())
