import re
import socket
import sys
import tomllib
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from engine.models.sample_files import LOG_EXAMPLES
from tests.dashboard import (
    choose,
    control,
    open_group,
    open_tab,
    open_view,
    press,
    server,
    settle,
    type_value,
    upload,
    visit,
)

PREDICTIVE = "plot => plot.data.find(trace => trace.uid === 'predictive').y"


@pytest.fixture
def page(browser, address):
    with visit(browser, f"{address}/availability") as opened:
        expect(opened.locator(".verdict")).to_be_visible()
        settle(opened)
        yield opened


def nudge(page, name, key, times=1):
    slider = control(page, "availability", name).get_by_role("slider")
    for _ in range(times):
        slider.press(key)
    settle(page)


def typed(page, name):
    return control(page, "availability", name, "typed").locator("input")


def test_from_a_deep_link_on_a_fresh_server_to_a_verdict_on_a_log(browser, write):
    command = [sys.executable, "-m", "streamlit", "run", "app.py", "--server.headless=true", "--server.port"]
    with server(command) as address, visit(browser, f"{address}/availability") as page:
        verdict, chart = page.locator(".verdict"), page.locator(".phmlens-chart")
        expect(verdict).to_contain_text("No, replace on a schedule, at 652 h: prediction would add about €127,000")
        expect(page.get_by_role("link", name="Home")).to_be_visible()
        settle(page)
        box, before = chart.bounding_box(), chart.evaluate(PREDICTIVE)
        assert box["y"] + box["height"] <= 768

        nudge(page, "spread_under", "ArrowLeft", 15)
        expect(typed(page, "spread_under")).to_have_value("5%")
        expect(verdict).to_contain_text("Yes, use prediction")
        assert chart.evaluate(PREDICTIVE) != before

        open_group(page, "Your data")
        upload(page, write(LOG_EXAMPLES[1].content()))
        expect(verdict).to_contain_text(re.compile(r"^No, .*priced without hindsight \(from data.csv\)"))
        open_group(page, "The algorithm")
        nudge(page, "accuracy_over", "ArrowRight", 3)
        expect(page.locator(".headlines")).to_contain_text("What if")
        open_view(page, "Details", "Your log")
        expect(page.get_by_text("Mean absolute error")).to_be_visible()
        expect(page.get_by_role("columnheader", name="With your changes")).to_be_visible()


def test_the_server_listens_on_one_loopback_address(address):
    with pytest.raises(OSError):
        socket.create_connection(("127.0.0.2", urlsplit(address).port), timeout=2).close()


def test_a_chart_keeps_its_node_and_its_zoom(page):
    chart = page.locator(".phmlens-chart")
    area = page.locator(".nsewdrag").bounding_box()
    page.mouse.move(area["x"] + 100, area["y"] + 40)
    page.mouse.down()
    page.mouse.move(area["x"] + 400, area["y"] + 160, steps=5)
    page.mouse.up()
    zoom, before = chart.evaluate("plot => plot._fullLayout.xaxis.range"), chart.evaluate(PREDICTIVE)
    assert zoom[0] > 100
    chart.evaluate(
        """plot => {
            window.blankFrames = 0;
            const look = () => {
                if (!plot.isConnected || !plot.querySelector('.js-line')) window.blankFrames++;
                requestAnimationFrame(look);
            };
            look();
        }"""
    )
    nudge(page, "spread_under", "ArrowRight", 6)
    assert chart.evaluate(PREDICTIVE) != before
    assert chart.evaluate("plot => plot._fullLayout.xaxis.range") == zoom
    assert page.evaluate("window.blankFrames") == 0
    page.locator(".nsewdrag").dblclick(force=True, delay=30)
    page.wait_for_function("() => document.querySelector('.phmlens-chart')._fullLayout.xaxis.range[0] <= 0")

    open_view(page, "Method", "Exact curves")
    page.get_by_text("Check with a simulation").click()
    expect(page.get_by_text(re.compile(r"\. 15,000 simulated histories"))).to_be_visible()


def test_a_click_on_the_map_adopts_the_cell(page):
    open_view(page, "Details", "How good must it be?")
    area = page.locator(".nsewdrag").bounding_box()
    page.mouse.click(area["x"] + area["width"] * 18.5 / 21, area["y"] + area["height"] * 19.5 / 21, delay=100)
    expect(typed(page, "accuracy_under")).to_have_value("90%")
    expect(typed(page, "spread_under")).to_have_value("2.5%")
    expect(page.locator(".verdict")).to_contain_text("Yes, use prediction")


def test_an_impossible_value_gets_a_sentence_and_nothing_is_lost(page):
    open_view(page, "Details", "Costs by cause")
    open_group(page, "The algorithm")
    type_value(page, "availability", "spread_over", 90)  # beyond the slider
    type_value(page, "availability", "persistence", 7)
    expect(page.get_by_role("alert")).to_contain_text("Persistence of errors: “7” is out of range")
    expect(typed(page, "persistence")).to_have_value("0")
    type_value(page, "availability", "persistence", 0.5)
    expect(page.get_by_role("tab", name="Details")).to_have_attribute("aria-selected", "true")
    page.get_by_role("link", name="Home").click()
    page.get_by_role("link", name="Does predictive maintenance beat").click()
    expect(typed(page, "spread_over")).to_have_value("90%")


def test_metrics_by_their_ends_and_by_band_reach_the_scenario(page, write):
    open_group(page, "The algorithm")
    page.get_by_text("Early, late", exact=True).click()
    type_value(page, "availability", "false_positive-late", "90%")
    page.get_by_text("Each band").click()
    band = control(page, "availability", "false_positive", "1").locator("input")
    band.fill("10")
    band.press("Enter")
    open_group(page, "Save or open a case")
    with page.expect_download() as download:
        page.get_by_role("button", name="Save this case").click()
    saved, verdict = download.value.path().read_text(encoding="utf-8"), page.locator(".verdict").inner_text()
    assert tomllib.loads(saved)["availability"]["false_positive"] == [0.3, 0.1, 0.7, 0.9]

    page.get_by_test_id("stSidebar").get_by_role("button", name="Reset").click()
    expect(page.locator(".verdict")).not_to_have_text(verdict)
    page.locator("[class*=st-key-case_file-] input").set_input_files(write(saved, "case.toml"))
    expect(page.locator(".verdict")).to_have_text(verdict)


def test_a_failed_upload_keeps_the_earlier_log_and_roles_can_be_chosen(page, write):
    open_group(page, "Your data")
    page.get_by_role("button", name="A good algorithm").click()
    expect(page.locator(".verdict")).to_contain_text("Yes, use prediction: on 60 logged units")
    upload(page, write(LOG_EXAMPLES[1].content().replace(b"predicted", b"oracle")))
    expect(page.get_by_test_id("stMain")).to_contain_text("no column was recognised")
    press(page, "Discard this attempt")
    expect(page.locator(".verdict")).to_contain_text("Yes, use prediction: on 60 logged units")
    upload(page, write(LOG_EXAMPLES[1].content().replace(b"predicted", b"oracle")))
    choose(page, page.get_by_test_id("stSelectbox").filter(has_text="choose the column"), "oracle")
    press(page, "Use these answers")
    page.locator(".st-key-file_unit-0 button").click()
    expect(page.locator(".verdict")).to_contain_text("No, not as set")


def test_labels_stay_text_in_every_view(page):
    label = "<b>x</b> *a* $b$ :smile:"
    open_group(page, "Units")
    page.get_by_label("Time unit", exact=True).fill(label)
    page.get_by_label("Time unit", exact=True).press("Enter")
    page.get_by_role("button", name="Only change the name").click()
    expect(page.locator(".verdict")).to_contain_text(label)
    expect(page.locator(".xtitle")).to_contain_text(label)
    open_group(page, "Alarm rule and schedule")
    shown = re.sub("[\u2060\ufeff]", "", control(page, "availability", "interval").inner_text())
    assert label.replace("b$", "b\uff04") in shown  # in a label, a second dollar sign is the full-width one
    for tab in page.get_by_role("tab").all_inner_texts():
        open_tab(page, tab.strip())
        assert not re.search(r"\bnan\b|😄", page.get_by_test_id("stMain").inner_text(), re.IGNORECASE)


def test_one_average_gives_one_answer_whatever_was_tried_before(browser, address):
    with visit(browser, f"{address}/availability") as page:
        type_value(page, "availability", "spread_under", 11)
        direct = page.locator(".headlines").inner_text()
        type_value(page, "availability", "spread_under", "1%")
        expect(page.locator(".headlines")).not_to_have_text(direct, use_inner_text=True)
        type_value(page, "availability", "spread_under", 11)
        expect(page.locator(".headlines")).to_have_text(direct, use_inner_text=True)
        press(page, "Undo")
        page.reload()
        type_value(page, "availability", "spread_under", 11)
        expect(page.locator(".headlines")).to_have_text(direct, use_inner_text=True)
