import numpy as np
import pytest

from benchmarks.calibration.worlds import WORLDS, draw_table
from engine import InputError, read_data, score
from engine.core.study import Caution
from engine.fitting.field_logs import FieldLogInputs, field_histories, with_errors_scaled

# F fails at 45. P's record stops a lead time after its alarm at 20, R never alarms, and L ran on long after its alarm.
ROWS = {
    "F": [(10, 40), (20, 30), (30, 25), (40, 8)],
    "P": [(10, 50), (20, 18), (30, 9)],
    "R": [(10, 90), (20, 80)],
    "L": [(10, 15), (20, 40), (30, 40), (40, 40)],
}
RULE = (20, 10, 10)


def text(header, last_cells):
    rows = [f"{unit},{age},{guess},{last_cells(unit, age)}" for unit, own in ROWS.items() for age, guess in own]
    return "\n".join([f"unit,age,predicted,{header}", *rows])


UNSTATED = text("actual", lambda unit, age: 45 - age if unit == "F" else "")


def stated(words):
    ends = {"F": 45, "P": 30, "R": 27, "L": 44}
    return text("life,outcome", lambda unit, age: f"{ends[unit]},{words['FPRL'.index(unit)]}")


def read(log, **inputs):
    histories = field_histories(log, FieldLogInputs(**inputs), *RULE)[1]
    fates = np.select([histories.running, histories.replaced], ["running", "replaced"], "failed")
    return dict(zip(histories.names, zip(fates, histories.presumed_lives, strict=True), strict=True)), histories


def test_without_an_outcome_the_reading_is_inferred_and_said(write):
    fates, histories = read(read_data(write(UNSTATED)))
    assert fates == {"F": ("failed", 45), "P": ("replaced", 38), "R": ("running", 20), "L": ("running", 40)}
    cautions = " ".join(note for note in histories.notes if isinstance(note, Caution))
    for part in ("Taken as replaced: 1", "Taken as running: 2", "own predictions", "cannot judge a later alarm"):
        assert part in cautions


@pytest.mark.parametrize(
    ("inputs", "replaced"),
    [
        ({"unfailed_units": "running"}, ""),
        ({"unfailed_units": "replaced"}, "LPR"),
        ({"logged_wait": 30}, "LP"),
        ({"logged_threshold": 5}, ""),
    ],
)
def test_the_user_can_correct_the_reading(write, inputs, replaced):
    fates, _ = read(read_data(write(UNSTATED)), **inputs)
    assert "".join(unit for unit, (fate, _) in fates.items() if fate == "replaced") == replaced


@pytest.mark.parametrize(
    "words",
    [
        ("failed", "replaced", "running", "running"),
        ("Failure", "Preventive", "in service", "still running"),
        ("1", "0", "0", "0"),
    ],
)
def test_an_outcome_column_makes_the_life_the_end_of_the_record(write, words):
    log = read_data(write(stated(words)))
    assert read(log)[0] == {"F": ("failed", 45), "P": ("replaced", 38), "R": ("running", 27), "L": ("running", 44)}
    assert score(log).summary["predictions"] == len(ROWS["F"])


def test_a_unit_replaced_with_no_alarm_counts_as_running_until_then(write):
    fates, histories = read(read_data(write(stated(("failed", "replaced", "replaced", "running")))))
    assert fates["R"] == ("running", 27)
    assert any("before the replacement of 1 unit" in note for note in histories.notes)


def test_an_unknown_outcome_is_asked_about_and_a_column_of_other_words_passed_over(write):
    with pytest.raises(InputError, match="Does 'sold' mean"):
        read_data(write(stated(("failed", "replaced", "sold", "running"))))
    assert "outcome" in read_data(write(stated(("red", "green", "blue", "blue")))).account.passed_over


def test_a_log_in_which_no_unit_has_ended_is_refused(write):
    with pytest.raises(InputError, match="none was replaced"):
        read(read_data(write(stated(["running"] * 4))))


def test_without_ages_those_of_running_units_follow_from_their_rows(write):
    ageless = "\n".join(",".join(np.delete(line.split(","), 1)) for line in UNSTATED.splitlines())
    assert read(read_data(write(ageless)), first_age=10)[0] == read(read_data(write(UNSTATED)))[0]


def test_only_errors_that_are_known_are_scaled(write):
    _, histories = read(read_data(write(UNSTATED)))
    halved, failed = with_errors_scaled(histories, 0.5).predicted, histories.unit == histories.names.index("F")
    assert halved[failed].tolist() == [37.5, 27.5, 20, 6.5]
    assert halved[~failed].tolist() == histories.predicted[~failed].tolist()


@pytest.mark.parametrize("tried", [30, 50, 120])
def test_a_log_that_shows_its_threshold_is_read_alike_at_any_other(write, tried):
    table = draw_table(WORLDS["B"], 30, np.random.default_rng(0), "acted on")
    inputs, histories = field_histories(read_data(write(table.to_csv(index=False))), FieldLogInputs(), tried, 30, 10)
    assert inputs.logged_threshold == 60
    assert not histories.running.any()
