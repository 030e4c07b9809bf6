"""Simulated lives, replacement records and wear readings, for trying the tool without data of one's own."""

from collections.abc import Iterable

import numpy as np
import pandas as pd


def unit_names(units: Iterable[int]) -> list[str]:
    """The names of the simulated `units`, which are numbered from 0."""
    return [f"simulated-{number + 1:03}" for number in units]


def simulated_lives(units: int = 80, seed: int = 1) -> pd.DataFrame:
    """Weibull lives of shape 2.5 and scale 800, each watched until some time between 500 and 1,400."""
    rng = np.random.default_rng(seed)
    lives, watched = np.ceil(800 * rng.weibull(2.5, units)), np.round(rng.uniform(500, 1400, units))
    status = np.where(lives <= watched, "failed", "running")
    return pd.DataFrame({"unit": unit_names(range(units)), "time": np.minimum(lives, watched), "status": status})


def simulated_replacements(replacements: int = 200, seed: int = 1) -> pd.DataFrame:
    """About one replacement in five days, with a chance of 2.5% that the unit failed in place."""
    rng = np.random.default_rng(seed)
    return pd.DataFrame(
        {
            "date": np.datetime64("2022-01-01") + np.cumsum(rng.geometric(0.2, replacements)),
            "outcome": np.where(rng.random(replacements) < 0.025, "failed", "preventive"),
            "component": "simulated pump",
            "mode": rng.choice(["bearing", "seal", "impeller"], replacements, p=[0.5, 0.3, 0.2]),
        }
    )


def simulated_wear(units: int = 30, seed: int = 1) -> pd.DataFrame:
    """Brownian wear with a drift for each unit, read every 10 days for 300, and repairs that grow rarer."""
    rng = np.random.default_rng(seed)
    times = np.arange(0, 301, 10)
    drift = np.abs(rng.normal(0.45, 0.12, units))
    level, repair = np.zeros((2, units, len(times)))
    for step in range(1, len(times)):
        worn = level[:, step - 1] + 10 * drift + 1.2 * np.sqrt(10) * rng.standard_normal(units)
        recovery = np.round(rng.gamma(20, 0.9, units), 2)
        repair[:, step] = recovery * ((rng.random(units) < 0.14 * np.exp(-times[step] / 300)) & (recovery < worn))
        level[:, step] = worn - repair[:, step]
    return pd.DataFrame(
        {
            "unit": np.repeat(unit_names(range(units)), len(times)),
            "time": np.tile(times, units),
            "level": level.ravel().round(2),
            "repair": repair.ravel(),
        }
    )
