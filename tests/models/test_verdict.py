import numpy as np
import pytest
from scipy import stats

from engine.core.decision import Evidence
from engine.core.inputs import Inputs
from engine.core.study import Objective, Result
from engine.decide.verdict import decide, judge
from engine.models.distributions import Weibull
from engine.models.evidence.replay import Replay, RuleTrial, replay, run_to_failure
from engine.models.evidence.resampling import percentile_interval
from engine.present.common.ranking import chance_headline

NORMAL = stats.norm.ppf((np.arange(1000) + 0.5) / 1000)


@pytest.mark.parametrize(
    ("saving", "draws", "units", "verdict"),
    [
        (1, None, None, 1),
        (0, None, None, -1),
        (3, 3 + NORMAL, 20, 1),
        (-3, NORMAL - 3, 20, -1),
        (1, 1 + NORMAL, 20, 0),
        (-1, 3 + NORMAL, 20, 0),
        (3, 3 + NORMAL, 4, 0),
    ],
)
def test_an_answer_is_firm_when_the_estimate_and_its_interval_agree(saving, draws, units, verdict):
    assert judge(saving, draws, Evidence(size=units)).verdict == verdict
    assert judge(saving, draws, Evidence(size=units, is_inconclusive=True)).verdict == 0


def test_the_chance_and_the_units_that_would_settle_it_are_those_of_a_normal_mean():
    def result(saving):
        evidence = Evidence({"corrective": 9 + saving + NORMAL, "predictive": np.full(1000, 9)}, 20)
        costs = {"corrective": 9 + saving, "predictive": 9}
        return Result(Inputs(), {}, decision=decide(Objective("cost_rate", "", ""), costs, evidence))

    found = result(1).decided.judgement
    assert found.chance == pytest.approx(stats.norm.cdf(1), abs=0.002)
    assert found.more_units == 60  # 20 x 1.96^2 - 20 = 57, rounded up
    figure = chance_headline(result(1))
    assert (figure.value, figure.detail) == ("About 84%", "about 60 more units could settle it")
    assert "may never settle it" in chance_headline(result(0.01)).detail
    assert chance_headline(result(3)) is None


@pytest.mark.parametrize(("units", "failures"), [(10, 0), (20, 3), (3000, 900)])
def test_the_draws_of_a_failure_share_are_jeffreyss(units, failures):
    ages = np.random.default_rng(0).uniform(50, 100, units)
    outcome = Replay(ages, ages, np.arange(units) < failures, np.zeros(units, bool))
    exact = stats.beta(failures + 0.5, units - failures + 0.5)
    levels = exact.cdf(percentile_interval(outcome.drawn("replay").failure_share))
    assert levels == pytest.approx([0.025, 0.975], abs=0.015)


def test_running_units_pass_their_weight_on_as_aalen_and_johansen_say():
    # Six at risk: a failure (1/6), a running unit, a planned stop (5/6 x 1/4), then two more ends among three and one.
    ages, failed, running = np.arange(1.0, 7), np.isin(range(6), (0, 3)), np.isin(range(6), (1, 4))
    shares = np.array([1 / 6, 0, 5 / 24, 5 / 24, 0, 10 / 24])
    order = [4, 0, 5, 2, 1, 3]
    cycle = Replay(ages, ages[order], failed[order], running[order]).cycle
    assert (cycle.failure_share, cycle.running_time) == pytest.approx((shares @ failed, shares @ ages))


def test_the_weight_beyond_the_oldest_unit_follows_the_fitted_life():
    ages, flags = np.array([1.0, 2.0]), np.array([True, False])
    outcome = Replay(ages, ages, flags, ~flags, Weibull(1.0, 10.0))
    assert outcome.cycle.running_time == pytest.approx((1 + 2 + 10) / 2, rel=0.04)
    assert outcome.limited(2.0).cycle.failure_share == 0.5
    assert outcome.limited(5.0).drawn("replay").ages.max() == 5


def test_an_alarm_counts_only_once_its_lead_time_has_passed():
    ends, running = np.array([50.0, 49.0, 49.0]), np.array([True, True, False])
    found = replay(ends, np.arange(3), np.full(3, 20.0), np.zeros(3), 10, 30, running=running)
    assert (found.running.tolist(), found.failed.tolist()) == ([False, True, False], [False, False, True])


def test_leave_one_out_against_a_loop():
    lives = np.random.default_rng(2).uniform(20, 100, 15)
    rules = [run_to_failure(lives).limited(age) for age in (25, 35, 50, 70)]

    def cost(failure_share, running_time):
        return (1 + 3 * failure_share) / running_time

    expected = []
    for unit in range(len(lives)):
        others = np.arange(len(lives)) != unit
        expected.append(min(rules, key=lambda one: cost(one.failed[others].mean(), one.stop_ages[others].mean())))
    assert len(set(expected)) > 1
    fair = RuleTrial(rules).without_hindsight(cost)
    assert fair.stop_ages.tolist() == [rule.stop_ages[unit] for unit, rule in enumerate(expected)]
