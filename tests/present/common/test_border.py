import numpy as np
import pytest

from engine.present.common import chart


def test_a_border_follows_its_level_and_stops_at_missing_cells():
    x, y = np.linspace(-2, 2, 81), np.linspace(-3, 3, 61)
    radius = np.hypot(x, y[:, None])
    [whole] = chart.border(x, y, radius, 1, "", chart.INK)
    assert np.hypot(whole["x"], whole["y"]) == pytest.approx(1, abs=0.005)
    assert np.ptp(whole["x"]) == pytest.approx(2, abs=0.005)
    [half] = chart.border(x, y, np.where(x < 0, np.nan, radius), 1, "", chart.INK)
    assert np.nanmin(half["x"]) >= 0
    assert chart.border(x, y, radius, 9, "", chart.INK) == []
