"""A campaign that is judged after every replacement, and the exact chance of each way in which it can end."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy.special import bdtr

from ...core.arrays import Flags, Floats, Integers
from ...core.compute.cache import shared_stage
from ...core.compute.jit import kernel
from .inputs import VerificationInputs
from .requirement import ROUNDING, Requirement
from .rows import FloorPoint

_NEGLIGIBLE = 1e-18


class Risk(NamedTuple):
    """The chance of each way in which a campaign can end, and its mean length."""

    verified: float
    failed: float
    ran_out: float
    expected_replacements: float
    verified_at_deadline: float
    """The chance of passing if the trial is judged only at its end, with no confidence floor."""


class Ending(NamedTuple):
    """The replacement at which a campaign ended. Both are None if it is open, or ran out."""

    verified_at: int | None
    failed_at: int | None


@dataclass(frozen=True)
class Plan:
    """A sequential trial: it passes on meeting the requirement, fails below the floor, or runs out at the deadline."""

    requirement: Requirement
    deadline: int
    floor_points: tuple[FloorPoint, ...]

    @classmethod
    def of(cls, inputs: VerificationInputs) -> Self:
        """Take the plan from the inputs."""
        return cls(inputs.requirement, inputs.deadline, inputs.baseline)

    def floor(self, replacements: Integers) -> Floats:
        """Interpolate the confidence floor. It is 0 before its first point, and never above the required confidence."""
        if not self.floor_points:
            return np.zeros(len(replacements))
        counts, levels = zip(
            *sorted((point.replacements, point.confidence) for point in self.floor_points), strict=True
        )
        floor = np.interp(replacements, counts, levels, left=0.0)
        return np.asarray(np.minimum(floor, self.requirement.required_confidence))

    def risk(self, true_fraction: float) -> Risk:
        """Find how trials end if the algorithm really avoids this share of failures."""
        passing, surviving = _regions(self)
        verified, failed, ran_out, expected = _follow(passing, surviving, 1 - true_fraction)
        fewest, most = passing[-1]
        too_few, not_too_many = (
            bdtr(x, self.deadline, 1 - true_fraction) if x >= 0 else 0.0 for x in (fewest - 1, most)
        )
        at_deadline = max(float(not_too_many - too_few), 0.0)
        return Risk(min(verified, 1.0), min(failed, 1.0), min(ran_out, 1.0), min(expected, self.deadline), at_deadline)

    def ending(self, missed: Flags) -> Ending:
        """Find how a trial ended, from whether each of its replacements was a miss."""
        misses = np.cumsum(missed[: self.deadline])
        passes, survives = (
            (region[1 : len(misses) + 1, 0] <= misses) & (misses <= region[1 : len(misses) + 1, 1])
            for region in _regions(self)
        )
        ends = np.flatnonzero(passes | ~survives)
        if not len(ends):
            return Ending(None, None)
        return Ending(int(ends[0]) + 1, None) if passes[ends[0]] else Ending(None, int(ends[0]) + 1)


@shared_stage(keep=8)
def _regions(plan: Plan) -> tuple[Integers, Integers]:
    """For each n from 0, find the range of misses that verifies, and the range that stays above the floor."""
    requirement, counts = plan.requirement, np.arange(plan.deadline + 1)
    band = np.array([requirement.lower, requirement.upper, requirement.prior_avoided, requirement.prior_missed], float)
    best, start = requirement.best_misses(counts), float(requirement.confidence(0, 0))
    passing, surviving = (
        np.column_stack([_trace_edge(band, start, levels - ROUNDING, best, side) for side in (-1, 1)])
        for levels in (np.full(len(counts), requirement.required_confidence), plan.floor(counts))
    )
    return passing, surviving


@kernel
def _across_band(band: Floats, a: float, b: float) -> float:
    """f^a (1 - f)^b / B(a, b) at the top of the band, less the same at its bottom."""
    log_beta = math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)
    bottom = np.exp(a * np.log(band[0]) + b * np.log1p(-band[0]) - log_beta)
    return float(np.exp(a * np.log(band[1]) + b * np.log1p(-band[1]) - log_beta) - bottom)


@kernel
def _one_more_miss(band: Floats, n: int, x: int) -> float:
    """confidence(n, x + 1) - confidence(n, x)."""
    a, b = n - x - 1 + band[2], x + band[3]
    return float(_across_band(band, a, b) * (1 / a + 1 / b))


@kernel
def _trace_edge(band: Floats, start: float, levels: Floats, best: Integers, side: int) -> Integers:
    """For each n, find the furthest x on one side of `best` whose confidence reaches the level.

    The edge moves little from one n to the next, so it is followed with I(a + 1, b) = I(a, b) - t / a and
    I(a, b + 1) = I(a, b) + t / b, where t = f^a (1 - f)^b / B(a, b), and no incomplete beta function is needed.
    Where no x reaches the level, the edge lies past `best`, so that the range is empty.
    """
    edge = np.zeros(len(levels), np.int64)
    x, confidence = 0, start
    for n in range(1, len(levels)):
        a = n - 1 - x + band[2]
        confidence -= _across_band(band, a, x + band[3]) / a
        if levels[n] <= 0:
            edge[n] = n if side > 0 else 0
            continue
        while x != best[n] and (confidence < levels[n] or (best[n] - x) * side > 0):
            step = 1 if best[n] > x else -1
            confidence += step * _one_more_miss(band, n, min(x, x + step))
            x += step
        while confidence >= levels[n] and 0 <= x + side <= n:
            beyond = confidence + side * _one_more_miss(band, n, min(x, x + side))
            if beyond < levels[n]:
                break
            x, confidence = x + side, beyond
        edge[n] = x if confidence >= levels[n] else x - side
    return edge


@kernel
def _follow(passing: Integers, surviving: Integers, miss: float) -> tuple[float, float, float, float]:
    """Carry the chance of each x among open campaigns forward: P(n, x) = (1 - miss) P(n-1, x) + miss P(n-1, x-1).

    Returns the chances of verifying, failing and running out, and the mean number of replacements.
    """
    before, after = np.zeros(len(passing) + 2), np.zeros(len(passing) + 2)  # x is at index x + 1
    before[1], low, high = 1.0, 0, 0
    verified = failed = ended_at = 0.0
    for n in range(1, len(passing)):
        before[low], before[high + 2] = 0.0, 0.0
        high += 1
        same, fewer, mixed = before[low + 1 : high + 2], before[low : high + 1], after[low + 1 : high + 2]
        for i in range(len(mixed)):
            mixed[i] = (1 - miss) * same[i] + miss * fewer[i]
        before, after = after, before
        passed = _take(before, max(low, passing[n, 0]), min(high, passing[n, 1]))
        dropped = _take(before, low, min(high, surviving[n, 0] - 1)) + _take(
            before, max(low, surviving[n, 1] + 1), high
        )
        verified, failed, ended_at = verified + passed, failed + dropped, ended_at + n * (passed + dropped)
        while low <= high and before[low + 1] < _NEGLIGIBLE:
            low += 1
        while low <= high and before[high + 1] < _NEGLIGIBLE:
            high -= 1
        if low > high:
            break
    ran_out = _take(before, low, high)
    return verified, failed, ran_out, ended_at + ran_out * (len(passing) - 1)


@kernel
def _take(chances: Floats, low: int, high: int) -> float:
    total = 0.0
    for x in range(low, high + 1):
        total += chances[x + 1]
        chances[x + 1] = 0.0
    return total
