"""Whatever is done to a scenario, a link, a value or a table, our parsers give a result or an `InputError`.

The mutations are seeded. PHMLENS_MUTATIONS multiplies their number, for a longer search.
"""

import base64
import contextlib
import gzip
import io
import os
import random
import re
import zipfile
import zlib
from collections import Counter
from dataclasses import replace

import pandas as pd
import pytest
import tomli_w

from engine import InputError, Scenario, get_study, read_data, read_link, read_scenario
from engine.case.case import FileRecord, PinRecord
from engine.case.formats.reading import read_case
from engine.case.formats.writing import case_document
from engine.cli import options
from engine.data.records.kinds import FILE_KINDS
from engine.models.sample_files import EXAMPLES
from engine.studies import STUDIES
from tests.case.cases import PUMPS, part
from tests.data.forms import workbook
from ui.session.workspace import Workspace

TIMES = int(os.environ.get("PHMLENS_MUTATIONS", 1))
# fmt: off
VALUES = [
    "", "0", "-0.0", "-1", "1", "2", "0.5", "1e15", "1e-15", "1e308", "1e999", "5e-324", "nan", "inf", "-inf", "9" * 30,
    "9" * 399, "0x" + "f" * 390, "0x" + "f" * 5000, "true", "best", '""', '"1"', '"nan"', '"\\u0000"', '"{0}"', "€",
    "\udcff", "2024-01-31", "12:00:00", "9999-12-31T23:59:59-23:59", "[]", "[[]]", "[1, 2]", "[true]", "[nan]", '["a"]',
    "[{}]", "{}", "{a = 1}", "[{mtbf = 0}]", "[{mtbf = true, lower = 0.9, upper = 0.1}]", '[{"" = 1}]',
    "[{self = 1}]", "[" + "1," * 200 + "]", "[" * 15 + "]" * 15, "[" * 500,
]
CELLS = [
    "", " ", "0", "-1", "1e308", "-1e308", "1e999", "5e-324", "nan", "inf", "9" * 400, "1,5", "1.234,5", "500+", ">",
    "+", "NA", "#DIV/0!", "=1+1", '"', '""', "x", "failed", "TRUE", "31/01/2024", "0001-01-01", "9999-12-31",
    "2024-02-30", "2024-01-31T25:61+99:99", "99:99:99", "٣", "²", "\0", "\t", "\n", "\r", ";", "time", "unit",
]
MARKS = [*"\"'\\[]{}.,;=#%&?-+_ \t\r\n\0", '"""', "\ufeff", "\udcff", "\udcfe\udcff"]
# fmt: on


def mutated(text, rng, part, replacements):
    """After a few slips: a part replaced, a line dropped, repeated or moved, a mark inserted, or the end cut off."""
    for _ in range(rng.choice([1, 1, 2, 5])):
        lines, at, slip = text.splitlines(keepends=True), rng.randrange(len(text) + 1), rng.random()
        if slip < 0.6 and (parts := list(re.finditer(part, text))):
            start, end = rng.choice(parts).span()
            text = text[:start] + rng.choice(replacements) + text[end:]
        elif slip < 0.8 and lines:
            line = lines.pop(rng.randrange(len(lines)))
            for _ in range(rng.randrange(3)):
                lines.insert(rng.randrange(len(lines) + 1), line)
            text = "".join(lines)
        else:
            text = text[:at] + (rng.choice(MARKS) + text[at:] if slip < 0.95 else "")
    return text


def as_bytes(text):
    return text.encode(errors="surrogateescape")


def damaged(content, rng):
    at = rng.randrange(len(content))
    return content[:at] + rng.choice([b"", rng.randbytes(1) + content[at + 1 :], content[at + 7 :]])


def check(read, samples):
    """Both outcomes must occur, or the mutations are too mild or too wild to show anything."""
    outcomes = Counter()
    for sample in samples:
        try:
            read(sample)
            outcomes["result"] += 1
        except InputError as error:
            assert str(error).strip()
            outcomes["refusal"] += 1
        except Exception as error:
            error.add_note(f"From {sample!a:.3000}")
            raise
    assert len(outcomes) == 2, outcomes


def saves_and_reopens(scenario, study):
    try:
        assert read_scenario(scenario.to_toml().encode(), study).inputs == scenario.inputs
    except InputError as error:
        pytest.fail(f"What was accepted does not open again: {error}")


def scenario_texts(name, count):
    rng, text = (
        random.Random(name),
        Scenario(name, get_study(name).inputs(), "a.csv").to_toml(),
    )
    return [mutated(text, rng, r"(?<== )(\[[^]]*\]|.*)", VALUES) for _ in range(count * TIMES)]


@pytest.mark.slow
@pytest.mark.parametrize("name", STUDIES)
def test_scenarios(name):
    study = get_study(name)
    check(lambda text: saves_and_reopens(read_scenario(as_bytes(text), study), study), scenario_texts(name, 120))


@pytest.mark.parametrize("name", STUDIES)
def test_links(name):
    study, rng, links = get_study(name), random.Random(name), []
    for text in scenario_texts(name, 40):
        link = f"http://127.0.0.1/{name}?scenario={base64.urlsafe_b64encode(zlib.compress(as_bytes(text))).decode()}"
        links += [link, mutated(link, rng, r"[^/?=]+", [*MARKS, "[::1", "%ff", "scenario"])]
    check(lambda link: read_link(link, study), links)


@pytest.mark.slow
@pytest.mark.parametrize("is_kept_work", [False, True])
def test_cases_and_what_a_browser_keeps(is_kept_work):
    record = FileRecord("a.csv", "lives", digest="a" * 64, reading={"decimal": "comma"}, fitted={"life_scale": 5.0})
    pin = PinRecord("missions", "A", {"error_sd": 3.0}, (record,))
    mode = {"mtbf": 5.0, "lower": 0.5} | ({} if is_kept_work else {"upper": 0.9})  # only kept work may be unfinished
    case = replace(PUMPS, files=(record,), pins=(pin,)).with_values("verification", {"modes": [mode]}, typed=False)
    text = Workspace(case).to_text() if is_kept_work else tomli_w.dumps(case_document(case))

    def read(text):
        opened = Workspace.from_text(text).case if is_kept_work else read_case(as_bytes(text))
        for name in STUDIES:
            assert isinstance(part(opened, name).notes, tuple)
            with contextlib.suppress(InputError):
                _ = part(opened, name).inputs
        assert Workspace.from_text(Workspace(opened).to_text()).case == opened

    rng = random.Random(2)
    check(read, [mutated(text, rng, r"(?<== )(\[[^]]*\]|.*)", VALUES) for _ in range(200 * TIMES)])


@pytest.mark.slow
@pytest.mark.parametrize("name", STUDIES)
def test_set_values(name):
    study, rng = get_study(name), random.Random(name)
    pairs = [f"{key}={value}" for key in study.inputs.declared() for value in VALUES]
    samples = [[pair] for pair in pairs]
    samples += [[mutated(pair, rng, r"\w+", VALUES) for pair in rng.sample(pairs, 2)] for _ in range(200 * TIMES)]

    stated = study.inputs(time_unit=study.inputs.defaults()["time_unit"])

    def read(settings):
        inputs = stated.replace(**options.changes(settings, study.inputs))
        saves_and_reopens(Scenario(name, inputs), study)

    check(read, samples)


@pytest.mark.parametrize("value", [16**5000, "\udcff", [[16**5000]]], ids=["digits", "not UTF-8", "nested"])
@pytest.mark.parametrize("name", ["seed", "currency", "spread_over", "life"])
def test_values_that_cannot_be_printed_are_refused_in_the_library(name, value):
    with pytest.raises(InputError, match=name):
        get_study("availability").inputs(**{name: value})


def short_example(kind):
    """The first and last rows, which belong to different units."""
    lines = EXAMPLES[kind][0].content().decode("utf-8-sig").splitlines(keepends=True)
    return "".join(lines[:9] + lines[9:][-8:])


@pytest.mark.slow
@pytest.mark.parametrize("kind", FILE_KINDS)
def test_tables(write, kind):
    rng, text = random.Random(kind), short_example(kind)
    samples = [as_bytes(mutated(text, rng, r"[^,\r\n]+", CELLS)) for _ in range(40 * TIMES)]
    check(lambda content: read_data(write(content), *([kind] if len(content) % 2 else [])), samples)


@pytest.mark.slow
def test_archives_and_workbooks(write):
    rng, text, archive = random.Random(0), short_example("lives"), io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as zipped:
        zipped.writestr(zipfile.ZipInfo("lives.csv"), text)
    sheets = {"Lives": pd.read_csv(io.StringIO(text))}
    forms = {gzip.compress(text.encode(), mtime=0): 20, archive.getvalue(): 20, text.encode("utf-16"): 10}
    forms |= {workbook(sheets, engine): 4 for engine in ("xlsxwriter", "xlwt", "odf")}
    samples = [damaged(content, rng) for content, count in forms.items() for _ in range(count * TIMES)]
    check(lambda content: read_data(write(content), "lives"), samples)
