"""Histories of one component position under every policy.

It checks the solver, so it shares none of its code: it takes drawn units, with their delays, alarms and downtimes, and
keeps a clock. All policies meet the same units.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ....core.arrays import TIE, Floats
from ....core.compute.jit import inner_kernel, kernel
from .monitoring import MONITORED, Rule, monitor
from .units import Units, draw_units

DOWNTIME, FAILURES, REPLACEMENTS, CYCLES, CYCLE_FAILURES, CYCLE_DOWNTIME, CYCLE_LENGTH, HISTORIES = range(8)
"""The CYCLE tallies run on to the end of the last cycle begun, which leaves long-run ratios unbiased."""
_TALLIES = 8
_MOST_AT_ONCE = 24_000
"""So many units' arrays stay in the processor's cache."""


class Maintenance(NamedTuple):
    """The ages that call for work, the mean downtimes, and the times at which results are reported."""

    schedule_age: float
    age_limit: float
    preventive_time: float
    corrective_time: float
    horizon: float
    report_step: float
    report_count: int


def run_histories(
    rng: np.random.Generator,
    count: int,
    units_each: Mapping[str, float],
    units: Units,
    rule: Rule,
    maintenance: Maintenance,
) -> tuple[Floats, Floats]:
    """Simulate some histories under each policy.

    Args:
        rng: The source of all draws.
        count: How many histories each policy gets.
        units_each: For each policy, about how many units a history uses. It only sets how many are drawn at once.
        units: How to draw them.
        rule: When monitoring calls for work.
        maintenance: What else does, and how long it takes.

    Returns:
        For each policy, the summed products of each pair of tallies. Then for each policy and reported time, the change
        in the number of outages and in the sum of the moments when they began.
    """
    policies = list(units_each)
    left, under_way = dict.fromkeys(policies, count), np.zeros((len(policies), 4))
    products = np.zeros((len(policies), _TALLIES, _TALLIES))
    changes = np.zeros((len(policies), maintenance.report_count + 1, 2))
    while needs := {p: min(math.ceil(left[p] * units_each[p]), _MOST_AT_ONCE) for p in policies if left[p]}:
        drawn = draw_units(rng, units, max(needs.values()), rule.interval, not MONITORED.keys().isdisjoint(needs))
        for policy, need in needs.items():
            at = policies.index(policy)
            lives, work = drawn.lives, np.full(need, maintenance.schedule_age if policy == "scheduled" else np.inf)
            if policy in MONITORED:
                lives = lives[:need].copy()
                monitor(rng, units, drawn, rule, MONITORED[policy], lives, work)
                np.minimum(work, maintenance.age_limit, out=work)
            tallies = _keep_clock(lives, work, drawn.downtimes, maintenance, left[policy], under_way[at], changes[at])
            products[at] += tallies.T @ tallies
            left[policy] -= len(tallies)
    return products, changes[:, :-1]


@kernel
def _keep_clock(
    lives: Floats,
    work: Floats,
    downtimes: Floats,
    maintenance: Maintenance,
    most: int,
    under_way: Floats,
    changes: Floats,
) -> Floats:
    """Install units one after another, and tally each history that ends, until there are enough or the units run out.

    A unit fails at its life unless its work is due first. `under_way` carries an unfinished history to the next call.
    """
    horizon = maintenance.horizon
    open_until = horizon - TIE * maintenance.report_step
    tallies, done = np.empty((min(most, len(work)), _TALLIES)), 0
    clock, cycles, failures, downtime = under_way
    for unit in range(len(work)):
        failed = 1.0 if work[unit] > lives[unit] * (1 + TIE) else 0.0
        stop = clock + min(work[unit], lives[unit])
        down = downtimes[unit] * (failed * maintenance.corrective_time + (1 - failed) * maintenance.preventive_time)
        clock, cycles, failures, downtime = stop + down, cycles + 1, failures + failed, downtime + down
        _mark(changes, stop, 1, maintenance)
        _mark(changes, clock, -1, maintenance)
        if clock < open_until:
            continue
        is_late = 1.0 if stop >= open_until else 0.0  # then the last stop falls after the horizon
        tally = tallies[done]
        tally[DOWNTIME] = downtime - min(max(clock - horizon, is_late * down), down)
        tally[FAILURES], tally[REPLACEMENTS] = failures - is_late * failed, cycles - failures - is_late * (1 - failed)
        tally[CYCLES], tally[CYCLE_FAILURES], tally[CYCLE_DOWNTIME] = cycles, failures, downtime
        tally[CYCLE_LENGTH], tally[HISTORIES] = clock, 1
        clock, cycles, failures, downtime, done = 0.0, 0.0, 0.0, 0.0, done + 1
        if done == most:
            break
    under_way[0], under_way[1], under_way[2], under_way[3] = clock, cycles, failures, downtime
    return tallies[:done]


@inner_kernel
def _mark(changes: Floats, moment: float, sign: int, maintenance: Maintenance) -> None:
    """Note that an outage starts (+1) or ends (-1) at the first reported time not before it, or in a spare last row."""
    moment -= TIE * maintenance.report_step
    steps = math.ceil(min(moment * (1 / maintenance.report_step), maintenance.report_count - 1))
    at = np.uint64(steps + (moment > maintenance.horizon))  # unsigned, so never from the end
    changes[at, 0] += sign
    changes[at, 1] += sign * moment
