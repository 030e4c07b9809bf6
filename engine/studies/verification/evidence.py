"""A user's file as a run of replacements, each a miss or not."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...core.arrays import Flags, Floats
from ...core.compute.cache import stage
from ...core.errors import MissingInput
from ...core.formatting import counted, percent, readable
from ...core.study import Caution
from ...data.records.columns.roles import Dataset
from ...data.records.columns.source import UNNAMED
from ...data.records.predictions.log import PredictionLog
from ...data.records.replacements import Replacements
from ...data.tables.cell_dates import Instants
from ...fitting.field_logs import (
    cut_short,
    field_histories,
    replaced_too_soon,
    replay_histories,
    with_errors_scaled,
)
from ...fitting.histories import AgeNote, Histories, model_rows
from ...models.evidence.replay import Replay, RuleTrial
from .inputs import VerificationInputs
from .rows import name_key

_NAMES_SHOWN = 5
_THRESHOLD_FACTORS = np.geomspace(0.25, 4, 17)


@dataclass(frozen=True, eq=False)
class FieldCounts:
    """Whether each replacement was a miss, with what else the file tells of it."""

    missed: Flags
    """Whether each was a miss, in the order of replacement."""
    notes: tuple[str, ...]
    date: Instants | None = None
    by_mode: pd.DataFrame | None = None
    """`name`, `replacements` and `misses` for each mode that the records name, indexed by `name_key`."""
    by_component: pd.DataFrame | None = None
    """The same for each component, where several are counted together."""
    units: pd.DataFrame | None = None
    """From a prediction log: each `unit`, the `warning` that its first alarm gave, and whether it was `missed`."""
    histories: Histories | None = None
    """The units' histories, if the file is a prediction log."""
    unavoidable_misses: int = 0
    """Those of a log's misses that exact predictions at the same ages would also have made."""
    expected_misses: float = 0.0
    """A log's misses at the share that is expected once its running units have ended."""
    cut_short: int = 0
    """A log's units that were really replaced before this threshold would have acted."""


def with_evidence(inputs: VerificationInputs, data: Dataset | None) -> tuple[VerificationInputs, FieldCounts | None]:
    """Read the replacements from records or a replayed log, and put their counts into the inputs."""
    if isinstance(data, Replacements):
        found, shadow = _from_records(data, name_key(inputs.component)), inputs.shadow
    elif isinstance(data, PredictionLog):
        inputs, histories = field_histories(data, inputs, inputs.alarm_threshold, inputs.warning_time, uses_ages=False)
        found = _from_log(data, histories, inputs.model, inputs.alarm_threshold, inputs.warning_time)
        shadow = inputs.shadow or not histories.replaced.any()
    else:
        return inputs, None
    return inputs.replace(replacements=len(found.missed), misses=int(found.missed.sum()), shadow=shadow), found


def threshold_that_verifies(inputs: VerificationInputs, histories: Histories) -> tuple[float, int, int] | None:
    """Find another alarm threshold that verifies a log, with its replacements and misses, or None.

    The counts are leave-one-out: each unit is judged at the threshold that is best for all the others. No threshold is
    tried below the one at which units were really replaced.
    """
    least = inputs.lowest_threshold(histories)
    replays = _at_thresholds(histories, max(inputs.alarm_threshold, inputs.warning_time), least, inputs.warning_time)
    if not replays:
        return None
    requirement, trial = inputs.requirement, RuleTrial(list(replays.values()))

    def off_target(miss_rate: Floats, running_time: Floats) -> Floats:
        return np.asarray(np.abs(miss_rate - requirement.ideal_miss_rate))

    best, cross_validated = list(replays)[trial.best(off_target)], trial.without_hindsight(off_target)
    counts = [(one.ended, int(one.failed.sum())) for one in (cross_validated, replays[best])]
    return (best, *counts[0]) if all(requirement.is_met(*pair) for pair in counts) else None


@stage(keep=2)
def _at_thresholds(histories: Histories, around: float, least: float, warning_time: float) -> dict[float, Replay]:
    tried = (float(f"{around * factor:.2g}") for factor in _THRESHOLD_FACTORS)
    return {
        threshold: replay_histories(histories, threshold, warning_time) for threshold in tried if threshold >= least
    }


def listed(names: list[str]) -> str:
    """Quote the first few names, for a message."""
    return ", ".join(repr(name[:40]) for name in names[:_NAMES_SHOWN]) + (", …" if len(names) > _NAMES_SHOWN else "")


def component_names(records: Replacements) -> list[str]:
    """List the components that the records name."""
    return [] if records.component is None else [name for name in records.component.categories if name != UNNAMED]


@stage(keep=4)
def _from_records(records: Replacements, component: str) -> FieldCounts:
    notes, keep = [], np.ones(len(records.missed), bool)
    names, by_component = component_names(records), None
    if records.component is not None and (matching := [name for name in names if name_key(name) == component]):
        keep = np.asarray(records.component.isin(matching))
        if not keep.all():
            notes.append(f"Left out {counted(int((~keep).sum()), 'record')} not of {matching[0]!r}.")
    elif len(names) > 1 and component:
        raise MissingInput(
            f"Which records count? None is of {component!r}: they are of {listed(names)}. Give one of those as "
            f"{VerificationInputs.title('component')}, or leave it empty to count them all."
        )
    elif records.component is not None and len(names) > 1:
        by_component = _count_by_name(records.component, records.missed)
        notes.append(
            Caution(
                f"The records of {listed(names)} are counted together. To judge one, give its name as "
                f"{VerificationInputs.title('component')}."
            )
        )
    elif names and component:
        notes.append(f"The records are all of {listed(names)}, which is taken to be your component.")
    missed = records.missed[keep]
    return FieldCounts(
        missed,
        tuple(notes),
        date=None if records.date is None else records.date[keep],
        by_mode=None if records.mode is None else _count_by_name(records.mode[keep], missed),
        by_component=by_component,
    )


def _count_by_name(names: pd.Categorical, missed: Flags) -> pd.DataFrame | None:
    rows = pd.DataFrame({"group": names, "missed": missed})
    counts = rows.groupby("group", observed=True).agg(replacements=("missed", "size"), misses=("missed", "sum"))
    counts["name"] = counts.index.astype(str)
    merged = counts.groupby([name_key(name) for name in counts["name"]]).agg(
        name=("name", "first"), replacements=("replacements", "sum"), misses=("misses", "sum")
    )
    named = merged.drop(index=name_key(UNNAMED), errors="ignore")
    return named if len(named) else None


@stage(keep=4)
def _from_log(
    log: PredictionLog, histories: Histories, model: str, threshold: float, warning_time: float
) -> FieldCounts:
    """Replay a log. A unit is a miss unless its first alarm leaves it the warning time."""
    outcome = replay_histories(histories, threshold, warning_time)
    warning = np.where(np.isfinite(outcome.alarm_ages), histories.lives - outcome.alarm_ages, np.nan)
    units = pd.DataFrame({"unit": histories.names, "warning": warning, "missed": outcome.failed})[~outcome.running]
    assert log.unit is not None
    first_seen = pd.Index(log.unit[model_rows(log, model)].unique().astype(str)).get_indexer(pd.Index(units["unit"]))
    units = units.iloc[np.argsort(first_seen)].reset_index(drop=True)

    # Only the life left at an alarm matters here, so what was assumed about ages does not.
    notes = [note for note in histories.notes if not isinstance(note, AgeNote)]
    notes.append(
        f"Each logged unit counts as one replacement, in the order of the file. It is a miss unless its first "
        f"prediction of {readable(threshold)} or less came at least {readable(warning_time)} before it failed."
    )
    notes += (*_running_notes(outcome), *replaced_too_soon(histories, outcome, warning_time))
    misses = int(outcome.failed.sum())
    exact = replay_histories(with_errors_scaled(histories, 0.0), threshold, warning_time)
    unavoidable = int((outcome.failed & exact.failed).sum()) if threshold >= warning_time else 0
    if histories.spacing is None:
        notes.append(Caution("The log has one prediction for each unit, so it cannot show when alarms would come."))
    elif threshold < warning_time:
        notes.append(
            Caution(
                f"{VerificationInputs.title('alarm_threshold')} is under the warning time, so even exact predictions "
                "would warn too late. Raise it."
            )
        )
    elif unavoidable:
        notes.append(
            Caution(
                f"Even exact predictions would have missed {counted(unavoidable, 'unit')}. Log predictions more often, "
                f"or raise {VerificationInputs.title('alarm_threshold')}."
            )
        )
        notes.append(
            f"For those units the log has no prediction between {readable(warning_time)} and {readable(threshold)} "
            "before the failure."
        )
    return FieldCounts(
        units["missed"].to_numpy(),
        tuple(notes),
        units=units,
        histories=histories,
        unavoidable_misses=unavoidable,
        expected_misses=float(outcome.endings.failure_share) * outcome.ended if outcome.running.any() else misses,
        cut_short=cut_short(histories, outcome, warning_time),
    )


def _running_notes(outcome: Replay) -> Iterator[str]:
    if not (undecided := int(outcome.running.sum())):
        return
    yield (
        "A running unit counts as a failure avoided once it has outlived its alarm by the warning time. That leaves "
        f"{counted(undecided, 'unit')} still to be decided."
    )
    # Units that end young are counted sooner, and may be missed more or less often than the rest.
    misses, expected = int(outcome.failed.sum()), float(outcome.endings.failure_share)
    if outcome.ended and abs(expected * outcome.ended - misses) > max(1, 0.2 * misses):
        yield Caution(
            f"Allowing for the ages of the running units, {percent(expected)} will be missed in the end, against "
            f"{percent(misses / outcome.ended)} so far."
        )
