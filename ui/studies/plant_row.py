"""One row of the plant, and opening it on the alerts page beside the user's case."""

import streamlit as st

from engine.case.case import Case
from engine.case.examples import example_case
from engine.present.common.text import clipped
from engine.present.studies.plant import cells, words
from engine.studies import OFFER_STUDY, STUDIES, get_study
from engine.studies.plant.inputs import PlantInputs, UnitInputs
from engine.studies.plant.problem import Problem

from ..elements.display import sentence_row, show_table
from ..frame.navigation import page_file
from ..page import Page
from ..session.workspace import Example


def show_row(page: Page[PlantInputs]) -> None:
    """Draw a chosen row's value and figures, and a button that opens it beside the user's case."""
    result, settings = page.result, page.settings
    problem = Problem.of(result.inputs, page.data)  # type: ignore[arg-type]
    plan = words.ranked(result)
    name = st.selectbox("Row", plan["name"].tolist(), key=settings.key("row"), width=420)
    at = plan.index[plan["name"] == name][0]
    row = problem.priced.rows[at]
    unit = row.inputs(result.inputs)
    with sentence_row(words.row_sentence(result, plan.loc[at])):
        is_asked = st.button(f"Open on “{STUDIES[OFFER_STUDY].title}”", icon=":material/arrow_forward:")
    show_table(cells.row_table(result.inputs, row, unit))
    if is_asked:
        examples = {item.name for item, _ in settings.part.examples} - row.own.keys()
        case = _case_of(unit, examples | (row.own.keys() - row.typed if problem.register.is_simulated else set()))
        label = f"“{clipped(name, 60)}” from the plant, with no set-up cost"
        settings.work.show_example(Example(OFFER_STUDY, label, case))
        st.switch_page(page_file(OFFER_STUDY))


def _case_of(unit: UnitInputs, examples: set[str]) -> Case:
    """Make a case of one row, in which the plant's example values are still marked as examples."""
    values = unit.as_given()
    typed = values.keys() - examples | {"development_cost", "running_cost"}
    return example_case(get_study(OFFER_STUDY), values, typed)
