"""What a change of one input costs once the caches are warm, and what the tools add to the solves that they need."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from engine.core.compute.threads import CORES
from engine.explore import Baseline, Range, scan, sweep
from engine.studies import STUDIES, get_study
from engine.studies.availability.solver import estimate

from .timing import Options, Ratio, Target, median_seconds

WARM = Target("A warm availability solve after a metric changes", "The same in 670c371", 1)
PRICE = Target("A change of price that needs no new simulation", "A full solve", 0.02)
MAP = Target("A 21 by 21 map", "Its bare estimates", 1.5)
SWEEP = Target("A sweep on all cores", "On one", 0.8)
_PRICES = ("inspection_cost", "holding_cost")
# It runs in either checkout, so it uses nothing of this folder.
_WARM_SOLVE = """
import itertools, statistics, timeit
from engine.studies import get_study
study, spreads = get_study("availability"), itertools.count(0.1, 0.001)
inputs = study.inputs(**{case})
solve = lambda: dict(study.solve(inputs.replace(spread_under=next(spreads))).tables)  # some are made only when read
seconds = timeit.repeat(solve, number=1, repeat=100)
print(statistics.median(seconds))
"""


def _warm_solve(checkout: Path, case: dict[str, Any]) -> float:
    return float(subprocess.check_output([sys.executable, "-B", "-c", _WARM_SOLVE.format(case=case)], cwd=checkout))


def _price_change(name: str) -> Ratio:
    study = get_study(name)
    inputs = study.inputs()
    price = next(price for price in _PRICES if price in inputs.declared())
    full = median_seconds(lambda number: study.solve(inputs.replace(seed=number)), 3)
    priced = median_seconds(lambda number: study.solve(inputs.replace(**{price: getattr(inputs, price) + number})), 20)
    return Ratio(PRICE, name, priced, full)


def _tools() -> Iterator[Ratio]:
    study, levels = get_study("availability"), np.linspace(0, 0.5, 21).tolist()
    baseline, ranges = Baseline.of(study), [Range("spread_under", 0, 0.5), Range("spread_over", 0, 0.5)]
    grid = [study.inputs(spread_under=x, spread_over=y) for x in levels for y in levels]
    solving = median_seconds(lambda _: [estimate(inputs) for inputs in grid], 1)
    yield Ratio(MAP, "availability", median_seconds(lambda _: scan(baseline, ranges, len(levels)), 1), solving)

    axes = {"spread_under": levels, "spread_over": levels, "accuracy_under": levels[::4]}
    alone = median_seconds(lambda _: sweep(baseline, axes, workers=1), 1, warm_ups=0)
    yield Ratio(SWEEP, "2,646 scenarios", median_seconds(lambda _: sweep(baseline, axes, workers=CORES), 1), alone)


def measure(options: Options) -> Iterator[Ratio]:
    """Time the changes of price, and on the availability study the tools and a change of metric."""
    yield from (_price_change(study) for study in options.studies if STUDIES[study].sampled_by)
    if "availability" not in options.studies:
        return
    yield from _tools()
    if not options.first_release:
        print("The warm solve is left out, since it needs --first-release.", file=sys.stderr)
        return
    cases: dict[str, dict[str, Any]] = {
        "defaults": {},
        "Weibull": {"life": "weibull"},
        "persistent": {"persistence": 0.8},
    }
    for label, case in cases.items():
        yield Ratio(WARM, label, _warm_solve(Path(__file__).parents[1], case), _warm_solve(options.first_release, case))
