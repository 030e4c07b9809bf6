"""Columns that have no part in the answer must not change the reading, nor raise a question."""

import numpy as np
import pandas as pd
import pytest

from engine import InputError, read_data
from tests.data.reading import answered


def draw_lives(rng, units=30):
    times = np.ceil(900 * rng.weibull(2, units))
    dates = (np.datetime64("2019-01-01") + rng.integers(0, 1500, units)).astype(str)
    others = {
        "serial": rng.permutation(units) + 10_234,
        "cost": rng.integers(100, 5000, units),
        "start": dates,
        "repairs": rng.integers(0, 4, units),
        "weight_kg": rng.integers(20, 90, units),
        "downtime_hours": rng.integers(1, 30, units),
        "site": rng.choice(["North", "South"], units),
    }
    header = str(rng.choice(["hours", "TTF", "lifetime", "Age at failure", "duration"]))
    return times, pd.DataFrame({header: times} | {str(name): others[name] for name in rng.choice(list(others), 3)})


@pytest.mark.parametrize("kinds", [(), ("lives",)])
def test_lives_stay_lives_whatever_stands_beside_them(tmp_path, kinds):
    rng = np.random.default_rng(0)
    for _ in range(25):
        times, table = draw_lives(rng)
        table.to_csv(path := tmp_path / "lives.csv", index=False)
        assert sorted(read_data(path, *kinds).time) == sorted(times), list(table)


def by_unit(tmp_path, hours):
    table = pd.DataFrame({"pump": np.repeat(list("ABCDEF"), hours.shape[1]), "hours": hours.ravel().round()})
    table.to_csv(path := tmp_path / "pumps.csv", index=False)
    return path


def test_times_that_rise_in_each_unit_are_asked_about_and_others_are_not(tmp_path):
    for lives in 900 * np.random.default_rng(0).weibull(2.5, (10, 6, 4)):
        assert sorted(read_data(by_unit(tmp_path, lives), "lives").time) == sorted(lives.ravel().round())
        totals = answered(by_unit(tmp_path, lives.round().cumsum(axis=1)), "lives")
        assert sorted(totals.time) == sorted(lives.ravel().round())


def test_a_unit_that_wears_far_faster_is_still_a_unit(tmp_path):
    rates = dict(zip("ABCDEFGH", [0.1, 0.2, 5.0, 0.3, 0.1, 0.4, 0.2, 0.3], strict=True))
    ages = np.arange(1, 7)
    table = pd.DataFrame({"cycles": 250 * ages} | {unit: rate * ages**1.1 for unit, rate in rates.items()})
    table.to_csv(path := tmp_path / "wear.csv", index=False)
    assert read_data(path, "wear").names == list(rates)  # and H is not taken for hours


@pytest.mark.parametrize("cell", ["about 0.1", "inf"])
def test_one_unreadable_cell_does_not_drop_a_units_column(tmp_path, cell):
    rows = [f"10,{cell},0.12,0.5", "20,0.22,0.2,1.1", "30,0.3,0.35,1.9", "40,0.45,0.41,2.4", "50,0.5,0.58,3.2"]
    (path := tmp_path / "wear.csv").write_text("\n".join(["hours,A,B,C", *rows]), encoding="utf-8")
    with pytest.raises(InputError, match="row 2"):
        read_data(path, "wear")
