"""Tables behind the page's further views. Each takes the inputs and the data, as `solve` does."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from ...core.compute.threads import map_threads
from ...core.errors import InputError
from ...core.study import Progress, no_progress, part_of
from ...data.records.wear.readings import WearReadings
from ...models.evidence.sampling_error import standard_error
from ...models.prices import Prices
from .inputs import PREDICTORS, ImperfectInputs
from .policies.outcomes import CycleMeans
from .policies.pricing import best_settings, cost_rate, predictive_policy
from .policies.ranking import best_cells, policies_at
from .problem import Problem, prepare
from .solver import prepare_with_policy
from .wear.closed_form import paper_density
from .wear.model import Drift
from .wear.paths import draw_units, empty_states, failure_steps, follow_path, step_tables

SAMPLE_UNITS = 5
CONE = 0.2
"""The alpha of the alpha-lambda cone."""
_UNITS_SEARCHED = 400
_POINTS_IN_A_PATH = 400
_LIFE_BATCHES, _LIFE_BINS = 8, 60
_MOST_LIFE_STEPS = 1e8
_PRICE_FACTORS = np.geomspace(0.1, 10, 41)


def _sample_lives(problem: Problem) -> Iterator[tuple[pd.DataFrame, bool]]:
    """Yield the histories of units that are never replaced, each with whether it ends in failure."""
    shared, states = step_tables(problem.model, problem.grid.step, problem.grid.steps), empty_states(problem.grid.steps)
    for batch in range(_UNITS_SEARCHED // SAMPLE_UNITS):
        drifts, keys = draw_units(problem.model.drift, SAMPLE_UNITS, problem.inputs.seed, batch, 1)
        for unit in np.roll(np.arange(SAMPLE_UNITS), SAMPLE_UNITS // 2):  # a middling unit first
            end, failed = follow_path(shared, drifts[unit], keys[unit], states)
            ages = problem.grid.step * np.append(np.arange(end), end - failed / 2)
            history = {name: values[: end + 1].copy() for name, values in states._asdict().items()}
            yield pd.DataFrame({"age": ages, **history}), failed


def _predictions(problem: Problem, history: pd.DataFrame, kind: str = "") -> Floats:
    return problem.predictor(kind)(*(history[name].to_numpy() for name in ("age", "level", "total_wear")))


def sample_paths(inputs: ImperfectInputs, data: WearReadings | None = None) -> pd.DataFrame:
    """Follow a few units under the user's policy. The column `event` marks repairs, and how each path ends."""
    problem = prepare_with_policy(inputs, data)
    inputs, step, paths = problem.inputs, problem.grid.step, []
    for unit, (history, failed) in zip(range(1, SAMPLE_UNITS + 1), _sample_lives(problem), strict=False):
        due = np.diff(np.floor((history["age"].to_numpy() + step / 2) / max(inputs.interval, step)), prepend=0) > 0
        alarms = np.flatnonzero((due & (_predictions(problem, history) < inputs.threshold))[:-1])
        end = int(alarms[0]) if len(alarms) else len(history) - 1
        events = np.where(np.diff(history["repairs"], prepend=0)[: end + 1] > 0, "repair", "").astype(object)
        events[end] = "failure" if failed and not len(alarms) else "replacement"
        marked = events != ""
        drawn = marked | np.roll(marked, -1) | (np.arange(end + 1) % (end // _POINTS_IN_A_PATH + 1) == 0)
        path = {"unit": unit, "age": history["age"][: end + 1], "level": inputs.as_level(history["level"][: end + 1])}
        paths.append(pd.DataFrame(path).assign(event=events)[drawn])
    return pd.DataFrame(pd.concat(paths, ignore_index=True))


def predictions_along_a_life(inputs: ImperfectInputs, data: WearReadings | None = None, unit: int = 1) -> pd.DataFrame:
    """Apply both predictors to one of the sample units that fail. The table is empty if none does."""
    problem = prepare(inputs, data)
    failures = (history for history, failed in _sample_lives(problem) if failed)
    found = [history for _, history in zip(range(unit), failures, strict=False)]
    if not found:
        return pd.DataFrame()
    life = found[-1]["age"].iloc[-1]
    history = found[-1].iloc[: -1 : len(found[-1]) // _POINTS_IN_A_PATH + 1]
    predicted = {kind: _predictions(problem, history, kind) for kind in PREDICTORS}
    return pd.DataFrame({"age": history["age"], "actual": life - history["age"], **predicted})


@dataclass(frozen=True, eq=False)
class RemainingLife:
    """The distribution of one unit's remaining life, with its prediction."""

    table: pd.DataFrame
    """The simulated density, and the paper's where it exists."""
    predicted: float
    capped_mean: float
    """The simulated mean of the capped life, which checks `predicted`."""
    tenth: float | None
    median: float | None
    """Like the tenth percentile, it is None if it lies beyond the horizon."""
    horizon: float


def remaining_life(
    inputs: ImperfectInputs, data: WearReadings | None, age: float, level: float, recovered: float = 0.0
) -> RemainingLife:
    """Simulate the life left to a unit that is never replaced. `recovered` is the wear removed by its repairs."""
    problem = prepare(inputs, data)
    inputs, model, step = problem.inputs, problem.model, problem.grid.step
    wear = float(inputs.as_wear(level))
    if wear >= model.span:
        raise InputError(
            f"A unit at level {level:g} has already reached the failure level of {inputs.failure_level:g}, so it has "
            "no life left. Enter a level short of it."
        )
    if not 0 <= age <= inputs.service_limit:
        raise InputError(f"The age must be from 0 to the service limit, {inputs.as_time(inputs.service_limit)}.")
    drift = model.drift
    if inputs.predictor == "learning":
        offset, gain, spread = (float(value[0]) for value in model.drift_posterior(np.array([float(age)])))
        drift = Drift(offset + gain * (wear + recovered), spread, drift.positive)
    steps = round(max(inputs.service_limit, inputs.prediction_cap) / step)
    shared = step_tables(model, step, steps, age)
    size = int(min(2 * inputs.paths, _MOST_LIFE_STEPS / steps)) // _LIFE_BATCHES

    def run(batch: int) -> Floats:
        states = empty_states(steps)
        states.level[0] = wear
        return step * (failure_steps(shared, *draw_units(drift, size, inputs.seed, batch, 2), states) - 0.5)

    lives, horizon = np.concatenate(map_threads(run, range(_LIFE_BATCHES))), steps * step
    tenth, median, most = map(float, np.quantile(lives, [0.1, 0.5, 0.98]))
    shown = min(1.3 * most, 6 * median, horizon)
    width = step * np.ceil(shown / step / _LIFE_BINS)
    edges = width * np.arange(min(np.ceil(shown / width) + 1, horizon // width) + 1)
    middles = edges[1:] - width / 2
    table = pd.DataFrame({"remaining_life": middles, "density": np.histogram(lives, edges)[0] / len(lives) / width})
    if (closed_form := paper_density(model, age, wear, middles)) is not None:
        table["paper"] = closed_form
    return RemainingLife(
        table,
        float(problem.predictor()(*np.array([[age], [wear], [wear + recovered]], float))[0]),
        float(np.minimum(lives, inputs.prediction_cap).mean()),
        tenth if tenth < horizon else None,
        median if median < horizon else None,
        horizon,
    )


def price_curve(inputs: ImperfectInputs, data: WearReadings | None, name: str) -> pd.DataFrame:
    """Find the best policy and the costs as one price runs from a tenth of its value to ten times it."""
    problem = prepare_with_policy(inputs, data)
    inputs, outcomes, rows = problem.inputs, problem.outcomes(), []
    chosen, _ = predictive_policy(outcomes, inputs.interval, inputs.threshold)
    for price in _PRICE_FACTORS * (getattr(inputs, name) or inputs.declared()[name].default):
        prices = replace(Prices.of(inputs), **{name: price})
        best = policies_at(outcomes, best_cells(outcomes, prices))
        priced = (best["best"], chosen, best["scheduled"], best["level_limit"])
        rows.append((price, *best_settings(outcomes, prices), *(float(cost_rate(prices, one.means)) for one in priced)))
    return pd.DataFrame(rows, columns=[name, "interval", "threshold", "best", "predictive", "scheduled", "level_limit"])


def wrong_process(
    inputs: ImperfectInputs, data: WearReadings | None = None, progress: Progress = no_progress
) -> pd.DataFrame:
    """Find the true cost of the policy that looks best, for each true and assumed repair process."""
    inputs = prepare(inputs, data).inputs.replace(from_file=())
    if inputs.repairs == "none":
        return pd.DataFrame()
    prices, rows = Prices.of(inputs), []
    pairs = [(truth, assumed) for truth in ("declining", "constant") for assumed in ("declining", "constant")]
    maps = {}
    for done, (truth, assumed) in enumerate(pairs):
        problem = prepare(inputs.replace(repairs=truth, assumed_repairs=assumed), data)
        maps[truth, assumed] = problem.outcomes(part_of(progress, done / 4, (done + 1) / 4))

    def acted_on(truth: str, assumed: str) -> tuple[float, float, CycleMeans]:
        interval, threshold = best_settings(maps[assumed, assumed], prices)
        return interval, threshold, predictive_policy(maps[truth, assumed], interval, threshold)[0]

    for truth, assumed in pairs:
        (interval, threshold, policy), right = acted_on(truth, assumed), acted_on(truth, truth)[2]
        rate = float(cost_rate(prices, policy.means))
        extra = rate - float(cost_rate(prices, right.means))
        error = float(standard_error(cost_rate(prices, policy.batches) - cost_rate(prices, right.batches)))
        rows.append((truth, assumed, interval, threshold, rate, extra, error))
    return pd.DataFrame(rows, columns=["truth", "assumed", "interval", "threshold", "cost_rate", "extra", "extra_se"])
