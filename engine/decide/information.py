"""What knowing one input exactly is worth: the expected value of partial perfect information (EVPPI).

It needs the mean of the value given that input, which a smooth regression estimates from the draws that the decision
has already made (Strong, Oakley and Brennan, Medical Decision Making 34(3), 2014). Each input gets a polynomial in its
normal score. All are fitted together, so that one input's effect is no noise for another's.
"""

import numpy as np
from numpy.polynomial import hermite_e

from ..core.arrays import Floats

_DRAWS_FOR_A_TERM, _HIGHEST_DEGREE = 8, 5


def information_values(values: Floats, scores: Floats, independent: int | None = None) -> list[float]:
    """Find what knowing each input is worth.

    Args:
        values: The net present value in each draw.
        scores: The inputs' standard normal scores, with a row for each input.
        independent: The number of different draws, if some are repeated.
    """
    degree = int(np.clip((independent or len(values)) // (_DRAWS_FOR_A_TERM * len(scores)), 2, _HIGHEST_DEGREE))
    terms = hermite_e.hermevander(scores, degree)[..., 1:]
    terms -= terms.mean(axis=1, keepdims=True)
    mean = float(values.mean())
    weights = np.linalg.lstsq(np.hstack(list(terms)), values - mean)[0].reshape(len(scores), degree)
    given = mean + np.einsum("idt,it->id", terms, weights)
    # The loss that knowing avoids, which is exactly 0 where no level of the input turns the decision.
    regret = np.maximum(-given if mean > 0 else given, 0).mean(axis=1)
    return [float(worth) for worth in np.minimum(regret, np.maximum(-values if mean > 0 else values, 0).mean())]
