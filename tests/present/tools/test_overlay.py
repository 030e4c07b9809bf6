from dataclasses import replace

import pandas as pd
import pytest

from engine import Scenario, get_study
from engine.present.common import chart
from engine.present.common.chart import Chart, PinnedParts
from engine.present.tools.answer import Answer
from engine.present.tools.overlay import Pin, with_pins

BLANK = Chart("", [], {"range": [0, 10]}, {}, pd.DataFrame({"x": [1]}))


def declaring(**parts):
    return replace(BLANK, pinned=PinnedParts(**parts))


def line(x, y, name):
    return chart.line(x, y, name, chart.BLUE)


def test_bars_are_matched_by_policy_whatever_their_labels():
    now = declaring(totals={"scheduled": (5, "Every 540 h"), "predictive": (4, "Every alarm")})
    pinned = declaring(totals={"predictive": (3, "Every alarm"), "scheduled": (7, "Never")})
    [marks] = with_pins(now, {"A": pinned})[0].traces
    assert dict(zip(marks["y"], marks["x"], strict=True)) == {"Every 540 h": 7, "Every alarm": 3}


def test_lines_are_cut_to_the_present_ones_and_an_unchanged_alternative_is_not_repeated():
    same = line([0, 10], [5, 5], "Same")
    now = declaring(lines=[line([0, 10], [0, 1], "Own")], alternatives=[same])
    pinned = declaring(lines=[line([0, 20], [0, 4], "Own")], alternatives=[same, line([0, 10], [6, 6], "Moved")])
    own, moved = with_pins(now, {"A": pinned})[0].traces
    assert (own["name"], own["x"].tolist(), own["y"].tolist()) == ("Pinned: A", [0, 10], [0, 2])
    assert moved["name"] == "Pinned: A, Moved"


def test_a_pin_that_cannot_be_seen_is_named():
    drawn, remark = with_pins(
        BLANK, {"Far": declaring(position=(11, 0)), "Near": declaring(position=(9, 0)), "X": None}
    )
    assert remark == "“Far” lies outside the axes. “X” is not drawn, as its units or axes differ."
    assert drawn.table["scenario"].tolist() == ["Now", "Far", "Near"]


@pytest.mark.parametrize(
    ("name", "changes", "position"),
    [("verification", {"replacements": 150, "misses": 3}, (150, 3)), ("missions", {"error_sd": 70}, (70,))],
)
def test_a_pin_is_marked_at_its_own_inputs(name, changes, position):
    study = get_study(name)
    inputs = study.inputs(**changes)
    answer = Answer(name, study.solve(study.inputs()), [Pin("A", Scenario(name, inputs), study.solve(inputs))])
    [mark] = [t for t in answer.main_chart()[0].traces if "Pinned" in t.get("name", "") and t["mode"] == "markers"]
    assert (mark["x"][0], mark["y"][0])[: len(position)] == position
