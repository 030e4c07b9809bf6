"""The parts of the alerts page that lead beyond one offer: its rivals, and the trial that would prove it."""

import streamlit as st

from engine.data.records.alerts.log import AlertLog
from engine.present.common.typed import NumberBox
from engine.present.studies.alerts import findings
from engine.studies import get_study
from engine.studies.alerts.inputs import MOST_OFFERS, AlertsInputs, Offer

from ..controls.table_editor import NumberColumn, table_editor
from ..page import Page
from ..session.settings import Settings

_LABELS = {
    "detection": "Failures caught",
    "mean_warning": "Warning",
    "false_alerts_per_year": "False alerts a year",
    "quoted_precision": "Or: alerts true",
    "development_cost": "Up front",
    "installation_cost": "Fitting, each",
    "running_cost": "Yearly cost",
    "unit_fee": "Yearly fee, each",
}
_LONGEST_TRIAL = 2000
"""In failures."""


def offers_editor(settings: Settings[AlertsInputs], place: str) -> None:
    """Draw the table of the other offers in `settings`. A new row starts as a copy of the page's own offer."""
    values, declared, own = settings.values, AlertsInputs.declared(), _own_offer(settings)
    columns = {
        name: NumberColumn(
            NumberBox.of(declared[name], values).named(label),
            own.get(name),
            required=Offer.model_fields[name].is_required(),
        )
        for name, label in _LABELS.items()
    }
    title = st.column_config.TextColumn("Other offer", default="", max_chars=60)
    table_editor(settings, "offers", place, {"name": title, **columns})


def _own_offer(settings: Settings[AlertsInputs]) -> dict[str, float]:
    """Its false alerts are as the supplier states them: a rate, or a precision."""
    unused = "quoted_precision" if settings.values["quoted_precision"] == "none" else "false_alerts_per_year"
    return {name: settings.values[name] for name in _LABELS if name != unused}


def add_offer_button(settings: Settings[AlertsInputs]) -> None:
    """Draw a button that adds a copy of the page's own offer to the others in `settings`."""
    offers = settings.values["offers"]
    copy = {"name": f"Offer {len(offers) + 2}", **_own_offer(settings)}
    st.button(
        "Add an offer",
        icon=":material/add:",
        disabled=len(offers) >= MOST_OFFERS,
        on_click=lambda: settings.change(offers=(*offers, copy)),
    )


def plan_trial_button(page: Page[AlertsInputs]) -> bool:
    """Draw a button that sets the verification page to the contract's detection and this fleet. True if pressed."""
    result, limits = page.result, findings.contract_limits(page.result)
    if not (limits and 0 < (least := round(limits["detection"] * result.number("catchable_share"), 4)) < 1):
        return False
    tip = "Opens the Verification page with this limit and your fleet, in place of the settings there."
    if st.button("How long must a trial run to prove it?", type="primary", icon=":material/arrow_forward:", help=tip):
        inputs = result.inputs
        in_time = round(result.number("caught_in_time"), 3)
        plan = {
            "lower": least,
            "upper": 1.0,
            "true_fraction": in_time if in_time > least else round((1 + least) / 2, 3),
            "warning_time": inputs.response_time,
            "deadline": _LONGEST_TRIAL,
        }
        if isinstance(page.data, AlertLog) or inputs.life == "observed":  # the life may then not be the case's formula
            plan["mtbf"] = float(f"{result.number('mean_life'):.4g}")
        page.settings.hand_over(get_study("verification"), plan)
        return True
    return False
