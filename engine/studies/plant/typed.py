"""Keeping what the user types over a register as the input `rows`."""

from collections.abc import Sequence

from ...core.inputs import Values
from ...data.records.register.dataset import Register
from .rows import unique_names


def with_typed(
    typed: Sequence[Values], register: Register, name: str, cells: Values | None, is_new: bool = False
) -> list[Values]:
    """The typed rows after one more edit.

    Args:
        typed: The rows so far.
        register: What they are typed over.
        name: The row's name.
        cells: Its new figures, or None to remove it.
        is_new: Whether it is a row of the user's own, which takes nothing from a removed one of that name.
    """
    typed = [row for row in typed if register.is_simulated or not row.get("of_example")]
    earlier = next((row for row in typed if row["name"] == name), {})
    others = [row for row in typed if row["name"] != name]
    start = {"name": name} | ({"of_example": True} if register.is_simulated else {})
    if cells is None:
        return [*others, start | {"change": "remove"}] if name in unique_names(register.entries) else others
    return [*others, {**start, "change": "add", **cells} if is_new else {**start, **earlier, **cells}]
