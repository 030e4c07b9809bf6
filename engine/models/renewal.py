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
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from ..core.arrays import Floats
from ..core.compute.jit import kernel
from .cycle import Cycle
from .distributions import Duration, Masses

Spectra = NDArray[np.complex128]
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
    """The course of a new unit and its successors at ascending `times`."""
    step = float(step)
    nodes = step * np.arange(int(times[-1] / step + _ON_NODE) + 4)
    parts = [cycle.preventive, cycle.failure, _downtime(preventive, nodes), _downtime(corrective, nodes)]
    whole, on_nodes = np.zeros((2, len(parts), len(nodes)))
    for row, part in enumerate(parts):
        _place(np.array(part.times, float), np.array(part.weights, float), part.exact, step, whole[row], on_nodes[row])
    events = _events(whole)

    scheduled = len(cycle.preventive.times) == 1 and preventive.is_fixed
    off_grid = scheduled and not np.array_equal(whole[[0, 2]], on_nodes[[0, 2]])
    if off_grid and times[-1] < _MOST_SHARP_CYCLES * cycle.preventive.times[0]:
        jumps_on_grid = _events(whole * np.array([[1], [0], [1], [0]]))
        jumps = _unbroken_schedule(cycle.preventive, preventive.mean, nodes[-1])
    else:
        jumps_on_grid = events if np.array_equal(whole, on_nodes) else _events(on_nodes)
        jumps = [Masses(nodes, row) for row in jumps_on_grid]

    is_ever_down = preventive.mean > 0 or corrective.mean > 0  # or else the difference below is only rounding
    times, smooth = np.array(times, float), events - jumps_on_grid
    before, through, area = counts = np.empty((3, len(jumps), len(times)))
    for row, sharp in enumerate(jumps):
        _count(sharp.times, sharp.weights, smooth[row], step, times, *counts[:, row])
    return RenewalCurves(
        unavailability=(through[0] + through[1] - through[2] - through[3]).clip(0, float(is_ever_down)),
        replacements=np.maximum(before[0], 0),
        failures=np.maximum(before[1], 0),
        preventive_downtime=(area[0] - area[2]).clip(0, times * (preventive.mean > 0)),
        corrective_downtime=(area[1] - area[3]).clip(0, times * (corrective.mean > 0)),
    )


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
    return np.asarray(fft.irfft(events * (1 / (1 - cycle)), length)[..., :size] / damping)


@lru_cache(maxsize=4)
def _damping(size: int, length: int) -> Floats:
    return np.asarray(np.exp(np.arange(size) * (np.log(_DAMPING) / length)))


def _downtime(duration: Duration, nodes: Floats) -> Masses:
    return Masses(np.array([duration.mean]), np.ones(1)) if duration.is_fixed else duration.distribution().cells(nodes)


@kernel
def _place(times: Floats, weights: Floats, exact: bool, step: float, whole: Floats, on_nodes: Floats) -> None:
    """Add the mass to `whole`, and the part of it that is a jump on a node to `on_nodes` as well."""
    for entry in range(len(times)):
        position, weight = times[entry] / step, weights[entry]
        if position >= len(whole) - 1:
            continue
        nearest, left = int(position + 0.5), int(position)
        if exact and abs(position - nearest) < _ON_NODE and (nearest > 0 or position == 0):
            whole[nearest] += weight
            on_nodes[nearest] += weight
        else:
            whole[left] += weight * (left + 1 - position)
            whole[left + 1] += weight * (position - left)


def _events(parts: Floats) -> Floats:
    """From rows P, F, Dp, Df: the expected starts of each kind of work at each node, then its ends."""

    def transforms(spectra: Spectra) -> tuple[Spectra, Spectra]:
        kinds = len(spectra) // 2
        spectra[kinds:] *= spectra[:kinds]
        return spectra, spectra[kinds:].sum(axis=0)

    has_planned, has_failures = parts[0].any(), parts[1].any()
    if has_planned and has_failures:
        return renewal_series(parts, transforms)
    events = np.zeros(parts.shape)
    if has_planned or has_failures:  # the kind of work that never happens needs no transforms
        rows = slice(int(has_failures), None, 2)
        events[rows] = renewal_series(parts[rows], transforms)
    return events


def _unbroken_schedule(replacement: Masses, downtime: float, until: float) -> list[Masses]:
    """The jumps of a unit whose every cycle so far has reached the scheduled age, in `_events` order."""
    period = replacement.times[0] + downtime
    cycles = np.arange(1.0, until / period + 2)
    chance = replacement.weights[0] ** cycles
    starts = (cycles - 1) * period + replacement.times[0]
    return [
        Masses(starts, chance),
        Masses(starts, 0 * chance),
        Masses(cycles * period, chance),
        Masses(starts, 0 * chance),
    ]


@kernel
def _count(
    jump_times: Floats,
    jumps: Floats,
    smooth: Floats,
    step: float,
    times: Floats,
    before: Floats,
    through: Floats,
    area: Floats,
) -> None:
    """Fill in the events before each time, those up to and at it, and the count's time integral."""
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
