"""An independent check on the solver: a unit is followed through the calendar, alert by alert and round by round.

It takes from the solver only the settled inputs and each policy's setting. Every policy meets the same lives and
failure modes. Rounds fall on fixed dates, a false finding needs a reading, and no sign shows before installation.
Stretches of the history are laid side by side as a group, to count the time for which too many are down. Standard
errors come from the spread between seeded batches.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...core.arrays import TIE, Floats
from ...core.compute.jit import kernel
from ...core.compute.threads import seeded_batches
from ...core.errors import InputError
from ...core.study import Numbers, Progress, Result, no_progress
from ...data.records.columns.roles import Dataset
from ...models.distributions import Discrete, Distribution, Weibull
from ...models.evidence.sampling_error import mean_with_error, ratio_by_batch
from ...models.practice_inputs import mode_rows
from .inputs import AlertsInputs
from .problem import Problem

_MOST_ALERTS = 2e9
_AT_A_TIME = 250_000


class _Faults(NamedTuple):
    """For each life: its length, how long before its end things show (NaN if they do not), and what its mode costs."""

    life: Floats
    warning: Floats
    """From a true alert that is acted on."""
    sign: Floats
    """From a sign that rounds can see."""
    corrective_cost: Floats
    corrective_time: Floats
    preventive_cost: Floats
    preventive_time: Floats


class _Rules(NamedTuple):
    age_limit: float
    interval: float
    is_monitored: bool
    false_rate: float
    acted_share: float
    response_time: float
    needless_share: float
    round_detection: float
    round_false_share: float
    preventive_time: float


def simulate(
    inputs: AlertsInputs, data: Dataset | None = None, progress: Progress = no_progress
) -> Result[AlertsInputs]:
    """Estimate each policy's long-run figures, the precision and the yearly saving, each with a standard error.

    Args:
        inputs: As for the solver. `cycles` and `seed` set the size and the random numbers.
        data: As for the solver.
        progress: Told the share of the batches that is done.
    """
    problem = Problem.of(inputs, data)
    inputs = problem.inputs
    if inputs.cycles * (false_alerts := _false_alerts_in_a_life(problem)) > _MOST_ALERTS:
        raise InputError(
            f"Each simulated life would meet about {false_alerts:,.0f} false alerts, too many to follow. "
            f"Lower {inputs.title('cycles')} or {inputs.title('false_alerts_per_year')}."
        )

    def some(rng: np.random.Generator, size: int) -> Floats:
        faults = _faults(rng, problem, size)
        return np.array([_sums(rng, problem, policy, faults) for policy in problem.plan])

    def batch(rng: np.random.Generator, size: int) -> Floats:
        return np.asarray(sum(some(rng, min(_AT_A_TIME, size - done)) for done in range(0, size, _AT_A_TIME)))

    return Result(inputs, _estimates(problem, np.array(seeded_batches(batch, inputs.cycles, inputs.seed, progress))))


def _false_alerts_in_a_life(problem: Problem) -> float:
    inputs = problem.inputs
    by_rounds = max(inputs.round_false_share / (one.interval or math.inf) for one in problem.plan.values())
    rate = inputs.false_alerts_per_year / inputs.year
    needless_rate = (rate * inputs.acted_share + by_rounds) * inputs.needless_share
    until_needless = inputs.response_time + 1 / needless_rate if needless_rate else math.inf
    return (rate + by_rounds) * min(problem.given.life.mean, until_needless)


def _faults(rng: np.random.Generator, problem: Problem, size: int) -> _Faults:
    inputs, rows, log = problem.inputs, mode_rows(vars(problem.inputs)), problem.asset.log
    shares = np.array([row["share"] for row in rows])
    modes = rng.choice(len(rows), size, p=shares / shares.sum())

    def of_mode(name: str) -> Floats:
        return np.array([math.inf if row[name] == "none" else row[name] for row in rows], float)[modes]

    def lognormal(means: Floats) -> Floats:
        log_variance = math.log(1 + inputs.warning_variation**2)
        return means * rng.lognormal(-log_variance / 2, math.sqrt(log_variance), size)

    has_sign, faintness = rng.random(size) >= of_mode("sudden_share"), rng.random(size)
    is_covered = has_sign & (of_mode("monitored") > 0)
    chance, longest = inputs.detection * is_covered, of_mode("sign_time")
    if log:
        covered, caught = problem.asset.covered_share, inputs.detection * problem.asset.catchable_share
        chance = np.where(
            is_covered, min(caught / max(covered, TIE), 1), max(caught - covered, 0) / max(1 - covered, TIE)
        )
        longest = np.maximum(longest, log.mean_warning)
    means = np.minimum(inputs.mean_warning, longest)
    warning = lognormal(means)
    if log and log.times is not None:
        warning = rng.choice(log.times, size, p=log.weights) * (means / log.mean_warning if log.mean_warning else 1)
    is_seen = has_sign & (faintness < of_mode("round_coverage"))
    return _Faults(
        _lives(rng, problem.given.life, size),
        np.where(faintness < chance * inputs.acted_share, warning, np.nan),
        np.where(is_seen, lognormal(of_mode("sign_time")), np.nan),
        *map(of_mode, _Faults._fields[3:]),
    )


def _lives(rng: np.random.Generator, life: Distribution, size: int) -> Floats:
    if isinstance(life, Discrete):
        return rng.choice(life.times, size, p=life.weights)
    if isinstance(life, Weibull):
        return life.scale * rng.weibull(life.shape, size)
    return life.median * rng.lognormal(0, math.sqrt(2 * math.log(life.mean / life.median)), size)


def _sums(rng: np.random.Generator, problem: Problem, policy: str, faults: _Faults) -> list[float]:
    """The cycles, time, downtime, cost, failures, true alerts and false alerts of one policy over these faults."""
    inputs, setting, size = problem.inputs, problem.plan[policy], len(faults.life)
    running, down, failed, warned = faults.life, faults.preventive_time, np.zeros(size, bool), np.ones(size, bool)
    true_alerts = false_alerts = 0
    if policy != "perfect":
        rules = _Rules(
            float(setting.age or math.inf),
            float(setting.interval or math.inf),
            policy == "predictive",
            inputs.false_alerts_per_year / inputs.year * (policy == "predictive"),
            *(float(getattr(inputs, name)) for name in _Rules._fields[4:]),
        )
        running, down, failed, warned, true_alerts, false_alerts = _follow(rng, faults, rules)
    time = float(running.sum() + down.sum())
    work = np.select([failed, warned], [faults.corrective_cost, faults.preventive_cost], inputs.preventive_cost).sum()
    readings = time / setting.interval * float(inputs.round_cost) if setting.interval else 0.0
    lost = _lost_time(inputs, running, down)
    cost = work + readings + (true_alerts + false_alerts) * inputs.check_cost + lost * inputs.downtime_cost
    return [size, time, down.sum(), cost, failed.sum(), true_alerts, false_alerts]


@kernel
def _rounds_until(rng: np.random.Generator, chance: float) -> float:
    """How many rounds pass before one at which something with this `chance` happens."""
    if chance <= 0 or chance >= 1:
        return math.inf if chance <= 0 else 0.0
    return float(np.floor(rng.standard_exponential() / -math.log1p(-chance)))


@kernel
def _follow(rng: np.random.Generator, faults: _Faults, rules: _Rules) -> tuple[Floats, Floats, Any, Any, int, int]:
    """Each cycle's running time and downtime, whether it failed or was mended on a true alert, and all the alerts."""
    size, interval, has_rounds = len(faults.life), rules.interval, rules.interval < math.inf
    running, down = np.empty(size), np.empty(size)
    failed, warned = np.zeros(size, np.bool_), np.zeros(size, np.bool_)
    true_alerts, false_alerts, first_round = 0, 0, interval * rng.random()
    for at in range(size):
        life, alert = faults.life[at], math.inf
        if rules.is_monitored and faults.warning[at] >= 0:
            alert = max(life - faults.warning[at], 0.0)
        elif has_rounds and faults.sign[at] >= 0:
            before = np.ceil((max(life - faults.sign[at], 0.0) - first_round) / interval)
            alert = first_round + (before + _rounds_until(rng, rules.round_detection)) * interval
        work = min(rules.age_limit, alert + rules.response_time)
        by_monitoring = rng.standard_exponential() / rules.false_rate if rules.false_rate > 0 else math.inf
        by_round = first_round + _rounds_until(rng, rules.round_false_share) * interval if has_rounds else math.inf
        while min(by_monitoring, by_round) < min(work, life):
            age, is_heeded = min(by_monitoring, by_round), True
            if by_round < by_monitoring:
                by_round += (1 + _rounds_until(rng, rules.round_false_share)) * interval
            else:
                by_monitoring += rng.standard_exponential() / rules.false_rate
                is_heeded = rng.random() < rules.acted_share
            false_alerts += is_heeded
            if is_heeded and rng.random() < rules.needless_share:
                work = min(work, age + rules.response_time)
        running[at], failed[at] = min(work, life), life < work * (1 - TIE)
        warned[at] = not failed[at] and work == alert + rules.response_time and work < rules.age_limit
        planned = faults.preventive_time[at] if warned[at] else rules.preventive_time
        down[at] = faults.corrective_time[at] if failed[at] else planned
        true_alerts += alert <= running[at]
        if has_rounds:
            first_round = (first_round - running[at] - down[at]) % interval
    return running, down, failed, warned, true_alerts, false_alerts


def _lost_time(inputs: AlertsInputs, running: Floats, down: Floats) -> float:
    """The unit-time for which output is lost, when equal stretches of this history are the units of one group."""
    if not inputs.group_standby:
        return float(down.sum())
    ends = np.cumsum(running + down)
    stretch, moments = np.divmod(np.append(ends - down, ends), ends[-1] / inputs.group_size)
    steps, order = np.repeat([1, -1], len(ends)), np.argsort(moments, kind="stable")
    units_down = np.append(0, np.cumsum(steps[order])) - stretch @ steps
    spans = np.diff(moments[order], prepend=0, append=ends[-1] / inputs.group_size)
    beyond_standby = spans @ np.maximum(units_down - inputs.group_standby, 0)
    return float(inputs.standby_reliability * beyond_standby + (1 - inputs.standby_reliability) * down.sum())


def _estimates(problem: Problem, sums: Floats) -> Numbers:
    """`sums` has a row for each batch. A ratio's error is that of its linear approximation."""
    cycles, time, down, cost, failures, true_alerts, false_alerts = np.moveaxis(sums, -1, 0)
    measures = {
        "cost_rate": ratio_by_batch(cost, time),
        "failure_share": ratio_by_batch(failures, cycles),
        "unavailability": ratio_by_batch(down, time),
    }
    by_batch = {
        f"{policy}.{measure}": values[:, place]
        for place, policy in enumerate(problem.plan)
        for measure, values in measures.items()
    }
    own = list(problem.plan).index("predictive")
    if (alerts := true_alerts[:, own] + false_alerts[:, own]).any():
        by_batch["precision"] = ratio_by_batch(true_alerts[:, own], alerts)
    saving = by_batch[f"{problem.alternative}.cost_rate"] - by_batch["predictive.cost_rate"]
    by_batch["yearly_saving"] = problem.investment.yearly(saving)
    summary: Numbers = {}
    for key, values in by_batch.items():
        summary |= mean_with_error(key, values)
    return summary
