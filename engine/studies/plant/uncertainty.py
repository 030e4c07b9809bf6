"""The plan's value over the ranges, with the plan and every row's settings held.

A range among the plant's inputs is one draw for all rows. A row's own range is drawn apart, in an order that depends
only on its name, so that sorting the register changes nothing. Every row that pays is drawn at once, so a new budget
only adds up other rows' draws.
"""

import zlib
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from ...core.arrays import Floats
from ...core.bands import at_levels
from ...core.compute.cache import stage
from ...core.errors import InputError
from ...core.formatting import counted
from ...core.outlook import Action, Outlook
from ...core.rough import RoughNumber
from ...core.study import Progress, Result, Study
from ...data.records.register.dataset import PAID_ONCE, Register
from ...decide.information import information_values
from ...decide.investment import Investment
from ...decide.outlook import DRAWS, Ranges, normal_scores, with_action, with_outlook
from ...decide.verdict import judge
from ...models.strategies import Asset
from ...models.warning_inputs import SHOWN_BY_TRIAL
from .inputs import ASKED, OF_A_ROW, ROW_PRICES, PlantInputs
from .pricing import Keyed, PricedRows
from .problem import Problem, whole_plant
from .solver import result_of

_MOST_PRICES, _FEWEST_DRAWS = 20 * DRAWS, 256
"""A larger register gets fewer draws, in which its rows' errors mostly cancel."""
_MOST_NAMED, _ROWS_TO_A_REPORT = 8, 5
_HELD = ("fleet_size", "group_size", "group_standby", "today_age", "today_interval", "round_interval", "age_limit")


class _RowDraws(NamedTuple):
    values: Floats
    """Of monitoring one unit."""
    own: Ranges
    impossible: int


@dataclass(frozen=True)
class _Draws:
    """Normal scores for the ranges."""

    shared: tuple[tuple[str, RoughNumber], ...]
    count: int

    def scores(self, name: str) -> Floats:
        names = [shared for shared, _ in self.shared]
        if name in names:
            return np.asarray(normal_scores(len(names))[names.index(name), : self.count])
        order = np.random.default_rng(zlib.crc32(name.encode())).permutation(self.count)
        return np.asarray(special.ndtri((order + 0.5) / self.count))


def range_step(
    study: Study[Any],
    result: Result[PlantInputs],
    data: Register | None,
    given: Ranges,
    progress: Progress,
    is_quick: bool,
) -> Result[PlantInputs]:
    """Add the outlook of the best plan that buys anything, if there is one and any range bears on it."""
    inputs = result.inputs
    problem, shared = Problem.of(inputs, data), inputs.ranges_in_use()
    chosen: list[int] = np.flatnonzero(problem.best).tolist()
    if not chosen or not (shared or problem.priced["is_ranged"][chosen].any()):
        return result
    paying = np.flatnonzero(problem.candidates.value_per_unit > 0)
    count = int(np.clip(2 ** np.floor(np.log2(_MOST_PRICES / len(paying))), _FEWEST_DRAWS, DRAWS))
    draws = _Draws(tuple(shared.items()), count)
    keyed = Keyed.without(inputs, {"budget", *PAID_ONCE})
    rows = _drawn_rows(problem.priced, keyed, draws, tuple(paying.tolist()), progress=progress)

    levels = {name: rough.at(draws.scores(name)) for name, rough in shared.items()}
    once = replace(
        whole_plant(inputs), **{name: levels[name] for name in (*PAID_ONCE, "discount_rate", "years") if name in levels}
    )
    parts = problem.best[chosen, None] * np.array([rows[at].values for at in chosen])
    values = parts.sum(axis=0) - once.spending
    widest = (rows[chosen[at]].own for at in np.argsort(-parts.std(axis=1), kind="stable"))
    ranges = dict(shared) | dict([pair for own in widest for pair in own.items()][:_MOST_NAMED])
    if not ranges:
        return result
    worths = zip(ranges, information_values(values, np.array([*map(draws.scores, ranges)])), strict=True)
    middle, judgement = problem.candidates.worth(inputs, problem.best), judge(float(values.mean()), values)
    information = dict(sorted(worths, key=lambda pair: -pair[1]))
    outlook = with_action(
        Outlook(values, ranges, SHOWN_BY_TRIAL, middle, judgement, count, information), inputs.lookup_cost
    )
    if middle <= 0 and outlook.action is not Action.DO_NOT_BUY:  # the page must show the plan of which it speaks
        result = result_of(replace(problem, must_buy=True))
    impossible = sum(rows[at].impossible for at in chosen)
    note = (
        f"In {counted(impossible, 'draw')} a row's figures were impossible together, and another of its draws stood in."
    )
    return with_outlook(result, outlook, *[note] * bool(impossible))


@stage(keep=2)
def _drawn_rows(
    priced: PricedRows, keyed: Keyed, draws: _Draws, paying: tuple[int, ...], progress: Progress
) -> dict[int, _RowDraws]:
    found = {}
    for done, at in enumerate(paying, 1):
        found[at] = _drawn_row(priced, at, keyed.inputs, draws)
        if not done % _ROWS_TO_A_REPORT:
            progress(done / len(paying))
    return found


def _drawn_row(priced: PricedRows, at: int, inputs: PlantInputs, draws: _Draws) -> _RowDraws:
    row, choice = priced.rows[at], priced.choices[at]
    unit, levels, own = row.inputs(inputs), {}, dict[str, RoughNumber]()
    for name, rough in unit.ranges_in_use().items():
        is_own = name.split(".")[0] in row.own
        if name in _HELD or (name == "false_alerts_per_year" and unit.quoted_precision != "none"):
            continue
        key = f"{row.name}{OF_A_ROW}{name}" if is_own else f"default_{name}" if name in ASKED else name
        levels[name] = rough.at(draws.scores(key))
        own |= {key: rough} if is_own else {}
    prices = {name: levels.pop(name, getattr(unit, name)) for name in ROW_PRICES}
    saving: Any = choice.saving
    if levels:
        plan = {"without": choice.without, "monitored": choice.monitored}
        without, monitored = Asset.of(unit).changed(**at_levels(unit, levels)).price(plan).values()
        saving = (without.cost_rate - monitored.cost_rate) * levels.get("use_per_year", unit.year)
    each = Investment(fleet_size=1, use_per_year=1, development_cost=0, running_cost=0, **prices)
    values = np.array(np.broadcast_to(each.net_present_value(saving), draws.count))
    if (lacking := ~np.isfinite(values)).mean() > 0.5:
        raise InputError(f"The ranges of “{row.name}” are mostly impossible together. Narrow them.")
    values[lacking] = np.resize(values[~lacking], lacking.sum())
    return _RowDraws(values, own, int(lacking.sum()))
