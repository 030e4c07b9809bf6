"""The best policy of each kind, and whether prediction's lead over the others is more than chance.

All policies meet the same units, so the sampling error of a saving comes from its value in each batch. Failures are
rare, so one more or fewer is always allowed for. With a file, each batch is followed again under another wear model
that the readings allow. The policies stay as they were chosen, and what that changes is the fit's share of the doubt.
"""

import numpy as np
from scipy import special

from ....core.arrays import Floats
from ....models.evidence.resampling import DRAWS
from ....models.prices import Prices
from .outcomes import BATCHES, LENGTH, Outcomes
from .pricing import Policy, best_cell, cost_rate, standard_error

ALTERNATIVES = ("corrective", "scheduled", "level_limit")
Cells = dict[str, tuple[int, ...]]
"""Where each policy stands in its family."""
_ERRORS = special.stdtrit(BATCHES - 1, (np.arange(DRAWS) + 0.5) / DRAWS)


def best_cells(outcomes: Outcomes, prices: Prices) -> Cells:
    """The cheapest predictive policy, and the cheapest of each alternative. An age of -1 is never."""
    by_age = cost_rate(prices, outcomes.scheduled.means)
    return {
        "best": best_cell(outcomes, prices, "predictive"),
        "corrective": (-1,),
        "scheduled": (int(by_age.argmin()) if by_age.min() < by_age[-1] * (1 - 1e-9) else -1,),
        "level_limit": best_cell(outcomes, prices, "level_limit"),
    }


def policies_at(outcomes: Outcomes, cells: Cells) -> dict[str, Policy]:
    """Pick each policy's outcome at its cell of the grid."""
    families = {"best": outcomes.predictive, "level_limit": outcomes.level_limit}
    return {name: Policy.among(families.get(name, outcomes.scheduled), *cell) for name, cell in cells.items()}


def drawn_costs(
    policies: dict[str, Policy], prices: Prices, paths: int, otherwise: dict[str, Policy], magnification: float
) -> dict[str, Floats]:
    """Each policy's long-run cost in each of `DRAWS` draws. The best one carries the sampling error of its saving.

    Args:
        policies: From `policies_at`.
        prices: The prices.
        paths: The number of simulated units.
        otherwise: The same policies, with each batch under a wear model of its own; `policies` if the model is given.
        magnification: How many times too far those models lie from the fitted one.
    """
    costs = {name: float(cost_rate(prices, policy.means)) for name, policy in policies.items()}
    batches = {name: cost_rate(prices, policy.batches) for name, policy in policies.items()}
    draws = {
        name: np.resize(costs[name] + (cost_rate(prices, policy.batches) - batches[name]) / magnification, DRAWS)
        for name, policy in otherwise.items()
    }
    error = standard_error(batches[min(ALTERNATIVES, key=costs.__getitem__)] - batches["best"])
    length = policies["best"].means[LENGTH]
    one_failure = (prices.cost_rate(1.0, length) - prices.cost_rate(0.0, length)) / paths
    return draws | {"best": draws["best"] + np.hypot(error, one_failure) * _ERRORS}
