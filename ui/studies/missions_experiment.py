"""The missions page's view of the paper's experiment."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from engine.core.inputs import Input
from engine.present.common.typed import NumberBox
from engine.present.studies.missions import experiment as present
from engine.studies.missions.experiment import FACTORS, PAPER_LEVELS, SCALE, Design, read_levels, run_experiment
from engine.studies.missions.inputs import MissionsInputs

from ..controls.view_controls import pick
from ..controls.widgets import mirror, typed_number
from ..elements.chart import show_chart
from ..elements.display import show_sentence, show_table
from ..page import Page
from ..session.cache import cached

_PAPER = {**PAPER_LEVELS, "persistent": False, "tie": Design.tie}
_TIE = NumberBox(Input("Equal within", "", at_least=0, at_most=0.5, is_share=True))


def _design_controls() -> Design:
    """Draw the design's controls and read it. On an `InputError`, what was typed stays in place."""
    typed = st.session_state.setdefault("missions.levels", dict(_PAPER))

    def keep(name: str) -> Callable[[object], None]:
        return partial(typed.__setitem__, name)

    st.caption(f"Edit the levels, as lists or ranges. The typical life is {SCALE:g}; the sidebar does not apply here.")
    for column, (factor, (label, _, _)) in zip(st.columns(len(FACTORS)), FACTORS.items(), strict=True):
        column.text_input(label, max_chars=1000, **mirror(f"missions.{factor}", typed[factor], keep(factor)))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        typed_number(_TIE, "missions.tie", typed["tie"], keep("tie"), width=160)
        st.checkbox("Persistent errors", **mirror("missions.persistent", typed["persistent"], keep("persistent")))
        st.button("Back to the paper's", disabled=typed == _PAPER, on_click=typed.update, args=(_PAPER,))
    levels = {factor: read_levels(factor, typed[factor]) for factor in FACTORS}
    return Design(**levels, persistent=typed["persistent"], tie=typed["tie"])


def experiment_view(page: Page[MissionsInputs]) -> None:
    """Draw the experiment and the controls of its design. It does not depend on the page's inputs."""
    results = st.container()
    design = _design_controls()
    rivals = {policy: name.capitalize() for policy, name in present.RIVALS.items()}
    rival = pick("Compare prediction with", rivals, "missions.rival", "scheduled", shows_label=True)
    with results:
        experiment = cached(run_experiment, design, progress="Solving…")
        show_sentence(present.finding(experiment))
        left, right = st.columns(2)
        with left:
            show_chart(present.gain_histogram(experiment), "experiment_cases")
        with right:
            show_chart(present.outcome_counts(experiment, rival), "experiment_counts")
    show_table(present.count_table(experiment, rival))
    show_table(present.gain_table(experiment))
