"""The package, installed away from the checkout. It borrows this environment's dependencies."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from playwright.sync_api import expect

from engine.studies import STUDIES
from tests.dashboard import ROOT, server, settle, visit

LIGHT_PRIMARY = "#0b6cb3"
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """The working tree as a git repository of its own, so that uncommitted work is tested too."""
    if not shutil.which("git"):
        pytest.skip("installing from a git URL needs git")
    folder = tmp_path_factory.mktemp("source") / "phmlens"
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".git", ".venv", "__pycache__", ".*_cache"))
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for arguments in (["init", "-q"], ["add", "."], ["commit", "-qm", "Test"]):
        subprocess.run([*git, *arguments], cwd=folder, check=True)
    return folder


@pytest.fixture(scope="module")
def wheel(source):
    subprocess.run([sys.executable, "-m", "build", "--outdir", source.parent, source], check=True)
    return next(source.parent.glob("*.whl"))


def install(target, folder):
    """The new environment's folders of scripts and of packages."""
    venv.create(folder, symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", {"base": folder, "platbase": folder})
    scripts, packages = Path(paths["scripts"]), Path(paths["purelib"])
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    subprocess.run([scripts / "python", "-m", "pip", "install", "-q", "--no-compile", target], cwd=folder, check=True)
    return scripts, packages


def test_the_wheel_holds_one_package_and_a_range_round_each_tested_version(wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
        metadata = archive.read(next(name for name in names if name.endswith("METADATA"))).decode()
    assert {name.split("/")[0] for name in names if ".dist-info/" not in name} == {"phmlens"}
    pins = (ROOT / "requirements.txt").read_text() + (ROOT / "requirements-cluster.txt").read_text()
    tested = dict(re.findall(r"^(\w\S+)==(\S+)", pins, re.MULTILINE))
    required = [Requirement(line) for line in re.findall(r"^Requires-Dist: (.+)$", metadata, re.MULTILINE)]
    assert {each.name for each in required} == set(tested)
    for each in required:
        assert tested[each.name] in each.specifier, each
        assert {bound.operator for bound in each.specifier} - {"<"} == {">="}, each


def test_a_git_url_installs_the_same_files_as_the_wheel(source, wheel, tmp_path):
    scripts, packages = install(f"git+{source.as_uri()}", tmp_path)
    installed = {
        path.relative_to(packages).as_posix(): path.read_bytes()
        for path in (packages / "phmlens").rglob("*")
        if path.is_file()
    }
    with zipfile.ZipFile(wheel) as archive:
        assert installed == {name: archive.read(name) for name in archive.namelist() if name.startswith("phmlens/")}
    assert "`horizon`" in subprocess.check_output(
        [scripts / "phmlens", "inputs", "availability"], cwd=tmp_path, text=True
    )


def test_the_wheel_holds_every_file_of_the_product(source, wheel):
    folders = ("engine", "ui", "pages", ".streamlit", "app.py", "asgi.py")
    files = subprocess.check_output(["git", "ls-files", *folders], cwd=source, text=True).split()
    with zipfile.ZipFile(wheel) as archive:
        assert len(files) > 400 and {f"phmlens/{name}" for name in files} <= set(archive.namelist())


def test_the_installed_command_compiles_and_serves_with_its_theme(browser, wheel, tmp_path):
    scripts, _ = install(wheel, tmp_path / "environment")
    command = [scripts / "phmlens", "--no-browser", "--port"]
    with server(command, cwd=tmp_path, HOME=str(tmp_path)) as address, visit(browser, address) as page:
        page.get_by_role("link", name=STUDIES["verification"].question).click()
        expect(page.get_by_text("Compiling the solvers")).to_be_visible()
        expect(page.locator(".verdict")).to_be_visible()
        settle(page)
        primary = "chart => getComputedStyle(chart).getPropertyValue('--st-primary-color')"
        assert page.locator(".phmlens-chart[data-drawn]").first.evaluate(primary) == LIGHT_PRIMARY
