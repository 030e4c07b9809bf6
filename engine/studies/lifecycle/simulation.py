"""The check on the solver: life cycles simulated event by event, on new units. It shares only the predictors."""

import math
from collections.abc import Callable

import numpy as np

from ...core.arrays import TIE, Flags, Floats, Integers, ragged_positions
from ...core.compute.jit import kernel
from ...core.compute.threads import seeded_batches
from ...core.errors import InputError
from ...core.study import Progress, Result, no_progress, part_of
from ...data.records.columns.roles import Dataset
from ...models.crack.growth import Crack, grown
from ...models.evidence.sampling_error import mean_with_error
from .inputs import LifecycleInputs
from .prediction import predictors
from .prediction.bayes_filter import filter_on_grid
from .problem import POLICIES, Problem, prepare
from .solver import COUNTS
from .units.cohort import Inspections

_MOST_STEPS = 2e9
_STEPS_AT_ONCE = 1e6
_OTHER_UNITS = 2**60
"""This is added to the seed, so that the simulation does not meet the campaign's cracks again."""

Draw = Callable[[np.random.Generator, int], tuple[Inspections, Flags]]
"""Draws new units, and whether each of their inspections raises an alarm."""


def simulate(
    inputs: LifecycleInputs, data: Dataset | None = None, progress: Progress = no_progress
) -> Result[LifecycleInputs]:
    """Simulate each policy's cost and counts, with their standard errors."""
    problem = prepare(inputs, data, part_of(progress, 0, 0.2))
    inputs, source = problem.inputs, problem.source
    draw = _logged_units(problem) if source.histories else _new_units(problem)
    growth_steps = 1 if source.histories or source.distribution else inputs.crack().rough_steps()
    work_per_unit = source.life.mean / inputs.interval + growth_steps
    units_per_history = 1 + max(problem.outcome(policy).counts[:2].sum() for policy in POLICIES)
    if inputs.histories > (most := int(_MOST_STEPS / work_per_unit / units_per_history)):
        raise InputError(
            f"{inputs.histories:,} life cycles would take too long to simulate. Lower {inputs.title('histories')} "
            f"to {most:,} or fewer, or shorten {inputs.title('horizon')}."
        )

    def batch(rng: np.random.Generator, size: int) -> Floats:
        parts = np.array_split(np.arange(size), min(math.ceil(size * work_per_unit / _STEPS_AT_ONCE), size))
        return np.concatenate([_life_cycles(rng, len(part), draw, problem) for part in parts])

    counts = np.concatenate(
        seeded_batches(batch, inputs.histories, inputs.seed + _OTHER_UNITS, part_of(progress, 0.2, 1))
    )
    summary: dict[str, float | None] = {}
    for policy, tallies in zip(POLICIES, counts.transpose(1, 0, 2), strict=True):
        for name, values in zip(("cost", *COUNTS), (tallies @ inputs.event_prices, *tallies.T), strict=True):
            summary |= mean_with_error(f"{policy}.{name}", values)
    note = "The simulation grows new cracks, so it also differs from the solver by the solver's own sampling error."
    return Result(inputs, summary, notes=(note,) if source.cracks else ())


def _life_cycles(rng: np.random.Generator, size: int, draw: Draw, problem: Problem) -> Floats:
    """Count the events by history, policy and kind. In each round every unfinished history gets a new unit."""
    inputs = problem.inputs
    clocks, counts = np.zeros((size, len(POLICIES))), np.zeros((size, len(POLICIES), len(COUNTS)))
    end, age = inputs.horizon * (1 + 1e-12), problem.schedule_age or math.inf
    downtimes, share = np.array([inputs.preventive_time, inputs.corrective_time]), inputs.added_sudden_share
    while len(running := np.flatnonzero(clocks.min(axis=1) <= end)):
        units, alarms = draw(rng, len(running))
        lives = units.lives
        if problem.source.histories and (fitted := problem.source.distribution):
            lives = fitted.outlived_by(rng.uniform(1e-12, 1, len(running)))
        is_sudden = rng.random(len(running)) < share if share else np.zeros(len(running), bool)
        _run_units(
            running,
            lives,
            units.lives,
            units.starts,
            alarms,
            is_sudden,
            inputs.interval,
            age,
            downtimes,
            end,
            clocks,
            counts,
        )
    return counts


def _logged_units(problem: Problem) -> Draw:
    logged, alarms, weights = problem.campaign.inspections, problem.campaign.alarm > 0, problem.campaign.cohort.weights

    def draw(rng: np.random.Generator, count: int) -> tuple[Inspections, Flags]:
        chosen = rng.choice(len(weights), count, p=weights if np.ptp(weights) else None)
        units = Inspections(logged.lives[chosen], logged.interval)
        entries = units.of_unit(logged.starts[chosen]) + ragged_positions(units.counts)
        return units, alarms[entries]

    return draw


def _new_units(problem: Problem) -> Draw:
    inputs, crack, predictor = problem.inputs, problem.inputs.crack(), problem.inputs.predictor_settings()

    def draw(rng: np.random.Generator, count: int) -> tuple[Inspections, Flags]:
        sizes: Floats = np.empty(0)
        if life := problem.source.distribution:
            lives = life.outlived_by(rng.uniform(1e-12, 1, count))
        else:
            lives, sizes = _inspect_cracks(rng, crack, inputs.crack_step, inputs.interval, count)
        units = Inspections(lives, inputs.interval)
        if predictor.kind == "metrics":
            return units, rng.random(units.starts[-1]) < predictors.hazard_at(units, predictor)
        if predictor.kind == "noisy":
            predicted = predictors.noisy(rng, units, predictor)
        elif predictor.kind == "particle_filter":
            readings = predictors.log_readings(rng, sizes, predictor)
            predicted = filter_on_grid(crack, inputs.crack_step, units, readings, *predictor.settings)
        else:
            assert problem.source.cracks
            predicted = problem.source.cracks.interpolated_life(sizes)
        return units, predicted <= inputs.interval * (1 + TIE)

    return draw


@kernel
def _inspect_cracks(
    rng: np.random.Generator, crack: Crack, step: float, interval: float, count: int
) -> tuple[Floats, Floats]:
    """Grow cracks, and give their lives and their sizes at every inspection, end to end."""
    lives, sizes = np.empty(count), []
    for unit in range(count):
        size, steps, due = 0.0, 0, 1
        while size < crack.failure_size:
            steps += 1
            while due < steps * step / interval - TIE:
                sizes.append(size)
                due += 1
            size = grown(rng, crack, size)
        lives[unit] = steps * step
    return lives, np.array(sizes)


@kernel
def _run_units(
    histories: Integers,
    lives: Floats,
    monitored_lives: Floats,
    starts: Integers,
    alarms: Flags,
    is_sudden: Flags,
    interval: float,
    schedule_age: float,
    downtimes: Floats,
    end: float,
    clocks: Floats,
    counts: Floats,
) -> None:
    """Put one unit into service in each history, under each policy in the order of `POLICIES`.

    `monitored_lives` are for the predictive policy. They differ where a log's units have not all failed.
    """
    corrective, scheduled, predictive, perfect = 0, 1, 2, 3
    planned, failure, inspection = 0, 1, 2
    for unit, history in enumerate(histories):
        for policy in (corrective, scheduled, predictive, perfect):
            last = max(math.ceil(lives[unit] / interval - TIE) - 1, 0)
            installed, age, ending = clocks[history, policy], lives[unit], failure
            if policy == predictive:
                age, last = monitored_lives[unit], starts[unit + 1] - starts[unit]
            if policy == scheduled and age >= schedule_age * (1 - TIE):
                age, ending = schedule_age, planned
            for number in range(1, last + 1 if policy >= predictive else 0):
                if installed + number * interval <= end:
                    counts[history, policy, inspection] += 1
                has_alarm = number == last if policy == perfect else alarms[starts[unit] + number - 1]
                if has_alarm and not is_sudden[unit]:
                    age, ending = number * interval, planned
                    break
            clocks[history, policy] = installed + age + downtimes[ending]
            if installed + age <= end:
                counts[history, policy, ending] += 1
