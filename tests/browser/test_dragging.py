"""The answer and the main chart follow a slider, and the page then settles on what a typed value gives."""

import io
import json
import re
import shutil
import socket
import subprocess
from contextlib import ExitStack, contextmanager, suppress

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect
from scipy import ndimage

from engine.case.examples import example_case
from engine.case.scenario import Scenario
from engine.core.bands import at_levels
from engine.present.common import chart
from engine.present.common.chart import Chart
from engine.present.tools.answer import Answer
from engine.studies import STUDIES, get_study
from tests.dashboard import (
    ROOT,
    control,
    free_port,
    go,
    open_group,
    pin,
    press,
    server,
    settle,
    slider_track,
    type_value,
    visit,
)
from ui.live import channel

AXES = "plot => [plot._fullLayout.xaxis.range, plot._fullLayout.yaxis.range]"
SHOWN = "position => window.phmlensFollower.shown?.move.position === position"


class Hand:
    """Holds one slider of a page. Each mouse button stays down until it is let go."""

    def __init__(self, page, study, name=None):
        self.page, self.study, self.name = page, study, name or STUDIES[study].slider
        self.slider = control(page, study, self.name).get_by_role("slider")
        self.box = control(page, study, self.name, "typed").locator("input")
        self.verdict, self.chart = page.locator(".verdict"), page.locator(".phmlens-chart.main")

    def press(self):
        self.point, self.start = slider_track(self.page, self.study, self.name)
        self.page.mouse.move(*self.point(self.start))
        self.page.mouse.down()
        return self

    def move_by(self, share):
        self.page.mouse.move(*self.point(self.start + share), steps=2)

    def wait_for_frame(self):
        self.page.wait_for_function(SHOWN, arg=float(self.slider.input_value()))

    def let_go(self):
        self.page.mouse.up()
        settle(self.page)

    def expect_the_engines_answer(self):
        study = get_study(self.study)
        share = study.inputs.declared()[self.name].about.is_share
        value = float(self.slider.input_value()) / (100 if share else 1)
        part = Scenario.of(example_case(study), study).changed(
            **at_levels(study.inputs(), {self.name: float(f"{value:.12g}")})
        )
        answer = Answer.of(part, part.solve())
        expect(self.verdict).to_contain_text(answer.verdict().reason)
        for headline in answer.headlines():
            expect(self.page.locator(".headlines").first).to_contain_text(headline.value)
        expect(self.box).to_have_value(self.slider.get_attribute("aria-valuetext"))


def ready(page):
    expect(page.locator(".phmlens-chart.main[data-drawn]")).to_be_visible()
    settle(page)
    return page


def picture(element):
    return np.asarray(Image.open(io.BytesIO(element.screenshot())).convert("RGB"), int)


def share_unmatched(one, other):
    """Of the pixels, those whose colour is nowhere within two pixels in the other picture."""

    def missing(these, those):
        low, high = (extreme(those, (5, 5, 1)) for extreme in (ndimage.minimum_filter, ndimage.maximum_filter))
        return ((these < low - 60) | (these > high + 60)).any(axis=2)

    return np.mean(missing(one, other) | missing(other, one))


def expect_the_canvas_to_match_plotly(hand):
    assert (hand.chart.get_attribute("data-cannot-draw"), hand.chart.locator("canvas").count()) == (None, 1)
    on_canvas = picture(hand.chart)
    hand.chart.evaluate(
        """plot => {
            const { figure } = window.phmlensFollower.shown;
            for (const name of ['xaxis', 'yaxis']) figure.layout[name].range = [...plot._fullLayout[name].range];
            plot.overlay.showByPlotly(figure, true);
        }"""
    )
    assert share_unmatched(on_canvas, picture(hand.chart)) < 0.003, hand.study


@pytest.fixture
def page(browser, address):
    with visit(browser, f"{address}/missions") as opened:
        yield ready(opened)


def test_every_page_follows_a_drag_and_draws_a_pin(browser, address):
    with visit(browser, address) as page:
        for study, entry in STUDIES.items():
            go(page, entry.title)
            hand = Hand(ready(page), study).press()
            axes, verdict = hand.chart.evaluate(AXES), hand.verdict.inner_text()
            hand.move_by(0.1 if hand.start < 0.5 else -0.1)
            hand.wait_for_frame()
            assert hand.chart.evaluate(AXES) == axes
            if hand.verdict.inner_text().startswith("Preview: "):
                assert hand.verdict.inner_text() != verdict
            else:
                hand.expect_the_engines_answer()
            expect_the_canvas_to_match_plotly(hand)
            hand.let_go()
            hand.expect_the_engines_answer()
            expect(page.locator("[data-live], [data-overlaid], .live-canvas")).to_have_count(0)
            press(page, "Undo")  # or a shared input would start a case, and change the later pages
            pin(page, study)
            expect(hand.chart).to_contain_text(f"Pinned: {study}")


def test_a_finger_drags_with_a_pin_in_view_and_the_page_settles_on_the_typed_values_chart(page):
    page.get_by_role("button", name="Pin").click()
    page.get_by_label("Name", exact=True).fill("A <b>")
    page.get_by_label("Name", exact=True).press("Enter")
    expect(page.locator(".legendtext", has_text="Pinned: A <b>")).to_be_visible()
    page.keyboard.press("Escape")
    open_group(ready(page), get_study("missions").inputs.declared()["error_bias"].about.group)
    hand, touch = Hand(ready(page), "missions", "error_bias"), page.context.new_cdp_session(page)
    touch.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    point, start = slider_track(page, "missions", "error_bias")
    for kind, share in (("touchStart", 0), ("touchMove", -0.15), ("touchMove", -0.2)):
        x, y = point(start + share)
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    expect(hand.box).not_to_have_value("0")
    hand.wait_for_frame()
    hand.expect_the_engines_answer()
    assert "Pinned: A &lt;b&gt;" in page.evaluate("phmlensFollower.shown.figure.data.map(trace => trace.name)")
    expect(page.locator(".stElementContainer", has=page.locator(".text-table"))).to_have_css("opacity", "0.3")
    expect_the_canvas_to_match_plotly(hand)
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    touch.detach()
    settle(page)
    value, dragged = hand.box.input_value(), (hand.chart.evaluate("plot => plot.shown"), hand.chart.evaluate(AXES))
    page.get_by_role("button", name="Undo").click()
    expect(hand.box).to_have_value("0")
    settle(page)
    type_value(page, "missions", "error_bias", value)
    assert (hand.chart.evaluate("plot => plot.shown"), hand.chart.evaluate(AXES)) == dragged


def test_keys_are_followed_and_then_make_one_step_of_undo(page):
    hand = Hand(page, "missions")
    hand.slider.focus()
    hand.slider.evaluate(
        """async input => {
            for (let press = 0; press < 5; press++) {
                input.dispatchEvent(new KeyboardEvent('keydown', { key: 'ArrowRight', bubbles: true }));
                await new Promise(requestAnimationFrame);
            }
        }"""
    )
    settle(page)
    expect(hand.box).to_have_value("35")
    hand.expect_the_engines_answer()
    expect(hand.slider).to_be_focused()
    page.get_by_role("button", name="Undo").click()
    expect(hand.box).to_have_value("30")
    expect(hand.slider).to_have_value("30")


def test_frames_that_are_late_or_odd_or_never_come_leave_the_page_right(browser, address):
    held, sockets = [], []

    def intercept(route):
        sockets.append(route)
        route.connect_to_server().on_message(held.append)

    def deliver(alter=lambda frame: None):
        while not held:
            page.wait_for_timeout(20)  # lets the interception run
        frame = json.loads(held.pop(0))
        alter(frame)
        sockets[-1].send(json.dumps(frame))

    with visit(browser, "about:blank") as page:
        page.route_web_socket(re.compile(channel.PATH), intercept)
        page.goto(f"{address}/missions")
        hand = Hand(ready(page), "missions").press()
        axes = hand.chart.evaluate(AXES)
        page.mouse.move(*hand.point(0.3))
        deliver(lambda frame: frame["figure"]["data"][0]["line"].update(shape="spline"))
        expect(hand.chart).to_have_attribute("data-cannot-draw", "spline")
        assert hand.chart.evaluate("plot => plot.data[0].line.shape") == "spline"
        assert hand.chart.evaluate(AXES) == axes
        page.mouse.move(*hand.point(0.5))
        expect(page.locator("[data-follows=answer]")).to_have_css("opacity", "0.3")  # as its frame is late
        page.mouse.move(*hand.point(0.2))
        hand.let_go()
        page.evaluate("addEventListener('phmlens-frame', () => { window.wasShown = true })")
        deliver()
        hand.press().move_by(0.4)  # and the page's next move must not bring up the frames of the last
        deliver()
        page.wait_for_function("phmlensFollower.channel.asked.moves.at(-1).serial === 2")
        assert not page.evaluate("window.wasShown")
        sockets[-1].close()
        hand.let_go()
        hand.expect_the_engines_answer()
        assert hand.chart.evaluate("plot => plot.data[0].line.shape") == "linear"


def test_an_impossible_position_gets_its_sentence_and_new_paths_get_a_preview(browser, address):
    with visit(browser, f"{address}/verification") as page:
        hand = Hand(ready(page), "verification").press()
        hand.move_by(-1)
        expect(hand.verdict).to_contain_text("Failures missed is 4, more than the 0 of Replacements")
        expect(page.locator("[data-follows=chart]")).to_have_css("opacity", "0.3")
        hand.let_go()
        expect(page.get_by_role("main").get_by_role("alert")).to_contain_text("Failures missed is 4")
        hand.press().move_by(0.3)
        hand.expect_the_engines_answer()
        hand.let_go()

        page.get_by_role("link", name="Imperfect repairs").click()
        open_group(ready(page), "Wear")
        hand = Hand(page, "imperfect", "drift_mean").press()
        hand.move_by(0.13)
        expect(hand.verdict).to_contain_text("Preview: ")
        hand.let_go()
        hand.expect_the_engines_answer()
        expect(hand.verdict).not_to_contain_text("Preview")


def test_a_position_is_held_to_its_slider_and_a_request_of_another_form_is_refused(page):
    exchange = """async request => {
        const { socket } = window.phmlensFollower.channel;
        const reply = new Promise(resolve => { socket.onmessage = socket.onclose = resolve; });
        socket.send(JSON.stringify({ id: 1, chart: false, moves: [{ serial: 9, ...request }] }));
        const { data, code } = await reply;
        return data ? JSON.parse(data).answer : code;
    }"""
    page.wait_for_function("phmlensFollower.channel.isOpen")
    top, beyond = (page.evaluate(exchange, {"slider": "missions-error_sd", "position": at}) for at in (300, 1e300))
    assert "off by 300 h" in top
    assert beyond == top
    assert page.evaluate(exchange, {"slider": "missions-replications", "position": 1e5}) is None
    assert page.evaluate(exchange, {"slider": "missions-error_sd", "position": "5"}) == 1008
    expect(Hand(page, "missions").box).to_have_value("30")


@contextmanager
def documented_proxy(upstream, folder):
    """nginx with the block of docs/serving.md, for the user "me" with the password "secret"."""
    [block] = re.findall(r"```nginx\n(.*?)```", (ROOT / "docs" / "serving.md").read_text(encoding="utf-8"), re.DOTALL)
    block = block.replace("http://127.0.0.1:8501", upstream).replace("/etc/nginx/", "")
    port, places = free_port(), ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    (folder / "phmlens.htpasswd").write_text("me:{PLAIN}secret\n")
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; events {} http { access_log off; "
        + "".join(f"{place}_temp_path {place};" for place in places)
        + f"server {{ listen 127.0.0.1:{port}; {block} }} }}"
    )
    with subprocess.Popen([shutil.which("nginx"), "-p", folder, "-c", "nginx.conf", "-e", "stderr"]) as proxy:
        try:
            while proxy.poll() is None:
                with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                    break
            yield f"http://127.0.0.1:{port}"
        finally:
            proxy.terminate()


def test_a_drag_is_followed_under_a_base_path_and_behind_the_documented_proxy(browser, tmp_path):
    """Where nginx is not installed, only the base path is tested."""
    with ExitStack() as stack:
        address = stack.enter_context(server(base_path="phmlens"))
        if shutil.which("nginx"):
            address = stack.enter_context(documented_proxy(address, tmp_path))
        credentials = {"username": "me", "password": "secret"}
        page = stack.enter_context(visit(browser, f"{address}/phmlens/missions", http_credentials=credentials))
        hand = Hand(ready(page), "missions").press()
        hand.move_by(0.2)
        hand.wait_for_frame()
        hand.expect_the_engines_answer()
        hand.let_go()
        hand.expect_the_engines_answer()


def test_the_canvas_draws_labels_levels_and_marks_as_plotly_does(page):
    x = np.geomspace(1, 1000, 30)
    y = np.log(x)
    traces = [
        chart.line(x, y, "Dashed", chart.BLUE, "dashdot"),
        chart.markers([3, 30], [6, 9], "Squares", chart.GREEN, "square"),
        chart.markers(
            [8], [11], "Text", symbol="star", mode="markers+text", text="<b>Best</b>", textposition="top left"
        ),
    ]
    level = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": 12, "y1": 12, "line": {"color": chart.ORANGE}}
    zone = {"type": "rect", "x0": 300, "x1": 600, "y0": 0, "y1": 13, "fillcolor": chart.PURPLE, "line": {"width": 0}}
    beside = {"xref": "paper", "x": 1, "y": 7, "xanchor": "left", "showarrow": False, "align": "left"}
    layout = {
        "margin": {"r": 130, "t": 34},
        "shapes": [level, zone],
        "annotations": [
            {"text": "<b>Predictive</b><br>8.58 &#36; per day", "font": {"color": chart.BLUE, "size": 16}, **beside},
            {"text": "Break-even", "x": 1, "y": 4, "ax": -50, "ay": -25, "arrowcolor": chart.INK},
        ],
    }
    figure = Chart("", traces, chart.axis("Age", type="log"), chart.axis("Cost", range=[0, 14]), None, layout)
    hand = Hand(page, "missions").press()
    hand.move_by(0.2)
    hand.wait_for_frame()
    hand.chart.evaluate(
        """(plot, text) => {
            plot.overlay.showByPlotly(JSON.parse(text), false);
            plot.overlay.show((phmlensFollower.shown.figure = JSON.parse(text)));
        }""",
        figure.to_json(),
    )
    expect_the_canvas_to_match_plotly(hand)


def test_a_narrow_chart_follows_a_drag_on_the_canvas_too(browser, address):
    with visit(browser, f"{address}/alerts", viewport={"width": 860, "height": 1200}) as page:
        hand = Hand(ready(page), "alerts").press()
        expect(page.locator(".chart-frame.narrow .main")).to_have_count(1)
        hand.move_by(-0.1)
        hand.wait_for_frame()
        assert (hand.chart.get_attribute("data-cannot-draw"), hand.chart.locator("canvas").count()) == (None, 1)
        assert hand.chart.evaluate("plot => window.phmlensFollower.shown.figure.layout.annotations.length") >= 2
        hand.let_go()
        hand.expect_the_engines_answer()
