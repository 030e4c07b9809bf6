"""Several failure modes, when only the total counts are known.

A replacement is a miss with chance m = w_0 + sum(w_i (1 - f_i)), so the likelihood is L(m) = m^x (1 - m)^(n - x), and
its integral over a box of f is the box's volume times the mean of L over a sum of uniforms.

That sum's density is never formed. Inclusion-exclusion cancels, and a plain convolution drowns the far tail in which L
lives (near 1e-30 for twenty modes). Instead the uniforms are tilted by exp(tilt * m) and L by the inverse, which puts
both peaks at one place. The mean is then a sum over frequencies: the spectrum of the tilted L, which is smooth, times
the uniforms' closed-form characteristic functions. Against 400-digit arithmetic the relative error is under 1e-8.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.fft import next_fast_len, rfft
from scipy.special import ndtr

from ....core.arrays import Floats

Spectrum = NDArray[np.complex128]

_DEVIATIONS = 30
"""A log-concave density has under exp(1 - t) of its mass beyond t standard deviations."""
_PEAK_WIDTHS = 60
_STEPS_IN_A_WIDTH = 30
_TAPER_SHARPNESS = 13.5
_NEGLIGIBLE = 1e-11


@dataclass(frozen=True, eq=False)
class PooledCounts:
    """The whole component's counts, as evidence on each mode's share avoided under uniform priors."""

    weights: Floats
    """Each predicted mode's share of all failures."""
    unpredicted: float
    """The share of the modes that have no algorithm."""
    replacements: int
    misses: int

    def box_chances(self, lower: Floats, upper: Floats) -> Floats:
        """Find the posterior mass of each box. The bounds have a row for each box and a column for each mode."""
        lower, upper = np.vstack([np.zeros_like(self.weights), lower]), np.vstack([np.ones_like(self.weights), upper])
        logs = np.log(upper - lower).sum(axis=1)
        if self.replacements:
            logs += [box.log_mean() for box in self._tilted(lower, upper)]
        return np.asarray(np.minimum(np.exp(logs[1:] - logs[0]), 1.0))

    def lowest_plausible(self) -> Floats:
        """Find for each mode a share avoided below which there is next to no posterior mass."""
        cube = self._cube()
        if cube.mirrored:
            return np.zeros_like(self.weights)
        reach = min(-8 / cube.tilt, cube.centre + 4 * cube.peak_width)
        return np.asarray(np.maximum(1 - reach / self.weights, 0.0))

    def cell_chances(self, first: int, second: int, first_edges: Floats, second_edges: Floats) -> Floats:
        """The posterior mass in each cell of two modes' evenly spaced shares, with a row for each cell of `second`."""
        cube = self._cube()
        rates, spectrum = cube.spectrum()
        others = spectrum * _mean_exp(np.outer(np.delete(self.weights, [first, second]), rates)).prod(axis=0)
        factors, whole = [], others
        for mode, edges in ((first, first_edges), (second, second_edges)):
            weight, size = self.weights[mode], edges[1] - edges[0]
            starts = weight * (edges[:-1] if cube.mirrored else 1 - edges[1:])
            factors.append(size * _mean_exp(weight * size * rates) * np.exp(np.outer(starts, rates)))
            whole = whole * _mean_exp(weight * rates)
        return np.asarray(np.maximum(((factors[1] * others) @ factors[0].T).real / whole.sum().real, 0.0))

    def _cube(self) -> "_Tilted":
        return self._tilted(np.zeros((1, len(self.weights))), np.ones((1, len(self.weights))))[0]

    def _tilted(self, lower: Floats, upper: Floats) -> list["_Tilted"]:
        """Find each box's tilt: the slope of log L at the tilted sum's own mean."""
        widths, avoided = (upper - lower) * self.weights, self.replacements - self.misses
        least_miss, least_avoid = self.unpredicted + (1 - upper) @ self.weights, lower @ self.weights
        low, high = np.full(len(widths), -130.0), np.full(len(widths), 130.0)
        for _ in range(48):
            middle = (low + high) / 2
            tilts = np.sinh(middle)
            near = (widths * _tilted_mean(np.abs(tilts)[:, None] * widths)).sum(axis=1)
            far = widths.sum(axis=1) - near
            miss, avoid = least_miss + np.where(tilts > 0, far, near), least_avoid + np.where(tilts > 0, near, far)
            too_high = tilts > self.misses / miss - avoided / avoid
            low, high = np.where(too_high, low, middle), np.where(too_high, middle, high)
        return [
            _Tilted(widths[box], -max(tilt, 1e-9), near[box], (avoid[box], miss[box]), (avoided, self.misses), True)
            if tilt > 0
            else _Tilted(widths[box], min(tilt, -1e-9), near[box], (miss[box], avoid[box]), (self.misses, avoided))
            for box, tilt in enumerate(tilts)
        ]


@dataclass(frozen=True, eq=False)
class _Tilted:
    """An exponentially tilted sum of uniforms on (0, width), which adds to the chance of one of the two outcomes."""

    widths: Floats
    tilt: float
    """Negative, so that no exponential overflows."""
    centre: float
    """The tilted sum's mean."""
    chances: tuple[float, float]
    """At the centre, the chance of the outcome that the sum adds to, and that of the other."""
    counts: tuple[int, int]
    mirrored: bool = False
    """Whether the sum measures avoided failures, not misses."""

    @property
    def peak_width(self) -> float:
        """The width of the likelihood's peak, from its curvature at the centre."""
        curvature = sum(count / chance**2 for count, chance in zip(self.counts, self.chances, strict=True))
        return 1 / math.sqrt(max(curvature, 16))

    def spectrum(self) -> tuple[Spectrum, Spectrum]:
        """Rates r and terms c such that L(t) is proportional to Re sum(c exp(r t)) wherever the sum t has weight."""
        width = self.peak_width
        reach = _DEVIATIONS * math.sqrt(np.minimum(self.widths**2 / 12, self.tilt**-2).sum())
        start, end = max(-self.centre, -reach) - width, min(self.widths.sum() - self.centre, reach) + width
        step = width / _STEPS_IN_A_WIDTH
        values = np.zeros(next_fast_len(math.ceil((end - start) / step) + 1, real=True))
        near = np.arange(
            math.ceil(max(-_PEAK_WIDTHS * width - start, 0) / step),
            math.floor((min(_PEAK_WIDTHS * width, end) - start) / step) + 1,
        )
        offsets = start + step * near
        # L is a polynomial, so it runs on smoothly past the ends of the sum's range, where it is faded out.
        fade = ndtr(_TAPER_SHARPNESS * (np.array([offsets - start, end - offsets]) / width - 0.5)).prod(axis=0)
        values[near] = self._likelihood(offsets) * fade
        terms = rfft(values) / len(values)
        terms = terms[: np.flatnonzero(np.abs(terms) > _NEGLIGIBLE * np.abs(terms).max())[-1] + 1]
        terms[1:] *= 2
        turns = 2j * np.pi * np.arange(len(terms)) / (step * len(values))
        return np.asarray(self.tilt + turns, complex), terms * np.exp(-turns * (self.centre + start))

    def _likelihood(self, offsets: Floats) -> Floats:
        """Evaluate the tilted likelihood, relative to its value at the centre."""
        logs, signs = -self.tilt * offsets, np.ones(len(offsets))
        for count, ratios in zip(
            self.counts, (1 + offsets / self.chances[0], 1 - offsets / self.chances[1]), strict=True
        ):
            logs += count * np.log(np.maximum(np.abs(ratios), 1e-300))
            signs[ratios < 0] *= (-1) ** count
        return np.asarray(signs * np.exp(logs))

    def log_mean(self) -> float:
        """Find the logarithm of the likelihood's mean over the untilted sum."""
        rates, terms = self.spectrum()
        scales = _mean_exp(self.widths * rates[0]).real
        tilted_mean = (terms * (_mean_exp(np.outer(self.widths, rates)) / scales[:, None]).prod(axis=0)).sum().real
        at_centre = sum(count * math.log(chance) for count, chance in zip(self.counts, self.chances, strict=True))
        return float(at_centre - self.tilt * self.centre + np.log(scales).sum() + math.log(tilted_mean))


def _mean_exp(rates: Spectrum) -> Spectrum:
    """The mean of exp(rate * u) for u uniform on (0, 1)."""
    return np.asarray(np.expm1(rates) / rates)


def _tilted_mean(decay: Floats) -> Floats:
    """The mean of u on (0, 1) with density proportional to exp(-decay * u)."""
    steep = np.maximum(decay, 1e-4)
    return np.where(decay < 1e-4, 0.5 - decay / 12, 1 / steep + np.exp(-steep) / np.expm1(-steep))
