"""The same units under other intervals and other predictors."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ....core.arrays import Floats, whole_steps
from ....core.compute.cache import stage
from ....core.errors import InputError
from ....core.formatting import percent
from ....core.study import Progress, no_progress, part_of
from ....data.records.columns.roles import Dataset
from ....data.records.predictions.log import PredictionLog
from ....models.prices import Prices
from ....models.search import around_lowest
from ..costs.cycle_outcomes import perfect_prediction
from ..inputs import CRACK_PREDICTORS, MOST_EVENTS_IN_HORIZON, PREDICTORS, LifecycleInputs, PredictorSettings
from ..prediction.predictors import run_campaign
from ..problem import QUICK_UNITS, Problem, campaign_on, prepare
from ..units.sources import UnitSource, sampled_source

_ROUND_NUMBERS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
_FINER_POINTS = 9
_MOST_MODELS = 12


def interval_curve(
    inputs: LifecycleInputs, data: Dataset | None = None, progress: Progress = no_progress
) -> pd.DataFrame:
    """Find the long-run cost at round intervals up to two typical lives, and more closely near the best.

    The filter is tried on fewer units. Intervals that are refused are left out.
    """
    problem = prepare(inputs, data, part_of(progress, 0, 0.1))
    inputs, source = problem.inputs, problem.source
    if inputs.predictor == "particle_filter":
        source = sampled_source(inputs.replace(units=min(inputs.units, QUICK_UNITS)), no_progress)
    prices, found = Prices.of(inputs), dict[float, Floats]()

    def try_all(intervals: list[float], report: Progress) -> list[float]:
        for done, interval in enumerate(intervals):
            report(done / len(intervals))
            if interval not in found and whole_steps(inputs.horizon, interval) <= MOST_EVENTS_IN_HORIZON:
                both = _cycles_at(source, inputs.predictor_settings(), interval, inputs.added_sudden_share)
                found.update({} if both is None else {interval: prices.cost_rate(*both.T)})
        return sorted(found)

    coarse = _round_intervals(min(2 * source.cohort.life.median, inputs.horizon))
    tried = try_all([inputs.interval, *coarse], part_of(progress, 0.1, 0.8))
    around = np.linspace(*around_lowest(tried, [found[interval][0] for interval in tried]), _FINER_POINTS)
    tried = try_all([float(f"{interval:.2g}") for interval in around[1:-1]], part_of(progress, 0.8, 1))
    own, perfect = np.array([found[interval] for interval in tried]).T
    return pd.DataFrame({"interval": tried, "cost_rate": own, "perfect_cost_rate": perfect})


def _round_intervals(longest: float) -> list[float]:
    power = int(np.floor(np.log10(longest)))
    steps = (float(f"{lead}e{power - less}") for less in (3, 2, 1, 0) for lead in _ROUND_NUMBERS)
    return [step for step in steps if longest / 200 <= step <= longest]


@stage(keep=256)
def _cycles_at(source: UnitSource, predictor: PredictorSettings, interval: float, sudden: float) -> Floats | None:
    """Give a cycle's means for the algorithm and for a perfect one. The campaign itself is not kept."""
    try:
        campaign = run_campaign(source, predictor, interval)
    except InputError:
        return None
    cycles = campaign.cycle, perfect_prediction(source.cohort.life, interval)
    return np.array([cycle.with_sudden(sudden).means for cycle in cycles])


def predictor_table(
    inputs: LifecycleInputs, data: Dataset | None = None, progress: Progress = no_progress
) -> tuple[pd.DataFrame, list[str]]:
    """Try every predictor on the same units. Give a row of costs for each, and a sentence for each left out."""
    rows, skipped = [], []
    for label, chosen, problem in _candidates(inputs, data, progress):
        if isinstance(problem, InputError):
            skipped.append(f"{label} is left out. {problem}")
            continue
        outcome, chains = problem.outcome("predictive"), problem.chains
        by_chain = [c.counts @ inputs.event_prices for c in (chains.direct, chains.metric)] if chains else [None] * 2
        costs, share = (problem.cost_rate("predictive"), problem.cost("predictive")), outcome.cycle.failure_share
        rows.append((label, chosen, *problem.cost_rates_by_cause("predictive"), *costs, share, *by_chain))
    columns = ["predictor", "chosen", "planned work", "failures", "inspections", "cost_rate", "cost", "failure_share"]
    return pd.DataFrame(rows, columns=[*columns, "direct_chain", "metric_chain"]), skipped


def _candidates(
    inputs: LifecycleInputs, data: Dataset | None, progress: Progress
) -> Iterator[tuple[str, bool, Problem | InputError]]:
    """Yield each predictor's label, whether it is the chosen one, and its problem or the reason for having none."""
    log = data if isinstance(data, PredictionLog) else None
    kinds: tuple[str, ...] = ()
    if data or inputs.life != "crack":
        own = prepare(inputs, data)
        inputs, source = inputs.replace(interval=own.inputs.interval) if log else inputs, own.source
    else:
        source, kinds = sampled_source(inputs, part_of(progress, 0, 0.4)), CRACK_PREDICTORS
    if log:
        others = [model for model in log.models if inputs.model and model != inputs.model]
        for done, model in enumerate([inputs.model, *others[:_MOST_MODELS]]):
            progress(done / (len(others) + 1))
            try:
                yield f"Log: {model}" if model else "Your log", not done, prepare(inputs.replace(model=model), log)
            except InputError as error:
                yield model, False, error
        for model in others[_MOST_MODELS : _MOST_MODELS + 1]:
            yield f"Every model from {model} on", False, InputError(f"At most {_MOST_MODELS + 1} are compared.")

    variants = {PREDICTORS[kind]: inputs.replace(predictor=kind) for kind in kinds}
    for persistence in sorted({0.0, inputs.persistence, 1.0}):
        errors = {0.0: "new each time", 1.0: "persistent"}.get(persistence, f"{percent(persistence, 0)} persistent")
        variants[f"Random error, {errors}"] = inputs.replace(predictor="noisy", persistence=persistence)
    variants[PREDICTORS["metrics"]] = inputs.replace(predictor="metrics")
    progress = part_of(progress, 0.4, 1)
    for label, variant in variants.items():
        yield label, not log and variant == inputs, Problem(variant, source, campaign_on(source, variant, progress))
