"""The alarm rule, applied to each unit's own predictions.

A unit's first prediction at or below the threshold raises its alarm, and work starts a lead time later. Work that
starts at the very instant of failure is in time. Predictions lie end to end by unit, in order of age; `starts` says
where each unit's begin, and then where the last one's end.

A unit that is still running has stopped only if its work would have started by now. Otherwise it passes its weight on
to the units that stopped at greater ages, which is the estimate of Aalen and Johansen (1978) for two causes. Weight
that is left beyond the oldest unit follows a fitted life.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...core.arrays import TIE, Flags, Floats, Integers
from ..cycle import Cycle
from ..distributions import Distribution, Masses
from .resampling import drawn_weights, half_events

_MOST_AGES_DRAWN = 128
_TAIL_SHARES = (np.arange(8, 0, -1) - 0.5) / 8


@dataclass(frozen=True, eq=False)
class Endings:
    """The ways in which a cycle can end: each one's age, whether it is a failure, and its share of the cycles."""

    ages: Floats
    failed: Flags
    shares: Floats
    """One for each ending, or a row of them for each draw."""

    @property
    def failure_share(self) -> Floats:
        """The share of cycles that end in failure: one number, or one for each draw."""
        return np.asarray(np.minimum(self.shares @ self.failed.astype(float), 1))

    @property
    def running_time(self) -> Floats:
        """The mean age at which a cycle ends: one number, or one for each draw."""
        return np.asarray(self.shares @ self.ages)


@dataclass(frozen=True, eq=False)
class Replay:
    """What became of each unit under a policy."""

    alarm_ages: Floats
    """Infinite for a unit with no alarm."""
    stop_ages: Floats
    """For a unit that is `running`, its age at the end of its record."""
    failed: Flags
    running: Flags
    """Whether the record ends before the unit has either failed or been stopped."""
    life: Distribution | None = None
    """For the ages beyond the oldest unit, if that one is running."""
    age_limit: float = np.inf

    @property
    def ended(self) -> int:
        """The number of units whose cycle is over."""
        return int(np.count_nonzero(~self.running))

    def limited(self, age: float | None) -> "Replay":
        """With every unit that reaches this `age` replaced at it. None is no limit."""
        if age is None:
            return self
        early = self.stop_ages < age * (1 - TIE)
        stop_ages, failed, running = np.where(early, self.stop_ages, age), self.failed & early, self.running & early
        return replace(self, stop_ages=stop_ages, failed=failed, running=running, age_limit=min(age, self.age_limit))

    @cached_property
    def endings(self) -> Endings:
        """The estimate of how cycles end. The first endings are the units, and one that is running has no share."""
        return self._completed(self.stop_ages, self.failed, self.running, np.ones(len(self.failed)))

    @cached_property
    def cycle(self) -> Cycle:
        """The cycle of a unit like these."""
        endings = self.endings

        def masses(chosen: Flags) -> Masses:
            held = chosen & (endings.shares > 0)
            ages, place = np.unique(endings.ages[held], return_inverse=True)
            return Masses(ages, np.bincount(place, endings.shares[held], len(ages)).astype(float))

        return Cycle(masses(~endings.failed), masses(endings.failed))

    def drawn(self, policy: str | None, failures: float = 0.5) -> Endings:
        """How cycles end in each draw of the Bayesian bootstrap. Units of much the same age and fate are pooled.

        Args:
            policy: Its name, which seeds its own half failure and half success: the last two endings, both at the
                mean age. None adds neither, as for running to failure, whose failures are certain.
            failures: How much of a failure to add, if not a half.
        """
        ages, place = np.unique(self.stop_ages, return_inverse=True)
        band = place * min(len(ages), _MOST_AGES_DRAWN) // len(ages)
        cells, cell = np.unique(3 * band + self.failed + 2 * self.running, return_inverse=True)
        failed, running = cells % 3 == 1, cells % 3 == 2
        weights = drawn_weights(cell, len(cells))
        drawn = self._completed(np.bincount(cell, self.stop_ages) / np.bincount(cell), failed, running, weights)
        if policy is None:
            return drawn
        seen, halves = (weights @ (~running).astype(float))[:, None], half_events(policy, failures)
        shares = np.hstack([drawn.shares * seen, halves]) / (seen + halves.sum(axis=1, keepdims=True))
        usual = float(self.endings.running_time)
        return Endings(np.append(drawn.ages, [usual, usual]), np.append(drawn.failed, [True, False]), shares)

    def _completed(self, ages: Floats, failed: Flags, running: Flags, weights: Floats) -> Endings:
        if not running.any():
            return Endings(ages, failed, weights / weights.sum(axis=-1, keepdims=True))
        order = np.lexsort((running, ages))
        ordered = weights[..., order]
        hazard = ordered * ~running[order] / np.cumsum(ordered[..., ::-1], axis=-1)[..., ::-1]
        surviving = np.cumprod(1 - hazard, axis=-1)
        shares = -np.diff(surviving, axis=-1, prepend=1.0)[..., np.argsort(order)]
        if not running[order[-1]]:
            return Endings(ages, failed, shares)
        # The units beyond the oldest are taken to fail as often as those that were seen to end.
        later, left = self._later_ages(float(ages.max())), surviving[..., -1:]
        failing = (shares @ failed.astype(float))[..., None] / (1 - left) if self.ended else np.full_like(left, 0.5)
        tail = [np.repeat(left * share / len(later), len(later), axis=-1) for share in (failing, 1 - failing)]
        return Endings(
            np.concatenate([ages, later, later]),
            np.concatenate([failed, later < self.age_limit, np.zeros(len(later), bool)]),
            np.concatenate([shares, *tail], axis=-1),
        )

    def _later_ages(self, oldest: float) -> Floats:
        """Equally likely ages at which a unit that has outlived the `oldest` stops."""
        reached = float(self.life.survival(oldest)) if self.life else 0.0
        later = self.life.outlived_by(reached * _TAIL_SHARES) if self.life and reached > TIE else np.array([oldest])
        return np.asarray(np.clip(later, oldest, self.age_limit))


def raises_alarm(predicted: Floats, threshold: float) -> Flags:
    """Whether each `predicted` remaining life is at or below the `threshold`, whatever the rounding."""
    return predicted <= threshold * (1 + TIE)


def first_alarms(alarms: Flags | Floats, starts: Integers) -> Integers:
    """The position in `alarms` of each unit's first that is not zero. With none, it is the next unit's start."""
    raised = np.append(np.flatnonzero(alarms), starts[-1])
    return np.minimum(raised[np.searchsorted(raised, starts[:-1])], starts[1:])


def replay(
    lives: Floats,
    unit: Integers,
    age: Floats,
    predicted: Floats,
    threshold: float,
    lead: float,
    *,
    running: Flags | None = None,
    replaced: Flags | None = None,
    life: Distribution | None = None,
) -> Replay:
    """Find what would have become of logged units, had their alarms been acted on by this rule.

    Args:
        lives: Each unit's age at the end of its record, which is its failure unless it is running or replaced.
        unit: For each prediction, its unit's position in `lives`, in ascending order.
        age: The unit's age at each prediction.
        predicted: The predicted remaining lives.
        threshold: The remaining life that raises the alarm.
        lead: The time from the alarm to the work.
        running: Which units had not failed when their record ends.
        replaced: Which were replaced on an alarm. They are planned stops, no later than they really were.
        life: A fitted life, for the ages beyond the oldest unit if that one is running.

    Returns:
        Each unit's outcome.
    """
    starts = np.searchsorted(unit, np.arange(len(lives) + 1))
    first = first_alarms(raises_alarm(predicted, threshold), starts)
    alarmed, alarm_ages = first < starts[1:], np.full(len(lives), np.inf)
    alarm_ages[alarmed] = age[first[alarmed]]
    late = alarm_ages + lead > lives * (1 + TIE)
    running, replaced = (np.zeros(len(lives), bool) if flags is None else flags for flags in (running, replaced))
    stop_ages = np.where(late, lives, alarm_ages + lead)
    return Replay(alarm_ages, stop_ages, late & ~running & ~replaced, late & running, life)


def run_to_failure(lives: Floats) -> Replay:
    """Units that all fail at their `lives`. Its `limited` gives a schedule."""
    return Replay(np.full(len(lives), np.inf), lives, np.ones(len(lives), bool), np.zeros(len(lives), bool))


Cost = Callable[[Floats, Floats], Floats]
"""Gives a cost from arrays of the failure share and the mean running time."""


class RuleTrial:
    """The same units replayed under several rules, to choose between. Of rules that tie, the earlier is taken."""

    def __init__(self, replays: Sequence[Replay]) -> None:
        self._first, units = replays[0], len(replays[0].failed)
        names = ("alarm_ages", "stop_ages", "failed", "running")
        self._outcomes = {name: np.array([getattr(one, name) for one in replays]) for name in names}
        self._failure_share = np.array([[one.endings.failure_share] for one in replays])
        self._running_time = np.array([[one.endings.running_time] for one in replays])
        own = np.array([one.endings.shares[:units] for one in replays])
        own[own > 1 - TIE] = 0  # no other unit is left to judge by
        self._of_others = (
            np.clip((self._failure_share - own * self._outcomes["failed"]) / (1 - own), 0, 1),
            (self._running_time - own * self._outcomes["stop_ages"]) / (1 - own),
        )

    def best(self, cost: Cost) -> int:
        """The position of the rule with the lowest `cost` for all the units."""
        return int(_first_lowest(cost(self._failure_share, self._running_time))[0])

    def without_hindsight(self, cost: Cost) -> Replay:
        """Leave-one-out: each unit's outcome under the rule with the lowest `cost` for all the others."""
        rules = _first_lowest(cost(*self._of_others))
        chosen = rules * (len(rules) > 1), np.arange(len(rules))
        alarm_ages, stop_ages, failed, running = (outcomes[chosen] for outcomes in self._outcomes.values())
        return replace(self._first, alarm_ages=alarm_ages, stop_ages=stop_ages, failed=failed, running=running)


def _first_lowest(costs: Floats) -> Integers:
    return np.asarray(np.argmax(costs <= costs.min(axis=0) * (1 + TIE), axis=0))
