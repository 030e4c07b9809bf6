"""Replacement records and, in shadow mode, prediction logs."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from engine import InputError, read_data
from engine.core.study import Caution
from engine.present.studies.verification import charts, words
from engine.studies.verification import STUDY, views


@pytest.fixture
def load(write):
    return lambda text: read_data(write(text), *STUDY.file_kinds)


def records(**columns):
    missed = columns.pop("missed")
    return pd.DataFrame({"outcome": np.where(missed, "failed", "preventive"), **columns}).to_csv(index=False)


def cautions(result):
    return " ".join(note for note in result.notes if isinstance(note, Caution))


def mass(n, x, lower, upper):
    return np.diff(stats.beta.cdf([lower, upper], n - x + 1, x + 1))[0]


def test_dated_records_give_the_counts_and_the_day_of_verification(load):
    missed, dates = np.isin(np.arange(200), [10, 50, 90, 130]), pd.date_range("2024-01-01", periods=200)
    data = load(records(missed=missed[::-1], date=dates[::-1]))
    inputs = STUDY.inputs(replacements=7, misses=7)
    result, campaign = STUDY.solve(inputs, data), views.growth(inputs, data)
    assert (result.inputs.replacements, result.inputs.misses) == (200, 4)
    assert (result.summary["growth.verified_at"], result.summary["growth.failed_at"]) == (168, None)
    assert list(campaign.curve.query("missed")["replacements"]) == [11, 51, 91, 131]
    assert f"passes at replacement 168, on {dates[167]:%Y-%m-%d}" in words.growth_sentence(result, campaign)
    assert "earns trust" in words.growth_sentence(STUDY.solve(inputs.replace(shadow=True), data), campaign)

    strict = STUDY.solve(inputs.replace(baseline=[{"replacements": 20, "confidence": 0.5}]), data)
    assert strict.summary["verified"]
    assert "the trial failed" in words.verdict(strict).reason
    assert "below the floor at replacement 20" in cautions(strict)
    assert "by its deadline of 167" in cautions(STUDY.solve(inputs.replace(deadline=167), data))


def test_100_000_records_are_all_judged_and_thinly_drawn(load):
    missed = np.random.default_rng(1).random(100_000) < 0.03
    data, inputs = load(records(missed=missed)), STUDY.inputs(deadline=100_000, lower=0.968, upper=0.972)
    campaign, n = views.growth(inputs, data), np.arange(1, 40_001)
    x = np.cumsum(missed)[: len(n)]
    reached = np.diff(stats.beta.cdf([[0.968], [0.972]], n - x + 1, x + 1), axis=0)[0] >= 0.9
    assert campaign.ending.verified_at == n[reached][0]
    assert campaign.is_thinned and len(campaign.curve) < 2000
    result = STUDY.solve(inputs, data)
    assert charts.growth(result, campaign).table["confidence"].iloc[-1] == result.number("confidence")


def test_named_modes_are_independent_betas(load):
    modes = ["Seal"] * 60 + ["seal"] * 40 + ["bearing"] * 50 + ["wiring"] * 3 + [""] * 2
    data = load(records(missed=np.isin(np.arange(155), [0, 70, 100, 150, 151, 152, 153]), mode=modes))
    listed = [
        {"name": "BEARING", "mtbf": 1, "lower": 0.9, "upper": 1},
        {"name": "seal", "mtbf": 1, "lower": 0.95, "upper": 0.99},
        {"name": "shaft", "mtbf": 1, "lower": 0.5, "upper": 1},
        {"name": "wiring", "mtbf": 1, "predicted": False},
    ]
    inputs = STUDY.inputs(modes=listed)
    result, own = STUDY.solve(inputs, data), [mass(50, 1, 0.9, 1), mass(100, 2, 0.95, 0.99), 0.5]
    assert list(result.tables["modes"]["confidence"]) == pytest.approx(own)
    assert result.number("joint_confidence") == pytest.approx(np.prod(own))
    assert "leave out 2 records with a blank or unlisted mode, of which 1 failed" in cautions(result)
    pair = views.pair_map(inputs, data, 0, 1)
    assert pair.chances.sum(axis=0) @ pair.across == pytest.approx(50 / 52, abs=2e-3)

    unlisted = STUDY.solve(STUDY.inputs(), data).tables["modes"].set_index("mode")
    assert len(unlisted) == 3
    assert unlisted["confidence"]["bearing"] == pytest.approx(mass(50, 1, 0.95, 0.99))

    nameless = STUDY.inputs(**STUDY.presets[-1].changes)
    on_totals = STUDY.solve(nameless.replace(replacements=155, misses=7))
    assert STUDY.solve(nameless, data).number("joint_confidence") == on_totals.number("joint_confidence")
    assert "only the total counts" in cautions(STUDY.solve(nameless, data))


def test_the_component_picks_its_records(load):
    data = load(records(missed=[True, False, False, True, True], component=["Pump"] * 3 + ["valve"] * 2))
    together, pump = (STUDY.solve(STUDY.inputs(component=name), data) for name in ("", "pump"))
    assert (together.inputs.replacements, pump.inputs.replacements, pump.inputs.misses) == (5, 3, 1)
    assert "'Pump', 'valve'" in cautions(together)
    assert not cautions(pump)
    with pytest.raises(InputError, match=r"Which records count.*'Pump', 'valve'"):
        STUDY.solve(STUDY.inputs(component="fan"), data)


def test_good_components_do_not_carry_a_bad_one(load):
    names, inputs = ["pump"] * 380 + ["valve"] * 20, STUDY.inputs(upper=1)
    lopsided, even = (
        load(records(missed=missed, component=names)) for missed in (np.arange(400) >= 392, np.arange(400) % 50 == 0)
    )
    assert words.verdict(STUDY.solve(inputs, lopsided)).answer == "Only as a whole, so judge each component:"
    assert words.verdict(STUDY.solve(inputs, even)).tone == "good"


def test_only_a_unit_s_first_alarm_counts(load):
    rows = ["z,70,19,30", "z,90,50,10", "late,70,40,30", "late,86,20,14", "a,85,20,15", "a,95,3,5", "mute,95,21,5"]
    data = load("\n".join(["unit,age,predicted,actual", *rows]))
    result = STUDY.solve(STUDY.inputs(alarm_threshold=20, warning_time=15), data)
    units = result.tables["units"]
    assert list(zip(units["unit"], units["missed"], strict=True)) == [
        ("z", False),
        ("late", True),
        ("a", False),
        ("mute", True),
    ]
    assert words.verdict(result).reason.startswith("in a replay of the log")


def test_the_turbofan_log(phmlens, public_file):
    path = public_file("turbofan_predictions.csv")
    document = phmlens.json("run", "verification", "--data", path, "--tables", alarm_threshold=20, warning_time=15)
    assert (document["inputs"]["misses"], document["inputs"]["replacements"]) == (4, 20)
    assert not any("start at age" in note for note in document["notes"])


def test_the_pump_work_orders(phmlens, public_file):
    command = ["run", "verification", "--data", public_file("pump_work_orders.csv")]
    assert "For routine work" in phmlens.refusal(*command)
    inputs = phmlens.json(*command, "--status", "Preventative=working")["inputs"]
    assert (inputs["misses"], inputs["replacements"]) == (18, 27)
