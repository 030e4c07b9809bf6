"""The form for a supplier's claims and price."""

from functools import partial
from typing import Any

import streamlit as st

from engine.case.origins import example_figures
from engine.core.inputs import Values
from engine.present.common.text import for_markdown
from engine.present.common.typed import NumberBox
from engine.studies.alerts.inputs import CLAIMS

from ..controls.case import mark_origins, show_examples
from ..controls.widgets import typed_number
from ..elements.display import form_cells
from ..session.settings import Settings

_PREFIX = "offer"
_LABELS = {"false_alerts_per_year": "False alerts a unit-year", "unit_fee": "Fee a unit-year"}
_NAMES = *CLAIMS, "development_cost", "installation_cost", "unit_fee"


def show_form(settings: Settings[Any], has_offer: bool, solved: Values) -> None:
    """Draw the offer's figures, with any that a log supplied. Until there is an offer, the boxes are empty."""
    values, origins, declared = settings.values, settings.part.origins, settings.study.inputs.declared()
    values = dict(values) | {
        name: float(f"{solved[name]:.3g}") for name in CLAIMS if origins[name] == "file" and solved
    }
    for cell, name in form_cells(_NAMES, 3):
        box = NumberBox.with_ranges(declared[name], values).named(_LABELS.get(name, declared[name].about.label))
        with cell:
            typed_number(
                box,
                f"{_PREFIX}.{name}.typed",
                values[name] if has_offer or origins[name] != "example" else None,
                partial(settings.set_input, name),
                placeholder=f"Such as {box.text(values[name])}",
                help=for_markdown(declared[name].about.help),
            )
    mark_origins(_PREFIX, {name: origins[name] for name in _NAMES if has_offer})
    st.caption("Unsure of a figure? Type a range in any box, such as “50% to 90%”.")
    of_equipment = {item.name for item, _ in example_figures(settings.case, None)}
    examples = [pair for pair in settings.part.examples if has_offer and pair[0].name not in of_equipment]
    show_examples(settings, "Confirm the other example values", examples, values, _PREFIX)
