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
