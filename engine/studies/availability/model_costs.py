"""What each model of a log would have cost. The model with the smallest error is not always the cheapest."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...core.errors import InputError
from ...core.study import Caution, Progress, no_progress
from ...data.records.predictions.log import PredictionLog
from .inputs import AvailabilityInputs
from .problem import prepare

MOST_MODELS = 40


@dataclass(frozen=True, eq=False)
class ModelCosts:
    """A log's models ranked by money, with notes on those left out."""

    table: pd.DataFrame
    """`model`, `cost_rate` and `failure_share`, cheapest first, for the models that can be replayed."""
    notes: tuple[str, ...]


def model_costs(
    inputs: AvailabilityInputs, log: PredictionLog, models: tuple[str, ...], progress: Progress = no_progress
) -> ModelCosts:
    """Replay the alarm rule on each model, up to `MOST_MODELS`."""
    rows, unit_sets, notes = [], set(), []
    faults: dict[str, str] = {}
    for done, model in enumerate(models[:MOST_MODELS]):
        progress(done / min(len(models), MOST_MODELS))
        try:
            problem = prepare(inputs.replace(model=model), log)
        except InputError as error:
            faults[model] = str(error)
            continue
        if problem.checks and problem.can_replay:
            rows.append((model, problem.cost_rate("replay"), float(np.mean(problem.replay().failed))))
            unit_sets.add(tuple(problem.checks.names))
        else:
            faults[model] = (
                "The log is too sparse for replay: most checks, one every "
                f"{inputs.as_time(inputs.interval)}, have no prediction."
            )
    if faults:
        gap = f"No cost can be given for {len(faults)} of the models." if rows else "There is no ranking by money."
        notes.append(Caution(f"{gap} {next(iter(faults.values()))}"))
    if len(unit_sets) > 1:
        notes.append(Caution("The models were run on different units, so their costs differ partly by luck."))
    if rows and len(models) > MOST_MODELS:
        notes.append(Caution(f"Only the {MOST_MODELS} models with the smallest errors were replayed."))
    table = pd.DataFrame(rows, columns=["model", "cost_rate", "failure_share"])
    return ModelCosts(table.sort_values("cost_rate", kind="stable", ignore_index=True), tuple(notes))
