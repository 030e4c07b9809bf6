"""Simulated prediction logs, for trying the tool without data of one's own."""

from functools import partial

import numpy as np
import pandas as pd

from ....core.arrays import ragged_positions
from ..columns.roles import Example
from ..examples import unit_names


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
            "unit": unit_names(unit),
            "age": age,
            "predicted": np.round(actual * np.exp(bias + error * score), 1),
            "actual": actual,
        }
    )


def simulated_models(seed: int = 1) -> pd.DataFrame:
    """Three models on the same units. The one with the smallest error is late where it matters."""
    log, rng = simulated_log(40, seed=seed), np.random.default_rng(seed + 1)
    actual = log["actual"].to_numpy()
    predictions = {
        "close but late": actual + 18 + 4 * rng.standard_normal(len(log)),
        "sharp near failure": log["predicted"].to_numpy(),
        "cautious": actual * np.exp(-0.7 + 0.3 * rng.standard_normal(len(log))),
    }
    return pd.concat([log.assign(model=name, predicted=values.round(1)) for name, values in predictions.items()])


LOG_EXAMPLES = (
    Example("A good algorithm (simulated)", "simulated_good_algorithm.csv", simulated_log),
    Example(
        "One that overrates some units (simulated)",
        "simulated_overrating_algorithm.csv",
        partial(simulated_log, error=0.7, persistence=0.92, bias=1.2),
    ),
)
MODELS_EXAMPLE = Example("Three models compared (simulated)", "simulated_three_models.csv", simulated_models)
