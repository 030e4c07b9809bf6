"""What happens in a cycle under every policy, from one pass over the paths. Prices come later.

A unit stays in service under a threshold for as long as all its inspections have predicted at least that much.
So for each interval it is enough to follow the lowest prediction so far, and to credit each stretch between
inspections to that rank: it counts for every threshold below. A level limit works alike, on the margin to failure.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ....core.arrays import Floats, Integers
from ....core.compute.cache import stage
from ....core.compute.jit import kernel
from ....core.compute.threads import map_threads
from ....core.study import Progress
from ..prediction.predictor import Lookup, Predictor, predict
from ..wear.model import WearModel
from ..wear.paths import PathStates, StepTables, draw_units, empty_states, follow_path, step_tables
from .grid import LEVEL_LIMITS, THRESHOLDS, PolicyGrid

BATCHES = 20
LENGTH, INSPECTIONS, REPAIRS, FAILURES = range(4)
_STRETCHES, _REPAIRS, _ENDS, _FAILURES, _HALF_STEPS_SHORT = range(5)
_BY_PREDICTION, _BY_LEVEL = range(2)


class CycleMeans(NamedTuple):
    """Means per cycle of `LENGTH`, `INSPECTIONS`, `REPAIRS` and `FAILURES`, for one policy or a grid of them."""

    means: Floats
    """By quantity and policy."""
    batches: Floats
    """By quantity, batch and policy. Their scatter gives the sampling error."""

    def at(self, *cell: int) -> "CycleMeans":
        """Select one policy of the grid."""
        index: tuple[Any, ...] = (..., *cell)
        return CycleMeans(self.means[index], self.batches[index].astype(float))


@dataclass(frozen=True, eq=False)
class Outcomes:
    """The means per cycle of every policy on the grid, before any price is put on them."""

    grid: PolicyGrid
    predictive: CycleMeans
    """By the grid's interval and threshold. An extra, last threshold replaces at the first inspection."""
    level_limit: CycleMeans
    """By the grid's interval, and the margin to failure in `LEVEL_LIMITS`ths of the span."""
    scheduled: CycleMeans
    """By the age of replacement in steps, less one. The last is the service limit."""


@stage(keep=2)
def with_sudden(outcomes: Outcomes, share: float) -> Outcomes:
    """Mix in units whose readings give no sign. They are inspected, but no rule ever replaces them early."""

    def mixed(family: CycleMeans) -> CycleMeans:
        return CycleMeans(*((1 - share) * part + share * part[..., :1] for part in family))

    return replace(outcomes, predictive=mixed(outcomes.predictive), level_limit=mixed(outcomes.level_limit))


def try_policies(
    models: Sequence[WearModel], grid: PolicyGrid, predictor: Predictor, paths: int, seed: int, progress: Progress
) -> Outcomes:
    """Simulate units once, and follow every policy on them.

    Args:
        models: How units really wear: one model, or one for each batch.
        grid: The time step, intervals and thresholds.
        predictor: What an inspection predicts.
        paths: The number of units.
        seed: Decides the units.
        progress: Told the share of the work that is done.

    Returns:
        The means per cycle, in all and by batch.
    """
    tables = [step_tables(model, grid.step, grid.steps) for model in models]
    lookup = predictor.lookup(grid.step * np.arange(grid.steps + 1))
    strides, thresholds = grid.strides, grid.thresholds
    sizes = (paths + np.arange(BATCHES)) // BATCHES

    def run(batch: int) -> tuple[Floats, Floats, Floats]:
        model, shared = models[batch % len(models)], tables[batch % len(models)]
        drifts, keys = draw_units(model.drift, sizes[batch], seed, batch)
        tallies, events = _tally(shared, drifts, keys, empty_states(grid.steps), lookup, strides, thresholds)
        return (
            _inspected(tallies[_BY_PREDICTION], strides, len(thresholds) + 1, grid.step),
            _inspected(tallies[_BY_LEVEL], strides, LEVEL_LIMITS + 1, grid.step),
            _scheduled(events, sizes[batch], grid.step),
        )

    def family(totals: tuple[Floats, ...]) -> CycleMeans:
        batches, overall = np.empty((BATCHES, *totals[0].shape), np.float32), np.zeros(totals[0].shape)
        for batch, total in enumerate(totals):  # in place, since large new arrays take longer than a preview's paths
            np.divide(total, sizes[batch], out=batches[batch])
            overall += total
        return CycleMeans(overall / paths, batches.swapaxes(0, 1))

    return Outcomes(grid, *map(family, zip(*map_threads(run, range(BATCHES), progress), strict=True)))


@kernel
def _inspected(tallies: Integers, strides: Integers, ranks: int, step: float) -> Floats:
    """Sum the tallies by quantity, interval and threshold. A threshold takes those of all ranks above it."""
    totals = np.empty((4, len(strides), ranks))
    for column, stride in enumerate(strides):
        length = inspections = repairs = failures = 0.0
        for rank in range(ranks - 1, -1, -1):
            tally = tallies[column, rank + 1]
            length += tally[_STRETCHES] * stride - tally[_HALF_STEPS_SHORT] / 2
            inspections += tally[_STRETCHES] - tally[_ENDS]
            repairs, failures = repairs + tally[_REPAIRS], failures + tally[_FAILURES]
            totals[LENGTH, column, rank], totals[INSPECTIONS, column, rank] = step * length, inspections
            totals[REPAIRS, column, rank], totals[FAILURES, column, rank] = repairs, failures
    return totals


def _scheduled(events: Integers, units: int, step: float) -> Floats:
    repairs, failures = events.cumsum(axis=1)
    length = step * np.cumsum(units - failures + events[1] / 2)
    return np.array([length, np.zeros(len(length)), repairs, failures])


@kernel
def _tally(
    tables: StepTables,
    drifts: Floats,
    keys: Integers,
    states: PathStates,
    lookup: Lookup,
    strides: Integers,
    thresholds: Floats,
) -> tuple[Integers, Integers]:
    """Follow the units, and tally them by rule, interval and rank. Also count the repairs and failures in each step.

    A rank is the number of thresholds that a unit passes. The thresholds are evenly spaced on the map, and more widely
    beyond it.
    """
    steps, top, shown, limits = len(tables.growth), len(thresholds), THRESHOLDS, LEVEL_LIMITS
    tallies = np.zeros((2, len(strides), max(top, limits) + 2, 5), np.int32)  # `MOST_UNIT_STEPS` bounds them
    events = np.zeros((2, steps), np.int64)
    lives, ranks = np.empty(steps), np.empty((steps, 2), np.uint8)
    bend, per_margin = thresholds[shown - 1], limits / tables.span
    fine, coarse = 1 / thresholds[1], 1 / (thresholds[shown] - bend)
    levels, repairs = states.level, states.repairs
    for unit in range(len(drifts)):
        end, failed = follow_path(tables, drifts[unit], keys[unit], states)
        events[1, end - 1] += failed
        predict(lookup, 0, levels, states.total_wear, lives[:end])
        for step in range(end):
            events[0, step] += repairs[step + 1] - repairs[step]
            ranks[step, 0] = int(min(min(lives[step], bend) * fine + max(lives[step] - bend, 0) * coarse + 1, top))
            ranks[step, 1] = int(min((tables.span - levels[step]) * per_margin, limits) + 1)
        for column in range(len(strides)):
            stride, last = np.uint64(strides[column]), np.uint64(end)  # unsigned indices need no test for sign
            rank, level_rank = np.uint8(top + 1), np.uint8(limits + 1)
            before, due = 0, stride
            while True:
                so_far = repairs[due if due < last else last]
                tallies[_BY_PREDICTION, column, rank, _STRETCHES] += 1
                tallies[_BY_PREDICTION, column, rank, _REPAIRS] += so_far - before
                tallies[_BY_LEVEL, column, level_rank, _STRETCHES] += 1
                tallies[_BY_LEVEL, column, level_rank, _REPAIRS] += so_far - before
                if due >= last:
                    break
                rank, level_rank = min(rank, ranks[due, 0]), min(level_rank, ranks[due, 1])
                before, due = so_far, due + stride
            for rule, final in ((_BY_PREDICTION, rank), (_BY_LEVEL, level_rank)):
                tallies[rule, column, final, _ENDS] += 1
                tallies[rule, column, final, _FAILURES] += failed
                tallies[rule, column, final, _HALF_STEPS_SHORT] += 2 * np.int64(due - last) + failed
    return tallies, events
