"""Writing a case as a file or a link."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import asdict, replace
from typing import Any

import tomli_w

from ...core.business_inputs import BusinessInputs
from ...core.rough import RoughNumber
from ...core.study import Study
from ...models.equipment import LIFE, Equipment
from ...studies import STUDIES, get_study
from ..case import ABOUT, FORMAT, SHARED, Case, FileRecord
from ..examples import written_out
from ..units import with_stated_unit
from ..values import by_table, shared_values, study_values
from .links import make_link


def case_file(case: Case, study: Study[Any] | None = None, *, studies: Iterable[str] = STUDIES) -> str:
    """The text of a case file, with every input of the `studies` written out.

    Without equipment, that goes for the `study` in hand and those that the case has any value for.
    """
    names = (
        studies if case.has_equipment else [name for name in STUDIES if name in (*case.tables, study and study.name)]
    )
    return tomli_w.dumps(case_document(_completed(case, names)))


def case_link(case: Case, study: Study[Any], page_address: str) -> str:
    """A link to the whole case. To keep it short, only the page's `study` has its untouched inputs written out."""
    return make_link(page_address, tomli_w.dumps(case_document(_completed(case, [study.name]))))


def _completed(case: Case, names: Iterable[str]) -> Case:
    """Store every input of the named studies, as an example where it was not given."""
    whole = case.holding(SHARED, _unfitted_values(case)) if case.has_equipment else case
    for study in map(get_study, names):
        if case.has_equipment:
            for table, values in by_table(case, study, study_values(case, study)).items():
                whole = whole.holding(table, values)
        else:
            whole = written_out(whole, study)
    return with_stated_unit(whole)


def _unfitted_values(case: Case) -> dict[str, Any]:
    """Give the shared inputs with the life from before any fit, which comes back when the file is removed."""
    unfitted = shared_values(replace(case, files=()))
    return shared_values(case) | {name: unfitted[name] for name in LIFE}


def case_document(case: Case) -> dict[str, Any]:
    """What a case holds, as TOML's tables."""
    tables = {table: _in_order(case, table) for table in (SHARED, *STUDIES)}
    examples = {table: [name for name in values if not case.is_typed(table, name)] for table, values in tables.items()}
    shared = tables[SHARED]
    business = {
        name: shared.pop(name)
        for name in BusinessInputs.names()
        if name in shared and not (case.has_equipment and name == "fleet_size")
    }
    about = {key: text for key in ABOUT if (text := getattr(case, key))}
    rest = {"business": business} | {name: tables[name] for name in STUDIES}
    rest |= {"examples": {table: names for table, names in examples.items() if names}}
    return (
        {"format": FORMAT}
        | ({SHARED: about | shared} if case.has_equipment else {})
        | {key: value for key, value in (rest | _files(case.files) | _pins(case)).items() if value}
    )


def _in_order(case: Case, table: str) -> dict[str, Any]:
    given = case.given(table)
    names = Equipment.declared() if table == SHARED or not given else get_study(table).inputs.declared()
    return {name: _written(given[name]) for name in names if name in given}


def _written(value: Any) -> Any:
    """Put each range as a table of its ends."""
    if isinstance(value, Mapping):
        return {name: _written(cell) for name, cell in value.items()}
    return (
        tuple(map(_written, value))
        if isinstance(value, tuple)
        else value.ends()
        if isinstance(value, RoughNumber)
        else value
    )


def file_entry(record: FileRecord) -> dict[str, Any]:
    """Give a file's table in [[files]], without the entries that are at their defaults."""
    usual = asdict(FileRecord("", ""))
    return {key: value for key, value in asdict(record).items() if value != usual[key]}


def _files(records: Collection[FileRecord]) -> dict[str, Any]:
    return {"files": list(map(file_entry, records))} if records else {}


def _pins(case: Case) -> dict[str, Any]:
    return {
        "pins": [
            {"study": pin.study, "name": pin.name, "inputs": _written(pin.inputs)} | _files(pin.files)
            for pin in case.pins
        ]
    }
