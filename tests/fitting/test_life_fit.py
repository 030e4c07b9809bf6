import gc
import weakref

import numpy as np
import pytest
from scipy import optimize, stats

from engine import read_data
from engine.core.study import Caution
from engine.data.records.lives.dataset import Lives
from engine.fitting.life.fit import LifeFitInputs, fit_distributions, fit_life
from engine.fitting.life.likelihood import fit_weibull
from engine.present.records.life_fit import fit_table, probability_plot, verdict

BASE = "120 190 260 340 410 500+"


def as_file(lives, factor=1):
    rows = (f"{float(life.rstrip('+')) * factor!r},{int(not life.endswith('+'))}" for life in lives.split())
    return "time,failed\n" + "\n".join(rows)


def as_lives(time, failed, count=None, entry=None):
    count = np.ones(len(time), int) if count is None else count
    entry = np.zeros(len(time)) if entry is None else entry
    fields = {"time": np.asarray(time, float), "failed": np.asarray(failed, bool), "count": count, "entry": entry}
    return Lives(name="lives.csv", digest="", notes=(), **fields)


def sample(rng, units, shape=2.0):
    """Half of the units come under watch late, and only if they are still alive by then."""
    life, entry = 100 * rng.weibull(shape, units), rng.uniform(0, 60, units) * rng.integers(2, size=units)
    end, seen = entry + rng.uniform(10, 200, units), life > entry
    return np.minimum(life, end)[seen], (life <= end)[seen], entry[seen]


def weibull(document):
    return document["summary"]["weibull.shape"], document["summary"]["weibull.scale"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("content", "shape", "scale", "note"),
    [
        (as_file(BASE), 2.137657, 362.4523, ""),
        (as_file(BASE + " 0"), 2.137657, 362.4523, "time 0"),
        (as_file(BASE, 1e9), 2.137657, 362.4523e9, ""),
        (as_file(BASE, 1e-9), 2.137657, 362.4523e-9, ""),
        (as_file("400+ 650 800+ 900+"), 4.310806, 1041.687, "Weak evidence"),
        ("time,failed,count\n3,1,1\n7,1,6\n12,1,8\n12,0,60", 3.332829, 18.96918, ""),
        (as_file("1 1 2 5 20" + " 1000+" * 995), 0.171305, None, "scheduled replacement cannot pay"),
    ],
    ids=["base", "at zero", "huge", "tiny", "one failure", "counts", "early failures"],
)
def test_awkward_lives_that_have_a_fit(phmlens, write, content, shape, scale, note):
    document = phmlens.json("fit", "life", write(content), "--tables")
    assert weibull(document)[0] == pytest.approx(shape, rel=3e-6)
    assert scale is None or weibull(document)[1] == pytest.approx(scale, rel=1e-6)
    assert note in " ".join(document["notes"])
    assert document["summary"]["lognormal.aic"] and document["summary"]["exponential.aic"]
    probability_plot(fit_life(read_data(write(content), "lives"))).figure()


def test_a_negative_life_is_refused_by_row(phmlens, write):
    assert "row 8" in phmlens.refusal("fit", "life", write(as_file(BASE + " -30"))).lower()


@pytest.mark.parametrize(("lives", "scale", "mean"), [("400+ 650+ 800+ 900", 1425.658, 2750), ("250 " * 4, 250, 250)])
def test_without_a_finite_fit_a_shape_is_asked_for(phmlens, write, lives, scale, mean):
    path = write(as_file(lives))
    document = phmlens.json("fit", "life", path)
    assert weibull(document) == (None, None)
    assert document["summary"]["lognormal.shape"] is None
    assert document["summary"]["exponential.mean"] == pytest.approx(mean)
    assert "--set shape=2" in phmlens.text("fit", "life", path)
    assert weibull(phmlens.json("fit", "life", path, shape=2)) == pytest.approx((2, scale), rel=1e-6)
    probability_plot(fit_life(read_data(path, "lives"), LifeFitInputs(shape=2))).figure()


def test_with_no_failures_only_a_lower_bound_exists(phmlens, write):
    path = write(as_file("500+ 800+ 1000+ 1200+"))
    document = phmlens.json("fit", "life", path)
    assert weibull(document) == (None, None)
    assert document["summary"]["exponential.mean_low"] == pytest.approx(1520.03, abs=0.005)
    assert "at least 1,520.03" in phmlens.text("fit", "life", path)
    bound = phmlens.json("fit", "life", path, shape=2)["summary"]["weibull.scale_low"]
    assert stats.weibull_min(2, scale=bound).sf([500, 800, 1000, 1200]).prod() == pytest.approx(0.1)


def test_the_transformers_need_their_ages_at_entry(phmlens, public_file):
    path = public_file("transformer_lives.csv")
    assert weibull(phmlens.json("fit", "life", path)) == pytest.approx((3.465972, 81.44324), rel=1e-6)
    assert weibull(phmlens.json("fit", "life", path, "--column", "entry="))[0] == pytest.approx(4.12, abs=0.005)


def test_the_components_give_opposite_advice_when_their_status_is_flipped(public_file):
    lives = read_data(public_file("uwa_component_lives.csv"), "lives")
    fit, flipped = fit_life(lives), fit_life(as_lives(lives.time, ~lives.failed))
    assert (fit.number("weibull.shape"), fit.number("weibull.scale")) == pytest.approx((1.34549, 12139.86), rel=4e-6)
    assert flipped.number("weibull.shape") == pytest.approx(0.90, abs=0.005)
    assert (verdict(fit).answer, verdict(flipped).answer) == ("Units wear out.", "No sign of wear-out.")
    assert set(lives.notes) <= set(fit.notes)


@pytest.mark.parametrize(("name", "family"), [("weibull", stats.weibull_min), ("lognormal", stats.lognorm)])
def test_fits_and_bounds_match_a_general_optimiser_on_scipys_densities(name, family):
    rng = np.random.default_rng(1)
    time, failed, entry = sample(rng, 60)
    count = rng.integers(1, 4, len(time))

    def loss(logs):
        shape, scale = np.exp(logs)
        ends = np.where(failed, family.logpdf(time, shape, 0, scale), family.logsf(time, shape, 0, scale))
        return -(count * (ends - family.logsf(entry, shape, 0, scale))).sum()

    best = optimize.minimize(loss, [0, 4], method="Nelder-Mead", options={"xatol": 1e-8, "fatol": 1e-10})
    steps = 1e-3 * np.eye(2)
    corners = [(1, 1), (1, -1), (-1, 1), (-1, -1)]
    hessian = [[sum(i * j * loss(best.x + i * a + j * b) for i, j in corners) / 4e-6 for a in steps] for b in steps]
    widths = stats.norm.ppf(0.95) * np.sqrt(np.diag(np.linalg.inv(hessian)))

    fit = fit_life(as_lives(time, failed, count, entry))
    for parameter, centre, width in zip(("shape", "scale"), best.x, widths, strict=True):
        ours = [fit.number(f"{name}.{parameter}{end}") for end in ("_low", "", "_high")]
        assert ours == pytest.approx(np.exp([centre - width, centre, centre + width]), rel=1e-5)
    assert fit.number(f"{name}.aic") == pytest.approx(4 + 2 * best.fun)


def test_the_exponential_has_its_closed_form(write):
    fit = fit_life(read_data(write(as_file(BASE)), "lives"))
    expected = [2 * 1820 / stats.chi2.ppf(0.95, 12), 1820 / 5, 2 * 1820 / stats.chi2.ppf(0.05, 10)]
    assert [fit.number(f"exponential.mean{end}") for end in ("_low", "", "_high")] == pytest.approx(expected)
    assert fit.number("exponential.aic") == pytest.approx(2 + 2 * 5 * (np.log(364) + 1))


@pytest.mark.slow
def test_the_plots_band_holds_the_truth_as_often_as_it_claims():
    rng, held = np.random.default_rng(2), []
    for _ in range(200):
        time, failed, entry = sample(rng, 80)
        row = fit_distributions(as_lives(time, failed, entry=entry), LifeFitInputs()).tables["fit"].iloc[45]
        held.append(row["weibull_low"] < stats.weibull_min.cdf(row["age"], 2, 0, 100) < row["weibull_high"])
    assert stats.binomtest(sum(held), len(held), 0.9).pvalue > 0.01


def test_plotted_failures_are_median_ranks_and_follow_the_truth_despite_late_entry():
    complete = fit_life(as_lives([5, 1, 9, 3], [True] * 4)).tables["failures"]
    assert complete["failed_share"].tolist() == pytest.approx((np.arange(1, 5) - 0.3) / 4.4)
    time, failed, entry = sample(np.random.default_rng(3), 40_000)
    late = entry > 40
    points = fit_life(as_lives(time[late], failed[late], entry=entry[late])).tables["failures"]
    assert len(points) <= 500
    assert points["failed_share"].to_numpy() == pytest.approx(stats.weibull_min.cdf(points["age"], 2, 0, 100), abs=0.04)


@pytest.mark.slow
def test_any_small_file_gives_numbers_or_reasons():
    rng = np.random.default_rng(4)
    for _ in range(80):
        rows = rng.integers(1, 6)
        time = np.exp(rng.normal(0, rng.choice([1e-4, 1, 10]), rows))
        entry = time * rng.choice([0, 0.5, 0.999999], rows) * rng.integers(2)
        lives = as_lives(time, rng.random(rows) < 0.6, 10 ** rng.choice([0, 0, 1, 9], rows), entry)
        fit = fit_life(lives, LifeFitInputs(shape=rng.choice(np.array(["fit", "fit", 0.01, 100], object))))
        assert fit.summary["weibull.scale"] or any(isinstance(note, Caution) for note in fit.notes)
        assert "nan" not in f"{verdict(fit)} {fit_table(fit).to_csv()}"
        if fit.tables:
            assert fit.tables["failures"]["failed_share"].between(0, 1).all()
            probability_plot(fit)


def test_a_count_is_so_many_rows():
    counted, listed = (
        fit_weibull([3, 7, 12], [1, 1, 0], [2, 1, 3]),
        fit_weibull([3, 3, 7, 12, 12, 12], [1, 1, 1, 0, 0, 0]),
    )
    assert (counted.shape, counted.scale) == pytest.approx((listed.shape, listed.scale))


@pytest.mark.slow
def test_a_fit_is_remembered_only_while_its_lives_are():
    lives = as_lives([5, 1, 9, 3], [True] * 4)
    assert fit_life(lives) is fit_life(lives)
    remembered = weakref.ref(fit_life(lives))
    del lives
    gc.collect()
    assert remembered() is None
