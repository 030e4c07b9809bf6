"""A plain list of lives, as people type or paste it. Its commas and spaces are parts of values, and part no cells."""

import re

from .cells import DATE, NO_VALUE, is_value
from .delimited import MARKS
from .layout import Known


def as_column(text: str) -> str:
    """Give each value a line, if the list was typed on one, such as 120, 190, 500+."""
    if len(text) > 100_000 or "\n" in text.strip():
        return text
    between = r"\s*;\s*" if ";" in text else r",\s+|\s+" if re.search(r"\s", text.strip()) else ","
    cells = re.split(between, text.strip())
    return "\n".join(cells) if all(map(is_value, cells)) else text


def is_list(lines: list[str], decimal: str | None, known: Known) -> bool:
    """Whether each line below the header is one value, such as 12,5 or 1 200 or 36 h, and not a pair.

    With no header to go by, only the user's choice of a decimal comma makes it so.
    """
    lines = [line.strip(' "') for line in lines]
    values = [is_value(line) or line.lower() in NO_VALUE for line in lines]
    if not (any(values) and all(values[(top := values.index(True)) :])):
        return False
    if not top:
        return decimal == "comma"
    header, words = lines[top - 1], lines[top - 1].split()
    if any(mark in header for mark in MARKS):
        return False
    if len(words) == 1 or any(len(line.split()) != len(words) for line in lines[top:]):
        return True
    # "Run time" is one header, and "unit hours" is two.
    return known(header) and bool(re.fullmatch(DATE, lines[top]) or not all(map(known, words)))
