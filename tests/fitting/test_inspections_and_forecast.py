"""Failures found at inspections, the uncertainty of a fit, and the forecast of coming failures."""

import numpy as np
import pytest
from scipy import optimize, stats

from engine import LifeFitInputs, fit_life, read_data
from engine.core.study import Caution
from engine.data.records.lives.dataset import Lives
from engine.fitting.life.estimate import lattice
from engine.fitting.life.fit import fitted_lognormal, fitted_weibull
from engine.fitting.life.forecast import forecast
from engine.fitting.life.turnbull import observed_failures
from engine.present.records import life_fit
from engine.present.records.life_fit import fit_table, probability_plot, verdict
from tests.data.reading import CASES, offered, rows


def as_lives(time, failed, last_working=None, entry=0, count=1):
    ones = np.ones(len(time), int)
    return Lives("lives.csv", "", (), time, failed, count * ones, entry * ones * 1.0, last_working)


def inspected(rng, units, late=0.0, exact=0.0):
    """Weibull lives of shape 2 and scale 100. Each unit is inspected four times, at a spacing of its own."""
    life, entry = 100 * rng.weibull(2, units), rng.uniform(0, 50, units) * (rng.random(units) < late)
    life, entry = life[life > entry], entry[life > entry]
    spacing = rng.uniform(15, 45, len(life))
    passed = np.minimum((life - entry) // spacing, 4)
    lower, failed = entry + passed * spacing, passed < 4
    is_exact = failed & (rng.random(len(life)) < exact)
    time = np.where(is_exact, life, lower + failed * spacing)
    return as_lives(time, failed, np.where(is_exact, life, lower), entry, rng.integers(1, 4, len(life)) if exact else 1)


@pytest.mark.parametrize(
    ("name", "family", "held"),
    [("weibull", stats.weibull_min, None), ("lognormal", stats.lognorm, None), ("weibull", stats.weibull_min, 1.5)],
)
def test_fits_and_bounds_match_a_general_optimiser_on_scipys_distributions(name, family, held):
    lives = inspected(np.random.default_rng(1), 70, late=0.4, exact=0.3)

    def loss(logs):
        parameters = held or np.exp(logs[0]), 0, np.exp(logs[-1])
        between = family.sf(lives.last_working, *parameters) - family.sf(lives.time, *parameters) * lives.failed
        chance = np.where(between > 0, between, family.pdf(lives.time, *parameters))
        return -(lives.count * np.log(chance / family.sf(lives.entry, *parameters))).sum()

    best = optimize.minimize(loss, [0, 4][bool(held) :], method="Nelder-Mead", options={"xatol": 1e-8, "fatol": 1e-10})
    steps, corners = 1e-3 * np.eye(len(best.x)), [(1, 1), (1, -1), (-1, 1), (-1, -1)]
    hessian = [[sum(i * j * loss(best.x + i * a + j * b) for i, j in corners) / 4e-6 for a in steps] for b in steps]
    covariance = np.linalg.inv(hessian)

    fit = fit_life(lives, LifeFitInputs(shape=held or "fit"))
    estimate = fitted_weibull(lives, held) if name == "weibull" else fitted_lognormal(lives)
    assert estimate.covariance[bool(held) :, bool(held) :] == pytest.approx(covariance, rel=1e-3)
    widths = stats.norm.ppf(0.95) * np.sqrt(np.diag(covariance))
    for parameter, centre, width in zip(("shape", "scale")[bool(held) :], best.x, widths, strict=True):
        ours = [fit.number(f"{name}.{parameter}{end}") for end in ("_low", "", "_high")]
        assert ours == pytest.approx(np.exp([centre - width, centre, centre + width]), rel=1e-5)
    assert fit.number(f"{name}.log_likelihood") == pytest.approx(-best.fun)


def test_a_change_of_unit_changes_only_the_scale():
    lives = inspected(np.random.default_rng(2), 40, late=0.5)
    tiny = as_lives(lives.time * 1e-9, lives.failed, lives.last_working * 1e-9, lives.entry * 1e-9)
    first, second = fitted_weibull(lives, None), fitted_weibull(tiny, None)
    assert (second.shape, second.scale * 1e9) == pytest.approx((first.shape, first.scale))


@pytest.mark.slow
def test_bounds_hold_the_truth_as_often_as_they_claim():
    rng = np.random.default_rng(3)
    fits = [fitted_weibull(inspected(rng, 60, late=0.3), None) for _ in range(600)]
    held = [np.abs(np.log([fit.shape / 2, fit.scale / 100])) < 1.645 * np.sqrt(np.diag(fit.covariance)) for fit in fits]
    assert np.mean(held, axis=0) == pytest.approx([0.9, 0.9], abs=0.04)


def test_the_plot_of_one_inspection_each_is_the_isotonic_regression():
    ages, sizes, failures = np.array([1.0, 2, 3, 4, 5]), np.array([30, 40, 20, 50, 30]), np.array([3, 12, 4, 30, 24])
    lives = as_lives(
        np.tile(ages, 2),
        np.repeat([True, False], 5),
        np.append(0 * ages, ages),
        0,
        np.append(failures, sizes - failures),
    )
    expected = optimize.isotonic_regression(failures / sizes, weights=sizes).x
    assert observed_failures(lives).failed_by(ages) == pytest.approx(expected, abs=1e-3)


@pytest.mark.slow
def test_plotted_failures_follow_the_truth():
    points = fit_life(inspected(np.random.default_rng(4), 6000, late=0.3)).tables["failures"]
    assert points["failed_share"].to_numpy() == pytest.approx(stats.weibull_min.cdf(points["age"], 2, 0, 100), abs=0.05)


@pytest.mark.parametrize("text", ["0,100,5", "0,100,5 0,200,4", "0,100,5 100,,20", "100,200,5 150,,3"])
def test_inspections_that_fix_no_shape_get_a_reason(write, text):
    fit = fit_life(read_data(write(rows("lower,upper,count", text)), "lives"))
    assert (fit.summary["weibull.shape"], "fix no shape" in " ".join(fit.notes)) == (None, True)


@pytest.mark.slow
def test_any_small_file_of_inspections_gives_numbers_or_reasons():
    rng = np.random.default_rng(5)
    for _ in range(30):
        size = rng.integers(1, 6)
        time, failed = np.exp(rng.normal(0, rng.choice([1e-4, 1, 10]), size)), rng.random(size) < 0.7
        failed[0] = True
        lower = time * np.where(failed, rng.choice([0, 0.5, 0.999999], size), 1)
        lives = as_lives(time, failed, lower, lower * rng.choice([0, 0.9]), 10 ** rng.choice([0, 0, 1, 9], size))
        fit = fit_life(lives, LifeFitInputs(shape=rng.choice(np.array(["fit", "fit", 0.01, 100], object))))
        assert fit.summary["weibull.scale"] or any(isinstance(note, Caution) for note in fit.notes)
        assert "nan" not in f"{verdict(fit)} {fit_table(fit).to_csv()}"
        if fit.tables:
            assert fit.tables["failures"]["failed_share"].between(0, 1).all()
            assert fit.tables["at_risk"]["chance"].between(0, 1).all()
            probability_plot(fit)


@pytest.mark.parametrize("study", ["availability", "missions"])
def test_studies_take_failures_found_at_inspections(phmlens, study):
    inputs = phmlens.json("run", study, "--data", CASES / "last_inspected.csv")["inputs"]
    assert (inputs["life_shape"], inputs["life_scale"]) == pytest.approx((1.950328, 445.7914), rel=1e-6)


def test_failures_found_at_inspections_cannot_be_used_as_observed(phmlens):
    refusal = phmlens.refusal("run", "availability", "--data", CASES / "last_inspected.csv", life="observed")
    assert "last_inspected.csv were only found at inspections" in refusal


@pytest.mark.parametrize(
    "fitted", [lambda lives: fitted_weibull(lives, None), fitted_lognormal], ids=["weibull", "lognormal"]
)
def test_draws_have_the_fits_covariance_when_it_is_small(fitted):
    life = 100 * np.random.default_rng(6).weibull(2, 20_000)
    estimate = fitted(as_lives(np.minimum(life, 50), life < 50))
    logs = np.log(estimate.at(*lattice(2000)))
    assert np.exp(logs.mean(axis=1)) == pytest.approx([estimate.shape, estimate.scale], rel=1e-3)
    assert np.cov(logs) == pytest.approx(estimate.covariance, rel=0.02)


def test_the_transformers_coming_failures(phmlens, public_file):
    summary = phmlens.json("fit", "life", public_file("transformer_lives.csv"), period=10)["summary"]
    assert (summary["running"], summary["forecast.failures"]) == (1332, pytest.approx(176.09, abs=0.005))


def test_units_are_ranked_by_their_chance_and_those_removed_are_left_out(write):
    text = "a,120,failed b,190,failed c,260,failed d,100,running e,300,running f,400,preventive"
    fit = fit_life(read_data(write(rows("unit,hours,status", text))), LifeFitInputs(period=50))
    life, table = (
        stats.weibull_min(fit.summary["weibull.shape"], 0, fit.summary["weibull.scale"]),
        fit.tables["at_risk"],
    )
    assert table[["unit", "row"]].to_numpy().tolist() == [["e", 6], ["d", 5]]
    assert table["chance"].tolist() == pytest.approx(1 - life.sf([350, 150]) / life.sf([300, 100]))


def coverage(rng, units, oldest, period, trials):
    """How often the 90% interval holds the failures that follow."""
    held = []
    while len(held) < trials:
        life, age = 100 * rng.weibull(2.5, units), rng.uniform(0, oldest, units)
        lives = as_lives(np.minimum(life, age), life <= age)
        if estimate := fitted_weibull(lives, None):
            coming, number = forecast(lives, estimate, period, 0.9), ((age < life) & (life <= age + period)).sum()
            held.append(coming.low <= number <= coming.high)
    return np.mean(held)


@pytest.mark.slow
@pytest.mark.parametrize(("units", "oldest", "period"), [(60, 150, 30), (600, 40, 40), (1500, 100, 20)])
def test_the_forecasts_interval_holds_what_then_happens(units, oldest, period):
    """250 trials tell a share to about 0.02. docs/life-fit.md has the figures from more."""
    assert 0.85 <= coverage(np.random.default_rng(7), units, oldest, period, 250) <= 0.96


def test_the_command_speaks_plainly_and_saves_the_units_at_risk(phmlens, write, tmp_path):
    text = "a,120,failed b,190,failed c,260,failed d,340,failed e,410,failed =1+1,500,running"
    path, saved = write(rows("unit,hours,status", text)), tmp_path / "risk.csv"
    printed = phmlens.text("fit", "life", path, "--at-risk", saved, period=100)
    life = stats.weibull_min(2.137657, 0, 362.4523)
    assert f"Half fail by {life.median():.0f} hours, and one in ten by {life.ppf(0.1):.0f} hours." in printed
    assert f"expect {1 - life.sf(600) / life.sf(500):.1f} to fail in the next 100 hours (0 to 1, with 90%" in printed
    assert saved.read_text("utf-8-sig").splitlines()[1].startswith("'=1+1,7,500.0,1,0.61")
    assert "would replace" in phmlens.refusal("fit", "life", path, "--at-risk", path)
    assert "none of its units" in phmlens.refusal("fit", "life", write("time\n1\n2\n"), "--at-risk", saved)


def test_no_age_far_beyond_the_records_is_put_into_words():
    assert "Over nine in ten outlast age 1,000" in verdict(fit_life(read_data(CASES / "plateau.csv"))).reason


def test_a_question_prints_the_options_for_each_reading(phmlens, write):
    shape = phmlens.json("fit", "life", CASES / "single_letters.csv")["summary"]["weibull.shape"]
    assert shape == pytest.approx(8.936602, rel=1e-6)
    path = write(rows("start,stop,event", "0,5,1 2,8,0 1,9,1"))
    flags = offered(phmlens.refusal("fit", "life", path), "watching began and ended, add:")
    assert flags == ["--column", "entry=start", "--column", "time=stop"]


def test_the_range_of_a_forecast_covers_a_lognormal_that_fits_as_well(write):
    lives = 100 * np.exp(np.random.default_rng(4).standard_normal(4000))
    rows = "\n".join(f"{life:.2f}" if life < 30 else "30+" for life in lives)
    fit = fit_life(read_data(write(f"time\n{rows}"), "lives"), LifeFitInputs(period=25))
    truly = int(np.sum((lives >= 30) & (lives < 55)))
    assert fit.summary["forecast.failures"] - truly > 5 * truly**0.5
    assert fit.summary["forecast.failures_low"] <= truly <= fit.summary["forecast.failures_high"]


def test_three_failures_do_not_settle_whether_units_wear_out(write):
    fit = fit_life(read_data(write("time\n80\n100\n130"), "lives"))
    assert fit.summary["weibull.shape_low"] > 1
    assert life_fit.verdict(fit).answer == "Units may wear out."
