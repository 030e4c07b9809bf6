"""A maintenance cycle under the predictive rule, by quadrature over the life. Times are in missions.

A life of n + u missions (n whole, u below 1) is checked with j + u left, for j = n - 1 down to 0, and passes with
chance p(j) = Phi((j + u - threshold) / sd). Its expected successes N and chance of failure F follow from those of a
life one mission shorter:

    fresh        N(n + 1) = 1 + p(n) N(n)      F(n + 1) = p(n) F(n)
    persistent   N(n + 1) = p(n) + N(n)        F(n + 1) = F(n)           N(1) = 1 and F(1) = p(0) in both

So one walk along n serves every life, at each Gauss node in u. Where p and the density change slowly the walk takes
blocks of missions, which bounds the work however short a mission or long the tail.
tests/studies/missions measures the error.
"""

import math

import numpy as np

from ...core.arrays import Floats
from ...core.compute.jit import kernel

_SURE = 7.5
"""Standard deviations beyond which a check's outcome is certain."""
_BLOCK = 1 / 128
"""A block's greatest share of the distance over which p or the density changes."""
_FINE, _COARSE = (np.array(np.polynomial.legendre.leggauss(order)) for order in (6, 3))
_AROUND_THRESHOLD = np.array([-7.0, -4.0, -2.0, 0.0, 2.0, 4.0, 7.0])


@kernel
def _panel_edges(shape: float, scale: float, sd: float, threshold: float) -> Floats:
    """Split the range of u into panels that resolve the steepest part of the density, and the rise of p."""
    late_hazard = scale**-shape + 5
    steepness = shape * late_hazard / (scale * late_hazard ** (1 / shape))
    is_sharp = sd < 1 / 8
    panels = math.ceil(max(steepness / 4, 1.0, 0.0 if is_sharp else 0.5 / sd))
    edges = np.empty(panels + 1 + (len(_AROUND_THRESHOLD) if is_sharp else 0))
    for position in range(len(edges)):
        edge = (
            position / panels if position <= panels else (threshold + sd * _AROUND_THRESHOLD[position - panels - 1]) % 1
        )
        # An insertion sort: the library's takes seconds to compile.
        slot = position
        while slot and edges[slot - 1] > edge:
            edges[slot] = edges[slot - 1]
            slot -= 1
        edges[slot] = edge
    return edges


@kernel
def _block_length(whole: float, excess: float, steepness: float, sd: float) -> float:
    """Choose how many missions to take at once. `excess` is the life left beyond the threshold at the first."""
    length = _BLOCK * whole / steepness
    if length < 2:
        return 1.0
    if excess < _SURE * sd:
        length = min(length, max(_BLOCK * sd, -excess - _SURE * sd, 1e-12 * whole))
    return float(max(1.0, np.floor(length)))


@kernel
def _sum_over_lives(
    part: float, shape: float, scale: float, sd: float, threshold: float, persistent: bool
) -> tuple[float, float, float, float]:
    """Sum the density over n >= 1 at u = `part`: alone, and times n, N and F. It is scaled by 1 / S(1)."""
    first_hazard = scale**-shape
    last_hazard = first_hazard + 22 + 2 / shape
    first_failures = 0.98 * scale * math.exp(-25 / shape)
    mass = possible = successes = failures = 0.0
    whole, successes_so_far, failing = 1.0, 1.0, _passing(part - threshold, sd)
    while True:
        steepness = max(1.0, shape / 2) if whole > first_failures else 1.0
        length = _block_length(whole, whole + part - threshold, steepness, sd)
        middle = whole + (length - 1) / 2
        hazard = ((middle + part) / scale) ** shape
        if hazard > last_hazard:
            return mass, possible, successes, failures
        weight = length * shape * hazard / (middle + part) * math.exp(first_hazard - hazard)
        passing = _passing(middle + part - threshold, sd)
        mass += weight
        possible += weight * middle
        if persistent or passing == 1:
            successes += weight * (successes_so_far + passing * (length - 1) / 2)
            failures += weight * failing
            successes_so_far += passing * length
        elif length == 1:
            successes += weight * successes_so_far
            failures += weight * failing
            successes_so_far, failing = 1 + passing * successes_so_far, passing * failing
        else:
            stopping = 1 - passing
            log_through = length * math.log1p(-stopping)
            through, gained = math.exp(log_through), -math.expm1(log_through) / stopping
            mean_gain = (1 - gained / length) / stopping if stopping * length > 1e-6 else (length - 1) / 2
            successes += weight * (successes_so_far * gained / length + mean_gain)
            failures += weight * failing * gained / length
            successes_so_far, failing = gained + through * successes_so_far, through * failing
        whole += length


@kernel
def _passing(excess: float, sd: float) -> float:
    if excess >= _SURE * sd:
        return 1.0
    return math.erfc(-excess / (sd * math.sqrt(2))) / 2 if excess > -_SURE * sd else 0.0


@kernel
def after_first_mission(shape: float, scale: float, sds: Floats, thresholds: Floats, persistent: bool) -> Floats:
    """Integrate the cycle of units that finish their first mission, for each sd and threshold.

    The three rows are the successes, the failures and the time lost in them, as shares of those of running to failure.
    Each is a ratio of sums on one grid, so the grid's error cancels where the two policies are closest.
    """
    outcome = np.empty((3, len(sds)))
    for column in range(len(sds)):
        sd, threshold = sds[column], thresholds[column]
        edges = _panel_edges(shape, scale, sd, threshold)
        rule = _COARSE if sd > 8 and scale > 200 * max(shape, 1.0) else _FINE
        mass = possible = successes = failures = lost = losable = 0.0
        for panel in range(len(edges) - 1):
            width = edges[panel + 1] - edges[panel]
            for node in range(rule.shape[1] if width > 0 else 0):
                part, weight = edges[panel] + width * (rule[0, node] + 1) / 2, width * rule[1, node]
                sums = _sum_over_lives(part, shape, scale, sd, threshold, persistent)
                mass += weight * sums[0]
                possible += weight * sums[1]
                successes += weight * sums[2]
                failures += weight * sums[3]
                lost += weight * sums[3] * part
                losable += weight * sums[0] * part
        outcome[0, column] = successes / possible
        outcome[1, column] = failures / mass
        outcome[2, column] = lost / losable
    return outcome
