"""One policy, simulated the plain way: an independent check on the map.

It shares only the predictor's table with the map. It draws from NumPy's generators, takes a time step that divides
the interval, and stops each unit when the policy does.
"""

import math
from typing import NamedTuple

import numpy as np

from ...core.arrays import TIE, Floats
from ...core.compute.jit import kernel
from ...core.compute.threads import seeded_batches
from ...core.errors import InputError
from ...core.study import Progress, Result, no_progress
from ...data.records.wear.readings import WearReadings
from .inputs import ImperfectInputs
from .policies.grid import MOST_UNIT_STEPS
from .prediction.predictor import Lookup, predict
from .solver import prepare_with_policy

_MOST_STEPS = 2_000_000


class _WearProcess(NamedTuple):
    drift_mean: float
    drift_sd: float
    positive_drift: bool
    diffusion: float
    span: float
    recovery_shape: float
    recovery_scale: float
    clip_recovery: bool
    sudden_share: float
    step: float
    trend: Floats
    expected_repairs: Floats


def simulate(
    inputs: ImperfectInputs, data: WearReadings | None = None, progress: Progress = no_progress
) -> Result[ImperfectInputs]:
    """Simulate the user's policy, and give its measures with their standard errors."""
    problem = prepare_with_policy(inputs, data)
    inputs, predictor = problem.inputs, problem.predictor()
    interval = min(inputs.interval, 2 * inputs.service_limit)
    every = math.ceil(interval / problem.grid.step * (1 - TIE))
    step = interval / every
    steps = round(inputs.service_limit / step)
    if steps > min(_MOST_STEPS, MOST_UNIT_STEPS / inputs.paths):
        raise InputError(
            f"{inputs.title('interval')} is too short to simulate every inspection of {inputs.paths:,} units. "
            "Lengthen it, or simulate fewer units."
        )
    ages = step * np.arange(steps + 1)
    expected_repairs = {
        "declining": -inputs.repair_limit * np.expm1(-inputs.repair_decay * ages),
        "constant": inputs.repair_rate * ages,
        "none": 0 * ages,
    }
    process = _WearProcess(
        inputs.drift_mean,
        inputs.drift_sd,
        inputs.positive_drift,
        inputs.diffusion,
        inputs.allowed_wear(),
        inputs.recovery_shape,
        inputs.recovery_scale,
        inputs.clip_recovery,
        inputs.sudden_share,
        step,
        ages**inputs.time_exponent,
        expected_repairs[inputs.repairs],
    )
    policy = every, inputs.threshold, predictor.lookup(ages)
    batches = seeded_batches(
        lambda rng, size: _cycles(rng, size, process, *policy), inputs.paths, inputs.seed, progress
    )
    length, inspections, repairs, failed = np.concatenate(batches).T
    renewal = np.where(failed, inputs.corrective_cost, inputs.preventive_cost)
    down = np.where(failed, inputs.corrective_time, inputs.preventive_time)
    cost = inputs.inspection_cost * inspections + inputs.repair_cost * repairs + renewal + inputs.downtime_cost * down
    cycle = length + down
    rate, root = cost.sum() / cycle.sum(), math.sqrt(inputs.paths)
    summary = {
        "predictive.cost_rate": float(rate),
        "predictive.cost_rate_se": float(np.std(cost - rate * cycle) / cycle.mean() / root),
    }
    measures = {"failure_share": failed, "cycle_length": length, "inspections": inspections, "repairs": repairs}
    for name, values in measures.items():
        summary |= {f"predictive.{name}": float(values.mean()), f"predictive.{name}_se": float(values.std() / root)}
    return Result(inputs, summary)


@kernel
def _cycles(
    rng: np.random.Generator, size: int, process: _WearProcess, every: int, threshold: float, lookup: Lookup
) -> Floats:
    """Simulate units, and give each one's time in service, inspections, repairs and whether it failed."""
    rows, reading = np.zeros((size, 4)), np.zeros((3, 1))
    last, noise = len(process.trend) - 1, process.diffusion * math.sqrt(process.step)
    for unit in range(size):
        drift = rng.normal(process.drift_mean, process.drift_sd)
        while process.positive_drift and drift < 0:
            drift = rng.normal(process.drift_mean, process.drift_sd)
        gives_sign = process.sudden_share == 0 or rng.random() >= process.sudden_share
        level, removed, due = 0.0, 0.0, every
        for step in range(1, last + 1):
            margin = process.span - level
            level += drift * (process.trend[step] - process.trend[step - 1]) + noise * rng.standard_normal()
            rows[unit, 0] = step * process.step
            exponent = 2 * margin * (process.span - level) / noise**2
            if level >= process.span or (exponent < 30 and rng.random() < math.exp(-exponent)):
                rows[unit, 0] -= process.step / 2
                rows[unit, 3] = 1
                break
            if rng.random() < process.expected_repairs[step] - process.expected_repairs[step - 1]:
                recovery = rng.gamma(process.recovery_shape, process.recovery_scale)
                if process.clip_recovery:
                    recovery = min(recovery, max(level, 0.0))
                level, removed = level - recovery, removed + recovery
                rows[unit, 2] += 1
            if step == due and step < last:
                due += every
                rows[unit, 1] += 1
                reading[0, 0], reading[1, 0] = level, level + removed
                predict(lookup, step, reading[0], reading[1], reading[2])
                if gives_sign and reading[2, 0] < threshold:
                    break
    return rows
