"""The Weibull's maximum likelihood for exact failures and running units, which may be counted and enter late.

A row adds log f(time) if it failed and log S(time) if not, less log S(entry), all times its count. The scale has a
closed form, which leaves one equation in the shape. Its root is found to 1e-11.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from ...core.arrays import Floats, Integers
from .estimate import Estimate

_LOG_SHAPES = -5.0, 14.0
_MOST_STEPS = 100
LARGEST_LOG = 600.0
"""The largest logarithm of a scale that a float can hold, with room to compute."""


class _Exposure:
    """The ages over which units were watched, as signed weights at the logarithms of their ends."""

    def __init__(self, time: Floats, count: Floats, entry: Floats) -> None:
        late = entry > 0
        self.log_oldest = math.log(time.max())
        # Relative to the oldest, so that no power overflows and the unit of time drops out.
        self.logs = np.log(np.append(time, entry[late])) - self.log_oldest
        self.weights = np.append(count, -count[late])

    def powers(self, shape: float) -> Floats:
        return np.asarray(self.weights * np.exp(shape * self.logs))

    def log_scale(self, shape: float, failures: float) -> float:
        """Find the log scale of the Weibull that expects this many failures."""
        total = float(self.powers(shape).sum())
        return self.log_oldest + math.log(total / failures) / shape if total > 0 else math.inf


def _columns(time: ArrayLike, count: ArrayLike | None, entry: ArrayLike | None) -> tuple[Floats, Floats, Floats]:
    times = np.asarray(time, float)
    counts = np.ones_like(times) if count is None else np.asarray(count, float)
    return times, counts, np.zeros_like(times) if entry is None else np.asarray(entry, float)


def fit_weibull(
    time: ArrayLike,
    failed: ArrayLike,
    count: ArrayLike | None = None,
    entry: ArrayLike | None = None,
    shape: float | None = None,
) -> Estimate | None:
    """Fit a Weibull by maximum likelihood.

    Args:
        time: Each row's age at failure, or when last seen running. Positive.
        failed: Whether the row failed.
        count: How many units each row stands for. The default is 1.
        entry: The age at which each row came under watch. The default is 0.
        shape: A shape to hold.

    Returns:
        The estimate, or None if no finite one exists.
    """
    times, counts, entries = _columns(time, count, entry)
    failure_counts = counts * np.asarray(failed, bool)
    failures = float(failure_counts.sum())
    if not failures:
        return None
    exposure = _Exposure(times, counts, entries)
    mean_log = float((failure_counts * exposure.logs[: len(times)]).sum()) / failures
    used = shape or float(likeliest_shapes(exposure.logs, exposure.weights, mean_log)[0])
    if math.isnan(used) or abs(log_scale := exposure.log_scale(used, failures)) > LARGEST_LOG:
        return None

    log_hazard = used * (mean_log + exposure.log_oldest - log_scale)
    log_likelihood = failures * (math.log(used) + log_hazard - mean_log - exposure.log_oldest - 1)
    powers, scores = exposure.powers(used), used * (exposure.logs + exposure.log_oldest - log_scale)
    first, second = (float((powers * terms).sum() / powers.sum()) for terms in (scores, scores**2))
    if shape:
        covariance = np.diag([0.0, 1 / used**2])
    elif (determinant := 1 + second - first**2) > 0:
        covariance = np.array([[1, first / used], [first / used, (1 + second) / used**2]]) / determinant
    else:
        return None
    return Estimate(used, math.exp(log_scale), log_likelihood, covariance / failures)


def likeliest_shapes(logs: Floats, weights: ArrayLike, mean_log: ArrayLike, start: ArrayLike = 1.0) -> Floats:
    """Solve the Weibull's likelihood equation for one sample, or for many at once along the last axis.

    With the scale eliminated it reads 1 / shape + mean_log = sum(w * t^shape * log t) / sum(w * t^shape). The
    difference of its sides falls with the shape, so Newton's method is kept within a bracket round the one root.

    Args:
        logs: Logarithms of the ages at which units left (or came under) watch, less that of the oldest.
        weights: The units that left at each age; negative for those that came.
        mean_log: The mean of `logs` over the failures.
        start: A first guess.

    Returns:
        The shapes, with a last axis of length 1. NaN where no finite shape is likeliest.
    """
    low, high = (np.full((*logs.shape[:-1], 1), end) for end in _LOG_SHAPES)
    at = np.clip(np.log(start), low, high)
    with np.errstate(all="ignore"):
        for _ in range(_MOST_STEPS):
            shape = np.exp(at)
            powers = np.asarray(weights) * np.exp(shape * logs)
            total, moments = powers.sum(axis=-1, keepdims=True), powers * logs
            first, second = (terms.sum(axis=-1, keepdims=True) / total for terms in (moments, moments * logs))
            slope = np.where(total > 0, 1 / shape + np.asarray(mean_log) - first, np.nan)
            low, high = np.where(slope > 0, at, low), np.where(slope > 0, high, at)
            newton = at + np.clip(slope / (1 / shape + shape * (second - first**2)), -1, 1)
            before, at = at, np.where((newton < low) | (newton > high), (low + high) / 2, newton)
            if not (np.abs(at - before) > 1e-11).any():
                break
    return np.where((at > _LOG_SHAPES[0] + 1e-6) & (at < _LOG_SHAPES[1] - 1e-6), np.exp(at), np.nan)


def weibull_scale_for(time: Floats, count: Integers, entry: Floats, shape: float, failures: float) -> float | None:
    """The scale at which these units would expect so many `failures`, at this `shape`. None if it is not finite."""
    log_scale = _Exposure(*_columns(time, count, entry)).log_scale(shape, failures)
    return math.exp(log_scale) if abs(log_scale) <= LARGEST_LOG else None
