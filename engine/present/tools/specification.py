"""The break-even levels of an algorithm's metrics, as a specification for a supplier."""

from collections.abc import Iterator, Sequence

import pandas as pd

from ...core.bands import at_levels
from ...core.formatting import NO_VALUE
from ...core.inputs import Inputs
from ...core.study import Specification
from ...explore.baseline import Baseline
from ...explore.break_even import BreakEven
from ...explore.specification import metrics_at_scale
from ..common.finding import Finding
from ..common.text import capitalised
from . import labels
from .break_even import condition, paying_stretches

_RETUNE = "An algorithm far better than the limits may need another alarm threshold to pay."


def _has_unstated_end(found: BreakEven) -> bool:
    stated = {crossing.paying for crossing in found.crossings} | set(found.searched or ())
    return any(end not in stated for stretch in found.paying for end in stretch)


def _requirement(baseline: Baseline, found: BreakEven) -> str:
    if found.crossings:
        return capitalised(condition(baseline.inputs, found))
    if not found.searched:
        return "No result"
    if not found.paying:
        return "No value is enough alone"
    return f"Any from {labels.show_range(baseline.inputs, found.name, *found.paying[0])}"


def _limits(found: BreakEven) -> list[float]:
    return [end for stretch in paying_stretches(found) for end in stretch if end is not None]


def _conditions(terms: Specification) -> list[str]:
    return [name for name in terms.conditions if name != "error_model"]


def _by_band(inputs: Inputs, name: str, profile: object) -> str:
    bands = profile if isinstance(profile, tuple) else ()
    return ", ".join(labels.level_figure(inputs, name, band, 3) for band in bands)


def _metric_rows(baseline: Baseline, limits: Sequence[BreakEven]) -> Iterator[tuple[str, str, str, str]]:
    inputs = baseline.inputs
    for found in limits:
        name = found.name
        bands = (_by_band(inputs, name, at_levels(inputs, {name: level})[name]) for level in _limits(found))
        by_band = "; ".join(filter(None, bands)) or NO_VALUE
        yield labels.label_of(inputs, name), _requirement(baseline, found), labels.show_present(inputs, name), by_band


def _logged_rows(baseline: Baseline, error_scale: float) -> Iterator[tuple[str, str, str, str]]:
    """State a limit on the size of a log's errors in metrics, which a supplier can measure without that log."""
    assert baseline.study.specification
    at_limit, logged = (metrics_at_scale(baseline, scale) for scale in (error_scale, 1.0))
    for name, better in baseline.study.specification.better.items():
        level = labels.show_level(at_limit, name, at_limit.level(name) or 0.0, 3)
        required = f"At {'least' if better > 0 else 'most'} {level}"
        by_band = _by_band(at_limit, name, getattr(at_limit, name))
        yield labels.label_of(logged, name), required, labels.show_present(logged, name), by_band


def specification_finding(baseline: Baseline, limits: Sequence[BreakEven]) -> Finding:
    """Word the limits as a specification. It names no cost, so a buyer can hand it over as it is."""
    inputs, terms, fallback = baseline.inputs, baseline.study.specification, limits[0].curve.fallback
    assert terms
    pays = baseline.pays(Baseline(baseline.study, baseline.result, None, fallback).advantage(baseline.result) or 0)
    of_log = limits[0].name == "error_scale"
    if not of_log:
        rows = list(_metric_rows(baseline, limits))
    else:
        rows = list(_logged_rows(baseline, max(_limits(limits[0]) or limits[0].paying[0]))) if limits[0].paying else []
    columns = ["Measure", "Required average", "Reference", "At the limit, early to late"]
    table = pd.DataFrame(rows, columns=columns) if rows else None
    estimate = " at the best estimate" if baseline.result.summary.get("verdict") == 0 else ""
    outcome = "pays" if pays else "does not pay"
    if of_log:
        asked = "Errors of its kind pay while all of these limits hold together."
        none = "Smaller errors alone would not change that, so no limit can be set."
        told = f"The logged algorithm {outcome}{estimate}. {asked if rows else none}"
    elif fallback:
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
        "The limits are the logged algorithm's measures with every error scaled alike. They leave nothing over to pay "
        "for the algorithm. Replay another algorithm's own log before you accept it."
        if of_log
        else "Each limit holds with the other measures at their reference values. The limits cannot all be used up at "
        "once, and they leave nothing over to pay for the algorithm.",
        *([_RETUNE] if any(map(_has_unstated_end, limits)) else []),
        *(why for name, why in terms.why_more_helps.items() if name in bounded_below),
        f"Conditions of use. {labels.values_sentence(inputs, _conditions(terms))}",
        *labels.basis_notes(baseline, fallback, limits[0].curve.ranges),
        *labels.gap_notes(problem for found in limits for problem in found.curve.table["problem"]),
    ]
    numbers = pd.DataFrame(
        [(found.name, *stretch) for found in limits for stretch in found.paying], columns=["metric", "pays from", "to"]
    )
    return Finding("Specification for a supplier", told, table=table, notes=notes, numbers=numbers)


def definitions(baseline: Baseline, modelled: bool) -> Finding:
    """Define the terms of a supplier's specification. `modelled` is as in `metric_limits`."""
    declared, terms = baseline.inputs.declared(), baseline.study.specification
    assert terms
    names = (*terms.metrics, *terms.conditions)
    if baseline.replays_log and not modelled:
        names = (*terms.better, *_conditions(terms))
    rows = [(declared[name].about.label, declared[name].about.help) for name in names]
    if "error_model" in names:
        rows.append(("Pattern assumed here", labels.show_value(baseline.inputs, "error_model")))
    return Finding("Definitions", terms.measurement, table=pd.DataFrame(rows, columns=["Term", "Meaning"]))
