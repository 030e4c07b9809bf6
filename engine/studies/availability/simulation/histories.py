"""Compiled histories of one component position under every policy.

It checks the solver, so it shares none of its code: it takes drawn units, draws each delay and
alarm, and keeps a clock. All policies meet the same sequence of units.
"""

import math
from typing import NamedTuple

import numpy as np

from ....core.arrays import TIE, Floats, Integers
from ....core.compute.jit import inner_kernel, kernel
from .units import Drawn, RandomTime, Units, draw_units, first_prediction, life_beyond, random_time

CORRECTIVE, SCHEDULED, PREDICTIVE, PERFECT, REPLAY = range(5)
PLANNED, FAILED, UNDECIDED = FATES = range(3)
DOWNTIME, FAILURES, REPLACEMENTS, CYCLES, CYCLE_FAILURES, CYCLE_DOWNTIME, CYCLE_LENGTH, HISTORIES = range(8)
"""The CYCLE tallies run on to the end of the last cycle begun, which leaves long-run ratios unbiased."""
_MOST_AT_ONCE = 65_536


class Rule(NamedTuple):
    """The alarm rule, in intervals, and the algorithm's metrics by band."""

    interval: float
    threshold: int
    lead: int
    normal: bool
    persistence: float
    false_positive: Floats
    accuracy_under: Floats
    accuracy_over: Floats
    spread_under: Floats
    spread_over: Floats


class Maintenance(NamedTuple):
    """The schedule, the downtimes, and the times at which results are reported."""

    schedule_age: float
    age_limit: float
    preventive: RandomTime
    corrective: RandomTime
    horizon: float
    report_step: float


@inner_kernel
def _alarm_chance(rule: Rule, k: int, n: int) -> float:
    """The table of alarm probabilities in the study's documentation, for prediction k of n."""
    r, h = n - k, rule.threshold
    fp: float = rule.false_positive[len(rule.false_positive) * k // n]
    if r > h:
        mu: float = rule.accuracy_under[len(rule.accuracy_under) * k // n] * r
        vu: float = (rule.spread_under[len(rule.spread_under) * k // n] * r) ** 2
        if rule.normal and vu > 0:
            return fp * (1 + math.erf((h - mu) / math.sqrt(2 * vu))) / 2
        return fp * vu / (vu + (mu - h) ** 2) if mu > h + TIE else fp
    mo: float = (2 - rule.accuracy_over[len(rule.accuracy_over) * k // n]) * r
    vo: float = (rule.spread_over[len(rule.spread_over) * k // n] * r) ** 2
    if vo == 0:
        return 1.0 if mo <= h + TIE else fp
    if rule.normal:
        return fp + (1 - fp) * (1 + math.erf((h - mo) / math.sqrt(2 * vo))) / 2
    return fp + (1 - fp) * (1 - vo / (vo + (h - mo) ** 2)) if mo <= h else fp


@inner_kernel
def _predicted_work(rng: np.random.Generator, rule: Rule, life: float, first: float, perfect: bool) -> float:
    """The age at which an alarm starts preventive work, or infinity."""
    n = int(max((life - first) / rule.interval + TIE, 0.0))
    if n <= rule.lead:
        return math.inf
    if perfect:
        return first + (max(n - rule.threshold, 0) + rule.lead) * rule.interval
    shared = math.sqrt(rule.persistence) * rng.standard_normal()
    for k in range(n - rule.lead + 1):
        if rule.persistence == 0:
            draw = rng.random()
        else:
            draw = math.erfc(-(shared + math.sqrt(1 - rule.persistence) * rng.standard_normal()) / math.sqrt(2)) / 2
        if draw < _alarm_chance(rule, k, n):
            return first + (k + rule.lead) * rule.interval
    return math.inf


@inner_kernel
def _replayed_work(units: Units, rule: Rule, logged: int) -> float:
    for row in range(units.logged_starts[logged], units.logged_starts[logged + 1]):
        if units.logged_predictions[row] / rule.interval <= rule.threshold + TIE:
            return float(units.logged_ages[row] + rule.lead * rule.interval)
    return math.inf


@kernel
def field_fates(units: Units, rule: Rule, ends: Floats, as_logged: Integers) -> tuple[Floats, Integers]:
    """Each logged unit's age at its stop and its fate under the `rule`, from its record's end and logged fate."""
    stops, fates = ends.copy(), as_logged.copy()
    for logged in range(len(ends)):
        work = _replayed_work(units, rule, logged)
        if work <= ends[logged] * (1 + TIE):
            stops[logged], fates[logged] = work, PLANNED
    return stops, fates


@inner_kernel
def _field_unit(rng: np.random.Generator, units: Units) -> int:
    """A logged unit at random. One that is undecided gives way to any that ran longer (Efron, 1967)."""
    count = len(units.field_stops)
    at = int(rng.random() * count)
    while units.field_fates[at] == UNDECIDED and at < count - 1:
        at += 1 + int(rng.random() * (count - 1 - at))
    return at


@inner_kernel
def _field_cycle(rng: np.random.Generator, units: Units) -> tuple[float, float]:
    """The age at failure and the age at planned work of a replayed unit, of which one is infinite."""
    at = _field_unit(rng, units)
    stop = units.field_stops[at]
    if units.field_fates[at] == UNDECIDED:  # it outlives the log: the fit gives its age, and another unit its fate
        stop = life_beyond(rng, units, stop)
        while units.field_fates[at] == UNDECIDED:
            at = _field_unit(rng, units)
    return (stop, math.inf) if units.field_fates[at] == FAILED else (math.inf, stop)


@inner_kernel
def _mark(changes: Floats, moment: float, sign: int, step: float, horizon: float) -> None:
    """Note that an outage starts (+1) or ends (-1) at the first reported time not before `moment`."""
    moment -= TIE * step
    if moment <= horizon:
        at = np.uint64(min(math.ceil(moment * (1 / step)), len(changes) - 1))  # unsigned, so never from the end
        changes[at, 0] += sign
        changes[at, 1] += sign * moment


@inner_kernel
def _monitored_cycle(
    rng: np.random.Generator, units: Units, drawn: Drawn, unit: int, first: float, rule: Rule, policy: int
) -> tuple[float, float]:
    """The age at failure of a `unit` whose `first` prediction comes at that age, and the age at which work is due."""
    life = drawn.lives[unit]
    if policy != REPLAY:
        return life, _predicted_work(rng, rule, life, first, policy == PERFECT)
    if len(units.field_stops):
        return _field_cycle(rng, units)
    return life, _replayed_work(units, rule, drawn.logged[unit])


@inner_kernel
def _open_until(maintenance: Maintenance) -> float:
    return maintenance.horizon - TIE * maintenance.report_step


@inner_kernel
def _end_cycle(
    rng: np.random.Generator, maintenance: Maintenance, life: float, work: float, tally: Floats, changes: Floats
) -> bool:
    """Count a unit that fails at `life` unless `work` comes first. The result says whether the history is over."""
    horizon, open_until = maintenance.horizon, _open_until(maintenance)
    failed = work > life * (1 + TIE)
    stop = tally[CYCLE_LENGTH] + min(work, life)
    down = random_time(rng, maintenance.corrective if failed else maintenance.preventive)
    if stop < open_until:
        tally[DOWNTIME] += min(down, horizon - stop)
        tally[FAILURES if failed else REPLACEMENTS] += 1
    _mark(changes, stop, 1, maintenance.report_step, horizon)
    _mark(changes, stop + down, -1, maintenance.report_step, horizon)
    tally[CYCLES] += 1
    tally[CYCLE_FAILURES] += failed
    tally[CYCLE_DOWNTIME] += down
    tally[CYCLE_LENGTH] = stop + down
    return bool(stop + down >= open_until)


@inner_kernel
def _install(
    rng: np.random.Generator,
    drawn: Drawn,
    units: Units,
    rule: Rule,
    maintenance: Maintenance,
    tallies: Floats,
    changes: Floats,
) -> int:
    """Go on with the histories in `tallies` until they or the `drawn` units run out, and count those that are over."""
    open_until, policies, history = _open_until(maintenance), tallies.shape[1], 0
    for unit in range(len(drawn.lives)):
        is_over, first, is_sudden = True, 0.0, False
        if policies > PREDICTIVE:
            first = first_prediction(rng, units, drawn, unit, rule.interval)
            is_sudden = units.sudden_share > 0 and rng.random() < units.sudden_share
        for policy in range(policies):
            if tallies[history, policy, CYCLE_LENGTH] >= open_until:
                continue
            life, work = drawn.lives[unit], maintenance.schedule_age if policy == SCHEDULED else math.inf
            if policy > SCHEDULED:
                if not is_sudden:
                    life, work = _monitored_cycle(rng, units, drawn, unit, first, rule, policy)
                work = min(work, maintenance.age_limit)
            is_over &= _end_cycle(rng, maintenance, life, work, tallies[history, policy], changes[policy])
        if is_over:
            history += 1
            if history == len(tallies):
                break
    return history


def run_histories(
    rng: np.random.Generator,
    count: int,
    policies: int,
    times: int,
    units: Units,
    rule: Rule,
    maintenance: Maintenance,
    units_each: float,
) -> tuple[Floats, Floats]:
    """Tallies by history and policy; and by policy and time, changes in outages and in their summed moments.

    `units_each` is about how many units one history uses, and only sets how many are drawn at once.
    """
    tallies, changes, done = np.zeros((count, policies, HISTORIES + 1)), np.zeros((policies, times, 2)), 0
    tallies[:, :, HISTORIES] = 1
    while done < count:
        drawn = draw_units(rng, units, min(math.ceil((count - done) * units_each), _MOST_AT_ONCE))
        done += _install(rng, drawn, units, rule, maintenance, tallies[done:], changes)
    return tallies, changes
