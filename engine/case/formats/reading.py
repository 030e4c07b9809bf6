"""Reading a case file, as docs/case.md describes it."""

import datetime
import re
from dataclasses import replace
from typing import Any, get_type_hints

from pydantic import TypeAdapter, ValidationError

from ...core.business_inputs import BusinessInputs
from ...core.errors import InputError
from ...core.inputs import Values
from ...core.study import Study
from ...core.toml import read_toml
from ...data.records.kinds import FILE_KINDS
from ...data.tables.reading import Reading
from ...models.equipment import Equipment
from ...models.inputs import FROM_LIVES
from ...studies import STUDIES, get_study
from ..case import (
    ABOUT,
    LONGEST_PIN_NAME,
    LONGEST_TEXT,
    MOST_PINS,
    PRESENT,
    SHARED,
    Case,
    FileRecord,
    PinRecord,
    longest_about,
    plain,
)
from ..examples import example_from, with_work
from ..units import in_one_unit, with_stated_unit
from ..values import studies_of, study_values
from .checks import checked_table
from .migration import migrated

_KEYS = ("format", SHARED, "business", *STUDIES, "examples", "files", "pins")


def read_case(content: bytes | str, study: Study[Any] | None = None) -> Case:
    """Read a case file of any release.

    Args:
        content: Its bytes or its text.
        study: The one that a file of a single study must be for, if any.

    Raises:
        InputError: For anything that the file says and this version cannot honour.
    """
    return case_from(read_toml(content), study)


def case_from(document: Values, study: Study[Any] | None = None, within_limits: bool = True) -> Case:
    """Read a case from parsed TOML. Without `within_limits`, as for work in progress, only the types are checked.

    With no table [case], its equipment is that of the example of `study`, or else of the file's first study.
    """
    if SHARED in document:
        case = in_one_unit(_as_written(document, study, within_limits).holding(SHARED, Case().given(SHARED)))
        return _without_starts(case) if within_limits else case
    examples = _examples_of(tables := _as_written(document, study, within_limits))
    study = study or next(map(get_study, examples), None)
    case = example_from(tables, study) if study else tables.holding(SHARED, Case().given(SHARED))
    return with_work(case, (each for each in examples.items() if not study or each[0] != study.name))


def examples_in(document: Values, study: Study[Any] | None = None, within_limits: bool = True) -> dict[str, Case]:
    """Read a file with no table [case] as the example of each study that it has a table for. Any other gives none."""
    return {} if SHARED in document else _examples_of(_as_written(document, study, within_limits))


def _examples_of(tables: Case) -> dict[str, Case]:
    return {each.name: example_from(tables, each) for each in studies_of(tables)}


def _as_written(document: Values, study: Study[Any] | None, within_limits: bool) -> Case:
    document = migrated(document, study)
    if unknown := [key for key in document if key not in _KEYS]:
        raise InputError(
            f"The scenario has an unknown entry, {unknown[0][:60]!r}. Put each value below [case], [business] or the "
            f"name of a study in brackets: {', '.join(STUDIES)}."
        )
    case = replace(_about(document.get(SHARED)), examples={})
    examples = _entry(dict[str, list[str]], document.get("examples", {}), "[examples]", "lists of inputs' names")
    for table, values in _tables(document, within_limits).items():
        listed = {*examples.get(table, ()), *(examples.get("business", ()) if table == SHARED else ())}
        case = case.with_origins(table, values, typed=values.keys() - listed)
    case = replace(case, files=_files(document.get("files", [])), pins=_pins(document.get("pins", [])))
    return with_stated_unit(case) if within_limits else case


def _entry(kind: Any, value: object, place: str, expected: str) -> Any:
    try:
        return TypeAdapter(kind).validate_python(value, strict=True)
    except ValidationError:
        raise InputError(f"The scenario's {place} must hold {expected}. Mend it, or remove it.") from None


def _text(value: object, place: str, longest: int = LONGEST_TEXT) -> str:
    if not isinstance(value, str) or len(value) > longest:
        raise InputError(f"The scenario's {place} must be text in quotes, of up to {longest} characters.")
    return value


def _about(table: object) -> Case:
    if not isinstance(table, dict):
        return Case()
    about = {key: table.get(key, "") for key in ABOUT}
    if isinstance(about["date"], datetime.date):
        about["date"] = about["date"].isoformat()
    texts: dict[str, Any] = {key: _text(about[key], key, longest_about(key)) for key in ABOUT}
    return Case(**texts)


def _tables(document: Values, within_limits: bool) -> dict[str, dict[str, Any]]:
    described = document.get(SHARED, {})
    if isinstance(described, dict):
        described = {name: value for name, value in described.items() if name not in ABOUT}
    shared = checked_table(Equipment, described, "[case]", within_limits)
    business = checked_table(BusinessInputs, document.get("business", {}), "[business]", within_limits)
    if misplaced := [name for name in business if name in shared or name not in BusinessInputs.names()]:
        raise InputError(f"In [business]: {misplaced[0]} belongs to the whole case. Give it once, below [case].")
    return {SHARED: shared | business} | {
        name: checked_table(get_study(name).inputs, document[name], f"[{name}]", within_limits)
        for name in STUDIES
        if name in document
    }


def _without_starts(case: Case) -> Case:
    """Remove the written-out examples that equal their starting values, so that they follow the equipment again."""
    for study in list(studies_of(case)):
        examples = case.examples.get(study.name, {})
        starts = study_values(case.without_examples(study.name, examples), study)
        case = case.without_examples(study.name, [name for name in examples if examples[name] == plain(starts[name])])
    return case


def _files(entries: object) -> tuple[FileRecord, ...]:
    records = tuple(map(file_from, _entry(list[dict[str, Any]], entries, "[[files]]", "a table for each file")))
    if len({record.kind for record in records}) < len(records):
        raise InputError("The scenario's [[files]] has two files of one kind. Remove one.")
    return records


def file_from(entry: dict[str, Any]) -> FileRecord:
    """Read and check one table of [[files]]. Raises `InputError`."""
    kinds = get_type_hints(FileRecord) | {"columns": dict[str, str]}
    if unknown := [key for key in entry if key not in kinds]:
        raise InputError(f"In [[files]]: there is no entry {unknown[0][:60]!r}. Use {', '.join(kinds)}.")
    values: dict[str, Any] = {"name": "", "kind": ""} | {
        key: _text(value, f"{key} of a file") if kinds[key] is str else _entry(kinds[key], value, key, "what was saved")
        for key, value in entry.items()
    }
    record = FileRecord(**values)
    if not record.name or record.kind not in FILE_KINDS:
        raise InputError(f"In [[files]]: each needs a name, and a kind from {', '.join(FILE_KINDS)}.")
    if not all(re.fullmatch("[0-9a-f]{64}", digest) for digest in record.digests):
        raise InputError(f"In [[files]]: the digest of {record.name} is damaged. Remove it.")
    if not 1e-15 <= record.time_factor <= 1e15 or not record.fitted.keys() <= set(FROM_LIVES):
        raise InputError(f"In [[files]]: the time_factor or the fit of {record.name} is impossible. Remove it.")
    checked_table(Equipment, dict(record.fitted), "[files.fitted]", within_limits=True)
    check_reading(record.reading, record.name)
    return record


def check_reading(choices: Values, file_name: str) -> None:
    """Raise `InputError` unless the choices for a file are fields of `Reading`, with values that it can hold."""
    types = get_type_hints(Reading)
    if not choices.keys() <= types.keys():
        raise InputError(f"In [[files]]: {file_name} has an unknown choice under reading. Remove it.")
    for choice, value in choices.items():
        _entry(types[choice], value, f"{choice} of a file", "what was saved")
    Reading(**choices)


def _pins(entries: object) -> tuple[PinRecord, ...]:
    pins: list[PinRecord] = []
    for entry in _entry(list[dict[str, Any]], entries, "[[pins]]", "a table for each pin"):
        if not {"study", "name"} <= entry.keys() <= {"study", "name", "inputs", "files"}:
            raise InputError("In [[pins]]: each needs a study and a name, and may have only inputs and files besides.")
        study = get_study(_text(entry["study"], "study of a pin"))
        name = _text(entry["name"], "name of a pin", LONGEST_PIN_NAME)
        values = _entry(dict[str, Any], entry.get("inputs", {}), "[pins.inputs]", "a study's inputs")
        others = [pin.name for pin in pins if pin.study == study.name]
        if name in ("", PRESENT, *others) or len(others) == MOST_PINS:
            raise InputError(f"A study may have {MOST_PINS} pins, each with a name of its own other than {PRESENT}.")
        try:
            inputs = study.inputs(**values)
        except InputError as error:
            raise InputError(f"In the pin “{name}”: {error}") from None
        pins.append(PinRecord(study.name, name, plain(inputs), _files(entry.get("files", []))))
    return tuple(pins)
