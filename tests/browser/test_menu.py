"""Getting about: the menu beside an open sidebar, and a paper's own case in one click."""

from playwright.sync_api import expect

from engine.case.formats.writing import case_link
from engine.case.starters import REFINERY
from engine.studies import STUDIES, get_study
from tests.dashboard import go, press, settle, visit

IN_PLAIN_VIEW = [
    "Home",
    "Buy monitoring?",
    "Whole plant",
    "Availability",
    "Life-cycle cost",
    "Verification",
    "Imperfect repairs",
    "Your data",
]


def test_every_page_is_in_the_menu_at_its_address_and_each_papers_case_is_one_click_away(browser, address):
    with visit(browser, case_link(REFINERY.case(), get_study("alerts"), f"{address}/alerts")) as page:
        verdict, bar = page.locator(".verdict"), page.locator(".st-key-example_bar")
        expect(verdict).to_be_visible()
        first = verdict.inner_text()
        for name, entry in reversed(STUDIES.items()):
            go(page, entry.title)
            assert page.url.split("?")[0] == f"{address}/{name}"
            links = page.get_by_test_id("stTopNavLink").locator("p")
            expect(links).to_have_text(IN_PLAIN_VIEW)
            for part in (*links.all(), page.get_by_test_id("stTopNavSection").filter(visible=True)):
                expect(part).to_be_in_viewport(ratio=1)
            button = page.get_by_test_id("stSidebar").get_by_role("button", name="Paper's case")
            expect(button).to_have_count(int(entry.is_from_paper))
            if entry.is_from_paper:
                own = verdict.inner_text()
                press(page, "Paper's case")
                expect(bar).to_contain_text("Paper's case")
                expect(verdict).not_to_have_text(own)
                press(page, "Back to my case")
                expect(verdict).to_have_text(own)
                expect(bar).to_have_count(0)
        settle(page)
        expect(verdict).to_have_text(first)
