"""Workbooks that hide something, replacement records that repeat, and wear whose columns mislead."""

import io

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

from engine import InputError, fit_wear, read_data
from engine.data.tables.reading import Question
from engine.models.simulated_records import simulated_wear
from tests.data.reading import CASES, answered, asked, rows, warnings

CELLS = ["time", 120, 190, 9000, 260]
WEAR = simulated_wear(4).query("time <= 100").drop(columns="repair").assign(level=lambda wear: wear["level"] + 0.005)


def xlsx(fill):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        book.add_worksheet("About").set_row(1, options={"hidden": True})
        fill(book.add_worksheet("R&D"))
    return content.getvalue()


def hidden_in_xlsx():
    return xlsx(lambda sheet: (sheet.write_column(0, 2, CELLS), sheet.set_row(3, options={"hidden": True})))


def hidden_in_xls():
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Data")
    for number, cell in enumerate(CELLS):
        sheet.write(number, 0, cell)
    sheet.row(3).hidden = True
    book.save(content)
    return content.getvalue()


def hidden_in_ods():
    book, sheet, content = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Data"), io.BytesIO()
    for value in CELLS:
        row, cell = (
            table.TableRow(visibility="filter" if value == 9000 else "visible"),
            table.TableCell(valuetype="string"),
        )
        for parent, child in ((cell, text.P(text=value)), (row, cell), (sheet, row)):
            parent.addElement(child)
    book.spreadsheet.addElement(sheet)
    book.write(content)
    return content.getvalue()


@pytest.mark.parametrize("make", [hidden_in_xlsx, hidden_in_xls, hidden_in_ods])
@pytest.mark.slow
def test_hidden_rows_are_asked_about_and_can_be_left_out(write, make):
    path = write(make())
    assert "1 hidden row (from row 4)" in str(asked(path, "lives"))
    lives, visible = (read_data(path, "lives", hidden_rows=choice) for choice in ("read", "skip"))
    assert len(lives.time) == 4
    assert (visible.time.tolist(), warnings(visible)) == ([120, 190, 260], "")
    assert "Set aside 1 row hidden in the workbook (row 4)." in visible.notes


@pytest.mark.slow
def test_formulas_without_values_are_named(phmlens, write):
    assert "formulas in column 'life' have no values" in phmlens.refusal(
        "fit", "life", CASES / "formulas_without_values.xlsx"
    )

    def formulas(value):
        def fill(sheet):
            sheet.write(0, 1, "time")
            for row in (1, 2):
                sheet.write_formula(row, 1, "=60*2", None, value)

        return write(xlsx(fill))

    assert read_data(formulas(120), "lives").time.tolist() == [120, 120]
    with pytest.raises(InputError, match="Open the workbook"):
        read_data(formulas(0), "lives")


def test_repeated_and_cancelled_orders_are_no_replacements(write):
    assert read_data(CASES / "repeated_order.csv").missed.tolist() == [True, False]
    assert read_data(write(rows("outcome,state", "PM,done CM,cancelled")), "replacements").missed.tolist() == [False]
    assert len(read_data(write(rows("outcome,cost", "PM,10 PM,10 CM,40")), "replacements").missed) == 3


@pytest.mark.parametrize(
    ("header", "records", "doubt", "missed"),
    [
        ("date,outcome", "2024-01-15,PM ,CM 2024-02-01,PM", "nothing in column 'date'", [False, False]),
        ("outcome,qty", "PM,12 CM,1", "seems to count replacements", [False, True]),
        ("outcome,found", "PM,ok PM,broken CM,broken", "column 'found' holds", [False, False, True]),
    ],
)
def test_doubts_about_replacement_records(write, header, records, doubt, missed):
    path = write(rows(header, records))
    assert doubt in str(asked(path, "replacements"))
    assert answered(path, "replacements").missed.tolist() == missed


@pytest.mark.parametrize("name", ["wear_serial_dates.csv", "wear_dotted_dates.csv"])
def test_wear_by_date(phmlens, name):
    document = phmlens.json("fit", "wear", CASES / name)
    found = document["summary"]["drift_mean"], document["summary"]["time_exponent"]
    assert (found, document["inputs"]["time_unit"]) == (pytest.approx((0.1013, 0.9968), abs=6e-5), "days")


@pytest.mark.parametrize(
    ("header", "spell"),
    [
        ("time", lambda dates: dates.dt.strftime("%Y%m%d")),
        ("timestamp", lambda dates: (dates - pd.Timestamp(0)).dt.total_seconds().astype(int)),
        ("Gemessen", lambda dates: dates.dt.strftime("%d.%m.%y")),
        ("year", lambda dates: 1900 + (dates - dates.min()).dt.days),
    ],
)
def test_places_in_the_calendar_count_from_the_first_reading(write, header, spell):
    dated = WEAR.assign(time=spell(pd.Timestamp("2023-12-01") + pd.to_timedelta(WEAR["time"], "D")))
    read = answered if header == "Gemessen" else read_data  # an unknown header is only offered
    wear = read(write(dated.rename(columns={"time": header}).to_csv(index=False)), "wear")
    assert wear.time.tolist() == WEAR["time"].tolist()


def test_measurements_are_not_taken_for_units(write):
    battery = answered(CASES / "sensors.csv", label="'Ah' as the level")
    assert (fit_wear(battery).summary["units"], battery.account.passed_over) == (1, ("voltage", "temperature"))
    assert len(answered(CASES / "sensors.csv", "wear", label="a unit in each column").names) == 3
    assert "Which is the level" in str(asked(write(rows("t,a,b", "1,0.5,300 2,0.6,310 3,0.8,330")), "wear"))


def test_a_wide_table_loses_its_row_numbers_and_its_mean(write):
    wide = WEAR.pivot(index="time", columns="unit", values="level").reset_index()
    wide.insert(0, "line", np.arange(len(wide)))
    assert len(read_data(write(wide.assign(Mean=wide.iloc[:, 2:].mean(axis=1)).to_csv(index=False)), "wear").names) == 4


def test_row_numbers_are_not_proposed_as_the_level(write):
    for path in (CASES / "row_numbers.csv", write((CASES / "row_numbers.csv").read_text().replace("rownames", "k"))):
        with pytest.raises(Question) as asked:
            read_data(path, "wear")
        assert asked.value.suggestion.columns == {"level": "relLength"}


@pytest.mark.parametrize(
    ("readings", "doubt", "repairs"),
    [
        (WEAR.assign(time=WEAR["time"] + 45261), "If they are dates or years", 0),
        (WEAR.assign(note=np.where(WEAR["time"] == 50, "blade replaced", "")), "'note' may record repairs", 4),
        (WEAR.rename(columns={"unit": "Rad"}), "Is it 'Rad'", 0),
    ],
    ids=["serial dates", "repairs", "units"],
)
def test_doubts_about_wear(write, readings, doubt, repairs):
    path = write(readings.to_csv(index=False))
    assert doubt in str(asked(path, "wear"))
    wear = answered(path, "wear")
    assert (len(wear.names), wear.repaired.sum()) == (4, repairs)


@pytest.mark.parametrize(
    ("level", "sentence"),
    [
        (lambda age: age / 10, "Wear is about steady. The unit's reading rises from 0.0 when new to 10.0 at 100 days."),
        (lambda age: 50 - age**2 / 500, "Wear speeds up with age. The unit's reading falls from 50.0 when new to 30.0"),
        (lambda age: age**0.5, "Wear slows with age."),
    ],
)
def test_wear_gets_a_plain_sentence(phmlens, write, level, sentence):
    path = write(rows("days,wear", " ".join(f"{age},{level(age)}" for age in range(0, 101, 10))))
    assert phmlens.text("fit", "wear", path).startswith(sentence)
