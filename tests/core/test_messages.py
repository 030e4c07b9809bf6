"""No sentence that a page can show names an input or a choice as the code does. Most are too rare to provoke."""

import ast
import re
from functools import cache

import pytest

from engine import InputError, get_study
from engine.core.inputs import without_code_names
from engine.data.records.draft import read_data
from engine.fitting.scores.alerts.scores import AlertScoreInputs, score_alerts
from engine.studies import STUDIES
from tests.dashboard import ROOT
from tests.data.reading import CASES

NOT_FOR_PAGES = ("engine/cli/", "engine/case/formats/")
"""Commands name their options, and the faults of a case file name its keys."""


def texts(source):
    """Each string with a space in it, other than a docstring. An f-string's values stand as braces."""
    nodes = list(ast.walk(ast.parse(source)))
    skipped = {id(node.value) for node in nodes if isinstance(node, ast.Expr)}
    skipped |= {id(part) for node in nodes if isinstance(node, ast.JoinedStr) for part in node.values}
    for node in nodes:
        parts = node.values if isinstance(node, ast.JoinedStr) else [node] if isinstance(node, ast.Constant) else []
        text = "".join(str(part.value) if isinstance(part, ast.Constant) else "{}" for part in parts)
        if " " in text and id(node) not in skipped and not re.search(r"[`=|>]|\w,[a-z]", text):  # code, or a CSV file
            yield text


@cache
def code_word():
    declared = [item for name in STUDIES for item in get_study(name).inputs.declared().values()]
    choices = {word for item in declared if not item.name.endswith("_unit") for word in item.about.choices}
    joined = "|".join(word for word in (*choices, *(item.name for item in declared)) if "_" in word)
    return re.compile(rf"(?<![\w.])(?:{joined})\b|[Ss]et (?:it|\{{\}}) to (?:{'|'.join(choices)})\b")


def code_words(source):
    return [found for text in texts(source) for found in code_word().findall(text)]


def test_no_sentence_holds_a_code_word():
    assert code_words('raise E(f"Set {title} to auto, or use left_out.")') == ["Set {} to auto", "left_out"]
    paths = [path for folder in ("engine", "ui", "pages") for path in (ROOT / folder).rglob("*.py")]
    shown = (path for path in paths if not path.relative_to(ROOT).as_posix().startswith(NOT_FOR_PAGES))
    assert not {path.name: words for path in shown if (words := code_words(path.read_text(encoding="utf-8")))}


def test_a_command_is_given_the_word_for_a_choice_and_a_page_only_its_label():
    log = read_data(CASES / "alerts" / "few_named_alerts.csv", failures=CASES / "alerts" / "few_named_failures.csv")
    with pytest.raises(InputError, match=r"“Not monitored” \(left_out\)") as refusal:
        score_alerts(log, AlertScoreInputs(monitored_units=log.logged_units))
    assert without_code_names(str(refusal.value)).endswith("or set Units with failures only to “Not monitored”.")
