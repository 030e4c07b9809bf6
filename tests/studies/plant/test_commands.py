"""The plant from the command line: sweeps, a saved case and the memo."""

import json
import os

import openpyxl
import pandas as pd
import pytest
import scipy.optimize

from engine import get_study, read_data
from engine.case.examples import example_case
from engine.cli import main
from engine.present.report.chapter import Chapter, sources
from engine.present.report.relations import leading
from tests.studies.plant.registers import PAID_ONCE, PLANT, REGISTER, solve

pytestmark = pytest.mark.slow
FEE = PLANT.inputs.item("unit_fee").about.label.lower()


def test_a_sweep_of_the_budget_is_the_same_here_and_on_dask(phmlens, tmp_path):
    distributed, rows = pytest.importorskip("distributed"), '[{name = "Blowers", fleet_size = 6}]'

    def swept(*how):
        grid = ["--data", REGISTER, "--vary=budget=50000,150000,none", "--vary=detection=0.6,0.85"]
        phmlens.text("sweep", "plant", *grid, *how, "-o", tmp_path / "sweep.parquet", **PAID_ONCE, rows=rows)
        return pd.read_parquet(tmp_path / "sweep.parquet")

    local, data = swept(), read_data(REGISTER)
    expected = [
        solve(data, budget=budget, detection=share, rows=[{"name": "Blowers", "fleet_size": 6}]).summary[
            "net_present_value"
        ]
        for budget in (50_000, 150_000, "none")
        for share in (0.6, 0.85)
    ]
    assert local["net_present_value"].tolist() == pytest.approx(expected)
    with distributed.LocalCluster(
        host="127.0.0.1", protocol="tcp://", n_workers=1, threads_per_worker=2, dashboard_address=None
    ) as cluster:
        pd.testing.assert_frame_equal(swept(f"--scheduler={cluster.scheduler_address}"), local)


def test_a_saved_case_keeps_what_was_typed(phmlens, tmp_path):
    saved, rows = (
        tmp_path / "case.toml",
        '[{name = "Blowers", sign_time = [10, 40], today_interval = "never", unit_fee = ""}]',
    )
    first = phmlens.json("run", "plant", "--data", REGISTER, "--save-scenario", saved, rows=rows, budget=200_000)
    assert phmlens.json("run", "plant", "--data", REGISTER, "--scenario", saved)["summary"] == first["summary"]


def test_the_plan_leads_its_memo_with_the_same_figures(phmlens, tmp_path):
    for name in ("memo.xlsx", "memo.html", "memo.pptx"):
        phmlens.text("report", "plant", "--data", REGISTER, "-o", tmp_path / name, **PAID_ONCE, budget=150_000)
    book = openpyxl.load_workbook(tmp_path / "memo.xlsx")
    first_page = dict(book["Memo"].iter_rows(values_only=True))
    assert "18 units" in first_page["Recommendation"] and first_page["Net present value, 10 years"].startswith("$53")
    assert "for each unit" not in str(first_page) and "puts no price" not in str(first_page)
    plan = {name: units for name, _, units, *_ in book["The plan"].iter_rows(min_row=2, values_only=True)}
    assert (len(plan), plan["Compressors"], plan["Conveyor drives"]) == (10, 3, 15)


def test_what_the_solver_prints_by_itself_does_not_spoil_the_json(capfd, monkeypatch):
    milp, lines = scipy.optimize.milp, []
    monkeypatch.setattr(scipy.optimize, "milp", lambda *a, **k: lines.append(os.write(1, b"stray\n")) or milp(*a, **k))
    with pytest.raises(SystemExit):
        main(["run", "plant", "--set=budget=240000", "--json"])
    assert lines and json.loads(capfd.readouterr().out)["summary"]["spent"] <= 240_000


@pytest.mark.parametrize(
    "command", [("sweep", "--vary=budget=200000,240000", "--workers=0"), ("report", "--set=budget=240000")]
)
def test_nor_does_it_reach_the_output_of_a_sweep_or_a_report(capfd, monkeypatch, tmp_path, command):
    milp, lines = scipy.optimize.milp, []
    monkeypatch.setattr(scipy.optimize, "milp", lambda *a, **k: lines.append(os.write(1, b"stray\n")) or milp(*a, **k))
    with pytest.raises(SystemExit):
        main([*command, "plant", "-o", str(tmp_path / ("rows.csv" if "sweep" in command else "memo.xlsx"))])
    printed = capfd.readouterr().out
    assert lines and printed.startswith("Wrote") and "stray" not in printed


def test_a_figure_that_every_row_gives_is_no_example(phmlens, write):
    def named(table, *options):
        printed = phmlens.text("run", "plant", "--data", write(table.to_csv(index=False)), *options)
        return FEE in printed.partition("This rests on example values")[2].partition("\n")[0]

    table = pd.read_csv(REGISTER).head(3).assign(unit_fee=500)
    assert not named(table)
    assert named(table.assign(unit_fee=[500, None, 500]))
    assert named(table, f'--set=rows=[{{name = "{table["name"][0]}", unit_fee = ""}}]')
    data = read_data(write(table.to_csv(index=False)))
    assert {"detection", "unit_fee"} & {*sources(Chapter(example_case(PLANT), PLANT, solve(data), data)).examples} == {
        "detection"
    }


def test_the_example_register_is_never_taken_for_the_users_own(phmlens, tmp_path):
    offer = {"detection": 0.85, "mean_warning": 21, "false_alerts_per_year": 1, "response_time": 7, "check_cost": 500}
    settings = offer | PAID_ONCE | {"unit_fee": 900, "lookup_cost": 2000}
    assert "The register is an invented example" in phmlens.text("run", "plant", **settings)
    phmlens.text("report", "plant", "-o", tmp_path / "memo.xlsx", **settings)
    first_page = str(list(openpyxl.load_workbook(tmp_path / "memo.xlsx")["Memo"].values))
    assert "Provisional" in first_page and "invented equipment" in first_page


def test_beside_the_alerts_study_the_one_asked_from_leads():
    data, alerts = read_data(REGISTER), get_study("alerts")
    plan, one = (
        Chapter(example_case(PLANT), PLANT, solve(data), data),
        Chapter(example_case(alerts), alerts, alerts.solve(alerts.inputs())),
    )
    assert (leading([plan, one]), leading([one, plan])) == (plan, one)
