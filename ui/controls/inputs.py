"""The control for each kind of input, made from its declaration."""

import statistics
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import streamlit as st

from engine.core import bands
from engine.core.calendar import calendar_year
from engine.core.formatting import percent, round_step
from engine.core.inputs import Declared, Values
from engine.core.rough import RoughNumber
from engine.explore.ranges import unit_scale
from engine.present.common.text import for_label, for_markdown
from engine.present.common.typed import NumberBox
from engine.studies import STUDIES

from ..session.settings import Settings
from .view_controls import pick
from .widgets import choice, mirror, number_control, typed_number

_BAND_MODES = ("Average", "Early, late", "Each band")
_USUAL_BANDS = 4


@dataclass(frozen=True)
class Controls:
    """Draws the controls of a study's inputs, which change its settings."""

    settings: Settings[Any]
    shown: Values
    """The values to display: the user's, completed from a data file."""
    suggestions: Mapping[str, float | None] = field(default_factory=dict)
    """Where a number starts when the user turns off a word such as "best"."""

    def members(self, group: str) -> list[Declared]:
        """The inputs of a group that have an effect."""
        declared = self.settings.study.inputs.declared().values()
        return [item for item in declared if item.about.group == group and item.about.applies(self.shown)]

    def group(self, group: str, without: Collection[str] = ()) -> None:
        """Draw the controls of a group, but for those in `without`. A page draws its own control for a list."""
        members = self.members(group)
        if any(item.kind == "bands" for item in members):
            tip = (
                "An algorithm usually improves as failure nears, so each error has a value for each band "
                "(equal part) of the monitored life. Moving the average keeps that trend."
            )
            pick(
                "Set the errors over the life by",
                _BAND_MODES,
                self.settings.key("band_mode"),
                shows_label=True,
                tip=tip,
            )
        for item in members:
            if item.name not in without:
                self.control(item.name)

    def control(self, name: str) -> None:
        """Draw one input's control."""
        item = self.settings.study.inputs.declared()[name]
        about, value, key = item.about, self.shown[name], self.settings.key(name)
        if name == "use_per_year":  # 0 stands for the calendar's year
            value = value or calendar_year(self.shown["time_unit"])
        box = NumberBox.with_ranges(item, self.shown)
        label = for_label(box.label)
        tip = for_markdown(f"{about.help} Symbol: {about.symbol}." if about.symbol else about.help)
        change = partial(self.settings.set_input, name)
        if item.kind == "choice":
            choice(label, about.choices, key, value, change, help=tip)
        elif item.kind == "text":
            st.text_input(label, help=tip, **mirror(key, value, change))
        elif item.kind == "flag":
            st.checkbox(label, help=tip, **mirror(key, value, change))
        elif item.kind == "bands":
            self._bands(item, box, tip, change)
        elif item.kind == "number or word":
            self._number_or_word(item, box, tip, change)
        elif item.kind != "list":
            self._slider(item, box, key, value, tip)

    def number(self, name: str) -> None:
        """Draw only the box for an input's number, without any word that it could be instead."""
        box = NumberBox.with_ranges(self.settings.study.inputs.declared()[name], self.shown)
        typed_number(box, self.settings.key(name, "typed"), self.shown[name], partial(self.settings.set_input, name))

    def _scale(self, item: Declared) -> float:
        if self._is_dragged(item) and (needed := self.suggestions.get(item.name)) and item.about.slider:
            return round_step(1.1 * needed / item.about.slider[1])
        return unit_scale(self.settings.study.inputs, self.shown, item.name)

    def _is_dragged(self, item: Declared) -> bool:
        """The study's leading slider stays in view while its input is a word, and reaches past its suggestion."""
        return STUDIES[self.settings.study.name].slider == item.name

    def _slider(
        self,
        item: Declared,
        box: NumberBox,
        key: str,
        value: float,
        tip: str | None,
        whole_value: Callable[[float], Any] = lambda number: number,
    ) -> None:
        """Draw an input's slider. If it sets only a part, such as the early band, `whole_value` completes the input."""
        number_control(self.settings, box, key, value, lambda to: {item.name: whole_value(to)}, self._scale(item), tip)

    def _number_or_word(self, item: Declared, box: NumberBox, tip: str, change: Callable[[Any], None]) -> None:
        about, value, key = item.about, self.shown[item.name], self.settings.key(item.name)
        middle = (about.slider[0] + about.slider[1]) / 2 * self._scale(item) if about.slider else 1.0
        start = float(f"{self.suggestions.get(item.name) or middle:.4g}")
        if len(about.choices) > 1:
            options, chosen = {**about.choices, "": "A number of your own"}, value if value in about.choices else ""
            choice(about.label, options, f"{key}.word", chosen, lambda word: change(word or start), help=tip)
        else:
            [(word, meaning)] = about.choices.items()
            st.checkbox(
                for_label(f"{about.label}: {meaning.lower()}"),
                help=tip,
                **mirror(f"{key}.word", value == word, lambda ticked: change(word if ticked else start)),
            )
        if value not in about.choices or self._is_dragged(item):
            self._slider(item, box, key, start if value in about.choices else value, tip)

    def _bands(self, item: Declared, box: NumberBox, tip: str, change: Callable[[Any], None]) -> None:
        about, key, value = item.about, self.settings.key(item.name), self.shown[item.name]
        profile = value if isinstance(value, tuple) else (value + 0.0,)
        each = profile if len(profile) > 1 else profile * _USUAL_BANDS
        mode = st.session_state.get(self.settings.key("band_mode"), _BAND_MODES[0])
        exact = replace(box, ranged=None)
        if mode == "Average":

            def moved(average: float) -> Any:
                return average if isinstance(average, RoughNumber) else bands.with_average(profile, average, item)

            shown = value if isinstance(value, RoughNumber) else round(statistics.fmean(profile), 4)
            self._slider(item, box, key, shown, tip, moved)
            if not bands.has_default_trend(profile, item):
                levels = ", ".join(percent(level, 0) for level in each)
                st.caption(f"Early to late: {levels}" if len(set(each)) > 1 else "The same from early to late")
        elif mode == "Early, late":
            early, late, count = each[0], each[-1], len(each)
            first, last = (exact.named(f"{about.label}, {end}") for end in ("early", "late"))
            self._slider(item, first, f"{key}.early", early, tip, lambda to: bands.between(to, late, count))
            self._slider(item, last, f"{key}.late", late, None, lambda to: bands.between(early, to, count))
        else:

            def set_band(band: int, to: float) -> None:
                change((*each[:band], to, *each[band + 1 :]))

            st.caption(for_markdown(f"{box.label}, early to late"), help=tip)
            with st.container(horizontal=True, gap="xsmall"):
                for band, level in enumerate(each):
                    typed_number(
                        exact.named(f"{about.label}, band {band + 1}"),
                        f"{key}.{band}",
                        level,
                        partial(set_band, band),
                        label_visibility="collapsed",
                        width=64,
                    )
