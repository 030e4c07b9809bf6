"""What the memo says."""

import re
from pathlib import Path

import pytest

from engine import get_study
from engine.case.case import SHARED, Case, FileRecord
from engine.case.examples import example_case
from engine.case.files import no_files
from engine.case.formats.reading import read_case
from engine.case.scenario import Scenario
from engine.case.starters import REFINERY
from engine.data.records.draft import read_data
from engine.explore import BusinessInputs, business_case
from engine.models.sample_files import EXAMPLES, LOG_EXAMPLES
from engine.present.common.finding import Finding
from engine.present.common.money import rounded_range
from engine.present.report.advice import Advice
from engine.present.report.chapter import Chapter, solved_chapters, studies_in_use
from engine.present.report.memo import make_memo
from engine.present.report.page import memo_html
from engine.present.report.pictures import picture
from engine.present.studies.alerts import words as alerts_words
from engine.present.studies.presenter import presenter
from engine.present.tools.answer import Answer
from engine.present.tools.outlook import spread_finding
from engine.present.tools.overlay import Pin
from engine.studies import STUDIES
from tests.present.report.memos import Parsed, memo_of, own_log, pumps, refinery

pytestmark = pytest.mark.slow


def advice_on(case, name):
    return Advice(solved_chapters(case, [name], no_files)[0][0])


@pytest.mark.parametrize("name", STUDIES)
def test_each_example_is_labelled_and_plain_until_the_appendix(name):
    small = {"fleet": {"simulated_years": 200, "map_size": 3}, "lifecycle": {"units": 2000}}.get(name, {})
    memo = memo_of(example_case(get_study(name), small), name)
    assert memo.title.startswith("Example") and "not your equipment" in memo.status
    if presenter(name).says_whether_to_buy:
        assert memo.changes.sentence.startswith("None of") or 0 < len(memo.changes.table) <= 3
    body, appendix = memo_html(memo).split(">Appendix<")
    body = Parsed(body).text.replace(memo.status, "")
    assert not re.findall(r"\b[a-z]+_[a-z_]+\b|\bpaper|\bnan\b|\binf\b", body)
    assert all(each in appendix for each in ("time_unit", "Limits"))
    assert picture(memo.sections[0].chart, 8, 3)[0].startswith(b"\x89PNG")


def test_turning_points_agree_with_the_alerts_studys_own_search():
    advice = advice_on(pumps(development_cost=2_000_000), "alerts")
    turns = {point.name: point.turns for point in advice.turning_points}
    assert turns["detection"] == pytest.approx(advice.lead.result.summary["break_even.detection"], rel=1e-3)
    for name, level in turns.items():
        part = Scenario.of(advice.lead.case, get_study("alerts"))
        whole = isinstance(level, int)
        near = [level - 1, level + 1] if whole else [0.995 * level, 1.005 * level]
        assert {part.changed(**{name: each}).solve().summary["verdict"] for each in near} == {1, -1}


@pytest.mark.parametrize("percent", [70, 72, 75, 78])
def test_a_break_even_just_past_a_round_figure_has_one_figure_that_pays(percent):
    free = advice_on(pumps(development_cost=0, detection=percent / 100), "alerts").lead.result
    advice = advice_on(pumps(development_cost=free.number("net_present_value") + 0.01), "alerts")
    turns = dict(advice.changes().table.to_numpy()[:, [0, 3]])
    assert turns["Failures caught"] == f"If it falls below {percent}.1%"
    assert alerts_words.break_even(advice.lead.result, "detection") == f"{percent}.1%"


def test_a_chance_from_a_file_alone_says_that_it_takes_the_other_figures_as_exact(write):
    study, lives = get_study("alerts"), read_data(write(EXAMPLES["lives"][0].content(), "lives.csv"), "lives")

    def basis(**values):
        chapter = Chapter(example_case(study), study, study.solve(study.inputs(**values), lives), lives)
        return {figure.label: figure.detail for figure in Advice(chapter).money().headlines}["Chance that it pays"]

    assert basis() == "after all costs, if the other figures are exact"
    assert basis(detection={"low": 0.5, "high": 0.9}) == "after all costs"


def test_a_saving_that_does_not_repay_its_price_is_never_a_green_yes():
    limit = advice_on(pumps(development_cost=1), "availability").lead.answer.business_case.worth_spending
    assert memo_of(pumps(), "availability").recommendation.answer == "Yes, use prediction:"
    memo = memo_of(pumps(development_cost=1.01 * limit), "availability", "missions")
    assert "do not invest" in memo.recommendation.answer and "too little" in memo.recommendation.reason
    [missions] = (section for section in memo.sections if section.verdict)
    assert "another question" in missions.context and missions.verdict.tone == memo.recommendation.tone == "unclear"
    assert memo.changes.table.to_numpy()[:, 3].tolist().count(f"If it falls to ${limit // 10_000 * 10_000:,.0f}") == 1


@pytest.mark.parametrize("name", ["availability", "lifecycle"])
def test_an_investment_that_nobody_entered_is_priced_neither_on_the_page_nor_in_the_memo(name):
    memo = memo_of(pumps(corrective_cost=50_000), name)
    assert str(memo.recommendation).endswith(", before the investment.") and "supplier's price" in memo.next_step
    assert not re.search("150,000|Net present value|Payback", Parsed(memo_html(memo).split("<details>")[0]).text)
    assert "$150,000 up front" in dict(memo_of(pumps(unit_fee=10), name).terms)["Sum to approve"]


def test_the_best_without_buying_is_todays_practice_whenever_the_verdict_keeps_that():
    kept = []
    for interval in (10, 24, 30, 40, 120):
        case = REFINERY.case().with_values(SHARED, {"unit_fee": 2000, "today_interval": interval}, typed=True)
        advice = advice_on(case, "alerts")
        keeps = "keep to today's practice" in advice.verdict().answer
        assert advice.terms()["Best without buying"].startswith("Today's practice") == keeps
        kept += [advice.lead.result.number("saving_without_buying")] * keeps
    assert 0 < len(kept) < 5 and max(kept) > 0


def test_the_first_page_gives_the_users_ranges_and_the_price_of_the_next_step():
    memo = memo_of(refinery(supplier="Acme", comment="The plant manager agrees."), "alerts")
    summary, terms = memo.chapters[0].result.summary, dict(memo.terms)
    assert (terms["Supplier"], memo.comment) == ("Acme", "The plant manager agrees.")
    assert "184,000" in terms["Sum to approve"] and "30 days" in terms["Today"] and "Best without buying" in terms
    assert all(ends in memo.money.sentence for ends in ("1,100 to 2,200 days", "50% to 95%"))
    figures = {figure.label: figure.value for figure in memo.money.headlines}
    assert f"{summary['chance_of_paying']:.0%}" in figures["Chance that it pays"]
    assert "false alerts a week" in dict(memo.sources)["Evidence"] and len(memo.changes.table) == 3
    assert re.search(r"for \D?[\d,]+", memo.next_step)


def test_the_prices_of_finding_out_are_examples_only_where_a_figure_is_a_range():
    exact = read_case((Path(__file__).parents[2] / "scenarios" / "refinery.toml").read_text(), None)
    examples = {item.name for item, _ in Scenario.of(exact, get_study("alerts")).examples}
    assert examples == {"standby_reliability", "round_coverage", "round_detection"}
    advice = advice_on(refinery(), "alerts")
    assert (
        "Pilot's price before fitting: $15,000" in advice.deciding_examples
        and "example" in advice.terms()["Sum to approve"]
    )


def test_the_memo_keeps_the_pages_advice_and_its_reason():
    for case in (pumps(), pumps(unit_fee=9000), pumps(development_cost=1e8)):
        for name in ("alerts", "availability"):
            part = Scenario.of(case, get_study(name))
            assert str(memo_of(case, name).recommendation) == str(Answer.of(part, part.solve()).verdict())
    study = get_study("availability")
    late = example_case(
        study, next(dict(study.inputs(**each.changes)) for each in study.presets if each.label == "Does not pay")
    )
    [chapter], _ = solved_chapters(late, ["availability"], no_files)
    assert chapter.result.number("verdict") == -1
    assert str(make_memo([chapter]).recommendation).startswith(str(chapter.answer.verdict()).removesuffix("."))


@pytest.mark.parametrize(("unit", "is_priced"), [("h", True), ("cycles", False)])
def test_a_log_gives_the_range_with_or_without_a_year(write, unit, is_priced):
    study, log = get_study("availability"), read_data(write(own_log(), "log.csv"))
    case = Case(files=(FileRecord(log.name, log.kind),)).with_values(study.name, {"time_unit": unit}, typed=True)
    chapter = Chapter(
        case.with_values(SHARED, {"fleet_ages": "mixed", "unit_fee": 0}, typed=True),
        study,
        study.solve(study.inputs(time_unit=unit), log),
        log,
    )
    memo, summary = make_memo([chapter]), chapter.result.summary
    expected = summary["replay.saving_low"], summary["replay.saving_high"]
    if is_priced:
        expected = business_case(chapter.baseline, BusinessInputs(fleet_ages="mixed")).judgement.interval
    span = rounded_range(chapter.result.inputs, *expected)
    assert any(span in figure.text and "95% range" in figure.text for figure in memo.money.headlines)
    assert "log.csv" in dict(memo.sources)["Evidence"]
    assert ("up front" in dict(memo.terms)["Sum to approve"]) == is_priced


@pytest.mark.parametrize(("name", "is_real"), [("log.csv", True), (LOG_EXAMPLES[0].file_name, False)])
def test_a_simulated_log_is_no_evidence(write, name, is_real):
    study, log = get_study("availability"), read_data(write(own_log() if is_real else LOG_EXAMPLES[0].content(), name))
    case = Case(files=(FileRecord(log.name, log.kind),)).with_values(study.name, {"corrective_cost": 8000}, typed=True)
    case = case.with_values(SHARED, {"unit_fee": 0}, typed=True)
    memo = make_memo([Chapter(case, study, study.solve(study.inputs(corrective_cost=8000), log), log)])
    assert (name in dict(memo.sources)["Evidence"]) == is_real
    assert ("The simulated records" in memo.to_confirm) != is_real
    assert ("agree the contract" in memo.next_step.lower()) == is_real


def test_a_study_with_costs_leads_and_one_with_no_result_is_named():
    case = pumps().with_values("missions", {"mission_length": -1}, typed=True)
    assert studies_in_use(case) == {"missions"}
    memo = memo_of(case, "verification", "alerts", "missions")
    assert "“Buy monitoring”" in memo.grounds
    *_, (study, answer, reason) = memo.sections[0].table.to_numpy()
    assert (study, answer) == ("Missions", "Left out") and "Mission length" in reason and "_" not in reason
    assert memo_of(case, "verification").recommendation.tone == "unclear"


def test_only_findings_on_upkeep_are_said_to_be_before_the_investment():
    prices = ("corrective_cost", "preventive_cost", "development_cost", "unit_fee", "running_cost", "installation_cost")
    study = get_study("availability")
    rough = {name: {"low": 400, "high": 900} for name in prices} | {"discount_rate": {"low": 0.03, "high": 0.1}}
    result = study.solve(study.inputs(time_unit="h", **rough))
    tools = [spread_finding(result.inputs, result.outlook.values), Finding("Break-even", "It is 5.")]
    memo = make_memo([Chapter(example_case(study), study, result, tool_findings=tools)])
    contexts = {section.title: section.context for section in memo.sections}
    assert contexts["Break-even"] == "This is before the investment."
    assert contexts["What should we find out?"] == contexts["How the value could turn out"] == ""


def test_ranges_are_rounded_outwards():
    inputs = get_study("alerts").inputs()
    assert rounded_range(inputs, -1_012_991, 4_711_979) == "-$1.1 million to $4.8 million"
    assert rounded_range(inputs, 0.01299, 999_100) == "$0.012 to $1 million"


def test_a_turn_far_from_the_present_level_is_not_denied():
    """Every warning is far too short, so small changes do nothing, but a quicker response would pay."""
    case = pumps().with_values("alerts", {"mean_warning": 2.0, "warning_variation": 0.0}, typed=True)
    advice = advice_on(case, "alerts")
    turns = {point.name: point.turns for point in advice.turning_points}
    assert turns["response_time"] == pytest.approx(2, rel=0.01) and turns["mean_warning"] == pytest.approx(7, rel=0.01)


def test_a_saving_that_a_new_fleet_does_not_reach_in_time_is_explained():
    slow_to_wear = {"life": "weibull", "life_shape": 3.5, "life_scale": 80.0, "interval": 1.0, "horizon": 200.0}
    prices = {"corrective_cost": 900_000.0, "preventive_cost": 300_000.0, "corrective_time": 0.1, "preventive_time": 0}
    values = {"time_unit": "years", **slow_to_wear, **prices}
    case = example_case(get_study("availability"), values, values)
    case = case.with_values(SHARED, {"development_cost": 50_000}, typed=True)
    advice = advice_on(case, "availability")
    assert advice.lead.result.number("verdict") == 1 and advice.lead.answer.business_case.savings < 0
    assert "too late to repay" in advice.verdict().reason and "Decline the offer" in advice.next_step()


def test_pins_beside_an_expected_value_say_which_figures_are_before_the_investment():
    study, values = get_study("availability"), {"corrective_cost": {"low": 2e4, "high": 9e4}, "development_cost": 5e4}
    now = Scenario("availability", study.inputs(**values))
    other = now.changed(alarm_intervals=6)
    memo = make_memo([Chapter(now.case, study, now.solve(), pins=[Pin("Earlier", other, other.solve())])])
    [pins] = [section for section in memo.sections if section.title == "Pinned scenarios"]
    assert "Expected value of buying now" in pins.table[" "].tolist()
    assert pins.context == "The savings and costs are before the investment."
