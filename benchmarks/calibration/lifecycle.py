"""The life-cycle study on logs. It has no lead time, so its worlds alarm at one interval, and B at two."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from engine.data.records.columns.roles import Dataset
from engine.decide.verdict import decide
from engine.models.evidence.resampling import interval_around
from engine.studies.lifecycle import STUDY, LifecycleInputs
from engine.studies.lifecycle.evidence import evidence_of
from engine.studies.lifecycle.problem import OBJECTIVE, prepare

from . import worlds
from .tally import Finding, Row, Truth, tallied
from .worlds import INTERVAL, PLANNED_COST, SCALE, Keeping, World, draw_logs, log_trials, true_cycles

WORLDS = {name: replace(world, threshold=world.threshold - 4, lead=0) for name, world in worlds.WORLDS.items()}
HORIZON = 5000
_CYCLES = 320_000


@cache
def inputs_of(world: World) -> LifecycleInputs:
    """The study's inputs for a `world`'s rule and prices."""
    prices = {"corrective_cost": world.failure_cost, "preventive_cost": PLANNED_COST, "inspection_cost": 0}
    return STUDY.inputs(**prices, interval=INTERVAL, horizon=HORIZON, alarm_intervals=int(world.threshold))


@cache
def truth(world: World) -> Truth:
    """The long-run cost with prediction, from simulated cycles, against the study's schedule on the true life."""
    lengths, failed = true_cycles(world, _CYCLES)
    cost = float(np.where(failed, world.failure_cost, PLANNED_COST).sum() / lengths.sum())
    typed = inputs_of(world).replace(life=world.life, life_shape=world.shape, life_scale=SCALE, predictor="metrics")
    schedule = prepare(typed).cost_rate("scheduled")
    return Truth(1 - cost / schedule, cost, schedule)


def _judged(name: str, log: Dataset) -> Finding:
    problem = prepare(inputs_of(WORLDS[name]), log)
    decision = decide(OBJECTIVE, problem.compared_costs(), evidence_of(problem))
    cost = decision.costs["predictive"]
    low, high = interval_around(cost, decision.evidence.draws.get("predictive", np.array([cost])))
    return Finding(decision.judgement.verdict, cost, low, high, decision.costs["scheduled"])


def trial(names: tuple[str, ...], units: int, keeping: Keeping, files: int, seed: int) -> Iterator[Row]:
    """A row for each of the worlds with these `names`, which must share their lives, and so their logs."""
    logs = draw_logs(WORLDS[names[0]], units, keeping, files, seed, units, list(WORLDS).index(names[0]))
    return tallied(names, keeping, units, logs, _judged, lambda name: truth(WORLDS[name]))


def rows(files: int, seed: int) -> Iterator[Row]:
    """All trials, with half as many `files`."""
    for names, units, keeping in log_trials():
        yield from trial(names, units, keeping, files // 2, seed)
