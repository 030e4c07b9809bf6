"""Everyday actions that must lose no case, pin or typed value."""

from dataclasses import replace
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from engine.case.case import PinRecord, plain
from engine.case.examples import example_case
from engine.case.formats.writing import case_link
from engine.studies import STUDIES, get_study
from tests.browser.test_case import TRACK_SOCKETS, box, expect_pin, open_case_file
from tests.case.cases import PUMPS, PUMPS_FILE, SCENARIOS, lives_text
from tests.dashboard import (
    control,
    go,
    open_group,
    open_tab,
    pin,
    press,
    settle,
    slider_track,
    type_value,
    upload,
    visit,
)
from tests.data.reading import CASES
from tests.present.report.memos import Parsed

GEARBOX_FILE = SCENARIOS / "gearbox_saved_format_2.toml"
MISSIONS = get_study("missions")


def enter(page, field, text):
    field.fill(text)
    field.press("Enter")
    settle(page)


def open_on_home(page, label):
    page.locator("summary", has_text=label).click()
    settle(page)


@pytest.mark.parametrize("is_from_file", [False, True])
def test_a_case_outlasts_another_that_is_opened_undone_redone_and_reloaded(browser, address, is_from_file):
    with visit(browser, address) as page:
        settle(page)
        enter(page, control(page, "case", "name").locator("input"), "My fans")
        type_value(page, "case", "observed_mtbf", 777)
        open_on_home(page, "Kept in this browser")
        if is_from_file:
            open_on_home(page, "Open or save a case file")
            page.locator("[class*=st-key-case_file-] input[type=file]").set_input_files(GEARBOX_FILE)
            settle(page)
        else:
            press(page, "Wind-turbine gearbox")
        mine = page.get_by_role("button", name="My fans")
        expect(mine).to_be_visible()
        for label, life in (("Undo", "777"), ("Redo", "3,942")):
            press(page, label)
            expect(box(page, "case", "observed_mtbf")).to_have_value(life)
        page.reload()
        settle(page)
        expect(box(page, "case", "observed_mtbf")).to_have_value("3,942")
        open_on_home(page, "Kept in this browser")
        mine.click()
        expect(box(page, "case", "observed_mtbf")).to_have_value("777")
        settle(page)
        press(page, "Remove")
        press(page, "Remove it for good")
        expect(page.get_by_text("Earlier work")).to_have_count(0)
        page.wait_for_function("() => !Object.values(localStorage).some((text) => text.includes('gearbox'))")


def test_a_link_to_an_example_leaves_the_users_pins_and_back_undoes_no_edit(browser, address):
    theirs = replace(
        example_case(MISSIONS), pins=(PinRecord("missions", "Theirs", plain(MISSIONS.inputs(error_sd=5))),)
    )
    with visit(browser, f"{address}/missions") as page:
        settle(page)
        type_value(page, "missions", "life_scale", 140)
        pin(page, "Mine")
        page.goto(case_link(theirs, MISSIONS, f"{address}/missions"))
        expect_pin(page, "Theirs")
        settle(page)
        type_value(page, "missions", "error_sd", 9)
        page.wait_for_url(lambda url: "scenario" not in url)
        page.go_back()
        type_value(page, "missions", "mission_length", 21)
        expect(box(page, "missions", "error_sd")).to_have_value("9")
        press(page, "Back to my case")
        expect_pin(page, "Mine")
        expect(page.locator(".phmlens-chart.main")).not_to_contain_text("Theirs")
        expect(box(page, "missions", "life_scale")).to_have_value("140")


def test_reset_keeps_another_pages_claims_and_km_keep_the_year(browser, address):
    with visit(browser, f"{address}/alerts") as page:
        settle(page)
        open_case_file(page, PUMPS_FILE)
        type_value(page, "alerts", "detection", 71)
        money = page.locator(".headlines .value").first.inner_text()
        go(page, STUDIES["fleet"].title)
        press(page, "Reset")
        go(page, STUDIES["alerts"].title)
        expect(box(page, "alerts", "detection")).to_have_value("71%")
        open_group(page, "Units")
        enter(page, control(page, "alerts", "time_unit").locator("input"), "km")
        enter(page, control(page, "unit_change", "factor").locator("input"), "300")
        expect(page.locator(".headlines .value").first).to_have_text(money)
        go(page, "Home")
        expect(box(page, "case", "use_per_year")).to_have_value("109,500")


def test_a_memo_that_is_asked_for_at_once_has_the_author(browser, address):
    with visit(browser, case_link(PUMPS, MISSIONS, f"{address}/missions")) as page:
        open_tab(page, "Share")
        page.get_by_label("Author").fill("Ann Example")
        with page.expect_download() as download:
            page.get_by_role("button", name="Memo (.html)").click()
        assert "Ann Example" in Parsed(download.value.path().read_text(encoding="utf-8")).text


def test_the_link_is_copied_where_the_browser_offers_no_clipboard(browser, address):
    with visit(browser, "about:blank") as page:
        page.add_init_script("delete Navigator.prototype.clipboard")  # as on plain http to another machine
        page.goto(f"{address}/missions")
        open_tab(page, "Share")
        link = page.locator(".st-key-case_link .copy-box p").inner_text().strip()
        page.locator(".st-key-case_link button").click()
        page.evaluate("document.body.appendChild(Object.assign(document.createElement('input'), {id: 'mail'})).focus()")
        page.keyboard.press("Control+V")
        expect(page.locator("#mail")).to_have_value(link)
        assert urlsplit(link).query


def test_a_drag_that_ends_while_the_connection_is_cut_is_kept(browser, address):
    with visit(browser, "about:blank") as page:
        page.add_init_script(TRACK_SOCKETS)
        page.goto(f"{address}/missions")
        settle(page)
        point, share = slider_track(page, "missions", "error_sd")
        page.mouse.move(*point(share))
        page.mouse.down()
        page.mouse.move(*point(share / 2), steps=4)
        moved = control(page, "missions", "error_sd").get_by_role("slider").get_attribute("value")
        page.context.set_offline(True)
        page.evaluate("sockets.forEach((socket) => socket.close())")
        expect(box(page, "missions", "error_sd")).to_be_disabled()
        page.mouse.up()
        page.context.set_offline(False)
        expect(page.get_by_role("button", name="Undo")).to_be_enabled()
        page.reload()
        expect(box(page, "missions", "error_sd")).to_have_value(moved)
        assert moved != "30"


def test_the_browser_is_asked_to_keep_the_work_for_good(browser, address):
    with visit(browser, address, locale="en-GB") as page:  # an option gives a page of its own, which is not reused
        settle(page)
        page.add_init_script("navigator.storage.persist = async () => (window.wasAsked = true)")
        page.reload()
        type_value(page, "case", "corrective_cost", 52_000)
        page.wait_for_function("window.wasAsked")


def test_an_open_question_keeps_its_file_and_its_answers(browser, address, write):
    journal, failures = (CASES / "alerts" / name for name in ("alarm_journal.csv", "failures.csv"))
    with visit(browser, f"{address}/data") as page:
        main = page.get_by_test_id("stMain")
        acknowledged = main.get_by_role("checkbox", name="Acknowledged, 13 rows")
        upload(page, journal)
        main.get_by_text("Alerts", exact=True).first.click()
        settle(page)
        main.get_by_text("Acknowledged, 13 rows").click()
        settle(page)
        upload(page, write(b"%PDF-1.7", "report.pdf"))
        expect(main).to_contain_text("Not loaded. report.pdf")
        upload(page, failures)
        upload(page, write(lives_text("life (days)"), "lives.csv"))
        page.wait_for_function("() => phmlensStorage.keptFiles.split(',').length === 3")
        page.reload()
        expect(acknowledged).to_be_checked()
        go(page, STUDIES["alerts"].title)
        expect(acknowledged).to_be_checked()
        press(page, "Use these answers")
        expect(page.locator(".verdict")).to_contain_text("alarm_journal.csv, failures.csv and lives.csv")
        press(page, "Undo")
        expect(acknowledged).to_be_checked()


def test_rows_that_were_filled_down_can_be_read_otherwise(browser, address, write):
    rows = (f"{f'P-{row // 4}' * (row % 4 == 0)},{2015 + (row % 4) ** 2}-0{1 + row % 7}-15" for row in range(32))
    with visit(browser, f"{address}/data") as page:
        main, sidebar = page.get_by_test_id("stMain"), page.get_by_test_id("stSidebar")
        upload(page, write("\n".join(["unit,failure date", *rows])))
        for undoing in ("Fill the empty cells of “unit” from the row above", "Read it afresh"):
            expect(main).to_contain_text("Are those of the unit above?")
            press(page, "Use these answers")
            expect(main).not_to_contain_text("Are those of the unit above?")
            sidebar.get_by_text(undoing).first.click()
            settle(page)
        expect(main).to_contain_text("Are those of the unit above?")
