"""A study page's sidebar: examples, the upload step, the controls that matter, the others in groups, and case files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine.case.units import converted
from engine.core.inputs import Input
from engine.core.study import InputsT, Preset
from engine.present.common.text import for_markdown
from engine.present.common.typed import NumberBox

from ..controls.case import show_unit_change
from ..controls.inputs import Controls
from ..controls.widgets import typed_number
from ..elements.display import open_expander
from ..page import Page, View
from ..session.settings import Settings
from ..tools.case_file import open_box, save_button
from .case_panel import show_case_name, show_example_values

_UNITS = "Units"


@dataclass(frozen=True)
class Sidebar(Generic[InputsT]):
    """What a study puts in its sidebar."""

    controls: Sequence[str]
    """The five to eight inputs that are always in view."""
    groups: Sequence[str]
    """The other inputs stand under a closed expander for each of these groups, in this order."""
    data_controls: View[InputsT] | None = None
    """Drawn above the upload step while a file is loaded."""
    below_controls: View[InputsT] | None = None
    extras: Mapping[str, View[InputsT]] = field(default_factory=dict)
    """By group, drawn above its controls; or by main control, drawn below it."""
    suggestions: Mapping[str, str] = field(default_factory=dict)
    """For an input that is a number or a word: the summary key at which its number starts."""

    def show(self, page: Page[InputsT]) -> None:
        """Draw the sidebar."""
        settings, solved = page.settings, page.solved
        starts = {name: solved.summary.get(key) for name, key in self.suggestions.items()} if solved else {}
        shown = settings.values
        if solved:
            shown = dict(solved.inputs) | {name: settings.values[name] for name in page.preview}
        controls, declared = Controls(settings, shown, starts), settings.study.inputs.declared()
        with st.sidebar, st.container(gap="xsmall"):
            with st.container(gap="xxsmall"):
                show_case_name(settings)
                _examples(settings)
            self._data(page)
            with st.container(gap="xxsmall", key="main_controls"):
                for name in self.controls:
                    if declared[name].about.applies(shown):
                        controls.control(name)
                    if name in self.extras:
                        with st.container():
                            self.extras[name](page)
            with st.container(gap="xsmall"):
                if self.below_controls:
                    self.below_controls(page)
            for group in [*self.groups, _UNITS]:
                self._group(page, controls, group)
            with st.container():
                show_example_values(page)
            if box := _expander(settings, "Save or open a case", ":material/save:"):
                with box:
                    save_button(settings, "Save this case", settings.key("save"))
                    open_box(settings)

    def _data(self, page: Page[Any]) -> None:
        if page.settings.study.file_kinds and (box := _expander(page.settings, "Your data", ":material/upload_file:")):
            with box:
                with st.container():
                    if self.data_controls and page.data:
                        self.data_controls(page)
                page.upload.show()

    def _group(self, page: Page[Any], controls: Controls, group: str) -> None:
        settings, has_extra = page.settings, group in self.extras
        members = controls.members(group)
        has_content = any(has_extra or item.name not in self.controls or item.kind == "bands" for item in members)
        if not (has_content and (box := _expander(settings, group))):
            return
        with box, st.container(gap="xsmall"):
            with st.container():
                if has_extra:
                    self.extras[group](page)
            controls.group(group, without=self.controls)
            if group == _UNITS:
                with st.container():
                    show_unit_change(settings)
                _time_conversion(settings)


def _expander(settings: Settings[Any], label: str, icon: str | None = None) -> DeltaGenerator | None:
    """Draw an expander whose content runs only while it is open."""
    return open_expander(label, settings.key("group", label), icon)


def _examples(settings: Settings[Any]) -> None:
    """Each story stands beside its button, since a tooltip would linger over the controls after a click."""
    key = settings.key("examples_box")

    def show(preset: Preset) -> None:
        st.session_state[key] = False
        settings.show_preset(preset)

    papers = [preset for preset in settings.study.presets if preset.is_from_paper]
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        for preset in papers:
            st.button(preset.label, key=settings.key("papers_case"), on_click=settings.show_beside_case, args=(preset,))
        box = st.popover("Examples", width="stretch", key=key, on_change="rerun")
        st.button("Reset", on_click=settings.reset)
    with box, st.container(gap="xsmall", width=620):
        for preset in settings.study.presets:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.button(preset.label, width=210, on_click=show, args=(preset,))
                st.caption(for_markdown(preset.story), width="stretch")
        st.caption("Reset puts this page's inputs back. It keeps a loaded file, and equipment described elsewhere.")


def _time_conversion(settings: Settings[Any]) -> None:
    key = settings.key("time_factor")
    box = NumberBox(Input("Multiply every time by", "", at_least=1e-9, at_most=1e9))

    def convert(factor: float) -> None:
        settings.commit_converted(converted(settings.case, settings.values["time_unit"], factor, files_too=False))

    tip = (
        "Moves the whole case to another scale: 0.001 turns a life of 770 into 0.77. Costs per unit of time follow. "
        "A loaded file is not converted."
    )
    typed_number(box, key, None, convert, placeholder="A factor, then Enter", help=for_markdown(tip))
