"""The seeded simulation that witnesses the exact solver."""

import numpy as np

from ...core.arrays import Floats
from ...core.crack import Crack, CrackInputs
from ...core.distributions import Duration
from ...core.errors import InputError
from ...core.study import Progress, Result, no_progress
from ...core.threads import seeded_batches
from ...data.log_metrics import METRICS
from ...data.prediction_log import PredictionLog
from . import simulation_kernel as compiled
from .case import Case, prepare
from .inputs import AvailabilityInputs
from .solver import MEASURES, by_policy

_MOST_DRAWS = 2e9
_DRAWS_PER_CYCLE = 20


def simulate(
    inputs: AvailabilityInputs, data: PredictionLog | None = None, progress: Progress = no_progress
) -> Result[AvailabilityInputs]:
    """The solver's measures with their standard errors. Only the schedule's age is taken from the solver."""
    case = prepare(inputs, data)
    inputs = case.inputs
    _refuse_excess(case)
    preventive, corrective = (_wait(downtime) for downtime in inputs.downtimes)
    problem = (
        len(case.policies),
        _units(case),
        _rule(inputs),
        case.schedule_age or np.inf,
        (preventive, corrective),
    )
    times = case.times

    def batch(rng: np.random.Generator, size: int) -> tuple[Floats, Floats]:
        tallies, changes = compiled.run_histories(rng, size, *problem, times)
        return _moments(inputs, tallies), changes

    batches = seeded_batches(batch, inputs.histories, inputs.seed, progress)
    moments, changes = (np.sum(part, axis=0) / inputs.histories for part in zip(*batches, strict=True))

    # Each measure is a ratio of means; its standard error follows by the delta method.
    top, bottom, top_squared, cross, bottom_squared = moments
    means = top / bottom
    variances = np.maximum(top_squared - 2 * means * cross + means**2 * bottom_squared, 0)
    errors = np.sqrt(variances / (inputs.histories - 1)) / bottom
    summary = {
        f"{policy}.{measure}{suffix}": float(values[row, column])
        for column, policy in enumerate(case.policies)
        for row, measure in enumerate(MEASURES)
        for suffix, values in (("", means), ("_se", errors))
    }

    down, down_since = np.cumsum(changes[:, :, :-1], axis=2).transpose(1, 0, 2)
    if case.averages_over_steps:
        down[:, 1:] = np.diff(down * times - down_since) / np.diff(times)
    down = np.clip(down, 0, 1)
    table = by_policy(
        case, "time", times, unavailability=down, standard_error=np.sqrt(down * (1 - down) / inputs.histories)
    )
    return Result(inputs, summary, {"unavailability": table})


def _moments(inputs: AvailabilityInputs, tallies: Floats) -> Floats:
    """Sums over histories of each measure's numerator and denominator, and of their products."""
    downtime, failures, replacements, cycles, cycle_failures, cycle_downtime, length = tallies.transpose(2, 0, 1)

    def cost(planned: Floats, failed: Floats, down: Floats) -> Floats:
        actions = inputs.preventive_cost * planned + inputs.corrective_cost * failed
        return np.asarray(actions + inputs.downtime_cost * down)

    one = np.ones_like(downtime)
    ratios = {
        "unavailability": (downtime / inputs.horizon, one),
        "cost": (cost(replacements, failures, downtime), one),
        "failures": (failures, one),
        "replacements": (replacements, one),
        "failure_share": (cycle_failures, cycles),
        "cost_rate": (cost(cycles - cycle_failures, cycle_failures, cycle_downtime), length),
    }
    top, bottom = np.stack([ratios[measure] for measure in MEASURES], axis=1)
    return np.array([terms.sum(axis=1) for terms in (top, bottom, top**2, top * bottom, bottom**2)])


def _refuse_excess(case: Case) -> None:
    inputs, life = case.inputs, case.population.life.mean
    shortest = min(
        cycle.running_time + float(inputs.tariff.downtime(cycle.failure_share))
        for cycle in map(case.cycle, case.policies)
    )
    draws = _DRAWS_PER_CYCLE + life / inputs.interval + (life / inputs.crack_step if inputs.life == "crack" else 0)
    most = int(_MOST_DRAWS / (draws * (1 + inputs.horizon / shortest)))
    if inputs.histories > most:
        raise InputError(
            f"Simulating {inputs.histories:,} histories of this length would take minutes. Lower "
            f"{inputs.title('histories')} to {most:,} or fewer, or shorten {inputs.title('horizon')}."
        )


def _wait(duration: Duration) -> compiled.Wait:
    return compiled.Wait(compiled.DURATION_CODES[duration.shape], duration.mean, duration.variation)


def _rule(inputs: AvailabilityInputs) -> compiled.Rule:
    return compiled.Rule(
        inputs.interval,
        inputs.alarm_intervals,
        inputs.lead_intervals,
        inputs.error_model == "normal",
        inputs.persistence,
        *(np.array(getattr(inputs, name)) for name in METRICS),
    )


def _units(case: Case) -> compiled.Units:
    inputs, log, nothing = case.inputs, case.checks, np.empty(0)
    crack: Crack = (inputs if inputs.life == "crack" else CrackInputs()).crack()
    return compiled.Units(
        compiled.LIFE_CODES[inputs.life],
        crack,
        inputs.crack_step,
        inputs.life_shape,
        inputs.life_scale,
        inputs.detectable_share,
        _wait(inputs.delay),
        log.lives.copy() if log else nothing,
        np.searchsorted(log.unit, np.arange(len(log.lives) + 1)) if log else np.zeros(1, np.intp),
        log.age.copy() if log else nothing,
        log.predicted.copy() if log else nothing,
    )
