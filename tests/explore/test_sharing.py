import base64
import csv
import io
import zlib
from pathlib import Path

import pytest

from engine import InputError, Scenario, get_study, read_scenario
from engine.case.scenario import read_link
from engine.studies import STUDIES

AVAILABILITY = get_study("availability")
SCENARIOS = Path(__file__).parents[1] / "scenarios"
LINK = (SCENARIOS / "availability_format_1.link").read_text(encoding="utf-8").strip()


def packed(content):
    return base64.urlsafe_b64encode(zlib.compress(content)).decode()


@pytest.mark.parametrize("name", STUDIES)
def test_a_link_restores_every_input(name):
    study = get_study(name)
    for preset in study.presets:
        inputs = study.inputs(**preset.changes).replace(currency="&?#= ¥")
        scenario = Scenario(name, inputs, "my log.csv")
        link = scenario.to_link("http://127.0.0.1:8501/page")
        assert read_link(link, study) == scenario
        assert len(link) < 2000  # which every browser and mail program takes


def test_a_link_of_format_1_opens_whole():
    scenario = read_link(LINK, AVAILABILITY)
    of_file = read_scenario((SCENARIOS / "availability_format_1.toml").read_bytes(), AVAILABILITY).inputs
    assert scenario.inputs == of_file.replace(fleet_size=35, discount_rate=0.06)


@pytest.mark.parametrize(
    ("link", "cause"),
    [
        (LINK[:-3], "cut short"),
        (LINK[:200] + LINK[200:210][::-1] + LINK[210:], "damaged"),
        ("", "damaged"),
        ("é", "damaged"),
        (packed(b" " * 5_000_000), "damaged"),
        (packed(b"format = 4"), "Upgrade phmlens"),
        (packed(b'format = 1\nstudy = "other"'), "'other'"),
        (packed(b'format = 1\nstudy = "availability"\nbusiness = 3\n[inputs]'), r"\[business\]"),
        (packed(b'format = 1\nstudy = "availability"\n[inputs]\n[business]\nyears = -1'), "Years"),
    ],
    ids=range(9),
)
def test_damaged_and_newer_links(link, cause):
    with pytest.raises(InputError, match=cause):
        read_link(link, AVAILABILITY)


def test_the_documented_example_runs(capsys):
    page = (SCENARIOS.parents[1] / "docs" / "decisions.md").read_text(encoding="utf-8")
    exec(page.split("```python")[1].split("```")[0].replace("phmlens.engine", "engine"), {})
    assert "Crossing(paying=" in capsys.readouterr().out


def test_labels_stay_text_in_a_sweep(phmlens, tmp_path):
    phmlens.text("sweep", "availability", "--vary=currency==1+1,@x", "--workers=0", "-o", tmp_path / "out.csv")
    rows = csv.DictReader(io.StringIO((tmp_path / "out.csv").read_text(encoding="utf-8-sig")))
    assert [row["currency"] for row in rows] == ["'=1+1", "'@x"]
