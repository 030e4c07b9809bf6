"""Each failure mode's own confidence, and the confidence that all meet their bands at once."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ....core.formatting import counted
from ....core.study import Caution
from ..evidence import FieldCounts, listed
from ..inputs import VerificationInputs
from ..requirement import Requirement
from ..rows import name_key
from .pooled import PooledCounts

_MOST_MODES = 100


@dataclass(frozen=True, eq=False)
class Modes:
    """The failure modes to judge, and the counts to judge them by."""

    table: pd.DataFrame | None
    """For each mode that has an algorithm: `mode`, its `share` of replacements, `lower` and `upper`."""
    notes: tuple[str, ...] = ()
    pooled: PooledCounts | None = None
    """The total counts, or None if the records name the modes and the table holds each mode's own."""


def find_modes(inputs: VerificationInputs, evidence: FieldCounts | None) -> Modes:
    """List the failure modes to judge. The inputs must already hold the file's counts."""
    recorded = evidence.by_mode if evidence else None
    if not inputs.modes:
        return _as_recorded(inputs, recorded)
    predicted = [(number, mode) for number, mode in enumerate(inputs.modes, 1) if mode.predicted]
    if not predicted:
        return Modes(None, (Caution("No listed failure mode has an algorithm, so the modes are not judged."),))
    table = pd.DataFrame(
        {
            "mode": [mode.name.strip() or f"Mode {number}" for number, mode in predicted],
            "share": [1 / mode.mtbf / inputs.failure_rate for _, mode in predicted],
            "lower": [mode.lower for _, mode in predicted],
            "upper": [mode.upper for _, mode in predicted],
        }
    )
    if recorded is None:
        return _pooled(inputs, table, ())
    keys = [name_key(mode.name) for _, mode in predicted]
    if "" in keys or not recorded.index.isin(keys).any():
        unmatched = Caution(
            f"The records name their modes ({listed(list(recorded['name']))}), but the table does not match, so "
            "only the total counts are used. Give each row its name in the records."
        )
        return _pooled(inputs, table, (unmatched,))
    counts = recorded[["replacements", "misses"]].reindex(keys, fill_value=0).reset_index(drop=True)
    known = recorded[recorded.index.isin([name_key(mode.name) for mode in inputs.modes])]
    return Modes(table.join(counts), _named_notes(inputs, known))


def _as_recorded(inputs: VerificationInputs, recorded: pd.DataFrame | None) -> Modes:
    notes: tuple[str, ...] = ()
    if inputs.unpredicted_mtbf != "none":
        notes += (Caution(f"{inputs.title('unpredicted_mtbf')} has no effect until {inputs.title('modes')} has rows."),)
    if recorded is None:
        return Modes(None, notes)
    if len(recorded) > _MOST_MODES:
        return Modes(None, (*notes, f"The records name over {_MOST_MODES} modes. List those that you want judged."))
    table = pd.DataFrame(
        {
            "mode": recorded["name"],
            "share": recorded["replacements"] / inputs.replacements,
            "lower": inputs.lower,
            "upper": inputs.upper,
        }
    ).join(recorded[["replacements", "misses"]])
    same_band = "No modes are listed, so each mode in the records is held to the whole component's band."
    return Modes(table.reset_index(drop=True), (*notes, same_band, *_named_notes(inputs, recorded)))


def _named_notes(inputs: VerificationInputs, known: pd.DataFrame) -> tuple[str, ...]:
    notes = ("The records name their modes, so each mode is judged on its own counts, whatever its MTBF.",)
    if unassigned := inputs.replacements - int(known["replacements"].sum()):
        left_out = Caution(
            f"The modes' confidences leave out {counted(unassigned, 'record')} with a blank or unlisted mode, of which "
            f"{inputs.misses - int(known['misses'].sum()):,} failed in place."
        )
        return (*notes, left_out)
    return notes


def _pooled(inputs: VerificationInputs, table: pd.DataFrame, notes: tuple[str, ...]) -> Modes:
    rates = [1 / mode.mtbf for mode in inputs.modes if not mode.predicted]
    rates += [] if inputs.unpredicted_mtbf == "none" else [1 / inputs.unpredicted_mtbf]
    counts = PooledCounts(
        table["share"].to_numpy(), sum(rates) / inputs.failure_rate, inputs.replacements, inputs.misses
    )
    if len(table) > 1:
        notes += (
            "The total counts cannot tell one mode's misses from another's, so the joint confidence levels off however "
            "many replacements there are. Records that name the mode remove that limit.",
        )
    if (inputs.prior_avoided, inputs.prior_missed) != (1, 1):
        notes += (
            Caution("Your earlier evidence counts for the whole component, but not for its separate ways of failing."),
        )
    return Modes(table, notes, counts)


def judge_modes(modes: Modes, requirement: Requirement) -> tuple[pd.DataFrame, float]:
    """Add each mode's confidence to the table, and find the joint confidence."""
    table = modes.table
    assert table is not None
    lower, upper = table["lower"].to_numpy(), table["upper"].to_numpy()
    if modes.pooled:
        limited = np.vstack([np.eye(len(table), dtype=bool), np.ones(len(table), bool)])
        chances = modes.pooled.box_chances(np.where(limited, lower, 0.0), np.where(limited, upper, 1.0))
        return table.assign(confidence=chances[:-1]), float(chances[-1])
    own = [
        float(replace(requirement, lower=low, upper=high).confidence(replacements, misses))
        for low, high, replacements, misses in zip(lower, upper, table["replacements"], table["misses"], strict=True)
    ]
    return table.assign(confidence=own), float(np.prod(own))
