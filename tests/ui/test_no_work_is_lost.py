"""Random sessions, in which no action may remove a case, a pin or a typed value that the user did not ask to remove."""

import random
from dataclasses import replace

import pytest

from engine import get_study
from engine.case.case import SHARED, PinRecord, plain
from engine.case.changes import described
from engine.case.formats.links import link_content
from engine.case.formats.writing import case_file, case_link
from engine.case.starters import STARTERS
from engine.core.calendar import calendar_year
from tests.case.cases import PUMPS, SCENARIOS
from ui.session import settings as settings_module
from ui.session.opening import open_case, open_file
from ui.session.settings import Editor, Settings
from ui.session.storage import Earlier, Storage, earlier_work, kept_states, take_message
from ui.session.work import Work
from ui.session.workspace import Workspace

EDITS = {
    "alerts": ("check_cost", "mean_warning", "corrective_cost"),
    "fleet": ("holding_cost", "check_cost", "preventive_cost"),
    "availability": ("horizon", "corrective_cost"),
    "verification": ("replacements", "warning_time", "fleet_size"),
    "missions": ("error_sd", "life_scale"),
}
TIMES = ("mean_warning", "horizon", "warning_time", "error_sd", "life_scale")
FORMAT_1 = (SCENARIOS / "missions_format_1.toml").read_bytes()


def facts_of(workspace):
    """Every typed value of `EDITS`, with times in years, and every pin."""
    found = set()
    beside = [workspace.example.case] if workspace.example else []
    for case in (workspace.case, *beside, *workspace.own_examples.values()):
        found |= {("pin", pin.name) for pin in case.pins}
        for table, values in case.typed.items():
            usual = "days" if table == SHARED else get_study(table).inputs.defaults()["time_unit"]
            year = calendar_year((case.given(SHARED) | case.given(table)).get("time_unit", usual))
            found |= {
                (name, float(f"{value / year if name in TIMES else value:.9g}"))
                for name, value in values.items()
                if any(name in names for names in EDITS.values())
            }
    return found


class Session:
    """A tab, with a browser that keeps the last state of each piece of work as the page tells it to."""

    def __init__(self, seed):
        self.random, self.count = random.Random(seed), 0
        self.pages = ["alerts", "fleet"] if seed % 3 == 0 else self.random.sample(list(EDITS), 3)
        self.openings = []
        self.work, self.storage, self.visit, self.slots, self.links = Work(), Storage(False), 0, {}, []

    def page(self):
        return Settings(get_study(self.random.choice(self.pages)))

    def keep(self):
        for state in kept_states(self.work):
            self.slots[self.visit, state["branch"]] = state["text"]

    def within_reach(self):
        """What is on the pages, or one click away on Home."""
        earlier = (Workspace.from_text(each.text) for each in earlier_work(self.storage, self.work))
        return set().union(*map(facts_of, (self.work.workspace, *earlier)))

    # Each action returns a test of the facts that the user has asked to remove.

    def edit(self):
        page, self.count = self.page(), self.count + 1
        name = self.random.choice(EDITS[page.study.name])
        old = page.values[name]
        page.change(**{name: old + self.count if isinstance(old, int) else old * (1 + self.count / 1000)})
        shown = facts_of(self.work.workspace)
        return lambda fact: fact[0] == name and fact not in shown

    def edit_home(self):
        editor, self.count = Editor(), self.count + 1
        name = self.random.choice(["life_scale", "corrective_cost"])
        editor.commit(described(editor.case, {name: 1000.0 + self.count}))
        return lambda fact: fact[0] == name

    def sign(self):
        page = self.page()
        page.commit(replace(page.case, author=f"Author {self.count}"))

    def change_unit(self):
        self.page().change(time_unit=self.random.choice(["h", "days", "years"]))

    def pin(self):
        page, self.count = self.page(), self.count + 1
        name, workspace = page.study.name, self.work.workspace
        if len(pins := workspace.pins_on(name)) < 5:
            pin = PinRecord(name, f"Pin {self.count}", plain(page.study.inputs()))
            self.work.commit(workspace.with_pins(name, (*pins, pin)))

    def show_preset(self):
        page = self.page()
        page.show_preset(self.random.choice(page.study.presets))

    def leave_example(self):
        if example := self.work.workspace.example:
            Settings(get_study(example.study)).leave_example(adopt=self.random.random() < 0.3)

    def open_file(self):
        saved = case_file(replace(PUMPS, name=f"Colleague {self.count}"))
        if content := self.random.choice([saved, FORMAT_1, None]):
            open_file(self.work, content, "a file")
        else:
            open_case(self.work, STARTERS[1].case())

    def make_link(self):
        page = self.page()
        self.links.append((page.study, case_link(page.case_to_share, page.study, "http://127.0.0.1/page")))

    def follow_link(self):
        if self.links:
            study, link = self.random.choice(self.links)
            open_file(self.work, link_content(link), "the link", study)

    def reset(self):
        page = self.page()
        name, workspace = page.study.name, self.work.workspace
        asked = {*workspace.case_on(name).typed.get(name, {})}
        if page.example or workspace.started_on == name:
            asked |= workspace.case_on(name).typed.get(SHARED, {}).keys()
        page.reset()
        return lambda fact: fact[0] in asked

    def undo(self):
        before = self.work.workspace
        self.work.undo()
        return (facts_of(before) - facts_of(self.work.workspace)).__contains__

    def redo(self):
        """Redoing an edit takes back the value before it. Opening other work again takes back nothing."""
        before = self.work.workspace
        self.work.redo()
        if (before, self.work.workspace) not in self.openings:
            return (facts_of(before) - facts_of(self.work.workspace)).__contains__
        return None

    def look_back(self):
        """Undo and then Redo leave all as it was."""
        if self.work.past:
            self.work.undo()
            self.keep()
            self.work.redo()

    def reopen(self):
        if earlier := earlier_work(self.storage, self.work):
            self.work.commit(Workspace.from_text(self.random.choice(earlier).text), is_other_work=True)

    def reload(self):
        before = self.work.workspace
        text = self.slots.pop((self.visit, before.branch), None)
        earlier = [{"label": "", "text": each} for each in self.slots.values() if each]
        self.work, self.storage, self.visit = Work(), Storage(True), self.visit + 1
        take_message(self.storage, self.work, {"kind": "restore", "text": text, "earlier": earlier})
        assert self.work.workspace == before and self.storage.earlier == [Earlier(**each) for each in earlier]


ACTIONS = [
    *["edit"] * 5,
    *["undo"] * 3,
    *["pin", "redo", "follow_link", "reset", "look_back"] * 2,
    *[
        "edit_home",
        "change_unit",
        "sign",
        "show_preset",
        "leave_example",
        "open_file",
        "make_link",
        "reset",
        "reopen",
        "reload",
    ],
]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_no_action_removes_what_the_user_did_not_ask_to_remove(monkeypatch, seed):
    session, taken = Session(seed), []
    monkeypatch.setattr(settings_module, "session_work", lambda: session.work)
    before = set()
    for _ in range(40):
        taken.append(action := session.random.choice(ACTIONS))
        shown = session.work.workspace
        is_asked_for = getattr(session, action)() or (lambda fact: False)
        if action in ("open_file", "follow_link", "reopen", "leave_example", "show_preset"):
            session.openings.append((shown, session.work.workspace))
        session.keep()
        after = session.within_reach()
        assert not [fact for fact in before - after if not is_asked_for(fact)], taken
        before = after
