"""The equipment for a study that knows one failure mode and no MTBF, so that all studies price the same plant."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..core.inputs import Declared, Inputs, Values
from ..core.rough import RoughNumber
from ..models.equipment import Equipment

_LEAST_WIDTH = 0.01
_AVERAGED = (
    "life_scale",
    "corrective_cost",
    "preventive_cost",
    "corrective_time",
    "preventive_time",
    "downtime_cost",
    "sudden_share",
    "sign_time",
)


def needs_averaging(model: type[Inputs], shared: Values) -> bool:
    """Whether the shared inputs hold an MTBF, failure modes or a standby that a study's inputs cannot."""
    is_plain = shared["observed_mtbf"] == "none" and not shared["failure_modes"] and not shared["group_standby"]
    return not is_plain and "failure_modes" not in model.declared()


def averaged_values(model: type[Inputs], equipment: Equipment, averaged: Equipment) -> dict[str, Any]:
    """The inputs of a study that averaging has changed."""
    before, after = vars(equipment), vars(averaged)
    names = (name for name in _AVERAGED if name in model.declared())
    has_mtbf = equipment.observed_mtbf != averaged.observed_mtbf
    return {name: after[name] for name in names if after[name] != before[name] or (name == "life_scale" and has_mtbf)}


def carried_range(item: Declared, middle: Any, at_ends: Sequence[Sequence[Values]]) -> Any:
    """Give a derived input the range that its sources' ranges imply, around the same middle value.

    `at_ends` holds, for each source, the derived values at its two ends. Their effects add up in squares.
    """
    if not (isinstance(middle, float) and middle > 0 and at_ends):
        return middle
    shifts = np.sort([[end.get(item.name, middle) for end in ends] for ends in at_ends]) / middle - 1
    below, above = np.sqrt((np.clip(shifts * [-1, 1], 0, None) ** 2).sum(axis=0)).tolist()
    if below + above < _LEAST_WIDTH:
        return middle
    rough = item.ranged(middle * max(1 - below, 0.01), min(middle * (1 + above), item.about.at_most or math.inf))
    return rough.moved_to(middle) if isinstance(rough, RoughNumber) else middle


def averaging_notes(model: type[Inputs], equipment: Equipment) -> list[str]:
    """Say how the equipment was adapted to a study."""
    declared, notes = model.declared(), list[str]()
    if "failure_modes" in declared:
        return notes
    if equipment.observed_mtbf != "none":
        notes.append("The life is the one that gives the case's MTBF under today's practice.")
    if equipment.failure_modes and "sudden_share" in declared:
        notes.append("The failure modes are averaged by their shares. Those outside the offer count as giving no sign.")
    if equipment.group_standby and "downtime_cost" in declared and "group_standby" not in declared:
        notes.append("The cost of downtime is lowered by what the standby covers when units run to failure.")
    return notes
