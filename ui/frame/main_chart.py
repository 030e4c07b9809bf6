"""A study's main chart on its page."""

from collections.abc import Callable
from typing import Any

from engine.present.tools.answer import Answer

from ..elements.chart import Cell, show_chart
from ..live.element import moves_taken
from ..page import Page
from ..tools.pins import pins


def page_answer(page: Page[Any]) -> Answer:
    """The answer for a solved page, with the user's pins."""
    return Answer.of(page.settings.part, page.result, pins(page))


def show_main_chart(
    page: Page[Any], key: str, on_click: Callable[[Cell], None] | None = None, caption: str = ""
) -> None:
    """Draw the study's main chart, with the pins over it. The other arguments go to `show_chart`."""
    chart, remark = page_answer(page).main_chart()
    show_chart(chart, key, on_click, f"{caption} {remark}", moves_taken(), fits_screen=True)
