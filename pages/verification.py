"""Do the field records prove the requirement?"""

from functools import partial

import streamlit as st

from engine.present.common.text import to_csv
from engine.present.studies.verification import charts, words
from engine.studies.verification import STUDY, inputs, views
from engine.studies.verification.rows import Mode
from ui.controls.view_controls import offer
from ui.elements.chart import Cell, show_chart
from ui.elements.display import sentence_row, show_download, show_for_copying, show_sentence, show_table
from ui.frame.main_chart import show_main_chart
from ui.frame.sidebar import Sidebar
from ui.frame.study_page import Tabs, show_question_and_answer, show_sidebar_and_tabs
from ui.page import Page
from ui.studies import verification_evidence as evidence
from ui.studies.own_files import log_controls
from ui.studies.verification_tables import floor_editor, modes_editor

Verification = Page[inputs.VerificationInputs]


def download(page: Verification, table: str, label: str) -> None:
    """Draw a button that saves one of the result's tables."""
    rows = page.result.tables[table]
    show_download(label, lambda: to_csv(rows), f"{table}.csv")


def grid(page: Verification) -> None:
    """Draw the requirement and the main chart, on which a click adopts counts."""

    def adopt(cell: Cell) -> None:
        page.settings.change(replacements=round(cell.x), misses=round(cell.y))

    typed = page.data is None
    if words.is_above_band(page.result):
        offer(words.one_sided_offer(page.result), lambda: page.settings.change(upper=1.0))
    caption = "Click a cell to try its counts." * typed
    show_main_chart(page, "confidence_grid", adopt if typed else None, caption)
    st.caption("The requirement, worded for a contract:")
    show_for_copying(words.requirement_sentence(page.result.inputs))


def true_share(page: Verification) -> None:
    """Draw the posterior, and the chance of each count of misses."""
    left, right = st.columns(2)
    with left:
        show_chart(charts.posterior(page.result), "posterior", caption="The dark area is the confidence.")
    with right:
        show_chart(charts.miss_chances(page.result), "miss_chances")


def how_many(page: Verification) -> None:
    """Draw the replacements that verify each count of misses."""
    limits = "For each count of misses, the requirement is proven while the replacements lie between these limits."
    with sentence_row(f"{limits} {words.fleet_sentence(page.result.inputs)}"):
        download(page, "windows", "Download")
    show_table(words.window_table(page.result))


def modes(page: Verification) -> None:
    """Draw the table of failure modes, their confidence, and a map of two of them."""
    result, settings = page.result, page.settings
    table = result.tables.get("modes")
    left, right = st.columns([6, 5])
    with left:
        st.caption("One row for each way of failing, with the share to be avoided. Click the blank row to add one.")
        modes_editor(settings, "tab")
        if table is not None and not result.inputs.modes:
            st.button("List the modes in my records", on_click=lambda: settings.change(modes=recorded_modes(page)))
        elif not result.inputs.modes:
            example = STUDY.presets[-1].changes["modes"]
            st.button("Start from an example with two", on_click=lambda: settings.change(modes=example))
        if table is not None:
            show_table(words.mode_table(result))
            download(page, "modes", "Download")
    with right:
        if table is None or len(table) < 2:
            st.info("With two or more predicted modes, a map here shows where their true shares may lie.")
            return
        chart_place, names = st.container(), list(table["mode"])
        first, second = (
            column.selectbox(side, range(len(names)), start, names.__getitem__, key=settings.key(side, len(names)))
            for column, side, start in zip(st.columns(2), ("Across", "Up"), (0, 1), strict=True)
        )
        with chart_place:
            show_chart(charts.pair_map(result, page.call(views.pair_map, first, second), first, second), "mode_pair")


def recorded_modes(page: Verification) -> tuple[Mode, ...]:
    """List the recorded modes, with MTBFs that split the component's failures in their proportions."""
    used, table = page.result.inputs, page.result.tables["modes"]
    return tuple(
        Mode(name=name, mtbf=float(f"{used.mtbf / share:.4g}"), lower=used.lower, upper=used.upper)
        for name, share in zip(table["mode"], table["share"], strict=True)
    )


def growth(page: Verification) -> None:
    """Draw a campaign's confidence, with the editor of its confidence floor."""
    result, settings, campaign = page.result, page.settings, page.call(views.growth)
    left, right = st.columns([7, 2])
    with left:
        with sentence_row(words.growth_sentence(result, campaign)):
            if campaign.simulated:
                st.button("Another trial", on_click=lambda: settings.change(seed=result.inputs.seed + 1))
        caption = "Load yours under “Your data”." if campaign.simulated else ""
        if campaign.is_thinned:
            caption += " Every replacement is judged, but only some are drawn."
        show_chart(charts.growth(result, campaign), "growth", caption=caption)
        if "units" in result.tables:
            download(page, "units", "Each logged unit's warning")
    with right:
        st.caption("Confidence floor: a trial fails if it drops below these points. Click the blank row to add one.")
        floor_editor(settings, "tab")
        suggestion = () if result.inputs.baseline else views.suggested_floor(result.inputs)
        st.button("Suggest one" if suggestion else "Clear it", on_click=lambda: settings.change(baseline=suggestion))


def plan_risk(page: Verification, simulate: bool = False) -> None:
    """Draw a trial's chance of passing and its length against the true share, with simulated points if `simulate`."""
    result, curve = page.result, page.call(views.risk_curve, progress="Following every trial…")
    simulated = page.call(views.simulated_risks, progress="Simulating…") if simulate else None
    risks = f"{words.trial_sentence(result)} {words.plan_sentence(result)}"
    show_sentence(risks if simulated is None else words.simulation_check(result, simulated))
    left, right = st.columns([3, 2])
    with left:
        caption = "Shares that meet the requirement are shaded."
        show_chart(charts.pass_chances(result, curve, simulated), "pass_chances", caption=caption)
    with right:
        show_chart(charts.expected_sample(result, curve, simulated), "expected_sample")
    if not simulate and len(passes := words.false_passes(result, curve)):
        show_table(passes)


def table_editors(page: Verification) -> None:
    """Draw the tables alone. The tabs go when the inputs are refused, and the fault may lie in a table."""
    for name, editor in (("modes", modes_editor), ("baseline", floor_editor)):
        if page.settings.values[name]:
            st.markdown(f"**{STUDY.inputs.declared()[name].about.label}**")
            editor(page.settings, "alone")


page = show_question_and_answer(STUDY)
sidebar = Sidebar(
    controls=evidence.main_controls(page),
    groups=(
        inputs.REQUIREMENT,
        inputs.PLAN,
        inputs.FLEET,
        inputs.MODES,
        inputs.SHADOW,
        inputs.PRIOR,
        inputs.SIMULATION,
    ),
    data_controls=log_controls,
    below_controls=evidence.file_remark,
    extras={inputs.SHADOW: evidence.shadow_controls},
)
tabs = Tabs(
    answer=grid,
    details={
        "Records needed": how_many,
        "Trial so far": growth,
        "Risks of a trial": plan_risk,
        "Ways of failing": modes,
    },
    paper={
        "True share avoided": true_share,
        "Check by simulation": partial(plan_risk, simulate=True),
    },
    unsolved=table_editors,
)
show_sidebar_and_tabs(page, sidebar, tabs)
