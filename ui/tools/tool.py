"""What the shared tools have in common: remembered choices, cached runs and the display of a finding."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar, TypeVar

import streamlit as st

from engine.core.inputs import Inputs
from engine.core.study import Progress, Study
from engine.data.records.columns.roles import Dataset
from engine.explore.baseline import ADVANTAGE, Baseline
from engine.explore.ranges import Range, full_range, is_whole, nearby_range
from engine.explore.sensitivity import POINTS
from engine.present.common.finding import Finding
from engine.present.common.text import for_markdown
from engine.present.common.typed import NumberBox
from engine.present.report.fragments import headlines_html
from engine.present.tools import labels
from engine.studies import get_study

from ..controls.widgets import choice, mirror, typed_number
from ..elements.chart import Cell, show_chart
from ..elements.display import problems_shown, show_notes, show_sentence, show_table
from ..page import Page

Outcome = TypeVar("Outcome")
_BOX_WIDTH = 108
_SMALL_FIGURES = (
    "<style>.finding .headlines { grid-template-columns: repeat(4, auto); margin: 0; gap: 0.7rem; }"
    ".finding .headlines .value { font-size: 1.3rem; }</style>"
)


def _on_baseline(
    inputs: Inputs,
    data: Dataset | None,
    study: str,
    function: Callable[..., Outcome],
    *arguments: Hashable,
    progress: Progress,
) -> Outcome:
    return function(Baseline.of(get_study(study), inputs, data), *arguments, progress=progress)


@dataclass(frozen=True)
class Tool:
    """A tool on a study's page. Its findings follow from remembered choices, so the memo needs no widget drawn."""

    page: Page[Any]
    label: ClassVar[str]
    side_width: ClassVar[float] = 0.3
    """The share of the page's width that the controls take."""
    caption: ClassVar[str] = ""
    """Under each of its charts."""

    @classmethod
    def suits(cls, study: Study[Any]) -> bool:
        """Say whether the tool can work on this study."""
        return True

    def controls(self) -> None:
        """Draw the controls that change the tool's choices."""
        raise NotImplementedError

    def findings(self) -> list[Finding]:
        """Run the tool with its present choices. Raises `InputError`."""
        raise NotImplementedError

    def show(self) -> None:
        """Draw the findings beside the controls."""
        # The controls come first, so that they can be used while a long run is in progress.
        main, side = st.columns([1 - self.side_width, self.side_width], gap="medium")
        with side, st.container(gap="xsmall"):
            self.controls()
        with main, problems_shown():
            self.show_findings()

    def show_findings(self) -> None:
        """Draw the findings."""
        with st.container(gap=None):
            findings = self.findings()
        for position, finding in enumerate(findings):
            show_finding(finding, self.key("chart", position).replace(".", "_"), self.on_click(), self.caption)

    def on_click(self) -> Callable[[Cell], None] | None:
        """What a click on a cell of its chart does, if anything."""
        return None

    @property
    def baseline(self) -> Baseline:
        """The page's solved problem, from which the tool starts."""
        return Baseline(self.page.settings.study, self.page.result, self.page.data)

    @property
    def choices(self) -> dict[str, Any]:
        """What the user has chosen in this tool. Changes to the dictionary last for the session."""
        choices: dict[str, Any] = st.session_state.setdefault(self.key("choices"), {})
        return choices

    def key(self, *parts: object) -> str:
        """Make a key of the session's state that belongs to this tool."""
        return self.page.settings.key(type(self).__name__.lower(), *parts)

    def run(self, function: Callable[..., Outcome], *arguments: Hashable) -> Outcome:
        """Call a function on the baseline, cached. It shows progress, and stops when the user moves on."""
        study = self.page.settings.study.name
        outcome: Outcome = self.page.call(_on_baseline, study, function, *arguments, progress="Working it out…")
        return outcome

    def chosen(self, name: str, options: Sequence[Any], default: Any) -> Any:
        """Give the user's choice if it is still among the options, or else the default."""
        return self.choices[name] if self.choices.get(name) in options else default

    def choose(self, label: str, name: str, options: Mapping[Any, str], value: Any, **more: Any) -> None:
        """Draw a select box for one of the tool's choices."""
        choice(label, options, self.key(name), value, partial(self.choices.__setitem__, name), **more)

    @property
    def output(self) -> str:
        """The key of the result that is shown."""
        return str(self.chosen("output", list(self.baseline.present_outputs()), ADVANTAGE))

    def choose_output(self) -> None:
        """Draw the choice of the result that is shown."""
        self.choose("Result shown", "output", labels.outputs(self.baseline), self.output)

    def variable_labels(self) -> dict[str, str]:
        """The label of everything that can be varied, by name."""
        return {name: labels.label_of(self.baseline.inputs, name) for name in self.baseline.variables()}


class ToolOfSeveralInputs(Tool):
    """Varies any number of inputs, each near its present level."""

    def usual(self) -> list[str]:
        """The names of the inputs that are varied until the user chooses."""
        raise NotImplementedError

    @property
    def ranges(self) -> tuple[Range, ...]:
        """The range of each chosen input."""
        names, possible = self.choices.get("names", self.usual()), self.baseline.variables()
        return tuple(nearby_range(self.baseline.inputs, name) for name in names if name in possible)

    def choose_ranges(self, label: str) -> None:
        """Draw the choice of inputs to vary."""
        options, names = self.variable_labels(), [span.name for span in self.ranges]
        arguments = mirror(self.key("names"), names, partial(self.choices.__setitem__, "names"))
        chosen = arguments.pop("value")
        st.multiselect(label, list(options), chosen, options.__getitem__, placeholder="Choose inputs", **arguments)
        st.caption("Each takes the range in its own box, such as “30k to 90k”, or else a fifth either way.")


class ToolOfAxes(Tool):
    """Has an input, over its full range, on each of its axes."""

    axes: ClassVar[tuple[str, ...]] = ("Input",)

    def range_of(self, name: str) -> Range:
        """Give the user's range for an input, or one that follows its present value."""
        typed: Range | None = self.choices.get("ranges", {}).get(name)
        return typed or full_range(self.baseline.inputs, name)

    def edit_range(self, name: str) -> None:
        """Draw the boxes for both ends of an input's range."""
        span, inputs = self.range_of(name), self.baseline.inputs
        item = inputs.declared()[name]
        box = replace(NumberBox.of(item, dict(inputs)), whole=is_whole(item))

        def change(end: str, level: float) -> None:
            ranges = self.choices.setdefault("ranges", {})
            ranges[name] = ranges.get(name, span)._replace(**{end: level})

        st.caption(for_markdown(f"From and to (now {labels.show_present(inputs, name)})"))
        with st.container(horizontal=True, gap="xsmall", wrap=False):
            for end, level in (("low", span.low), ("high", span.high)):
                named, typed = box.named(f"{box.about.label}, {end} end"), partial(change, end)
                typed_number(named, self.key(name, end), level, typed, label_visibility="collapsed", width=_BOX_WIDTH)

    @property
    def ranges(self) -> tuple[Range, ...]:
        """The range of the input on each axis."""
        names, usual = self.baseline.variables(), self.baseline.usual_variables()
        return tuple(self.range_of(self.chosen(axis, names, usual[place])) for place, axis in enumerate(self.axes))

    @property
    def points(self) -> int | None:
        """The chosen number of points along an axis, or None for automatic."""
        return self.choices.get("points") or None

    def controls(self) -> None:
        """Draw the choice of each axis's input and range, of the result and of the number of points."""
        names = [span.name for span in self.ranges]
        for place, (axis, name) in enumerate(zip(self.axes, names, strict=True)):
            self.choose(axis, axis, self.variable_labels(), name)
            if name not in names[:place]:
                self.edit_range(name)
        if self.choices.get("ranges"):
            st.button("Reset the ranges", key=self.key("reset"), on_click=self.choices.pop, args=("ranges", None))
        self.choose_output()
        options = {0: "Automatic"} | {count: f"{count} points" for count in POINTS[len(self.axes)][::-1]}
        tip = "Automatic takes fewer points when each is slow to solve."
        self.choose("Detail", "points", options, self.points or 0, help=tip)


def show_finding(finding: Finding, key: str, on_click: Callable[[Cell], None] | None = None, caption: str = "") -> None:
    """Draw a finding. The other arguments go to `show_chart`."""
    with st.container(gap="xsmall"):
        show_sentence(finding.sentence)
        if finding.headlines:
            st.html(f'{_SMALL_FIGURES}<div class="finding">{headlines_html(finding.headlines)}</div>')
        if finding.chart:
            show_chart(finding.chart, key, on_click, caption)
        if finding.table is not None:
            show_table(finding.table)
        show_notes(finding.notes)
