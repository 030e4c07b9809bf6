"""What holds for every view of every page: plain labels, no code names, and one colour for each cause and policy."""

import json
import re
import sys
import tomllib
from collections import defaultdict

import pytest
from streamlit.testing.v1 import AppTest

from engine import InputError
from engine.case.files import no_files
from engine.case.starters import REFINERY
from engine.core.inputs import without_code_names
from engine.present.common.chart import COLOURS, Chart
from engine.present.common.text import for_markdown
from engine.present.report.chapter import solved_chapters
from engine.present.report.memo import make_memo
from engine.present.report.page import memo_html
from engine.studies import STUDIES, get_study
from tests.dashboard import ROOT
from tests.present.report.memos import Parsed
from tests.ui.test_every_control import DRIVES_TOOLS, SMALL
from ui import warm_up
from ui.elements import chart
from ui.session.start_up import LIBRARIES_LOADED
from ui.session.work import Work
from ui.session.workspace import Workspace

pytestmark = pytest.mark.slow

CODE_NAME = re.compile(r"(?<![\w./-])[a-z]{2,}(?:_[a-z0-9]+)+\b(?!\.\w)")
NOT_WORDS = re.compile(r"<style>.*?</style>|<[^>]*>|:material/\w+:|\$\$.*?\$\$|(?<!\\)\$[^$\n]*\$|\]\([^)]*\)", re.S)
SAME_THING = {
    "failures": r"fail(ures|ure repairs|ed|s|ed in service)|repair of a failure|run to failure.*",
    "planned work": r"planned work|replaced( in time)?|scheduled.*|replace (at|every) \d.*",
    "rounds": r"rounds.*|inspections|wear limit",
    "predictive": r"predictive.*|true alerts|monitoring (alone|and rounds)|in the plan",
    "perfect": r"perfect.*",
    "false alerts": r"false alerts",
}


class Seen:
    def __init__(self):
        self.labels, self.texts, self.charts = set(), set(), []

    def look(self, app, place):
        app.run()
        assert not app.exception, (place, app.exception[0].stack_trace)
        for node in (*app.main, *app.sidebar):
            proto = getattr(node, "proto", None)
            if node.type in ("code", "bidi_component") or proto is None:  # a link, a case file, or a chart's data
                continue
            if "id" in proto.DESCRIPTOR.fields_by_name and (label := getattr(proto, "label", "")):
                self.labels.add((place, label))
            texts = [getattr(proto, field, "") for field in ("label", "help", "body", "placeholder")]
            texts += [getattr(option, "content", option) for option in getattr(proto, "options", ())]
            if columns := getattr(proto, "columns", ""):
                settings = json.loads(columns)
                shown = [each for each in settings.values() if not each.get("hidden")]
                texts += [each.get(field) for each in shown for field in ("label", "help")]
                unlabelled = [name for name in node.value if not {"label", "hidden"} & settings.get(name, {}).keys()]
                texts += unlabelled + node.value.to_numpy().ravel().tolist()
            self.texts |= {(place, text) for text in texts if isinstance(text, str)}


def case_for(name):
    return REFINERY.case().with_values(name, SMALL.get(name, {}), typed=True)


def walk(seen, name):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=300).switch_page(f"pages/{name}.py")
    app.session_state["work"] = work = Work()
    work.workspace = Workspace(case_for(name) if name in STUDIES else REFINERY.case())
    if name not in STUDIES:
        seen.look(app, name)
        return
    groups = {item.about.group for item in get_study(name).inputs.declared().values()}
    for group in (*groups, "Your data", "Save or open a case"):
        app.session_state[f"{name}.group.{group}"] = True
    app.session_state[f"{name}.examples"] = True
    seen.look(app, name)
    shared = ("What if", "Investment", "Share") if name == DRIVES_TOOLS else ()
    for tab in ("Details", "Method", *shared):
        app.session_state[f"{name}.tab"] = tab
        seen.look(app, f"{name}, {tab}")
        for switch in [each for each in app.main.get("button_group") if each.label == "View"][:1]:
            for view in switch.options[1:]:
                app.session_state[f"{name}.tab"], app.session_state[switch.key] = tab, view
                seen.look(app, f"{name}, {view}")


@pytest.fixture(scope="module")
def seen():
    """Of the pages, and of the memo with every study."""
    found, specification = Seen(), Chart.specification
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(chart, "_plotly_address", lambda: "")
        patch.setattr(warm_up, "_warm_up", LIBRARIES_LOADED.set)
        patch.setitem(sys.modules, "__main__", sys.modules["__main__"])
        patch.setattr(
            Chart, "specification", lambda self, *more: found.charts.append(self) or specification(self, *more)
        )
        for name in ("home", "data", *STUDIES):
            walk(found, name)
        chapters = [solved_chapters(case_for(name), [name], no_files)[0][0] for name in STUDIES]
        memo = memo_html(make_memo(chapters, {}))
    found.texts.add(("memo", Parsed(re.sub("<details>.*?</details>", "", memo, flags=re.S).replace("<", " <")).text))
    for each in found.charts:
        names = [trace.get("name", "") for trace in each.traces]
        titles = [axis.get("title", {}).get("text", "") for axis in (each.x_axis, each.y_axis)]
        found.texts |= {("a chart", text) for text in (*names, *titles)}
    return found


def code_names(text):
    return CODE_NAME.findall(re.sub(r"\\(?=[_.])", "", NOT_WORDS.sub(" ", text)))


def test_no_control_has_a_backslash_in_its_accessible_name(seen):
    assert len(seen.labels) > 300 and any("($" in label for _, label in seen.labels)
    assert not [each for each in seen.labels if "\\" in each[1]]


def test_no_code_name_reaches_a_page_or_the_memo(seen):
    assert code_names(for_markdown("Give failure_level for $5, from my_lives.csv.")) == ["failure_level"]
    assert not sorted({(place, name) for place, text in seen.texts for name in code_names(text)})


@pytest.mark.parametrize("name", STUDIES)
def test_no_code_name_is_in_the_refusal_of_any_input(name):
    study, messages = get_study(name), []
    for item in study.inputs.declared().values():
        for value in (-1, 0, 0.999, 1e9, "nonsense"):
            try:
                study.inputs(**{item.name: value})
            except InputError as refusal:
                messages += [without_code_names(str(refusal))] * (item.kind in ("number", "whole", "bands"))
        if item.row:  # a table, whose first row is given with each cell blank or impossible
            row = tomllib.loads(f"row = {item.row.example}")["row"]
            for rows in ([cells] for key in row for cells in (row | {key: -1}, {k: row[k] for k in row if k != key})):
                try:
                    study.inputs(**{item.name: rows})
                except InputError as refusal:
                    messages.append(without_code_names(str(refusal)))
    assert len(messages) > 20
    assert not [message for message in messages if code_names(message)]


def test_a_cause_or_a_policy_has_one_colour_in_every_chart(seen):
    colours = defaultdict(set)
    for each in seen.charts:
        for trace in each.traces:
            name, colour = trace.get("name", "").lower(), trace.get("line", trace.get("marker", {})).get("color")
            known = [key for key in (name, trace.get("uid")) if key in COLOURS]
            for key in known or [key for key, words in SAME_THING.items() if re.fullmatch(words, name)]:
                colours[key].add((colour, name, each.title))
    assert len({title for _, _, title in colours["failures"]}) >= 4 and SAME_THING.keys() <= colours.keys()
    assert not [(key, *found) for key in colours for found in colours[key] if found[0] != COLOURS[key]]
