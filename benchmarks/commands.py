"""Commands and memos, from the start of their process to its end."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from engine import Scenario
from engine.models.simulated_records import simulated_log
from engine.studies import STUDIES, get_study

from .timing import Options, Ratio, Target, median_seconds

_IMPORTS = "Importing NumPy, numba and pandas"
HELP = Target("`phmlens --help`", _IMPORTS, 0.5)
EXACT_RUN = Target("`phmlens run`, exact studies", _IMPORTS, 1.7)
SAMPLED_RUN = Target("`phmlens run`, studies that sample", _IMPORTS)
MEMO = Target("The availability memo with a log", _IMPORTS, 4)
PINS = Target("The fleet memo with five pins", "The memo with none", 1.5)


def _python(*arguments: object, repeats: int = 3) -> float:
    command = [sys.executable, *map(str, arguments)]
    return median_seconds(lambda _: subprocess.run(command, check=True, stdout=subprocess.DEVNULL), repeats, warm_ups=0)


def _command(target: Target, case: str, *arguments: object) -> Ratio:
    repeats = 3 if target.bound else 1
    ours = _python("-m", "engine", *arguments, repeats=repeats)
    return Ratio(target, case, ours, _python("-c", "import numpy, numba, pandas", repeats=repeats))


def _pinned_memo(folder: Path) -> Ratio:
    pins: list[object] = []
    for detection in (0.5, 0.55, 0.6, 0.65, 0.7):
        path = folder / f"{detection}.toml"
        path.write_text(Scenario("fleet", get_study("fleet").inputs(detection=detection)).to_toml(), "utf-8")
        pins += ["--pin", path]
    memo = "-m", "engine", "report", "fleet", "-o", folder / "fleet.html"
    return Ratio(PINS, "five detections", _python(*memo, *pins, repeats=1), _python(*memo, repeats=1))


def measure(options: Options) -> Iterator[Ratio]:
    """Time the help, each study's run, and two memos."""
    yield _command(HELP, "help", "--help")
    for study in options.studies:
        yield _command(SAMPLED_RUN if STUDIES[study].sampled_by else EXACT_RUN, study, "run", study)
    with tempfile.TemporaryDirectory() as folder:
        if "availability" in options.studies:
            simulated_log(60).to_csv(log := Path(folder, "log.csv"), index=False)
            yield _command(MEMO, "60 units", "report", "availability", "--data", log, "-o", log.with_suffix(".html"))
        if "fleet" in options.studies:
            yield _pinned_memo(Path(folder))
