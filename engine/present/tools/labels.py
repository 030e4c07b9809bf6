"""Names and figures that the tools share."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...core.formatting import counted, percent, readable, round_figure, with_unit
from ...core.inputs import MONEY, Inputs, unit_in_words
from ...core.policies import POLICY_LABELS
from ...core.study import Caution
from ...data.records.predictions.log import PredictionLog
from ...explore.baseline import ADVANTAGE, Baseline
from ...explore.ranges import Range
from ..common.chart import Spec, axis
from ..common.money import Money
from ..common.text import capitalised, without_trailing_zeros
from ..studies.presenter import presenter
from .summary_names import MEASURES, OWNERS, QUALIFIERS, SHARE, WHOLE_KEYS

_MOST_REASONS = 3


@dataclass(frozen=True)
class Output:
    """A figure that a tool can plot: its key, and how it is labelled."""

    key: str
    label: str
    unit: str
    short: str
    """For an upright axis, which has little room."""
    factor: float = 1.0
    """What the study's own value is multiplied by, to be in `unit`."""
    is_share: bool = False

    @property
    def title(self) -> str:
        """The label with its unit."""
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def show(self, value: float) -> str:
        """Convert one of the study's own values, and format it with its unit."""
        if self.is_share and self.unit == "%":
            return percent(value)
        number = readable(value) if self.factor == 1 and abs(value) < 1e4 else round_figure(value * self.factor)
        return with_unit(number, self.unit)


def output(baseline: Baseline, key: str) -> Output:
    """Find the label and the unit of one of a study's outputs."""
    objective, inputs = baseline.study.objective, baseline.inputs
    if key != ADVANTAGE:
        label, unit = _summary_name(baseline, key.removeprefix("result."))
    elif objective:
        label, unit = objective.advantage_label or f"saving in {lower(objective.label)}", objective.unit
    else:
        assert baseline.study.pass_mark
        reached, mark = baseline.study.pass_mark
        label, unit = f"{_spelt(reached)} minus {lower(label_of(inputs, mark))}", ""
    label = capitalised(label)
    is_named = key != ADVANTAGE or (objective and objective.advantage_label)
    short = label if is_named else "Saving" if objective else "Above the pass mark"
    return Output(key, label, "" if unit == SHARE else unit_in_words(unit, dict(inputs)), short, is_share=unit == SHARE)


def _summary_name(baseline: Baseline, key: str) -> tuple[str, str]:
    """Find the label and the unit of a summary key."""
    if key in WHOLE_KEYS:
        return WHOLE_KEYS[key]
    study, (owner, _, measure) = baseline.study, key.rpartition(".")
    if owner.startswith("information"):
        return f"worth of knowing {lower(label_of(baseline.inputs, key.partition('.')[2]))}", MONEY
    ending = next((ending for ending in QUALIFIERS if measure.endswith(ending)), "")
    measure = measure.removesuffix(ending)
    words = presenter(study.name)
    if study.objective and measure == study.objective.measure:
        label, unit = lower(study.objective.label), study.objective.unit
    else:
        label, unit = {**MEASURES, **words.key_names}.get(measure, (_spelt(measure), ""))
    label = f"{label}, {QUALIFIERS[ending]}" if ending else label
    owners = {**OWNERS, **POLICY_LABELS, **words.policy_names}
    return f"{owners.get(owner, _spelt(owner))}: {label}" if owner else label, unit


def plain_output(baseline: Baseline, key: str = ADVANTAGE, ranges: Iterable[Range] = ()) -> Output:
    """Label an output as the verdict would: a share as a percentage, and money for a year and the fleet.

    Money stays as it is if the `ranges` vary the length of a year.
    """
    shown, inputs = output(baseline, key), baseline.inputs
    if key == ADVANTAGE and not baseline.study.objective:
        return replace(shown, unit="points", factor=100)
    if not shown.unit:
        return replace(shown, unit="%", factor=100) if shown.is_share else shown
    if shown.unit != inputs.rate_unit or any(span.name == "use_per_year" for span in ranges):
        return shown
    money = Money.of(baseline.result)
    if baseline.study.objective and baseline.study.objective.is_for_fleet:
        return replace(shown, unit=money.unit, factor=money.factor / money.units)
    label = f"{'Saving' if key == ADVANTAGE else shown.label} for {money.whose}" if money.year else shown.label
    return replace(shown, label=label, unit=money.unit, factor=money.factor)


def outputs(baseline: Baseline) -> dict[str, str]:
    """Give the title of every output that can be plotted, by key. The advantage is listed once."""
    titles = {key: plain_output(baseline, key).title for key in baseline.present_outputs()}
    return {key: title for key, title in titles.items() if key == ADVANTAGE or title != titles[ADVANTAGE]}


def outcomes(baseline: Baseline) -> tuple[str, str]:
    """Word the study's favourable and unfavourable answers, each as a clause."""
    if baseline.study.objective:
        basis = "on the best estimate, " if baseline.result.summary.get("verdict") == 0 else ""
        basis = "at the middle of your ranges, " if baseline.result.outlook else basis
        return f"{basis}prediction pays", f"{basis}prediction does not pay"
    return "the requirement is proven", "the requirement is not proven"


def sentence(clause: str) -> str:
    """Give a clause a capital and a full stop."""
    return f"{capitalised(clause)}."


def lower(label: str) -> str:
    """Drop a label's capital, for use inside a sentence. An abbreviation keeps its capitals."""
    is_abbreviation = label[:2].isupper() and not label.startswith("A ")
    return label if is_abbreviation or label.startswith("Weibull") else label[0].lower() + label[1:]


def listing(items: Iterable[str]) -> str:
    """Join one or more items as "a, b and c"."""
    *most, last = items
    return f"{', '.join(most)} and {last}" if most else last


def label_of(inputs: Inputs, name: str) -> str:
    """Give an input's label."""
    return inputs.item(name).about.label


def input_axis(inputs: Inputs, name: str, **settings: object) -> Spec:
    """Make an axis for an input. That of a metric in bands shows their average. Further settings are Plotly's."""
    item = inputs.item(name)
    unit = item.about.unit_in(dict(inputs)) or ("average" if item.kind == "bands" else "")
    return axis(item.about.label, unit, percent=item.about.is_share) | settings


def figure(number: float, digits: int = 4) -> str:
    """Round a number to significant digits, without trailing zeros."""
    return without_trailing_zeros(readable(number, digits)) if abs(number) > 1e-6 else f"{number:.4g}"


def level_figure(inputs: Inputs, name: str, level: float, digits: int = 4) -> str:
    """Format a value of an input without its unit. A share is a percentage."""
    if not inputs.item(name).about.is_share:
        return figure(level, digits)
    text = f"{figure(100 * level, digits)}%"
    return percent(level) if text == "100%" else text


def show_level(inputs: Inputs, name: str, level: float, digits: int = 4) -> str:
    """Format a value of an input with its unit."""
    number, unit = level_figure(inputs, name, level, digits), inputs.item(name).about.unit_in(dict(inputs))
    return inputs.as_time(1) if (number, unit) == ("1", inputs.time_unit) else with_unit(number, unit)


def show_range(inputs: Inputs, name: str, low: float, high: float, digits: int = 4) -> str:
    """Word a range of an input, with its unit once, but for a currency's sign: "$10,000 to $60,000 per day"."""
    start, end = level_figure(inputs, name, low, digits), show_level(inputs, name, high, digits)
    has_sign = not end.startswith(level_figure(inputs, name, high, digits))
    return f"{with_unit(start, inputs.currency) if has_sign else start} to {end}"


def show_present(inputs: Inputs, name: str) -> str:
    """Format an input's present value, with a metric's bands averaged."""
    level = inputs.level(name)
    return show_value(inputs, name) if level is None else show_level(inputs, name, level)


def show_value(inputs: Inputs, name: str) -> str:
    """Format an input's whole value, which may be a range, a choice, bands or a table."""
    value, item = getattr(inputs, name), inputs.item(name)
    if (rough := inputs.ranges.get(name)) is not None:
        return show_range(inputs, name, rough.low, rough.high, 3)
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, str):
        return item.about.choices.get(value, value)
    if item.kind == "bands":
        return ", ".join(level_figure(inputs, name, level) for level in value)
    if item.row:
        return "; ".join(_row_text(inputs, dict(row)) for row in dict(inputs)[name]) or "None"
    if item.kind == "list":
        return ", ".join(_spelt(str(each)) for each in value) or "None"
    is_worked_out = float(f"{value:.7g}") != value
    return show_level(inputs, name, value, digits=4 if is_worked_out else 7)


def _row_text(inputs: Inputs, cells: dict[str, Any]) -> str:
    """Word a row of a table. A column named after an input takes its label and unit, and a tick goes without saying."""
    name, shown = cells.pop("name", ""), []
    for key, cell in cells.items():
        if isinstance(cell, bool):
            shown += [] if cell else [f"not {_spelt(key)}"]
        elif isinstance(cell, int | float) and key in inputs.declared():
            shown.append(f"{lower(label_of(inputs, key))} {show_level(inputs, key, cell)}")
        elif cell is not None:
            text = f"{figure(100 * cell)}%" if key == "share" else figure(cell) if type(cell) is float else cell
            shown.append(f"{_spelt(key)} {text}")
    return f"{name} ({', '.join(shown)})".strip()


def values_sentence(inputs: Inputs, names: Iterable[str]) -> str:
    """List some inputs with their values, in one sentence."""
    return sentence("; ".join(f"{lower(label_of(inputs, name))}: {show_value(inputs, name)}" for name in names))


def gap_notes(problems: Iterable[str], noun: str = "point") -> list[str]:
    """Group the reasons why points have no result, and give a note with a count for each of the commonest."""
    kinds: dict[str, list[str]] = {}
    for problem in filter(None, problems):
        kinds.setdefault(re.sub(r"-?\d[\d.,e+-]*", "", problem), []).append(problem)
    commonest = sorted(kinds.values(), key=len, reverse=True)
    notes = [
        f"No result at {counted(len(alike), noun)}{'. For example' if len(set(alike)) > 1 else ''}: {alike[0]}"
        for alike in commonest[:_MOST_REASONS]
    ]
    if others := sum(map(len, commonest[_MOST_REASONS:])):
        notes.append(f"No result at {counted(others, f'more {noun}')}, for other reasons.")
    return notes


def ranges_note(inputs: Inputs, ranges: Iterable[Range]) -> str:
    """List the uniform ranges that were drawn from."""
    parts = [f"{lower(label_of(inputs, span.name))} {show_range(inputs, *span)}" for span in ranges]
    return f"Each input varies by itself, and any value in its range is equally likely: {'; '.join(parts)}."


def basis_notes(baseline: Baseline, fallback: str | None, ranges: Iterable[Range]) -> list[str]:
    """Say where a tool's answer rests on less than the verdict does.

    `fallback` is the policy that it judges, if that is not the verdict's.
    """
    objective, summary, notes = baseline.study.objective, baseline.result.summary, []
    if fallback and objective:
        modelled = (
            "A replayed log does not respond to these inputs, so this is worked out from average errors instead. "
            "Where it differs from the answer above, trust that."
        )
        notes.append(objective.fallback_note or Caution(modelled))
    if baseline.result.outlook:
        notes.append("The other inputs are at the middle of their ranges.")
    elif summary.get("verdict") == 0:
        notes.append(Caution("This goes by the best estimate. The evidence is too thin to be sure."))
    has_unknown_errors = isinstance(baseline.data, PredictionLog) and np.isnan(baseline.data.actual).any()
    if has_unknown_errors and any(span.name == "error_scale" for span in ranges):
        notes.append(Caution("Only the errors of units that failed can be scaled, so larger ones may do more harm."))
    return notes


def _spelt(key: str) -> str:
    return key.replace("_", " ").replace(".", " ")
