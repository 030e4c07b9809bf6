"""Numbers as people type them: "45k", "1.5m", "1,5", "45 000", "$45,000" and "85%", and ranges of them.

An entry such as "1,125" has two readings. The pages' own way of writing decides (a point for decimals, a comma for
thousands), unless the value that it replaces lies nearer the other reading. Then it is refused, with both readings.
Nobody types a last decimal of zero, so "45,000" is always thousands and "45.000" is always refused. A share of "0.85"
is refused in the same way, unless the old one was small enough for 0.85% to be the nearer reading.
"""

import contextlib
import math
import re
import unicodedata
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Self

from ...core.calendar import calendar_year
from ...core.errors import InputError
from ...core.formatting import percent_as_given
from ...core.inputs import LARGEST, Declared, Input, Values
from ...core.rough import RoughNumber

_POWERS = {"": 0, "k": 3, "thousand": 3, "m": 6, "mn": 6, "mio": 6, "million": 6, "b": 9, "bn": 9, "billion": 9}
_ENTRY = re.compile(r"([-+]?) ?([\d.,]+(?:[ '][\d.,]+)*)(?:e([-+]?\d{1,3}))? ?(.*)", re.IGNORECASE | re.ASCII)
_WITH_POINT = re.compile(r"(\d*|[1-9]\d{0,2}(?:(?:,\d{3})+|(?:,\d{2})+,\d{3}|(?:[ ']\d{3})+))(?:\.(\d*))?")
_WITH_COMMA = re.compile(r"(\d*|[1-9]\d{0,2}(?:(?:\.\d{3})+|(?:[ ']\d{3})+))(?:,(\d+))?")
_LOOKALIKES = str.maketrans("\u2212\u2013\u2019", "--'")
_LONGEST = 60
_BETWEEN = re.compile(r"\s*(?:\bto\b|\.\.+|(?<=[\dk%])\s*[-\u2013\u2014])\s*", re.IGNORECASE)
_REMARK = re.compile(r"\(middle [^)]*\)")


@dataclass(frozen=True)
class NumberBox:
    """What a box for one number is called and takes. It turns a value into text, and text into a value."""

    about: Input
    """The label, the limits, and whether it is a share, which is typed as a percentage."""
    unit: str = ""
    """In the user's words. It may be typed after the number."""
    whole: bool = False
    ranged: Declared | None = None
    """The input that it sets, if it also takes a range such as "30k to 90k"."""

    @classmethod
    def of(cls, item: Declared, values: Values) -> Self:
        """Make the box for an input, in the case's units."""
        return cls(item.about, item.about.unit_in(values), item.kind == "whole")

    @classmethod
    def with_ranges(cls, item: Declared, values: Values) -> Self:
        """Make a box that also takes a range, unless its input must be exact."""
        return replace(cls.of(item, values), ranged=None if item.about.is_exact else item)

    @property
    def label(self) -> str:
        """The label with its unit. A share shows its own."""
        return f"{self.about.label} ({self.unit})" if self.unit else self.about.label

    def named(self, label: str) -> Self:
        """Give the same box under another label."""
        return replace(self, about=replace(self.about, label=label))

    def text(self, value: float | None) -> str:
        """Write a value as the box shows it, such as "45,000" or "85%". None is blank."""
        if value is None:
            return ""
        if isinstance(value, RoughNumber):
            return f"{self._short(value.low)} to {self._short(value.high)}"
        if self.about.is_share:
            return percent_as_given(float(f"{value:.7g}") if abs(value) < 0.99 else value)
        return f"{value:,}" if isinstance(value, int) else f"{float(f'{value:.7g}') + 0.0:,.15g}"

    def read(self, text: str, old: float | None = None) -> float:
        """Read a typed number or range. The old value settles some ambiguous entries.

        Raises:
            InputError: If the text is no number, could mean two, or is outside the limits. It names the label.
        """
        ends = _BETWEEN.split(_REMARK.sub("", text).strip()) if len(text) <= 2 * _LONGEST else [text]
        if len(ends) != 2 or not all(ends):
            return self._number(text, old)
        if not self.ranged:
            raise self._refusal(text, "is a range, and this takes one number", f"Type one such as {self._examples()}.")
        high = self._number(ends[1], old)
        # In "30 to 90k" and "50 to 90%", what follows the second number goes for both.
        ending = _ENTRY.fullmatch(ends[1]) if ends[0][-1].isdigit() else None
        with contextlib.suppress(InputError):
            if ending and ending[4] and (low := self._number(ends[0] + ending[4], old)) <= high:
                return self.ranged.ranged(low, high)
        if (low := self._number(ends[0], old)) > high:
            raise self._refusal(text, "runs backwards", "Put the lower end first.")
        return self.ranged.ranged(low, high)

    def _short(self, end: float) -> str:
        """Give an end of a range to three digits, so that both fit the box."""
        end = float(f"{end:.3g}") if not self.about.is_share or end < 0.99 else end
        size, mark = next((pair for pair in ((1e9, "bn"), (1e6, "mn"), (1e3, "k")) if abs(end) >= pair[0]), (1, ""))
        return self.text(end / size) + mark

    def _number(self, text: str, old: float | None) -> float:
        plain = "".join(sign for sign in unicodedata.normalize("NFKC", text) if unicodedata.category(sign) != "Sc")
        plain = " ".join(plain.translate(_LOOKALIKES).split())
        if (currency := self.unit.partition(" ")[0]) and not currency[0].isdigit():
            plain = re.sub(rf"^{re.escape(currency)} ?(?=[-+\d])", "", plain, flags=re.IGNORECASE)
        entry = _ENTRY.fullmatch(plain) if len(plain) <= _LONGEST else None
        if not entry or not (readings := _readings(entry[2])):
            raise self._refusal(text, "is not a number", f"Type one such as {self._examples()}.")
        sign, digits, exponent, ending = entry.groups()
        power = int(exponent or 0) + self._power(text, ending.lower()) - 2 * self.about.is_share
        usual, *others = (float(Decimal(sign + reading).scaleb(power)) + 0.0 for reading in readings)
        if self.about.is_share:
            usual = min([usual, *others], key=abs)  # no percentage runs to thousands
            other = 100 * usual
            is_unclear = not ending and 0 < abs(other) <= 1 and (not old or _is_nearer(other, usual, old))
        else:
            other = others[0] if others else usual
            if not others or (self.whole and other != round(other)):
                is_unclear = False
            else:
                is_unclear = "." in digits if digits.endswith("0") else bool(old and _is_nearer(other, usual, old))
        if is_unclear:
            low, high = map(self._unmistakable, sorted((usual, other), key=abs))
            raise self._refusal(text, "could be read in two ways", f"Type {low} or {high}.")
        return self._checked(text, usual)

    def _power(self, text: str, ending: str) -> int:
        """Find the power of ten for what follows the digits."""
        unit = self.unit.lower()
        if ending in ("%", "percent", "per cent"):
            if self.about.is_share or unit == "%":
                return 0
            raise self._refusal(text, "is a percentage, and this is not one", "Type a plain number.")
        if ending == "m" and (unit in ("m", "mm", "miles") or calendar_year(unit)):
            raise self._refusal(text, "could be millions, or a unit", f"Type it in {unit}, or write “million”.")
        for word, power in _POWERS.items():
            rest = ending.removeprefix(word).strip()
            is_unit = rest in (unit, unit.partition(" per ")[0]) or 0 < calendar_year(rest) == calendar_year(unit)
            # Without the space, "km" would be a thousand of the unit "m".
            if ending.startswith(word) and (not rest or (is_unit and (not word or " " in ending))):
                return power
        remedy = f"Type the number alone, in {self.unit}." if self.unit else f"Type one such as {self._examples()}."
        raise self._refusal(text, "is not a number", remedy)

    def _checked(self, text: str, value: float) -> float:
        limits = self.about.limits()
        if not all(holds(value, bound) for _, holds, bound in limits):
            allowed = " and ".join(f"{words} {self.text(bound)}" for words, _, bound in limits)
            raise self._refusal(text, "is out of range", f"It must be {allowed}.")
        if value and not self.about.smallest <= abs(value) <= LARGEST:
            size = "large" if abs(value) > 1 else "small"
            raise self._refusal(text, f"is too {size}", f"Keep its size within {self.about.smallest:g} to {LARGEST:g}.")
        if self.whole and value != round(value):
            raise self._refusal(text, "is not a whole number", f"Type {math.floor(value)} or {math.ceil(value)}.")
        return round(value) if self.whole else value

    def _examples(self) -> str:
        return "85%" if self.about.is_share else "60 or 12k" if self.whole else "1.5, 45,000 or 45k"

    def _unmistakable(self, value: float) -> str:
        if self.about.is_share:
            return self.text(value)
        return re.sub(r"(?<=\.\d{3})$", "0", f"{value:.15g}")

    def _refusal(self, text: str, fault: str, remedy: str) -> InputError:
        shown = text.strip() if len(text) <= _LONGEST else f"{text[:_LONGEST]}…"
        return InputError(f"{self.about.label}: {f'“{shown}”' if shown else 'a blank'} {fault}. {remedy}")


def _readings(digits: str) -> list[str]:
    """List the numbers that some digits can stand for, first with a decimal point and then with a comma."""
    found = [match for form in (_WITH_POINT, _WITH_COMMA) if (match := form.fullmatch(digits)) and any(match.groups())]
    return list(dict.fromkeys(f"0{re.sub(r'[^0-9]', '', match[1])}.{match[2] or ''}" for match in found))


def _is_nearer(one: float, other: float, old: float) -> bool:
    """Say whether the first reading is nearer than the second to the old value, by ratio."""
    middle = math.sqrt(abs(one)) * math.sqrt(abs(other))
    return abs(old) > middle if abs(one) > abs(other) else abs(old) < middle
