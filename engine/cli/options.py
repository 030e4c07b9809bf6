"""Options that several commands share, and what they mean."""

import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from ..core.errors import InputError
from ..core.inputs import Inputs
from ..core.scenario import read_scenario
from ..core.study import InputsT, Study
from ..data.kinds import read_data
from ..data.roles import ColumnQuestion, Dataset
from ..data.table import read_bytes

FILE = click.Path(path_type=Path, readable=False)
set_option = click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="NAME=VALUE",
    help="Set an input to a TOML value or a bare word.",
)
column_option = click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="ROLE=HEADER",
    help="Say which column plays a role; ROLE= for none.",
)
scenario_option = click.option("--scenario", type=FILE, metavar="FILE", help="Start from a scenario file.")
data_option = click.option("--data", type=FILE, metavar="FILE", help="Your own records.")
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
tables_option = click.option("--tables", is_flag=True, help="Print the result's tables too.")


def pairs(texts: Sequence[str], option: str, form: str) -> dict[str, str]:
    for text in texts:
        if "=" not in text:
            raise InputError(f"{option} {text!r} has no equals sign. Write it as {option} {form}.")
    return {name.strip(): value.strip() for name, value in (text.split("=", 1) for text in texts)}


def parse_value(text: str) -> Any:
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text


def changes(settings: Sequence[str], model: type[Inputs]) -> dict[str, Any]:
    declared, values = model.declared(), {}
    for name, text in pairs(settings, "--set", "NAME=VALUE").items():
        value = parse_value(text)
        is_label = name in declared and declared[name].kind == "text" and not isinstance(value, str)
        values[name] = text if is_label else value  # a model named 1.10 is not the number 1.1
    return values


def load(path: Path, kinds: Sequence[str], columns: Sequence[str]) -> Dataset:
    try:
        return read_data(path, *kinds, columns=pairs(columns, "--column", "ROLE=HEADER"))
    except ColumnQuestion as question:
        raise InputError(f"{question} Choose with --column {question.role}=HEADER.") from None


def problem(
    study: Study[InputsT],
    scenario: Path | None,
    settings: Sequence[str],
    data: Path | None,
    columns: Sequence[str],
) -> tuple[InputsT, Dataset | None, tuple[str, ...]]:
    """The inputs and data that the options describe, and notes about the scenario."""
    if columns and not data:
        raise InputError("--column has no file to apply to. Add --data FILE.")
    if data and not study.file_kinds:
        raise InputError(f"The {study.name} study takes no data file. Remove --data.")
    inputs = study.inputs()
    notes: tuple[str, ...] = ()
    if scenario:
        saved = read_scenario(read_bytes(scenario), study)
        inputs, notes = saved.inputs, (*saved.notes, *saved.data_notes(data.name if data else None))
    inputs = inputs.replace(**changes(settings, study.inputs))
    return inputs, load(data, study.file_kinds, columns) if data else None, notes
