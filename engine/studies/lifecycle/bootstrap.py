"""The predictive policy's expected events in each draw of the Bayesian bootstrap over units."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats
from ...core.compute.cache import stage
from ...models.distributions import Discrete
from ...models.evidence.replay import Endings, Replay
from ...models.prices import Prices
from .costs.cycle_outcomes import CycleOutcomes, add_up, add_up_between
from .costs.horizon import counts
from .inputs import Timeline
from .prediction.campaign import Campaign

_COARSENESS = 8
"""The draws use a grid this much coarser, of some 400 steps. Its error is far below their scatter."""
_DRAWS_AT_ONCE = 200


class ExpectedEvents(NamedTuple):
    """A policy's expected events, with a row for each draw."""

    counts: Floats
    """Planned work, failures and inspections up to the horizon."""
    per_cycle: Floats
    """The share that fails, the running time and the inspections."""

    def cost_rates(self, prices: Prices) -> Floats:
        """Find the long-run cost in each draw."""
        return prices.cost_rate(*self.per_cycle.T)


def expected_events(endings: Endings, period: float, timeline: Timeline, coarseness: int = 1) -> ExpectedEvents:
    """Solve the renewal equation for each row of shares in the endings, with inspections every `period`."""
    shares, failed = np.atleast_2d(endings.shares), endings.failed
    times, column = np.unique(np.append(endings.ages[failed], np.median(endings.ages)), return_inverse=True)
    life, position = Discrete(times, np.ones(len(times))), endings.ages[~failed] / period
    parts = []
    for some in np.array_split(shares, -(-len(shares) // _DRAWS_AT_ONCE)):
        planned = add_up_between(some[:, ~failed], position, int(endings.ages.max() / period) + 3)
        cycle = CycleOutcomes(life, period, planned, add_up(some[:, failed], column[:-1], len(times)))
        parts.append(np.column_stack([counts(cycle, None, timeline, coarseness), cycle.inspected.sum(axis=1)]))
    table = np.concatenate(parts)
    return ExpectedEvents(table[:, :3], np.column_stack([endings.failure_share, endings.running_time, table[:, 3]]))


@stage(keep=4)
def drawn_predictive(replay: Replay, interval: float, timeline: Timeline, half_events: bool = True) -> ExpectedEvents:
    """Bootstrap a replay's units. `half_events` adds the half failure and half success of Jeffreys's prior."""
    return expected_events(replay.drawn("predictive" if half_events else None), interval, timeline, _COARSENESS)


@stage(keep=1)
def replay_of(campaign: Campaign) -> Replay:
    """Find each unit's outcome in a campaign whose alarms are certain."""
    failed = campaign.first_alarm > campaign.inspections.counts
    alarm_ages = np.where(failed, np.inf, campaign.first_alarm * campaign.inspections.interval)
    return Replay(alarm_ages, np.minimum(alarm_ages, campaign.cohort.lives), failed, np.zeros_like(failed))
