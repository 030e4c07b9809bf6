"""Does prediction pay if repairs only partly restore?"""

from functools import partial

import streamlit as st

from engine.core.formatting import round_step
from engine.core.inputs import Input
from engine.present.common.typed import NumberBox
from engine.present.studies.imperfect import charts, words
from engine.studies.imperfect import STUDY, inputs, notes, views
from ui.controls.view_controls import pick
from ui.controls.widgets import remembered_number
from ui.elements.chart import Cell, show_chart
from ui.elements.display import show_notes, show_sentence, show_table
from ui.frame.main_chart import show_main_chart
from ui.frame.sidebar import Sidebar
from ui.frame.study_page import Tabs, show_question_and_answer, show_sidebar_and_tabs
from ui.page import Page
from ui.studies import imperfect_data as data

Imperfect = Page[inputs.ImperfectInputs]
SAMPLE_LIVES = 20


def policy_map(page: Imperfect) -> None:
    """Draw the main chart, on which a click adopts a policy, and the policies' table."""

    def adopt(cell: Cell) -> None:
        page.settings.change(interval=float(cell.x), threshold=float(cell.y))

    show_main_chart(page, "policy_map", adopt, "Click a cell to try it.")
    show_table(words.overview(page.result))
    show_notes([f"{notes.assumptions(page.result)} Change these under “{inputs.ASSUMPTIONS}”."])


def simulation(page: Imperfect) -> None:
    """Draw the cost of the user's policy from a separate simulation."""
    show_sentence(words.simulation_check(page.result, page.call(STUDY.simulate, progress="Simulating…")))


def use_the_best(page: Imperfect) -> None:
    """Draw the sidebar's button that adopts the best predictive policy."""
    if result := page.solved:
        best = {name: result.number(f"best.{name}") for name in ("interval", "threshold")}
        st.button(
            "Use the best settings for prediction",
            disabled=all(getattr(result.inputs, name) == value for name, value in best.items()),
            on_click=lambda: page.settings.change(**best),
        )


def prices(page: Imperfect) -> None:
    """Draw the cost and the best policy against one price."""
    labels = {name: STUDY.inputs.declared()[name].about.label for name in inputs.PRICE_NAMES}
    name = pick("Vary the price of", labels, page.settings.key("price"))
    table = page.call(views.price_curve, name)
    left, right = st.columns(2)
    with left:
        show_chart(charts.cost_by_price(page.result, table), "cost_by_price")
    with right:
        show_chart(charts.policy_by_price(page.result, table), "policy_by_price")


def wrong_process(page: Imperfect) -> None:
    """Draw what it costs to assume the wrong repair process."""
    table = page.call(views.wrong_process, progress="Trying both patterns of repair…")
    if table.empty:
        st.info("This case has no repairs to be wrong about. Under “Repairs” in the sidebar, choose how they come.")
        return
    show_sentence(words.wrong_process_finding(page.result, table))
    show_chart(charts.wrong_process(page.result, table), "wrong_process")
    show_table(words.wrong_process_table(page.result, table))


def wear_paths(page: Imperfect) -> None:
    """Draw sample units' wear, and the predictions for one."""
    left, right = st.columns(2)
    with left:
        paths = charts.sample_paths(page.result, page.call(views.sample_paths))
        show_chart(paths, "wear_paths", caption="A repair removes some wear, and does not slow it.")
    with right:
        unit = st.session_state.get("imperfect.unit", 1)
        table = page.call(views.predictions_along_a_life, unit)
        if table.empty:
            st.info("No sample unit fails before the service limit, so there is no true life to compare with.")
            return
        show_chart(
            charts.predictions(page.result, table), "predictions", caption="A good prediction stays in the green cone."
        )
        st.button("Another unit", on_click=lambda: st.session_state.update({"imperfect.unit": unit % SAMPLE_LIVES + 1}))


def remaining_life(page: Imperfect, with_paper: bool = False) -> None:
    """Draw the life left to a unit of a given age and reading, and the paper's curve if `with_paper`."""
    used = page.result.inputs
    span = used.allowed_wear()

    def number(label: str, name: str, start: float, extent: float, least: float | None = 0.0) -> float:
        # The key holds the scale, so that another component starts from values that suit it.
        key = f"imperfect.{name}.{used.start_level:g}.{used.failure_level:g}.{used.service_limit:g}"
        step = round_step(extent / 100)
        value = float(f"{round(start / step) * step:.10g}")
        return float(remembered_number(NumberBox(Input(label, "", at_least=least)), key, value, width=170))

    with st.container(horizontal=True, vertical_alignment="bottom"):
        age = number(f"A unit of age ({used.time_unit})", "age", used.service_limit / 6, used.service_limit)
        level = number("with a reading of", "level", used.as_level(0.6 * span), span, least=None)
        recovered = 0.0
        if used.predictor == "learning" and used.repairs != "none":
            recovered = number("whose repairs removed", "recovered", 0, span)
    life = page.call(views.remaining_life, age, level, recovered)
    show_sentence(words.remaining_life(page.result, life))
    caption = "The paper's curve keeps negative wear rates, and credits repairs that would come after failure."
    if "paper" not in life.table:
        caption = "The paper has no formula for this case."
    show_chart(charts.remaining_life(page.result, life, with_paper), "remaining_life", caption=caption * with_paper)


page = show_question_and_answer(STUDY)
sidebar = Sidebar(
    controls=("inspection_cost", "corrective_cost", "preventive_cost", "repair_cost", "interval", "threshold"),
    groups=(inputs.POLICY, inputs.PRICES, inputs.WEAR, inputs.REPAIRS, inputs.ASSUMPTIONS, inputs.MAP),
    below_controls=use_the_best,
)
tabs = Tabs(
    answer=policy_map,
    details={
        "Prices": prices,
        "Wear over time": wear_paths,
        "Life left": remaining_life,
        "If repairs differ": wrong_process,
        "Your units": data.units_view,
    },
    paper={
        "The paper's formula": partial(remaining_life, with_paper=True),
        "Check by simulation": simulation,
    },
    unsolved=data.fit_view,
)
show_sidebar_and_tabs(page, sidebar, tabs)
