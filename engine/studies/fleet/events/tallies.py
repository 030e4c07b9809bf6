"""What a simulation counts, worked out from a log of its latest jobs.

The log is a ring with a column for each job, in the order in which they start. The k-th job takes the k-th part to
arrive and the k-th crew to come free. Jobs lack parts while more have become ready than parts have come, so the time
from the k-th of those to the k-th of these adds up to the wait for parts.
"""

import numpy as np

from ....core.arrays import Floats, Integers
from ....core.compute.jit import inner_kernel

# The columns of a batch: counts of jobs, then times summed over units, jobs or parts.
PLANNED, FAILED, FILLED, TRUE_ALERTS, WORK, DOWN_FOR_PART, DOWN_FOR_CREW, PART_WAIT, CREW_WAIT, ON_SHELF = range(10)
TALLIES = 10
# The rows of the log. The first five are readings that ascend. Then come the end of the work, the time of its unit's
# true alert, whether that had stopped, and its row among the units.
ANY_READY, PART_ARRIVED, CREW_FREE, WENT_DOWN, STARTED, ENDED, ALERTED, HAD_STOPPED, UNIT = range(9)
LOG_ROWS = 9
Merged = tuple[int, int, int]
"""How many moments of going down and of coming up have been passed, and the last of them."""


@inner_kernel
def period_of(log: Integers, first: int, count: int) -> tuple[int, int]:
    """Find the earliest and the latest time that some logged jobs add anything to."""
    latest = 0
    for job in range(np.uint64(first), np.uint64(first + count)):
        latest = max(latest, log[ENDED, job])
    return min(log[ANY_READY, first], log[PART_ARRIVED, first], log[WENT_DOWN, first]), latest


@inner_kernel
def add_jobs(tallies: Floats, begin: int, end: int, log: Integers, first: int, count: int, stops_fail: bool) -> None:
    """Add to a batch's tallies as much of some logged jobs as falls between its beginning and its end.

    A unit that has stopped has failed, unless perfect prediction has stopped it on purpose.
    """
    started = failed = filled = true_alerts = work = down_time = down_for_part = wait = part_wait = on_shelf = 0
    for job in range(np.uint64(first), np.uint64(first + count)):
        is_in_batch = (begin <= log[STARTED, job]) & (log[STARTED, job] < end)
        started += is_in_batch
        failed += is_in_batch & stops_fail & (log[HAD_STOPPED, job] > 0)
        filled += (max(begin, log[PART_ARRIVED, job]) <= log[ANY_READY, job]) & (log[ANY_READY, job] < end)
        true_alerts += is_in_batch & (log[ALERTED, job] <= log[STARTED, job])
        ready, part = _clipped(log[ANY_READY, job], begin, end), _clipped(log[PART_ARRIVED, job], begin, end)
        down, start = _clipped(log[WENT_DOWN, job], begin, end), _clipped(log[STARTED, job], begin, end)
        work += _clipped(log[ENDED, job], begin, end) - start
        down_time += start - down
        down_for_part += max(part - down, 0)
        wait += start - ready
        part_wait += max(part - ready, 0)
        on_shelf += start - part
    counts = started - failed, failed, filled, true_alerts
    times = work, down_for_part, down_time - down_for_part, part_wait, wait - part_wait, on_shelf
    for column, value in enumerate((*counts, *times)):
        tallies[column] += value


@inner_kernel
def add_parts_left(tallies: Floats, begin: int, end: int, arrivals: Integers) -> None:
    """Add to a batch's tallies the time on the shelf of the parts that no job has taken."""
    for arrival in arrivals:
        tallies[ON_SHELF] += end - _clipped(arrival, begin, end)


@inner_kernel
def _clipped(time: int, begin: int, end: int) -> int:
    return min(max(time, begin), end)


@inner_kernel
def add_units_down(times: Integers, begin: int, log: Integers, jobs: int, crews: int, merged: Merged) -> Merged:
    """Add up the time spent with each number of units down, by merging the moments when they go down and come up.

    Args:
        times: By the number of units down. It is as long as the log.
        begin: The end of the warm-up, before which no time counts.
        log: The ring of jobs.
        jobs: How many have been logged in all.
        crews: So many of the first moments when a crew is free end no work.
        merged: How far an earlier call has come.

    Returns:
        How far the log has allowed this one to come.
    """
    downs, ups, now = merged
    last = len(times) - 1
    while max(downs, ups) < jobs:
        down, up = log[WENT_DOWN, np.uint64(downs & last)], log[CREW_FREE, np.uint64(ups & last)]
        moment = max(min(down, up), begin)
        times[np.uint64((downs - ups + crews) & last)] += moment - now
        downs, ups, now = downs + (down <= up), ups + (down > up), moment
    return downs, ups, now
