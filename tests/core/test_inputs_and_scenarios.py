import tomllib
from pathlib import Path

import numpy as np
import pytest

from engine import InputError, Scenario, get_study, read_scenario
from engine.core.bands import with_average
from engine.studies import STUDIES
from tests.case.cases import without_guesses

AVAILABILITY = get_study("availability")
HEAD = 'format = 1\nstudy = "availability"\n'


@pytest.mark.parametrize("name", STUDIES)
def test_a_scenario_writes_every_input_and_reads_back(name):
    study = get_study(name)
    for preset in study.presets:
        inputs = study.inputs(**preset.changes).replace(currency='"\n$', time_unit="år")
        text = Scenario(name, inputs).to_toml()
        assert set(tomllib.loads(text)[name]) == set(study.inputs.declared())
        for encoding in ("utf-8", "utf-8-sig", "utf-16"):
            assert read_scenario(text.encode(encoding), study).inputs == inputs


@pytest.mark.parametrize(
    "path", sorted((Path(__file__).parents[1] / "scenarios").glob("*_1.toml")), ids=lambda p: p.stem
)
def test_scenarios_of_earlier_releases_open_whole(path):
    document = tomllib.loads(path.read_text(encoding="utf-8"))
    opened = read_scenario(path.read_bytes(), get_study(document["study"])).inputs.model_dump(mode="json")
    assert {name: opened[name] for name in document["inputs"]} == without_guesses(document["inputs"])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("format = ", "not valid TOML"),
        ('study = "availability"', "format"),
        ("format = 4", "Upgrade"),
        ('format = 1\nstudy = "other"', "'other'"),
        (HEAD + "horizon = 5", r"\[inputs\]"),
        (HEAD + "[inputs]\nhorizont = 5", "Did you mean horizon"),
        (HEAD + "[inputs]\nhorizon = -5", "above 0"),
        (HEAD + "[inputs]\nlife = [1]", "one of crack"),
        (HEAD + "[inputs]\nself = 1", "no input named"),
    ],
)
def test_damaged_scenarios(text, cause):
    with pytest.raises(InputError, match=cause):
        read_scenario(text, AVAILABILITY)


def test_inputs_that_a_scenario_omits_are_reported():
    assert "time between inspections" in read_scenario(HEAD + "[inputs]\nhorizon = 5", AVAILABILITY).notes[0]


@pytest.mark.parametrize("name", STUDIES)
def test_every_slider_holds_its_default_and_stays_valid(name):
    for item in get_study(name).inputs.declared().values():
        assert item.about.help
        if item.about.slider:
            low, high, _ = item.about.slider
            item.check((low, high))
            assert isinstance(item.default, str) or low <= np.mean(item.default) <= high, item.name


def test_moving_an_average_keeps_the_trend_and_the_limits():
    scatter = get_study("availability").inputs.declared()["spread_under"]
    assert with_average(scatter.default, 0.11, scatter) == (0.185, 0.135, 0.085, 0.035)
    assert with_average(scatter.default, 0.01, scatter) == pytest.approx((0.02, 0.04 / 3, 0.02 / 3, 0))
    assert with_average((0.3, 0.1), 0.1, scatter) == (0.15, 0.05)
    assert with_average((0.3,), 0.1, scatter) == (0.1,)


@pytest.mark.parametrize("name", ["false_positive", "accuracy_under", "accuracy_over", "spread_under", "spread_over"])
def test_an_average_gives_the_same_profile_whatever_came_before(name):
    item = get_study("availability").inputs.declared()[name]
    for start, stops in ((item.default, (0, 1, 0.01, 0.97)), ((0.5, 0.3, 0.45, 0.4), (0.99, 0.2, 0.7))):
        profile = start
        for average in (*stops, 0.31):
            profile = with_average(profile, average, item)
            item.check(profile)
        assert profile == pytest.approx(with_average(start, 0.31, item))
