"""Numbers, dates and statuses: read one way, or asked about."""

import numpy as np
import pandas as pd
import pytest

from engine import InputError, read_data
from engine.data.tables.cell_dates import read_dates
from engine.data.tables.reading import ChoiceQuestion, Question
from engine.data.tables.table import read_table
from tests.data.forms import delimited


def lives(write, times, separator=";", **choices):
    return read_data(write(delimited([["time", "status"], *([time, "F"] for time in times)], separator)), **choices)


@pytest.mark.parametrize(
    ("cells", "separator", "expected"),
    [
        (["1,234", "2,5"], ";", [1.234, 2.5]),
        (["1.234", "2,5"], ";", [1234, 2.5]),
        (["1,234", "2.5"], "\t", [1234, 2.5]),
        (["1,234", "1,000,000"], ";", [1234, 1e6]),
        (["1,234", "850"], ",", [1234, 850]),
        (["1.234", "8"], ",", [1.234, 8]),
        (["0,123", "12,34,567"], ";", [0.123, 1234567]),
        (["120 h", "1.5h"], ",", [120, 1.5]),
        (["\uff11\uff12\uff10", "1,5E+3"], ";", [120, 1500]),
        (["\u0661\u0662\u0660", "5"], ",", [120, 5]),
        (["120", "#DIV/0!", "n/a"], ",", [120]),
    ],
)
def test_numbers(write, cells, separator, expected):
    assert lives(write, cells, separator).time.tolist() == expected


@pytest.mark.parametrize(
    ("cell", "separator", "with_point", "with_comma"),
    [
        ("1,234", ";", 1234, 1.234),
        ("1.234", ";", 1.234, 1234),
        ("1.234", "\t", 1.234, 1234),
        ("1.234", ",", 1.234, 1234),
    ],
)
def test_an_unclear_mark_is_asked_about(write, cell, separator, with_point, with_comma):
    with pytest.raises(ChoiceQuestion, match=r"row 3: .* 1\.234 or 1234\?"):
        lives(write, ["850", cell], separator)
    assert lives(write, ["850", cell], separator, decimal="point").time[1] == with_point
    assert lives(write, ["850", cell], separator, decimal="comma").time[1] == with_comma


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("1.2.3 h", "not a usable"),
        ("1e999 h", "not a usable"),
        ("5 kg", "no unit|not a usable|mixes"),
        ("(5) h", "not a usable"),
        ("1,23,4 h", "not a usable"),
        ("1_000 h", "not a usable"),
    ],
)
def test_what_is_no_number_is_refused_by_row(write, cell, cause):
    with pytest.raises(InputError, match=f"row [23]: .*{cause}"):
        lives(write, ["120 h", cell])


def test_a_column_in_which_every_cell_stands_for_no_value_is_empty(write):
    assert read_data(write("time,entry\n120,n/a\n190,#DIV/0!\n"), "lives", columns={"entry": "entry"}).entry.sum() == 0


def dates(write, cells, **choices):
    return read_data(write(delimited([["date", "outcome"], *([cell, "failed"] for cell in cells)])), **choices).date


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("2024-03-14 15:30", "2024-03-14T15:30"),
        ("2024-03-14T15:30:10.250-01:30", "2024-03-14T17:00:10"),
        ("3/14/24 3:30 PM", "2024-03-14T15:30"),
        ("14/3/1999 12:05 am", "1999-03-14T00:05"),
        ("02.03.2024", "2024-03-02"),
        ("14-Mar-24", "2024-03-14"),
        ("Thursday, March 14th, 2024", "2024-03-14"),
        ("2024-03", "2024-03-01"),
        ("45365.5", "2024-03-14T12:00"),
        ("2024-03-14-09.30.05.000000", "2024-03-14T09:30:05"),
        ("14-MAR-24 09.30.05.000000 PM", "2024-03-14T21:30:05"),
        ("14MAR2024:09:30:05", "2024-03-14T09:30:05"),
        ("14.03.2024 24:00:00", "2024-03-15"),
        ("2024-03-14 09:30 GMT+1", "2024-03-14T08:30"),
        ("2024-03-14T00:10-0030", "2024-03-14T00:40"),
        ("31/12/65", "1965-12-31"),
        ("31-Dec-55", "1955-12-31"),
        ("14-Sept-24", "2024-09-14"),
        ("5 March 2024 at 10:15", "2024-03-05T10:15"),
        ("2024年3月14日 9:30", "2024-03-14T09:30"),
        ("20240314 09:30", "2024-03-14T09:30"),
    ],
)
def test_dates(write, cell, expected):
    assert dates(write, [cell])[0] == np.datetime64(expected)


def test_one_order_of_day_and_month_holds_for_a_column(write):
    assert dates(write, ["01/02/2024", "13/02/2024"])[0] == np.datetime64("2024-02-01")
    assert dates(write, ["01/02/2024", "02/13/2024"])[0] == np.datetime64("2024-01-02")
    with pytest.raises(ChoiceQuestion, match="1 February 2024 or 2 January 2024"):
        dates(write, ["01/02/2024"])
    assert dates(write, ["01/02/2024"], date_order="month-first")[0] == np.datetime64("2024-01-02")
    with pytest.raises(InputError, match=r"day first in row 2 .* month first in row 3"):
        dates(write, ["13/02/2024", "02/13/2024"])
    for impossible in ("30/02/2024", "soon", "now", "2024-01-01 25:00", "32/01/24", "2024-13-01", "1.1.24 9:00 EST"):
        with pytest.raises(InputError, match=r"row 3: .* is not a date"):
            dates(write, ["2024-01-01", impossible])


@pytest.mark.parametrize(
    "cell",
    ["2024", "2019.5", "240131", "Mar-24", "Jun-64", "14 Mar", "12:30", "-12", "2024/3/14 下午 3:30", "99/03/14"],
)
def test_a_cell_that_pandas_would_complete_or_reorder_is_no_date(cell):
    with pytest.raises(InputError, match=r"row 1: .* is not a date"):
        read_dates("x", pd.Series(["14 Mar 2024", cell], dtype=str), "day-first")


@pytest.mark.parametrize(
    ("order", "days"),
    [
        ("day-first", ["%d/%m/%Y", "%d.%m.%y", "%d %b %Y", "%d-%b-%y", "%Y/%m/%d"]),
        ("month-first", ["%m/%d/%y", "%m-%d-%Y", "%B %d, %Y", "%a, %b %d %Y", "%Y%m%d"]),
    ],
)
def test_any_mix_of_spellings_gives_back_the_instants(order, days):
    random = np.random.default_rng(5)
    instants = pd.to_datetime(random.integers(0, 28_000_000, 2500), unit="m")  # 1970 to 2023
    clocks = [" %H:%M", " %I:%M:%S %p", "T%H:%M:%S.%f", " %H.%M"]
    cells = [instant.strftime(random.choice(days) + random.choice(clocks)) for instant in instants]
    read = read_dates("x", pd.Series(cells, dtype=str), None)
    assert (read.order, read.values.tolist()) == (order, instants.tolist())


@pytest.mark.parametrize(("group", "mark"), [(",", "."), (".", ","), (" ", ","), (" ", "."), ("'", "."), ("", ",")])
def test_any_size_of_number_comes_back_whatever_its_marks(write, group, mark):
    random = np.random.default_rng(6)
    written = [f"{10 ** random.uniform(-0.3, 9):,.{random.integers(5)}f}" for _ in range(400)]
    cells = [cell.translate({ord(","): group, ord("."): mark}) for cell in written]
    decimal = "point" if mark == "." else "comma"
    assert lives(write, cells, decimal=decimal).time.tolist() == [float(cell.replace(",", "")) for cell in written]


def test_a_year_of_two_digits_in_front_is_not_taken_for_a_day(write):
    for cells, days in (
        (["24/01/05", "24/01/31"], ["2024-01-05", "2024-01-31"]),
        (["22/02/07", "23/01/15"], ["2022-02-07", "2023-01-15"]),
        (["22-Mar-03", "22-Mar-27"], ["2022-03-03", "2022-03-27"]),
        (["2022-03-01", "22-03-18"], ["2022-03-01", "2022-03-18"]),
    ):
        with pytest.raises(ChoiceQuestion) as caught:
            dates(write, cells)
        assert list(caught.value.answers) == ["day-first", "year-first"]
        assert dates(write, cells, date_order="year-first").tolist() == np.array(days, "datetime64[s]").tolist()


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["18/03/2022", "2022-07-02", "2022-05-04", "2022-08-04", "25/04/2022"], "row 3: .* may be swapped"),
        (["2024-03-14 09:30+01:00", "2024-03-15 09:30"], "row 3: .* not in a time zone"),
        (["111/02/07"], "not a date"),
        (["19030", "19069"], "not a date"),
    ],
)
def test_dates_that_were_garbled_or_count_from_elsewhere_are_refused(write, cells, cause):
    with pytest.raises(InputError, match=cause):
        dates(write, cells)


@pytest.mark.parametrize(
    ("cell", "local", "has_zone"),
    [
        ("2024-03-14", "2024-03-14", False),
        ("14.03.2024 00:00:00", "2024-03-14", False),
        ("2024-03-14 09:30", "2024-03-14T09:30", False),
        ("2024-03-14T09:30Z", "2024-03-14T09:30", True),
        ("2024-03-14T00:00+02:00", "2024-03-14", True),
    ],
)
def test_dates_say_whether_they_had_a_zone(cell, local, has_zone):
    table = read_table(f"unit,date\nA,{cell}\nB,\n".encode(), "x")
    read = read_dates("x", table.cells["date"], None)
    assert ((read.local if has_zone else read.values)[0], read.local is not None) == (np.datetime64(local), has_zone)


def statuses(write, header, values, **choices):
    return read_data(write(delimited([["time", header], *enumerate(values, 10)])), "lives", **choices)


@pytest.mark.parametrize(
    ("header", "failed", "running"),
    [
        ("failed", "1", "0"),
        ("censored", "0", "1"),
        ("Is Censored", "FALSE", "TRUE"),
        ("censored", "F", "T"),
        ("Suspended?", "no", "yes"),
        ("event", "1.0", "0.0"),
        ("status", "F", "S"),
        ("censored", "Failure.", "right-censored"),
        ("anything", "broken", "in service"),
        ("status", "1", "0"),
        ("failed", "x", ""),
    ],
)
@pytest.mark.slow
def test_statuses_are_stated_and_can_be_flipped(write, header, failed, running):
    values = [failed, running, failed]
    read, flipped = (statuses(write, header, values, flip_status=flip) for flip in (False, True))
    assert (read.failed.tolist(), flipped.failed.tolist()) == ([True, False, True], [False, True, False])
    assert "failed (2 rows)" in read.notes[0]
    assert read.digest != flipped.digest


def test_unknown_statuses_are_asked_about(write):
    with pytest.raises(Question, match="'1' or '2'"):
        statuses(write, "status", "1212")
    assert statuses(write, "status", "1212", status={"2": "failed"}).failed.tolist() == [False, True, False, True]
    assert statuses(write, "status", "011", status={"0": "failed"}).failed.tolist() == [True, False, False]
    skipping = statuses(write, "status", ["F", "lost", "S", ""], status={"Lost": "skip"})
    assert skipping.failed.tolist() == [True, False]
    assert sorted(rows.tolist() for rows in skipping.account.set_aside.values()) == [[3], [5]]
    with pytest.raises(InputError, match="has no value 'Z'"):
        statuses(write, "status", "FS", status={"Z": "failed"})
