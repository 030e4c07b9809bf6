"""A case's data files: which one a study uses, its unit of time, and what it supplies."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from ..core.compute.cache import stage
from ..core.errors import InputError, MissingInput
from ..core.inputs import Inputs
from ..core.study import Study
from ..data.records.alerts.inputs import AlertLogInputs
from ..data.records.alerts.log import AlertLog
from ..data.records.columns.roles import Dataset
from ..data.records.lives import Lives
from ..data.records.predictions.log import PredictionLog
from ..fitting.life.completion import with_fitted_life
from ..models.equipment import LIFE, Equipment
from ..models.inputs import FROM_LIVES
from ..studies import STUDIES, get_study
from .case import SHARED, Case, FileRecord
from .changes import described_by, resuited, without_overrides
from .units import converted, has_typed_times, relabelled, time_unit
from .values import by_table, calendar_factor, equipment, shared_values, study_values, suited_times

Loaded = Callable[[FileRecord], Dataset | None]
"""Gives the data of a record as they were read, in the file's own unit, or None if the file is not at hand."""
_TIMES = {
    "lives": ("time", "entry", "last_working"),
    "prediction_log": ("predicted", "actual", "age", "life", "time_to_end"),
    "wear": ("time",),
    "alert_log": ("time",),
}
"""By kind: the fields that hold times."""
_DOWNTIMES = ("corrective_time", "preventive_time", "downtime_cost")


def no_files(record: FileRecord) -> None:
    """The `Loaded` of someone who has no file at hand."""


def has_times(data: Dataset) -> bool:
    """Whether the `data` hold times in a unit that has to be the case's. An alert log's dates are in no such unit."""
    return data.kind in _TIMES and not (isinstance(data, AlertLog) and data.dated)


def in_case_unit(data: Dataset, record: FileRecord) -> Dataset:
    """The `data` of a `record`, with their times in the case's unit."""
    return data if record.time_factor == 1 or not has_times(data) else _scaled(data, record.time_factor)


@stage(keep=2)
def _scaled(data: Dataset, factor: float) -> Dataset:
    held = {name: getattr(data, name) for name in _TIMES[data.kind]}
    changes: dict[str, Any] = {name: times * factor for name, times in held.items() if times is not None}
    if isinstance(data, AlertLog) and data.failures:
        changes["failures"] = replace(data.failures, time=data.failures.time * factor)
    return replace(data, digest=f"{data.digest} x {factor}", time_unit=None, **changes)


def studies_reading(kind: str) -> Iterator[Study[Any]]:
    """The studies that take a file of this `kind`, in the menu's order."""
    return (study for study in map(get_study, STUDIES) if kind in study.file_kinds)


def files_used(case: Case, study: Study[Any]) -> tuple[FileRecord, ...]:
    """The files behind a `study`'s answer: the newest that it can read and then, if they give the life, any lives."""
    readable = [record for record in case.files if record.kind in study.file_kinds or record.study == study.name]
    logs = [record for record in readable if record.kind == AlertLog.kind]  # these go with lives, whichever is newer
    used = (logs or readable)[-1:]
    lives = case.file_of(Lives.kind)
    return (*used, lives) if lives and lives not in used and (case.is_described or logs) else tuple(used)


def study_data(study: Study[Any], records: Sequence[FileRecord], loaded: Loaded) -> Dataset | None:
    """What a `study` is solved with, given the `records` of `files_used`.

    Raises:
        MissingInput: If a file is not at hand, or its time unit is not settled.
    """
    found = []
    for record in records:
        if not (data := loaded(record)):
            names = " with ".join(filter(None, (record.name, record.failures_name)))
            raise MissingInput(f"This answer needs the file {names}. Load it, or go on without it.")
        if record.awaits_unit:
            raise MissingInput(f"This answer waits for the unit of time in {record.name}.")
        found.append(in_case_unit(data, record))
    match found:
        case [AlertLog() as log, Lives() as lives]:
            return _paired(log, lives)
        case [first, *_] if first.kind in study.file_kinds:
            return first
    return None


@stage(keep=2)
def _paired(log: AlertLog, lives: Lives) -> AlertLog:
    return log.with_lives(lives)


def with_file(case: Case, record: FileRecord, data: Dataset) -> Case:
    """With a newly loaded file in the place of any of its kind. What it can supply is left to it again."""
    earlier = case.file_of(record.kind)
    case = replace(case, files=(*(other for other in case.files if other != earlier), record))
    for study in studies_reading(data.kind):
        declared = study.inputs.declared()
        names = {"from_lives"} if isinstance(data, Lives) else supplied_lists(study.inputs) - {"from_lives"}
        changes = {name: declared[name].default for name in names if name in declared}
        if isinstance(data, PredictionLog) and study_values(case, study).get("model", "") not in ("", *data.models):
            changes["model"] = ""
        if earlier and isinstance(data, AlertLog) and earlier.name != record.name:
            changes |= {name: declared[name].default for name in AlertLogInputs.__annotations__}
        for table, values in by_table(case, study, changes).items():
            case = case.with_values(table, values, typed=False)
        case = _adapted(case, study, data)
    return _left_to_lives(case) if isinstance(data, Lives) and case.is_described else case


def _adapted(case: Case, study: Study[Any], data: Dataset | None) -> Case:
    rules, before = study.case_rules, case
    for name, value in rules.with_file(study_values(case, study), data).items():
        is_typed = (
            name in rules.copies and before.is_typed(study.name, rules.copies[name]) and not isinstance(value, str)
        )
        case = case.with_values(study.name, {name: value}, typed=is_typed)
    return case


def supplied_lists(model: type[Inputs]) -> set[str]:
    """The inputs of a `model` that list which others a file supplies, such as `from_log`."""
    declared = model.declared()
    return {
        name for name, item in declared.items() if item.kind == "list" and item.about.choices.keys() & declared.keys()
    }


def _left_to_lives(case: Case) -> Case:
    case = case.with_values(SHARED, {"from_lives": FROM_LIVES}, typed=False)
    return without_overrides(case, (*LIFE, "from_lives"))


def without_file(case: Case, record: FileRecord) -> Case:
    """With this file removed. What was typed before it came is used again."""
    case = replace(case, files=tuple(other for other in case.files if other != record))
    if record.kind != Lives.kind:
        for study in studies_reading(record.kind):
            case = _adapted(case, study, None)
    if record.kind != Lives.kind or not case.is_described:
        return case
    case = case.without(SHARED, ["from_lives"])
    if case.given(SHARED).get("life") == "observed":
        case = case.without(SHARED, ["life"])
    return resuited(case)


def needs_factor(case: Case, study: Study[Any] | None, unit: str) -> bool:
    """Whether the user must say how a file's `unit` compares with the one that their own times are in."""
    return calendar_factor(time_unit(case, study), unit) is None and has_typed_times(case)


def with_file_unit(
    case: Case, study: Study[Any] | None, record: FileRecord, data: Dataset, unit: str, factor: float | None = None
) -> Case:
    """With the unit of a file settled, and carried to every study.

    Args:
        case: It holds the `record`, which awaits its unit.
        study: The one on whose page the file was loaded. If no equipment is described, its own becomes the case.
        record: The file.
        data: What was read from it.
        unit: The unit of its times.
        factor: How many of them make one of the case's, if their names do not tell. Without it, and for a paper's
            example, whose times mean nothing for this file, the case is only relabelled.
    """
    is_own = case.is_described or has_typed_times(case)
    case = described_by(case, study)
    before, old_unit = case, time_unit(case, None)
    factor = factor or (calendar_factor(old_unit, unit) if is_own else None)
    if calendar_factor(old_unit, unit) != 1:
        case = converted(case, unit, factor) if factor else relabelled(case, unit)
    case = case.with_record(record, replace(record, time_unit=unit, awaits_unit=False))
    if isinstance(data, Lives):
        return with_lives_fitted(case, data, None if factor else before)
    if not factor and (real := calendar_factor(old_unit, unit)):  # a repair takes as long in any unit
        times = Equipment.in_other_time_unit(shared_values(before), real)
        held = {name: times[name] for name in _DOWNTIMES if name in before.examples.get(SHARED, {})}
        case = case.without_examples(SHARED, _DOWNTIMES).with_values(SHARED, held, typed=False)
    return case


def with_lives_fitted(case: Case, lives: Lives, unsuited: Case | None = None) -> Case:
    """A described `case` with the life of its new `lives`, and example times that suit it.

    `unsuited` is the case as it was, if its example downtimes are not in the unit of the lives.
    """
    case = resuited(refitted(_left_to_lives(case), lambda record: lives), real_durations_too=unsuited is not None)
    if unsuited:
        old = equipment(unsuited)
        times = suited_times(Equipment, dict(old), old.life_scale, equipment(case), real=True)
        held = {name: value for name, value in times.items() if name in unsuited.examples.get(SHARED, {})}
        case = case.without_examples(SHARED, times).with_values(SHARED, held, typed=False)
    return case


def refitted(case: Case, loaded: Loaded) -> Case:
    """With the fit of the case's lives brought up to date, if they are at hand."""
    record = case.file_of(Lives.kind)
    if not (case.is_described and record and not record.awaits_unit and (data := loaded(record))):
        return case
    given = shared_values(case.with_record(record, replace(record, fitted={})))
    lives = Lives.required(in_case_unit(data, record), "A case's life")
    try:
        start = Equipment(**{name: given[name] for name in (*LIFE, "from_lives", "time_unit")})
        fit = with_fitted_life(start, lives)
        fitted: dict[str, Any] = {name: getattr(fit, name) for name in start.from_lives}
    except InputError:  # the studies that read the lives say why
        fitted = {}
    return case.with_record(record, replace(record, fitted=fitted))
