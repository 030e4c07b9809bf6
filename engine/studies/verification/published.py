"""The source paper's figures beside ours."""

import math

import numpy as np

from .inputs import VerificationInputs
from .solver import solve

_MINIMA = {4: 168, 5: 187, 6: 210, 7: 234, 8: 257, 9: 281}
_MTBFS = (5000, 2000)


def _joint(replacements: int, misses: int, *bands: tuple[float, float]) -> float:
    modes = [{"mtbf": mtbf, "lower": low, "upper": high} for mtbf, (low, high) in zip(_MTBFS, bands, strict=True)]
    return solve(VerificationInputs(replacements=replacements, misses=misses, modes=modes)).number("joint_confidence")


def comparisons() -> list[tuple[str, float | str, float | None, str]]:
    """The quantity, the published figure, ours, and why they differ if they do."""
    requirement = VerificationInputs().requirement
    fewest, most = requirement.windows(np.arange(11))
    short = f"187 replacements give a confidence of {float(requirement.confidence(187, 5)):.7f}, just short of 0.9."
    avoided = float(np.average([0.8, 0.9], weights=1 / np.array(_MTBFS)))
    halves = (0.45, 0.55), (0.4, 0.6)
    return [
        (
            "Confidence in 95% to 100%, 1 miss in 50",
            0.7356,
            solve(VerificationInputs(replacements=50, misses=1, upper=1)).number("confidence"),
            "The paper's own integral has the closed form 1 - 0.95^51 - 51 × 0.05 × 0.95^50, which is ours.",
        ),
        ("Counts of 0 to 3 misses that can verify", 0, float(np.isfinite(fewest[:4]).sum()), ""),
        *(
            (f"Fewest replacements with {misses} misses", printed, float(fewest[misses]), short if misses == 5 else "")
            for misses, printed in _MINIMA.items()
        ),
        ("Fewest replacements with 10 misses", "over 300", float(fewest[10]), ""),
        ("Most replacements with 4 misses", 237, float(most[4]), ""),
        ("Two modes: chance of 2 misses in 4", 0.07532, math.comb(4, 2) * (avoided * (1 - avoided)) ** 2, ""),
        ("Two modes: joint confidence, 2 misses in 4", 0.0287, _joint(4, 2, *halves), ""),
        ("Two modes: joint confidence, 50 misses in 100", 0.0846, _joint(100, 50, *halves), ""),
        (
            "Two modes: joint confidence, 5 misses in 100",
            0.6431,
            _joint(100, 5, (0.8, 0.99), (0.9, 0.99)),
            "Exact integration of the paper's formula gives ours. The paper does not say how it integrated.",
        ),
    ]
