"""Undo, and what is taken from a browser's storage. None of this needs a page."""

import base64
from dataclasses import replace

import pytest

from engine import InputError, get_study
from engine.case.case import ABOUT
from engine.case.files import without_file
from engine.case.formats.writing import case_file
from engine.data.records.draft import Draft
from engine.data.tables.reading import Answer
from engine.studies import STUDIES
from tests.case.cases import PUMPS, SCENARIOS, lives_text, part
from tests.data.reading import CASES
from ui.session import settings as settings_module
from ui.session.opening import open_case, open_file
from ui.session.settings import Settings
from ui.session.storage import Storage, take_message
from ui.session.work import Work
from ui.session.workspace import Workspace
from ui.upload.edits import with_reading
from ui.upload.step import Upload

LIVES = lives_text("life (years)").encode()


@pytest.fixture
def work(monkeypatch):
    work = Work()
    monkeypatch.setattr(settings_module, "session_work", lambda: work)
    return work


def page(name):
    return Settings(get_study(name))


def load(settings, content=LIVES, name="lives.csv"):
    Upload(settings, "test", settings.study.file_kinds).load(content, name)


def test_every_change_is_one_step_that_undo_and_storage_bring_back(work):
    settings = page("availability")
    scenario = (SCENARIOS / "availability_format_1.toml").read_bytes()
    changes = [
        lambda: settings.show_preset(settings.study.presets[1]),
        lambda: settings.change(corrective_cost=900.0, alarm_intervals=1),  # impossible with the lead time
        settings.reset,
        lambda: open_case(work, PUMPS),
        lambda: settings.change(time_unit="years"),
        lambda: load(settings),
        lambda: settings.confirm("horizon"),
        lambda: settings.commit(without_file(settings.case, settings.case.files[0])),
        lambda: open_file(work, scenario, "old.toml"),
        lambda: settings.leave_example(adopt=True),
    ]
    states = [work.workspace]
    for change in changes:
        change()
        assert work.workspace != states[-1]
        states.append(work.workspace)
        assert Workspace.from_text(work.workspace.to_text()) == work.workspace
    for state in reversed(states[:-1]):
        work.undo()
        assert work.workspace == state
    for state in states[1:]:
        work.redo()
        assert work.workspace == state


def test_an_example_can_be_changed_without_disturbing_the_case(work):
    work.commit(Workspace(PUMPS))
    settings = page("availability")
    settings.show_preset(settings.study.presets[0])
    assert settings.inputs() == settings.study.inputs()
    settings.change(corrective_cost=1.0)
    load(settings)
    assert (work.workspace.case, page("alerts").values["corrective_cost"]) == (PUMPS, 45_000)


def work_on_two_examples():
    page("verification").change(replacements=80, misses=3)
    page("missions").change(error_sd=7.0)
    return {name: page(name).inputs() for name in ("verification", "missions")}


def test_each_page_keeps_its_own_example_until_an_edit_reaches_beyond_it(work):
    shown = work_on_two_examples()
    assert not work.workspace.has_case and Workspace.from_text(work.workspace.to_text()) == work.workspace
    assert all(page(name).inputs() == get_study(name).inputs() for name in STUDIES.keys() - shown.keys())
    page("availability").change(corrective_cost=900.0)
    assert work.workspace.has_case and page("lifecycle").values["corrective_cost"] == 900
    assert {name: page(name).inputs() for name in shown} == shown


def test_a_file_saved_on_one_example_holds_the_work_on_the_others(work):
    shown = work_on_two_examples()
    text = case_file(page("missions").case_to_share)
    work.commit(Workspace())
    open_file(work, text, "saved.toml")
    assert {name: page(name).inputs() for name in shown} == shown


@pytest.mark.parametrize("name", STUDIES)
def test_a_saved_example_opens_beside_the_users_case(work, name):
    page(name).change(seed=7)
    shown, text = page(name).inputs(), case_file(page(name).case_to_share)
    open_case(work, PUMPS)
    assert open_file(work, text, "saved.toml") == name
    assert (work.workspace.case, page(name).inputs()) == (PUMPS, shown)


def test_reset_clears_only_equipment_that_was_entered_on_its_own_page(work):
    settings = page("availability")
    settings.change(corrective_cost=900.0)
    assert page("alerts").values["corrective_cost"] == 900
    settings.reset()
    assert work.workspace == Workspace()
    settings.change(corrective_cost=900.0)
    page("alerts").change(fleet_size=5)
    settings.reset()
    assert settings.values["corrective_cost"] == 900


@pytest.mark.parametrize("field", ABOUT)
def test_reset_keeps_the_texts_about_a_case_through_a_reload(work, field):
    settings = page("missions")
    settings.commit(replace(settings.case, **{field: "Acme"}))
    settings.reset()
    assert getattr(Workspace.from_text(work.workspace.to_text()).case, field) == "Acme"


def test_a_conversion_that_could_not_be_kept_is_refused(work):
    settings = page("missions")
    load(settings)
    for unit in ("a1", "a2"):
        settings.change_time_unit(unit, 1e9)
    assert (settings.values["time_unit"], "Nothing was converted" in work.passing["caution"]) == ("a1", True)


def test_a_format_1_scenario_waits_for_its_file_and_keeps_its_inputs(work):
    text = 'format = 1\nstudy = "missions"\ndata_file = "lives.csv"\n[inputs]\nlife_shape = 2.0\nmission_length = 5'
    open_file(work, text, "old.toml")
    settings = page("missions")
    with pytest.raises(InputError, match=r"lives\.csv"):
        settings.part.solve()
    load(settings)
    used = settings.part.solve().inputs
    assert (used.life_shape, used.mission_length, used.time_unit, used.from_lives) == (2, 5, "h", ("life_scale",))


def test_a_changed_file_of_the_same_name_is_taken_with_a_caution(work):
    load(page("missions"))
    work.shelf.contents.clear()
    load(page("missions"), LIVES + b"\n500")
    assert "differs" in work.passing["caution"]
    assert part(work.workspace.case, "verification").values["mtbf"] > 72.5


def test_choosing_a_separator_keeps_the_chosen_encoding():
    draft = Draft("unit;time\nŁódź;120\nGdańsk;190\n".encode("cp1250"), "lives.csv", ("lives",))
    draft = with_reading(with_reading(draft, encoding="cp1252"), separator="semicolon").attempted()
    assert (draft.table.encoding, draft.table.separator) == ("cp1252", ";")


def restored(text):
    storage, work = Storage(is_awaited=True), Work()
    take_message(storage, work, {"kind": "restore", "text": text, "earlier": []})
    return storage, work


def test_only_the_file_that_was_asked_for_is_taken(work):
    load(page("missions"))
    [digest] = work.workspace.digests
    for content, is_taken in ((LIVES, True), (LIVES + b"0", False)):
        storage, again = restored(work.workspace.to_text())
        take_message(storage, again, {"kind": "file", "digest": "0" * 64, "content": ""})
        assert (storage.wanted(again), again.shelf.contents) == (digest, {})
        for index, piece in ((0, content[:300]), (0, content[:300]), (1, content[300:])):  # a message may be repeated
            sent = {"digest": digest, "part": index, "is_last": index > 0, "content": base64.b64encode(piece).decode()}
            take_message(storage, again, {"kind": "file", **sent})
        assert (storage.wanted(again), bool(again.shelf.contents)) == (None, is_taken)


@pytest.mark.parametrize(
    "text",
    [
        5,
        "x" * 1_000_001,
        "a." * 5000 + "a = 1",
        "format = 2",
        'format = 4\n[pages]\nstarted_on = ""',
        'format = 2\n[pages]\nstarted_on = ""\nexample = 1',
        'format = 2\n[missions]\nerror = "other"\n[pages]\nstarted_on = ""',
    ],
    ids=range(7),
)
def test_damaged_storage_leaves_an_empty_case_and_a_message(text):
    storage, work = restored(text)
    assert (work.workspace, storage.is_awaited) == (Workspace(), False)
    assert "could not be brought back" in storage.problem


def test_a_run_that_overtakes_a_slow_restore_still_waits_for_it(monkeypatch):
    storage, work, read = Storage(is_awaited=True), Work(), Workspace.from_text
    seen = []
    monkeypatch.setattr(Workspace, "from_text", lambda text: seen.append(storage.is_awaited) or read(text))
    take_message(storage, work, {"kind": "restore", "text": Workspace(PUMPS).to_text(), "earlier": []})
    assert (seen, storage.is_awaited, work.workspace.case) == ([True], False, PUMPS)


def test_work_that_comes_back_late_never_replaces_newer_work(work):
    page("missions").change(error_sd=7.0)
    earlier = Workspace(replace(PUMPS, name="Fans"))
    take_message(Storage(is_awaited=False), work, {"kind": "restore", "text": earlier.to_text(), "earlier": []})
    assert (page("missions").values["error_sd"], work.past[0]) == (7, earlier)


def test_an_open_question_and_its_answers_come_back_and_damaged_ones_are_refused(work):
    load(page("alerts"), (CASES / "alerts" / "alarm_journal.csv").read_bytes(), "journal.csv")
    [unread] = work.workspace.unread
    answers = {"Which?": Answer("this", {"score": None}, {"where": {"state": ["Active"]}})}
    kept = replace(work.workspace, unread=(replace(unread, answers=answers),), replies={"How many?": "2k"})
    assert restored(kept.to_text())[1].workspace == kept and kept.digests == {unread.record.digest}
    for old, new in (("where", "wherever"), ("alert_log", "nothing"), ('"2k"', "2"), ("label", "{")):
        assert "could not be brought back" in restored(kept.to_text().replace(old, new))[0].problem, old


def test_the_file_in_use_is_removed_though_another_was_refused(work):
    settings = page("missions")
    load(settings)
    load(settings, b"name\nAnn\nBob", "staff.csv")
    Upload(settings, "test", ["lives"]).remove()
    assert not work.workspace.case.files
