"""The units that the positions will hold, drawn in batches ahead of their use.

A unit's alert, its order and the age at which its job is ready do not depend on the queue, so its whole course can be
drawn beforehand, in loops that the compiler vectorises. Each position has a ring of a few such units, and a row that
has been used is drawn again.
"""

import math
from typing import NamedTuple

import numpy as np

from ....core.arrays import TIE, Floats, Integers
from ....core.compute.jit import inner_kernel, kernel
from ....models.streams import advanced, hashed
from .clock import Clock, reading
from .sampling import draw_share, draw_times

# A unit's course, on the clock. First come its ages when its job is ready, when it stops if no work has started, when
# its part arrives, at its true alert, and at the first alert that calls for work. Then comes the length of its job, if
# it still runs and if it has stopped.
READY, STOP, ARRIVAL, TRUE_ALERT, CALL, WORK_IF_RUNNING, WORK_IF_STOPPED = range(7)
_COLUMNS = 7
_LIFE_DRAW, _WARNING_DRAW, _DETECTION_DRAW, _NEEDLESS_DRAW, _SUPPLY_DRAW, _WORK_DRAW = range(6)
_DRAWS = 6
BLOCK = 128
"""The most units that are drawn at once."""


class Setup(NamedTuple):
    """One policy on one fleet, and how long to simulate it. Distributions are as `time_table` gives them."""

    fleet_size: int
    life: Floats
    detection: float
    warning: Floats
    needless_gap: Floats
    """The running time until a false alert leads to work."""
    response_time: float
    age_limit: float
    is_perfect: bool
    """Whether each unit's life is known, so that it is stopped for planned work at its last moment."""
    works_early: bool
    """Whether a job can be ready while its unit still runs."""
    supply: Floats
    mean_supply: float
    work_if_running: Floats
    work_if_stopped: Floats
    stagger: float
    """The first units are installed at random within this time."""
    warm_up: float
    batch_time: float
    runs: int
    batches_per_run: int
    seed: int


class Units(NamedTuple):
    """The rings of all positions, end to end."""

    courses: Integers
    streams: Integers
    """For each row, the rest of its position's stream, from where the row's next unit takes its draws."""
    ring: int
    """How many rows a position has. It is a power of two."""


@kernel
def first_units(setup: Setup, clock: Clock, run: int, ring: int) -> tuple[Units, Integers]:
    """Fill the rings for a run, and draw when each position's first unit is installed."""
    size, run_stream = setup.fleet_size, hashed(hashed(np.uint64(setup.seed), 0), run)
    units = Units(np.empty((size * ring, _COLUMNS), np.int64), np.empty(size * ring, np.uint64), ring)
    installed, rows = np.empty(size, np.int64), np.arange(size * ring)
    for position in range(size):
        stream = hashed(run_stream, position)
        installed[position] = reading(clock, setup.stagger * draw_share(stream, 0))
        for place in range(ring):
            units.streams[position * ring + place] = advanced(stream, 1 + _DRAWS * place)
    for first in range(0, len(rows), BLOCK):
        draw_units(setup, clock, units, rows[first : first + BLOCK])
    return units, installed


@kernel
def draw_units(setup: Setup, clock: Clock, units: Units, rows: Integers) -> None:
    """Draw the next unit for each of up to `BLOCK` rows."""
    count = len(rows)
    streams, knots = np.empty(count, np.uint64), np.empty(count, np.uint64)
    times, readings = np.empty((_COLUMNS, BLOCK)), np.empty((_COLUMNS, BLOCK), np.int64)
    for at in range(count):
        row = np.uint64(rows[at])
        streams[at], units.streams[row] = units.streams[row], advanced(units.streams[row], _DRAWS * units.ring)
    draw_times(setup.life, streams, _LIFE_DRAW, times[STOP], knots)
    draw_times(setup.warning, streams, _WARNING_DRAW, times[TRUE_ALERT], knots)
    draw_times(setup.needless_gap, streams, _NEEDLESS_DRAW, times[CALL], knots)
    draw_times(setup.supply, streams, _SUPPLY_DRAW, times[ARRIVAL], knots)
    draw_times(setup.work_if_running, streams, _WORK_DRAW, times[WORK_IF_RUNNING], knots)
    draw_times(setup.work_if_stopped, streams, _WORK_DRAW, times[WORK_IF_STOPPED], knots)
    _to_ages(setup, clock, streams, times)
    for column in range(_COLUMNS):
        for at in range(count):
            readings[column, at] = reading(clock, times[column, at])
    for at in range(count):
        course = units.courses[np.uint64(rows[at])]
        for column in range(_COLUMNS):
            course[column] = readings[column, at]


@inner_kernel
def _to_ages(setup: Setup, clock: Clock, streams: Integers, times: Floats) -> None:
    """Replace the drawn lives, warnings, needless gaps and supply times by the ages that follow from them."""
    for at in range(len(streams)):
        life, warning, gap, supply = times[STOP, at], times[TRUE_ALERT, at], times[CALL, at], times[ARRIVAL, at]
        is_detected = draw_share(streams[at], _DETECTION_DRAW) < setup.detection
        alert = max(life - warning, 0.0) if is_detected else math.inf
        call, limit = min(alert, gap), life if setup.is_perfect else setup.age_limit
        due = min(call + setup.response_time, limit)
        ready = min(due, life)
        arrival = min(call, life, max(limit - setup.mean_supply, 0.0)) + supply
        is_in_time = setup.works_early & (due <= life * (1 + TIE))  # work due at the failure prevents it, if prompt
        times[READY, at], times[TRUE_ALERT, at], times[CALL, at] = ready, alert, call
        times[STOP, at] = life + (2 * clock.tick_time if is_in_time else 0.0)
        times[ARRIVAL, at] = ready if abs(arrival - ready) <= TIE * ready else arrival
