"""A plain event simulation, as a check on the compiled one.

It shares only the problem and the length of the run. Every alert, order, delivery, failure and job is an event of its
own on one calendar, times come from NumPy's generators, and each job's waits are measured on the job.
"""

import heapq
import itertools
import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...core.arrays import TIE, Floats
from ...core.study import Progress, Result, no_progress
from ...data.records.columns.roles import Dataset
from ...models.distributions import Discrete, Distribution, Lognormal, Weibull
from .events.plan import BATCHES, plan
from .inputs import FleetInputs
from .problem import Policy, prepare
from .trials import refuse_long_work

_LENGTH_SHARE = 1 / 8
_MOST_EFFORT = 4e6
_DELIVERY, _WORK_END, _NOTICE, _DUE, _FAILURE = range(5)
"""The order of events at one instant."""


@dataclass(eq=False)
class _Unit:
    installed: float
    life: float
    is_ordered: bool = False
    is_stopped: bool = False
    has_failed: bool = False
    is_replaced: bool = False
    ready_since: float | None = None


class _Fleet:
    def __init__(self, inputs: FleetInputs, policy: Policy, rng: np.random.Generator) -> None:
        self.inputs, self.policy, self.rng = inputs, policy, rng
        self.year, self.needed, self.supply = inputs.year, inputs.needed, inputs.supply.distribution()
        self.work = {failed: inputs.work(failed).distribution() for failed in (False, True)}
        self.now, self.shelf, self.idle_crews, self.down = 0.0, inputs.spares, inputs.crews, 0
        self.stopped_queue: dict[_Unit, None] = {}
        self.running_queue: dict[_Unit, None] = {}
        self.calendar: list[tuple[float, int, int, Callable[..., None], tuple[_Unit, ...]]] = []
        self.serial = itertools.count()
        self.sums: dict[str, float] = defaultdict(float)
        for start in rng.uniform(0, policy.cycle_time, inputs.fleet_size):
            self.at(start, _WORK_END, self.install)

    def draw(self, times: Distribution) -> float:
        if isinstance(times, Weibull):
            return times.scale * self.rng.weibull(times.shape)
        if isinstance(times, Lognormal):
            return self.rng.lognormal(math.log(times.scale), times.shape)
        assert isinstance(times, Discrete)
        return float(times.times[0] if len(times.times) == 1 else self.rng.choice(times.times, p=times.weights))

    def at(self, time: float, rank: int, action: Callable[..., None], *unit: _Unit) -> None:
        heapq.heappush(self.calendar, (time, rank, next(self.serial), action, unit))

    def at_age(self, unit: _Unit, age: float, rank: int, action: Callable[[_Unit], None]) -> None:
        """An event that happens only if the unit lives to this age."""
        if age <= unit.life * (1 + TIE):
            self.at(unit.installed + min(age, unit.life), rank, action, unit)

    def install(self) -> None:
        policy, monitoring = self.policy, self.policy.monitoring
        unit = _Unit(self.now, self.draw(policy.life))
        self.at_age(unit, unit.life, _FAILURE, self.fail)
        if limit := unit.life if policy.is_perfect else policy.age_limit:
            self.at_age(unit, max(limit - self.inputs.supply_time, 0), _NOTICE, self.order)
            self.at_age(unit, limit, _DUE, self.make_ready)
        if self.rng.random() < monitoring.detection:
            self.alert_at(unit, max(unit.life - self.draw(monitoring.warning), 0), calls_for_work=True)
        for age in self.rng.uniform(0, unit.life, self.rng.poisson(monitoring.false_alert_rate * unit.life)).tolist():
            self.alert_at(unit, age, self.rng.random() < monitoring.needless_share)

    def alert_at(self, unit: _Unit, age: float, calls_for_work: bool) -> None:
        self.at_age(unit, age, _NOTICE, self.check)
        if calls_for_work:
            self.at_age(unit, age, _NOTICE, self.order)
            self.at_age(unit, age + self.policy.monitoring.response_time, _DUE, self.make_ready)

    def check(self, unit: _Unit) -> None:
        self.sums["cost"] += self.policy.monitoring.check_cost

    def order(self, unit: _Unit) -> None:
        if not unit.is_ordered:
            unit.is_ordered, supply_time = True, self.draw(self.supply)
            # A hair early, so that rounding cannot make it miss the date that it was ordered for.
            self.at(self.now + supply_time * (1 - 100 * TIE), _DELIVERY, self.deliver)

    def deliver(self) -> None:
        self.shelf += 1

    def make_ready(self, unit: _Unit) -> None:
        if unit.ready_since is None:
            self.sums["filled"] += self.shelf > len(self.stopped_queue) + len(self.running_queue)
            unit.ready_since, self.running_queue[unit] = self.now, None

    def fail(self, unit: _Unit) -> None:
        if not unit.is_ordered:  # a part that comes at once is there before the job
            self.order(unit)
            self.at(self.now, _FAILURE, self.fail, unit)
            return
        self.make_ready(unit)
        self.stopped_queue[unit] = self.running_queue.pop(unit)
        unit.is_stopped, unit.has_failed = True, not self.policy.is_perfect
        self.down += 1

    def start_work(self) -> None:
        queue = self.stopped_queue or self.running_queue
        unit = next(iter(queue))
        del queue[unit]
        assert unit.ready_since is not None
        unit.is_replaced = True
        self.shelf, self.idle_crews, self.down = self.shelf - 1, self.idle_crews - 1, self.down + (not unit.is_stopped)
        self.sums["jobs"] += 1
        self.sums["failures"] += unit.has_failed
        self.sums["wait"] += self.now - unit.ready_since
        self.sums["cost"] += self.inputs.corrective_cost if unit.has_failed else self.inputs.preventive_cost
        self.at(self.now + self.draw(self.work[unit.has_failed]), _WORK_END, self.end_work)

    def end_work(self) -> None:
        self.idle_crews, self.down = self.idle_crews + 1, self.down - 1
        self.install()

    def pass_time(self, until: float) -> None:
        inputs, elapsed, self.now = self.inputs, until - self.now, until
        yearly = inputs.holding_cost * self.shelf + inputs.crew_cost * inputs.crews
        self.sums["cost"] += elapsed * yearly / self.year
        self.sums["down"] += elapsed * self.down
        self.sums["enough"] += elapsed * (inputs.fleet_size - self.down >= self.needed)
        self.sums["part_wait"] += elapsed * max(len(self.stopped_queue) + len(self.running_queue) - self.shelf, 0)

    def run_for(self, time: float) -> dict[str, float]:
        """The sums over this much more time."""
        end, self.sums = self.now + time, defaultdict(float)
        while self.calendar[0][0] < end:
            moment, _, _, action, units = heapq.heappop(self.calendar)
            if units and units[0].is_replaced:
                continue
            self.pass_time(moment)
            action(*units)
            while self.shelf and self.idle_crews and (self.stopped_queue or self.running_queue):
                self.start_work()
        self.pass_time(end)
        return self.sums


def simulate(inputs: FleetInputs, data: Dataset | None = None, progress: Progress = no_progress) -> Result[FleetInputs]:
    """Each policy at the user's spares and crews, over an eighth of the solver's years.

    Args:
        inputs: The study's inputs.
        data: A file of lives or an alert log, if there is one.
        progress: Called with the share that is done.

    Returns:
        The solver's main summary keys, each with its standard error from 20 batches.
    """
    problem = prepare(inputs, data)
    inputs = problem.inputs
    summary: dict[str, float] = {}
    plans = {name: plan(problem, policy, _LENGTH_SHARE) for name, policy in problem.policies.items()}
    alerts_in_a_life = problem.policies["predictive"].monitoring.false_alert_rate * problem.given.life.mean
    effort = sum(each.effort for each in plans.values()) + plans["predictive"].effort * alerts_in_a_life / 5
    refuse_long_work(inputs.replace(map_size=0), effort, _MOST_EFFORT)
    for done, (name, planned) in enumerate(plans.items()):
        batches, time = [], planned.duration / BATCHES
        for rng in np.random.default_rng([inputs.seed, done]).spawn(planned.runs):
            fleet = _Fleet(inputs, problem.policies[name], rng)
            fleet.run_for(planned.warm_up_with(inputs.crews))
            for _ in range(BATCHES // planned.runs):
                batches.append(fleet.run_for(time))
                progress((done + len(batches) / BATCHES) / len(plans))
        summary |= {f"{name}.{key}": value for key, value in _estimates(batches, time, inputs).items()}
    return Result(inputs, summary, notes=problem.given.notes)


def _estimates(batches: list[dict[str, float]], time: float, inputs: FleetInputs) -> dict[str, float]:
    """Ratios of sums, with standard errors by the delta method."""

    def column(name: str) -> Floats:
        return np.array([batch[name] for batch in batches], float)

    times, jobs = np.full(len(batches), time), column("jobs")
    downtime_price = inputs.downtime_price(float(column("down").mean()) / time / inputs.fleet_size)
    ratios = {
        "cost_rate": (column("cost") + downtime_price * column("down"), times),
        "unavailability": (column("down"), times * inputs.fleet_size),
        "enough_up": (column("enough"), times),
        "failure_share": (column("failures"), jobs),
        "fill_rate": (column("filled"), jobs),
        "part_wait": (column("part_wait"), jobs),
        "crew_wait": (column("wait") - column("part_wait"), jobs),
    }
    estimates = {}
    for key, (amounts, bases) in ratios.items():
        base = bases.mean() or 1.0
        estimates[key] = ratio = float(amounts.mean() / base)
        estimates[f"{key}_se"] = float((amounts - ratio * bases).std(ddof=1) / base / math.sqrt(len(batches)))
    return estimates
