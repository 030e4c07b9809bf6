import pytest

from engine.explore import Baseline
from engine.present.studies.presenter import presenter
from engine.present.tools import labels
from engine.present.tools.summary_names import MEASURES, QUALIFIERS, WHOLE_KEYS
from engine.studies import STUDIES, get_study

PLAIN_ALREADY = {"advantage", "failures", "replacements", "inspections", "repairs"}


def baseline_of(name):
    study = get_study(name)
    return Baseline.of(study, study.inputs(), None)


@pytest.mark.slow
@pytest.mark.parametrize("name", STUDIES)
def test_every_figure_that_can_be_plotted_has_a_name_of_its_own(name):
    baseline = baseline_of(name)
    known = {
        *MEASURES,
        *presenter(name).key_names,
        *PLAIN_ALREADY,
        *([baseline.study.objective.measure] if baseline.study.objective else []),
    }
    known |= {measure + ending for measure in known for ending in QUALIFIERS}
    titles = labels.outputs(baseline)
    assert {key.rpartition(".")[2] for key in titles.keys() - WHOLE_KEYS.keys()} <= known
    assert len(set(titles.values())) == len(titles)


def test_times_have_their_unit_and_shares_are_percentages():
    baseline = baseline_of("missions")
    assert labels.plain_output(baseline, "break_even.scheduled").title == "Error beyond which the schedule wins (h)"
    assert labels.plain_output(baseline, "predictive.gain").show(0.125) == "12.5%"
    assert labels.output(baseline, "predictive.gain").title == "Predictive: time saved"
