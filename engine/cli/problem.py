"""From a command's scenario, settings and files to what it solves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Generic

from ..case.case import SHARED, Case, FileRecord
from ..case.changes import changed, described_by
from ..case.files import files_used, in_case_unit, refitted, with_lives_fitted
from ..case.formats.reading import read_case
from ..case.formats.writing import case_file
from ..case.origins import case_notes
from ..case.scenario import Scenario, missing_file_note, omissions
from ..case.units import time_unit
from ..case.values import calendar_factor, study_inputs, study_values
from ..core.errors import InputError
from ..core.study import Caution, InputsT, Study
from ..data.records.alerts.log import AlertLog
from ..data.records.columns.roles import Dataset
from ..data.records.lives import Lives
from ..data.tables.table import file_name, read_bytes
from . import options


@dataclass(frozen=True, eq=False)
class Problem(Generic[InputsT]):
    """A study's inputs and data, the `case` that they are part of, and notes about it."""

    study: Study[InputsT]
    case: Case
    inputs: InputsT
    data: Dataset | None
    notes: tuple[str, ...]
    files: Mapping[str, Dataset]
    """Every file as it was read, by its kind."""

    def scenario(self) -> Scenario[InputsT]:
        """With the name of the data file that is in fact used."""
        return replace(Scenario.of(self.case, self.study), data_file=self.data.name if self.data else None)

    def case_file(self) -> str:
        """The text of the case file. If no equipment is described, the study's own is, as the user's."""
        case = self.case
        if not case.is_described:
            case = described_by(case.with_values(self.study.name, dict(self.inputs), typed=True), self.study)
            case = refitted(case, lambda record: self.data if isinstance(self.data, Lives) else None)
        return case_file(case)


def read_problem(
    study: Study[InputsT], scenario: Path | None, settings: Sequence[str], data: Path | None, columns: Sequence[str]
) -> Problem[InputsT]:
    """What the options of a command describe. Raises `InputError`."""
    case = read_case(read_bytes(scenario), study) if scenario else Case()
    lives_path: Path | None = options.take_choice("lives") if case.is_described else None
    options.require_file(data, columns)
    if data and not study.file_kinds:
        raise InputError(f"The {study.name} study takes no data file. Remove --data.")
    changes = options.changes(settings, study.inputs)
    checked = study.inputs(**study.inputs.changed(study_values(case, study), changes))
    notes = list(omissions(case, study)) if scenario and not case.is_described else []
    paths = [path for path in (data, lives_path) if path]
    notes += [
        missing_file_note(each.name) for each in files_used(case, study) if each.name not in map(file_name, paths)
    ]

    found: dict[str, Dataset] = {}
    for path in paths:
        known = case.file_named(file_name(path))
        if path is lives_path:
            read = options.load_beside(path, [Lives.kind], known, "--lives")
        else:
            read = options.load(path, study.file_kinds, columns, known)
        found[read.kind] = read
        case = _with_data(case, study, known, read)
        if case.is_described and not (known and known.time_unit):
            notes += _unit_notes(read, time_unit(case, study))
    if case.is_described:
        case = changed(case, study, {name: getattr(checked, name) for name in changes})
        case = refitted(case, lambda record: found.get(record.kind))
        notes += case_notes(case, study)
    else:
        given = {name: value for name, value in checked if name in changes or value != study_values(case, study)[name]}
        case = case.with_values(study.name, given, typed=True)
    return Problem(study, case, study_inputs(case, study), _dataset(case, study, found), tuple(notes), found)


def _with_data(case: Case, study: Study[Any], known: FileRecord | None, data: Dataset) -> Case:
    """Lives that the case has not met take the place of its life, as they do on the page."""
    record = known if known and known.kind == data.kind else FileRecord(data.name, data.kind)
    others = [other for other in case.files if other.kind != data.kind and other.study != study.name]
    kept = {"from_lives": listed} if (listed := case.typed.get(SHARED, {}).get("from_lives")) else {}
    case = replace(case, files=(*others, replace(record, awaits_unit=False)))
    if known or not (case.is_described and isinstance(data, Lives)):
        return case
    return with_lives_fitted(case, data).with_values(SHARED, kept, typed=True)


def _unit_notes(data: Dataset, unit: str) -> list[str]:
    if not data.time_unit or calendar_factor(data.time_unit, unit) == 1 or (isinstance(data, AlertLog) and data.dated):
        return []
    return [Caution(f"{data.name} counts time in {data.time_unit}, but the case in {unit}. Nothing is converted.")]


def _dataset(case: Case, study: Study[Any], found: dict[str, Dataset]) -> Dataset | None:
    usable = [
        in_case_unit(found[each.kind], each)
        for each in case.files
        if each.kind in found and each.kind in study.file_kinds
    ]
    match usable:
        case [AlertLog() as log, Lives() as lives]:
            return log.with_lives(lives)
    return usable[0] if usable else None
