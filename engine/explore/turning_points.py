"""What a decision is worth with its investment, and the single changes that would turn it.

Each input walks away from its level, by up to ten times or down to zero, until the decision flips; the flip is then
narrowed to about one part in ten thousand. A flip and a flip back within one step of the walk are not seen.
"""

import contextlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..core.business_inputs import SPENDING
from ..core.errors import InputError
from ..core.inputs import MONEY
from ..decide.break_even import nearest_crossing
from .baseline import Baseline
from .business import net_present_value
from .ranges import Range, is_whole, level_of, nearby_range, variables

_SPENDING = (*SPENDING, "fleet_size")
_FACTORS = {1: (2.0, 4.0, 10.0), -1: (0.5, 0.25, 0.1, 0.0)}


@dataclass(frozen=True, eq=False)
class Value:
    """The figure whose sign decides: the net present value if the investment is counted, or else the advantage."""

    baseline: Baseline
    is_priced: bool

    def at(self, levels: Mapping[str, float]) -> float:
        """Work it out with inputs at these levels. Raises `InputError` if there is no result."""
        return net_present_value(self.baseline, levels) if self.is_priced else self.baseline.advantage_at(levels)

    @cached_property
    def now(self) -> float:
        """Its value at the present inputs."""
        return self.at({})


@dataclass(frozen=True)
class Swing:
    """An input's nearby range, and the value at each end."""

    span: Range
    at_low: float
    at_high: float
    is_flat: bool = False
    """Whether the value stays as it is. It may still turn further away."""

    @property
    def ends(self) -> tuple[float, float]:
        """The level that is worth less, and then the other."""
        return (self.span.low, self.span.high) if self.at_low < self.at_high else (self.span.high, self.span.low)


@dataclass(frozen=True)
class TurningPoint:
    """An input at its present `level`, and the nearest one that `turns` the decision, if the search found any."""

    name: str
    level: float
    turns: float | None
    searched: tuple[float, float]

    @property
    def distance(self) -> float:
        """The factor by which the input must change. For a share that is zero, each point counts as 2%."""
        if self.turns is None:
            return math.inf
        low, high = sorted((abs(self.level), abs(self.turns)))
        return high / max(low, 1e-6 * high) if self.level else 1 + 2 * high


def swings(value: Value) -> list[Swing]:
    """The swing in the value of each leading input, price and outlay, the widest first."""
    baseline, owner, found = value.baseline, value.baseline.inputs, []
    for name in dict.fromkeys((*baseline.usual_variables(), "life_scale", *(_SPENDING if value.is_priced else ()))):
        level = level_of(owner, name) if name in variables(owner) else None
        if level or (level == 0 and owner.declared()[name].about.is_share):
            span, values = nearby_range(owner, name), []
            for end in span[1:]:
                try:
                    values.append(value.at({name: end}))
                except InputError:
                    values.append(value.now)
            is_flat = all(math.isclose(end, value.now, rel_tol=1e-9) for end in values)
            found.append(Swing(span, values[0], values[1], is_flat))
    return sorted(found, key=lambda swing: -np.ptp([swing.at_low, value.now, swing.at_high]))


def together(value: Value, moved: Sequence[Swing]) -> tuple[float, float]:
    """The least and the most value with the `moved` inputs all at their worse ends, all at their better, or alone."""
    values = [value.now, *(end for swing in moved for end in (swing.at_low, swing.at_high))]
    for end in (0, 1):
        with contextlib.suppress(InputError):
            values.append(value.at({swing.span.name: swing.ends[end] for swing in moved}))
    return min(values), max(values)


def turning_points(value: Value, moved: Sequence[Swing]) -> list[TurningPoint]:
    """One for each of the `moved` inputs that matters, the nearest first.

    Of those that cannot turn it, spending is last.
    """
    searched = ((swing, _turning_point(value, swing)) for swing in moved)
    points = (point for swing, point in searched if point.turns is not None or not swing.is_flat)
    return sorted(
        points, key=lambda point: (point.distance, point.searched[0] == point.searched[1], point.name in _SPENDING)
    )


def _turning_point(value: Value, swing: Swing) -> TurningPoint:
    name, baseline, pays = swing.span.name, value.baseline, value.baseline.pays
    item, level = baseline.inputs.declared()[name], level_of(baseline.inputs, name)
    assert level is not None
    paying, whole, solved = pays(value.now), is_whole(item), {level: value.now}

    def margin(at: float) -> float:
        if at not in solved:
            solved[at] = value.at({name: at})
        return baseline.margin(solved[at])

    reached, flips = [level], []
    for side, first, nearby in ((-1, swing.span.low, swing.at_low), (1, swing.span.high, swing.at_high)):
        # Money moves the value steadily. With any other input a side that starts off worse can still turn it.
        starts_worse = pays(nearby) == paying and abs(nearby) > abs(value.now) * (1 + 1e-9)
        if starts_worse and (name in _SPENDING or MONEY in item.about.unit):
            continue
        steps = [(level or first) * factor for factor in _FACTORS[side if level >= 0 else -side]]
        for _, holds, bound in item.about.limits():
            edge = bound if holds(bound, bound) else bound + 0.01 * (level - bound)
            steps = [step if holds(step, bound) else edge for step in steps]
        steps = [round(step) if whole else step for step in (first, *steps)]
        if crossing := nearest_crossing(margin, level, steps, whole=whole):
            flips.append(crossing.failing if paying else crossing.paying)
        elif not starts_worse:
            reached += [step for step in steps if step in solved]
    unturned = TurningPoint(name, level, None, (min(reached), max(reached)))
    return min((replace(unturned, turns=flip) for flip in flips), key=lambda point: point.distance, default=unturned)
