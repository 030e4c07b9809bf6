"""Home's one recommendation, and a job done with ranges."""

from playwright.sync_api import expect

from tests.dashboard import control, go, open_view, press, settle, slider_track, type_value, visit

ROUGH = {
    ("offer", "detection"): "50% to 95%",
    ("offer", "false_alerts_per_year"): "0.2 to 3",
    ("case", "observed_mtbf"): "1100-2200",
    ("case", "downtime_cost"): "10k to 60k",
}


def box(page, *key):
    return control(page, *key, "typed").locator("input")


def test_home_answers_only_what_the_user_has_given_figures_for(browser, address):
    with visit(browser, address) as page:
        settle(page)
        type_value(page, "case", "corrective_cost", "52k")
        expect(page.locator(".verdict")).to_contain_text("No recommendation yet")
        expect(page.locator(".headlines, .one-line")).to_have_count(0)
        type_value(page, "offer", "detection", "70%")
        expect(page.locator(".verdict.example")).to_contain_text("buy it")
        expect(page.locator(".steps")).to_contain_text("$150,000 up front")
        expect(page.locator(".steps")).to_contain_text("Confirm or replace")
        recommendation = page.locator(".verdict").inner_text()
        go(page, "Buy monitoring?")
        expect(page.locator(".verdict")).to_have_text(recommendation)
        go(page, "Life-cycle cost")
        type_value(page, "lifecycle", "interval", 20)
        answer = page.locator(".verdict").inner_text()
        go(page, "Home")
        expect(page.locator(".one-line")).to_have_text([answer + " See its cautions." * has_caution(page)])
        for _ in range(2):
            press(page, "Undo")
        expect(page.locator(".verdict")).to_contain_text("No recommendation yet")


def has_caution(page):
    return page.locator(".has-caution").count()


def test_ranges_lead_to_a_pilot_and_its_counts_to_a_decision(browser, address):
    with visit(browser, address) as page:
        settle(page)
        press(page, "Refinery pumps")
        for key, text in ROUGH.items():
            type_value(page, *key, text)
        expect(page.locator(".verdict")).to_contain_text("Find out first: run a pilot")
        expect(page.locator(".headlines")).to_contain_text("About 45%")
        page.reload()
        settle(page)
        go(page, "Buy monitoring?")
        expect(box(page, "alerts", "detection")).to_have_value("50% to 95%")
        point, now = slider_track(page, "alerts", "detection")
        page.mouse.move(*point(now))
        page.mouse.down()
        page.mouse.move(*point(now + 0.1), steps=3)
        page.mouse.up()
        settle(page)
        expect(box(page, "alerts", "detection")).to_have_value("69.9% to 97.8%")
        press(page, "Undo")
        open_view(page, "Investment", "The pilot")
        for label, count in {"Faults warned of in time": 3, "Other faults": 2, "False alerts": 4}.items():
            page.get_by_role("textbox", name=label, exact=True).fill(str(count))
            page.keyboard.press("Enter")
            settle(page)
        press(page, "Update the answer")
        expect(page.locator(".verdict")).to_contain_text("Buy it")
        press(page, "Forget the counts")
        expect(page.locator(".headlines").first).to_contain_text("About 45%")
