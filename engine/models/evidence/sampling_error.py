"""The sampling error of a simulation, from the scatter of its independent runs or batches."""

import numpy as np

from ...core.arrays import Floats


def standard_error(batches: Floats) -> Floats:
    """Find the standard error of the mean along the last axis."""
    count = batches.shape[-1]
    deviations = batches - batches.sum(axis=-1, keepdims=True) / count
    return np.asarray(np.sqrt(np.vecdot(deviations, deviations) / (count * (count - 1))))


def mean_with_error(key: str, values: Floats) -> dict[str, float]:
    """The mean of the `values` under this summary `key`, and its standard error under the key that ends in `_se`."""
    return {key: float(values.mean()), f"{key}_se": float(standard_error(values))}


def ratio_by_batch(top: Floats, bottom: Floats) -> Floats:
    """Linearise a ratio of totals, into one value for each batch (row).

    Their mean is that ratio, and their spread gives its error. Short batches would bias a plain mean of ratios.
    """
    ratio = top.sum(axis=0) / bottom.sum(axis=0)
    return np.asarray(ratio + (top - ratio * bottom) / bottom.mean(axis=0))
