"""The layouts in which lives are kept. Expected lives are written as 120, 500+ for running, 0-100 and 120x3."""

import numpy as np
import pandas as pd
import pytest

from engine import InputError, fit_life, read_data
from engine.data.records.replacements import Replacements
from tests.data.forms import FORMS
from tests.data.reading import CASES, answered, asked, rows, warnings


def spelled(lives):
    lower = lives.time if lives.last_working is None else lives.last_working
    return sorted(
        f"{f'{start:g}-' * int(start < end)}{end:g}{'' if failed else '+'}{f'x{count}' * int(count > 1)}"
        for start, end, failed, count in zip(lower, lives.time, lives.failed, lives.count, strict=True)
    )


def read(write, header, text, **choices):
    return read_data(write(rows(header, text)), "lives", **choices)


@pytest.mark.parametrize(
    ("name", "choices", "units", "shape", "scale"),
    [
        ("counts.csv", {}, 76, 1.948459, 831.4214),
        ("life_table.csv", {}, 40, 2.942286, 432.4469),
        ("last_inspected.csv", {}, 40, 1.950328, 445.7914),
        ("interval_bounds.csv", {}, 40, 1.950328, 445.7914),
        ("single_letters.csv", {"columns": {"lower": "L", "upper": "U", "entry": "T"}}, 6, 8.936602, 142.7813),
        ("late_entry.csv", {}, 6, 0.6756539, 3.464626),
        ("two_lists.csv", {}, 7, 1.874958, 430.4689),
        ("cens.csv", {"flip_status": True}, 8, 1.639725, 518.7796),
        ("summary_block.xlsx", {}, 5, 2.856543, 297.4438),
        ("filtered.xlsx", {"hidden_rows": "skip"}, 6, 2.137657, 362.4523),
        ("install_and_removal.csv", {}, 5, 2.767153, 865.7357),
        ("hours_and_minutes.csv", {}, 6, 2.142, 362.7289),
    ],
)
@pytest.mark.slow
def test_cases_give_their_fits(name, choices, units, shape, scale):
    summary = fit_life(read_data(CASES / name, **choices)).summary
    found = summary["units"], summary["weibull.shape"], summary["weibull.scale"]
    assert found == pytest.approx((units, shape, scale), rel=1e-6)


@pytest.mark.parametrize("study", ["availability", "missions"])
def test_a_fit_beyond_a_studys_range_blames_the_file(phmlens, study):
    refusal = phmlens.refusal("run", study, "--data", CASES / "plateau.csv")
    assert all(words in refusal for words in ("plateau.csv", "0.171305", "no wear-out"))


def test_a_life_too_short_for_any_mission_blames_the_file(phmlens, write):
    assert "life fitted to data.csv" in phmlens.refusal("run", "missions", "--data", write("time\n0.01\n0.02\n0.03\n"))


def test_a_life_too_short_for_the_horizon_names_the_file(phmlens, write):
    refusal = phmlens.refusal(
        "run", "availability", "--data", write("years\n0.01\n0.02\n0.03\n"), horizon=3000, time_unit="years"
    )
    assert "The life is that of data.csv, whose ages are in years" in refusal


GROUPS, GROUPED = "100,F,2 200,F,5 400,S,60", "100x2 200x5 400+x60"
BANDS = "0-100x2 100-200x5 200+x18"
LAYOUTS = {
    "weights": ("time,state,weights", GROUPS, GROUPED),
    "number": ("Hours,State,Number", GROUPS, GROUPED),
    "no. of units": ("Hours,Status,No. of units", GROUPS, GROUPED),
    "a mass": ("hours,weight", "100,35 200,42", "100 200"),
    "a gap in a list": ("Failed,Suspended", "n/a,500 190,520 260,", "190 260 500+ 520+"),
    "a coding in the header": ("Age,Censored (1 = failure)", "12,1 30,0", "12 30+"),
    "two codes in the header": ("Age,Status (1=running 2=failed)", "12,2 30,1", "12 30+"),
    "readouts": ("Inspection time,Number failed,Number at start", "100,2,25 200,5,23", BANDS),
    "inspection and the one before": ("Prev inspection,Inspection,failed", "0,100,yes 100,300,no", "0-100 300+"),
    "present reading on every row": (
        "Vehicle,Failure km,Current km",
        "A,12,50 A,30,50 B,22,41 C,,38",
        "12 18 20+ 22 19+ 38+",
    ),
    "numbered rows": ("Number,Time", "1,100 2,200 3,300 4,400", "100 200 300 400"),
    "start and end": ("Start,End,Frequency", "*,100,2 100,200,5 200,*,18", BANDS),
    "a bound equal to a sum": ("Lower (h),Upper (h)", "0,100 100,200 200,300 300,", "0-100 100-200 200-300 300+"),
    "left and right": ("left,right", "NA,5 3,8 4,4 7,Inf 6,NA", "0-5 3-8 4 7+ 6+"),
    "ranges": ("Hours,Failures", "0-100,2 100-200,5 200+,18", BANDS),
    "ranges in words": ("Age band,Count", "0~to~100,2 100~to~200,5 >200,18", BANDS),
    "signs": ("time", "<100 150 220 >400", "0-100 150 220 400+"),
    "kinds of censoring": ("time,censoring", "100,left 150,exact 300,right", "0-100 150 300+"),
    "inspected once": ("hours,inspected,cracked", "400,39,0 1000,53,4", "400+x39 0-1000x4 1000+x49"),
    "one batch inspected": ("month,inspected,failed", "6,50,3 12,47,8 18,39,9", "0-6x3 6-12x8 12-18x9 18+x30"),
    "at risk": ("time,n.risk,n.event,n.censor", "5,23,2,0 8,21,2,3 12,16,4,12", "5x2 8x2 8+x3 12x4 12+x12"),
    "survivors": ("hours,failures,survivors", "100,2,38 200,5,33 300,9,24", "100x2 200x5 300x9 300+x24"),
    "cumulative": ("hours,cumulative failures,at risk", "200,7,38 100,2,40", "100x2 200x5 200+x33"),
    "table of intervals": ("From,To,Failed,Suspended", "0,100,2,0 100,200,5,18", BANDS),
    "failed and censored": ("hours,failed,censored", "100,2,0 200,5,3", "100x2 200x5 200+x3"),
    "lists": ("Failed,Suspended", "120,500 190,520 260,", "120 190 260 500+ 520+"),
    "longer second list": ("failures,right_censored", "120,500 190,520 ,540", "120 190 500+ 520+ 540+"),
    "either column": ("age at failure,current age", "120, ,500 260,", "120 260 500+"),
    "age and age at failure": ("serial,age,age at failure", "a,520,120 b,500, c,460,260", "120 260 500+"),
    "age and failure date": ("age,failure date", "120,2020-01-01 500, 260,2021-01-01", "120 260 500+"),
    "words among dates": (
        "Asset,Commissioned,Failure date",
        "P1,2020-01-01,2020-01-31 P2,2020-01-11,still~running P3,2020-01-21,9999-12-31",
        "30 20+ 10+",
    ),
    "either column orders days": ("Date installed,Date removed", "15/01/2020,02/03/2020 01/02/2020,", "47 30+"),
    "blank status and removal": (
        "asset,installed,removed,reason",
        "A,2020-01-01,2020-01-21,failed A,2020-01-21,, B,2020-01-01,2020-01-31,planned",
        "20 10+ 30+",
    ),
    "years": ("id,install year,failure year", "1,1975,2010 2,1980, 3,1968,2001", "35 30+ 33"),
    "meter": ("hours at install,hours at removal,reason", "100,900,failed 900,1500,scheduled", "800 600+"),
    "inspection dates": (
        "installed,last good inspection,found failed",
        "2020-01-01,2020-01-11,2020-01-21 2020-01-01,2020-01-31, 2020-01-01,,2020-01-11",
        "10-20 30+ 0-10",
    ),
    "running hours": (
        "unit,cumulative hours,event",
        "A,100,failure A,350,failure A,500,end B,220,failure B,400,PM B,610,failure B,700,end C,300,failure C,450,end",
        "100 250 150+ 220 180+ 210 90+ 300 150+",
    ),
    "odometer": ("Truck,Odometer,Type", "T1,25,Planned T1,10,Breakdown T2,14,Breakdown", "10 15+ 14"),
    "work orders": (
        "Order,Equipment,Date,Order type,Status,Labour hours",
        "1,P1,2020-01-01,Corrective,Closed,4 2,P1,2020-01-11,Preventive,Closed,2 3,P2,2020-01-06,Corrective,Open,5 "
        "4,P1,2020-01-31,Corrective,Closed,8 5,P1,2020-01-31,Preventive,Closed,1",
        "10+ 20 25+",
    ),
    "installations and downtime": (
        "unit,date,event",
        "A,2020-01-01,installed A,2020-01-11,failed A,2020-01-16,installed B,2020-01-01,installed "
        "B,2020-01-05,inspection B,2020-01-31,failed",
        "10 15+ 30",
    ),
    "installation on every row": (
        "pump,install date,failure date",
        "A,2020-01-01,2020-01-11 A,2020-01-01,2020-01-26 B,2020-01-06,2020-01-31 C,2020-01-02,",
        "10 15 5+ 25 29+",
    ),
    "what failed": (
        "date,machineID,failure",
        "2020-01-01,1,seal 2020-01-06,1,shaft 2020-01-21,1,seal 2020-01-31,1,shaft",
        "20 10+ 25",
    ),
    "subtotals": ("site,hours,status", "N,120,F N,190,F N~total,310, S,500,S Grand~total,810,", "120 190 500+"),
    "a total with no label": ("unit,hours", "a,120 b,190 c,260 ,570", "120 190 260"),
    "statistics in another language": ("unit,hours", "a,120 b,190 c,260 , Schnitt,190 Teile,3", "120 190 260"),
    "units after a blank row": ("unit,hours", "a,120 b,190 c,260 , d,300 e,410", "120 190 260 300 410"),
}


RENEWING = {"status": {"Preventive": "working"}}
OBSERVED_UNTIL = {"either column orders days": "2020-03-02", "years": "2010"} | dict.fromkeys(
    (
        *("words among dates", "blank status and removal", "work orders", "installations and downtime"),
        *("installation on every row", "what failed"),
    ),
    "2020-01-31",
)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.slow
def test_each_layout_gives_its_lives(write, layout):
    header, text, expected = LAYOUTS[layout]
    until = {"observed_until": OBSERVED_UNTIL[layout]} if layout in OBSERVED_UNTIL else {}
    until |= RENEWING if layout == "work orders" else {}
    assert spelled(read(write, header, text, **until)) == sorted(expected.split())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("header", "text", "reading", "expected"),
    [
        ("start,stop,event", "0,5,1 2,8,0 1,9,1", "installation and removal", "5 6+ 8"),
        ("time,time2,status", "0,5,1 2,8,0 1,9,1", "ages between which the unit failed", "0-5 8+ 1-9"),
        ("time,n,failures", "100,50,2 200,50,5", "one batch", "100x2 200x5 200+x43"),
        ("time,n,failures", "100,50,2 200,50,5", "separate groups", "0-100x2 100+x48 0-200x5 200+x45"),
        ("hours,failed,not failed", "100,3,9 200,5,4", "groups inspected once", "0-100x3 100+x9 0-200x5 200+x4"),
        ("unit,hours,event", "A,100,1 A,350,1 A,500,0 B,220,1 B,700,0", "running totals", "100 250 150+ 220 480+"),
        ("unit,hours,event", "A,100,1 A,350,1 A,500,0 B,220,1 B,700,0", "separate lives", "100 350 500+ 220 700+"),
        ("asset,date,duration", "A,2020-01-01,4 A,2020-01-21,2", "separate lives", "4 2"),
        ("date,serial,failure", "2020-01-01,a,0 2020-01-03,a,1 2020-01-01,b,0 2020-01-04,b,0", "new units", "2 3+"),
        ("date,hours,description", "2020-01-01,4,seal 2020-01-21,2,belt", "separate lives", "4 2"),
        ("hours,status,Stück", "100,F,12 200,F,25 400,S,60", "a number of units", "100x12 200x25 400+x60"),
        ("hours,other", "120,500 190,520 260, 340,", "the ages of running units", "120 190 260 340 500+ 520+"),
        ("hours,closed", "120,2020-01-01 500, 260,2021-01-01", "dates of failure", "120 500+ 260"),
        ("hours,failed,how", "120,1,broken 190,1,running 500,0,running", "'how'", "120 190+ 500+"),
        ("hours,status", "120,failed 190,failed 500,", "“still running”", "120 190 500+"),
        ("hours,remarks", "120, 500,still~running 260,", "“failed”", "120 500+ 260"),
        ("age at inspection,failed", "100,no 200,yes", "found then", "100+ 0-200"),
        ("cumulative hours", "120 310 570", "running totals", "120 190 260"),
        ("time", "2015 2011 2019 2008", "separate lives", "2015 2011 2019 2008"),
        ("time,n,d", "100,9,2 200,7,5", "the failures among those counted", "100x2 200x5 200+x2"),
        ("age,run hrs at removal,failed", "4,7100,1 9,3300,0", "the lives", "7100 3300+"),
        ("time,event", "120,1 190,1 ,0", "the other rows", "120 190"),
    ],
)
def test_two_readings_are_asked_about_and_each_can_be_chosen(write, header, text, reading, expected):
    assert spelled(answered(write(rows(header, text)), "lives", label=reading)) == sorted(expected.split())


def test_columns_that_describe_a_unit_are_named_but_raise_no_warning(write):
    lives = read(write, "serial,hours,status,temperature,cost,site", "a,120,F,80,12,N b,190,F,60,33,S c,500,S,40,0,N")
    assert not warnings(lives)
    assert lives.notes[-1] == (
        "Columns read: 'hours' as time, 'status' as status, 'serial' as unit. "
        "Passed over: 'temperature', 'cost', 'site'."
    )


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("year", "2015 2011 2019 2008"),
        ("built", "1995 2011 1979 2008"),
        ("serial", "100231 100235 100232 100239"),
        ("x", "0012 0450 0031 0007"),
        ("line", "1 2 3 4"),
        ("time", "20200115 20200316 20210101 20210505"),
        ("downtime hours", "4 2 8 5"),
        ("error", "4.1 2.5 8.2 5.5"),
    ],
)
def test_what_is_no_life_is_not_proposed_as_one(write, header, values):
    path = write(rows(f"{header},status", " ".join(f"{value},F" for value in values.split())))
    assert "time" not in asked(path, "lives").suggestion.columns


@pytest.mark.parametrize(
    ("header", "text", "choices", "cause"),
    [
        ("lower,upper", "1,2 " * 10 + "5,3", {}, "row 12: the lower bound, 5, is above the upper"),
        ("time,number in state", "1,about~2 2,5 3,9", {}, "row 2: 'about 2'"),
        ("time,status", "100,interval 200,exact", {}, "row 2: .* between two inspections"),
        ("hours,inspected,failed", "100,5,7 200,9,3", {}, "row 2: 7 failed, which is more than were inspected"),
        ("installed,removed", "2020-03-01,2020-01-01", {}, "row 2: the unit's life ends 60 before"),
        ("installed,removed", "2020-01-01,2020-03-01 2020-02-01,", {"observed_until": "soon"}, "cannot be 'soon'"),
        ("unit,odometer", "A,100 A,350", {"observed_until": "200"}, "before the latest"),
        ("unit,hours,failures", "A,5000,2 B,7000,0 C,6500,3", {}, "holds totals.*MTBF is 3,700"),
        ("log hours,failed", "4.1,1 6.2,0 5.5,1", {}, "holds logarithms"),
        ("hours,percent failed", "100,3 200,12 300,27 400,45", {}, "a share failed or surviving"),
        ("installed,hours", "2020-01-01,5", {"columns": {"installed": "installed", "removed": "hours"}}, "one sort"),
        ("a,b", "1,5", {"columns": {"meter": "a", "time": "b"}}, "cannot be used together"),
    ],
)
def test_refusals_name_the_cause(write, header, text, choices, cause):
    with pytest.raises(InputError, match=cause):
        read(write, header, text, **choices)


@pytest.mark.parametrize("columns", [{"lower": "a", "time": "b"}, {"time": "a", "upper": "b"}])
def test_either_bound_may_be_chosen_as_the_time(write, columns):
    assert spelled(read(write, "a,b", "0,100 100,200 200,", columns=columns)) == ["0-100", "100-200", "200+"]


def test_a_unit_named_by_a_letter_is_no_unit_of_time(write):
    assert spelled(read(write, "unit,odometer", "H,100 H,350 D,220")) == ["100", "220", "250"]


def test_the_end_of_observation_can_be_given(write):
    lives = read(write, "installed,failure date", "2020-01-01,2020-03-01 2020-02-01,", observed_until="2020-03-31")
    assert (spelled(lives), lives.time_unit, warnings(lives)) == (["59+", "60"], "days", "")
    assert spelled(read(write, "unit,odometer", "A,100 A,350", observed_until="400")) == ["100", "250", "50+"]


@pytest.mark.parametrize(
    ("content", "unit"),
    [
        ("Life (hrs)\n5\n", "hours"),
        ("cycles_to_failure\n5\n", "cycles"),
        ("age,status\n[years],\n5,F\n6,F\n", "years"),
        ("time\n5 days\n", "days"),
        ("time\n5:30\n", "hours"),
        ("Life (1000 h)\n5\n", None),
        ("time\n5\n", None),
    ],
)
def test_the_unit_of_time_that_a_file_states(write, content, unit):
    lives = read_data(write(content), "lives")
    assert (lives.time_unit, fit_life(lives).inputs.time_unit) == (unit, unit or "")


def work_orders(units, rng):
    """Weibull lives of shape 2 and scale 300 days, with a service at 400 days, over five years."""
    orders = []
    for unit in range(units):
        day = rng.integers(200)
        while day < 1800:
            life = int(np.ceil(300 * rng.weibull(2)))
            orders.append(
                (f"P{unit}", day, "Preventive" if orders and orders[-1][3] > 400 and day > 400 else "Corrective", life)
            )
            day += min(life, 400)
    table = pd.DataFrame(orders, columns=["Equipment", "Date", "Work order type", "life"]).drop(columns="life")
    return table.assign(Date=pd.Timestamp("2018-01-13") + pd.to_timedelta(table["Date"], "D")).sort_values("Date")


def test_work_orders_recover_the_life_that_made_them(write):
    path = write(work_orders(300, np.random.default_rng(1)).to_csv(index=False))
    assert isinstance(read_data(path), Replacements)
    summary = fit_life(read_data(path, "lives", **RENEWING)).summary
    assert (summary["weibull.shape"], summary["weibull.scale"]) == pytest.approx((2, 300), rel=0.04)
    assert 295 <= summary["running"] <= 300


DAYS = pd.Timestamp("2020-01-13") + pd.to_timedelta(np.arange(12) * 47, "D")
TABLES = {
    "bounds": pd.DataFrame({"lower": np.arange(12) * 1000.5, "upper": np.arange(1, 13) * 1000.5, "count": 1200}),
    "life table": pd.DataFrame({"hours": np.arange(1, 13) * 700.25, "failures": range(12), "suspensions": 1100}),
    "lists": pd.DataFrame({"failure times": np.arange(1, 13) * 700.25, "suspension times": np.arange(3, 15) * 900.5}),
    "dates": pd.DataFrame({"installed": DAYS, "removed": DAYS[-1] + (DAYS - DAYS[0]) * 2 + pd.Timedelta(days=9)}),
    "orders": work_orders(3, np.random.default_rng(2)),
}


@pytest.mark.slow
@pytest.mark.parametrize("layout", TABLES)
def test_each_layout_in_each_saved_form(write, layout):
    expected = spelled(read_data(write(TABLES[layout].to_csv(index=False)), "lives"))
    for form in FORMS.keys() - {"xls", "ods", "zip", "gzip"}:
        assert spelled(read_data(write(FORMS[form](TABLES[layout])), "lives")) == expected, form
