from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.dashboard import choose, control, go, open_group, open_tab, open_view, pin, settle, type_value, visit

LABEL = "<b>x</b> *a* $b$"


def test_pin_change_share_and_report(browser, address, tmp_path):
    with visit(browser, f"{address}/availability") as page:
        expect(page.locator(".verdict")).to_contain_text("No,")
        pin(page, LABEL)
        type_value(page, "availability", "spread_under", 5)
        expect(page.locator(".verdict")).to_contain_text("Yes,")
        expect(page.locator(".phmlens-chart.main")).to_contain_text(f"Pinned: {LABEL}")

        page.get_by_role("button", name="Pin").click()
        page.get_by_role("button", name="Compare side by side").click()
        expect(page.get_by_role("columnheader", name=LABEL)).to_be_visible()
        expect(page.get_by_role("row", name="Scatter when pessimistic")).to_contain_text("20%, 15%, 10%, 5%")
        open_view(page, "What if", "One input")
        open_tab(page, "Investment")
        type_value(page, "availability", "business-fleet_size", 77)
        type_value(page, "availability", "business-development_cost", 90_000)
        verdict = page.locator(".verdict").inner_text()
        open_tab(page, "Share")
        link = page.locator(".st-key-case_link .copy-box p").inner_text()
        with page.expect_download() as download:
            page.get_by_role("button", name="Memo (.html)").click()
        download.value.save_as(tmp_path / "report.html")

    with visit(browser, link) as page:
        expect(page.locator(".verdict")).to_have_text(verdict)
        open_tab(page, "Investment")
        expect(page.get_by_text("Fleet size: 77")).to_be_visible()
        type_value(page, "availability", "spread_under", 20)
        expect(page.locator(".verdict")).to_contain_text("No,")
        expect(page).to_have_url(f"{address}/availability")

    with visit(browser, "about:blank", offline=True) as page:
        requests, complaints = [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
        page.goto((tmp_path / "report.html").as_uri())
        expect(page.locator(".verdict").first).to_contain_text(verdict.split(": ")[1].strip())
        expect(page.locator("figure img")).to_have_count(4)  # main, break-even, cash flow, tornado
        expect(page.locator("table", has_text=LABEL).first).to_be_visible()
        assert (requests, complaints) == ([page.url], [])


def test_a_damaged_link_changes_nothing_and_a_long_run_gives_way(browser, address):
    link = (Path(__file__).parents[1] / "scenarios" / "availability_format_1.link").read_text(encoding="utf-8")
    with visit(browser, f"{address}/availability?{urlsplit(link).query[:-20]}") as page:
        expect(page.locator(".caution").first).to_contain_text("The link is damaged or was cut short")
        expect(page.locator(".verdict")).to_contain_text("about €127,000 a year")

        open_view(page, "What if", "All at once")
        choose(page, control(page, "availability", "sobol", "samples"), "6,144 trials")
        page.get_by_role("button", name="Work it out").click()
        expect(page.get_by_role("progressbar")).to_be_visible()
        open_view(page, "What if", "Two inputs")
        area = page.locator(".heatmaplayer image").bounding_box()
        page.mouse.click(area["x"] + 4, area["y"] + 4, delay=100)
        expect(control(page, "availability", "accuracy_under", "typed").locator("input")).to_have_value("100%")
        open_group(page, "The algorithm")
        expect(control(page, "availability", "false_positive", "typed").locator("input")).to_have_value("0%")


def test_the_investment_is_a_click_away_and_on_the_alerts_page_is_the_verdicts_own(browser, address):
    with visit(browser, f"{address}/missions") as page:
        open_tab(page, "Investment")
        page.get_by_role("button", name="For a supplier's alerts").click()
        finding = page.get_by_role("tabpanel")
        expect(finding).to_contain_text("The investment pays")
        settle(page)
        type_value(page, "alerts", "business-development_cost", "9,000,000")
        expect(page.locator(".verdict")).to_contain_text("No,")
        expect(finding).to_contain_text("The investment does not pay")
        values = page.locator(".headlines > div", has_text="Net present value").locator(".value").all_inner_texts()
        assert len(values) == 2 and values[0] == values[1]
        go(page, "Availability")
        open_tab(page, "Investment")
        box = control(page, "availability", "business-development_cost", "typed").locator("input")
        expect(box).to_have_value("9,000,000")
        type_value(page, "availability", "business-development_cost", "1,000")
        expect(finding).to_contain_text("up-front cost: $1,000")
