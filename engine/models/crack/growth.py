"""The fatigue-crack model: its inputs, and sampled cracks.

From size x = 0, with a fresh standard normal z at each step:

    below the detection size    x += start_rate * exp(start_log_mean + start_sigma * z)
    from there to failure       x += growth_rate * exp(sigma * z) * x ** exponent

Compare, Bellani and Zio (2017), doi:10.1109/TR.2017.2669400.
"""

import math
from typing import Annotated, Any, NamedTuple

import numpy as np
from scipy import special

from ...core.arrays import Floats, Integers
from ...core.compute.jit import kernel
from ...core.compute.threads import seeded_batches
from ...core.errors import InputError
from ...core.inputs import TIME, Input, Inputs

CALIBRATED_SIGMA = 1.7
MOST_STEPS = 20_000
_MOST_MEAN_STEPS = 5_000
CRACK_GROUP = "Crack growth"


class Crack(NamedTuple):
    """The constants of the growth law above, in a form that kernels take. Sizes are in mm."""

    start_rate: float
    start_log_mean: float
    start_sigma: float
    detection_size: float
    growth_rate: float
    sigma: float
    exponent: float
    failure_size: float

    def rough_steps(self) -> float:
        """Steps to failure for a crack that always grows at its mean rate."""
        start = self.detection_size / self.start_rate / math.exp(self.start_log_mean + self.start_sigma**2 / 2)
        first, last = special.boxcox([self.detection_size, self.failure_size], 1 - self.exponent)
        return float(start + (last - first) / self.growth_rate / math.exp(self.sigma**2 / 2)) + 2


def _constant(label: str, help: str, **details: Any) -> Input:
    return Input(
        label,
        help,
        group=CRACK_GROUP,
        applies=lambda values: values.get("life", "crack") == "crack",
        **details,
    )


class CrackInputs(Inputs):
    """The crack model's constants, for any study that uses it."""

    crack_sigma: Annotated[
        float,
        _constant(
            "Scatter of growth",
            "Standard deviation of the logarithm of a step's growth. The paper prints 1, which gives none "
            "of its results; 1.7 is calibrated to its life distribution.",
            symbol="σ",
            at_least=0,
            at_most=3,
            slider=(0.8, 2.4, 0.05),
        ),
    ] = CALIBRATED_SIGMA
    crack_growth_rate: Annotated[
        float,
        _constant(
            "Growth per step",
            "Median growth of a 1 mm crack in one step, once it is detectable.",
            unit="mm",
            above=0,
            slider=(0.001, 0.02, 0.0005),
        ),
    ] = 0.005
    crack_exponent: Annotated[
        float,
        _constant(
            "Growth exponent",
            "Growth is proportional to the crack's size raised to this power.",
            at_least=0,
            at_most=2,
            slider=(0.3, 1.2, 0.05),
        ),
    ] = 0.65
    crack_detection_size: Annotated[
        float,
        _constant("Detectable size", "Predictions can start at this size.", unit="mm", above=0, slider=(0.1, 5, 0.1)),
    ] = 1.0
    crack_failure_size: Annotated[
        float,
        _constant("Size at failure", "The unit fails at this size.", unit="mm", above=0, slider=(10, 200, 5)),
    ] = 100.0
    crack_start_rate: Annotated[
        float,
        _constant(
            "Early growth per step",
            "Scale of a step's growth before the crack is detectable.",
            unit="mm",
            above=0,
            slider=(0.001, 0.02, 0.0005),
        ),
    ] = 0.003
    crack_start_log_mean: Annotated[
        float,
        _constant(
            "Offset of early growth",
            "Mean of the logarithm of the random factor on early growth.",
            at_least=-10,
            at_most=10,
            slider=(-2, 1, 0.125),
        ),
    ] = -0.625
    crack_start_sigma: Annotated[
        float,
        _constant(
            "Scatter of early growth",
            "Standard deviation of the logarithm of the random factor on early growth.",
            at_least=0,
            at_most=3,
            slider=(0.5, 2.4, 0.05),
        ),
    ] = 1.5
    crack_step: Annotated[
        float,
        _constant(
            "Time per growth step",
            "Stretches or shrinks the whole life.",
            unit=TIME,
            above=0,
            slider=(0.1, 5, 0.1),
        ),
    ] = 1.0

    def crack(self) -> Crack:
        """The model, refused if its cracks cannot be followed to failure."""
        crack = Crack(*(getattr(self, f"crack_{name}") for name in Crack._fields))
        if not 1.001 <= crack.failure_size / crack.detection_size <= 1e6:
            raise InputError(
                f"{self.title('crack_failure_size')} must be above {self.title('crack_detection_size')}, "
                f"by a factor of 1.001 to a million; they are {crack.failure_size:g} and "
                f"{crack.detection_size:g}. Change one of them."
            )
        if crack.rough_steps() > _MOST_MEAN_STEPS:
            raise too_slow(f"about {crack.rough_steps():.3g} steps, and the limit is {_MOST_MEAN_STEPS:,}")
        return crack


def too_slow(steps: str) -> InputError:
    """The error for a crack that would take too many `steps`, given in words, to fail."""
    title = CrackInputs.title
    return InputError(
        f"The crack hardly grows: failure would take {steps}. Raise {title('crack_growth_rate')} or "
        f"{title('crack_start_rate')}. For a long life, lengthen {title('crack_step')} instead."
    )


@kernel
def grown(rng: np.random.Generator, crack: Crack, size: float) -> float:
    """The crack's size one step later."""
    z = rng.standard_normal()
    if size < crack.detection_size:
        return size + crack.start_rate * math.exp(crack.start_log_mean + crack.start_sigma * z)
    return size + crack.growth_rate * math.exp(crack.sigma * z + crack.exponent * math.log(size))


@kernel
def draw_cracks(rng: np.random.Generator, crack: Crack, count: int) -> Integers:
    """The steps at which each of `count` cracks becomes detectable, and in the second row those at which it fails."""
    steps = np.empty((2, count), np.int64)
    for unit in range(count):
        size, step = 0.0, 0
        while size < crack.detection_size:
            size, step = grown(rng, crack, size), step + 1
        steps[0, unit] = step
        while size < crack.failure_size:
            size, step = grown(rng, crack, size), step + 1
        steps[1, unit] = step
    return steps


def sample_crack_steps(crack: Crack, count: int, seed: int) -> Integers:
    """One row for each crack: its detection step and its failure step."""
    return np.concatenate(seeded_batches(lambda rng, size: draw_cracks(rng, crack, size).T, count, seed))


def sample_crack_paths(crack: Crack, count: int, seed: int) -> list[Floats]:
    """Each crack's size at steps 0, 1, ... up to failure."""
    return [_draw_path(rng, crack) for rng in np.random.default_rng(seed).spawn(count)]


@kernel
def _draw_path(rng: np.random.Generator, crack: Crack) -> Floats:
    sizes = [0.0]
    while sizes[-1] < crack.failure_size:
        sizes.append(min(grown(rng, crack, sizes[-1]), crack.failure_size))
    return np.array(sizes)
