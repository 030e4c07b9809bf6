"""The break-even levels of an algorithm's metrics, as a specification for a supplier."""

from collections.abc import Sequence

import pandas as pd

from ...core.study import Specification
from ...explore.baseline import Baseline
from ...explore.break_even import BreakEven
from ...explore.ranges import at_levels
from ..common.finding import Finding
from ..common.text import capitalised
from . import labels
from .break_even import condition, paying_stretches, searched


def _requirement(baseline: Baseline, found: BreakEven) -> str:
    if found.crossings:
        return capitalised(condition(baseline.inputs, found))
    if not found.searched:
        return "No result"
    return f"Any {searched(baseline.inputs, found)}" if found.paying else "No value is enough alone"


def _limits(found: BreakEven) -> list[float]:
    return [end for stretch in paying_stretches(found) for end in stretch if end is not None]


def _conditions(terms: Specification) -> list[str]:
    return [name for name in terms.conditions if name != "error_model"]


def _error_limit(baseline: Baseline, found: BreakEven) -> str:
    if found.crossings:
        return f"It pays with errors {condition(baseline.inputs, found)} of those in the log."
    extent = f"{searched(baseline.inputs, found)} of those in the log" if found.searched else "any size"
    return f"It {'pays' if found.paying else 'does not pay'} with errors {extent}."


def specification_finding(baseline: Baseline, limits: Sequence[BreakEven]) -> Finding:
    """The finding of the `limits` from a `baseline`. It names no cost, so a buyer can hand it over as it is."""
    inputs, terms, stand_in = baseline.inputs, baseline.study.specification, limits[0].curve.stand_in
    assert terms
    pays = baseline.pays(Baseline(baseline.study, baseline.result, None, stand_in).advantage(baseline.result) or 0)
    rows = []
    for found in limits:
        profiles = [at_levels(inputs, {found.name: level})[found.name] for level in _limits(found)]
        by_band = "; ".join(
            ", ".join(labels.level_figure(inputs, found.name, band, 3) for band in profile)
            for profile in profiles
            if isinstance(profile, tuple)
        )
        held = labels.show_present(inputs, found.name)
        rows.append((labels.label_of(inputs, found.name), _requirement(baseline, found), held, by_band or "–"))
    table = pd.DataFrame(rows, columns=["Measure", "Required average", "Reference", "At the limit, early to late"])
    of_log = limits[0].name == "error_scale"
    estimate = " at the best estimate" * (baseline.result.summary.get("verdict") == 0)
    outcome = "pays" if pays else "does not pay"
    if of_log:
        table = table.drop(columns=table.columns[-1]).rename(columns={"Required average": "Required"})
        told = f"The logged algorithm {outcome}{estimate}. {_error_limit(baseline, limits[0])}"
    elif stand_in:
        told = (
            f"From average errors, not the replay behind the answer, the reference algorithm "
            f"{outcome}. Each limit is for one measure, while the others hold."
        )
    elif pays:
        told = f"The reference algorithm pays{estimate}. Any one measure may slip to its limit while the others hold."
    elif any(found.paying for found in limits):
        told = f"The reference algorithm does not pay{estimate}. Meeting any one limit is enough, if the others hold."
    else:
        told = f"The reference algorithm does not pay{estimate}, and no one measure can change that alone."
    bounded_below = {found.name for found in limits if not all(c.pays_below for c in found.crossings)}
    notes = [
        "The limit scales every logged error alike, and leaves nothing over to pay for the algorithm."
        if of_log
        else "Each limit holds with the other measures at their reference values. The limits cannot all be used up at "
        "once, and they leave nothing over to pay for the algorithm.",
        *(why for name, why in terms.why_more_helps.items() if name in bounded_below),
        f"Conditions of use. {labels.values_sentence(inputs, _conditions(terms))}",
        *labels.basis_notes(baseline, stand_in, limits[0].curve.ranges),
        *labels.gap_notes(problem for found in limits for problem in found.curve.table["problem"]),
    ]
    numbers = pd.DataFrame(
        [(found.name, *stretch) for found in limits for stretch in found.paying], columns=["metric", "pays from", "to"]
    )
    return Finding("Specification for a supplier", told, table=table, notes=notes, numbers=numbers)


def definitions(baseline: Baseline, modelled: bool = False) -> Finding:
    """A finding that defines the terms of the `baseline`'s specification. `modelled` is that of `metric_limits`."""
    declared, terms = baseline.inputs.declared(), baseline.study.specification
    assert terms
    names, measurement = (*terms.metrics, *terms.conditions), terms.measurement
    if baseline.replays_log and not modelled:
        names = ("error_scale", *_conditions(terms))
        measurement = (
            "An error is the predicted less the true remaining life, on the same units as in the reference log."
        )
    rows = [(declared[name].about.label, declared[name].about.help) for name in names]
    if "error_model" in names:
        rows.append(("Pattern assumed here", labels.show_value(baseline.inputs, "error_model")))
    return Finding("Definitions", measurement, table=pd.DataFrame(rows, columns=["Term", "Meaning"]))
