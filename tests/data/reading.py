"""Shorthands for the tests of reading."""

import shlex
from pathlib import Path

from engine.core.study import Caution

CASES = Path(__file__).with_name("cases")


def warnings(data):
    return " ".join(note for note in data.notes if isinstance(note, Caution))


def rows(header, text):
    """A CSV file from a header and rows that are set apart by spaces."""
    return "\n".join([header, *text.split()]).replace("~", " ") + "\n"


def offered(refusal, after="To confirm, add:"):
    """The options that a question prints for one of its answers."""
    return shlex.split(refusal.split(after)[1].split("\n")[0])
