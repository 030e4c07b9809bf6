import pytest

from engine import get_study
from engine.case.formats.reading import read_case
from engine.case.scenario import Scenario
from engine.case.starters import REFINERY
from engine.decide.pilot import COUNTS
from engine.explore import Baseline, BusinessInputs, business_case
from engine.present.tools.answer import Answer, Counted
from engine.present.tools.business import business_finding
from engine.present.tools.comparison import comparison_finding
from engine.present.tools.overlay import Pin
from tests.present.report.memos import refinery

STUDY = get_study("availability")
PAYING = 'format = 1\nstudy = "availability"\n[inputs]\nerror_model = "normal"\n'


@pytest.mark.parametrize(
    ("business", "tone", "words"),
    [
        ("", "good", ", before the investment."),
        ("[business]\ndevelopment_cost = 1000\n", "good", " a year after all costs, against a schedule."),
        ("[business]\ndevelopment_cost = 1e9\n", "unclear", "Yes on upkeep, but do not invest on these terms:"),
    ],
)
def test_a_yes_says_how_the_investment_stands(phmlens, tmp_path, business, tone, words):
    part = Scenario.of(read_case(PAYING + business, STUDY), STUDY)
    verdict = Answer.of(part, part.solve()).verdict()
    assert verdict.tone == tone
    assert words in str(verdict)
    (tmp_path / "case.toml").write_text(PAYING + business)
    assert words in " ".join(phmlens.text("run", "availability", "--scenario", tmp_path / "case.toml").split())


def test_a_yes_among_pinned_scenarios_is_before_the_investment():
    result = STUDY.solve(STUDY.inputs(error_model="normal"))
    now, pin = (Pin(name, Scenario(STUDY.name, result.inputs), result) for name in ("Now", "A"))
    [row] = (row for row in comparison_finding(STUDY, now, [pin]).table.to_numpy() if row[1] == "Verdict")
    assert all(cell.startswith("Yes") and cell.endswith("before the investment") for cell in row[2:])


def test_a_study_that_does_not_advise_on_buying_says_nothing_of_the_investment_among_pins():
    study = get_study("fleet")
    result = study.solve(study.inputs(simulated_years=200, map_size=3, spares=9))
    answer, now = Answer(study.name, result), Pin("Now", Scenario(study.name, result.inputs), result)
    [row] = (row for row in comparison_finding(study, now, []).table.to_numpy() if row[1] == "Verdict")
    assert (answer.investment, answer.verdict().tone) == (Counted.NEVER, "good")
    assert row[2] == answer.verdict().heading


def test_the_business_case_says_why_it_differs_from_the_verdict():
    baseline = Baseline.of(STUDY, STUDY.inputs(error_model="normal"))
    finding = business_finding(business_case(baseline, BusinessInputs(development_cost=1e9)), baseline)
    assert finding.sentence.startswith("The investment does not pay.")
    assert "counts maintenance alone" in finding.sentence


@pytest.mark.slow
def test_only_a_pilot_that_lies_ahead_has_a_pass_mark():
    def titles(**changes):
        result = Scenario.of(refinery(), get_study("alerts")).changed(**changes).solve()
        return [finding.title for finding in Answer("alerts", result).findings()]

    dear = {"pilot_cost": 5e6}
    chosen = dear | {"pilot_units": 20, "pilot_months": 6}
    has_run = chosen | dict(zip(COUNTS, (2, 3, 6), strict=True))
    shown = ["The pass mark" in titles(**changes) for changes in ({}, dear, chosen, has_run)]
    assert shown == [True, False, True, False]


@pytest.mark.parametrize("detection", [0.3, 0.6, 0.9])
def test_the_quick_solve_of_a_drag_gives_the_first_screen_of_the_full_one(detection):
    study = get_study("alerts")
    inputs = Scenario.of(REFINERY.case(), study).inputs.replace(detection=detection)
    quick, full = (Answer("alerts", study.solve(inputs, is_quick=is_quick)) for is_quick in (True, False))
    assert "contract.detection" in full.result.summary.keys() - quick.result.summary.keys()
    assert (quick.verdict(), quick.headlines()) == (full.verdict(), full.headlines())
    assert quick.main_chart()[0].to_json() == full.main_chart()[0].to_json()
