"""From a spreadsheet to the memo."""

import io

import openpyxl
import pandas as pd
from playwright.sync_api import expect

from engine import read_data
from engine.present.studies.plant import words
from tests.browser.test_memo import saved
from tests.dashboard import go, open_group, open_tab, open_view, press, settle, type_value, upload, visit
from tests.data.forms import workbook
from tests.present.report.memos import Parsed
from tests.studies.plant.registers import REGISTER, solve

ROW_HEIGHT = 35


def type_in_table(page, row, steps_right, text):
    """The table is a canvas, so its cells are reached from the row's name by the keyboard."""
    table = page.get_by_test_id("stMain").locator(".dvn-scroller")
    table.hover(position=(position := {"x": 90, "y": ROW_HEIGHT * (row + 1.5)}))
    table.click(position=position, delay=80)
    settle(page)
    for key in [*["ArrowRight"] * steps_right, "Enter"]:
        page.keyboard.press(key, delay=80)
    page.locator(".gdg-input").fill(text)
    settle(page)  # the table takes in typed text a moment later
    page.keyboard.press("Enter")
    settle(page)


def test_from_a_spreadsheet_with_a_bad_row_and_a_missing_cost_to_the_memo(browser, address, write):
    table = pd.read_csv(REGISTER).drop(columns="downtime_cost").astype({"corrective_cost": object})
    table.loc[2, "corrective_cost"] = "ask Bob"
    path = write(workbook({"Equipment": table}), "plant.xlsx")
    typed = [{"name": "Compressors", "corrective_cost": 400_000}]
    expected = solve(read_data(path), default_downtime_cost=20_000, budget=150_000, running_cost=0, rows=typed)
    with visit(browser, f"{address}/plant") as page:
        verdict, headlines = page.locator(".verdict"), page.locator(".headlines")
        expect(verdict).to_contain_class("example")
        settle(page)
        open_group(page, "Your data")
        upload(page, path)
        open_group(page, "Your data")
        expect(page.get_by_text("gives no cost of downtime for any row")).to_be_visible()
        page.get_by_placeholder("Type the number").fill("20k")
        press(page, "Use these answers")
        expect(page.locator(".cautions")).to_contain_text("“Compressors” is left out of the plan. Cost of a failure")
        type_value(page, "plant", "development_cost", "60k")
        type_value(page, "plant", "budget", "150k")

        open_view(page, "Details", "Register")
        type_in_table(page, 2, 4, "400k")
        expect(page.locator(".cautions")).to_have_count(0)
        expect(page.get_by_role("row", name="Cost of a failure").last).to_contain_text("Typed here: 1 row")
        page.reload()
        expect(verdict).to_contain_text(words.verdict(expected).reason.removesuffix("."))
        settle(page)

        open_view(page, "Details", "One row")
        value = words.round_money(expected.inputs, words.ranked(expected)["whole_value"].iloc[0])
        expect(page.get_by_text(f"Monitoring all 18 units is worth {value}")).to_be_visible()
        page.get_by_role("button", name="Open on").click()
        expect(page.get_by_text("“Conveyor drives” from the plant")).to_be_visible()
        expect(headlines).to_contain_text(value)
        press(page, "Back to my case")
        go(page, "Whole plant")

        open_tab(page, "Answer")
        sheet = openpyxl.load_workbook(io.BytesIO(saved(page, "The plan (.xlsx)")))["Plan"]
        units = {name: monitored for name, _, monitored, *_ in sheet.iter_rows(min_row=2, values_only=True)}
        assert units == expected.tables["plan"].set_index("name")["units_monitored"].to_dict()
        open_tab(page, "Share")
        memo = Parsed(saved(page, "Memo (.html)").decode()).text
        assert words.purchase(expected) in memo and words.headlines(expected)[0].value in memo
        assert "plant.xlsx" in memo and "More money stops helping" in memo


def test_a_pasted_register_takes_its_prices_from_any_box_and_in_any_order(browser, address, write):
    table = pd.read_csv(REGISTER)
    money = ["corrective_cost", "preventive_cost", "downtime_cost"]
    prices = write(table[["name", *money]].to_csv(index=False), "prices.csv")
    plan = words.verdict(solve(read_data(REGISTER))).answer
    with visit(browser, f"{address}/plant") as page:
        verdict, sidebar = page.locator(".verdict"), page.get_by_test_id("stSidebar")
        open_group(page, "Your data")
        upload(page, prices)
        sidebar.locator("summary", has_text="Or paste a table").click()
        cells = table.drop(columns=money).to_csv(sep="\t", index=False)
        page.get_by_label("Cells copied from a spreadsheet").fill(cells)
        press(page, "Use this table")
        page.locator(".st-key-file_unit-0 button").click()
        for box in ("prices", "upload", None):
            expect(verdict).to_contain_text(plan)
            expect(sidebar).to_contain_text("with the prices in prices.csv")
            if box:
                press(page, "Remove the list of prices")
                expect(page.get_by_text("gives no cost of a failure for any row")).to_be_visible()
                page.locator(f"[class*=st-key-{box}-] input[type=file]").set_input_files(prices)
        settle(page)
        page.reload()
        expect(verdict).to_contain_text(plan)
