"""The event loop: positions that share a store and some crews.

A unit's whole course is drawn when its work starts, since its alert, its order and the age at which its job is ready do
not depend on the queue. That leaves four events: a delivery, the end of work, a job that becomes ready, and the
failure of a unit that waits. At one instant they come in that order, so a part that is due on the day is in time.
"""

import math
from typing import NamedTuple

import numpy as np

from ....core.arrays import TIE, Floats, Integers
from ....core.compute.jit import inner_kernel, kernel
from ....models.streams import hashed
from .queues import earliest, empty_heap, join, leave, pop, push, set_time
from .sampling import draw_share, draw_time

# The columns of a batch: counts of jobs, then times summed over units, jobs or parts.
PLANNED, FAILED, FILLED, TRUE_ALERTS, WORK, DOWN_FOR_PART, DOWN_FOR_CREW, PART_WAIT, CREW_WAIT, ON_SHELF = range(10)
TALLIES = 10
# The columns of a logged job, as times on the fleet's clock. The call is the first alert that calls for work.
CALL, READY, FAILURE, START, END, POSITION = range(6)
JOB_COLUMNS = 6
# A unit in service has the first three, and then: the time of its true alert, whether it is down when its job starts,
# and when its part arrives. Only a part that is still on order when the job is ready joins the deliveries.
_TRUE_ALERT, _STOPPED, _ARRIVAL = 3, 4, 5
_DRAWS, _WORK_DRAW = 6, 5
# What stands in `behind` for a position that is in no queue.
_RUNNING, _AT_WORK = -1, -2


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
    supply: Floats
    mean_supply: float
    planned_work: Floats
    failure_work: Floats
    stagger: float
    """The first units are installed at random within this time."""
    warm_up: float
    batch_time: float
    runs: int
    batches_per_run: int
    seed: int


@inner_kernel
def _install(setup: Setup, units: Floats, position: int, stream: np.uint64, draw: int, now: float) -> None:
    """Draw the course of a unit that starts to run `now`."""
    life, alert = draw_time(setup.life, stream, draw), math.inf
    if setup.detection > 0:
        warned = max(life - draw_time(setup.warning, stream, draw + 1), 0.0)
        alert = warned if draw_share(stream, draw + 2) < setup.detection else math.inf
    call = min(alert, draw_time(setup.needless_gap, stream, draw + 3))
    limit = life if setup.is_perfect else setup.age_limit
    due = min(call + setup.response_time, limit)
    ready = min(due, life)
    arrival = min(call, life, max(limit - setup.mean_supply, 0.0)) + draw_time(setup.supply, stream, draw + 4)
    units[position, CALL], units[position, READY], units[position, FAILURE] = now + call, now + ready, now + life
    units[position, _TRUE_ALERT], units[position, _STOPPED] = now + alert, due > life * (1 + TIE)
    units[position, _ARRIVAL] = now + (ready if abs(arrival - ready) <= TIE * ready else arrival)


@inner_kernel
def _log(jobs: Floats, row: int, units: Floats, position: int, start: float, end: float) -> None:
    jobs[row, CALL], jobs[row, READY] = units[position, CALL], units[position, READY]
    jobs[row, FAILURE] = units[position, FAILURE] if units[position, _STOPPED] else math.inf
    jobs[row, START], jobs[row, END], jobs[row, POSITION] = start, end, position


@inner_kernel
def _run(
    setup: Setup,
    spares: int,
    crews: int,
    run: int,
    tallies: Floats,
    time_by_units_down: Floats,
    jobs: Floats,
    state: tuple[Floats, Floats, Integers, Integers, Integers, Integers, Integers, Floats],
) -> int:
    """Fill a row of `tallies` for each batch of one `run`, and return how many rows of `jobs` it has filled."""
    units, times, tree, streams, draws, ahead, behind, deliveries = state
    size, run_stream = setup.fleet_size, hashed(hashed(np.uint64(setup.seed), 0), run)
    stopped_head, running_head = size, size + 1
    shelf, on_order, busy, stopped, waiting, logged, now = spares, 0, 0, 0, 0, 0, 0.0
    for position in range(size):
        streams[position] = stream = hashed(run_stream, position)
        _install(setup, units, position, stream, 1, setup.stagger * draw_share(stream, 0))
        set_time(times, tree, position, min(units[position, READY], units[position, _ARRIVAL]), False)

    for batch in range(-1, setup.batches_per_run):
        end = setup.warm_up + (batch + 1) * setup.batch_time
        started = failed = filled = true_alerts = 0
        work = down_for_part = down_for_crew = part_wait = crew_wait = on_shelf = 0.0
        while True:
            position = earliest(times, tree)
            moment = max(min(deliveries[1], times[position], end), now)
            elapsed, now = moment - now, moment
            work += elapsed * busy
            on_shelf += elapsed * shelf
            time_by_units_down[np.uint64(stopped + busy)] += elapsed * (batch >= 0)
            # The first in line have a part on the shelf, and lack only a crew.
            down_for_part += elapsed * max(stopped - shelf, 0)
            down_for_crew += elapsed * min(stopped, shelf)
            part_wait += elapsed * max(waiting - shelf, 0)
            crew_wait += elapsed * min(waiting, shelf)

            if now == end:
                break
            arrival, ready = units[position, _ARRIVAL], units[position, READY]
            if deliveries[1] <= times[position]:
                on_order, shelf, position = pop(deliveries, on_order), shelf + 1, -1
            elif behind[position] == _AT_WORK:
                behind[position] = _RUNNING
                set_time(times, tree, position, min(ready, arrival), arrival < ready)
                busy, position = busy - 1, -1
            elif arrival < ready:
                units[position, _ARRIVAL] = math.inf
                set_time(times, tree, position, ready, False)
                shelf, position = shelf + 1, -1
            else:
                if arrival < math.inf:
                    units[position, _ARRIVAL] = math.inf
                    if arrival == ready and not (waiting and busy < crews):
                        shelf += 1  # no other job can take it
                    else:
                        on_order = push(deliveries, on_order, arrival)
                        if arrival == ready:
                            continue
                if behind[position] >= 0:  # it was waiting, and fails
                    leave(ahead, behind, position)
                    units[position, _STOPPED], waiting = 1.0, waiting - 1
                else:
                    filled += shelf > waiting
                if not (shelf and busy < crews):
                    is_stopped = units[position, _STOPPED] > 0
                    join(ahead, behind, stopped_head if is_stopped else running_head, position)
                    set_time(times, tree, position, math.inf if is_stopped else units[position, FAILURE], False)
                    stopped, waiting = stopped + is_stopped, waiting + 1
                    continue
            # One event frees one part or one crew, so it starts one job at most.
            if position < 0:
                if not (waiting and shelf and busy < crews):
                    continue
                position = behind[stopped_head if stopped else running_head]
                leave(ahead, behind, position)
                stopped, waiting = max(stopped - 1, 0), waiting - 1

            stream, draw = streams[position], 1 + _DRAWS * draws[position]
            is_failure = units[position, _STOPPED] > 0 and not setup.is_perfect
            done = now + draw_time(setup.failure_work if is_failure else setup.planned_work, stream, draw + _WORK_DRAW)
            started, failed, shelf = started + 1, failed + is_failure, shelf - 1
            true_alerts += units[position, _TRUE_ALERT] <= now
            if logged < len(jobs) and done >= setup.warm_up:
                _log(jobs, logged, units, position, now, done)
                logged += 1
            busy, behind[position] = busy + 1, _AT_WORK
            set_time(times, tree, position, done, True)
            draws[position] += 1
            _install(setup, units, position, stream, draw + _DRAWS, done)

        row = tallies[run * setup.batches_per_run + max(batch, 0)]  # the first batch overwrites the warm-up
        row[PLANNED], row[FAILED], row[FILLED], row[TRUE_ALERTS] = started - failed, failed, filled, true_alerts
        row[WORK], row[DOWN_FOR_PART], row[DOWN_FOR_CREW] = work, down_for_part, down_for_crew
        row[PART_WAIT], row[CREW_WAIT], row[ON_SHELF] = part_wait, crew_wait, on_shelf

    for position in range(size):
        if logged < len(jobs) and behind[position] >= 0:
            _log(jobs, logged, units, position, math.inf, math.inf)
            logged += 1
    return logged


@kernel
def run_fleet(setup: Setup, spares: int, crews: int, most_jobs: int) -> tuple[Floats, Floats, Floats]:
    """Simulate every run of a `setup` with this many `spares` and `crews`.

    Returns:
        The tallies, with a row for each batch; the time spent with each number of units down; and up to `most_jobs`
        of the last run's jobs that end after its warm-up, with infinity for what had not happened when it ended.
    """
    size, leaves = setup.fleet_size, 1
    while leaves < size:  # with every leaf at one depth, the processor foresees the end of each climb
        leaves *= 2
    tallies, time_by_units_down = np.empty((setup.runs * setup.batches_per_run, TALLIES)), np.zeros(size + 1)
    jobs, logged = np.empty((most_jobs, JOB_COLUMNS)), 0
    for run in range(setup.runs):
        ahead, behind = np.empty(size + 2, np.int32), np.full(size + 2, _RUNNING, np.int32)
        for head in (size, size + 1):
            ahead[head] = behind[head] = head
        state = (
            np.empty((size, _ARRIVAL + 1)),
            np.full(leaves, np.inf),
            np.full(2 * leaves, np.inf).view(np.uint64),
            np.empty(size, np.uint64),
            np.full(size, 0, np.int32),
            ahead,
            behind,
            empty_heap(size + spares),  # each part is on order, on the shelf or about to be ordered
        )
        logged = _run(setup, spares, crews, run, tallies, time_by_units_down, jobs, state)
    return tallies, time_by_units_down, jobs[:logged]
