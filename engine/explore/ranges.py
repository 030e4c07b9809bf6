"""The inputs that can be varied, and the ranges over which they are.

An input's level is its value or, for a banded metric, its average.
"""

import math
import statistics
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..core.business_inputs import BUSINESS_GROUP
from ..core.errors import InputError
from ..core.formatting import percent_as_given, round_step
from ..core.inputs import MONEY, MONEY_PER_TIME, PER_TIME, TIME, Declared, Input, Inputs, Values
from ..decide.pilot import PILOT
from ..fitting.histories import LOG_GROUP

_NUMERIC = ("number", "whole", "bands", "number or word")
_USERS_UNITS = (TIME, MONEY, PER_TIME, MONEY_PER_TIME)
_NEARBY = 0.2
_USUAL_PRICES, _USUAL_INPUTS = 3, 8


class Range(NamedTuple):
    """An input's name, and the lowest and highest level at which a tool tries it."""

    name: str
    low: float
    high: float


def variables(inputs: Inputs) -> dict[str, Declared]:
    """The numeric inputs that have an effect. A study's own come before those that it inherits.

    The pilot's are left out, since the tools hold the ranges that it would narrow.
    """
    values, own = dict(inputs), type(inputs).__annotations__
    items = sorted(inputs.declared().values(), key=lambda item: item.name not in own)
    numeric = (item for item in items if item.kind in _NUMERIC and item.about.group != PILOT)
    return {item.name: item for item in numeric if item.about.applies(values)}


def usual_variables(inputs: Inputs) -> list[str]:
    """A handful to start from: the leading inputs and prices, but not how a log is read or a simulation run."""
    if leading := inputs.leading_inputs():
        return list(leading)
    simulation = inputs.declared()["seed"].about.group if "seed" in inputs.declared() else None
    items = [
        item
        for item in variables(inputs).values()
        if item.about.slider and item.about.group not in (simulation, LOG_GROUP) and inputs.level(item.name) is not None
    ]
    prices = [item.name for item in items if MONEY in item.about.unit][:_USUAL_PRICES]
    return [item.name for item in items if item.name not in prices][: _USUAL_INPUTS - len(prices)] + prices


def is_whole(item: Declared) -> bool:
    """Also true of a count that may be a word, which only its slider's step gives away."""
    counts = item.about.slider is not None and item.about.slider[2] == 1 and item.about.unit not in _USERS_UNITS
    return item.kind == "whole" or (item.kind == "number or word" and counts)


def nearby_range(inputs: Inputs, name: str) -> Range:
    """Give the input's own range or else a fifth of its level either way, but at most half-way to a limit."""
    if (rough := inputs.ranges.get(name)) is not None:
        return Range(name, rough.low, rough.high)
    item, level = inputs.declared()[name], inputs.level(name)
    if level is None:
        return full_range(inputs, name)
    _, low, high = full_range(inputs, name)
    room = [abs(bound - level) / 2 for _, _, bound in item.about.limits() if bound != level]
    reach = float(f"{min([_NEARBY * (abs(level) or high - low), *room]):.2g}")
    reach = max(1, round(reach)) if is_whole(item) else reach
    return _valid_range(item, level, level - reach, level + reach)


def unit_scale(model: type[Inputs], values: Values, name: str) -> float:
    """The power of ten by which the user's other figures in this input's unit differ from their defaults.

    Args:
        model: The study's inputs.
        values: Their values, which need not be valid.
        name: The input whose unit is meant. The scale is 1 unless that is one of time or money.
    """
    unit = model.declared()[name].about.unit
    powers = [
        math.log10(value / other.default)
        for other in model.declared().values()
        if other.about.group != BUSINESS_GROUP
        if other.about.unit == unit and other.kind == "number" and other.default > 0 and other.name != name
        if unit in _USERS_UNITS and 1e-15 <= (value := values[other.name]) <= 1e15
    ]
    return 10.0 ** round(statistics.median(powers)) if powers else 1.0


def slider_span(about: Input, value: float | None, scale: float = 1.0) -> tuple[float, float, float]:
    """The declared slider, rescaled by a power of ten or stretched so that it holds the value.

    This is the one rule for an input's scale: sliders show the span, and `full_range` searches it.

    Args:
        about: An input that has a slider.
        value: Its level, or None while it is a word.
        scale: Its `unit_scale`. A time always starts from that. Prices differ too widely to be a guide to one
            another, so any other input uses it only while it has no size of its own.

    Returns:
        The lowest value, the highest value and the step.
    """
    assert about.slider
    low, high, step = (_tidy(end * (1.0 if value and about.unit != TIME else scale)) for end in about.slider)
    if value is None or not abs(value) <= 1e15 or not all(holds(value, bound) for _, holds, bound in about.limits()):
        return low, high, step
    is_scaled = about.any_scale or about.unit in _USERS_UNITS
    if is_scaled and value >= about.smallest and not max(low, step) <= value <= high:
        factor = 10.0 ** math.ceil(math.log10(value / high))
        low, high, step = low * factor, high * factor, step * factor
    if value > high:
        high = 2 * value if about.at_most is None and about.below is None else min(2 * value, about.at_most or value)
    low = min(low, value)
    if high - low > 1000 * step:
        step = round_step((high - low) / 1000)
    return _tidy(low), _tidy(high), _tidy(step)


def full_range(inputs: Inputs, name: str) -> Range:
    """The span of the input's slider or, if it has none, half to twice its level. Both ends are valid."""
    item, level = inputs.declared()[name], inputs.level(name)
    if item.about.slider:
        low, high, _ = slider_span(item.about, level, unit_scale(type(inputs), dict(inputs), name))
    else:
        low, high = sorted((level / 2, level * 2)) if level else (0, 1)
    return _valid_range(item, low if level is None else level, low, high)


def check_ranges(inputs: Inputs, ranges: Sequence[Range], at_least: int = 1) -> None:
    """Raise `InputError` unless there are `at_least` ranges, each rising and of a different numeric input."""
    if len(ranges) < at_least:
        raise InputError(f"Choose at least {'one input' if at_least == 1 else 'two inputs'} to vary.")
    names = [name for name, _, _ in ranges]
    for name, low, high in ranges:
        item = declaration(inputs, name)
        if item.kind not in _NUMERIC:
            raise InputError(f"{item.title} is not a number, so it has no range. Choose another input.")
        if names.count(name) > 1:
            raise InputError(f"{item.title} is chosen twice. Choose different inputs.")
        if not -1e15 <= low < high <= 1e15:
            ends = " to ".join(percent_as_given(end) if item.about.is_share else f"{end:g}" for end in (low, high))
            raise InputError(
                f"The range of {item.title} runs from {ends}. Make the second number the higher one, "
                "and keep both within 1e15."
            )


def declaration(inputs: Inputs, name: str) -> Declared:
    """The input of this name. Raises `InputError` if there is none."""
    if name not in inputs.declared():
        type(inputs)(**{name: None})  # raises the usual message, with the nearest name
    return inputs.declared()[name]


def spaced(inputs: Inputs, span: Range, count: int) -> list[float]:
    """Evenly spaced levels. A whole-number input may have fewer."""
    levels = np.linspace(span.low, span.high, count).tolist()
    if is_whole(inputs.declared()[span.name]):
        return sorted({round(level) for level in levels})
    noise = 1e-13 * (span.high - span.low)
    return [_tidy(level) if abs(level) > noise or level in span[1:] else 0.0 for level in levels]


def at_shares(inputs: Inputs, ranges: Sequence[Range], shares: Sequence[float]) -> dict[str, float]:
    """The levels at these shares of the ranges. Uniform shares make each whole number equally likely."""
    levels: dict[str, float] = {}
    for (name, low, high), share in zip(ranges, shares, strict=True):
        if is_whole(inputs.declared()[name]):
            levels[name] = round(low) + math.floor(share * (round(high) - round(low) + 1))
        else:
            levels[name] = float(low + share * (high - low))
    return levels


def _valid_range(item: Declared, inside: float, low: float, high: float) -> Range:
    for _, holds, bound in item.about.limits():
        edge = bound if holds(bound, bound) else (bound + inside) / 2
        low, high = (end if holds(end, bound) else edge for end in (low, high))
    convert = round if is_whole(item) else _tidy
    return Range(item.name, convert(low), convert(high))


def _tidy(number: float) -> float:
    return float(f"{number:.12g}")
