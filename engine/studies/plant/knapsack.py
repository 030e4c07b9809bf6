"""How many lots of each row to fit within a budget: a bounded knapsack with a fixed charge.

Filling the budget in order of value for money gives a plan, and a bound on the best one. Their gap limits how far the
best plan can depart from that order (Dembo and Hammer's reduction), which settles most rows. HiGHS chooses among the
rest: exactly if they are few, and otherwise to within 0.1% of the net value.
"""

import heapq

import numpy as np
import scipy

from ...core.arrays import Floats

TOLERANCE = 1e-3
_FEW_ROWS, _MANY_ROWS = 24, 200
"""The solver's presolve takes quadratic time, so it is left out above the second."""
_ROUNDING = 1e-12


def best_lots(values: Floats, costs: Floats, lots: Floats, money: float, charge: float = 0.0) -> Floats:
    """Choose how many lots of each row to fit.

    Args:
        values: What one lot of each row is worth, after its cost.
        costs: What it takes of the money.
        lots: How many there are.
        money: The most that may be spent on them, or infinity.
        charge: What is paid once if anything is chosen. It only sets the tolerance, which is of the net value.
    """
    if money < 0:
        return np.zeros(len(values))
    money *= 1 + _ROUNDING
    with np.errstate(divide="ignore", invalid="ignore"):
        most = np.where(values > 0, np.minimum(lots, np.where(costs > 0, np.floor(money / costs), np.inf)), 0)
    if most @ costs <= money:
        return np.asarray(most)
    chosen, rows = most * (costs == 0), np.flatnonzero(most * costs)
    if len(rows) > _MANY_ROWS and (room := int(money // costs[rows].min())) < len(rows) / 4:
        rows = rows[_undominated(values[rows], costs[rows], room)]
    rows = rows[np.argsort(-values[rows] / costs[rows], kind="stable")]
    chosen[rows] = _within(values[rows], costs[rows], most[rows], money, charge - chosen @ values)
    return np.asarray(chosen)


def _undominated(values: Floats, costs: Floats, room: int) -> list[int]:
    """With room for only so many lots, a row is not needed if as many others are both cheaper and worth more."""
    kept, greatest, order = [], [0.0] * room, np.lexsort((-values, costs))
    for row, value in zip(order.tolist(), values[order].tolist(), strict=True):
        if value > greatest[0]:
            heapq.heapreplace(greatest, value)
            kept.append(row)
    return kept


def _within(values: Floats, costs: Floats, most: Floats, money: float, charge: float) -> Floats:
    """Solve the knapsack for rows that are sorted by value for money, the best first."""
    last = min(int(np.searchsorted(np.cumsum(most * costs), money, "right")), len(most) - 1)
    surplus = values - costs * (ratio := values[last] / costs[last])
    bound, best = ratio * money + np.maximum(surplus, 0) @ most, _filled(costs, most, money, last)
    for size in (_FEW_ROWS, _MANY_ROWS, len(most)):  # a good plan among the closest rows settles many more
        gap, allowed = max(bound - best @ values, 0) + _ROUNDING * bound, TOLERANCE * abs(best @ values - charge)
        with np.errstate(divide="ignore"):
            slack = np.minimum(np.floor(gap / np.abs(surplus)), most)
        unsettled = np.flatnonzero(slack)
        if gap <= 2 * _ROUNDING * bound or (len(unsettled) > _FEW_ROWS and gap <= allowed):
            break
        core = unsettled[np.argsort(np.abs(surplus[unsettled]), kind="stable")[:size]]
        counts: Floats = np.where(surplus > 0, most, 0.0)
        counts[core] = np.maximum(counts[core] - slack[core], 0)
        share = allowed / (bound - counts @ values) if len(unsettled) > _FEW_ROWS else 0.0
        counts[core] += _solved(values[core], costs[core], slack[core], float(money - counts @ costs), share)
        best = counts if counts @ values > best @ values else best
        if len(core) == len(unsettled):
            break
    return best


def _solved(values: Floats, costs: Floats, most: Floats, money: float, tolerance: float) -> Floats:
    weights, money = _in_whole_steps(costs, max(money, 0))
    for margin in (0, 1e-5 * weights.max()):  # the solver takes 0.999999 for a whole lot, which may overspend
        found = scipy.optimize.milp(
            -values,
            integrality=np.ones(len(most)),
            bounds=(0, most),
            constraints=(weights[None], -np.inf, max(money - margin, 0)),
            options={"mip_rel_gap": tolerance, "presolve": len(most) <= _MANY_ROWS},
        )
        if found.success and np.round(found.x) @ weights <= money:
            return np.asarray(np.round(found.x))
    raise ArithmeticError(f"no plan was found: {found.message}")


def _in_whole_steps(costs: Floats, money: float) -> tuple[Floats, float]:
    """Count money in the greatest sum that divides every cost, so that no plan misses the budget by a rounding."""
    cents = np.round(100 * costs)
    if not np.allclose(cents, 100 * costs, rtol=_ROUNDING, atol=0):
        return costs, money
    step = float(np.gcd.reduce(cents.astype(np.int64)))
    return cents / step, float(np.floor(100 * money / step))


def _filled(costs: Floats, most: Floats, money: float, last: int) -> Floats:
    """Every row before the `last`, and then in turn as many lots of each as still fit."""
    counts = np.where(np.arange(len(most)) < last, most, 0)
    left, row = money - counts @ costs, last
    while (fitting := costs[row:] <= left).any():
        row += int(fitting.argmax())
        counts[row] = min(most[row], left // costs[row])
        left, row = left - counts[row] * costs[row], row + 1
    return counts
