"""In headless Chromium: drags, the wait for a settled page, and a cold start, each beside an empty page's."""

import itertools
import re
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from engine.case.scenario import Scenario
from engine.case.starters import REFINERY
from engine.core.study import no_progress
from engine.studies import STUDIES, get_study
from engine.studies.alerts.pilot import RANGE_STEP
from tests import dashboard
from tests.dashboard import control, server, settle, slider_track, visit
from tests.studies.plant.registers import varied_register

from .timing import Options, Ratio, Target, median_seconds

_TRIP = "The empty page's round trip"
REPAINTS = Target("Time between repaints in a drag", _TRIP, 1.5)
MAP_REPAINTS = Target("The same on a heat map", _TRIP, 3)
LAG = Target("Lag of a drag", _TRIP, 3)
KEY_PRESS = Target("A key press on a slider, to its repaint", _TRIP, 3)
SAMPLED_LAG = Target("Lag of a drag that needs new paths", _TRIP, 3)
RELEASE = Target("The end of a drag, to the settled page", _TRIP, 6)
TYPED = Target("A typed value, to the settled page", _TRIP, 6)
HOME = Target("A typed value on Home, to the settled page", _TRIP, 6)
PAGE = Target("A change of page", _TRIP, 6)
TAB = Target("A change of tab", _TRIP, 6)
REGISTER = Target("A register of 1,000 rows, to the settled page", _TRIP, 150)
REFINERY_SOLVE = Target("The refinery's full solve", _TRIP, 1)
DRAWS = Target("2,048 draws of five ranges", _TRIP, 3)
PILOT = Target("A full solve with those, and the pilot's whole map", _TRIP, 40)
RANGED_LAG = Target("Lag of a drag with those", _TRIP, 4)
RANGED_RELEASE = Target("The end of that drag, to the settled page with its action", _TRIP, 40)
COLD = Target("First verdict on a cold server", "The empty page's start", 1.3)

TRIPS, PRESSES, MOVES, POINTER_RATE = 8, 3, 90, 60
_HARDER_SLIDERS = {"availability": "preventive_time", "lifecycle": "interval"}
"""These need no new paths, but renew more of a solve than the study's own slider does."""
_RANGED = ("corrective_cost", "downtime_cost", "mean_warning", "false_alerts_per_year")
_WARM_UP_SECONDS = 20
# The same Streamlit settings as the dashboard, since it starts in the same folder.
_EMPTY = [
    *(sys.executable, "-m", "streamlit", "run", Path(__file__).with_name("empty_page.py")),
    *("--server.headless=true", "--server.port"),
]
_WATCH_TEXT = """() => {
    const text = () => document.querySelector('[data-testid=stText]')?.textContent, before = text();
    window.painted = new Promise((resolve) => addEventListener('keydown', ({ timeStamp }) => {
        const look = () => text() === before
            ? requestAnimationFrame(look)
            : setTimeout(() => resolve(performance.now() - timeStamp));  // runs once this frame is painted
        requestAnimationFrame(look);
    }, { once: true, capture: true }));
}"""
# From the last such event to the first paint after which the page is never busy.
_WATCH_BUSY = f"""kind => {{
    let start, end, frame, wasBusy;
    const note = (event) => [start, wasBusy] = [event.timeStamp, true];
    addEventListener(kind, note, true);
    const look = () => {{
        const isBusy = {dashboard.IS_BUSY};
        if (wasBusy && !isBusy) setTimeout(() => end = performance.now());
        [wasBusy, frame] = [isBusy, requestAnimationFrame(look)];
    }};
    look();
    window.stopWatching = () => (cancelAnimationFrame(frame), removeEventListener(kind, note, true), end - start);
}}"""
# Notes when the hand asked for each position of the slider, and when each answer was painted. A timer that is set
# during an animation frame runs once that frame is painted.
_RECORD = """slider => {
    window.asked = [];
    window.painted = [];
    let last;
    for (const kind of ['keydown', 'pointermove']) addEventListener(kind, (event) => last = event.timeStamp, true);
    const note = (position) => setTimeout(() => painted.push([performance.now(), position]));
    new MutationObserver(() => asked.at(-1)?.[1] === +slider.value || asked.push([last, +slider.value]))
        .observe(slider, { attributeFilter: ['value'] });
    addEventListener('phmlens-frame', ({ detail }) => note(detail.position));
    const chart = document.querySelector('.phmlens-chart.main');  // the page's own run may overtake a slow frame
    if (chart) new MutationObserver(() => asked.length && requestAnimationFrame(() => note(+slider.value)))
        .observe(chart, { attributeFilter: ['data-drawn'] });
}"""
_CAUGHT_UP = "() => asked.length && painted.at(-1)?.[1] === asked.at(-1)[1]"
_HAS_HEAT_MAP = "document.querySelector('.phmlens-chart.main').data.some((trace) => trace.type === 'heatmap')"


def round_trip(page: Any) -> float:
    """Measure the yardstick: the median time from a key press on the empty page until its answer is painted."""
    page.get_by_role("slider").focus()
    seconds = []
    for key in itertools.islice(itertools.cycle(("ArrowRight", "ArrowLeft")), TRIPS):
        page.wait_for_timeout(250)
        page.evaluate(_WATCH_TEXT)
        page.keyboard.press(key)
        seconds.append(page.evaluate("Promise.race([painted, new Promise(r => setTimeout(r, 60000, 60000))])") / 1000)
    return float(statistics.median(seconds))


def time_to_settle(page: Any, event: str, act: Callable[[], object]) -> float:
    """Time an action from its event until the page has run and every chart is painted."""
    page.evaluate(_WATCH_BUSY, event)
    act()
    settle(page)
    return float(page.evaluate("stopWatching()")) / 1000


def collect(page: Any) -> tuple[list[float], list[float]]:
    """In seconds: the gaps between repaints, and each position's wait until it or a later one was painted."""
    page.wait_for_function(_CAUGHT_UP, polling=100)
    asked, painted = page.evaluate("[asked.splice(0), painted.splice(0)]")
    order = {position: place for place, (_, position) in enumerate(asked)}
    lags = [
        next(when for when, shown in painted if order.get(shown, -1) >= place) - start
        for place, (start, _) in enumerate(asked)
    ]
    return list(np.diff([when for when, _ in painted]) / 1000), [lag / 1000 for lag in lags]


def key_presses(page: Any, slider: Any, key: str) -> list[float]:
    """Each press finds the page at rest, and reaches a value that is new to the server."""
    slider.focus()
    seconds = []
    for _ in range(PRESSES + 1):
        page.keyboard.press(key)
        seconds += collect(page)[1]
        settle(page)
    return seconds[1:]


def drag(page: Any, study: str, name: str) -> tuple[list[float], list[float]]:
    """Sweep to the far end at the pace of a mouse, so that no value comes twice, and `collect` without letting go."""
    point, start = slider_track(page, study, name)
    slider = control(page, study, name).get_by_role("slider")
    low, high, step = (float(slider.get_attribute(each)) for each in ("min", "max", "step"))
    end = 0.95 if start < 0.5 else 0.05
    # Every move must change the value, or the gaps would measure the slider's steps.
    moves = min(MOVES, int(abs(end - start) * (high - low) / step))
    page.mouse.move(*point(start))
    page.mouse.down()
    started = time.perf_counter()
    for number, share in enumerate(np.linspace(start, end, moves + 1)[1:]):
        time.sleep(max(0.0, started + number / POINTER_RATE - time.perf_counter()))
        page.mouse.move(*point(share))
    return collect(page)


def _number_in(box: Any) -> float:
    return float(re.sub(r"[^\d.]", "", box.input_value()))


@contextmanager
def _opened(browser: Any, address: str) -> Iterator[Any]:
    with visit(browser, address) as page:
        page.wait_for_selector(".phmlens-chart.main[data-drawn]")
        settle(page)
        yield page


def _recorded_slider(page: Any, study: str, name: str) -> Any:
    if not control(page, study, name).count():
        dashboard.open_group(page, get_study(study).inputs.declared()[name].about.group)
    slider = control(page, study, name).get_by_role("slider")
    slider.evaluate(_RECORD)
    return slider


def _slider_times(page: Any, study: str, name: str) -> Iterator[tuple[Target, float]]:
    slider = _recorded_slider(page, study, name)
    if name == STUDIES[study].sampled_by:
        yield SAMPLED_LAG, statistics.median(drag(page, study, name)[1])
        page.mouse.up()
        settle(page)
        return
    box = control(page, study, name, "typed").locator("input")
    key = "ArrowRight" if slider_track(page, study, name)[1] < 0.5 else "ArrowLeft"
    yield KEY_PRESS, statistics.median(key_presses(page, slider, key))
    before = _number_in(box)
    gaps, lags = drag(page, study, name)
    yield MAP_REPAINTS if page.evaluate(_HAS_HEAT_MAP) else REPAINTS, statistics.median(gaps)
    yield LAG, statistics.median(lags)
    yield RELEASE, time_to_settle(page, "pointerup", page.mouse.up)
    after = _number_in(box)  # a value between the two is one that the page has not shown
    between = (before + after) // 2 if before % 1 == after % 1 == 0 else (before + after) / 2
    yield TYPED, _typing(page, box, between)


def _typing(page: Any, box: Any, number: float) -> float:
    box.fill(f"{number:.10g}")
    return time_to_settle(page, "keydown", partial(box.press, "Enter"))


def _page_change(page: Any, title: str) -> float:
    return time_to_settle(page, "click", partial(dashboard.go, page, title))


def _page_ratios(browser: Any, address: str, study: str, yardstick: float) -> Iterator[Ratio]:
    """Use a study's page. Each slider starts from the defaults, in a session of its own."""
    entry = STUDIES[study]

    def dragging(page: Any, name: str) -> Iterator[Ratio]:
        for target, seconds in _slider_times(page, study, name):
            yield Ratio(target, f"{study}, {name}", seconds, yardstick)

    with visit(browser, address) as page:
        settle(page)
        yield Ratio(PAGE, study, _page_change(page, entry.title), yardstick)
        first, *others = page.get_by_role("tab").all_inner_texts()
        for tab in (*others, first):
            seconds = time_to_settle(page, "pointerdown", partial(dashboard.open_tab, page, tab))
            yield Ratio(TAB, f"{study}, {tab}", seconds, yardstick)
        yield from dragging(page, entry.slider)
    for name in filter(None, (_HARDER_SLIDERS.get(study), entry.sampled_by)):
        with _opened(browser, f"{address}/{study}") as page:
            yield from dragging(page, name)


def _with_ranges(scenario: Scenario[Any]) -> Scenario[Any]:
    """Make five of the alerts study's figures rough."""
    values, item = scenario.values, scenario.definition.inputs.item
    names = (*_RANGED, "life_scale" if values["observed_mtbf"] == "none" else "observed_mtbf")
    return scenario.changed(**{name: item(name).ranged(0.6 * values[name], 1.5 * values[name]) for name in names})


def _alerts_ratios(browser: Any, address: str, yardstick: float) -> Iterator[Ratio]:
    """Solve and drag the alerts study's heavier cases: the refinery, and both it and the default with five ranges."""
    study, slider = get_study("alerts"), STUDIES["alerts"].slider
    refinery, draw = Scenario.of(REFINERY.case(), study), replace(RANGE_STEP, pilot=None)

    def varied(inputs: Any, number: int) -> Any:
        return inputs.replace(life_shape=inputs.life_shape + number / 10_000)

    def solving(inputs: Any) -> float:
        return median_seconds(lambda number: study.solve(varied(inputs, number)), 3)

    def drawing(inputs: Any) -> float:
        middle = study.solve(inputs)

        def drawn(number: int) -> object:
            result = replace(middle, inputs=varied(middle.inputs, number))
            return draw(study, result, None, inputs.ranges, no_progress, False)

        return median_seconds(drawn, 3)

    yield Ratio(REFINERY_SOLVE, "alerts", solving(refinery.inputs), yardstick)
    with _opened(browser, refinery.to_link(f"{address}/alerts")) as page:
        for target, seconds in _slider_times(page, "alerts", slider):
            yield Ratio(target, "alerts, the refinery", seconds, yardstick)
        yield Ratio(PAGE, "Home, the refinery", _page_change(page, "Home"), yardstick)
        box = control(page, "case", "preventive_cost", "typed").locator("input")
        yield Ratio(HOME, "the refinery", _typing(page, box, 1.1 * _number_in(box)), yardstick)
    for case, plain in {"the default": Scenario("alerts", study.inputs()), "the refinery": refinery}.items():
        ranged = _with_ranges(plain)
        yield Ratio(DRAWS, case, drawing(ranged.inputs), yardstick)
        yield Ratio(PILOT, case, solving(ranged.inputs), yardstick)
        with _opened(browser, ranged.to_link(f"{address}/alerts")) as page:
            _recorded_slider(page, "alerts", slider)
            yield Ratio(RANGED_LAG, case, statistics.median(drag(page, "alerts", slider)[1]), yardstick)
            yield Ratio(RANGED_RELEASE, case, time_to_settle(page, "pointerup", page.mouse.up), yardstick)


def _register_ratios(browser: Any, address: str, yardstick: float) -> Iterator[Ratio]:
    with tempfile.TemporaryDirectory() as folder, _opened(browser, f"{address}/plant") as page:
        varied_register(1000, seed=1).to_csv(path := Path(folder, "register.csv"), index=False)
        dashboard.open_group(page, "Your data")
        yield Ratio(REGISTER, "plant", time_to_settle(page, "change", partial(dashboard.upload, page, path)), yardstick)
        for target, seconds in _slider_times(page, "plant", STUDIES["plant"].slider):
            yield Ratio(target, "plant, 1,000 rows", seconds, yardstick)


def _cold_start(browser: Any, path: str, selector: str, *command: Any) -> float:
    started = time.perf_counter()
    with server(*command) as address, visit(browser, f"{address}/{path}") as page:
        page.wait_for_function("selector => document.querySelector(selector)", arg=selector)
        return time.perf_counter() - started


def measure(options: Options) -> Iterator[Ratio]:
    """Use each study's page. The yardsticks are taken anew for each, since a shared machine's speed drifts."""
    with dashboard.chromium() as browser:
        with server() as address, server(_EMPTY) as other, visit(browser, other) as empty:
            time.sleep(_WARM_UP_SECONDS)
            for study in options.studies:
                yield from _page_ratios(browser, address, study, round_trip(empty))
            if "alerts" in options.studies:
                yield from _alerts_ratios(browser, address, round_trip(empty))
            if "plant" in options.studies:
                yield from _register_ratios(browser, address, round_trip(empty))
        for study in options.studies:
            empty_start = _cold_start(browser, "", "[data-testid=stText]", _EMPTY)
            yield Ratio(COLD, study, _cold_start(browser, study, ".verdict"), empty_start)
