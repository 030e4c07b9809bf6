"""Invented files whose headers and codes no layout lists in full. None may be misread in silence."""

import numpy as np
import pandas as pd
import pytest

from engine import InputError, read_data
from tests.data.reading import CASES, answered, asked, offered, rows

GAPS = [40, 65, 90, 55, 70]
UNTIL = {"observed_until": "2024-12-31"}


@pytest.fixture
def failures():
    """Four pumps, each with the same `GAPS` between its failures."""
    days = [pd.Timestamp("2023-01-15") + pd.to_timedelta(9 * pump + np.cumsum([0, *GAPS]), "D") for pump in range(4)]
    return pd.DataFrame({"Pump": np.repeat(["P1", "P2", "P3", "P4"], 6), "Failure date": np.concatenate(days)})


@pytest.fixture
def save(tmp_path):
    def saved(table, name="data.csv"):
        table.to_csv(tmp_path / name, index=False)
        return tmp_path / name

    return saved


def gaps(lives):
    return sorted(lives.time[lives.failed])


def with_answers(path, *labels, **choices):
    """The lives after one question, answered by these labels."""
    answers = [answer for point in asked(path, "lives", **choices).points for answer in point.answers]
    chosen = [next(answer for answer in answers if answer.label.startswith(label)) for label in labels]
    for answer in chosen[1:]:
        chosen[0] = chosen[0].then(answer)
    return read_data(path, "lives", columns=chosen[0].columns, **choices | chosen[0].choices)


@pytest.mark.parametrize(
    ("header", "text"),
    [
        ("Part,Unit price,Stock", "seal,120,5 belt,45,7 gear,900,3"),
        ("wonum,assetnum,laborhrs", "1,A,3.5 2,B,4.5 3,A,2.5"),
    ],
)
def test_the_last_column_of_numbers_is_not_offered_as_lives(write, header, text):
    assert not asked(write(rows(header, text)), "lives").points[0].answers


def test_a_layout_is_known_behind_the_words_work_order(save, failures):
    headers = ["Work Order Functional Location", "Work Order Created On Timestamp (UTC)"]
    orders = failures.set_axis(headers, axis=1).assign(**{"Work Order Type": "CM", "Total Hours": [3, 8, 5] * 8})
    assert gaps(read_data(save(orders), "lives", **UNTIL)) == sorted(GAPS * 4)


def test_hours_beside_unknown_dates_are_not_taken_for_lives(write):
    path = write(rows("Booked,Total hours,Work type", "2023-01-15,4,CM 2023-03-20,9,CM 2023-08-14,2,CM"))
    assert "such as the length of each job" in str(asked(path, "lives"))


def test_an_odometer_beside_dates_is_asked_about(write):
    path = write(rows("Plate,Odo,Booked", "A,900,2023-01-15 B,400,2023-01-20 A,1400,2023-03-20 B,1100,2023-08-14"))
    assert "running total" in str(asked(path, "lives"))


def test_shuffled_histories_are_asked_about(write):
    text = "A,350,1 B,700,0 A,500,0 C,90,1 A,100,1 B,610,1 C,450,0 B,220,1 C,300,1"
    assert gaps(answered(write(rows("unit,hours,event", text)), "lives")) == [90, 100, 210, 220, 250, 390]


@pytest.mark.parametrize("header", ["scrap reason", "failure mode"])
def test_units_with_no_cause_of_removal_are_asked_about_with_the_causes(write, header):
    path = write(rows(f"hours,{header}", "120,worn 190,cracked 260,torn 300,worn 500, 520, 540,"))
    labels = ["the status"] * (header == "failure mode") + ["'worn', 'cracked', 'torn'", "“still running”"]
    lives = with_answers(path, *labels)
    assert (gaps(lives), lives.in_service.sum()) == ([120, 190, 260, 300], 3)


def test_a_label_on_every_day_before_a_failure_is_no_failure(save):
    days = pd.date_range("2023-03-01", periods=30)
    path = save(pd.DataFrame({"Turbine": "T1", "Timestamp": days, "Failure": 1}))
    with pytest.raises(InputError, match="even intervals"):
        read_data(path, "lives")
    assert gaps(read_data(path, "lives", columns={"date": "Timestamp"})) == [1] * 29


def test_a_length_of_time_that_would_shorten_the_lives_is_asked_about(save, failures):
    lives = answered(save(failures.assign(**{"Days out": 20})), "lives", label="downtime", **UNTIL)
    assert gaps(lives) == sorted(gap - 20 for gap in GAPS * 4)
    assert gaps(read_data(save(failures.assign(**{"Minutes out": 45})), "lives", **UNTIL)) == sorted(GAPS * 4)


@pytest.mark.parametrize("place", ["Vessel", "Platform"])
def test_any_column_may_tell_units_of_one_name_apart(save, failures, place):
    places = failures["Pump"].map({"P1": "Anna", "P2": "Anna", "P3": "Bora", "P4": "Bora"})
    path = save(failures.replace({"P3": "P1", "P4": "P2"}).assign(**{place: places}))
    assert gaps(answered(path, "lives", label="different units at each", **UNTIL)) == sorted(GAPS * 4)


def test_rows_with_a_date_of_cancellation_can_be_left_out(save, failures):
    dropped = failures[::2].assign(**{"Failure date": lambda table: table["Failure date"] + pd.Timedelta(days=3)})
    path = save(pd.concat([failures, dropped.assign(Withdrawn=pd.Timestamp("2024-06-30"))]))
    assert gaps(answered(path, "lives", label="only the rows that lack it", **UNTIL)) == sorted(GAPS * 4)


@pytest.mark.parametrize("header", ["Replacement Due", "Warranty End Date", "Lease End", "Replacement"])
def test_planned_dates_are_no_failures(write, header):
    later = pd.Timestamp.today().date() + pd.Timedelta(days=200)
    path = write(
        rows(f"Tag,Commissioned,{header}", f"A,2015-01-15,2022-01-15 B,2016-03-20,2023-03-20 C,2020-08-14,{later}")
    )
    is_known = header in ("Replacement Due", "Warranty End Date")
    lives = (
        read_data(path, "lives", **UNTIL)
        if is_known
        else answered(path, "lives", label=f"passing over {header!r}", **UNTIL)
    )
    assert lives.in_service.all()


def test_totals_for_named_rows_are_refused_however_their_columns_are_chosen(write):
    path = write(rows("Model,Fleet hours,Removals", "Alpha,9000,3 Beta,21000,12 Gamma,30000,5"))
    with pytest.raises(InputError, match="MTBF is 3,000"):
        answered(path, "lives", label="the failures in that time")
    path = write(rows("Equipment,Operating hours,Breakdowns,Cost", "A,9000,3,70 B,21000,12,90 C,30000,5,20"))
    for columns in ({}, {"time": "Operating hours", "failures": "Breakdowns"}):
        with pytest.raises(InputError, match=r"MTBF is 3,000.*ignore column 'Equipment'"):
            read_data(path, "lives", columns=columns)


def test_a_guess_at_one_code_is_not_confirmed_with_another_point(phmlens, save, failures):
    orders = failures.assign(worktype=["K7", "Z4", "PM"] * 8, description="Job")
    assert offered(phmlens.refusal("fit", "life", save(orders))) == ["--status", "PM=skip"]


def test_a_cause_is_not_offered_as_the_unit(save, failures):
    path = save(failures[:6].drop(columns="Pump").assign(Cause=["seal", "bearing"] * 3))
    assert gaps(answered(path, "lives", **UNTIL)) == sorted(GAPS)


@pytest.mark.parametrize(
    "others",
    [
        {"Coding": ["MECH", "ELEC"], "ObjectPartCode": [1, 2]},
        {"sla_status": ["Breached", "Met"], "Status": ["Reopened", "Waiting"]},
    ],
)
def test_what_only_files_an_order_raises_no_question(save, failures, others):
    table = failures.assign(**{header: values * 12 for header, values in others.items()})
    assert gaps(read_data(save(table), "lives", **UNTIL)) == sorted(GAPS * 4)


@pytest.fixture
def alerts(failures):
    return pd.DataFrame({"Pump": failures["Pump"], "Date": failures["Failure date"] - pd.Timedelta(days=3)})


def test_routine_work_that_only_its_text_tells_is_asked_about(save, alerts, failures):
    orders = pd.concat([failures.assign(Description="Seal leaks"), failures[:5].assign(Description="Monthly PM")])
    log = answered(save(alerts), failures=save(orders, "orders.csv"))
    assert len(log.failures.time) == len(failures)


def test_a_journal_whose_messages_tell_the_state_is_asked_about(save, alerts, failures):
    cleared = alerts.assign(Date=alerts["Date"] + pd.Timedelta(days=11), Message="Vibration returned to normal")
    journal = save(pd.concat([alerts.assign(Message="Vibration high"), cleared]))
    assert len(answered(journal, failures=save(failures, "failures.csv")).time) == len(alerts)


def test_a_column_of_hours_joins_its_date(save, alerts, failures):
    log = read_data(save(alerts.assign(Hour=[6, 18] * 12)), failures=save(failures, "failures.csv"))
    assert set(log.time % 1) == {0.25, 0.75}


def test_orders_that_were_raised_are_not_taken_for_the_alerts(save, alerts, failures):
    orders = failures.set_axis(["Plant Item", "Date Raised"], axis=1).assign(**{"Job No": range(500, 524)})
    assert len(read_data(save(alerts), failures=save(orders, "orders.csv")).failures.time) == len(failures)


def test_a_flag_that_marks_health_is_not_read_as_alerts(phmlens, save):
    days = pd.date_range("2023-01-01", periods=60)
    checks = save(pd.DataFrame({"Date": days, "is_normal": [1] * 35 + [0] * 5 + [1] * 20}))
    command = ["score", checks, "--failures", save(pd.DataFrame({"Date": days[[40]]}), "failures.csv")]
    command += ["--column", "flag=is_normal", "--set", "warning_window=14"]
    summary = phmlens.json(*command, *offered(phmlens.refusal(*command)))["summary"]
    assert (summary["false_cases"], summary["warning_median"]) == (0, 5)


def test_a_status_of_normal_or_broken_gives_the_failures(save):
    table = pd.DataFrame({"time": pd.date_range("2023-01-01", periods=30), "score": np.linspace(0, 1, 30)})
    log = read_data(save(table.assign(machine_status=(["NORMAL"] * 14 + ["BROKEN"]) * 2)), "alert_log")
    assert np.diff(log.failures.time).tolist() == [15]


def test_a_fleets_jobs_are_asked_about_as_a_register_and_are_no_wear(save, failures):
    jobs = failures.set_axis(["Plate", "Booked"], axis=1).sort_values("Booked")
    path = save(jobs.assign(Odo=np.arange(24) * 310 + 900, Invoice=np.arange(24) * 17 + 250))
    assert "wear" not in str(asked(path, "register"))
    assert answered(path, "register").entries[0].cells["failures"] == 24


def test_a_rate_of_failure_is_refused_with_its_remedy(write):
    with pytest.raises(InputError, match="inverse is the MTBF"):
        read_data(write(rows("Asset description,Failure rate", "Pumps,0.5 Fans,2")), "register")


def test_ages_in_kilometres_need_no_question(write):
    assert read_data(write(rows("Kilometers,Status", "6700,F 6950,S")), "lives").time_unit == "km"


def test_the_length_of_a_stop_is_asked_about_before_its_codes(save, failures):
    stops = failures.set_axis(["Machine", "Start"], axis=1).assign(Duration=[7, 2, 9, 4, 8, 3] * 4, Reason="Breakdown")
    others = stops[::2].assign(Start=stops["Start"] + pd.Timedelta(days=5), Reason="Changeover")
    assert gaps(answered(save(pd.concat([stops, others])), "lives", **UNTIL)) == sorted(GAPS * 4)


def test_a_list_of_vehicles_is_not_taken_for_failures(write):
    path = write(rows("Vehicle,Mileage,Make", "A,52000,Ford B,18000,Fiat C,97000,Ford"))
    assert "Did each fail at its 'Mileage'" in str(asked(path, "lives"))


def test_a_date_of_repair_long_after_the_failure_is_asked_about(save, failures):
    path = save(failures.assign(**{"Repair date": failures["Failure date"] + pd.Timedelta(days=30)}))
    lives = answered(path, "lives", label="'Repair date' as the end of each event", observed_until="2024-01-31")
    assert gaps(lives) == sorted(gap - 30 for gap in GAPS * 4)


def test_a_count_of_failures_is_not_offered_as_the_time(write):
    path = write(rows("Asset,Install date,Failure count,Site", "A,2015-01-15,3,N B,2016-03-20,5,N C,2020-08-14,4,S"))
    question = asked(path, "lives", observed_until="2024-01-01")
    assert "counts failures" in str(question) and not question.suggestion.columns


@pytest.mark.parametrize(("start", "end"), [("Timestamp start", "Timestamp end"), ("Date in", "Date out")])
def test_a_start_and_an_end_may_be_those_of_stoppages(save, failures, start, end):
    starts = failures["Failure date"][:6]
    path = save(pd.DataFrame({start: starts, end: starts + pd.Timedelta(days=2)}))
    assert gaps(with_answers(path, "the dates of events", **UNTIL)) == sorted(gap - 2 for gap in GAPS)


@pytest.mark.parametrize(("header", "form"), [("FAIL_TM", "%H%M%S"), ("FAIL_TM", "%H%M"), ("Clock time", "%H%M%S")])
def test_a_time_of_day_without_colons_can_join_its_date(failures, save, header, form):
    failures["Failure date"] += pd.to_timedelta(np.tile([7, 21.5, 3, 13.25, 9, 18], 4), "h")
    dates = failures["Failure date"].dt
    path = save(failures.assign(**{header: dates.strftime(form).astype(int), "Failure date": dates.date}))
    joined = read_data(path, "lives", columns={"date": f"Failure date+{header}"}, **UNTIL)
    assert gaps(joined) == pytest.approx(gaps(read_data(save(failures, "clean.csv"), "lives", **UNTIL)))
    alerts = save(pd.read_csv(path).rename(columns={"Failure date": "Alert date"}), "alerts.csv")
    assert f"'{header}' the time of day" in str(asked(alerts, "alert_log"))


def test_an_unknown_column_of_numbers_may_tell_apart_units_of_one_name(failures, save):
    table = failures.assign(Division=np.repeat([1100, 2300], 12), Pump=np.tile(np.repeat(["P1", "P2"], 6), 2))
    assert gaps(with_answers(save(table), "different units", **UNTIL)) == sorted(GAPS * 4)


def test_a_return_to_service_is_no_installation(failures, save):
    table = failures.assign(**{"Back in Service": failures["Failure date"] + pd.Timedelta(days=5)})
    lives = read_data(save(table.rename(columns={"Failure date": "Tripped"})), "lives", **UNTIL)
    assert gaps(lives) == sorted(gap - 5 for gap in GAPS * 4)


def test_hours_of_an_unknown_sort_are_not_fitted_unasked(write):
    prices = write(rows("Service,Std~Hours,List~Price", "Overhaul,3.5,2504 Inspection,24,3374 Seal,12,900"))
    assert "Did each fail at its 'Std Hours'" in str(asked(prices, "lives"))


def test_the_likeliest_of_three_predictions_is_scored(write):
    header = "Serial,Age,Observed~Remaining,Pessimistic,Most~Likely,Optimistic"
    log = read_data(write(rows(header, "B1,20,160,119,149,190 B1,40,140,109,137,175")))
    assert (log.predicted.tolist(), log.actual.tolist()) == ([149, 137], [160, 140])


def test_an_alarms_state_does_not_make_its_journal_a_list_of_replacements():
    assert "Are they the alerts" in asked(CASES / "alerts" / "alarm_journal.csv").points[0].text


def test_a_spreadsheets_serial_dates_are_read_under_saps_german_header(failures, save):
    serials = (failures.pop("Failure date") - pd.Timestamp("1899-12-30")).dt.days
    assert gaps(read_data(save(failures.assign(Störungsbeginn=serials)), "lives", **UNTIL)) == sorted(GAPS * 4)


@pytest.mark.parametrize("header", ["Failure count", "Failure call-out fee", "Failure severity score"])
def test_a_header_that_only_starts_with_failure_holds_no_lives(write, header):
    path = write(rows(f"Model,{header}", "A,13 B,8 C,14 D,5 E,9"))
    assert "no column was recognised as the time" in str(asked(path, "lives"))


def test_a_journals_unknown_states_are_each_offered_and_none_is_suggested(save, failures):
    raised = failures.rename(columns={"Failure date": "Alert date"})
    states = enumerate(["Came In", "Acknowledged", "Went Out"])
    journal = pd.concat(
        raised.assign(State=state, **{"Alert date": raised["Alert date"] + pd.Timedelta(days=days)})
        for days, state in states
    )
    assert asked(save(journal), "alert_log").points[0].is_guess
    assert len(answered(save(journal), "alert_log", label="only 'Came In'").time) == len(raised)


def test_a_column_of_years_beside_dates_of_installation_can_be_passed_over(write):
    path = write(rows("Asset,Commissioned,Replacement year", "A,2024-01-01,2039 B,2024-07-01,2049"))
    assert sorted(answered(path, "lives", **UNTIL).time) == [183, 365]


@pytest.mark.parametrize(("header", "is_label"), [("Machine failure", True), ("Predicted failure", False)])
def test_only_a_failure_that_happened_is_a_label(save, header, is_label):
    days = pd.date_range("2024-01-01", periods=40)
    checks = pd.DataFrame({"Date": days, "Score": np.linspace(0, 1, 40), header: np.arange(40) // 39})
    assert (read_data(save(checks), "alert_log").failures is not None) == is_label


def test_a_separator_in_doubt_is_asked_about(write):
    lines = [f"Mar {day}, 2024 10:15 AM|{100 * day},5" for day in range(1, 6)]
    path = write("\n".join(["Pump failures, site A", "", "Checked|Run time (h)", *lines]))
    assert list(asked(path, "lives").answers) == ["bar", "comma"]
    assert list(read_data(path, "lives", separator="bar", ignore="Checked").time) == [100.5, 200.5, 300.5, 400.5, 500.5]


def test_a_title_does_not_make_the_spaces_in_dates_pass_for_separators(write):
    rows = [f"P-{day % 3}|{day} Mar 2024" for day in range(1, 5)]
    path = write("\n".join(["Pump failures, site A", "", "Asset ID|Failure date", *rows]))
    assert read_data(path, "lives", observed_until="2024-03-04").failures == 1


def test_a_chosen_separator_leaves_a_second_file_its_own(save, failures, tmp_path):
    alerts = failures.rename(columns={"Failure date": "Alert date"})
    alerts.to_csv(path := tmp_path / "alerts.csv", sep=";", index=False)
    listed = save(failures.assign(Text="leak; noise"), "failures.csv")
    assert len(read_data(path, failures=listed, separator="semicolon").failures.time) == len(failures)


def test_an_ordinary_file_with_spaces_in_its_dates_is_split_at_its_commas(save, failures):
    spelled = failures.assign(**{"Failure date": failures["Failure date"].dt.strftime("%m/%d/%Y 01:32 PM")})
    path = save(spelled.rename(columns={"Failure date": "Failure Time (local)"}))
    assert gaps(read_data(path, "lives", **UNTIL)) == sorted(GAPS * 4)


@pytest.mark.parametrize("header", ["Reactive WOs", "Anzahl Störungen"])
def test_small_whole_numbers_beside_a_time_may_be_each_assets_failures(write, header):
    path = write(rows(f"Asset,Hours,{header}", "A,2700,8 B,2200,0 C,2000,5 D,3100,2 E,1000,7"))
    with pytest.raises(InputError, match=r"holds totals.*MTBF is 500 "):
        answered(path, "lives", label="the failures in that time")


def test_hours_beside_a_price_are_asked_about(write):
    path = write(rows("Service,Hours,Parts price", "align,5.5,172.5 grease,1.5,20.1 overhaul,38.5,2264.9"))
    assert "Did each fail at its 'Hours'" in str(asked(path, "lives"))


def test_a_number_that_rises_with_each_units_events_is_offered_as_a_meter(save, failures):
    path = save(failures.assign(OT=range(500, 548, 2), Zählerstand=np.tile(np.cumsum([70, *GAPS]) * 11, 4)))
    assert gaps(with_answers(path, "lives by that meter")) == sorted(11 * gap for gap in [70, *GAPS] * 4)
    assert gaps(read_data(path, "lives", **UNTIL)) == sorted(GAPS * 4)


def test_a_column_of_future_replacements_is_asked_about_and_not_refused(write):
    path = write(rows("Asset,Installed,Replacement date", "A,2024-01-01,2044-02-10 B,2024-07-01,2049-01-01"))
    assert "Are all only planned?" in str(asked(path, "lives"))


@pytest.mark.parametrize("form", ["{}{:02}", "{}{:02}00", "{}.{:02}", "{}h{:02}", "{}:{:02} a. m."])
def test_a_time_of_day_under_any_header_is_asked_about(save, failures, form):
    minutes = [(1 + 7 * row % 11, 13 * row % 60) for row in range(len(failures))]
    listed = save(failures.assign(XTM=[form.format(*each) for each in minutes]), "failures.csv")
    log = answered(
        save(failures.rename(columns={"Failure date": "Alert date"})), label="both together", failures=listed
    )
    assert sorted(np.round(log.failures.time % 1 * 1440)) == sorted(60 * hour + minute for hour, minute in minutes)


def test_a_zone_in_one_files_header_leaves_the_clock_open(save, failures):
    alerts = save(failures.rename(columns={"Failure date": "Event Time (UTC)"}))
    assert read_data(alerts, failures=save(failures, "failures.csv")).failures.has_unknown_clock


def test_unix_times_under_an_unknown_header_are_offered_as_dates(save, failures):
    alerts = pd.DataFrame({"Pump": failures["Pump"], "ts": failures["Failure date"].dt.as_unit("ms").astype("int64")})
    log = answered(save(alerts), label="'ts' as the date", failures=save(failures, "failures.csv"))
    assert sorted(log.time) == sorted(log.failures.time)


def test_bounds_that_are_named_in_brackets_give_way_to_the_middle_prediction(write):
    header = "Unit,Age,Predicted RUL (worst case),Expected remaining life,Predicted RUL (best case),True RUL"
    log = read_data(write(rows(header, "A,20,60,85,130,80 A,40,40,62,90,60 B,20,50,66,99,70 B,40,30,52,80,50")))
    assert log.account.columns["predicted"] == "Expected remaining life"


def test_a_stoppage_that_outlasts_the_observation_does_not_prolong_it(save, failures):
    stoppages = failures.assign(**{"Downtime (days)": [*[1] * 23, 900]})
    lives = read_data(save(stoppages), "lives", **UNTIL)
    last_back = failures.groupby("Pump")["Failure date"].max()[:3] + pd.Timedelta(days=1)
    assert sorted(lives.time[~lives.failed]) == sorted((pd.Timestamp("2024-12-31") - last_back).dt.days)


def test_an_unknown_code_beside_the_failures_can_be_a_renewal(save, failures):
    path = save(failures.assign(**{"Work type": ["BRKD", "ZZ9"] * 12}))
    lives = with_answers(path, "'ZZ9' as “renewed or running”", **UNTIL)
    assert gaps(lives) == sorted(GAPS[1::2] * 4)


def test_dates_under_a_header_that_suits_a_flag_are_dates(save, failures):
    assert len(read_data(save(failures.rename(columns={"Failure date": "Alert raised"})), "alert_log").time) == 24


def test_a_saved_web_page_is_called_one_whatever_its_first_line(write):
    with pytest.raises(InputError, match="is a web page"):
        read_data(write('From: "Saved by a browser"\nSubject: Orders\nMIME-Version: 1.0\n\n<html>'))


def test_a_lone_column_is_not_split_at_its_spaces(write):
    lives = read_data(write('Pump report\n""\nRun time\n1203.7\n1920.8\n4855.4\n951.5\n'), "lives")
    outcomes = read_data(write("outcome\n" + "failed in place\nreplaced in time\n" * 5), "replacements")
    assert (list(lives.time), outcomes.missed.sum()) == ([1203.7, 1920.8, 4855.4, 951.5], 5)


@pytest.mark.parametrize(("above", "below"), [("```csv\n", "```\n"), ("Pump lives so far\n\n", "\nTotal\n")])
def test_a_list_between_other_lines_is_not_split_at_the_spaces_in_its_header(write, above, below):
    path = write(f"{above}Hours to failure\n120\n190\n260\n340\n{below}")
    assert list(read_data(path, "lives").time) == [120, 190, 260, 340]


def test_accents_in_the_headers_alone_are_not_taken_for_chinese(write, failures):
    table = failures.set_axis(["Équipement", "Début panne"], axis=1).assign(Technicien="Martin")
    choices = {"columns": {"date": "Début panne", "status": None}}
    lives = read_data(write(table.to_csv(index=False, sep=";").encode("cp1252")), "lives", **choices, **UNTIL)
    assert gaps(lives) == sorted(GAPS * 4)
