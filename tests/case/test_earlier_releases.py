"""Files, links and the browser's copies, as releases 0.1 and 0.2 wrote them, open with the inputs that they had."""

import json

import pytest

from engine import Scenario, get_study
from engine.case.case import plain
from engine.case.formats.links import link_content
from engine.case.formats.reading import read_case
from tests.case.cases import SCENARIOS
from ui.session.workspace import Workspace

WEAR = ("drift_mean", "drift_sd", "diffusion", "repair_decay", "repair_rate")
RELEASED = json.loads((SCENARIOS / "inputs_in_release_0.2.json").read_text(encoding="utf-8"))
WITH_A_LOG = {"alert_log": {"score_direction"}, "prediction_log": {"first_age", "from_log"}}
"""The inputs that do nothing without a file of that kind, and so take today's defaults in a case that has none."""
CORRECTED = {"imperfect": {"interval", "threshold", "service_limit", "prediction_cap", "repair_cost", *WEAR}}
"""The starting values for a case's equipment that the changelog names as corrections. Stored values of them stay."""


def opened(name):
    text = (SCENARIOS / name).read_text(encoding="utf-8")
    if name.endswith(".browser"):
        return Workspace.from_text(text)
    return Workspace(read_case(link_content(text) if name.endswith(".link") else text))


@pytest.mark.parametrize(("name", "study"), [(name, study) for name in RELEASED for study in RELEASED[name]])
def test_every_input_is_what_it_was(name, study):
    case = opened(name).case_on(study)
    found = json.loads(json.dumps(plain(Scenario.of(case, get_study(study)).inputs)))
    free = {key for kind, keys in WITH_A_LOG.items() if not case.file_of(kind) for key in keys}
    free |= CORRECTED.get(study, set()) if case.has_equipment else set()
    expected = {key: value for key, value in RELEASED[name][study].items() if key not in free}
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
    scenario = Scenario.of(opened("availability_with_business_format_1.toml").case, get_study("availability"))
    assert (scenario.inputs.fleet_size, scenario.inputs.years, scenario.data_file) == (35, 6, "lives.csv")
    assert scenario.counts_investment
