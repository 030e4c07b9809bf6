import json
import tomllib
from dataclasses import replace

import pytest

from engine import InputError, Scenario, get_study, read_link, read_scenario
from engine.case.case import FileRecord, PinRecord, plain
from engine.case.formats.reading import case_from, read_case
from engine.case.formats.writing import case_document, case_file
from engine.studies import STUDIES
from tests.case.cases import PUMPS, PUMPS_FILE, SCENARIOS, case_of, part, without_guesses

RELEASED = json.loads((SCENARIOS / "format_1_results.json").read_text(encoding="utf-8"))
PIN = '[[pins]]\nstudy = "missions"\nname = "A"\n'
FILE = '[[files]]\nname = "a.csv"\nkind = "lives"\n'


@pytest.mark.slow
@pytest.mark.parametrize("name", RELEASED)
def test_format_1_gives_the_released_results_and_so_does_its_case_file(phmlens, tmp_path, name):
    path, saved = SCENARIOS / f"{name}_format_1.toml", tmp_path / "saved.toml"
    first = phmlens.json("run", name, "--scenario", path, "--save-scenario", saved)
    assert {key: first["summary"][key] for key in RELEASED[name]} == pytest.approx(RELEASED[name], rel=1e-6)
    assert tomllib.loads(saved.read_text(encoding="utf-8"))["format"] == 3
    again = phmlens.json("run", name, "--scenario", saved)
    assert (again["inputs"], again["summary"]) == (first["inputs"], first["summary"])


def test_what_format_1_omits_keeps_the_studys_default():
    text = 'format = 1\nstudy = "verification"\n[inputs]\nmisses = 3\n[business]\nfleet_size = 35'
    opened = read_scenario(text, get_study("verification"))
    assert opened.inputs == get_study("verification").inputs(misses=3)
    assert opened.case.typed["case"]["fleet_size"] == 35


@pytest.mark.parametrize("name", STUDIES)
def test_saved_files_and_links_of_format_2_open_whole(name):
    text, study = (SCENARIOS / "gearbox_saved_format_2.toml").read_text(encoding="utf-8"), get_study(name)
    document, opened = tomllib.loads(text), read_scenario(text, study)
    written = document["case"] | document["business"] | document.get(name, {})
    taken = {key: value for key, value in opened.inputs.model_dump(mode="json").items() if key in written}
    assert taken == without_guesses({key: written[key] for key in taken})
    linked = read_link((SCENARIOS / "gearbox_format_2.link").read_text(encoding="utf-8"), study)
    for case in (opened.case, linked.case):
        assert (case.author, [pin.name for pin in case.pins]) == ("Asset management", ["Supplier B"])
    assert linked.inputs.time_unit == "days"


def test_a_whole_case_comes_back():
    record = FileRecord("a b.csv", "lives", digest="a" * 64, columns={"entry": ""}, reading={"status": {"x y": "skip"}})
    pin = PinRecord("missions", '"A"', plain(get_study("missions").inputs(error_sd=3)), (record,))
    case = replace(PUMPS, author="<b>\n", date="2026-01-31", files=(record,), pins=(pin,))
    opened = read_case(case_file(case))
    assert replace(opened, examples={}) == case


def test_work_in_progress_keeps_impossible_values_but_not_wrong_kinds():
    case = PUMPS.with_values("verification", {"misses": -1, "modes": [{"name": "Seal"}]}, typed=True)
    document = case_document(case)
    assert case_from(document, within_limits=False) == case
    for wrong in ({"misses": "many"}, {"modes": [{"mtbf": "x"}]}, {"modes": [{"x": 1}]}, {"mtbf": 1e300}):
        with pytest.raises(InputError, match="verification"):
            case_from(document | {"verification": wrong}, within_limits=False)


def test_a_scenario_that_was_read_writes_the_rest_of_its_case():
    text = read_scenario(PUMPS_FILE.read_bytes(), get_study("missions")).to_toml()
    assert read_scenario(text, get_study("alerts")) == part(PUMPS, "alerts")


def test_a_studys_own_value_overrides_the_case_and_says_so():
    problem = part(case_of("[case]\ncorrective_cost = 5\n[availability]\ncorrective_cost = 9"), "availability")
    assert problem.inputs.corrective_cost == 9
    assert any("own values in the place of the case's: cost of a failure" in note for note in problem.notes)


def test_a_scenario_alone_leaves_the_other_studies_on_their_own_examples():
    text = Scenario("missions", get_study("missions").inputs(life_scale=70)).to_toml()
    assert read_scenario(text, get_study("missions")).inputs.life_scale == 70
    assert read_scenario(text, get_study("alerts")).inputs == get_study("alerts").inputs()


def test_the_offer_that_a_study_borrows_in_another_unit_is_saved_as_it_was():
    fleet = get_study("fleet")
    opened = read_scenario('format = 3\n[fleet]\ntime_unit = "hours"', fleet)
    assert opened.inputs.mean_warning == 24 * get_study("alerts").inputs().mean_warning
    assert read_scenario(opened.to_toml(), fleet) == opened


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("life_scale = 5", r"below \[case\]"),
        ("[alert]", "alerts"),
        ("case = 5", "not a table"),
        ("[case]\nlife_scal = 5", "Did you mean life_scale"),
        ("[case]\nname = 5", "text in quotes"),
        ('[case]\nlife = "crack"', "one of weibull"),
        ("[case]\ncorrective_cost = true", r"In \[case\]: Cost of a failure"),
        ("[case]\nfleet_size = 2\n[business]\nfleet_size = 3", "once"),
        ("[alerts]\ndetection = 85", r"In \[alerts\].*at most 1"),
        ("[verification]\nmodes = [{lower = 0.5}]", "row 1"),
        ("[examples]\ncase = 3", "examples"),
        ('[[files]]\nname = "a.csv"', "kind"),
        (FILE + FILE, "two files"),
        (FILE + 'digest = "x"', "digest"),
        (FILE + "time_factor = nan", "time_factor"),
        (FILE + 'reading = {decimal = "dot"}', "decimal mark"),
        (FILE + "fitted = {life_scale = -1.0}", "Typical life"),
        (PIN + PIN, "name of its own"),
        (PIN + "inputs = {error_sd = -1}", "In the pin"),
    ],
)
def test_faults_are_named(text, cause):
    with pytest.raises(InputError, match=cause):
        case_of(text)


@pytest.mark.slow
def test_every_command_takes_a_case(phmlens, write, tmp_path):
    case = write(PUMPS_FILE.read_text(encoding="utf-8") + PIN + "inputs = {error_sd = 4321}", "case.toml")
    phmlens.text("report", "missions", "--scenario", case, "-o", tmp_path / "out.html")
    assert all(text in (tmp_path / "out.html").read_text(encoding="utf-8") for text in ("4,321", "Figures to confirm"))
    phmlens.text(
        "sweep", "alerts", "--scenario", case, "--vary=detection=0.5,0.85", "--workers=0", "-o", tmp_path / "a.csv"
    )
    value = phmlens.json("run", "alerts", "--scenario", case)["summary"]["net_present_value"]
    assert f"{value:.2f}"[:-1] in (tmp_path / "a.csv").read_text(encoding="utf-8")


def test_a_saved_run_describes_the_equipment_for_the_other_studies(phmlens, tmp_path):
    saved = tmp_path / "saved.toml"
    phmlens.text("run", "alerts", "--save-scenario", saved, life_scale=900, fleet_size=7)
    taken = phmlens.json("run", "verification", "--scenario", saved)["inputs"]
    assert (taken["fleet_size"], round(taken["mtbf"])) == (7, 812)
