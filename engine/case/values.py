"""From a case to the inputs of any study.

Each layer overrides the one before: the study's defaults; its times, scaled to the case's life, and what its
`CaseRules` start; the shared inputs that it declares; what its rules work out from them; what it borrows from another
study's table; and its own table.
"""

import contextlib
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cache
from typing import Any

from ..core.bands import at_levels
from ..core.calendar import calendar_factor
from ..core.case_rules import rounded
from ..core.errors import InputError
from ..core.inputs import MONEY_PER_TIME, PER_TIME, TIME, Inputs, Values
from ..core.round_times import round_time
from ..core.study import InputsT, Study
from ..models.equipment import LIFE, Equipment
from ..studies import OFFER_STUDY, get_study
from .averaged import averaged_values, carried_range, needs_averaging
from .case import SHARED, Case, once_per_case

SHORTEST_LIFE = 0.25
"""As a share of an example's life: on a shorter one, the example's real durations no longer suit."""
_INSPECTION_SHARE = 0.01


def studies_of(case: Case) -> Iterator[Study[Any]]:
    """The studies that have a table in the case."""
    return (get_study(table) for table in case.tables if table != SHARED)


@once_per_case
def shared_values(case: Case) -> Values:
    """Every shared input, unchecked. Those not given are examples that suit the others."""
    given, lives = case.given(SHARED), case.file_of("lives")
    values = with_table(Equipment, Equipment.defaults_in(given["time_unit"]), case, SHARED)
    fitted = {name: value for name, value in (lives.fitted if lives else {}).items() if name in values["from_lives"]}
    values |= fitted | ({"observed_mtbf": "none"} if "life_scale" in fitted else {})
    known = _possible(values)
    suited = _suited_times(Equipment, Equipment.defaults()["life_scale"], known, real=True)
    suited["inspection_cost"] = rounded(_INSPECTION_SHARE * known.preventive_cost)
    return values | {name: suited[name] for name in suited_names() if name not in given}


@once_per_case
def unfitted_values(case: Case) -> Values:
    """The shared inputs as they would be without a file of lives."""
    return shared_values(replace(case, files=()))


@cache
def suited_names() -> list[str]:
    """The shared inputs whose example values depend on the life or the prices."""
    return [*(name for name in Equipment.times_among(Equipment.defaults()) if name != "life_scale"), "inspection_cost"]


@once_per_case
def equipment(case: Case) -> Equipment:
    """The shared inputs, with an example in the place of any that is impossible."""
    return _possible(shared_values(case))


@once_per_case
def equipment_of(case: Case, study: Study[Any]) -> Equipment:
    """The equipment as a study takes it: averaged, unless the study knows failure modes itself."""
    try:
        return _as_taken(case, study, equipment(case))
    except InputError:  # `study_inputs` says why
        return equipment(case)


def _as_taken(case: Case, study: Study[Any], known: Equipment) -> Equipment:
    """Average the equipment if a study needs that, but leave the standby to one that prices it. Raises `InputError`."""
    if not needs_averaging(study.inputs, vars(known)):
        return known
    if "group_standby" in study.inputs.declared():
        known = known.model_copy(update={"group_standby": 0})
    return known.averaged(offer_values(case))


def offer_values(case: Case) -> dict[str, Any]:
    """Every input of the study that holds the offer, unchecked."""
    return study_values(case, get_study(OFFER_STUDY))


def study_values(case: Case, study: Study[Any]) -> dict[str, Any]:
    """Every input of a study, unchecked."""
    model, rules, known = study.inputs, study.case_rules, equipment_of(case, study)
    values = model.defaults() | _suited_times(model, typical_life(study), known, rules.has_real_durations)
    values |= {name: value for name, value in shared_values(case).items() if name in values}
    followed = _followed_values(case, study)
    values |= followed
    values |= {**rules.starts(known, values), **followed}
    if names := borrowed_names(study):
        lent = study_values(case, get_study(rules.borrows[0]))
        values |= {name: lent[name] for name in names}
    return with_table(model, values, case, study.name)


def study_inputs(case: Case, study: Study[InputsT]) -> InputsT:
    """The checked inputs of a study. Raises `InputError`."""
    shared = shared_values(case)
    if needs_averaging(study.inputs, shared) and (
        equipment_of(case, study) is equipment(case) or dict(equipment(case)) != shared
    ):
        _as_taken(case, study, Equipment(**shared))  # to raise its refusal
    elif following := [name for name in followed_names(case, study) if name not in case.given(study.name)]:
        sources = {source for name in following for source in sources_of(study, name)}
        Equipment(**{name: shared[name] for name in Equipment.declared() if name in sources})
    return study.inputs(**study_values(case, study))


def _suited_times(model: type[Inputs], life: float, to: Equipment, real: bool) -> dict[str, Any]:
    """Scale a model's default times from the typical life that they suit to the equipment's, and round them.

    With `real`, they are durations such as a repair's, and are only converted, unless the life is too short for them.
    """
    defaults, factor = model.defaults(), to.rough_life_scale / life
    converted = calendar_factor(defaults["time_unit"], to.time_unit)
    if real and converted and factor >= SHORTEST_LIFE * converted:
        return model.in_other_time_unit(defaults, converted)
    return round_times(model, model.in_other_time_unit(defaults, factor), to.time_unit)


def round_times(model: type[Inputs], values: Values, time_unit: str) -> dict[str, Any]:
    """The values with round times and rates, which are the same whichever calendar unit they are counted in."""
    per_day, found = calendar_factor("days", time_unit) or 1.0, dict(values)
    for name, item in model.declared().items():
        if item.about.unit == TIME and isinstance(values[name], float):
            found[name] = round_time(values[name], time_unit)
        elif item.about.unit in (PER_TIME, MONEY_PER_TIME) and isinstance(values[name], float):
            found[name] = rounded(rounded(rounded(values[name] * per_day, 10)) / per_day, 15)
    return found


def typical_life(study: Study[Any]) -> float:
    """The life that a study's default times suit."""
    return float(study.case_rules.typical_life or study.inputs.defaults()["life_scale"])


@once_per_case
def _followed_values(case: Case, study: Study[Any]) -> Values:
    """The inputs that a study works out from the equipment, each with the range that the equipment's ranges imply."""
    known = equipment(case)
    values, at_ends = _followed_from(case, study, known, equipment_of(case, study)), []
    for name, rough in known.ranges_in_use().items() if values and study.range_step else ():
        with contextlib.suppress(InputError):
            ends = [known.with_ranges({}).replace(**at_levels(known, {name: end})) for end in rough.ends().values()]
            at_ends.append([_followed_from(case, study, end, _as_taken(case, study, end)) for end in ends])
    return {name: carried_range(study.inputs.item(name), value, at_ends) for name, value in values.items()}


def _followed_from(case: Case, study: Study[Any], known: Equipment, taken: Equipment) -> dict[str, Any]:
    values = averaged_values(study.inputs, known, taken)
    is_logged = "prediction_log" in study.file_kinds and case.file_of("prediction_log")
    if is_logged and taken.sudden_share and "sudden_share" in study.inputs.declared():
        values["sudden_share"] = 0.0  # the log's failures already include them
    return values | dict(study.case_rules.follows(taken))


def followed_names(case: Case, study: Study[Any]) -> Collection[str]:
    """The inputs that are worked out from the equipment for a study. Setting one changes that study alone."""
    return _followed_values(case, study).keys()


def sources_of(study: Study[Any], name: str) -> tuple[str, ...]:
    """The shared inputs from which a followed input comes."""
    sources = study.case_rules.sources.get(name, (name,))
    return (*sources, "observed_mtbf") if "life_scale" in sources else sources


def used_names(study: Study[Any]) -> set[str]:
    """A study's inputs, and the shared ones from which its rules work any of them out."""
    return {*study.inputs.declared(), *(name for sources in study.case_rules.sources.values() for name in sources)}


def borrowed_names(study: Study[Any]) -> tuple[str, ...]:
    """The inputs of a study that are kept in another study's table."""
    return tuple(name for name in study.case_rules.borrows[1] if name not in Equipment.declared())


def is_shared(name: str, value: Any) -> bool:
    """Whether the equipment can take this value. A choice that only one study offers, such as the crack, is its own."""
    item = Equipment.declared().get(name)
    return item is not None and (item.kind != "choice" or value in item.about.choices)


def by_table(case: Case, study: Study[Any], values: Values) -> dict[str, dict[str, Any]]:
    """Sort a study's values by the table in which each is stored."""
    own, borrowed = {*case.given(study.name), *followed_names(case, study)}, borrowed_names(study)
    tables: dict[str, dict[str, Any]] = {}
    for name, value in values.items():
        other = SHARED if name in Equipment.declared() else study.case_rules.borrows[0] if name in borrowed else ""
        tables.setdefault(other if other and name not in own else study.name, {})[name] = value
    return tables


def typed_names(case: Case, study: Study[Any]) -> set[str]:
    """The inputs of a study that the user set or confirmed."""
    tables = by_table(case, study, study.inputs.declared())
    return {name for table, names in tables.items() for name in names if case.is_typed(table, name)}


def with_table(model: type[Inputs], values: Values, case: Case, table: str) -> dict[str, Any]:
    """Override values with a table's. A typed one moves others as in `--set`, unless the table gives those too."""
    return model.changed(values, case.typed_in(table)) | dict(case.examples.get(table, {}))


def _possible(values: Values) -> Equipment:
    try:
        return Equipment(**values)
    except InputError:
        kept: dict[str, Any] = {}
        for name in ("time_unit", *LIFE, *values):
            try:
                Equipment(**{**kept, name: values[name]})
            except InputError:
                continue
            kept[name] = values[name]
        return Equipment(**kept)
