"""A list of failures: the second file, or second sheet, of an alert log."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....core.arrays import Flags
from ....core.formatting import counted
from ...tables.reading import FAILED, SKIP, WORKING
from ..columns.roles import Dataset, FileKind, Role
from ..columns.source import Source, categories
from ..columns.statuses import Vocabulary
from .columns import UNIT, Times, propose_unit, read_events, settle_times, time_roles, yes_or_no

UNNAMED = "(not given)"
_ROUTINE = r"(pm|prevent(at)?ive|planned|scheduled)( \w+)?"
_VOCABULARY = Vocabulary(
    {FAILED: "failed", WORKING: "found and mended in time", SKIP: "skipped"},
    dict.fromkeys(
        ("mended", "mended in time", "found", "fault found", "found and mended", "fixed", "repaired in time"), WORKING
    )
    | dict.fromkeys(("no fault found", "nff", "false alarm", "false alert"), SKIP),
)


@dataclass(frozen=True, eq=False)
class FailureList(Dataset):
    """One entry for each failure, or for each fault that was mended before it became one."""

    kind = "failure_list"
    holds = "a list of failures"
    unit: pd.Index
    times: Times
    component: pd.Categorical | None
    mended: Flags


def _build(source: Source) -> FailureList:
    codes, names, times = read_events(source)
    mended = _mended(source) if "outcome" in source.columns else np.zeros(len(codes), bool)
    component = None
    if "component" in source.columns:
        # Under a header such as "failure" stands either what failed, or whether anything did.
        if (failed := yes_or_no(source.text("component"))) is not None and not failed.all():
            source.set_aside(~failed, f"with no failure in column {source.columns['component']!r}")
        else:
            component = categories(source.labels("component")[source.keep], UNNAMED)
    return FailureList(
        **source.common_fields(),
        unit=names[codes[source.keep]],
        times=Times(times.values[source.keep], times.dated),
        component=component,
        mended=mended[source.keep],
    )


def _mended(source: Source) -> Flags:
    statuses = source.statuses("outcome", _VOCABULARY)
    routine = statuses.where(_ROUTINE) & (statuses.by_row == WORKING) & source.keep
    if routine.any() and not source.reading.status:
        source.warn(
            f"Column {source.columns['outcome']!r} shows planned work in {counted(int(routine.sum()), 'row')}, which "
            "counts as faults that were detected. If it was routine, give it the meaning 'skip', or the detection is "
            "too high."
        )
    return np.asarray(statuses.by_row != FAILED)


FAILURE_LIST = FileKind(
    name="failure_list",
    label="List of failures",
    description="One row for each failure during the trial: the unit and the date and, if you have them, the "
    "component and whether the fault was found and mended in time.",
    roles=(
        Role(
            "component",
            "Component",
            r"(failed_)?(component|part|assembly)(_(name|type))?",
            r"(failure|fault)(_(mode|type|code|id))?|mode",
        ),
        UNIT,
        *time_roles("failure|fail|failed|fault|breakdown|event"),
        Role("outcome", "Outcome", r"outcome|finding", r"result", _VOCABULARY.is_spoken_in),
    ),
    needs=(("unit",), ("date", "age")),
    build=_build,
    propose=propose_unit,
    template="unit,date,component,outcome\nP-01,2024-03-20,bearing,failed\nP-02,2024-06-11,seal,mended\n"
    "P-04,2024-09-02,bearing,failed\n",
    vocabulary=_VOCABULARY,
    settle=settle_times,
)
