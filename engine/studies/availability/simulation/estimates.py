"""The seeded simulation that checks the solver: means over histories, with their standard errors."""

import math

import numpy as np

from ....core.arrays import TIE, Floats
from ....core.compute.threads import seeded_batches
from ....core.errors import InputError
from ....core.study import Progress, Result, no_progress
from ....core.tables import Tables
from ....data.records.columns.roles import Dataset
from ....fitting.scores.banded_metrics import METRICS
from ....models.crack.growth import Crack, CrackInputs
from ....models.distributions import Discrete, Duration, Lognormal, Weibull
from ..inputs import AvailabilityInputs
from ..problem import Problem, prepare
from ..solver import MEASURES, by_policy, long_run
from .histories import HISTORIES, Maintenance, run_histories
from .monitoring import FAILED, PLANNED, UNDECIDED, Rule, field_fates
from .units import DURATION_CODES, LIFE_CODES, RandomTime, Units

_MOST_DRAWS = 2e9
_DRAWS_PER_CYCLE = 20
_DRAWS_IN_A_BATCH = 1e6
"""With fewer, starting a batch is a large part of its work."""


def simulate(
    inputs: AvailabilityInputs, data: Dataset | None = None, progress: Progress = no_progress
) -> Result[AvailabilityInputs]:
    """The solver's measures with their standard errors. Only the schedule's age is taken from the solver."""
    return simulate_problem(prepare(inputs, data), progress)


def simulate_problem(problem: Problem, progress: Progress = no_progress) -> Result[AvailabilityInputs]:
    """As `simulate`, for the policies of a problem that is already prepared."""
    inputs = problem.inputs
    units_each = {policy: 1 + inputs.horizon / long_run(problem, policy).cycle_length for policy in problem.policies}
    draws_each = max(units_each.values()) * _draws_for_a_unit(problem)
    if inputs.histories > (most := int(_MOST_DRAWS / draws_each)):
        raise InputError(
            f"Simulating {inputs.histories:,} histories of this length would take minutes. Lower "
            f"{inputs.title('histories')} to {most:,} or fewer, or shorten {inputs.title('horizon')}."
        )
    times, units, rule = problem.times, _units(problem), _rule(inputs)
    ages, (preventive, corrective) = (problem.schedule_age or np.inf, inputs.limit or np.inf), inputs.downtimes
    maintenance = Maintenance(*ages, preventive.mean, corrective.mean, inputs.horizon, times[1], len(times))

    def batch(rng: np.random.Generator, size: int) -> tuple[Floats, Floats]:
        return run_histories(rng, size, units_each, units, rule, maintenance)

    most_batches = math.ceil(inputs.histories * draws_each / _DRAWS_IN_A_BATCH)
    batches = seeded_batches(batch, inputs.histories, inputs.seed, progress, most_batches)
    products, changes = (np.sum(part, axis=0) / inputs.histories for part in zip(*batches, strict=True))
    means, errors = _estimates(inputs, products)
    summary = {
        f"{policy}.{measure}{suffix}": float(values[row, column])
        for column, policy in enumerate(problem.policies)
        for row, measure in enumerate(MEASURES)
        for suffix, values in (("", means), ("_se", errors))
    }

    down, down_since = np.cumsum(changes, axis=1).transpose(2, 0, 1)
    if problem.averages_over_steps:
        down[:, 1:] = np.diff(down * times - down_since) / np.diff(times)
    down = np.clip(down, 0, 1)
    table = by_policy(
        problem, "time", times, unavailability=down, standard_error=np.sqrt(down * (1 - down) / inputs.histories)
    )
    return Result(inputs, summary, Tables(unavailability=table))


def _estimates(inputs: AvailabilityInputs, products: Floats) -> tuple[Floats, Floats]:
    """Means and standard errors by measure and policy, from the mean products of each pair of tallies.

    Each measure is a ratio of two weighted sums of tallies, so its error follows by the delta method.
    """
    downtime, failures, replacements, cycles, cycle_failures, cycle_downtime, length, one = np.eye(products.shape[1])
    prices = np.array([inputs.preventive_cost, inputs.corrective_cost, inputs.downtime_cost])
    ratios = {
        "unavailability": (downtime / inputs.horizon, one),
        "cost": (prices @ np.array([replacements, failures, downtime]), one),
        "failures": (failures, one),
        "replacements": (replacements, one),
        "failure_share": (cycle_failures, cycles),
        "cost_rate": (prices @ np.array([cycles - cycle_failures, cycle_failures, cycle_downtime]), length),
    }
    top, bottom = np.stack([ratios[measure] for measure in MEASURES], axis=1)
    mean_tallies = products[:, HISTORIES].T
    means = (top @ mean_tallies) / (bottom @ mean_tallies)
    residuals = top[:, None] - means[:, :, None] * bottom[:, None]
    variances = np.maximum(np.einsum("mpi,pij,mpj->mp", residuals, products, residuals), 0)
    return means, np.sqrt(variances / (inputs.histories - 1)) / (bottom @ mean_tallies)


def _draws_for_a_unit(problem: Problem) -> float:
    inputs, life = problem.inputs, problem.population.life.mean
    predictions = life / inputs.interval if "predictive" in problem.policies else 0
    return _DRAWS_PER_CYCLE + predictions + (life / inputs.crack_step if inputs.life == "crack" else 0)


def _random_time(duration: Duration) -> RandomTime:
    return RandomTime(DURATION_CODES[duration.shape], duration.mean, duration.variation)


def _rule(inputs: AvailabilityInputs) -> Rule:
    return Rule(
        inputs.interval,
        inputs.alarm_intervals,
        inputs.lead_intervals,
        inputs.error_model == "normal",
        inputs.persistence,
        *(np.array(getattr(inputs, name)) for name in METRICS),
    )


def _units(problem: Problem) -> Units:
    inputs, log, nothing = problem.inputs, problem.checks, np.empty(0)
    crack: Crack = (inputs if inputs.life == "crack" else CrackInputs()).crack()
    life, kind = problem.population.life, "logged" if log else str(inputs.life)
    shape, scale = inputs.life_shape, inputs.life_scale
    if isinstance(life, Weibull | Lognormal):
        kind, shape, scale = type(life).__name__.lower(), life.shape, life.scale
    units = Units(
        LIFE_CODES[kind],
        crack,
        inputs.crack_step,
        shape,
        scale,
        problem.population.detectable_share if log else inputs.detectable_share,
        _random_time(problem.checking.delay),
        _random_time(inputs.downtimes[0])._replace(mean=1.0),
        np.array(log.presumed_lives if log else life.times if isinstance(life, Discrete) else nothing, float),
        np.append(np.cumsum(life.weights)[:-1], 1.0) if isinstance(life, Discrete) else nothing,
        np.searchsorted(log.unit, np.arange(len(log.lives) + 1)) if log else np.zeros(1, np.intp),
        log.age.copy() if log else nothing,
        log.predicted.copy() if log else nothing,
        inputs.sudden_share,
        nothing,
        np.empty(0, np.int64),
    )
    if not log or log.all_failed:
        return units
    as_logged = np.select([log.running, log.replaced], [UNDECIDED, PLANNED], FAILED)
    stops, fates = field_fates(units, _rule(inputs), log.lives.copy(), as_logged.astype(np.int64))
    fates[stops >= (inputs.limit or np.inf) * (1 - TIE)] = PLANNED
    order = np.lexsort((fates, stops))
    return units._replace(field_stops=stops[order], field_fates=fates[order])
