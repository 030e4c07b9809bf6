"""Break-even levels in words."""

from dataclasses import replace

import pandas as pd

from ...core.formatting import round_towards
from ...core.inputs import Inputs
from ...explore.baseline import Baseline
from ...explore.break_even import BreakEven
from ..common import chart
from ..common.finding import Finding
from . import labels
from .sensitivity import curve_finding

_DIGITS = 4


def paying_stretches(found: BreakEven) -> list[tuple[float | None, float | None]]:
    """Give the stretches that pay, rounded inwards so that the figures shown still pay.

    None stands for an end of the range searched.
    """
    stretches = []
    for low, high in found.paying:
        starts = any(not c.pays_below and c.paying == low for c in found.crossings)
        stops = any(c.pays_below and c.paying == high for c in found.crossings)
        inner = _rounded(low, up=True), _rounded(high, up=False)
        inner = inner if inner[0] <= inner[1] else (low, high)
        stretches.append((inner[0] if starts else None, inner[1] if stops else None))
    return stretches


def _rounded(level: float, up: bool) -> float:
    return round_towards(level, up=up, digits=max(_DIGITS, len(f"{abs(level):.0f}")))


def condition(inputs: Inputs, found: BreakEven) -> str:
    """Word the levels that pay, such as "at most 0.08". The search must have found a crossing."""

    def show(level: float) -> str:
        return labels.show_level(inputs, found.name, level, digits=9)

    parts = []
    for low, high in paying_stretches(found):
        if low is not None and high is not None:
            parts.append(f"exactly {show(low)}" if low == high else f"from {show(low)} to {show(high)}")
        elif high is not None:
            parts.append(f"at most {show(high)}")
        elif low is not None:
            parts.append(f"at least {show(low)}")
    return ", or ".join(parts)


def searched(inputs: Inputs, found: BreakEven) -> str:
    """Word the range over which the search found results."""
    assert found.searched
    return f"from {labels.show_range(inputs, found.name, *found.searched)}"


def break_even_finding(baseline: Baseline, found: BreakEven) -> Finding:
    """Word and draw the outcome of a break-even search."""
    inputs, name, curve = baseline.inputs, found.name, curve_finding(baseline, found.curve)
    label, (pays, fails) = f"“{labels.label_of(inputs, name)}”", labels.outcomes(baseline)
    if not (found.searched and curve.chart):
        return Finding("Break-even", f"No value of {label} in this range has a result.", notes=curve.notes)
    if found.crossings:
        several = f"There are {len(found.crossings)} break-even values. " if len(found.crossings) > 1 else ""
        told = several + labels.sentence(f"{pays} when {label} is {condition(inputs, found)}")
    else:
        outcome = f"{pays} at every" if found.paying else f"{fails} at any"
        told = f"There is no break-even in this range: {outcome} value of {label} {searched(inputs, found)}."
    told += f" It is now {labels.lower(labels.show_present(inputs, name))}."
    notes = [
        f"Searched {searched(inputs, found)} at {len(found.curve.table)} points, with the other inputs held. "
        "A narrower stretch between two points would be missed.",
        *curve.notes,
    ]
    for crossing in found.crossings:
        paying, failing = (labels.show_level(inputs, name, level) for level in (crossing.paying, crossing.failing))
        if crossing.jump:
            notes.append(f"At {paying} the result jumps across the break-even, so no value gives an exact tie.")
        if crossing.across_gap:
            notes.append(f"The answer changes between {paying} and {failing}, where some values have no result.")
    levels = [crossing.paying for crossing in found.crossings]
    marks = [chart.markers(levels, [0] * len(levels), "Break-even", chart.ORANGE, "diamond")] if levels else []
    numbers = pd.DataFrame(
        [(name, crossing.paying, crossing.failing) for crossing in found.crossings],
        columns=["input", "last level that pays", "next level"],
    )
    drawn = replace(curve.chart, traces=[*curve.chart.traces, *marks])
    return Finding("Break-even", told, drawn, notes=notes, numbers=numbers if levels else None)
