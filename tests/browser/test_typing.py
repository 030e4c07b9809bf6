import re
import unicodedata

from playwright.sync_api import expect

from engine import get_study
from engine.case.formats.writing import case_link
from tests.dashboard import control, settle, type_value, visit
from tests.present.report.memos import pumps


def test_a_box_shows_how_it_read_an_entry_or_says_why_it_keeps_its_value(browser, address):
    with visit(browser, f"{address}/alerts") as page:
        settle(page)
        for name, entry, shown in (("development_cost", "$1,5m", "1,500,000"), ("detection", "72,5 %", "72.5%")):
            type_value(page, "alerts", name, entry)
            expect(control(page, "alerts", name, "typed").locator("input")).to_have_value(shown)
        expect(page.locator(".headlines").first).to_contain_text("$1.5 million up front")
        verdict = page.locator(".verdict").inner_text()

        type_value(page, "alerts", "detection", "0.9")
        refusal = page.get_by_test_id("stSidebar").get_by_role("alert")
        expect(refusal).to_contain_text("Failures caught: “0.9” could be read in two ways. Type 0.9% or 90%.")
        expect(control(page, "alerts", "detection", "typed").locator("input")).to_have_value("72.5%")
        expect(page.locator(".verdict")).to_have_text(verdict)
        type_value(page, "alerts", "detection", "90")
        expect(refusal).to_have_count(0)


def test_markup_in_a_label_is_shown_and_read_out_as_it_was_typed(browser, address):
    typed = r"*a* _b_ `c` ~~d~~ $e$ ![f](g) <i> &lt; \( :red[h]"
    with visit(browser, case_link(pumps(currency=typed), get_study("alerts"), f"{address}/alerts")) as page:
        settle(page)
        slider = control(page, "alerts", "development_cost")
        for text in (
            slider.locator("label").first.inner_text(),
            slider.get_by_role("slider").get_attribute("aria-label"),
        ):
            assert typed in unicodedata.normalize("NFKC", re.sub("[\u2060\ufeff]", "", text))
