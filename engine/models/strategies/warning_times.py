"""How long before a failure its alert comes, as cells of time and probability: from monitoring, or from rounds.

Rounds follow the delay-time model. A sign shows for a lognormal time S. Rounds fall on the calendar, so the first
comes a uniform share of an interval after the sign, and each finds it with the chance q. The delay X until it is
found is then uniform within each interval, with geometric weights, and the tails of the warning S - X are sums of
the lognormal's partial moments.

Cells are no narrower than a `resolution` over which the life changes little. One edge lies at the response time, so
that no cell is partly late.
"""

import math

import numpy as np

from ...core.arrays import TIE, Floats
from ...core.compute.jit import inner_kernel, kernel
from ..distributions import cell_means

_SCORES = np.linspace(-4, 5, 96)
_EVEN_EDGES = 32
_LOG_NEVER_FOUND = math.log(1e-7)
_NEGLIGIBLE = 1e-8
_MOST_TERMS = 128
"""Where more rounds than this may pass before a sign is found, several are summed as one."""
_SHORTEST_STEP = 1e-6
"""As a share of the sign time. Differences over a shorter one would be lost in rounding."""


@inner_kernel
def _normal_share(score: float) -> float:
    return 0.5 * math.erfc(-score * math.sqrt(0.5))


@kernel
def _partial_moments(mean: float, sigma: float, time: float) -> tuple[float, float, float]:
    """E[S^n; S >= time] for n = 0, 1 and 2, where log S has the standard deviation `sigma`."""
    if sigma == 0:
        return (1.0, mean, mean * mean) if mean >= time else (0.0, 0.0, 0.0)
    score = math.log(mean / time) / sigma - sigma / 2 if time > 0 else math.inf
    square = mean * mean * math.exp(sigma * sigma)
    return _normal_share(score), mean * _normal_share(score + sigma), square * _normal_share(score + 2 * sigma)


@kernel
def _edges(mean: float, sigma: float, response_time: float, resolution: float, even_edges: int) -> Floats:
    """Quantiles of a lognormal time, after so many `even_edges` from 0 to its median."""
    edges, count, median = np.zeros(even_edges + len(_SCORES) + 2), 1, mean * math.exp(-sigma * sigma / 2)
    for at in range(even_edges + len(_SCORES)):
        edge = median * (at / even_edges if at < even_edges else math.exp(sigma * _SCORES[at - even_edges]))
        edge = np.floor(edge / resolution) * resolution if resolution > 0 else edge
        if edges[count - 1] < response_time < edge:
            edges[count], count = response_time, count + 1
        if edges[count - 1] < edge:
            edges[count], count = edge, count + 1
    if edges[count - 1] < response_time:
        edges[count], count = response_time, count + 1
    return edges[:count]


@kernel
def lognormal_warnings(mean: float, sigma: float, response_time: float, resolution: float) -> tuple[Floats, Floats]:
    """The times and weights of a supplier's lognormal warning."""
    if sigma == 0 or mean == 0:
        return np.full(1, mean), np.full(1, 1.0)
    edges = _edges(mean, sigma, response_time, resolution, 0)
    survival, moments = np.empty(len(edges)), np.empty(len(edges))
    for at in range(len(edges)):
        survival[at], moments[at], _ = _partial_moments(mean, sigma, edges[at])
    return cell_means(edges, survival, moments)


@kernel
def logged_warnings(
    times: Floats, weights: Floats, stretch: float, response_time: float, resolution: float
) -> tuple[Floats, Floats]:
    """The ascending warning `times` of a trial, multiplied by `stretch`, with those that lie close together merged."""
    merged, masses, count, last_cell = np.zeros(len(times)), np.zeros(len(times)), 0, (-1.0, False)
    for at in range(len(times)):
        time = times[at] * stretch
        cell = np.floor(time / resolution) if resolution > 0 else time, time >= response_time * (1 - TIE)
        if weights[at] > 0:
            count, last_cell = count + (cell != last_cell), cell
            masses[count - 1] += weights[at]
            merged[count - 1] += (time - merged[count - 1]) * weights[at] / masses[count - 1]
    return merged[:count], masses[:count]


@kernel
def round_warnings(
    sign_time: float, sigma: float, interval: float, chance: float, response_time: float, resolution: float
) -> tuple[Floats, Floats]:
    """The warnings from rounds that each find a sign with this `chance`. The weights add up to the share found."""
    edges = _edges(sign_time, sigma, response_time, resolution, _EVEN_EDGES)
    longest = sign_time * math.exp(sigma * (_SCORES[-1] - sigma / 2))
    log_missed = math.log1p(-chance) if chance < 1 else -math.inf
    rounds = min(longest / interval, _LOG_NEVER_FOUND / log_missed)
    together = np.ceil(max(rounds / _MOST_TERMS, _SHORTEST_STEP * sign_time / interval, 1.0))
    step, found = together * interval, -math.expm1(together * log_missed)
    survival, moments = np.zeros(len(edges)), np.zeros(len(edges))
    for at in range(len(edges)):
        unfound, density, excess, square = 1.0, 0.0, 0.0, 0.0
        for term in range(int(rounds / together) + 2):
            time = edges[at] + term * step
            share, first, second = _partial_moments(sign_time, sigma, time)
            last_excess, last_square = excess, square
            excess, square = first - time * share, (second - time * (2 * first - time * share)) / 2
            survival[at] += density * (last_excess - excess)
            moments[at] += density * (last_square - square)
            density, unfound = unfound * found / step, unfound * (1 - found)
            if time > longest or density * step * share < _NEGLIGIBLE:
                break
        moments[at] += edges[at] * survival[at]
    return cell_means(edges, survival, moments)
