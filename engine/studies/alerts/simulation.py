"""An independent check on the solver: units are followed alert by alert, from installation to renewal.

It takes from the solver only the settled inputs and the two ages. Every policy meets the same lives. Standard errors
come from the spread between seeded batches.
"""

import math

import numpy as np

from ...core.arrays import TIE, Floats
from ...core.compute.jit import kernel
from ...core.compute.threads import seeded_batches
from ...core.errors import InputError
from ...core.study import Progress, Result, no_progress
from ...data.records.columns.roles import Dataset
from ...models.distributions import Discrete, Distribution, Weibull
from ...models.evidence.sampling_error import mean_with_error, ratio_by_batch
from .inputs import AlertsInputs
from .problem import Problem

_MOST_ALERTS = 2e9
_AT_A_TIME = 250_000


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
    inputs, life, observed = problem.inputs, problem.given.life, problem.given.observed_warnings(problem.inputs)
    false_rate = inputs.false_alerts_per_year / inputs.year
    needless_rate = false_rate * inputs.acted_share * inputs.needless_share
    running = min(life.mean, inputs.response_time + 1 / needless_rate) if needless_rate else life.mean
    if inputs.cycles * false_rate * running > _MOST_ALERTS:
        raise InputError(
            f"Each simulated life would meet about {false_rate * running:,.0f} false alerts, too many to follow. "
            f"Lower {inputs.title('cycles')} or {inputs.title('false_alerts_per_year')}."
        )
    schedule, limit = problem.schedule_age or math.inf, problem.age_limit or math.inf
    behaviour = inputs.detection, inputs.acted_share, inputs.response_time, false_rate, inputs.needless_share

    def some(rng: np.random.Generator, size: int) -> Floats:
        """For each policy, the sums of cycles, running time, failures, true alerts and false alerts."""
        lives = _lives(rng, life, size)
        warnings = _warnings(rng, inputs, size) if observed is None else rng.choice(observed[~np.isnan(observed)], size)
        return np.array(
            [
                (size, lives.sum(), size, 0, 0),
                (size, np.minimum(lives, schedule).sum(), (lives < schedule * (1 - TIE)).sum(), 0, 0),
                (size, *_follow(rng, lives, warnings, limit, *behaviour)),
                (size, lives.sum(), 0, 0, 0),
            ]
        )

    def batch(rng: np.random.Generator, size: int) -> Floats:
        return np.asarray(sum(some(rng, min(_AT_A_TIME, size - done)) for done in range(0, size, _AT_A_TIME)))

    return Result(inputs, _estimates(inputs, np.array(seeded_batches(batch, inputs.cycles, inputs.seed, progress))))


def _lives(rng: np.random.Generator, life: Distribution, size: int) -> Floats:
    if isinstance(life, Discrete):
        return rng.choice(life.times, size, p=life.weights)
    if isinstance(life, Weibull):
        return life.scale * rng.weibull(life.shape, size)
    return life.median * rng.lognormal(0, math.sqrt(2 * math.log(life.mean / life.median)), size)


def _warnings(rng: np.random.Generator, inputs: AlertsInputs, size: int) -> Floats:
    log_variance = math.log(1 + inputs.warning_variation**2)
    return inputs.mean_warning * rng.lognormal(-log_variance / 2, math.sqrt(log_variance), size)


@kernel
def _follow(
    rng: np.random.Generator,
    lives: Floats,
    warnings: Floats,
    age_limit: float,
    detection: float,
    acted_share: float,
    response_time: float,
    false_rate: float,
    needless_share: float,
) -> tuple[float, int, int, int]:
    """The running time, the failures, and the true and false alerts that were acted on, over all the lives."""
    running, failures, true_alerts, false_alerts = 0.0, 0, 0, 0
    for unit in range(len(lives)):
        life, work = lives[unit], age_limit
        true_alert = math.inf
        if rng.random() < detection and rng.random() < acted_share:
            true_alert = max(life - warnings[unit], 0.0)
            work = min(work, true_alert + response_time)
        age = rng.standard_exponential() / false_rate if false_rate > 0 else math.inf
        while age < min(work, life):
            if rng.random() < acted_share:
                false_alerts += 1
                if rng.random() < needless_share:
                    work = min(work, age + response_time)
            age += rng.standard_exponential() / false_rate
        running += min(work, life)
        failures += life < work * (1 - TIE)
        true_alerts += true_alert <= min(work, life)
    return running, failures, true_alerts, false_alerts


def _estimates(inputs: AlertsInputs, sums: Floats) -> dict[str, float | None]:
    """`sums` has a row for each batch. A ratio's error is that of its linear approximation."""
    cycles, running, failures, true_alerts, false_alerts = np.moveaxis(sums, -1, 0)
    planned = cycles - failures
    down = failures * inputs.corrective_time + planned * inputs.preventive_time
    cost = failures * inputs.corrective_cost + planned * inputs.preventive_cost + down * inputs.downtime_cost
    cost += (true_alerts + false_alerts) * inputs.check_cost

    measures = {
        "cost_rate": ratio_by_batch(cost, running + down),
        "failure_share": ratio_by_batch(failures, cycles),
        "unavailability": ratio_by_batch(down, running + down),
    }
    by_batch = {
        f"{policy}.{measure}": values[:, place]
        for place, policy in enumerate(("corrective", "scheduled", "predictive", "perfect"))
        for measure, values in measures.items()
    }
    if (alerts := (true_alerts + false_alerts).sum(axis=1)).any():
        by_batch["precision"] = ratio_by_batch(true_alerts.sum(axis=1), alerts)
    saving = by_batch["scheduled.cost_rate"] - by_batch["predictive.cost_rate"]
    by_batch["yearly_saving"] = saving * inputs.fleet_size * inputs.year
    summary: dict[str, float | None] = {}
    for key, values in by_batch.items():
        summary |= mean_with_error(key, values)
    return summary
