"""The memo from the Share tab, and on paper."""

import re
from dataclasses import replace

from playwright.sync_api import expect

from engine.case.formats.writing import case_link
from engine.core.study import Caution
from engine.present.report.page import memo_html
from engine.studies import get_study
from tests.dashboard import open_tab, settle, visit
from tests.present.report.memos import Parsed, memo_of, pumps, slide_texts


def saved(page, label):
    with page.expect_download(timeout=120_000) as download:
        page.get_by_role("button", name=label).click()
    return download.value.path().read_bytes()


def test_the_share_tab_gives_the_ticked_studies_under_the_typed_name(browser, address):
    with visit(browser, case_link(pumps(), get_study("missions"), f"{address}/missions")) as page:
        open_tab(page, "Share")
        page.locator("[data-testid=stCheckbox]", has_text="Buy monitoring").locator("label").click()
        settle(page)
        page.get_by_label("Author").fill("<b>Ann</b>")
        page.keyboard.press("Enter")
        settle(page)
        text = Parsed(saved(page, "Memo (.html)").decode()).text
        first = slide_texts(saved(page, "Slides (.pptx)"))[0]
        for part in ("Process pumps", "<b>Ann</b>", "Yes, buy it"):
            assert part in text and part in first
        assert "Missions: " in text and "Verification: " not in text


def test_a_crowded_first_page_prints_on_one_sheet(browser, tmp_path):
    case = replace(pumps(currency="Norwegian kroner"), name="給水ポンプ " * 50, author="W" * 300, date="May " * 75)
    memo = memo_of(case, "alerts", "imperfect", case_notes=[Caution(f"Caution {n} is long. " * 30) for n in range(5)])
    (file := tmp_path / "memo.html").write_text(memo_html(memo), encoding="utf-8")
    with visit(browser, "about:blank", offline=True) as page:
        page.goto(file.as_uri())
        expect(page.locator("figure img")).to_have_count(3)
        assert page.evaluate("document.body.scrollWidth") == 690
        assert page.evaluate("parseFloat(getComputedStyle(document.querySelector('.first-page')).fontSize)") >= 11
        page.add_style_tag(content="body > :not(.first-page) { display: none; }")
        for paper in ("A4", "Letter"):
            assert len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) == 1
