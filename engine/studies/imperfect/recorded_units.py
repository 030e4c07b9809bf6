"""The units in a file of readings: what to do with each, and whether the model's lives match theirs."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from ...core.compute.cache import stage
from ...core.errors import InputError
from ...core.formatting import counted, percent
from ...core.study import Caution, Result
from ...data.records.wear.readings import WearReadings
from ...fitting.life.kaplan_meier import kaplan_meier
from ...fitting.wear.fit import unit_states, wear_estimate
from .inputs import ImperfectInputs
from .policies.outcomes import FAILURES
from .problem import OBJECTIVE, Problem

ADVICE = ("Failed: replace", "At the service limit: replace", "Replace", "Keep")
_FEWEST_AT_RISK = 5
_TOLERATED_GAP = 0.15
_MOST_POINTS = 400


def with_units(result: Result[ImperfectInputs], problem: Problem) -> Result[ImperfectInputs]:
    """Add the recommended policy's advice on each recorded unit, and compare their lives with the model's."""
    inputs, data = problem.inputs, problem.data
    if not data:
        return result
    units, (lives, crossed) = _advice(problem, data, result), _lives(problem, data)
    keep = int((units["advice"] == "Keep").sum())
    medians = _median(lives["age"].to_numpy(), lives["file"].to_numpy()), _median(*_model_lives(problem))
    summary = {
        "units": len(units),
        "units.replace": len(units) - keep,
        "file.crossings": crossed,
        "file.median_life": medians[0],
        "model.median_life": medians[1],
    }
    notes = (
        *_fit_notes(inputs, data),
        _median_note(inputs, crossed, len(units), medians),
        *life_mismatch(problem),
        f"Under the recommended policy, {keep:,} of the file's {counted(len(units), 'unit')} can stay in service.",
    )
    tables = {**result.tables, "units": units, "lives": lives.drop(columns="at_risk")}
    return replace(result, summary={**result.summary, **summary}, tables=tables, notes=(*result.notes, *notes))


def _model_lives(problem: Problem) -> tuple[Floats, Floats]:
    """Ages, and the share of simulated units that have failed by each."""
    failed_by = np.append(0, problem.outcomes().scheduled.means[FAILURES])
    return problem.grid.step * np.arange(len(failed_by)), failed_by


def _lives(problem: Problem, data: WearReadings) -> tuple[pd.DataFrame, int]:
    crossings, crossed = _crossings(data, problem.inputs.failure_level, problem.inputs.sign)
    return crossings.assign(model=np.interp(crossings["age"], *_model_lives(problem))), crossed


def _advice(problem: Problem, data: WearReadings, result: Result[ImperfectInputs]) -> pd.DataFrame:
    """Apply the recommended policy, at its best settings, to each unit's latest reading."""
    inputs, states = problem.inputs, unit_states(data)
    policy = "best" if OBJECTIVE.advantage(result) > 0 else OBJECTIVE.best_alternative(result)
    age, wear = states["age"].to_numpy(), inputs.as_wear(states["level"].to_numpy())
    life = problem.predictor()(age, wear, wear + states["recovered"].to_numpy())
    failed = wear >= problem.model.span
    is_due = {
        "best": life < result.number("best.threshold"),
        "level_limit": wear >= inputs.as_wear(result.number("level_limit.level")),
        "scheduled": age >= (result.summary["scheduled.age"] or math.inf),
        "corrective": failed,
    }
    reason = np.argmax([failed, age >= inputs.service_limit, is_due[policy], np.ones_like(failed)], axis=0)
    return states[["unit", "age", "level"]].assign(
        predicted_life=np.where(failed, 0.0, life), advice=pd.Categorical.from_codes(reason, pd.Index(ADVICE))
    )


@stage(keep=4)
def _crossings(data: WearReadings, failure_level: float, sign: int) -> tuple[pd.DataFrame, int]:
    """The Kaplan-Meier share of units that have reached the level by each age, and how many have in all.

    The age of a crossing is interpolated between two readings.
    """
    beyond = sign * (data.level - failure_level)
    first = np.flatnonzero(np.diff(data.unit, prepend=-1))
    last = np.append(first[1:], len(beyond)) - 1
    rows = np.minimum.reduceat(np.where(beyond >= 0, np.arange(len(beyond)), len(beyond)), first)
    crossed, rows = rows <= last, np.minimum(rows, last)
    ages, between = data.time[rows].astype(float), crossed & (rows > first)
    after = rows[between]
    ages[between] -= (data.time[after] - data.time[after - 1]) * beyond[after] / (beyond[after] - beyond[after - 1])
    kept = np.unique(np.linspace(0, len(ages) - 1, _MOST_POINTS).round().astype(int))
    shown = np.sort(ages)[kept]
    columns = {"age": shown, "file": kaplan_meier(ages, crossed).failed_by(shown), "at_risk": len(ages) - kept}
    return pd.DataFrame(columns), int(crossed.sum())


def _median(ages: Floats, failed_by: Floats) -> float | None:
    return float(ages[np.argmax(failed_by >= 0.5 - 1e-12)]) if failed_by[-1] >= 0.5 else None


def _fit_notes(inputs: ImperfectInputs, data: WearReadings) -> Iterator[str]:
    try:
        estimate = wear_estimate(data)
    except InputError as error:
        yield Caution(f"The wear model is yours, not a fit. {error}")
        return
    trend = ("drift_mean", "drift_sd", "time_exponent", "diffusion")
    changed = [name for name in trend if getattr(inputs, name) != estimate.values[name]]
    if "drift_mean" in changed and len(changed) >= len(trend) - 1:
        yield Caution(f"The wear model is not the fit of {data.name}, whose units it judges. Apply the fit to use it.")
        return
    if changed:
        yield f"Changed from the fit of {data.name}: {', '.join(map(inputs.title, changed))}."
    if inputs.from_file and inputs.time_unit == inputs.declared()["time_unit"].default:
        unit = inputs.time_unit
        yield f"Times are in the file's own unit, here called {unit!r}. Set {inputs.title('time_unit')} to name it."
    yield from estimate.notes


def _median_note(
    inputs: ImperfectInputs, crossings: int, units: int, medians: tuple[float | None, float | None]
) -> str:
    seen, modelled = ("not reached" if age is None else inputs.as_time(age) for age in medians)
    return (
        f"{crossings:,} of the file's {counted(units, 'unit')} reached the failure level. The median life is {seen} in "
        f"the file, and {modelled} in the model." + ("" if crossings else " The model's lives are an extrapolation.")
    )


def life_mismatch(problem: Problem) -> tuple[Caution, ...]:
    """Give a caution if the file's own lives refute the model, which then gives no firm answer."""
    if not problem.data:
        return ()
    lives, _ = _lives(problem, problem.data)
    gaps = np.where(lives["at_risk"] >= _FEWEST_AT_RISK, np.abs(lives["file"] - lives["model"]), 0)
    worst = lives.iloc[int(gaps.argmax())]
    # The second term is the Kolmogorov-Smirnov bound at 1%.
    if gaps.max() <= max(_TOLERATED_GAP, 1.63 / math.sqrt(len(problem.data.names))):
        return ()
    note = (
        f"The model's lives do not match the file's: by age {problem.inputs.as_time(worst['age'])}, "
        f"{percent(worst['file'])} of its units had failed, against {percent(worst['model'])} in the model."
    )
    return (Caution(note),)
