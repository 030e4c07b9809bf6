"""The business case, for a study that has costs."""

from functools import partial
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
from ..elements.display import form_cells
from .tool import Tool

_COSTS_FIRST = ("development_cost", "installation_cost", "running_cost", "unit_fee", "fleet_size", "years")


class Business(Tool):
    """The investment's value and payback, and the chance that it pays."""

    label = "Business case"
    side_width = 0.37

    @classmethod
    def suits(cls, study: Study[Any]) -> bool:
        return bool(study.cost_course and presenter(study.name).says_whether_to_buy)

    def controls(self) -> None:
        settings, inputs = self.page.settings, self.baseline.inputs
        ordered = dict.fromkeys((*_COSTS_FIRST, *BusinessInputs.names()))
        names = [name for name in ordered if name in inputs.declared() and name != "lookup_cost"]
        figures, solved = dict(inputs), self.page.result.inputs
        if not solved.use_per_year:
            figures["use_per_year"] = solved.known_year
        mark_origins(self.key().replace(".", "-"), {name: settings.part.origins[name] for name in names})
        for cell, name in form_cells(names, 2):
            item, value, change = BusinessInputs.declared()[name], figures[name], partial(settings.set_input, name)
            with cell:
                if item.kind == "choice":
                    choice(item.about.label, item.about.choices, self.key(name), value, change, help=item.about.help)
                else:
                    box = NumberBox.with_ranges(item, figures)
                    typed_number(box, self.key(name, "typed"), value, change, help=item.about.help)
        st.caption("Every page shares these. Any box takes a range, such as “30k to 90k”.")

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
