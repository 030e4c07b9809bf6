"""The same problems solved by phmlens and by open peers, on one thread each, with the answers compared.

It needs benchmarks/requirements.txt. Neither side may reuse an earlier result, and both have run once before they are
timed, to compare their answers.
"""

import os
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any
from unittest.mock import patch

import numpy as np
import surpyval
from relife.lifetime_models import Weibull as ReLifeWeibull
from relife.policies import AgeReplacementPolicy
from repyability import NonRepairable, RepairableRBD

from engine.core.arrays import Floats
from engine.core.compute import threads
from engine.fitting.life.likelihood import fit_weibull
from engine.models.cycle import age_replacement, best_replacement_age
from engine.models.distributions import Duration, Weibull
from engine.models.prices import Prices
from engine.models.renewal import solve_renewal
from engine.models.time_grid import grid_step
from engine.studies.availability.inputs import AvailabilityInputs
from engine.studies.availability.problem import prepare
from engine.studies.availability.simulation.estimates import simulate_problem
from engine.studies.fleet import problem as fleet_problem
from engine.studies.fleet.published import REPAIRMAN
from engine.studies.fleet.trials import Choice, Trials, try_choices

from .timing import Options, Ratio, Target, in_new_process, median_seconds

SHAPE, SCALE, REPAIR, HORIZON, HISTORIES = 2.5, 1000.0, 50.0, 4000.0, 100_000
TIMES = np.linspace(0, HORIZON, 401)
CURVE = Target("The availability curve, at 401 times", "RePyability", at_least=20)
SIMULATION = Target("100,000 availability histories", "RePyability's numba engine", at_least=20)
FLEET = Target("A fleet of 20 units with 2 crews, for 2,000 years", "RePyability's numba engine", at_least=20)
AGE = Target("The best replacement age", "RePyability and ReLife", at_least=20)
FIT = Target("A Weibull fit of 10,000 lives", "SurPyval", at_least=10)
Work = Callable[[int], Any]
"""It takes a seed."""


def _timed(target: Target, case: str, ours: Work, theirs: Work, repeats: int) -> Ratio:
    return Ratio(target, case, median_seconds(ours, 2 * repeats, 0), median_seconds(theirs, repeats, 0))


def _require_agreement(agrees: object, answers: str) -> None:
    print(f"  {answers}", file=sys.stderr)
    if not agrees:
        raise ArithmeticError(f"The answers differ, so the times cannot be compared. {answers}")


def _diagram() -> Any:
    component = {
        "reliability": surpyval.Weibull.from_params([SCALE, SHAPE]),
        "repairability": surpyval.Exponential.from_params([1 / REPAIR]),
    }
    return RepairableRBD([("in", "unit"), ("unit", "out")], {"unit": component})


def _availability(refinement: int = 1) -> Floats:
    life = Weibull(SHAPE, SCALE)
    step = grid_step(HORIZON, life.median, []) / refinement
    cycle = age_replacement(life, None, step * np.arange(HORIZON / step + 4))
    return 1 - solve_renewal(cycle, Duration(0), Duration(REPAIR, "exponential"), step, TIMES).unavailability


def _exact_availability() -> Ratio:
    fine = _availability(refinement=30)
    ours, theirs = (np.abs(curve - fine).max() for curve in (_availability(), _diagram().point_availability(TIMES)))
    _require_agreement(max(ours, theirs) < 1e-5, f"Errors against a finer grid: ours {ours:.1e}, theirs {theirs:.1e}")
    diagrams = [_diagram() for _ in range(50)]
    return _timed(CURVE, "Weibull", lambda _: _availability(), lambda _: diagrams.pop().point_availability(TIMES), 50)


def _simulated_availability() -> Ratio:
    inputs = AvailabilityInputs(
        life="weibull",
        life_shape=SHAPE,
        life_scale=SCALE,
        corrective_time=REPAIR,
        downtime_distribution="exponential",
        horizon=HORIZON,
        histories=HISTORIES,
    )
    diagram = _diagram()

    def ours(seed: int) -> Floats:
        case = replace(prepare(inputs.replace(seed=seed)), policies=("corrective",))
        return 1 - simulate_problem(case).tables["unavailability"]["unavailability"].to_numpy()

    def theirs(seed: int) -> Floats:
        options = {"engine": "numba", "curve_points": len(TIMES) - 1, "control_variate": False}
        return np.asarray(diagram.availability(HORIZON, mc_samples=HISTORIES, seed=seed, **options).availability)

    exact = _availability()
    error = np.sqrt(exact * (1 - exact) / HISTORIES) + 1 / HISTORIES
    gaps = [(np.abs(curve - exact) / error).max() for curve in (ours(0), theirs(0))]
    _require_agreement(max(gaps) < 4.5, "Standard errors from exact: ours {:.1f}, theirs {:.1f}".format(*gaps))
    return _timed(SIMULATION, "Weibull", ours, theirs, 5)


def _replacement_age() -> list[Ratio]:
    life = surpyval.Weibull.from_params([SCALE, SHAPE])
    solvers: dict[str, Work] = {
        "ours": lambda _: best_replacement_age(Weibull(SHAPE, SCALE), Prices(1, 5)),
        "RePyability": lambda _: NonRepairable(life, planned_cost=1, unplanned_cost=5).find_optimal_replacement(),
        "ReLife": lambda _: AgeReplacementPolicy(ReLifeWeibull(SHAPE, 1 / SCALE)).compute_optimal_ar(cf=5.0, cp=1.0),
    }
    ages = {name: np.asarray(solve(0)).item() for name, solve in solvers.items()}
    _require_agreement(np.allclose(list(ages.values()), ages["ours"], rtol=1e-3), f"Best ages: {ages}")
    ours = solvers.pop("ours")
    return [_timed(AGE, name, ours, peer, 10) for name, peer in solvers.items()]


def _weibull_fit() -> Ratio:
    rng = np.random.default_rng(1)
    lives, watched = SCALE * rng.weibull(SHAPE, 10_000), 2 ** (1 / SHAPE) * SCALE * rng.weibull(SHAPE, 10_000)
    time, failed = np.minimum(lives, watched), lives <= watched  # a third are censored

    def theirs(_: int) -> Any:
        return surpyval.Weibull.fit(x=time, c=(~failed).astype(int))

    fitted, (scale, shape) = fit_weibull(time, failed), theirs(0).params
    assert fitted
    answers = f"Shape and scale: ours {fitted.shape:.6f}, {fitted.scale:.4f}; theirs {shape:.6f}, {scale:.4f}"
    _require_agreement(np.allclose([fitted.shape, fitted.scale], [shape, scale], rtol=1e-4), answers)
    return _timed(FIT, "a third censored", lambda _: fit_weibull(time, failed), theirs, 9)


def _fleet(case: str, policy: str, component: dict[str, Any], **changes: Any) -> Ratio:
    """Twenty units for 200 times 87,600 hours. The peer has no store, so our parts come at once.

    The peer stops a unit as soon as its planned work is due, where ours runs on until a crew is free. So the answers
    for a schedule are compared with a crew for each unit.
    """
    runs, hours, units = 200, 87_600, range(REPAIRMAN.fleet_size)
    edges = [edge for unit in units for edge in (("in", unit), (unit, "out"))]
    inputs = REPAIRMAN.replace(time_unit="h", simulated_years=runs * hours / 8760, age_limit="never", **changes)

    def ours(seed: int, crews: int = 2) -> float:
        problem, choices = fleet_problem.prepare(inputs.replace(seed=seed)), [Choice(crews, spares=0)]
        trials = Trials(problem, problem.policies[policy])
        try_choices({trials: choices})
        return float(trials.measures(choices)["unavailability"][0])

    def theirs(seed: int, crews: int = 2) -> float:
        diagram = RepairableRBD(edges, dict.fromkeys(units, component), repair_crews=crews)
        downtimes = diagram.availability(hours, mc_samples=runs, seed=seed, engine="numba").node_downtime
        return float(np.mean(list(downtimes.values()))) / runs / hours

    crews = 2 if policy == "corrective" else len(units)
    shares = ours(100, crews), theirs(100, crews)
    _require_agreement(abs(shares[0] / shares[1] - 1) < 0.02, "Time down: ours {:.4f}, theirs {:.4f}".format(*shares))
    return _timed(FLEET, case, ours, theirs, 5)


def _fleets() -> list[Ratio]:
    exponential = surpyval.Exponential.from_params
    plain = {"reliability": exponential([1 / 2000]), "repairability": exponential([1 / 150])}
    schedule = {"interval": 1200, "duration": exponential([1 / 40])}
    worn = plain | {"reliability": surpyval.Weibull.from_params([2000, 2.5]), "preventive": schedule}
    return [
        _fleet("exponential times", "corrective", plain, schedule_age=1200),
        _fleet("wear and a schedule", "scheduled", worn, life_shape=2.5, schedule_age=1200, preventive_time=40),
    ]


def _on_one_thread() -> list[Ratio]:
    threads._POOL = ThreadPoolExecutor(1)
    return [*_fleets(), _simulated_availability(), _exact_availability(), *_replacement_age(), _weibull_fit()]


def measure(options: Options) -> Iterator[Ratio]:
    """Compare in a new process, since the libraries count their threads as they are imported."""
    with patch.dict(os.environ, OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", NUMBA_NUM_THREADS="1"):
        ratios = in_new_process(_on_one_thread)
    yield from ratios
