"""Checking the values in a case file one at a time, since whether they suit each other depends on the study."""

import contextlib
from functools import cache
from typing import Annotated, Any, get_args, get_origin

from pydantic import BaseModel, ConfigDict, TypeAdapter, ValidationError

from ...core.errors import InputError
from ...core.inputs import Declared, Inputs
from ...core.rough import RoughNumber
from ..case import LONGEST_VALUE, plain

_MOST_ITEMS = 10_000
_LARGEST = 1e100


def checked_table(model: type[Inputs], values: object, place: str, within_limits: bool) -> dict[str, Any]:
    """Check a table's values as inputs of a model.

    Args:
        model: The inputs that the table may hold.
        values: As parsed.
        place: What a message calls the table.
        within_limits: False for work in progress, where a value need only be of a kind that its control can show.

    Raises:
        InputError: It names the table and the input.
    """
    if not isinstance(values, dict):
        raise InputError(f"The scenario's {place} is not a table. List its values below a line that reads {place}.")
    try:
        return {name: checked_value(model, name, value, within_limits) for name, value in values.items()}
    except InputError as error:
        raise InputError(f"In {place}: {error}") from None


def checked_value(model: type[Inputs], name: str, value: Any, within_limits: bool = True) -> Any:
    """Check one value as an input of a model. Raises `InputError`."""
    item = model.declared().get(name)
    row = item and _row_model(model, item)
    if item and isinstance(value := item.with_ranges_read(value, model.declared()), RoughNumber):
        return value
    if not item or (row and within_limits):  # the model words these refusals best
        return plain(dict(model(**{name: value}))[name])
    item.check_as_given(value)
    with contextlib.suppress(ValidationError, OverflowError):
        read = _unfinished_rows(row, value) if row else _adapter(model, name).validate_python(value)
        if within_limits:
            item.check(read)
        if _can_be_shown(item, read):
            return plain(read)
    raise item.refusal(value)


def _can_be_shown(item: Declared, value: Any) -> bool:
    if isinstance(value, list | tuple):
        is_listed = item.kind != "list" or not item.about.choices or set(value) <= item.about.choices.keys()
        is_sized = len(value) <= _MOST_ITEMS and bool(value or item.kind == "list")
        return is_listed and is_sized and all(_can_be_shown(item, each) for each in value)
    if isinstance(value, dict):
        return all(_can_be_shown(item, cell) for cell in value.values())
    if isinstance(value, str):
        return len(value) <= LONGEST_VALUE
    return isinstance(value, int | float) and abs(value) <= _LARGEST


def _row_model(model: type[Inputs], item: Declared) -> type[BaseModel] | None:
    inner = get_args(model.model_fields[item.name].annotation)[0] if item.kind == "list" else None
    return inner if isinstance(inner, type) and issubclass(inner, BaseModel) else None


def _unfinished_rows(row: type[BaseModel], value: Any) -> tuple[dict[str, Any], ...]:
    """Rows whose cells are of their columns' types. Any may be blank or out of range."""
    rows = TypeAdapter(tuple[dict[str, Any], ...]).validate_python(value)
    for cells in rows:
        for column, cell in cells.items():
            if column not in row.model_fields or type(cell) not in _cell_types(row.model_fields[column].annotation):
                raise InputError(f"A row cannot have {cell!r:.40} as its {column[:40]!r}. Remove it.")
    return rows


def _cell_types(annotation: Any) -> list[type]:
    """The types that a column takes. One of numbers may also take a word, or a list such as the ends of a range."""
    if annotation in (str, bool):
        return [annotation]
    types, members = [int, float, RoughNumber], get_args(annotation)
    if any(isinstance(one, str) or one is str for one in members):
        types += [str]
    if any(get_origin(one) is tuple for one in members):
        types += [list, tuple]
    return types


@cache
def _adapter(model: type[Inputs], name: str) -> TypeAdapter[Any]:
    info = model.model_fields[name]
    annotation: Any = Annotated[(info.annotation, *info.metadata)]
    return TypeAdapter(annotation, config=ConfigDict(allow_inf_nan=False, coerce_numbers_to_str=True))
