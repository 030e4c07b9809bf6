"""Targets, ratios and timing, shared by the parts of the benchmark. Each part's `measure` yields one run's ratios."""

import itertools
import multiprocessing
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

Outcome = TypeVar("Outcome")
_NUMBERS = itertools.count(2)


class Options(NamedTuple):
    """What the command line asks for."""

    studies: tuple[str, ...]
    first_release: Path | None


class Target(NamedTuple):
    """A row of the table: our time over the reference's, or with `at_least` how many times faster we are."""

    work: str
    against: str
    at_most: float | None = None
    at_least: float | None = None
    unit: str = "s"

    @property
    def bound(self) -> str:
        """The target in words, if there is one."""
        if self.at_least:
            return f"{self.at_least:g} times faster"
        return f"At most {self.at_most:g}" if self.at_most else ""


class Ratio(NamedTuple):
    """One case of a target, in one run."""

    target: Target
    case: str
    ours: float
    reference: float

    @property
    def value(self) -> float:
        """The figure that the target bounds."""
        return self.reference / self.ours if self.target.at_least else self.ours / self.reference

    @property
    def is_met(self) -> bool:
        """Whether it is within the bound."""
        return (self.target.at_least or 0) <= self.value <= (self.target.at_most or self.value)

    @property
    def details(self) -> str:
        """The case, and its two measurements."""
        return f"{self.case}: {self.ours:.3g} against {self.reference:.3g} {self.target.unit}"


def median_seconds(work: Callable[[int], object], repeats: int, warm_ups: int = 1) -> float:
    """Time some work. Each call gets a new number, with which to vary an input and so miss every cache."""
    seconds = []
    for number in itertools.islice(_NUMBERS, warm_ups + repeats):
        started = time.perf_counter()
        work(number)
        seconds.append(time.perf_counter() - started)
    return statistics.median(seconds[warm_ups:])


def in_new_process(function: Callable[..., Outcome], *arguments: Any) -> Outcome:
    """Call a function where nothing is imported or cached yet."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()
