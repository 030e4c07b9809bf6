"""The searches for what would turn a decision, against plain solves."""

import numpy as np
import pytest

from engine import get_study
from engine.case.scenario import Scenario
from engine.case.starters import REFINERY
from engine.explore import Baseline
from engine.explore.turning_points import TurningPoints
from engine.models.strategies import Asset


@pytest.mark.parametrize("fee", [0, 20_000])
def test_an_input_can_turn_the_answer_just_where_it_has_a_turning_point(fee):
    study = get_study("alerts")
    baseline = Baseline.of(study, study.inputs(unit_fee=fee))
    names = ("preventive_cost", "corrective_cost", "fleet_size", "detection", "check_cost", "years", "life")
    turning = [name for name in names if TurningPoints(baseline, True).can_turn(name)]
    assert turning == [name for name in names if TurningPoints(baseline, True)._search(name, 0.1)]
    assert 0 < len(turning) < len(names)


def test_solving_only_some_policies_leaves_their_figures_as_they_are():
    baseline = Baseline.of(get_study("availability"))
    whole, part = (baseline.solve({"spread_under": 0.2}, only) for only in (None, ("predictive", "corrective")))
    assert {"predictive.cost", "corrective.cost"} <= part.summary.keys() and "perfect.cost" not in part.summary
    assert part.summary.items() <= whole.summary.items()
    assert baseline.advantage_at({"spread_under": 0.2}) == baseline.advantage(whole)


def test_draws_meet_their_own_mtbf_whatever_was_drawn_before():
    asset = Asset.of(Scenario.of(REFINERY.case(), get_study("alerts")).inputs)
    for mtbf, changes in (([900, 1500], {}), ([900, 2000], {}), ([900, 2000], {"round_detection": 0.3})) * 2:
        drawn = asset.changed(observed_mtbf=np.array(mtbf, float), **changes)
        assert drawn.priced(drawn.today).mtbf(asset.values["mtbf_counts"]) == pytest.approx(mtbf, rel=1e-4)
