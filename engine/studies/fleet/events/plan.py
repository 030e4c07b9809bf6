"""How long each policy is simulated: its warm-up, and its runs cut into batches for the standard errors."""

import math
from dataclasses import dataclass

import numpy as np

from ....core.arrays import Floats
from ....core.compute.cache import NO_FILE, stage
from ....models.distributions import Discrete, Distribution, Duration
from ..inputs import FleetInputs
from ..problem import Policy, Problem
from .sampling import time_table
from .units import Setup

BATCHES = 20
OVERLOAD = 0.8
"""The share of the time beyond which busy crews may not keep up."""
_MOST_OVERLOAD_CYCLES = 20
_USUAL_JOBS, _FEWEST_JOBS, _MOST_JOBS = 80_000, 2000, 320_000
_RUN_COUNTS = (20, 10, 5, 4, 2, 1)
_WARM_UP_SHARE = 0.25
_UNSETTLED_SHARE = 0.005
_TAIL_SHARES = np.geomspace(1 - 1e-9, 1e-12, 100)


@dataclass(frozen=True)
class Plan:
    """The simulated time of one policy at one choice of spares and crews."""

    warm_up: float
    duration: float
    """Of all batches together."""
    runs: int
    overload_warm_up: float
    """The longer warm-up for so few crews that a queue may build up, which takes some lives to settle."""
    fewest_safe_crews: float
    effort: float
    """About how many jobs are simulated, weighted by the depth of the queues: 1 is a job in a fleet of sixty."""

    def warm_up_with(self, crews: int) -> float:
        """Choose the warm-up for a number of crews."""
        return self.overload_warm_up if crews < self.fewest_safe_crews else self.warm_up


def usual_duration(problem: Problem) -> float:
    """The time in which the fleet would have 80,000 failures if it were run to failure."""
    return _USUAL_JOBS * problem.policies["corrective"].cycle_time / problem.inputs.fleet_size


def plan(problem: Problem, policy: Policy, share: float = 1.0) -> Plan:
    """Plan a policy's simulation, or a share of it if that is still long enough.

    Each batch is a run of its own while warm-ups are cheap. Otherwise it outlasts the waits that tie it to the next.
    """
    inputs = problem.inputs
    job_gap, slowest = policy.cycle_time / inputs.fleet_size, problem.policies["corrective"]
    if inputs.simulated_years == "auto":
        wanted = share * usual_duration(problem)
        duration = min(wanted, share * _MOST_JOBS * job_gap)
    else:
        duration = wanted = share * inputs.simulated_years * inputs.year
    duration = max(duration, _FEWEST_JOBS * job_gap, BATCHES * max(policy.cycle_time / 4, 2 * _longest_wait(inputs)))
    warm_up, slowest_warm_up = _warm_up(problem, policy), _warm_up(problem, slowest)
    affordable = _WARM_UP_SHARE * wanted / slowest_warm_up  # the same for every policy, so that batches pair off
    runs = next(count for count in _RUN_COUNTS if count <= max(affordable, 1))
    jobs = (duration + runs * warm_up) / job_gap + runs * inputs.fleet_size
    longer = warm_up + min(2 * slowest_warm_up, _MOST_OVERLOAD_CYCLES * policy.cycle_time)
    load = inputs.fleet_size * max(each.work_time / each.cycle_time for each in (policy, slowest))
    return Plan(warm_up, duration, runs, longer, load / OVERLOAD, jobs * math.log(inputs.fleet_size + 30, 90))


def _longest_wait(inputs: FleetInputs) -> float:
    return inputs.supply_time + max(inputs.corrective_time, inputs.preventive_time)


def _warm_up(problem: Problem, policy: Policy) -> float:
    """Allow a cycle in which to install the units, the age by which they have settled, and four waits."""
    settled = _settled_age(problem.data or NO_FILE, policy.life) * policy.running_time / policy.life.mean
    return policy.cycle_time + min(settled, policy.age_limit or math.inf) + 4 * _longest_wait(problem.inputs)


@stage(keep=64)
def _settled_age(owner: object, life: Distribution) -> float:
    """Find the age beyond which 0.5% of all running is done."""
    ages = life.outlived_by(_TAIL_SHARES)
    return float(np.interp(1 - _UNSETTLED_SHARE, life.limited_mean(ages) / life.mean, ages))


def setup_for(problem: Problem, policy: Policy, planned: Plan) -> Setup:
    """Gather what the kernel needs to simulate a policy as planned, with crews that keep up."""
    inputs, monitoring = problem.inputs, policy.monitoring
    needless_rate = monitoring.false_alert_rate * monitoring.needless_share
    needless_gap = Duration(1 / needless_rate, "exponential") if needless_rate else Duration(math.inf)
    works_early = bool(monitoring.detection or needless_rate or policy.age_limit)

    def table(times: Distribution | Duration) -> Floats:
        return time_table(times) if isinstance(times, Discrete) else _table(problem.data or NO_FILE, times)

    return Setup(
        fleet_size=inputs.fleet_size,
        life=table(policy.life),
        detection=float(monitoring.detection),
        warning=table(monitoring.warning),
        needless_gap=table(needless_gap),
        response_time=float(monitoring.response_time),
        age_limit=float(policy.age_limit or math.inf),
        is_perfect=policy.is_perfect,
        works_early=works_early,
        supply=table(inputs.supply),
        mean_supply=inputs.supply_time,
        work_if_running=table(inputs.work(is_failure=False) if works_early else Duration(0)),
        work_if_stopped=table(inputs.work(is_failure=not policy.is_perfect)),
        stagger=policy.cycle_time,
        warm_up=planned.warm_up,
        batch_time=planned.duration / BATCHES,
        runs=planned.runs,
        batches_per_run=BATCHES // planned.runs,
        seed=inputs.seed,
    )


@stage(keep=64)
def _table(owner: object, times: Distribution | Duration) -> Floats:
    return time_table(times.distribution() if isinstance(times, Duration) else times)
