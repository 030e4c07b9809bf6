"""What monitoring does to drawn units: each alarm is drawn or replayed, and sets the age at which work is due."""

import math
from typing import NamedTuple

import numpy as np

from ....core.arrays import TIE, Floats, Integers
from ....core.compute.jit import inner_kernel, kernel
from .units import Drawn, Units, life_beyond

_PREDICTIVE, _PERFECT, _REPLAY = range(3)
MONITORED = {"predictive": _PREDICTIVE, "perfect": _PERFECT, "replay": _REPLAY}
PLANNED, FAILED, UNDECIDED = range(3)
"""The fates of logged units."""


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
    shared = math.sqrt(rule.persistence) * rng.standard_normal() if rule.persistence else 0.0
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
    """Find each logged unit's age at its stop and its fate under the alarm rule, from how its record ends."""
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
def monitor(
    rng: np.random.Generator, units: Units, drawn: Drawn, rule: Rule, policy: int, lives: Floats, work: Floats
) -> None:
    """Set the age at which an alarm makes work due, for each unit that gives a sign. A replay may also set its life."""
    for unit in range(len(work)):
        if drawn.is_sudden[unit]:
            continue
        if policy != _REPLAY:
            work[unit] = _predicted_work(rng, rule, lives[unit], drawn.first_predictions[unit], policy == _PERFECT)
        elif len(units.field_stops):
            lives[unit], work[unit] = _field_cycle(rng, units)
        else:
            work[unit] = _replayed_work(units, rule, drawn.logged[unit])
