"""The parts of the alerts page that lead beyond one offer: its rivals, and the trial that would prove it."""

from typing import Any

import streamlit as st

from engine.data.records.alerts.log import AlertLog
from engine.present.common.typed import NumberBox
from engine.present.studies.alerts import findings
from engine.studies import get_study
from engine.studies.alerts.inputs import MOST_OFFERS, AlertsInputs, Offer

from ..controls.table_editor import NumberColumn, Rows, rows_editor
from ..frame.navigation import page_file
from ..page import Page
from ..session.settings import Settings

_LABELS = {
    "detection": "Caught",
    "mean_warning": "Warning",
    "false_alerts_per_year": "False a year",
    "quoted_precision": "Or: true",
    "development_cost": "Up front",
    "installation_cost": "Fitting",
    "running_cost": "Yearly",
    "unit_fee": "Fee, each",
}
_FALSE_ALERTS = "false_alerts_per_year", "quoted_precision"
_LONGEST_TRIAL = 2000
"""In failures."""


def offers_editor(settings: Settings[AlertsInputs], place: str) -> None:
    """Draw the table of the other offers. A new row starts as a copy of the page's own offer."""
    values, declared, own = settings.values, AlertsInputs.declared(), _own_offer(settings)
    columns = {
        name: NumberColumn(
            NumberBox.of(declared[name], values).named(label),
            own.get(name),
            required=Offer.model_fields[name].is_required(),
        )
        for name, label in _LABELS.items()
    }
    title = st.column_config.TextColumn("Offer", default="", max_chars=60)

    def change(rows: Rows) -> None:
        olds = [*map(dict, values["offers"]), *[own] * len(rows)]
        settings.change(offers=tuple(map(_with_one_false_figure, rows, olds)))

    rows_editor(values["offers"], settings.key("offers"), place, {"name": title, **columns}, change)


def _with_one_false_figure(row: dict[str, Any], old: dict[str, Any]) -> dict[str, Any]:
    """Keep only the newly typed one of a row's rate of false alerts and its precision."""
    has_both = all(name in row for name in _FALSE_ALERTS)
    replaced = [name for name in _FALSE_ALERTS if has_both and row[name] == old.get(name)]
    return {name: cell for name, cell in row.items() if name not in replaced[:1]}


def _own_offer(settings: Settings[AlertsInputs]) -> dict[str, float]:
    """Read the page's own offer, with its false alerts as the supplier states them: a rate, or a precision."""
    unused = "quoted_precision" if settings.values["quoted_precision"] == "none" else "false_alerts_per_year"
    return {name: settings.values[name] for name in _LABELS if name != unused}


def add_offer_button(settings: Settings[AlertsInputs]) -> None:
    """Draw a button that adds a copy of the page's own offer to the others."""
    offers = settings.values["offers"]
    copy = {"name": f"Offer {len(offers) + 2}", **_own_offer(settings)}
    st.button(
        "Add an offer",
        icon=":material/add:",
        disabled=len(offers) >= MOST_OFFERS,
        on_click=lambda: settings.change(offers=(*offers, copy)),
    )


def plan_trial_button(page: Page[AlertsInputs]) -> None:
    """Draw a button that opens the verification page on the contract's detection and this fleet."""
    result, limits = page.result, findings.contract_limits(page.result)
    if not (limits and 0 < (least := round(limits["detection"] * result.number("catchable_share"), 4)) < 1):
        return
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
        st.switch_page(page_file("verification"))
