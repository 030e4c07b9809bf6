import numpy as np
import pandas as pd
from playwright.sync_api import expect

from engine.models.simulated_records import simulated_wear
from tests.dashboard import choose, open_tab, press, settle, upload, visit
from tests.data.forms import workbook
from tests.data.test_life_layouts import work_orders

LABEL = "<b>x</b> *a* $b$"


def test_a_log_is_scored_ranked_and_taken_to_a_study(browser, address, write):
    with visit(browser, f"{address}/data") as page:
        main = page.get_by_test_id("stMain")
        press(page, "Three models compared")
        expect(main).to_contain_text("but “sharp near failure” costs least")
        for tab, caption in (
            ("Predictions", "Predicted against true remaining life"),
            ("Error over life", "Above zero"),
            ("Errors that repeat", "Short bars"),
        ):
            open_tab(page, tab)
            expect(main).to_contain_text(caption)

        upload(page, write(b"%PDF-1.7", "report.pdf"))
        expect(main).to_contain_text("report.pdf is not a text table")
        expect(page.locator(".verdict")).to_contain_text("close but late")
        page.get_by_role("link", name="Does predictive maintenance beat").click()
        expect(page.locator(".verdict")).to_contain_text("(from ")


def test_questions_are_answered_on_the_page(browser, address, write):
    with visit(browser, f"{address}/data") as page:
        main, sidebar = page.get_by_test_id("stMain"), page.get_by_test_id("stSidebar")
        upload(page, write(simulated_wear(5).iloc[:, :3].to_csv(index=False, header=["V1", "V2", "V3"])))
        press(page, "Use these answers")
        expect(sidebar).to_contain_text("wear readings, 155 rows")

        lives = pd.DataFrame({"time": [0, 120, 190, 260, 340, 410, 500], "status": [*"FFFFFF", LABEL]})
        upload(page, write(workbook({"North": lives, "South": lives.head(3)}), "lives.xlsx"))
        expect(main.get_by_role("radio", name="North")).not_to_be_checked()  # nothing speaks for either sheet
        press(page, "Use these answers")
        expect(main).to_contain_text("Answer the first point.")
        main.get_by_text("North", exact=True).click()
        press(page, "Use these answers")  # which leaves the second point open
        main.get_by_text("as “failed”").click()
        settle(page)
        expect(main).to_contain_text(LABEL)
        choose(page, main.get_by_test_id("stSelectbox").filter(has_text="in 1 row means"), "still running")
        press(page, "Use these answers")
        expect(main.get_by_role("cell", name="2.138")).to_be_visible()
        expect(sidebar.get_by_role("cell", name="1 row at time 0")).to_be_visible()
        press(page, "Flip the status")
        expect(main.get_by_role("cell", name="2.138")).to_have_count(0)

        sidebar.locator("summary", has_text="Or paste a table").click()
        page.get_by_label("Cells copied from a spreadsheet").fill("date\toutcome\n01/02/2024\tPM\n03/04/2024\tCM")
        press(page, "Use this table")
        main.get_by_text("Month first").click()
        press(page, "Use these answers")
        expect(main).to_contain_text("from 2024-01-02 to 2024-03-04, 1 followed a failure")
        choose(page, page.locator("[class*=st-key-file_in_use]"), "lives.xlsx (lives)")
        expect(main).to_contain_text("Weibull")


def test_work_orders_give_lives_and_the_units_most_at_risk(browser, address, write):
    orders = work_orders(8, np.random.default_rng(1)).replace({"P0": LABEL})
    with visit(browser, f"{address}/data") as page:
        main = page.get_by_test_id("stMain")
        upload(page, write(orders.to_csv(index=False)))
        press(page, "Work out how long units last")
        main.get_by_text("Work that renews").click()
        press(page, "Use these answers")
        expect(main).to_contain_text("Failures in the next 50 days")
        for box, text in (("Look ahead by", "30"), ("Units were running up to", "2023-01-31")):
            page.get_by_role("textbox", name=box).fill(text)
            page.keyboard.press("Enter")
            settle(page)
        expect(main).to_contain_text("Failures in the next 30 days")
        expect(page.get_by_role("textbox", name="Units were running up to")).to_have_value("2023-01-31")
        with page.expect_download() as download:
            page.get_by_role("button", name="All running units").click()
        units = pd.read_csv(download.value.path())
        assert (len(units), LABEL in set(units["Unit"])) == (8, True)
        assert units["Chance of failing within 30 days"].is_monotonic_decreasing

        upload(page, write("start,stop,event\n0,5,1\n2,8,0\n1,9,1\n"))
        main.get_by_text("Installation and removal", exact=True).click()
        press(page, "Use these answers")
        expect(main).to_contain_text("'start' as installation")
