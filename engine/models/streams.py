"""Random bits that are a hash of a stream and a number (SplitMix64), so that no draw depends on those before it."""

import numpy as np

from ..core.compute.jit import inner_kernel


@inner_kernel
def advanced(stream: np.uint64, count: int) -> np.uint64:
    """The rest of a stream, after so many draws."""
    return stream + np.uint64(count) * np.uint64(0x9E3779B97F4A7C15)


@inner_kernel
def hashed(stream: np.uint64, number: int) -> np.uint64:
    """Give a numbered draw of 64 random bits from a stream. They can serve as a stream themselves."""
    bits = advanced(stream, number + 1)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))
