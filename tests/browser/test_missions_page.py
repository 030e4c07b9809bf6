from playwright.sync_api import expect

from tests.dashboard import control, open_group, open_view, settle, type_value, upload, visit


def typed(page, name):
    return control(page, "missions", name, "typed").locator("input")


def test_from_the_verdict_through_every_view(browser, address):
    with visit(browser, f"{address}/missions") as page:
        verdict = page.locator(".verdict")
        expect(verdict).to_contain_text("3.8% of the time against the best schedule, and would win even if")
        expect(page.get_by_text("138 h", exact=True)).to_be_visible()
        settle(page)
        box = page.locator(".phmlens-chart").bounding_box()
        assert box["y"] + box["height"] <= 768

        for length in (1, 20):  # to a time axis that is cut off, and back
            type_value(page, "missions", "mission_length", length)
        page.wait_for_function(
            """() => {
                const [low, high] = document.querySelector('.phmlens-chart')._fullLayout.yaxis.range;
                return 20 < low && low < 21.4 && 23.8 < high && high < 25;
            }"""
        )

        type_value(page, "missions", "error_sd", 200)
        open_view(page, "Method", "Check by simulation")
        expect(page.get_by_text("Prediction is worse (t =")).to_be_visible()

        open_view(page, "Details", "Safety margin")
        expect(page.get_by_role("button", name="Use it")).to_be_disabled()
        type_value(page, "missions", "error_sd", 60)
        page.get_by_role("button", name="Use it").click()
        expect(page.locator(".headlines")).to_contain_text("no quicker than yours")

        open_view(page, "Details", "Who wins where")
        page.locator(".nsewdrag").click(position={"x": 6, "y": 30}, force=True)
        expect(typed(page, "error_sd")).to_have_value("0")

        open_view(page, "Method", "The paper's experiment")
        expect(page.get_by_role("columnheader", name="Better, paper")).to_be_visible()
        shapes = page.get_by_label("Shapes of life")
        for text, answer in (("2 to 3", "cannot read"), ("2, 3", "Over 200 cases")):
            shapes.fill(text)
            shapes.press("Enter")
            expect(page.get_by_text(answer)).to_be_visible()
            settle(page)
            expect(shapes).to_have_value(text)
        expect(page.get_by_role("columnheader", name="Better, paper")).to_have_count(0)


def test_lives_that_need_a_shape(browser, address, write):
    with visit(browser, f"{address}/missions") as page:
        open_group(page, "Your data")
        upload(page, write("time\n400+\n650+\n800+\n900"))
        expect(page.get_by_text("has no finite Weibull fit")).to_be_visible()
        page.get_by_role("button", name="Assume shape 2 and fit the scale").click()
        expect(page.get_by_text("fitted to your 4 units")).to_be_attached()
        open_view(page, "Details", "Your lives")
        expect(page.get_by_text("With a Weibull shape of 2, half fail by 1,187 h")).to_be_visible()
        expect(page.get_by_role("figure", name="Weibull probability plot")).to_be_visible()
