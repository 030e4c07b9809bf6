import numpy as np
import pytest

from engine.decide.break_even import concave_steps, crossings, nearest_crossing


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_every_crossing_is_found_in_any_unit(unit):
    found = crossings(lambda x: np.sin(x / unit), unit * np.linspace(1, 10, 8), 1e-9)
    assert [one.paying / unit for one in found] == pytest.approx(np.pi * np.array([1, 2, 3]), rel=1e-8)


@pytest.mark.parametrize(("start", "expected"), [(1, 10), (20, 10), (50, 70), (900, 70)])
def test_the_short_walk_finds_the_nearest_end_of_a_concave_stretch(start, expected):
    def value(level):
        return min(level - 10, 70 - level)

    walks = (concave_steps(value, start, start * factor ** np.arange(1, 11)) for factor in (0.5, 2.0))
    assert nearest_crossing(value, start, *walks, precision=1e-6).paying == pytest.approx(expected, rel=1e-5)
