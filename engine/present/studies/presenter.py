"""What each folder beside this file provides, as `PRESENTER`, and how to find it by the study's name."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from importlib.resources import files
from typing import Any

import pandas as pd

from ...core.study import Result
from ..common.chart import Chart
from ..common.finding import Finding
from ..common.verdict import Headline, Verdict


@dataclass(frozen=True)
class Presenter:
    """The functions that turn one study's result into what its page, the memo and the command line show."""

    package: str
    """The `__name__` of the folder that holds `method.md`."""
    verdict: Callable[[Result[Any]], Verdict]
    headlines: Callable[[Result[Any]], list[Headline]]
    overview: Callable[[Result[Any]], pd.DataFrame]
    """The summary as a table of text."""
    main_chart: Callable[[Result[Any]], Chart]
    findings: Callable[[Result[Any]], list[Finding]] = lambda result: []
    """The study's own findings beyond its verdict, which every memo holds and the command line prints."""
    policy_names: Mapping[str, str] = field(default_factory=dict)
    """For a policy whose usual label would mislead in this study."""
    caption: Callable[[Result[Any]], str] = lambda result: ""
    """Follows the main chart's title: how to read it beside the verdict."""
    says_whether_to_buy: bool = True
    """False for a study whose verdict advises on something else, so that no word on the investment is added."""
    purchase: Callable[[Result[Any]], str] = lambda result: "Buy it"
    """With ranges: the action of buying, in the study's words."""
    beside_ranges: Callable[[Result[Any]], list[Headline]] | None = None
    """With ranges: the study's own figures, to follow the expected value and the chance that it pays."""
    terms: Callable[[Result[Any]], Mapping[str, str]] = lambda result: {}
    """Rows for a memo's first page, in the place of the usual ones. Under "Price" stands what buying would take."""
    counts: Callable[[Result[Any]], str] = lambda result: ""
    """The evidence in counts, for a memo's first page."""
    next_step: Callable[[Result[Any]], str] = lambda result: (
        "set this beside the supplier's price, in a study with costs"
    )
    """What to do first, as a clause, for a study that does not say whether to buy."""
    without_buying: Callable[[Result[Any]], str] = lambda result: ""
    """What to do instead of buying, as a clause."""
    key_names: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """The label and the unit of each summary key that only this study has, by what stands after any dot."""

    def method(self) -> str:
        """The study's formulas, assumptions, limits and citation, as Markdown."""
        return (files(self.package) / "method.md").read_text(encoding="utf-8")


def presenter(study: str) -> Presenter:
    """The presenter of the study with this name."""
    found: Presenter = import_module(f".{study}", __package__).PRESENTER
    return found
