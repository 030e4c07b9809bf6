"""The way from the alerts page to the fleet page, for when waiting for parts could change its answer."""

import contextlib

import streamlit as st

from engine.case.values import study_values
from engine.core.errors import InputError
from engine.decide.investment import Investment
from engine.present.studies.fleet.words import supply_remark
from engine.studies.alerts.inputs import AlertsInputs
from engine.studies.fleet import STUDY
from engine.studies.fleet.views import changes_with_few_spares

from ..elements.display import sentence_row
from ..frame.navigation import page_file
from ..page import Page
from ..session.cache import cached


def fleet_pointer(page: Page[AlertsInputs]) -> None:
    """Draw a sentence and a button if a short stock would turn the page's answer.

    The supply time is the fleet page's. The button gives that page this one's equipment and offer.
    """
    part, inputs, remark = page.settings.part, page.result.inputs, ""
    if not page.result.number("caught_in_time"):
        return
    values = study_values(part.case, STUDY)
    with contextlib.suppress(InputError):  # the fleet page explains its own refusals
        theirs = STUDY.inputs(**values | {"units_needed": "most"})
        surplus = page.result.number("yearly_saving") - Investment.of(inputs).yearly_price
        remark = supply_remark(theirs, cached(changes_with_few_spares, theirs, page.data), surplus)
    if remark and sentence_row(remark).button("Spares and crews", icon=":material/arrow_forward:"):
        page.settings.hand_over(STUDY)
        st.switch_page(page_file(STUDY.name))
