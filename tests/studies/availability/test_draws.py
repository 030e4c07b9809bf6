"""The simulation's own Weibull draws, against SciPy's distribution."""

import numpy as np
import pytest
from scipy import stats

from engine.studies.availability.simulation.units import weibull_draws


@pytest.mark.parametrize("shape", [0.3, 1, 2.5, 20])
def test_draws_follow_the_weibull_distribution_and_each_other_by_chance(shape):
    rng = np.random.default_rng(2)
    first, second = (weibull_draws(rng, shape, 70, 50_000) for _ in range(2))
    assert stats.kstest(first, stats.weibull_min(shape, scale=70).cdf).pvalue > 0.01
    for one, other in ((first, second), (first[1:], first[:-1])):
        assert abs(stats.spearmanr(one, other).statistic) < 4 / 50_000**0.5
