"""One band: the confidence that counts give, and the counts that give enough of it.

After n replacements with x misses the share avoided is Beta(n - x + prior_avoided, x + prior_missed). Its mass in
the band has a single peak along n and along x, so the counts that verify form a window in either direction.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc

from ...core.arrays import Flags, Floats, Integers
from ...models.search import whole_border

ROUNDING = 1e-12
"""A confidence this close to a mark has reached it."""
FURTHEST = 10**9
"""Searches stop at this many replacements."""


@dataclass(frozen=True)
class Requirement:
    """The share of failures avoided must lie in a band, with a required confidence."""

    lower: float
    upper: float
    required_confidence: float
    prior_avoided: float = 1.0
    prior_missed: float = 1.0

    def posterior(self, replacements: ArrayLike, misses: ArrayLike) -> tuple[Floats, Floats]:
        """The Beta distribution's two parameters."""
        return np.subtract(replacements, misses) + self.prior_avoided, np.add(misses, self.prior_missed)

    def outside(self, replacements: ArrayLike, misses: ArrayLike) -> tuple[Floats, Floats]:
        """The posterior mass below the band, and above it."""
        avoided, missed = self.posterior(replacements, misses)
        return betainc(avoided, missed, self.lower), betainc(missed, avoided, 1 - self.upper)

    def confidence(self, replacements: ArrayLike, misses: ArrayLike) -> Floats:
        """Find the posterior mass in the band."""
        below, above = self.outside(replacements, misses)
        return np.asarray(np.maximum(1 - below - above, 0.0))

    def is_met(self, replacements: ArrayLike, misses: ArrayLike) -> Flags:
        """Whether these counts verify the requirement."""
        return self.confidence(replacements, misses) >= self.required_confidence - ROUNDING

    @property
    def ideal_miss_rate(self) -> float:
        """The miss rate that is as likely at one end of the band as at the other. Confidence peaks there."""
        if self.upper == 1 or self.lower == 0:
            return float(self.upper < 1)
        width = self.upper - self.lower
        avoiding, missing = math.log1p(width / self.lower), math.log1p(width / (1 - self.upper))
        return avoiding / (avoiding + missing)

    def best_misses(self, replacements: Integers) -> Integers:
        """Find the misses that give the most confidence in each number of replacements."""
        peak = self.ideal_miss_rate * (replacements + self.prior_avoided + self.prior_missed - 1) - self.prior_missed
        return np.asarray(np.clip(np.ceil(peak), 0, replacements), np.int64)

    def best_replacements(self, misses: Integers) -> Integers:
        """Find the replacements that give the most confidence with each count of misses."""
        odds = 1 / max(self.ideal_miss_rate, 1e-30) - 1
        avoided = np.ceil((misses + self.prior_missed) * odds - self.prior_avoided)
        return np.asarray(np.clip(misses + avoided, misses, FURTHEST), np.int64)

    def windows(self, misses: Integers) -> tuple[Floats, Floats]:
        """Find the fewest and most replacements that verify with each count of misses. They are NaN if none do."""
        peak = self.best_replacements(misses)
        possible = self.is_met(peak, misses)
        held, start = misses[possible], peak[possible]
        fewest, most = ends = np.full((2, len(misses)), np.nan)
        outside = np.array([held - 1, np.full_like(held, FURTHEST + 1)])
        ends[:, possible] = whole_border(lambda n: self.is_met(n, held), np.array([start, start]), outside)
        return fewest, np.where(most == FURTHEST, np.inf, most)
