"""Files, links and the browser's copies, as releases 0.1 and 0.2 wrote them, open with the inputs that they had."""

import json
import tomllib

import pytest

from engine import Scenario, get_study, read_data
from engine.case.case import plain
from engine.case.formats.links import link_content
from engine.case.formats.reading import case_from
from engine.core.errors import OpenInputs
from engine.models.simulated_records import simulated_log, simulated_scores
from tests.case.cases import GUESSES, SCENARIOS, part, without_guesses
from ui.session.opening import open_file
from ui.session.work import Work
from ui.session.workspace import Workspace

WEAR = ("drift_mean", "drift_sd", "diffusion", "repair_decay", "repair_rate")
RELEASED = json.loads((SCENARIOS / "inputs_in_release_0.2.json").read_text(encoding="utf-8"))
CORRECTED = {"imperfect": {"interval", "threshold", "service_limit", "prediction_cap", "repair_cost", *WEAR}}
"""The starting values for a case's equipment that the changelog names as corrections. Stored values of them stay."""


def opened(name):
    text = (SCENARIOS / name).read_text(encoding="utf-8")
    if name.endswith(".browser"):
        return Workspace.from_text(text)
    open_file(work := Work(), link_content(text) if name.endswith(".link") else text, name)
    return work.workspace


@pytest.mark.parametrize(("name", "study"), [(name, study) for name in RELEASED for study in RELEASED[name]])
def test_every_input_is_what_it_was(name, study):
    workspace = opened(name)
    case = workspace.case_on(study)
    found = json.loads(json.dumps(plain(Scenario.of(case, get_study(study)).inputs)))
    free = set() if case.file_of("prediction_log") else {"from_log"}  # which does nothing without one
    free |= CORRECTED.get(study, set()) if workspace.has_case else set()
    expected = {key: value for key, value in without_guesses(RELEASED[name][study]).items() if key not in free}
    differing = {key: (value, found.get(key)) for key, value in expected.items() if found.get(key) != value}
    assert not differing, differing


def test_the_browsers_copy_keeps_its_example_its_file_and_its_pins():
    workspace = opened("pumps_format_2.browser")
    assert (workspace.example.label, workspace.case.files[0].reading) == ("Clearly pays", {"flip_status": True})
    [pin] = workspace.pins_on("availability")
    inputs = Scenario.pinned(pin, lambda record: None).inputs
    assert (pin.name, inputs.alarm_intervals, inputs.development_cost, inputs.fleet_size) == (
        "Early alarm",
        6,
        70_000,
        60,
    )
    assert Workspace.from_text(workspace.to_text()) == workspace


def test_business_figures_and_the_files_name_come_through_from_format_1():
    scenario = Scenario.of(
        opened("availability_with_business_format_1.toml").case_on("availability"), get_study("availability")
    )
    assert (scenario.inputs.fleet_size, scenario.inputs.years, scenario.data_file) == (35, 6, "lives.csv")
    assert scenario.counts_investment


def saved_gearbox(chosen=()):
    document = tomllib.loads((SCENARIOS / "gearbox_saved_format_2.toml").read_text(encoding="utf-8"))
    examples = {table: [name for name in names if name not in chosen] for table, names in document["examples"].items()}
    return document | {"examples": examples}


@pytest.mark.parametrize(("name", "guess"), [("alerts", "score_direction"), ("availability", "first_age")])
def test_an_old_guess_about_a_log_is_asked_about_and_an_old_choice_stands(write, name, guess):
    scores = simulated_scores(60)
    rows = scores.assign(score=1 - scores["score"]) if name == "alerts" else simulated_log(20).drop(columns="age")
    log = read_data(write(rows.to_csv(index=False)))
    file = {"files": [{"name": log.name, "kind": log.kind}]}
    all_as_typed = saved_gearbox() | {"examples": {}}  # as a command or the library saved it
    for document in (saved_gearbox(), all_as_typed):
        with pytest.raises(OpenInputs) as asked:
            part(case_from(document | file), name, log).solve()
        assert [question.name for question in asked.value.questions] == [guess]
    chosen = part(case_from(saved_gearbox(chosen=[guess]) | file), name, log)
    assert getattr(chosen.solve().inputs, guess) == GUESSES[guess]


def test_a_stored_log_keeps_the_interval_of_its_life_cycle_cost(write):
    log = read_data(write(simulated_log(20).to_csv(index=False)))
    document = saved_gearbox() | {"files": [{"name": log.name, "kind": log.kind}]}
    used = part(case_from(document), "lifecycle", log).solve().inputs
    assert used.interval == document["lifecycle"]["interval"] != 10


def test_a_price_that_was_kept_beside_the_examples_reaches_home_and_every_study():
    kept = 'format = 2\n[missions]\nerror_sd = 33.0\n[business]\ndevelopment_cost = 1234\n[pages]\nstarted_on = ""'
    workspace = Workspace.from_text(kept)
    assert part(workspace.case_on("missions"), "missions").inputs.error_sd == 33
    assert {part(workspace.case_for(page), "alerts").inputs.development_cost for page in ("", "alerts")} == {1234}
