"""The action on rough figures in words: the verdict, its figures, what is worth finding out, and the value's spread."""

from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from ...core.business_inputs import SPENDING
from ...core.inputs import Inputs
from ...core.outlook import Action, Outlook
from ...core.study import Result
from ...decide.pilot import PilotInputs
from ..common import chart
from ..common.chart import Chart, axis
from ..common.finding import Finding
from ..common.money import period_of, round_money, rounded_range
from ..common.ranking import chance_in_words
from ..common.text import capitalised, for_plotly
from ..common.verdict import Headline, Verdict
from ..studies.presenter import Presenter
from . import labels
from .pilot import design_words

INFORMATION, SPREAD = "What should we find out?", "How the value could turn out"
_BINS = 30
_EXACT_ENOUGH = 1000
"""With so many quasi-random draws, the sampling error is below the rounding of the figures."""
METHOD = (
    "Each range holds the truth nine times in ten, and the ranges are independent. Every policy keeps the settings "
    "that are best at the middle values, since the truth is not known when they are chosen."
)


def verdict_of(words: Presenter, result: Result[Any]) -> Verdict:
    """Give the study's own verdict or, with ranges, the action and the chance that it pays."""
    if not (outlook := result.outlook):
        return words.verdict(result)
    odds = chance_in_words(outlook.chance)
    chance = f"the chance that it pays is {odds}"
    expected = f"on your ranges it is expected to {'gain' if outlook.expected_value > 0 else 'lose'} money"
    if outlook.action is None:
        return Verdict("unclear", "Working out what to do:", f"{expected}, and {chance}.")
    if outlook.action is Action.FIND_OUT:
        return Verdict("unclear", "Find out first:", f"{next_step(result)}; the chance that buying pays is {odds}.")
    if outlook.action is Action.BUY:
        return Verdict("good", f"{words.purchase(result)}:", f"{expected}, and {chance}.")
    instead = words.without_buying(result)
    return Verdict("bad", f"Do not buy it{f'; {instead}' if instead else ''}:", f"{expected}, and {chance}.")


def next_step(result: Result[Any]) -> str:
    """Say how to find out, as a clause."""
    outlook = _outlook(result)
    if outlook.look_up is None:
        assert outlook.pilot
        return f"run a pilot on {design_words(outlook.pilot)}"
    label = f"“{labels.label_of(result.inputs, outlook.look_up)}”"
    if outlook.look_up in outlook.claims:
        worth = round_money(result.inputs, outlook.information[outlook.look_up])
        return f"measure {label} in a trial, if that costs under {worth}"
    return f"get a firm quote for {label}" if outlook.look_up in SPENDING else f"look up {label} in your records"


def middle_remark(result: Result[Any]) -> str:
    """Say that a figure is at the middle of the ranges, and if the answer there differs. It follows "This is"."""
    outlook, inputs = _outlook(result), result.inputs
    told = "at the middle of your ranges"
    if isinstance(inputs, PilotInputs) and inputs.pilot_counts():
        return f"{told}, before the pilot's counts."
    if (outlook.at_middle > 0) == (outlook.expected_value > 0):
        return f"{told}."
    if outlook.at_middle > 0:
        return f"{told}. On those alone buying pays, but bad luck would lose more than good luck would gain."
    return f"{told}. On those alone buying loses, but good luck would gain more than bad luck would lose."


def step_price(result: Result[Any]) -> float | None:
    """Give the price of the next step of finding out, if that is known."""
    outlook = _outlook(result)
    if outlook.look_up in outlook.claims:
        return None
    return outlook.pilot.cost if outlook.pilot and outlook.look_up is None else float(result.inputs.lookup_cost)


def headlines_of(words: Presenter, result: Result[Any]) -> list[Headline]:
    """Give the study's own figures or, with ranges, the expected value, the chance and what finding out gains."""
    if not (outlook := result.outlook):
        return words.headlines(result)
    inputs = result.inputs
    assert outlook.judgement.interval
    error = f"± {round_money(inputs, 2 * outlook.sampling_error, 2)} from sampling; " * (outlook.solves < _EXACT_ENOUGH)
    figures = [
        Headline(
            "Expected value of buying now",
            round_money(inputs, outlook.expected_value),
            f"over {period_of(inputs)}; {error}95% range: {rounded_range(inputs, *outlook.judgement.interval)}",
            "good" if outlook.action is Action.BUY else "bad" if outlook.action is Action.DO_NOT_BUY else "plain",
        ),
        Headline("Chance that it pays", capitalised(chance_in_words(outlook.chance)), "after all costs"),
    ]
    if words.beside_ranges:
        return [*figures, *words.beside_ranges(result)]
    if outlook.action is None:
        return [*figures, Headline("Finding out first", "…")]
    if outlook.action is not Action.FIND_OUT:
        return [*figures, Headline("Finding out first", "Does not pay", "it would cost more than it gains")]
    if step_price(result) is None:
        gain, basis = outlook.information[outlook.look_up or ""], "before the price of a trial"
    else:
        rival = "buying now" if outlook.expected_value > 0 else "not buying"
        gain, basis = outlook.gain, f"against {rival}, after its price"
    return [*figures, Headline("Expected gain from finding out", round_money(inputs, gain), basis)]


def information_finding(result: Result[Any]) -> Finding:
    """Rank the unknowns by what knowing each is worth, and say where each can be learnt."""
    outlook, inputs = _outlook(result), result.inputs
    names, worths = list(outlook.information), np.array([*outlook.information.values()])
    sources = [_source(outlook, name) for name in names]
    titles = [labels.label_of(inputs, name) for name in names]
    everything = round_money(inputs, outlook.perfect_information)
    told = f"Knowing “{titles[0]}” is worth most: {round_money(inputs, worths[0])}. "
    told += f"Knowing everything is worth {everything}."
    if not worths[0]:
        told = "No one figure within its range would change the decision, so none is worth finding out alone."
    table = pd.DataFrame(
        {
            "Unknown": titles,
            "Range": [
                labels.show_range(inputs, name, outlook.ranges[name].low, outlook.ranges[name].high, 3)
                for name in names
            ],
            "Knowing it is worth": [round_money(inputs, worth) for worth in worths],
            "Where to find out": sources,
        }
    )
    ticks, traces = [for_plotly(title) for title in titles], []
    for source, colour in zip(dict.fromkeys(sources), (chart.BLUE, chart.ORANGE, chart.GREEN), strict=False):
        rows = [row for row, own in enumerate(sources) if own == source]
        own_ticks = [ticks[row] for row in rows]
        traces.append(chart.bars(worths[rows], own_ticks, source, colour, orientation="h", showlegend=True))
    order = axis("", categoryorder="array", categoryarray=ticks[::-1])
    worth_axis = axis("What knowing it is worth", inputs.currency, rangemode="tozero", exponentformat="none")
    drawn = Chart(
        "What knowing each figure is worth",
        traces,
        worth_axis,
        order,
        result.tables["information"],
        {"barmode": "overlay"},
        height=110 + 30 * len(names),
    )
    notes = [
        "Each sum is the loss that knowing the figure would let you avoid. They overlap, so do not add them.",
        METHOD,
    ]
    return Finding(INFORMATION, told, drawn if worths[0] else None, table, notes)


def _source(outlook: Outlook, name: str) -> str:
    if name in outlook.claims:
        return "A pilot" if outlook.pilot else "A trial"
    return "The supplier's quote" if name in SPENDING else "Your own records"


def spread_finding(inputs: Inputs, values: Floats) -> Finding:
    """Show the distribution of the net present value in the draws, with zero marked."""
    if np.ptp(values) <= 1e-9 * np.abs(values).max():
        return Finding(SPREAD, f"The net present value is {round_money(inputs, values[0])} in every draw.")
    low, high = np.quantile(values, [0.005, 0.995])
    width = (high - low or np.ptp(values)) / _BINS
    bins, counts = np.unique(np.ceil(np.clip(values, low, high) / width), return_counts=True)  # zero is an edge
    middles, shares = (bins - 0.5) * width, counts / len(values)
    traces = [
        chart.bars(middles[side], shares[side], name, colour, width=0.95 * width, showlegend=True)
        for side, name, colour in ((middles < 0, "Does not pay", chart.RED), (middles > 0, "Pays", chart.BLUE))
        if side.any()
    ]
    drawn = Chart(
        "How the net present value could turn out",
        traces,
        axis("Net present value", inputs.currency, exponentformat="none", rangemode="tozero"),
        axis("Chance", percent=True),
        pd.DataFrame({"net_present_value": values}),
        {"barmode": "overlay", "shapes": [chart.vertical_mark(0, "Zero")]},
        height=280,
    )
    told = f"The chance that it pays is {chance_in_words(float(np.mean(values > 0)))}."
    return Finding(SPREAD, told, drawn)


def _outlook(result: Result[Any]) -> Outlook:
    assert result.outlook
    return result.outlook
