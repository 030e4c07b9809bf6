"""Lives, replacement records and wear readings, from their public files and their awkward cases."""

import shlex
import sys

import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook

from engine import InputError, read_data
from engine.data.records.draft import Draft
from engine.data.records.kinds import FILE_KINDS
from engine.data.tables.reading import ChoiceQuestion, Question
from engine.models.sample_files import EXAMPLES, TEMPLATES
from engine.models.simulated_records import simulated_log
from tests.data.forms import facts, workbook, zipped

BASE = [120, 190, 260, 340, 410, 500]


def test_transformer_lives_keep_their_entry_ages(public_file):
    lives = read_data(public_file("transformer_lives.csv"))
    table = pd.read_csv(public_file("transformer_lives.csv"))
    assert len(table) == 1650
    assert np.array_equal(np.column_stack([lives.time, lives.failed, lives.entry]), table)


def test_pump_work_orders_are_day_first(public_file):
    records = read_data(public_file("pump_work_orders.csv"), status={"Preventative": "working"})
    assert (len(records.missed), records.missed.sum(), records.account.date_order) == (27, 18, "day-first")
    assert np.datetime_as_string(records.date[[0, -2]], "D").tolist() == ["2012-10-11", "2020-10-09"]


def test_virkler_roles_are_proposed_and_one_answer_confirms(public_file):
    draft = Draft(public_file("virkler_cracks.csv").read_bytes(), "cracks.csv", tuple(FILE_KINDS)).attempted()
    assert (draft.data, draft.fault.suggestion.columns) == (None, {"unit": "V1", "time": "V2", "level": "V3"})
    assert len(draft.answered(draft.fault.suggestion).attempted().data.names) == 68


def test_wide_cracks_equal_their_long_form(public_file, write):
    path = public_file("cracks_wide.csv")
    long = pd.read_csv(path).melt("time", var_name="unit", value_name="level")
    assert len(read_data(path).names) == 10
    assert facts(read_data(path)) == facts(read_data(write(long.to_csv(index=False))))


@pytest.mark.parametrize(
    "content",
    [
        "120, 190, 260, 340, 410, 500+",
        "120\n190\n260\n340\n410\n500+\n",
        "Hours to failure\n120\n190\n260\n340\n410\n500 +\n",
        "Lebensdauer\n120,0\n190,0\n260,0\n340,0\n410,0\n500,0+\n",
        "# time failed\n120 1\n190 1\n260 1\n340 1\n410 1\n500 0\n",
        '"time" "event"\n"1" 120 1\n"2" 190 1\n"3" 260 1\n"4" 340 1\n"5" 410 1\n"6" 500 0\n',
        "time,status,remark\n120,F\n190,F\n260,F\n340,F\n410,F\n500,S,still fitted\n",
    ],
)
def test_lives_as_typed(write, content):
    lives = read_data(write(content), "lives")
    assert (lives.time.tolist(), lives.failed.tolist()) == (BASE, [True] * 5 + [False])


def test_row_numbers_are_not_counts_and_a_late_status_is_not_missed(write):
    assert read_data(write("N,time\n1,5\n2,6\n3,7\n4,8\n")).count.tolist() == [1] * 4
    assert read_data(write("N,time\n1,5\n6,6\n3,7\n4,8\n")).count.tolist() == [1, 6, 3, 4]
    assert read_data(write("time,how\n" + "5,failed\n" * 3000 + "9,running\n"), "lives").failed.sum() == 3000


def test_rows_set_aside_are_listed_with_their_reasons(write):
    lives = read_data(write("time,count,entry\n0,1,0\n120,2,\n,1,0\n50,0,0\n70,1,70\n90,1,10\nTotal,6,\n"))
    assert (lives.time.tolist(), lives.count.tolist(), lives.entry.tolist()) == ([120, 90], [2, 1], [0, 10])
    assert sorted(rows.tolist() for rows in lives.account.set_aside.values()) == [[2], [4], [5], [6], [8]]
    assert sum(note.startswith("Set aside 1 row") for note in lives.notes) == 5


@pytest.mark.parametrize(
    ("kind", "content", "cause"),
    [
        ("lives", "time\n120\n-30\n", "row 3: the time is -30"),
        ("lives", "time\n120\n(30)\n", "row 3: the time is -30"),
        ("lives", "time,count\n120,1.5\n", "row 2: the count is 1.5"),
        ("lives", "time,entry\n120,130\n", "row 2: the age at entry"),
        ("lives", "time,status\n120+,failed\n", "marks a running unit"),
        ("lives", "time,status\n120,F\n1,200,F\n130,F\n", "row 3 has more cells"),
        ("lives", "time,status\n1,200,F\n120,F\n130,F\n", "row 2 has more cells"),
        ("lives", 'time,status\n120,F\n130,"F\n140,F\n', "row 3: a quote is never closed"),
        ("lives", "time,flag\n120,1\n130,0\n", "Does it tell which units failed"),
        ("lives", "time\n0\n", "no complete row"),
        ("lives", TEMPLATES["prediction_log"], "looks like another kind"),
        ("lives", "time,A,B,C\n1,2,3,4\n2,3,4,5\n", "looks like another kind"),
        ("lives", "<html><table></table></html>", "a web page"),
        ("lives", zipped("time\n1\n", "a.csv", "b.csv"), "archive of 2 files"),
        ("lives", zipped("time\n1\n", "a.csv")[:-30], "damaged"),
        ("lives", zipped("", "content.xml"), "damaged"),
        ("lives", bytes(range(256)) * 9, "not a text table"),
        ("replacements", "outcome\nfailed\ninspection\n", "Does 'inspection' mean"),
        ("wear", "unit,time,level\nA,1,1\nA,2,2\nA,2,3\n", "rows 3 and 4: unit 'A' has two levels"),
        ("wear", "unit,time,level,repair\nA,1,1,no\nA,2,2,maybe\n", "row 3: 'maybe'"),
        ("wear", TEMPLATES["lives"], "no column was recognised as the level"),
    ],
    ids=lambda value: value[:25] if isinstance(value, str) else "bytes",
)
def test_refusals_name_the_cause(write, kind, content, cause):
    with pytest.raises(InputError, match=cause):
        read_data(write(content), kind)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("readings", "times", "levels", "recoveries"),
    [
        ("0,0, 10,9, 20,6,5 30,12,", [0, 10, 20, 30], [0, 9, 6, 12], [None, None, 5, None]),
        ("0,0,no 10,9,no 20,6,yes", [0, 10, 20], [0, 9, 6], [None, None, -1]),
        ("0,0, 10,9, 10,4,5 20,8,", [0, 10, 10, 20], [0, 9, 4, 8], [None, None, 5, None]),
        ("20,8, 10,4,5 10,9, 0,0,", [0, 10, 10, 20], [0, 9, 4, 8], [None, None, 5, None]),
        ("0,0, 10,9,5 10,4, 20,8,", [0, 10, 10, 20], [0, 9, 4, 8], [None, None, 5, None]),
        ("0,9, 10,5,x 10,8,x 20,6,", [0, 10, 10, 20], [9, 5, 8, 6], [None, None, -1, None]),
        ("0,0, 10,9, 15,,-5 20,8,", [0, 10, 20], [0, 9, 8], [None, None, 5]),
        ("0,0,0 1,2,1 2,3,1 3,1,2", [0, 1, 2, 3], [0, 2, 3, 1], [None, -1, None, -1]),
        ("0,0, 10,9, 10,9,", [0, 10], [0, 9], [None, None]),
        ("2024-01-01,0, 2024-01-11,9, 2024-02-01,6,5", [0, 10, 31], [0, 9, 6], [None, None, 5]),
    ],
)
def test_ways_to_record_a_repair(write, readings, times, levels, recoveries):
    """A recovery of -1 stands for a repair of unknown amount."""
    wear = facts(read_data(write("unit,time,level,repair\n" + "".join(f"A,{row}\n" for row in readings.split()))))
    found = [amount if repaired else None for repaired, amount in zip(wear["repaired"], wear["recovery"], strict=True)]
    assert (wear["time"], wear["level"], found) == (times, levels, recoveries)


def test_the_sheet_is_asked_for_when_two_could_serve(write):
    path = write(workbook({"North": pd.DataFrame({"time": [1.234, 5]}), "South": pd.DataFrame({"time": [7, 8]})}))
    with pytest.raises(ChoiceQuestion, match="'North' or 'South'"):
        read_data(path)
    assert read_data(path, sheet="north").time.tolist() == [1.234, 5]
    with pytest.raises(ChoiceQuestion, match="no sheet 'East'"):
        read_data(path, sheet="East")


def test_a_name_merged_down_its_rows_belongs_to_each(tmp_path):
    book = Workbook()
    for row in (["unit", "time", "wear"], ["A", 1, 2], [None, 2, 3], ["B", 1, 2], [None, 2, 4]):
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    book.active.merge_cells("A4:A5")
    book.save(tmp_path / "merged.xlsx")
    assert read_data(tmp_path / "merged.xlsx").unit.tolist() == [0, 0, 1, 1]


def test_the_command_line_prints_flags_that_confirm_the_proposal(phmlens, write):
    log = simulated_log(5)
    path = write(log.to_csv(index=False, header=False))
    flags = shlex.split(phmlens.refusal("score", path).split("To confirm, add:")[1])
    mae = (log["predicted"] - log["actual"]).abs().mean()
    assert phmlens.json("score", path, *flags)["summary"]["mae"] == pytest.approx(mae)


def test_reading_options_reach_every_command(phmlens, write):
    path = write("time;status\n1,200;a\n1,900;a\n2,600;a\n3,400;a\n4,100;a\n5,000;b\n")
    assert "add: --decimal comma" in phmlens.refusal("fit", "life", path)
    assert "--status a=failed" in phmlens.refusal("fit", "life", path, "--decimal", "point")
    fit = phmlens.json("fit", "life", path, "--decimal", "point", "--status", "a=working", "--flip-status")
    assert fit["summary"]["weibull.scale"] == pytest.approx(3624.523)
    assert "point or comma" in phmlens.refusal("score", path, "--decimal", "dot")
    assert "--sheet has no file" in phmlens.refusal("run", "availability", "--sheet", "Data")


def test_a_proposed_status_can_be_declined(write):
    path = write("time,spare\n120,1\n130,0\n")
    with pytest.raises(Question):
        read_data(path, "lives")
    assert read_data(path, "lives", columns={"status": None}).failed.all()


@pytest.mark.slow
def test_the_examples_need_no_package_that_only_the_tests_install(monkeypatch):
    for name in ("openpyxl", "odf", "xlwt"):
        monkeypatch.setitem(sys.modules, name, None)
    assert all(example.content() for kind in FILE_KINDS.values() for example in EXAMPLES[kind.name])
