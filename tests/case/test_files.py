from dataclasses import replace

import numpy as np
import pytest

from engine import InputError, fit_life, get_study, read_data
from engine.case.case import FileRecord
from engine.case.changes import changed
from engine.case.files import needs_factor, with_file, without_file
from engine.case.formats.writing import case_file
from engine.case.origins import origins
from engine.case.units import converted
from engine.case.values import used_names
from engine.models.sample_files import EXAMPLES
from engine.models.simulated_records import simulated_log
from engine.studies import STUDIES
from tests.case.cases import PUMPS, PUMPS_FILE, lives_text, loaded, own, part, quick_summary
from tests.studies.availability.test_logs import WEEKLY


@pytest.fixture
def lives(write):
    return read_data(write(lives_text(), "transformers.csv"), "lives")


def test_lives_in_years_reach_every_study_with_times_that_suit(lives):
    case, fit = loaded(own("availability"), lives, "years"), fit_life(lives).summary
    for name in STUDIES:
        values = part(case, name).values
        assert values["time_unit"] == "years"
        assert values.get("life_scale", fit["weibull.scale"]) == pytest.approx(fit["weibull.scale"])
    problem = part(case, "availability", lives)
    assert problem.values["corrective_time"] == pytest.approx(200 / 8760, rel=0.01)
    assert problem.solve().summary["corrective.unavailability"] < 0.001
    assert (problem.origins["life_scale"], problem.origins["corrective_cost"]) == ("file", "example")
    assert "cost of a failure" in problem.notes[0]


def test_a_file_is_converted_to_an_own_cases_unit_and_the_life_comes_back_without_it(lives):
    case = loaded(PUMPS, lives, "years")
    values = part(case, "alerts").values
    assert (values["time_unit"], values["downtime_cost"]) == ("days", 8000)
    assert values["life_scale"] == pytest.approx(365 * fit_life(lives).summary["weibull.scale"])
    assert part(without_file(case, case.files[0]), "alerts").values["life_scale"] == 1650


def test_an_example_is_converted_to_the_unit_of_a_log(write):
    log = read_data(write(EXAMPLES["prediction_log"][0].content()), "prediction_log")
    values = part(loaded(own("availability"), log, "days"), "availability").values
    assert (values["corrective_time"], values["downtime_cost"]) == pytest.approx((200 / 24, 1200))


def test_setting_the_scale_keeps_the_model_that_was_fitted(write):
    ages = 80 * np.random.default_rng(1).lognormal(0, 0.8, 400)
    lives = read_data(write("\n".join(["life", *map(str, ages)])), "lives")
    problem = part(loaded(PUMPS, lives, "days"), "alerts", lives)
    used = problem.changed(life_scale=90.0).solve().inputs
    assert (problem.values["life"], used.life, used.life_scale) == ("lognormal", "lognormal", 90)
    assert used.life_shape == pytest.approx(0.8, abs=0.1)


def test_only_typed_times_in_an_unrelated_unit_need_a_factor():
    assert [needs_factor(PUMPS, unit) for unit in ("cycles", "years", "d")] == [True, False, False]
    assert not needs_factor(own("missions"), "cycles")


@pytest.mark.parametrize("name", [name for name in STUDIES if "life_scale" in used_names(get_study(name))])
def test_no_study_answers_without_the_file_or_its_unit(lives, name):
    without = part(loaded(PUMPS, lives, "years"), name)
    if "lives" in without.definition.file_kinds:
        with pytest.raises(InputError, match=r"needs the file transformers\.csv"):
            without.solve()
    else:  # it takes only the fit, which the case keeps
        assert (without.inputs, without.data) == (part(without.case, name, lives).inputs, None)
    waiting = with_file(PUMPS, FileRecord(lives.name, "lives", awaits_unit=True), lives)
    with pytest.raises(InputError, match=r"unit of time in transformers\.csv"):
        part(waiting, name, lives).solve()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "kind"), [("missions", "lives"), ("availability", "prediction_log"), ("imperfect", "wear")]
)
def test_a_file_follows_a_change_of_unit(write, name, kind):
    data = read_data(write(EXAMPLES[kind][0].content()), kind)
    case = loaded(own(name), data, "days")
    if kind == "wear":
        case = changed(case, get_study(name), {"failure_level": 130.0})
    before, after = (quick_summary(part(each, name, data)) for each in (case, converted(case, "h", 24)))
    key, factor = ("predictive.time_per_mission", 24) if name == "missions" else ("corrective.cost_rate", 1 / 24)
    assert after[key] == pytest.approx(factor * before[key], rel=0.03)


def test_the_command_line_reads_a_file_as_the_saved_case_did(phmlens, write, lives, tmp_path):
    case = converted(loaded(PUMPS, lives, "years"), "days", 365)
    saved, path = write(case_file(case), "case.toml"), tmp_path / "transformers.csv"
    assert phmlens.json("run", "alerts", "--scenario", saved, "--data", path)["summary"] == pytest.approx(
        part(case, "alerts", lives).solve().summary
    )
    assert "transformers.csv" in phmlens.refusal("run", "alerts", "--scenario", saved)


def test_the_command_line_converts_a_file_to_the_cases_unit(phmlens, write):
    path = write(lives_text("life (years)"))
    fitted = 365 * fit_life(read_data(path, "lives")).summary["weibull.scale"]
    result = phmlens.json("run", "missions", "--scenario", PUMPS_FILE, "--data", path)
    assert (result["inputs"]["time_unit"], result["inputs"]["life_scale"]) == ("days", pytest.approx(fitted))
    assert "counts time in years, and is converted to days" in result["notes"][0]
    assert phmlens.json("run", "verification", "--scenario", PUMPS_FILE, "--lives", path)["inputs"]["mtbf"] < fitted


def test_claims_come_back_when_a_trial_is_removed(write):
    example, alerts = EXAMPLES["alert_log"][0], get_study("alerts")
    log = read_data(write(example.content(), example.file_name), "alert_log")
    case = with_file(changed(PUMPS, alerts, {"detection": 0.7}), FileRecord(log.name, "alert_log"), log)
    case = changed(case, alerts, {"detection": 0.2})
    assert (part(case, "alerts").values["claimed_detection"], part(case, "fleet").values["detection"]) == (0.7, 0.2)
    problem = part(without_file(case, case.files[0]), "alerts")
    assert (problem.values["detection"], problem.origins["detection"]) == (0.7, "typed")


@pytest.mark.parametrize("name", ["availability", "lifecycle"])
def test_a_sparse_log_gives_the_interval_unless_one_was_typed_before_or_after(name):
    study, log, start = get_study(name), read_data(WEEKLY), converted(PUMPS, "h", 24)
    start = replace(start, typed={**start.typed, name: {}}, examples={**start.examples, name: {"interval": 30.0}})
    cases = [loaded(case, log, "h") for case in (start, changed(start, study, {"interval": 340.0}))]
    cases.append(changed(cases[0], study, {"interval": 510.0}))
    assert [part(case, name, log).solve().inputs.interval for case in cases] == [170, 340, 510]


def test_an_interval_that_a_denser_log_leaves_alone_is_still_an_example(write):
    log = read_data(write(simulated_log(10).to_csv(index=False)))
    case = loaded(converted(PUMPS, "h", 24), log, "h")
    assert origins(case, get_study("lifecycle"))["interval"] == "example"
