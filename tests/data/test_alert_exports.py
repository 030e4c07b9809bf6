"""Alerts and failures as other systems export them: each is right at once, or after one question."""

import shlex

import pandas as pd
import pytest

from engine import InputError, read_data
from engine.models.simulated_records import simulated_trial
from tests.data.reading import CASES

COUNTS = ("failures_detected", "failures_judged", "false_cases", "warning_median")
CLEAN = 6, 8, 7, 7.66632
ALERTS, FAILURES = (pd.read_csv(CASES / "alerts" / f"{name}.csv") for name in ("alerts", "failures"))


def case(name):
    return CASES / "alerts" / f"{name}.csv"


def answered(phmlens, *command, **settings):
    """The summary, after pasting the suggested answer to the command's question."""
    refusal = phmlens.refusal(*command, **settings)
    line = refusal.split("add:")[-1 if "points are open" in refusal else 1].splitlines()[0]
    return phmlens.json(*command, *shlex.split(line), **settings)["summary"]


def counts(summary):
    return pytest.approx([summary[key] for key in COUNTS])


@pytest.mark.parametrize(
    ("alerts", "failures", "right"),
    [
        ("alerts_date_and_time", "failures_date_and_time", [4, 8, 5, 0.25]),
        ("alerts_with_zone", "failures_local", [6, 8, 1, 0.25]),
        ("alerts_start_and_end", "failures", [6, 8, 1, 5]),
    ],
)
def test_exports_that_need_no_question(phmlens, alerts, failures, right):
    assert right == counts(
        phmlens.json("score", case(alerts), "--failures", case(failures), warning_window=14)["summary"]
    )


def test_one_machine_needs_no_unit_column(phmlens):
    assert counts(phmlens.json("score", case("one_machine"), warning_window=5)["summary"]) == [2, 2, 1, 2.5]


@pytest.mark.parametrize(
    ("alerts", "failures"), [("alerts", "orders_with_a_preventive_flag"), ("alarm_journal", "failures")]
)
def test_rows_that_are_no_event_are_asked_about(phmlens, alerts, failures):
    assert list(CLEAN) == counts(
        answered(phmlens, "score", case(alerts), "--failures", case(failures), warning_window=14)
    )


def test_routine_work_is_not_credited_to_the_monitoring(phmlens):
    summary = answered(
        phmlens, "run", "alerts", "--data", case("weak_alerts"), "--failures", case("orders_with_routine_work")
    )
    assert (summary["log.detection"], summary["verdict"]) == (pytest.approx(0.25, abs=0.01), -1)


def _orders(**columns):
    """The failures and as many other orders, five days later, with two values in each of the `columns`."""
    later = FAILURES.assign(failure_date=pd.to_datetime(FAILURES["failure_date"]) + pd.Timedelta(days=5))
    later["failure_date"] = later["failure_date"].dt.strftime("%Y-%m-%d %H:%M")
    parts = (
        rows.assign(**{name: both[part] for name, both in columns.items()})
        for part, rows in enumerate((FAILURES, later))
    )
    return pd.concat(parts, ignore_index=True)


@pytest.mark.parametrize(
    ("alerts", "failures", "asks"),
    [
        (
            ALERTS,
            _orders(worktype=("CM", "PM")).rename(columns={"asset": "assetnum", "failure_date": "reportdate"}),
            True,
        ),
        (ALERTS, _orders(**{"Order Type": ("PM01", "PM02")}).rename(columns={"failure_date": "Created On"}), True),
        (ALERTS, _orders(status=("COMP", "CAN")), False),
        (ALERTS, _orders(failed=(1, 0)), False),
        (ALERTS, _orders(Activity=("Repair", "Inspection")), True),
        (ALERTS, FAILURES.assign(end="2024-12-30 08:00"), False),
        (pd.read_csv(case("alarm_journal")).rename(columns={"state": "alarm_type"}), FAILURES, True),
        (ALERTS.rename(columns={"asset": "Utstyr"}), FAILURES, True),
        (ALERTS, FAILURES.assign(equipment_id=FAILURES["asset"].str[2:]).rename(columns={"asset": "name"}), True),
        (ALERTS.assign(status=["Closed"] * 12 + ["Open"] * 2), FAILURES, True),
        (ALERTS.assign(message="High vibration", cleared_at="2024-12-30 08:00"), FAILURES, False),
    ],
    ids=range(11),
)
def test_other_spellings_of_the_same_trial(phmlens, write, alerts, failures, asks):
    command = (
        "score",
        write(alerts.to_csv(index=False), "a.csv"),
        "--failures",
        write(failures.to_csv(index=False), "f.csv"),
    )
    summary = (
        answered(phmlens, *command, warning_window=14) if asks else phmlens.json(*command, warning_window=14)["summary"]
    )
    assert list(CLEAN) == counts(summary)


def test_alerts_in_utc_beside_local_failures_ask_for_the_clock(phmlens, write):
    alerts = pd.read_csv(case("alerts_with_zone"))
    alerts["alert_date"] = pd.to_datetime(alerts["alert_date"], utc=True)
    command = "score", write(alerts.to_csv(index=False)), "--failures", case("failures_local")
    assert "--set clock_offset=" in phmlens.refusal(*command, warning_window=14)
    assert counts(phmlens.json(*command, warning_window=14, clock_offset=-8)["summary"]) == [6, 8, 1, 0.25]


@pytest.mark.parametrize("minus_one", ["1-", "(1)", "-1.0", "-1E+00"])
def test_a_flag_of_minus_one_in_any_spelling(phmlens, write, minus_one):
    log = write(case("checks_minus_one").read_text().replace(",-1", f",{minus_one}"))
    assert counts(
        phmlens.json("score", log, "--failures", case("failures_of_checks"), warning_window=14)["summary"]
    ) == [2, 3, 1, 6.5]


def test_a_site_that_only_the_alerts_need_is_joined_in_both_files(phmlens, write):
    alerts = pd.concat([ALERTS.assign(site="North"), ALERTS.assign(site="South")])
    files = (
        write(alerts.to_csv(index=False)),
        "--failures",
        write(FAILURES.assign(site="North").to_csv(index=False), "f.csv"),
    )
    summary = answered(phmlens, "score", *files, warning_window=14)
    assert (summary["units"], summary["failures_detected"]) == (6, 6)


def test_ages_in_two_units_are_converted(write):
    log = read_data(write("unit,age (h)\nA,10\nA,200\n"), failures=write("unit,age (days)\nA,9\n", "f.csv"))
    assert log.failures.time.tolist() == [216]


def test_the_two_files_in_the_wrong_places_are_refused(write):
    alerts, failures = (write(rows.to_csv(index=False), f"{name}.csv") for name, rows in simulated_trial(20).items())
    with pytest.raises(InputError, match="Swap them"):
        read_data(failures, failures=alerts)
    with pytest.raises(InputError, match="both the alerts and the failures"):
        read_data(alerts, failures=alerts)


def test_a_list_of_alerts_is_known_by_its_headers_and_not_by_its_name(phmlens, write):
    assert read_data(case("supplier_export")).kind == "alert_log"
    assert "alert log" in phmlens.refusal("fit", "life", case("supplier_export"))
    assert read_data(write(FAILURES.to_csv(index=False), "alerts.csv")).kind == "lives"


def test_bare_events_are_not_taken_for_failures_where_alerts_could_be_meant(phmlens):
    command = "run", "alerts", "--data", case("silent_alerts")
    assert "Are they the alerts of a monitoring, or failures?" in phmlens.refusal(*command)
    assert "holds alerts but no failures" in phmlens.refusal(*command, "--column", "alert_type=")
    assert read_data(case("silent_failures"), columns={"entry": None}, observed_until="2026-01-01").kind == "lives"


@pytest.mark.slow
def test_the_public_chillers_take_one_question(phmlens, public_file):
    files = public_file("chiller_alerts.csv"), public_file("chiller_work_orders.csv")
    summary = answered(phmlens, "score", files[0], "--failures", files[1], warning_window=30)
    alerts, orders = (pd.read_csv(path) for path in files)
    raised, failed = (
        rows.assign(at=pd.to_datetime(rows[header], format="%m/%d/%y %H:%M"))[["equipment_id", "at"]].drop_duplicates()
        for rows, header in ((alerts, "start_time"), (orders[~orders["preventive"]], "actual_finish"))
    )
    failed["previous"] = failed.sort_values("at").groupby("equipment_id")["at"].shift()
    judged = failed[failed["at"] >= raised["at"].min() + pd.Timedelta(days=30)]
    pairs = judged.merge(raised, on="equipment_id", suffixes=("", "_alert"))
    warned = (pairs["at"] - pairs["at_alert"]).between(pd.Timedelta(0), pd.Timedelta(days=30))
    caught = pairs[warned & ~(pairs["at_alert"] <= pairs["previous"])].drop_duplicates(["equipment_id", "at"])
    assert (summary["failures_judged"], summary["failures_detected"]) == (len(judged), len(caught))
