"""An example value is not the user's fact."""

from engine import get_study, read_data
from engine.case.case import Case, FileRecord
from engine.case.changes import confirmed
from engine.case.starters import STARTERS
from engine.data.records.kinds import FILE_KINDS
from engine.present.tools.answer import Answer
from tests.case.cases import PUMPS, part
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
    lives = read_data(write(FILE_KINDS["lives"].examples[0].content(), "renamed.csv"), "lives")
    case = all_confirmed(PUMPS, "missions").with_newest(FileRecord(lives.name, lives.kind))
    assert 'class="verdict example"' in shown(part(case, "missions", lives))


def test_the_papers_counts_are_examples_until_records_take_their_place():
    def named(case):
        return {item.name for item, _ in part(case, "verification").examples}

    assert "replacements" in named(Case())
    assert "replacements" not in named(PUMPS) | named(Case(files=(FileRecord("a.csv", "replacements"),)))
