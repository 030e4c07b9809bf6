import numpy as np
import pytest

from engine.core.compute import threads
from engine.data.records.draft import read_data
from engine.models.simulated_records import simulated_log
from engine.studies.availability import AvailabilityInputs, simulate, solve

HISTORIES = 6000
SIGMAS = 4.5  # some 1,500 comparisons are made


def random_inputs(seed):
    rng = np.random.default_rng(seed)

    def pick(*options):
        return options[rng.integers(len(options))]

    def profile(low, high):
        return tuple(rng.uniform(low, high, pick(1, 3, 4)))

    life, threshold = pick("crack", "weibull", "weibull", "lognormal"), int(rng.integers(1, 9))
    shapes = ("fixed", "fixed", "exponential", "lognormal")
    return AvailabilityInputs(
        life=life,
        life_shape=rng.uniform(0.1, 0.7) if life == "lognormal" else rng.uniform(0.7, 5),
        life_scale=rng.uniform(400, 1200),
        crack_growth_rate=0.02,
        crack_start_rate=0.01,
        crack_step=pick(3, 3.7),
        detectable_share=pick(0, rng.uniform(0, 0.95)),
        detection_delay=pick(0, rng.uniform(0, 300)),
        delay_distribution=pick(*shapes),
        interval=pick(10, 25, rng.uniform(8, 120)),
        alarm_intervals=threshold,
        lead_intervals=pick(threshold, int(rng.integers(1, threshold + 1))),
        false_positive=pick(0, 1, profile(0, 1), profile(0, 0.6)),
        accuracy_under=profile(0.4, 1),
        accuracy_over=profile(-0.5, 1),
        spread_under=pick(0, profile(0, 0.3)),
        spread_over=pick(0, profile(0, 0.6)),
        error_model=pick("chebyshev", "normal"),
        persistence=pick(0, 1, 0.999, rng.uniform(), rng.uniform()),
        preventive_time=pick(0, 100, rng.uniform(0, 150)),
        corrective_time=pick(0, 200, rng.uniform(0, 400)),
        downtime_distribution=pick(*shapes),
        corrective_cost=rng.uniform(500, 9000),
        schedule_age=pick("best", 500, rng.uniform(100, 1500)),
        horizon=pick(2900, rng.uniform(300, 5000)),
        histories=HISTORIES,
        seed=seed,
    )


def assert_agreement(inputs, data=None):
    """A standard error is too small when few of a rare event are drawn, so a far larger sample settles a dispute."""
    try:
        _assert_within_sampling_error(inputs, data)
    except AssertionError:
        _assert_within_sampling_error(inputs.replace(histories=50 * inputs.histories), data)


def _assert_within_sampling_error(inputs, data):
    exact, sampled = solve(inputs, data), simulate(inputs, data)
    for key, value in sampled.summary.items():
        if not key.endswith("_se"):
            # An event too rare to be drawn leaves no scatter, so a few such events are allowed for as well.
            scale = (
                max(inputs.corrective_cost, exact.summary[key]) if key.endswith("cost") else max(1, exact.summary[key])
            )
            allowed = SIGMAS * sampled.summary[f"{key}_se"] + 3 * scale / inputs.histories
            assert value == pytest.approx(exact.summary[key], abs=allowed), key
    down = exact.tables["unavailability"]["unavailability"].to_numpy()
    gaps = np.abs(sampled.tables["unavailability"]["unavailability"].to_numpy() - down)
    outside = gaps > SIGMAS * np.sqrt(down * (1 - down) / inputs.histories) + 3 / inputs.histories
    assert outside.mean() < 0.005  # a point on a jump between grid nodes may differ


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(50))
def test_random_inputs(seed):
    assert_agreement(random_inputs(seed))


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"spread_under": 0, "spread_over": 0, "accuracy_under": 0.5, "accuracy_over": 0.75},
        {"spread_under": 0, "spread_over": 0, "accuracy_under": 0.5, "error_model": "normal"},
        {"preventive_time": 0, "corrective_time": 0},
        {"preventive_time": 0.3, "corrective_time": 1.1},
        {"lead_intervals": 5},
        {"detection_delay": 5000},
        {"detection_delay": 600, "delay_distribution": "exponential"},
        {"life": "weibull", "detectable_share": 1},
        {"life": "weibull", "life_shape": 0.5},
        {"life": "weibull", "horizon": 150},
        {"life": "lognormal", "interval": 5000},
        {"schedule_age": 649.99},
        {"crack_sigma": 0, "crack_start_sigma": 0, "crack_growth_rate": 0.1, "crack_start_rate": 0.1},
    ],
    ids=str,
)
def test_edge_values(changes):
    assert_agreement(AvailabilityInputs(histories=3000, **changes))


@pytest.mark.parametrize("interval", [10, 25, 17.3])
def test_observed_lives_and_replay(write, interval):
    log = read_data(write(simulated_log(25, 0.7, 0.9, 0.4).to_csv(index=False)))
    assert_agreement(AvailabilityInputs(interval=interval, histories=HISTORIES), log)


def test_standard_errors_match_the_scatter_between_seeds():
    runs = [simulate(AvailabilityInputs(life="weibull", histories=200, seed=seed)).summary for seed in range(60)]
    for key in ("predictive.cost", "scheduled.cost_rate", "scheduled.failure_share"):
        scatter = np.std([run[key] for run in runs], ddof=1)
        assert np.mean([run[f"{key}_se"] for run in runs]) == pytest.approx(scatter, rel=0.3)


def test_a_seed_gives_the_same_result_on_any_number_of_threads(monkeypatch):
    inputs = AvailabilityInputs(life="weibull", histories=500)
    expected = simulate(inputs).summary
    with threads.ThreadPoolExecutor(7) as pool:
        monkeypatch.setattr(threads, "_POOL", pool)
        assert simulate(inputs).summary == expected
        assert simulate(inputs.replace(seed=2)).summary != expected
