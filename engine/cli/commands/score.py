"""`phmlens score`."""

from pathlib import Path

import click

from ...data.records.alerts.log import AlertLog
from ...data.records.predictions.log import PredictionLog
from ...fitting.scores.alerts.scores import AlertScoreInputs, score_alerts
from ...fitting.scores.predictions import ScoreInputs, score
from ...present.records import alert_scores
from ...present.records.scores import band_table, score_table
from .. import options
from ..files import INPUT_FILE
from ..output import print_result


@click.command("score")
@click.argument("file", type=INPUT_FILE)
@options.second_file_options("failures")
@options.set_option(ScoreInputs, AlertScoreInputs)
@options.reading_options
@options.print_options
def command(file: Path, settings: tuple[str, ...], as_json: bool, tables: bool) -> None:
    """Score a prediction log, or an alert log."""
    log = options.load(file, ["prediction_log", "alert_log"])
    if isinstance(log, AlertLog):
        scores = score_alerts(log, AlertScoreInputs(**options.changes(settings, AlertScoreInputs)))
        print_result(scores, [str(alert_scores.verdict(scores)), alert_scores.score_table(scores)], as_json, tables)
        return
    assert isinstance(log, PredictionLog)
    result = score(log, ScoreInputs(**options.changes(settings, ScoreInputs)))
    blocks = [score_table(result), band_table(result)]
    if "models" in result.tables and not tables:
        blocks.append(result.tables["models"][["model", "mae", "rmse", "bias"]])
    print_result(result, blocks, as_json, tables)
