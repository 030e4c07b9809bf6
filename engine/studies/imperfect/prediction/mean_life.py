"""The mean remaining life, up to a cap, of a unit whose drift is known: a backward sweep on a grid of levels.

With V the life still to be counted, g a step's Gaussian increment and q its chance of a repair:

    U(y) = dt/2 + (1 - q) V(y) + q E[V(y after a repair)]
    V(x) = dt/2 + sum over y < w of g(y - x) (1 - exp(-2 (w - x)(w - y) / variance)) U(y)

The exponential is the chance that the level touched w between the two ends of the step.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ....core.arrays import Floats
from ....core.compute.jit import inner_kernel, kernel
from ....core.compute.threads import map_threads
from ..wear.model import RepairProcess, WearModel

_FEWEST_CELLS, _MOST_CELLS = 64, 160
_STEP_GROWTH = 0.04
_MOST_REPAIRS_IN_A_STEP = 0.1
_NEGLIGIBLE = 1e-7
_TOUCH_REACH = -math.log(_NEGLIGIBLE) / 2


@dataclass(frozen=True)
class Levels:
    """An even grid of wear levels. A new unit is at index `new`, and failure is one step above the last."""

    step: float
    new: int
    count: int


def level_grid(model: WearModel, step: float, cap: float) -> Levels:
    """Choose a grid that resolves one step's noise, and goes as far below new as noise or repairs can."""
    noise = max(0.9 * model.diffusion * math.sqrt(step), model.span / _MOST_CELLS)
    cells = max(_FEWEST_CELLS, math.ceil(model.span / noise))
    repairs = model.repairs
    depth = 2 * model.diffusion * math.sqrt(cap)
    if not repairs.clipped:
        depth += (float(repairs.expected(cap)) + 1) * repairs.shape * repairs.scale
    new = math.ceil(min(depth / model.span, 3) * cells) + 1
    return Levels(model.span / cells, new, new + cells)


def capped_lives(model: WearModel, levels: Levels, drifts: Floats, step: float, cap: float, ages: Floats) -> Floats:
    """Compute the capped mean remaining life by age, drift and level."""
    repairs, ends = model.repairs, [0.0]
    longest = _MOST_REPAIRS_IN_A_STEP / repairs.rate if repairs.rate else cap
    while ends[-1] < cap:  # the far future needs less detail
        ends.append(min(cap, ends[-1] + max(step, min(_STEP_GROWTH * ends[-1], longest))))
    times, lengths, recovery = ages[:, None] + np.array(ends), np.diff(ends), _recovery_weights(repairs, levels)
    # A repair at the end of a long step stands for those on both sides of it.
    reach = np.append(np.maximum(lengths - step, 0) / 2, 0)
    growth, chances = np.diff(times**model.exponent), np.diff(repairs.expected(times + reach))
    noise, floor = (model.diffusion / levels.step) ** 2, levels.new if repairs.clipped else 0

    def sweep(age: int) -> Floats:
        return _sweep(drifts / levels.step, growth[age], lengths, noise, chances[age], recovery, floor)

    return np.array(map_threads(sweep, range(len(ages))))


def _recovery_weights(repairs: RepairProcess, levels: Levels) -> Floats:
    """Find the chance that a repair removes 0, 1, 2... levels, rounding so as to keep its mean."""
    edges = np.arange(levels.count) * levels.step / repairs.scale
    below = repairs.shape * special.gammainc(repairs.shape + 1, edges)
    limited_mean = below + edges * special.gammaincc(repairs.shape, edges)
    return np.asarray(-np.diff(np.diff(limited_mean) / edges[1], prepend=1, append=0))


@inner_kernel
def _increment(mean: float, variance: float, weights: Floats) -> tuple[int, int]:
    """Fill `weights` with the chances of moving by first, first + 1... levels; return first and their number."""
    reach = (len(weights) - 3) // 2
    mean = min(max(mean, -1e6), 1e6)
    nearest = math.floor(mean + 0.5)
    offset = mean - nearest
    if variance < 0.5:  # too narrow to sample: match the mean, and the variance as far as the grid allows
        square = max(variance + offset**2, abs(offset))
        weights[0], weights[1], weights[2] = (square - offset) / 2, 1 - square, (square + offset) / 2
        return nearest - 1, 3
    half = int(min(4.5 * math.sqrt(variance) + 1, reach))
    # The ratio of one Gaussian weight to the last falls by a fixed factor, which spares an exponential for each.
    weight, ratio, fall, total = 1.0, math.exp((half + offset - 0.5) / variance), math.exp(-1 / variance), 0.0
    for index in range(2 * half + 1):
        weights[index], total = weight, total + weight
        weight, ratio = weight * ratio, ratio * fall
    for index in range(2 * half + 1):
        weights[index] *= 1 / total
    return nearest - half, 2 * half + 1


@inner_kernel
def _add_moved(total: Floats, values: Floats, first: int, weights: Floats, room: Floats) -> None:
    """total[i] += the sum of weights[k] * values[max(i + first + k, 0)], with nothing beyond the last value.

    It takes four weights at a time, since storing the totals takes longer than the arithmetic.
    """
    size = len(total) + len(weights) + 3
    start, end = min(max(-first, 0), size), min(max(len(values) - first, 0), size)
    room[:start], room[end:size] = values[0], 0.0
    for at in range(start, end):
        room[np.uint64(at)] = values[np.uint64(at + first)]
    for k in range(0, len(weights), 4):
        left, moved = len(weights) - k, room[k:]
        a, b = weights[k], weights[k + 1] if left > 1 else 0.0
        c, d = weights[k + 2] if left > 2 else 0.0, weights[k + 3] if left > 3 else 0.0
        for i in range(len(total)):
            total[i] += a * moved[i] + b * moved[i + 1] + c * moved[i + 2] + d * moved[i + 3]


@kernel
def _sweep(
    drifts: Floats, growth: Floats, lengths: Floats, noise: float, chances: Floats, recovery: Floats, floor: int
) -> Floats:
    """Run the backward recursion for each drift. Wear is in levels, and `noise` is its variance per unit of time."""
    count, deepest = len(recovery), np.flatnonzero(recovery > _NEGLIGIBLE).max()
    room = np.empty(5 * count + 6)
    lives, ahead, weights = np.zeros((len(drifts), count)), np.empty(count), np.empty(4 * count + 3)
    for step in range(len(lengths) - 1, -1, -1):
        half, chance, variance = lengths[step] / 2, chances[step], noise * lengths[step]
        # The chance of touching failure, by the product of the gaps to it at the step's two ends.
        touched = np.exp(-2 / variance * np.arange(min(int(_TOUCH_REACH * variance), count**2) + 1))
        repaired = chance * recovery[deepest::-1]
        for row in range(len(drifts)):
            life = lives[row]
            for level in range(count):
                ahead[level] = half + life[level] * (1 - chance if level >= floor else 1.0)
            if chance:
                _add_moved(ahead[floor:], life[floor:], -deepest, repaired, room)
            first, moves = _increment(drifts[row] * growth[step], variance, weights)
            life[:] = half
            _add_moved(life, ahead, first, weights[:moves], room)
            for gap in range(1, min(count + 1, len(touched))):  # gaps count levels down from failure
                for later_gap in range(max(1, gap - first - moves + 1), min(count, gap - first) + 1):
                    if gap * later_gap >= len(touched):
                        break
                    lost = touched[gap * later_gap] * weights[gap - later_gap - first]
                    life[count - gap] -= lost * ahead[count - later_gap]
    return lives
