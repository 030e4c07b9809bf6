"""What a study takes from a file of lives, and messages that name the file when it cannot serve."""

import contextlib
from collections.abc import Iterator

import numpy as np

from ...core.compute.cache import stage
from ...core.errors import InputError
from ...data.records.columns.roles import Dataset
from ...data.records.lives.dataset import Lives
from ...models.distributions import Discrete
from .kaplan_meier import kaplan_meier

_MOST_OBSERVED_AGES = 20_000


@stage(keep=1)
def observed_life(lives: Lives, remedy: str) -> Discrete:
    """The life distribution as the file shows it, by Kaplan and Meier's estimate.

    Args:
        lives: The file.
        remedy: A sentence that tells how to use a fitted distribution instead.

    Raises:
        InputError: If the file does not show the whole distribution.
    """
    if lives.last_working is not None:
        raise InputError(
            f"Some failures in {lives.name} were only found at inspections, so their ages are unknown. {remedy}"
        )
    estimate = kaplan_meier(lives.time, lives.failed, lives.count, lives.entry)
    ages = estimate.ages
    if not len(ages) or lives.time[~lives.failed].max(initial=0) >= ages[-1]:
        raise InputError(f"The oldest unit in {lives.name} has not failed, so the longest lives are unknown. {remedy}")
    if len(ages) > _MOST_OBSERVED_AGES:
        raise InputError(f"{lives.name} has over {_MOST_OBSERVED_AGES:,} different lives. {remedy}")
    if (estimate.survival[:-1] == 0).any():
        raise InputError(
            f"At some age every unit then watched in {lives.name} failed, which hides all later lives. {remedy}"
        )
    return Discrete(ages, -np.diff(estimate.survival, prepend=1.0))


@contextlib.contextmanager
def naming_the_file(data: object) -> Iterator[None]:
    """Add to any `InputError` that the life comes from this file, whose unit of time may be the cause."""
    try:
        yield
    except InputError as error:
        if not isinstance(data, Dataset):
            raise
        unit = f"are in {data.time_unit}" if data.time_unit else "may be in another unit of time"
        raise InputError(f"{error} The life is that of {data.name}, whose ages {unit}.") from None
