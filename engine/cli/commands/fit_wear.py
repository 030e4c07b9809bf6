"""`phmlens fit wear`."""

from dataclasses import replace
from pathlib import Path

import click
import pandas as pd

from ...core.study import Result
from ...data.records.wear.readings import WearReadings
from ...fitting.wear.fit import WearFitInputs, fit_wear
from ...present.records.wear_fit import estimate_table, recovery_table, verdict
from .. import options
from ..files import INPUT_FILE
from ..output import print_result


@click.command("wear")
@click.argument("file", type=INPUT_FILE)
@options.set_option(WearFitInputs)
@options.reading_options
@options.print_options
def command(file: Path, settings: tuple[str, ...], as_json: bool, tables: bool) -> None:
    """Fit wear and repairs to readings.

    With --set failure_level=LEVEL it also advises on each unit, at the imperfect study's default prices.
    """
    inputs = WearFitInputs(**options.changes(settings, WearFitInputs))
    readings = options.load(file, ["wear"])
    assert isinstance(readings, WearReadings)
    result = fit_wear(readings, inputs)
    blocks: list[str | pd.DataFrame] = [str(verdict(result)), estimate_table(result), recovery_table(result)]
    if inputs.failure_level != "unknown":
        result, advice = _advised(result, readings)
        blocks += advice
    print_result(result, blocks, as_json, tables)


def _advised(
    fit: Result[WearFitInputs], readings: WearReadings
) -> tuple[Result[WearFitInputs], list[str | pd.DataFrame]]:
    # Imported here because the solver takes longer to load than a fit takes to run.
    from ...present.studies.imperfect import words
    from ...studies.imperfect import STUDY

    unit = {"time_unit": fit.inputs.time_unit or "time units"}
    solved = STUDY.solve(STUDY.inputs(**dict(fit.inputs) | unit), readings)
    units = fit.tables["units"].join(solved.tables["units"][["predicted_life", "advice"]])
    advised = replace(
        fit,
        summary={**fit.summary, "failure_level": solved.inputs.failure_level},
        tables={**fit.tables, "units": units},
        notes=tuple(dict.fromkeys([*fit.notes, *solved.notes])),
    )
    return advised, [f"At the default prices: {words.verdict(solved).answer}", words.advice_table(solved)]
