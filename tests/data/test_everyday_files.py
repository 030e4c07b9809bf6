"""Files as engineers, statistics programs and maintenance systems keep them, whatever their headers."""

import numpy as np
import pytest

from engine import read_data
from engine.data.tables.reading import Question
from tests.data.reading import rows


@pytest.fixture
def read(tmp_path):
    def read(kind, header, text, **choices):
        (path := tmp_path / "file.csv").write_text(rows(header, text), encoding="utf-8")
        return read_data(path, kind, **choices)

    return read


@pytest.mark.parametrize(
    ("header", "failed", "running"),
    [
        ("Runout", "", "x"),
        ("Still running?", "N", "Y"),
        ("No failure", "0", "1"),
        ("Not failed", "no", "yes"),
        ("uncensored", "1", "0"),
        ("zensiert", "0", "1"),
        ("Zustand", "ausgefallen", "in~Betrieb"),
        ("Failed,Suspended", "x,", ",x"),
    ],
)
def test_a_status_is_told_by_its_header_or_its_words(read, header, failed, running):
    lives = read("lives", f"hours,{header}", f"120,{failed} 500,{running} 260,{failed} 340,{failed}")
    assert list(lives.failed) == [True, False, True, True]


def test_confirming_the_time_does_not_hide_a_history(read):
    text = " ".join(
        f"{unit},{170 * event + 9 * n},{int(event < 4)}" for n, unit in enumerate("ABC") for event in (1, 2, 3, 4)
    )
    with pytest.raises(Question, match="running total"):
        read("lives", "Maschine,Stunden,failed", text, columns={"time": "Stunden"})


@pytest.mark.parametrize(
    ("header", "text", "times", "failed"),
    [
        ("part,hours on,hours off,failed", "a,1000,1120,1 b,4000,4500,0", [120, 500], [True, False]),
        ("serial,sold,returned", "a,2024-01-01,2024-01-21 b,2024-01-11,", [20, 21], [True, False]),
        ("last OK,found failed", "100,200 300,", [200, 300], [True, False]),
        ("age at start of study,age at exit,event", "10,200,1 0,300,0", [200, 300], [True, False]),
        (
            "WONUM,ASSETNUM,WORKTYPE,ACTSTART,ACTFINISH",
            "71,P1,CM,2024-01-01,2024-01-01 94,P1,EM,2024-01-21,2024-01-22",
            [20, 11],
            [True, False],
        ),
        (
            "Functional Loc.,Breakdown,Malfunct. start,Breakdown dur.",
            "P1,X,2024-01-01,2 P1,,2024-01-10,1 P1,X,2024-01-21,5",
            [20, 11],
            [True, False],
        ),
    ],
)
def test_layouts_need_no_question(read, header, text, times, failed):
    lives = read("lives", header, text, observed_until="2024-02-01")
    assert (list(lives.time), list(lives.failed)) == (times, failed)


@pytest.mark.parametrize("header", ["RUL,RUL_actual", "RUL (predicted),RUL (actual)", "prediction_lower,median,rul"])
def test_the_prediction_is_told_from_its_neighbours(read, header):
    bound = "5," * (header.count(",") - 1)
    log = read("prediction_log", f"id,cycle,{header}", f"1,10,{bound}33,30 1,20,{bound}18,20 1,30,{bound}14,10")
    assert (list(log.predicted), list(log.actual)) == ([33, 18, 14], [30, 20, 10])


@pytest.mark.parametrize(
    ("header", "text"),
    [
        ("hours,Wear C,Wear D", "0,0,0 50,1,2 100,3,5"),
        ("unit,0,50,100", "C,0,1,3 D,0,2,5"),
        ("unit,0,50,100,", "C,0,1,3, D,0,2,5,"),
        ("specimen,0 h,50 h,100 h", "1,0,1,3 2,0,2,5"),
        ("hours,1,2", "0,0,0 50,1,2 100,3,5"),
        ("unit,km,flange loss", "C,0,0 C,50,1 C,100,3 D,0,0 D,50,2 D,100,5"),
        ("unit,km,wear rate,wear", "C,0,0,0 C,50,2,1 C,100,4,3 D,0,0,0 D,50,4,2 D,100,6,5"),
    ],
)
def test_the_same_wear_in_any_layout(read, header, text):
    wear = read("wear", header, text)
    assert (list(wear.time), list(wear.level)) == ([0, 50, 100] * 2, [0, 1, 3, 0, 2, 5])


def test_each_column_that_could_be_the_time_is_offered_and_none_as_the_answer(read):
    with pytest.raises(Question) as asked:
        read("wear", "unit,visit,op hrs,wear", "C,1,0,0 C,2,50,1 C,3,100,3 D,1,0,0 D,2,50,2 D,3,100,5")
    point = asked.value.points[0]
    assert ([answer.columns["time"] for answer in point.answers], point.is_guess) == (["visit", "op hrs"], True)


def test_readings_under_a_header_that_is_no_time_are_asked_about(read):
    with pytest.raises(Question, match="'new' holds numbers"):
        read("wear", "unit,new,50,100,150", "C,0,1,3,4 D,0,2,5,7")


def test_a_limit_is_not_the_level(read):
    with pytest.raises(Question, match="'wear limit' holds a limit"):
        read("wear", "unit,km,wear limit,mm", "C,0,9,0 C,50,9,1.5 C,100,9,3 D,0,9,0 D,50,9,2 D,100,9,5")


def test_columns_headed_as_units_are_units_and_sensors_are_asked_about(read):
    assert len(read("wear", "hours,unit 1,unit 2", "0,1,40 50,2,44 100,4,47").names) == 2
    with pytest.raises(Question, match="different measurements"):
        read("wear", "hours,sensor1,sensor2", "0,0,0 50,1,2 100,3,5")


def test_a_few_times_that_happen_to_rise_get_no_question(read):
    lives = read("lives", "unit,hours", "A,300 A,410 B,120 B,520")
    assert list(lives.time) == [300, 410, 120, 520]


def test_checks_whose_flag_has_a_vague_header_ask_for_it(read):
    checks = " ".join(f"A,2024-01-{day:02},{'ALARM' if day == 2 else 'OK'}" for day in range(1, 11))
    with pytest.raises(Question, match="Which column tells the alerts"):
        read("alert_log", "asset,date,status", checks)
    assert np.flatnonzero(read("alert_log", "asset,date,status", checks, columns={"flag": "status"}).flag) == [1]


def test_an_alert_dates_from_when_it_was_raised(read):
    log = read("alert_log", "asset,closed,raised", "A,1970-01-09,1970-01-03 B,1970-01-20,1970-01-06")
    np.testing.assert_array_equal(log.time, [2, 5])
