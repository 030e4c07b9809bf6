"""From the counts, or a file, to the confidence, what is still lacking, the modes and the plan's risks.

The confidence is the mass of a Beta posterior in the band, from the incomplete beta function, after Clements and
Bodden. The plan's risks come from a recursion over the counts, which drops only chances under 1e-18, and modes known
by total counts alone are right to a relative 1e-8. Nothing is sampled.
"""

import numpy as np
import pandas as pd

from ...core.formatting import percent
from ...core.study import Caution, Numbers, Progress, Result, no_progress
from ...data.records.columns.roles import Dataset
from .evidence import threshold_that_verifies, with_evidence
from .failure_modes.confidence import find_modes, judge_modes
from .inputs import VerificationInputs
from .plan import Plan
from .requirement import FURTHEST
from .shortfall import failing_groups, more_at_this_rate, nearest_pass
from .trial import Trial, shortest_trial

_NEARBY_COUNTS = 10
_OTHER_THRESHOLD = ("other_threshold", "other_threshold.replacements", "other_threshold.misses")


def solve(
    inputs: VerificationInputs, data: Dataset | None = None, progress: Progress = no_progress
) -> Result[VerificationInputs]:
    """Find the confidence that the counts give, what they still lack, and the test plan's risks.

    Args:
        inputs: The study's inputs.
        data: Replacement records, or a prediction log to read in shadow mode. Either supplies the counts.
        progress: Not called, since a solve takes milliseconds.

    Returns:
        The summary and tables that docs/reference/verification.md lists.
    """
    inputs, evidence = with_evidence(inputs, data)
    requirement, counts, plan = inputs.requirement, (inputs.replacements, inputs.misses), Plan.of(inputs)
    confidence, (below, above) = float(requirement.confidence(*counts)), requirement.outside(*counts)
    more, more_misses = nearest_pass(requirement, *counts) or (None, None)
    summary: Numbers = {
        "confidence": confidence,
        "verified": int(requirement.is_met(*counts)),
        "below": float(below),
        "above": float(above),
        "joint_confidence": confidence,
        "one_sided_confidence": 1 - float(below),
        "more_replacements": more,
        "more_misses": more_misses,
        "more_at_this_rate": more_at_this_rate(requirement, *counts),
        "replacements_per_year": inputs.replacements_per_year,
    }
    summary |= {f"plan.{name}": value for name, value in plan.risk(inputs.true_fraction)._asdict().items()}
    trial = shortest_trial(inputs.lower, inputs.required_confidence, inputs.true_fraction)
    summary |= {f"trial.{name}": getattr(trial, name) if trial else None for name in Trial._fields}
    tables = {"windows": _windows(inputs, inputs.misses + (more_misses or 0))}
    modes = find_modes(inputs, evidence)
    if modes.table is not None:
        tables["modes"], summary["joint_confidence"] = judge_modes(modes, requirement)
    notes = [*modes.notes, *_notes(inputs, summary)]
    if data and evidence:
        summary["growth.verified_at"], summary["growth.failed_at"] = plan.ending(evidence.missed)
        source = f"The counts come from {data.name}, in place of any that were typed."
        notes = [source, *data.notes, *evidence.notes, *_growth_notes(inputs, summary), *notes]
        if evidence.by_component is not None:
            summary["failing_components"] = failing_groups(requirement, evidence.by_component)
        if evidence.units is not None:
            tables["units"] = evidence.units
        if evidence.histories:
            summary["unavoidable_misses"] = evidence.unavoidable_misses
            summary["expected_misses"], summary["cut_short"] = evidence.expected_misses, evidence.cut_short
            other = None if summary["verified"] else threshold_that_verifies(inputs, evidence.histories)
            summary |= dict(zip(_OTHER_THRESHOLD, other or (None, None, None), strict=True))
    return Result(inputs, summary, tables, tuple(notes))


def _windows(inputs: VerificationInputs, nearest_passing: int) -> pd.DataFrame:
    """Tabulate the replacements that verify, for counts of misses near 0, near the present and near the next pass."""
    nearby = np.arange(-_NEARBY_COUNTS, _NEARBY_COUNTS + 1)
    misses = np.unique(np.clip(np.add.outer([0, inputs.misses, nearest_passing], nearby), 0, FURTHEST))
    fewest, most = inputs.requirement.windows(misses)
    most[np.isinf(most)] = np.nan
    return pd.DataFrame(
        {
            "misses": misses,
            "min_replacements": pd.Series(fewest).astype("Int64"),
            "max_replacements": pd.Series(most).astype("Int64"),
            "min_years": fewest / inputs.replacements_per_year,
            "max_years": most / inputs.replacements_per_year,
        }
    )


def _notes(inputs: VerificationInputs, summary: Numbers) -> list[str]:
    notes: list[str] = []
    if inputs.requirement.is_met(0, 0):
        note = f"The requirement passes with no records, at {percent(float(inputs.requirement.confidence(0, 0)))}"
        notes.append(Caution(f"{note} confidence. Ask for more, or credit less earlier evidence."))
    if summary["trial.replacements"] is None:
        notes.append("The assumed true share is not enough above the lower limit for any trial to tell them apart.")
    if summary["more_replacements"] is None:
        notes.append(f"No counts within {FURTHEST:,} replacements verify it, so there is no figure for how many more.")
    elif summary["more_at_this_rate"] is None:
        cause = "would never verify the requirement" if inputs.replacements else "does not exist yet"
        notes.append(f"The miss rate so far {cause}, so there is no figure for how many more it takes at that rate.")
    return notes


def _growth_notes(inputs: VerificationInputs, summary: Numbers) -> list[str]:
    if failed_at := summary["growth.failed_at"]:
        return [Caution(f"The trial failed its plan: confidence fell below the floor at replacement {failed_at:,}.")]
    if verified_at := summary["growth.verified_at"]:
        story = f"The trial reached the confidence at replacement {verified_at:,} without failing its confidence floor"
        return [f"{story}." if summary["verified"] else Caution(f"{story}, but the later records lost it again.")]
    if inputs.replacements < inputs.deadline:
        return ["The trial is still open: it has neither reached the confidence nor fallen below a confidence floor."]
    late = f"The trial did not reach the confidence by its deadline of {inputs.deadline:,} replacements."
    return [Caution(late) if summary["verified"] else late]
