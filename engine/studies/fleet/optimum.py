"""The map of spares and crews, and the search for each policy's best choice.

The map's ranges follow from the mean numbers of parts on order and of jobs in hand, which are about Poisson. They do
not depend on prices. The search then halves the gaps around each best choice, and steps off the map where it must.
The map then takes in what it has found.
"""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from ...core.study import Progress, part_of
from ...models.evidence.sampling_error import standard_error
from .inputs import MOST_CREWS, MOST_SPARES, FleetInputs
from .problem import COMPARED, Policy, Problem
from .trials import Choice, Trials, try_choices

_ROUNDS = 5
_SPARES_BELOW, _SPARES_ABOVE, _CREWS_ABOVE = 2.0, 4.2, 3.0
"""How far the map reaches beyond the means, in standard deviations."""
_NARROWEST, _FEWEST_COLUMNS = 3, 7
_FINEST_GAP = 0.03
"""The search does not divide a gap below this share of the number of spares or crews."""


@dataclass(frozen=True)
class Optimum:
    """A policy's best choice: the fewest crews, and then spares, within one standard error of the lowest cost."""

    choice: Choice
    excess: float
    """By how much its cost rate lies above the lowest."""


def map_choices(problem: Problem) -> dict[str, list[Choice]]:
    """Each policy's part of the map: the same spares for all, by its own numbers of crews. Both hold the user's."""
    inputs = problem.inputs
    if not inputs.map_size:
        return {name: [Choice(inputs.crews, inputs.spares)] for name in problem.policies}
    policies = [problem.policies[name] for name in COMPARED]
    awaited = [inputs.fleet_size * policy.uncovered_supply / policy.cycle_time for policy in policies]
    low = math.floor(max(min(awaited) - _SPARES_BELOW * math.sqrt(min(awaited)), 0))
    high = max(math.ceil(max(awaited) + _SPARES_ABOVE * math.sqrt(max(awaited))) + 1, _NARROWEST)
    # A wide range belongs to a large fleet, whose cells are dear and whose best choice is left to the search.
    columns = min(max(round(inputs.map_size**1.5 / math.sqrt(high - low)), _FEWEST_COLUMNS), inputs.map_size)
    step = math.ceil((high - low) / max(columns - 1, 1))
    spares = {min(level, MOST_SPARES) for level in range(low, high + step, step)} | {inputs.spares}
    rows = 2 if inputs.map_size < _FEWEST_COLUMNS else max(columns // 4 + 1, _NARROWEST)
    return {name: _pairs(_crew_levels(inputs, policy, rows), spares) for name, policy in problem.policies.items()}


def _crew_levels(inputs: FleetInputs, policy: Policy, count: int) -> set[int]:
    busy = inputs.fleet_size * policy.work_time / policy.cycle_time
    most = max(math.ceil(busy + _CREWS_ABOVE * math.sqrt(busy)), _NARROWEST)
    levels = np.geomspace(math.floor(busy) + 1, most, count).round().clip(1, min(inputs.fleet_size, MOST_CREWS))
    return {*map(int, levels), inputs.crews}


def _pairs(crews: Iterable[int], spares: Collection[int]) -> list[Choice]:
    return sorted(Choice(count, stock) for count in crews for stock in spares)


def search(
    policies: Mapping[str, Trials], on_map: Mapping[str, list[Choice]], progress: Progress
) -> tuple[dict[str, Optimum], dict[str, list[Choice]]]:
    """Find each policy's optimum.

    Args:
        policies: Each has tried its part of the map.
        on_map: Those parts.
        progress: Called with the share that is done.

    Returns:
        The optimum of each, and the parts of a map that holds the optima of the compared policies.
    """
    step = 1 / (_ROUNDS + 1)
    for done in range(_ROUNDS):
        wanted = {trials: _untried_near(trials, _best(trials, trials.tallies).choice) for trials in policies.values()}
        if not any(wanted.values()):
            break
        try_choices(wanted, part_of(progress, done * step, (done + 1) * step))
    optima = {name: _best(trials, trials.tallies) for name, trials in policies.items()}
    rows = {name: [*on_map[name], optima[name].choice] for name in COMPARED}
    spares = {choice.spares for choices in rows.values() for choice in choices}
    grown = {name: _pairs({choice.crews for choice in choices}, spares) for name, choices in rows.items()}
    try_choices({policies[name]: choices for name, choices in grown.items()}, part_of(progress, 1 - step, 1))
    return optima | {name: _best(policies[name], choices) for name, choices in grown.items()}, {**on_map, **grown}


def _best(trials: Trials, among: Iterable[Choice]) -> Optimum:
    choices = sorted(among)
    costs = trials.cost_rates(choices)
    means = costs.mean(axis=1)
    excess = means - means.min()
    first = int(np.argmax(excess <= standard_error(costs[means.argmin()])))
    return Optimum(choices[first], float(excess[first]))


def _untried_near(trials: Trials, best: Choice) -> list[Choice]:
    tried, most_crews = trials.tallies, min(trials.inputs.fleet_size, MOST_CREWS)
    crews = _either_side(best.crews, {choice.crews for choice in tried}, 1, most_crews)
    spares = _either_side(best.spares, {choice.spares for choice in tried}, 0, MOST_SPARES)
    near = [Choice(count, best.spares) for count in crews] + [Choice(best.crews, count) for count in spares]
    return [choice for choice in near if choice not in tried]


def _middle(low: int, high: int) -> int:
    """Find the middle on a logarithmic scale, which takes few steps across a wide gap."""
    return min(round(math.sqrt((low + 1) * (high + 1))) - 1, max(high - 1, low))


def _either_side(level: int, tried: Collection[int], least: int, most: int) -> Iterable[int]:
    """Go half-way to the nearest tried level each way or, where there is none, to the least or half as many again."""
    below = max((other for other in tried if other < level), default=None)
    above = min((other for other in tried if other > level), default=2 * level + 1)
    middles = least if below is None else _middle(below, level), min(max(_middle(level, above), level + 1), most)
    return [middle for middle in middles if abs(middle - level) > _FINEST_GAP / 2 * level]
