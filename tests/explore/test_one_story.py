"""With a replayed log, the tools agree with the verdict."""

import pytest

from engine import get_study, read_data
from engine.explore import Baseline, break_even, scan, tornado
from engine.explore.ranges import full_range, nearby_range
from engine.explore.specification import metric_limits
from engine.present.tools.sensitivity import curve_finding
from engine.present.tools.specification import specification_finding
from tests.studies.availability.test_verdicts import TURBOFAN

STUDY = get_study("availability")


@pytest.fixture
def turbofan(public_file):
    return Baseline.of(STUDY, TURBOFAN, read_data(public_file("turbofan_predictions.csv")))


@pytest.mark.slow
def test_the_tools_start_from_the_size_of_the_logged_errors_and_from_prices(turbofan):
    names = turbofan.usual_variables()
    assert names[:2] == ["error_scale", "corrective_cost"]
    assert tornado(turbofan, [nearby_range(turbofan.inputs, name) for name in names]).fallback is None
    found = break_even(turbofan, full_range(turbofan.inputs, names[0]), 13)
    assert any(low < 1 < high for low, high in found.paying)
    assert found.curve.table.set_index("error_scale")["advantage"][1] == turbofan.advantage(turbofan.result)


@pytest.mark.slow
def test_the_specification_uses_the_metric_model_only_on_request(turbofan):
    finding = specification_finding(turbofan, metric_limits(turbofan))
    assert finding.sentence.startswith("The logged algorithm pays at the best estimate. Errors of its kind pay")
    assert finding.table["Required average"].str.match(r"At (most|least) -?[\d.]+%$").tolist() == [True] * 4
    modelled = specification_finding(turbofan, metric_limits(turbofan, modelled=True))
    assert modelled.sentence.startswith("From average errors")
    assert len(modelled.table) == len(STUDY.specification.metrics)


def test_a_curve_explains_why_checking_more_often_costs_more():
    baseline = Baseline.of(STUDY)
    finding = curve_finding(baseline, scan(baseline, [nearby_range(baseline.inputs, "interval")], 2))
    assert any("another chance of a false alarm" in note for note in finding.notes)
