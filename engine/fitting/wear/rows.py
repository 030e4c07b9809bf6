"""Each row of a file of wear readings beside the one before it, with wear counted upwards."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Flags, Floats
from ...data.records.wear.readings import WearReadings

_SAME_LEVEL = 1e-6
"""Levels that differ by less than this share of the readings' range are equal."""


@dataclass(frozen=True, eq=False)
class Rows:
    """One entry for each reading. `sign` is 1 if the level rises with wear, and -1 if it falls."""

    sign: int
    first: Flags
    """Whether the reading is its unit's first."""
    earlier: Floats
    """The age at the previous row, or its own for a first row."""
    change: Floats
    """The change in wear since the previous row."""
    repaired: Flags
    recovery: Floats
    """NaN where there was no repair, or its size is not known."""
    wear_before: Floats
    """The previous row's wear since new: the most that a repair could remove without beating new."""
    clipped: Flags
    """Repairs that are seen to leave the unit exactly as new."""

    @property
    def direction(self) -> str:
        """The sign as the inputs word it."""
        return "rising" if self.sign > 0 else "falling"


def read_rows(readings: WearReadings, direction: str) -> Rows:
    """Pair each reading with the one before. The direction is "rising", "falling" or "auto"."""
    time, level, repaired = readings.time, readings.level, readings.repaired
    first = np.diff(readings.unit, prepend=-1) != 0
    earlier, before = (np.where(first, values, np.roll(values, 1)) for values in (time, level))
    is_rising = direction == "rising" or (direction == "auto" and (level - before)[~repaired].sum() >= 0)
    sign = 1 if is_rising else -1
    change, at_once = sign * (level - before), (time == earlier) & ~first
    recovery = np.where(at_once & np.isnan(readings.recovery), -change, readings.recovery)
    recovery[~repaired] = np.nan
    new = np.where(time[first] == 0, level[first], 0.0)[readings.unit]
    clipped = repaired & at_once & (np.abs(level - new) <= _SAME_LEVEL * np.ptp(level))
    return Rows(sign, first, earlier, change, repaired, recovery, sign * (before - new), clipped)
