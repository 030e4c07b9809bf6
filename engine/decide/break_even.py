"""The one search for break-evens: step along an input, and narrow each change of the answer.

The value need not be monotonic or continuous. Two changes within one step cancel, and are not seen.
"""

import contextlib
import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..core.errors import InputError
from ..models.search import root_between, whole_border

Value = Callable[[float], float]
"""The value at a level of the input. It is positive where the decision pays, and raises `InputError` at a gap."""


@dataclass(frozen=True)
class Crossing:
    """Two neighbouring levels of an input, between which the decision flips."""

    paying: float
    """The last level that pays."""
    failing: float
    """Its neighbour that does not: the next whole number, or a level within the search's precision."""
    jump: bool = False
    """Whether the value steps over zero here, so that no level gives a tie."""
    across_gap: bool = False
    """Whether the two levels are far apart because none between them has a result."""

    @property
    def pays_below(self) -> bool:
        """Whether the lower of the two levels is the one that pays."""
        return self.paying < self.failing


def crossings(
    value: Value, levels: Iterable[float], precision: float = 1e-6, whole: bool = False
) -> Iterator[Crossing]:
    """Yield each change of the answer along the levels. Later levels are tried only if more is asked for.

    Args:
        value: What to follow.
        levels: The steps, in rising or falling order. One without a result is passed over.
        precision: How narrow a crossing must be, as a share of its level.
        whole: Whether the input takes whole numbers only.
    """
    last: tuple[float, float] | None = None
    for level, _ in itertools.groupby(levels):
        try:
            found = level, value(level)
        except InputError:
            continue
        if last and (last[1] > 0) != (found[1] > 0):
            yield _narrowed(value, dict(sorted((last, found))), precision, whole)
        last = found


def nearest_crossing(
    value: Value, start: float, *directions: Iterable[float], precision: float = 1e-4, whole: bool = False
) -> Crossing | None:
    """Walk from a level along the steps of each direction, and return the nearest crossing, if there is any."""
    walks = (crossings(value, itertools.chain([start], steps), precision, whole) for steps in directions)
    firsts = [first for walk in walks if (first := next(walk, None))]
    return min(firsts, key=lambda crossing: abs(crossing.paying - start), default=None)


def concave_steps(value: Value, start: float, steps: Sequence[float]) -> Iterator[float]:
    """Yield only the steps that a concave value needs: those until it falls or, if the start pays, the last two."""
    if value(start) > 0:
        yield from steps[-2:]
        return
    for before, step in itertools.pairwise((start, *steps)):
        yield step
        if value(step) < value(before):
            return


def _narrowed(value: Value, known: dict[float, float], precision: float, whole: bool) -> Crossing:
    """Narrow the bracket whose two ends, the lower first, are in `known`."""
    (low, high), swing = known, max(known.values()) - min(known.values())
    pays_low, is_resolved = known[low] > 0, False

    def signed(level: float) -> float:
        """Never zero, so that the search ends at the edge of a stretch of ties and not inside it."""
        if level not in known:
            known[level] = value(level)
        return math.copysign(max(abs(known[level]), 1e-12 * swing, 1e-300), 1 if known[level] > 0 else -1)

    with contextlib.suppress(InputError):
        if whole:
            whole_border(lambda at: np.asarray((signed(at.item()) > 0) == pays_low), np.array(low), np.array(high))
        else:
            root_between(signed, low, high, precision)
        is_resolved = True
    flips = [pair for pair in itertools.pairwise(sorted(known)) if (known[pair[0]] > 0) != (known[pair[1]] > 0)]
    below, above = min(flips, key=lambda pair: pair[1] - pair[0])
    jump = is_resolved and not whole and abs(known[above] - known[below]) > 0.01 * swing
    return Crossing(*((below, above) if pays_low else (above, below)), jump, not is_resolved)
