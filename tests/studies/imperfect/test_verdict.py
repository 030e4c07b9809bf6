"""One story in the verdict and the tools, and no firm answer that chance could give."""

import pytest

from benchmarks.calibration.imperfect import trial
from engine import read_data
from engine.explore import Baseline, BusinessInputs, Range, business_case, scan, tornado
from engine.explore.ranges import nearby_range, usual_variables
from engine.models.simulated_records import simulated_wear
from engine.present.studies.imperfect import words
from engine.present.tools.sensitivity import curve_finding
from engine.studies.imperfect import STUDY


@pytest.mark.slow
def test_the_level_limit_is_recommended_and_is_the_alternative_everywhere():
    baseline = Baseline.of(STUDY, STUDY.inputs(interval=3))
    result = baseline.result
    saving = result.summary["level_limit.cost_rate"] - result.summary["best.cost_rate"]
    assert result.summary["verdict"] == -1
    assert baseline.advantage(result) == saving == pytest.approx(1.959 - 2.017, abs=0.03)
    assert words.verdict(result).answer == "No, skip prediction and use a simple wear limit:"
    assert f"once {result.summary['level_limit.level'] / 130:.0%} worn out" in words.verdict(result).reason
    assert "none beats a simple wear limit" in words.map_caption(result)
    assert "dearer than a simple wear limit" in words.headlines(result)[0].detail
    case = business_case(baseline, BusinessInputs())
    assert (case.decision.alternative, case.savings < 0) == ("level_limit", True)
    usual = tornado(baseline, [nearby_range(result.inputs, name) for name in usual_variables(result.inputs)])
    assert usual.fallback is None
    assert usual.table["advantage"].tolist() == pytest.approx([saving] * 8, abs=0.03)


@pytest.mark.slow
def test_a_tool_that_varies_the_users_policy_judges_it_and_says_so():
    baseline = Baseline.of(STUDY, STUDY.inputs(paths=1000))
    curve = scan(baseline, [Range("threshold", 0, 200)], points=3)
    assert curve.table["advantage"].nunique() == 3
    assert "Your own policy is varied" in curve_finding(baseline, curve, "advantage").notes[0]


@pytest.mark.slow
def test_sampling_error_is_not_taken_for_a_win():
    # With equal rates and no repairs the prediction follows from the level alone, so the two rules are one.
    alike = {"drift_mean": 0.9, "drift_sd": 0, "time_exponent": 1, "repairs": "none", "paths": 1000}
    verdicts = [STUDY.solve(STUDY.inputs(**alike, seed=seed)).summary["verdict"] for seed in range(10)]
    assert 1 not in verdicts
    assert verdicts.count(0) >= 7


@pytest.mark.slow
def test_five_units_do_not_settle_a_narrow_margin_but_many_settle_a_clear_one():
    [few] = trial(("narrow loss",), 5, 8, 1)
    assert few["firm and wrong"] == 0
    assert few["firm and right"] < 0.5
    assert next(trial(("clear loss",), 100, 2, 1))["firm and right"] == 1


@pytest.mark.slow
def test_the_noise_of_the_paths_does_not_keep_a_precise_fit_in_doubt():
    [many] = trial(("narrow win",), 200, 4, 1)
    assert many["firm and right"] >= 0.5


@pytest.mark.slow
def test_a_fit_hands_its_doubt_to_the_business_case(write):
    def spread(units):
        data = read_data(write(simulated_wear(units).to_csv(index=False)), "wear")
        return STUDY.solve(STUDY.inputs(failure_level=130), data).decided.evidence.draws["level_limit"].std()

    assert spread(6) > 2 * spread(150) > 0


def test_the_advice_on_each_unit_follows_the_recommended_policy_at_the_present_prices(write):
    data = read_data(write(simulated_wear(30).to_csv(index=False)), "wear")
    fitted = STUDY.solve(STUDY.inputs(failure_level=130, paths=2000), data).inputs.replace(from_file=())
    dear, cheap = (STUDY.solve(fitted.replace(corrective_cost=cost), data) for cost in (500_000, 500))
    for result in (dear, cheap):
        summary, units = result.summary, result.tables["units"].query("advice in ('Keep', 'Replace')")
        policy = min(("corrective", "scheduled", "level_limit", "best"), key=lambda one: summary[f"{one}.cost_rate"])
        due = {
            "best": units["predicted_life"] < summary["best.threshold"],
            "level_limit": units["level"] >= summary["level_limit.level"],
            "scheduled": units["age"] >= (summary["scheduled.age"] or 1e9),
            "corrective": units["age"] < 0,
        }
        assert (units["advice"] == "Replace").equals(due[policy])
    assert dear.summary["units.replace"] > cheap.summary["units.replace"]


def test_a_model_that_the_file_s_own_lives_refute_gives_no_firm_answer(write):
    data = read_data(write(simulated_wear(60).to_csv(index=False)), "wear")
    slow = STUDY.inputs(from_file=(), failure_level=40, drift_mean=0.1, drift_sd=0.01, diffusion=0.1, repairs="none")
    slow = slow.replace(inspection_cost=200, paths=1000)
    assert STUDY.solve(slow).summary["verdict"] == -1
    refuted = STUDY.solve(slow, data)
    assert refuted.summary["verdict"] == 0
    assert "wear model" in words.verdict(refuted).answer
