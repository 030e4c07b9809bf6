import numpy as np
import pytest

from engine.core.formatting import round_step
from engine.core.round_times import round_time


def test_a_time_is_rounded_in_the_unit_that_suits_its_size():
    assert round_time(1000, "h") == 42 * 24
    assert round_time(0.4, "days", round_step) == pytest.approx(10 / 24)
    assert round_time(0.9, "days", round_step) == 1
    assert (round_time(1234, "km"), round_time(0, "h")) == (1200, 0)


def test_a_rounded_time_is_the_same_duration_in_every_calendar_unit():
    for days in [49.5, 0.995, *np.geomspace(1e-6, 1e5, 200)]:
        for unit, in_a_day in (("hours", 24), ("weeks", 1 / 7), ("years", 1 / 365), ("min", 1440)):
            assert round_time(days * in_a_day, unit) == pytest.approx(round_time(days, "days") * in_a_day, rel=1e-12)
