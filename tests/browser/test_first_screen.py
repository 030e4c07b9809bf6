"""What every page owes its reader: the answer within the first screen, and no serious fault of accessibility."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from engine.models.simulated_records import simulated_log
from engine.studies import STUDIES, get_study
from tests.dashboard import go, open_group, open_tab, open_view, settle, show_example, upload, visit

WIDTH, HEIGHT = 1366, 768
TABS = ["Answer", "Details", "What if", "Investment", "Share", "Method"]


def start_with_pumps(page):
    page.get_by_role("button", name="Process pumps").click()
    expect(page.get_by_role("button", name="Undo")).to_be_enabled()


def serious_faults(page, part="html"):
    """In a `part` of the page as it stands. A theme changes only colours, so the dark one is checked for those."""
    faults = []
    if not page.evaluate("Boolean(window.axe)"):
        page.evaluate(Axe().axe_script)
    for theme in ("light", "dark"):
        page.emulate_media(color_scheme=theme)
        expect(page.get_by_test_id("stApp")).to_have_css("color-scheme", theme)
        page.wait_for_function("document.getAnimations().every(each => each.playState !== 'running')")
        faults += page.evaluate(
            """async ([theme, part]) => {
                const rules = theme === 'dark' ? { runOnly: ['color-contrast', 'link-in-text-block'] } : {};
                const { violations } = await axe.run(part, { resultTypes: ['violations'], ...rules });
                return violations
                    .filter(rule => ['serious', 'critical'].includes(rule.impact))
                    .flatMap(rule => rule.nodes
                        .map(node => `${theme} ${rule.id}: ${node.html.slice(0, 250)} ${node.failureSummary}`));
            }""",
            [theme, part],
        )
    page.emulate_media(color_scheme="light")
    return faults


def expect_the_answer_in_view(page, name):
    expect(page.locator(".caution:visible")).to_have_count(1)
    assert 3 <= page.locator(".headlines .value").count() <= 4, name
    chart = page.locator(".phmlens-chart.main")
    page.wait_for_function("plot => plot._fullLayout.height === plot.clientHeight", arg=chart.element_handle())
    box, toolbar = chart.bounding_box(), chart.locator(".modebar").bounding_box()
    assert box["y"] + box["height"] <= HEIGHT, name
    assert box["x"] + box["width"] <= toolbar["x"] + 2 <= WIDTH - toolbar["width"], name
    for part in (page.locator("h1"), page.locator(".verdict"), chart.locator(".xtitle")):
        expect(part).to_be_in_viewport(ratio=0.99, timeout=1000)
    expect(page.get_by_test_id("stTopNavLink").filter(has_text="Your data").locator("p")).to_be_in_viewport(
        ratio=1, timeout=1000
    )


def test_every_study_is_accessible_and_has_its_answer_and_chart_on_the_first_screen_under_a_caution(browser, address):
    with visit(browser, address) as page:
        start_with_pumps(page)
        page.wait_for_function("Object.keys(sessionStorage).some(key => key.startsWith('phmlens'))")
        for name, study in STUDIES.items():
            page.goto(f"{address}/{name}?scenario=damaged")  # which brings a caution on any page
            expect(page.locator(".phmlens-chart.main[data-drawn]")).to_be_visible()
            settle(page)
            expect(page.locator(".examples")).to_contain_text("example values")
            tabs = [tab for tab in TABS if (name, tab) != ("plant", "Investment")]  # its answer is the business case
            assert page.get_by_role("tab").all_inner_texts() == tabs, study.title
            expect_the_answer_in_view(page, name)
            assert 5 <= page.locator(".st-key-main_controls > *").count() <= 9, name
            last = page.get_by_role("tab").last.bounding_box()
            assert last["x"] + last["width"] < WIDTH, name
            assert not serious_faults(page), name


def test_the_chart_makes_room_for_an_example_its_file_and_its_cautions(browser, address, write):
    with visit(browser, address) as page:
        start_with_pumps(page)
        go(page, "Availability")
        show_example(page, get_study("availability").presets[0].label)
        open_group(page, "Your data")
        upload(page, write(simulated_log(units=8, seed=1).to_csv(index=False)))
        expect(page.locator(".st-key-example_bar")).to_be_visible()
        expect_the_answer_in_view(page, "availability")


def test_no_other_page_or_shared_tab_has_a_serious_fault_of_accessibility(browser, address):
    faults = {}
    with visit(browser, address) as page:
        start_with_pumps(page)
        for title in ("Home", "Your data"):
            go(page, title)
            faults[title] = serious_faults(page)
        page.get_by_role("button", name="Three models compared").click()
        settle(page)
        faults["a log"] = serious_faults(page)
        go(page, STUDIES["alerts"].title)
        for tab in TABS[1:]:
            open_tab(page, tab)
            faults[tab] = serious_faults(page, "[role=tabpanel]")
        open_view(page, "What if", "One input")
        faults["One input"] = serious_faults(page, "[role=tabpanel]")
        assert not any(faults.values()), "\n".join(f"{place}: {each}" for place in faults for each in faults[place])

        page.evaluate("document.querySelector('.verdict').style.color = '#ddd'")
        assert any("color-contrast" in fault for fault in serious_faults(page, ".verdict"))
