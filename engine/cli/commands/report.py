"""`phmlens report`."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from ...case.case import ABOUT, MOST_PINS, PRESENT, Case, longest_about
from ...case.files import Loaded, MissingFile, with_file
from ...case.scenario import Scenario, read_scenario
from ...case.units import time_unit, with_unit
from ...core.errors import InputError
from ...core.files import file_name, read_bytes
from ...core.study import Study
from ...data.records.columns.roles import Dataset
from ...explore import Baseline, Range, break_even, tornado
from ...explore.ranges import declaration, full_range, variables
from ...explore.specification import metric_limits
from ...present.common.text import clipped
from ...present.report.chapter import Chapter, solved_chapters
from ...present.report.memo import Memo, make_memo
from ...present.report.page import memo_html
from ...present.report.slides import memo_slides
from ...present.report.workbook import workbook
from ...present.tools import specification
from ...present.tools.break_even import break_even_finding
from ...present.tools.overlay import Pin
from ...present.tools.sensitivity import tornado_finding
from ...studies import STUDIES, get_study
from .. import options
from ..files import INPUT_FILE, OUTPUT_FILE, OutputFile
from ..output import native_output_dropped
from ..problem import read_as_saved, read_options, with_data
from ..uncertain import uncertain_option

_RANGE = "NAME=LOW:HIGH"


@click.command("report", epilog=options.STUDIES_HELP)
@click.argument("name", metavar="STUDY")
@click.option(
    "-o",
    "--output",
    "outputs",
    type=OUTPUT_FILE,
    multiple=True,
    metavar="FILE",
    help="An .html memo, .pptx slides or an .xlsx workbook; repeat for more. Default: STUDY.html.",
)
@options.problem_options
@click.option("--pin", "pins", type=INPUT_FILE, multiple=True, metavar="FILE", help="A scenario to compare with.")
@click.option("--break-even", "searches", multiple=True, metavar="NAME[=LOW:HIGH]", help="Add an input's break-even.")
@click.option("--business", multiple=True, metavar="NAME=VALUE", help="Set a figure of the investment, as --set does.")
@uncertain_option
@click.option("--with", "ticks", multiple=True, metavar="STUDY|all", help="Add another study of the same case.")
@click.option(
    "--with-data",
    "other_data",
    type=INPUT_FILE,
    multiple=True,
    metavar="FILE",
    help="A log for a study of --with, read as the case file says.",
)
@click.option("--about", multiple=True, metavar="NAME=TEXT", help="Set the name, author, date, supplier or comment.")
def command(
    name: str,
    outputs: tuple[Path, ...],
    scenario: Path | None,
    settings: tuple[str, ...],
    data: Path | None,
    pins: tuple[Path, ...],
    searches: tuple[str, ...],
    business: tuple[str, ...],
    uncertain: tuple[str, ...],
    ticks: tuple[str, ...],
    other_data: tuple[Path, ...],
    about: tuple[str, ...],
) -> None:
    """Write a decision memo that opens offline, its slides, or a workbook of its numbers."""
    study, others = get_study(name), _ticked(ticks, name)
    files = [OutputFile(path, (".html", ".pptx", ".xlsx")) for path in outputs or [Path(f"{name}.html")]]
    ranged = [text.partition("=")[0].strip() for text in searches if "=" in text]
    problem = read_options(study, scenario, (*settings, *business, *uncertain), data, ranged)
    case, inputs = problem.case, problem.inputs
    case, loaded = _with_files(replace(case, **_about(about)), problem, others, other_data)
    with native_output_dropped():
        baseline, pinned = Baseline.of(study, inputs, problem.data), _pins(study, pins, problem.data)
        kept, lost = _case_pins(problem, pinned)
        pinned += kept
        findings = [break_even_finding(baseline, break_even(baseline, _search(baseline, text))) for text in searches]
        if study.specification:
            findings.append(specification.specification_finding(baseline, metric_limits(baseline)))
        if not baseline.result.outlook:  # with ranges, the first page ranks them by what they are worth
            findings.insert(0, tornado_finding(baseline, tornado(baseline, baseline.usual_ranges())))
        notes = [*problem.notes, *lost]
        chapters, left_out = solved_chapters(case, others, loaded)
        memo = make_memo(
            [Chapter(case, study, baseline.result, problem.data, notes, pinned, findings), *chapters], left_out
        )
        contents = [_rendered(memo, file.suffix) for file in files]
    for other, reason in left_out.items():
        click.echo(f"Note: the {other} study is left out. {reason}", err=True)
    for file, content in zip(files, contents, strict=True):
        file.write(content)
        click.echo(f"Wrote {file.path}.")


def _rendered(memo: Memo, suffix: str) -> bytes:
    if suffix == ".pptx":
        return memo_slides(memo)
    return memo_html(memo).encode() if suffix == ".html" else workbook(memo)


def _ticked(ticks: Sequence[str], own: str) -> list[str]:
    names = [name.strip() for tick in ticks for name in tick.split(",")]
    named = [get_study(name).name for name in names if name != "all"]
    return [name for name in (STUDIES if "all" in names else named) if name != own]


def _about(texts: Sequence[str]) -> dict[str, Any]:
    about = options.pairs(texts, "--about", "NAME=TEXT")
    for name, text in about.items():
        if name not in ABOUT or len(text) > longest_about(name):
            raise InputError(
                f"--about cannot take {clipped(name, 40)}={clipped(text, 40)}. Give it name, author, date, "
                f"supplier or comment, with up to {longest_about(name)} characters."
            )
    return about


def _with_files(
    case: Case, problem: Scenario[Any], others: Sequence[str], paths: Sequence[Path]
) -> tuple[Case, Loaded]:
    """Add the files of --with-data to the case, and give a look-up of every file at hand."""
    taken = [record.kind for record in case.files if problem.loaded(record)]
    readable = dict.fromkeys(kind for name in others for kind in get_study(name).file_kinds)
    kinds, found = [kind for kind in readable if kind not in (*taken, "lives")], {}
    for path in paths:
        if not kinds:
            raise InputError(f"No study of --with has a use for {path}. Add one that has, or give lives with --lives.")
        known, record, data = read_as_saved(case, path, kinds)
        found[record.name] = data
        case = with_unit(case, time_unit(case))  # the first study's unit is the memo's
        case = with_data(case if known else with_file(case, record, data), known, record, data, has_own_times=True)
    return case, lambda record: found.get(record.name) or problem.loaded(record)


def _pins(study: Study[Any], paths: Sequence[Path], dataset: Dataset | None) -> list[Pin]:
    names = [Path(file_name(path)).stem for path in paths]
    if len(paths) > MOST_PINS or len({PRESENT, *names}) <= len(names):
        raise InputError(f"Give --pin at most {MOST_PINS} files, each with a name of its own other than {PRESENT}.")
    pins = []
    for path, name in zip(paths, names, strict=True):
        try:
            scenario = read_scenario(read_bytes(path), study)
            if scenario.data_file and not (dataset and dataset.name == scenario.data_file):
                raise InputError(f"It was made with the file {scenario.data_file}. Give that with --data.")
            pins.append(Pin(name, scenario, study.solve(scenario.inputs, dataset if scenario.data_file else None)))
        except InputError as error:
            raise InputError(f"--pin {path}: {error}") from None
    return pins


def _case_pins(problem: Scenario[Any], given: Sequence[Pin]) -> tuple[list[Pin], list[str]]:
    """Solve the case's own pins that fit beside those `given`, and write a note for each that is left out."""
    study = problem.definition
    pins: list[Pin] = []
    notes = []
    for pin in (pin for pin in problem.case.pins if pin.study == study.name):
        if pin.name in (other.name for other in given) or len(given) + len(pins) == MOST_PINS:
            notes.append(f"The case's pin “{pin.name}” is left out, since --pin takes its name or its place.")
            continue
        try:
            scenario = Scenario.pinned(pin, problem.loaded)
            pins.append(Pin(pin.name, scenario, scenario.solve()))
        except MissingFile:
            notes.append(
                f"The case's pin “{pin.name}” is left out. Give its file, {scenario.files[0].name}, with --data."
            )
    return pins, notes


def _search(baseline: Baseline, text: str) -> Range:
    name, has_range, ends = (part.strip() for part in text.partition("="))
    item = declaration(baseline.inputs, name)
    if name not in variables(baseline.inputs):
        raise InputError(f"{item.title} is not a number that has an effect here. Choose another for --break-even.")
    if has_range:
        return Range(name, *options.numbers_in(ends, 2, f"--break-even {text}", _RANGE))
    return full_range(baseline.inputs, name)
