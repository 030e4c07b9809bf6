"""`phmlens fit life`."""

from pathlib import Path

import click
import pandas as pd

from ...core.errors import InputError
from ...data.records.lives.dataset import Lives
from ...fitting.life.fit import LifeFitInputs, fit_life
from ...present.common.text import to_csv
from ...present.records.life_fit import (
    at_risk_download,
    at_risk_table,
    fit_table,
    forecast_sentence,
    has_forecast,
    verdict,
)
from .. import options
from ..files import INPUT_FILE, OUTPUT_FILE, OutputFile
from ..output import print_result


@click.command("life")
@click.argument("file", type=INPUT_FILE)
@options.set_option(LifeFitInputs)
@options.reading_options
@click.option("--at-risk", type=OUTPUT_FILE, metavar="FILE.csv", help="Save the running units, most at risk first.")
@options.print_options
def command(file: Path, settings: tuple[str, ...], at_risk: Path | None, as_json: bool, tables: bool) -> None:
    """Fit Weibull, lognormal and exponential distributions to lives.

    With --set shape=NUMBER the Weibull shape is held, not fitted. --set period=NUMBER says how far ahead to count
    the failures among the units still running.
    """
    inputs = LifeFitInputs(**options.changes(settings, LifeFitInputs))
    saved = OutputFile(at_risk, (".csv",)) if at_risk else None
    lives = options.load(file, ["lives"])
    assert isinstance(lives, Lives)
    fit = fit_life(lives, inputs)
    needs_shape = fit.summary["failures"] and fit.summary["weibull.shape"] is None
    finding = f"{verdict(fit)}{' For example: --set shape=2' if needs_shape else ''}"
    coming: list[str | pd.DataFrame] = [forecast_sentence(fit), at_risk_table(fit)] if has_forecast(fit) else []
    if saved:
        if not coming:
            cause = "no Weibull life fits it" if fit.summary["running"] else "none of its units is still running"
            raise InputError(f"There are no units at risk to save from {lives.name}: {cause}. Remove --at-risk.")
        saved.write(to_csv(at_risk_download(fit)))
    print_result(fit, [finding, *coming, fit_table(fit)], as_json, tables)
