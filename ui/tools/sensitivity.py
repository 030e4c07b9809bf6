"""The tools that vary several inputs."""

from collections.abc import Callable

import streamlit as st

from engine.core.bands import at_levels
from engine.explore import scan, sobol, tornado
from engine.explore.sobol import solves_needed
from engine.present.common.finding import Finding
from engine.present.tools import sensitivity

from ..elements.chart import Cell
from .tool import ToolOfAxes, ToolOfSeveralInputs

_SAMPLES = (32, 64, 128, 256, 512, 1024)
_USUAL_SAMPLES = 128


class Tornado(ToolOfSeveralInputs):
    """Each chosen input at both ends of its range, one at a time."""

    label = "What matters most"

    def usual(self) -> list[str]:
        return [span.name for span in self.baseline.usual_ranges()]

    def controls(self) -> None:
        self.choose_output()
        self.choose_ranges("Inputs to vary")

    def findings(self) -> list[Finding]:
        return [sensitivity.tornado_finding(self.baseline, self.run(tornado, self.ranges), self.output)]


class Map(ToolOfAxes):
    """A result over two inputs. A click adopts a cell's values."""

    label = "Two inputs"
    axes = ("Across", "Up")
    caption = "Click a cell to adopt its values."

    def findings(self) -> list[Finding]:
        return [sensitivity.map_finding(self.baseline, self.run(scan, self.ranges, self.points), self.output)]

    def on_click(self) -> Callable[[Cell], None]:
        inputs, names = self.baseline.inputs, [span.name for span in self.ranges]

        def adopt(cell: Cell) -> None:
            self.page.settings.change(**at_levels(inputs, dict(zip(names, cell, strict=True))))

        return adopt


class Sobol(ToolOfSeveralInputs):
    """The share of a result's variance that each uncertain input causes."""

    label = "All at once"

    def usual(self) -> list[str]:
        own, usual = [span.name for span in self.baseline.usual_ranges()], self.baseline.usual_variables()
        return own if own != usual and len(own) > 1 else list(dict.fromkeys([*usual[:3], usual[-1]]))

    @property
    def samples(self) -> int:
        """The chosen size of the sample."""
        return int(self.chosen("samples", _SAMPLES, _USUAL_SAMPLES))

    @property
    def request(self) -> tuple[object, ...]:
        """Everything that the indices depend on, to tell whether the last run still stands."""
        data = self.page.data
        return self.page.inputs, data and data.digest, self.ranges, self.output, self.samples

    def controls(self) -> None:
        self.choose_output()
        self.choose_ranges("Uncertain inputs")
        options = {samples: f"{solves_needed(len(self.ranges), samples):,} trials" for samples in _SAMPLES}
        self.choose(
            "Effort", "samples", options, self.samples, help="More trials give narrower ranges. The method is Sobol's."
        )

    def findings(self) -> list[Finding]:
        """None until the user asks, as this is by far the longest run."""
        if self.choices.get("done") != self.request and not st.session_state.get(self.key("start")):
            return []
        indices = self.run(sobol, self.ranges, self.output, self.samples)
        self.choices["done"] = self.request
        return [sensitivity.sobol_finding(self.baseline, indices)]

    def show_findings(self) -> None:
        invitation = st.empty()
        if self.choices.get("done") != self.request:
            with invitation.container():
                st.markdown(
                    "Which input is most worth pinning down? This varies all the chosen ones together, and finds how "
                    "much of the doubt in the result each causes. It stops if you change anything."
                )
                st.button("Work it out", type="primary", key=self.key("start"))
        super().show_findings()
        if self.choices.get("done") == self.request:
            invitation.empty()
