import numpy as np
import pytest

from engine.models import search


def two_troughs(x):
    """Its slope is zero at 1, 2 and 4, and it is lowest at 4."""
    return x**4 / 4 - 7 * x**3 / 3 + 7 * x**2 - 8 * x


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_the_deeper_trough_is_found_in_any_unit(unit):
    grid = unit * np.linspace(0.1, 6, 12)

    def function(x):
        return two_troughs(x / unit)

    assert search.minimum(function, grid) / unit == pytest.approx(4, rel=1e-5)
    assert search.smooth_minimum(function, grid, function(grid)) / unit == pytest.approx(4, rel=1e-5)


def test_a_minimum_at_the_end_of_the_grid_stays_there():
    assert search.minimum(abs, np.array([1.0, 2, 3])) == 1


def test_whole_numbers():
    tried = []
    assert search.whole_minimum(lambda n: tried.append(n) or abs(n - 617), [1, 10, 100, 1000, 10_000]) == 617
    assert len(tried) == len(set(tried)) < 50
    last = search.whole_border(lambda n: n * n <= np.array([50, 10**12]), np.array([0, 0]), np.array([50, 10**9]))
    assert last.tolist() == [7, 10**6]
    assert search.first_whole(lambda n: n >= 123_456, 10**9) == 123_456
    assert search.first_whole(lambda n: n < 0, 10**9) is None
