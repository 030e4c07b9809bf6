"""The estimators on data of known origin, and the way from a file to an optimum."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from engine import InputError, read_data
from engine.core.study import Caution
from engine.fitting.wear.fit import WearFitInputs, fit_wear
from engine.fitting.wear.recovery import goodness_of_fit
from engine.fitting.wear.repairs import fit_repairs
from engine.present.records.wear_fit import estimate_table, readings_chart
from engine.present.studies.imperfect import charts
from engine.studies.imperfect import STUDY

TREND = {"drift_mean": 0.6125, "drift_sd": 0.6386, "time_exponent": 0.9454, "diffusion": 2.2093}
VIRKLER = ["--column", "unit=V1", "--column", "time=V2", "--column", "level=V3"]


def declining(age):
    return 5.1962 * (1 - np.exp(-0.0021 * age))


def simulated(units, repairs=None, *, clip=False, end=300, every=5, seed=0, **changes):
    """Readings at fixed ages, with a pair of readings at each repair."""
    rng, rows = np.random.default_rng(seed), []
    mean, spread, exponent, diffusion = (TREND | changes).values()
    fine = np.linspace(0, end, 2001)
    for unit in range(units):
        expected = repairs(fine) if repairs else 0 * fine
        events = np.interp(rng.uniform(0, expected[-1], rng.poisson(expected[-1])), expected, fine)
        drift, level, before = rng.normal(mean, spread), 0.0, 0.0
        for age in np.union1d(np.arange(0, end + every / 2, every), events):
            level += drift * (age**exponent - before**exponent) + diffusion * np.sqrt(age - before) * rng.normal()
            before = age
            rows.append((unit, age, level, 0))
            if age in events:
                recovery = rng.gamma(30.02, 0.9628)
                level -= min(recovery, max(level, 0)) if clip else recovery
                rows.append((unit, age, level, 1))
    return pd.DataFrame(rows, columns=["unit", "time", "level", "repair"])


@pytest.fixture
def readings(write):
    return lambda table: read_data(write(table.to_csv(index=False)), "wear")


@pytest.mark.slow
def test_known_parameters_are_recovered(readings):
    data = readings(simulated(300, declining, end=1000, every=20))
    fit = fit_wear(data)
    allowed = {"drift_mean": 0.12, "drift_sd": 0.1, "time_exponent": 0.02, "diffusion": 0.04}
    for name, truth in TREND.items():
        assert fit.number(name) == pytest.approx(truth, abs=allowed[name]), name
    assert fit.number("time_exponent_low") < TREND["time_exponent"] < fit.number("time_exponent_high")
    assert fit.inputs.repairs == "declining"
    repairs = {"repair_limit": 5.1962, "repair_decay": 0.0021, "recovery_shape": 30.02, "recovery_scale": 0.9628}
    assert {name: fit.summary[name] for name in repairs} == pytest.approx(repairs, rel=0.12)
    assert fit.number("recovery_fit.gamma.p_value") > 0.05 > fit.number("recovery_fit.rayleigh.p_value")
    assert readings_chart(fit, data).figure().data


def test_the_fit_maximises_the_full_normal_likelihood(readings):
    table = simulated(12, every=30)
    fit, ages = fit_wear(readings(table)), np.arange(30, 301, 30.0)
    levels = table["level"].to_numpy().reshape(12, -1)[:, 1:]

    def likelihood(mean, spread, exponent, diffusion):
        covariance = spread**2 * np.outer(ages, ages) ** exponent + diffusion**2 * np.minimum.outer(ages, ages)
        return stats.multivariate_normal(mean * ages**exponent, covariance).logpdf(levels).sum()

    best = np.array([fit.number(name) for name in TREND])
    for nudge in np.vstack([np.eye(4), -np.eye(4)]):
        assert likelihood(*best * (1 + 0.002 * nudge)) < likelihood(*best)


def test_clipped_recoveries_count_as_censored(readings):
    table = simulated(300, declining, clip=True, every=30, drift_mean=0.8, drift_sd=0.2)
    fit = fit_wear(readings(table))
    assert -table["level"].diff()[table["repair"] == 1].mean() < 27
    assert fit.number("recovery_shape") * fit.number("recovery_scale") == pytest.approx(28.9, abs=0.8)
    assert fit.number("recovery_shape") == pytest.approx(30, rel=0.2)


def test_repairs_that_are_only_flagged_are_sized_from_the_readings(readings):
    table = simulated(150, lambda age: 0.005 * age, drift_sd=0.1)
    next_reading = table.assign(time=5 * np.ceil(table["time"] / 5)).groupby(["unit", "time"], as_index=False)
    fit = fit_wear(readings(next_reading.agg({"level": "last", "repair": "max"})))
    assert fit.number("recovery_shape") * fit.number("recovery_scale") == pytest.approx(28.9, abs=1.5)
    assert fit.number("diffusion") == pytest.approx(TREND["diffusion"], rel=0.03)
    assert fit.number("repair_rate") == pytest.approx(0.005, rel=0.2)


def test_falling_wear_from_a_high_start_in_other_units(readings):
    table = simulated(20, declining, drift_sd=0.1)
    plain = fit_wear(readings(table))
    fit = fit_wear(readings(table.assign(level=2 - table["level"] / 1000, time=table["time"] * 200)))
    assert (fit.inputs.direction, fit.number("start_level")) == ("falling", 2)
    assert fit.number("time_exponent") == pytest.approx(plain.number("time_exponent"), rel=1e-5)
    per_time = 1e-3 / 200 ** plain.number("time_exponent")
    assert fit.number("drift_mean") == pytest.approx(plain.number("drift_mean") * per_time, rel=1e-4)
    assert fit.number("recovery_scale") == pytest.approx(plain.number("recovery_scale") / 1000)


def test_exact_readings_that_start_late(readings):
    ages = np.arange(3, 10.0)
    table = pd.concat(pd.DataFrame({"unit": n, "time": ages, "level": 9 + n * ages**2}) for n in (1, 2, 3))
    fit = fit_wear(readings(table))
    expected = {"drift_mean": 2, "drift_sd": np.std([1, 2, 3]), "time_exponent": 2, "diffusion": 0, "start_level": 9}
    assert {name: fit.summary[name] for name in expected} == pytest.approx(expected, rel=1e-3)
    assert fit.inputs.repairs == "none"


@pytest.mark.slow
def test_what_one_unit_with_one_late_repair_cannot_support(readings):
    table = pd.DataFrame({"time": range(6), "level": [0, 1.1, 1.9, 3.2, 3.9, 3.0], "recovery": [0, 0, 0, 0, 0, 2]})
    data = readings(table)
    fit = fit_wear(data)
    assert [fit.summary[name] for name in ("drift_sd", "repair_limit", "recovery_shape")] == [None] * 3
    assert (fit.inputs.repairs, fit.number("repair_rate")) == ("constant", 0.2)
    assert "not supported" in estimate_table(fit).to_csv()
    assert any("One unit" in note for note in fit.notes if isinstance(note, Caution))
    used = STUDY.solve(STUDY.inputs(failure_level=8, paths=200), data).inputs
    assert (used.drift_sd, used.recovery_shape * used.recovery_scale) == pytest.approx((0, 2))
    with pytest.raises(InputError, match="constant process"):
        fit_wear(data, WearFitInputs(repairs="declining"))


@pytest.mark.parametrize(
    ("levels", "settings", "cause"),
    [
        ([0, 1, 2], {}, "too few"),
        ([4] * 5, {}, "never changes"),
        ([0, 1, 3, 4], {"direction": "falling"}, "not falling"),
    ],
)
def test_readings_that_support_no_fit(phmlens, write, levels, settings, cause):
    path = write(pd.DataFrame({"time": range(len(levels)), "level": levels}).to_csv(index=False))
    assert cause in phmlens.refusal("fit", "wear", path, **settings)


def test_the_declining_rate_solves_its_likelihood_equation():
    ages, ends = np.array([5.0, 20, 30, 70, 110, 260]), np.array([200.0, 300, 300])
    fit = fit_repairs(ages, np.zeros(3), ends)
    spent = 1 - np.exp(-fit.decay * ends)
    assert 1 / fit.decay - (ends * (1 - spent)).sum() / spent.sum() == pytest.approx(ages.mean())
    assert fit.limit == pytest.approx(6 / spent.sum())


def test_each_family_is_fitted_as_scipy_fits_it():
    sample = np.random.default_rng(1).gamma(4, 2, 40)
    families = stats.gamma, stats.norm, stats.weibull_min, stats.rayleigh, stats.expon
    for family, distance in zip(families, goodness_of_fit(sample)["ks_distance"], strict=True):
        fitted = family(*family.fit(sample, **({} if family is stats.norm else {"floc": 0})))
        assert distance == pytest.approx(stats.kstest(sample, fitted.cdf).statistic, abs=1e-4)


@pytest.mark.slow
def test_bootstrapped_p_values_are_uniform_for_a_true_gamma():
    samples = np.random.default_rng(2).gamma(30, 1, (60, 6))
    assert stats.kstest([goodness_of_fit(sample)["p_value"][0] for sample in samples], "uniform").pvalue > 0.01


@pytest.mark.slow
def test_each_unit_gets_a_life_and_advice(readings):
    ages = np.arange(0, 101, 10.0)
    rates = {"slow": 0.3, "usual": 0.5, "nearly": 0.97, "failed": 1.2}
    table = pd.concat(pd.DataFrame({"unit": name, "time": ages, "level": rate * ages}) for name, rate in rates.items())
    inputs = STUDY.inputs(failure_level=100, predictor="learning", threshold=20, prediction_cap=400, paths=400)
    result = STUDY.solve(inputs, readings(table))
    units = result.tables["units"].set_index("unit").loc[list(rates)]
    assert units["advice"].tolist() == ["Keep", "Keep", "Replace", "Failed: replace"]
    exact = [70 / 0.3, 50 / 0.5, 3 / 0.97, 0]  # a failure is placed only to within its time step
    assert units["predicted_life"].tolist() == pytest.approx(exact, rel=0.01, abs=result.number("time_step"))
    assert result.tables["lives"].iloc[0][["age", "file"]].tolist() == pytest.approx([100 / 1.2, 0.25])
    assert result.inputs.interval == result.number("best.interval") and result.inputs.threshold == 20
    assert charts.lives_against_file(result).figure().data


@pytest.mark.slow
def test_a_crack_in_metres_and_cycles_has_the_optimum_of_one_in_millimetres_and_megacycles(readings):
    table = simulated(20, end=3, every=1 / 4, drift_mean=1, drift_sd=0.1, time_exponent=3, diffusion=0.3)
    usual = STUDY.solve(STUDY.inputs(failure_level=20, paths=400, time_unit="megacycles"), readings(table))
    raw = table.assign(time=table["time"] * 1e6, level=table["level"] / 1000)
    other = STUDY.solve(STUDY.inputs(failure_level=0.02, paths=400, time_unit="cycles"), readings(raw))
    assert other.inputs.drift_mean < 1e-20
    assert other.number("best.cost_rate") * 1e6 == pytest.approx(usual.number("best.cost_rate"), rel=1e-3)


@pytest.mark.slow
def test_a_model_that_contradicts_the_file_is_flagged(readings):
    data = readings(simulated(60, drift_sd=0.1, every=20))
    inputs = STUDY.inputs(failure_level=80, paths=400)
    assert not any("do not match" in note for note in STUDY.solve(inputs, data).notes)
    assert any("do not match" in note for note in STUDY.solve(inputs.replace(drift_mean=2), data).notes)


@pytest.mark.slow
def test_virklers_cracks_from_the_file_to_an_optimum(phmlens, public_file):
    path = public_file("virkler_cracks.csv")
    assert "failure_level" in phmlens.refusal("run", "imperfect", "--data", path, *VIRKLER)
    document = phmlens.json("run", "imperfect", "--data", path, *VIRKLER, "--tables", failure_level=30)
    summary, cracks = document["summary"], pd.read_csv(path).groupby("V1")
    crossings = [np.interp(30, unit["V3"], unit["V2"], right=np.inf) for _, unit in cracks]
    assert summary["file.crossings"] == np.isfinite(crossings).sum()
    assert summary["file.median_life"] == pytest.approx(np.median(crossings), abs=0.5)
    assert summary["model.median_life"] == pytest.approx(np.median(crossings), rel=0.03)
    assert summary["best.cost_rate"] < summary["corrective.cost_rate"] / 5
    assert document["inputs"]["repairs"] == "none" and len(document["tables"]["units"]) == 68
    assert not any("edge" in note or "do not match" in note for note in document["notes"])
    fitted = phmlens.json("fit", "wear", path, *VIRKLER)["summary"]
    assert all(document["inputs"][name] == fitted[name] for name in TREND)


@pytest.mark.slow
def test_the_fit_command_advises_when_given_a_failure_level(phmlens, write):
    path = write(simulated(8, declining, drift_sd=0.2, every=30).to_csv(index=False))
    assert "Keep" not in phmlens.text("fit", "wear", path)
    assert "Keep" in phmlens.text("fit", "wear", path, failure_level=200)
