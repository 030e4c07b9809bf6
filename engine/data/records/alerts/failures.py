"""A list of failures: the second file, or second sheet, of an alert log."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....core.arrays import Flags
from ...tables.reading import FAILED, SKIP, WORKING
from ...tables.table import Table
from ..columns.layouts import known
from ..columns.profiles import holds_measurements, is_headed
from ..columns.roles import Candidates, Columns, Dataset, FileKind, Role, unclaimed
from ..columns.source import UNNAMED, Source, categories
from ..columns.statuses import Vocabulary
from ..events import ask_if_routine, set_aside_repeated_orders, set_aside_void
from .columns import UNIT, Times, account_for_others, read_events, settle_unit_and_time, time_roles, yes_or_no

FAILURE = "failure|fail|fails|failed|fault|breakdown"
_FINDING = r"(fault )?found( and mended)?|(mended|fixed|detected|caught|avoided|prevented)( in time)?|repaired in time"
_VOCABULARY = Vocabulary(
    {FAILED: "failed", WORKING: "found and mended in time", SKIP: "left out"},
    dict.fromkeys(("no fault found", "nff", "false alarm", "false alert"), SKIP)
    | dict.fromkeys(("inspection", "routine", "service", "lubrication", "calibration", "cleaning"), WORKING)
    | {"repair": FAILED},
    {WORKING: _FINDING},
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
    set_aside_void(source)
    mended = _mended(source) if "outcome" in source.columns else np.zeros(len(codes), bool)
    set_aside_repeated_orders(source, "unit", "component")
    account_for_others(source)
    has_parts = "component" in source.columns
    return FailureList(
        **source.common_fields(),
        unit=names[codes[source.keep]],
        times=times.at(source.keep),
        component=categories(source.labels("component")[source.keep], UNNAMED) if has_parts else None,
        mended=mended[source.keep],
    )


def _tells_failure(table: Table, header: str) -> bool:
    """Under a header such as "failure" stands either what failed, or whether anything did."""
    flags = yes_or_no(table.cells[header]) if is_headed(header, rf"(is_)?({FAILURE})(_(flag|indicator))?") else None
    return flags is not None and bool(flags.any())


def _mended(source: Source) -> Flags:
    """Only work that is marked as a finding is credited to the monitoring. Other planned work is asked about."""
    statuses, header = source.statuses("outcome", _VOCABULARY), source.columns["outcome"]
    unmarked = source.keep & (statuses.by_row == WORKING) & ~statuses.where(_FINDING)
    if _tells_failure(source.table, header) and not source.reading.status:
        source.set_aside(unmarked, f"that {header!r} marks as no failure")
    else:
        text = "Was that work routine, or did each job mend a fault that the monitoring had found?"
        ways = {"routine work": SKIP, "faults found": WORKING}
        ask_if_routine(source, "outcome", unmarked, text, ways, is_likely=True)
    return np.asarray(statuses.by_row != FAILED)


def _settle(table: Table, found: Candidates, chosen: Columns) -> None:
    settle_unit_and_time(table, found, chosen)
    types = [header for header in known(table, "type") if header in unclaimed(table, found, chosen)]
    flags = [header for header in table.filled_headers if _tells_failure(table, header)]
    found["outcome"] = (flags or found["outcome"] or types)[:1]
    found["component"] = [header for header in found["component"] if header not in flags][:1]


FAILURE_LIST = FileKind(
    name="failure_list",
    label="List of failures",
    roles=(
        Role(
            "component",
            "Component",
            r"(failed_)?(component|part|assembly)(_(name|type))?",
            r"(failure|fault)(_(mode|type|code|id))?|mode",
        ),
        UNIT,
        *time_roles(f"{FAILURE}|event"),
        Role("outcome", "Outcome", r"outcome|finding", r"result", _VOCABULARY.is_spoken_in),
    ),
    needs=(("date", "age"),),
    offers={"age": holds_measurements},
    build=_build,
    vocabulary=_VOCABULARY,
    settle=_settle,
)
