"""The Bayesian filter on a grid of crack sizes: the particle filter's answer, without its particles.

A step's growth is shared between two nodes so as to keep its mean. Powers of that matrix give the move from one
inspection to the next and the chance of surviving any number of steps, and both are then merged into cells. A
reading leaves weight on few cells, so the kernel works only within that window.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ....core.arrays import Floats, Integers, whole_steps
from ....core.compute.cache import shared_stage, stage
from ....core.compute.jit import kernel
from ....models.crack.growth import MOST_STEPS, Crack, too_slow
from ....models.crack.size_grid import node_weights, size_nodes, sizes_after_step
from ..units.cohort import Inspections

_START_NODES, _GROWTH_NODES, _NODES_PER_CELL = 240, 480, 3
_SCORE_EDGES = np.linspace(-6.5, 6.5, 521)
_LEAST_SURVIVAL = 5e-3
"""The survival table ends here, past the highest percentile that may be asked for."""
_WINDOW = 5.0
"""Standard deviations of noise beyond which a cell is ruled out."""


@dataclass(frozen=True, eq=False)
class FilterGrid:
    """A crack model on the filter's grid. Neighbouring nodes are merged into cells."""

    one_step: Floats
    """The transition matrix between nodes. What a row lacks of 1 is the chance of failure."""
    sizes: Floats
    """The mean crack size of each cell."""
    survival: Floats
    """For 0, 1, ... steps (rows), the chance that a crack in each cell outlasts them."""

    def percentile_steps(self, percentile: float) -> Integers:
        """Find a percentile of the steps to failure, for a crack that is known to be in each cell."""
        return np.asarray(np.count_nonzero(self.survival > 1 - percentile / 100, axis=0))


@shared_stage(keep=4)
def filter_grid(crack: Crack) -> FilterGrid:
    """Discretise a crack model. Raises `InputError` if some cracks take too many steps to fail."""
    start, growth = size_nodes(crack, _START_NODES + 1, _GROWTH_NODES + 1)
    nodes, scores = np.append(start[:-1], growth), (_SCORE_EDGES[1:] + _SCORE_EDGES[:-1]) / 2
    chances, count = np.diff(special.ndtr(_SCORE_EDGES)), len(nodes) - 1
    sizes = np.vstack(sizes_after_step(crack, start[:-1], growth[:-1], scores))
    one_step = _flushed(node_weights(sizes, chances / chances.sum(), nodes, 2)[:, :count].astype(np.float32))
    survival: list[Floats] = [np.ones(count, np.float32)]
    while survival[-1][0] > _LEAST_SURVIVAL:
        if len(survival) > MOST_STEPS:
            raise too_slow(f"over {MOST_STEPS:,} steps for some units")
        survival.append(_flushed(one_step @ survival[-1]))
    return FilterGrid(one_step, _by_cell(nodes[:-1]).mean(axis=-1), _by_cell(np.array(survival)).mean(axis=-1))


def _flushed(chances: Floats) -> Floats:
    """Set tiny chances to zero, since their products would be subnormal, and slow."""
    chances[chances < 1e-15] = 0
    return chances


def _by_cell(by_node: Floats) -> Floats:
    return by_node.reshape(*by_node.shape[:-1], -1, _NODES_PER_CELL)


@stage(keep=48)
def _moves(grid: FilterGrid, steps: int) -> Floats:
    """Find the transition matrices between cells over this many steps, and over one more."""
    merged = _by_cell(np.eye(len(grid.one_step), dtype=np.float32)).sum(axis=-1)
    power = grid.one_step
    while steps:
        if steps & 1:
            merged = _flushed(power @ merged)
        if steps := steps >> 1:
            power = _flushed(power @ power)
    both = np.stack([merged, grid.one_step @ merged])
    return np.ascontiguousarray(both.reshape(2, len(grid.sizes), _NODES_PER_CELL, -1).mean(axis=2))


def filter_on_grid(
    crack: Crack, step: float, inspections: Inspections, log_readings: Floats, noise: float, percentile: float
) -> Floats:
    """Predict the remaining life at each inspection, from the logarithms of the measured sizes."""
    grid, ages = filter_grid(crack), inspections.interval * np.arange(inspections.counts.max() + 1)
    steps_at = whole_steps(ages, step)
    usual = int(whole_steps(inspections.interval, step))
    log_sizes = np.log(grid.sizes)
    # A cell stands for a range of sizes, which blurs even a perfect reading.
    spreads = np.hypot(noise, np.gradient(log_sizes) / math.sqrt(12))
    longer = np.clip(np.diff(steps_at) - usual, 0, 1)
    remaining = np.empty(len(log_readings), np.int64)
    tables = _moves(grid, usual), longer, log_sizes, spreads, grid.survival
    _filter(inspections.starts, log_readings, *tables, 1 - percentile / 100, remaining)
    return np.asarray(remaining * step - (ages - steps_at * step)[inspections.numbers()])


@kernel
def _filter(
    starts: Integers,
    log_readings: Floats,
    moves: Floats,
    longer: Integers,
    log_sizes: Floats,
    spreads: Floats,
    survival: Floats,
    outlasting: float,
    remaining: Integers,
) -> None:
    """At each inspection predict, update by the reading's likelihood, and find when survival falls to `outlasting`."""
    cells = len(log_sizes)
    belief, moved = np.zeros(cells, np.float32), np.zeros(cells, np.float32)
    for unit in range(len(starts) - 1):
        belief[0], low, high = 1.0, 0, 1
        for entry in range(starts[unit], starts[unit + 1]):
            reading = log_readings[entry]
            first, end = _window(log_sizes, spreads, reading)
            move, target = moves[longer[entry - starts[unit]]], moved[first:end]
            # The floor lets a reading overrule a belief that has ruled it out.
            target[:] = 1e-20
            for source in range(low, min(high, end)):
                row, weight = move[source, first:end], belief[source]
                for offset in range(end - first):
                    target[offset] += weight * row[offset]
            low, high, total = first, end, 0.0
            for cell in range(low, high):
                score = min(abs(reading - log_sizes[cell]) / spreads[cell], 7.0)
                moved[cell] *= math.exp(-score * score / 2) / spreads[cell]
                total += moved[cell]
            for cell in range(low, high):
                share = moved[cell] / total
                belief[cell] = share if share > 1e-12 else 0.0
            remaining[entry] = _first_step_below(survival, belief, low, high, outlasting)


@kernel
def _window(log_sizes: Floats, spreads: Floats, reading: float) -> tuple[int, int]:
    """Find the range of cells that could have given a reading. It is never empty."""
    first = min(int(np.searchsorted(log_sizes, reading)), len(log_sizes) - 1)
    end, centre = first + 1, min(reading, log_sizes[-1])
    while first > 0 and centre - log_sizes[first - 1] < _WINDOW * spreads[first - 1]:
        first -= 1
    while end < len(log_sizes) and log_sizes[end] - reading < _WINDOW * spreads[end]:
        end += 1
    return first, end


@kernel
def _first_step_below(survival: Floats, belief: Floats, low: int, high: int, outlasting: float) -> int:
    before, after, weights = 0, len(survival) - 1, belief[low:high]
    while after - before > 1:
        middle, alive = (before + after) // 2, 0.0
        row = survival[middle, low:high]
        for offset in range(high - low):
            alive += weights[offset] * row[offset]
        before, after = (middle, after) if alive > outlasting else (before, middle)
    return after
