"""The templates and simulated examples of each kind of file."""

from collections.abc import Callable, Sequence

import streamlit as st

from engine.data.records.alerts.events import FAILURE_LIST
from engine.data.records.alerts.kind import ALERT_LOG
from engine.data.records.columns.roles import FileKind
from engine.models.sample_files import ALERT_LIST_TEMPLATE, DESCRIPTIONS, EXAMPLES, TEMPLATES, Example

from ..elements.display import media_type, show_download


def show_samples(kinds: Sequence[FileKind], load: Callable[[Example], None], wide: bool) -> None:
    """Draw those of the `kinds`, side by side if `wide`. A click on an example calls `load`."""
    places = st.columns(len(kinds), border=True) if wide else [st.container() for _ in kinds]
    for place, kind in zip(places, kinds, strict=True):
        with place, st.container(gap="xsmall"):
            _show_kind(kind, load, wide)


def _show_kind(kind: FileKind, load: Callable[[Example], None], wide: bool) -> None:
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall"):
        st.markdown(f"**{kind.label}**", help=None if wide else DESCRIPTIONS[kind.name], width="stretch")
        tip, key = "A few made-up rows to replace with your own.", f"template.{kind.name}"
        show_download(
            "Template", lambda: TEMPLATES[kind.name], f"{kind.name}_template.csv", key=key, help=tip, type="tertiary"
        )
    if wide:
        st.caption(DESCRIPTIONS[kind.name])
    if kind is ALERT_LOG:
        with st.container(horizontal=True, gap="xsmall"):
            show_download("List of alerts", lambda: ALERT_LIST_TEMPLATE, "alert_list_template.csv", type="tertiary")
            show_download(
                "List of failures", lambda: TEMPLATES[FAILURE_LIST.name], "failure_list_template.csv", type="tertiary"
            )
    for example in EXAMPLES[kind.name]:
        with st.container(horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall"):
            st.button(example.label, on_click=load, args=(example,), width="stretch", wrap=True)
            st.download_button(
                ":material/download:",
                example.content,
                example.file_name,
                media_type(example.file_name),
                key=f"example.{example.file_name}",
                help="Download this example.",
                on_click="ignore",
                type="tertiary",
            )
