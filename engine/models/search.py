"""Searches along one variable: scan a grid, then refine between neighbours.

Costs here need not have one trough or cross a level once, so the caller's grid decides which trough or crossing is
found, and two within one of its steps may be missed. Tolerances are shares of a bracket or of the answer, so the unit
of the variable does not matter. Real variables are refined by Brent's methods, from SciPy.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache

import numpy as np
import scipy
from numpy.typing import ArrayLike

from ..core.arrays import Flags, Floats, Integers

Function = Callable[[float], float]
_ZOOM = np.linspace(0, 1, 41)
_WHOLE_POINTS = 9
_AT_ONCE = 64
_MOST_STEPS, _LONGEST_STEP, _NEAR_ROOT = 40, 2.0, 1e-4


def around_lowest(grid: Sequence[float] | Floats, values: ArrayLike) -> tuple[float, float]:
    """The points of the ascending `grid` on each side of its lowest value, or that point itself at an end."""
    best = int(np.argmin(values))
    return grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]


def minimum_between(function: Function, low: float, high: float, tolerance: float = 1e-5) -> float:
    """Where `function` is lowest between `low` and `high`, to within `tolerance` of their distance."""
    width = high - low
    found = scipy.optimize.minimize_scalar(
        lambda share: function(low + share * width), bounds=(0, 1), method="bounded", options={"xatol": tolerance}
    )
    return float(low + found.x * width)


def minimum(function: Function, grid: Floats, values: Floats | None = None, tolerance: float = 1e-5) -> float:
    """Find where a function of one number is lowest.

    Args:
        function: What to minimise.
        grid: The ascending points of the scan.
        values: The function on the grid, if the caller can work them out together.
        tolerance: A share of the distance between the best point's neighbours.

    Returns:
        The refined point, or the grid's best if that is lower still.
    """
    values = np.array([function(point) for point in grid]) if values is None else values
    refined = minimum_between(function, *around_lowest(grid, values), tolerance)
    return refined if function(refined) <= values.min() else float(grid[values.argmin()])


def smooth_minimum(function: Callable[[Floats], Floats], grid: Floats, values: Floats) -> float:
    """As `minimum`, in two calls of a smooth `function` that takes an array: two finer scans, then a parabola."""
    if values.argmin() == 0:
        return float(grid[0])
    low, high = around_lowest(grid, values)
    for _ in range(2):
        grid = low + (high - low) * _ZOOM
        values = function(grid)
        best = 1 + int(np.argmin(values[1:-1]))
        low, high = grid[best - 1], grid[best + 1]
    before, at, after = values[best - 1 : best + 2]
    curvature = before - 2 * at + after
    shift = min(max((before - after) / (2 * curvature), -1), 1) if curvature > 0 else 0
    return float(grid[best] + shift * (grid[1] - grid[0]))


def whole_minimum(function: Callable[[int], float], grid: Iterable[int]) -> int:
    """The whole number at which `function` is lowest, from a scan of `grid`. No number is tried twice."""
    values: dict[int, float] = {}
    untried = set(grid)
    while untried:
        values |= {point: function(point) for point in sorted(untried)}
        tried = sorted(values)
        nearby = np.linspace(*around_lowest(tried, [values[point] for point in tried]), _WHOLE_POINTS)
        untried = {round(point) for point in nearby} - set(values)
    return min(sorted(values), key=values.__getitem__)


def whole_descent(function: Callable[[int], float], start: int, lowest: int, highest: int) -> int:
    """Walk downhill from a whole number to the nearest local minimum, within two limits.

    Steps double while they lead down and then shrink, so a start near the foot takes few tries.
    """
    value, best, step = cache(function), start, 1
    while True:
        lower = min((best, min(best + step, highest), max(best - step, lowest)), key=value)
        if lower == best and step == 1:
            return best
        best, step = lower, step // 2 if lower == best else 2 * step


def root_between(function: Function, low: float, high: float, tolerance: float = 1e-9) -> float:
    """Where `function` changes sign between `low` and `high`, to within `tolerance` of the answer."""
    near_zero = tolerance**1.5 * (high - low)
    return float(scipy.optimize.brentq(function, low, high, xtol=near_zero, rtol=tolerance, disp=False))


def rising_roots(function: Callable[[Floats, Integers], Floats], start: Floats) -> Floats:
    """Find the roots of many rising functions at once, by secant steps that are kept within a bracket.

    SciPy's `elementwise.find_root` needs the brackets first, and takes milliseconds for a single root.

    Args:
        function: Gives the values at some points, each for the function with that index. Its slope is of order 1.
        start: A first guess for each function, or NaN to leave it out.

    Returns:
        The roots, with NaN where none was found.
    """
    found, open_ = np.full(len(start), np.nan), np.flatnonzero(np.isfinite(start))
    point, low, high = start[open_], np.full(len(open_), -np.inf), np.full(len(open_), np.inf)
    last_point = last_value = np.full(len(open_), np.nan)
    for _ in range(_MOST_STEPS):
        if not len(open_):
            break
        value = function(point, open_)
        low, high = np.where(value < 0, point, low), np.where(value > 0, point, high)
        slope = (value - last_value) / (point - last_point)
        step = -value / np.where((slope > 0) & (slope < np.inf), slope, 1)
        following = point + np.minimum(np.maximum(step, -_LONGEST_STEP), _LONGEST_STEP)
        following = np.where((low <= following) & (following <= high), following, (low + high) / 2)
        is_done = (np.abs(value) < _NEAR_ROOT) | (high - low < _NEAR_ROOT**2)  # the last step does the rest
        found[open_[is_done]], left = following[is_done], ~is_done & np.isfinite(following)
        open_, point, last_point, last_value, low, high = (a[left] for a in (open_, following, point, value, low, high))
    return found


def whole_border(holds: Callable[[Integers], Flags], inside: Integers, outside: Integers) -> Integers:
    """Bisect several ranges of whole numbers at once. A very wide range is tried near its lower end first.

    Args:
        holds: The condition, for one number of each range.
        inside: An end of each range at which it holds.
        outside: The other end, at which it does not. It is never evaluated.

    Returns:
        The last number of each range at which it holds.
    """
    while (unsettled := np.abs(outside - inside) > 1).any():
        low = np.minimum(inside, outside)
        middle = np.where(unsettled, np.minimum((inside + outside) // 2, 8 * np.abs(low) + _AT_ONCE), inside)
        held = holds(middle)
        inside, outside = np.where(held, middle, inside), np.where(held, outside, middle)
    return inside


def first_whole(holds: Callable[[Integers], Flags], highest: int) -> int | None:
    """The first count from 0 to `highest` at which `holds` is true, or None.

    The first `_AT_ONCE` counts are all tried. Larger ones are scanned geometrically, and then `_AT_ONCE` at a time.
    """
    if (found := holds(np.arange(_AT_ONCE))).any():
        return int(found.argmax())
    counts = np.geomspace(_AT_ONCE, highest, 24).astype(np.int64)
    while (found := holds(counts)).any():
        position = int(found.argmax())
        if position == 0 or counts[position] - counts[position - 1] == 1:
            return int(counts[position])
        counts = np.unique(np.linspace(counts[position - 1], counts[position], _AT_ONCE).astype(np.int64))
    return None
