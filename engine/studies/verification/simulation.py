"""The check on the solver: campaigns drawn one replacement at a time, without the plan's regions or recursion."""

import math

import numpy as np
from scipy.special import gammaln

from ...core.arrays import Floats, Integers
from ...core.compute.jit import kernel
from ...core.compute.threads import seeded_batches
from ...core.errors import InputError
from ...core.study import Progress, Result, no_progress
from ...data.records.columns.roles import Dataset
from ...models.evidence.sampling_error import mean_with_error
from .inputs import VerificationInputs
from .plan import Plan, Risk
from .requirement import ROUNDING

_MOST_DRAWS = 1_000_000_000
_VERIFIED, _FAILED, _RAN_OUT = 0, 1, 2


def simulate(
    inputs: VerificationInputs, data: Dataset | None = None, progress: Progress = no_progress
) -> Result[VerificationInputs]:
    """Simulate the plan's risks at the assumed true share. They concern a new trial, so a file plays no part."""
    if inputs.campaigns * inputs.deadline > _MOST_DRAWS:
        raise InputError(
            f"Simulating {inputs.campaigns:,} campaigns of {inputs.deadline:,} replacements would take too long. "
            f"Lower {inputs.title('campaigns')} to {_MOST_DRAWS // inputs.deadline:,} or fewer."
        )
    requirement, counts = inputs.requirement, np.arange(inputs.deadline + 1)
    avoided, missed = counts + requirement.prior_avoided, counts + requirement.prior_missed
    with np.errstate(divide="ignore"):
        ends = np.array([[requirement.lower], [requirement.upper]])
        by_avoided, by_missed = avoided * np.log(ends) - gammaln(avoided), missed * np.log1p(-ends) - gammaln(missed)
    tables = (avoided, missed, by_avoided, by_missed, gammaln(avoided + requirement.prior_missed))
    marks = (
        float(requirement.confidence(0, 0)),
        requirement.required_confidence - ROUNDING,
        Plan.of(inputs).floor(counts) - ROUNDING,
    )

    def batch(generator: np.random.Generator, size: int) -> Floats:
        ending, length, misses = _campaigns(generator, size, inputs.true_fraction, *marks, *tables).T
        final_misses = misses + generator.binomial(inputs.deadline - length, 1 - inputs.true_fraction)
        endings = (ending == code for code in (_VERIFIED, _FAILED, _RAN_OUT))
        return np.array([*endings, length, requirement.is_met(inputs.deadline, final_misses)], float)

    outcomes = np.hstack(seeded_batches(batch, inputs.campaigns, inputs.seed, progress))
    summary: dict[str, float | None] = {}
    for name, values in zip(Risk._fields, outcomes, strict=True):
        summary |= mean_with_error(f"plan.{name}", values)
    return Result(inputs, summary)


@kernel
def _campaigns(
    generator: np.random.Generator,
    size: int,
    true_fraction: float,
    start: float,
    target: float,
    floor: Floats,
    avoided: Floats,
    missed: Floats,
    by_avoided: Floats,
    by_missed: Floats,
    by_total: Floats,
) -> Integers:
    """Simulate each campaign's ending, length and misses.

    From Beta(a, b), an avoided failure changes the confidence by -d / a and a miss by d / b, where d is the rise of
    f^a (1 - f)^b / B(a, b) across the band. The three `by_` tables add up to its logarithm at each end.
    """
    outcomes = np.empty((size, 3), np.int64)
    for campaign in range(size):
        confidence, hits, misses, ending = start, 0, 0, _RAN_OUT
        for n in range(len(floor) - 1):
            rise = math.exp(by_avoided[1, hits] + by_missed[1, misses] + by_total[n])
            rise -= math.exp(by_avoided[0, hits] + by_missed[0, misses] + by_total[n])
            if generator.random() < true_fraction:
                confidence -= rise / avoided[hits]
                hits += 1
            else:
                confidence += rise / missed[misses]
                misses += 1
            if confidence >= target or max(confidence, 0.0) < floor[n + 1]:
                ending = _VERIFIED if confidence >= target else _FAILED
                break
        outcomes[campaign, 0], outcomes[campaign, 1], outcomes[campaign, 2] = ending, hits + misses, misses
    return outcomes
