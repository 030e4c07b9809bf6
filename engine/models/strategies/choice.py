"""Choose each policy's settings: its age limit, its interval of rounds, and whether rounds are kept beside monitoring.

Rounds must save `LEAST_SAVING` of the cost to count as better than none.
"""

import math

import numpy as np

from ...core.arrays import Floats
from ..cycle import LEAST_SAVING, candidate_ages
from ..distributions import Discrete
from .asset import Asset
from .kernel import MONITORED, PERFECT, UNMONITORED
from .optimum import Search
from .priced import Setting

ALTERNATIVES = ("corrective", "scheduled", "rounds", "today")
"""The policies without monitoring. On a tie the earlier is the best."""
_SHORTEST_INTERVAL, _LONGEST_INTERVAL = 1 / 64, 8
"""As multiples of the shortest and of the longest sign time."""
Chosen = tuple[Setting, float]
"""A setting and its cost rate."""


def choose(asset: Asset) -> dict[str, Setting]:
    """The setting of each policy, for an `asset` with one draw.

    The policies are `ALTERNATIVES`, `predictive` and `perfect`, but `rounds` only if they can be priced.
    """
    monitored = {"predictive": best_monitoring(asset)[0], "perfect": Setting(monitoring=PERFECT)}
    return choose_alternatives(asset) | monitored


def choose_alternatives(asset: Asset, ages: Floats | None = None) -> dict[str, Setting]:
    """The part of `choose` that needs no monitoring. `ages` replaces the usual scan of limits."""
    schedule, rounds = _searched(asset, UNMONITORED, ages)
    plan = {"corrective": Setting(), "scheduled": schedule[0]}
    if asset.sign_times(UNMONITORED):
        plan["rounds"] = (_cheaper(schedule, rounds) if asset.values["round_interval"] == "best" else rounds)[0]
    return plan | {"today": asset.today}


def best_monitoring(asset: Asset, ages: Floats | None = None) -> Chosen:
    """The cheaper of monitoring alone and monitoring with rounds kept, and its cost rate."""
    return _cheaper(*_searched(asset, MONITORED, ages))


def _cheaper(simple: Chosen, other: Chosen) -> Chosen:
    return other if other[1] < simple[1] * (1 - LEAST_SAVING) else simple


def _searched(asset: Asset, monitoring: int, ages: Floats | None) -> list[Chosen]:
    """Find the best setting without rounds, and with any. Given `ages` are refined less, to about 1e-5 of the cost."""
    zooms = 0 if isinstance(asset.life, Discrete) else 2 if ages is None else 1
    limit, interval = asset.values["age_limit"] if monitoring == MONITORED else "best", asset.values["round_interval"]
    if limit == "best":
        ages = np.concatenate([candidate_ages(asset.life) if ages is None else ages, [math.inf]])
    else:
        ages = np.array([math.inf if limit == "never" else float(limit)])
    if not (signs := asset.sign_times(monitoring)):
        intervals = math.inf, math.inf
    elif interval == "best":
        intervals = min(signs) * _SHORTEST_INTERVAL, max(signs) * _LONGEST_INTERVAL
    else:
        intervals = float(interval), float(interval)
    return [
        (Setting(age if age < math.inf else None, every if every < math.inf else None, monitoring), rate)
        for age, every, rate in asset.best_settings(Search(float(monitoring), ages, zooms, *intervals))
    ]
