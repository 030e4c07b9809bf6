"""Sobol indices: the share of an output's variance that each uncertain input causes.

Inputs are independent and uniform over their ranges. SciPy supplies Saltelli's 2010 estimator. The intervals
resample the design's rows as if they were random; they are quasi-random, so the intervals err on the wide side.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from ..core.arrays import Floats
from ..core.errors import InputError
from ..core.study import Progress, no_progress
from .baseline import ADVANTAGE, Baseline
from .ranges import Range, at_shares, check_ranges

_RESAMPLES = 400
_MOST_SAMPLES = 2**16


@dataclass(frozen=True, eq=False)
class Indices:
    """The Sobol indices of one `output`, and the number of `solves` that they took."""

    ranges: tuple[Range, ...]
    output: str
    solves: int
    table: pd.DataFrame
    """By `input`: `first` and `total` order, each with a 95% `_low` and `_high`. Empty if the output is constant."""
    fallback: str | None


def solves_needed(inputs: int, samples: int) -> int:
    """How many solves `sobol` takes for this many `inputs` and `samples`."""
    return samples * (inputs + 2)


def sobol(
    baseline: Baseline,
    ranges: Sequence[Range],
    output: str = ADVANTAGE,
    samples: int = 256,
    progress: Progress = no_progress,
) -> Indices:
    """Estimate each input's first-order and total share of an output's variance, by Saltelli's 2010 method.

    Args:
        baseline: Where to start.
        ranges: Two or more inputs, each uniform over its range.
        output: "advantage", or a key of the summary.
        samples: A power of two. See `solves_needed`.
        progress: Told the share of the work that is done.

    Returns:
        The indices with their 95% intervals.

    Raises:
        InputError: If some combination has no result, since the indices need every one.
    """
    check_ranges(baseline.inputs, ranges, at_least=2)
    if not 8 <= samples <= _MOST_SAMPLES or samples & (samples - 1):
        raise InputError(f"Sobol indices cannot use {samples} samples. Use a power of two from 8 to {_MOST_SAMPLES}.")
    baseline, count = baseline.responding_to(ranges), len(ranges)
    design = scipy.stats.qmc.Sobol(2 * count, rng=0).random(samples)
    values = np.empty((count + 2, samples))
    for column, (first, second) in enumerate(design.reshape(samples, 2, count)):
        mixed = np.where(np.eye(count, dtype=bool), second, first)
        for row, shares in enumerate([first, *mixed, second]):  # neighbours share most of a solver's stages
            values[row, column] = _output_at(baseline, at_shares(baseline.inputs, ranges, shares), output)
            progress((column * len(values) + row + 1) / values.size)
    constant = np.ptp(values) <= 1e-12 * np.abs(values).max()
    table = pd.DataFrame() if constant else _with_intervals(values, [span.name for span in ranges])
    return Indices(tuple(ranges), output, values.size, table, baseline.fallback)


def _output_at(baseline: Baseline, levels: dict[str, float], output: str) -> float:
    try:
        value = baseline.outputs(baseline.solve(levels)).get(output)
        problem = f"The output {output} does not exist there."
    except InputError as error:
        value, problem = None, str(error)
    if value is None:
        where = ", ".join(f"{name} {level:.4g}" for name, level in levels.items())
        raise InputError(f"Sobol indices need a result all over the ranges, so narrow them. At {where}: {problem}")
    return value


def _indices(values: Floats) -> Floats:
    """Two rows: first order and total order."""
    parts = {"f_A": values[:1], "f_AB": values[1:-1, None], "f_B": values[-1:]}
    with np.errstate(divide="ignore", invalid="ignore"):  # a resample may be constant; SciPy then gives 0
        found = scipy.stats.sobol_indices(func={key: part.copy() for key, part in parts.items()}, n=values.shape[1])
    return np.array([found.first_order, found.total_order])


def _with_intervals(values: Floats, names: Sequence[str]) -> pd.DataFrame:
    picks = np.random.default_rng(0).integers(values.shape[1], size=(_RESAMPLES, values.shape[1]))
    low, high = np.quantile([_indices(values[:, pick]) for pick in picks], [0.025, 0.975], axis=0)
    estimates = {"": _indices(values), "_low": low, "_high": high}
    columns = {
        f"{order}{end}": np.clip(rows[position], 0, 1)  # an estimate can stray outside; a share cannot
        for position, order in enumerate(("first", "total"))
        for end, rows in estimates.items()
    }
    return pd.DataFrame({"input": names, **columns})
