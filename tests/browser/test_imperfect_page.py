import re

from playwright.sync_api import expect

from tests.dashboard import control, open_group, open_view, settle, type_value, upload, visit


def typed(page, name):
    return control(page, "imperfect", name, "typed").locator("input")


def test_from_the_map_through_every_view(browser, address):
    with visit(browser, f"{address}/imperfect") as page:
        verdict = page.locator(".verdict")
        expect(verdict).to_contain_text(
            re.compile(r"No, .* wear limit: inspect every (1[5-9]|2[0-4]) d and replace once (6[6-9]|7[0-6])% worn out")
        )
        settle(page)
        box = page.locator(".nsewdrag").bounding_box()
        assert box["y"] + box["height"] <= 768
        page.mouse.click(box["x"] + box["width"] * 29.5 / 40, box["y"] + box["height"] * 20.5 / 61, delay=50)
        expect(typed(page, "interval")).to_have_value("30")
        expect(typed(page, "threshold")).to_have_value("200")
        page.get_by_role("button", name="Use the best settings for prediction").click()
        expect(page.locator(".headlines")).to_contain_text("the same as best prediction")

        for view, charts in {"Prices": 2, "If repairs differ": 1, "Wear over time": 2, "Life left": 1}.items():
            open_view(page, "Details", view)
            expect(page.locator(".phmlens-chart[data-drawn]:visible")).to_have_count(charts)
        page.get_by_label("with a reading of").fill("140")
        page.get_by_label("with a reading of").press("Enter")
        expect(page.get_by_text("has already reached the failure level")).to_be_visible()

        type_value(page, "imperfect", "inspection_cost", 80)
        expect(page.locator(".verdict")).to_contain_text(re.compile(r"inspect every (4[1-9]|[5-9]\d) d"))


def test_from_virklers_cracks_to_advice_on_each_unit(browser, address, public_file, write):
    rows = public_file("virkler_cracks.csv").read_text().splitlines()[1:]
    with visit(browser, f"{address}/imperfect") as page:
        expect(page.locator(".verdict")).to_be_visible()
        settle(page)
        open_group(page, "Your data")
        upload(page, write("\n".join(["unit,time,level", *rows])), settle_unit=False)
        page.get_by_label("Another unit").fill("kcycles")
        page.keyboard.press("Enter")
        expect(page.get_by_text("68 units, 749 readings, 0 repairs")).to_be_visible()
        page.get_by_label("A unit fails at level").fill("30")
        page.get_by_role("button", name="Apply the fit").click()
        expect(page.locator(".verdict")).to_contain_text("kcycles")
        settle(page)
        open_view(page, "Details", "Your units")
        expect(page.get_by_text("keep 0, replace 3, already failed 65")).to_be_visible()
