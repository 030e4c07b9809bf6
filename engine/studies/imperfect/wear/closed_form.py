"""The paper's density of the remaining life (its equation 38), with the misprints corrected.

With d the distance to failure plus all later recoveries, v = (t + l)^b - t^b, L = v - l b (t + l)^(b - 1) and
S = sd² v² + diffusion² l, the density without repairs is

    f(l) = (d - L mean - L v sd² (d - mean v) / S) exp(-(d - mean v)² / 2S) / sqrt(2 pi l² S)

and the paper averages it over the Poisson number of repairs before l. That credits a unit with repairs that come
after it has failed, so with repairs this is not a true density, and it is shown only for comparison.
"""

import numpy as np
from scipy import special

from ....core.arrays import Floats
from .model import WearModel

_SLICES = 24
_MOST_COUNTS = 150


def paper_density(model: WearModel, age: float, wear: float, lives: Floats) -> Floats | None:
    """Evaluate the density, with an uncut drift. It is None without randomness, or with too many repairs to sum."""
    repairs, drift = model.repairs, model.drift
    expected = repairs.expected(age + lives) - repairs.expected(age)
    most = int(expected.max() + 6 * np.sqrt(expected.max()) + 3) if repairs.rate else 0
    if most > _MOST_COUNTS or not (drift.sd or model.diffusion):
        return None
    counts = np.arange(most + 1)[:, None]
    chances = np.exp(special.xlogy(counts, expected) - expected - special.gammaln(counts + 1))
    shares = (np.arange(_SLICES) + 0.5) / _SLICES
    recovered = np.vstack([np.zeros(_SLICES), repairs.scale * special.gammaincinv(counts[1:] * repairs.shape, shares)])
    distance = (model.span - wear + recovered)[:, :, None]
    growth = (age + lives) ** model.exponent - age**model.exponent
    bend = growth - lives * model.exponent * (age + lives) ** (model.exponent - 1)
    variance, short = (drift.sd * growth) ** 2 + model.diffusion**2 * lives, distance - drift.mean * growth
    slope = distance - bend * (drift.mean + growth * drift.sd**2 * short / variance)
    densities = slope * np.exp(-(short**2) / (2 * variance)) / (lives * np.sqrt(2 * np.pi * variance))
    return np.asarray((chances * densities.mean(axis=1)).sum(axis=0))
