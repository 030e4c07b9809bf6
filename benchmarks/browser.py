"""In headless Chromium: key press to repainted chart, and server start to first verdict, beside an empty page."""

import statistics
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np

from engine.studies import STUDIES, get_study
from tests.dashboard import ROOT, chromium, control, open_group, server, settle, visit

from .timing import print_machine, print_ratio

PRESSES, STARTS = 20, 3
# The same Streamlit settings as the dashboard, since it starts in the same folder.
EMPTY = [
    *(sys.executable, "-m", "streamlit", "run", Path(__file__).with_name("empty_page.py")),
    *("--server.headless=true", "--server.port"),
]
# Study, input, and the most that it may take in empty pages. 10 is for an input that needs new paths.
MOVES = (
    ("availability", "spread_under", 4),
    ("availability", "preventive_time", 4),
    ("lifecycle", "inspection_cost", 4),
    ("lifecycle", "interval", 4),
    ("lifecycle", "crack_sigma", 10),
    ("verification", "replacements", 4),
    ("missions", "error_sd", 4),
    ("imperfect", "corrective_cost", 4),
    ("imperfect", "drift_mean", 10),
)
_TIME_TO_PAINT = """selector => {
    const state = () => {
        const node = document.querySelector(selector);
        return node.dataset.drawn ?? node.textContent;
    };
    const before = state();
    window.painted = new Promise((resolve) => addEventListener('keydown', ({ timeStamp }) => {
        const look = () => state() === before
            ? requestAnimationFrame(look)
            : setTimeout(() => resolve(performance.now() - timeStamp));  // runs once this frame is painted
        requestAnimationFrame(look);
    }, { once: true, capture: true }));
}"""
_IDLE = "() => document.querySelector('[data-testid=stApp]').dataset.testScriptState === 'notRunning'"


def latencies(page: Any, slider: Any, watched: str) -> list[float]:
    """Every press reaches a value that this session has not seen, so none is answered from a cache."""
    slider.focus()
    room = float(slider.get_attribute("max")) - float(slider.input_value())
    presses = min(PRESSES + 2, int(room / float(slider.get_attribute("step"))))
    seconds = []
    for _ in range(presses):
        for _ in range(2):  # a preview is followed by a second run
            page.wait_for_timeout(250)
            page.wait_for_function(_IDLE)
        page.evaluate(_TIME_TO_PAINT, watched)
        page.keyboard.press("ArrowRight")
        seconds.append(page.evaluate("Promise.race([painted, new Promise(r => setTimeout(r, 20000, 20000))])") / 1000)
    return seconds[2:]


def slider_moves(browser: Any) -> list[bool]:
    with server(EMPTY) as address, visit(browser, address) as page:
        empty = latencies(page, page.get_by_role("slider"), "[data-testid=stText]")
    print(f"Empty page: median {statistics.median(empty) * 1e3:.0f} ms, 95% {np.quantile(empty, 0.95) * 1e3:.0f} ms")
    met = []
    with server() as address:
        time.sleep(20)  # let the background warm-up finish
        for study, name, at_most in MOVES:
            with visit(browser, f"{address}/{study}") as page:
                settle(page)
                if not control(page, study, name).count():
                    open_group(page, get_study(study).inputs.declared()[name].about.group)
                seconds = latencies(page, control(page, study, name).get_by_role("slider"), ".phmlens-chart")
            label = f"{study}, {name} (95% {np.quantile(seconds, 0.95) * 1e3:.0f} ms)"
            met.append(print_ratio(label, statistics.median(seconds), statistics.median(empty), at_most))
    return met


def start_up(browser: Any, path: str, watched: str, *command: Any) -> float:
    seconds = []
    for _ in range(STARTS):
        started = time.perf_counter()
        with server(*command, cwd=ROOT) as address, visit(browser, f"{address}/{path}") as page:
            page.wait_for_function(f"() => document.querySelector('{watched}')")
            seconds.append(time.perf_counter() - started)
    return statistics.median(seconds)


def cold_starts(browser: Any) -> list[bool]:
    empty = start_up(browser, "", "[data-testid=stText]", EMPTY)
    return [print_ratio(f"First verdict, {study}", start_up(browser, study, ".verdict"), empty, 2) for study in STUDIES]


if __name__ == "__main__":
    print_machine()
    for study in STUDIES:
        get_study(study).warm_up()  # fills the kernels' cache on disk
    with chromium() as browser:
        met = [*slider_moves(browser), *cold_starts(browser)]
    sys.exit(not all(met))
