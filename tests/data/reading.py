"""Shorthands for the tests of reading."""

import shlex
from pathlib import Path

import pytest

from engine import read_data
from engine.core.study import Caution
from engine.data.tables.reading import Question

CASES = Path(__file__).with_name("cases")


def warnings(data):
    return " ".join(note for note in data.notes if isinstance(note, Caution))


def rows(header, text):
    """A CSV file from a header and rows that are set apart by spaces."""
    return "\n".join([header, *text.split()]).replace("~", " ") + "\n"


def offered(refusal, after="To confirm, add:"):
    """The options that a question prints for one of its answers."""
    return shlex.split(refusal.split(after)[1].split("\n")[0])


def asked(path, *kinds, **choices):
    """The question that reading a file raises."""
    with pytest.raises(Question) as raised:
        read_data(path, *kinds, **choices)
    return raised.value


def answered(path, *kinds, label=None, **choices):
    """The file, read with the answer of this label to the first open point, or else with every suggested answer."""
    question = asked(path, *kinds, **choices)
    answer = next(each for each in question.points[0].answers if each.label == label) if label else question.suggestion
    return read_data(path, *kinds, columns={**choices.pop("columns", {}), **answer.columns}, **choices | answer.choices)
