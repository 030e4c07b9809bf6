"""What the alerts, availability and fleet pages open with can be read at a glance, and agrees with itself."""

import re

import numpy as np
import pytest

from engine import InputError, get_study, read_data
from engine.core.study import Caution
from engine.models.sample_files import LOG_EXAMPLES
from engine.present.studies.availability import downtime, words
from engine.present.studies.presenter import presenter

AVAILABILITY = get_study("availability")
QUICK = {"alerts": {}, "availability": {}, "fleet": {"simulated_years": 100, "map_size": 4}}
JARGON = re.compile(r"Chebyshev|metric model|percentile|advantage|\w_\w|[€$]/|\bnan\b")


def check_first_screen(name, result):
    shown = presenter(name)
    sentence, figures = str(shown.verdict(result)), shown.headlines(result)
    assert len(re.findall(r"\d[\d,.]*", sentence)) <= 3 and len(sentence) <= 200, sentence
    assert sentence.endswith(".") and ". " not in sentence, sentence
    assert 3 <= len(figures) <= 4
    assert not JARGON.search(f"{sentence} {[vars(figure).values() for figure in figures]}".replace("dict_values", ""))
    assert all(len(note) <= 150 for note in result.notes if isinstance(note, Caution))


@pytest.mark.parametrize("name", QUICK)
def test_every_example_has_one_sentence_with_at_most_three_numbers(name):
    study = get_study(name)
    for preset in study.presets:
        check_first_screen(name, study.solve(study.inputs(**preset.changes, **QUICK[name])))


@pytest.mark.slow
@pytest.mark.parametrize("changes", [{}, {"error_scale": 0.5}, {"interval": 2}, {"corrective_cost": 1e5}])
@pytest.mark.parametrize("example", LOG_EXAMPLES[:2], ids=["good", "poor"])
def test_so_has_a_log(example, changes, write):
    log = read_data(write(example.content()))
    check_first_screen("availability", AVAILABILITY.solve(AVAILABILITY.inputs(**changes), log))


@pytest.mark.parametrize("horizon", [20_000, 300_000])
def test_over_a_long_horizon_each_line_settles_at_its_long_run_level(horizon):
    result = AVAILABILITY.solve(AVAILABILITY.inputs(horizon=horizon))
    lines = [trace for trace in downtime.main_chart(result).traces if "uid" in trace]
    assert [line["uid"] for line in lines if "cheapest" in line["name"]] == ["scheduled"]
    for line in lines:
        failed, rate = (result.number(f"{line['uid']}.{key}") for key in ("failure_share", "cost_rate"))
        down = 100 + 100 * failed
        level = down * rate / (500 + 300 * failed + 50 * down)
        assert words.long_run(result, line["uid"]) == pytest.approx(level)
        assert line["y"][line["x"] > horizon / 4] == pytest.approx(level, rel=0.03)


def test_smoothing_flattens_a_regular_outage_to_its_share_of_the_time():
    time = np.arange(0, 1000.0)
    down_so_far = np.append(0, np.cumsum(time[:-1] % 100 >= 90))
    assert downtime.smoothed(time, down_so_far, 100)[150:] == pytest.approx(0.1)


def test_the_caption_says_why_when_less_downtime_loses():
    result = AVAILABILITY.solve(AVAILABILITY.inputs(preventive_time=0, downtime_cost=0, schedule_age=800))
    assert words.verdict(result).tone == "bad"
    assert words.main_caption(result).startswith("Prediction is down less, but the answer goes by cost")


def test_too_many_predictions_names_the_file_whose_lives_hold_them(write):
    lives = read_data(write("time\n" + "\n".join(str(1e6 * (1 + n / 10)) for n in range(20)), "long_lives.csv"))
    with pytest.raises(InputError, match=r"Too many predictions.*long_lives\.csv"):
        AVAILABILITY.solve(AVAILABILITY.inputs(interval=0.01), lives)
