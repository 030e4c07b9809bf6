"""What a reader of an alert log's figures must know about them."""

from scipy import special

from ....core.formatting import counted, percent, readable
from ....core.study import Caution
from ....data.records.alerts.log import AlertLog
from ....data.tables.reading import quoted
from .figures import Figures, Scored
from .inputs import AlertLogInputs

_BEYOND_CHANCE = 0.01
_PILED_UP = 0.25
"""The share of warnings at the window's far end from which the window is taken to cut them short."""


def piled_up(figures: Figures) -> int:
    """The number of warnings at the far end of the window, if they are so many that it cuts them short. Else 0."""
    far_end = figures.window - max(0.1 * figures.window, 0.99 * figures.trial.watch.check_step * figures.scale)
    piled = int((figures.warnings >= far_end).sum())
    return piled if piled >= max(3, _PILED_UP * figures.detected) else 0


def scoring_notes(log: AlertLog, inputs: AlertLogInputs, found: Scored) -> list[str]:
    """The file's own notes, then those on the settings in use and on what they showed."""
    return [*_cautions(log, inputs, found), *log.notes, *_settings(log, inputs, found), *_counts(log, inputs, found)]


def _settings(log: AlertLog, inputs: AlertLogInputs, found: Scored) -> list[str]:
    figures, notes = found.figures, []
    chosen = (
        " It was chosen to suit the log; set another if you know better." if inputs.warning_window == "auto" else ""
    )
    watch = figures.trial.watch
    notes.append(f"The trial runs from {log.time_text(watch.first.min())} to {log.time_text(watch.last.max())}.")
    notes.append(f"The warning window is {inputs.as_time(figures.window)}.{chosen}")
    notes.append(
        f"A unit's false alerts within {inputs.as_time(found.hold_time)} of the first count as one case."
        if found.hold_time
        else "Every false alert counts as a case."
    )
    if figures.threshold is not None:
        side = "above" if found.direction == "high" else "below"
        note = f"A score at or {side} {figures.threshold:g} is taken to raise an alert."
        is_assumed = inputs.score_threshold == "auto"
        notes.append(
            Caution(f"{note} The log has no flag that says so: set the threshold in use.") if is_assumed else note
        )
    elif log.score is not None:
        notes.append("The alerts are those that the log itself marks or lists. Set a threshold to use the score.")
    if not inputs.monitored_units:
        notes.append(
            f"The trial is taken to have had the {counted(watch.units, 'unit')} that the files name. If "
            f"healthy units are left out, set {inputs.title('monitored_units')}, or false alerts look too frequent."
        )
    if not log.dated:
        if not log.time_unit:
            notes.append(f"The log's ages are taken to be in {inputs.time_unit}.")
        if not log.check_step:
            notes.append("Every unit is taken to have been watched throughout the trial.")
    return notes


def _counts(log: AlertLog, inputs: AlertLogInputs, found: Scored) -> list[str]:
    figures, notes = found.figures, []
    trial = figures.trial
    if unjudged := len(trial.judged) - figures.judged:
        notes.append(
            f"Not judged: {counted(unjudged, 'failure')} for which the {inputs.as_time(figures.window)} before are "
            "not wholly within the trial."
        )
    if unlogged := list(log.unit_names[log.logged_units :]):
        fate = "are left out" if inputs.unlogged_units == "left_out" else "count as missed"
        notes.append(
            f"{trial.watch.failures.source} names {counted(len(unlogged), 'unit')} that {log.name} does not "
            f"({quoted(unlogged, 3)}). Their failures {fate}."
        )
    slack = trial.watch.failures.slack * figures.scale
    if slack and (same_day := int((figures.warnings <= slack).sum())):
        notes.append(
            f"The failures have no time of day, so each is placed at noon. For {same_day:,} of them the first alert "
            "came on the same day, in unknown order, and counts as a warning."
        )
    if mended := int(trial.mended.sum()):
        notes.append(
            f"Counted as detected: {counted(mended, 'fault')} found and mended in time. Such a warning time is only a "
            "lower bound."
        )
    if found.unalerted:
        fate = "left out" if inputs.unalerted_faults == "left_out" else "credited to the monitoring"
        notes.append(f"Mended with no alert in the window before, and {fate}: {counted(found.unalerted, 'fault')}.")
    notes.append(
        "If people acted on alerts during the trial, true alerts look false unless the faults that they found are "
        "listed among the failures, with the outcome “mended”."
    )
    return notes


def _cautions(log: AlertLog, inputs: AlertLogInputs, found: Scored) -> list[str]:
    figures, by_chance, texts = found.figures, found.figures.tally.by_chance, []
    if found.score_ranks and found.score_ranks[0] + 2 * found.score_ranks[1] < 0.5:
        alarming, other = ("high", "low") if found.direction == "high" else ("low", "high")
        texts.append(
            f"The score points the wrong way: {alarming} scores go with health, and {other} ones with failure. "
            f"Set {inputs.title('score_direction')} to {inputs.choice('score_direction', other)}."
        )
    if not figures.judged:
        texts.append(f"{why_none_judged(log, inputs, figures)} The detection and the warning times are not known.")
    elif figures.detected and special.bdtrc(figures.detected - 1, figures.judged, by_chance) > _BEYOND_CHANCE:
        share = figures.detected / figures.judged
        relation = "cannot be told from" if share > 0.9 * by_chance else "is no better than"
        texts.append(
            f"The detection, {percent(share)}, {relation} chance: alerts at "
            f"random would precede {percent(by_chance)} of failures."
        )
    if piled := piled_up(figures):
        texts.append(
            f"Warnings pile up at the window of {inputs.as_time(figures.window)} ({piled:,} of {figures.detected:,}): "
            "they may be longer, or these units always on alert. Try a longer window."
        )
    if not figures.exposure:
        texts.append(
            f"The log is too short for a window of {inputs.as_time(figures.window)}: no alert is known to be false. "
            f"Shorten {inputs.title('warning_window')}."
        )
    return [Caution(text) for text in texts]


def why_none_judged(log: AlertLog, inputs: AlertLogInputs, figures: Figures) -> str:
    """The sentence for a log in which no failure can be judged."""
    watch = figures.trial.watch
    if not len(watch.failures.time):
        return f"{watch.failures.source} records no failures."
    if not watch.failures_within:
        return f"No failure in {watch.failures.source} falls within the period of {log.name}."
    return (
        f"No failure in {watch.failures.source} comes a whole warning window ({readable(figures.window)} "
        f"{inputs.time_unit}) after the start of the trial."
    )
