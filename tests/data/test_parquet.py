import datetime
import decimal
import io

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from engine import InputError, read_data
from engine.data.tables.cell_dates import read_dates
from engine.data.tables.table import read_table


def parquet(columns, **options):
    content = io.BytesIO()
    pq.write_table(pa.table(columns), content, **options)
    return content.getvalue()


@pytest.mark.parametrize(
    "time",
    [
        pa.array([1.125, 0.1, None], pa.float32()),
        pa.array([1.125, 0.1, np.nan]),
        pa.array([decimal.Decimal("1.125"), decimal.Decimal("0.1"), None]),
        pa.array([datetime.timedelta(hours=1.125), datetime.timedelta(minutes=6), None]),
        pa.array([" 1.125", "0.1", None]),
    ],
    ids=lambda array: str(array.type),
)
def test_numbers_of_any_type(write, time):
    lives = read_data(write(parquet({"time": time, "failed": [True, False, True]})), "lives")
    assert (lives.time.tolist(), lives.failed.tolist()) == ([1.125, 0.1], [True, False])
    assert lives.account.set_aside["with no time"].tolist() == [4]


def test_instants_in_a_zone_are_taken_in_utc(write):
    dates = pd.to_datetime(["2024-03-01 01:30", None, "2024-01-02 00:00"]).tz_localize("Europe/Paris")
    records = read_data(write(parquet({"date": dates, "outcome": ["failed"] * 3})))
    assert np.datetime_as_string(records.date, "m").tolist() == ["2024-01-01T23:00", "2024-03-01T00:30"]


def first_dates(content):
    table = read_table(content, "x")
    return read_dates("x", table.cells["date"], None)


def test_instants_keep_the_clock_of_their_zone():
    read = first_dates(parquet({"date": pd.to_datetime(["2024-07-01 01:30"]).tz_localize("Europe/Paris")}))
    assert read.local[0] == np.datetime64("2024-07-01T01:30")


def test_old_timestamps_do_not_wrap_round():
    content = parquet({"date": [datetime.datetime(9999, 12, 31)]}, use_deprecated_int96_timestamps=True)
    assert first_dates(content).values[0] == np.datetime64("9999-12-31")


def test_periods_are_their_first_days():
    content = pd.DataFrame({"date": pd.PeriodIndex(["2024-03", None], freq="M")}).to_parquet()
    assert np.datetime_as_string(first_dates(content).values, "D").tolist() == ["2024-03-01", "NaT"]


def test_a_duration_is_in_its_own_unit_whatever_its_header(write):
    lives = read_data(write(parquet({"age_days": pd.to_timedelta([5, 7], "D")})), "lives")
    assert (lives.time / {"hours": 24, "days": 1}[lives.time_unit]).tolist() == [5, 7]


def test_unusual_columns_do_not_stop_the_others():
    columns = {
        "time": [1, 2],
        "tags": [[1], [2, 3]],
        "key": [b"\xff\x00", b"\x01"],
        "name": ["a", "b"],
        "no": [None] * 2,
    }
    table = read_table(parquet(columns, use_dictionary=False, column_encoding={"name": "DELTA_BYTE_ARRAY"}), "x")
    assert table.cells.to_numpy().tolist() == [["1", "ff00", "a", ""], ["2", "01", "b", ""]]
    assert "'tags'" in table.notes[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (parquet({"time": [1.0, 2.0]})[:-20], "damaged"),
        (parquet({"time": pa.array([], pa.float64())}), "holds no table"),
        (parquet({"time": [1.0, 1e300]}), "row 3: '1e"),
    ],
    ids=["cut short", "empty", "huge"],
)
def test_refusals_name_the_cause(write, content, cause):
    with pytest.raises(InputError, match=cause):
        read_data(write(content), "lives")
