"""`phmlens run`."""

from dataclasses import replace
from pathlib import Path

import click
import pandas as pd

from ...present.studies.presenter import presenter
from ...present.tools.answer import Answer
from ...studies import get_study
from .. import options
from ..files import OUTPUT_FILE, OutputFile
from ..output import native_output_dropped, print_result
from ..problem import read_options
from ..uncertain import uncertain_option


@click.command("run", epilog=options.STUDIES_HELP)
@click.argument("name", metavar="STUDY")
@options.problem_options
@uncertain_option
@click.option("--simulate", is_flag=True, help="Add the simulation's results, as simulated.KEY.")
@click.option("--save-scenario", type=OUTPUT_FILE, metavar="FILE", help="Write every input to a case file.")
@options.print_options
def command(
    name: str,
    scenario: Path | None,
    settings: tuple[str, ...],
    data: Path | None,
    uncertain: tuple[str, ...],
    simulate: bool,
    save_scenario: Path | None,
    as_json: bool,
    tables: bool,
) -> None:
    """Solve a study, and print its verdict."""
    study, words = get_study(name), presenter(name)
    saved = OutputFile(save_scenario, may_replace="scenario") if save_scenario else None
    problem = read_options(study, scenario, (*settings, *uncertain), data)
    inputs, dataset = problem.inputs, problem.data
    with native_output_dropped():
        result = study.solve(inputs, dataset)
        answer = Answer.of(problem, result)
        findings = answer.findings()
        simulated = study.simulate(inputs, dataset) if simulate else None
    figures = " ".join(f"{figure.label}: {figure.text}." for figure in answer.headlines())
    blocks: list[str | pd.DataFrame] = [str(answer.verdict()), figures, words.overview(result)]
    for finding in findings:
        blocks += [finding.sentence] if finding.table is None else [finding.sentence, finding.table]
    result = replace(result, notes=answer.notes)
    if simulated:
        rows = [
            (key, result.summary.get(key), value, simulated.summary.get(f"{key}_se"))
            for key, value in simulated.summary.items()
            if not key.endswith("_se")
        ]
        blocks.append(pd.DataFrame(rows, columns=["Quantity", "Solver", "Simulation", "Standard error"]))
        result = replace(
            result,
            summary={**result.summary, **{f"simulated.{key}": value for key, value in simulated.summary.items()}},
            tables={**result.tables, **{f"simulated.{key}": table for key, table in simulated.tables.items()}},
            notes=(*result.notes, *(note for note in simulated.notes if note not in result.notes)),
        )
    if saved:
        saved.write(problem.to_toml().encode())
    print_result(result, blocks, as_json, tables)
