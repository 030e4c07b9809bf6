"""Each row priced by `models.strategies`, as the alerts study prices it. Rows with the same figures share the work."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from ...core.business_inputs import SPENDING
from ...core.compute.cache import stage
from ...core.decision import saving_over
from ...core.errors import InputError
from ...core.study import Objective, Progress, Result
from ...data.records.register.dataset import Register
from ...decide.investment import Investment
from ...models.strategies import ALTERNATIVES, Asset, Setting, choose
from .inputs import ROW_PRICES, PlantInputs, UnitInputs
from .rows import PlantRow, ask_for_blanks, plant_rows

_ONE_ROW = Objective("cost_rate", "", "", alternatives=ALTERNATIVES)
_ROWS_TO_A_REPORT = 20
_NOT_IN_PRICING = {*SPENDING, *ROW_PRICES, "budget", "fleet_size", "cycles", "seed", "currency", "lookup_cost"}
_MOST_QUICK_ROWS = 25


def slow_inputs(result: Result[PlantInputs]) -> set[str]:
    """Name the inputs that price every row again, if the register is long."""
    return PlantInputs.declared().keys() - _NOT_IN_PRICING if len(result.tables["plan"]) > _MOST_QUICK_ROWS else set()


class Choice(NamedTuple):
    """What is best for one unit with monitoring and without. Costs are for a year."""

    alternative: str
    without: Setting
    monitored: Setting
    today_cost: float
    alternative_cost: float
    saving: float
    """By monitoring, before its price."""
    failures_avoided: float
    unavailability: float
    """Today."""


@dataclass(frozen=True, eq=False)
class PricedRows:
    """The rows that could be priced, and why the others could not."""

    rows: list[PlantRow]
    choices: list[Choice]
    figures: pd.DataFrame
    """For each row: `units`, the `lot` that is fitted together, whether it `is_ranged`, the numbers of its `Choice`,
    and those of `ROW_PRICES` that it gives itself."""
    settings: pd.DataFrame
    """For each row: its `name`, its `alternative`, and the age and the interval with monitoring and without."""
    faults: dict[str, str]

    def investment(self, inputs: PlantInputs) -> Investment:
        """The price of monitoring one unit of each row, for savings by the year."""
        own = {name: self.figures[name].to_numpy() for name in ROW_PRICES}
        prices = {name: np.where(np.isnan(own[name]), getattr(inputs, name), own[name]) for name in own}
        return Investment(fleet_size=1, use_per_year=1, development_cost=0, running_cost=0, **prices)

    def __getitem__(self, column: str) -> Floats:
        return self.figures[column].to_numpy()


@dataclass(frozen=True, eq=False)
class Keyed:
    """Inputs that are equal as a cache's key if they differ only in some names."""

    inputs: PlantInputs
    key: Hashable

    @classmethod
    def without(cls, inputs: PlantInputs, names: set[str]) -> "Keyed":
        """With these names left out of the key."""
        return cls(inputs, tuple(getattr(inputs, name) for name in inputs.declared() if name not in names))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Keyed) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)


def priced_rows(inputs: PlantInputs, register: Register, progress: Progress) -> PricedRows:
    """Price every row, unless only the budget or the monitoring's price has changed. Raises `InputError`."""
    return _priced(register, Keyed.without(inputs, _NOT_IN_PRICING - {"currency"}), progress=progress)


@stage(keep=1)
def _last_choices(register: Register) -> dict[Hashable, Choice]:
    """Hold the choices of the last pricing, so that typing over one row prices only that row again."""
    return {}


@stage(keep=4)
def _priced(register: Register, keyed: Keyed, progress: Progress) -> PricedRows:
    inputs, last = keyed.inputs, _last_choices(register)
    rows = plant_rows(inputs, register)
    _ = inputs.year  # an unknown year is refused here, and not as a fault of every row
    ask_for_blanks(inputs, rows)
    kept, choices, figures, faults = [], [], [], {}
    known: dict[Hashable, Choice] = {}
    for done, row in enumerate(rows, 1):
        try:
            unit = row.inputs(inputs)
            key = tuple(getattr(unit, name) for name in unit.declared() if name not in _NOT_IN_PRICING)
            known[key] = choice = known.get(key) or last.get(key) or _choice(unit)
        except InputError as error:
            faults[row.name] = str(error)
        else:
            lot = unit.fleet_size if unit.fleet_size % unit.group_size else unit.group_size
            prices = (getattr(unit, name) if name in row.own else np.nan for name in ROW_PRICES)
            is_ranged = any(name.split(".")[0] in row.own for name in unit.ranges)
            kept.append(row)
            choices.append(choice)
            figures.append((unit.fleet_size, lot, is_ranged, *choice[3:], *prices))
        if not done % _ROWS_TO_A_REPORT:
            progress(done / len(rows))
    if not kept:
        name, cause = next(iter(faults.items()), ("", ""))
        raise InputError(f"No row can be priced. “{name}”: {cause}" if faults else "The register has no rows. Add one.")
    last.clear()
    last.update(known)
    numbers = pd.DataFrame(
        figures, columns=["units", "lot", "is_ranged", *Choice._fields[3:], *ROW_PRICES], dtype=float
    )
    return PricedRows(kept, choices, numbers, _settings(kept, choices), faults)


def _choice(unit: UnitInputs) -> Choice:
    asset = Asset.of(unit)
    plan = choose(asset)
    del plan["perfect"]
    priced = asset.price(plan)
    costs = {policy: float(one.cost_rate[0]) * unit.year for policy, one in priced.items()}
    if not np.isfinite(list(costs.values())).all():
        raise InputError("Its figures are impossible together. Check their units.")
    alternative = _ONE_ROW.ranked(costs)[1]
    failures = [one.failure_share[0] / one.cycle_time[0] for one in (priced[alternative], priced["predictive"])]
    return Choice(
        alternative,
        plan[alternative],
        plan["predictive"],
        costs["today"],
        costs[alternative],
        saving_over(costs[alternative], costs["predictive"]),
        float(failures[0] - failures[1]) * unit.year,
        float(priced["today"].unavailability[0]),
    )


def _settings(rows: list[PlantRow], choices: list[Choice]) -> pd.DataFrame:
    times: list[Any] = [(c.monitored.age, c.monitored.interval, c.without.age, c.without.interval) for c in choices]
    table = pd.DataFrame(times, columns=["age", "interval", "alternative_age", "alternative_interval"], dtype=float)
    return table.assign(name=[row.name for row in rows], alternative=[choice.alternative for choice in choices])
