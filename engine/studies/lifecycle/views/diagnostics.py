"""Tables behind the charts of predictions and metrics. Each takes the inputs and the log, as `solve` does."""

import numpy as np
import pandas as pd

from ....core.arrays import TIE, Flags
from ....core.errors import InputError
from ....data.records.columns.roles import Dataset
from ....models.evidence.replay import raises_alarm
from .. import bootstrap
from ..inputs import HAZARDS, LifecycleInputs
from ..markov.metrics import counted_cumulative, pooled_hazards
from ..prediction.bayes_filter import filter_grid
from ..problem import Problem, prepare

SHOWN_DISTANCES = (1, 2, 3, 5, 10)
_SAMPLE_UNITS = 5
_MAP_DISTANCES, _MAP_LIVES, _MAP_POINTS = 20, 60, 50
_TAIL = 0.005
_MOST_STATES_IN_FULL = 300


def sample_predictions(inputs: LifecycleInputs, data: Dataset | None = None) -> pd.DataFrame:
    """List every prediction for a few units, from short-lived to long-lived, and mark each first alarm."""
    problem = prepare(inputs, data)
    campaign, inspections = problem.campaign, problem.campaign.inspections
    if campaign.predicted is None:
        raise InputError("Metrics set by hand make no predictions. Choose another predictor to see some.")
    seen = np.flatnonzero(_inspected_units(problem) & (np.array(campaign.names) != "" if campaign.names else True))
    if not len(seen):
        raise InputError("No inspected unit in the log has failed, so there is no true remaining life to draw.")
    by_life = seen[np.argsort(inspections.lives[seen], kind="stable")]
    shares = np.cumsum(campaign.cohort.weights[by_life])
    chosen = np.searchsorted(shares / shares[-1], (np.arange(_SAMPLE_UNITS) + 0.5 + TIE) / _SAMPLE_UNITS)
    parts: list[pd.DataFrame] = []
    for unit in by_life[np.unique(chosen)]:
        number, life = np.arange(1, inspections.counts[unit] + 1), inspections.lives[unit]
        predicted = campaign.predicted[inspections.starts[unit] + number - 1]
        alarms = raises_alarm(predicted, campaign.alarm_intervals * inspections.interval)
        columns = {
            "unit": campaign.names[unit] if campaign.names else str(len(parts) + 1),
            "age": number * inspections.interval,
            "actual": life - number * inspections.interval,
            "predicted": predicted,
            "alarm": alarms & (np.cumsum(alarms) == 1),
            "life": life,
        }
        parts.append(pd.DataFrame(columns))
    return pd.concat(parts, ignore_index=True).replace(np.inf, np.nan)


def _inspected_units(problem: Problem) -> Flags:
    """Flag the units that live to be inspected. Raises `InputError` if none does."""
    inspected = problem.campaign.inspections.counts > 0
    if not inspected.any():
        raise InputError(f"Every unit fails before its first inspection. Shorten {problem.inputs.title('interval')}.")
    return inspected


def life_against_size(inputs: LifecycleInputs, data: Dataset | None = None) -> pd.DataFrame:
    """Tabulate the remaining life against the crack's size: as interpolation predicts it, and as it truly is."""
    if data:
        raise InputError(f"{data.name} holds no crack sizes. Remove the file to see the crack model's curve.")
    if inputs.life != "crack":
        raise InputError(f"This life has no crack. Set {inputs.title('life')} to the crack to see its curve.")
    cracks = prepare(inputs.replace(predictor="interpolation")).source.cracks
    assert cracks
    grid = filter_grid(cracks.crack)
    return pd.DataFrame(
        {
            "size": grid.sizes,
            "interpolated": cracks.interpolated_life(grid.sizes),
            "mean": grid.survival.sum(axis=0, dtype=float) * cracks.step,
            "percentile_10": grid.percentile_steps(10) * cracks.step,
            "percentile_90": grid.percentile_steps(90) * cracks.step,
        }
    )


def metric_curves(inputs: LifecycleInputs, data: Dataset | None = None) -> pd.DataFrame:
    """Tabulate FN, and FP at a few values of alpha, in each bin of normalised life."""
    problem = prepare(inputs, data)
    _inspected_units(problem)
    if not (metrics := problem.metrics):
        raise InputError("These metrics are measured on predictions, and metrics set by hand have none.")
    table = pd.DataFrame({"life_used": (np.arange(inputs.metric_bins) + 0.5) / inputs.metric_bins})
    table["false_negative"] = metrics.false_negative
    for distance in (i for i in SHOWN_DISTANCES if i < metrics.false_positive.shape[1]):
        table[f"false_positive_{distance}"] = metrics.false_positive[:, distance]
    return table


def cumulative_map(inputs: LifecycleInputs, data: Dataset | None = None, over_life: bool = True) -> pd.DataFrame:
    """Tabulate CFFP as counted and, if there are predictions, by the paper's sum.

    Over normalised life there is a row for each length of life; otherwise, for each inspection and distance.
    """
    problem = prepare(inputs, data)
    campaign, metrics = problem.campaign, problem.metrics
    inspected = _inspected_units(problem)
    shares = np.bincount(campaign.inspections.counts[inspected], campaign.cohort.weights[inspected])
    low, high = np.searchsorted(np.cumsum(shares) / shares.sum(), [_TAIL, 1 - _TAIL])
    lasts = low + np.flatnonzero(shares[low : high + 1])
    parts = []
    for last in lasts[:: len(lasts) // _MAP_LIVES + 1] if over_life else lasts:
        if over_life:
            used = (np.arange(_MAP_POINTS) + 0.5) / _MAP_POINTS
            number = np.minimum((used * (last + 0.5)).astype(int), last)
        else:
            number = np.arange(max(last - _MAP_DISTANCES + 1, 1), last + 1)
            used = number / (last + 0.5)
        columns = {"life": (last + 0.5) * problem.inputs.interval, "life_used": used, "inspection": number}
        columns |= {"distance": last - number, "counted": counted_cumulative(campaign, last)[number]}
        parts.append(pd.DataFrame(columns | ({"paper": metrics.cumulative(last)[number]} if metrics else {})))
    return pd.concat(parts, ignore_index=True)


def measured_hazards(inputs: LifecycleInputs, data: Dataset | None = None) -> dict[str, float]:
    """Measure the predictor's first-alarm hazards, under the names of the inputs that set them by hand."""
    hazards = pooled_hazards(prepare(inputs, data).campaign, len(HAZARDS))
    return {name: float(f"{hazard:.3g}") for name, hazard in zip(HAZARDS, hazards, strict=True)}


def sampling_error(inputs: LifecycleInputs, data: Dataset | None = None) -> float:
    """Bootstrap the standard error that the sample of cracks leaves in the predictive cost. It is 0 without one."""
    problem = prepare(inputs, data)
    if not problem.source.cracks:
        return 0.0
    drawn = bootstrap.drawn_predictive(bootstrap.replay_of(problem.campaign), inputs.interval, inputs.timeline)
    return float(np.std(drawn.counts @ inputs.event_prices, ddof=1))


def transition_matrices(inputs: LifecycleInputs, data: Dataset | None = None) -> pd.DataFrame:
    """Tabulate both chains' transition matrices and visits, for the states that can be reached."""
    if not (chains := prepare(inputs, data).chains):
        raise InputError(f"The paper's chain needs {inputs.title('horizon')} to be two intervals or more. Lengthen it.")
    both = {"direct": chains.direct, "metric": chains.metric}
    reached = max(int(np.count_nonzero(chain.reach)) for chain in both.values())
    if reached > _MOST_STATES_IN_FULL:
        raise InputError(
            f"Units reach {reached:,} states, too many to show as a matrix. "
            "The download under “Transitions” has every entry that is not zero."
        )
    parts, states = [], [*map(str, range(reached)), "failed"]
    for name, chain in both.items():
        rows = pd.DataFrame({"chain": name, "state": states, "visits": chain.visits[[*range(reached), -1]]})
        parts.append(rows.join(pd.DataFrame(chain.matrix(reached), columns=[f"to {state}" for state in states])))
    return pd.concat(parts, ignore_index=True)
