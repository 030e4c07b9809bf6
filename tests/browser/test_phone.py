"""Every first screen on a phone 390 pixels wide: nothing covers the answer, and its chart can be read."""

from playwright.sync_api import expect

from engine.case.formats.writing import case_link
from engine.case.starters import REFINERY
from engine.studies import STUDIES, get_study
from tests.dashboard import settle, visit

PHONE = {"viewport": {"width": 390, "height": 844}, "is_mobile": True, "has_touch": True}
MEASURE = """plot => {
    const texts = [...plot.querySelectorAll('svg text')]
        .filter(text => text.textContent.trim() && !text.closest('.hoverlayer'))
        .map(text => ({ words: text.textContent, box: text.getBoundingClientRect(), text }))
        .filter(({ box }) => box.width);
    const shared = (a, b, low, high) => Math.min(a[high], b[high]) - Math.max(a[low], b[low]);
    const overlap = (a, b) => shared(a, b, 'left', 'right') > 1 && shared(a, b, 'top', 'bottom') > 4;
    const [own, area] = [plot, plot.querySelector('.nsewdrag')].map(each => each.getBoundingClientRect());
    const isCut = box => box.left < own.left - 1 || box.right > own.right + 1
        || box.top < own.top - 2 || box.bottom > own.bottom + 2;
    return {
        width: area.width,
        height: area.height,
        overlaps: texts.flatMap((one, at) =>
            texts.slice(at + 1).filter(other => overlap(one.box, other.box)).map(other => [one.words, other.words])),
        cut: texts.filter(({ box }) => isCut(box)).map(({ words }) => words),
        smallest: Math.min(...texts.map(({ text }) => parseFloat(text.style.fontSize))),
        scrolls: [...plot.querySelectorAll('.legend .scrollbar')].some(bar => bar.getAttribute('height') > 0),
    };
}"""


def chart_faults(page):
    found = page.locator(".phmlens-chart.main").evaluate(MEASURE)
    faults = {name: found[name] for name in ("overlaps", "cut", "scrolls") if found[name]}
    least = {"width": 210, "height": 110, "smallest": 10}
    return faults | {name: found[name] for name in least if found[name] < least[name]}


def expect_uncovered(page, selector):
    part = page.locator(selector).first
    expect(part).to_be_in_viewport(ratio=0.99)
    assert part.evaluate(
        """part => {
            const { x, y, width, height } = part.getBoundingClientRect();
            return [0.05, 0.5, 0.95].every(
                at => part.contains(document.elementFromPoint(x + at * width, y + height / 2)));
        }"""
    ), selector
    assert page.locator(".stMain").evaluate("main => main.scrollWidth <= main.clientWidth")


def test_a_link_opens_on_the_answer_and_a_readable_chart_on_every_page(browser, address):
    faults = {}
    with visit(browser, "about:blank", **PHONE) as page:
        for name in STUDIES:
            page.goto(case_link(REFINERY.case(), get_study(name), f"{address}/{name}"))
            expect(page.locator(".phmlens-chart.main[data-drawn]")).to_be_visible()
            settle(page)
            for part in ("h1", ".verdict", ".headlines"):
                expect_uncovered(page, part)
            faults[name] = chart_faults(page)
        for name in ("", "data"):
            page.goto(f"{address}/{name}")
            settle(page)
            expect_uncovered(page, "h1")
    assert not any(faults.values()), faults


def test_turning_the_phone_gives_the_wide_chart_and_back(browser, address):
    with visit(browser, f"{address}/missions", **PHONE) as page:
        labels = page.locator(".phmlens-chart.main .annotation")
        expect(page.locator(".phmlens-chart.main .legend")).to_contain_text("Run to failure")
        page.set_viewport_size({"width": 740, "height": 390})
        expect(labels.filter(has_text="Run to failure")).to_have_count(1)
        page.set_viewport_size(PHONE["viewport"])
        expect(labels).to_have_count(0)
        settle(page)
        assert not chart_faults(page)
        page.add_style_tag(content=".phmlens-chart text { font-size: 40px !important; }")
        assert {"overlaps", "cut"} <= chart_faults(page).keys()
