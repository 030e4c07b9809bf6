"""Every control of every study's page. The engine, not the page, says whether a result or a refusal must follow."""

import json
import re
from functools import cache
from html import escape

import pytest
from streamlit.testing.v1 import AppTest

from engine import InputError
from engine.case.examples import example_case
from engine.case.scenario import Scenario
from engine.core.errors import MissingInput
from engine.core.inputs import without_code_names
from engine.explore.sensitivity import POINTS
from engine.present.common.text import for_markdown
from engine.present.tools.answer import Answer
from engine.studies import STUDIES, get_study
from engine.studies.plant.rows import example_register, plant_rows
from tests.dashboard import ROOT
from ui import warm_up
from ui.elements import chart
from ui.page import Page
from ui.session.start_up import LIBRARIES_LOADED
from ui.session.work import Work
from ui.session.workspace import Workspace

pytestmark = pytest.mark.slow

# Small samples, to keep each of the many solves quick. Their own sliders are driven like the rest.
SMALL = {
    "fleet": {"simulated_years": 100, "map_size": 2},
    "lifecycle": {"units": 200, "histories": 100},
    "verification": {"campaigns": 100},
    "imperfect": {"paths": 400},
}
# The tools' tabs are the same code on every page, and solve hundreds of times, so one page drives their controls.
DRIVES_TOOLS = "availability"
TOOL_TABS = ("What if", "Investment", "Share")
KINDS = ("slider", "text_input", "selectbox", "checkbox", "toggle", "button_group", "radio")
ONLY_WITH_A_LOG = ("first_age", "error_scale", "warning_window", "hold_time")
MOST_CHOICES = 6
NO_NUMBER = "12 apples"
NOT_A_NUMBER = re.compile(r"\b(nan|inf|infinity)\b", re.IGNORECASE)


@cache
def solved(name, inputs):
    return get_study(name).solve(inputs)


class Driver:
    def __init__(self, name):
        self.name, self.study = name, get_study(name)
        self.declared = self.study.inputs.declared()
        self.start = self.study.inputs.changed(self.study.inputs.defaults(), SMALL.get(name, {}))
        self.app = AppTest.from_file(ROOT / "app.py", default_timeout=120).switch_page(f"pages/{name}.py")
        self.work = self.app.session_state["work"] = Work()
        self.hold(self.start)
        self.app.session_state[f"{name}.map.choices"] = {"points": min(POINTS[2])}
        self.tab, self.driven, self.refusals = None, set(), 0

    @property
    def values(self):
        return Scenario.of(self.work.workspace.case_on(self.name), self.study).values

    def hold(self, values):
        self.work.workspace = Workspace(own_examples={self.name: example_case(self.study, values)})

    def prepare(self, values, only_group=None):
        """Each open group slows a run, so only those that are being driven are open."""
        if values:
            self.hold(values)
        for item in self.declared.values():
            is_open = not self.tab and only_group in (None, item.about.group)
            self.app.session_state[f"{self.name}.group.{item.about.group}"] = is_open
        if self.tab:
            self.app.session_state[f"{self.name}.tab"] = self.tab

    def run(self, values=None, only_group=None):
        self.prepare(values, only_group)
        self.app.run()
        self.check()

    def check(self):
        assert not self.app.exception, (self.app.exception[0].stack_trace, self.values)
        texts = {
            kind: [element.proto.body for element in self.app.main.get(kind)]
            for kind in ("html", "markdown", "caption", "error", "info")
        }
        banners = [text for text in texts["html"] if 'class="verdict' in text]
        assert not NOT_A_NUMBER.search(" ".join(text for each in texts.values() for text in each)), (texts, self.values)
        try:
            result = solved(self.name, self.study.inputs(**self.values))
            verdict = Answer.of(Scenario.of(self.work.workspace.case_on(self.name), self.study), result).verdict()
        except InputError as refusal:
            told = texts["info" if isinstance(refusal, MissingInput) else "error"]
            assert (banners, told) == ([], [for_markdown(without_code_names(str(refusal)))])
            self.refusals += 1
        else:
            assert banners and escape(verdict.reason) in banners[0], ("no result for valid inputs", texts["error"])
            assert len(texts["error"]) == self.has_one_input_on_both_axes(), (texts["error"], self.values)

    def has_one_input_on_both_axes(self):
        """The one impossible setting that the controls of a view are given."""
        axes = [box.value for box in self.app.main.selectbox if box.label in ("Across", "Up")]
        return len(set(axes)) < len(axes)

    def controls(self):
        """By key. Of the boxes for a tool's ranges, each of which starts a long run, one stands for all."""
        widgets = (widget for kind in KINDS for widget in self.app.get(kind) if widget.key)
        # The question about a new time unit goes with the next change, so a browser test drives it.
        widgets = (widget for widget in widgets if not widget.key.startswith("unit_change"))
        return {re.sub(r"\w+\.(low|high)$", "range", widget.key.split("--")[0]): widget for widget in widgets}

    def input_of(self, key):
        """The input that a control sets directly, if any."""
        item = self.declared.get(key.removeprefix(f"{self.name}.").removesuffix(".typed"))
        return item if item and item.kind != "bands" and item.name != "time_unit" else None  # a new unit asks first

    def group_of_number(self, key):
        """None for any other control, since a choice can bring up controls in another group."""
        item = self.input_of(key)
        return item.about.group if item and item.about.slider else None

    def drive(self, values):
        """Each control not yet driven, from these values, and then any that its settings bring up."""
        self.run(values)
        fresh = {key: widget for key, widget in self.controls().items() if key not in self.driven}
        self.driven.update(fresh)
        in_sidebar = {widget.key for kind in KINDS for widget in self.app.sidebar.get(kind)}
        plans = {key: (w.value, settings_of(w, may_be_impossible=w.key in in_sidebar)) for key, w in fresh.items()}
        for _, settings in [plan for plan in plans.values() if NO_NUMBER in plan[1]][1:]:
            settings.remove(NO_NUMBER)  # one parser serves every box
        for key, (original, settings) in sorted(plans.items(), key=lambda plan: self.group_of_number(plan[0]) or ""):
            for setting in settings:
                self.set(key, setting, values)
                if set(self.controls()) - self.driven:
                    self.drive(self.values)
            if self.values == values:  # a control of the view, which no input restores
                self.set(key, original, values)
        self.run(values)

    def set(self, key, setting, values):
        """The other inputs return to `values` in the same run, which saves one run for each control."""
        widget = self.controls().get(key)
        if not widget or (widget.type == "slider" and not widget.min <= setting <= widget.max):
            self.run(values)
            widget = self.controls()[key]
        if isinstance(setting, Place):
            setting.choose_in(widget)
        elif widget.value == setting:
            return
        else:
            widget.set_value(setting)
        self.run(values, self.group_of_number(key))
        if (item := self.input_of(key)) and not isinstance(setting, Place):
            refused = bool(self.refused_entry())
            assert refused == (setting == NO_NUMBER), key
            assert self.values[item.name] == (values[item.name] if refused else meant(setting, item)), key

    def refused_entry(self):
        return "".join(each.proto.body for each in self.app.get("html") if 'class="refusal"' in each.proto.body)

    def edit_table(self, **edits):
        """AppTest cannot type in a table, so this sends what a browser would."""
        [editor] = self.app.data_editor
        self.prepare(None)
        states = self.app._tree.get_widget_states()
        state = json.dumps({"edited_rows": {}, "added_rows": [], "deleted_rows": []} | edits)
        states.widgets.add(id=editor.proto.id, string_value=state)
        self.app._run(states)
        self.check()


class Place(int):
    """A place among a select box's options, since AppTest knows only their labels."""

    def choose_in(self, widget):
        widget.select_index(int(self))


def meant(setting, item):
    if item.kind in ("text", "flag", "choice"):
        return setting
    return pytest.approx(float(str(setting).rstrip("%").replace(",", "")) / (100 if item.about.is_share else 1))


def settings_of(widget, may_be_impossible):
    if widget.type == "slider":
        convert = type(widget.value)
        return [convert(widget.min), convert(widget.max)]
    if widget.type == "text_input" and widget.proto.autocomplete == "off":  # a box for a number
        number = float(widget.value.rstrip("%").replace(",", "") or 1)
        if widget.value.endswith("%"):
            nearby = f"{0.98 * number or 1:.2f}%"
        else:
            nearby = f"{number + 1:.0f}" if number == round(number) else f"{0.93 * number:.6f}"
        if widget.label.startswith("Persistence"):  # 1 is its limit
            nearby = "0.5"
        return [nearby, NO_NUMBER] if may_be_impossible else [nearby]
    if widget.type == "text_input":
        return ["<b>$*", "x" * 201] if may_be_impossible else [re.split("[,:]", widget.value)[0]]
    if widget.type in ("checkbox", "toggle"):
        return [not widget.value]
    if widget.type == "selectbox":
        count = len(widget.options)
        return list(map(Place, range(count) if count <= MOST_CHOICES else [0, count - 1]))
    return widget.options


@pytest.fixture(autouse=True)
def without_a_server(monkeypatch):
    monkeypatch.setattr(chart, "_plotly_address", lambda: "")
    monkeypatch.setattr(warm_up, "_warm_up", LIBRARIES_LOADED.set)


@pytest.mark.parametrize("name", STUDIES)
def test_every_control_gives_the_engines_result_or_its_refusal(name):
    driver = Driver(name)
    driver.drive(driver.start)
    sliders = {f"{name}.{item.name}" for item in driver.declared.values() if item.about.slider}
    sliders -= {f"{name}.{hidden}" for hidden in ONLY_WITH_A_LOG}
    assert sliders | {f"{key}.typed" for key in sliders} <= driver.driven
    if name == "missions":  # its boxes refuse every impossible entry themselves, so one is put into the case
        driver.run(driver.start | {"currency": "x" * 201})
    assert driver.refusals
    for label in [tab.label for tab in driver.app.tabs]:
        driver.tab = label
        if label not in TOOL_TABS or name == DRIVES_TOOLS:
            driver.drive(driver.start)


@pytest.mark.parametrize(
    ("view", "name", "typed", "row", "unreadable", "impossible"),
    [
        (
            "Ways of failing",
            "modes",
            {"name": "Seal", "mtbf": "4.5k", "lower": "90", "upper": "99,5%"},
            {"name": "Seal", "mtbf": 4500, "lower": 0.9, "upper": 0.995},
            {"mtbf": "-1"},
            {"lower": "99.9%"},
        ),
        (
            "Trial so far",
            "baseline",
            {"replacements": "50", "confidence": "10"},
            {"replacements": 50, "confidence": 0.1},
            {"confidence": "0.2"},
            {"confidence": ""},
        ),
    ],
)
def test_a_table_is_added_to_refused_and_emptied(view, name, typed, row, unreadable, impossible):
    driver = Driver("verification")
    driver.tab = "Details"
    driver.app.session_state["verification.details"] = view
    driver.run(driver.start)
    driver.edit_table(added_rows=[typed])
    assert (driver.values[name], driver.refusals) == ((row,), 0)
    driver.edit_table(added_rows=[typed | unreadable])  # the editor stays, and reports all since it began
    assert (driver.values[name], driver.refusals) == ((row,), 0)
    assert ", row 1: " in driver.refused_entry()
    driver.edit_table(edited_rows={0: impossible})
    assert driver.refusals == 1
    driver.edit_table(edited_rows={0: typed})  # in the editor that stands alone while the inputs are refused
    assert (driver.values[name], driver.refusals) == ((row,), 1)
    driver.edit_table(deleted_rows=[0])
    assert (driver.values[name], driver.refusals) == ((), 1)


def test_a_page_that_refuses_valid_inputs_is_caught(monkeypatch):
    def refuse(page):
        raise InputError("No.")

    monkeypatch.setattr(Page, "solve", refuse)
    driver = Driver("missions")
    with pytest.raises(AssertionError, match="no result for valid inputs"):
        driver.run(driver.start)


def test_rows_pasted_over_the_register_in_another_order_keep_their_own_figures():
    driver = Driver("plant")
    driver.tab = "Details"
    driver.run(driver.start)
    first, second = driver.app.data_editor[0].value.drop(columns="original_name").fillna("").to_dict("records")[:2]

    def figures():
        inputs = driver.study.inputs(**driver.values)
        return {row.name: dict(row.own) for row in plant_rows(inputs, example_register())}

    expected = figures()
    expected[first["name"]]["fleet_size"] = 14
    driver.edit_table(edited_rows={0: second, 1: first | {"fleet_size": "14"}})
    assert (figures(), driver.refusals) == (expected, 0)
