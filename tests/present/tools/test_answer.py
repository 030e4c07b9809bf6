import pytest

from engine import get_study
from engine.case.formats.reading import read_case
from engine.case.scenario import Scenario
from engine.explore import Baseline, BusinessInputs, business_case
from engine.present.tools.answer import Answer
from engine.present.tools.business import business_finding
from engine.present.tools.comparison import Pin, comparison_finding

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


def test_the_business_case_says_why_it_differs_from_the_verdict():
    baseline = Baseline.of(STUDY, STUDY.inputs(error_model="normal"))
    finding = business_finding(business_case(baseline, BusinessInputs(development_cost=1e9)), baseline)
    assert finding.sentence.startswith("The investment does not pay.")
    assert "counts maintenance alone" in finding.sentence
