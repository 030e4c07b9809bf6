"""The one kernel that prices maintenance: the long-run cost of some settings, in each of some draws.

Each life ends by one failure mode, drawn independently of its length, so a cycle is the mean of the modes' cycles.
Its cost over its length is the long-run cost, by the renewal-reward theorem. Readings are paid for on the calendar,
and downtime only where no standby takes over.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...core.arrays import TIE, Floats
from ...core.compute.jit import kernel
from .cycles import ALERTED, FAILED, RUNNING, WARNED, fill_cycles, fill_time_left, life_table, mean_life
from .warning_times import logged_warnings, lognormal_warnings, round_warnings

UNMONITORED, MONITORED, PERFECT = range(3)
UNIT_INPUTS = (
    "response_time",
    "warning_variation",
    "needless_share",
    "check_cost",
    "preventive_cost",
    "preventive_time",
    "downtime_cost",
    "group_size",
    "group_standby",
    "standby_reliability",
    "round_cost",
    "round_detection",
    "round_false_share",
)
UNIT = np.dtype([(name, float) for name in (*UNIT_INPUTS, "family", "power", "scale", "false_alert_rate")])
"""One draw. Its life has the ages scale * exp(power * log_ages[family]). A scale of NaN marks it as impossible."""
MODE_PRICES = ("corrective_cost", "corrective_time", "preventive_cost", "preventive_time")
MODE = np.dtype([(name, float) for name in (*MODE_PRICES, "share", "sign_time", "visible", "caught", "warning")])
"""One failure mode in one draw. Of its failures, rounds can see the share `visible`, and monitoring has an alert
that is acted on for the share `caught`. `warning` is their mean warning, or the factor on a trial's warnings."""
COST_RATE, LENGTH, DOWNTIME, LOST_SHARE, FALSE_ALERTS, TIMELY = range(6)
"""The columns of the totals."""
_CELLS_IN_LIFE_SPREAD = 60


class Draw(NamedTuple):
    """One draw with its life tabulated, ready for any setting."""

    units: Any
    """The first is its own. It is an array, since numba cannot return a record in a tuple."""
    modes: Any
    table: Floats
    table_rate: Floats
    """One number: the rate of needless work for which the table was last filled."""
    resolution: float
    """A time over which the life changes little."""
    logged_times: Floats
    logged_weights: Floats


@kernel
def lost_share(unavailability: float, size: float, standby: float, reliability: float) -> float:
    """The share of time for which a unit's output is lost, in a group of this `size` with so many on `standby`."""
    if standby == 0 or unavailability <= 0:
        return unavailability
    if unavailability >= 1:
        return 1 - reliability * standby / size
    # With D units down, E max(D - standby, 0) = E D - standby + E max(standby - D, 0).
    beyond, log_chance = size * unavailability - standby, size * math.log1p(-unavailability)
    for down in range(int(standby)):
        beyond += (standby - down) * math.exp(log_chance)
        log_chance += math.log((size - down) / (down + 1) * unavailability / (1 - unavailability))
    return (1 - reliability) * unavailability + reliability * max(beyond, 0.0) / size


@kernel
def _alerts(draw: Draw, mode: Any, caught: float, interval: float) -> tuple[Floats, Floats]:
    """The warning times of a mode's true alerts, and their chances. Rounds add only the signs that are not `caught`."""
    unit, resolution, times, weights = draw.units[0], draw.resolution, draw.logged_times, draw.logged_weights
    sigma, response = math.sqrt(math.log1p(unit.warning_variation**2)), unit.response_time
    own, by_rounds = (times[:0], times[:0]), (times[:0], times[:0])
    if caught > 0 and len(times):
        own = logged_warnings(times, weights, mode.warning, response, resolution)
    elif caught > 0:
        own = lognormal_warnings(mode.warning, sigma, response, resolution)
    if mode.visible > caught and max(interval, mode.sign_time) < math.inf and unit.round_detection > 0:
        by_rounds = round_warnings(mode.sign_time, sigma, interval, unit.round_detection, response, resolution)
    count = len(own[0])
    warnings, chances = np.empty(count + len(by_rounds[0])), np.empty(count + len(by_rounds[0]))
    for at in range(len(warnings)):
        if at < count:
            warnings[at], chances[at] = own[0][at], caught * own[1][at]
        else:
            warnings[at], chances[at] = by_rounds[0][at - count], (mode.visible - caught) * by_rounds[1][at - count]
    return warnings, chances


@kernel
def _fill_totals(unit: Any, modes: Any, cycles: Floats, false_rate: float, interval: float, totals: Floats) -> None:
    """Write a row of `totals` for each age limit, from the `cycles` by mode and age limit."""
    for age in range(len(totals)):
        running, down, cost = 0.0, 0.0, 0.0
        for at in range(len(modes)):
            mode, failed, warned = modes[at], cycles[at, age, FAILED], cycles[at, age, WARNED]
            other = max(1 - failed - warned, 0.0)
            running += mode.share * cycles[at, age, RUNNING]
            down += mode.share * (
                failed * mode.corrective_time + warned * mode.preventive_time + other * unit.preventive_time
            )
            work = failed * mode.corrective_cost + warned * mode.preventive_cost + other * unit.preventive_cost
            cost += mode.share * (work + cycles[at, age, ALERTED] * unit.check_cost)
        length, false_alerts = running + down, false_rate * running
        lost = lost_share(down / length, unit.group_size, unit.group_standby, unit.standby_reliability)
        rate = (cost + false_alerts * unit.check_cost) / length + lost * unit.downtime_cost + unit.round_cost / interval
        totals[age, COST_RATE], totals[age, LENGTH], totals[age, DOWNTIME] = rate, length, down
        totals[age, LOST_SHARE], totals[age, FALSE_ALERTS] = lost, false_alerts


@kernel
def standard_ages(unit: Any, log_ages: Floats) -> Floats:
    """Give the ages of a unit's life table for a scale of 1."""
    ages = np.empty(log_ages.shape[1])
    for at in range(len(ages)):
        ages[at] = math.exp(unit.power * log_ages[int(unit.family), at])
    return ages


@kernel
def tabulated_draw(
    units: Any, modes: Any, ages: Floats, survival: Floats, log_quartiles: Floats, times: Floats, weights: Floats
) -> Draw:
    """Tabulate the first unit's life at its `standard_ages`. The other arguments are as in `price_settings`."""
    unit = units[0]
    early, median, late = standard_ages(unit, log_quartiles)
    resolution = unit.scale * min(late - early, median) / _CELLS_IN_LIFE_SPREAD
    return Draw(units, modes, life_table(ages, survival, unit.scale), np.full(1, -1.0), resolution, times, weights)


@kernel
def price_setting(draw: Draw, monitoring: float, interval: float, ages: Floats, totals: Floats, cycles: Floats) -> None:
    """Write the totals by age limit, and the cycles by mode and age limit, for one interval of rounds."""
    unit, is_monitored, timely = draw.units[0], monitoring == MONITORED, 0.0
    false_rate = is_monitored * unit.false_alert_rate + unit.round_false_share / interval
    mu = false_rate * unit.needless_share
    if mu != draw.table_rate[0]:
        fill_time_left(draw.table, mu)
        draw.table_rate[0] = mu
    for at in range(len(draw.modes)):
        mode, rows = draw.modes[at], cycles[at]
        if monitoring == PERFECT:
            rows.fill(0.0)
            rows[0, RUNNING], rows[0, WARNED] = mean_life(draw.table), 1.0
            continue
        warnings, chances = _alerts(draw, mode, is_monitored * mode.caught, interval)
        fill_cycles(draw.table, mu, warnings, chances, unit.response_time, ages, rows)
        for cell in range(len(warnings)):
            timely += mode.share * chances[cell] * (warnings[cell] >= unit.response_time * (1 - TIE))
    _fill_totals(unit, draw.modes, cycles, false_rate, interval, totals)
    for age in range(len(ages)):
        totals[age, TIMELY] = timely


@kernel
def price_settings(
    units: Any,
    modes: Any,
    log_ages: Floats,
    survival: Floats,
    log_quartiles: Floats,
    logged_times: Floats,
    logged_weights: Floats,
    monitoring: Floats,
    intervals: Floats,
    ages: Floats,
) -> tuple[Floats, Floats]:
    """Price each setting in each draw.

    Args:
        units: A `UNIT` for each draw.
        modes: A row of `MODE` for each draw.
        log_ages: For each family of lives, the logarithms of its standard ages.
        survival: The share of units that reach each of those ages.
        log_quartiles: As `log_ages`, for the three quartiles.
        logged_times: A trial's warning times, or none for lognormal warnings.
        logged_weights: Their weights: one row, or one for each draw.
        monitoring: For each setting, `UNMONITORED`, `MONITORED` or `PERFECT`.
        intervals: For each setting, the interval of rounds. Infinity is never.
        ages: For each setting, a row of age limits. Infinity is never.

    Returns:
        The totals by draw, setting and age limit, and the cycles by draw, setting, mode and age limit.
    """
    totals = np.full((len(units), len(ages), ages.shape[1], TIMELY + 1), np.nan)
    cycles = np.full((len(units), len(ages), modes.shape[1], ages.shape[1], ALERTED + 1), np.nan)
    standard, shape = survival, (-1.0, 0.0)
    for at in range(len(units)):
        unit = units[at]
        if not unit.scale > 0:
            continue
        if (unit.family, unit.power) != shape:
            standard, shape = standard_ages(unit, log_ages), (unit.family, unit.power)
        weights = logged_weights[min(at, len(logged_weights) - 1)]
        draw = tabulated_draw(units[at:], modes[at], standard, survival, log_quartiles, logged_times, weights)
        for one in range(len(ages)):
            price_setting(draw, monitoring[one], intervals[one], ages[one], totals[at, one], cycles[at, one])
    return totals, cycles
