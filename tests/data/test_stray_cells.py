"""A far-off cell makes one sheet too large to open. That is said, and takes nothing else down."""

import io
import sys
import zipfile

import pandas as pd
import pytest
import xlsxwriter
import xlwt

from engine import InputError, read_data
from engine.data.tables.reading import ChoiceQuestion
from tests.data.forms import workbook

LIVES = [("time", "status"), (120, "failed"), (190, "working")]


def xlsx(path, order, corner=(1_048_575, 16_383)):
    with xlsxwriter.Workbook(path) as book:
        fill({name: book.add_worksheet(name) for name in order}, corner)


def xls(path, order):
    book = xlwt.Workbook()
    fill({name: book.add_sheet(name) for name in order}, (65_535, 255))
    book.save(path)


def fill(sheets, corner):
    for row, cells in enumerate(LIVES):
        for column, cell in enumerate(cells):
            sheets["Lives"].write(row, column, cell)
    for name in sheets.keys() - {"Lives"}:
        sheets[name].write(0, 0, "remark")
        sheets[name].write(*corner, "x")


def ods(path, order):
    tables = {"Lives": pd.DataFrame(LIVES[1:], columns=LIVES[0]), "Notes": pd.DataFrame({"remark": ["x"]})}
    far = (
        b'<table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row><table:table-row>'
        b'<table:table-cell table:number-columns-repeated="16000"/>'
        b'<table:table-cell office:value-type="float" office:value="1"/></table:table-row></table:table>'
    )
    with zipfile.ZipFile(io.BytesIO(workbook({name: tables[name] for name in order}, "odf"))) as plain:
        parts = {name: plain.read(name) for name in plain.namelist()}
    head, start, rest = parts["content.xml"].partition(b'table:name="Notes"')
    parts["content.xml"] = head + start + rest.replace(b"</table:table>", far, 1)
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)


@pytest.mark.slow
@pytest.mark.parametrize("order", [("Notes", "Lives"), ("Lives", "Notes")])
def test_the_other_sheets_of_an_xlsx_workbook_are_offered(tmp_path, order):
    xlsx(path := tmp_path / "book", order)
    with pytest.raises(ChoiceQuestion, match=r"The sheet 'Notes' .* stray cells"):
        read_data(path, "lives")
    assert read_data(path, "lives", sheet="lives").time.tolist() == [120, 190]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is Linux's")
@pytest.mark.parametrize("make", [xls, ods])
def test_a_workbook_that_opens_only_as_a_whole_is_refused_with_the_remedy(tmp_path, make):
    make(path := tmp_path / "book", ("Lives", "Notes", "More notes", "Yet more")[: 4 if make is xls else 2])
    with pytest.raises(InputError, match="Delete any stray cells"):
        read_data(path, "lives")


@pytest.mark.slow
def test_the_sheet_with_the_stray_cell_is_named_when_it_is_chosen(tmp_path):
    xlsx(path := tmp_path / "book", ("Notes", "Lives"))
    with pytest.raises(InputError, match=r"The sheet 'Notes' .* stray cells"):
        read_data(path, "lives", sheet="Notes")


@pytest.mark.parametrize("notes", [['"', '"', "ok", "ok"], ['"', "ok", "ok", '"'], ['"noisy', "ok", 'pipe 6"', "ok"]])
def test_a_lone_quote_does_not_swallow_rows(write, notes):
    lines = "".join(f"P{at},{100 + at},failed,{note}\n" for at, note in enumerate(notes))
    with pytest.raises(InputError, match="row 3: a lone quote"):
        read_data(write(f"unit,time,status,comment\nP9,90,failed,seal\n{lines}"), "lives")


def test_a_quoted_text_may_have_several_lines(write):
    path = write('time,status,comment\n90,failed,"leak, seal\nreplaced, tested"\n120,running,ok\n')
    assert read_data(path, "lives").time.tolist() == [90, 120]


@pytest.mark.parametrize(("word", "is_known"), [("\\N", True), ("(null)", True), ("TBD", False), ("läuft", False)])
def test_a_word_among_the_removals_does_not_hide_them(write, word, is_known):
    removals = ["2022-03-01", word, "2022-05-01", word]
    path = write("Unit,Installed,Removed\n" + "".join(f"P{at},2022-01-01,{day}\n" for at, day in enumerate(removals)))
    if is_known:
        assert read_data(path, "lives", observed_until="2022-12-31").time.tolist() == [59, 364, 120, 364]
    else:
        with pytest.raises(InputError, match=f"row 3: '{word}' in column 'Removed' is not a date"):
            read_data(path, "lives", observed_until="2022-12-31")


@pytest.mark.parametrize("last", ["Gesamtergebnis;2100", "Yhteensä;2100", "*;2100", "\n;350", "\nRecords:;6"])
def test_a_total_under_any_label_is_no_life(write, last):
    lives = [100, 250, 300, 400, 450, 600]
    path = write("Unit;Hours to failure\n" + "".join(f"P{life};{life}\n" for life in lives) + last)
    assert read_data(path, "lives").time.tolist() == lives


def test_a_time_that_cannot_be_read_is_named(write):
    with pytest.raises(InputError, match="'Hours' holds cells such as '967h 30m'"):
        read_data(write("Unit,Hours\nA,967h 30m\nB,618h 12m\n"), "lives")


def test_jobs_that_last_long_beside_the_lives_are_asked_about(write):
    jobs = [("01-01", "01-21"), ("04-01", "04-21"), ("08-01", "08-21")]
    orders = "".join(f"{70 + at},P1,EM,2023-{start},2023-{end}\n" for at, (start, end) in enumerate(jobs))
    path, until = write("WONUM,ASSETNUM,WORKTYPE,ACTSTART,ACTFINISH\n" + orders), {"observed_until": "2023-08-31"}
    with pytest.raises(InputError, match="'ACTFINISH' may tell the time out of service"):
        read_data(path, "lives", **until)
    assert read_data(path, "lives", columns={"end": "ACTFINISH"}, **until).time.tolist() == [70, 102, 10]


@pytest.mark.parametrize("between", ["Pump report,,", "Report date:,2025-01-15,", "Last updated,2025-01-15,"])
def test_what_heads_each_page_does_not_make_a_history_of_a_list(write, between):
    pages = ["A,2020-01-01,2020-01-11", "B,2020-01-01,2020-01-21", "C,2020-01-01,2020-01-31\nD,2020-01-01,"]
    path = write("Unit,Installed,Removed\n" + f"\n{between}\n".join(pages))
    lives = read_data(path, "lives", observed_until="2020-02-10", where_not={"Installed": ["(empty)"]})
    assert lives.time.tolist() == [10, 20, 30, 40]


def test_a_list_with_a_numbered_title_on_each_page_is_no_history(write):
    rows = ["|A|01.01.2020|11.01.2020|", "|B|01.01.2020|21.01.2020|", "|C|01.01.2020|00.00.0000|"]
    pages = (f"15.01.2025  List  {page}\n|Unit|Installed|Removed|\n{row}\n" for page, row in enumerate(rows, 1))
    assert read_data(write("".join(pages)), "lives", observed_until="2020-02-10").time.tolist() == [10, 20, 40]


def test_the_last_page_of_a_report_is_no_block_of_statistics(write):
    head = "Unit Hours Status\n---- ----- ------\n"
    path = write(f"{head}A 100 Failed\nB 200 Failed\nC 350 Running\n\n{head}D 400 Failed\n\n4 rows selected.\n")
    assert read_data(path, "lives").time.tolist() == [100, 200, 350, 400]


@pytest.mark.parametrize("label", ["Total {}", "{} Ergebnis", "{} Average", "Carried forward"])
def test_a_subtotal_is_no_unit(write, label):
    blocks = (f"{unit},100,1\n{unit},200,2\n{unit},300,4\n{label.format(unit)},600,7\n" for unit in ("P1", "P2"))
    assert read_data(write("Unit,Hours,Wear\n" + "".join(blocks)), "wear").names == ["P1", "P2"]


def test_words_of_totals_and_of_pages_may_be_values(write):
    path = write(
        "Unit,Note,Hours to failure\nMedia pump,Total loss,100\nP2,Approved,250\nP3,remove scale,400\nP4,,90\n"
    )
    assert read_data(path, "lives", ignore="Note").time.tolist() == [100, 250, 400, 90]


def test_tables_side_by_side_are_asked_about(write):
    path = write("Unit,Installed,Removed,,Unit,Installed,Removed\nA,2020-01-01,2020-03-01,,B,2020-01-01,2020-05-01\n")
    with pytest.raises(InputError, match="tables stand side by side"):
        read_data(path, "lives")


def with_sheets(path, **sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    return path


def test_a_table_that_goes_on_in_another_sheet_is_asked_about(tmp_path):
    path = with_sheets(tmp_path / "book.xlsx", One=[["time", "status"], [100, "F"]], Two=[[200, "F"], [300, "S"]] * 2)
    with pytest.raises(InputError, match=r"'One' or 'Two'\? If both do, join them"):
        read_data(path, "lives")


def test_a_decimal_comma_for_a_workbooks_text_leaves_its_numbers_alone(tmp_path):
    path = with_sheets(tmp_path / "book.xlsx", Wear=[["Hours", "Wear"], [500, 0.5], ["1.250", 1.114], [2000, 2.5]])
    with pytest.raises(InputError, match=r"1\.25 or 1250"):
        read_data(path, "wear")
    wear = read_data(path, "wear", decimal="comma")
    assert (wear.time.tolist(), wear.level.tolist()) == ([500, 1250, 2000], [0.5, 1.114, 2.5])
