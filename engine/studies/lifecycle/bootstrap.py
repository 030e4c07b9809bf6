"""What else a set of units could have shown: prediction's figures in every draw of `models.evidence.resampling`."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, whole_steps
from ...core.compute.cache import stage
from ...models.distributions import Discrete
from ...models.evidence.replay import Endings, Replay
from ...models.prices import Prices
from .costs.cycle_outcomes import CycleOutcomes, add_up
from .costs.horizon import counts
from .inputs import Timeline
from .prediction.campaign import Campaign

_COARSENESS = 8
"""Draws are many, and their scatter is far above the error of a grid of some 400 steps."""
_DRAWS_AT_ONCE = 200


class Drawn(NamedTuple):
    """A row for each draw."""

    counts: Floats
    """Planned work, failures and inspections up to the horizon."""
    per_cycle: Floats
    """The share that fails, the running time and the inspections."""

    def cost_rates(self, prices: Prices) -> Floats:
        """The long-run cost in each draw."""
        return prices.cost_rate(*self.per_cycle.T)


def figures(endings: Endings, period: float, timeline: Timeline, coarseness: int = 1) -> Drawn:
    """For each row of shares in the `endings`. Planned work between multiples of `period` is shared between them."""
    shares, failed = np.atleast_2d(endings.shares), endings.failed
    times, column = np.unique(np.append(endings.ages[failed], np.median(endings.ages)), return_inverse=True)
    life, position = Discrete(times, np.ones(len(times))), endings.ages[~failed] / period
    before = whole_steps(position, 1.0)
    beyond, width = np.maximum(position - before, 0), int(endings.ages.max() / period) + 3
    parts = []
    for some in np.array_split(shares, -(-len(shares) // _DRAWS_AT_ONCE)):
        stopped = some[:, ~failed]
        planned = add_up(np.hstack([stopped * (1 - beyond), stopped * beyond]), np.append(before, before + 1), width)
        cycle = CycleOutcomes(life, period, planned, add_up(some[:, failed], column[:-1], len(times)))
        parts.append(np.column_stack([counts(cycle, None, timeline, coarseness), cycle.inspected.sum(axis=1)]))
    table = np.concatenate(parts)
    return Drawn(table[:, :3], np.column_stack([endings.failure_share, endings.running_time, table[:, 3]]))


@stage(keep=4)
def drawn_predictive(replay: Replay, interval: float, timeline: Timeline, half_events: bool = True) -> Drawn:
    """The units of a `replay`, inspected every `interval`, with or without the `half_events`."""
    return figures(replay.drawn("predictive" if half_events else None), interval, timeline, _COARSENESS)


@stage(keep=1)
def sampled_units(campaign: Campaign) -> Replay:
    """What becomes of each unit in a `campaign` whose alarms are certain."""
    failed = campaign.first_alarm > campaign.inspections.counts
    alarm_ages = np.where(failed, np.inf, campaign.first_alarm * campaign.inspections.interval)
    return Replay(alarm_ages, np.minimum(alarm_ages, campaign.cohort.lives), failed, np.zeros_like(failed))
