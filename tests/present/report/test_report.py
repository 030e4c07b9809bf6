import openpyxl
import pytest

from engine import Scenario, __version__, get_study
from engine.case.formats.writing import case_file
from engine.case.starters import PROCESS_PUMPS
from engine.models.sample_files import LOG_EXAMPLES
from tests.present.report.memos import Parsed, own_log, slide_texts

AVAILABILITY = get_study("availability")


@pytest.mark.slow
def test_the_report_command(phmlens, write, tmp_path):
    log = write(LOG_EXAMPLES[0].content(), "log.csv")
    pinned = write(Scenario("availability", AVAILABILITY.inputs(corrective_cost=4321)).to_toml(), "Dear failures.toml")
    page, book = tmp_path / "report.html", tmp_path / "report.xlsx"
    tools = ["--break-even=corrective_cost", "--business=fleet_size=7", "--uncertain=years=2:9"]
    phmlens.text("report", "availability", "-o", page, "-o", book, "--data", log, "--pin", pinned, *tools)
    text = Parsed(page.read_text(encoding="utf-8")).text
    same = ["--data", log, "--set=fleet_size=7", "--set=years={low = 2, high = 9}"]
    verdict = phmlens.text("run", "availability", *same).splitlines()[0].removesuffix(".")
    for expected in (verdict, "Dear failures", "€4,321", "log.csv", "Fleet size: 7", "2 to 9", "Limits"):
        assert expected in text
    assert f"phmlens {__version__}" in text
    assert {"Verdict", "Summary", "Inputs", "Break-even", "Memo"} <= set(openpyxl.load_workbook(book).sheetnames)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["-o", "report.pdf"], ".pptx or .xlsx"),
        (["-o", "absent/report.html"], "folder"),
        (["--pin", "absent.toml"], "--pin absent.toml"),
        (["--break-even", "life"], "not a number"),
        (["--break-even", "horizon=1"], "LOW:HIGH"),
        (["--with", "alert"], "no study named 'alert'"),
        (["--with-data", "log.csv"], "No study of --with"),
        (["--about", "title=Pumps"], "name, author, date, supplier or comment"),
        (["--business", "fleet=3"], "Did you mean fleet_size"),
    ],
)
def test_misuse_of_the_report_command(phmlens, arguments, cause):
    assert cause in phmlens.refusal("report", "availability", *arguments)


@pytest.mark.slow
def test_a_case_with_a_log_for_another_study(phmlens, write, tmp_path):
    case, log = write(case_file(PROCESS_PUMPS.case()), "case.toml"), write(own_log(), "log.csv")
    files = [tmp_path / f"memo.{suffix}" for suffix in ("html", "pptx", "xlsx")]
    options = ["--with=availability", "--with-data", log, "--about=author=A. Writer", "--about=date=May"]
    phmlens.text("report", "alerts", "--scenario", case, *options, *(f"-o{file}" for file in files))
    book = openpyxl.load_workbook(files[2])
    assert book.sheetnames[:3] == ["Verdict", "Summary", "Inputs"] and "Availability - Summary" in book.sheetnames
    first = dict(book["Memo"].iter_rows(values_only=True))
    assert "“Availability”" in first["Grounds"] and "log.csv" in first["Evidence"] and "Chance that it pays" in first
    for text in (Parsed(files[0].read_text(encoding="utf-8")).text, " ".join(slide_texts(files[1].read_bytes()))):
        assert all(part in text for part in ("Process pumps", "A. Writer · May", "not on log.csv", first["Next step"]))
