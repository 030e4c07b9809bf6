"""What the memo says."""

import re

import pytest

from engine import get_study
from engine.case.case import SHARED, Case, FileRecord
from engine.case.files import no_files
from engine.case.scenario import Scenario
from engine.data.records.kinds import read_data
from engine.data.records.predictions.examples import LOG_EXAMPLES
from engine.explore import BusinessInputs, business_case
from engine.present.common.money import rounded_range
from engine.present.report.advice import recommendation
from engine.present.report.chapter import Chapter, solved_chapters, studies_in_use
from engine.present.report.memo import make_memo
from engine.present.report.page import memo_html
from engine.present.report.pictures import picture
from engine.present.report.stakes import Stakes
from engine.studies import STUDIES
from tests.present.report.memos import Parsed, memo_of, pumps

pytestmark = pytest.mark.slow


def stakes_of(case, name):
    return Stakes.of(solved_chapters(case, [name], no_files)[0][0])


@pytest.mark.parametrize("name", STUDIES)
def test_each_example_is_labelled_and_plain_until_the_appendix(name):
    small = {"fleet": {"simulated_years": 200, "map_size": 3}, "lifecycle": {"units": 2000}}.get(name, {})
    memo = memo_of(Case().with_values(name, small, typed=False), name)
    assert memo.title.startswith("Example") and "not your equipment" in memo.status
    assert len(memo.changes.table) == 3
    body, appendix = memo_html(memo).split(">Appendix<")
    body = Parsed(body).text.replace(memo.status, "")
    assert not re.findall(r"\b[a-z]+_[a-z_]+\b|\bpaper|\bnan\b|\binf\b", body)
    assert all(each in appendix for each in ("time_unit", "Limits"))
    [chart] = [section.chart for section in memo.sections if section.verdict]
    assert picture(chart, 8, 3)[0].startswith(b"\x89PNG")


def test_turning_points_agree_with_the_alerts_studys_own_search():
    stakes = stakes_of(pumps(development_cost=2_000_000), "alerts")
    turns = {point.name: point.turns for point in stakes.turning_points}
    assert turns["detection"] == pytest.approx(stakes.lead.result.summary["break_even.detection"], rel=1e-3)
    for name, level in turns.items():
        part = Scenario.of(stakes.lead.case, get_study("alerts"))
        whole = isinstance(level, int)
        near = [level - 1, level + 1] if whole else [0.995 * level, 1.005 * level]
        assert {part.changed(**{name: each}).solve().summary["verdict"] for each in near} == {1, -1}


def test_a_saving_that_does_not_repay_its_price_is_never_a_green_yes():
    stakes = stakes_of(pumps(), "availability")
    limit = stakes.priced.worth_spending
    assert memo_of(pumps(), "availability").recommendation.answer.endswith("if a trial confirms the figures.")
    memo = memo_of(pumps(development_cost=1.01 * limit), "availability", "missions")
    assert memo.recommendation.answer.startswith("Do not invest") and "too little" in memo.recommendation.reason
    own, missions = (section for section in memo.sections if section.verdict)
    assert "invest" in own.verdict.answer and "another question" in missions.context
    assert {own.verdict.tone, missions.verdict.tone} == {"unclear"} and "“Missions”" in memo.grounds
    assert memo.changes.table.to_numpy()[:, 3].tolist().count(f"If it falls to {float(f'{limit:.3g}'):,.0f} $") == 1


def test_the_what_if_range_is_that_of_the_ends_it_states():
    stakes = stakes_of(pumps(), "alerts")
    assert all(end in stakes.range_sentence() for end in ("1,320 to 1,980", "36,000 to 54,000", "77.5% to 92.5%"))
    part = Scenario.of(pumps(), get_study("alerts"))
    ends = [(1980, 36_000, 0.775), (1320, 54_000, 0.925)]
    solved = [
        part.changed(life_scale=life, corrective_cost=cost, detection=caught).solve() for life, cost, caught in ends
    ]
    assert stakes.range == pytest.approx([result.summary["net_present_value"] for result in solved])


@pytest.mark.parametrize(("unit", "is_priced"), [("h", True), ("cycles", False)])
def test_a_log_gives_the_range_with_or_without_a_year(write, unit, is_priced):
    study, log = get_study("availability"), read_data(write(LOG_EXAMPLES[0].content(), "log.csv"))
    case = Case(files=(FileRecord(log.name, log.kind),)).with_values(study.name, {"time_unit": unit}, typed=True)
    chapter = Chapter(
        case.with_values(SHARED, {"fleet_ages": "mixed"}, typed=True),
        study,
        study.solve(study.inputs(time_unit=unit), log),
        log,
    )
    stakes, memo, summary = Stakes.of(chapter), make_memo([chapter]), chapter.result.summary
    expected = summary["replay.saving_low"], summary["replay.saving_high"]
    if is_priced:
        expected = business_case(chapter.baseline, BusinessInputs(fleet_ages="mixed")).judgement.interval
    assert stakes.range == pytest.approx(expected) and memo.money.headlines[1].label == "95% range"
    assert "log.csv" in dict(memo.sources)["Evidence"] and "Provisional" in memo.status
    assert ("up-front cost" in dict(memo.sources)["Example"].lower()) == is_priced


@pytest.mark.parametrize(("name", "is_real"), [("log.csv", True), (LOG_EXAMPLES[0].file_name, False)])
def test_a_simulated_log_is_no_evidence(write, name, is_real):
    study, log = get_study("availability"), read_data(write(LOG_EXAMPLES[0].content(), name))
    case = Case(files=(FileRecord(log.name, log.kind),)).with_values(study.name, {"corrective_cost": 8000}, typed=True)
    memo = make_memo([Chapter(case, study, study.solve(study.inputs(corrective_cost=8000), log), log)])
    assert (name in dict(memo.sources)["Evidence"]) == is_real
    assert ("simulated records" in dict(memo.sources)["Example"]) != is_real
    assert (
        memo.recommendation.answer == f"Invest in prediction{'' if is_real else ', if a trial confirms the figures'}."
    )


def test_a_study_with_costs_leads_and_one_with_no_result_is_named():
    case = pumps().with_values("missions", {"mission_length": -1}, typed=True)
    assert studies_in_use(case) == {"missions"}
    memo = memo_of(case, "verification", "alerts", "missions")
    assert "“Buy monitoring”" in memo.grounds
    *_, (study, answer, reason) = memo.sections[0].table.to_numpy()
    assert (study, answer) == ("Missions", "Left out") and "Mission length" in reason and "_" not in reason
    assert memo_of(case, "verification").recommendation.tone == "unclear"


def test_ranges_are_rounded_outwards():
    assert rounded_range(-1_012_991, 4_711_979) == "-1.1 to 4.8 million"
    assert rounded_range(0.01299, 999_100) == "0.012 to 1 million"


def test_a_turn_far_from_the_present_level_is_not_denied():
    """Every warning is far too short, so small changes do nothing, but a quicker response would pay."""
    case = pumps().with_values("alerts", {"mean_warning": 2.0, "warning_variation": 0.0}, typed=True)
    stakes = stakes_of(case, "alerts")
    turns = {point.name: point.turns for point in stakes.turning_points}
    assert turns["response_time"] == pytest.approx(2, rel=0.01) and turns["mean_warning"] == pytest.approx(7, rel=0.01)


def test_a_saving_that_a_new_fleet_does_not_reach_in_time_is_explained():
    slow_to_wear = {"life": "weibull", "life_shape": 3.5, "life_scale": 80.0, "interval": 1.0, "horizon": 200.0}
    prices = {"corrective_cost": 900_000.0, "preventive_cost": 300_000.0, "corrective_time": 0.1, "preventive_time": 0}
    case = Case().with_values("availability", {"time_unit": "years", **slow_to_wear, **prices}, typed=True)
    stakes = stakes_of(case, "availability")
    assert stakes.lead.result.number("verdict") == 1 and stakes.priced.savings < 0
    assert "only in the long run" in recommendation(stakes).reason
    assert "plan for replacing at age" in memo_of(case, "availability").next_step.lower()
