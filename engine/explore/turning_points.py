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

from ..core.business_inputs import BusinessInputs
from ..core.errors import InputError
from ..core.inputs import MONEY, Inputs
from ..models.search import root_between, whole_border
from .baseline import Baseline
from .business import net_present_value
from .ranges import Range, is_whole, level_of, nearby_range, variables

_SPENDING = ("development_cost", "installation_cost", "running_cost", "unit_fee", "fleet_size")
_FACTORS = {1: (2.0, 4.0, 10.0), -1: (0.5, 0.25, 0.1, 0.0)}
_PRECISION = 1e-4


@dataclass(frozen=True, eq=False)
class Worth:
    """The net present value of the investment in `figures` or, without them, the study's own advantage."""

    baseline: Baseline
    figures: BusinessInputs | None = None

    def owner(self, name: str) -> Inputs:
        """The study's inputs or the business figures, whichever has the input `name`."""
        inputs = self.baseline.inputs
        return self.figures if self.figures and name not in inputs.declared() else inputs

    def at(self, levels: Mapping[str, float]) -> float:
        """With inputs at these `levels`. Raises `InputError` if there is no result."""
        if not self.figures:
            return self.baseline.advantage_at(levels)
        of_study = {name: level for name, level in levels.items() if self.owner(name) is not self.figures}
        figures = self.figures.replace(**{name: levels[name] for name in levels.keys() - of_study})
        return net_present_value(self.baseline, figures, of_study)

    @cached_property
    def now(self) -> float:
        """At the present inputs. Raises `InputError` if there is no result."""
        return self.at({})


@dataclass(frozen=True)
class Swing:
    """An input's nearby range, and the worth at each end."""

    span: Range
    at_low: float
    at_high: float
    is_flat: bool = False
    """Whether the worth stays as it is. It may still turn further away."""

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


def swings(worth: Worth) -> list[Swing]:
    """The swing in the `worth` of each leading input, price and outlay, the widest first."""
    baseline, found = worth.baseline, []
    has_spending = worth.figures or BusinessInputs.held_by(baseline.inputs)
    for name in dict.fromkeys((*baseline.usual_variables(), "life_scale", *(_SPENDING if has_spending else ()))):
        owner = worth.owner(name)
        level = level_of(owner, name) if name in variables(owner) else None
        if level or (level == 0 and owner.declared()[name].about.is_share):
            span, values = nearby_range(owner, name), []
            for end in span[1:]:
                try:
                    values.append(worth.at({name: end}))
                except InputError:
                    values.append(worth.now)
            is_flat = all(math.isclose(value, worth.now, rel_tol=1e-9) for value in values)
            found.append(Swing(span, values[0], values[1], is_flat))
    return sorted(found, key=lambda swing: -np.ptp([swing.at_low, worth.now, swing.at_high]))


def together(worth: Worth, moved: Sequence[Swing]) -> tuple[float, float]:
    """The least and the most `worth` with the `moved` inputs all at their worse ends, all at their better, or alone."""
    values = [worth.now, *(value for swing in moved for value in (swing.at_low, swing.at_high))]
    for end in (0, 1):
        with contextlib.suppress(InputError):
            values.append(worth.at({swing.span.name: swing.ends[end] for swing in moved}))
    return min(values), max(values)


def turning_points(worth: Worth, moved: Sequence[Swing]) -> list[TurningPoint]:
    """One for each of the `moved` inputs that matters, the nearest first.

    Of those that cannot turn it, spending is last.
    """
    searched = ((swing, _turning_point(worth, swing)) for swing in moved)
    points = (point for swing, point in searched if point.turns is not None or not swing.is_flat)
    return sorted(
        points, key=lambda point: (point.distance, point.searched[0] == point.searched[1], point.name in _SPENDING)
    )


def _turning_point(worth: Worth, swing: Swing) -> TurningPoint:
    name, pays = swing.span.name, worth.baseline.pays
    item, level = worth.owner(name).declared()[name], level_of(worth.owner(name), name)
    assert level is not None
    paying, whole = pays(worth.now), is_whole(item)

    def signed(at: float) -> float:
        value = worth.at({name: at})
        return math.copysign(max(abs(value), 1e-300), 1 if pays(value) == paying else -1)

    def narrowed(held: float, turned: float) -> float:
        if not whole:
            return float(root_between(signed, min(held, turned), max(held, turned), _PRECISION))
        side = 1 if turned > held else -1
        last = whole_border(
            lambda at: np.asarray(signed(side * at.item()) > 0), np.array(side * held), np.array(side * turned)
        )
        return side * (int(last) + 1)

    reached, flips = [level], []
    for side, first, value in ((-1, swing.span.low, swing.at_low), (1, swing.span.high, swing.at_high)):
        # Money moves the worth steadily. With any other input a side that starts off worse can still turn it.
        starts_worse = pays(value) == paying and abs(value) > abs(worth.now) * (1 + 1e-9)
        if starts_worse and (name in _SPENDING or MONEY in item.about.unit):
            continue
        steps = [(level or first) * factor for factor in _FACTORS[side if level >= 0 else -side]]
        for _, holds, bound in item.about.limits():
            edge = bound if holds(bound, bound) else bound + 0.01 * (level - bound)
            steps = [step if holds(step, bound) else edge for step in steps]
        held = level
        with contextlib.suppress(InputError):
            for step in dict.fromkeys(round(each) if whole else each for each in (first, *steps)):
                if signed(step) < 0:
                    flips.append(narrowed(held, step))
                    break
                held = step
        if not starts_worse:
            reached.append(held)
    unturned = TurningPoint(name, level, None, (min(reached), max(reached)))
    return min((replace(unturned, turns=flip) for flip in flips), key=lambda point: point.distance, default=unturned)
