import re
import unicodedata

import pandas as pd
import pytest

from engine.core.formatting import percent, readable
from engine.present.common.text import for_label, to_csv


def test_a_spreadsheet_will_not_run_a_label():
    table = pd.DataFrame({"=name": pd.Categorical(["=1+1", "-x", "plain"]), "value": [-1, 2, 3]})
    assert to_csv(table).decode("utf-8-sig").splitlines() == ["'=name,value", "'=1+1,-1", "'-x,2", "plain,3"]


@pytest.mark.parametrize(("value", "text"), [(22862.4, "22,862"), (8.5805, "8.58"), (0.003462, "0.00346"), (5.0, "5")])
def test_readable(value, text):
    assert readable(value) == text


def test_a_small_share_is_not_shown_as_nothing():
    assert [percent(share) for share in (0, 2e-5, 0.0042, 0.1431)] == ["0%", "under 0.01%", "0.42%", "14.3%"]


@pytest.mark.parametrize("text", ["Up-front cost ($)", "Today's practice: none", "Cost [€], R&D, 5%?", "my_lives.csv"])
def test_a_label_without_markup_is_not_escaped(text):
    assert for_label(text) == text


@pytest.mark.parametrize(
    "text", ["*a*", "_a_", "`a`", "~~a~~", "$a$", "[a](b)", "![a](b)", "<b>", "&amp;", "# a", "1. a", "- a", "a\\(b"]
)
def test_a_label_with_markup_reads_the_same_and_gains_no_backslash(text):
    label = for_label(text)
    assert label != text == unicodedata.normalize("NFKC", re.sub("[\u2060\ufeff]", "", label))
