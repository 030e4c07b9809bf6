"""The command line, the shared tools and the business case on a whole fleet."""

import pandas as pd
import pytest

from engine import get_study
from engine.explore import Baseline, BusinessInputs, Range, business_case, chance_of_paying, sweep, tornado
from engine.studies.fleet.events import kernel

FLEET = get_study("fleet")
SHORT = FLEET.inputs(simulated_years=300)
ANNUITY = 6.9751  # of ten years at 8%, flowing evenly


def test_the_command_gives_every_key(phmlens):
    summary = phmlens.json("run", "fleet", simulated_years=300)["summary"]
    keys = ["cost_rate", "cost_rate_se", "unavailability", "failure_share", "fill_rate", "part_wait", "crew_wait"]
    keys += ["enough_up", "best_spares", "best_crews", "best_cost_rate"]
    assert {f"{policy}.{key}" for policy in ("corrective", "scheduled", "predictive") for key in keys} <= summary.keys()
    assert (summary["verdict"], summary["best_verdict"], summary["units_needed"]) == (1, 1, 57)


def test_a_tool_simulates_only_the_users_own_choice(monkeypatch):
    baseline, choices, real = Baseline.of(FLEET, SHORT), [], kernel.run_fleet
    monkeypatch.setattr(kernel, "run_fleet", lambda *arguments: choices.append(arguments[1:3]) or real(*arguments))
    table = tornado(baseline, [Range("supply_time", 61, 121)]).table
    assert choices == [(6, 1), (6, 1), (6, 1), (3, 1)] * 2  # perfect prediction never needs more than three
    assert table["advantage"][0] > baseline.advantage(baseline.result) > table["advantage"][1]
    assert not table.filter(like="best_").size


@pytest.mark.slow
def test_a_sweep_on_dask_gives_the_same_numbers_and_best_choices():
    distributed = pytest.importorskip("distributed")
    baseline, axes = Baseline.of(FLEET, SHORT), {"supply_time": [30, 180], "spares": [4, 9]}
    here = sweep(baseline, axes)
    assert here["predictive.best_spares"][0] < here["predictive.best_spares"][2]
    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **options) as cluster:
        pd.testing.assert_frame_equal(
            sweep(baseline, axes, scheduler=cluster.scheduler_address), here, check_exact=True
        )
        assert cluster.scheduler.n_tasks >= len(here)


@pytest.mark.parametrize("own", [{}, {"fleet_size": 25, "use_per_year": 200}])
def test_the_business_case_counts_the_studys_own_fleet_once(own):
    baseline = Baseline.of(FLEET, SHORT.replace(map_size=0, **own))
    case = business_case(baseline, BusinessInputs(fleet_size=7, use_per_year=5, unit_fee=900))
    size = baseline.inputs.fleet_size
    assert case.savings == pytest.approx(ANNUITY * baseline.result.summary["yearly_saving"], rel=1e-4)
    assert case.investment.spending - case.investment.outlay == pytest.approx(ANNUITY * (10_000 + 900 * size), rel=1e-4)
    assert (case.inputs.fleet_size, case.inputs.is_new_fleet) == (size, False)


def test_an_uncertain_fleet_size_is_simulated_with_the_same_stock():
    baseline, figures = Baseline.of(FLEET, SHORT.replace(map_size=0)), BusinessInputs(unit_fee=900)
    chance = chance_of_paying(baseline, figures, [Range("fleet_size", 119, 120)], solves=2)
    larger = [Baseline.of(FLEET, baseline.inputs.replace(fleet_size=size)) for size in (119, 120)]
    expected = sum(business_case(each, figures).net_present_value for each in larger) / 2
    assert chance.values.mean() == pytest.approx(expected, rel=0.005)  # its draws carry the sampling error too
    assert chance.probability == 0


@pytest.mark.slow
def test_the_report_advises_on_stock_and_not_on_buying(phmlens, tmp_path):
    page = tmp_path / "fleet.html"
    phmlens.text("report", "fleet", "-o", page, "--business=unit_fee=900", simulated_years=300)
    text = page.read_text(encoding="utf-8")
    assert "if you monitor" in text and "Fleet size: 60" in text and "The investment pays" not in text
