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


@pytest.mark.parametrize("study", ["alerts", "availability", "lifecycle"])
@pytest.mark.parametrize("over_time", [False, True])
def test_the_costs_for_a_search_are_those_of_a_whole_solve(study, over_time):
    baseline, levels = Baseline.of(get_study(study)), {"corrective_cost": 9000}
    whole, part = baseline.solve(levels), baseline.costs(levels, over_time)
    assert "scheduled.cost_rate" in part.summary and "perfect.cost_rate" not in part.summary
    assert part.summary.items() <= whole.summary.items()
    assert baseline.advantage_at(levels) == baseline.advantage(whole)


def test_draws_meet_their_own_mtbf_whatever_was_drawn_before():
    asset = Asset.of(Scenario.of(REFINERY.case(), get_study("alerts")).inputs)
    for mtbf, changes in (([900, 1500], {}), ([900, 2000], {}), ([900, 2000], {"round_detection": 0.3})) * 2:
        drawn = asset.changed(observed_mtbf=np.array(mtbf, float), **changes)
        assert drawn.priced(drawn.today).mtbf(asset.values["mtbf_counts"]) == pytest.approx(mtbf, rel=1e-4)
