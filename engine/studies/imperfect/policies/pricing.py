"""From what happens in a cycle to its long-run cost. Nothing here simulates."""

from typing import Literal

import numpy as np

from ....core.arrays import TIE, Floats
from ....models.evidence.sampling_error import standard_error
from ....models.prices import Prices
from .grid import INTERVALS, THRESHOLDS
from .outcomes import FAILURES, INSPECTIONS, LENGTH, REPAIRS, CycleMeans, Outcomes

_CLEAR_GAP = 0.02
_FEWEST_INSPECTIONS = 0.5


def cost_rate(prices: Prices, means: Floats) -> Floats:
    """Price policies in the long run. The first axis of the means holds the quantities per cycle."""
    return prices.cost_rate(means[FAILURES], means[LENGTH], means[INSPECTIONS], means[REPAIRS])


def policy_summary(name: str, policy: CycleMeans, prices: Prices) -> dict[str, float | None]:
    """Give one policy's summary keys."""
    return {
        f"{name}.cost_rate": float(cost_rate(prices, policy.means)),
        f"{name}.cost_rate_se": float(standard_error(cost_rate(prices, policy.batches))),
        f"{name}.failure_share": min(float(policy.means[FAILURES]), 1.0),
        f"{name}.cycle_length": float(policy.means[LENGTH]),
        f"{name}.inspections": float(policy.means[INSPECTIONS]),
        f"{name}.repairs": float(policy.means[REPAIRS]),
    }


def _cheapest(rates: Floats) -> tuple[int, ...]:
    """Find the index of the lowest cost."""
    return tuple(map(int, np.unravel_index(rates.argmin(), rates.shape)))


def best_cell(outcomes: Outcomes, prices: Prices, family: Literal["predictive", "level_limit"]) -> tuple[int, ...]:
    """Find the cheapest policy of a family, on the map or beyond it.

    With one cheap inspection in a life, either family imitates a schedule, and with none it runs to failure. So a
    policy beyond the map counts only if it inspects, and its cost clearly differs from the best schedule's.
    """
    means = outcomes.predictive.means[:, :, :-1] if family == "predictive" else outcomes.level_limit.means
    rates = cost_rate(prices, means)
    on_map = _cheapest(rates[:INTERVALS, :THRESHOLDS] if family == "predictive" else rates[:INTERVALS])
    anywhere = _cheapest(np.where(means[INSPECTIONS] >= _FEWEST_INSPECTIONS, rates, np.inf))
    schedule = cost_rate(prices, outcomes.scheduled.means).min()
    is_better = rates[anywhere] < rates[on_map] and abs(rates[anywhere] - schedule) > _CLEAR_GAP * schedule
    return anywhere if is_better else on_map


def best_settings(outcomes: Outcomes, prices: Prices) -> tuple[float, float]:
    """Find the interval and the threshold that cost least."""
    column, row = best_cell(outcomes, prices, "predictive")
    return float(outcomes.grid.intervals[column]), float(outcomes.grid.thresholds[row])


def _neighbours(axis: Floats, value: float) -> list[tuple[int, float]]:
    """Find the one or two points of an axis to interpolate between, with their weights."""
    order = np.argsort(axis)
    place = float(np.interp(value, axis[order], np.arange(len(axis))))
    if abs(place - round(place)) < 1e3 * TIE:
        return [(int(order[round(place)]), 1.0)]
    return [(int(order[int(place)]), 1 - place % 1), (int(order[int(place) + 1]), place % 1)]


def predictive_policy(outcomes: Outcomes, interval: float, threshold: float) -> tuple[CycleMeans, bool]:
    """Interpolate the outcome at any interval and threshold, and say whether they lie on the grid."""
    grid = outcomes.grid
    rows = [(len(grid.thresholds), 1.0)] if threshold > grid.cap else _neighbours(grid.thresholds, threshold)
    corners = [
        (across * up, outcomes.predictive.at(column, row))
        for column, across in _neighbours(grid.intervals, interval)
        for row, up in rows
    ]
    means = np.sum([weight * policy.means for weight, policy in corners], axis=0)
    batches = np.sum([weight * policy.batches for weight, policy in corners], axis=0)
    # Several inspections within one time step see the same wear, but each is paid for.
    repeats = max(grid.step / interval, 1.0)
    means[INSPECTIONS] *= repeats
    batches[INSPECTIONS] *= repeats
    return CycleMeans(means, batches), len(corners) == 1 and repeats < 1 + TIE
