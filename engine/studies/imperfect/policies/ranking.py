"""The best policy of each kind, and whether prediction's lead over the others is more than chance.

All policies meet the same units, so the sampling error of a saving comes from its value in each batch. Failures are
rare, so one more or fewer is always allowed for. With a file, each batch is followed again under another wear model
that the readings allow. The policies are held as they were chosen, so the change in cost measures the fit's error.
"""

import numpy as np
from scipy import special

from ....core.arrays import Floats
from ....models.evidence.resampling import DRAWS
from ....models.evidence.sampling_error import standard_error
from ....models.prices import Prices
from .outcomes import BATCHES, LENGTH, CycleMeans, Outcomes
from .pricing import best_cell, cost_rate

ALTERNATIVES = ("corrective", "scheduled", "level_limit")
Cells = dict[str, tuple[int, ...]]
"""Each policy's index in its grid."""
_BATCH_OF_DRAW = np.arange(DRAWS) % BATCHES
_ERRORS = special.stdtrit(BATCHES - 1, (np.arange(DRAWS) + 0.5) / DRAWS)


def best_cells(outcomes: Outcomes, prices: Prices) -> Cells:
    """Find the cheapest predictive policy, and the cheapest of each alternative. An age of -1 is never."""
    by_age = cost_rate(prices, outcomes.scheduled.means)
    return {
        "best": best_cell(outcomes, prices, "predictive"),
        "corrective": (-1,),
        "scheduled": (int(by_age.argmin()) if by_age.min() < by_age[-1] * (1 - 1e-9) else -1,),
        "level_limit": best_cell(outcomes, prices, "level_limit"),
    }


def policies_at(outcomes: Outcomes, cells: Cells) -> dict[str, CycleMeans]:
    """Pick each policy's outcome at its cell of the grid."""
    families = {"best": outcomes.predictive, "level_limit": outcomes.level_limit}
    return {name: families.get(name, outcomes.scheduled).at(*cell) for name, cell in cells.items()}


def drawn_costs(
    policies: dict[str, CycleMeans], prices: Prices, paths: int, perturbed: dict[str, CycleMeans], inflation: float
) -> dict[str, Floats]:
    """Draw each policy's long-run cost. The best policy's draws carry the sampling error of its saving.

    Args:
        policies: From `policies_at`.
        prices: The prices.
        paths: The number of simulated units.
        perturbed: The same policies, with each batch under a wear model of its own; `policies` if the model is given.
        inflation: The factor by which those models' deviations from the fit were exaggerated.
    """
    costs = {name: float(cost_rate(prices, policy.means)) for name, policy in policies.items()}
    batches = {name: cost_rate(prices, policy.batches) for name, policy in policies.items()}
    draws = {
        name: (costs[name] + (cost_rate(prices, policy.batches) - batches[name]) / inflation)[_BATCH_OF_DRAW]
        for name, policy in perturbed.items()
    }
    error = standard_error(batches[min(ALTERNATIVES, key=costs.__getitem__)] - batches["best"])
    length = policies["best"].means[LENGTH]
    one_failure = (prices.cost_rate(1.0, length) - prices.cost_rate(0.0, length)) / paths
    return draws | {"best": draws["best"] + np.hypot(error, one_failure) * _ERRORS}
