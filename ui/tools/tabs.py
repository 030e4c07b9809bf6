"""The tabs of tools that every study's page gets, and the switch between a tab's views. A closed one does not run."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

from ..controls.view_controls import pick
from ..page import Page, View
from .break_even import OneInput, Specification
from .business import Business
from .outlook import the_pilot, what_to_find_out
from .pins import COMPARISON, compare
from .sensitivity import Map, Sobol, Tornado
from .share import share
from .tool import Tool

_WHAT_IF: tuple[type[Tool], ...] = (Tornado, OneInput, Map, Sobol, Specification)


def switch(page: Page[Any], name: str, views: Mapping[str, View[Any]]) -> None:
    """Draw a row of buttons for some views, and the chosen view. The name tells one row from another."""
    labels = list(views)
    label = pick("View", labels, page.settings.key(name)) if len(labels) > 1 else labels[0]
    # A container of its own, so that the last view's parts do not linger during a long run.
    with st.container(key=page.settings.key(name, labels.index(label), "place")):
        views[label](page)


def _tools(page: Page[Any], kinds: Sequence[type[Tool]]) -> dict[str, Tool]:
    page.refine_previews()  # tools start from the full result
    return {kind.label: kind(page) for kind in kinds if kind.suits(page.settings.study)}


def _in_memo(page: Page[Any]) -> dict[str, bool]:
    usual = {} if page.result.outlook else {Tornado.label: True}
    included: dict[str, bool] = st.session_state.setdefault(page.settings.key("in_report"), usual)
    return included


def _show(tool: Tool, page: Page[Any]) -> None:
    """A tool joins the memo when it is first opened."""
    _in_memo(page).setdefault(tool.label, True)
    tool.show()


def what_if_tab(page: Page[Any], families: Mapping[str, View[Any]]) -> None:
    """Draw the chosen one of the tools that vary the inputs, or the comparison of the pins."""
    tools = _tools(page, _WHAT_IF) | {OneInput.label: OneInput(page, families)}
    views = {label: partial(_show, tool) for label, tool in tools.items()}
    switch(page, "tool", {**views, COMPARISON: compare})


def investment_tab(page: Page[Any]) -> None:
    """Draw the business case and, with ranges, what is worth finding out."""
    cash_flow, outlook = partial(_show, _tools(page, (Business,))[Business.label]), page.result.outlook
    views: dict[str, View[Any]] = {"What should we find out?": what_to_find_out} if outlook else {}
    views |= {"The pilot": the_pilot} if outlook and outlook.pilot else {}
    switch(page, "investment", views | {"Cash flow": cash_flow})


def share_tab(page: Page[Any]) -> None:
    """Draw the ways to share the case."""
    share(page, _tools(page, (Business, *_WHAT_IF)), _in_memo(page))
