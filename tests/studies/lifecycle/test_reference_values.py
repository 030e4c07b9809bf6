"""Values from a separately written program, from plain arithmetic, and from the paper."""

import numpy as np
import pytest

from engine.studies.lifecycle import STUDY, LifecycleInputs
from engine.studies.lifecycle.costs.horizon import slot_counts
from engine.studies.lifecycle.markov.chain import Chain
from engine.studies.lifecycle.prediction.campaign import Campaign, Improvement
from engine.studies.lifecycle.problem import prepare
from engine.studies.lifecycle.published import comparisons
from engine.studies.lifecycle.views.diagnostics import measured_hazards

DEFAULTS = LifecycleInputs()
PREDICTORS = {
    "interpolation": ({}, (384.0, 383.9, 374.9, 373.7), (0.098, 0.074), -0.13),
    "filter": ({"predictor": "particle_filter"}, (391.2, 390.8, 383.5, 381.1), (0.270, 0.222), -0.14),
    "independent": ({"predictor": "noisy"}, (385.6, 385.6, 376.9, 378.7), (0.134, 0.167), 0.15),
    "persistent": ({"predictor": "noisy", "persistence": 1}, (389.0, 388.9, 381.0, 378.7), (0.221, 0.168), -0.17),
}


@pytest.mark.slow
@pytest.mark.parametrize(("changes", "costs", "shares", "error"), PREDICTORS.values(), ids=PREDICTORS)
def test_each_predictor_under_each_accounting(changes, costs, shares, error):
    summary = STUDY.solve(DEFAULTS.replace(**changes)).summary
    ours = [summary[f"{name}.cost"] for name in ("predictive", "slot", "chain", "metric_chain")]
    assert ours == pytest.approx(costs, abs=1)
    assert [summary[f"{name}.failure_share"] for name in ("predictive", "metric_chain")] == pytest.approx(
        shares, abs=0.015
    )
    dear = STUDY.solve(DEFAULTS.replace(**changes, corrective_cost=1000, inspection_cost=1)).summary
    assert dear["metric_chain.cost"] / dear["chain.cost"] - 1 == pytest.approx(error, abs=0.02)


def test_the_baselines():
    summary = STUDY.solve(DEFAULTS).summary
    assert summary["corrective.cost_rate"] == pytest.approx(0.1295, abs=5e-4)
    assert summary["scheduled.cost_rate"] == pytest.approx(0.0837, abs=5e-4)
    assert summary["scheduled.age"] == pytest.approx(650, abs=15)
    assert summary["perfect.cost"] == pytest.approx(380, abs=0.1)
    assert summary["corrective.inspections"] == summary["scheduled.inspections"] == 0


def test_the_interpolated_curve_and_its_hazards():
    cracks = prepare(DEFAULTS).source.cracks
    assert cracks.interpolated_life(np.array([1, 10, 50, 80])) == pytest.approx([595, 401, 163, 43], abs=3)
    assert list(measured_hazards(DEFAULTS).values()) == pytest.approx([0.807, 0.455, 0.067, 0.001, 0], abs=0.015)


def test_its_hazards_alone_give_the_cost_of_interpolation():
    by_hand = STUDY.solve(DEFAULTS.replace(predictor="metrics")).summary
    assert by_hand["chain.cost"] == by_hand["metric_chain.cost"] == pytest.approx(374.9, abs=0.2)


def test_the_four_unit_fixture(four_units):
    inputs = DEFAULTS.replace(horizon=200)
    summary, campaign = STUDY.solve(inputs, four_units).summary, prepare(inputs, four_units).campaign
    assert campaign.cycle.passing[0].tolist() == [1, 0.75, 0.5, 0, 0]
    assert campaign.cycle.failing[0].tolist() == [0, 0, 0.25, 0, 0]
    ours = [summary[f"{name}.cost"] for name in ("chain", "slot", "predictive")]
    assert ours == pytest.approx([187.001953, 206.359863, 234.035645], abs=1e-6)
    improved = slot_counts(campaign.replayed([Improvement(0.5)]), inputs.slots) @ inputs.event_prices
    assert improved == pytest.approx(172.148323, abs=1e-6)


def test_the_public_log(phmlens, public_file):
    log = public_file("turbofan_predictions.csv")
    summary = phmlens.json("run", "lifecycle", "--data", log, first_age=30)["summary"]
    assert summary["predictive.cost"] == pytest.approx(556.6105, abs=1e-4)
    assert summary["predictive.failure_share"] == pytest.approx(0.05)
    assert summary["predictive.cost_low"] < summary["predictive.cost"] < summary["predictive.cost_high"]


def chain_costs(campaign, changes):
    cycle = campaign.replayed(changes)
    chains = (Chain.of(*shares, DEFAULTS.slots) for shares in zip(cycle.passing, cycle.failing, strict=True))
    return np.array([chain.counts for chain in chains]) @ DEFAULTS.event_prices


def chain_savings(campaign, changes):
    return chain_costs(campaign, [Improvement()]) - chain_costs(campaign, changes)


def everywhere():
    return [Improvement(share) for share in (0.25, 0.5, 0.75, 1.0)]


def test_savings_from_improving_interpolation():
    campaign = prepare(DEFAULTS).campaign
    assert chain_savings(campaign, everywhere()) == pytest.approx([1.2, 2.5, 3.7, 4.9], abs=0.1)
    assert chain_savings(campaign, [Improvement(0.5, farthest=0)]) == pytest.approx(2.44, abs=0.1)
    by_inspection = chain_savings(campaign, [Improvement(0.5, s, s) for s in range(34)])
    assert by_inspection[24] == pytest.approx(0.37, abs=0.04)
    assert by_inspection[17:28].sum() / by_inspection.sum() == pytest.approx(0.9, abs=0.03)


def test_false_alarms_at_the_second_inspection_give_the_papers_filter():
    base = prepare(DEFAULTS).campaign
    inspections = base.inspections

    def falsely_alarming(share):
        second = inspections.of_unit(np.arange(DEFAULTS.units) % 100 < 100 * share) & (inspections.numbers() == 2)
        return Campaign.of_predictions(base.cohort, inspections, np.where(second, 0, inspections.remaining()))

    assert chain_costs(falsely_alarming(0.7), [Improvement()]) == pytest.approx(493, abs=3)
    campaign = falsely_alarming(0.75)
    # From two million simulated life cycles under the paper's accounting, each good to about 0.1.
    assert chain_savings(campaign, everywhere()) == pytest.approx([66.1, 103.2, 128.8, 146.6], abs=0.4)
    assert np.argmax(chain_savings(campaign, [Improvement(0.5, s, s) for s in range(34)])) == 2
    assert np.argmax(chain_savings(campaign, [Improvement(0.5, nearest=i, farthest=i) for i in range(40)])) in (
        23,
        24,
        25,
    )


def test_the_printed_crack_costs_the_floor_of_the_papers_formula():
    assert STUDY.solve(DEFAULTS.replace(crack_sigma=1, units=500)).summary["chain.cost"] == pytest.approx(360, abs=0.01)


def test_published_figures_are_met_or_explained():
    *costs, (_, _, inspection, _), (_, alpha, our_alpha, _) = comparisons()
    assert all(abs(ours - published) > 10 and why for _, published, ours, why in costs)
    assert 17 <= inspection <= 27
    assert our_alpha == alpha
