"""The paper's metrics over normalised life (FP, FN and CFFP), and the chain that it builds from them."""

from dataclasses import dataclass

import numpy as np

from ....core.arrays import TIE, Floats, Integers
from ....core.compute.cache import stage
from ....core.compute.jit import kernel
from ..costs.horizon import resized
from ..prediction.campaign import Campaign, Improvement, is_improved
from .chain import Chain

_NO_IMPROVEMENT = Improvement()


@dataclass(frozen=True, eq=False)
class Metrics:
    """The paper's metrics of a predictor. Y is the predicted remaining life, and R the true one."""

    false_positive: Floats
    """For each bin of age over life, and each distance i: the share of predictions with Y <= R / max(i, 1)."""
    false_negative: Floats
    """For each bin: the share of predictions with R <= interval < Y."""
    share_by_last: Floats
    """w[K]: the share of units whose last inspection is K."""
    empty_bins: int

    def cumulative(self, last: int) -> Floats:
        """Find the uncapped CFFP at inspections 0..K of a unit whose last inspection is K."""
        return _cumulative(self.false_positive, last, last, _NO_IMPROVEMENT)

    def chain(self, slots: int, change: Improvement = _NO_IMPROVEMENT) -> tuple[Chain, float]:
        """Build the metric chain, and give the largest CFFP before it was capped at 1."""
        passing, failing, largest = _shares(self.false_positive, self.false_negative, self.share_by_last, slots, change)
        return Chain.of(passing, failing, slots), largest


@stage(keep=2)
def paper_metrics(campaign: Campaign, bins: int) -> Metrics | None:
    """Measure the paper's metrics, or give None for an algorithm that makes no predictions."""
    inspections = campaign.inspections
    if campaign.predicted is None:
        return None
    share_by_last = np.bincount(inspections.counts, campaign.cohort.weights).astype(float)
    depths, misses = np.zeros((bins, len(share_by_last) + 1)), np.zeros(bins)
    # The paper's alarm comes at one interval, so an earlier threshold counts as a more cautious predictor.
    predicted = campaign.predicted / campaign.alarm_intervals if campaign.alarm_intervals > 1 else campaign.predicted
    _tally(inspections.starts, inspections.lives, predicted, inspections.interval, depths, misses)
    at_least = np.cumsum(depths[:, ::-1], axis=1)[:, ::-1]
    filled = np.flatnonzero(at_least[:, 0])
    if not len(filled):
        return Metrics(at_least, misses, share_by_last, bins)
    nearest = filled[np.abs(np.arange(bins)[:, None] - filled).argmin(axis=1)]
    false_positive = at_least[nearest] / at_least[nearest, :1]
    false_positive[:, 0] = false_positive[:, 1]
    return Metrics(false_positive, misses[nearest] / at_least[nearest, 0], share_by_last, bins - len(filled))


def counted_cumulative(campaign: Campaign, last: int) -> Floats:
    """Count the true CFFP: the share of units with last inspection K that has alarmed by each of 0..K."""
    inspections = campaign.inspections
    units = np.flatnonzero(inspections.counts == last)
    unalarmed = np.cumprod(1.0 - campaign.alarm[inspections.starts[units, None] + np.arange(last)], axis=1)
    return np.append(0.0, np.clip(1 - np.average(unalarmed, axis=0, weights=campaign.cohort.weights[units]), 0, 1))


def pooled_hazards(campaign: Campaign, distances: int) -> Floats:
    """Find the first-alarm hazard at each distance from failure. The last entry pools all greater distances."""
    arrived, alarmed = (
        np.append(resized(part[None], distances - 1), part[distances - 1 :].sum()) for part in campaign.hazards
    )
    return np.minimum(np.divide(alarmed, arrived, np.zeros(distances), where=arrived > 0), 1)


@kernel
def _tally(starts: Integers, lives: Floats, predicted: Floats, interval: float, depths: Floats, misses: Floats) -> None:
    """Count each prediction under its bin and the largest i for which Y <= R / i."""
    bins, deepest = len(misses), depths.shape[1] - 1
    for unit in range(len(lives)):
        for entry in range(starts[unit], starts[unit + 1]):
            age, prediction = (entry - starts[unit] + 1) * interval, predicted[entry]
            part = min(int(bins * age / lives[unit] + TIE), bins - 1)
            depth = (lives[unit] - age) / prediction + TIE if prediction > 0 else deepest
            depths[part, int(min(depth, deepest))] += 1
            if entry + 1 == starts[unit + 1] and prediction > interval * (1 + TIE):
                misses[part] += 1


@kernel
def _bin(inspection: int, last: int, bins: int) -> int:
    """The bin that holds s / (K + 0.5)."""
    return 2 * bins * inspection // (2 * last + 1)


@kernel
def _cumulative(false_positive: Floats, last: int, until: int, change: Improvement) -> Floats:
    """Sum FP into CFFP. An improvement d scales FP by 1 - d, but by 1 + d at alpha = 0, which is a true alarm."""
    total = np.zeros(until + 1)
    for inspection in range(1, until + 1):
        distance = last - inspection
        chance = false_positive[_bin(inspection, last, len(false_positive)), distance]
        if is_improved(change, inspection, distance):
            chance = min(chance * (1 + change.share), 1.0) if distance <= 1 else chance * (1 - change.share)
        total[inspection] = total[inspection - 1] + chance
    return total


@kernel
def _shares(
    false_positive: Floats, false_negative: Floats, share_by_last: Floats, slots: int, change: Improvement
) -> tuple[Floats, Floats, float]:
    """A[s] = sum over K >= s of w[K] max(0, 1 - CFFP(s, K)), and F[s] = w[s] FN. No alarm precedes F[0]."""
    passing, failing, largest = np.zeros(slots), np.zeros(slots), 0.0
    for last in range(len(share_by_last)):
        if share_by_last[last] == 0:
            continue
        total = _cumulative(false_positive, last, min(last, slots - 1), change)
        largest = max(largest, total[-1])
        for inspection in range(len(total)):
            passing[inspection] += share_by_last[last] * max(0.0, 1 - total[inspection])
        if 0 < last < slots:
            missed = false_negative[_bin(last, last, len(false_negative))]
            failing[last] = share_by_last[last] * missed * (1 - change.share * is_improved(change, last, 0))
    failing[0] = share_by_last[0]
    return passing, failing, largest
