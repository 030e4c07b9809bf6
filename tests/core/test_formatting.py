import re
from importlib import import_module

import numpy as np
import pandas as pd
import pytest

from benchmarks.calibration.worlds import WORLDS, as_log, draw_table
from engine import get_study
from engine.core.formatting import percent, percent_as_given
from engine.present.common.chart import BLUE, Chart, axis, line
from engine.present.studies.verification.words import headlines
from engine.present.tools.labels import Output, show_level
from tests.dashboard import ROOT


@pytest.mark.parametrize(
    ("share", "decimals", "text"),
    [
        (0.9996, None, "99.96%"),
        (0.999996, None, "over 99.99%"),
        (0.996, 0, "99.6%"),
        (0.004, 0, "0.4%"),
        (1e-20, None, "under 0.01%"),
        (-0.9996, None, "-99.96%"),
        (0, 2, "0%"),
        (sum([0.1] * 10), None, "100%"),
        (12.5, None, "1,250%"),
    ],
)
def test_percentages(share, decimals, text):
    assert percent(share, decimals) == text


def test_nothing_short_of_certain_reads_as_certain():
    for gap in 10 ** np.random.default_rng(0).uniform(-11, -1, 300):
        for share in (gap, 1 - gap):
            for text in (percent_as_given(share), *(percent(share, decimals) for decimals in (None, 0, 1, 2, 4))):
                assert 0 < float(text.split()[-1][:-1]) < 100, share


def test_a_chart_does_not_round_to_certainty_under_the_pointer():
    shares = [0, 1e-6, 0.5, 0.99999, 1]
    chart = Chart("", [line(range(5), shares, "", BLUE)], axis(""), axis("", percent=True), pd.DataFrame())
    assert chart.figure().data[0].hovertext == ("0%", "under 0.01%", "50.00%", "over 99.99%", "100.00%")


def test_the_tools_do_not_round_an_input_to_certainty():
    assert show_level(get_study("verification").inputs(), "required_confidence", 0.999996) == "over 99.99%"


def test_missions_that_all_but_never_succeed(phmlens):
    text = phmlens.text("run", "missions", mission_length=900)
    assert "over 99.99%" in text and "100%" not in text


def test_no_module_rounds_a_percentage_by_itself():
    own_format = re.compile(r"(?<!%)\{[^{}]*:[+,]*\.\d%\}")  # not Plotly's %{…}
    sources = [path for folder in ("engine", "ui", "pages") for path in (ROOT / folder).rglob("*.py")]
    assert not [path for path in sources if own_format.search(path.read_text(encoding="utf-8"))]


def test_no_axis_rounds_a_tick_to_certainty():
    decimals = int(axis("", percent=True)["tickformat"].strip(".~%"))
    assert float(f"{100 * (1 - 2e-9):.{decimals}f}") < 100
    sources = (ROOT / "engine").rglob("*.py")
    assert not [path for path in sources if re.search(r'tickformat"?[=:] ?"\.\d~?%', path.read_text(encoding="utf-8"))]


def test_a_tool_does_not_round_its_output_to_certainty():
    assert Output("confidence", "", "%", "", 100, is_share=True).show(0.9996) == "99.96%"


@pytest.mark.parametrize("study", ["availability", "lifecycle"])
def test_a_log_without_a_failure_is_not_shown_as_certain(study):
    log = as_log(draw_table(WORLDS["B"], 10, np.random.default_rng(0)))
    result = get_study(study).solve(get_study(study).inputs(interval=10, alarm_intervals=12), log)
    table = import_module(f"engine.present.studies.{study}.words").overview(result).set_index("Policy")
    failing = table["Units that fail"]
    assert failing.iloc[0] == "100%"  # running to failure
    assert "none seen" in failing.tolist()
    assert set(failing.index[failing == "0%"]) <= {"No errors, same threshold", "Perfect prediction"}


def test_a_record_without_a_miss_is_not_shown_as_certain():
    study = get_study("verification")
    figures = headlines(study.solve(study.inputs(replacements=200, misses=0)))
    assert {figure.label: figure.value for figure in figures}["Failures avoided so far"] == "All 200"
