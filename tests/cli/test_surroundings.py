"""The command in a process of its own, where its surroundings are unusual."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.dashboard import ROOT

pytestmark = pytest.mark.slow


def python(*arguments, **options):
    options = {"cwd": ROOT, "text": True, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.run([sys.executable, *arguments], **options)


@pytest.mark.parametrize("arguments", [["--help"], ["fit", "--help"], ["--version"]], ids=str)
def test_help_loads_no_numerical_library(arguments):
    done = python("-X", "importtime", "-m", "engine", *arguments)
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0 and "click" in loaded
    assert not loaded & {"numpy", "numba", "pandas", "pydantic"}


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_behind_the_output_gets_a_sentence():
    with Path("/dev/full").open("w") as full:
        done = python("-m", "engine", "run", "verification", "--json", stdout=full)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "Cannot write the output: No space left" in done.stderr


def test_the_solvers_run_uncompiled_too(phmlens):
    done = python("-m", "engine", "run", "alerts", env={**os.environ, "NUMBA_DISABLE_JIT": "1"})
    assert done.stdout == phmlens.text("run", "alerts"), done.stderr


def test_ctrl_c_while_a_command_loads_gives_the_usual_status(phmlens, monkeypatch):
    monkeypatch.delitem(sys.modules, "engine.cli.commands.sweep", raising=False)  # an earlier test may have loaded it
    monkeypatch.setattr("engine.cli.lazy_group.import_module", lambda *_: signal.default_int_handler(2, None))
    assert phmlens.run(["sweep", "alerts"], 130).err == "Stopped.\n"
