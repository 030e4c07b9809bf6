"""The availability study, through the functions that `solve` uses for its verdict, without the curves over time."""

from collections.abc import Iterator
from functools import cache
from typing import Literal

import numpy as np
from scipy import integrate, optimize

from engine.data.records.columns.roles import Dataset
from engine.studies.availability.checks.evidence import decision_on, replay_bounds
from engine.studies.availability.inputs import AvailabilityInputs
from engine.studies.availability.problem import prepare

from .tally import Finding, Row, Truth, tallied
from .worlds import INTERVAL, PLANNED_COST, WORLDS, Keeping, World, draw_life_files, draw_logs, log_trials, true_cycles


@cache
def inputs_of(world: World) -> AvailabilityInputs:
    """The study's inputs for a `world`'s rule and prices."""
    free_downtime = dict.fromkeys(("preventive_time", "corrective_time", "downtime_cost"), 0)
    rule = {"interval": INTERVAL, "alarm_intervals": int(world.threshold)}
    return AvailabilityInputs(**rule, corrective_cost=world.failure_cost, **free_downtime)


@cache
def truth(world: World, units: int = 1_000_000) -> Truth:
    """The cost rate of the alarm rule, from so many `units`, against that of the best schedule."""
    lengths, failed = true_cycles(world, units)
    cost = float(np.where(failed, world.failure_cost, PLANNED_COST).sum() / lengths.sum())
    ages = np.linspace(0, 3000, 6001)
    costs = PLANNED_COST + (world.failure_cost - PLANNED_COST) * world.lives.cdf(ages[1:])
    schedule = float(np.min(costs / integrate.cumulative_trapezoid(world.lives.sf(ages), ages)))
    return Truth(1 - cost / schedule, cost, schedule)


def judged(world: World, log: Dataset) -> Finding:
    """The verdict on a `log` of this `world`, with the costs and the interval behind it."""
    problem = prepare(inputs_of(world), log)
    decision = decision_on(problem)
    judgement, bounds = (
        decision.judgement,
        replay_bounds(problem, decision.evidence.draws) if problem.can_replay else {},
    )
    low, high = (bounds.get(f"replay.cost_rate_{end}", np.nan) for end in ("low", "high"))
    return Finding(judgement.verdict, problem.cost_rate(problem.candidate), low, high, problem.cost_rate("scheduled"))


def trial(
    names: tuple[str, ...], units: int, keeping: Keeping, files: int, seed: int, true_units: int = 1_000_000
) -> Iterator[Row]:
    """A row for each of the worlds with these `names`, which must share their lives, and so their logs."""
    logs = draw_logs(WORLDS[names[0]], units, keeping, files, seed, units, list(WORLDS).index(names[0]))
    return tallied(
        names, keeping, units, logs, lambda n, log: judged(WORLDS[n], log), lambda n: truth(WORLDS[n], true_units)
    )


def _lives_trial(
    life: Literal["weibull", "lognormal"], shape: float, saving: float, files: int, seed: int
) -> Iterator[Row]:
    """Files of ten lives, where sudden failures leave prediction this true share of `saving`."""
    world = World(life, shape, 5, 5000)
    start = inputs_of(world).replace(error_model="normal")

    def true_saving(sudden_share: float) -> float:
        problem = prepare(start.replace(life=life, life_shape=shape, sudden_share=sudden_share))
        return 1 - problem.cost_rate("predictive") / problem.cost_rate("scheduled")

    def found(_: str, lives: Dataset) -> Finding:
        return Finding(decision_on(prepare(inputs, lives)).judgement.verdict)

    inputs = start.replace(sudden_share=optimize.brentq(lambda share: true_saving(share) - saving, 0, 1, xtol=1e-4))
    lives = draw_life_files(world, 10, files, seed)
    return tallied([life.capitalize()], "lives only", 10, lives, found, lambda _: Truth(saving))


def rows(files: int, seed: int) -> Iterator[Row]:
    """All trials. Those beyond the shared ones get half as many `files`."""
    for names, units, keeping in log_trials():
        yield from trial(names, units, keeping, files, seed)
    for names in (("A", "D"), ("C",), ("Lognormal",)):
        yield from trial(names, 20, "acted on and running", files // 2, seed)
    for names in (("A", "B", "D"), ("C",), ("Lognormal",)):
        yield from trial(names, 50, "sparse", files // 2, seed)
    for saving in (0.05, -0.05):
        yield from _lives_trial("weibull", 2.5, saving, files // 2, seed)
        yield from _lives_trial("lognormal", 0.4, saving, files // 2, seed)
