import math

import numpy as np
import pytest
from scipy import integrate, stats

from engine.models.cycle import best_replacement_age
from engine.models.distributions import Discrete, Duration, Lognormal, Weibull
from engine.models.prices import Prices
from engine.models.search import rising_roots
from engine.models.strategies import Asset, LoggedAlerts, Setting, choose
from engine.models.strategies.kernel import MONITORED, UNMONITORED, lost_share
from engine.models.strategies.warning_times import round_warnings
from engine.studies.alerts.inputs import AlertsInputs
from tests.studies.alerts.worlds import REFINERY, random_plant

WATCHED = Setting(monitoring=MONITORED)


def asset(observed=None, /, **values):
    return Asset.of(AlertsInputs(**values), observed)


def test_a_constant_failure_rate_and_a_fixed_warning_have_a_closed_form():
    mean, warning, response, caught = 1000, 60, 20, 0.7
    claims = {"detection": caught, "mean_warning": warning, "warning_variation": 0, "needless_share": 0}
    cycles = asset(life_shape=1, life_scale=mean, response_time=response, **claims).priced(WATCHED)
    reaches = math.exp(-response / mean)
    assert cycles.failure_share == pytest.approx(1 - caught * reaches, abs=1e-5)
    assert cycles.running_time == pytest.approx(mean * (1 - caught * (reaches - math.exp(-warning / mean))), rel=1e-4)
    assert cycles.true_alerts == pytest.approx(caught)


@pytest.mark.slow
@pytest.mark.parametrize("life", [Weibull(0.7, 900), Weibull(1.5, 1650), Weibull(8, 300), Lognormal(0.6, 700)])
@pytest.mark.parametrize(("mean_warning", "needless_rate"), [(21, 1e-4), (200, 5e-3)])
def test_the_stated_accuracy_against_adaptive_quadrature(life, mean_warning, needless_rate):
    warning = Duration(mean_warning, "lognormal", 0.8).distribution()
    response, caught, limit = 15, 0.8, 1.2 * life.scale
    timely = float(warning.survival(response))
    warnings = warning.outlived_by(timely * (np.arange(4000) + 0.5) / 4000)

    def still_running(age):
        warned = timely * life.survival(age - response + warnings).mean()
        unwarned = (1 - caught * timely) * life.survival(age)
        return (unwarned + caught * warned) * math.exp(needless_rate * (response - age))

    def not_yet_replaced(share):
        return math.exp(needless_rate * (response - life.outlived_by(share)))

    running = life.limited_mean(response) + integrate.quad(still_running, response, limit)[0]
    later = integrate.quad(not_yet_replaced, life.survival(limit), life.survival(response))[0]
    cycles = (
        asset(
            **{"life_shape": life.shape, "life_scale": life.scale},
            **{"detection": caught, "mean_warning": mean_warning, "warning_variation": 0.8, "response_time": response},
            **{"false_alerts_per_year": 730 * needless_rate, "needless_share": 0.5},
        )
        .changed(life=type(life).__name__.lower())
        .priced(Setting(limit, None, MONITORED))
    )
    assert cycles.running_time == pytest.approx(running, rel=1e-4)
    assert cycles.failure_share == pytest.approx(1 - life.survival(response) + (1 - caught * timely) * later, abs=1e-4)


def test_work_at_the_instant_of_failure_is_planned():
    life = Discrete(np.array([100.0, 300.0]), np.ones(2))
    unit = asset(life, detection=1, mean_warning=7, warning_variation=0, false_alerts_per_year=0)
    assert [unit.priced(Setting(age)).failure_share[0] for age in (100, 300)] == [0, 0.5]
    assert (unit.priced(WATCHED).failure_share, unit.priced(WATCHED).running_time) == (0, pytest.approx(200))


@pytest.mark.parametrize(("interval", "chance"), [(30, 0.9), (4, 0.3), (200, 1.0), (0.05, 0.004), (1e-9, 0.9)])
@pytest.mark.parametrize("variation", [0.0, 0.5, 2.0])
def test_rounds_find_a_sign_as_often_as_the_delay_time_formula_says(interval, chance, variation):
    signs = Duration(45, "lognormal", variation).distribution().outlived_by((np.arange(200_000) + 0.5) / 200_000)

    def found(ahead):
        rounds = np.maximum(signs - ahead, 0) / interval
        return np.mean(1 - (1 - chance) ** np.floor(rounds) * (1 - chance * (rounds % 1)))

    sigma = math.sqrt(math.log1p(variation**2))
    times, weights = round_warnings(45.0, sigma, float(interval), chance, 7.0, 20.0)
    assert (weights.sum(), weights[times >= 7].sum()) == pytest.approx((found(0), found(7)), abs=5e-4)
    assert times @ weights == pytest.approx(np.mean(np.maximum(signs - delays(interval, chance), 0)), rel=0.02)


def delays(interval, chance):
    rng = np.random.default_rng(1)
    return interval * (rng.geometric(chance, 200_000) - rng.random(200_000))


@pytest.mark.parametrize(("size", "standby"), [(1, 0), (2, 1), (3, 1), (8, 3), (1000, 400)])
@pytest.mark.parametrize("down", [0.0, 1e-4, 0.05, 0.4, 1.0])
def test_the_standby_against_the_binomial_distribution(size, standby, down):
    counts = np.arange(size + 1)
    beyond = stats.binom.pmf(counts, size, down) @ np.maximum(counts - standby, 0) / size
    assert lost_share(down, float(size), float(standby), 0.9) == pytest.approx(0.1 * down + 0.9 * beyond, abs=1e-12)


def test_each_draw_costs_what_it_would_alone():
    rng, base = np.random.default_rng(1), asset(**REFINERY)
    plan = choose(base) | {"kept": Setting(900, 40, MONITORED)}
    names = [name for name, value in base.values.items() if isinstance(value, float) and value]
    names = [name for name in names if name not in ("life_scale", "today_interval")]
    draws = {name: base.values[name] * rng.uniform(0.6, 1, 5) for name in names}
    draws |= {"life": np.array(["weibull", "lognormal"] * 3)[:5], "group_size": np.array([2, 3, 2, 4, 2])}
    shares, signs = rng.uniform(0.1, 0.5, 5), rng.uniform(10, 90, 5)
    together = base.changed(**draws, failure_modes=[{"share": shares, "sign_time": signs}]).price(plan)
    for at in range(5):
        modes = [{"share": shares[at], "sign_time": signs[at]}]
        alone = asset(**REFINERY | {name: draw[at].item() for name, draw in draws.items()} | {"failure_modes": modes})
        for policy, priced in alone.price(plan).items():
            assert together[policy].cost_rate[at] == pytest.approx(priced.cost_rate[0], rel=1e-9)
            assert sum(priced.costs_by_cause().values()) == pytest.approx(priced.cost_rate)


def test_impossible_draws_are_marked_and_leave_the_others_alone():
    base = asset(observed_mtbf=600, today_age=730)
    rates = base.changed(observed_mtbf=np.array([600, 731, 1.0])).priced(WATCHED).cost_rate
    assert rates == pytest.approx([base.priced(WATCHED).cost_rate[0], np.nan, np.nan], nan_ok=True)
    modes = [{"share": np.array([0.2, 0.7])}, {"share": 0.5}]
    assert np.isnan(base.changed(failure_modes=modes).priced(WATCHED).cost_rate).tolist() == [False, True]


def test_a_trials_warnings_may_differ_from_draw_to_draw():
    times, weights, base = np.array([3.0, 400.0]), np.array([[0.25, 0.75], [0.8, 0.2]]), asset(mean_warning=100)
    together = base.changed(LoggedAlerts(0.5, 100, times, weights)).priced(WATCHED)
    for row in range(2):
        alone = base.changed(LoggedAlerts(0.5, 100, times, weights[row])).priced(WATCHED)
        assert together.cost_rate[row] == alone.cost_rate[0]
    assert together.timely_share == pytest.approx(0.85 * weights[:, 1])


@pytest.mark.parametrize("seed", range(12))
def test_no_setting_on_a_fine_grid_beats_the_chosen_ones(seed):
    unit = asset(**random_plant(seed) | {"round_interval": "best", "age_limit": "best"})
    priced, sign = unit.price(choose(unit)), max(unit.sign_times(UNMONITORED))
    intervals = np.append(np.geomspace(sign / 60, 6 * sign, 70), np.inf)
    ages = np.append(unit.life.outlived_by(np.linspace(0.995, 0.005, 60)), np.inf)
    for policy, monitoring in (("rounds", UNMONITORED), ("predictive", MONITORED)):
        assert priced[policy].cost_rate[0] <= unit.cost_rates(monitoring, intervals, ages).min() * (1 + 2.5e-4)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("counts", ["repairs", "breakdowns"])
def test_the_mtbf_of_a_life_gives_that_life_back(seed, counts):
    unit = asset(**random_plant(seed))
    today = unit.priced(unit.today)
    mtbf = today.cycle_time / (1 if counts == "repairs" else today.failure_share)
    assert unit.changed(observed_mtbf=mtbf, mtbf_counts=counts).life_scale == pytest.approx(unit.life_scale, rel=1e-4)


def test_what_a_pilot_would_count_has_a_closed_form():
    unit = asset(life_shape=3, today_age=730, sudden_share=0.4, acted_share=0.5, sign_time=14)
    seen, life = unit.changed(detection=np.array([0.5, 1.0])).pilot_view(), unit.life
    in_time = Duration(14, "lognormal", 0.5).distribution().survival(7)
    assert seen.fault_rate == pytest.approx([(1 - life.survival(730)) / life.limited_mean(730)] * 2, rel=1e-4)
    assert seen.timely_share == pytest.approx(0.6 * in_time * np.array([0.5, 1.0]))
    assert seen.false_alert_rate == pytest.approx([1 / 365] * 2)


@pytest.mark.parametrize("precision", [0.02, 0.5, 1])
def test_a_quoted_precision_is_met_by_the_rate_that_it_sets(precision):
    rate = asset(quoted_precision=precision, sudden_share=0.3).false_alerts_per_year[0]
    cycles = asset(false_alerts_per_year=rate, sudden_share=0.3).priced(WATCHED)
    assert cycles.true_alerts / (cycles.true_alerts + cycles.false_alerts) == pytest.approx(precision)


def test_many_roots_are_found_at_once_and_a_missing_one_is_marked():
    targets = np.array([-0.99, 0.0, 0.7, 1.5, 0.2])
    roots = rising_roots(lambda points, which: np.tanh(points) - targets[which], np.array([3, 3, -4, 0, np.nan]))
    assert roots == pytest.approx([*np.arctanh(targets[:3]), np.nan, np.nan], abs=1e-3, nan_ok=True)


@pytest.mark.parametrize("seed", range(20))
def test_the_best_schedule_is_that_of_the_exact_life_even_where_the_cost_is_flat(seed):
    rng = np.random.default_rng(seed)
    life = (
        {"life_shape": rng.uniform(1.4, 5)} if seed % 2 else {"life": "lognormal", "life_shape": rng.uniform(0.1, 0.6)}
    )
    inputs = AlertsInputs(**life, corrective_cost=rng.uniform(45_000, 400_000))
    exact = best_replacement_age(inputs.life_formula(), Prices.of(inputs))
    assert choose(Asset.of(inputs))["scheduled"].age == pytest.approx(exact, rel=5e-5)
