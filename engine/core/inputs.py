"""Inputs are declared once, as fields of a frozen model. Controls, files and docs derive from them."""

import difflib
import math
import operator
import re
from collections.abc import Callable, Collection, Generator, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cache, cached_property
from typing import Annotated, Any, Literal, Self, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, PrivateAttr, ValidationError

from .calendar import calendar_factor
from .errors import InputError
from .formatting import readable, with_unit
from .rough import RoughNumber, Scale
from .rows import Row, read_rows

Values = Mapping[str, Any]

TIME = "{time}"
MONEY = "{money}"
PER_TIME = "per {each_time}"
MONEY_PER_TIME = "{money} per {each_time}"
_TIME_POWERS = {TIME: 1, PER_TIME: -1, MONEY_PER_TIME: -1}

# Products and squares of numbers inside these sizes cannot overflow.
LARGEST, _SMALLEST = 1e15, 1e-15
_ONE_OF = {"h": "hour", "hrs": "hour", "d": "day", "yrs": "year", "passes": "pass", "launches": "launch"}
_LABELS_BY_TITLE: dict[str, str] = {}
_MOST_ITEMS = 100
_LONGEST_TEXT = 200
_NOT_UNICODE = re.compile("[\ud800-\udfff]")

Bands = Annotated[
    tuple[float, ...], BeforeValidator(lambda value: (value,) if isinstance(value, int | float) else value)
]
"""One value for each equal part of a life. A single number means constant."""


@dataclass(frozen=True, eq=False)
class Input:
    """What users are told about one input, and the values that it may take."""

    label: str
    help: str
    _: KW_ONLY
    group: str = ""
    symbol: str = ""
    unit: str = ""
    at_least: float | None = None
    above: float | None = None
    at_most: float | None = None
    below: float | None = None
    slider: tuple[float, float, float] | None = None
    """Lowest value, highest value and step. Without it the value is typed."""
    any_scale: bool = False
    """For a quantity in a unit of the user's other than time or money: its slider is rescaled like theirs."""
    is_share: bool = False
    """Pages show and take it as a percentage. Files, flags and the library keep the fraction."""
    is_exact: bool = False
    """Whether it is a setting or a count, which cannot be a range."""
    smallest: float = _SMALLEST
    """The smallest size other than zero."""
    choices: Mapping[str, str] = field(default_factory=dict)
    """The label of each word that the input accepts."""
    applies: Callable[[Values], bool] = lambda values: True
    """Whether the input has any effect, given the others."""

    def limits(self) -> list[tuple[str, Callable[[float, float], bool], float]]:
        """List each bound that is set, with its words and the test `holds(value, bound)`."""
        bounds = (
            ("at least", operator.ge, self.at_least),
            ("above", operator.gt, self.above),
            ("at most", operator.le, self.at_most),
            ("below", operator.lt, self.below),
        )
        return [(words, holds, bound) for words, holds, bound in bounds if bound is not None]

    def valid_range(self) -> str:
        """Word the limits, such as "above 0 and at most 1"."""
        return " and ".join(f"{words} {bound:,.15g}" for words, _, bound in self.limits())

    def unit_in(self, values: Values) -> str:
        """Word the unit with the user's time unit and currency."""
        return unit_in_words(self.unit, values)


def unit_in_words(unit: str, values: Values) -> str:
    """Fill the user's time unit and currency into a declared unit, which gives such as "$ per day"."""
    time = str(values["time_unit"])
    return unit.format(time=time, each_time=_singular(time) or "unit of time", money=values["currency"]).strip()


def _singular(time_unit: str) -> str:
    return _ONE_OF.get(time_unit.lower()) or re.sub(r"(?<=[a-z]{2}[^s\W])s$", "", time_unit)


def without_code_names(message: str) -> str:
    """Remove the code names of inputs, roles and options from a message, to show it on a page."""
    for title, label in list(_LABELS_BY_TITLE.items()) if "(" in message else ():
        message = message.replace(title, label)
    return re.sub(r" \((role \w+|--\w+|as in \{.*\})\)| Answer with --set .*", "", message)


Kind = Literal["number", "whole", "bands", "choice", "number or word", "flag", "text", "list"]


_NUMERIC = ("number", "whole", "bands", "number or word")


@dataclass(frozen=True)
class Declared:
    """An input with what its field adds: name, default and kind of value."""

    name: str
    default: Any
    kind: Kind
    about: Input
    row: type[Row] | None = None
    """The model of its rows, if the input is a table."""

    @property
    def title(self) -> str:
        """The label and the name, for messages that both the page and the command line show."""
        return f"{self.about.label} ({self.name})"

    def expects(self) -> str:
        """Say what the input accepts, to follow "Use" in a message."""
        words = ", ".join(self.about.choices)
        limits = self.about.valid_range() + " (a share: 1 is 100%)" * self.about.is_share
        return {
            "number": f"a number {limits}",
            "whole": f"a whole number {limits}",
            "bands": f"a number, or a list with one for each band, {limits}",
            "choice": f"one of {words}",
            "number or word": f"{words} or a number {limits}",
            "flag": "true or false",
            "text": f"text of up to {_LONGEST_TEXT} characters",
            "list": f"a list drawn from {words}" if words else "a list",
        }[self.kind].strip()

    def refusal(self, value: object, cause: str = "") -> InputError:
        """Make the error for a value that the input cannot take. Any `cause` starts with a colon."""
        try:
            shown = repr(list(value) if isinstance(value, tuple) else value)
        except (ValueError, RecursionError):  # Python will not print thousands of digits, or of brackets
            shown = "so large a value"
        shown = shown if len(shown) <= 60 else shown[:60] + "…"
        return InputError(f"{self.title} cannot be {shown}{cause}. Use {self.expects()}.")

    def ranged(self, low: Any, high: Any) -> float:
        """Make the range between two ends, or a plain number if they are equal. Raises `InputError`."""
        about = self.about
        if self.kind not in _NUMERIC or about.is_exact:
            raise InputError(f"{self.title} cannot be a range. Use {self.expects()}.")
        if not all(isinstance(end, int | float) and not isinstance(end, bool) for end in (low, high)):
            raise InputError(f"The range of {self.title} needs two numbers. Write it like {{low = 3, high = 9}}.")
        try:
            self.check((low, high))
        except InputError:
            limits = about.valid_range() + " (a share: 1 is 100%)" * about.is_share or "between -1e15 and 1e15"
            raise InputError(
                f"The range of {self.title} goes outside what it can be. Keep both ends {limits}."
            ) from None
        if low > high:
            raise InputError(f"The range of {self.title} runs backwards. Put the lower end first.")
        lowest = max(bound for bound in (about.at_least, about.above, -math.inf) if bound is not None)
        is_fraction = lowest == 0 and 1 in (about.at_most, about.below)
        scale: Scale = "share" if is_fraction else "positive" if lowest >= 0 else "signed"
        return RoughNumber(low, high, scale, self.kind == "whole") if low < high else float(low)

    def with_ranges_read(self, value: Any, declared: Mapping[str, "Declared"]) -> Any:
        """Turn a table of `low` and `high`, as the value or in a cell of its rows, into a range."""
        if isinstance(value, Mapping) and not self.row and not value.keys().isdisjoint(("low", "high")):
            return self.ranged(value.get("low"), value.get("high") if len(value) == 2 else None)
        if not (self.row and self.row.takes_ranges and isinstance(value, list | tuple)):
            return value
        return tuple(
            {name: self.cell(name, number, declared).with_ranges_read(cell, declared) for name, cell in row.items()}
            if isinstance(row, Mapping)
            else row
            for number, row in enumerate(value)
        )

    def cell(self, column: str, row: int, declared: Mapping[str, "Declared"]) -> "Declared":
        """Declare a cell of this table: like the input of its column's name or, without one, as a share."""
        share = Input("Share", "", at_least=0, at_most=1, is_share=True)
        about = declared[column].about if column in declared else share
        label = f"{about.label}, row {row + 1} of {self.about.label.lower()}"
        return Declared(
            f"{self.name}.{row}.{column}", None, "number", replace(about, label=label, applies=self.about.applies)
        )

    def check_as_given(self, value: Any) -> None:
        """Raise `InputError` for what pydantic would convert without a word, or fail on without naming the input."""
        if type(value) is float:  # the usual case, and a solve may check hundreds
            return
        for item in value if isinstance(value, list | tuple) else (value,):
            if isinstance(item, str) and _NOT_UNICODE.search(item):
                raise self.refusal(value, ": it holds bytes that are not UTF-8")
            if isinstance(item, bool) and self.kind != "flag":
                raise self.refusal(value)
            if isinstance(item, int) and self.kind == "text" and abs(item) >= 10**_LONGEST_TEXT:
                raise self.refusal(value)

    def check(self, value: Any) -> None:
        """Raise `InputError` if a value of the right type is outside the input's limits, or the general ones."""
        items = value if isinstance(value, tuple) else (value,)
        if len(items) > _MOST_ITEMS:
            raise self.refusal(value, f": it holds more than {_MOST_ITEMS} items")
        if (self.kind == "bands" and not items) or (self.kind == "text" and len(value) > _LONGEST_TEXT):
            raise self.refusal(value)
        for number in items:
            if not isinstance(number, int | float):
                continue
            for _, holds, bound in self._limits:
                if not holds(number, bound):
                    raise self.refusal(value)
            if number and not self.about.smallest <= abs(number) <= LARGEST:
                raise self.refusal(value, f": its size is outside {self.about.smallest:g} to {LARGEST:g}")

    @cached_property
    def _limits(self) -> list[tuple[str, Callable[[float, float], bool], float]]:
        return self.about.limits()


def _kind_of(annotation: Any) -> Kind:
    simple: dict[Any, Kind] = {float: "number", int: "whole", bool: "flag", str: "text"}
    if annotation in simple:
        return simple[annotation]
    if get_origin(annotation) is Literal:
        return "choice"
    if get_origin(annotation) is tuple:
        return "bands" if get_args(annotation)[0] is float else "list"
    return "number or word"


class Inputs(BaseModel):
    """The base of every study's inputs. Construction raises `InputError` for anything unusable."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True
    )

    time_unit: Annotated[
        str,
        Input(
            "Time unit",
            "Your name for time or usage: h, days, km, cycles. The calendar's units are converted into each other.",
            group="Units",
        ),
    ] = "h"
    currency: Annotated[str, Input("Currency", "Your name for money. A label only.", group="Units")] = "€"
    _ranges: Mapping[str, RoughNumber] = PrivateAttr()

    def __init__(self, /, **values: Any) -> None:
        declared, ranges = self.declared(), dict[str, RoughNumber]()
        for name, value in values.items():
            if name not in declared:
                close = difflib.get_close_matches(name, declared, n=1)
                remedy = f"Did you mean {close[0]}?" if close else f"The inputs are {', '.join(declared)}."
                raise InputError(f"There is no input named {name!r}. {remedy}")
            if value is declared[name].default:  # most are, and a slider makes new inputs at every step
                continue
            if type(value) not in (float, int, str):
                values[name] = value = _middles(declared[name].with_ranges_read(value, declared), name, ranges)
            if row := declared[name].row:
                values[name] = read_rows(row, value, declared[name].title)
            else:
                declared[name].check_as_given(value)
        given, is_whole = set(values), len(values) == len(declared)
        values = self.changed(self.defaults() if is_whole else self.defaults_in(values.get("time_unit")), values)
        try:
            super().__init__(**values)
        except ValidationError as error:
            fault = error.errors()[0]
            name, *inside = map(str, fault["loc"])
            nested = declared[name].kind == "list" and len(inside) > 1
            cause = f": {inside[-1]}: {fault['msg'].lower()}" if nested else ""
            raise declared[name].refusal(values[name], cause) from None
        for name, declaration in declared.items():
            if (value := getattr(self, name)) is not declaration.default:
                declaration.check(value)
        self._ranges = {name: ranges[name] for name in sorted(ranges)}
        self.with_given(given).check_combination()

    def __iter__(self) -> Generator[tuple[str, Any], None, None]:
        """Yield each input as it was given, with its range. An attribute is always the plain middle value."""
        values = dict(vars(self))
        for name, rough in self.ranges.items():
            values |= with_cell(values, name, rough)
        yield from values.items()

    @property
    def ranges(self) -> Mapping[str, RoughNumber]:
        """The inputs that are ranges. A cell of a table is named like `failure_modes.0.share`."""
        assert self.__pydantic_private__
        found: Mapping[str, RoughNumber] = self.__pydantic_private__["_ranges"]
        return found

    def ranges_in_use(self) -> dict[str, RoughNumber]:
        """List the ranges of the inputs that have an effect."""
        return {name: rough for name, rough in self.ranges.items() if self.item(name).about.applies(vars(self))}

    def with_ranges(self, ranges: Mapping[str, RoughNumber]) -> Self:
        """Make a copy with those of these ranges whose medians it still holds, and no others."""
        copy = self.model_copy()
        copy._ranges = {name: rough for name, rough in ranges.items() if self.level(name) == rough.median}
        return copy

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """Make an unchecked copy. An input that is updated loses its range."""
        copy = super().model_copy(update=update, deep=deep)
        if update and self.ranges:
            copy._ranges = {name: rough for name, rough in self.ranges.items() if name.split(".")[0] not in update}
        return copy

    def level(self, name: str) -> float | None:
        """Give the number that an input or a cell holds, or the average of its bands. A word gives None."""
        table, *cell = name.split(".")
        value = getattr(getattr(self, table)[int(cell[0])], cell[1]) if cell else getattr(self, name)
        level = _scaled(sum(value) / len(value), 1, 12) if isinstance(value, tuple) else value
        return None if isinstance(level, str) else level

    @classmethod
    def item(cls, name: str) -> Declared:
        """Look up the declaration of an input, or of a cell of one."""
        table, *cell = name.split(".")
        declared = cls.declared()
        return declared[table].cell(cell[1], int(cell[0]), declared) if cell else declared[name]

    def with_given(self, names: Collection[str]) -> Self:
        """Record on a new instance, as `model_fields_set`, which inputs were given and not left at their defaults."""
        object.__setattr__(self, "__pydantic_fields_set__", set(names))
        return self

    def check_combination(self) -> None:
        """Raise `InputError` if values that are valid alone are impossible together."""

    def leading_inputs(self) -> tuple[str, ...]:
        """The inputs that the tools vary first. With none, they take the study's first few and its prices."""
        return ()

    @classmethod
    def changed(cls, values: Values, changes: Values) -> dict[str, Any]:
        """Apply changes to unchecked values. A study overrides this where setting one input changes another."""
        return {**values, **changes}

    def replace(self, /, **changes: Any) -> Self:
        """Make a checked copy with these changes.

        A change to another calendar unit converts the times, except any that were given without a unit.
        """
        values, given = dict(self), self.model_fields_set
        if "time_unit" in changes and (factor := calendar_factor(self.time_unit, str(changes["time_unit"]))):
            kept = {} if "time_unit" in given else {name: values[name] for name in given}
            values = self.in_other_time_unit(values, factor) | kept
        values, given = self.changed(values, changes), {*given, *changes}
        if "time_unit" not in given and self.time_unit == self.declared()["time_unit"].default:
            del values["time_unit"]  # a file may yet bring another, so nothing is checked against it
        return type(self)(**values).with_given(given)

    @classmethod
    def declared(cls) -> Mapping[str, Declared]:
        """Every input by its name, in the order of the fields."""
        return _declarations(cls)

    @classmethod
    def defaults(cls) -> dict[str, Any]:
        """Every input's default, by its name."""
        return {name: declaration.default for name, declaration in cls.declared().items()}

    @classmethod
    def defaults_in(cls, time_unit: object) -> dict[str, Any]:
        """Give the defaults, converted to this unit if it is one of the calendar's."""
        values = cls.defaults()
        factor = calendar_factor(values["time_unit"], time_unit) if isinstance(time_unit, str) else None
        return cls.in_other_time_unit(values, factor) | {"time_unit": time_unit} if factor else values

    @classmethod
    def times_among(cls, values: Values) -> list[str]:
        """List the inputs whose values depend on the unit of time."""
        once, twice = (cls.in_other_time_unit(values, factor) for factor in (2, 4))
        return [name for name in cls.declared() if once[name] != twice[name]]

    @classmethod
    def title(cls, name: str) -> str:
        """An input's label and name, for a message."""
        return cls.item(name).title

    @classmethod
    def choice(cls, name: str, word: str) -> str:
        """The label of one of an input's choices and the word that a command takes for it, for a message."""
        label = f"“{cls.item(name).about.choices[word]}”"
        _LABELS_BY_TITLE[f"{label} ({word})"] = label
        return f"{label} ({word})"

    @classmethod
    def in_other_time_unit(cls, values: Values, factor: float) -> dict[str, Any]:
        """Convert the values to a time unit of which `factor` make one old unit."""
        converted = dict(values)
        for name, declaration in cls.declared().items() if factor != 1 else ():
            power = _TIME_POWERS.get(declaration.about.unit)
            if power and isinstance(values[name], int | float):
                converted[name] = _scaled(values[name], factor**power)
            elif declaration.row and (times := declaration.row.times):
                converted[name] = tuple(
                    {column: _scaled(cell, factor) if column in times else cell for column, cell in dict(row).items()}
                    for row in values[name]
                )
        return converted

    def as_time(self, value: float) -> str:
        """Format a time in the user's unit."""
        figure, unit = readable(value), self.time_unit
        return f"{figure} {_singular(unit) if figure == '1' and len(unit) > 1 else unit}".strip()

    def as_money(self, value: float) -> str:
        """Format a sum in the user's currency."""
        return with_unit(readable(value), self.currency)

    def as_rate(self, value: float) -> str:
        """Format a cost per unit of time in the user's units."""
        return with_unit(readable(value), self.rate_unit)

    @property
    def rate_unit(self) -> str:
        """The unit of a cost rate, such as "€ per hour"."""
        return f"{self.currency} {self.per_time}".strip()

    @property
    def per_time(self) -> str:
        """The unit of a rate, such as "per day"."""
        return unit_in_words(PER_TIME, vars(self))


def with_cell(values: Values, name: str, value: Any) -> dict[str, Any]:
    """Give the change that sets an input, or one cell of a table, to a value."""
    table, *cell = name.split(".")
    if not cell:
        return {name: value}
    rows = [dict(row) for row in values[table]]
    rows[int(cell[0])][cell[1]] = value
    return {table: tuple(rows)}


def _middles(value: Any, name: str, ranges: dict[str, RoughNumber]) -> Any:
    """Replace each range within a value by its median, and record it in `ranges`."""
    if isinstance(value, RoughNumber):
        ranges[name] = value
        return value.median
    if isinstance(value, tuple) and value and isinstance(value[0], Mapping | Row):
        return tuple(
            {key: _middles(cell, f"{name}.{number}.{key}", ranges) for key, cell in row.items()}
            if isinstance(row, Mapping)
            else row
            for number, row in enumerate(value)
        )
    return value


def _scaled(value: Any, factor: float, digits: int = 15) -> Any:
    """Multiply a number or a range. A word or a blank stays as it is."""
    if isinstance(value, RoughNumber):
        return value.scaled(factor)
    return float(f"{value * factor:.{digits}g}") if isinstance(value, int | float) else value


@cache
def _declarations(model: type[Inputs]) -> Mapping[str, Declared]:
    declared, seed = {}, model.model_fields.get("seed")
    simulation = seed and next(item.group for item in reversed(seed.metadata) if isinstance(item, Input))
    for name, info in model.model_fields.items():
        about = next(item for item in reversed(info.metadata) if isinstance(item, Input))
        row = next(
            (item for item in get_args(info.annotation) if isinstance(item, type) and issubclass(item, Row)), None
        )
        about = replace(about, is_exact=True) if about.group == simulation else about
        declared[name] = Declared(name, info.default, _kind_of(info.annotation), about, row)
        _LABELS_BY_TITLE[declared[name].title] = about.label
    return declared
