"""An example value is not the user's fact."""

import re

from engine import get_study, read_data
from engine.case.case import FileRecord
from engine.case.changes import confirmed
from engine.case.examples import example_case
from engine.case.starters import STARTERS
from engine.models.sample_files import EXAMPLES
from engine.present.tools.answer import Answer
from tests.case.cases import PUMPS, PUMPS_FILE, part
from tests.present.report.memos import Parsed
from ui.live.frames import answer_block


def shown(scenario):
    return answer_block(Answer.of(scenario, scenario.solve()), [], is_preview=False)


def all_confirmed(case, name):
    for item, _ in part(case, name).examples:
        assert 'good"' not in shown(part(case, name))
        case = confirmed(case, get_study(name), item.name)
    return case


def test_a_yes_is_green_only_once_the_last_example_is_confirmed():
    assert 'class="verdict good"' in shown(part(all_confirmed(STARTERS[0].case(), "missions"), "missions"))


def test_simulated_records_make_an_example_of_any_case(write):
    lives = read_data(write(EXAMPLES["lives"][0].content(), "renamed.csv"), "lives")
    case = all_confirmed(PUMPS, "missions").with_newest(FileRecord(lives.name, lives.kind))
    assert 'class="verdict example"' in shown(part(case, "missions", lives))


def test_the_papers_counts_are_examples_until_records_take_their_place():
    def named(case):
        return {item.name for item, _ in part(case, "verification").examples}

    assert "replacements" in named(example := example_case(get_study("verification")))
    assert "replacements" not in named(PUMPS) | named(example.with_newest(FileRecord("a.csv", "replacements")))


def test_the_simulated_trial_is_no_evidence_under_another_name(phmlens, write, tmp_path):
    example = next(each for each in EXAMPLES["alert_log"] if each.file_name == "simulated_trial.xlsx")
    renamed, memo = write(example.content(), "simulated_trial (1).xlsx"), tmp_path / "memo.html"
    phmlens.text("report", "alerts", "--scenario", PUMPS_FILE, "--data", renamed, "-o", memo)
    text = Parsed(memo.read_text(encoding="utf-8")).text
    assert "Provisional" in text and "EvidenceNone: the records are simulated." in text
    assert "Next stepConfirm or replace" in text and "on simulated_trial (1).xlsx it saves" in text
    headline = re.search(r"to break even([\d.]+ days)", text)[1]
    assert f"If it falls below {headline}" in text
