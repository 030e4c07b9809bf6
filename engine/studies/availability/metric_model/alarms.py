"""From an algorithm's metrics to the chance of an alarm at each prediction, and of none so far.

Units with N whole intervals from first prediction to failure are asked at k = 0..N-j. Arrays here hold
those predictions end to end for several N; `starts` says where each N begins.
"""

import math
from typing import NamedTuple, Self

import numpy as np
from scipy import special

from ....core.arrays import TIE, Floats, Integers
from ....core.compute.jit import inner_kernel, kernel
from ..inputs import AvailabilityInputs

_FAR = 7.0  # standard deviations beyond which a normal tail is dropped
_TABLE_STEPS = 512
_NORMAL_TAIL = special.ndtr(-np.arange(-_FAR, _FAR + 2 / _TABLE_STEPS, 1 / _TABLE_STEPS))
_FULLY_PERSISTENT = 1 - 1e-7


class AlgorithmMetrics(NamedTuple):
    """The inputs that describe an algorithm's errors, as a key for caches. A metric has a value for each band."""

    false_positive: tuple[float, ...]
    accuracy_under: tuple[float, ...]
    accuracy_over: tuple[float, ...]
    spread_under: tuple[float, ...]
    spread_over: tuple[float, ...]
    error_model: str
    persistence: float

    @classmethod
    def of(cls, inputs: AvailabilityInputs) -> Self:
        """Take them from the study's inputs."""
        return cls(*(getattr(inputs, name) for name in cls._fields))


PERFECT = AlgorithmMetrics((0.0,), (1.0,), (1.0,), (0.0,), (0.0,), "chebyshev", 0.0)


@kernel
def prediction_starts(spans: Integers, lead: int) -> Integers:
    """Find where each span's predictions begin, and where the last ones end. The lead time is in intervals."""
    starts = np.zeros(len(spans) + 1, np.int64)
    for group, span in enumerate(spans):
        starts[group + 1] = starts[group] + (span - lead + 1 if span > lead else 0)
    return starts


def alarm_chances(algorithm: AlgorithmMetrics, spans: Integers, starts: Integers, threshold: int) -> Floats:
    """Find the chance of an alarm at each prediction, taken alone."""
    profiles = tuple(np.array(profile, float) for profile in algorithm[:5])
    return _alarm_chances(profiles, algorithm.error_model == "normal", spans, starts, threshold)


def no_alarm_probability(chances: Floats, starts: Integers, persistence: float) -> Floats:
    """The chance of no alarm up to and including each prediction."""
    if persistence == 0 or persistence > _FULLY_PERSISTENT:
        return _no_alarm_at_extremes(chances, starts, persistence > 0)
    return _no_alarm_with_persistence(special.ndtri(chances), starts, persistence, _NORMAL_TAIL)


@inner_kernel
def _chance_at_or_below(threshold: float, mean: float, sd: float, normal: bool, harmful: bool) -> float:
    """P(prediction <= threshold). Cantelli's bound gives its most if `harmful`, else its least."""
    gap = threshold - mean
    if sd == 0:
        return 1.0 if gap >= -TIE else 0.0
    if normal:
        return 0.5 * math.erfc(-gap / sd / math.sqrt(2))
    tail = sd**2 / (sd**2 + gap**2)
    if harmful:
        return tail if gap < 0 else 1.0
    return 1 - tail if gap > 0 else 0.0


@inner_kernel
def _alarm_chance(metrics: Floats, normal: bool, r: int, h: int) -> float:
    """With r intervals left:  fp P(under <= h) if r > h, else fp + (1 - fp) P(over <= h)."""
    fp, accuracy_under, accuracy_over, spread_under, spread_over = metrics
    if r > h:
        chance = fp * _chance_at_or_below(h, accuracy_under * r, spread_under * r, normal, True)
    else:
        chance = fp + (1 - fp) * _chance_at_or_below(h, (2 - accuracy_over) * r, spread_over * r, normal, False)
    return float(min(chance, 1.0))


@kernel
def _alarm_chances(profiles: tuple[Floats, ...], normal: bool, spans: Integers, starts: Integers, h: int) -> Floats:
    """Go through each span in stretches within which no metric changes its band.

    A chance depends only on the bands and the remaining life, so most are known from the span before. The bands only
    rise along a life, so their sum names them.
    """
    chances, metrics = np.empty(starts[-1]), np.empty(len(profiles))
    known, known_bands = np.empty(spans.max() + 1), np.full(spans.max() + 1, -1)
    for group, n in enumerate(spans):
        own, first = chances[starts[group] : starts[group + 1]], 0
        while first < len(own):
            end, bands = len(own), 0
            for metric, profile in enumerate(profiles):
                band = first * len(profile) // n
                metrics[metric], bands, end = profile[band], bands + band, min(end, -(-(band + 1) * n // len(profile)))
            for k in range(first, end):
                r = np.uint64(n - k)  # unsigned, so never from the end
                if known_bands[r] != bands:
                    known[r], known_bands[r] = _alarm_chance(metrics, normal, n - k, h), bands
                own[np.uint64(k)] = known[r]
            first = end
    return chances


@kernel
def _no_alarm_at_extremes(chances: Floats, starts: Integers, persistent: bool) -> Floats:
    """The running product of 1 - p, or its running minimum if errors persist fully."""
    no_alarm = np.empty(starts[-1])
    for group in range(len(starts) - 1):
        own, so_far = chances[starts[group] :], no_alarm[starts[group] : starts[group + 1]]
        unalarmed = 1.0
        for k in range(len(so_far)):
            so_far[k] = unalarmed = min(unalarmed, 1 - own[k]) if persistent else unalarmed * (1 - own[k])
    return no_alarm


@kernel
def _no_alarm_with_persistence(scores: Floats, starts: Integers, persistence: float, tail: Floats) -> Floats:
    """The sum over nodes z of weight * product over k of Phi(z - level_k).

    Only nodes near a level change, so the work for a prediction does not grow with their number.
    """
    own, shared = math.sqrt(1 - persistence), math.sqrt(persistence)
    # The trapezoid rule converges geometrically once its step resolves the integrand's steepest rise.
    step = min(0.5, 0.4 * own / shared)
    nodes = step * np.arange(-math.ceil(6 / step), math.ceil(6 / step) + 1)
    weights = np.exp(-(nodes**2) / 2)
    weights, nodes, levels = weights / weights.sum(), nodes * shared / own, np.clip(scores, -40, 40) / own
    no_alarm = np.empty(starts[-1])
    for group in range(len(starts) - 1):
        unalarmed, total, first = weights.copy(), 1.0, 0
        for at in range(starts[group], starts[group + 1]):
            level = levels[at]
            for node in range(np.uint64(first), np.uint64(len(nodes))):
                excess = level - nodes[node]
                if excess <= -_FAR:
                    break
                if excess >= _FAR:
                    kept, first = 0.0, int(np.int64(node)) + 1
                else:
                    position = (excess + _FAR) * _TABLE_STEPS
                    left = np.uint32(position)  # unsigned, so never from the end
                    kept = tail[left] + (position - left) * (tail[left + 1] - tail[left])
                total -= unalarmed[node] * (1 - kept)
                unalarmed[node] *= kept
            no_alarm[at] = max(total, 0.0) if first < len(nodes) else 0.0
    return no_alarm
