"""From a command's case file, settings and data files to the scenario that it solves."""

import contextlib
import hashlib
import os
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..case.case import SHARED, Case, FileRecord
from ..case.changes import changed, without_overrides
from ..case.examples import example_case
from ..case.files import MissingFile, files_needed, in_common_unit, refitted, with_lives_fitted, without_file
from ..case.formats.checks import checked_value
from ..case.formats.reading import case_from
from ..case.scenario import Scenario
from ..case.units import time_unit, with_unit
from ..core.errors import InputError
from ..core.files import file_name, read_bytes
from ..core.study import InputsT, Study
from ..core.toml import read_toml
from ..core.units import has_times
from ..data.records.columns.roles import Dataset
from ..data.records.lives.dataset import Lives
from ..data.tables.reading import merged
from ..models.equipment import LIFE
from . import options


def read_options(
    study: Study[InputsT],
    case_path: Path | None,
    settings: Sequence[str],
    data: Path | None,
    ranged: Collection[str] = (),
) -> Scenario[InputsT]:
    """Make the scenario that a command's options describe. Other options give values for the `ranged` inputs.

    Raises:
        InputError: If it is impossible, or leaves a question open.
    """
    document = read_toml(read_bytes(case_path)) if case_path else {}
    case = case_from(document, study) if case_path else example_case(study)
    lives, goes_without = options.take_choice("lives"), options.take_choice("without_files")
    options.require_file(data)
    if not lives and options.reading_choices(options.OF_LIVES):
        raise InputError("The options that start with --lives- have no file to apply to. Add --lives FILE.")
    if data and not study.file_kinds:
        raise InputError(f"The {study.name} study takes no data file. Remove --data.")
    case, changes = _with_settings(case, study, options.changes(settings, study.inputs))
    ranges = {name: 1.0 for name in ranged if name in study.inputs.declared()}
    has_own_times = not ranges.keys().isdisjoint(study.inputs.times_among(study.inputs.defaults() | ranges))

    found: dict[str, Dataset] = {}
    notes: list[str] = []
    files = [_read_data(case, study, data)] if data else []
    files += [_read_lives(case, lives)] if lives else []
    if len({read.kind for _, _, read in files}) < len(files):
        raise InputError("--data and --lives both give lives. Remove one.")
    for known, record, read in files:
        found[record.name] = read
        before, case = case, with_data(case, known, record, read, has_own_times)
        notes += _notes(known, record, case)
        if isinstance(read, Lives) and not known:
            case = _with_new_lives(case, study, read, before if SHARED in document else None, changes)
    if data and (main := case.file_of(files[0][1].kind)):
        case = case.with_newest(main)
    for record in files_needed(case, study) if goes_without else ():
        case = case if record.name in found else without_file(case, record)
    case = refitted(case, lambda record: found.get(record.name))
    scenario = Scenario.of(case, study, lambda record: found.get(record.name), notes)
    try:
        _ = scenario.data, scenario.inputs
    except MissingFile as error:
        raise InputError(f"{error} The options are --data, --lives and --without-files.") from None
    return scenario


def _with_settings(case: Case, study: Study[Any], changes: dict[str, Any]) -> tuple[Case, dict[str, Any]]:
    """Check the values of --set and put them in the case, after any unit of time among them. Return both."""
    changes = {name: checked_value(study.inputs, name, value) for name, value in changes.items()}
    if "time_unit" in changes:
        case = with_unit(case, changes.pop("time_unit"))
    return changed(case, study, changes), changes


Read = tuple[FileRecord | None, FileRecord, Dataset]
"""The case's record of a file if it has one, the record of how the file was read now, and its data."""


def _read_data(case: Case, study: Study[Any], path: Path) -> Read:
    known, digest = _known(case, path, study.file_kinds)
    choices = options.reading_choices()
    second = choices.pop("failures", None) or choices.pop("prices", None)
    if known and known.failures_name and not second:
        option = "--prices" if known.kind == "register" else "--failures"
        raise InputError(f"The case reads {known.name} with the file {known.failures_name}. Give it with {option}.")
    is_only_named = known == FileRecord(file_name(path), study.file_kinds[0])  # so its kind is only the likeliest
    earlier, data = _as_next_export(case, study, path) if not known else (None, None)
    data = data or options.load(path, study.file_kinds, None if is_only_named else known)
    record = _record(known or earlier, data, digest, choices)
    if second:
        record = replace(record, failures_name=file_name(second), failures_digest=_digest(second))
    return known, record, data


def _as_next_export(case: Case, study: Study[Any], path: Path) -> tuple[FileRecord | None, Dataset | None]:
    """Try to read a file of a new name with the answers that the case keeps for an earlier export."""
    for record in case.files:
        if record.kind in study.file_kinds and record.names_columns:
            answers = FileRecord("", record.kind, columns=record.columns, reading=_without_end(record).reading)
            with contextlib.suppress(InputError):
                return answers, options.load(path, study.file_kinds, answers)
    return None, None


def _without_end(record: FileRecord) -> FileRecord:
    """Drop a record's end of observation, which does not hold for a later export."""
    return replace(record, reading={name: value for name, value in record.reading.items() if name != "observed_until"})


def _read_lives(case: Case, path: Path) -> Read:
    known, digest = _known(case, path, [Lives.kind])
    data = options.load(path, [Lives.kind], known, options.OF_LIVES)
    return known, _record(known, data, digest, options.reading_choices(options.OF_LIVES)), data


def read_as_saved(case: Case, path: Path, kinds: Sequence[str]) -> Read:
    """Read a file of --with-data as one of `kinds`, with any choices that the case keeps for it."""
    known, digest = _known(case, path, kinds)
    data = options.load_as_saved(path, kinds, known)
    return known, _record(known, data, digest, {}), data


def _digest(path: Path) -> str:
    """Hash a file. A pipe can be read only once, so its digest is empty."""
    return hashlib.sha256(read_bytes(path)).hexdigest() if os.path.isfile(path) else ""  # noqa: PTH113 - never raises


def _known(case: Case, path: Path, kinds: Sequence[str]) -> tuple[FileRecord | None, str]:
    """Find the case's record of a file by its content or else its name, and give the file's digest too."""
    digest, records = _digest(path), [record for record in case.files if record.kind in kinds]
    same = [record for record in records if digest and record.digest == digest]
    named = [record for record in records if record.name == file_name(path)]
    named = [_without_end(record) if digest and record.digest else record for record in named]
    return next(iter(same or named), None), digest


def _record(known: FileRecord | None, data: Dataset, digest: str, choices: dict[str, Any]) -> FileRecord:
    """Record a file as it was just read, with the command's choices over any that the case kept."""
    record = replace(known or FileRecord("", ""), name=data.name, kind=data.kind, digest=digest, fitted={})
    columns = {**record.columns, **choices.pop("column", {})}
    return replace(
        record, columns=columns, reading=merged(record.reading, choices), failures_name="", failures_digest=""
    )


def with_data(case: Case, known: FileRecord | None, record: FileRecord, data: Dataset, has_own_times: bool) -> Case:
    """Add a file to the case, in the unit that the case saved for it or else that `in_common_unit` settles."""
    case = replace(
        case, files=tuple(other for other in case.files if not known or _without_end(other) != _without_end(known))
    )
    is_saved = known and not known.awaits_unit and (known.digest == record.digest != "" or known.time_factor != 1)
    if is_saved and (not record.time_unit or data.time_unit in (None, record.time_unit)):
        return case.with_newest(record)
    unit = (data.time_unit or record.time_unit) if has_times(data) else ""
    case = case.with_newest(record := replace(record, time_unit="", time_factor=1.0, awaits_unit=bool(unit)))
    return in_common_unit(case, record, unit, has_own_times=has_own_times) if unit else case


def _notes(known: FileRecord | None, record: FileRecord, case: Case) -> list[str]:
    notes, settled = [], case.file_of(record.kind)
    if known and known.digest and known.digests != record.digests:
        notes.append(f"This {record.name} differs from the one that the case was saved with.")
    if settled and settled.time_unit:
        converted = f", and is converted to {time_unit(case)}" * (settled.time_factor != 1)
        notes.append(f"{record.name} counts time in {settled.time_unit}{converted}.")
    return notes


def _with_new_lives(case: Case, study: Study[Any], lives: Lives, before: Case | None, changes: dict[str, Any]) -> Case:
    """Replace the life of the case `before` with one fitted to the lives, as the page does. --set still overrides it.

    A study's own example keeps its other inputs, as it does in the library.
    """
    if not before:
        return case if Lives.kind in study.file_kinds else without_overrides(case, LIFE)
    listed = {name: value for name, value in case.typed.get(SHARED, {}).items() if name == "from_lives"}
    case = with_lives_fitted(case, lives, before).with_values(SHARED, listed, typed=True)
    # A shape that is set belongs to the case's model, since the user has not seen which one fits.
    case = replace(case, files=tuple(replace(record, fitted={}) for record in case.files))
    return changed(case, study, {name: changes[name] for name in (*LIFE, "from_lives") if name in changes})
