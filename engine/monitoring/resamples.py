"""Other outcomes that a trial could have had: for the uncertainty of its figures, and at its other thresholds.

Draws are from the Bayesian bootstrap over failures, with half a detection and half a miss added so that a perfect
record is not taken for certain. The false-alert rate has a gamma distribution, widened where some units have more
cases than others. Alerts that precede a failure only by chance are taken out of every draw, since checks at random
need no monitoring. Two doubts that no count settles take half of the draws each way: whether a fault that was mended
had any time to spare, and whether a separate false alert within the hold time would have gone unchecked.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from ..core.arrays import TIE, Flags, Floats, Integers
from ..fitting.life.uncertainty import life_uncertainty
from ..fitting.scores.alerts.figures import Scored
from ..models.distributions import Distribution, Lognormal, Weibull
from ..models.strategies import Asset
from ..models.warnings import AlertVariants
from .problem import MonitoredProblem

DRAWS = 400
_LIFE_DRAWS = 20
_BINS = 16
_FOLDS = 10
_LOGNORMAL_EDGES = special.ndtr(np.linspace(3, -3, _BINS))


def drawn_alerts(problem: MonitoredProblem[Any]) -> AlertVariants:
    """`DRAWS` seeded draws of the alerts that are acted on. A figure that the user has set is held at that value."""
    assert problem.trial
    inputs, figures, rng = problem.inputs, problem.trial.figures, np.random.default_rng(1)
    if (generous := problem.observed_warnings()) is not None:
        strict, window = problem.observed_warnings(False), figures.window * problem.stretch
        assert strict is not None
        edges = _edges(window, inputs.response_time)
        warnings, bins = _binned([generous, strict], edges, window)
        counts = np.array([np.bincount(row, minlength=len(edges) + 1) for row in bins], float)
        counts[:, -2:] += 0.5  # the longest warning, and a miss
        weights = rng.gamma(np.tile(counts, (DRAWS // 2, 1)))
        shares = weights[:, :-1] / weights.sum(axis=1, keepdims=True)
        time_before = 1 - edges / window if window else np.ones(len(edges))
        if "detection" in inputs.from_log:
            first_timely = int(np.searchsorted(edges, min(inputs.response_time, window)))
            shares = _without_chance(shares, figures.tally.by_chance, time_before, first_timely)
    else:
        warning = problem.monitoring().warning
        cells = warning.cells(np.unique(np.append(warning.outlived_by(_LOGNORMAL_EDGES), (0, inputs.response_time))))
        caught: Floats = rng.beta(figures.detected + 0.5, figures.judged - figures.detected + 0.5, (DRAWS, 1))
        if "detection" in inputs.from_log:
            caught = _without_chance(caught, figures.tally.by_chance, np.ones(1), 0)
        warnings, shares = cells.times, caught * cells.weights
    if "detection" not in inputs.from_log:
        as_logged = np.repeat(shares[::2], 2, axis=0)
        shares = inputs.detection * problem.asset.catchable_share * as_logged / as_logged.sum(axis=1, keepdims=True)
    rates = np.full(DRAWS, inputs.false_alerts_per_year / inputs.year)
    if "false_alerts_per_year" in inputs.from_log:
        rates = rng.gamma(figures.false_cases / figures.clustering + 0.5, figures.clustering / figures.exposure, DRAWS)
        rates = _highest_where(shares[:, warnings >= inputs.response_time].sum(axis=1) == 0, rates)
        rates[1::2] *= _held_back(problem.trial)
    return AlertVariants(warnings, inputs.acted_share * shares, inputs.acted_share * rates)


def drawn_lives(problem: MonitoredProblem[Any]) -> list[Distribution]:
    """Draw equally likely lives, in a number that divides half of `DRAWS`. A life that was typed stands alone."""
    if uncertainty := life_uncertainty(problem.inputs, problem.lives):
        return uncertainty.lives(_LIFE_DRAWS)
    life, failures = problem.life, problem.life_failures
    if not (failures and isinstance(life, Weibull | Lognormal)):
        return [life]
    rates = special.gammaincinv(failures + 0.5, (np.arange(_LIFE_DRAWS) + 0.5) / _LIFE_DRAWS) / failures
    return [replace(life, scale=life.scale / rate) for rate in rates]


def drawn_asset(problem: MonitoredProblem[Any], alerts: AlertVariants, as_observed: bool = False) -> Asset:
    """The problem's asset in `DRAWS` draws of its trial's `alerts` and of its life. An MTBF still sets the scale.

    The warning times of the `alerts` are used if those of the problem are observed, or if `as_observed` is set.
    """
    fits, draws = [life for life in drawn_lives(problem) if isinstance(life, Weibull | Lognormal)], {}
    if len(fits) > 1:
        lives: dict[str, list[Any]] = {"life": [type(life).__name__.lower() for life in fits]}
        lives["life_shape"] = [life.shape for life in fits]
        if problem.asset.values["observed_mtbf"] == "none":
            lives["life_scale"] = [life.scale for life in fits]
        draws = {name: np.repeat(values, DRAWS // len(fits)) for name, values in lives.items()}
    return with_variants(problem, alerts, as_observed or problem.observed_warnings() is not None, **draws)


def with_variants(
    problem: MonitoredProblem[Any], alerts: AlertVariants, as_observed: bool = True, **draws: Any
) -> Asset:
    """The problem's asset with a draw for each variant of its `alerts`, and with any other `draws`.

    Unless the warning times are taken `as_observed`, only the share caught is used, and the warnings stay lognormal.
    """
    asset, acted = problem.asset, problem.inputs.acted_share or 1.0
    assert asset.log
    caught = alerts.shares.sum(axis=1)
    # A variant may catch failures even if, by the failure modes and the log as scored, none can be caught.
    log = replace(asset.log, caught_share=max(asset.log.caught_share, TIE))
    if as_observed:
        weights = alerts.shares / np.maximum(caught, TIE)[:, None]
        log = replace(log, times=alerts.warnings / (problem.stretch or 1), weights=weights)
    detection = caught / acted / max(asset.catchable_share, TIE)
    yearly = alerts.false_alert_rates / acted * problem.inputs.year
    return asset.changed(log, detection=detection, false_alerts_per_year=yearly, **draws)


class ThresholdCounts:
    """A score log's events at each threshold, counted apart for up to ten groups of units."""

    def __init__(self, problem: MonitoredProblem[Any]) -> None:
        assert problem.trial
        found, inputs = problem.trial, problem.inputs
        trial, self._acted = found.figures.trial, inputs.acted_share
        failed = np.unique(trial.failed_unit)
        self.groups = min(_FOLDS, len(failed))
        """Each has at least one failure."""
        order = np.append(failed, np.setdiff1d(np.arange(len(trial.exposure)), failed))
        group = np.argsort(order) % self.groups
        edges = _edges(found.figures.window, inputs.response_time)
        each = [figures.warnings_for(inputs.response_time) for figures in found.by_threshold]
        self._warnings, bins = _binned(each, edges, found.figures.window)
        self.failures = np.zeros((self.groups, len(each), len(edges) + 1))
        """By group, threshold and warning time. The last place is for the misses."""
        for level, row in enumerate(bins):
            np.add.at(self.failures[:, level], (group[trial.failed_unit], row), 1)
        credited = np.array([figures.credited for figures in found.by_threshold])
        self.failures[..., -1] += (1 - credited) * self.failures[..., :-1].sum(axis=-1)
        self.failures[..., :-1] *= credited[:, None]
        self.cases = np.column_stack([np.bincount(group, figures.tally.cases) for figures in found.by_threshold])
        """The false cases, by group and threshold."""
        self.exposure = (np.bincount(group, trial.exposure) + trial.other_exposure / self.groups) * found.figures.scale
        """By group."""

    def variants(self, failures: Floats, cases: Floats, exposure: Floats | float) -> AlertVariants:
        """Turn failures, false cases and exposure, each summed over some groups, into the alerts that are acted on."""
        shares = failures[..., :-1] / failures.sum(axis=-1, keepdims=True)
        rates = cases / np.maximum(exposure, TIE * self.exposure.sum())
        return AlertVariants(self._warnings, self._acted * shares.reshape(rates.size, -1), self._acted * rates.ravel())


def _highest_where(is_all_chance: Flags, rates: Floats) -> Floats:
    """The drawn false-alert `rates`, with the highest moved to the draws in which chance explains every detection.

    More false alerts explain more. And no draw can catch less than nothing, so without this pairing the range would
    seldom reach down to what useless monitoring costs.
    """
    highest = np.argsort(rates)[len(rates) - np.count_nonzero(is_all_chance) :]
    is_highest = np.isin(np.arange(len(rates)), highest)
    paired = np.empty_like(rates)
    paired[is_all_chance], paired[~is_all_chance] = rates[is_highest], rates[~is_highest]
    return paired


def _held_back(found: Scored) -> float:
    """By what factor separate false alerts outnumber the cases, since none opens a case during another's hold time."""
    figures = found.figures
    free_share = max(1 - figures.false_cases * found.hold_time / figures.exposure, TIE)
    return min(1 / free_share, found.false_alerts / figures.false_cases) if figures.false_cases else 1.0


def _edges(window: float, response_time: float) -> Floats:
    """The lower edges of bins of warning time, with one at the response time so that no bin is partly late."""
    return np.unique(np.append(np.linspace(0, window, _BINS + 1), min(response_time, window)))


def _binned(samples: Sequence[Floats], edges: Floats, window: float) -> tuple[Floats, list[Integers]]:
    """Each bin's mean warning, and for each sample the bin of each warning. A miss, NaN, falls past the last bin."""
    places: list[Integers] = [np.searchsorted(edges, one * (1 + TIE), "right") - 1 + np.isnan(one) for one in samples]
    pooled, size = np.concatenate(places), len(edges)
    sums, counts = (np.bincount(pooled, weights, size + 1)[:size] for weights in (np.concatenate(samples), None))
    middles = (edges + np.append(edges[1:], window)) / 2
    return np.where(counts > 0, sums / np.maximum(counts, 1), middles), places


def _without_chance(shares: Floats, by_chance: float, time_before: Floats, first_timely: int) -> Floats:
    """The shares of warnings, by ascending bin, that are left when those of alerts at random are taken out.

    With S the share of failures warned at least this early and c the share that chance alone warns in a whole window,
    1 - S = (1 - S_true) (1 - c)^f, where f is the bin's `time_before`: the share of the window that precedes it.
    S_true must not rise with the warning. It is made so outwards from the `first_timely` bin, whose figure decides the
    money and would be biased by any smoothing.
    """
    at_least = np.cumsum(shares[:, ::-1], axis=1)[:, ::-1]
    true = np.maximum(1 - (1 - at_least) / max(1 - by_chance, TIE) ** time_before, 0)
    true[:, first_timely:] = np.minimum.accumulate(true[:, first_timely:], axis=1)
    true[:, first_timely::-1] = np.maximum.accumulate(true[:, first_timely::-1], axis=1)
    return np.asarray(-np.diff(true, axis=1, append=0))
