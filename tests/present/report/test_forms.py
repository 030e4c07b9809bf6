"""The page, the slides and the workbook of a memo."""

import io
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest
from PIL import Image
from pptx import Presentation

from engine import Scenario
from engine.core.study import Caution
from engine.present.common import chart
from engine.present.report.memo import make_memo
from engine.present.report.page import memo_html
from engine.present.report.pictures import picture
from engine.present.report.slides import memo_slides
from engine.present.report.workbook import tables_workbook, workbook
from engine.present.tools.overlay import Pin
from tests.present.report.memos import Parsed, memo_of, pumps, refinery, slide_texts

pytestmark = pytest.mark.slow
LABELS = [
    "=1+1",
    "{=1+1}",
    '"></div></script><img src=x>',
    "<r>&</r>",
    r"$\x$ *a*",
    "https://example.invalid",
    "給水ポンプ",
]


def labelled(label):
    case = replace(pumps(currency=label), name=label, author=label, date=label)
    [own] = memo_of(case, "alerts").chapters
    return make_memo([replace(own, pins=[Pin(label, Scenario("alerts", own.result.inputs, label), own.result)])])


def test_the_default_memo_is_small_enough_to_mail():
    page = memo_html(memo_of(pumps(), "alerts"))
    assert "<img" in page and len(page.encode()) < 1_000_000


def test_labels_stay_text_in_the_page_and_the_workbook():
    plain = Parsed(memo_html(labelled("zq")))
    for label in LABELS:
        memo = labelled(label)
        page = Parsed(memo_html(memo))
        lifted = {"span"} if label == "給水ポンプ" else set()  # set over the pictures, whose font lacks it
        assert [tag for tag in page.tags if tag not in lifted] == [tag for tag in plain.tags if tag not in lifted]
        assert page.text.count(label) >= plain.text.count("zq") - 4  # the case file may escape its four
        cells = [cell for sheet in openpyxl.load_workbook(io.BytesIO(workbook(memo))) for row in sheet for cell in row]
        assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
        assert sum(cell.value == label for cell in cells) >= 6


def test_the_slides_keep_awkward_text_and_stay_within_their_edges():
    name = "<b>給水</b> =1+1 $\\x$ \x00\x1b\u202e " * 12
    case = replace(pumps(currency="元 $\\x$"), name=name, author="\x07" + "W" * 299)
    cautions = [Caution(f"Caution {count} is long. " * 30) for count in range(5)]
    memo = memo_of(case, "alerts", case_notes=cautions)
    content = memo_slides(memo)
    deck, texts = Presentation(io.BytesIO(content)), slide_texts(content)
    assert deck.slide_width / deck.slide_height == pytest.approx(16 / 9, rel=1e-3)
    assert texts[0].startswith("<b>給水</b> =1+1 $\\x$ \ufffd\ufffd\ufffd") and memo.next_step in texts[0]
    assert all(caution.strip() in "".join(texts) for caution in cautions)
    assert any("Cost for 60 units (元 $\\x$ a year)" in text for text in texts)  # set over the picture
    for shape in (shape for slide in deck.slides for shape in slide.shapes if not getattr(shape, "rotation", 0)):
        assert shape.top + shape.height <= deck.slide_height and shape.left + shape.width <= deck.slide_width
    assert openpyxl.load_workbook(io.BytesIO(workbook(memo)))["Memo"]["B2"].value.startswith("<b>給水</b>")
    assert "\x1b" not in memo_html(memo).split("<script>")[0].split("<details>")[0]


def test_a_picture_puts_cells_lines_and_labels_where_plotly_would():
    cells = chart.heat_map([1, 2], ["up", "down"], [[0, 1], [1, 1]], "", showscale=False)
    cells["colorscale"] = [(0, "#ff0000"), (1, "#0000ff")]
    level = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": 1, "y1": 1, "line": {"color": "#00ff00"}}
    note = {"x": 2, "y": "up", "text": "右上", "showarrow": False}
    axes = chart.axis(""), chart.axis("", type="category", autorange="reversed")
    drawn = chart.Chart("", [cells], *axes, pd.DataFrame(), {"shapes": [level], "annotations": [note]})
    content, [label] = picture(drawn, 6, 4)
    pixels = np.asarray(Image.open(io.BytesIO(content)).convert("RGB"))

    def centre(colour):
        return np.argwhere((pixels == colour).all(axis=2)).mean(axis=0) / pixels.shape[:2]

    assert centre((255, 0, 0)) == pytest.approx((0.25, 0.3), abs=0.07)
    assert centre((0, 255, 0)) == pytest.approx((0.7, 0.55), abs=0.07)
    assert (label.text, label.y, label.x) == ("右上", pytest.approx(0.25, abs=0.07), pytest.approx(0.77, abs=0.07))


@pytest.mark.parametrize("name", ["alerts", "plant"])
def test_no_slide_holds_only_a_sentence(name):
    for slide in Presentation(io.BytesIO(memo_slides(memo_of(refinery(), name)))).slides:
        texts = [shape for shape in slide.shapes if shape.has_text_frame]
        assert len(texts) < len(slide.shapes) or len(texts) > 4, slide.shapes.title.text  # with its footer and number


def test_a_sheet_too_wide_to_read_keeps_every_column_and_prints_the_first():
    table = pd.DataFrame({f"long_name_{number}": [1234.5] for number in range(60)})
    sheet = openpyxl.load_workbook(io.BytesIO(tables_workbook([("Wide", table)])))["Wide"]
    assert [cell.value for cell in sheet[1]] == list(table) and sheet.print_area.endswith("$T$3")
    assert sheet.oddFooter.left.text.endswith("the first 20 of its 60 columns")
