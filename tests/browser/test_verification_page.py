import tomllib

import pytest
from playwright.sync_api import expect

from engine.models.sample_files import LOG_EXAMPLES
from tests.dashboard import control, open_group, open_view, press, settle, show_example, type_value, upload, visit

ROW_HEIGHT = 35
MTBF_COLUMN = 0.37
"""As a share of the width. The table is a canvas, so its cells have no elements to click."""


@pytest.fixture
def page(browser, address):
    with visit(browser, f"{address}/verification") as opened:
        expect(opened.locator(".verdict")).to_be_visible()
        settle(opened)
        yield opened


def click_cell(page, row, double=False):
    table = page.locator(".dvn-scroller").last
    position = {"x": MTBF_COLUMN * table.bounding_box()["width"], "y": ROW_HEIGHT * (row + 0.5)}
    table.click(position=position, click_count=2 if double else 1, delay=30)


def set_mtbf(page, row, value):
    box = page.locator(".gdg-input")
    click_cell(page, row, double=True)
    box.fill(str(value))
    settle(page)  # the table takes in typed text a moment later
    box.press("Enter")
    settle(page)


def test_from_typed_counts_to_a_log_in_shadow_mode(page, write):
    verdict, chart = page.locator(".verdict"), page.locator(".phmlens-chart")
    expect(verdict).to_contain_text("Yes, accept the algorithm:")
    expect(page.get_by_text("between 95% and 99% of the failures of the component")).to_be_attached()
    box = chart.bounding_box()
    assert box["y"] + box["height"] <= 768

    chart.click(position={"x": box["width"] * 0.6, "y": 60})
    expect(verdict).to_contain_text("misses too many")
    type_value(page, "verification", "misses", 999)
    expect(page.get_by_role("main").get_by_role("alert")).to_contain_text("Every miss is also a replacement")
    press(page, "Reset")

    open_view(page, "Details", "Records needed")
    with page.expect_download() as saved:
        press(page, "Download")
    assert "\n5,188,313," in saved.value.path().read_text(encoding="utf-8-sig")
    open_view(page, "Details", "Risks of a trial")
    expect(page.get_by_role("cell", name="+11.4 points")).to_be_visible()
    open_view(page, "Method", "Check by simulation")
    expect(page.get_by_text("simulated trials pass")).to_be_visible()

    open_view(page, "Details", "Trial so far")
    open_group(page, "Your data")
    upload(page, write(LOG_EXAMPLES[0].content()))
    expect(verdict).to_contain_text("in a replay of the log, with 0 misses in 60")
    expect(control(page, "verification", "misses")).to_have_count(0)
    type_value(page, "verification", "alarm_threshold", 5)
    expect(verdict).to_contain_text("misses too many")
    press(page, "Suggest one")
    type_value(page, "verification", "alarm_threshold", 40)
    expect(page.get_by_text("Your trial is still open")).to_be_visible()


def test_edits_to_the_modes_survive_a_refusal_a_reset_and_a_scenario_file(page):
    figures = page.locator(".headlines")
    show_example(page, "Two ways to fail")
    open_view(page, "Details", "Ways of failing")
    expect(figures).to_contain_text("64.5%")

    set_mtbf(page, 1, 0)
    expect(page.get_by_role("main").get_by_role("alert")).to_contain_text("Mean life, row 1: “0” is out of range")
    set_mtbf(page, 1, 4000)
    expect(page.get_by_role("cell", name="33.3%")).to_be_visible()
    click_cell(page, 3)
    expect(figures).to_contain_text("3 modes")
    page.keyboard.press("Escape")
    settle(page)
    set_mtbf(page, 3, 8000)
    expect(page.get_by_role("cell", name="14.3%")).to_be_visible()

    open_view(page, "Method", "True share avoided")
    open_group(page, "Save or open a case")
    with page.expect_download() as saved:
        press(page, "Save this case")
    modes = tomllib.loads(saved.value.path().read_text())["verification"]["modes"]
    assert [mode["mtbf"] for mode in modes] == [4000, 2000, 8000]
    open_view(page, "Details", "Ways of failing")
    press(page, "Reset")
    expect(figures).not_to_contain_text("every mode")
    page.locator("[class*=st-key-case_file-] input").set_input_files(saved.value.path())
    expect(page.get_by_role("cell", name="14.3%")).to_be_visible()
    settle(page)
    page.locator(".dvn-scroller").click(position={"x": 15, "y": ROW_HEIGHT * 1.5})
    page.get_by_role("button", name="Delete row(s)").click()
    expect(page.get_by_role("cell", name="80.0%")).to_be_visible()


def test_a_record_above_the_band_is_verified_in_one_click(page):
    type_value(page, "verification", "misses", 0)
    expect(page.locator(".verdict")).to_contain_text("better than that limit of 99%")
    press(page, "Use it")
    expect(page.locator(".verdict b")).to_have_text("Yes, accept the algorithm:")
    expect(page.get_by_role("button", name="Use it")).to_have_count(0)
