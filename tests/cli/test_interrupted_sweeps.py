"""Sweeps that are stopped, or that lose workers, in real processes and on a loopback cluster."""

import contextlib
import os
import shutil
import signal
import subprocess
import sys
import time

import pandas as pd
import psutil
import pytest

from engine.cli import sweep_file
from engine.core.version import source_digest
from engine.explore import Baseline
from engine.explore.sweeps import cluster as on_dask
from tests.dashboard import PATIENCE, ROOT

SMALL = ["sweep", "availability", "--set=life=weibull", "--vary=schedule_age=best,400", "--vary=interval=-1,5,10.1"]
GRID = ["sweep", "verification", "--vary=replacements=10,40", "--vary=misses=0:19:20"]
# After its first chunk, this sweep waits for a line on standard input: a test's moment to strike.
PAUSING = """
import os, sys
from engine.cli import main, sweep_file
add, output = sweep_file.SweepFile.add, os.dup(1)  # a sweep drops what is printed while it solves
def add_and_pause(self, *chunk):
    add(self, *chunk)
    sweep_file.SweepFile.add = add
    os.write(output, b"paused\\n")
    sys.stdin.readline()
sweep_file.SweepFile.add, sweep_file._SAVE_SECONDS = add_and_pause, float(sys.argv[1])
main(sys.argv[2:])
"""
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


@pytest.fixture(autouse=True)
def hearing_ctrl_c():
    """A shell starts a background job deaf to it, and a sweep respects that."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def interrupt(phmlens, monkeypatch, *arguments, after, number=signal.SIGINT):
    trials, calls = Baseline.trials, []

    def counted(*given):
        if len(calls) == after:
            signal.raise_signal(number)
        calls.append(given)
        return trials(*given)

    with monkeypatch.context() as patch:
        patch.setattr(Baseline, "trials", counted)
        return phmlens.run([*arguments, "--workers=0"], 128 + number).err


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
@pytest.mark.slow
def test_a_sweep_resumed_twice_is_the_same_as_an_unbroken_one(phmlens, monkeypatch, write, tmp_path, suffix):
    whole, path = tmp_path / f"whole.{suffix}", write("earlier work", f"grid.{suffix}")
    phmlens.text(*SMALL, "--workers=0", "-o", whole)
    told = interrupt(phmlens, monkeypatch, *SMALL, "-o", path, after=1)
    assert f"1 of 6 rows are kept in {tmp_path / f'grid.partial.{suffix}'}" in told and "--resume" in told
    assert "5 of 6" in interrupt(phmlens, monkeypatch, *SMALL, "-o", path, "--resume", after=4, number=signal.SIGTERM)
    assert path.read_text() == "earlier work"
    assert "Resumed after 5 rows" in phmlens.text(*SMALL, "--workers=0", "-o", path, "--resume")
    assert path.read_bytes() == whole.read_bytes()
    assert set(tmp_path.iterdir()) == {path, whole}


def test_finished_rows_are_not_lost_or_mixed_with_another_sweeps(phmlens, monkeypatch, tmp_path):
    command, partial = [*SMALL, "--workers=0", "-o", tmp_path / "grid.csv"], tmp_path / "grid.partial.csv"
    interrupt(phmlens, monkeypatch, *command, after=3)
    kept = partial.read_bytes()
    assert "Add --resume" in phmlens.refusal(*command)
    for other in ("--set=corrective_cost=900", "--vary=horizon=2900"):
        assert "other options" in phmlens.refusal(*command, other, "--resume")
    with monkeypatch.context() as patch:
        patch.setattr("engine.explore.sweeps.grid.source_digest", lambda: "other")
        assert "another phmlens" in phmlens.refusal(*command, "--resume")
    assert partial.read_bytes() == kept
    for changed in (pd.read_csv(partial).round(6).to_csv(index=False).encode(), kept[:-200], b"", b"\xff"):
        partial.write_bytes(changed)
        assert "has been changed" in phmlens.refusal(*command, "--resume")


def test_a_partial_file_that_is_open_elsewhere_does_not_end_the_sweep(phmlens, monkeypatch, tmp_path):
    def locked(act):
        def attempt(path, *target, **options):
            if (target[0] if target else path).name == "grid.partial.csv" and (tmp_path / "grid.partial.csv").exists():
                raise PermissionError(13, "Permission denied")  # as on Windows
            return act(path, *target, **options)

        return attempt

    monkeypatch.setattr(sweep_file, "_SAVE_SECONDS", 0)
    monkeypatch.setattr(sweep_file, "_SOLVING_PER_SAVING", 0)
    for name in ("replace", "unlink"):
        monkeypatch.setattr(type(tmp_path), name, locked(getattr(type(tmp_path), name)))
    assert "could not be deleted" in phmlens.text(*SMALL, "--workers=0", "-o", tmp_path / "grid.csv")
    assert len(pd.read_csv(tmp_path / "grid.csv")) == 6


def test_with_nothing_finished_there_is_nothing_to_resume(phmlens, monkeypatch, tmp_path):
    assert "No scenario was finished" in interrupt(phmlens, monkeypatch, *SMALL, "-o", tmp_path / "grid.csv", after=0)
    assert "nothing to resume" in phmlens.text(*SMALL, "--workers=0", "-o", tmp_path / "grid.csv", "--resume")


@contextlib.contextmanager
def running(*command, **options):
    with subprocess.Popen([sys.executable, *map(str, command)], text=True, **{"cwd": ROOT, **options}) as process:
        try:
            yield process
        finally:
            process.kill()


@contextlib.contextmanager
def paused_sweep(*arguments, save_seconds=sweep_file._SAVE_SECONDS):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with running("-c", PAUSING, save_seconds, *GRID, *arguments, start_new_session=True, **pipes) as process:
        assert process.stdout.readline() == "paused\n", process.stderr.read()
        yield process


def finish(process):
    """What it wrote to standard error. That stays open until its workers have ended too."""
    return process.communicate("\n", timeout=PATIENCE / 1000)[1]


def workers_of(process):
    return [child for child in psutil.Process(process.pid).children() if "popen_loky" in " ".join(child.cmdline())]


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE / 1000
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def has_ended(worker):
    with contextlib.suppress(psutil.NoSuchProcess):
        return worker.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.fixture
def is_whole(phmlens, tmp_path):
    phmlens.text(*GRID, "--workers=0", "-o", tmp_path / "whole.csv")
    return lambda path: path.read_bytes() == (tmp_path / "whole.csv").read_bytes()


@posix
@pytest.mark.slow
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_signal_ends_the_workers_and_keeps_the_rows(phmlens, tmp_path, is_whole, name):
    path, number = tmp_path / "grid.csv", getattr(signal, name)
    with paused_sweep("--workers=1", "-o", path, save_seconds=0 if name == "SIGKILL" else 1e9) as process:
        [worker] = workers_of(process)
        if name == "SIGTERM":
            worker.suspend()  # as good as busy for ever
        (os.killpg if name == "SIGINT" else os.kill)(process.pid, number)  # a terminal signals the whole group
        told = finish(process)
    wait_until(lambda: has_ended(worker))
    if name != "SIGKILL":
        assert process.returncode == 128 + number and told.count("\n") == 1 and "1 of 40 rows" in told
    assert "Resumed after 1 row" in phmlens.text(*GRID, "--workers=0", "-o", path, "--resume")
    assert is_whole(path)


@pytest.mark.slow
def test_the_rows_of_a_lost_process_go_to_another(tmp_path, is_whole):
    with paused_sweep("--workers=2", "-o", tmp_path / "grid.csv") as process:
        workers_of(process)[0].kill()
        assert not finish(process)
    assert is_whole(tmp_path / "grid.csv")


@pytest.mark.slow
def test_losing_every_process_keeps_the_rows(tmp_path):
    with paused_sweep("--workers=1", "-o", tmp_path / "grid.csv") as process:
        workers_of(process)[0].kill()
        told = finish(process)
    assert process.returncode == 2 and "ended early" in told and "1 of 40 rows" in told


@pytest.fixture
def cluster():
    """A scheduler on the loopback address. `worker(folder)` adds one that runs the phmlens in that folder."""
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None, "silence_logs": 50}
    with distributed.LocalCluster(n_workers=0, **options) as local, contextlib.ExitStack() as stack:

        def worker(folder=ROOT):
            known = set(local.scheduler.workers)
            flags = ["--host=127.0.0.1", "--nthreads=1", "--no-nanny", "--no-dashboard"]
            command = ["-m", "distributed.cli.dask_worker", local.scheduler_address, *flags]
            process = stack.enter_context(running(*command, cwd=folder))
            wait_until(lambda: set(local.scheduler.workers) - known)
            return process

        local.worker, local.option = worker, f"--scheduler={local.scheduler_address}"
        yield local


@pytest.mark.slow
def test_a_sweep_outlives_its_first_dask_worker(cluster, tmp_path, is_whole):
    first = cluster.worker()
    with paused_sweep(cluster.option, "-o", tmp_path / "grid.csv") as process:
        first.kill()
        cluster.worker()
        told = finish(process)
    assert process.returncode == 0, told
    assert is_whole(tmp_path / "grid.csv")


@pytest.mark.slow
def test_a_dask_worker_with_other_code_supplies_no_row(phmlens, cluster, tmp_path, is_whole):
    other, path = tmp_path / "other", tmp_path / "grid.csv"
    shutil.copytree(ROOT / "engine", other / "engine", ignore=shutil.ignore_patterns("__pycache__"))
    with (other / "engine" / "explore" / "baseline.py").open("a") as source:
        source.write("Baseline.advantage = lambda self, result: 1234.0\n")
    first = cluster.worker()
    with paused_sweep(cluster.option, "-o", path) as process:
        late = cluster.worker(other)
        first.kill()
        told = finish(process)
    assert process.returncode == 2 and source_digest() in told and "rows are kept" in told, told
    tasks = cluster.scheduler.n_tasks
    assert "The worker at tcp://127.0.0.1" in phmlens.refusal(*GRID, cluster.option, "-o", path, "--resume")
    assert cluster.scheduler.n_tasks == tasks, "a worker that is there from the start is refused before any work"
    late.kill()
    phmlens.text(*GRID, "--workers=0", "-o", path, "--resume")
    assert is_whole(path)


@pytest.mark.slow
def test_a_dask_worker_with_an_older_phmlens_or_none_is_named(phmlens, cluster, tmp_path):
    command = [*GRID, cluster.option, "-o", tmp_path / "grid.csv"]
    cluster.worker(tmp_path)
    assert "has no phmlens" in phmlens.refusal(*command)
    (tmp_path / "engine" / "core").mkdir(parents=True)
    (tmp_path / "engine" / "core" / "version.py").write_text('__version__ = "0.1.0"')
    assert "has phmlens 0.1.0" in phmlens.refusal(*command)


@pytest.mark.slow
def test_a_dask_worker_on_another_python_is_sent_no_function(phmlens, cluster, tmp_path, monkeypatch):
    cluster.worker()
    client = pytest.importorskip("distributed").Client
    real = client.get_versions

    def older(self):
        versions = real(self)
        for about in versions["workers"].values():
            about["host"]["python"] = "3.9.2.final.0"
        return versions

    monkeypatch.setattr(client, "get_versions", older)
    for name in ("run", "submit"):
        monkeypatch.setattr(client, name, lambda *_, **__: pytest.fail("a function was sent"))
    assert "runs Python 3.9, and this is 3." in phmlens.refusal(*GRID, cluster.option, "-o", tmp_path / "grid.csv")


@pytest.mark.slow
def test_a_cluster_that_loses_every_worker_says_so(phmlens, cluster, tmp_path, monkeypatch):
    only, add = cluster.worker(), sweep_file.SweepFile.add
    monkeypatch.setattr(on_dask, "_REPLACEMENT_SECONDS", 0)
    monkeypatch.setattr(sweep_file.SweepFile, "add", lambda *chunk: (add(*chunk), only.kill()))
    told = phmlens.refusal(*GRID, cluster.option, "-o", tmp_path / "grid.csv")
    assert "lost all its workers" in told and "rows are kept" in told
