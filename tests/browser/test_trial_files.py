"""A trial's two files on the pages, in any order, from the first question to the memo."""

import re

import pandas as pd
from playwright.sync_api import expect

from engine.models.simulated_records import simulated_lives, simulated_trial
from tests.dashboard import control, go, open_group, open_tab, press, settle, type_value, upload, visit
from tests.data.reading import CASES

QUESTION = "Should we buy this monitoring?"
TRIAL = CASES / "alerts"


def memo(page):
    open_tab(page, "Share")
    with page.expect_download() as download:
        page.get_by_role("button", name="Memo").first.click()
    return download.value.path().read_text()


def test_a_new_user_takes_the_chillers_to_a_verdict_and_its_memo(browser, address, public_file):
    with visit(browser, f"{address}/alerts") as page:
        main, verdict = page.get_by_test_id("stMain"), page.locator(".verdict")
        open_group(page, "Your data")
        upload(page, public_file("chiller_alerts.csv"))
        upload(page, public_file("chiller_work_orders.csv"))
        expect(main).to_contain_text("“TRUE” in 3,529 rows means")
        expect(verdict).to_have_count(0)
        for answer in main.get_by_text("All these rows", exact=True).all():
            answer.click()
            settle(page)
        expect(main).to_contain_text("584 came before the first alert")
        press(page, "Use these answers")
        expect(verdict).to_contain_text("No, do not buy")
        expect(main).to_contain_text("is no better than chance")
        answer = verdict.inner_text()
        page.reload()
        expect(verdict).to_have_text(answer)
        text = memo(page)
        assert "Decline the offer" in text
        assert "chiller_work_orders.csv" in text
        go(page, "Home")  # its form shows the life that the answer uses, which is the log's
        mtbf = control(page, "case", "observed_mtbf", "typed").locator("input")
        expect(mtbf).to_have_value(re.compile(r"^14\d"))
        expect(control(page, "case", "downtime_cost", "typed").locator("input")).to_have_value("8,000")


def test_the_machines_in_the_wrong_order_give_their_verdict_and_its_memo(browser, address, public_file):
    with visit(browser, f"{address}/data") as page:
        verdict = page.locator(".verdict")
        upload(page, public_file("machine_failures.csv"))
        upload(page, public_file("machine_alerts.csv"))
        press(page, "Use machine_failures.csv as the list of failures")
        expect(verdict).to_contain_text("The alerts caught 699 of 699 failures. The median warning was 1 day")
        page.get_by_role("link", name=QUESTION).click()
        expect(verdict).to_contain_text("No")
        settle(page)
        type_value(page, "alerts", "response_time", 0.5)  # the alerts come one day ahead
        expect(verdict).to_contain_text("Yes")
        assert "machine_failures.csv" in memo(page)


def test_lives_between_the_alerts_and_their_failures_lose_nothing(browser, address, write):
    alerts, failures = (write(rows.to_csv(index=False), f"{name}.csv") for name, rows in simulated_trial().items())
    with visit(browser, f"{address}/alerts") as page:
        open_group(page, "Your data")
        upload(page, alerts)
        upload(page, write(simulated_lives().to_csv(index=False), "lives.csv"))
        page.locator("[class*=st-key-failures-main] input[type=file]").set_input_files(failures)
        expect(page.locator(".verdict")).to_contain_text("trial")
        sidebar = page.get_by_test_id("stSidebar")
        expect(sidebar).to_contain_text("with the failures in failures.csv")
        expect(sidebar).to_contain_text("Both files are in use")


def test_answers_can_be_changed_and_serve_the_next_export(browser, address, write):
    journal = pd.read_csv(TRIAL / "alarm_journal.csv")
    with visit(browser, f"{address}/data") as page:
        main, sidebar, verdict = (
            page.get_by_test_id("stMain"),
            page.get_by_test_id("stSidebar"),
            page.locator(".verdict"),
        )
        upload(page, write(journal.head(-1).to_csv(index=False), "november.csv"))
        expect(main.get_by_role("checkbox", name="Active, 13 rows")).to_be_checked()
        expect(main.get_by_role("checkbox", name="Cleared, 13 rows")).not_to_be_checked()
        main.get_by_text("Alerts", exact=True).first.click()
        settle(page)
        press(page, "Use these answers")
        upload(page, TRIAL / "failures.csv")
        expect(verdict).to_contain_text("The alerts caught")
        upload(page, write(journal.to_csv(index=False), "december.csv"))
        expect(main).to_contain_text("december.csv was read with your answers for november.csv")
        expect(verdict).to_contain_text("The alerts caught 6 of 8 failures")
        sidebar.get_by_text("Cleared, 13 rows").click()
        expect(sidebar).to_contain_text("13 rows whose 'state' is 'Acknowledged'")
        press(page, "Undo")
        expect(sidebar).to_contain_text("26 rows whose 'state' is 'Acknowledged' or 'Cleared'")


def test_there_is_no_verdict_until_the_fleet_of_the_trial_is_known(browser, address):
    with visit(browser, f"{address}/alerts") as page:
        main, verdict = page.get_by_test_id("stMain"), page.locator(".verdict")
        open_group(page, "Your data")
        upload(page, TRIAL / "few_named_alerts.csv")
        upload(page, TRIAL / "few_named_failures.csv")
        press(page, "Use these answers")
        expect(main).to_contain_text("choose an answer, or type the number")
        expect(verdict).to_have_count(0)
        main.get_by_placeholder("Or type the number").fill("2k")
        page.keyboard.press("Enter")
        settle(page)
        page.reload()
        expect(main.get_by_placeholder("Or type the number")).to_have_value("2k")
        settle(page)
        press(page, "Use these answers")
        expect(verdict).to_contain_text("No")
        page.goto(f"{address}/data")
        expect(main.get_by_role("row", name="Units in the trial")).to_contain_text("2,000")


def test_units_of_one_name_stay_apart_when_a_site_is_left_out(browser, address, write):
    days = {"North": (0, 50, 170, 260), "South": (20, 110, 150, 300), "East": (5, 75, 205, 235)}
    rows = (
        f"{site},P-1,{pd.Timestamp('2024-01-01') + pd.Timedelta(days=day):%F}" for site in days for day in days[site]
    )
    with visit(browser, f"{address}/data") as page:
        main = page.get_by_test_id("stMain")
        upload(page, write("\n".join(["site,unit,failure date", *rows])))
        expect(main.get_by_text("Different units at each")).to_be_visible()
        main.get_by_text("East, 4 rows").click()
        settle(page)
        press(page, "Use these answers")
        expect(page.locator(".headlines")).to_contain_text(re.compile(r"Failures on record\s*6\D"))
