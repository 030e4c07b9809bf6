"""Which columns place events in time, in a file of lives that gives no ages."""

import pandas as pd

from ...tables.table import Table
from ..columns.profiles import finite_numbers, sample, sample_dates, says
from ..columns.roles import Candidates, Columns, sole
from .moments import is_dated
from .repeats import repeats
from .service import FAILURE_WORDS, REMOVAL_WORDS

_INSTALLED = (
    r"install\w*|commission\w*|in_service|fitt(ed|ing)|deploy\w*|einbau\w*|first_(seen|use)|energi[sz]ed|in$|on_wing"
    r"|(date|hours|hrs|cycles|km)_on$"
)
_MADE = r"built|manufactur\w*|purchase\w*|birth|deliver\w*|ship\w*|sale|sold|vintage"
_LAST_GOOD = r"(last|previous)_(ok|good|working|pass\w*|known_good|seen_(ok|working))"
_LAST_SEEN = (
    r"last_\w+|censor\w*|as_(of|at)|cut_?off|extract\w*|export\w*|today|current|now|observ\w*|snapshot|study_end"
    r"|survey\w*|report_date"
)
_START, _END = r"start\w*|begin\w*|from", r"end\w*|stop\w*|to|until|finish\w*"
_BACK_IN_SERVICE = r"back|return\w*|restor\w*|repair\w*|resum\w*"
_WORK = r"orders?|wo|workorder|ticket|notification|job|downtime|outage|malfunct\w*|labou?r"


def _meaning(header: str) -> str | None:
    kinds = (
        ("back", _BACK_IN_SERVICE),
        ("lower", _LAST_GOOD),
        ("last_seen", _LAST_SEEN),
        ("failure", FAILURE_WORDS),
        ("removal", REMOVAL_WORDS),
        ("installed", _INSTALLED),
        ("made", _MADE),
        ("start", _START),
        ("end", _END),
    )
    return next((kind for kind, words in kinds if says(header, words)), None)


def settle_calendar(table: Table, found: Candidates, chosen: Columns, dated: list[str], free: list[str]) -> None:
    """Fill the roles of installation and removal, or of a history's events, in place.

    Args:
        table: The file.
        found: The candidates so far.
        chosen: The user's choices.
        dated: The headers of dates and calendar years.
        free: The other headers that have no role.
    """
    given = [header for role in ("installed", "removed", "date", "meter") if (header := sole(found, chosen, role))]
    by_readings = bool(given) and not any(is_dated(table, header) for header in given) and not set(dated) >= set(given)
    readings = [header for header in free if len(finite_numbers(table, header)) and _meaning(header)]
    headers = readings if by_readings or not dated else dated
    kinds = {header: _meaning(header) for header in headers}

    def of(*wanted: str | None) -> list[str]:
        return next((same for kind in wanted if (same := [name for name in headers if kinds[name] == kind])), [])

    def offer(**candidates: list[str]) -> None:
        found.update({role: names for role, names in candidates.items() if role not in chosen})

    if sole(found, chosen, "meter") or chosen.get("date"):
        offer(installed=of("installed")[:1], last_seen=found["last_seen"] or of("last_seen")[:1])
        return
    unit = sole(found, chosen, "unit")
    has_histories = repeats(table, unit) if unit else bool(found["component"])
    is_of_work = any(says(header, _WORK) for header in table.headers)
    is_of_work = is_of_work or bool(
        of("start") and of("end") and are_repairs(table, unit, of("start")[0], of("end")[0])
    )
    is_of_work = is_of_work or (has_histories and len(headers) == 1)
    starts = of("installed", "made") or ([] if is_of_work else of("start"))
    start = chosen.get("installed") or next(iter(starts), None)
    events = of("failure", None, "start", "removal", "end")
    if not (dated or given or events or of("last_seen")):  # a lone reading is more likely an age than an installation
        return
    if start and not (has_histories and is_fixed(table, [unit, *found["component"]], start) and events):
        ends = of("failure", "removal", "end", None) or ([] if has_histories else of("back"))
        later = of("removal", "end", "last_seen") if of("failure") else of("last_seen")
        was_found = any(says(header, r"found|detect\w*|discover\w*") for header in ends)
        lower = of("lower") or [name for name in later if was_found and says(name, r"inspect\w*|check\w*")]
        offer(
            installed=starts, removed=ends, last_seen=[name for name in later if name not in lower][:1], lower=lower[:1]
        )
    elif has_histories and unit and dated and not chosen.get("removed"):
        # Of a work order's several dates, the first is the nearest to the event.
        offer(date=events[:1], installed=of("installed", "made")[:1], last_seen=of("last_seen")[:1])


def is_fixed(table: Table, keys: list[str | None], header: str) -> bool:
    """Whether units repeat, and each has one value in the column on every row of its history."""
    cells, names = sample(table), [key for key in keys if key]
    return bool(cells.duplicated(names).any() and (cells.groupby(names)[header].nunique() <= 1).all())


def are_repairs(table: Table, unit: str | None, starts: str, ends: str) -> bool:
    """Whether a repeating unit's starts and ends are those of repairs, since they cover little of its history."""
    if not (unit and repeats(table, unit)):
        return False
    for start, end in zip(sample_dates(table, starts), sample_dates(table, ends), strict=False):
        spells = pd.DataFrame({"unit": sample(table)[unit].to_numpy(), "start": start, "end": end}).sort_values("start")
        if (spells["end"] - spells["start"]).abs().median() < spells.groupby("unit")["start"].diff().median() / 2:
            return True
    return False
