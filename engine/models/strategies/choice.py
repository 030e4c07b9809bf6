"""Choose each policy's settings: its age limit, its interval of rounds, and whether rounds are kept beside monitoring.

The age and the interval are searched in turn, each by a scan that is then refined, until neither moves. Either must
save `LEAST_SAVING` of the cost to count as better than never.
"""

import math
from collections.abc import Callable

import numpy as np

from ...core.arrays import Floats
from ..cycle import LEAST_SAVING, candidate_ages
from ..distributions import Discrete
from ..search import around_lowest, smooth_minimum
from .asset import Asset
from .kernel import MONITORED, PERFECT, UNMONITORED
from .priced import Setting

ALTERNATIVES = ("corrective", "scheduled", "rounds", "today")
"""The policies without monitoring. On a tie the earlier is the best."""
_SHORTEST_INTERVAL, _LONGEST_INTERVAL = 1 / 64, 8
"""As multiples of the shortest and of the longest sign time."""
_NEVER = np.array([math.inf])
_LATER, _NEARBY = np.array([1, 1.06, 1.15, 1.3, 1.6, math.inf]), np.array([0.95, 1, 1.05])
_ZOOM = np.linspace(0, 1, 21)
_MOST_TURNS, _MOST_HALVINGS, _LEVEL = 4, 12, 1e-3


def choose(asset: Asset) -> dict[str, Setting]:
    """The setting of each policy, for an `asset` with one draw.

    The policies are `ALTERNATIVES`, `predictive` and `perfect`, but `rounds` only if they can be priced.
    """
    monitored = {"predictive": best_monitoring(asset)[0], "perfect": Setting(monitoring=PERFECT)}
    return choose_alternatives(asset) | monitored


def choose_alternatives(asset: Asset, ages: Floats | None = None) -> dict[str, Setting]:
    """The part of `choose` that needs no monitoring. `ages` replaces the usual scan of limits."""
    is_final, ages = ages is None, candidate_ages(asset.life) if ages is None else ages
    schedule = _best_age(asset, UNMONITORED, math.inf, ages, is_final)
    plan = {"corrective": Setting(), "scheduled": schedule[0]}
    if asset.sign_times(UNMONITORED):
        rounds = _best_rounds(asset, schedule[0], ages)
        is_free = asset.values["round_interval"] == "best"
        plan["rounds"] = (_cheaper(schedule, rounds) if is_free else rounds)[0]
    return plan | {"today": asset.today}


def best_monitoring(asset: Asset, ages: Floats | None = None) -> tuple[Setting, float]:
    """The cheaper of monitoring alone and monitoring with rounds kept, and its cost rate."""
    limit, is_final = asset.values["age_limit"], ages is None
    if limit == "best":
        ages = candidate_ages(asset.life) if ages is None else ages
    else:
        ages = _NEVER if limit == "never" else np.array([float(limit)])
    alone = _best_age(asset, MONITORED, math.inf, ages, is_final)
    return _cheaper(alone, _best_rounds(asset, alone[0], ages)) if asset.sign_times(MONITORED) else alone


def _cheaper(simple: tuple[Setting, float], other: tuple[Setting, float]) -> tuple[Setting, float]:
    return other if other[1] < simple[1] * (1 - LEAST_SAVING) else simple


def _best_age(
    asset: Asset, monitoring: int, interval: float, ages: Floats, is_final: bool = False
) -> tuple[Setting, float]:
    """The best setting at one `interval`, and its cost rate. A single one of `ages` is a limit that the user set.

    Unless it `is_final`, the age is refined only once, which finds the same cost to about 1e-5.
    """

    def rates_at(limits: Floats) -> Floats:
        return np.asarray(asset.cost_rates(monitoring, (interval,), limits)[0, 0])

    def setting(age: float) -> Setting:
        return Setting(age if age < math.inf else None, interval if interval < math.inf else None, monitoring)

    if monitoring == MONITORED and asset.values["age_limit"] != "best":
        return setting(float(ages[0])), float(rates_at(ages)[0])
    scanned = rates_at(np.append(ages, math.inf))
    rates, never = scanned[:-1], (setting(math.inf), float(scanned[-1]))
    if rates.min() >= never[1] * (1 - LEAST_SAVING / 2):
        return never
    if isinstance(asset.life, Discrete) or rates.argmin() == 0:
        age = float(ages[rates.argmin()])
    elif is_final:
        age = smooth_minimum(rates_at, ages, rates)
    else:
        low, high = around_lowest(ages, rates)
        age = _vertex(points := low + (high - low) * _ZOOM, rates_at(points))
    return _cheaper(never, (setting(age), float(rates_at(np.array([age]))[0])))


def _vertex(points: Floats, rates: Floats) -> float:
    """The lowest point of a parabola through the best of some evenly spaced points and its neighbours."""
    if (best := int(rates.argmin())) in (0, len(points) - 1):
        return float(points[best])
    before, at, after = rates[best - 1 : best + 2].tolist()
    shift = (before - after) / (2 * ((before - at) + (after - at)))
    return float(points[best] + shift * (points[best + 1] - points[best]))


def _best_rounds(asset: Asset, without: Setting, ages: Floats) -> tuple[Setting, float]:
    """The best setting with rounds and its cost rate, starting from the best setting `without` them."""
    monitoring = without.monitoring
    if (interval := asset.values["round_interval"]) != "best":
        return _best_age(asset, monitoring, float(interval), ages)
    signs = asset.sign_times(monitoring)
    scan = np.arange(math.log2(min(signs) * _SHORTEST_INTERVAL), math.log2(max(signs) * _LONGEST_INTERVAL) + 1)
    # The more often rounds come, the later is the best age limit. Several are tried, so that no trough is missed.
    is_free = monitoring == UNMONITORED or asset.values["age_limit"] == "best"
    limits = np.unique((without.age or math.inf) * _LATER) if is_free else ages

    def rates_at(logs: Floats) -> Floats:
        return np.asarray(asset.cost_rates(monitoring, np.exp2(logs), limits)[0].min(axis=1))

    for _ in range(_MOST_TURNS):
        found = _trough(rates_at, scan)
        best = _best_age(asset, monitoring, 2.0**found, ages)
        age = best[0].age or math.inf
        if any(math.isclose(age, limit, rel_tol=0.02) for limit in limits):
            break
        limits, scan = np.unique(age * _NEARBY), np.unique(np.clip(found + np.arange(-1, 1.1, 0.5), scan[0], scan[-1]))
    return best


def _trough(rates_at: Callable[[Floats], Floats], points: Floats) -> float:
    """Where the cost is lowest. The steps round the best point are halved until the cost is level across them.

    A sign of fixed length puts the lowest cost at a kink, which a parabola alone would miss.
    """
    rates = rates_at(points)
    for _ in range(_MOST_HALVINGS):
        if (best := int(rates.argmin())) in (0, len(points) - 1):
            break
        before, at, after = rates[best - 1 : best + 2]
        if before + after - 2 * at < _LEVEL * at:
            return _vertex(points, rates)
        points = points[best] + (points[best + 1] - points[best]) * np.arange(-1, 1.1, 0.5)
        left, right = rates_at(points[1::2])
        rates = np.array([before, left, at, right, after])
    return float(points[rates.argmin()])
