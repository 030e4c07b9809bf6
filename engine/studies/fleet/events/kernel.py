"""The simulation of positions that share a store and some crews, one job at a time.

It needs no calendar of events. The next job starts as soon as one is ready, a part has come and a crew is free, and
each of those is the head of a priority queue. It goes to the unit that stopped first or, if none has stopped, to the
one that was ready first. That unit's successor then puts its own times in the queues.
"""

from typing import NamedTuple

import numpy as np

from ....core.arrays import Floats, Integers
from ....core.compute.jit import inner_kernel, kernel
from . import tallies as tally
from .clock import END, Clock
from .queues import new_queue, power_of_two, set_time
from .units import ARRIVAL, BLOCK, CALL, READY, STOP, TRUE_ALERT, WORK_IF_RUNNING, Setup, Units, draw_units, first_units

_USED = -1
"""Stands as the age at the stop in a row that has yet to be drawn again."""


class _Fleet(NamedTuple):
    """The state of one run."""

    units: Units
    in_service: Integers
    """Each position's row among the units."""
    installed: Integers
    by_stop: Integers
    """The queue of positions by when their units stop, if no work starts first."""
    by_ready: Integers
    ready_times: Integers
    """As `by_ready`, but each job takes out the earliest, whichever position it goes to."""
    parts: Integers
    crews: Integers


@kernel
def _clock(setup: Setup, spares: int) -> Clock:
    rate = END / (setup.warm_up + setup.batch_time * setup.batches_per_run)
    tick = power_of_two(setup.fleet_size + spares)
    return Clock(rate, tick, tick / rate)


@kernel
def _new_fleet(setup: Setup, clock: Clock, spares: int, crews: int, run: int) -> _Fleet:
    size = setup.fleet_size
    units, installed = first_units(setup, clock, run, power_of_two(2 + 2 * BLOCK // size))
    stops, readies, arrivals = np.empty(size, np.int64), np.empty(size, np.int64), np.zeros(size + spares, np.int64)
    for position, now in enumerate(installed):
        course = units.courses[position * units.ring]
        stops[position], readies[position] = now + course[STOP], now + course[READY]
        arrivals[position] = now + course[ARRIVAL]
    by_stop = by_ready = ready_times = new_queue(stops)
    if setup.works_early:
        by_ready, ready_times = new_queue(readies), new_queue(readies)
    rows, idle = np.arange(0, size * units.ring, units.ring), new_queue(np.zeros(crews, np.int64))
    return _Fleet(units, rows, installed, by_stop, by_ready, ready_times, new_queue(arrivals), idle)


@inner_kernel
def _start_jobs(fleet: _Fleet, works_early: bool, tick: int, log: Integers, first: int, count: int) -> int:
    """Start and log so many jobs, or fewer if a position runs out of drawn units, and say how many."""
    courses, last_place, slot, time = fleet.units.courses, fleet.units.ring - 1, tick - 1, -tick  # masks of bits
    for job in range(np.uint64(first), np.uint64(first + count)):
        ready, part, crew, stop = fleet.ready_times[1], fleet.parts[1], fleet.crews[1], fleet.by_stop[1]
        start, first_in_line = max(ready, part, crew) & time, fleet.by_ready[1]
        has_stopped = stop & time <= start
        position = (stop if has_stopped else first_in_line) & slot
        unit = fleet.in_service[np.uint64(position)]
        successor = unit & ~last_place | (unit + 1) & last_place
        old, new = courses[np.uint64(unit)], courses[np.uint64(successor)]
        if new[STOP] == _USED:
            return int(np.int64(job)) - first
        done = min(start + old[np.uint64(WORK_IF_RUNNING + has_stopped)], END)

        log[tally.ANY_READY, job], log[tally.PART_ARRIVED, job] = ready & time, part & time
        log[tally.CREW_FREE, job], log[tally.WENT_DOWN, job] = crew & time, min(stop & time, start)
        log[tally.STARTED, job], log[tally.ENDED, job] = start, done
        log[tally.ALERTED, job] = fleet.installed[np.uint64(position)] + old[TRUE_ALERT]
        log[tally.HAD_STOPPED, job], log[tally.UNIT, job] = has_stopped, unit

        fleet.in_service[np.uint64(position)], fleet.installed[np.uint64(position)], old[STOP] = successor, done, _USED
        set_time(fleet.by_stop, position, done + new[STOP])
        if works_early:  # otherwise these two are the same queue as that
            set_time(fleet.by_ready, position, done + new[READY])
            set_time(fleet.ready_times, ready & slot, done + new[READY])
        set_time(fleet.parts, part & slot, done + new[ARRIVAL])
        set_time(fleet.crews, crew & slot, done)
    return count


@kernel
def run_fleet(setup: Setup, spares: int, crews: int) -> tuple[Floats, Floats]:
    """Simulate every run of a policy with so many spares and crews.

    Returns:
        The tallies, with a row for each batch, and the time spent with each number of units down.
    """
    crews, clock, per_run = min(crews, setup.fleet_size), _clock(setup, spares), setup.batches_per_run
    edges = END - np.arange(per_run, -1, -1) * int(setup.batch_time * clock.rate)
    room = power_of_two(setup.fleet_size + BLOCK)  # for a block, and for the units that are down when it begins
    log = np.empty((tally.LOG_ROWS, room + 8), np.int64)  # rows a power of two apart would compete for the cache
    batches, time_by_units_down = np.zeros((setup.runs * per_run, tally.TALLIES)), np.zeros(room, np.int64)
    for run in range(setup.runs):
        fleet, own = _new_fleet(setup, clock, spares, crews, run), batches[run * per_run :]
        jobs, merged, is_over = 0, (0, crews, edges[0]), False
        while not is_over:
            first = jobs % room
            count = _start_jobs(fleet, setup.works_early, clock.tick, log, first, min(BLOCK, room - first))
            jobs, last = jobs + count, first + count - 1
            merged = tally.add_units_down(time_by_units_down, edges[0], log, jobs, crews, merged)
            earliest, latest = tally.period_of(log, first, count)
            for batch in range(per_run):
                if edges[batch] <= latest and earliest < edges[batch + 1]:
                    tally.add_jobs(own[batch], edges[batch], edges[batch + 1], log, first, count, not setup.is_perfect)
            draw_units(setup, clock, fleet.units, log[tally.UNIT, first : last + 1])
            is_over = min(log[tally.ANY_READY, last], log[tally.CREW_FREE, last]) >= END
        for batch in range(per_run):
            tally.add_parts_left(own[batch], edges[batch], edges[batch + 1], fleet.parts[len(fleet.parts) // 2 :])
    batches[:, tally.WORK :] /= clock.rate
    return batches, time_by_units_down / clock.rate


@kernel
def sample_jobs(setup: Setup, spares: int, crews: int, positions: int) -> list[tuple[int, ...]]:
    """List the jobs of the first positions that end after one run's warm-up, with those still to come at its end.

    Returns:
        A row for each job: its position, and the times of the first alert that calls for it, of its being ready, of
        its unit going down, of its start and of its end, and then whether the unit had stopped. Times are readings
        of the clock, and what has not happened in the run is at `END` or later.
    """
    jobs: list[tuple[int, ...]] = []
    clock, log = _clock(setup, spares), np.empty((tally.LOG_ROWS, BLOCK), np.int64)
    fleet, count = _new_fleet(setup, clock, spares, min(crews, setup.fleet_size), 0), 0
    courses, ring, never = fleet.units.courses, fleet.units.ring, 4 * END
    while not count or log[tally.STARTED, count - 1] < END:
        count = _start_jobs(fleet, setup.works_early, clock.tick, log, 0, BLOCK)
        for job, unit in enumerate(log[tally.UNIT, :count]):
            if unit // ring < positions and log[tally.ENDED, job] >= setup.warm_up * clock.rate:
                installed = log[tally.ALERTED, job] - courses[unit, TRUE_ALERT]
                call, ready = installed + courses[unit, CALL], installed + courses[unit, READY]
                down, start, end = log[tally.WENT_DOWN, job], log[tally.STARTED, job], log[tally.ENDED, job]
                jobs.append((unit // ring, call, ready, down, start, end, log[tally.HAD_STOPPED, job]))
        draw_units(setup, clock, fleet.units, log[tally.UNIT, :count])
    for position, unit in enumerate(fleet.in_service[:positions]):
        now, course = fleet.installed[position], courses[unit]
        jobs.append((position, now + course[CALL], now + course[READY], now + course[STOP], never, never, 0))
    return jobs
