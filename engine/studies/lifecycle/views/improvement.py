"""The inverse question: what a better algorithm would save, by where it gets better."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from ....core.arrays import Floats
from ....core.compute.cache import stage
from ....core.compute.threads import map_threads
from ....core.errors import InputError
from ....core.study import Progress, no_progress, part_of
from ....data.records.columns.roles import Dataset
from ..costs.horizon import VARIANTS_AT_ONCE, counts
from ..inputs import LifecycleInputs, Timeline
from ..markov.metrics import Metrics
from ..prediction.campaign import Campaign, Improvement
from ..problem import Problem, prepare

_MOST_INSPECTION_BLOCKS, _MOST_DISTANCE_BLOCKS, _SINGLE_DISTANCES = 50, 12, 6
_SHARES = np.linspace(0, 1, 21)
_MOST_SLOTS_FOR_PAPER = 1000
_RARE = 1e-4
Block = tuple[int, int]


@dataclass(frozen=True, eq=False)
class Savings:
    """What an improvement saves, by where it is made. A row covers one inspection or distance, or a block of them."""

    cost: float
    """The cost before any improvement, by the same accounting."""
    everywhere: float
    by_inspection: pd.DataFrame
    by_distance: pd.DataFrame
    by_both: pd.DataFrame
    by_size: pd.DataFrame


def savings(inputs: LifecycleInputs, data: Dataset | None = None, progress: Progress = no_progress) -> Savings:
    """Find what correcting a share of the errors saves, at each inspection and distance from failure."""
    problem = prepare(inputs, data, part_of(progress, 0, 0.3))
    share, (inspections, distances) = inputs.improvement / 100, _blocks(problem)
    groups = [
        [Improvement(), Improvement(share)],
        [Improvement(share, *block) for block in inspections],
        [Improvement(share, nearest=near, farthest=far) for near, far in distances],
        [Improvement(share, *block, *distance) for distance, block in product(distances, inspections)],
        [Improvement(float(size)) for size in _SHARES],
    ]
    changes = [change for group in groups for change in group]
    scaled = _scalable_metrics(problem) if inputs.improvement_rule == "paper" else None
    arguments = tuple(changes), inputs.timeline, problem.inputs.slots, scaled
    costs = _counts(problem.campaign, *arguments, progress=part_of(progress, 0.3, 1)) @ inputs.event_prices
    saved = np.where(np.abs(costs[0] - costs) > 1e-9 * costs[0], costs[0] - costs, 0.0)
    overall, *parts = np.split(saved, np.cumsum([len(group) for group in groups[:-1]]))

    by_inspection = pd.DataFrame(inspections, columns=["first_inspection", "last_inspection"])
    by_distance = pd.DataFrame(distances, columns=["nearest", "farthest"])
    by_distance["alpha"] = 1 - 1 / np.maximum(by_distance["nearest"], 1)
    tables = by_inspection, by_distance, by_distance.merge(by_inspection, how="cross"), pd.DataFrame({"share": _SHARES})
    filled = (table.assign(saving=part) for table, part in zip(tables, parts, strict=True))
    return Savings(float(costs[0]), float(overall[1]), *filled)


def _blocks(problem: Problem) -> tuple[list[Block], list[Block]]:
    """Group the inspections within the horizon, and the distances at which alarms are not rare, into blocks."""
    last = min(int(problem.campaign.inspections.counts.max()), problem.inputs.slots)
    if last < 1:
        raise InputError(
            "No inspection takes place before failure and within the horizon, so there is nothing to improve. "
            f"Shorten {problem.inputs.title('interval')}."
        )
    arrived, alarmed = problem.campaign.hazards
    beyond = np.cumsum(alarmed[::-1])[::-1]
    usual = min(max(int(np.count_nonzero(beyond > _RARE)), 5), len(arrived) - 1)
    near = [(distance, distance) for distance in range(min(usual + 1, _SINGLE_DISTANCES))]
    far = _split_range(_SINGLE_DISTANCES, usual, _MOST_DISTANCE_BLOCKS)
    return _split_range(1, last, _MOST_INSPECTION_BLOCKS), near + far


def _split_range(first: int, last: int, most: int) -> list[Block]:
    width = max((last - first) // most + 1, 1)
    return [(start, start + width - 1) for start in range(first, last + 1, width)]


@stage(keep=8)
def _counts(
    campaign: Campaign,
    changes: Sequence[Improvement],
    timeline: Timeline,
    slots: int,
    metrics: Metrics | None,
    *,
    progress: Progress,
) -> Floats:
    """Count the events after each improvement: by replay or, given the paper's metrics, by scaling those."""

    def some(start: int) -> Floats:
        chosen = changes[start : start + VARIANTS_AT_ONCE]
        if metrics:
            return np.array([metrics.chain(slots, change)[0].counts for change in chosen])
        return counts(campaign.replayed(chosen), campaign.cohort.life_step, timeline)

    return np.concatenate(map_threads(some, range(0, len(changes), VARIANTS_AT_ONCE), progress))


def _scalable_metrics(problem: Problem) -> Metrics:
    remedy = f"Set {problem.inputs.title('improvement_rule')} to {problem.inputs.choice('improvement_rule', 'replay')}."
    if not problem.metrics:
        raise InputError(f"The paper's scaling needs predictions, and metrics set by hand have none. {remedy}")
    if not 2 <= problem.inputs.slots <= _MOST_SLOTS_FOR_PAPER:
        raise InputError(f"The paper's scaling needs a horizon of 2 to {_MOST_SLOTS_FOR_PAPER:,} intervals. {remedy}")
    return problem.metrics
