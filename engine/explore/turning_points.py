"""The single changes that would turn a decision.

Each input walks away from its level, by up to ten times or down to zero, until the decision flips. A flip and a flip
back within one step of the walk are not seen.
"""

import itertools
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from ..core.business_inputs import SPENDING
from ..core.errors import InputError
from ..core.inputs import MONEY
from ..decide.break_even import nearest_crossing
from .baseline import Baseline
from .business import net_present_value
from .ranges import is_whole, variables

_FACTORS = ((0.8, 0.5, 0.25, 0.1, 0.0), (1.25, 2.0, 4.0, 10.0))
_FROM_ZERO = 0.1
"""Where a share that is zero starts its walk."""
_ROUGHLY, _EXACTLY = 0.1, 1e-4


@dataclass(frozen=True)
class TurningPoint:
    """An input at its present level, and the nearest level that turns the decision."""

    name: str
    level: float
    turns: float
    paying: float
    """The level next to the turn on the side that pays. It is `turns` itself if the decision does not pay now."""

    @property
    def distance(self) -> float:
        """The factor by which the input must change. For a share that is zero, each point counts as 2%."""
        low, high = sorted((abs(self.level), abs(self.turns)))
        return high / max(low, 1e-6 * high) if self.level else 1 + 2 * high


@dataclass(frozen=True, eq=False)
class TurningPoints:
    """Searches on the net present value if the investment is priced, or else on the study's own advantage."""

    baseline: Baseline
    is_priced: bool
    _solved: dict[tuple[str, float], float] = field(default_factory=dict)

    def pays(self) -> bool:
        """Say whether the decision pays at the present inputs."""
        return self._margin("", 0) > 0

    def nearest(self, count: int) -> list[TurningPoint]:
        """Find the few leading inputs, prices or outlays that turn the decision with the smallest change."""
        spending = (*SPENDING, "fleet_size") if self.is_priced else ()
        names = dict.fromkeys((*self.baseline.usual_variables(), "life_scale", "observed_mtbf", *spending))
        rough = _nearest_first(self._search(name, _ROUGHLY) for name in names)
        return _nearest_first(self._search(point.name, _EXACTLY) for point in rough[: count + 1])[:count]

    def can_turn(self, name: str) -> bool:
        """Say whether this input has a turning point, without finding where. One that is too slow to try may have."""
        if name in self.baseline.study.slow_inputs(self.baseline.result):
            return True
        farthest_first = itertools.zip_longest(*map(reversed, self._walks(name)))
        for step in (step for steps in farthest_first for step in steps if step is not None):
            with suppress(InputError):
                if (self._margin(name, step) > 0) != self.pays():
                    return True
        return False

    def _walks(self, name: str) -> list[list[float]]:
        """List the levels to try in each direction. There are none for an input that cannot be varied."""
        inputs = self.baseline.inputs
        if name not in variables(inputs) or name in self.baseline.study.slow_inputs(self.baseline.result):
            return []
        item, level = inputs.declared()[name], inputs.level(name)
        if level is None or not (level or item.about.is_share):
            return []
        walks: list[list[float]] = []
        for factors in _FACTORS if level else ([0.2, 0.5, 1.0, *_FACTORS[1]],):
            # With a price or an outlay the value moves steadily, so only the far end need be tried.
            is_steady = MONEY in item.about.unit or name == "fleet_size"
            steps = [(level or _FROM_ZERO) * factor for factor in (factors[-1:] if is_steady else factors)]
            for _, holds, bound in item.about.limits():
                edge = bound if holds(bound, bound) else bound + 0.01 * (level - bound)
                steps = [step if holds(step, bound) else edge for step in steps]
            walks.append([round(step) if is_whole(item) else step for step in steps])
        self._solved[name, level] = self._margin("", 0)
        return walks

    def _search(self, name: str, precision: float) -> TurningPoint | None:
        inputs, walks = self.baseline.inputs, self._walks(name)
        if not walks or (level := inputs.level(name)) is None:
            return None
        whole = is_whole(inputs.declared()[name])
        crossing = nearest_crossing(partial(self._margin, name), level, *walks, precision=precision, whole=whole)
        if not crossing:
            return None
        return TurningPoint(name, level, crossing.failing if self.pays() else crossing.paying, crossing.paying)

    def _margin(self, name: str, level: float) -> float:
        if (name, level) not in self._solved:
            baseline, levels = self.baseline, {name: level} if name else {}
            value = net_present_value(baseline, levels) if self.is_priced else baseline.advantage_at(levels)
            self._solved[name, level] = baseline.margin(value)
        return self._solved[name, level]


def _nearest_first(points: Iterable[TurningPoint | None]) -> list[TurningPoint]:
    return sorted(filter(None, points), key=lambda point: point.distance)
