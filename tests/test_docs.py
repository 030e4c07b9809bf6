"""The manual's examples run, and its generated parts are current."""

import re
import shlex
import subprocess
import sys

import pytest

from docs.regenerate import GENERATED, regenerated
from engine.models.sample_files import EXAMPLES
from engine.studies import STUDIES
from tests.dashboard import ROOT

MANUAL = sorted((ROOT / "docs").rglob("*.md"))
MANUAL_WITH_TABLES = [path for path in MANUAL if GENERATED.search(path.read_text(encoding="utf-8"))]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", ROOT / "CHANGELOG.md", *MANUAL]


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", STUDIES)
def test_each_study_has_its_table_of_inputs(name):
    assert f"inputs {name}" in [part[2] for part in GENERATED.finditer(page(f"reference/{name}"))]


@pytest.mark.slow
@pytest.mark.parametrize("path", MANUAL_WITH_TABLES, ids=lambda path: path.stem)
def test_the_generated_parts_are_current(path):
    text = path.read_text(encoding="utf-8")
    assert regenerated(text) == text, "Run `python run.py docs`"


def test_a_stale_part_is_replaced_and_the_text_around_it_is_kept(phmlens):
    form = "Before.\n<!-- output of: phmlens inputs missions -->\n{}<!-- end of output -->\nAfter.\n"
    assert regenerated(form.format("stale\n")) == form.format(f"\n{phmlens.text('inputs', 'missions')}\n")


@pytest.mark.slow
def test_the_library_examples_run_without_streamlit(tmp_path):
    examples = re.findall(r"```python\n(.*?)```", page("library") + page("missions"), re.DOTALL)
    assert len(examples) == 3
    code = "\n".join(examples).replace("phmlens.engine", "engine")
    script = f"import sys; sys.path.insert(0, {str(ROOT)!r})\n{code}\nassert 'streamlit' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)


@pytest.mark.slow
def test_the_example_case_file_is_solved(phmlens, write):
    [text] = re.findall(r"```toml\n(.*?)```", page("case"), re.DOTALL)
    taken = phmlens.json("run", "alerts", "--scenario", write(text, "fans.toml"))["inputs"]
    assert (taken["life_scale"], taken["detection"], taken["development_cost"]) == (54, 0.7, 40_000)


@pytest.mark.slow
def test_the_command_line_examples_run(phmlens, write, tmp_path, monkeypatch):
    for kind, name in {"prediction_log": "predictions.csv", "lives": "lives.csv", "wear": "wear.csv"}.items():
        write(EXAMPLES[kind][0].content(), name)
    monkeypatch.chdir(tmp_path)
    commands = re.findall(r"^phmlens (?=run|score|fit)(.*)", PAGES[0].read_text("utf-8") + page("command-line"), re.M)
    assert commands
    for command in commands:
        assert phmlens.text(*shlex.split(command))


@pytest.mark.slow
def test_the_tour_quotes_the_refinery_s_figures(phmlens):
    run = ["run", "alerts", "--scenario", ROOT / "tests" / "scenarios" / "refinery.toml"]
    ranges = ["observed_mtbf=1100:2200", "downtime_cost=1e4:6e4", "detection=0.5:0.95", "false_alerts_per_year=0.2:3"]
    printed = phmlens.text(*run) + phmlens.text(*run, *(f"--uncertain={each}" for each in ranges))
    for figure in ("$61,800 a year", "about 45%", "for 12 months", "$31,800", "$75,900", "$63,000", "at most 14 false"):
        assert figure in printed
        assert figure in " ".join(page("tour").split())


def test_the_indexes_list_every_page():
    for path in MANUAL:
        assert path.stem == "README" or f"({path.name})" in path.with_name("README.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.relative_to(ROOT).as_posix())
def test_links_lead_somewhere(path):
    for target, section in re.findall(r"\]\((?!http)([^)#]+)#?([^)]*)\)", path.read_text(encoding="utf-8")):
        assert (path.parent / target).exists(), target
        if section:
            headings = re.findall(r"^#+ (.*)", (path.parent / target).read_text(encoding="utf-8"), re.MULTILINE)
            assert section in [heading.lower().replace(" ", "-") for heading in headings], target
