"""A log's optional column that says how each unit's record ends: it failed, was replaced, or is still running."""

import re

import numpy as np
import pandas as pd

from ....core.arrays import Flags, Integers
from ...tables.reading import FAILED, SKIP, WORKING
from ...tables.table import Table
from ..columns.roles import Role
from ..columns.source import Source
from ..columns.statuses import NO, YES, Vocabulary, distinct_words

UNSTATED, NOT_FAILED, RUNNING, REPLACED, HAS_FAILED = range(5)
"""A unit takes the highest that any of its rows gives."""

_REPLACED = (
    r"(replace|remove|change|exchange|overhaul|repair|maintain|renew|swap|prevent|planned|scheduled|pm|pdm|predict"
    r"|proactive|condition based|cbm|caught|avoided).*"
)
_RUNNING = r"(still )?(running|working|alive|operating|in service|in use|active|installed|ok|healthy)"
_OWN_WORDS = "replaced,replacement,removed,changed,exchanged,overhauled,renewed,swapped,in use,active,installed"
VOCABULARY = Vocabulary(
    {FAILED: "failed", WORKING: "did not fail", SKIP: "skipped"}, dict.fromkeys(_OWN_WORDS.split(","), WORKING)
)


def _objection(table: Table, header: str) -> str | None:
    words = distinct_words(table.cells[header])
    is_known = any(VOCABULARY.meaning(word) or re.fullmatch(_REPLACED, word) for word in words)
    return None if is_known or (words and words <= YES | NO) else "words other than failed, replaced and running"


OUTCOME = Role("outcome", "Outcome", r"((unit|final)_)?outcome|end_(state|reason)", objection=_objection)


def read_outcomes(source: Source, units: "pd.Series[str] | None") -> Integers:
    """For each row, how its unit's record ends. Raises `Question` for an unknown word."""
    statuses = source.statuses("outcome", VOCABULARY, needs_none=np.ones(len(source.rows), bool))
    working: Flags = statuses.by_row == WORKING
    kinds = [
        statuses.by_row == FAILED,
        working & statuses.where(_REPLACED),
        working & statuses.where(_RUNNING),
        working,
    ]
    by_row = np.select(kinds, [HAS_FAILED, REPLACED, RUNNING, NOT_FAILED], UNSTATED)
    return by_row if units is None else pd.Series(by_row).groupby(units.to_numpy()).transform("max").to_numpy()


def lacks_failure(outcomes: Integers) -> Flags:
    """Where the `outcomes` say that the unit has not failed."""
    return np.asarray((outcomes != UNSTATED) & (outcomes != HAS_FAILED))
