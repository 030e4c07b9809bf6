"""The memo, the slides and the workbook on paper: printed by Chromium and LibreOffice, and read back from the PDF."""

import io
import os
import shutil
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
from matplotlib.colors import to_rgb
from matplotlib.text import Text
from PIL import Image

from engine.case.case import LONGEST_PIN_NAME
from engine.case.files import no_files
from engine.case.scenario import Scenario
from engine.case.starters import REFINERY
from engine.present.common.finding import Finding
from engine.present.report import pictures
from engine.present.report.chapter import solved_chapters
from engine.present.report.deck import Deck
from engine.present.report.memo import make_memo
from engine.present.report.page import findings_html
from engine.present.report.workbook import workbook
from engine.present.tools.overlay import _STYLES, Pin
from engine.studies import STUDIES
from tests.dashboard import ROOT, visit
from tests.studies.plant.registers import REGISTER

LOGS = ROOT / "tests" / "data" / "cases" / "alerts"
REFINERY_FILE = ROOT / "tests" / "scenarios" / "refinery.toml"
NEAR = (0.6, 0.8, 0.9, 0.96, 1.08)
PINNED_LEVELS = {"plant": (5e4, 1e5, 2e5, 3e5, 4e5), "fleet": (14, 17, 18, 18, 21), "verification": range(5, 55, 10)}
DEFAULT_MEMOS = {
    "refinery": ["alerts", "--scenario", REFINERY_FILE],
    "log": ["alerts", "--data", LOGS / "alerts.csv", "--failures", LOGS / "failures.csv"],
    "plant": ["plant", "--data", REGISTER],
}


@pytest.fixture(autouse=True)
def programs():
    if missing := [name for name in ("pdftohtml", "localc", "loimpress") if not shutil.which(name)]:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"printing needs {', '.join(missing)} on PATH")


def pages_of(pdf):
    """Each with its texts and pictures, whose boxes are in points."""
    subprocess.run(["pdftohtml", "-xml", "-q", "-zoom", "1", "-noroundcoord", "-fmt", "png", pdf], check=True)
    return ElementTree.parse(pdf.with_suffix(".xml")).getroot().findall("page")


def printed_by_chromium(browser, file, paper="A4"):
    with visit(browser, "about:blank", offline=True) as page:
        page.goto(file.as_uri())
        page.pdf(path=(pdf := file.with_name(f"{file.stem}_{paper}.pdf")), format=paper)
    return pages_of(pdf)


def printed_by_office(file):
    profile = f"-env:UserInstallation={(file.parent / 'profile').as_uri()}"
    program = "impress" if file.suffix == ".pptx" else "calc"
    lossless = f'pdf:{program}_pdf_Export:{{"UseLosslessCompression": {{"type": "boolean", "value": "true"}}}}'
    command = ["soffice", profile, "--headless", "--convert-to", lossless, "--outdir", file.parent, file]
    subprocess.run(command, check=True, capture_output=True)
    return pages_of(file.with_suffix(".pdf"))


def off_the_page(pages):
    return [
        ElementTree.tostring(part)
        for page in pages
        for part in (*page.iter("text"), *page.iter("image"))
        for start, size in (("left", "width"), ("top", "height"))
        if not 0 <= float(part.get(start)) <= float(page.get(size)) - float(part.get(size))
    ]


def overprinted(pages):
    found = []
    for page in pages:
        texts = [text for text in page.iter("text") if "".join(text.itertext()).strip()]
        x, y, width, height = np.array([[float(t.get(k)) for t in texts] for k in ("left", "top", "width", "height")])
        across, down = (np.minimum.outer(a + b, a + b) - np.maximum.outer(a, a) for a, b in ((x, width), (y, height)))
        pairs = np.argwhere(np.triu((across > 2) & (down > 0.4 * height), 1))
        found += [["".join(texts[at].itertext()) for at in pair] for pair in pairs]
    return found


def words_of(page):
    return "".join("".join(text.itertext()) for text in page.iter("text"))


@pytest.mark.parametrize("name", DEFAULT_MEMOS)
def test_the_default_memo_is_at_most_four_pages_and_a_megabyte(name, browser, phmlens, tmp_path):
    phmlens.text("report", *DEFAULT_MEMOS[name], "-o", memo := tmp_path / "memo.html")
    for paper in ("A4", "Letter"):
        pages = printed_by_chromium(browser, memo, paper)
        assert 2 <= len(pages) <= 4, paper
        assert "Approved by" in words_of(pages[0])
        assert not off_the_page(pages) and not overprinted(pages)
    assert max(file.stat().st_size for file in (memo, *tmp_path.glob("*.pdf"))) < 1e6


def with_five_pins(name):
    """They lie close to the present scenario, where its labels are, and have the longest names."""
    [chapter], _ = solved_chapters(REFINERY.case(), [name], no_files)
    inputs, slider = chapter.result.inputs, STUDIES[name].slider
    levels = PINNED_LEVELS.get(name) or [np.mean(getattr(inputs, slider)) * share for share in NEAR]
    pins = []
    for number, level in enumerate(levels, 1):
        pinned = inputs.replace(**{slider: level})
        label = f"Offer {number} from WORLDWIDE MONITORING, with a long warranty"[:LONGEST_PIN_NAME].strip()
        pins.append(Pin(label, Scenario(name, pinned), chapter.study.solve(pinned)))
    return replace(chapter, pins=pins)


@pytest.fixture(scope="module")
def pinned():
    return {name: with_five_pins(name) for name in STUDIES}


@pytest.fixture
def figures(monkeypatch):
    """Every picture's Matplotlib figure, which knows where its texts are."""
    drawn, finished = [], pictures._Drawing.finished
    monkeypatch.setattr(pictures._Drawing, "finished", lambda self: drawn.append(self.figure) or finished(self))
    return drawn


def without_marks(figure):
    """The figure's pixels, from the bottom row up, once its markers and a map's tabs for pins are hidden."""
    axes = figure.axes[0]
    tabs = [patch for patch in axes.patches if patch.zorder == 3 and patch.get_facecolor()[3]]
    for mark in (*(line for line in axes.lines if line.get_marker() != "None"), *tabs):
        mark.set_visible(False)
    figure.canvas.draw()
    return np.asarray(figure.canvas.buffer_rgba())[::-1, :, :3].astype(int)


def picture_faults(file, figure):
    """Judge a picture from the PDF. A mark covers a label if its pixels differ from those without marks."""
    image = Image.open(file).convert("RGB").resize(tuple(map(int, figure.bbox.size)))
    pixels, faults = np.asarray(image)[::-1].astype(int), []
    in_colour = [(np.abs(pixels - 255 * np.array(to_rgb(colour))).max(axis=2) < 14) for colour, *_ in _STYLES]

    def within(box, mask):
        return mask[max(round(box.y0), 0) : round(box.y1), max(round(box.x0), 0) : round(box.x1)].any()

    [legend] = figure.legends
    names = [text.get_text() for text in legend.get_texts() if text.get_text().startswith("Pinned")]
    if len(names) < 5 or "…" in "".join(names) or not all(within(legend.get_window_extent(), c) for c in in_colour):
        faults.append(f"the legend lacks a pin: {names}")
    if min(edge.min() for edge in (pixels[0], pixels[-1], pixels[:, 0], pixels[:, -1])) < 200:
        faults.append("something is cut at the edge")
    texts = [(text.get_text(), Text.get_window_extent(text).padded(-3)) for text in figure.axes[0].texts]
    low, high = figure.axes[0].get_xlim()
    ticks = [tick for tick in figure.axes[0].get_xticklabels() if low <= tick.get_position()[0] <= high]
    texts += [(tick.get_text(), tick.get_window_extent()) for tick in ticks]
    is_marked = np.abs(pixels - without_marks(figure)).max(axis=2) > 60
    faults += [f"a mark covers {words!r}" for words, box in texts if within(box, is_marked)]
    for at, (words, box) in enumerate(texts):
        faults += [f"{words!r} overlaps {other!r}" for other, place in texts[:at] if box.overlaps(place)]
    if figure.axes[0].bbox.height < 1.8 * figure.dpi:
        faults.append("the plot is squeezed")
    return faults


@pytest.mark.parametrize("form", ["memo", "slides"])
def test_five_pins_are_all_in_the_legend_and_cover_no_figure(form, pinned, figures, browser, tmp_path):
    charts = [chapter.answer.main_chart()[0] for chapter in pinned.values()]
    if form == "memo":
        page = findings_html("", [Finding("", "", chart) for chart in charts])
        (file := tmp_path / "memo.html").write_text(page, encoding="utf-8")
        pages = printed_by_chromium(browser, file)
    else:
        deck = Deck("", "", "")
        for chart, chapter in zip(charts, pinned.values(), strict=True):
            deck.slide(chapter.heading)
            deck.banner("good", "", str(chapter.answer.verdict()), 15)
            deck.chart(chart, "")
        (file := tmp_path / "slides.pptx").write_bytes(deck.content())
        pages = printed_by_office(file)
    assert not off_the_page(pages)
    images = [image.get("src") for page in pages for image in page.iter("image")]
    faults = {name: picture_faults(*each) for name, *each in zip(pinned, images, figures, strict=True)}
    assert not any(faults.values()), faults


def test_a_mark_on_a_figure_shows_in_the_print(pinned, figures, browser, tmp_path, monkeypatch):
    monkeypatch.setattr(pictures, "move_apart", lambda notes, *rest: [note.set(position=(0, 0)) for note in notes])
    page = findings_html("", [Finding("", "", pinned["missions"].answer.main_chart()[0])])
    (file := tmp_path / "memo.html").write_text(page, encoding="utf-8")
    [image] = printed_by_chromium(browser, file)[0].iter("image")
    assert any("a mark covers" in fault for fault in picture_faults(image.get("src"), *figures))


@pytest.mark.parametrize("name", ["alerts", "plant"])
def test_each_sheet_of_the_workbook_prints_one_page_wide_and_whole(name, pinned, tmp_path):
    (file := tmp_path / "book.xlsx").write_bytes(content := workbook(make_memo([pinned[name]], {})))
    pages = printed_by_office(file)
    assert not off_the_page(pages) and not overprinted(pages)
    printed = ["".join(words_of(page).split()) for page in pages]
    for sheet in openpyxl.load_workbook(io.BytesIO(content)):
        heads, *rows = [" ".join(c for c in row if isinstance(c, str)).split() for row in sheet.values]
        own = [words for words in printed if all(head[:8] in words for head in heads)]  # a long one wraps
        assert own, f"no page has every column of {sheet.title}"
        whole = "".join(own)
        assert not [word for row in rows for word in row if word.isalpha() and word not in whole], sheet.title
    assert "###" not in "".join(printed)
    assert min(float(font.get("size")) for page in pages for font in page.iter("fontspec")) >= 8
