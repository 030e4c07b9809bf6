"""Lists of failures as people and maintenance systems really keep them give the lives of the clean list."""

import numpy as np
import pandas as pd
import pytest

from engine import InputError, read_data
from tests.data.reading import CASES, answered, asked, offered, rows

GAPS = {"P-1": [40, 65, 90, 55], "P-2": [70, 120, 45, 80], "P-3": [100, 35, 60, 85]}
UNTIL = {"observed_until": "2024-12-31"}


@pytest.fixture
def failures():
    days = {unit: np.datetime64("2023-01-15") + np.cumsum([0, *gaps]) for unit, gaps in GAPS.items()}
    return pd.DataFrame([(unit, str(day)) for unit in days for day in days[unit]], columns=["Pump", "Failure date"])


def has_the_gaps(lives):
    return sorted(lives.time[lives.failed]) == sorted(gap for gaps in GAPS.values() for gap in gaps)


@pytest.mark.parametrize("spellings", [("P-{}", "p{}", "P {}"), ("450{}", "0000450{}", "450{}.0")])
def test_a_unit_is_one_however_its_name_is_typed(write, failures, spellings):
    failures["Pump"] = [spellings[row % 3].format(unit[-1]) for row, unit in enumerate(failures["Pump"])]
    assert has_the_gaps(read_data(write(failures.to_csv(index=False)), "lives", **UNTIL))


def test_names_that_differ_in_where_their_digits_part_stay_apart(write):
    wear = read_data(write(rows("unit,time,level", "1-11,0,1 1-11,5,2 11-1,0,1 11-1,5,3 p1,0,1 P-1,5,4")), "wear")
    assert wear.names == ["p1", "1-11", "11-1"]


def test_a_ditto_mark_is_the_value_above(write, failures):
    failures["Pump"] = failures["Pump"].mask(failures["Pump"].duplicated(), '"')
    assert has_the_gaps(read_data(write(failures.to_csv(index=False)), "lives", **UNTIL))


def test_a_name_on_the_first_row_of_its_group_is_asked_about(phmlens, write, failures):
    failures["Pump"] = failures["Pump"].mask(failures["Pump"].duplicated(), "")
    path = write(failures.to_csv(index=False))
    assert has_the_gaps(answered(path, "lives", **UNTIL))
    assert "--fill-down Pump" in phmlens.refusal("fit", "life", path)


def test_dates_of_failure_side_by_side_are_refused(write):
    path = write(rows("Pump,Failure~1,Failure~2", "A,2023-01-15,2023-08-20 B,2023-03-15,2024-01-20"))
    with pytest.raises(InputError, match="Give each event a row"):
        read_data(path, "lives", **UNTIL)


def test_a_date_of_zeros_is_empty(write, failures):
    failures["Malfunct.end"] = pd.to_datetime(failures["Failure date"]).dt.strftime("%d.%m.%Y")
    failures.loc[::3, "Malfunct.end"] = "00.00.0000"
    assert has_the_gaps(read_data(write(failures.to_csv(index=False)), "lives", **UNTIL))


def with_orders(failures, **others):
    """The failures as corrective orders, and a further order a week after the first of each unit."""
    orders = failures.rename(columns={"Failure date": "Date"}).assign(**{"Work type": "Corrective", "Is Task": "N"})
    orders = pd.concat([orders, orders.drop_duplicates("Pump").assign(Date="2023-01-22", **others)])
    return orders.assign(Order=range(900, 900 + len(orders))).to_csv(index=False)


def test_a_few_preventive_orders_on_a_calendar_are_routine_work(write, failures):
    yearly = pd.DataFrame([(unit, f"{year}-02-01") for unit in GAPS for year in (2023, 2024)], columns=["Pump", "Date"])
    orders = pd.concat([failures.set_axis(yearly.columns, axis=1).assign(worktype="CM"), yearly.assign(worktype="PM")])
    path = write(orders.to_csv(index=False))
    lives = read_data(path, "lives", **UNTIL)
    assert has_the_gaps(lives)
    assert "It was read for routine work" in lives.notes[0]


def test_the_tasks_of_an_order_are_no_further_failures(write, failures):
    assert has_the_gaps(read_data(write(with_orders(failures, **{"Is Task": "Y"})), "lives", **UNTIL))


def test_decimal_commas_between_spaces_part_no_cells(write):
    lives = read_data(write("time status\n100,5 1\n117,25 0\n134 1\n151,5 1\n"), "lives")
    assert (list(lives.time), list(lives.failed)) == ([100.5, 117.25, 134, 151.5], [True, False, True, True])


def test_a_register_asks_about_retired_equipment_and_a_count_over_another_period(write):
    path = write(rows("Tag,Status,Failures~(5~yrs),Years~in~service", "A,OPERATING,3,12 B,DECOMMISSIONED,6,12"))
    assert "cover all the time in 'Years in service'" in str(asked(path, "register"))
    assert [entry.name for entry in answered(path, "register").entries] == ["A"]


def test_a_rate_of_failures_is_no_count(write):
    with pytest.raises(InputError, match="holds rates"):
        read_data(write(rows("Name,Failures~(per~year),Years~in~service", "Pump,0.5,10 Fan,2,8")), "register")


def test_described_routine_work_is_not_counted_as_avoided_failures(write, failures):
    path = write(with_orders(failures, **{"Work type": "Preventive", "Description": "Grease"}))
    assert answered(path, "replacements").missed.all()
    assert (~answered(path, "replacements", label="replacements in time").missed).sum() == len(GAPS)


def test_wear_is_followed_at_each_measuring_point(write):
    readings = "7,0,1.0,mm 7,10,1.5,mm 8,5,3.0,mm 8,15,3.2,mm"
    assert read_data(write(rows("Measuring~point,time,wear,Unit", readings)), "wear").names == ["7", "8"]
    assert answered(write(rows("CML,time,wear,asset", readings.replace("mm", "V"))), "wear").names == ["V 7", "V 8"]


def test_a_question_about_the_lives_beside_a_study_can_be_answered_and_is_kept(phmlens, tmp_path):
    path = CASES / "exports" / "codes.csv"
    case = tmp_path / "case.toml"
    command = ["run", "alerts", "--lives", path, "--lives-observed-until", "2026-12-31"]
    answer = offered(phmlens.refusal(*command), "For routine work, add:")
    assert answer[0] == "--lives-status"
    first = phmlens.json(*command, *answer, "--save-scenario", case)["summary"]
    assert phmlens.json("run", "alerts", "--scenario", case, "--lives", path)["summary"] == first


@pytest.mark.parametrize("extra", [("-----", "=========="), ("unknown", "2023-05-20")])
def test_a_rule_or_a_row_of_no_known_unit_is_no_failure(write, failures, extra):
    failures.loc[2.5] = failures.loc[7.5] = extra
    lives = read_data(write(failures.sort_index().to_csv(index=False)), "lives", **UNTIL)
    assert has_the_gaps(lives)
    assert set(lives.names) == set(GAPS)


def test_a_row_that_names_several_units_is_asked_about(write, failures):
    failures.loc[99] = "P-1 & P-2", "2023-05-20"
    path = write(failures.to_csv(index=False))
    assert "names several units" in str(asked(path, "lives", **UNTIL))
    assert set(answered(path, "lives", **UNTIL).names) == set(GAPS)


@pytest.mark.parametrize("states", [["Closed - cancelled"], ["WAPPR", "APPR", "CAN"]])
def test_no_row_of_a_cancelled_order_is_a_failure(write, failures, states):
    done = failures.assign(wonum=range(100, 115), worktype="CM", status="CLOSE")
    cancelled = pd.DataFrame(
        {"Pump": "P-1", "Failure date": "2023-01-22", "wonum": 7, "worktype": "CM", "status": states}
    )
    assert has_the_gaps(read_data(write(pd.concat([done, cancelled]).to_csv(index=False)), "lives", **UNTIL))


def test_a_log_of_jobs_is_not_suggested_to_keep_one_cause_only(write, failures):
    log = failures.rename(columns={"Failure date": "Date"}).assign(
        Hours=[5, 9, 3] * 5, Cause=["seal", "bearing", "seal"] * 5
    )
    assert has_the_gaps(answered(write(log.to_csv(index=False)), "lives", **UNTIL))


def test_the_month_of_a_date_in_three_columns_is_no_life(write):
    path = write(rows("Asset,Year,Month,Day", "A,2022,3,14 A,2023,7,2 B,2022,11,25 B,2024,1,9"))
    with pytest.raises(InputError, match="parts of dates"):
        read_data(path, "lives")


def test_an_order_that_was_closed_incomplete_is_no_failure(write, failures):
    done = failures.assign(worktype="CM", status="Closed, Completed")
    dropped = done[:3].assign(**{"Failure date": "2023-01-22", "status": "Closed, Incomplete"})
    assert has_the_gaps(read_data(write(pd.concat([done, dropped]).to_csv(index=False)), "lives", **UNTIL))


def test_orders_with_unknown_headers_are_settled_by_one_question(write, failures):
    orders = failures.set_axis(["Équipement", "Jour"], axis=1).assign(Durée=[5, 9, 3, 7, 4] * 3, Travail="Correctif")
    path = write(orders.to_csv(index=False))
    assert has_the_gaps(answered(path, "lives", **UNTIL))
    assert answered(path, "register").entries[0].cells["failures"] == len(orders)


def test_full_width_brackets_and_letters_keep_their_meaning(write):
    assert read_data(write("time\uff08h\uff09\n120\n"), "lives").time_unit == "hours"
    [entry] = read_data(write("name,MTBF (days),mtbf_counts\nPump,900,\uff52epairs.\n"), "register").entries
    assert entry.cells["mtbf_counts"] == "repairs"
