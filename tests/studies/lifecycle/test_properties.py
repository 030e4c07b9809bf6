import math

import numpy as np
import pytest

from engine import InputError
from engine.present.studies.lifecycle import PRESENTER as presenter
from engine.studies.lifecycle import STUDY, LifecycleInputs
from engine.studies.lifecycle.markov.metrics import counted_cumulative
from engine.studies.lifecycle.prediction.campaign import Improvement
from engine.studies.lifecycle.problem import POLICIES, prepare, preview

SMALL = LifecycleInputs(units=500)


def random_units(rng):
    """Few units, ties, lives under one interval, gaps, and predictions from perfect to senseless."""
    units, error = {"anchor": (95.0, [65.0, 35.0, 5.0])}, rng.choice([0, 0.3, 3])
    for unit in range(rng.integers(0, 12)):
        life = float(rng.choice([30 * rng.integers(1, 12), rng.uniform(31, 400)]))
        remaining = life - 30 * np.arange(1, max(math.ceil(life / 30), 2))
        predicted = remaining * np.exp(error * rng.standard_normal(len(remaining))) - rng.choice([0, 0, 60])
        units[f"u{unit}"] = life, [None if k and rng.random() < 0.1 else y for k, y in enumerate(predicted.tolist())]
    return units


@pytest.mark.slow
def test_every_transition_row_is_a_probability_distribution_for_any_log(make_log):
    rng, limited = np.random.default_rng(0), 0
    for _ in range(80):
        inputs = LifecycleInputs(horizon=rng.uniform(60, 700), metric_bins=int(rng.integers(1, 100)))
        case = prepare(inputs, make_log(random_units(rng)))
        scaled, _ = case.metrics.chain(inputs.slots, Improvement(rng.random(), nearest=int(rng.integers(3))))
        limited += case.chains.metric.limited > 0
        for chain in (case.chains.direct, case.chains.metric, scaled):
            matrix = chain.matrix(inputs.slots)
            assert matrix.min() >= 0
            assert matrix.sum(axis=1) == pytest.approx(1, abs=1e-12)
            powers = [np.linalg.matrix_power(matrix, k)[0] for k in range(1, inputs.slots + 1)]
            assert chain.visits == pytest.approx(np.sum(powers, axis=0), abs=1e-9)
    assert limited > 10, "the logs must reach the states where the paper's formulas go negative"


def test_the_metric_chain_follows_the_papers_formulas(make_log):
    rng, bins = np.random.default_rng(4), 4
    lives = rng.uniform(35, 300, 40).tolist()
    units = {
        n: (T, [(T - t) * rng.lognormal(0, 0.6) for t in range(30, math.ceil(T), 30)]) for n, T in enumerate(lives)
    }
    rows = [(int(bins * 30 * s / T), T - 30 * s, y) for T, ys in units.values() for s, y in enumerate(ys, 1)]

    def share(s, last, holds):
        return np.mean([holds(left, y) for part, left, y in rows if part == int(bins * s / (last + 0.5))])

    def cffp(s, last):
        return sum(share(j, last, lambda left, y, j=j: y <= left / max(last - j, 1)) for j in range(1, s + 1))

    lasts = [len(ys) for _, ys in units.values()]
    passing = np.array([np.mean([k >= s and max(0, 1 - cffp(s, k)) for k in lasts]) for s in range(7)])
    failing = np.array([lasts.count(s) / 40 * share(s, s, lambda left, y: left <= 30 < y) for s in range(6)])
    chain = prepare(LifecycleInputs(metric_bins=bins), make_log(units)).chains.metric
    assert chain.onward[:6] == pytest.approx(passing[1:] / passing[:-1])
    assert chain.failure[:6] == pytest.approx(np.minimum(failing, -np.diff(passing)) / passing[:-1])


def test_first_alarm_metrics_give_the_counted_chain():
    campaign = prepare(SMALL.replace(predictor="noisy", persistence=0.7)).campaign
    counts, passing = campaign.inspections.counts, np.zeros(campaign.cycle.passing.shape[1])
    for last in np.unique(counts):
        passing[: last + 1] += np.mean(counts == last) * (1 - counted_cumulative(campaign, last))
    assert passing == pytest.approx(campaign.cycle.passing[0])


@pytest.mark.slow
@pytest.mark.parametrize("predictor", ["interpolation", "particle_filter", "noisy", "metrics"])
@pytest.mark.parametrize("factor", [1e-3, 1 / 7, 3e5])
def test_the_time_unit_changes_nothing(predictor, factor):
    inputs = SMALL.replace(predictor=predictor, horizon=1500)
    before = STUDY.solve(inputs).summary
    after = STUDY.solve(LifecycleInputs(**inputs.in_other_time_unit(dict(inputs), factor))).summary
    for key, value in before.items():
        scale = factor if key.endswith(".age") else 1 / factor if key.endswith("rate") else 1
        assert after[key] == (value if value is None else pytest.approx(value * scale, rel=1e-6, abs=1e-9)), key


@pytest.mark.parametrize(
    "changes", [{"prediction_error": 0, "predictor": "noisy"}, {"predictor": "noisy", "improvement": 100}]
)
def test_without_errors_a_predictor_is_perfect(changes):
    summary = STUDY.solve(SMALL.replace(**changes)).summary
    assert summary["improved.cost"] == pytest.approx(summary["perfect.cost"])


@pytest.mark.slow
def test_the_ranking_turns_at_each_break_even_and_nowhere_if_there_is_none():
    rng, found = np.random.default_rng(1), set()

    def pays(inputs, ending):
        summary = STUDY.solve(inputs).summary
        rivals = ("corrective",) if ending else ("corrective", "scheduled")
        return summary["predictive.cost_rate"] < min(summary[f"{rival}.cost_rate"] for rival in rivals)

    for _ in range(12):
        inputs = SMALL.replace(
            predictor="noisy",
            prediction_error=rng.choice([0.1, 0.5]),
            inspection_cost=rng.choice([0.05, 0.5, 5]),
            corrective_cost=rng.choice([20, 150, 2000]),
            horizon=rng.choice([1000, 4000]),
            schedule_age="best" if rng.random() < 0.7 else 700,
        )
        summary = STUDY.solve(inputs).summary
        for name in ("inspection_cost", "corrective_cost"):
            for ending in ("", "_vs_corrective"):
                turn = summary[f"break_even.{name}{ending}"]
                prices = np.geomspace(1e-3, 1e6, 10) if turn is None else turn * np.array([0.9999, 1.0001])
                assert len({pays(inputs.replace(**{name: price}), ending) for price in prices}) == 1 + (
                    turn is not None
                )
                found.add((name, turn is None))
    assert len(found) == 4


def test_the_cost_course_ends_at_the_cost():
    result = STUDY.solve(SMALL.replace(horizon=1234.5))
    halfway = STUDY.solve(SMALL.replace(horizon=1234.5 / 2)).summary
    for policy in POLICIES:
        course = STUDY.cost_course(result, policy)
        assert np.all(np.diff(course.cumulative) >= 0)
        expected = [0, halfway[f"{policy}.cost"], result.summary[f"{policy}.cost"]]
        assert course.cumulative[[0, 100, -1]] == pytest.approx(expected, abs=1e-6)


def test_a_new_campaign_is_previewed_and_shows_progress():
    inputs, shares = LifecycleInputs(units=2500, seed=77, predictor="particle_filter"), []
    assert preview(inputs, None) == {"units": 500}
    STUDY.solve(inputs, progress=shares.append)
    assert len(shares) > 10 and shares == sorted(shares) and shares[-1] == 1
    assert preview(inputs.replace(corrective_cost=5, horizon=700), None) == {}
    assert preview(inputs.replace(predictor="interpolation", interval=45), None) == {}
    assert preview(inputs.replace(percentile=5), None)


SLIDERS = [item for item in LifecycleInputs.declared().values() if item.about.slider and item.name != "units"]


@pytest.mark.slow
@pytest.mark.parametrize("item", SLIDERS, ids=lambda item: item.name)
def test_both_ends_of_every_slider_give_a_verdict(item):
    kinds = ("interpolation", "particle_filter", "noisy", "metrics")
    predictor = next((kind for kind in kinds if item.about.applies({"predictor": kind, "life": "crack"})), kinds[0])
    for end in item.about.slider[:2]:
        result = STUDY.solve(LifecycleInputs(units=50, predictor=predictor, **{item.name: end}))
        assert "nan" not in str(presenter.verdict(result)).split()
        assert 0 <= result.summary["predictive.failure_share"] <= 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"interval": 0}, "above 0"),
        ({"interval": 0.01}, "100,000 inspections"),
        ({"interval": 0.01, "horizon": 10}, "longest life"),
        ({"interval": 1, "units": 30_000}, "inspections in all"),
        ({"units": 1_000_000}, "too many to keep in memory"),
        ({"horizon": 1e6, "interval": 500}, "200 typical lives"),
        ({"schedule_age": 1e-9}, "at least 0.2"),
        ({"predictor": "log"}, "none is loaded"),
        ({"predictor": "oracle"}, "one of interpolation"),
        ({"percentile": 100}, "at most 99"),
        ({"alarm_in_time": 1.2}, "at most 1"),
        ({"histories": 1_000_000, "horizon": 6000}, "too long to simulate"),
    ],
)
def test_impossible_inputs_name_their_cause(changes, cause):
    with pytest.raises(InputError, match=cause):
        STUDY.simulate(SMALL.replace(**changes))
