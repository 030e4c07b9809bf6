"""However a table is saved, it gives what was put in."""

import csv
import gzip

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

from engine import InputError, read_data
from engine.data.records.kinds import FILE_KINDS
from engine.data.tables.reading import Reading
from engine.data.tables.table import read_table
from engine.models.sample_files import EXAMPLES, TEMPLATES
from tests.data.forms import FORMS, delimited, facts, grouped, plain, rows_of

NAMES = ["Öl pump", "Émile's", "=1+1", "<b>x</b>", "*a* $b$"]
ROWS = 30


def _amounts(rng):
    return (rng.integers(1, 10 ** rng.integers(3, 7), ROWS) + 0.25).tolist()


def random_log(rng):
    columns = {"unit": np.repeat(NAMES, 6).tolist(), "age": np.cumsum(_amounts(rng)).tolist()}
    actual = _amounts(rng)
    columns |= {"predicted": (rng.permutation(actual) - 50).tolist(), "actual": actual}
    return pd.DataFrame(columns), columns


def random_lives(rng):
    time, failed, count = _amounts(rng), rng.permutation(ROWS) < 20, rng.integers(1, 3000, ROWS).tolist()
    table = pd.DataFrame({"time": time, "status": np.where(failed, "Failed", "Running"), "count": count})
    return table, {"time": time, "failed": failed.tolist(), "count": count}


def random_replacements(rng):
    dates = pd.Timestamp("2020-01-13") + pd.to_timedelta(np.sort(rng.choice(900, ROWS, replace=False)), "D")
    missed, parts = rng.permutation(ROWS) < 5, rng.choice(NAMES, ROWS).tolist()
    table = pd.DataFrame({"date": dates, "outcome": np.where(missed, "Corrective", "Preventive"), "component": parts})
    return table.iloc[rng.permutation(ROWS)], {"date": list(dates), "missed": missed.tolist(), "component": parts}


def random_wear(rng):
    time, level = np.cumsum(_amounts(rng)).tolist(), _amounts(rng)
    repair = np.where(np.arange(ROWS) % 6 == 3, 12.5, 0)
    table = pd.DataFrame({"unit": np.repeat(list("ABCDE"), 6), "time": time, "level": level, "repair": repair})
    expected = {"names": list("ABCDE"), "time": time, "level": level, "repaired": (repair > 0).tolist()}
    return table.iloc[rng.permutation(ROWS)], expected


MAKERS = {"prediction_log": random_log, "lives": random_lives, "replacements": random_replacements, "wear": random_wear}


def check(path, expected):
    found = facts(read_data(path))
    assert {name: found[name] for name in expected} == expected


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", MAKERS)
def test_each_kind_in_each_form(write, kind, form):
    table, expected = MAKERS[kind](np.random.default_rng(len(form)))
    check(write(FORMS[form](table)), expected)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_random_tables_survive_random_mixtures_of_forms(write, seed):
    rng = np.random.default_rng(seed)

    def pick(*options):
        return options[rng.integers(len(options))]

    table, expected = pick(*MAKERS.values())(rng)
    table = table.iloc[:, rng.permutation(table.shape[1])].rename(columns=pick(str, str.upper, "{} [h]".format))
    number = grouped(*pick(("", "."), (",", "."), ("", ","), (".", ","), ("\xa0", ",")))
    rows = rows_of(table, number, pick("%Y/%m/%d", "%d/%m/%Y", "%m-%d-%Y", "%B %d, %Y", "%Y-%m-%dT%H:%M:%SZ", "%Y%m%d"))
    if pick(False, True):
        rows = [[str(position or ""), *row] for position, row in enumerate(rows)]
    rows.insert(rng.integers(2, ROWS), pick([], [""] * len(rows[0])))
    rows = [*pick([], [["Fleet records"], []], [["Site", "North"], ["Exported", "2024-05-01"]]), *rows]
    text = delimited(rows, pick(*",;\t|"), pick("\n", "\r\n", "\r"), pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL))
    content = text.encode(pick("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"))
    check(write(pick(bytes, gzip.compress)(content)), expected)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1251", "Главный насос охлаждения"),
        ("cp1250", "Łożysko sprężarki głównej"),
        ("cp1250", "Ložisko převodovky čerpadla"),
        ("cp1254", "Soğutma pompas\u0131 dişlisi"),
        ("cp932", "冷却ポンプの軸受"),
        ("gbk", "冷却水泵的轴承和密封"),
        ("cp949", "냉각수 펌프의 베어링"),
    ],
)
def test_code_pages_are_guessed_aloud_and_can_be_named(write, encoding, name):
    path = write(f"outcome,component\nfailed,{name}\n".encode(encoding))
    records = read_data(path)
    assert (list(records.component), "guess" in records.notes[0]) == ([name], True)
    assert list(read_data(path, encoding="latin-1").component) != [name]


def test_the_only_accent_may_come_late_in_a_long_file():
    content = ("time,part\n" + "120,seal\n" * 30_000 + "190,Kühler für Öl\n").encode("cp1252")
    assert read_table(content, "x").cells["part"].iloc[-1] == "Kühler für Öl"


@pytest.mark.parametrize(
    ("content", "cells"),
    [
        ("Report, spring\n\nhours;date\n5 659,5;9.03.2024 10:18\n717,3;\n", ["5 659,5", "9.03.2024 10:18"]),
        ("700,25;2\n1400,5;3\n", ["700,25", "2"]),
        ("unit,codes\nA,REL;CNF\nB,REL;TECO\n", ["A", "REL;CNF"]),
        ("hours,flag\n120\n500,*\n260\n340\n", ["120", ""]),
        ("Run time (h)\n16 730,6\n14 050,0\n", ["16 730,6"]),
        ("unit hours\n1 200\n2 300\n", ["1", "200"]),
    ],
)
def test_marks_within_cells_are_not_taken_for_the_separator(content, cells):
    assert read_table(content.encode(), "x").cells.iloc[0].tolist() == cells


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('MIME-Version: 1.0\nContent-Type: multipart/related; boundary="a"\n\n--a\n<table>', "is a web page"),
        ("<html><table>".encode("utf-16"), "is a web page"),
        (b"%PDF-1.4\n", "is not a text table"),
        ("Title\n\ntime,part\n1,a\n2,b,c\n3,d\n4,e\n", "row 5 has more cells"),
        ("time,part\n1,a\n2,b,,,c\n3,d\n4,e\n", "row 3 has more cells"),
        ("time,part\n1,a\n2,b\n3,worn, noisy, hot\n4,e\n", "row 4 has more cells"),
        ('time,part\n1,a\n2,b\n3,c\n4,"d\n5,e\n', "row 5: a quote is never closed"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(write, content, cause):
    with pytest.raises(InputError, match=cause):
        read_data(write(content), "lives")


@pytest.mark.slow
@pytest.mark.parametrize("since_1904", [False, True])
def test_a_workbook_keeps_the_origin_of_its_dates_and_the_unit_of_its_durations(tmp_path, since_1904):
    with xlsxwriter.Workbook(path := tmp_path / "book", {"date_1904": since_1904}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["date", "age_days", "outcome"])
        sheet.write_column(1, 2, ["failed"] * 2)
        for row, days in enumerate([5, 0.25], 1):
            sheet.write(row, 0, 45292 - 1462 * since_1904)
            sheet.write(row, 1, days, book.add_format({"num_format": "[h]:mm"}))
    assert read_data(path, "replacements", ignore=["age_days"]).date[0] == np.datetime64("2024-01-01")
    lives = read_data(path, "lives", columns={"time": "age_days"}, ignore=["date"])
    assert (lives.time / {"hours": 24, "days": 1}[lives.time_unit]).tolist() == [5, 0.25]


@pytest.mark.slow
@pytest.mark.parametrize("kind", FILE_KINDS.values(), ids=FILE_KINDS)
def test_templates_and_examples_are_taken_for_their_own_kind(write, kind):
    for content in (TEMPLATES[kind.name], *(example.content() for example in EXAMPLES[kind.name])):
        path = write(content)
        assert type(read_data(path)) is type(read_data(path, kind.name))
        assert not read_data(path).account.set_aside
    assert EXAMPLES[kind.name]
    assert all("simulated" in example.label or "invented" in example.label for example in EXAMPLES[kind.name])


@pytest.mark.slow
def test_an_edit_to_one_row_of_sixty_thousand_changes_the_digest(write):
    table = pd.DataFrame({"time": np.random.default_rng(0).integers(10, 5000, 60_000)})
    before = read_data(write(plain(table)), "lives")
    table.loc[31_234, "time"] = 7
    after = read_data(write(plain(table)), "lives")
    assert (after.time[31_234], after.digest != before.digest) == (7, True)


@pytest.mark.parametrize(
    ("encoding", "header"),
    [
        ("cp1252", "Gerät;Störungsbeginn;Auftragsart"),
        ("cp1252", "équipement;durée;état"),
        ("cp1252", "máquina;año;tipo"),
        ("cp1250", "urządzenie;data awarii;typ zgłoszenia"),
        ("cp932", "設備;故障日;種類"),
    ],
)
def test_a_few_accents_above_many_digits_are_read_right_or_the_question_names_the_guess(write, encoding, header):
    rows = "".join(f"\nP-{day};2023-01-{day:02};PM0{day % 2}" for day in range(1, 29))
    path = write((header + rows).encode(encoding))
    with pytest.raises(InputError) as asked:
        read_data(path, "wear")
    assert all(name in str(asked.value) for name in header.split(";")) or "another encoding" in str(asked.value)
    assert list(read_table(path.read_bytes(), "x", Reading(encoding=encoding)).cells) == header.split(";")


def test_only_a_question_about_letters_that_may_be_garbled_names_the_guess(write):
    with pytest.raises(InputError, match=r"'Duração'.*another encoding"):
        read_data(write("Duração;Situação\n120;1\n190;0\n".encode("cp1252")), "lives")
    with pytest.raises(InputError, match="cannot be negative") as refused:
        read_data(write("unit;time\nKühler;120\nPumpe;-5\n".encode("cp1252")), "lives")
    assert "encoding" not in str(refused.value)


def test_a_wrong_guess_at_the_code_page_cannot_part_a_failure_from_its_alerts(tmp_path):
    alerts, failures = tmp_path / "alerts.csv", tmp_path / "failures.csv"
    failures.write_bytes(b"unit,failure_date\n\xa3-1,2024-01-20\nP-2,2024-02-01\n")
    guessed = read_table(failures.read_bytes(), "x").encoding
    other, encoding = ("£-1", "cp1252") if guessed == "cp1250" else ("Ł-1", "cp1250")
    alerts.write_text(f"unit,alert_date\n{other},2024-01-02\nP-2,2024-01-09\n", "utf-8")
    with pytest.raises(InputError, match="In which encoding"):
        read_data(alerts, failures=failures)
    log = read_data(alerts, failures=failures, encoding=encoding)
    assert log.unit_names[log.failures.unit].sort_values().tolist() == ["P-2", other]


@pytest.mark.parametrize(
    ("text", "lives"),
    [
        ("Run time\n16 730,6\n14 050,0\n", [16730.6, 14050]),
        ("Operating time\n36 days\n48 days\n", [36, 48]),
        ("unit hours\n1 200\n2 300\n", [200, 300]),
        ("Failure date\n2024-01-02 06:00\n2024-01-05 18:00\n", [3.5]),
        ("Device,Day of breakdown\nCV-16,05 Jan 2023\nCV-16,09 Jan 2023\n", [4]),
    ],
)
def test_spaces_within_headers_and_values_part_no_columns(write, text, lives):
    read = read_data(write(text), "lives", observed_until="2024-06-01")
    assert read.time[read.failed].tolist() == lives
