"""What a cell's text looks like. The patterns suit both Python's and Arrow's regular expressions."""

import contextlib
import re
import unicodedata
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ...core.arrays import Flags
from ...core.errors import InputError

Column: TypeAlias = "pd.Series[str]"
"""Trimmed text, named by its header and indexed by row number."""

_MISSING = ("", "na", "n/a", "n.a.", "<na>", "nan", "nat", "null", "none", "-", "--", "–", "—", "?", ".")
_NULLS = (r"\n", "(null)", "[null]", "<null>", "(blank)")
_SPREADSHEET_ERRORS = ("#n/a", "#nv", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!")
_ZERO_DATES = ("00.00.0000", "00/00/0000", "00-00-0000", "0000-00-00", "0000-00-00 00:00:00")
NO_VALUE = frozenset(_MISSING + _NULLS + _SPREADSHEET_ERRORS + _ZERO_DATES)
_NO_VALUE = pa.array(sorted(NO_VALUE), pa.large_string())
NUMBER = r"[-+−]?[.,]?\d+(?:[.,']\d+| \d{3})*\.?(?:[eE][-+]?\d+)?"
UNIT = r"[A-Za-zµμ°%Ω][A-Za-zµμ°%Ω/.]{0,11}"
DURATION = r"\d+:[0-5]\d(?::[0-5]\d)?"
DATE = (
    r"(?:[A-Za-z]{3,9},? )?(?:\d{1,4}(?:[-/]|[.年년] ?)\d{1,2}(?:[-/]|[.月월] ?)\d{1,4}[.日일]?|\d{4}-\d\d"
    r"|\d{1,2}(?:st|nd|rd|th|\.)?[- /]?[A-Za-z]{3,9}[-/., ']*\d{2,4}"
    r"|[A-Za-z]{3,9}\.? \d{1,2}(?:st|nd|rd|th)?,? \d{4})(?:[T ,:-]+\d{1,2}[:.]\d\d[^\"]*)?"
)
_LONGEST_VALUE = 60
_VALUE = re.compile(rf"{NUMBER} ?(?:{UNIT})? ?\+?|{DURATION} ?\+?|{DATE}")


def is_value(cell: str) -> bool:
    """A number or a date, rather than a word."""
    return len(cell) < _LONGEST_VALUE and _VALUE.fullmatch(cell) is not None


def matches(column: Column, pattern: str) -> Flags:
    """Whether the whole of each cell matches the pattern."""
    return np.array(pc.match_substring_regex(pa.array(column, pa.large_string()), f"^(?:{pattern})$"), bool)


def as_plain(column: Column, kind: pa.DataType) -> NDArray[Any] | None:
    """The cells as Arrow converts them, or None unless all are blank or in the form that programs write."""
    with contextlib.suppress(pa.ArrowInvalid):  # Arrow is slow to fail, so it tries a few cells first
        cells = pc.if_else(pc.equal(text := pa.array(column, pa.large_string()), ""), None, text)
        cells[:99].cast(kind)
        return np.array(cells.cast(kind))
    return None


def has_letters(column: Column) -> bool:
    """Whether any cell has an ASCII letter. It takes a tenth of the time of a pattern."""
    return bool(pc.any(pc.ascii_is_lower(pc.ascii_lower(pa.array(column, pa.large_string())))).as_py())


def is_empty(column: Column) -> Flags:
    """Whether each cell is blank, or one of the usual ways to write that there is no value."""
    return np.array(pc.is_in(pc.utf8_lower(pa.array(column, pa.large_string())), _NO_VALUE), bool)


def refuse_cells(name: str, cells: Column, expected: str, example: str) -> None:
    """Raise an `InputError` that names the first of these cells of the file `name`, if there are any."""
    if len(cells):
        raise InputError(
            f"{name}, row {cells.index[0]}: {cells.iloc[0][:40]!r} in column {cells.name!r} is not {expected}. "
            f"Write it like {example}, empty the cell, or choose another column."
        )


def filled_sample(column: Column, size: int = 200) -> list[str]:
    """Enough of a column to tell what it holds."""
    head = column.array[:size].tolist()
    if 2 * head.count("") > size:
        head = column[column.ne("")].array[:size].tolist()
    return [cell for cell in head if cell.lower() not in NO_VALUE]


def mostly(column: Column, pattern: str, share: float = 0.8) -> bool:
    """Whether over this share of a sample of the filled cells match the pattern."""
    sample, fits = filled_sample(column), re.compile(pattern).fullmatch
    return sum(len(cell) < _LONGEST_VALUE and bool(fits(cell)) for cell in sample) > share * len(sample)


def in_ascii_forms(column: Column) -> Column:
    """Full-width letters, the digits of other scripts and typeset signs, as ASCII has them."""
    if pc.all(pc.string_is_ascii(pa.array(column, pa.large_string()))).as_py() is not False:
        return column
    plain = column.str.normalize("NFKC").str.replace("−", "-").str.replace("\u2019", "'")
    return plain.str.replace(r"(?![0-9])\d", lambda digit: str(int(digit[0])), regex=True)


def plain_word(cell: str) -> str:
    """'Failed.' and 'FAILED' become 'failed'; '1.0' becomes '1'."""
    word = unicodedata.normalize("NFKC", cell).casefold()
    if whole := re.fullmatch(r"(-?\d+)(?:[.,]0*)?", word):
        return whole[1]
    return " ".join(re.sub(r"[_-]", " ", word).split()).rstrip(".!") or word


@lru_cache(4096)
def plain_header(header: str) -> str:
    """'Predicted RUL (h)' and 'predictedRUL' both become 'predicted_rul'."""
    without_unit = re.sub(r"[(\[].*?[)\]]", " ", unicodedata.normalize("NFKC", header[:200]))
    return "_".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", without_unit).lower()))
