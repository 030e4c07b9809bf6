"""Ten browser sessions move sliders at once on one server, under numba's workqueue layer.

Each has a log of its own. Every answer is compared with the solver's, and the server's memory is followed.
Give a number of rounds, a multiple of four, for a shorter run.
"""

import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from engine.data.records.draft import read_data
from engine.models.simulated_records import simulated_log
from engine.present.studies.availability import words
from engine.studies.availability import STUDY
from engine.studies.availability.inputs import COSTS
from tests.dashboard import chromium, control, open_group, server, settle, upload, visit

SESSIONS, ROUNDS = 10, 200
MOST_GROWTH = 1.05
# Each slider with its default and its step, taken in turn so that no combination comes twice.
SLIDERS = (
    ("corrective_cost", 800, 100),
    ("downtime_cost", 50, 1),
    ("preventive_time", 100, 5),
    ("corrective_time", 200, 5),
)
TURNS = (0, 1, 0, 1, 2, 3)


def megabytes(pid: int) -> float:
    return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(pid)])) / 1024


def open_session(page: Any, number: int, folder: Path) -> Any:
    path = folder / f"log_{number}.csv"
    simulated_log(units=30 + number, seed=number).to_csv(path, index=False)
    settle(page)
    open_group(page, "Your data")
    upload(page, path)
    for group in ("Your data", COSTS):
        open_group(page, group)
    return read_data(path)


def main(rounds: int) -> bool:
    with tempfile.TemporaryDirectory() as folder, server() as address, chromium() as browser, ExitStack() as stack:
        pages = [stack.enter_context(visit(browser, f"{address}/availability")) for _ in range(SESSIONS)]
        logs = [open_session(page, number, Path(folder)) for number, page in enumerate(pages)]
        values, memory = {name: start for name, start, _ in SLIDERS}, []
        for round_number in range(1, rounds + 1):
            name, _, step = SLIDERS[TURNS[round_number % len(TURNS)]]
            values[name] += step
            for page in pages:
                control(page, "availability", name).get_by_role("slider").press("ArrowRight")
            for page, log in zip(pages, logs, strict=True):
                result = STUDY.solve(STUDY.inputs(**values), log)
                expected = [words.verdict(result).reason.removesuffix("."), words.headlines(result)[1].value]
                page.wait_for_function(
                    "texts => texts.every(text => document.body.textContent.includes(text))", arg=expected
                )
            if round_number % (rounds // 4) == 0:
                memory.append(megabytes(address.pid))
                print(f"{round_number * SESSIONS:,} moves, every answer right: {memory[-1]:,.0f} MB", flush=True)
    growth = memory[-1] / memory[1]
    print(f"Memory at the end over memory halfway: {growth:.3f} (at most {MOST_GROWTH})")
    return growth <= MOST_GROWTH


if __name__ == "__main__":
    sys.exit(not main(int(sys.argv[1]) if sys.argv[1:] else ROUNDS))
