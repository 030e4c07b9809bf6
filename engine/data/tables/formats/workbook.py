"""The sheets of an xlsx, xls or ods workbook, each as comma-separated text."""

import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from ....core.errors import InputError
from .. import limits
from ..reading import ChoiceQuestion

_PROGRAM = Path(__file__).with_name("workbook_process.py")
_MOST_SECONDS = 120


@dataclass(frozen=True)
class Sheet:
    """One sheet of a workbook."""

    name: str
    hidden: bool
    rows: int = 0
    """0 if it was not opened."""
    columns: int = 0
    first_column: int = 0
    """How many empty columns come before those in `text`."""
    text: str = ""
    """Empty if the sheet is, or if it is over a limit."""


def read_sheets(content: bytes, name: str, wanted: str | None) -> list[Sheet]:
    """The sheets that are not known to be empty. If one is `wanted`, the others are listed and not opened."""
    arguments = json.dumps([limits.MOST_BYTES, limits.MOST_ROWS, limits.MOST_COLUMNS, wanted])
    command = [sys.executable, "-P", str(_PROGRAM), arguments]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=_MOST_SECONDS)
    except subprocess.TimeoutExpired:
        raise InputError(f"{name} takes over {_MOST_SECONDS} seconds to open. Save its table as CSV.") from None
    names, *lines = [json.loads(line) for line in done.stdout.split(b"\n")[:-1]] or [[]]
    if not done.returncode:
        limits.check_bytes(name, sum(len(line.get("text", "")) for line in lines), unpacked=True)
        return [Sheet(**line) for line in lines if line.get("rows") != 0]
    if names is None:
        raise InputError(f"{name} is locked by a password. Save it again without one.")
    cause = (
        f"it is damaged, or over the limit of {limits.MOST_COLUMNS} columns, {limits.MOST_ROWS:,} rows or 100 MB. "
        "Delete any stray cells far from the table, or save the table as CSV."
    )
    if len(lines) >= len(names):
        raise InputError(f"{name} cannot be opened as an xlsx, xls or ods workbook: {cause}")
    fault = f"The sheet {names[len(lines)]!r} of {name} cannot be opened: {cause}"
    if wanted or len(names) == 1:
        raise InputError(fault)
    others = {other: other for other in names if other != names[len(lines)]}
    raise ChoiceQuestion(f"{fault} Is the data on another sheet?", "sheet", others)
