"""One input with its break-even, and the specification for a supplier."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from engine.core.study import Study
from engine.explore import break_even, scan
from engine.explore.baseline import ADVANTAGE
from engine.explore.specification import metric_limits
from engine.present.common.finding import Finding
from engine.present.common.text import for_markdown
from engine.present.report.page import findings_html
from engine.present.tools import specification
from engine.present.tools.break_even import break_even_finding
from engine.present.tools.sensitivity import curve_finding

from ..controls.view_controls import model_toggle, wants_model
from ..elements.display import show_download
from ..page import View
from .tool import Tool, ToolOfAxes


@dataclass(frozen=True)
class OneInput(ToolOfAxes):
    """The levels of one input at which the decision flips, any other result against it, or the study's own curves."""

    families: Mapping[str, View[Any]] = field(default_factory=dict)
    """By an input's name: the view of the study's own curves at several levels of that input."""
    label = "One input"

    @property
    def family(self) -> View[Any] | None:
        """The view of the study's own curves at several levels of the chosen input, if it has one."""
        return self.families.get(self.ranges[0].name)

    def controls(self) -> None:
        super().controls()
        if self.family:
            st.caption("Further down are the curves over time, at several levels of this input.")
        elif self.families:
            names = [label for name, label in self.variable_labels().items() if name in self.families]
            st.caption(for_markdown(f"Curves over time are drawn too for: {'; '.join(names)}."))

    def findings(self) -> list[Finding]:
        if self.output == ADVANTAGE:
            return [break_even_finding(self.baseline, self.run(break_even, *self.ranges, self.points))]
        return [curve_finding(self.baseline, self.run(scan, self.ranges, self.points), self.output)]

    def show(self) -> None:
        super().show()
        if self.family:
            self.family(self.page)


class Specification(Tool):
    """The limit on each of an algorithm's metrics, to hand to a supplier."""

    label = "Supplier's specification"

    @classmethod
    def suits(cls, study: Study[Any]) -> bool:
        return study.specification is not None

    def findings(self) -> list[Finding]:
        limits = self.run(metric_limits, wants_model(self.page.settings))
        return [specification.specification_finding(self.baseline, limits)]

    def show(self) -> None:
        if self.baseline.replays_log:
            model_toggle(self.page.settings)
        self.show_findings()
        parts = [*self.findings(), specification.definitions(self.baseline, wants_model(self.page.settings))]
        show_download(
            "Download it for the supplier",
            lambda: findings_html("Requirements for a prognostic algorithm", parts),
            "specification.html",
            help="One file with the limits and their definitions. It holds none of your costs.",
        )
