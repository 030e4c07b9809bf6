"""The same facts give the same answer in any unit, through the commands, the library and a saved case."""

import tomllib
from pathlib import Path

import click
import numpy as np
import pytest

from engine import InputError, get_study, read_data, read_scenario
from engine.case.units import converted
from engine.cli.problem import read_options
from engine.core.calendar import calendar_factor
from engine.explore import Baseline, Range, break_even
from engine.studies import STUDIES
from tests.case.cases import PUMPS, PUMPS_FILE, case_of, part

IN_DAYS, IN_HOURS = (Path(__file__).parent / "files" / f"lives_in_{unit}.csv" for unit in ("days", "hours"))
ALERTS = get_study("alerts")
PER_DAY = {"minutes": 1440, "hours": 24, "days": 1, "weeks": 1 / 7, "months": 12 / 365, "years": 1 / 365}


def value(result):
    return (result["summary"] if isinstance(result, dict) else result.summary)["net_present_value"]


def lives_file(write, days, unit, stated=True):
    header = f"life ({unit})" if stated else "life"
    return write("\n".join([header, *(repr(float(life * PER_DAY.get(unit, 1))) for life in days)]), f"lives_{unit}.csv")


@pytest.fixture
def days():
    return 1500 * np.random.default_rng(3).weibull(2.0, 80)


def test_lives_in_hours_give_the_answer_of_lives_in_days(phmlens, tmp_path):
    expected = value(phmlens.json("run", "alerts", "--data", IN_DAYS))
    assert expected == pytest.approx(2.57e6, rel=0.005)
    for options in (["--data"], ["--lives"], ["--set=time_unit=weeks", "--data"]):
        assert value(phmlens.json("run", "alerts", *options, IN_HOURS)) == pytest.approx(expected, rel=1e-4)
    assert value(ALERTS.solve(ALERTS.inputs(), read_data(IN_HOURS))) == pytest.approx(expected, rel=1e-4)
    swept = tmp_path / "grid.csv"
    phmlens.text("sweep", "alerts", "--data", IN_HOURS, "--vary=unit_fee=900,1000", "--workers=0", "-o", swept)
    assert f"{expected:.0f}"[:4] in swept.read_text(encoding="utf-8")
    phmlens.text("report", "alerts", "--data", IN_HOURS, "-o", tmp_path / "memo.html")
    assert "2.57" in (tmp_path / "memo.html").read_text(encoding="utf-8")


def test_a_fit_converts_its_file_to_the_unit_that_is_asked_for(phmlens):
    in_days, converted = (phmlens.json("fit", "life", file, time_unit="days") for file in (IN_DAYS, IN_HOURS))
    assert converted["summary"]["weibull.scale"] == pytest.approx(in_days["summary"]["weibull.scale"], rel=1e-4)


def test_the_tools_work_on_the_converted_file():
    found = [
        break_even(Baseline.of(ALERTS, ALERTS.inputs(time_unit="days"), read_data(path)), Range("unit_fee", 0, 30_000))
        for path in (IN_DAYS, IN_HOURS)
    ]
    assert found[0].crossings and found[1].paying[0] == pytest.approx(found[0].paying[0], rel=1e-3)


def test_times_typed_without_a_unit_beside_a_file_in_another_are_asked_about(phmlens, tmp_path):
    message = phmlens.refusal("run", "alerts", "--data", IN_HOURS, mean_warning=30)
    assert "--set time_unit=days" in message and "--set time_unit=hours" in message
    assert "time_unit=hours" in phmlens.refusal(
        "sweep", "alerts", "--data", IN_HOURS, "--vary=mean_warning=10,20", "-o", tmp_path / "a.csv"
    )
    with pytest.raises(InputError, match="Which are your own times"):
        ALERTS.solve(ALERTS.inputs(mean_warning=30), read_data(IN_HOURS))
    expected = value(phmlens.json("run", "alerts", "--data", IN_DAYS, mean_warning=30))
    for unit, warning in (("days", 30), ("hours", 720)):
        answered = phmlens.json("run", "alerts", "--data", IN_HOURS, mean_warning=warning, time_unit=unit)
        assert (answered["inputs"]["time_unit"], value(answered)) == (unit, pytest.approx(expected, rel=1e-4))


def test_a_file_in_cycles_gives_the_study_its_unit_unless_another_was_stated(phmlens, write, days):
    path = lives_file(write, days, "cycles")
    assert phmlens.json("run", "missions", "--data", path, mission_length=30)["inputs"]["time_unit"] == "cycles"
    assert "cannot be converted to days" in phmlens.refusal("run", "missions", "--scenario", PUMPS_FILE, "--data", path)
    used = ALERTS.solve(ALERTS.inputs(use_per_year=4000).replace(detection=0.8), read_data(path)).inputs
    assert (used.time_unit, used.use_per_year) == ("cycles", 4000)


def test_a_file_with_no_unit_takes_the_studys_with_a_note(phmlens, write, days):
    path = lives_file(write, days, "days", stated=False)
    for notes in (
        phmlens.json("run", "alerts", "--data", path)["notes"],
        ALERTS.solve(ALERTS.inputs(), read_data(path)).notes,
    ):
        assert "lives_days.csv states no unit of time, so it is taken to be in days." in notes


def test_defaults_that_were_not_typed_follow_the_unit(phmlens):
    result = phmlens.json("run", "alerts", time_unit="years", life_scale=4.52)
    assert result["inputs"]["mean_warning"] == pytest.approx(21 / 365)
    assert value(result) == pytest.approx(value(ALERTS.solve(ALERTS.inputs(life_scale=4.52 * 365))), rel=1e-4)
    assert ALERTS.inputs(life_scale=4.52).replace(time_unit="years") == ALERTS.inputs(
        time_unit="years", life_scale=4.52
    )
    assert ALERTS.inputs(time_unit="days", life_scale=730).replace(time_unit="years").life_scale == pytest.approx(2)


def test_names_of_one_unit_are_the_same_unit_and_multiples_are_not():
    assert [calendar_factor(unit, "hours") for unit in ("h", "Flight hours", "1000 hours", "km")] == [1, 1, None, None]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_random_facts_give_the_same_money_in_another_unit(phmlens, write, days, seed):
    random = np.random.default_rng(seed)
    unit, file_unit = map(str, random.choice(list(PER_DAY), 2))
    times = {"mean_warning": random.uniform(5, 60), "response_time": random.uniform(1, 9), "corrective_time": 4.0}
    times = {name: time for name, time in times.items() if random.random() < 0.7}
    others = {"detection": round(random.uniform(0.3, 0.95), 2), "unit_fee": round(random.uniform(100, 12_000))}
    expected = ALERTS.solve(ALERTS.inputs(**times, **others), read_data(lives_file(write, days, "days")))
    settings = {name: time * PER_DAY[unit] for name, time in times.items()} | others | {"time_unit": unit}
    path = lives_file(write, days, file_unit)
    by_command = phmlens.json("run", "alerts", "--data", path, **settings)["summary"]
    for summary in (by_command, ALERTS.solve(ALERTS.inputs(**settings), read_data(path)).summary):
        assert summary["verdict"] == expected.summary["verdict"]
        assert summary["net_present_value"] == pytest.approx(value(expected), abs=500)


@pytest.mark.parametrize("name", STUDIES)
@pytest.mark.parametrize("unit", ["hours", "years"])
def test_a_typed_case_gives_every_study_the_same_inputs_in_another_unit(name, unit):
    def typed_in(unit):
        return case_of(f'[case]\ntime_unit = "{unit}"\nlife_scale = {771 * PER_DAY[unit]!r}\nlife_shape = 3')

    in_days, model = part(typed_in("days"), name).values, get_study(name).inputs
    expected = model.in_other_time_unit(in_days, PER_DAY[unit]) | {"time_unit": unit}
    for case in (typed_in(unit), converted(typed_in("days"), unit, calendar_factor("days", unit))):
        found = part(case, name).values
        for key in expected:
            assert found[key] == (
                pytest.approx(expected[key], rel=1e-8) if type(expected[key]) is float else expected[key]
            ), key


@pytest.mark.parametrize("name", STUDIES)
def test_a_command_gives_a_study_the_inputs_that_the_library_does(name):
    study, random = get_study(name), np.random.default_rng(0)
    numbers = [key for key, item in study.inputs.declared().items() if item.kind == "number" and item.default]
    for _ in range(8):
        values = {str(key): study.inputs.defaults()[key] * 0.99 for key in random.choice(numbers, 2)}
        values |= {"time_unit": str(random.choice(["h", "days", "km"]))} if random.random() < 0.5 else {}
        try:
            expected = study.inputs(**values)
        except InputError:
            continue
        with click.Context(click.Command("run")):
            assert read_options(study, None, [f"{key}={each}" for key, each in values.items()], None).inputs == expected


def test_a_studys_table_in_another_unit_is_converted_to_the_cases():
    text = '[case]\ntime_unit = "days"\nlife_scale = 100\n[missions]\ntime_unit = "h"\nmission_length = 48'
    inputs = part(case_of(text), "missions").inputs
    assert (inputs.time_unit, inputs.life_scale, inputs.mission_length) == ("days", 100, pytest.approx(2))


def test_a_year_is_kept_when_the_unit_leaves_the_calendar():
    before, after = part(PUMPS, "alerts"), part(converted(PUMPS, "km", 300), "alerts")
    assert after.inputs.use_per_year == 365 * 300
    assert value(after.solve()) == pytest.approx(value(before.solve()), rel=1e-4)


@pytest.mark.parametrize("settings", [{"use_per_year": 6000}, {"use_per_year": 20_000, "time_unit": "h"}])
def test_more_than_a_year_of_use_in_a_year_is_refused(phmlens, settings):
    for name in ("alerts", "availability" if "time_unit" in settings else "fleet"):
        assert "more than a year" in phmlens.refusal("run", name, **settings)
    usage = {"usage": settings["use_per_year"], "time_unit": settings.get("time_unit", "days")}
    assert "more than a year" in phmlens.refusal("run", "verification", **usage)
    with pytest.raises(InputError, match="more than a year"):
        ALERTS.solve(ALERTS.inputs(**settings))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_a_saved_run_replays_its_own_result(phmlens, write, tmp_path, days, seed):
    random, saved = np.random.default_rng(seed), tmp_path / "saved.toml"
    name, unit = ("alerts", "missions", "availability")[seed % 3], str(random.choice(["hours", "days", "years"]))
    states, sites = random.choice(["A", "B"], len(days), p=[0.2, 0.8]), random.choice(["N", "S"], len(days))
    rows = (
        f"{life * PER_DAY[unit]:.5f},{state},{site},1" for life, state, site in zip(days, states, sites, strict=True)
    )
    path = write("\n".join([f"span ({unit}),code,site,other", *rows]), "lives.csv")
    choices = [f"--column=time=span ({unit})", "--column=status=code", "--status=A=failed", "--status=B=working"]
    choices += ["--flip-status", "--where=site=N", "--ignore=other"]
    start = ["--scenario", PUMPS_FILE] if seed >= 3 else []
    settings = {"life_shape": 2.2} | ({"interval": 10, "time_unit": "days"} if name == "availability" else {})
    first = phmlens.json("run", name, *start, "--data", path, *choices, "--save-scenario", saved, **settings)
    again = phmlens.json("run", name, "--scenario", saved, "--data", path.rename(tmp_path / "renamed.csv"))
    assert (again["inputs"], again["summary"]) == (first["inputs"], first["summary"])
    assert "lives.csv" in phmlens.refusal("run", name, "--scenario", saved)
    assert phmlens.json("run", name, "--scenario", saved, "--without-files")["summary"] != first["summary"]


def test_a_saved_run_keeps_examples_apart_from_what_was_set(phmlens, tmp_path):
    saved = tmp_path / "saved.toml"
    phmlens.text("run", "alerts", "--data", IN_DAYS, "--save-scenario", saved, corrective_cost=30_000)
    origins = read_scenario(saved.read_bytes(), ALERTS).origins
    assert [origins[name] for name in ("corrective_cost", "preventive_cost", "life_scale")] == [
        "typed",
        "example",
        "file",
    ]
    assert len(tomllib.loads(saved.read_text(encoding="utf-8"))["files"][0]["digest"]) == 64
