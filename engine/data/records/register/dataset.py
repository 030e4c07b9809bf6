"""A register as it was read. Its cells are not checked here, so that one bad row does not cost the others."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ....core.inputs import MONEY_PER_TIME, TIME
from ....models.practice_inputs import PracticeInputs
from ....models.warning_inputs import WarningInputs
from ..columns.roles import Dataset

MOST_ROWS = 50_000
PAID_ONCE = ("development_cost", "running_cost")
FIGURES = {
    name: item
    for name, item in {**PracticeInputs.declared(), **WarningInputs.declared()}.items()
    if name not in (*PAID_ONCE, "time_unit", "currency", "from_lives", "lookup_cost")
}
"""The inputs of the alerts study that a row may give."""
TIME_POWERS = {"service": 1, "service_each": 1, "period": 1} | {
    name: 1 if item.about.unit == TIME else -1
    for name, item in FIGURES.items()
    if item.about.unit in (TIME, MONEY_PER_TIME)
}
"""1 for a column of times, and -1 for one of rates."""


@dataclass(frozen=True, slots=True)
class Entry:
    """One kind of equipment, or one unit."""

    name: str
    cells: Mapping[str, Any]
    """By column: a number, the two ends of a range, or text. Beside the `FIGURES` there may be a count of `failures`,
    with the `service` of all units or the `service_each`. Work orders add their `period` and the `listed_units`."""
    unstated: frozenset[str] = frozenset()
    """The columns of times and rates for which the file states no unit."""
    joined: frozenset[str] = frozenset()
    """The columns that came from the prices."""


@dataclass(frozen=True, eq=False)
class Register(Dataset):
    """The equipment of a plant."""

    kind = "register"
    time_fields = ("time_factor",)
    holds = "a register of equipment"
    entries: tuple[Entry, ...]
    states_unit: bool = False
    """Whether the file itself states the unit of any of its times."""
    time_factor: float = 1.0
    """What the times in the cells are multiplied by, to be in `time_unit`."""
