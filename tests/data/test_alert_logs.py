import io

import pandas as pd
import pytest

from engine import InputError, read_data, score_alerts
from engine.data.records.alerts.events import FAILURE_LIST
from engine.data.records.alerts.kind import ALERT_LOG
from engine.data.records.kinds import FILE_KINDS
from engine.models.sample_files import ALERT_LIST_TEMPLATE, EXAMPLES, TEMPLATES
from engine.models.simulated_records import simulated_scores, simulated_trial

OTHER_KINDS = [name for name in FILE_KINDS if name != "alert_log"]


def events(log):
    failures = log.failures
    return (
        list(log.unit_names[log.unit]),
        log.time.round(6).tolist(),
        list(log.unit_names[failures.unit]),
        failures.time.round(6).tolist(),
    )


def book(**sheets):
    file = io.BytesIO()
    with pd.ExcelWriter(file, engine="openpyxl") as writer:
        for name, rows in sheets.items():
            rows.to_excel(writer, sheet_name=name, index=False)
    return file.getvalue()


@pytest.mark.slow
def test_the_failures_may_be_a_second_file_or_a_second_sheet(write):
    alerts, failures = simulated_trial(20).values()
    first, second = write(alerts.to_csv(index=False), "a.csv"), write(failures.to_csv(index=False), "f.csv")
    expected = events(read_data(first, failures=second))
    assert events(read_data(write(book(Failures=failures, Alarms=alerts), "named.xlsx"))) == expected
    assert events(read_data(write(book(one=alerts, two=failures), "plain.xlsx"), sheet="one")) == expected
    assert (
        events(read_data(write(alerts.to_parquet(), "a.parquet"), failures=write(failures.to_parquet(), "f.parquet")))
        == expected
    )


def test_the_templates_go_together(phmlens, write):
    files = write(ALERT_LIST_TEMPLATE, "a.csv"), "--failures", write(TEMPLATES[FAILURE_LIST.name], "f.csv")
    assert phmlens.text("score", *files, warning_window=30).startswith("The alerts caught 2 of 3 failures.")
    assert phmlens.text("score", write(TEMPLATES[ALERT_LOG.name])).startswith("The alerts caught 1 of 1 failure.")


def test_alerts_without_failures_say_what_is_missing(phmlens, write):
    for command in (["score"], ["run", "alerts", "--data"]):
        refusal = phmlens.refusal(*command, write(ALERT_LIST_TEMPLATE))
        assert "holds alerts but no failures" in refusal
        assert "--failures" in refusal
    assert "no failures" in phmlens.refusal(
        "score", write(ALERT_LIST_TEMPLATE), "--failures", write("unit,date\n", "f.csv")
    )


def test_unit_names_that_match_nothing_are_quoted(phmlens, write):
    files = write(ALERT_LIST_TEMPLATE, "a.csv"), "--failures", write("unit,date\nPump 1,2024-03-20\n", "f.csv")
    assert "No unit in f.csv ('Pump 1') has the name of a unit in a.csv ('P-01'" in phmlens.refusal("score", *files)


def test_unit_names_match_whatever_their_case_or_leading_zeros(write):
    alerts = write("unit,age\n007,1\nPump A,2\n10,3\n", "alerts.csv")
    log = read_data(alerts, failures=write("unit,age\n7.0,5\npump a,6\n1,7\n", "f.csv"))
    assert list(log.unit_names[log.failures.unit]) == ["007", "Pump A", "1"]


def test_dates_cannot_be_matched_to_ages(write):
    with pytest.raises(InputError, match=r"a\.csv gives dates but f\.csv gives ages"):
        read_data(write(ALERT_LIST_TEMPLATE, "a.csv"), failures=write("unit,age\nP-01,300\n", "f.csv"))


def test_the_second_files_columns_are_asked_for_and_chosen(phmlens, write):
    alerts = write("unit,date\nA,13/01/2024\nA,01/03/2024\nB,20/12/2024\n", "a.csv")
    files = alerts, "--failures", write("Thing,When\nA,04/03/2024\n", "f.csv")
    assert "--column failures.unit=HEADER" in phmlens.refusal("score", *files)
    # The order of day and month, which the second file leaves open, is that of the first.
    assert (
        phmlens.json("score", *files, "--column", "failures.unit=Thing", warning_window=7)["summary"]["warning_mean"]
        == 3
    )


def test_rows_without_a_failure_in_a_list_of_failures_are_set_aside(write):
    failures = write("unit,date,failure\nP-01,2024-03-20,1\nP-01,2024-03-21,0\n", "f.csv")
    assert len(read_data(write(ALERT_LIST_TEMPLATE), failures=failures).failures.time) == 1


def test_checks_with_no_known_score_are_not_silently_taken_for_alerts(phmlens, write):
    log = simulated_scores(30, 300).rename(columns={"score": "vib"})
    assert "--column score=vib" in phmlens.refusal(
        "score", write(log.to_csv(index=False)), "--column", "unit=unit", "--column", "failure_date=failure_date"
    )
    failures = write(log[["unit", "failure_date"]].dropna().drop_duplicates().to_csv(index=False), "f.csv")
    bare = write(log.drop(columns="failure_date").to_csv(index=False))
    assert "--column score=vib" in phmlens.refusal("score", bare, "--failures", failures)


LOGS = [
    TEMPLATES[ALERT_LOG.name],
    ALERT_LIST_TEMPLATE,
    "unit,age,score,failure\n" + "".join(f"{u},{t},0.{t},{int(t == 4)}\n" for u in "AB" for t in range(1, 5)),
    "asset,date,alert,failed\n"
    + "".join(f"{u},2024-01-0{t},{t % 2},{int(t == 4)}\n" for u in "AB" for t in range(1, 5)),
]


@pytest.mark.parametrize("content", LOGS, ids=range(len(LOGS)))
@pytest.mark.slow
def test_an_alert_log_is_taken_for_no_other_kind(write, content):
    assert read_data(write(content)).kind == "alert_log"
    for kind in OTHER_KINDS:
        with pytest.raises(InputError):
            read_data(write(content), kind)


@pytest.mark.parametrize("kind", OTHER_KINDS)
@pytest.mark.slow
def test_no_other_kind_is_taken_for_an_alert_log(phmlens, write, kind):
    path = write(EXAMPLES[kind][0].content())
    assert read_data(path, kind, "alert_log").kind == read_data(path, "alert_log", kind).kind == kind
    with pytest.raises(InputError, match=r"another kind of file|no column was recognised|but no failures|rows count"):
        score_alerts(read_data(path, "alert_log"))


def test_a_list_of_failures_alone_is_named(phmlens, public_file):
    assert "load the alerts first" in phmlens.refusal("score", public_file("machine_failures.csv"))
