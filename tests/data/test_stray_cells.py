"""A far-off cell makes one sheet too large to open. The others must still be read."""

import io
import zipfile

import pandas as pd
import pytest
import xlsxwriter
import xlwt

from engine import InputError, read_data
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
@pytest.mark.parametrize(
    ("make", "order"),
    [
        (xlsx, ("Notes", "Lives")),
        (xlsx, ("Lives", "Notes")),
        (ods, ("Notes", "Lives")),
        (xls, ("Notes", "Lives")),
        (xls, ("Lives", "Notes", "Prüfung", "Заметки")),
    ],
)
def test_a_stray_cell_on_another_sheet_does_no_harm(tmp_path, make, order):
    make(path := tmp_path / "book", order)
    assert read_data(path, "lives", sheet="Lives" if order[0] == "Lives" else None).time.tolist() == [120, 190]


@pytest.mark.slow
def test_the_sheet_with_the_stray_cell_is_named_when_it_is_chosen(tmp_path):
    xlsx(path := tmp_path / "book", ("Notes", "Lives"))
    with pytest.raises(InputError, match=r"The sheet 'Notes' .* stray cells"):
        read_data(path, "lives", sheet="Notes")
