"""The warning-time (P-F interval) model: one cycle of a unit whose failures may be preceded by an alert.

A unit fails at age T. With some chance an alert comes a warning time W before that, and planned work follows a
response time r later. False alerts arrive as a Poisson stream, and those that lead to needless work compete with
failure from age r, at the rate mu. Every expectation over T then reduces to the running time that is left after
an age x, J(x) = integral from x of R(s) exp(-mu (s - x)) ds, where R is the life's survival function.

J is exact for a survival function that is linear between 1,200 quantiles, and for a life given as observed values.
W is cut into cells, each placed at its own mean. Against adaptive quadrature, the running time is right to 1e-4 of
itself and the shares to 1e-4, for Weibull shapes of 0.7 to 8.
"""

import math

import numpy as np

from ...core.arrays import TIE, Floats
from ...core.compute.jit import inner_kernel, kernel

RUNNING, FAILED, WARNED, NEEDLESS, ALERTED = range(5)
"""The columns of a cycle: its mean running time, and the chances that it ends in failure, ends in work on a true
alert, ends in needless work, and holds a true alert."""
_AGE, _SURVIVAL, _LEFT, _LIVED, _INDEX = range(5)


@kernel
def life_table(standard_ages: Floats, survival: Floats, scale: float) -> Floats:
    """Tabulate a life: rows of the ages, R, room for J, the integral of R from 0, and an index of the ages.

    The index holds the last column before each of some evenly spaced ages, so that a look-up has few to search.
    """
    table, lived, last = np.empty((5, len(survival))), 0.0, 0
    for at in range(len(survival)):
        lived += (standard_ages[at] - standard_ages[last]) * (survival[at] + survival[last]) * (scale / 2)
        table[_AGE, at], table[_SURVIVAL, at], table[_LIVED, at] = scale * standard_ages[at], survival[at], lived
        last = at
    column, step = 0, table[_AGE, last] / last
    for at in range(len(survival)):
        while column < last - 1 and table[_AGE, column + 1] < at * step * (1 - TIE):
            column += 1
        table[_INDEX, at] = column
    return table


@inner_kernel
def mean_life(table: Floats) -> float:
    """The mean of a tabulated life."""
    return float(table[_LIVED, -1])


@inner_kernel
def _stretch(width: float, first: float, last: float, mu: float, later: float) -> float:
    """J at the start of a stretch over which R runs straight from `first` to `last`, given J at its end."""
    y = mu * width
    if y < 0.02:  # the series is right to 1e-12, and several times as quick
        rest = 1 / 2 - y * (1 / 6 - y * (1 / 24 - y * (1 / 120 - y * (1 / 720))))
        level = 1 - y * rest
        ramp, decay = level - rest, 1 - y * level
    else:
        decay = math.exp(-y)
        level = (1 - decay) / y
        ramp = (level - decay) / y
    return width * (first * level + (last - first) * ramp) + decay * later


@kernel
def fill_time_left(table: Floats, mu: float) -> None:
    """Write J into a life's table, for needless work at the rate `mu`."""
    later = table[_LEFT, -1] = 0.0
    for at in range(table.shape[1] - 2, -1, -1):
        width = table[_AGE, at + 1] - table[_AGE, at]
        later = table[_LEFT, at] = _stretch(width, table[_SURVIVAL, at], table[_SURVIVAL, at + 1], mu, later)


@inner_kernel
def _column_before(table: Floats, age: float) -> int:
    """Find the column that starts the stretch in which an age lies."""
    last = table.shape[1] - 1
    place = age * (last / table[_AGE, last])
    entry = int(min(place, last - 1)) if place > 0 else 0
    low, high = int(table[_INDEX, entry]), int(table[_INDEX, entry + 1]) + 1
    while high - low > 1:
        middle = (low + high) // 2
        if table[_AGE, middle] < age * (1 - TIE):
            low = middle
        else:
            high = middle
    return low


@inner_kernel
def _bulge(table: Floats, age: float) -> float:
    """Estimate by how much a smooth R lies above the table's straight line at an age. Observed lives have none.

    Without it the cost would ripple with the age limit, which moves a flat optimum by up to 0.6%.
    """
    low, ages, survival = _column_before(table, age), table[_AGE], table[_SURVIVAL]
    if not 1 < low < len(ages) - 3 or not ages[low - 1] < ages[low] < ages[low + 1] < ages[low + 2]:
        return 0.0
    before = (survival[low] - survival[low - 1]) / (ages[low] - ages[low - 1])
    after = (survival[low + 2] - survival[low + 1]) / (ages[low + 2] - ages[low + 1])
    half_curvature = (after - before) / (ages[low + 2] + ages[low + 1] - ages[low] - ages[low - 1])
    return float(half_curvature * (age - ages[low]) * (age - ages[low + 1]))


@inner_kernel
def _look_up(table: Floats, mu: float, age: float) -> tuple[float, float, float]:
    """R, J and the integral of R from 0, at any age. A life that ends at this very age has reached it."""
    if age * (1 - TIE) > table[_AGE, -1]:
        return 0.0, 0.0, table[_LIVED, -1]
    low = _column_before(table, age)
    high = low + 1
    width = table[_AGE, high] - table[_AGE, low]
    left = max(table[_AGE, high] - age, 0.0)
    survival = table[_SURVIVAL, high] + (table[_SURVIVAL, low] - table[_SURVIVAL, high]) * (
        left / width if width > 0 else 1.0
    )
    before = (
        table[_LIVED, low] + (min(age, table[_AGE, high]) - table[_AGE, low]) * (table[_SURVIVAL, low] + survival) / 2
    )
    return survival, _stretch(left, survival, table[_SURVIVAL, high], mu, table[_LEFT, high]), before


@kernel
def fill_cycles(
    table: Floats, mu: float, warnings: Floats, weights: Floats, r: float, ages: Floats, cycles: Floats
) -> None:
    """Write a row of `cycles` for each age limit a.

    `weights` add up to p, the chance of an alert. With D(x) = R(x) - mu J(x), the chance of failing after x and
    before any needless work, e = exp(-mu (a - r)) and m = 1 - p P(W >= r), and for a > r:
        running time  = E min(T, r) + m (J(r) - e J(a)) + p E[J(W) - e J(a - r + W); W >= r]
        failures      = 1 - R(r) + m (D(r) - e D(a))
        work on alert = p E[R(r) - mu J(W) - e D(a - r + W); W >= r]
        true alerts   = p E[1 - mu J(r + W) - e D(a + W)]
    """
    reach, left, until_response = _look_up(table, mu, r)
    p, missed, warned_time, alerted = 0.0, 1.0, 0.0, 0.0
    for k in range(len(warnings)):
        p += weights[k]
        alerted += weights[k] * (1 - mu * _look_up(table, mu, r + warnings[k])[1])
        if warnings[k] >= r * (1 - TIE):
            missed -= weights[k]
            warned_time += weights[k] * _look_up(table, mu, warnings[k])[1]
    for i in range(len(ages)):
        a = ages[i]
        reach_limit, left_at_limit, until_limit = _look_up(table, mu, a)
        if reach_limit > 0:
            reach_limit += _bulge(table, a)
        if a <= r:
            running, failed, warned, needless, alerts = until_limit, 1 - reach_limit, 0.0, 0.0, p
            for k in range(len(warnings)):
                alerts -= weights[k] * _look_up(table, mu, a + warnings[k])[0]
        else:
            e = math.exp(-mu * (a - r)) if reach_limit > 0 else 0.0
            time_cut, reach_cut, alerts_cut = 0.0, 0.0, 0.0
            for k in range(len(warnings) if e > 0 else 0):
                later_reach, later_left, _ = _look_up(table, mu, a + warnings[k])
                alerts_cut += weights[k] * (later_reach - mu * later_left)
                if warnings[k] >= r * (1 - TIE):
                    later_reach, later_left, _ = _look_up(table, mu, a - r + warnings[k])
                    time_cut += weights[k] * later_left
                    reach_cut += weights[k] * later_reach
            after_response = missed * (left - e * left_at_limit) + warned_time - e * time_cut
            running, needless, alerts = until_response + after_response, mu * after_response, alerted - e * alerts_cut
            failed = 1 - reach + missed * (reach - mu * left - e * (reach_limit - mu * left_at_limit))
            warned = (1 - missed) * reach - mu * warned_time - e * (reach_cut - mu * time_cut)
        cycles[i, RUNNING] = running
        for column, chance in ((FAILED, failed), (WARNED, warned), (NEEDLESS, needless), (ALERTED, alerts)):
            cycles[i, column] = min(max(chance, 0.0), 1.0)
