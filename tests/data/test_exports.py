"""Exports of maintenance systems: each gives its right result, at once or after one question that can be pasted."""

import contextlib

import numpy as np
import pandas as pd
import pytest

from engine import InputError, fit_life, read_data
from engine.data.records.draft import Draft
from engine.data.records.kinds import FILE_KINDS
from engine.data.tables.reading import Answer, Question
from engine.models.sample_files import EXAMPLES, TEMPLATES
from tests.data.forms import workbook
from tests.data.reading import CASES, answered, asked, offered, rows, warnings

EXPORTS = CASES / "exports"
FROM_DATES = 14, 22, 2.039987, 265.781


def fitted(summary):
    return tuple(summary[key] for key in ("failures", "units", "weibull.shape", "weibull.scale"))


def spans(lives):
    return sorted(zip(lives.time.round(6), lives.failed, strict=True))


@pytest.mark.parametrize(
    ("name", "choices", "right"),
    [
        ("cancelled", {}, (17, 19, 2.554373, 245.099)),
        ("downtime", {"observed_until": "2026-10-12"}, (19, 22, 1.779932, 124.544)),
    ],
)
def test_known_layouts_need_no_question(name, choices, right):
    lives = read_data(EXPORTS / f"{name}.csv", "lives", **choices)
    assert (fitted(fit_life(lives).summary), warnings(lives)) == (pytest.approx(right, rel=1e-5), "")


@pytest.mark.parametrize("name", ["codes", "month_column", "stamps"])
def test_preventive_orders_renew_a_unit_only_once_the_user_says_so(phmlens, name):
    refusal = phmlens.refusal("fit", "life", path := EXPORTS / f"{name}.csv")
    assert "To confirm" not in refusal
    summary = phmlens.json("fit", "life", path, *offered(refusal, "work that renews the unit, add:"))["summary"]
    assert fitted(summary) == pytest.approx(FROM_DATES, rel=1e-5)


def test_every_export_is_read_or_refused_when_it_may_be_of_any_kind():
    for path in EXPORTS.glob("*.csv"):
        draft = Draft(path.read_bytes(), path.name, tuple(FILE_KINDS)).attempted()
        assert draft.fault or draft.data.kind != "wear", path.name


def test_numbers_that_repeat_between_sites_are_asked_about(phmlens):
    flags = offered(phmlens.refusal("fit", "life", EXPORTS / "two_sites.csv"), "different units at each, add:")
    summary = phmlens.json("fit", "life", EXPORTS / "two_sites.csv", *flags)["summary"]
    assert fitted(summary) == pytest.approx((24, 29, 2.475232, 228.565), rel=1e-5)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("meter_wraps", "row 7: the reading of 'P-11' falls from 46,896 to 7,235"),
        ("totals", r"MTBF is 447\.68 \(42,977 days over 96 failures\)"),
        ("prices", "no column was recognised as the time"),
        ("future_removal", "row 4: '2062-07-28' in column 'Removed' is in the future"),
        ("supplier_export", "another kind of file .alert log"),
    ],
)
def test_what_holds_no_lives_is_refused_with_nothing_to_confirm(phmlens, name, cause):
    with pytest.raises(InputError, match=cause):
        read_data(EXPORTS / f"{name}.csv", "lives")
    assert "add:" not in phmlens.refusal("fit", "life", EXPORTS / f"{name}.csv")


def test_a_meter_whose_wrap_is_undone_gives_the_lives(write):
    table = pd.read_csv(EXPORTS / "meter_wraps.csv")
    table["hour_meter"] += 2**16 * (table.groupby("unit")["hour_meter"].diff() < 0).groupby(table["unit"]).cumsum()
    summary = fit_life(read_data(write(table.to_csv(index=False)), "lives")).summary
    assert fitted(summary) == pytest.approx((23, 26, 2.559320, 15156.3), rel=1e-5)


@pytest.mark.parametrize("columns", [{}, {"removed": "End Of Life Date"}])
def test_a_planned_end_of_life_is_no_removal(columns):
    lives = read_data(EXPORTS / "register.csv", "lives", columns=columns, observed_until="2026-12-31")
    assert (lives.in_service.sum(), lives.failed.sum(), lives.time.sum()) == (10, 0, 29_400)
    assert asked(EXPORTS / "register.csv", "lives", columns=columns).points[0].choice == "observed_until"


def test_each_time_is_converted_from_its_own_unit(write):
    lives = read_data(EXPORTS / "unit_in_each_row.csv", "lives")
    assert (fit_life(lives).summary["weibull.shape"], lives.time_unit) == (pytest.approx(2.59, abs=0.005), "hours")
    assert read_data(write("time\n36 h\n2 days\n90 min\n")).time.tolist() == pytest.approx([36, 48, 1.5])
    late = read_data(write("age (days),entry (hours)\n10,48\n"), "lives")
    assert (late.entry.tolist(), late.time_unit) == ([2], "days")
    with pytest.raises(InputError, match="times in km, and others are in hours"):
        read_data(write("time\n36 h\n2 km\n"))


def test_the_kind_and_the_mark_of_an_example_are_in_the_content(tmp_path):
    (path := tmp_path / "lives.csv").write_bytes((EXPORTS / "supplier_export.csv").read_bytes())
    assert (read_data(path).kind, read_data(path).is_simulated) == ("alert_log", False)
    for kind in FILE_KINDS.values():
        for example in EXAMPLES[kind.name]:
            path.write_bytes(example.content())
            assert read_data(path, kind.name).is_simulated, example.label


@pytest.mark.parametrize("kind", FILE_KINDS)
def test_templates_need_no_question(write, kind):
    assert read_data(write(TEMPLATES[kind])).kind == kind


@pytest.fixture(scope="module")
def history():
    """The failures of twelve units, and the lives between them."""
    rng = np.random.default_rng(3)
    days = np.ceil(200 * rng.weibull(2, (12, 6)) + 5).cumsum(axis=1)
    table = pd.DataFrame({"unit": np.repeat(10_000 + np.arange(12), 6), "day": days.ravel()})
    table["date"] = pd.Timestamp("2015-01-01") + pd.to_timedelta(table["day"], "D")
    ends = days.max() - days[:, -1]
    return table, sorted([*((gap, True) for gap in np.diff(days).ravel()), *((gap, False) for gap in ends if gap)])


def with_others(table, **kinds):
    """The failures, and for each keyword as many rows of that kind, dated the day before."""
    others = [table.assign(date=table["date"] - pd.Timedelta(days=1), **values) for values in kinds.values()]
    return pd.concat([table, *others], ignore_index=True).sample(frac=1, random_state=0)


def test_sap_orders_ask_once_about_local_codes(phmlens, write, history):
    table = with_others(
        history[0].assign(type="ZM01", state="TECO CNF  PRC"),
        routine={"type": "ZM02"},
        dropped={"state": "TECO NCMP PRC"},
    )
    export = {
        "Order": 4_000_000 + table.index,
        "Order Type": table["type"],
        "Equipment": table["unit"],
        "Description": "Pump",
        "Main WorkCtr": np.where(table.index % 2, "MECH", "ELEC"),
        "Created On": table["date"].dt.strftime("%d.%m.%Y"),
        "Basic fin. date": (table["date"] + pd.Timedelta(days=30)).dt.strftime("%d.%m.%Y"),
        "System status": table["state"],
        "Total act.costs": table.index * 10,
    }
    path = write(pd.DataFrame(export).to_csv(index=False, sep=";"))
    assert len(asked(path, "lives").points) == 1
    assert spans(answered(path, "lives")) == history[1]
    chosen = read_data(path, "lives", where={"Order Type": "ZM01"}, where_not={"System status": "NCMP"})
    assert spans(chosen) == history[1]
    flags = offered(phmlens.refusal("fit", "life", path), "'ZM01' as “failure”, add:")
    assert phmlens.json("fit", "life", path, *flags)["summary"]["failures"] == 60


@pytest.mark.parametrize("save", [lambda table: table.to_csv(index=False), lambda table: workbook({"IW29": table})])
def test_sap_notifications_join_their_clocks_and_leave_out_downtime(write, history, save):
    table = with_others(history[0].assign(breakdown="X"), requests={"breakdown": ""})
    export = {
        "Notification": table.index + 1000,
        "Notifictn type": np.where(table.index % 3, "M2", "M1"),
        "Equipment": table["unit"],
        "Breakdown": table["breakdown"],
        "Notif.date": table["date"] + pd.Timedelta(days=2),
        "Malfunct. start": table["date"],
        "StrtMalfn (T)": "06:00:00",
        "Malfunct.end": table["date"],
        "Malfunction end": "18:00:00",
    }
    lives = read_data(write(save(pd.DataFrame(export))), "lives")
    assert sorted(lives.time[lives.failed]) == [time - 0.5 for time, failed in history[1] if failed]


@pytest.fixture
def maximo(write, history):
    table = with_others(
        history[0].assign(type="CM", state="CLOSE", task="N"),
        routine={"type": "PM"},
        cancelled={"state": "CAN"},
        child={"task": "Y"},
    )
    table.loc[table["type"] == "PM", "date"] -= pd.Timedelta(days=2)
    names = {"unit": "assetnum", "type": "worktype", "state": "status", "date": "reportdate", "task": "isrework"}
    export = table[list(names)].rename(columns=names).assign(wonum=table.index + 500, description="Pump", siteid="A")
    return write(export.to_csv(index=False))


def test_every_open_point_is_in_one_question(phmlens, maximo, history):
    question = asked(maximo, "lives")
    assert [(point.header, point.values) for point in question.points] == [
        ("worktype", {"CM": 216, "PM": 72}),
        ("isrework", {"N": 72, "Y": 72}),
    ]
    lives = read_data(maximo, "lives", status={"PM": "skip"}, where={"ISREWORK": ["n"]})
    assert spans(lives) == history[1]
    flags = offered(phmlens.refusal("fit", "life", maximo), "any other first answer is right, add:")
    assert phmlens.json("fit", "life", maximo, *flags)["summary"]["units"] == len(question.provisional.time)


@pytest.mark.parametrize("header", ["Order type", "Type", "Activity"])
def test_bare_preventive_orders_are_asked_about_only_if_they_move_the_fit(write, history, header):
    table = history[0][["unit", "date"]].assign(**{header: "Corrective"})
    planned = table.assign(date=table["date"] - pd.Timedelta(days=3), **{header: "Preventive"})
    assert asked(write(pd.concat([table, planned]).to_csv(index=False)), "lives").points[0].is_guess
    assert (
        spans(answered(write(pd.concat([table, planned]).to_csv(index=False)), "lives", label="routine work"))
        == history[1]
    )
    one = planned[1:2].assign(date=table["date"][0] + pd.Timedelta(days=3))
    assert "no other answer changes" in read_data(write(pd.concat([table, one]).to_csv(index=False)), "lives").notes[0]
    plain = pd.concat([table, planned]).rename(columns={header: "status"})
    assert read_data(write(plain.to_csv(index=False)), "lives").removed.sum() == 60


def test_a_guess_at_unknown_codes_is_not_among_the_options_to_confirm(phmlens, write, history):
    table = history[0].assign(site=history[0].index % 2, worktype=np.where(history[0].index % 3, "K7", "Z4"))
    refusal = phmlens.refusal("fit", "life", write(table.drop(columns="day").to_csv(index=False)))
    assert "Only you can tell the answer to 1" in refusal
    assert offered(refusal) == ["--column", "unit=site+unit"]


def test_a_unit_with_only_routine_orders_still_counts_from_its_installation(write):
    orders = "1,A,2020-01-01,2020-01-11,CM 2,A,2020-01-01,2020-01-15,PM 3,B,2020-01-06,2020-01-20,PM"
    path = write(rows("wonum,asset,install date,date,worktype", orders))
    lives = read_data(path, "lives", status={"PM": "skip"}, observed_until="2020-01-31")
    assert spans(lives) == [(10, True), (20, False), (25, False)]


def test_a_draft_shows_the_reading_and_takes_answers(maximo, history):
    draft = Draft(maximo.read_bytes(), "orders.csv", ("lives",)).attempted()
    assert (draft.data, list(draft.shown.account.records)) == (None, ["Status", "Unit", "Event date"])
    draft = (
        draft.answered(draft.fault.points[0].answers[0])
        .answered(Answer("", choices={"where": {"isrework": ["N"]}}))
        .attempted()
    )
    assert spans(draft.data) == history[1]
    tallies = draft.data.account.tallies
    assert tallies["isrework"]["Y"] == tallies["status"]["CAN"] == (72, 0)
    assert tallies["worktype"]["CM"] == (216, 72)


def test_answers_serve_an_export_that_lacks_some_values_but_not_a_misspelling(write):
    path = write(rows("hours,status,site", "120,failed,North 190,running,North 260,failed,South"))
    assert len(read_data(path, status={"failed": "failed", "lost": "skip"}, where_not={"site": "West"}).time) == 3
    for choices in ({"where_not": {"site": "Nort"}}, {"where": {"site": "West"}}, {"ignore": "place"}):
        with pytest.raises(InputError, match=r"has no (value|column)"):
            read_data(path, **choices)


def test_a_value_is_not_found_inside_a_phrase(write):
    path = write(rows("hours,failed,note", "120,1,leak 190,1,no~leak 260,1,noise;~leak 300,1,"))
    assert read_data(path, where={"note": "leak"}).time.tolist() == [120, 260]
    assert read_data(path, where_not={"note": ""}).time.tolist() == [120, 190, 260]


def test_columns_that_cannot_change_what_a_row_means_raise_no_question(write, history):
    table = history[0][["unit", "date"]].rename(columns={"date": "failure date"})
    table = table.assign(
        maker=table["unit"] % 2,
        technician=np.where(table.index % 2, "Ann", "Bo"),
        logged=table["failure date"] + pd.Timedelta(hours=5),
        x=np.where(table.index == 7, "a", "b"),
    )
    assert spans(read_data(write(table.to_csv(index=False)), "lives")) == history[1]
    back = table.assign(until=table["failure date"] + pd.Timedelta(days=5))
    assert asked(write(back.to_csv(index=False)), "lives").suggestion.columns == {"end": "until"}


def test_an_unclear_coding_is_asked_about_only_if_it_matters(write):
    assert "Which value means a failure" in str(asked(CASES / "cens.csv"))
    either_way = " ".join(f"{time},{flag}" for time in range(100, 900, 50) for flag in (0, 1))
    assert "no other answer changes the result" in read_data(write(rows("time,cens", either_way))).notes[0]


def test_the_end_of_observation_is_asked_for_where_events_stop_early(write):
    early = " ".join(f"2015-01-01,2015-0{month}-01" for month in (3, 5, 8))
    path = write(rows("installed,removed", early + " 2015-02-01," * 40))
    assert [answer.label.split(",")[0] for answer in asked(path, "lives").points[0].answers][1] == "today"


def test_chiller_orders(public_file):
    path = public_file("chiller_work_orders.csv")
    corrective = pd.read_csv(path).query("not preventive").drop_duplicates(["equipment_id", "actual_finish"])
    assert answered(path, "lives").failed.sum() == len(corrective) - corrective["equipment_id"].nunique()
    assert answered(path, "replacements").missed.sum() == 720


def test_pump_orders(public_file):
    path = public_file("pump_work_orders.csv")
    days = pd.to_datetime(pd.read_csv(path).query("`Work Order Type` == 'Corrective'")["Date"], dayfirst=True)
    assert sorted(read_data(path, "lives").time) == sorted(days.drop_duplicates().diff().dt.days.dropna())


def test_excavator_orders_give_lives_and_can_be_read_apart_from_them(public_file):
    path = public_file("excavator_work_orders.csv")
    assert answered(path, "lives").failed.sum() == 3002 - 5
    [entry] = read_data(path, "register", where={"PMType": "PM01"}).entries
    assert (entry.cells["failures"], entry.cells["corrective_cost"]) == (3002, pytest.approx(5090, abs=5))


@pytest.mark.parametrize("choices", [None, {"where_not": {"status": "HOLD"}}])
def test_settling_an_unknown_state_does_not_bring_back_cancelled_orders(write, choices):
    path = write((EXPORTS / "cancelled.csv").read_text().replace("CLOSE", "HOLD", 2))
    lives = read_data(path, "lives", **choices) if choices else answered(path, "lives")
    assert lives.account.tallies["STATUS"]["CAN"] == (7, 0)


def test_serial_dates_and_a_duration_of_downtime(write):
    path = write(rows("assetnum,faildate,downtime (h)", "A,45000,24 A,45011,48 A,45020,12"))
    assert read_data(path, "lives", observed_until="2023-04-04").time.tolist() == [10, 7]


@pytest.mark.parametrize(
    ("header", "text", "doubt"),
    [
        ("asset,age,cost", "a,12,900 b,7,450 c,21,300", "Did each fail at its 'age'"),
        ("asset,date,description", "a,2020-01-01,greased a,2020-03-01,seal", "Is every row a failure"),
    ],
)
def test_a_register_or_a_log_of_jobs_is_not_taken_for_failures(write, header, text, doubt):
    assert doubt in str(asked(write(rows(header, text)), "lives"))


HEADERS = {
    "name": "unit asset equipment site component id model",
    "date": "date installed removed start end failure_date createdon malfunct_end last_seen logged",
    "number": "time hours age odometer lower upper start stop entry downtime_h cost level wear x current_km",
    "count": "count n failures suspensions at_risk inspected order not_failed repair",
    "flag": "status failed cens preventive breakdown flag event",
    "word": "worktype status outcome state reason description failure",
}


def any_table(rng):
    size = rng.choice([2, 5, 30])
    words = rng.choice(["CM", "PM", "failed", "running", "installed", "CAN", "CLOSE", "Z9", "inspection"], 3)
    draws = {
        "name": lambda: rng.choice(list("ABC"), size),
        "date": lambda: (np.datetime64("2020-01-01") + rng.integers(0, 900, size)).astype(str),
        "number": lambda: np.sort(rng.integers(0, 900, size))[:: rng.choice([1, -1])],
        "count": lambda: rng.integers(0, 9, size),
        "flag": lambda: rng.integers(0, 2, size),
        "word": lambda: rng.choice(words, size),
    }
    sorts = rng.choice(list(HEADERS), rng.integers(1, 5), p=[0.2, 0.22, 0.25, 0.1, 0.1, 0.13])
    usual = {"unit": "name", "date": "date", "hours": "number", "worktype": "word", "wear": "number"}
    columns = {header: draws[sort]() for header, sort in usual.items() if rng.random() < 0.6}
    table = pd.DataFrame(columns | {rng.choice(HEADERS[sort].split()): draws[sort]() for sort in sorts})
    return table.astype(str).mask(rng.random(table.shape) < rng.choice([0, 0, 0.2]), "")


@pytest.mark.slow
def values_of(data):
    of_reading = ("digest", "notes", "account")
    return {name: repr(value) for name, value in vars(data).items() if name not in of_reading}


@pytest.mark.parametrize("kind", ["lives", "replacements", "wear"])
def test_any_table_is_read_refused_or_asked_about_once(write, kind):
    rng = np.random.default_rng(5)
    for _ in range(25):
        path = write(any_table(rng).to_csv(index=False))
        with contextlib.suppress(InputError):
            try:
                read_data(path, kind)
            except Question as question:
                if all(point.answers for point in question.points):
                    assert values_of(question.provisional) == values_of(answered(path, kind)), question


@pytest.mark.slow
def test_a_later_export_is_not_cut_at_the_saved_end_of_observation(phmlens, write, tmp_path):
    table = pd.read_csv(EXPORTS / "cancelled.csv")
    path, case = write(table[:20].to_csv(index=False)), tmp_path / "case.toml"
    phmlens.json("run", "missions", "--data", path, "--observed-until", "2026-10-05", "--save-scenario", case)
    table.to_csv(path, index=False)
    assert "counted up to 2027-09-04" in phmlens.text("run", "missions", "--scenario", case, "--data", path)


@pytest.mark.slow
def test_a_saved_case_keeps_the_answers_for_the_next_export(phmlens, maximo, tmp_path):
    answers = ["--status", "PM=skip", "--where", "isrework=N", "--ignore", "siteid"]
    first = phmlens.json(
        "run", "missions", "--data", maximo, *answers, "--save-scenario", case := tmp_path / "case.toml"
    )
    pd.read_csv(maximo).iloc[::-1].to_csv(later := tmp_path / "later.csv", index=False)
    again = phmlens.json("run", "missions", "--scenario", case, "--data", later)
    assert again["inputs"]["life_scale"] == pytest.approx(first["inputs"]["life_scale"])
    assert any("whose 'isrework' is not 'N'" in note for note in again["notes"])
