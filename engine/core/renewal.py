"""The renewal equation: from one cycle to expected counts and downtime over time.

With P and F the transforms of the ages at preventive work and at failure, and Dp and Df those of the
downtimes, units are installed with transform R = 1 / (1 - P Dp - F Df). Preventive work then starts with
R P and ends with R P Dp, and likewise for failures. One damped FFT evaluates all four.

Mass between two grid nodes is shared so as to keep its mean, which makes the error second order in the
step. Jumps (a fixed age, a fixed downtime) are tracked apart from the smooth rest and stay sharp if
their times lie on the grid. The run of scheduled replacements without a failure is sharp on any grid.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from .arrays import Floats
from .cycle import Cycle
from .distributions import Duration, Masses

_DAMPING = 1e-10
_ON_NODE = 1e-6
_MOST_SHARP_CYCLES = 100_000


@dataclass(frozen=True, eq=False)
class Course:
    """Expected values at each time. Counts are of actions begun before that time."""

    unavailability: Floats
    replacements: Floats
    failures: Floats
    preventive_downtime: Floats
    corrective_downtime: Floats

    @property
    def downtime(self) -> Floats:
        return self.preventive_downtime + self.corrective_downtime


def solve_renewal(cycle: Cycle, preventive: Duration, corrective: Duration, step: float, times: Floats) -> Course:
    """The course of a new unit and its successors at ascending `times`."""
    nodes = step * np.arange(int(times[-1] / step + _ON_NODE) + 3)
    parts = [
        cycle.preventive,
        cycle.failure,
        *(d.distribution().cells(nodes) for d in (preventive, corrective)),
    ]
    whole, on_nodes = np.stack([_on_grid(part, step, len(nodes)) for part in parts], axis=1)
    events = _events(whole)

    scheduled = len(cycle.preventive.times) == 1 and preventive.is_fixed
    off_grid = not np.array_equal(whole[[0, 2]], on_nodes[[0, 2]])
    if scheduled and off_grid and times[-1] < _MOST_SHARP_CYCLES * cycle.preventive.times[0]:
        jumps_on_grid = _events(whole * np.array([[1], [0], [1], [0]]))
        jumps = _unbroken_schedule(cycle.preventive, preventive.mean, nodes[-1])
    else:
        jumps_on_grid = events if np.array_equal(whole, on_nodes) else _events(on_nodes)
        jumps = [Masses(nodes, row) for row in jumps_on_grid]

    counts = [_count(*pair, nodes, times) for pair in zip(jumps, events - jumps_on_grid, strict=True)]
    before, through, area = np.stack(counts, axis=1)
    return Course(
        unavailability=np.clip(through[0] + through[1] - through[2] - through[3], 0, 1),
        replacements=np.maximum(before[0], 0),
        failures=np.maximum(before[1], 0),
        preventive_downtime=np.clip(area[0] - area[2], 0, times * (preventive.mean > 0)),
        corrective_downtime=np.clip(area[1] - area[3], 0, times * (corrective.mean > 0)),
    )


def _on_grid(masses: Masses, step: float, size: int) -> Floats:
    """Two rows: all the mass, and the part of it that is a jump on a node."""
    inside = masses.times < size * step
    position, weights = masses.times[inside] / step, masses.weights[inside]
    nearest = np.rint(position)
    is_jump = masses.exact & (np.abs(position - nearest) < _ON_NODE) & ((nearest > 0) | (position == 0))
    position = np.where(is_jump, nearest, position)
    left = position.astype(np.int64)
    right_part = weights * (position - left)
    whole = np.bincount(left, weights - right_part, size + 2) + np.bincount(left + 1, right_part, size + 2)
    return np.stack([whole[:size], np.bincount(left, weights * is_jump, size + 2)[:size]])


def _events(parts: Floats) -> Floats:
    """From rows P, F, Dp, Df: the expected starts of each kind of work at each node, then its ends."""
    if not parts[:2].any():
        return np.zeros_like(parts)
    size = parts.shape[1]
    length = fft.next_fast_len(2 * size, real=True)
    damping = _DAMPING ** (np.arange(size) / length)
    spectra = fft.rfft(parts * damping, length)
    spectra[2:] *= spectra[:2]
    spectra *= 1 / (1 - spectra[2] - spectra[3])
    return np.asarray(fft.irfft(spectra, length)[:, :size] / damping)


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


def _count(jumps: Masses, smooth: Floats, nodes: Floats, times: Floats) -> Floats:
    """Three rows: the events before each time, those up to and at it, and the count's time integral."""
    tie = _ON_NODE * nodes[1]
    total = np.concatenate([[0.0], np.cumsum(jumps.weights)])
    moment = np.concatenate([[0.0], np.cumsum(jumps.weights * jumps.times)])
    before, through = np.searchsorted(jumps.times, [times - tie, times + tie])
    smooth_total = np.cumsum(smooth)
    smooth_area = (np.cumsum(smooth_total) - smooth_total) * nodes[1]
    smooth_count = smooth_total - smooth / 2  # half of a node's mass lies after it
    smooth_count[0] = 0
    count = np.interp(times, nodes, smooth_count)
    area = times * total[through] - moment[through] + np.interp(times, nodes, smooth_area)
    return np.stack([total[before] + count, total[through] + count, area])
