"""Choose each policy's settings: its age limit, its interval of rounds, and whether rounds are kept beside monitoring.

The age and the interval are searched in turn, each by a scan that is then refined, until neither moves. Either must
save `LEAST_SAVING` of the cost to count as better than never.
"""

import math
from collections.abc import Mapping

import numpy as np

from ...core.arrays import TIE, Floats
from ..cycle import candidate_ages
from ..distributions import Discrete
from ..search import smooth_minimum
from .asset import Asset
from .kernel import MONITORED, PERFECT, UNMONITORED
from .priced import Setting

ALTERNATIVES = ("corrective", "scheduled", "rounds", "today")
"""The policies without monitoring. On a tie the earlier is the best."""
LEAST_SAVING = 1e-4
_SHORTEST_INTERVAL, _LONGEST_INTERVAL = 1 / 64, 8
"""As multiples of the shortest and of the longest sign time."""
_NEVER = np.array([math.inf])
_MOST_TURNS = 4


def choose(asset: Asset) -> dict[str, Setting]:
    """The setting of each policy, for an `asset` with one draw.

    The policies are `ALTERNATIVES`, `predictive` and `perfect`, but `rounds` only if they can be priced.
    """
    monitored = {"predictive": best_monitoring(asset), "perfect": Setting(monitoring=PERFECT)}
    return choose_alternatives(asset) | monitored


def choose_alternatives(asset: Asset) -> dict[str, Setting]:
    """The part of `choose` that needs no monitoring."""
    ages = candidate_ages(asset.life)
    schedule = _best_age(asset, UNMONITORED, math.inf, ages)
    plan = {"corrective": Setting(), "scheduled": schedule[0]}
    if asset.sign_times(UNMONITORED):
        rounds = _best_rounds(asset, schedule[0], ages)
        is_free = asset.values["round_interval"] == "best"
        plan["rounds"] = (_cheaper(schedule, rounds) if is_free else rounds)[0]
    return plan | {"today": asset.today}


def best_monitoring(asset: Asset, ages: Floats | None = None) -> Setting:
    """The cheaper of monitoring alone and monitoring with rounds kept. `ages` replaces the usual scan of limits."""
    limit = asset.values["age_limit"]
    if limit == "best":
        ages = candidate_ages(asset.life) if ages is None else ages
    else:
        ages = _NEVER if limit == "never" else np.array([float(limit)])
    alone = _best_age(asset, MONITORED, math.inf, ages)
    return (_cheaper(alone, _best_rounds(asset, alone[0], ages)) if asset.sign_times(MONITORED) else alone)[0]


def best_alternative(cost_rates: Mapping[str, float]) -> str:
    """The cheapest of the `ALTERNATIVES` among these policies' `cost_rates`."""
    rates = {policy: cost_rates[policy] for policy in ALTERNATIVES if policy in cost_rates}
    return next(policy for policy, rate in rates.items() if rate <= min(rates.values()) * (1 + TIE))


def _cheaper(simple: tuple[Setting, float], other: tuple[Setting, float]) -> tuple[Setting, float]:
    return other if other[1] < simple[1] * (1 - LEAST_SAVING) else simple


def _best_age(asset: Asset, monitoring: int, interval: float, ages: Floats) -> tuple[Setting, float]:
    """The best setting at one `interval`, and its cost rate. A single one of `ages` is a limit that the user set."""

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
    age = float(ages[rates.argmin()]) if isinstance(asset.life, Discrete) else smooth_minimum(rates_at, ages, rates, 13)
    return _cheaper(never, (setting(age), float(rates_at(np.array([age]))[0])))


def _best_rounds(asset: Asset, without: Setting, ages: Floats) -> tuple[Setting, float]:
    """The best setting with rounds and its cost rate, starting from the best setting `without` them."""
    monitoring = without.monitoring
    if (interval := asset.values["round_interval"]) != "best":
        return _best_age(asset, monitoring, float(interval), ages)
    signs = asset.sign_times(monitoring)
    scan = np.arange(math.log2(min(signs) * _SHORTEST_INTERVAL), math.log2(max(signs) * _LONGEST_INTERVAL) + 1)
    # Frequent rounds may do best with no age limit, and rare ones with the limit that is best without them.
    is_free = monitoring == UNMONITORED or asset.values["age_limit"] == "best"
    limits = np.unique([without.age or math.inf, math.inf] if is_free else ages)

    def rates_at(logs: Floats) -> Floats:
        return np.asarray(asset.cost_rates(monitoring, np.exp2(logs), limits)[0].min(axis=1))

    for _ in range(_MOST_TURNS):
        rates = rates_at(scan)
        found = float(scan[-1]) if rates.argmin() == len(scan) - 1 else smooth_minimum(rates_at, scan, rates, 5)
        best = _best_age(asset, monitoring, 2.0**found, ages)
        age = best[0].age or math.inf
        if any(math.isclose(age, limit, rel_tol=0.03) for limit in limits):
            break
        limits, scan = np.array([age]), np.unique(np.clip(found + np.arange(-1.0, 2.0), scan[0], scan[-1]))
    return best
