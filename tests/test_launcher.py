"""What run.py installs, and what it says when that fails."""

import sys
from types import SimpleNamespace

import pytest

import run


@pytest.fixture
def machine(monkeypatch):
    def pretend(python, system="linux", processor="x86_64"):
        monkeypatch.setattr(run, "sys", SimpleNamespace(version_info=python, platform=system, exit=sys.exit))
        monkeypatch.setattr(run.platform, "machine", lambda: processor)

    return pretend


def test_the_pins_are_installed_where_they_have_wheels(machine):
    machine((3, 14), "darwin", "arm64")
    assert run.packages("requirements.txt") == ["-r", run.ROOT / "requirements.txt"]


@pytest.mark.parametrize("where", [((3, 15),), ((3, 12), "darwin")])
def test_the_ranges_are_installed_elsewhere(machine, where):
    machine(*where)
    plain, for_tests = (" ".join(run.packages(name)) for name in ("requirements.txt", "requirements-dev.txt"))
    assert "numba>=" in plain and "==" not in plain
    assert "numba>=" in for_tests and "dask>=" in for_tests and "pytest==" in for_tests and "-r " not in for_tests


def test_a_failure_on_too_new_a_python_names_the_versions_that_work(machine, monkeypatch, tmp_path):
    machine((3, 15))
    monkeypatch.setattr(run, "ENVIRONMENT", tmp_path)
    monkeypatch.setattr(run, "succeeds", lambda *command, quiet=False: "install" not in command)
    with pytest.raises(SystemExit, match=r"use Python 3\.11 to 3\.14"):
        run.set_up("requirements.txt")
