"""Writing a case as a file or a link."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

import tomli_w

from ...core.business_inputs import BusinessInputs
from ...core.rough import RoughNumber
from ...core.study import Study
from ...models.equipment import LIFE, Equipment
from ...studies import STUDIES, get_study
from ..case import ABOUT, FORMAT, SHARED, Case, FileRecord, PinRecord
from ..units import with_stated_unit
from ..values import by_table, shared_values, study_values, unfitted_values
from .links import make_link


def case_file(case: Case, studies: Iterable[str] = STUDIES) -> str:
    """Write a case file, with every input of the named studies, as an example where it was not given."""
    life = {name: unfitted_values(case)[name] for name in LIFE}  # it comes back when a file of lives is removed
    whole = case.holding(SHARED, {**shared_values(case), **life})
    for study in map(get_study, studies):
        for table, values in by_table(case, study, study_values(case, study)).items():
            whole = whole if table == SHARED else whole.holding(table, values)
    return as_toml(whole)


def as_toml(case: Case) -> str:
    """Write only the values that a case holds."""
    return tomli_w.dumps(case_document(with_stated_unit(case)))


def case_link(case: Case, study: Study[Any], page_address: str) -> str:
    """A link to the whole case. To keep it short, only the page's study has its untouched inputs written out."""
    return make_link(page_address, case_file(case, [study.name]))


def case_document(case: Case) -> dict[str, Any]:
    """What a case holds, as TOML's tables."""
    tables = {table: _in_order(case, table) for table in (SHARED, *STUDIES)}
    examples = {table: [name for name in values if not case.is_typed(table, name)] for table, values in tables.items()}
    shared, business = tables.pop(SHARED), BusinessInputs.names()
    about = {key: text for key in ABOUT if (text := getattr(case, key))}
    described = about | {name: value for name, value in shared.items() if name == "fleet_size" or name not in business}
    document = {
        "format": FORMAT,
        SHARED: described,
        "business": {name: shared[name] for name in business if name in shared and name not in described},
        **tables,
        "examples": {table: names for table, names in examples.items() if names},
        "files": list(map(file_entry, case.files)),
        "pins": list(map(_pin_entry, case.pins)),
    }
    return {key: value for key, value in document.items() if value}


def _in_order(case: Case, table: str) -> dict[str, Any]:
    given = case.given(table)
    names = Equipment.declared() if table == SHARED or not given else get_study(table).inputs.declared()
    return {name: _written(given[name]) for name in names if name in given}


def _written(value: Any) -> Any:
    """Put each range as a table of its ends."""
    if isinstance(value, Mapping):
        return {name: _written(cell) for name, cell in value.items()}
    if isinstance(value, tuple):
        return tuple(map(_written, value))
    return value.ends() if isinstance(value, RoughNumber) else value


def file_entry(record: FileRecord) -> dict[str, Any]:
    """Give a file's table in [[files]], without the entries that are at their defaults."""
    usual = asdict(FileRecord("", ""))
    return {key: value for key, value in asdict(record).items() if value != usual[key]}


def _pin_entry(pin: PinRecord) -> dict[str, Any]:
    files = {"files": list(map(file_entry, pin.files))} if pin.files else {}
    return {"study": pin.study, "name": pin.name, "inputs": _written(pin.inputs), **files}
