"""`phmlens sweep`."""

import logging
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NoReturn

import click

from ...core.compute.threads import CORES
from ...core.errors import InputError
from ...core.formatting import counted
from ...core.inputs import Inputs
from ...core.toml import read_value
from ...explore.baseline import PROBLEM, Baseline
from ...explore.ranges import Range, check_ranges, declaration, spaced
from ...explore.sweeps import solve_chunks
from ...explore.sweeps.grid import MOST_SCENARIOS, Grid
from ...present.tools.labels import gap_notes
from ...studies import get_study
from .. import options
from ..files import OUTPUT_FILE
from ..output import native_output_dropped
from ..problem import read_options
from ..sweep_file import SweepFile

_FORM = "NAME=LOW:HIGH:COUNT or NAME=A,B,C"
_MOST_WORKERS = 61 if sys.platform == "win32" else 1024
_STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


@click.command("sweep", epilog=options.STUDIES_HELP)
@click.argument("name", metavar="STUDY")
@click.option(
    "--vary", multiple=True, metavar="NAME=VALUES", help="LOW:HIGH:COUNT, or a list A,B,C. Repeat for a grid."
)
@click.option("-o", "--output", type=OUTPUT_FILE, required=True, metavar="FILE", help="A .csv or .parquet file.")
@options.problem_options
@click.option(
    "--workers", type=click.IntRange(0, _MOST_WORKERS), help="Processes to start. Default: one for each core."
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler. Any --data are sent to it.")
@click.option("--resume", is_flag=True, help="Finish an interrupted sweep. Give the same options as before.")
def command(
    name: str,
    vary: tuple[str, ...],
    output: Path,
    scenario: Path | None,
    settings: tuple[str, ...],
    data: Path | None,
    workers: int | None,
    scheduler: str | None,
    resume: bool,
) -> None:
    """Solve a grid of scenarios, and write a row for each.

    If it is interrupted, the finished rows are kept beside the output, as NAME.partial.csv or NAME.partial.parquet.
    """
    study, file = get_study(name), SweepFile(output, resume)
    if not vary:
        raise InputError(f"A sweep needs an input to vary. Add --vary {_FORM}.")
    if workers is not None and scheduler:
        raise InputError("--workers has no effect with --scheduler, whose cluster has its own. Remove one.")
    texts = options.pairs(vary, "--vary", _FORM)
    problem = read_options(study, scenario, settings, data, ranged=texts)
    inputs, dataset, notes = problem.inputs, problem.data, problem.notes
    if len(texts) < len(vary):
        raise InputError("--vary names an input twice. Give all of its values in one list.")
    axes = {varied: _values(inputs, varied, text) for varied, text in texts.items()}
    with native_output_dropped():
        baseline = Baseline.of(study, inputs, dataset)
        grid = Grid.of(baseline, axes)
    workers = min(CORES, _MOST_WORKERS) if workers is None else workers
    # Dask logs a traceback when it loses its scheduler, which the sweep reports in a sentence.
    logging.getLogger("distributed.client").addFilter(lambda record: not record.exc_info)
    start = file.load(grid) if resume else 0
    if resume:
        notes = (f"Resumed after {counted(start, 'row')}." if start else "There was nothing to resume.", *notes)
    try:
        with (
            _handling_stop_signals(_stop),
            native_output_dropped(),  # the workers inherit this
            click.progressbar(
                length=grid.size, label="Solving", file=sys.stderr, hidden=not sys.stderr.isatty()
            ) as bar,
            closing(solve_chunks(baseline, grid, start, workers, scheduler)) as chunks,
        ):
            bar.update(start)
            for outputs in chunks:
                file.add(grid, outputs)
                bar.update(len(outputs))
            table = file.finish(grid)
    except _Stopped as stop:
        click.echo(f"Stopped. {_keep(file, grid) or 'No scenario was finished.'}", err=True)
        sys.exit(128 + stop.args[0])
    except InputError as error:
        raise InputError(f"{error} {_keep(file, grid)}".strip()) from None
    except Exception:
        click.echo(_keep(file, grid), err=True)
        raise
    gaps = gap_notes(table[PROBLEM], "scenario")
    if file.partial_path.exists():
        notes = (f"{file.partial_path} is no longer needed, but could not be deleted. Close it and delete it.", *notes)
    click.echo("\n".join([f"Wrote {counted(len(table), 'scenario')} to {output}.", *notes, *gaps]))


class _Stopped(KeyboardInterrupt):
    """The sweep was stopped by a signal, whose number is the argument."""


def _stop(number: int, frame: object) -> NoReturn:
    raise _Stopped(number)


@contextmanager
def _handling_stop_signals(handler: Any) -> Iterator[None]:
    """Handle the stop signals that the caller, such as nohup, has not turned off. Only the main thread can."""
    numbers = _STOP_SIGNALS if threading.current_thread() is threading.main_thread() else []
    before = {each: signal.signal(each, handler) for each in numbers if signal.getsignal(each) != signal.SIG_IGN}
    try:
        yield
    finally:
        for number, earlier in before.items():
            signal.signal(number, earlier)


def _keep(file: SweepFile, grid: Grid) -> str:
    """Save the finished rows, whatever an impatient user presses, and say where they are."""
    with _handling_stop_signals(signal.SIG_IGN):
        if not (rows := file.keep(grid)):
            return ""
    return (
        f"{rows:,} of {grid.size:,} rows are kept in {file.partial_path}. Repeat the command with --resume to finish."
    )


def _values(inputs: Inputs, name: str, text: str) -> list[Any]:
    item = declaration(inputs, name)
    if ":" in text and item.kind != "text":
        low, high, count = options.numbers_in(text, 3, f"--vary {name}={text}", _FORM)
        if count != int(count) or not 2 <= count <= MOST_SCENARIOS:
            raise InputError(f"--vary {name}={text} needs a whole COUNT from 2 to {MOST_SCENARIOS:,}.")
        check_ranges(inputs, [Range(name, low, high)])
        return spaced(inputs, Range(name, low, high), int(count))
    if item.kind == "text":
        return [part.strip() for part in text.split(",")]
    for form in (text, f"[{text}]"):
        if isinstance(listed := read_value(form, f"--vary {name}"), list):
            return listed
    return [read_value(part.strip(), f"--vary {name}") for part in text.split(",")]
