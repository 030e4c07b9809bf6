"""A policy tried at some choices of spares and crews. Counts and times are remembered, and priced afterwards."""

import hashlib
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats
from ...core.compute.cache import NO_FILE, remembered, stage
from ...core.compute.threads import map_threads
from ...core.errors import InputError
from ...core.formatting import readable
from ...core.study import Progress, no_progress, part_of
from ...models.evidence.sampling_error import standard_error
from .events import kernel, tallies
from .events.plan import BATCHES, Plan, plan, setup_for
from .events.units import Setup
from .inputs import FleetInputs
from .problem import Policy, Problem

MOST_EFFORT = 4e8
"""About a minute of one core's time."""
_AMPLE_DEVIATIONS, _AMPLE_MARGIN = 6.0, 3
"""An ample stock lies so far above the mean number of parts that are awaited, which is about Poisson."""
_DOWN = [tallies.DOWN_FOR_PART, tallies.DOWN_FOR_CREW, tallies.WORK]


class Choice(NamedTuple):
    """What the fleet is given. Choices sort by crews first, since a crew is the larger step."""

    crews: int
    spares: int


@dataclass(frozen=True, eq=False)
class Tally:
    """What a simulation counted."""

    batches: Floats
    """A row for each, in the columns of `events.tallies`."""
    time_by_units_down: Floats


@stage(keep=3000)
def _tally(owner: object, digest: bytes, choice: Choice, *, setup: Setup) -> Tally:
    batches, times = kernel.run_fleet(setup, choice.spares, choice.crews)
    return Tally(batches, times[: np.flatnonzero(times)[-1] + 1].copy())


class Trials:
    """The simulated tallies of one policy, at each choice of spares and crews tried so far."""

    def __init__(self, problem: Problem, policy: Policy, planned: Plan | None = None) -> None:
        self.inputs, self.policy, self.plan = problem.inputs, policy, planned or plan(problem, policy)
        self.setup = setup_for(problem, policy, self.plan)
        self.tallies: dict[Choice, Tally] = {}
        self._simulated: dict[Choice, Tally] = {}
        self._cost_rates: dict[Choice, Floats] = {}
        self._owner = problem.data or NO_FILE
        parts = (np.asarray(part).tobytes() for part in (*self.setup, *vars(self.plan).values()))
        self.digest = hashlib.sha256(b"|".join(parts)).digest()
        """Of all that decides the tallies."""
        late = policy.uncovered_supply if self.inputs.supply.is_fixed else self.inputs.supply_time
        awaited = self.inputs.fleet_size * late / policy.cycle_time
        self._ample_spares = math.ceil(awaited + _AMPLE_DEVIATIONS * math.sqrt(awaited)) + _AMPLE_MARGIN

    def recall(self, choice: Choice) -> Choice | None:
        """Add a choice to the tallies if what has been simulated settles it, or else say what to simulate next.

        If no job lacks a part with an ample stock, more spares only lie on the shelf, and need no simulation.
        """
        if choice in self.tallies:
            return None
        for spares in (min(choice.spares, self._ample_spares), choice.spares):
            tried = Choice(choice.crews, spares)
            found = self._simulated.get(tried) or remembered(_tally, self._owner, self.digest, tried)
            if not found:
                return tried
            if tried == choice or not found.batches[:, tallies.PART_WAIT].any():
                break
        if tried != choice:
            found = Tally(found.batches.copy(), found.time_by_units_down)
            found.batches[:, tallies.ON_SHELF] += (choice.spares - spares) * self.setup.batch_time
        self.tallies[choice] = found
        return None

    def _simulate(self, choice: Choice) -> Tally:
        setup = self.setup._replace(warm_up=self.plan.warm_up_with(choice.crews))
        return _tally(self._owner, self.digest, choice, setup=setup)

    def cost_rates(self, choices: Sequence[Choice]) -> Floats:
        """Price the fleet per unit of time, with a row for each choice and a column for each batch."""
        if new := [choice for choice in choices if choice not in self._cost_rates]:
            self._cost_rates.update(zip(new, self._priced(new), strict=True))
        return np.array([self._cost_rates[choice] for choice in choices])

    def _priced(self, choices: Sequence[Choice]) -> Floats:
        inputs, monitoring = self.inputs, self.policy.monitoring
        checks = monitoring.check_cost * monitoring.false_alert_rate  # at their expected number, while a unit runs
        prices = np.zeros(tallies.TALLIES)
        prices[[tallies.PLANNED, tallies.FAILED]] = inputs.preventive_cost, inputs.corrective_cost
        prices[[tallies.TRUE_ALERTS, tallies.ON_SHELF]] = monitoring.check_cost, inputs.holding_cost / inputs.year
        prices[_DOWN] = -checks
        batches = self._batches(choices)
        down = batches[..., _DOWN].sum(axis=2)
        unavailability = down.sum(axis=1) / (inputs.fleet_size * self.plan.duration)
        lost = down * np.array([inputs.downtime_price(share) for share in unavailability.tolist()])[:, None]
        standing = checks * inputs.fleet_size + inputs.crew_cost / inputs.year * np.array(choices)[:, :1]
        return np.asarray(((batches * prices).sum(axis=2) + lost) / self.setup.batch_time + standing)

    def measures(self, choices: Sequence[Choice]) -> dict[str, Floats]:
        """Give each long-run average at each choice of spares and crews."""
        inputs, batches, costs = self.inputs, self._batches(choices), self.cost_rates(choices)
        total, unit_time = batches.sum(axis=1).T, inputs.fleet_size * self.plan.duration
        jobs = np.maximum(total[tallies.PLANNED] + total[tallies.FAILED], 1)
        allowed_down = inputs.fleet_size - inputs.needed
        times = [self.tallies[choice].time_by_units_down for choice in choices]
        return {
            "cost_rate": costs.mean(axis=1),
            "cost_rate_se": standard_error(costs),
            "unavailability": np.minimum(total[_DOWN].sum(axis=0) / unit_time, 1),
            "unavailability_se": standard_error(batches[..., _DOWN].sum(axis=2)) * BATCHES / unit_time,
            "down_for_part": total[tallies.DOWN_FOR_PART] / unit_time,
            "down_for_crew": total[tallies.DOWN_FOR_CREW] / unit_time,
            "down_for_work": total[tallies.WORK] / unit_time,
            "failure_share": total[tallies.FAILED] / jobs,
            "fill_rate": np.minimum(total[tallies.FILLED] / jobs, 1),
            "part_wait": total[tallies.PART_WAIT] / jobs,
            "crew_wait": total[tallies.CREW_WAIT] / jobs,
            "work_time": total[tallies.WORK] / jobs,
            "crew_load": np.minimum(total[tallies.WORK] / self.plan.duration / np.array(choices)[:, 0], 1),
            "enough_up": np.array([min(time[: allowed_down + 1].sum() / time.sum(), 1) for time in times]),
        }

    def _batches(self, choices: Sequence[Choice]) -> Floats:
        return np.array([self.tallies[choice].batches for choice in choices])


def try_choices(wanted: Mapping[Trials, Collection[Choice]], progress: Progress = no_progress) -> None:
    """Add some choices to each policy's trials, simulating on all cores what is not remembered."""
    missing = [
        (trials, needed) for trials, choices in wanted.items() for needed in map(trials.recall, choices) if needed
    ]
    if not missing:
        return
    distinct = {(trials.digest, choice): trials for trials, choice in missing}
    simulated = map_threads(lambda key: distinct[key]._simulate(key[1]), list(distinct), progress)
    found = dict(zip(distinct, simulated, strict=True))
    for trials, choice in missing:
        trials._simulated[choice] = found[trials.digest, choice]
    try_choices(wanted, part_of(progress, 1, 1))  # seldom simulates more: only if an ample stock has run out


def refuse_long_work(inputs: FleetInputs, effort: float, most: float = MOST_EFFORT) -> None:
    """Raise `InputError` if the simulations would take more effort than is allowed."""
    if effort <= most:
        return
    smaller = [inputs.title("fleet_size")]
    smaller += [inputs.title("simulated_years")] * (inputs.simulated_years != "auto")
    smaller += [inputs.title("map_size")] * bool(inputs.map_size)
    raise InputError(
        f"This simulation would take minutes: it is {readable(effort / most, 2)} times the limit. Lower "
        f"{' or '.join(smaller)}. Units that are replaced far more often than a part takes to come, or whose lives "
        "differ enormously, also need a long one, so check that all times are in the same unit."
    )
