"""An algorithm's quality as the availability study describes it, measured from a log."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from ...core.arrays import TIE, Floats
from ...core.compute.cache import stage
from ..histories import Histories

METRICS = ("false_positive", "accuracy_under", "accuracy_over", "spread_under", "spread_over")
BANDS = 4
_DIGITS = 4


@dataclass(frozen=True)
class BandedMetrics:
    """Each metric's value in each band, by name, and notes on the bands that had no prediction."""

    profiles: dict[str, tuple[float, ...]]
    notes: tuple[str, ...]


@stage(keep=2)
def banded_metrics(histories: Histories) -> BandedMetrics:
    """Metrics in equal parts of the time from first prediction to failure. Needs one prediction at least.

    With q = predicted / true: `false_positive` is the share of q < 1, the accuracy of an underestimate is
    q and that of an overestimate 2 - q, and the spreads are their standard deviations.
    """
    ratio = histories.predicted / histories.actual
    band = np.minimum((histories.progress * BANDS + TIE).astype(int), BANDS - 1)
    under = ratio < 1 - TIE
    notes: list[str] = []

    def by_band(values: Floats, bands: np.ndarray, what: str) -> list[Floats]:
        held = np.unique(bands)
        if not len(held):
            notes.append(f"The log has no {what}; their accuracy is set to 1 and has no effect.")
            return [np.ones(1)] * BANDS
        if empty := [str(number + 1) for number in range(BANDS) if number not in held]:
            notes.append(f"No {what} fall in band {', '.join(empty)} of {BANDS}; the nearest band is copied.")
        return [values[bands == held[np.argmin(np.abs(held - number))]] for number in range(BANDS)]

    shares = by_band(under.astype(float), band, "predictions")
    low = by_band(ratio[under], band[under], "underestimates")
    high = by_band(2 - ratio[~under], band[~under], "overestimates")
    if any(values.mean() < 0 for values in low):
        notes.append("Negative predictions make the accuracy of underestimates negative; it is taken as 0.")
    columns = (
        [values.mean() for values in shares],
        [max(values.mean(), 0) for values in low],
        [values.mean() for values in high],
        [values.std() for values in low],
        [values.std() for values in high],
    )
    profiles = [tuple(round(float(value), _DIGITS) for value in column) for column in columns]
    return BandedMetrics(dict(zip(METRICS, profiles, strict=True)), tuple(notes))


def decisive_window(interval: float, lead_intervals: int, alarm_intervals: int) -> tuple[float, float]:
    """The true remaining lives at which an error decides between a timely alarm and a failure."""
    return lead_intervals * interval, (alarm_intervals + 3) * interval


@stage(keep=32)
def persistence(histories: Histories, shortest: float, longest: float) -> float | None:
    """How much of the error belongs to the unit, over true remaining lives in the given range.

    The intraclass correlation, by one-way analysis of variance, of the normal scores of predicted / true.
    The plain share of variance between units would give about 1/n for n independent errors a unit; this
    gives 0. None without two units and a repeated prediction.
    """
    inside = (histories.actual >= shortest * (1 - TIE)) & (histories.actual <= longest * (1 + TIE))
    _, unit, counts = np.unique(histories.unit[inside], return_inverse=True, return_counts=True)
    units, total = len(counts), len(unit)
    if units < 2 or total == units:
        return None
    ratio = np.round(histories.predicted[inside] / histories.actual[inside], 9)
    if np.ptp(ratio) == 0:
        return 0.0
    scores = special.ndtri((pd.Series(ratio).rank().to_numpy() - 0.5) / total)
    means = np.bincount(unit, scores) / counts
    within = ((scores - means[unit]) ** 2).sum() / (total - units)
    between = (counts * (means - scores.mean()) ** 2).sum() / (units - 1)
    per_unit = (total - (counts**2).sum() / total) / (units - 1)
    return round(float(np.clip((between - within) / (between + (per_unit - 1) * within), 0, 1)), _DIGITS)
