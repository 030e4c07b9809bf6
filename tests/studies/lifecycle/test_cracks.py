import numpy as np
import pytest

from engine.core.compute.threads import seeded_batches
from engine.core.study import no_progress
from engine.models.crack.growth import grown
from engine.studies.lifecycle import LifecycleInputs
from engine.studies.lifecycle.units.cohort import Inspections
from engine.studies.lifecycle.units.cracks import sample_cracks


@pytest.mark.parametrize("interval", [0.4, 7, 5000])
@pytest.mark.slow
def test_stored_sizes_are_those_grown_to_three_digits(interval):
    crack = LifecycleInputs(crack_growth_rate=0.05, crack_start_rate=0.03).crack()

    def path(rng):
        sizes = [0.0]
        while (size := grown(rng, crack, sizes[-1])) < crack.failure_size:
            sizes.append(size)
        return sizes

    batches = seeded_batches(lambda rng, count: [path(rng) for _ in range(count)], 500, seed=3, most_batches=2)
    paths = [sizes for batch in batches for sizes in batch]
    ages = [np.arange(1, np.ceil(len(sizes) / interval - 1e-9)) * interval for sizes in paths]
    expected = [sizes[int(age + 1e-9)] for sizes, own in zip(paths, ages, strict=True) for age in own]
    sample = sample_cracks(crack, 1.0, 500, 3, no_progress)
    found = sample.level_sizes[sample.levels_at(Inspections(sample.lives, interval))]
    assert found == pytest.approx(expected, rel=2**-11, abs=1e-10)
