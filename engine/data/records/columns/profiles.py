"""What a column holds, judged by its values together with its header.

Each test looks at a sample of the rows and never raises, so it can be asked of any column before any is chosen.
"""

import contextlib
import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from ....core.arrays import Floats
from ....core.compute.cache import stage
from ....core.errors import InputError
from ...tables.cell_dates import SERIAL, UNIX_TIME, Instants, read_dates
from ...tables.cell_numbers import read_numbers
from ...tables.cells import DATE, DURATION, NUMBER, UNIT, in_ascii_forms, is_empty, matches, mostly, plain_header
from ...tables.limits import MOST_COLUMNS
from ...tables.reading import DATE_ORDERS
from ...tables.table import Table

OPEN_END = r"(?i:\+?inf(inity|inite)?|∞|\*)"
"""What stands for the upper bound of a unit that has not failed."""
COUNT_HEADER = (
    r"counts?|quantity|qty|freq|frequency|n|nn|number|num|units|items|parts|weights?|wts?|w|multiplicity|anzahl"
    r"|(n|no|nr|num|number|count|qty|quantity)_(of_)?(units?|items?|parts?|pieces|events|cases|obs|observations"
    r"|specimens|samples|devices|replacements|replaced|in_state|in_group)"
    r"|(unit|item|part|event|case|group|sample)_(counts?|qty|quantity|weights?|size)"
)
_HEAD, _TAIL = 3000, 2000
_MARKED_NUMBER = rf"(?:[<>]=? ?)?(?:{NUMBER} ?(?:{UNIT})?|{DURATION}) ?\+?"
_WRITTEN_DATE = rf"(?!\d+\.\d{{3}}\.|\d{{4}}-[2-9]\d$|\d+ ?to ?\d+$|\d+ days?\b)(?:{DATE})"
"""1.234.567 is grouped thousands, 1000-20 is a range of ages, and "0 days 00:20:00" is a duration."""
_DATE_WORDS = (
    r"\w*(dates?|datum|beginn)|fecha|date_?time|time_?stamp|dt|epoch|unix|when|installed|commissioned|removed|retired"
    r"|\w+ed_(on|at)|act(ual)?_?(start|finish)|malfunct(ion)?_(start|end)|erdat|gstrp|qmdat|\w*termin"
)
_MINUTES = {
    "^hour(_of_day)?$": r"(:[0-5]\d){0,2}",
    r"tm|hhmm\w*": r"(:?[0-5]\d){1,2}",
    "time|(uhr)?zeit": r"(:[0-5]\d){1,2}|([0-5]\d){2}",
}
"""By header, what follows the hour in a time of day. Some systems write 7:00 as 7, 700 or 70000."""
_YEAR_WORDS = r"year|yr|jahr|vintage|built|manufactured|yom"
_IDENTIFIER_WORDS = (
    r"id|ids|serial|sn|s_n|code|tag|key|ref|reference|order|wo|ticket|notification|lot|batch|zip|phone"
    r"|[a-z]+_(no|nr|num|number)$"
)
ERROR_WORDS = r"err|errors?|resid|residuals?(?!_life)|diff|difference|(^|(train|val|test)\w*_)loss|mae|rmse|mse|bias"


def says(header: str, words: str) -> bool:
    """Whether any run of a header's whole words matches the pattern, as `plain_header` spells them."""
    return re.search(rf"(?:^|_)(?:{words})(?:_|$)", plain_header(header)) is not None


def is_headed(header: str, pattern: str) -> bool:
    """Whether the whole of a header matches the pattern, as `plain_header` spells it."""
    return re.fullmatch(pattern, plain_header(header)) is not None


@stage(keep=1)
def sample(table: Table) -> pd.DataFrame:
    """The first and last rows of a long table, or all of a short one."""
    cells = table.cells
    return cells if len(cells) <= _HEAD + _TAIL else pd.concat([cells.iloc[:_HEAD], cells.iloc[-_TAIL:]])


@stage(keep=MOST_COLUMNS)
def sample_numbers(table: Table, header: str) -> Floats | None:
    """The sample's numbers: NaN where a cell has none, and infinity for an open end. None for words or dates."""
    column = in_ascii_forms(sample(table)[header])
    # A few stray words must not hide a column: once it has its role, they are refused by row.
    if not mostly(column, f"{_MARKED_NUMBER}|{OPEN_END}", 0.5) or mostly(column, _WRITTEN_DATE):
        return None
    text = column.where(matches(column, _MARKED_NUMBER), "").str.strip("<>=+ ")
    for decimal in (None, "comma" if table.separator == ";" else "point"):
        with contextlib.suppress(InputError):
            return np.where(matches(column, OPEN_END) & column.ne("*"), np.inf, read_numbers(table, text, decimal)[0])
    return None


def sample_dates(table: Table, header: str) -> list[Instants]:
    """The dates in a sample of the rows, in each order of day and month in which they can be read."""
    found = []
    for order in list(DATE_ORDERS)[:2]:
        with contextlib.suppress(InputError):
            found.append(read_dates(table.name, sample(table)[header], order).values)
    return found


def finite_numbers(table: Table, header: str) -> Floats:
    """The finite values among `sample_numbers`. Empty for a column of words."""
    values = sample_numbers(table, header)
    return np.empty(0) if values is None else values[np.isfinite(values)]


def whole_numbers(table: Table, header: str) -> Floats:
    """The column's finite values if all are whole and none is negative, and otherwise nothing."""
    values = finite_numbers(table, header)
    return values[:0] if (values % 1).any() or (values < 0).any() else values


def free_columns(table: Table, taken: Collection[str | None]) -> list[str]:
    """The filled columns that are not taken, and are no index."""
    return [header for header in table.filled_headers if header not in taken and header not in table.index_headers]


def variety(table: Table, header: str) -> float:
    """The share of cells that differ from all before them."""
    column = table.cells[header].iloc[:100_000]
    return column.nunique() / len(column)


def holds_numbers(table: Table, header: str) -> bool:
    """Whether the column holds numbers other than flags."""
    return not set(finite_numbers(table, header)) <= {0, 1}


def holds_repeats(table: Table, header: str) -> bool:
    """Whether most cells repeat an earlier one, as the names of units do in a log."""
    return variety(table, header) <= 0.5


def is_partly_empty(table: Table, header: str) -> bool:
    """Whether some of the column's cells have a value and some have none."""
    empty = is_empty(table.cells[header])
    return bool(empty.any() and not empty.all())


@stage(keep=MOST_COLUMNS)
def holds_dates(table: Table, header: str) -> bool:
    """Whether the column holds dates: written out, as 20240131, or as serial numbers under a header that says so."""
    # Among distinct cells, a word for "no date yet" counts once. One that is not known is refused by its row.
    column = (whole := sample(table)[header]).drop_duplicates()
    if mostly(column, _WRITTEN_DATE, 0.3) or mostly(whole, r"(19[5-9]|20[0-6])\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])"):
        return True
    return says(header, _DATE_WORDS) and mostly(column, f"{SERIAL}|{UNIX_TIME}", 0.6)


def holds_years(table: Table, header: str) -> bool:
    """Whether the header speaks of a year or a date, and the values are calendar years."""
    if not says(header, f"{_YEAR_WORDS}|years|{_DATE_WORDS}"):
        return False
    values = finite_numbers(table, header)
    return len(values) > 0 and bool(values.min() >= 1850 and values.max() <= 2100)


def could_be_calendar(values: Floats) -> bool:
    """Whether all the numbers lie among recent calendar years, or among a spreadsheet's serial dates."""
    return any(((low <= values) & (values <= high)).all() for low, high in ((1950, 2040), (36_000, 48_000)))


def holds_times_of_day(table: Table, header: str) -> bool:
    """Whether the column is the clock time that goes with a column of dates."""
    minutes = next((form for words, form in _MINUTES.items() if says(header, words)), r"(:[0-5]\d){1,2}")
    clock = rf"([01]?\d|2[0-3])(({minutes})( ?[AaPp][Mm])?|(:[0-5]\d)+(\D+|[.,:]\d+)| ?h ?[0-5]\d)"
    return mostly(sample(table)[header], clock) and any(holds_dates(table, other) for other in table.filled_headers)


def numbers_the_rows(table: Table, header: str) -> bool:
    """Whether the column goes up by one in every row."""
    head = table.cells[header].iloc[:_HEAD]
    if len(head) < 4 or not matches(head, r"\d{1,15}(\.0)?").all():
        return False
    return bool((np.diff(head.astype(float)) == 1).all())


def is_monotonic(table: Table, header: str) -> bool:
    """Whether the column's numbers only rise, only fall or never change, from row to row."""
    return len(set(np.sign(np.diff(finite_numbers(table, header))))) < 2


def holds_counts(table: Table, header: str) -> bool:
    """Whether the column's values could be numbers of units, not all of them 1."""
    is_mass = re.search(r"(?i)[(\[] ?(kg|g|lbs?|t|tonnes?) ?[)\]]", header)
    return whole_numbers(table, header).max(initial=0) > 1 and not is_mass and holds_measurements(table, header)


def calendar_objection(table: Table, header: str) -> str | None:
    """What the column holds if that is a place in the calendar, and so no amount."""
    years = (name for name in table.headers if is_headed(name, "year") and holds_years(table, name))
    if is_headed(header, "month|day") and any(years) and finite_numbers(table, header).max(initial=0) <= 31:
        return "parts of dates, which must be joined in one column"
    tests = ((holds_dates, "dates"), (holds_years, "calendar years"), (holds_times_of_day, "times of day"))
    return next((what for test, what in tests if test(table, header)), None)


def holds_measurements(table: Table, header: str) -> bool:
    """Whether the column holds numbers other than flags, row numbers, identifiers, errors and calendar dates."""
    if not holds_numbers(table, header) or calendar_objection(table, header) or says(header, ERROR_WORDS):
        return False
    is_name = says(header, _IDENTIFIER_WORDS) or matches(sample(table)[header], r"0\d+").any()
    is_identifier = is_name and len(whole_numbers(table, header)) > 0
    return not (is_identifier or (len(table.headers) > 1 and numbers_the_rows(table, header)))
