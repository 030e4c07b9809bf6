"""Finding a table's headers among titles and notes, and telling a plain list of values from a table."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from statistics import mean, median_high

from .cells import DATE, NO_VALUE, UNIT, is_value
from .delimited import MARKS, WHITESPACE, first_rows

MOST_TITLE_ROWS = 60

Known = Callable[[str], bool]
"""Whether a cell is a header that some role would take."""


@dataclass(frozen=True)
class Layout:
    """Where a table stands in its text, and how many of its headers are `known`."""

    separator: str
    headers: list[str]
    """Empty if the table has none."""
    first_row: int
    """How many rows come before the values."""
    width: int
    known: int
    has_values: bool
    """Whether any column holds numbers or dates."""


def find_layout(text: str, separator: str, known: Known) -> Layout | None:
    """The header is the row of words, above columns of values, in which the most cells are known."""
    rows = first_rows(text, separator)
    usual_width = median_high([len(row) for row in rows if any(row)] or [0])
    if separator == WHITESPACE:
        rows = [row[1:] if row[:1] == ["#"] and len(row) == usual_width + 1 else row for row in rows]
    filled = [number for number, row in enumerate(rows) if any(row) and not re.fullmatch("sep=.?", row[0])]
    if not filled:
        return None
    body = [rows[number] for number in filled[len(filled) // 2 :]]
    columns: dict[int, list[str]] = {}
    for row in body:
        for position, cell in enumerate(row[:1000]):
            if cell.lower() not in NO_VALUE:
                columns.setdefault(position, []).append(cell)
    of_values = [position for position, cells in columns.items() if 2 * sum(map(is_value, cells)) >= len(cells)]
    repeats = Counter((position, cell) for number in filled for position, cell in enumerate(rows[number]))

    def over_values(number: int) -> list[str]:
        row = rows[number]
        return [row[at] for at in of_values if at < len(row) and row[at].lower() not in NO_VALUE]

    def merit(number: int) -> tuple[int, int, int, bool]:
        row = rows[number]
        own = [cell for at, cell in enumerate(row[:1000]) if cell and repeats[at, cell] <= rows.count(row)]
        is_label = not of_values and rows.count(row) > 1  # in a table of words, a row that recurs is data
        words = sum(not is_value(cell) for cell in over_values(number))
        return 0 if is_label else sum(map(known, own)), words, len(set(row) - {""}), number + 1 in filled

    narrow = min(len(columns), usual_width, 4) / 2
    broad = [at for at in filled[:MOST_TITLE_ROWS] if sum(map(bool, rows[at])) > narrow] or filled[:MOST_TITLE_ROWS]
    of_data = [number for number in broad if (cells := over_values(number)) and all(map(is_value, cells))]
    worded = [number for number in broad if not of_values or not all(map(is_value, over_values(number)))]
    header = max(worded, key=merit if of_values else lambda number: merit(number)[::2], default=None)
    if header is not None and of_data and of_data[0] < header and not merit(header)[0]:
        after_gap = header - 1 not in filled
        header = header if after_gap else None  # otherwise it is a row of values with a stray word in it
    top = rows[broad[0]]
    if header is None and (_is_numbering(top) or (repeats[0, top[0]] == 1 and _is_row_of_times(top, known))):
        header = broad[0]
    if header is None:
        return Layout(separator, [], (of_data or broad)[0], max(map(len, body)), 0, bool(of_values))
    headers = [rows[header][0].lstrip("# ") or rows[header][0], *rows[header][1:]]
    if separator == WHITESPACE and [row[0] for row in rows[header + 1 : header + 3] if row] == ["1", "2"]:
        headers = [""] * (usual_width == len(headers) + 1) + headers  # R names no column for its row numbers
    return Layout(separator, headers, header + 1, len(headers), merit(header)[0], bool(of_values))


def as_column(text: str) -> str:
    """Give each value a line, if the list was typed on one, such as 120, 190, 500+."""
    if len(text) > 100_000 or "\n" in text.strip():
        return text
    between = r"\s*;\s*" if ";" in text else r",\s+|\s+" if re.search(r"\s", text.strip()) else ","
    cells = re.split(between, text.strip())
    return "\n".join(cells) if all(map(is_value, cells)) else text


def is_list(lines: list[str], decimal: str | None, known: Known) -> bool:
    """Whether the lines below the header are single values, such as 12,5 or 1 200 or 36 h, and not a pair.

    With no header to go by, only the user's choice of a decimal comma makes it so.
    """
    lines = [bare for line in lines if (bare := line.strip(' "'))]
    values = [is_value(line) or line.lower() in NO_VALUE for line in lines]
    if not (any(values) and mean(values[(top := values.index(True)) :]) > 0.5):  # totals and notes may follow
        return False
    if not top:
        return decimal == "comma"
    header, words = lines[top - 1], lines[top - 1].split()
    if any(mark in header for mark in MARKS + '"'):
        return False
    is_one = len(words) == 1 or any(len(line.split()) != len(words) for line in filter(is_value, lines[top:]))
    # "Run time" is one header, and "unit hours" is two.
    return is_one or (known(header) and bool(re.fullmatch(DATE, lines[top]) or not all(map(known, words))))


def _is_row_of_times(row: list[str], known: Known) -> bool:
    """A usual header and then rising numbers, as in 'unit, 0, 250, 500'."""
    numbers = [re.fullmatch(rf"(\d+)(?:[.,](\d+))? ?(?:{UNIT})?", cell) for cell in row[1:] if cell]
    times = [float(f"{number[1]}.{number[2] or 0}") for number in numbers if number]
    return len(times) == len(numbers) > 2 and times == sorted(set(times)) and known(row[0])


def _is_numbering(row: list[str]) -> bool:
    """The headers that pandas writes for unnamed columns."""
    named = row[1:] if row[0] == "" else row
    return len(named) > 1 and named == [str(number) for number in range(len(named))]
