"""Array types, and whole-number arithmetic that rounding errors cannot tip."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]

TIE = 1e-9
"""Times that differ by less than this share of a step are the same instant."""


def whole_steps(time: ArrayLike, step: float) -> Integers:
    """Take floor(time / step), allowing for rounding, so that 0.3 holds three steps of 0.1."""
    return np.asarray(np.floor(np.minimum(np.asarray(time) / step + TIE, 2.0**62)), np.int64)


def ragged_positions(lengths: Integers) -> Integers:
    """Count from 0 to length - 1 for each length, end to end."""
    return np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
