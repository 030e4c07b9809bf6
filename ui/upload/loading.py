"""Putting a file that has been read into the case, and supplying one that the case lacks."""

import contextlib
from dataclasses import replace
from typing import Any

from engine.case import files
from engine.case.case import Case, FileRecord
from engine.case.changes import changed
from engine.case.units import with_stated_unit
from engine.case.values import by_table, study_values
from engine.core.errors import InputError
from engine.core.study import Study
from engine.core.units import has_times
from engine.data.records.alerts.log import AlertLog
from engine.data.records.columns.roles import Dataset
from engine.data.records.draft import Draft
from engine.data.records.lives.dataset import Lives
from engine.data.records.predictions.log import PredictionLog
from engine.fitting.scores.alerts.inputs import AlertLogInputs
from engine.fitting.scores.predictions import score

from ..session.settings import Editor
from ..session.shelf import digest_of


def use_draft(editor: Editor, draft: Draft, is_example: bool = False) -> None:
    """Put a `draft` that has been read into the case of `editor`. The times of an example are taken as they stand."""
    assert draft.data
    data, record, page_study = draft.data, editor.work.shelf.record_of(draft), editor.page_study
    study = page_study or next(files.studies_reading(record.kind))  # whose example the file meets, if there is no case
    editor = editor if page_study else Editor(study, shows_examples=False)
    case, before, earlier = editor.case, editor.case, editor.case.file_of(record.kind)
    if record.failures_digest and record.failures_digest != (earlier and earlier.failures_digest):
        for other in (other for other in before.files if other.digest == record.failures_digest and other != earlier):
            case = files.without_file(case, other)  # the list was loaded before its alerts, and taken for another kind
    named = next((other for other in case.files if other.name == record.name and not other.digest), None)
    same = next((other for other in case.files if _is_same_table(other, record)), None)
    if named:  # the inputs were made for this file
        case = _with_named(case, named, record, data)
    elif same and same.kind == record.kind and _stated_unit(editor, same) == data.time_unit:
        kept = {name: getattr(same, name) for name in ("time_unit", "time_factor", "awaits_unit", "fitted")}
        case = _with_replaced(case, same, replace(record, **kept))
    else:
        asks = has_times(data) and not is_example
        record = replace(record, time_unit=(data.time_unit or "") if asks else "", awaits_unit=asks)
        case = files.with_file(files.without_file(case, same) if same else case, record, data)
        if isinstance(data, PredictionLog) and not page_study:
            case = _with_best_model(case, study, data)
        if record.time_unit and not files.needs_factor(case, record.time_unit):
            case = files.with_file_unit(case, record, data, record.time_unit)
        elif isinstance(data, Lives) and not asks:
            case = files.with_lives_fitted(case, data)
    if isinstance(data, AlertLog) and earlier and earlier.digest and not earlier.digests >= record.digests:
        old = editor.work.shelf.loaded(earlier)
        if isinstance(old, AlertLog) and (old.failures or earlier.digest != record.digest):
            case = _with_trial_inputs(case, before, _first_row(data) == _first_row(old))
    editor.commit(case)


def _first_row(log: AlertLog) -> tuple[float, str]:
    """The time and the unit of a log's earliest row, which a later export of the same trial shares."""
    return log.time.min(), log.unit_names[log.unit[log.time.argmin()]]


def _with_trial_inputs(case: Case, before: Case, is_same_trial: bool) -> Case:
    """Keep the scoring inputs for a later export of the same trial, but for its end. Reset them for another trial."""
    for study in files.studies_reading(AlertLog.kind):
        defaults, values = AlertLogInputs.defaults(), study_values(before, study)
        changes = {
            name: (values if is_same_trial and name != "trial_end" else defaults)[name]
            for name in AlertLogInputs.__annotations__
        }
        for table, own in by_table(case, study, changes).items():
            case = case.without(table, own).with_values(
                table, {name: own[name] for name in own if own[name] != defaults[name]}, typed=True
            )
    return case


def _with_named(case: Case, named: FileRecord, record: FileRecord, data: Dataset) -> Case:
    """Supply a file that the case knew only by name. The inputs stay, and its times are converted to their unit."""
    unit = (named.time_unit or data.time_unit or "") if has_times(data) else ""
    awaits_unit = bool(unit) and named.time_factor == 1
    record = replace(record, time_unit=unit, time_factor=named.time_factor, awaits_unit=awaits_unit)
    case = _with_replaced(case, named, record)
    if awaits_unit and not files.needs_factor(case, unit):
        return files.in_common_unit(with_stated_unit(case), record, unit)
    return case


def _with_best_model(case: Case, study: Study[Any], log: PredictionLog) -> Case:
    """Give the study the log's model with the smallest error, which is the one that its scores show first."""
    if len(log.models) > 1 and not study_values(case, study)["model"]:
        with contextlib.suppress(InputError):  # the scores say why
            return changed(case, study, {"model": score(log).inputs.model})
    return case


def _is_same_table(one: FileRecord, other: FileRecord) -> bool:
    return (one.digest, one.reading.get("sheet")) == (other.digest, other.reading.get("sheet"))


def _stated_unit(editor: Editor, record: FileRecord) -> str | None:
    data = editor.work.shelf.loaded(record)
    return data.time_unit if data else None


def _with_replaced(case: Case, old: FileRecord, new: FileRecord) -> Case:
    return replace(case, files=(*(other for other in case.files if other != old and other.kind != new.kind), new))


def supply(editor: Editor, content: bytes, name: str) -> bool:
    """Take a file that the work is waiting for, known by its content or else its name. Say whether it was one."""
    work, digest = editor.work, digest_of(content)
    if digest in work.workspace.digests - work.shelf.contents.keys():
        work.shelf.put(content)
        return True
    for record in editor.case.files:
        if record.digest and name in work.shelf.lacking(record):
            part = "digest" if name == record.name else "failures_digest"
            changes: dict[str, Any] = {part: work.shelf.put(content)}
            editor.commit(editor.case.with_record(record, replace(record, **changes)))
            work.passing["caution"] = f"This {name} differs from the one that the case was saved with."
            return True
    return False
