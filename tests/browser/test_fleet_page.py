import re

from playwright.sync_api import expect

from tests.dashboard import control, open_view, settle, type_value, visit


def typed(page, name):
    return control(page, "fleet", name, "typed").locator("input")


def test_from_the_alerts_page_through_every_view(browser, address):
    with visit(browser, f"{address}/alerts") as page:
        type_value(page, "alerts", "fleet_size", 61)
        expect(page.get_by_text("If parts take 90 days to come")).to_be_visible()
        page.get_by_role("button", name="Spares and crews").click()
        verdict = page.locator(".verdict b")
        expect(verdict).to_have_text(re.compile(r"^Hold \d+ spares"))  # not the preview
        settle(page)
        expect(typed(page, "fleet_size")).to_have_value("61")
        expect(page.locator(".headlines")).to_contain_text("With yours, monitoring saves")
        chart = page.locator(".phmlens-chart").bounding_box()
        assert chart["y"] + chart["height"] <= 768

        cells = page.locator(".nsewdrag")
        size = cells.bounding_box()
        cells.click(position={"x": size["width"] * 3.5 / 15, "y": size["height"] * 1.5 / 9}, force=True)
        expect(typed(page, "spares")).to_have_value("3")
        expect(page.locator(".verdict")).to_contain_text("reduce what monitoring saves")

        open_view(page, "Details", "What spares buy")
        for title in ("The fleet's upkeep against spares", "Availability against spares"):
            expect(page.get_by_role("figure", name=title)).to_be_visible()
        open_view(page, "Details", "Why units are down")
        expect(page.get_by_role("figure", name="Why units are down")).to_be_visible()
        open_view(page, "Details", "Enough units up?")
        expect(page.get_by_text("at least 58 of the 61 are up")).to_be_visible()

        open_view(page, "Details", "A sample year")
        year = page.get_by_role("figure", name="A sample year")
        first = year.evaluate("plot => plot.wanted")
        page.get_by_role("button", name="Another year").click()
        page.wait_for_function("([plot, first]) => plot.wanted !== first", arg=[year.element_handle(), first])
