"""How units wear and are repaired, with wear counted from 0 when new up to `span` at failure."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy import special

from ....core.arrays import Floats
from ..inputs import ImperfectInputs


@dataclass(frozen=True)
class Drift:
    """A normal distribution of wear rates, perhaps cut at zero."""

    mean: float
    sd: float
    positive: bool

    def quantiles(self, shares: Floats) -> Floats:
        """Find the quantiles of the wear rate."""
        if not self.sd:
            return np.full(len(shares), max(self.mean, 0.0) if self.positive else self.mean)
        # From the upper tail and in logarithms, so that a cut far above the mean keeps its precision.
        kept = special.log_ndtr(self.mean / self.sd) if self.positive else 0.0
        return np.asarray(self.mean - self.sd * special.ndtri_exp(np.log1p(-np.maximum(shares, 1e-16)) + kept))


@dataclass(frozen=True)
class RepairProcess:
    """Repairs arrive at `rate * exp(-decay * age)`, and each removes a gamma-distributed amount of wear."""

    rate: float = 0.0
    decay: float = 0.0
    shape: float = 1.0
    scale: float = 1.0
    clipped: bool = True

    @classmethod
    def of(cls, inputs: ImperfectInputs, process: str) -> Self:
        """Build the "declining", "constant" or "none" process from the inputs."""
        recovery = inputs.recovery_shape, inputs.recovery_scale, inputs.clip_recovery
        if process == "declining":
            return cls(inputs.repair_limit * inputs.repair_decay, inputs.repair_decay, *recovery)
        return cls(inputs.repair_rate, 0.0, *recovery) if process == "constant" else cls()

    def expected(self, age: ArrayLike) -> Floats:
        """Find the mean number of repairs up to each age."""
        ages = np.asarray(age, float)
        return np.asarray(self.rate * ages * special.exprel(-self.decay * ages))


@dataclass(frozen=True)
class WearModel:
    """A Wiener process: wear is drift * age ** exponent + diffusion * B(age), less what repairs remove."""

    drift: Drift
    exponent: float
    diffusion: float
    span: float
    repairs: RepairProcess

    @classmethod
    def of(cls, inputs: ImperfectInputs, process: str) -> Self:
        """Build the model from the inputs, with the named repair process."""
        drift = Drift(inputs.drift_mean, inputs.drift_sd, inputs.positive_drift)
        repairs = RepairProcess.of(inputs, process)
        return cls(drift, inputs.time_exponent, inputs.diffusion, inputs.allowed_wear(), repairs)

    def wear_sd(self, age: float) -> float:
        """The standard deviation of unrepaired wear."""
        return math.hypot(self.drift.sd * age**self.exponent, self.diffusion * math.sqrt(age))

    def typical_life(self, at_most: float) -> float:
        """The age at which the root mean square of unrepaired wear reaches failure. It sets every time scale."""

        def excess(log_age: float) -> float:
            age = math.exp(log_age)
            return math.hypot(self.drift.mean * age**self.exponent, self.wear_sd(age)) - self.span

        ends = math.log(at_most) - 100, math.log(at_most)
        if excess(ends[1]) <= 0:
            return at_most
        return math.exp(ends[0] if excess(ends[0]) >= 0 else scipy.optimize.brentq(excess, *ends))

    def drift_posterior(self, ages: Floats) -> tuple[Floats, Floats, Floats]:
        """Give the offset, gain and sd of the drift's normal posterior, whose mean is offset + gain * total wear."""
        trend, noise = ages**self.exponent, self.diffusion**2 * ages
        variance = (self.drift.sd * trend) ** 2 + noise
        known = variance > 0
        gain = np.divide(self.drift.sd**2 * trend, variance, out=np.zeros(len(ages)), where=known)
        unexplained = np.divide(noise, variance, out=np.ones(len(ages)), where=known)
        return self.drift.mean * unexplained, gain, self.drift.sd * np.sqrt(unexplained)
