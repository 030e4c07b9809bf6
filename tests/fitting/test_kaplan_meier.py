import numpy as np
import pytest
from scipy import stats

from engine import InputError, fit_life, fit_wear, read_data, score
from engine.fitting.life.kaplan_meier import kaplan_meier
from engine.models.sample_files import TEMPLATES


def test_it_matches_scipy_with_ties_and_counts():
    rng = np.random.default_rng(1)
    time, failed, count = rng.integers(0, 20, 60), rng.random(60) < 0.6, rng.integers(1, 4, 60)
    listed = stats.CensoredData.right_censored(np.repeat(time, count), ~np.repeat(failed, count))
    ages = np.arange(-1, 21, 0.5)
    assert kaplan_meier(time, failed, count).failed_by(ages) == pytest.approx(stats.ecdf(listed).cdf.evaluate(ages))


def test_a_unit_is_not_at_risk_before_its_entry():
    estimate = kaplan_meier([10, 20, 30, 40], [True, True, False, True], entry=[0, 0, 10, 25])
    assert (estimate.at_risk.tolist(), estimate.survival.tolist()) == ([2, 2, 1], [0.5, 0.25, 0])


@pytest.mark.parametrize(("function", "own"), [(fit_life, "lives"), (fit_wear, "wear"), (score, "prediction_log")])
def test_data_of_another_kind_is_refused(write, function, own):
    for name in {"lives", "wear", "prediction_log", "replacements"} - {own}:
        with pytest.raises(InputError, match=r"needs .*, but data\.csv was read as"):
            function(read_data(write(TEMPLATES[name]), name))
    with pytest.raises(InputError, match="not a str"):
        function("data.csv")
