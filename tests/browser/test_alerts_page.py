import re

from playwright.sync_api import expect

from engine import get_study
from engine.case.changes import changed
from engine.case.formats.writing import case_link
from engine.models.simulated_records import simulated_trial
from engine.models.strategies.kernel import MODE_PRICES
from engine.present.common.money import round_money
from engine.studies.alerts.inputs import CLAIMS
from tests.case.cases import PUMPS, part
from tests.dashboard import choose, control, go, open_group, open_view, press, settle, type_value, upload, visit
from tests.studies.alerts.worlds import REFINERY

QUESTION = "Should we buy this monitoring?"


def typed(page, name, study="alerts"):
    return control(page, study, name, "typed").locator("input")


def test_from_home_to_the_pumps_answer_its_contract_and_the_trial_that_proves_it(browser, address):
    with visit(browser, address) as page:
        go(page, "Buy monitoring?")
        verdict = page.locator(".verdict")
        expect(verdict).to_contain_text(
            "Yes, buy it if the claims hold: it saves about $399,000 a year after all costs"
        )
        expect(page.locator(".headlines")).to_contain_text("$2.78 million")
        settle(page)
        box = page.locator(".phmlens-chart").first.bounding_box()
        assert box["y"] + box["height"] <= 768
        assert page.get_by_role("tab").count() <= 6

        type_value(page, "alerts", "detection", "20%")
        expect(verdict).to_contain_text("it would break even if the share of failures caught were 22.5%")
        type_value(page, "alerts", "detection", 85)

        open_view(page, "Details", "Other offers")
        page.get_by_role("button", name="Add an offer").click()
        expect(page.get_by_role("cell", name="Offer 2", exact=True).last).to_be_visible()
        type_value(page, "alerts", "unit_fee", 2000)
        expect(page.get_by_text("“Offer 2” is worth most")).to_be_visible()
        type_value(page, "alerts", "unit_fee", 900)

        open_view(page, "Details", "Contract")
        expect(page.get_by_text("Ask for at least 55% of failures caught")).to_be_visible()
        page.get_by_role("button", name="How long must a trial run to prove it?").click()
        expect(verdict).to_contain_text("and accept the algorithm with at most")
        expect(typed(page, "lower", "verification")).to_have_value("55%")


def test_a_list_of_alerts_asks_for_its_failures_and_then_stands_beside_the_claim(browser, address, write):
    alerts, failures = (write(rows.to_csv(index=False), f"{name}.csv") for name, rows in simulated_trial().items())
    with visit(browser, f"{address}/alerts") as page:
        verdict = page.locator(".verdict")
        type_value(page, "alerts", "mean_warning", 30)
        open_group(page, "Your data")
        upload(page, alerts)
        expect(page.get_by_text("holds alerts but no failures")).to_be_visible()
        page.locator("[class*=st-key-failures-main] input[type=file]").set_input_files(failures)
        expect(verdict).to_contain_text("on alerts.csv and failures.csv")
        settle(page)
        as_logged = verdict.inner_text()

        open_view(page, "Details", "Your trial")
        expect(page.get_by_role("row", name="Warning time 30 days")).to_contain_text("Worse than claimed")
        type_value(page, "alerts", "mean_warning", 2)
        expect(page.get_by_text("With your changes, the net present value is")).to_be_visible()
        expect(verdict).to_contain_text("No, do not buy")
        page.get_by_role("button", name="Back to the trial's figures").click()
        expect(verdict).to_have_text(as_logged)

        page.get_by_role("button", name="Remove the file").click()
        expect(verdict).to_contain_text("if the claims hold")
        expect(typed(page, "mean_warning")).to_have_value("30")


def test_your_data_scores_a_workbook_of_alerts_and_failures(browser, address):
    with visit(browser, f"{address}/data") as page:
        page.get_by_role("button", name="Alerts and failures of 120 pumps").click()
        expect(page.locator(".verdict")).to_contain_text("The alerts caught")
        page.get_by_role("link", name=QUESTION).click()
        expect(page.locator(".verdict")).to_contain_text("on simulated_trial.xlsx")
        press(page, "Reset")
        type_value(page, "alerts", "detection", 40)
        expect(page.locator(".verdict")).to_contain_text("with your changes to simulated_trial.xlsx")
        open_view(page, "Details", "Your trial")
        expect(page.get_by_role("row", name="Failures caught 85%")).not_to_contain_text("40%")


def type_along(page, *cells):
    """From the selected cell of a table, with no pause between the keys."""
    for cell in cells:
        page.keyboard.type(cell)
        page.keyboard.press("Tab")


def test_each_number_typed_along_a_row_of_offers_is_taken(browser, address):
    with visit(browser, f"{address}/alerts") as page:
        open_view(page, "Details", "Other offers")
        press(page, "Add an offer")
        page.locator(".dvn-scroller").last.click(position={"x": 170, "y": 52}, delay=30)
        settle(page)
        type_along(page, "75", "35", "4")
        row = page.get_by_role("row", name="Offer 2").last
        expect(row).to_contain_text(re.compile(r"75%\s*35 days\s*4 a year"))
        settle(page)
        type_along(page, "10")  # a precision, in the place of that rate
        expect(row).not_to_contain_text("4 a year")
        expect(row).to_contain_text("75%")


def test_an_added_offer_is_a_whole_copy_of_one_with_a_fitting_cost_and_a_precision(browser, address):
    study = get_study("alerts")
    case = changed(PUMPS, study, {"installation_cost": 600.0, "running_cost": 9000.0, "quoted_precision": 0.05})
    value = round_money(study.inputs(), part(case, "alerts").solve().number("net_present_value"))
    with visit(browser, case_link(case, study, f"{address}/alerts")) as page:
        open_view(page, "Details", "Other offers")
        press(page, "Add an offer")
        for offer in ("This offer", "Offer 2"):
            row = page.locator(".text-table").get_by_role("row", name=offer)
            expect(row).to_contain_text("$600")
            expect(row).to_contain_text(value)


def test_the_refinery_is_entered_from_an_empty_home(browser, address):
    with visit(browser, address, permissions=["clipboard-read", "clipboard-write"]) as page:
        settle(page)
        main = page.get_by_test_id("stMain")
        expect(main.locator("[class*=st-key-case-] input")).to_have_count(12)
        type_value(page, "case", "observed_mtbf", 1640)
        choices = {"life_shape": "Barely", "standby": "Pairs, one on standby", "practice": "Inspection rounds"}
        for name, option in choices.items():
            choose(page, control(page, "case", name), option)
        expect(main).to_contain_text("To price today's rounds, enter Cost of a reading")
        for name in ("fleet_size", "today_interval", "round_cost", *MODE_PRICES, "downtime_cost"):
            type_value(page, "case", name, REFINERY[name])

        page.locator("summary", has_text="Failure modes").click()
        settle(page)
        page.evaluate(
            "navigator.clipboard.writeText('Bearings\\t30%\\t5%\\t45\\t32,000\\nSeals\\t75%\\t80%\\t7\\t11k')"
        )
        table = page.locator(".dvn-scroller").last
        table.click(position={"x": 70, "y": 52}, delay=30)
        settle(page)
        table.click(position={"x": 70, "y": 52}, delay=30)
        settle(page)
        if page.locator(".gdg-input").count():  # with no cell open, Escape would clear the selection
            page.keyboard.press("Escape")
            expect(page.locator(".gdg-input")).to_have_count(0)
            settle(page)
        page.keyboard.press("Control+V")
        expect(main.get_by_role("alert")).to_contain_text("add up to 105%")
        settle(page)
        table.click(position={"x": 150, "y": 87}, delay=30)
        type_along(page, "45")
        expect(main.get_by_role("alert")).to_have_count(0)

        for name in (*CLAIMS, "development_cost", "unit_fee", "installation_cost"):
            type_value(page, "offer", name, "90%" if name == "detection" else REFINERY[name])
        go(page, "Buy monitoring?")
        for group, name, value in (
            ("Alerts and your response", "needless_share", "2%"),
            ("Costs and", "check_cost", 200),
        ):
            open_group(page, group)
            type_value(page, "alerts", name, value)
        page.reload()
        expect(page.locator(".verdict")).to_contain_text("and stop the rounds: it saves about $61,800 a year")
        expect(page.locator(".headlines")).to_contain_text("$431,000")
        expect(page.get_by_text("Of the failures with a sign, which are 37.5% of all")).to_be_visible()
        expect(page.locator(".phmlens-chart.main")).to_contain_text("Today: rounds every 30 days")
        open_view(page, "Details", "Rounds")
        expect(page.get_by_text("the best rounds come every 28 days")).to_be_visible()
        open_view(page, "Details", "Failure modes")
        expect(page.get_by_text("catches 29% of all failures in time")).to_be_visible()
