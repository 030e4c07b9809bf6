"""The compiled search for one policy's best age limit and interval of rounds.

The age and the interval are searched in turn, each by a scan that is then refined, until neither moves. An age limit
must save `LEAST_SAVING` of the cost to count as better than never.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...core.arrays import Floats
from ...core.compute.jit import kernel
from ..cycle import LEAST_SAVING
from .cycles import ALERTED
from .kernel import COST_RATE, TIMELY, Draw, price_setting, standard_ages, tabulated_draw

_LATER, _NEARBY = np.array([1, 1.06, 1.15, 1.3, 1.6, math.inf]), np.array([0.95, 1, 1.05])
_ZOOM_STEPS, _MOST_TURNS, _MOST_HALVINGS, _LEVEL = 20, 4, 12, 1e-3


class Search(NamedTuple):
    """What to search."""

    monitoring: float
    ages: Floats
    """The ascending age limits to scan, and then infinity for never. A single one is a limit that the user set."""
    zooms: int
    """The number of finer scans round the best of them. More scans also have more steps."""
    shortest: float
    longest: float
    """The range of the interval of rounds. Both are infinite where there are no rounds."""


Optimum = tuple[float, float, float]
"""An age limit, an interval and their cost rate."""


@kernel
def _rates(draw: Draw, search: Search, interval: float, ages: Floats) -> Floats:
    totals, cycles = np.empty((len(ages), TIMELY + 1)), np.empty((len(draw.modes), len(ages), ALERTED + 1))
    price_setting(draw, search.monitoring, interval, ages, totals, cycles)
    return totals[:, COST_RATE].copy()


@kernel
def _vertex(points: Floats, rates: Floats) -> float:
    """Find the lowest point of a parabola through the best of some evenly spaced points and its neighbours."""
    best = rates.argmin()
    if best == 0 or best == len(points) - 1:
        return float(points[best])
    before, at, after = rates[best - 1], rates[best], rates[best + 1]
    shift = (before - after) / (2 * ((before - at) + (after - at)))
    return float(points[best] + shift * (points[best + 1] - points[best]))


@kernel
def _best_age(draw: Draw, search: Search, interval: float) -> Optimum:
    scanned = _rates(draw, search, interval, search.ages)
    last = search.ages[-1], interval, scanned[-1]
    ages, rates = search.ages[:-1], scanned[:-1]
    if not len(ages) or rates.min() >= last[2] * (1 - LEAST_SAVING / 2):
        return last
    age, rate = ages[rates.argmin()], rates.min()
    if search.zooms and age > ages[0]:
        for _ in range(search.zooms):
            best = int(rates.argmin())
            ages = np.linspace(
                ages[max(best - 1, 0)], ages[min(best + 1, len(ages) - 1)], _ZOOM_STEPS * search.zooms + 1
            )
            rates = _rates(draw, search, interval, ages)
        age = _vertex(ages, rates)
        rate = _rates(draw, search, interval, np.full(1, age))[0]
    return (age, interval, rate) if rate < last[2] * (1 - LEAST_SAVING) else last


@kernel
def _best_interval(draw: Draw, search: Search, limits: Floats, logs: Floats) -> float:
    """Scan the intervals with these logarithms, each at the best of some age limits.

    The steps round the best are halved until the cost is level across them. A sign of fixed length puts the lowest
    cost at a kink, which a parabola alone would miss.
    """
    rates = np.full(len(logs), np.nan)
    for _ in range(_MOST_HALVINGS):
        for at in range(len(logs)):
            if math.isnan(rates[at]):
                rates[at] = _rates(draw, search, 2.0 ** logs[at], limits).min()
        best = rates.argmin()
        if best == 0 or best == len(logs) - 1:
            break
        before, lowest, after = rates[best - 1], rates[best], rates[best + 1]
        if before + after - 2 * lowest < _LEVEL * lowest:
            return float(2.0 ** _vertex(logs, rates))
        logs, rates = np.linspace(logs[best - 1], logs[best + 1], 5), np.array([before, np.nan, lowest, np.nan, after])
    return float(2.0 ** logs[best])


@kernel
def _best_rounds(draw: Draw, search: Search, without: Optimum) -> Optimum:
    if search.shortest == search.longest:
        return _best_age(draw, search, search.shortest)
    scan = np.arange(math.log2(search.shortest), math.log2(search.longest) + 1)
    # Rounds whose readings alone cost twice as much as doing without them cannot be the best.
    while len(scan) > 3 and draw.units[0].round_cost / 2.0 ** scan[1] > 2 * without[2]:
        scan = scan[1:]
    # The more often rounds come, the later is the best age limit. Several are tried, so that no trough is missed.
    age, best, steps, logs = without[0], without, _LATER, scan
    for _ in range(_MOST_TURNS):
        limits = age * steps if age < math.inf and len(search.ages) > 1 else np.full(1, age)
        best = _best_age(draw, search, _best_interval(draw, search, limits, logs))
        age, steps, middle = best[0], _NEARBY, math.log2(best[1])
        for limit in limits:
            if age == limit or abs(math.log(age / limit)) < 0.02:
                return best
        logs = np.linspace(max(middle - 1, scan[0]), min(middle + 1, scan[-1]), 5)
    return best


@kernel
def best_settings(
    units: Any,
    modes: Any,
    log_ages: Floats,
    survival: Floats,
    log_quartiles: Floats,
    logged_times: Floats,
    logged_weights: Floats,
    search: Search,
) -> tuple[Optimum, Optimum]:
    """Find the best setting without rounds and the best with them, in the first draw.

    The other arguments are those of `kernel.price_settings`.
    """
    ages = standard_ages(units[0], log_ages)
    draw = tabulated_draw(units, modes[0], ages, survival, log_quartiles, logged_times, logged_weights[0])
    without = _best_age(draw, search, math.inf)
    return without, _best_rounds(draw, search, without) if search.shortest < math.inf else without
