import pytest

from engine import get_study, read_data
from engine.case.case import SHARED
from engine.case.changes import changed, confirmed, reset
from engine.case.files import with_claims_set_aside, without_file
from engine.case.formats.reading import read_case
from engine.case.starters import PROCESS_PUMPS, REFINERY, STARTERS
from engine.data.records.alerts.kind import ALERT_LOG
from engine.models.sample_files import EXAMPLES
from engine.present.studies.alerts import words
from tests.case.cases import PUMPS, loaded, part

STUDY = get_study("alerts")


@pytest.fixture
def log(write):
    return read_data(write(EXAMPLES[ALERT_LOG.name][1].content(), EXAMPLES[ALERT_LOG.name][1].file_name))


def test_the_refinery_is_the_first_example():
    assert STARTERS[0] is REFINERY and "invented" in REFINERY.story
    assert part(REFINERY.case(), "alerts").solve().summary["net_present_value"] == pytest.approx(431_300, rel=1e-3)


def test_an_examples_modes_and_standby_are_named_until_they_are_confirmed():
    case = REFINERY.case()
    for name in ("failure_modes", "group_standby"):
        assert name in [item.name for item, _ in part(case, "alerts").examples]
        case = confirmed(case, STUDY, name)
        assert name not in [item.name for item, _ in part(case, "alerts").examples]


@pytest.mark.parametrize("starter", [REFINERY, PROCESS_PUMPS], ids=lambda starter: starter.label)
def test_an_examples_life_yields_to_a_log(starter, log):
    result = part(loaded(starter.case(), log, "days"), "alerts", log).solve()
    assert (result.inputs.observed_mtbf, result.inputs.life_shape) == ("none", 1)
    assert any("No life was given" in note for note in result.notes)


def test_a_confirmed_life_far_from_a_public_logs_count_gives_no_firm_no(public_file):
    log = read_data(public_file("machine_alerts.csv"), failures=public_file("machine_failures.csv"))
    case = loaded(PROCESS_PUMPS.case(), log, "days")
    case = changed(case, STUDY, {"fleet_size": 100, "monitored_units": 100, "response_time": 0.5})
    assert part(case, "alerts", log).solve().summary["verdict"] == 1
    result = (
        part(case.with_values(SHARED, {"life_scale": 1650.0}, typed=True), "alerts", log)
        .changed(life_scale=1650)
        .solve()
    )
    assert result.summary["verdict"] == 0
    assert "gives about 25 failures in this trial, but machine_failures.csv has 7" in str(words.verdict(result))


def test_a_what_if_after_a_reset_leaves_the_claim_alone(log):
    case = reset(loaded(PUMPS, log, "days"), STUDY)
    case = changed(with_claims_set_aside(case, STUDY, lambda record: log), STUDY, {"detection": 0.4})
    used = part(case, "alerts", log).solve().inputs
    assert (used.detection, used.claimed_detection) == (0.4, 0.85)
    assert part(without_file(case, case.files[0]), "alerts").inputs.detection == 0.85


def test_a_quoted_precision_outlasts_a_log(log):
    case = loaded(changed(PUMPS, STUDY, {"quoted_precision": 0.3}), log, "days")
    assert part(without_file(case, case.files[0]), "alerts").inputs.quoted_precision == 0.3


def test_other_offers_of_format_2_keep_the_prices_that_they_were_charged():
    offer = "{detection = 0.7, mean_warning = 30, false_alerts_per_year = 1, development_cost = 0, unit_fee = 9}"
    text = f"[case]\nfleet_size = 60\n[business]\ninstallation_cost = 600\n[alerts]\noffers = [{offer}]"
    old, new = (part(read_case(f"format = {number}\n{text}"), "alerts").inputs.offers[0] for number in (2, 3))
    assert (old.installation_cost, new.installation_cost) == (600, 0)
