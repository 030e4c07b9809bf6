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
        """Those among the `inputs`."""
        return cls(*(getattr(inputs, name) for name in cls._fields))


PERFECT = AlgorithmMetrics((0.0,), (1.0,), (1.0,), (0.0,), (0.0,), "chebyshev", 0.0)


@kernel
def prediction_starts(spans: Integers, lead: int) -> Integers:
    """Where the predictions of each of the `spans` begin, and the last ones end, with `lead` in intervals."""
    starts = np.zeros(len(spans) + 1, np.int64)
    for group, span in enumerate(spans):
        starts[group + 1] = starts[group] + (span - lead + 1 if span > lead else 0)
    return starts


def alarm_chances(algorithm: AlgorithmMetrics, spans: Integers, threshold: int, lead: int) -> Floats:
    """The chance of an alarm at each prediction, taken alone."""
    profiles = tuple(np.array(profile, float) for profile in algorithm[:5])
    starts = prediction_starts(spans, lead)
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
def _in_band(profile: Floats, k: int, n: int) -> float:
    """A metric at prediction k of n. Most have one band, which spares a slow division."""
    return float(profile[0 if len(profile) == 1 else k * len(profile) // n])


@kernel
def _alarm_chances(profiles: tuple[Floats, ...], normal: bool, spans: Integers, starts: Integers, h: int) -> Floats:
    """With r = N - k:  fp P(under <= h) if r > h, else fp + (1 - fp) P(over <= h)."""
    false_positive, accuracy_under, accuracy_over, spread_under, spread_over = profiles
    chances = np.empty(starts[-1])
    for group, n in enumerate(spans):
        for k in range(starts[group + 1] - starts[group]):
            r = n - k
            fp = _in_band(false_positive, k, n)
            if r > h:
                mean = _in_band(accuracy_under, k, n) * r
                sd = _in_band(spread_under, k, n) * r
                chance = fp * _chance_at_or_below(h, mean, sd, normal, True)
            else:
                mean = (2 - _in_band(accuracy_over, k, n)) * r
                sd = _in_band(spread_over, k, n) * r
                chance = fp + (1 - fp) * _chance_at_or_below(h, mean, sd, normal, False)
            chances[starts[group] + k] = min(chance, 1.0)
    return chances


@kernel
def _no_alarm_at_extremes(chances: Floats, starts: Integers, persistent: bool) -> Floats:
    """The running product of 1 - p, or its running minimum if errors persist fully."""
    no_alarm = np.empty_like(chances)
    for group in range(len(starts) - 1):
        unalarmed = 1.0
        for at in range(starts[group], starts[group + 1]):
            unalarmed = min(unalarmed, 1 - chances[at]) if persistent else unalarmed * (1 - chances[at])
            no_alarm[at] = unalarmed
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
    no_alarm = np.empty_like(levels)
    for group in range(len(starts) - 1):
        unalarmed, total, first = weights.copy(), 1.0, 0
        for at in range(starts[group], starts[group + 1]):
            for node in range(first, len(nodes)):
                excess = levels[at] - nodes[node]
                if excess <= -_FAR:
                    break
                if excess >= _FAR:
                    kept, first = 0.0, node + 1
                else:
                    position = (excess + _FAR) * _TABLE_STEPS
                    left = np.uint32(position)  # unsigned, so never from the end
                    kept = tail[left] + (position - left) * (tail[left + 1] - tail[left])
                total -= unalarmed[node] * (1 - kept)
                unalarmed[node] *= kept
            no_alarm[at] = max(total, 0.0) if first < len(nodes) else 0.0
    return no_alarm
