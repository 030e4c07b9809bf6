"""Round figures for times, which are the same duration whichever calendar unit a case counts in."""

from collections.abc import Callable

from .calendar import calendar_year

_ROUNDED_IN = ("days", "hours", "minutes", "seconds")


def _two_digits(value: float) -> float:
    return float(f"{value:.2g}")


def round_time(time: float, time_unit: str, rounding: Callable[[float], float] = _two_digits) -> float:
    """Round a time in days or, if that gives less than one, in hours, minutes or seconds, and convert it back.

    A time in any other unit, such as km, is rounded as it stands. The default is two significant digits.
    """
    if not (time and (year := calendar_year(time_unit))):
        return time and rounding(time)
    for unit in _ROUNDED_IN:
        factor = calendar_year(unit) / year
        figure = rounding(float(f"{time * factor:.10g}"))  # so that the conversion's last digits decide no tie
        if abs(figure) >= 1:
            break
    return float(f"{figure / factor:.15g}")
