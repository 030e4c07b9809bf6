"""The renewal equation: from one cycle to expected counts and downtime over time.

With P and F the transforms of the ages at preventive work and at failure, and Dp and Df those of the
downtimes, units are installed with transform R = 1 / (1 - P Dp - F Df). Preventive work then starts with
R P and ends with R P Dp, and likewise for failures. One damped FFT evaluates all four.

Mass between two grid nodes is shared so as to keep its mean, which makes the error second order in the
step. Jumps (a fixed age, a fixed downtime) are tracked apart from the smooth rest and stay sharp if
their times lie on the grid. The run of scheduled replacements without a failure is sharp on any grid.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, reduce

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from ..core.arrays import Floats
from ..core.compute.jit import kernel
from .cycle import Cycle
from .distributions import NO_MASS, Duration, Masses

Spectra = NDArray[np.complex128]
_Events = tuple[Floats, Floats, Floats]
"""The times and sizes of the jumps in a count, and the smooth rest of it at each node."""
_PLANNED, _FAILURE = range(2)
_NEGLIGIBLE = 1e-16
"""So small a share of the downtimes is not cut into cells."""
_DAMPING = 1e-11
_ON_NODE = 1e-6
_MOST_SHARP_CYCLES = 100_000


@dataclass(frozen=True, eq=False)
class RenewalCurves:
    """Expected values at each time. Counts are of actions begun before that time."""

    unavailability: Floats
    replacements: Floats
    failures: Floats
    preventive_downtime: Floats
    corrective_downtime: Floats

    @property
    def downtime(self) -> Floats:
        """The time spent down so far, from either cause."""
        return self.preventive_downtime + self.corrective_downtime


def solve_renewal(
    cycle: Cycle, preventive: Duration, corrective: Duration, step: float, times: Floats
) -> RenewalCurves:
    """Follow a new unit and its successors, and report at some ascending times."""
    step, times = float(step), np.array(times, float)
    nodes = step * np.arange(int(times[-1] / step + _ON_NODE) + 4.0)
    ages, downtimes = (cycle.preventive, cycle.failure), (preventive, corrective)
    # Work that never happens within the times needs no transforms.
    kinds = [kind for kind, part in enumerate(ages) if _comes_before(*_plain(part), nodes[-1])] or [_FAILURE]
    parts = [*(ages[kind] for kind in kinds), *(_downtime(downtimes[kind], nodes) for kind in kinds)]
    whole, on_nodes = np.zeros((len(parts), len(nodes))), np.zeros((len(parts), len(nodes)))
    found = [_place(*_plain(part), part.exact, step, whole[row], on_nodes[row]) for row, part in enumerate(parts)]
    smooth, (has_jumps, has_smooth) = _events(whole), zip(*found, strict=True)

    planned, jumps = slice(0, None, len(kinds)), [NO_MASS] * len(parts)
    is_scheduled = kinds[0] == _PLANNED and len(cycle.preventive.times) == 1 and preventive.is_fixed
    if is_scheduled and any(has_smooth[planned]) and times[-1] < _MOST_SHARP_CYCLES * cycle.preventive.times[0]:
        smooth[planned] -= _events(whole[planned])
        jumps[planned] = _unbroken_schedule(cycle.preventive, preventive.mean, nodes[-1])
    elif any(has_jumps[: len(kinds)]):
        sharp = slice(None) if all(has_jumps[: len(kinds)]) else slice(has_jumps.index(True), None, len(kinds))
        on_grid = _events(on_nodes[sharp]) if any(has_smooth) else smooth[sharp].copy()
        smooth[sharp] -= on_grid
        jumps[sharp] = [Masses(nodes, row) for row in on_grid]

    down, begun, downtime = np.zeros(len(times)), np.zeros((2, len(times))), np.zeros((2, len(times)))
    for row, kind in enumerate(kinds):
        starts, ends = ((jumps[at].times, jumps[at].weights, smooth[at]) for at in (row, row + len(kinds)))
        _follow(starts, ends, downtimes[kind].mean > 0, step, times, down, begun[kind], downtime[kind])
    return RenewalCurves(down, begun[_PLANNED], begun[_FAILURE], downtime[_PLANNED], downtime[_FAILURE])


def renewal_series(masses: Floats, transforms: Callable[[Spectra], tuple[Spectra | float, Spectra]]) -> Floats:
    """Solve the renewal equation on an even grid: the power series E / (1 - G), by one damped FFT.

    The damping leaves about 1e-11 of the later terms wrapped round into the result, and rounding adds as much.

    Args:
        masses: Probabilities at the grid's nodes, along the last axis.
        transforms: From their transforms, gives E, that of the events in one cycle, and G, that of its length.

    Returns:
        The expected events at each node, over all cycles.
    """
    size = masses.shape[-1]
    length = fft.next_fast_len(2 * size, real=True)
    damping = _damping(size, length)
    padded = np.zeros((*masses.shape[:-1], length))
    np.multiply(masses, damping, out=padded[..., :size])
    events, cycle = transforms(fft.rfft(padded))
    renewals = _geometric_sums(cycle.ravel()).reshape(cycle.shape)
    return np.asarray(fft.irfft(events * renewals, length, overwrite_x=True)[..., :size] / damping)


@kernel
def _geometric_sums(ratios: Spectra) -> Spectra:
    """Find 1 / (1 - ratio). NumPy's division guards against overflow, and takes five times as long."""
    sums = np.empty_like(ratios)
    for at in range(len(ratios)):
        real, imaginary = 1 - ratios[at].real, ratios[at].imag
        scale = 1 / (real**2 + imaginary**2)
        sums[at] = complex(real * scale, imaginary * scale)
    return sums


@lru_cache(maxsize=4)
def _damping(size: int, length: int) -> Floats:
    return np.asarray(np.exp(np.arange(size) * (np.log(_DAMPING) / length)))


def _downtime(duration: Duration, nodes: Floats) -> Masses:
    if duration.is_fixed:
        return Masses(np.array([duration.mean]), np.ones(1))
    times = duration.distribution()
    return times.cells(nodes[: nodes.searchsorted(times.outlived_by(_NEGLIGIBLE)) + 1])


def _plain(masses: Masses) -> tuple[Floats, Floats]:
    return np.ascontiguousarray(masses.times, float), np.ascontiguousarray(masses.weights, float)


@kernel
def _comes_before(times: Floats, weights: Floats, end: float) -> bool:
    for entry in range(len(times)):  # noqa: SIM110, since numba has no generator expressions
        if weights[entry] and times[entry] < end:
            return True
    return False


@kernel
def _place(
    times: Floats, weights: Floats, exact: bool, step: float, whole: Floats, on_nodes: Floats
) -> tuple[bool, bool]:
    """Add the mass to `whole`, and its jumps on nodes to `on_nodes` as well. Say if there are such, and if others."""
    has_jumps = has_smooth = False
    for entry in range(len(times)):
        position, weight = times[entry] * (1 / step), weights[entry]
        if position >= len(whole) - 1 or not weight:
            continue
        nearest, left = int(position + 0.5), np.uint32(position)  # unsigned, so never from the end
        if exact and abs(position - nearest) < _ON_NODE and (nearest > 0 or position == 0):
            whole[nearest] += weight
            on_nodes[nearest] += weight
            has_jumps = True
        else:
            whole[left] += weight * (left + 1 - position)
            whole[left + 1] += weight * (position - left)
            has_smooth = True
    return has_jumps, has_smooth


def _events(parts: Floats) -> Floats:
    """From the ages at each kind of work and then its downtimes, find its expected starts at each node and its ends."""

    def transforms(spectra: Spectra) -> tuple[Spectra, Spectra]:
        ends = spectra[len(spectra) // 2 :]
        ends *= spectra[: len(ends)]
        return spectra, reduce(np.add, ends)

    return renewal_series(parts, transforms)


def _unbroken_schedule(replacement: Masses, downtime: float, until: float) -> list[Masses]:
    """List the starts and the ends of work on a unit whose every cycle so far has reached the scheduled age."""
    period = replacement.times[0] + downtime
    cycles = np.arange(1.0, until / period + 2)
    chance = replacement.weights[0] ** cycles
    return [Masses((cycles - 1) * period + replacement.times[0], chance), Masses(cycles * period, chance)]


@kernel
def _follow(
    starts: _Events,
    ends: _Events,
    takes_time: bool,
    step: float,
    times: Floats,
    down: Floats,
    begun: Floats,
    downtime: Floats,
) -> None:
    """Add one kind of work to the chance of being down, and fill in how much of it has begun and its downtime."""
    before, started, started_area = _count(starts, step, times)
    _, ended, ended_area = _count(ends, step, times)
    for row in range(len(times)):
        begun[row] = max(before[row], 0.0)
        if takes_time:  # or else the differences are only rounding
            down[row] = min(max(down[row] + started[row] - ended[row], 0.0), 1.0)
            downtime[row] = min(max(started_area[row] - ended_area[row], 0.0), times[row])


@kernel
def _count(events: _Events, step: float, times: Floats) -> tuple[Floats, Floats, Floats]:
    """Count the events before each time and those up to and at it, and integrate the count over time."""
    jump_times, jumps, smooth = events
    before, through, area = np.empty(len(times)), np.empty(len(times)), np.empty(len(times))
    tie, next_jump, node = _ON_NODE * step, 0, 0
    jumped = jumped_moment = smooth_area = 0.0
    smooth_total = smooth[0]
    for row in range(len(times)):
        time = times[row]
        while next_jump < len(jumps) and jump_times[next_jump] < time - tie:
            jumped += jumps[next_jump]
            jumped_moment += jumps[next_jump] * jump_times[next_jump]
            next_jump += 1
        now, tied = 0.0, next_jump
        while tied < len(jumps) and jump_times[tied] <= time + tie:
            now, tied = now + jumps[tied], tied + 1
        position = time / step
        while node + 1 <= position:
            smooth_area += smooth_total * step
            node += 1
            smooth_total += smooth[node]
        past = position - node
        at_node = smooth_total - smooth[node] / 2 if node else 0.0  # half of a node's mass lies after it
        before[row] = jumped + at_node + past * (smooth_total + smooth[node + 1] / 2 - at_node)
        through[row] = before[row] + now
        area[row] = time * jumped - jumped_moment + smooth_area + past * step * smooth_total
    return before, through, area
