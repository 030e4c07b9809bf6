"""A year mistyped into the future is refused by its row, in every kind of file."""

import pytest

from engine import InputError, read_data

ALERTS = "unit,date,alert_type\nA,2024-01-05,heat\nB,{}-02-11,noise\nA,2024-05-02,noise\n"
FAILURES = "unit,date\nA,2024-01-20\nB,{}-02-15\n"
CHECKS = "unit,date,score,failure_date\nA,2024-01-01,0.1,\nB,2024-01-01,0.9,{}-01-09\nA,2024-01-02,0.2,\n"
WEAR = "unit,date,wear\nA,2024-01-01,1\nA,{}-03-01,3\nA,2024-02-01,2\nB,2024-01-01,1\nB,2024-02-01,2.5\n"
PREDICTIONS = (
    "unit,date,predicted (days),failure date\nA,2024-01-01,50,2024-03-01\nB,2024-01-01,70,{}-03-05\n"
    "A,2024-02-01,25,2024-03-01\n"
)


@pytest.mark.parametrize(
    ("kind", "text", "failures"),
    [
        ("alert_log", ALERTS, FAILURES.format(2024)),
        ("alert_log", ALERTS.format(2024), FAILURES),
        ("alert_log", CHECKS, None),
        ("wear", WEAR, None),
        ("prediction_log", PREDICTIONS, None),
    ],
    ids=["alerts", "failures", "checks", "wear", "predictions"],
)
def test_a_mistyped_year_is_refused_by_its_row(write, kind, text, failures):
    def read(year):
        second = {"failures": write(failures.format(year), "failures.csv")} if failures else {}
        return read_data(write(text.format(year), "log.csv"), kind, **second)

    assert read(2024).kind == kind
    with pytest.raises(InputError, match=r"row 3: '2204-.* is in the future"):
        read(2204)
