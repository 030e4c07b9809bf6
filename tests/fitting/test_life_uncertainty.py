import numpy as np
import pytest
from scipy import stats

from engine import get_study, read_data, read_link, read_scenario
from engine.core.study import Caution
from engine.fitting.life.completion import study_life
from engine.fitting.life.uncertainty import life_uncertainty
from engine.present.studies.presenter import presenter
from tests.dashboard import ROOT

STUDY = get_study("availability")
NO_DOWNTIME = {"preventive_time": 0, "corrective_time": 0, "downtime_cost": 0}


@pytest.fixture
def lives(write):
    def make(distribution, units):
        times = distribution.ppf((np.arange(units) + 0.5) / units)
        return read_data(write("time\n" + "\n".join(map(str, times))), "lives")

    return make


@pytest.mark.parametrize("name", ["availability", "alerts"])
def test_the_better_fit_is_taken_until_the_user_chooses(lives, name):
    study, skewed = get_study(name), lives(stats.lognorm(0.4, scale=1000), 80)
    assert study.solve(study.inputs(), skewed).inputs.life == "lognormal"
    assert study.solve(study.inputs(), lives(stats.weibull_min(3, scale=1000), 80)).inputs.life == "weibull"
    for choice in ({"life": "weibull"}, {"life_shape": 2}):
        assert study.solve(study.inputs(**choice), skewed).inputs.life == "weibull"


def test_a_scenario_of_format_1_keeps_its_weibull_fit(lives):
    skewed, folder = lives(stats.lognorm(0.4, scale=1000), 80), ROOT / "tests" / "scenarios"
    for scenario in (
        read_scenario('format = 1\nstudy = "availability"\n[inputs]\ncorrective_cost = 900\n', STUDY),
        read_scenario((folder / "availability_format_1.toml").read_bytes(), STUDY),
        read_link((folder / "availability_format_1.link").read_text().strip(), STUDY),
    ):
        assert STUDY.solve(scenario.inputs, skewed).inputs.life == "weibull"
        assert STUDY.solve(read_scenario(scenario.to_toml(), STUDY).inputs, skewed).inputs.life == "weibull"


def test_the_draws_of_a_lognormal_are_those_of_a_normal_sample(lives):
    sample = lives(stats.lognorm(0.4, scale=1000), 10)
    inputs = study_life(STUDY.inputs(life="lognormal"), sample)[0]
    drawn = life_uncertainty(inputs, sample).lives(1000)
    deviation, levels = np.log(sample.time).std(ddof=1), [0.025, 0.5, 0.975]
    shapes, medians = np.quantile([(life.shape, life.scale) for life in drawn], levels, axis=0).T
    assert shapes == pytest.approx(deviation * np.sqrt(9 / stats.chi2.isf(levels, 9)), rel=0.01)
    assert medians == pytest.approx(1000 * np.exp(stats.t.ppf(levels, 9) * deviation / np.sqrt(10)), rel=0.01)


@pytest.mark.parametrize("count", [10, 40])
@pytest.mark.parametrize("true_life", [stats.weibull_min(2.5, scale=1000), stats.lognorm(0.4, scale=1000)])
def test_the_interpolated_interval_of_a_saving_holds_its_share_of_the_solved_draws(lives, true_life, count):
    uncertainty = life_uncertainty(study_life(STUDY.inputs(), sample := lives(true_life, count))[0], sample)

    def costs(life):
        return [(1 + 9 * (1 - life.survival(420))) / life.limited_mean(420), 2.5 / life.mean]

    exact = np.array([costs(life) for life in uncertainty.lives(1000)]) @ [1, -1]
    low, high = np.quantile(uncertainty.spread(costs) @ [1, -1], [0.025, 0.975])
    assert [np.mean(exact < low), np.mean(exact > high)] == pytest.approx([0.025, 0.025], abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("life", [{}, {"life": "observed", "schedule_age": 400}])
def test_a_narrow_margin_is_firm_only_on_many_lives(lives, life):
    inputs = STUDY.inputs(error_model="normal", corrective_cost=5000, sudden_share=0.25, **NO_DOWNTIME, **life)
    few, many = (STUDY.solve(inputs, lives(stats.weibull_min(2.5, scale=1000), units)) for units in (10, 3000))
    assert (few.summary["verdict"], many.summary["verdict"]) == (0, 1)
    assert few.summary["saving_low"] < 0 < few.summary["saving_high"]
    assert "the chance that prediction pays is" in presenter("availability").verdict(few).reason


@pytest.mark.slow
def test_it_is_said_when_the_answer_depends_on_the_distribution(lives):
    skewed = lives(stats.lognorm(0.25, scale=1000), 200)
    inputs = STUDY.inputs(error_model="normal", corrective_cost=5000, sudden_share=0.14, **NO_DOWNTIME)
    better, chosen = STUDY.solve(inputs, skewed), STUDY.solve(inputs.replace(life="weibull"), skewed)
    assert (better.summary["verdict"], chosen.summary["verdict"]) == (-1, 1)
    assert any(isinstance(note, Caution) and "the lognormal, which fits better" in note for note in chosen.notes)
    assert any("the Weibull, which fits clearly worse" in note for note in better.notes)


@pytest.mark.slow
def test_a_life_fit_reaches_the_verdict_on_buying_alerts(lives):
    study, few = get_study("alerts"), lives(stats.weibull_min(1.5, scale=1650), 8)
    worth = study.solve(study.inputs(development_cost=0), few).summary["net_present_value"]
    result = study.solve(study.inputs(development_cost=0.9 * worth), few)
    assert result.summary["verdict"] == 0
    assert str(presenter("alerts").verdict(result)).startswith("Cannot tell yet, so record more lives")
