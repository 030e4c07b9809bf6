"""Inputs that are tables, with messages that name the row at fault."""

from collections.abc import Mapping
from typing import Any, ClassVar, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from .errors import InputError


class Row(BaseModel):
    """One row of an input that is a table. `example` shows a user how to write one."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)

    example: ClassVar[str]
    times: ClassVar[tuple[str, ...]] = ()
    """The columns that are in the time unit."""
    takes_ranges: ClassVar[bool] = False
    """Whether a cell may be a range."""

    def blank_column(self) -> str | None:
        """Give a message if the other cells make an optional one necessary, and it is blank."""
        return None


RowT = TypeVar("RowT", bound=Row)


def read_rows(model: type[RowT], rows: Any, title: str) -> tuple[RowT, ...]:
    """Validate a table's rows, or raise an `InputError` that names the table and the row."""
    if not (isinstance(rows, list | tuple) and all(isinstance(row, Mapping | model) for row in rows)):
        raise InputError(f"{title} must be a list of rows. Write it like [{model.example}].")
    return tuple(_read_row(model, row, f"{title}, row {number}") for number, row in enumerate(rows, 1))


def _read_row(model: type[RowT], row: Any, place: str) -> RowT:
    try:
        read = model.model_validate(row)
    except ValidationError as error:
        fault = error.errors()[0]
        column = str(fault["loc"][0])[:40]
        words = column.replace("_", " ")
        if fault["type"] == "extra_forbidden":
            raise InputError(f"{place}: there is no column {column!r}. Use {', '.join(model.model_fields)}.") from None
        if fault["type"] == "missing":
            raise InputError(f"{place}: {words} is blank. Fill it in, or delete the row.") from None
        raise InputError(
            f"{place}: {words} cannot be {fault['input']!r:.40}. {fault['msg']} (as in {model.example})."
        ) from None
    if blank := read.blank_column():
        raise InputError(f"{place}: {blank}")
    return read
