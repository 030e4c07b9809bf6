"""Numbers as people read them."""

import math
import re
import unicodedata
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from functools import lru_cache

NO_VALUE = "–"
CERTAIN = 1 - 1e-12
"""Probabilities that add up to one may fall this far short of it by rounding."""
_LARGE = ((1e6, "million"), (1e9, "billion"))


def readable(value: float, digits: int = 3) -> str:
    """Format a number with at least so many significant digits: 22,862 and 8.58 and 0.00346."""
    if value == 0:
        return "0"
    magnitude = math.floor(math.log10(abs(value)))
    if not -6 <= magnitude < 12:
        return f"{value:.{digits}g}"
    if value == round(value):
        return f"{value:,.0f}"
    return f"{value:,.{max(0, digits - 1 - magnitude)}f}"


def round_figure(value: float, digits: int = 3) -> str:
    """Format a number with at most so many significant digits: 473,000 and 1.25 million and 8.58."""
    rounded = float(f"{value:.{digits}g}")
    size, word = next((pair for pair in _LARGE if pair[0] <= abs(rounded) < 1000 * pair[0]), (1, ""))
    text = readable(float(f"{rounded / size:.{digits}g}"), digits)
    return f"{text.rstrip('0') if '.' in text and 'e' not in text else text} {word}".strip()


def round_towards(value: float, *, up: bool, digits: int = 3) -> float:
    """Round a limit up or down to so many significant digits, so that the figure shown is on the side that holds."""
    return float(Context(digits, ROUND_CEILING if up else ROUND_FLOOR).create_decimal(f"{value:.12g}"))


def with_unit(figure: str, unit: str) -> str:
    """Join a figure and its unit. A currency's sign or code leads: "-$470,000 a year", but "9,000 kroner"."""
    first, space, rest = unit.partition(" ")
    if not (prefixes := _currency_prefixes(first)):
        return f"{figure} {unit}".strip()
    return f"{prefixes[figure.startswith('-')]}{figure.removeprefix('-')}{space}{rest}"


@lru_cache(maxsize=64)
def _currency_prefixes(word: str) -> tuple[str, ...]:
    """Give what stands before a positive and a negative sum in English, if the word is a currency's sign or code."""
    is_sign = bool(re.fullmatch(r"[A-Z]{0,2}.", word)) and unicodedata.category(word[-1]) == "Sc"
    if not (is_sign or (len(word) == 3 and word.isupper())):
        return ()
    from babel import Locale, numbers

    if not (is_sign or numbers.is_currency(word)):
        return ()
    symbol = numbers.get_currency_symbol(word, "en")
    symbol += " " * symbol[-1].isalpha()
    return tuple(prefix.replace("¤", symbol) for prefix in Locale("en").currency_formats["standard"].prefix)


def percent(share: float, decimals: int | None = None, *, signed: bool = False) -> str:
    """Format a share as a percentage. Nothing short of certain reads as 0% or 100%.

    Args:
        share: 1 is 100%.
        decimals: How many to show. By default two below 1%, one below 100% and none from there on.
        signed: Whether a positive share gets a plus sign.

    Returns:
        Text such as "14.3%". Near either end it takes more decimals ("99.96%"), and past two it gives a bound
        ("under 0.01%", "over 99.99%").
    """
    size, sign = abs(share), "+" if signed else ""
    if size == 0:
        return "0%"
    if size >= CERTAIN:
        return f"{share:{sign},.{decimals or 0}%}"
    if decimals is None:
        decimals = 2 if size < 0.01 else 1
    if size < 1e-4 and decimals <= 2:
        return "under 0.01%"
    for digits in range(decimals, max(decimals, 2) + 1):
        if 0 < float(f"{size:.{digits}%}"[:-1]) < 100:
            return f"{share:{sign}.{digits}%}"
    return "under 0.01%" if size < 0.5 else "over 99.99%" if share > 0 else "nearly -100%"


def percent_seen(share: float, among: int | None = None) -> str:
    """Format a share that was counted in a sample. 0 and 1 read "none seen" and "all so far", not as certainties."""
    if 0 < share < CERTAIN:
        return percent(share)
    if among:
        return f"{'all' if share else 'none of'} {among:,}"
    return "all so far" if share else "none seen"


def percent_of(share: float, decimals: int | None = None) -> str:
    """Format a share that stands before "of the trials" or the like: "12.5%", "all" or "none"."""
    return percent(share, decimals) if 0 < share < CERTAIN else "all" if share else "none"


def percent_as_given(share: float) -> str:
    """Format a share that the user set, with all its digits: "95%", "99.995%"."""
    text = f"{100 * share:.12g}%"
    return percent(share) if text == "100%" else text


def counted(count: int, noun: str) -> str:
    """Put a count before a noun: "1 row", "2 rows"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def calendar_time(years: float) -> str:
    """Format a number of years in years, months or days, whichever suits it."""
    size, unit = next(
        ((years * each, unit) for each, unit in ((1, "years"), (12, "months")) if years * each >= 2),
        (years * 365.25, "days"),
    )
    return "under 2 days" if size < 2 else f"{readable(size, 2)} {unit}"


def round_step(at_least: float) -> float:
    """Round up to 1, 2 or 5 times a power of ten."""
    power = math.floor(math.log10(at_least))
    steps = (float(f"{lead}e{power}") for lead in (1, 2, 5, 10))
    return next(step for step in steps if step >= at_least * (1 - 1e-12))
