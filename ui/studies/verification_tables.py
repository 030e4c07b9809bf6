"""The editable tables of the verification page: failure modes and the confidence floor."""

from functools import partial

import streamlit as st

from engine.core.inputs import Input
from engine.present.common.typed import NumberBox
from engine.studies.verification.inputs import MOST_REPLACEMENTS, VerificationInputs

from ..controls.table_editor import NumberColumn, rows_editor
from ..session.settings import Settings


def _share(label: str, meaning: str) -> NumberBox:
    return NumberBox(Input(label, meaning, at_least=0, at_most=1, is_share=True))


def modes_editor(settings: Settings[VerificationInputs], place: str) -> None:
    """Draw the table of failure modes. `place` tells apart its two places on the page."""
    values, column = settings.values, st.column_config
    mtbf = NumberBox(
        Input("Mean life", "The mean time between failures (MTBF) of this mode.", above=0), values["time_unit"]
    )
    band = "The band: a share of this mode's failures."
    columns = {
        "name": column.TextColumn("Mode", width=100, default="", help="Its name in your records, if they give one."),
        "mtbf": NumberColumn(mtbf, values["mtbf"], width=90),
        "lower": NumberColumn(_share("Least", band), values["lower"], width=75, required=False),
        "upper": NumberColumn(_share("Greatest", band), values["upper"], width=75, required=False),
        "predicted": column.CheckboxColumn("Predicted", width=85, default=True, help="Untick if it has no algorithm."),
    }
    rows_editor(values["modes"], settings.key("modes"), place, columns, partial(settings.set_input, "modes"))


def floor_editor(settings: Settings[VerificationInputs], place: str) -> None:
    """Draw the table of the confidence floor. `place` tells apart its two places on the page."""
    count = Input("After", "A number of replacements.", at_least=0, at_most=MOST_REPLACEMENTS)
    columns = {
        "replacements": NumberColumn(NumberBox(count, whole=True), width=70),
        "confidence": NumberColumn(_share("At least", "The least confidence allowed."), width=75),
    }
    on_change = partial(settings.set_input, "baseline")
    rows_editor(settings.values["baseline"], settings.key("baseline"), place, columns, on_change)
