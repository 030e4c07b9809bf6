"""Pinned scenarios beside the present one: what differs, and what it changes."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from ...case.files import supplied_lists
from ...core.formatting import NO_VALUE, round_figure
from ...core.inputs import Inputs
from ...core.policies import POLICY_LABELS
from ...core.study import Study
from ...explore.baseline import Baseline
from ..common.finding import Finding
from ..studies.presenter import presenter
from . import labels
from .answer import Answer
from .outlook import verdict_of
from .overlay import Pin, same_units


def in_use(inputs: Inputs) -> list[str]:
    """Name the inputs that have an effect. Those that only record what a file supplied are left out."""
    values, lists = dict(inputs), supplied_lists(type(inputs))
    return [name for name, item in inputs.declared().items() if item.about.applies(values) and name not in lists]


def comparison_finding(study: Study[Any], now: Pin, pins: Sequence[Pin]) -> Finding:
    """Tabulate the pins beside the present scenario."""
    scenarios = [now, *pins]
    inputs = [scenario.result.inputs for scenario in scenarios]
    rows = []
    if len({scenario.scenario.data_file for scenario in scenarios}) > 1:
        rows.append(["Data file", *(scenario.scenario.data_file or "None" for scenario in scenarios)])
    used = [in_use(each) for each in inputs]
    for name in study.inputs.declared():
        differs = len({(getattr(each, name), each.ranges.get(name)) for each in inputs}) > 1
        if differs and any(name in names for names in used):
            cells = [
                labels.show_value(e, name) if name in names else NO_VALUE for e, names in zip(inputs, used, strict=True)
            ]
            rows.append([labels.label_of(inputs[0], name), *cells])
    differing = len(rows)
    effects = [_effects(Baseline(study, scenario.result), Baseline(study, now.result)) for scenario in scenarios]
    for label in dict.fromkeys(label for each in effects for label in each):
        rows.append([label, *(each.get(label, NO_VALUE) for each in effects)])
    sections = {0: "Inputs that differ", differing: "Results"} if differing else {0: "Results"}
    table = pd.DataFrame(
        [[sections.get(place, ""), *row] for place, row in enumerate(rows)],
        columns=["", " ", *(scenario.name for scenario in scenarios)],
    )
    told = "Figures in brackets are differences from now." if differing else "The inputs are all the same as now."
    return Finding("Pinned scenarios", told, table=table)


def _effects(scenario: Baseline, now: Baseline) -> dict[str, str]:
    words, result, objective = presenter(scenario.study.name), scenario.result, scenario.study.objective
    shown = labels.plain_output(scenario)
    comparable = same_units(scenario.inputs, now.inputs) and shown.factor == labels.plain_output(now).factor

    def beside(value: float | None, present: float | None) -> str:
        if value is None:
            return NO_VALUE
        if not comparable or present is None or abs(value - present) <= 1e-9 * abs(present):
            return shown.show(value)
        difference = round_figure((value - present) * shown.factor, 2)
        return f"{shown.show(value)} ({'+' if value > present else ''}{difference})"

    answer, verdict = Answer(scenario.study.name, result), verdict_of(words, result)
    basis = ", before the investment" if answer.judges_upkeep and verdict.tone == "good" else ""
    effects = {"Verdict": verdict.heading + basis}
    effects[shown.label] = beside(scenario.advantage(result), now.advantage(now.result))
    for policy, label in (POLICY_LABELS | dict(words.policy_names)).items():
        if objective and (value := result.summary.get(key := f"{policy}.{objective.measure}")) is not None:
            if policy == "perfect" and value > objective.value(result, objective.candidate(result)) * (1 + 1e-9):
                continue  # exact predictions under this rule are beaten, so they are no bound
            effects[f"{label}: {labels.lower(objective.label)}"] = beside(value, now.result.summary.get(key))
    listed = {text.split(" (")[0] for text in effects.values()}
    return effects | {figure.label: figure.value for figure in answer.headlines() if figure.value not in listed}
