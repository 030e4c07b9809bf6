"""From claim to contract: how far each claim can move before the answer turns, alone and with the others.

More is not always better. A very early warning wastes life, so the warnings that pay form a window, and it can pay to
wait after an alert. No limit asks for a warning that is longer than the signs show.
"""

import math
from collections.abc import Callable, Iterable
from functools import cache

import numpy as np

from ...core.study import Numbers
from ...decide.break_even import Value, nearest_crossing
from ...models.search import minimum
from ...models.strategies.asset import MOST_FALSE_ALERTS
from .inputs import CLAIMS
from .problem import Problem

_MARGIN = 0.002
"""Of the way from the claim to the contract's limits, the part that is kept in hand so that they surely pay."""
_WARNING_STEP = 2.0
_WAITS = np.linspace(0.05, 0.95, 19)
"""The response times that are tried, as shares of the mean warning."""
_WORTH_WAITING = 0.01
"""The share of the cost with monitoring that a longer wait must save."""


def claim_limits(problem: Problem) -> Numbers:
    """Give each claim's break-even and room, and any better response time. The verdict and its cautions need these."""
    inputs, pays, wait = problem.inputs, problem.value > 0, _better_response_time(problem)
    claim = _usable_warning(problem)
    shortest, longest = window = _window(problem, _along(problem, "mean_warning"), claim)
    alone = {
        "detection": _border(_along(problem, "detection"), inputs.detection, [0.0], [1.0]),
        "mean_warning": min((end for end in window if end is not None), key=lambda end: abs(end - claim), default=None),
        "false_alerts_per_year": false_alert_border(problem),
    }
    summary: Numbers = {f"break_even.{name}": level for name, level in alone.items()}
    summary |= {"break_even.shortest_warning": shortest, "break_even.longest_warning": longest}
    for name in CLAIMS:
        level, given = alone[name], getattr(inputs, name)
        summary[f"room.{name}"] = abs(level / given - 1) * (1 if pays else -1) if level is not None and given else None
    waited = problem.value_with(True, response_time=wait) if wait else None
    is_better = waited is not None and waited > problem.value
    return summary | {
        "better_response_time": wait if is_better else None,
        "better_response_time.net_present_value": waited if is_better else None,
    }


def limits(problem: Problem) -> Numbers:
    """Give the `claim_limits`, the response time's break-even and the contract."""
    summary, response = claim_limits(problem), problem.inputs.response_time
    time = max(_usable_warning(problem), response) or problem.given.life.median / 100
    wait = summary["better_response_time"]
    later = [*([wait] if wait else []), *(time * 2**step for step in range(1, 12 if problem.value > 0 else 0))]
    summary["break_even.response_time"] = _border(_along(problem, "response_time"), response, [0.0], later)
    alone = {name: summary[f"break_even.{name}"] for name in CLAIMS}
    terms = _contract(problem, alone | {"mean_warning": summary["break_even.shortest_warning"]})
    return summary | {f"contract.{name}": terms[name] if terms else None for name in (*CLAIMS, "longest_warning")}


def false_alert_border(problem: Problem) -> float | None:
    """The false alerts a year at which the answer turns, if there are any."""
    claim = problem.inputs.false_alerts_per_year
    start = max(claim, problem.inputs.year / problem.given.life.median)
    more = (min(start * 8**step, MOST_FALSE_ALERTS) for step in range(1, 8))
    return _border(_along(problem, "false_alerts_per_year"), claim, more if problem.value > 0 else [0.0])


def _along(problem: Problem, name: str) -> Value:
    now = getattr(problem.inputs, name)
    return cache(lambda level: problem.value if level == now else problem.value_with(**{name: level}))


def _border(value: Value, start: float, *directions: Iterable[float]) -> float | None:
    crossing = nearest_crossing(value, start, *directions)
    return crossing.paying if crossing else None


def _usable_warning(problem: Problem) -> float:
    return min(problem.inputs.mean_warning, problem.asset.longest_warning)


def _warnings(problem: Problem) -> list[float]:
    """Mean warnings to step along, from none to the longest that could make a difference."""
    median, response = problem.given.life.median, problem.inputs.response_time
    top = min(problem.asset.longest_warning, 4 * max(median, response))
    first = min(max(response, median / 1000), top)
    return [0.0, *(first * _WARNING_STEP ** np.arange(math.log(top / first, _WARNING_STEP))).tolist(), top]


def _best_warning(problem: Problem, value: Value, any_that_pays: bool = False) -> float:
    """The mean warning that is worth most. The window that pays may be narrower than a step."""
    steps = np.array(_warnings(problem))
    losses = np.array([-value(step) for step in steps])
    if (any_that_pays and losses.min() < 0) or losses.argmin() in (0, len(steps) - 1):
        return float(steps[losses.argmin()])
    return minimum(lambda level: -value(level), steps, losses, 0.01)


def _window(problem: Problem, value: Value, start: float) -> tuple[float | None, float | None]:
    """Find the mean warnings between which the offer pays, round the given one or else round the best.

    An end is None where it goes on paying, and both are if it never does.
    """
    if value(start) <= 0 and value(start := _best_warning(problem, value, any_that_pays=True)) <= 0:
        return None, None
    return _border(value, start, [0.0]), _longest(problem, value, start)


def _longest(problem: Problem, value: Value, start: float) -> float | None:
    return _border(value, start, [step for step in _warnings(problem)[::-2] if step > start][::-1])


def _better_response_time(problem: Problem) -> float | None:
    """A longer response time that would save, with the setting held, because the warnings come so early."""
    times = _WAITS * _usable_warning(problem)
    if not len(times := times[times > problem.inputs.response_time]):
        return None
    held = {} if problem.asset.observed_life else {"life_scale": problem.inputs.life_scale}
    rates = problem.asset.changed(response_time=times, **held).priced(problem.plan["predictive"]).cost_rate
    saves = rates.min() < problem.costs["predictive"] * (1 - _WORTH_WAITING)
    return float(f"{times[rates.argmin()]:.2g}") if saves else None


def _contract(problem: Problem, alone: Numbers) -> Numbers | None:
    """Limits on the three claims that pay when all are reached together, or None if there are none.

    Every claim moves the same share of the way to its own break-even in `alone`. If the offer does not pay, they
    move towards a perfect detection, no false alerts and a warning that suits instead.
    """
    inputs, pays = problem.inputs, problem.value > 0
    claims = {name: float(getattr(inputs, name)) for name in CLAIMS} | {"mean_warning": _usable_warning(problem)}

    def by_warning(others: dict[str, float]) -> Value:
        return cache(lambda level: problem.value_with(**others | {"mean_warning": level}))

    if pays:
        ends = {name: alone[name] or 0.0 for name in CLAIMS}
        ends["detection"] = min(ends["detection"], inputs.detection)
        ends["false_alerts_per_year"] = alone["false_alerts_per_year"] or inputs.false_alerts_per_year
    else:
        ends = {"detection": 1.0, "false_alerts_per_year": 0.0}
        ample = max(claims["mean_warning"], 3 * inputs.response_time, alone["mean_warning"] or 0)
        ample, at_best = min(ample, problem.asset.longest_warning), by_warning(ends)
        is_too_early = at_best(ample / _WARNING_STEP) > at_best(ample)
        if at_best(ample) <= 0 or is_too_early:
            ample = _best_warning(problem, at_best)
        ends["mean_warning"] = ample

    def moved(share: float) -> dict[str, float]:
        return {name: claims[name] + share * (ends[name] - claims[name]) for name in CLAIMS}

    def share_at(terms: Callable[[float], dict[str, float]], farthest: float) -> float | None:
        return _border(lambda share: problem.value_with(**terms(share)) if share else problem.value, 0.0, [farthest])

    share = share_at(moved, 1.0)
    if pays:
        share = 1.0 if share is None else share
        # A shorter warning may help, so the limits must also pay with the warning as it is claimed.
        as_claimed = share_at(lambda share: moved(share) | {"mean_warning": claims["mean_warning"]}, share)
        terms = moved(max((share if as_claimed is None else as_claimed) - _MARGIN, 0))
    elif share is None:
        return None
    else:
        terms = moved(min(share + _MARGIN, 1))
    value, least = by_warning(terms), terms["mean_warning"]
    longest = _longest(problem, value, max(least, claims["mean_warning"]) if pays else least)
    if not pays and least < claims["mean_warning"]:
        least = _border(value, least, [0.0]) or 0.0
    return {**terms, "mean_warning": least, "longest_warning": longest}
