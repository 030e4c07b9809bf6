"""Missions and life-cycle cost on files of lives. The truth is the study's own answer on the life that made them."""

from collections.abc import Iterator
from typing import Any

from engine import get_study
from engine.data.records.lives.dataset import Lives

from .lifecycle import HORIZON
from .tally import Finding, Row, Truth, tallied
from .worlds import INTERVAL, PLANNED_COST, SCALE, WORLDS, draw_life_files

_WORLD = WORLDS["A"]
_PRICES = {"corrective_cost": _WORLD.failure_cost, "preventive_cost": PLANNED_COST, "predictor": "metrics"}
_LIFECYCLE = _PRICES | {"interval": INTERVAL, "horizon": HORIZON}
CASES: dict[str, dict[str, Any]] = {
    "missions, narrow win": {"error_sd": 800, "mission_length": 200, "maintenance_time": 50},
    "missions, narrow loss": {"error_sd": 1300, "mission_length": 300, "maintenance_time": 75},
    "missions, clear win": {"error_sd": 100, "mission_length": 300, "maintenance_time": 75},
    "lifecycle, narrow win": _LIFECYCLE | {"inspection_cost": 12},
    "lifecycle, narrow loss": _LIFECYCLE | {"inspection_cost": 14.5},
    "lifecycle, clear win": _LIFECYCLE | {"inspection_cost": 0},
}


def _judged(name: str, lives: Lives) -> Finding:
    study = get_study(name.partition(",")[0])
    return Finding(study.solve(study.inputs(**CASES[name]), lives).number("verdict"))


def _truth(name: str) -> Truth:
    study = get_study(name.partition(",")[0])
    family = {"life": _WORLD.life} if "life" in study.inputs.declared() else {}
    result = study.solve(study.inputs(**CASES[name], **family, life_shape=_WORLD.shape, life_scale=SCALE))
    objective = study.objective
    assert objective
    return Truth(objective.advantage(result) / objective.value(result, objective.best_alternative(result)))


def trial(names: tuple[str, ...], units: int, files: int, seed: int) -> Iterator[Row]:
    """A row for each of the `CASES` with these `names`."""
    return tallied(names, "lives only", units, draw_life_files(_WORLD, units, files, seed), _judged, _truth)


def rows(files: int, seed: int) -> Iterator[Row]:
    """All trials, with a quarter as many `files`."""
    for units in (10, 20, 200):
        yield from trial(tuple(CASES), units, files // 4, seed)
