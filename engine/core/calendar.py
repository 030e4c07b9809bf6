"""The calendar's units of time, and how two units compare."""

from datetime import date

_PER_YEAR = {
    word: float(count)
    for count, words in {
        365 * 24 * 3600: "s sec secs second seconds",
        365 * 24 * 60: "min mins minute minutes",
        365 * 24: "h hr hrs hour hours",
        365: "d day days",
        365 / 7: "w wk wks week weeks",
        12: "mo month months",
        1: "a y yr yrs year years",
    }.items()
    for word in words.split()
}


def today() -> float:
    """Give today's date in days since 1970."""
    return float((date.today() - date(1970, 1, 1)).days)


def calendar_year(time_unit: str) -> float:
    """Give the length of a year in this unit, or 0 if it is not one of the calendar's."""
    return _PER_YEAR.get(time_unit.strip().lower(), 0.0)


def calendar_factor(old: str, new: str) -> float | None:
    """Find the factor that converts times from one unit to another, or None if the names do not tell.

    A name that only qualifies the other, such as "flight hours" beside "hours", is the same unit.
    """
    if calendar_year(old) and calendar_year(new):
        return calendar_year(new) / calendar_year(old)
    short, long = sorted((_words(old), _words(new)), key=len)
    is_qualified = len(short) == 1 and long[-1:] == short and all(map(_is_no_multiple, long[:-1]))
    return 1.0 if short == long or is_qualified else None


def _words(unit: str) -> list[object]:
    return [calendar_year(word) or word.removesuffix("s") for word in unit.lower().split()]


def _is_no_multiple(word: object) -> bool:
    return word in ("flight", "flying", "operating", "running", "run", "engine", "service", "load", "calendar")
