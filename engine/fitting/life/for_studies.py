"""What a study takes from a file of lives, and messages that name the file when it cannot serve."""

import contextlib
from collections.abc import Iterator

import numpy as np

from ...core.errors import InputError
from ...core.formatting import readable
from ...data.records.columns.roles import Dataset
from ...data.records.lives.dataset import Lives
from ...models.distributions import Discrete
from .kaplan_meier import kaplan_meier

_MOST_OBSERVED_AGES = 20_000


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


def fit_out_of_range(lives: Lives, family: str, shape: float, scale: float, remedy: str) -> InputError:
    """The error for a fit that a study's inputs cannot hold. It blames the file, since nobody typed the values.

    Args:
        lives: The file.
        family: "weibull" or "lognormal".
        shape: The fitted shape.
        scale: The fitted scale.
        remedy: A sentence that names the study's own inputs.
    """
    finding = "It is"
    if family == "weibull" and shape <= 1:
        finding = "That is no wear-out, so scheduled replacement cannot pay, and it is"
    return InputError(
        f"The {family.capitalize()} fit to {lives.name} has shape {readable(shape, 6)} and scale {readable(scale)}. "
        f"{finding} beyond this study's range. {remedy}"
    )


@contextlib.contextmanager
def naming_the_file(data: object) -> Iterator[None]:
    """Round a check of the life against other times: if the life is from this file, an `InputError` says so."""
    try:
        yield
    except InputError as error:
        if not isinstance(data, Dataset):
            raise
        unit = f"are in {data.time_unit}" if data.time_unit else "may be in another unit of time"
        raise InputError(f"{error} The life is that of {data.name}, whose ages {unit}.") from None
