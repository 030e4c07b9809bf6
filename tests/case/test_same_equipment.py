"""Every study prices the same equipment, whatever it knows of MTBFs, failure modes and standbys."""

import re
from pathlib import Path

import numpy as np
import pytest

from engine import InputError, get_study
from engine.case.changes import changed, described
from engine.case.formats.reading import read_case
from engine.case.scenario import Scenario
from engine.present.studies.presenter import presenter

REFINERY = read_case((Path(__file__).parents[1] / "scenarios" / "refinery.toml").read_text(), None)
AMPLE = {"spares": 1000, "crews": 1000, "holding_cost": 0.0, "map_size": 0}


def solved(case, name, **own):
    return Scenario.of(case.with_values(name, own, typed=True), get_study(name)).solve()


def random_case(seed):
    rng = np.random.default_rng(seed)
    shares = rng.dirichlet([2, 2, 1])[: rng.integers(3)]
    modes = [
        {
            "name": str(row),
            "share": share,
            "sudden_share": rng.random(),
            "corrective_cost": rng.uniform(1e4, 9e4),
            "corrective_time": rng.uniform(1, 20),
        }
        for row, share in enumerate(shares.tolist())
    ]
    size = int(rng.integers(1, 5))
    changes = {"failure_modes": modes, "group_size": size, "group_standby": int(rng.integers(size)), "sign_time": 40.0}
    changes |= {"life_shape": rng.uniform(1, 4), "life": "weibull", "downtime_cost": rng.uniform(100, 5e4)}
    life = {("life_scale", "observed_mtbf")[seed % 2]: rng.uniform(300, 4000)}
    return described(REFINERY, changes | life)


@pytest.mark.parametrize("seed", [None, *range(5)])
def test_running_to_failure_has_one_long_run_cost(seed):
    case = REFINERY if seed is None else random_case(seed)
    expected = solved(case, "alerts").summary["corrective.cost_rate"]
    for name in ("availability", "lifecycle"):
        assert solved(case, name).summary["corrective.cost_rate"] == pytest.approx(expected, rel=1e-4), name
    for name, own, units in (("fleet", AMPLE | {"simulated_years": 400.0}, 240), ("imperfect", {}, 1)):
        summary = solved(case, name, **own).summary
        assert summary["corrective.cost_rate_se"] < 0.01 * units * expected  # or the next line would prove little
        error = 4 * summary["corrective.cost_rate_se"]
        assert summary["corrective.cost_rate"] == pytest.approx(units * expected, abs=error), name


def test_the_refinery_reaches_every_study():
    inputs = {name: solved(REFINERY, name).inputs for name in ("availability", "missions", "verification")}
    assert inputs["availability"].life_scale == inputs["missions"].life_scale == pytest.approx(1776.5, rel=1e-3)
    assert inputs["availability"].corrective_cost == pytest.approx(0.3 * 32_000 + 0.45 * 11_000 + 0.25 * 20_000)
    assert inputs["missions"].sudden_share == pytest.approx(0.3 * 0.05 + 0.45 * 0.8 + 0.25)
    assert inputs["verification"].lower < inputs["verification"].true_fraction < 1 - inputs["missions"].sudden_share


def test_the_pumps_cost_a_million_a_year_to_run_to_failure_with_imperfect_repairs_too():
    pumps = read_case("format = 3\n[case]\nfleet_size = 60\n", None)
    assert 60 * 365 * solved(pumps, "imperfect").summary["corrective.cost_rate"] == pytest.approx(1.01e6, rel=0.01)


def test_spares_and_crews_words_no_answer_on_buying_and_no_saving_of_its_own():
    result, words = solved(REFINERY, "fleet", simulated_years=200.0), presenter("fleet")
    text = f"{words.verdict(result)} {words.headlines(result)}"
    assert re.match("Hold|Keep", text) and not re.search("buy|pay|price|[Dd]o not", text)


@pytest.mark.parametrize("name", ["fleet", "availability", "lifecycle", "imperfect"])
def test_a_study_that_prices_no_rounds_says_so(name):
    assert "This study leaves out the case's rounds." in Scenario.of(REFINERY, get_study(name)).notes


@pytest.mark.parametrize("name", ["alerts", "availability", "lifecycle"])
def test_no_study_gives_the_refinery_a_schedule_that_saves_nothing_or_blames_its_inspections(name):
    result = solved(REFINERY, name)
    assert result.summary["scheduled.age"] is None
    assert not any("first inspection" in note or "too late" in note for note in result.notes)


def test_an_averaged_value_that_is_typed_over_stays_as_typed_and_leaves_the_case_alone():
    study = get_study("availability")
    case = changed(REFINERY, study, {"corrective_cost": 25_000.0, "downtime_cost": 900.0})
    inputs = Scenario.of(case, study).inputs
    assert (inputs.corrective_cost, inputs.downtime_cost) == (25_000, 900)
    assert solved(case, "alerts").summary == solved(REFINERY, "alerts").summary


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"observed_mtbf": 2.0}, "MTBF"),
        ({"group_standby": 2}, "no unit on duty"),
        ({"failure_modes": [{"name": "a", "share": 0.8}, {"name": "b", "share": 0.8}]}, "add up to"),
    ],
)
@pytest.mark.parametrize("name", ["availability", "fleet", "verification"])
def test_impossible_equipment_is_refused_by_every_study(name, changes, cause):
    with pytest.raises(InputError, match=cause):
        solved(described(REFINERY, changes), name)


@pytest.mark.parametrize(
    ("name", "key", "power"),
    [
        ("missions", "predictive.gain", 0),
        ("imperfect", "best.cost_rate", -1),
        ("lifecycle", "predictive.cost_rate", -1),
        ("availability", "predictive.cost_rate", -1),
    ],
)
def test_a_case_typed_in_another_calendar_unit_gives_the_same_answer(name, key, power):
    def answer(unit, in_a_day):
        times = (
            f"life_scale = {771.3 * in_a_day}\ncorrective_time = {3.5 * in_a_day}\npreventive_time = {1.0 * in_a_day}"
        )
        text = f"format = 3\n[case]\ntime_unit = '{unit}'\n{times}\ndowntime_cost = {1000 / in_a_day}\n"
        summary = solved(read_case(text, None), name).summary
        return summary["verdict"], summary[key] / in_a_day**power

    in_days = answer("days", 1)
    for unit, in_a_day in (("hours", 24), ("years", 1 / 365)):
        assert answer(unit, in_a_day) == pytest.approx(in_days, rel=1e-4), unit


@pytest.mark.parametrize("corrective_cost", [45_000.0, 70_000.0, 110_000.0, 200_000.0])
def test_the_best_schedule_has_one_figure_on_every_page(corrective_cost):
    case = read_case(f"format = 3\n[case]\ncorrective_cost = {corrective_cost}\n", None)
    tables = [presenter(name).overview(solved(case, name)) for name in ("alerts", "availability", "lifecycle")]
    labels = [label for table in tables for label in table["Policy"] if label.startswith("Scheduled at")]
    assert labels == labels[:1] * 3 != []
