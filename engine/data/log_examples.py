"""Simulated prediction logs, for trying the tool without data of one's own."""

from functools import partial

import numpy as np
import pandas as pd

from ..core.arrays import ragged_positions
from .roles import Example


def simulated_log(
    units: int = 60, error: float = 0.15, persistence: float = 0.3, bias: float = 0.0, seed: int = 1
) -> pd.DataFrame:
    """Weibull lives, and a prediction every 10 hours from age 200 with a lognormal error."""
    rng = np.random.default_rng(seed)
    lives = np.round(300 + 550 * rng.weibull(2.6, units))
    counts = np.ceil((lives - 200) / 10).astype(int)
    unit = np.repeat(np.arange(units), counts)
    age = 200 + 10 * ragged_positions(counts)
    actual = lives[unit] - age
    score = np.sqrt(persistence) * rng.standard_normal(units)[unit]
    score += np.sqrt(1 - persistence) * rng.standard_normal(len(unit))
    return pd.DataFrame(
        {
            "unit": [f"simulated-{number + 1:03}" for number in unit],
            "age": age,
            "predicted": np.round(actual * np.exp(bias + error * score), 1),
            "actual": actual,
        }
    )


LOG_EXAMPLES = (
    Example("A good algorithm (simulated)", "simulated_good_algorithm.csv", simulated_log),
    Example(
        "One that overrates some units (simulated)",
        "simulated_overrating_algorithm.csv",
        partial(simulated_log, error=0.7, persistence=0.92, bias=1.0),
    ),
)
