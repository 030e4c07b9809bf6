"""The typed result of deciding on rough figures: the expected value, what finding out is worth, and the action."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np
import pandas as pd

from .arrays import Floats
from .decision import Judgement
from .rough import RoughNumber


class Action(IntEnum):
    """What to do next. The number is the summary's `action`."""

    BUY = 1
    FIND_OUT = 0
    DO_NOT_BUY = -1


@dataclass(frozen=True, eq=False)
class Pilot:
    """A pilot of some size and length, with what it is worth and the rule by which to buy after it."""

    units: int
    months: float
    value: float
    """The expected value of running it and then deciding, after its cost."""
    cost: float
    """The pilot's own price, with the fitting and the fees of its units."""
    chance_of_buying: float
    expected_faults: float
    expected_false_alerts: float
    designs: pd.DataFrame
    """The `value` and `cost` of every design that was tried, by `units` and `months`."""
    pass_mark: pd.DataFrame
    """By the `failures` seen and those `caught` in time: the `most_false_alerts` at which to buy, or -1 for never."""


@dataclass(frozen=True, eq=False)
class Outlook:
    """The net present value over the user's ranges and the uncertainty of any file."""

    values: Floats = field(repr=False)
    ranges: Mapping[str, RoughNumber]
    claims: Collection[str]
    """The inputs that only a trial can reveal. The others can be looked up."""
    at_middle: float
    """The value with every range at its median."""
    judgement: Judgement
    solves: int
    """The number of independent draws behind the values."""
    information: Mapping[str, float] = field(default_factory=dict)
    """What knowing each ranged input exactly would be worth, the greatest first."""
    action: Action | None = None
    """None in a preview, which works out only the expected value and the chance."""
    look_up: str | None = None
    """The input to look up next, if that gains the most. Otherwise finding out means the pilot."""
    gain: float = 0.0
    """What the best way of finding out adds to deciding now, after its cost."""
    pilot: Pilot | None = None

    @property
    def expected_value(self) -> float:
        """The mean of the draws."""
        return float(self.values.mean())

    @property
    def chance(self) -> float:
        """The chance that it pays."""
        return float(np.mean(self.values > 0))

    @property
    def sampling_error(self) -> float:
        """The standard error of the expected value, if the draws were independent. Quasi-random ones do better."""
        return float(self.values.std() / np.sqrt(self.solves))

    @property
    def perfect_information(self) -> float:
        """The most that knowing everything is worth (EVPI)."""
        return float(np.maximum(self.values, 0).mean() - max(self.expected_value, 0))

    @property
    def pilot_gain(self) -> float:
        """What the pilot adds to deciding now, after its cost. It is worth running if this is positive."""
        return self.pilot.value - max(self.expected_value, 0) if self.pilot else 0.0

    def summary(self) -> dict[str, float | None]:
        """Give the documented summary keys."""
        figures: dict[str, float | None] = {
            "expected_value": self.expected_value,
            "expected_value_se": self.sampling_error,
            **self.judgement.summary(),
            **self.judgement.bounds("net_present_value"),
            "information.all": self.perfect_information,
            **{f"information.{name}": worth for name, worth in self.information.items()},
            "action": None if self.action is None else int(self.action),
        }
        keys = ("units", "months", "value", "cost", "chance_of_buying") if self.pilot else ()
        return figures | {f"pilot.{key}": getattr(self.pilot, key) for key in keys}
