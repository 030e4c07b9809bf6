import re
import socket
import subprocess
import sys

import pytest

from engine.studies import STUDIES
from tests.dashboard import ROOT


@pytest.mark.parametrize("name", STUDIES)
def test_every_study_runs_at_its_defaults(phmlens, name):
    document = phmlens.json("run", name, "--tables")
    assert list(document) == ["inputs", "summary", "notes", "tables"]
    assert not re.search(r"\b(nan|None|inf)\b", phmlens.text("run", name))


@pytest.mark.parametrize("name", STUDIES)
def test_the_documented_inputs_are_the_declared_ones(phmlens, name):
    page = (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")
    assert phmlens.text("inputs", name) in page, f"Paste the output of `phmlens inputs {name}` into docs/{name}.md"


def test_values_are_toml_or_bare_words(phmlens):
    inputs = phmlens.json("run", "availability", life="weibull", spread_over="[0.1, 0.2]", currency="1.10")["inputs"]
    assert (inputs["life"], inputs["spread_over"], inputs["currency"]) == ("weibull", [0.1, 0.2], "1.10")


def test_the_simulation_is_added_on_request(phmlens):
    summary = phmlens.json("run", "availability", "--simulate", histories=500)["summary"]
    error = summary["simulated.predictive.cost_se"]
    assert summary["simulated.predictive.cost"] == pytest.approx(summary["predictive.cost"], abs=4 * error)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["run", "uptime"], "availability"),
        (["run", "availability", "--set", "horizon"], "NAME=VALUE"),
        (["run", "availability", "--data", "absent.csv"], "Cannot read absent.csv"),
        (["run", "availability", "--scenario", "."], "Cannot read"),
        (["run", "availability", "--column", "unit=id"], "--data"),
    ],
)
def test_misuse(phmlens, arguments, cause):
    assert cause in phmlens.refusal(*arguments)


def test_a_port_in_use_is_named(phmlens):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "--port" in phmlens.refusal("--port", taken.getsockname()[1])


def test_the_documented_library_examples_run_without_streamlit(tmp_path):
    page = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    examples = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    assert examples
    code = "\n".join(examples).replace("phmlens.engine", "engine")
    script = f"import sys; sys.path.insert(0, {str(ROOT)!r})\n{code}\nassert 'streamlit' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
