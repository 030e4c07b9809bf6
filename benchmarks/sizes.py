"""Time and memory at ten times the size, each in a process of its own. Time is processor time. It needs Linux."""

import contextlib
import os
import re
import tempfile
import time
from collections.abc import Callable, Generator, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from engine import InputError, get_study, read_data, score_alerts
from engine.data.records.alerts.log import AlertLog
from engine.models.simulated_records import (
    simulated_lives,
    simulated_log,
    simulated_replacements,
    simulated_scores,
    simulated_wear,
)
from engine.studies import STUDIES
from tests.studies.plant.registers import solve as solve_plant
from tests.studies.plant.registers import varied_register

from .timing import Options, Ratio, Target, in_new_process

Work = Callable[[], None]
SOLVING = Target("A solve at ten times the size", "The usual size", 15)
READING = Target("Reading 1,000,000 rows, and scoring them if they are an alert log", "100,000 rows", 13)
PLANT = Target("Reading and solving a register of 10,000 rows", "1,000 rows", 12)
REFUSAL = Target("Refusing a register of 50,001 rows", "Solving 1,000 rows", 1)
FILE_MEMORY = Target("The memory that those files take", "A tenth of their rows", 12, unit="GB")
MEMORY = Target("Peak memory of the process at those sizes", "1 GB", 1, unit="GB")
_FLEET = {"simulated_years": 40, "fleet_size": 1000, "spares": 74, "crews": 5}
# A small case that loads the kernels and leaves nothing to reuse, then the usual size and the larger.
SOLVES: dict[str, tuple[dict[str, Any], ...]] = {
    "availability": ({"life": "weibull"}, {}, {"interval": 1, "alarm_intervals": 50, "lead_intervals": 30}),
    "fleet": ({"map_size": 0}, _FLEET, _FLEET | {"fleet_size": 10_000, "spares": 717, "crews": 41}),
    "imperfect": ({"paths": 400, "diffusion": 2}, {}, {"paths": 100_000}),
    "lifecycle": ({"units": 200, "crack_sigma": 1.8}, {}, {"units": 300_000}),
    "missions": ({"life_shape": 3}, {}, {"mission_length": 2}),
    "verification": ({"lower": 0.9}, {}, {"replacements": 2000, "misses": 40, "deadline": 4000}),
}
FILES: dict[str, Callable[[int, Path], object]] = {
    "log.csv": lambda rows, path: simulated_log(rows // 50).head(rows).to_csv(path, index=False),
    "lives.csv.gz": lambda rows, path: simulated_lives(rows).to_csv(path, index=False, sep=";", decimal=","),
    "lives.xlsx": lambda rows, path: simulated_lives(rows)[["time"]].to_excel(path, index=False, engine="xlsxwriter"),
    "replacements.csv": lambda rows, path: (
        simulated_replacements(2000).sample(rows, replace=True, random_state=0).to_csv(path, index=False)
    ),
    "wear.csv": lambda rows, path: simulated_wear(rows // 30).head(rows).to_csv(path, index=False),
    "scores.parquet": lambda rows, path: simulated_scores(units=rows // 500, days=500, step=1).to_parquet(path),
}


def _solve(name: str, case: dict[str, Any]) -> None:
    study = get_study(name)
    study.solve(study.inputs(**case))


def _read(path: Path) -> None:
    if isinstance(data := read_data(path), AlertLog):
        score_alerts(data)


def _plan(path: Path) -> None:
    solve_plant(read_data(path, "register"))


def _refuse(path: Path) -> None:
    with contextlib.suppress(InputError):
        read_data(path, "register")
        raise AssertionError(f"{path.name} was not refused")


class _Cost(NamedTuple):
    seconds: float
    """With those of the process that opens a workbook."""
    peak: float
    rise: float


def _gigabytes(field: str) -> float:
    return int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024 / 1e9


def _cost(warm_up: Work, work: Work) -> _Cost:
    warm_up()
    before, started = _gigabytes("VmRSS"), time.process_time() + sum(os.times()[2:4])
    work()
    peak = _gigabytes("VmHWM")
    return _Cost(time.process_time() + sum(os.times()[2:4]) - started, peak, peak - before)


def _growth(target: Target, label: str, warm_up: Work, *sizes: Work) -> Generator[Ratio, None, _Cost]:
    """Compare two sizes, and return the cost of the first."""
    usual, larger = (in_new_process(_cost, warm_up, work) for work in sizes)
    yield Ratio(target, label, larger.seconds, usual.seconds)
    if target is not SOLVING:
        yield Ratio(FILE_MEMORY, label, larger.rise, usual.rise)
    yield Ratio(MEMORY, label, larger.peak, 1)
    return usual


def _plant(folder: Path) -> Iterator[Ratio]:
    paths = {rows: folder / f"register_{rows}.csv" for rows in (10, 1000, 10_000, 50_001)}
    for rows, path in paths.items():
        varied_register(rows, seed=rows).to_csv(path, index=False)
    warm_up, *sizes = (partial(_plan, paths[rows]) for rows in (10, 1000, 10_000))
    usual = yield from _growth(PLANT, "plant", warm_up, *sizes)
    yield Ratio(
        REFUSAL, "plant", in_new_process(_cost, warm_up, partial(_refuse, paths[50_001])).seconds, usual.seconds
    )


def measure(options: Options) -> Iterator[Ratio]:
    """Grow each study's work and, unless studies are left out, each kind of file."""
    for study, cases in SOLVES.items():
        if study in options.studies:
            yield from _growth(SOLVING, study, *(partial(_solve, study, case) for case in cases))
    with tempfile.TemporaryDirectory() as folder:
        if "plant" in options.studies:
            yield from _plant(Path(folder))
        for name, write in FILES.items() if len(options.studies) == len(STUDIES) else ():
            paths = {rows: Path(folder, f"{rows}_{name}") for rows in (2000, 100_000, 1_000_000)}
            for rows, path in paths.items():
                write(rows, path)
            yield from _growth(READING, name, *(partial(_read, path) for path in paths.values()))
