"""The business case, for a study that has costs."""

from typing import Any

import streamlit as st

from engine.core.business_inputs import BusinessInputs
from engine.core.errors import MissingInput
from engine.core.study import Study
from engine.explore import business
from engine.present.common.finding import Finding
from engine.present.common.typed import NumberBox
from engine.present.studies.presenter import presenter
from engine.present.tools.business import business_finding
from engine.present.tools.outlook import spread_finding

from ..controls.case import mark_origins
from ..controls.widgets import choice, typed_number
from .tool import Tool

_COSTS_FIRST = ("development_cost", "installation_cost", "running_cost", "unit_fee", "fleet_size", "years")


class Business(Tool):
    """The investment's value and payback, and the chance that it pays."""

    label = "Business case"
    side_width = 0.37

    @classmethod
    def suits(cls, study: Study[Any]) -> bool:
        return bool(study.cost_course and presenter(study.name).says_whether_to_buy)

    def _figure_control(self, name: str, value: Any) -> None:
        item = BusinessInputs.declared()[name]

        def change(new: Any) -> None:
            self.page.settings.change(**{name: new})

        if item.kind == "choice":
            choice(item.about.label, item.about.choices, self.key(name), value, change, help=item.about.help)
        else:
            box = NumberBox.with_ranges(item, dict(self.baseline.inputs))
            typed_number(box, self.key(name, "typed"), value, change, help=item.about.help)

    def _figure_controls(self) -> None:
        part, inputs = self.page.settings.part, self.baseline.inputs
        names = [
            name
            for name in dict.fromkeys((*_COSTS_FIRST, *BusinessInputs.names()))
            if name in inputs.declared() and name != "lookup_cost"
        ]
        figures = dict(inputs) | (
            {} if self.page.result.inputs.use_per_year else {"use_per_year": self.page.result.inputs.known_year}
        )
        mark_origins(self.key().replace(".", "-"), {name: part.origins[name] for name in names})
        for first in range(0, len(names), 2):
            row = st.columns(2, gap="xsmall", vertical_alignment="bottom")
            for column, name in zip(row, names[first : first + 2], strict=False):
                with column:
                    self._figure_control(name, figures[name])
        st.caption("Every page shares these. Any box takes a range, such as “30k to 90k”.")

    def controls(self) -> None:
        self._figure_controls()

    def findings(self) -> list[Finding]:
        inputs = self.page.result.inputs
        if not inputs.known_year:
            raise MissingInput(
                f"How many {inputs.time_unit or 'time units'} does a unit run in a year? Enter that as “Use in a year”."
            )
        case = business.business_case(self.baseline)
        findings = [business_finding(case, self.baseline)]
        if case.decision.evidence.draws and not self.page.result.outlook:
            findings.append(spread_finding(inputs, business.chance_of_paying(self.baseline, None, ()).values))
        return findings
