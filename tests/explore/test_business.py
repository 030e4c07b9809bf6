import math
import re

import numpy as np
import pytest

from benchmarks.calibration.availability import inputs_of
from benchmarks.calibration.worlds import WORLDS, as_log, draw_table
from engine import InputError, get_study
from engine.core.study import CostCourse
from engine.explore import Baseline, BusinessInputs, Range, business_case, chance_of_paying
from engine.explore.ranges import variables
from engine.present.tools.business import business_finding, business_headlines, cash_flow_chart
from tests.explore.toys import toy

FIGURES = BusinessInputs(
    fleet_size=10, development_cost=200_000, installation_cost=500, running_cost=12_000, discount_rate=0.1, years=8
)
UP_FRONT = 205_000


def annuity(rate, years=8):
    return (1 - (1 + rate) ** -years) / math.log(1 + rate) if rate else years


@pytest.mark.parametrize("rate", [0, 0.1])
def test_a_level_saving_is_an_annuity(rate):
    case = business_case(toy(lambda at: 0.75), FIGURES.replace(discount_rate=rate))
    yearly = 10 * 0.75 * 8760 - 12_000
    value = yearly * annuity(rate) - UP_FRONT
    assert case.net_present_value == pytest.approx(value, rel=1e-10)
    assert case.cash_flow.iloc[-1].tolist() == pytest.approx([8, value, 8 * yearly - UP_FRONT])
    assert case.return_on_spending == pytest.approx(value / (UP_FRONT + 12_000 * annuity(rate)))
    assert yearly * annuity(rate, case.payback) == pytest.approx(UP_FRONT, rel=1e-5)
    assert case.investment.payback(0.75) == pytest.approx(case.payback, rel=1e-5)
    assert yearly * annuity(case.internal_rate) == pytest.approx(UP_FRONT)


def test_a_fee_for_each_unit_is_a_running_cost_of_the_fleet():
    baseline = toy(lambda at: 0.75)
    fees = business_case(baseline, FIGURES.replace(running_cost=2000, unit_fee=1000))
    assert fees.investment.spending - UP_FRONT == pytest.approx(12_000 * annuity(0.1))
    assert fees.cash_flow.equals(business_case(baseline, FIGURES).cash_flow)


@pytest.mark.slow
def test_a_fleet_of_mixed_ages_saves_at_the_long_run_rate_from_the_start():
    baseline = Baseline.of(get_study("availability"))
    mixed = FIGURES.replace(fleet_ages="mixed")
    case = business_case(baseline, mixed)
    assert case.savings == pytest.approx(10 * 8760 * baseline.advantage(baseline.result) * annuity(0.1))
    assert case.savings != pytest.approx(business_case(baseline, FIGURES).savings, rel=1e-3)
    drawn = chance_of_paying(baseline, mixed, [Range("unit_fee", 0, 1e-6)])
    assert drawn.values == pytest.approx(case.net_present_value)


def test_spending_the_most_that_it_is_worth_leaves_nothing():
    baseline = toy(lambda at: 0.75)
    most = business_case(baseline, FIGURES).worth_spending
    spent = FIGURES.replace(development_cost=most, installation_cost=0)
    assert business_case(baseline, spent).net_present_value == pytest.approx(0, abs=1e-6)


def test_costs_are_discounted_from_when_they_fall_due():
    def lump_sums(result, policy):
        due = {"predictive": 1, "scheduled": 5, "corrective": 2}[policy]
        return CostCourse(np.array([0, due - 1e-9, due, 6]), np.array([0, 0, 1000, 1000]), 0)

    free = FIGURES.replace(development_cost=0, installation_cost=0, running_cost=0)
    case = business_case(toy(lambda at: 0, lump_sums, time_unit="years"), free)
    assert case.decision.alternative == "scheduled"
    assert case.net_present_value == pytest.approx(10 * 1000 * (1.1**-5 - 1.1**-1))
    assert (case.payback, case.return_on_spending) == (None, None)
    assert business_headlines(case)[2].value == "Nothing"


def test_without_discounting_the_saving_is_the_studys_own_in_any_time_unit():
    study = get_study("availability")
    hours = study.inputs(life="weibull", horizon=2400)
    days = study.inputs(**study.inputs.in_other_time_unit(dict(hours), 1 / 24) | {"time_unit": "days"})
    for inputs in (hours, days):
        baseline = Baseline.of(study, inputs)
        case = business_case(baseline, FIGURES.replace(discount_rate=0, years=100 / 365))
        costs = study.solve(hours).summary
        best = min(costs["scheduled.cost"], costs["corrective.cost"])
        assert case.savings == pytest.approx(10 * (best - costs["predictive.cost"]), rel=1e-3)


@pytest.mark.parametrize("name", variables(FIGURES))
@pytest.mark.parametrize("others", [{}, {"years": 200, "fleet_size": 10**15, "use_per_year": 8760}])
def test_each_figure_at_its_limits_gives_finite_words(name, others):
    about = BusinessInputs.declared()[name].about
    for level in (
        1e-15 if about.above == 0 else about.at_least,
        about.at_most or (8760 if name == "use_per_year" else 10**15),
    ):
        baseline = toy(lambda at: 1e15)
        finding = business_finding(business_case(baseline, FIGURES.replace(**others | {name: level})), baseline)
        assert not re.search(r"\b(nan|inf)\b", finding.sentence + str(finding.headlines))


def test_a_unit_outside_the_calendar_needs_its_use_in_a_year():
    baseline = toy(lambda at: 0.75, time_unit="km")
    with pytest.raises(InputError, match="how many km make a year"):
        business_case(baseline, FIGURES)
    case = business_case(baseline, FIGURES.replace(use_per_year=1000))
    assert case.savings == pytest.approx(7500 * annuity(0.1))


@pytest.mark.slow
def test_the_chance_of_paying_against_the_area_under_a_line():
    """It pays where x exceeds a level that is linear in the development cost."""
    baseline = toy(lambda at: at.x)
    needed = [((cost + 5000) / annuity(0.1) + 12_000) / 87_600 for cost in (100_000, 300_000)]
    ranges = [Range("x", 0, 1), Range("development_cost", 100_000, 300_000)]
    chance = chance_of_paying(baseline, FIGURES, ranges, solves=512)
    assert chance.probability == pytest.approx(1 - np.mean(needed), abs=0.02)
    assert chance.interval[0] < 1 - np.mean(needed) < chance.interval[1]

    most = business_case(baseline, FIGURES).worth_spending - 5000
    alone = chance_of_paying(baseline, FIGURES, [Range("development_cost", 0, 4 * most)])
    assert alone.probability == pytest.approx(0.25, abs=0.002)


def test_impossible_draws_are_counted_and_impossible_ends_refused():
    baseline = toy(lambda at: 1)
    chance = chance_of_paying(baseline, FIGURES, [Range("n", -4, 3), Range("years", 1, 8)], solves=32)
    assert len(chance.values) == 512
    assert "N (n) cannot be -" in chance.problems[0]
    with pytest.raises(InputError, match="Discount rate"):
        chance_of_paying(baseline, FIGURES, [Range("discount_rate", 5, 10)])


def test_a_new_fleets_case_against_its_reference_value_at_any_horizon():
    study, figures = get_study("availability"), BusinessInputs(use_per_year=1000)
    for horizon in (700, 2900, 10_000):
        case = business_case(Baseline.of(study, study.inputs(error_model="normal", horizon=horizon)), figures)
        assert case.net_present_value == pytest.approx(12_299, abs=1)


@pytest.mark.slow
@pytest.mark.parametrize("fleet_ages", ["new", "mixed"])
@pytest.mark.parametrize(("name", "changes"), [("availability", {"life": "weibull"}), ("lifecycle", {"units": 2000})])
def test_the_charts_horizon_changes_nothing(name, changes, fleet_ages):
    study, figures = get_study(name), FIGURES.replace(fleet_ages=fleet_ages)
    ranges, found = [Range("corrective_cost", 700, 900), Range("years", 4, 8)], []
    for horizon in (700, 2900):
        baseline = Baseline.of(study, study.inputs(horizon=horizon, **changes))
        drawn = chance_of_paying(baseline, figures, ranges, solves=2).values
        found.append([business_case(baseline, figures).net_present_value, *drawn])
    assert found[0] == pytest.approx(found[1], rel=1e-6)


def test_a_period_too_long_for_the_study_goes_on_at_the_long_run_rate():
    study = get_study("availability")
    baseline, figures = Baseline.of(study, study.inputs(time_unit="km")), FIGURES.replace(use_per_year=1e7)
    mixed = business_case(baseline, figures.replace(fleet_ages="mixed"))
    assert business_case(baseline, figures).savings == pytest.approx(mixed.savings, rel=0.01)


@pytest.mark.parametrize("fleet_ages", ["new", "mixed"])
@pytest.mark.slow
def test_the_doubt_in_a_log_reaches_the_chance_that_it_pays(fleet_ages):
    world, study = WORLDS["A"], get_study("availability")
    baseline = Baseline.of(study, inputs_of(world), as_log(draw_table(world, 10, np.random.default_rng(5))))
    free = FIGURES.replace(development_cost=0, installation_cost=0, running_cost=0, fleet_ages=fleet_ages)
    case, chance = business_case(baseline, free), baseline.result.summary["chance_of_paying"]
    assert 0.5 < chance < 0.95
    assert (case.judgement.verdict, case.judgement.chance) == pytest.approx((0, chance), abs=0.02)
    assert business_finding(case, baseline).sentence.startswith("It is too early to tell")
    for ranges in ([], [Range("unit_fee", 0, 1)], [Range("preventive_cost", 499, 501)]):
        assert chance_of_paying(baseline, free, ranges, solves=4).probability == pytest.approx(chance, abs=0.02)
    assert business_case(baseline, free.replace(development_cost=1e8)).judgement.verdict == -1


def test_the_chart_shows_the_outlay():
    traces = cash_flow_chart(business_case(toy(lambda at: 0.75), FIGURES)).traces
    [outlay] = [trace for trace in traces if trace["name"] == "Outlay, €205,000"]
    assert (list(outlay["x"]), list(outlay["y"])) == ([0], [-UP_FRONT])
