"""What holds for every study: one signature, one check of the data's kind, and one wording for a shared input."""

import inspect
from functools import partial

import pandas as pd
import pytest

from engine import InputError, get_study, read_data
from engine.data.records.kinds import FILE_KINDS
from engine.models import inputs as shared
from engine.models.sample_files import TEMPLATES
from engine.studies import STUDIES

FILES = {
    "lives": "time\n120\n190\n260\n500+\n",
    "prediction_log": "unit,age,predicted,actual\nA,10,95,90\nA,20,70,80\n",
}


@pytest.fixture(scope="module")
def data_by_kind(tmp_path_factory):
    found = {}
    for name, kind in FILE_KINDS.items():
        path = tmp_path_factory.mktemp("kinds") / f"{name}.csv"
        path.write_text(FILES.get(name, TEMPLATES[kind.name]), encoding="utf-8")
        found[name] = read_data(path, name)
    return found


@pytest.mark.slow
def test_each_kind_of_data_knows_its_name(data_by_kind):
    assert [data.kind for data in data_by_kind.values()] == list(FILE_KINDS)


@pytest.mark.parametrize("entry", ["solve", "simulate"])
@pytest.mark.parametrize("name", STUDIES)
def test_data_of_the_wrong_kind_is_refused(name, entry, data_by_kind):
    study = get_study(name)
    work = getattr(study, entry)
    wrong = [data for kind, data in data_by_kind.items() if kind not in study.file_kinds]
    assert wrong
    for data in wrong:
        with pytest.raises(InputError, match=f"{name} study cannot use {data.name}"):
            work(study.inputs(), data)
    for thing in ("lives.csv", "", 0, [120, 190], pd.DataFrame({"kind": ["lives"]})):
        with pytest.raises(InputError, match=f"cannot use a {type(thing).__name__}"):
            work(study.inputs(), data=thing)
    with pytest.raises(InputError, match="needs its own inputs"):
        work({"seed": 2})


@pytest.mark.parametrize("name", STUDIES)
def test_every_solver_takes_the_same_arguments(name):
    study = get_study(name)
    for checked in (study.solve, study.simulate):
        assert list(inspect.signature(checked.args[0]).parameters) == ["inputs", "data", "progress"]


@pytest.mark.parametrize("name", STUDIES)
def test_shared_inputs_read_the_same_in_every_study(name):
    declared = get_study(name).inputs.declared()
    common = {key: build() for key, build in vars(shared).items() if key in declared and isinstance(build, partial)}
    assert common
    for key, expected in common.items():
        about = declared[key].about
        assert (about.label, about.help, about.unit) == (expected.label, expected.help, expected.unit), key
