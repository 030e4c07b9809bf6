import pickle
import sys

import pandas as pd
import pytest

from engine import get_study, read_data
from engine.data.records.kinds import FILE_KINDS
from engine.explore.ranges import nearby_range, usual_variables
from engine.models.sample_files import EXAMPLES
from engine.studies import STUDIES

GRID = ["--vary=lead_intervals=1,3,9", "--vary=spread_over=0.1:0.3:3"]


@pytest.mark.parametrize("name", STUDIES)
@pytest.mark.slow
def test_a_row_is_what_the_run_command_gives(phmlens, tmp_path, name):
    inputs, path = get_study(name).inputs(), tmp_path / "sweep.parquet"
    small = {"simulated_years": 200} if name == "fleet" else {}
    varied, low, high = nearby_range(inputs, usual_variables(inputs)[-1])
    phmlens.text("sweep", name, f"--vary={varied}={low},{high}", "--workers=0", "-o", path, **small)
    row = pd.read_parquet(path).iloc[1]
    for key, value in phmlens.json("run", name, **{varied: high}, **small)["summary"].items():
        found = row.get(f"result.{key}", row.get(key))
        assert pd.isna(found) if value is None else found == value


def test_words_lists_and_impossible_combinations(phmlens, tmp_path):
    axes = ["--vary=schedule_age=best,400", "--vary=spread_over=[0.1,0.2],0.3", "--vary=lead_intervals=3,9"]
    printed = phmlens.text("sweep", "availability", *axes, "--workers=0", "-o", tmp_path / "sweep.parquet")
    table = pd.read_parquet(tmp_path / "sweep.parquet")
    assert table["schedule_age"].tolist() == ["best"] * 4 + ["400"] * 4
    assert table["scheduled.age"][4] == 400
    assert (
        table["advantage"].isna().tolist() == table["problem"].str.contains("Lead time").tolist() == [False, True] * 4
    )
    assert "No result at 4 scenarios" in printed


def test_a_whole_number_too_large_for_parquet_is_a_gap(phmlens, tmp_path):
    path = tmp_path / "sweep.parquet"
    phmlens.text("sweep", "missions", "--vary=seed=1,99999999999999999999", "--workers=0", "-o", path)
    table = pd.read_parquet(path)
    assert table["seed"].tolist() == ["1", "99999999999999999999"]
    assert table["problem"].str.contains("cannot be").tolist() == [False, True]


@pytest.mark.slow
def test_all_cores_and_a_cluster_give_identical_numbers(phmlens, tmp_path):
    """On the crack model, whose matrices are large enough for the number of threads to show."""
    distributed = pytest.importorskip("distributed")

    def swept(*how):
        phmlens.text("sweep", "availability", *GRID, *how, "-o", tmp_path / "sweep.parquet")
        return pd.read_parquet(tmp_path / "sweep.parquet")

    local = swept()
    assert local["predictive.cost"].nunique() == 6
    pd.testing.assert_frame_equal(swept("--workers=0"), local, rtol=1e-9)
    with distributed.LocalCluster(
        host="127.0.0.1", protocol="tcp://", n_workers=1, threads_per_worker=2, dashboard_address=None
    ) as cluster:
        pd.testing.assert_frame_equal(swept(f"--scheduler={cluster.scheduler_address}"), local, check_exact=True)
        assert cluster.scheduler.n_tasks >= len(local)


@pytest.mark.parametrize("kind", FILE_KINDS)
@pytest.mark.slow
def test_every_kind_of_file_can_be_sent_to_a_worker(write, kind):
    data = read_data(write(EXAMPLES[kind][0].content()), kind)
    assert pickle.loads(pickle.dumps(data)).digest == data.digest


def test_a_missing_or_unreachable_cluster_is_explained(phmlens, monkeypatch, tmp_path):
    def refuse(*arguments, **options):
        raise OSError("Timed out")

    command = ["sweep", "availability", *GRID, "--scheduler=stand-in", "-o", tmp_path / "sweep.csv"]
    monkeypatch.setattr(pytest.importorskip("distributed"), "Client", refuse)
    assert "Cannot reach a Dask scheduler at stand-in" in phmlens.refusal(*command)
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "[cluster]" in phmlens.refusal(*command)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "--vary"),
        (["--vary=horizont=1,2"], "Did you mean horizon"),
        (["--vary=horizon=1:2"], "LOW:HIGH:COUNT"),
        (["--vary=horizon=1:2:1e12"], "COUNT"),
        (["--vary=horizon=1:2:2000", "--vary=interval=1:2:2000"], "4,000,000 scenarios"),
        (["--vary=horizon=1,2", "--vary=horizon=3"], "twice"),
        (["--vary=horizon="], "no values"),
        (["--vary=life=gamma"], "one of crack"),
        (["--vary=horizon=1,2", "-o", "sweep.txt"], ".csv or .parquet"),
    ],
)
def test_misuse(phmlens, tmp_path, arguments, cause):
    assert cause in phmlens.refusal("sweep", "availability", "--workers=0", "-o", tmp_path / "sweep.csv", *arguments)
    assert not list(tmp_path.iterdir())
