"""Maximum likelihood for the Weibull or the lognormal under any censoring, by a trust-region Newton search.

In both families z = precision * log(age) - offset has a fixed distribution: the smallest extreme value, or the
normal. An exact failure adds log f(age). Any other row adds log(S(lower) - S(upper)), in which a running unit has no
upper age and a failure before the first inspection no lower one. Late entry subtracts log S(entry). The gradient and
the Hessian are analytic, and a maximum is accepted only if a further Newton step would move it by under 1e-4.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
import scipy
from scipy import special

from ...core.arrays import Floats
from ...data.records.lives.dataset import Lives
from .estimate import Estimate, Family
from .likelihood import LARGEST_LOG

_LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2
_LEAST_CURVATURE = 1e-9
"""Below this, for each failure, the likelihood is a ridge and not a peak."""


@dataclass(frozen=True, eq=False)
class _Terms:
    """Standardised log ages, with each term's units as a share of the failures."""

    exact: Floats
    exact_weights: Floats
    lower: Floats
    upper: Floats
    weights: Floats


def _density(family: Family, z: Floats) -> tuple[Floats, Floats, Floats]:
    """log f(z), and its first and second derivatives."""
    if family == "weibull":
        power = np.exp(z)
        return z - power, 1 - power, -power
    return -(z**2) / 2 - _LOG_ROOT_TWO_PI, -z, -np.ones_like(z)


def _log_survival(family: Family, z: Floats) -> Floats:
    return -np.exp(z) if family == "weibull" else np.asarray(special.log_ndtr(-z))


def _log_likelihood(family: Family, terms: _Terms, point: tuple[float, float]) -> tuple[float, Floats, Floats]:
    """Give the log-likelihood per failure, with its gradient and Hessian, at a log precision and an offset."""
    precision, offset = np.exp(point[0]), point[1]
    gradient, hessian = np.zeros(2), np.zeros((2, 2))

    def add(logs: Floats, slopes: Floats, bends: Floats) -> None:
        """The chain rule, for terms with these first and second derivatives in z."""
        stretch = precision * logs
        along, cross = (slopes * stretch).sum(), -(bends * stretch).sum()
        gradient[:] += along, -slopes.sum()
        hessian[:] += [[along + (bends * stretch**2).sum(), cross], [cross, bends.sum()]]

    log_density, slope, bend = _density(family, precision * terms.exact - offset)
    value = (terms.exact_weights * (log_density + point[0])).sum()
    add(terms.exact, terms.exact_weights * slope, terms.exact_weights * bend)
    gradient[0] += terms.exact_weights.sum()

    above, beyond = (_log_survival(family, precision * logs - offset) for logs in (terms.lower, terms.upper))
    log_chance = above + np.log(-np.expm1(beyond - above))
    value += (terms.weights * log_chance).sum()
    own_gradients = np.zeros((2, len(log_chance)))
    for logs, sign in ((terms.lower, -1), (terms.upper, 1)):
        finite = np.where(np.isfinite(logs), logs, 0)
        log_density, slope, _ = _density(family, precision * finite - offset)
        pull = np.where(np.isfinite(logs), sign * np.exp(log_density - log_chance), 0)
        add(finite, terms.weights * pull, terms.weights * np.where(pull == 0, 0, pull * slope))
        own_gradients += pull * precision * finite, -pull
    hessian -= np.einsum("n,in,jn->ij", terms.weights, own_gradients, own_gradients)
    return float(value), gradient, hessian


def _terms(lives: Lives, centre: float, stretch: float) -> _Terms:
    """Standardise the ages. Equal rows are merged, which makes the usual rounded ages quick."""
    lower = lives.time if lives.last_working is None else lives.last_working
    weights = lives.count / lives.failures
    exact, late = lives.failed & (lower == lives.time), lives.entry > 0
    ages = pd.Series(weights[exact]).groupby(lives.time[exact], sort=False).sum()
    starts = np.append(lower[~exact], lives.entry[late])
    ends = np.append(np.where(lives.failed, lives.time, np.inf)[~exact], np.full(late.sum(), np.inf))
    spans = pd.Series(np.append(weights[~exact], -weights[late])).groupby([starts, ends], sort=False).sum()

    def standard(times: "pd.Index[float]") -> Floats:
        with np.errstate(divide="ignore"):
            return np.asarray(stretch * (np.log(times.to_numpy(float)) - centre))

    bounds = (standard(spans.index.get_level_values(level)) for level in (0, 1))
    return _Terms(standard(ages.index), ages.to_numpy(float), *bounds, spans.to_numpy(float))  # type: ignore[call-arg]


def fit_by_search(lives: Lives, family: Family, start: Estimate, holds_shape: bool = False) -> Estimate | None:
    """Find the likeliest distribution of a family.

    Args:
        lives: The lives, of which at least one failed.
        family: "weibull" or "lognormal".
        start: A Weibull near the answer.
        holds_shape: Whether to keep the shape of `start`, for a Weibull.

    Returns:
        The estimate, or None if the search finds no maximum.
    """
    centre = float(np.average(np.log(lives.time[lives.failed]), weights=lives.count[lives.failed]))
    terms, free = _terms(lives, centre, start.shape), slice(int(holds_shape), 2)
    first = np.array([0.0, start.shape * (math.log(start.scale) - centre) if family == "weibull" else 0.0])

    @lru_cache(maxsize=2)
    def loss(*moved: float) -> tuple[float, Floats, Floats]:
        value, gradient, hessian = _log_likelihood(family, terms, (0.0, *moved)[-2:])  # type: ignore[arg-type]
        if not np.isfinite([value, *gradient, *hessian.flat]).all():  # the search steps back from here
            return math.inf, np.ones(len(moved)), np.eye(len(moved))
        return -value, -gradient[free], -hessian[free, free]

    with np.errstate(all="ignore"):
        try:
            found = scipy.optimize.minimize(
                lambda moved: loss(*moved)[:2],
                first[free],
                jac=True,
                hess=lambda moved: loss(*moved)[2],
                method="trust-exact",
                options={"gtol": 1e-9, "maxiter": 100, "max_trust_radius": 4},
            ).x
            value, gradient, hessian = loss(*found)
            # Where the likelihood only levels off, the gradient is small but the step to the top is not.
            is_peak = np.linalg.eigvalsh(hessian).min() > _LEAST_CURVATURE
            if not (is_peak and np.abs(np.linalg.solve(hessian, gradient)).max() < 1e-4):
                return None
        except ValueError:  # the search overflowed
            return None
    log_precision, offset = (0.0, *found)[-2:]
    width = math.exp(-log_precision) / start.shape
    if abs(log_scale := centre + offset * width) > LARGEST_LOG:
        return None
    sign = 1 if family == "weibull" else -1
    change = np.array([[sign, 0], [-offset * width, width]])[:, free]
    log_ages = terms.exact / start.shape + centre
    log_likelihood = lives.failures * float((terms.exact_weights * (math.log(start.shape) - log_ages)).sum() - value)
    covariance = change @ np.linalg.inv(lives.failures * hessian) @ change.T
    return Estimate(
        start.shape if holds_shape else width**-sign, math.exp(log_scale), log_likelihood, covariance, family
    )
