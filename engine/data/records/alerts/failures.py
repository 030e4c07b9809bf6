"""A list of failures: the second file, or second sheet, of an alert log."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....core.arrays import Flags
from ...tables.cells import plain_header
from ...tables.reading import FAILED, SKIP, WORKING, Answer
from ...tables.table import Table
from ..columns.events import set_aside_repeated_orders, set_aside_void
from ..columns.layouts import USUALLY_CORRECTIVE, known
from ..columns.roles import Candidates, Columns, Dataset, FileKind, Role, unclaimed
from ..columns.selection import listed, tally, word_of
from ..columns.source import UNNAMED, Source, categories
from ..columns.statuses import Vocabulary
from ..orders import refuse_far_ahead
from .columns import (
    UNIT,
    Times,
    account_for_others,
    propose_unit,
    read_events,
    settle_unit_and_time,
    time_role,
    time_roles,
    yes_or_no,
)

FAILURE = "failure|fail|fails|failed|fault|breakdown"
_FINDING = r"(fault )?found( and mended)?|(mended|fixed|detected|caught|avoided|prevented)( in time)?|repaired in time"
_VOCABULARY = Vocabulary(
    {FAILED: "failed", WORKING: "found and mended in time", SKIP: "left out"},
    dict.fromkeys(("no fault found", "nff", "false alarm", "false alert"), SKIP)
    | dict.fromkeys(("inspection", "routine", "service", "lubrication", "calibration", "cleaning"), WORKING)
    | {"repair": FAILED},
    {WORKING: _FINDING},
    usual_failure=USUALLY_CORRECTIVE,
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
    for header in (name for name in source.unexplained if _tells_failure(source.table, name)):
        source.set_aside(~np.asarray(yes_or_no(source.table.cells[header])), f"that {header!r} marks as no failure")
        source.tallied.append(header)
    set_aside_repeated_orders(source, "unit", "component")
    if times.dated:
        refuse_far_ahead(source, time_role(source), times.values)
    account_for_others(source, times)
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
    is_named_so = re.fullmatch(rf"(is_)?({FAILURE})(_(flag|indicator))?", plain_header(header))
    return bool(is_named_so) and (flags := yes_or_no(table.cells[header])) is not None and bool(flags.any())


def _mended(source: Source) -> Flags:
    """Only work that is marked as a finding is credited to the monitoring. Other planned work is asked about."""
    statuses, header = source.statuses("outcome", _VOCABULARY), source.columns["outcome"]
    said, taken = {word_of(value) for value in source.reading.status}, dict(statuses.meanings)
    planned = [value for value, meaning in taken.items() if meaning == WORKING and word_of(value) not in said]
    if unmarked := [value for value in planned if not re.fullmatch(_FINDING, word_of(value))]:
        values, routine = tally(source.text("outcome")), taken | dict.fromkeys(unmarked, SKIP)
        counts = {value: rows for value, rows in values.items() if word_of(value) in map(word_of, unmarked)}
        text = (
            f"column {header!r} shows work that was no failure: {listed(counts)}. Was it routine, or "
            "did each job mend a fault that the monitoring had found?"
        )
        answers = [Answer("routine work", {}, {"status": routine}), Answer("faults found", {}, {"status": taken})]
        source.ask(text, answers, header=header, values=values, meanings=routine)
        source.set_aside(np.isin(statuses.words, list(map(word_of, unmarked)))[statuses.codes], "of routine work")
    return np.asarray(statuses.by_row != FAILED)


def _settle(table: Table, found: Candidates, chosen: Columns) -> None:
    settle_unit_and_time(table, found, chosen)
    types = [header for header in known(table, "type") if header in unclaimed(table, found, chosen)]
    flags = [header for header in table.filled_headers if _tells_failure(table, header)]
    found["outcome"] = (found["outcome"] or types * (not flags))[:1]
    found["component"] = [header for header in found["component"] if header not in flags][:1]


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
        *time_roles(f"{FAILURE}|event"),
        Role("outcome", "Outcome", r"outcome|finding", r"result", _VOCABULARY.is_spoken_in),
    ),
    needs=(("date", "age"),),
    build=_build,
    propose=propose_unit,
    template="unit,date,component,outcome\nP-01,2024-03-20,bearing,failed\nP-02,2024-06-11,seal,mended\n"
    "P-04,2024-09-02,bearing,failed\n",
    vocabulary=_VOCABULARY,
    settle=_settle,
)
