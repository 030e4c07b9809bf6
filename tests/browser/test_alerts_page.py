import pytest
from playwright.sync_api import expect

from engine.data.records.alerts.examples import simulated_trial
from tests.dashboard import control, open_group, open_view, settle, type_value, upload, visit

QUESTION = "Should we buy this monitoring?"


def typed(page, name, study="alerts"):
    return control(page, study, name, "typed").locator("input")


def test_from_home_to_the_pumps_answer_its_contract_and_the_trial_that_proves_it(browser, address):
    with visit(browser, address) as page:
        page.get_by_test_id("stMain").get_by_role("link", name=QUESTION).click()
        verdict = page.locator(".verdict")
        expect(verdict).to_contain_text("Yes, buy it if the claims hold: it saves about 470,000 $ a year")
        expect(page.locator(".headlines")).to_contain_text("2.78 million $")
        settle(page)
        box = page.locator(".phmlens-chart").first.bounding_box()
        assert box["y"] + box["height"] <= 768
        assert page.get_by_role("tab").count() <= 6

        type_value(page, "alerts", "detection", "20%")
        expect(verdict).to_contain_text("it would break even if the share of failures caught were 22.4%")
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


@pytest.mark.extended
def test_a_list_of_alerts_asks_for_its_failures_and_then_stands_beside_the_claim(browser, address, write):
    alerts, failures = (write(rows.to_csv(index=False), f"{name}.csv") for name, rows in simulated_trial().items())
    with visit(browser, f"{address}/alerts") as page:
        verdict = page.locator(".verdict")
        type_value(page, "alerts", "mean_warning", 30)
        open_group(page, "Your data")
        upload(page, alerts)
        expect(page.get_by_text("holds alerts but no failures")).to_be_visible()
        page.locator("[class*=st-key-failures-main] input[type=file]").set_input_files(failures)
        expect(verdict).to_contain_text("on the trial's figures")
        settle(page)
        as_logged = verdict.inner_text()

        open_view(page, "Details", "Your trial")
        expect(page.get_by_role("row", name="Warning time 30 days")).to_contain_text("Worse than claimed")
        type_value(page, "alerts", "mean_warning", 2)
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
        expect(page.locator(".verdict")).to_contain_text("on the trial's figures")
