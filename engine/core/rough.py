"""A figure that is known only as a range, which holds the truth nine times in ten.

A positive quantity is lognormal, a share logit-normal and a signed one normal. An end may lie at zero, or at the whole
for a share. So that the result does not jump there, ends that differ over twentyfold (fiftyfold in a share's odds) are
shifted until they differ by just that, and the draws are shifted back and clipped.
"""

import math
from collections.abc import Mapping
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats

Scale = Literal["positive", "share", "signed"]
_Z_90 = 1.6448536269514722
_MOST_RATIO, _MOST_ODDS = 20, 50
_LEAST_MOVE = 0.01


def holds_range(value: Any) -> bool:
    """Say whether a value is a range, or is a table or a list with one in it."""
    items = value.values() if isinstance(value, Mapping) else value if isinstance(value, tuple | list) else ()
    return isinstance(value, RoughNumber) or any(map(holds_range, items))


class RoughNumber(float):
    """A range that acts as its median, so that it can stand wherever a number does until inputs are checked."""

    __slots__ = ("high", "is_whole", "low", "scale")
    low: float
    high: float
    scale: Scale
    is_whole: bool

    def __new__(cls, low: float, high: float, scale: Scale, is_whole: bool = False) -> Self:
        median = float(_quantiles(low, high, scale, 0.0))
        self = super().__new__(cls, round(median) if is_whole else f"{median:.11g}")
        self.low, self.high, self.scale, self.is_whole = low, high, scale, is_whole
        return self

    def __getnewargs__(self) -> Any:
        return self.low, self.high, self.scale, self.is_whole

    def __eq__(self, other: object) -> bool:
        return isinstance(other, RoughNumber) and (self.low, self.high) == (other.low, other.high)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((self.low, self.high))

    def __repr__(self) -> str:
        return f"{self.low:g} to {self.high:g}"

    @property
    def median(self) -> float:
        """The middle value, as a plain number."""
        return int(self) if self.is_whole else self.real + 0.0

    def ends(self) -> dict[str, float]:
        """Give the range as a case file writes it."""
        return {"low": self.low, "high": self.high}

    def at(self, scores: ArrayLike) -> Floats:
        """Turn standard normal scores into draws."""
        draws = _quantiles(self.low, self.high, self.scale, scores)
        return np.round(draws) if self.is_whole else draws

    def scaled(self, factor: float) -> "RoughNumber":
        """Multiply both ends, as a change of unit does."""
        low, high = (float(f"{end * factor:.15g}") for end in (self.low, self.high))
        return RoughNumber(low, high, self.scale, self.is_whole)

    def moved_to(self, median: float) -> "RoughNumber":
        """Move the range as a whole, to a new median. At a limit it stops short, to keep a width."""
        ends = np.array([self.low, self.high])
        if self.scale == "signed":
            ends = ends + median - self
        elif self.scale == "positive":
            ends = ends * (median / self if median > 0 else _LEAST_MOVE)
        else:
            shift, median = _shift(self.low, self.high, "share"), min(max(median, _LEAST_MOVE), 1 - _LEAST_MOVE)
            step = _score(median, "share", shift) - _score(self.real, "share", shift)
            ends = _value(_score(ends, "share", shift) + step, "share", shift)
        low, high = (float(f"{end:.13g}") for end in ends.tolist())
        return RoughNumber(low, high, self.scale, self.is_whole) if low < high else self


def _quantiles(low: float, high: float, scale: Scale, scores: ArrayLike) -> Floats:
    shift = _shift(low, high, scale)
    bottom, top = _score(np.array([low, high], float), scale, shift)
    return _value((bottom + top) / 2 + (top - bottom) / (2 * _Z_90) * np.asarray(scores), scale, shift)


def _shift(low: float, high: float, scale: Scale) -> float:
    if scale == "positive":
        return max(high - _MOST_RATIO * low, 0) / (_MOST_RATIO - 1)
    # For a share, s solves (high + s)(1 - low + s) = 50 (low + s)(1 - high + s).
    constant = _MOST_ODDS * low * (1 - high) - high * (1 - low)
    if scale == "signed" or constant >= 0:
        return 0.0
    square, linear = _MOST_ODDS - 1, _MOST_ODDS * (1 + low - high) - (1 + high - low)
    return (math.sqrt(linear**2 - 4 * square * constant) - linear) / (2 * square)


def _score(value: Any, scale: Scale, shift: float) -> Any:
    """Transform a value to the scale on which it is normal."""
    if scale == "signed":
        return value
    return np.log(value + shift) - (np.log(1 - value + shift) if scale == "share" else 0)


def _value(score: Any, scale: Scale, shift: float) -> Floats:
    if scale == "share":
        return np.asarray(np.clip((1 + 2 * shift) * (1 + np.tanh(score / 2)) / 2 - shift, 0, 1))
    return np.asarray(score if scale == "signed" else np.maximum(np.exp(score) - shift, 0))
