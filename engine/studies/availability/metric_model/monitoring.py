"""The cycle of a monitored unit: a sum over its first prediction time and its life."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ....core.arrays import TIE, Floats, Integers, ragged_positions, whole_steps
from ....core.compute.cache import stage
from ....core.compute.jit import kernel
from ....core.errors import InputError
from ....models.cycle import Cycle
from ....models.distributions import Duration, Masses
from ..inputs import AvailabilityInputs
from ..population import Population
from .alarms import AlgorithmMetrics, alarm_chances, no_alarm_probability, prediction_starts

_RARE = 1e-6
_RESOLVED_CHECKS = 400
_MOST_CELLS_WITH_RANDOM_DELAY = 4000
_MOST_CHECKS = 500_000
_MOST_TERMS = 12_000_000
_MOST_PRODUCTS = 2e9
_SPANS_KEPT_APART, _SPAN_RATIO = 16, 1.12
_Rows = tuple[Integers, Integers, Floats]
"""A sparse matrix: where each row starts, and the columns and values."""


class Checking(NamedTuple):
    """When units are looked at, and how finely a continuous life is cut."""

    interval: float
    delay: Duration
    step: float
    horizon: float
    age_limit: float | None = None


@dataclass(frozen=True, eq=False)
class SpanGroups:
    """Units grouped by span: the whole intervals from first prediction to failure."""

    lives: Masses
    spans: Integers
    by_life: sparse.csr_array
    """Probability of each life (rows) with each span (columns)."""
    by_first_check: sparse.csr_array
    """Probability of each span (rows) with a first prediction at each multiple of the interval."""


def _too_fine(what: str) -> InputError:
    return InputError(
        f"Too many predictions to add up: {what}. Lengthen {AvailabilityInputs.title('interval')}, or make "
        "the lives shorter or more alike."
    )


@stage(keep=6)
def span_groups(population: Population, checking: Checking) -> SpanGroups:
    """Group the units by span. Raises `InputError` if the sums would be too long."""
    longest = float(population.life.outlived_by(_RARE))
    if longest > _MOST_CHECKS * checking.interval:
        raise _too_fine(f"the longest lives hold {longest / checking.interval:.3g} of them")
    if population.onsets is None:
        lives = population.life.cells(_edges(population, checking, longest))
        onsets, joint = population.detectable_share * lives.times, sparse.diags_array(lives.weights).tocsr()
    else:
        lives, onsets, joint = population.life.cells(np.empty(0)), population.onsets, population.joint
    last_checks = whole_steps(lives.times, checking.interval)
    first_checks = _first_checks(onsets, checking, int(last_checks.max()) + 1)
    held = np.unique(first_checks.indices)
    if not sparse.issparse(joint) and len(held) * len(lives.times) > _MOST_TERMS:
        raise _too_fine("the first one can fall at too many ages")
    pairs = sparse.coo_array(first_checks[:, held].T @ joint)
    first = held[pairs.row]
    spans, group = np.unique(np.maximum(last_checks[pairs.col] - first, 0), return_inverse=True)
    by_first_check = sparse.csr_array((pairs.data, (group, first)))
    if spans.sum() > _MOST_TERMS or spans @ np.diff(by_first_check.indptr) > _MOST_PRODUCTS:
        raise _too_fine(f"a life holds up to {spans.max():,} of them")
    by_life = sparse.csr_array((pairs.data, (pairs.col, group)), (len(lives.times), len(spans)))
    return SpanGroups(lives, spans, by_life, by_first_check)


@stage(keep=6)
def _rough_groups(population: Population, checking: Checking) -> SpanGroups:
    """As `span_groups`, with long spans that are within an eighth of each other merged into their mean.

    The lives of each group are merged too, on either side of any age limit, and without a limit so are its first
    predictions. Neither changes a long-run cost.
    """
    units = span_groups(population, checking)
    further = np.log(np.maximum(units.spans / _SPANS_KEPT_APART, 1)) // np.log(_SPAN_RATIO)
    _, group = np.unique(np.minimum(units.spans, _SPANS_KEPT_APART) + further, return_inverse=True)
    weights = units.by_first_check.sum(axis=1) + np.finfo(float).tiny
    spans = np.rint(np.bincount(group, weights * units.spans) / np.bincount(group, weights)).astype(units.spans.dtype)
    merge = sparse.csr_array((np.ones(len(group)), (np.arange(len(group)), group)))
    times, by_life = units.lives.times, units.by_life @ merge
    is_early = times < (checking.age_limit or np.inf) * (1 - TIE)
    sides = np.array([is_early, ~is_early], float)
    shares, moments = sides @ by_life, (sides * times) @ by_life
    side, held = np.nonzero(shares)
    lives = Masses(moments[side, held] / shares[side, held], shares[side, held])
    by_life = sparse.csr_array((lives.weights, (np.arange(len(held)), held)), (len(held), len(spans)))
    by_first_check = sparse.csr_array(merge.T @ units.by_first_check)
    return SpanGroups(lives, spans, by_life, by_first_check if checking.age_limit else _at_means(by_first_check))


def _at_means(rows: sparse.csr_array) -> sparse.csr_array:
    """Move each row's probability to the two columns around its mean column, so as to keep that mean."""
    totals = rows.sum(axis=1)
    below, past = np.divmod(rows @ np.arange(rows.shape[1]) / (totals + np.finfo(float).tiny), 1)
    columns, shares = np.stack([below, below + 1], axis=1), np.stack([1 - past, past], axis=1) * totals[:, None]
    return sparse.csr_array((shares.ravel(), columns.ravel().astype(np.int64), np.arange(0, shares.size + 1, 2)))


def _edges(population: Population, checking: Checking, longest: float) -> Floats:
    """Cells that end wherever the span changes, as far as the horizon needs, and then widen."""
    interval, share = checking.interval, population.detectable_share
    reach = min(longest, max(1.25 * checking.horizon, _RESOLVED_CHECKS * interval))
    checks = interval * np.arange(reach / interval + 2)
    step, covered = checking.step, min(longest, checking.horizon)
    if not checking.delay.is_fixed:  # each cell is then paired with many first predictions
        step *= np.ceil(covered / step / _MOST_CELLS_WITH_RANDOM_DELAY)
    edges = [step * np.arange(covered / step + 3), checks, np.array([checking.age_limit or 0])]
    if share and checking.delay.is_fixed:
        first_changes = interval * np.arange(share * reach / interval + 2) - checking.delay.mean % interval
        edges.append(first_changes[(first_changes > 0) & (first_changes < share * reach)] / share)
    elif share:
        edges.append(np.linspace(0, reach, 2000))
    if longest > checks[-1]:
        edges.append(np.geomspace(checks[-1], longest, int(50 * np.log(longest / checks[-1])) + 2))
    return np.unique(np.concatenate(edges))


def _first_checks(onsets: Floats, checking: Checking, never: int) -> sparse.csr_array:
    """P(first prediction at floor((onset + delay) / interval) + 1 intervals), lumped from `never` on."""
    interval, delay = checking.interval, checking.delay.distribution()
    if checking.delay.is_fixed:
        check = np.minimum(whole_steps(onsets + checking.delay.mean, interval) + 1, never)
        return sparse.csr_array((np.ones(len(onsets)), (np.arange(len(onsets)), check)))
    earliest = np.minimum(whole_steps(onsets, interval) + 1, never)
    latest = np.clip(whole_steps(onsets + delay.outlived_by(_RARE), interval) + 1, earliest, never)
    counts = latest - earliest + 1
    if counts.sum() > _MOST_TERMS / 2:
        raise _too_fine("the random detection delay spans too many")
    row = np.repeat(np.arange(len(onsets)), counts)
    check = earliest[row] + ragged_positions(counts)
    reached = delay.survival((check - 1) * interval - onsets[row])
    reached[check == earliest[row]] = 1
    passed = np.where(check < latest[row], np.roll(reached, -1), 0)
    return sparse.csr_array((reached - passed, (row, check)))


@stage(keep=32)
def monitored_cycle(
    population: Population, checking: Checking, algorithm: AlgorithmMetrics, threshold: int, lead: int, rough: bool
) -> Cycle:
    """Work out how a monitored unit's cycle ends, by the source paper's metric model.

    Args:
        population: The lives, and when wear shows.
        checking: When predictions are made.
        algorithm: Its errors.
        threshold: The predicted remaining life that raises the alarm, in intervals.
        lead: The intervals from the alarm to the work.
        rough: Whether to merge units of like span. That is far quicker, and serves to compare long-run costs.

    Returns:
        The ages at planned work and at failure.
    """
    units = (_rough_groups if rough else span_groups)(population, checking)
    starts = prediction_starts(units.spans, lead)
    chances = alarm_chances(algorithm, units.spans, starts, threshold)
    no_alarm = no_alarm_probability(chances, starts, algorithm.persistence)
    alarms, failures = _endings(no_alarm, starts, _rows(units.by_first_check), _rows(units.by_life))
    return Cycle(
        Masses((np.arange(len(alarms)) + lead) * checking.interval, alarms),
        Masses(units.lives.times, failures, units.lives.exact),
    ).limited(checking.age_limit)


def _rows(matrix: sparse.csr_array) -> _Rows:
    return matrix.indptr, matrix.indices, matrix.data


@kernel
def _endings(no_alarm: Floats, starts: Integers, by_first_check: _Rows, by_life: _Rows) -> tuple[Floats, Floats]:
    """Find the chance of a first alarm at each multiple of the interval, and of each life ending without one."""
    rows, checks, weights = by_first_check
    longest = np.diff(starts).max()
    alarms, first_alarm, unwarned = np.zeros(checks.max() + longest + 1), np.empty(longest), np.ones(len(starts) - 1)
    for group in range(len(unwarned)):
        count = starts[group + 1] - starts[group]
        for k in range(count):
            later = no_alarm[starts[group] + k]
            first_alarm[k], unwarned[group] = max(unwarned[group] - later, 0.0), later
        for entry in range(rows[group], rows[group + 1]):
            check, weight = checks[entry], weights[entry]
            for k in range(count):
                alarms[np.uint64(check + k)] += weight * first_alarm[k]  # unsigned, so never from the end
    rows, groups, weights = by_life
    failures = np.zeros(len(rows) - 1)
    for life in range(len(failures)):
        for entry in range(rows[life], rows[life + 1]):
            failures[life] += weights[entry] * unwarned[groups[entry]]
    return alarms, failures
