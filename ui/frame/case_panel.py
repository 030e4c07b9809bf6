"""The parts of a study's page that say whose case it shows, and which of its values are still examples."""

from typing import Any

import streamlit as st

from engine.present.common.text import for_markdown

from ..controls.case import history_buttons, mark_origins, show_examples
from ..page import Page
from ..session.settings import Settings
from .navigation import page_file


def show_case_name(settings: Settings[Any]) -> None:
    """Draw the case's name, as a link to Home, beside Undo and Redo."""
    workspace = settings.work.workspace
    name = (workspace.case.name or "Your case") if workspace.has_case else "Describe your case"
    with st.container(horizontal=True, gap="small", vertical_alignment="center", wrap=False):
        label = for_markdown(name if len(name) <= 24 else f"{name[:23]}…")
        st.page_link(page_file("home"), label=f"**{label}**", icon=":material/edit:", width="stretch")
        history_buttons()


def show_example_bar(settings: Settings[Any]) -> None:
    """While the page shows an example in the place of the user's case, say so, with the ways out."""
    if not (example := settings.example):
        return
    is_named_preset = any(example.label == each.label for each in settings.study.presets)
    label = f"the example “{example.label}”" if is_named_preset else example.label
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center", key="example_bar"):
        st.markdown(for_markdown(f"You are looking at {label}. Your own case is unchanged."), width="stretch")
        st.button("Back to my case", type="primary", on_click=settings.leave_example)
        st.button("Make it my case", on_click=settings.leave_example, kwargs={"adopt": True})


def show_example_values(page: Page[Any]) -> None:
    """Mark a page's example values on their controls, and list them, each with a button that confirms it."""
    settings, study = page.settings, page.settings.study
    examples = settings.part.examples if settings.case.is_begun else []
    origins = settings.part.origins if page.solved else {}  # until then, the controls hold none of a file's figures
    from_file = {name: origin for name, origin in origins.items() if origin == "file"}
    mark_origins(study.name, from_file | {item.name: "example" for item, _ in examples})
    show_examples(settings, "Confirm example values", examples, settings.values, study.name)
