"""The vectorisable logarithm and exponential, against NumPy's."""

import numpy as np
import pytest

from engine.core.compute.elementary import exp, log

RNG = np.random.default_rng(1)


def test_the_logarithm_is_right_to_rounding():
    edges = [2.0**-53, 1 - 2.0**-53, 1, 0.5**0.5, 2**0.5, 1e-300, 1e300]
    numbers = np.concatenate([np.exp(RNG.uniform(-40, 40, 1000)), RNG.uniform(0.5, 2, 1000), edges])
    assert [log(number) for number in numbers] == pytest.approx(np.log(numbers), rel=1e-15, abs=0)


def test_the_exponential_is_right_to_rounding_and_vanishes_far_below():
    powers = np.concatenate([RNG.uniform(-700, 700, 1000), RNG.uniform(-1, 1, 1000), [0, -700, 700]])
    assert [exp(power) for power in powers] == pytest.approx(np.exp(powers), rel=1e-15, abs=0)
    assert (exp(0.0), exp(-701.0), exp(-np.inf), exp(np.inf)) == (1, 0, 0, exp(700.0))
