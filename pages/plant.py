"""Which equipment first, within a budget?"""

from engine.core.business_inputs import BUSINESS_GROUP
from engine.models.warning_inputs import OFFER, RESPONSE
from engine.present.report.workbook import tables_workbook
from engine.present.studies.plant import findings, words
from engine.present.tools.outlook import information_finding, spread_finding
from engine.studies.plant import STUDY, inputs
from ui.elements.display import sentence_row, show_download, show_sentence, show_table
from ui.frame.main_chart import page_answer, show_main_chart
from ui.frame.sidebar import Sidebar
from ui.frame.study_page import Tabs, show_question_and_answer, show_sidebar_and_tabs
from ui.page import Page
from ui.studies import plant_register as register
from ui.studies.plant_row import show_row
from ui.tools.tool import show_finding

Plant = Page[inputs.PlantInputs]


def answer(page: Plant) -> None:
    """Draw the rows by their value, and what to do about each."""
    show_main_chart(page, "rows")
    told, result = page_answer(page), page.result
    with sentence_row(words.yearly_sentence(result)):
        show_download(
            "The plan (.xlsx)",
            lambda: tables_workbook(findings.plan_sheets(result, str(told.verdict()), told.notes).items()),
            "plan.xlsx",
        )
    show_table(words.overview(result))


def budget(page: Plant) -> None:
    """Draw the plan's value against the budget."""
    show_finding(findings.budget(page.result), "budget")


def ranges(page: Plant) -> None:
    """Draw how the plan's value could turn out, and what is worth finding out."""
    if not (outlook := page.result.outlook):
        show_sentence(
            "Type a range, such as “30k to 90k”, in any box of the sidebar or any cell of the register. If it bears on "
            "equipment that the budget could monitor, this gives the chance that the plan pays."
        )
        return
    show_finding(spread_finding(page.result.inputs, outlook.values), "spread")
    show_finding(information_finding(page.result), "information")


def simulation(page: Plant) -> None:
    """Draw the simulated figures beside the solver's."""
    show_sentence(words.simulation_check(page.result, page.call(STUDY.simulate, progress="Simulating…")))


page = show_question_and_answer(STUDY)
sidebar: Sidebar[inputs.PlantInputs] = Sidebar(
    controls=(
        "budget",
        "detection",
        "mean_warning",
        "false_alerts_per_year",
        "response_time",
        "development_cost",
        "running_cost",
    ),
    groups=(OFFER, RESPONSE, BUSINESS_GROUP, inputs.BLANKS, inputs.SIMULATION),
    suggestions={"budget": "useful_budget"},
)
tabs = Tabs(
    answer=answer,
    details={"Register": register.show_register, "Budget": budget, "One row": show_row, "Ranges": ranges},
    paper={"Check by simulation": simulation},
    unsolved=register.show_register,
)
show_sidebar_and_tabs(page, sidebar, tabs)
