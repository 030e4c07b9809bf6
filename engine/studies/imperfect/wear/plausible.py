"""Other wear models that could have given a file's readings.

Each estimate is drawn from its approximate posterior under a vague prior: normal for the mean drift, scaled inverse
chi-square for the two variances, gamma for the rate of repairs, and the profile likelihood's range for the exponent.
A new exponent keeps the wear at the units' typical last reading, which is what the readings fix best.

Each model is tried on one batch of paths, where one failure more or fewer can outweigh a small change of the model. So
the models are set further out than the readings allow, and what they change is scaled back by the same factor.
"""

from dataclasses import replace

import numpy as np
import scipy
from scipy import special

from ....core.arrays import Floats
from ....core.compute.cache import stage
from ....core.errors import InputError
from ....data.records.wear.readings import WearReadings
from ....decide.verdict import FEWEST_UNITS
from ....fitting.wear.fit import unit_states, wear_estimate
from .model import Drift, WearModel

_Z_95 = 1.96


def inflation(data: WearReadings, count: int) -> float:
    """Find the factor by which `plausible_models` exaggerates each model's deviation from the fit.

    The root of `count` makes a batch as precise as all the paths. But costs are not linear far from the fit, so the
    deviations are kept within those of the smallest file that can give a firm answer.
    """
    return float(np.sqrt(np.clip(len(data.names) / FEWEST_UNITS, 1, count)))


@stage(keep=4)
def plausible_models(data: WearReadings, model: WearModel, count: int) -> tuple[WearModel, ...]:
    """Draw equally likely models around a fitted one. There are none if the user has replaced the fitted trend."""
    try:
        estimate = wear_estimate(data)
    except InputError:
        return ()
    fit = {name: value or 0.0 for name, value in estimate.summary.items()}
    trend = {"drift_mean": model.drift.mean, "time_exponent": model.exponent}
    if all(value != estimate.values[name] for name, value in trend.items()):
        return ()
    shares = scipy.stats.qmc.LatinHypercube(6, scramble=False, optimization="random-cd", rng=0).random(count).T
    units, repairs, scores = fit["units"], max(fit["repair_count"], 1), special.ndtri(shares)
    factor = inflation(data, count)

    def inflated(fitted: float, drawn: Floats) -> Floats:
        return np.maximum(fitted + factor * (drawn - fitted), 0)

    # The units' own estimates scatter by the spread of drifts and by the noise in their readings.
    scatter = units * fit["drift_mean_se"] ** 2
    drawn_scatter = scatter * units / special.chdtri(max(units - 1, 1), shares[0])
    spreads = np.sqrt(inflated(model.drift.sd**2, model.drift.sd**2 + drawn_scatter - scatter))
    means = model.drift.mean + factor * scores[1] * np.sqrt(drawn_scatter / units)
    ends = np.where(scores[2] > 0, fit["time_exponent_high"], fit["time_exponent_low"])
    exponents = model.exponent * (ends / fit["time_exponent"]) ** (factor * np.abs(scores[2]) / _Z_95)
    rescaled = float(unit_states(data)["age"].median() or data.time.max()) ** (model.exponent - exponents)
    freedom = max(fit["readings"] - 2 * units, 1)
    diffusions = model.diffusion * inflated(1, np.sqrt(freedom / special.chdtri(freedom, shares[3])))
    rates = model.repairs.rate * inflated(1, special.gammaincinv(repairs + 0.5, shares[4]) / repairs)
    recoveries = model.repairs.scale * np.exp(factor * scores[5] / np.sqrt(model.repairs.shape * repairs))
    drawn = np.column_stack([means * rescaled, spreads * rescaled, exponents, diffusions, rates, recoveries])
    return tuple(
        WearModel(
            Drift(mean, spread, model.drift.positive),
            exponent,
            diffusion,
            model.span,
            replace(model.repairs, rate=rate, scale=recovery),
        )
        for mean, spread, exponent, diffusion, rate, recovery in drawn.tolist()
    )
