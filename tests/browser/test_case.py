"""One case on every page, which no reload, cut connection or restart loses."""

import json
import re
import tomllib

from playwright.sync_api import expect

from engine.case.formats.links import link_content
from engine.studies import STUDIES
from tests.case.cases import PUMPS_FILE, SCENARIOS, lives_text
from tests.dashboard import (
    choose,
    control,
    free_port,
    go,
    open_group,
    open_tab,
    pin,
    press,
    server,
    settle,
    show_example,
    type_value,
    upload,
    visit,
)

TRACK_SOCKETS = """
    window.sockets = [];
    window.WebSocket = class extends WebSocket { constructor(...given) { super(...given); sockets.push(this); } };
"""


def verdict(page):
    return page.locator(".verdict").inner_text()


def box(page, *key):
    return control(page, *key, "typed").locator("input")


def expect_pin(page, name):
    expect(page.locator(".phmlens-chart.main")).to_contain_text(name)


def load_lives(page, write):
    open_group(page, "Your data")
    upload(page, write(lives_text(), "transformers.csv"), settle_unit=False)
    expect(page.get_by_text("In what unit does transformers.csv count time?")).to_be_visible()
    expect(page.locator(".verdict")).to_have_count(0)
    press(page, "years")


def open_case_file(page, path):
    open_group(page, "Save or open a case")
    page.locator("[class*=st-key-case_file-] input[type=file]").set_input_files(path)
    settle(page)


def kept(page):
    """The number of cases and of files in the browser's storage."""
    return page.evaluate(
        """async () => {
            const keys = [localStorage, sessionStorage].flatMap(Object.keys).filter((key) => key.startsWith("phmlens"));
            const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
            const base = await result(indexedDB.open("phmlens"));
            const has = base.objectStoreNames.length;
            return [keys.length, has && (await result(base.transaction("files").objectStore("files").count()))];
        }"""
    )


def test_a_case_entered_on_home_is_on_every_page(browser, address):
    with visit(browser, address) as page:
        settle(page)
        choose(page, control(page, "case", "time_unit"), "weeks")
        page.locator("summary", has_text="Failure modes, currency").click()
        currency = control(page, "case", "currency").locator("input")
        currency.fill("CHF")
        currency.press("Enter")
        for name, value in {"observed_mtbf": 300, "corrective_cost": "52k", "fleet_size": 25}.items():
            type_value(page, "case", name, value)
        for entry in STUDIES.values():
            go(page, entry.title)
            assert "cost of a failure" not in page.locator(".examples").text_content().split("Which values?")[1].lower()
            assert "€" not in page.get_by_test_id("stMain").inner_text()
        assert "weeks" in verdict(page) and "CHF" in page.locator(".headlines").first.inner_text()
        expect(box(page, "imperfect", "corrective_cost")).to_have_value("52,000")
        type_value(page, "imperfect", "corrective_cost", "61k")
        open_group(page, "Confirm example values")
        expect(page.locator(".verdict.example")).to_be_visible()
        while page.get_by_role("button", name="Confirm", exact=True).count():
            press(page, re.compile("^Confirm$"))
        expect(page.locator(".verdict.example")).to_have_count(0)
        expect(page.locator(".examples b")).to_have_count(0)
        go(page, "Availability")
        expect(box(page, "availability", "corrective_cost")).to_have_value("61,000")


def test_a_typed_case_file_gives_the_command_lines_numbers_and_presets_leave_it_alone(browser, address, phmlens, write):
    with visit(browser, f"{address}/alerts") as page:
        settle(page)
        go(page, "Availability")
        papers = verdict(page)
        open_case_file(page, PUMPS_FILE)
        for name in ("alerts", "missions", "availability"):
            go(page, STUDIES[name].title)
            assert verdict(page) == phmlens.text("run", name, "--scenario", PUMPS_FILE).splitlines()[0]
        own = verdict(page)
        show_example(page, "Paper's case")
        assert verdict(page) == papers
        expect(page.get_by_text("Your own case is unchanged")).to_be_visible()
        for button, expected in (("Undo", own), ("Redo", papers), ("Back to my case", own), ("Undo", papers)):
            press(page, button)
            assert verdict(page) == expected, button
        link = (SCENARIOS / "availability_format_1.link").read_text(encoding="utf-8")
        page.goto(link.strip().replace("http://127.0.0.1:8501", address))
        settle(page)
        released = phmlens.text("run", "availability", "--scenario", write(link_content(link), "linked.toml"))
        assert verdict(page) == released.splitlines()[0]
        press(page, "Back to my case")
        assert verdict(page) == own


def test_another_time_unit_converts_and_asks_before_it_relabels(browser, address):
    with visit(browser, f"{address}/missions") as page:
        settle(page)
        type_value(page, "missions", "mission_length", 48)
        open_group(page, "Units")
        for unit in ("days", "cycles"):
            control(page, "missions", "time_unit").locator("input").fill(unit)
            page.keyboard.press("Enter")
            settle(page)
            expect(box(page, "missions", "mission_length")).to_have_value("2")
            assert "days" in verdict(page)
        press(page, "Only change the name")
        assert "cycles" in verdict(page)
        expect(box(page, "missions", "mission_length")).to_have_value("2")


def test_a_reload_a_cut_connection_and_a_restart_lose_nothing(browser, write):
    port, forgetful = free_port(), {"STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "0"}

    def expect_everything_in_a_new_session():
        page.wait_for_function("(old) => !old.includes(window.phmlensStorage?.session ?? null)", arg=sessions)
        sessions.append(page.evaluate("phmlensStorage.session"))
        expect(page.locator(".verdict")).to_have_text(before)
        settle(page)
        expect(box(page, "missions", "error_sd")).to_have_value("7")
        expect_pin(page, "Supplier B")
        for error in (9, 7):  # the page works on
            type_value(page, "missions", "error_sd", error)
            assert (verdict(page) == before) == (error == 7)

    with visit(browser, "about:blank") as page:
        page.add_init_script(TRACK_SOCKETS)
        with server(port=port, **forgetful) as address:
            page.goto(f"{address}/missions")
            settle(page)
            load_lives(page, write)
            pin(page, "Supplier B")
            type_value(page, "missions", "error_sd", 7)
            before = verdict(page)
            assert "years" in before and "transformers.csv" in before
            sessions = [None, page.evaluate("phmlensStorage.session")]
            page.reload()
            expect_everything_in_a_new_session()
            page.context.set_offline(True)
            page.evaluate("sockets.forEach((socket) => socket.close())")
            expect(box(page, "missions", "error_sd")).to_be_disabled()
            page.context.set_offline(False)
            expect_everything_in_a_new_session()
        with server(port=port):
            expect_everything_in_a_new_session()


def test_users_and_tabs_are_kept_apart_and_a_links_file_is_asked_for(browser, address, write, tmp_path):
    with visit(browser, f"{address}/missions") as page:
        settle(page)
        example = verdict(page)
        load_lives(page, write)
        type_value(page, "missions", "error_sd", 7)
        own = verdict(page)
        open_tab(page, "Share")
        link = page.locator(".st-key-case_link .copy-box p").inner_text().strip()
        with page.expect_download() as download:
            page.get_by_role("button", name="Case file").click()
        assert tomllib.loads(download.value.path().read_text())["files"][0]["time_unit"] == "years"

        with visit(browser, f"{address}/missions") as stranger:
            settle(stranger)
            assert (verdict(stranger), kept(stranger)) == (example, [0, 0])
            stranger.goto(link)
            expect(stranger.get_by_text("the file transformers.csv, which is not here")).to_be_visible()
            settle(stranger)
            expect(stranger.locator(".verdict")).to_have_count(0)
            press(stranger, "Go on without it")
            assert "transformers.csv" not in verdict(stranger)
            press(stranger, "Undo")
            stranger.locator(".st-key-missing_file input[type=file]").set_input_files(tmp_path / "transformers.csv")
            expect(stranger.locator(".verdict")).to_have_text(own)

        tab = page.context.new_page()
        tab.goto(f"{address}/missions")
        expect(tab.locator(".verdict")).to_have_text(own)
        settle(tab)
        type_value(tab, "missions", "error_sd", 3)
        for each, error in ((page, "7"), (tab, "3")):
            each.reload()
            expect(box(each, "missions", "error_sd")).to_have_value(error)

        go(tab, "Home")
        tab.locator("summary", has_text="Kept in this browser").click()
        expect(tab.locator(".st-key-earlier-0")).to_be_visible()
        assert kept(tab)[1] == 1
        tab.get_by_role("button", name="Forget everything").click()
        tab.get_by_role("button", name="Yes, forget everything").click()
        expect(box(tab, "case", "observed_mtbf")).to_have_value("1,493")
        expect(page.locator(".verdict")).to_have_text(example)
        assert kept(tab) == kept(page) == [0, 0] and "phmlens" not in str(page.context.cookies())


def test_a_file_too_large_for_one_message_comes_back(browser, address, write):
    rows = lives_text("life (days)").splitlines()
    padded = "\n".join([f"{rows[0]},note", *(f"{row},{'n' * 1000}" for row in rows[1:] * 100)])
    with visit(browser, f"{address}/missions") as page:
        open_group(page, "Your data")
        upload(page, write(padded, "large.csv"))
        expect(page.locator(".verdict")).to_contain_text("large.csv")
        page.wait_for_function("() => phmlensStorage.keptFiles")
        page.reload()
        expect(page.locator(".verdict")).to_contain_text("large.csv")


def test_damaged_storage_is_refused_by_name_and_kept(browser, address):
    damaged = json.dumps({"text": 'format = 2\n[case]\nlife_scale = "x"\n[pages]\nstarted_on = ""', "digests": []})
    with visit(browser, f"{address}/missions") as page:
        settle(page)
        page.evaluate("(text) => localStorage.setItem('phmlens.work.1', text)", damaged)
        page.reload()
        expect(page.locator(".caution").first).to_contain_text("could not be brought back. In [case]: Typical life")
        type_value(page, "missions", "error_sd", 7)
        assert page.evaluate("localStorage.getItem('phmlens.work.1')") == damaged
