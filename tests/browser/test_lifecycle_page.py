from playwright.sync_api import expect

from engine.models.sample_files import LOG_EXAMPLES
from tests.dashboard import control, open_group, open_view, settle, type_value, upload, visit


def test_from_the_papers_case_through_each_view_to_a_log(browser, address, write):
    with visit(browser, f"{address}/lifecycle") as page:
        verdict, charts = page.locator(".verdict"), page.locator(".phmlens-chart[data-drawn]:visible")
        expect(verdict).to_contain_text("as inspections cost more than they save")
        expect(page.locator(".headlines")).to_contain_text("Most an inspection may cost")
        expect(verdict).not_to_contain_text("Preview")
        settle(page)
        box = charts.bounding_box()
        assert box["y"] + box["height"] <= 768

        open_view(page, "Details", "Best interval")
        page.get_by_role("button", name="Use it").click()
        expect(control(page, "lifecycle", "interval", "typed").locator("input")).not_to_have_value("30")
        settle(page)
        type_value(page, "lifecycle", "interval", 0.01)
        expect(page.get_by_test_id("stAlertContentError").first).to_contain_text("holds 100,000 inspections")
        type_value(page, "lifecycle", "interval", 30)

        open_view(page, "Details", "Where to improve")
        expect(page.get_by_text("Effort pays most on catching failures at the last inspection")).to_be_visible()
        expect(charts).to_have_count(2)
        open_view(page, "Method", "Markov chain")
        expect(charts).to_contain_text("Planned replacement")
        open_view(page, "Method", "The paper's metrics")
        expect(charts).to_have_count(2)

        open_group(page, "Your data")
        upload(page, write(LOG_EXAMPLES[0].content()))
        expect(verdict).to_contain_text("(from data.csv)")
        open_view(page, "Details", "Other algorithms")
        expect(page.get_by_role("cell", name="Your log")).to_be_visible()

        open_group(page, "The algorithm")
        page.get_by_role("button", name="Set its alarm chances by hand").click()
        expect(control(page, "lifecycle", "alarm_in_time")).to_be_visible()
        expect(verdict).not_to_contain_text("(from data.csv)")
        settle(page)
