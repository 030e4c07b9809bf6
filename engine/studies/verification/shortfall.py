"""Why counts do not verify a requirement, and how many more would."""

from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import bdtr, bdtrc

from ...core.arrays import TIE, Flags, Integers
from ...models.search import first_whole
from .requirement import FURTHEST, Requirement

Finding = Literal["verified", "missing", "cautious", "above", "short"]


def finding(requirement: Requirement, replacements: int, misses: int) -> Finding:
    """Classify the counts. The algorithm is blamed only if they would also be rare at that end of the band.

    The posterior alone would condemn it on no evidence: a uniform prior puts 95% below the default band. A record
    is "above" if the upper limit is what holds it back: it is over that limit, or more posterior mass lies there.
    """
    if requirement.is_met(replacements, misses):
        return "verified"
    below, above = requirement.outside(replacements, misses)
    sure = max(requirement.required_confidence, 0.5)
    if below >= sure and misses and bdtrc(misses - 1, replacements, 1 - requirement.lower) <= 1 - sure:
        return "missing"
    if above >= sure and bdtr(misses, replacements, 1 - requirement.upper) <= 1 - sure:
        return "cautious"
    is_over = replacements - misses > requirement.upper * replacements * (1 + TIE)
    return "above" if is_over or (replacements and above > below) else "short"


def failing_groups(requirement: Requirement, counts: pd.DataFrame) -> int:
    """Count the rows whose `misses` in `replacements` refute the lower limit, with Bonferroni's correction."""
    chances = bdtrc(counts["misses"] - 1, counts["replacements"], 1 - requirement.lower)
    return int(np.sum(chances <= (1 - max(requirement.required_confidence, 0.5)) / len(counts)))


def nearest_pass(requirement: Requirement, replacements: int, misses: int) -> tuple[int, int] | None:
    """Find the fewest further replacements that could verify, and the misses that there must be among them."""

    def can_verify(further: Integers) -> Flags:
        total = np.maximum(requirement.best_replacements(misses + further), replacements + further)
        return requirement.is_met(total, misses + further)

    further = first_whole(can_verify, FURTHEST - replacements)
    if further is None:
        return None
    fewest, _ = requirement.windows(np.array([misses + further]))
    return max(int(fewest[0]) - replacements, further), further


def more_at_this_rate(requirement: Requirement, replacements: int, misses: int) -> int | None:
    """Find how many further replacements verify if the miss rate stays the same, allowing fractional misses."""
    if requirement.is_met(replacements, misses):
        return 0
    if not replacements or not requirement.lower <= (replacements - misses) / replacements <= requirement.upper:
        return None
    rate = misses / replacements
    return first_whole(
        lambda more: requirement.is_met(replacements + more, (replacements + more) * rate), FURTHEST - replacements
    )
