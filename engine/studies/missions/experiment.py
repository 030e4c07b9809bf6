"""The source paper's factorial experiment, solved exactly, at its levels or any others."""

import math
import re
from dataclasses import dataclass, fields
from itertools import product

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from ...core.compute.threads import map_threads
from ...core.errors import InputError
from ...core.study import Progress, no_progress
from .cycles import SAME, Unit
from .problem import can_finish

SCALE = 100.0
"""The typical life in every case. Any other is the same experiment in another unit of time."""
_MOST_LEVELS = 100
_MOST_INTEGRALS = 50_000
_MOST_COMPARISONS = 1_000_000
FACTORS = {
    "shapes": ("Shapes of life", 0.1, 100),
    "mission_lengths": ("Mission lengths", 0.01, 1000),
    "maintenance_percents": ("Maintenance, % of a mission", 0, 1e6),
    "errors": ("Prediction errors", 0, 1e6),
}
"""Each factor's label, and its lowest and highest level."""
PAPER_LEVELS = {
    "shapes": "1.25 to 3.5 by 0.25",
    "mission_lengths": "10 to 55 by 5",
    "maintenance_percents": "5 to 50 by 5",
    "errors": "0 to 150 by 10",
}


def read_levels(factor: str, text: str) -> tuple[float, ...]:
    """Read a factor's levels from text such as "1, 2, 5" or "10 to 50 by 5", or both with commas between."""
    label, levels = FACTORS[factor][0], set()
    for part in filter(str.strip, re.split(r";|,(?!\d)", text)):
        match = re.fullmatch(r"\s*(\S+)\s+to\s+(\S+)\s+by\s+(\S+)\s*", part, re.IGNORECASE)
        try:
            start, end, step = map(float, match.groups() if match else (part, part, 1))
            count = math.floor((end - start) / step + 1e-9) + 1
        except (ValueError, ArithmeticError):
            count = 0
        if count < 1:
            raise InputError(
                f"{label}: cannot read {part.strip()[:40]!r}. Write a list such as 1, 2.5, 4, with a space after each "
                f"comma, or a range such as {PAPER_LEVELS[factor]}."
            )
        if count > _MOST_LEVELS:
            raise InputError(f"{label}: give at most {_MOST_LEVELS} levels. Use a longer step.")
        levels |= {float(f"{start + step * index:.12g}") for index in range(count)}
    return tuple(sorted(levels))


@dataclass(frozen=True)
class Design:
    """The levels of each factor. Each combination of the first three is a case. The defaults are the paper's."""

    shapes: tuple[float, ...] = read_levels("shapes", PAPER_LEVELS["shapes"])
    mission_lengths: tuple[float, ...] = read_levels("mission_lengths", PAPER_LEVELS["mission_lengths"])
    maintenance_percents: tuple[float, ...] = read_levels("maintenance_percents", PAPER_LEVELS["maintenance_percents"])
    errors: tuple[float, ...] = read_levels("errors", PAPER_LEVELS["errors"])
    persistent: bool = False
    tie: float = 0.0007
    """Times within this share count as equal: about what the paper's simulations could tell apart."""

    def __post_init__(self) -> None:
        for factor, (label, low, high) in FACTORS.items():
            levels = getattr(self, factor)
            if not 1 <= len(levels) <= _MOST_LEVELS:
                raise InputError(f"{label}: give from 1 to {_MOST_LEVELS} levels.")
            if outside := [level for level in levels if not low <= level <= high]:
                raise InputError(f"{label}: {outside[0]:g} is out of range. Use {low:g} to {high:,.0f}.")
        if not 0 <= self.tie <= 0.5:
            raise InputError(f"A tie cannot be {100 * self.tie:g}% wide. Use 0 to 50%.")
        integrals = len(self.shapes) * len(self.mission_lengths) * len(self.errors)
        if integrals > _MOST_INTEGRALS or self.cases * len(self.errors) > _MOST_COMPARISONS:
            raise InputError(
                f"{self.cases:,} cases by {len(self.errors)} errors are too many. Keep to {_MOST_COMPARISONS:,} in "
                f"all, and to {_MOST_INTEGRALS:,} combinations of shape, mission length and error."
            )
        for shape in self.shapes:
            if not can_finish(shape, SCALE, max(self.mission_lengths)):
                raise InputError(
                    f"With shape {shape:g} and a typical life of {SCALE:g}, no unit would ever finish a mission of "
                    f"{max(self.mission_lengths):g}. Use shorter missions."
                )

    @property
    def cases(self) -> int:
        """The number of combinations of shape, mission length and maintenance."""
        return len(self.shapes) * len(self.mission_lengths) * len(self.maintenance_percents)

    @property
    def has_papers_cases(self) -> bool:
        """Whether the published figures apply, at those errors that the paper has too."""
        names = ("shapes", "mission_lengths", "maintenance_percents", "persistent")
        return all(getattr(self, item.name) == item.default for item in fields(self) if item.name in names)


@dataclass(frozen=True, eq=False)
class Experiment:
    """The results of an experiment, with its design."""

    design: Design
    cases: pd.DataFrame
    """Each case's levels, its time per mission under each policy but the predictive, and `perfect_gain`."""
    predictive: Floats
    """Time per mission, with a row for each case and a column for each error."""
    counts: pd.DataFrame
    """For each rival and error, the cases in which prediction is better, equal and worse."""


def run_experiment(design: Design | None = None, progress: Progress = no_progress) -> Experiment:
    """Solve every case of a factorial experiment at every prediction error, after Carrasco (2006).

    Args:
        design: The levels. Without it, the paper's 1,000 cases are solved.
        progress: Told the share of the work that is done.

    Returns:
        Each case's times per mission, and how often prediction is better, equal and worse.
    """
    design = design or Design()
    maintenance, errors = np.array(design.maintenance_percents) / 100, np.array(design.errors, float)

    def solve_shape(shape: float) -> Floats:
        """Solve the cases of one shape. The maintenance time changes no cycle, so one integral serves them all."""
        blocks = []
        for mission in design.mission_lengths:
            unit = Unit(shape, SCALE / mission)
            without_prediction = unit.corrective, unit.scheduled(unit.best_schedule(maintenance)), unit.perfect
            predictive = unit.predictive(errors / mission, 1.0, design.persistent).overhead(maintenance[:, None])
            overheads = [cycles.overhead(maintenance) for cycles in without_prediction]
            blocks.append(mission * (1 + np.column_stack([*overheads, predictive])))
        return np.concatenate(blocks)

    times = np.concatenate(map_threads(solve_shape, design.shapes, progress))
    levels = np.array(list(product(design.shapes, design.mission_lengths, design.maintenance_percents)))
    cases = pd.DataFrame(levels, columns=["life_shape", "mission_length", "maintenance_percent"], dtype=float)
    cases[["corrective", "scheduled", "perfect"]] = times[:, :3]
    cases["perfect_gain"] = 1 - cases["perfect"] / cases["scheduled"]
    excess = times[None, :, 3:] / times[:, [1, 0]].T[:, :, None] - 1
    tie = max(design.tie, SAME)
    better, worse = (excess < -tie).sum(axis=1).ravel(), (excess > tie).sum(axis=1).ravel()
    counts = pd.DataFrame(
        {
            "rival": np.repeat(["scheduled", "corrective"], len(errors)),
            "error_sd": np.tile(errors, 2),
            "better": better,
            "equal": design.cases - better - worse,
            "worse": worse,
        }
    )
    return Experiment(design, cases, times[:, 3:], counts)
