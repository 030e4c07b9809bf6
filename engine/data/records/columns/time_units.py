"""The unit of time that a file states for a column."""

import re

from ....core.calendar import calendar_factor
from ....core.errors import InputError
from ...tables.cells import DURATION, NUMBER, Column, filled_sample, has_letters, matches, plain_header
from ...tables.table import Table

_SPELLINGS = {
    "seconds": r"s|secs?|seconds?",
    "minutes": r"mins?|minutes?",
    "hours": r"h|hrs?|hours?|fh|oh",
    "days": r"d|days?",
    "weeks": r"wks?|weeks?",
    "months": r"mos?|mths?|months?",
    "years": r"y|yrs?|years?",
    "cycles": r"cyc|cycles?",
    "kilocycles": r"(k|kilo)cycles?",
    "km": r"kms?|kilomet(er|re)s?",
    "miles": r"mi|miles?|mileage",
    "landings": r"landings",
}
_ANY_UNIT = "|".join(_SPELLINGS.values())
_MEASURES = ({"km": 1.0, "miles": 1.609344}, {"cycles": 1.0, "kilocycles": 1000.0})
_MULTIPLE = r"(^|_)(x?10+|thousands?|millions?|k)(_|$)"


def named_unit(word: str) -> str | None:
    """The unit of time that a word names, as a plural."""
    word = word.lower().rstrip(".")
    return next((unit for unit, spellings in _SPELLINGS.items() if re.fullmatch(spellings, word)), None)


def holds_units(column: Column) -> bool:
    """Whether the cells name units of time, and are no mere letters."""
    words = set(filled_sample(column, 50))
    return all(map(named_unit, words)) and any(len(word) > 2 or word in ("h", "km") for word in words)


def factor(unit: str | None, wanted: str | None) -> float:
    """What turns a time in `unit` into one in the `wanted` unit, or 0 if nothing does."""
    if not unit or not wanted or unit == wanted:
        return 1.0
    ratios = (sizes[unit] / sizes[wanted] for sizes in _MEASURES if {unit, wanted} <= sizes.keys())
    return calendar_factor(unit, wanted) or next(ratios, 0.0)


def mixed_units(place: str, unit: str | None, other: str | None) -> InputError:
    """The error for a `place` whose times cannot be converted to the unit of the others."""
    return InputError(f"{place} has times in {unit}, and others are in {other}. Convert them to one unit.")


def units_in_cells(column: Column) -> "tuple[Column, Column | None]":
    """The cells without the units of time that follow their numbers, and those units; or None if they have none."""
    if not (has_letters(column) and (has_unit := matches(column, rf"(?i:.*\d ?(?:{_ANY_UNIT})\.?)")).any()):
        return column, None
    units = column.str.replace(r"^.*\d ?", "", regex=True).where(has_unit, "")
    return column.mask(has_unit, column.str.replace(r" ?[A-Za-z]+\.?$", "", regex=True)), units


def without_unit(header: str) -> str:
    """A header as `plain_header` spells it, less a unit of time at its end: 'rul_s' becomes 'rul'."""
    return re.sub(rf"_(in_)?({_ANY_UNIT})$", "", plain_header(header))


def stated_unit(table: Table, header: str) -> str | None:
    """The unit of time in a column's cells or header, as a plural. None also for a multiple such as 1000 h."""
    cells = filled_sample(table.cells[header], 20)
    if any(re.fullmatch(DURATION, cell) for cell in cells):
        return "hours"
    after_number = re.fullmatch(rf"{NUMBER} ?([A-Za-z]+)\.? ?\+?", cells[0]) if cells else None
    bracketed = re.findall(r"[(\[](.*?)[)\]]", header)
    for text in (after_number[1] if after_number else "", table.units.get(header, ""), *bracketed):
        words = "_".join(re.findall(r"[a-z]+|\d+", text.lower().replace(",", "")))
        if re.search(_MULTIPLE, words):
            return None
        if unit := named_unit(words.split("_")[-1]):
            return unit
    plain = plain_header(header)
    *others, last = plain.split("_")
    # A short word is a unit only at the end of a longer header: 'y_true' is not in years, nor 'min_life' in minutes.
    candidates = [word for word in others if len(word) > 3 or word in ("hrs", "km")]
    if len(last) > 1 or (others and last != "y"):
        candidates.insert(0, last)
    return None if re.search(_MULTIPLE, plain) else next(filter(None, map(named_unit, candidates)), None)
