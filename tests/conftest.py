import gc
import json
import os
import sys
from pathlib import Path

import pytest

from engine.cli import main
from tests import dashboard

PUBLIC_DATA = Path(os.environ.get("PHMLENS_PUBLIC_DATA") or dashboard.ROOT.parent / "shared" / "data")


def pytest_configure():
    """For the workers and all that they start. On a virtual machine, fresh pages for arrays take much of the time."""
    os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(32 << 20))
    os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(256 << 20))
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # every core has a worker already


def pytest_collection_finish():
    gc.freeze()  # the libraries' lasting objects, which each collection would look through
    gc.set_threshold(50_000)


@pytest.hookimpl(tryfirst=True)  # before -m selects
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames or item.path.is_relative_to(dashboard.ROOT / "tests" / "browser"):
            item.add_marker(pytest.mark.browser)
            item.add_marker(pytest.mark.slow)


@pytest.fixture(autouse=True)
def own_main_module(monkeypatch):
    """Streamlit's AppTest leaves its script as `__main__`, which every process spawned afterwards would run."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])


@pytest.fixture(scope="session")
def public_file():
    """The path of a public data set. They are not part of the project; docs/validation.md credits them."""

    def find(name):
        path = PUBLIC_DATA / name
        if not path.exists():
            is_required = os.environ.get("CI") and not os.environ.get("PHMLENS_WITHOUT_PUBLIC_DATA")
            (pytest.fail if is_required else pytest.skip)(
                f"the public data set {name} is not in {PUBLIC_DATA}; CONTRIBUTING.md says how to do without it"
            )
        return path

    return find


class Command:
    """The command line, run in this process."""

    def __init__(self, capsys):
        self._capsys = capsys

    def run(self, arguments, status):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        printed = self._capsys.readouterr()
        assert stop.value.code == status, printed.err or printed.out[:500]
        return printed

    def text(self, *arguments, **settings):
        return self.run([*arguments, *self._settings(settings)], 0).out

    def json(self, *arguments, **settings):
        return json.loads(self.text(*arguments, "--json", **settings), parse_constant=pytest.fail)

    def refusal(self, *arguments, **settings):
        printed = self.run([*arguments, *self._settings(settings)], 2)
        assert not printed.out
        assert printed.err.count("\n") == 1 or " --" in printed.err  # a question has a line for each answer
        return printed.err

    @staticmethod
    def _settings(settings):
        return [f"--set={name}={value}" for name, value in settings.items()]


@pytest.fixture
def phmlens(capsys):
    return Command(capsys)


@pytest.fixture
def write(tmp_path):
    def write_file(content, name="data.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write_file


@pytest.fixture(scope="session")
def browser():
    if not dashboard.find_chromium():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("browser tests need Chromium on PATH")
    with dashboard.chromium(reuse_pages=True) as chromium:
        yield chromium


@pytest.fixture(scope="session")
def address(browser):
    """One server for the tests that do not need a fresh one."""
    with dashboard.server() as running:
        yield running
