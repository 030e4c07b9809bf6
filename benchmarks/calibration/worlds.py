"""Worlds of lives and predictions, and the files that users would keep of them. No study's code is used."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy import stats

from engine.core.arrays import Flags, Floats, ragged_positions
from engine.data.records.lives.dataset import Lives
from engine.data.records.predictions.log import PredictionLog

INTERVAL, SCALE, ERROR, PLANNED_COST = 10, 1000, 0.3, 500
SIZES = (10, 20, 50, 200)
Keeping = Literal["whole", "running", "acted on", "acted on and running", "sparse"]
_LAST_CHECKS = 25
"""Earlier predictions would have to be nearly five standard deviations too low to raise an alarm."""
_WATCHED_FOR = 1750
"""Units enter at random times within this period before the log ends, which leaves half of them running."""


@dataclass(frozen=True)
class World:
    """Lives of scale 1000, with prediction = truth x exp(0.3 e). Half of the variance of e belongs to the unit."""

    life: Literal["weibull", "lognormal"]
    shape: float
    threshold: float
    failure_cost: float
    lead: int = 3
    """In intervals, like the threshold."""

    @cached_property
    def lives(self) -> Any:
        """Their SciPy distribution."""
        return (stats.weibull_min if self.life == "weibull" else stats.lognorm)(self.shape, scale=SCALE)

    def draw_lives(self, units: int, rng: np.random.Generator) -> Floats:
        """The lives of so many `units`. None is too short to have a row in a log."""
        return np.asarray(np.maximum(self.lives.ppf(rng.random(units)), 1.5 * INTERVAL))


WORLDS = {
    "A": World("weibull", 2.5, 5, 5000),
    "B": World("weibull", 2.5, 6, 5000),
    "C": World("weibull", 5, 5, 15_000),
    "D": World("weibull", 2.5, 5, 50_000),
    "Lognormal": World("lognormal", 0.3, 5, 10_000),
}


def _draw_rows(lives: Floats, ends: Floats, rng: np.random.Generator, last: int = _LAST_CHECKS) -> pd.DataFrame:
    """Predictions for units with these `lives`, at the `last` checks before their records' `ends`."""
    checks = np.ceil(ends / INTERVAL).astype(int) - 1
    counts = np.minimum(checks, last)
    unit = np.repeat(np.arange(len(lives)), counts)
    age = INTERVAL * (1.0 + (checks - counts)[unit] + ragged_positions(counts))
    score = (rng.standard_normal(len(lives))[unit] + rng.standard_normal(len(unit))) / np.sqrt(2)
    actual = lives[unit] - age
    return pd.DataFrame({"unit": unit, "age": age, "predicted": actual * np.exp(ERROR * score), "actual": actual})


def _work_ages(world: World, lives: Floats, rows: pd.DataFrame) -> Floats:
    alarms = rows[rows["predicted"] <= world.threshold * INTERVAL].groupby("unit")["age"].min()
    return np.asarray(alarms.reindex(range(len(lives)), fill_value=np.inf) + world.lead * INTERVAL)


@cache
def true_cycles(world: World, units: int) -> tuple[Floats, Flags]:
    """The running time of each of so many `units` under the `world`'s alarm rule, and whether it fails."""
    rng, lengths, failed = np.random.default_rng(0), [], []
    for _ in range(10):
        lives = world.draw_lives(units // 10, rng)
        work = _work_ages(world, lives, _draw_rows(lives, lives, rng))
        lengths.append(np.minimum(work, lives))
        failed.append(work > lives)
    return np.concatenate(lengths), np.concatenate(failed)


def draw_table(world: World, units: int, rng: np.random.Generator, keeping: Keeping = "whole") -> pd.DataFrame:
    """A log as a user would keep it, with no outcome column: a unit that has not failed has no true remaining life."""
    lives = world.draw_lives(units, rng)
    ends = np.minimum(lives, rng.uniform(1.5 * INTERVAL, _WATCHED_FOR, units)) if "running" in keeping else lives
    rows = _draw_rows(lives, ends, rng, 10**6 if keeping == "sparse" else _LAST_CHECKS)
    if "acted on" in keeping:
        ends = np.minimum(ends, _work_ages(world, lives, rows))
    rows["actual"] = rows["actual"].mask((ends < lives)[rows["unit"]])
    kept = rows["age"] <= ends[rows["unit"]]
    return rows[kept & (rows["age"] % (3 * INTERVAL) == 0) if keeping == "sparse" else kept]


def as_log(table: pd.DataFrame) -> PredictionLog:
    """What reading the `table` as a file gives."""
    predicted, actual, age = (table[name].to_numpy() for name in ("predicted", "actual", "age"))
    unit = pd.Categorical(table["unit"]).rename_categories(lambda number: f"unit {number:03}")
    return PredictionLog("simulated", "", (), np.arange(len(table)), predicted, actual, age, None, unit, None)


def draw_logs(world: World, units: int, keeping: Keeping, count: int, *seed: int) -> Iterator[PredictionLog]:
    """`count` logs of so many `units`."""
    rng = np.random.default_rng(seed)
    return (as_log(draw_table(world, units, rng, keeping)) for _ in range(count))


def draw_life_files(world: World, units: int, count: int, seed: int) -> Iterator[Lives]:
    """`count` files of so many `units`, which all failed."""
    rng = np.random.default_rng([seed, units])
    for _ in range(count):
        times = world.draw_lives(units, rng)
        yield Lives("simulated", "", (), times, np.ones(units, bool), np.ones(units, np.int64), np.zeros(units))


def log_trials() -> Iterator[tuple[tuple[str, ...], int, Keeping]]:
    """The names of `WORLDS` that can share their logs, with the size and the keeping of each trial of theirs."""
    alike = ("A", "B", "D"), ("C",), ("Lognormal",)
    yield from ((names, units, "whole") for names in alike for units in SIZES)
    yield from ((names, 200, "running") for names in alike)
    # Acting on alarms makes the log depend on the threshold, so B then needs its own.
    yield from ((names, 200, "acted on") for names in (("A", "D"), ("B",), *alike[1:]))
