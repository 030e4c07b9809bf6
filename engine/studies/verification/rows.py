"""The rows of the study's two tables, and the checks on them."""

from collections.abc import Sequence
from typing import ClassVar

from pydantic import StrictFloat

from ...core.errors import InputError
from ...core.formatting import percent_as_given
from ...core.rows import Row

_SHORTEST_MTBF, _LONGEST_MTBF = 1e-15, 1e15
_LONGEST_NAME = 200


class Mode(Row):
    """One way in which the component fails, and the band required of its algorithm."""

    example: ClassVar[str] = "{mtbf = 5000, lower = 0.8, upper = 0.99}"
    times: ClassVar[tuple[str, ...]] = ("mtbf",)

    name: str = ""
    mtbf: StrictFloat
    lower: StrictFloat = 0.0
    upper: StrictFloat = 1.0
    predicted: bool = True
    """False for a mode that has no algorithm. Its band is then ignored."""

    def blank_column(self) -> str | None:
        """A predicted mode needs both ends of its band."""
        blank = {"lower", "upper"} - self.model_fields_set if self.predicted else None
        return f"{min(blank)} is blank. Fill it in, or mark the mode as not predicted." if blank else None


class FloorPoint(Row):
    """The least confidence allowed after this many replacements."""

    example: ClassVar[str] = "{replacements = 200, confidence = 0.3}"

    replacements: int
    confidence: StrictFloat


def name_key(name: str) -> str:
    """Normalise a name, so that case and spacing do not matter."""
    return " ".join(name.casefold().split())


def check_modes(modes: Sequence[Mode], title: str) -> None:
    """Raise `InputError` if a failure mode is impossible or repeats a name."""
    names: set[str] = set()
    for number, mode in enumerate(modes, 1):
        place = f"{title}, row {number}"
        if mode.mtbf <= 0:
            raise InputError(f"{place}: the MTBF is {mode.mtbf:g}. Use a time above 0.")
        if not _SHORTEST_MTBF <= mode.mtbf <= _LONGEST_MTBF:
            raise InputError(
                f"{place}: the MTBF is {mode.mtbf:g}. Use a time from {_SHORTEST_MTBF:g} to {_LONGEST_MTBF:g}."
            )
        band = f"{place}: the band from {percent_as_given(mode.lower)} to {percent_as_given(mode.upper)}"
        if mode.predicted and not (0 <= mode.lower <= 1 and 0 <= mode.upper <= 1):
            raise InputError(f"{band} is not a pair of shares. Use numbers from 0 to 1, such as 0.95 for 95%.")
        if mode.predicted and mode.upper - mode.lower < 1e-15:
            raise InputError(f"{band} is empty. Put the least share below the greatest.")
        if len(mode.name) > _LONGEST_NAME:
            raise InputError(f"{place}: the name is too long. Use up to {_LONGEST_NAME} characters.")
        if (key := name_key(mode.name)) and key in names:
            raise InputError(f"{place}: an earlier mode is also named {mode.name!r}. Rename one of them.")
        names.add(key)


def check_floor(points: Sequence[FloorPoint], title: str, most_replacements: int) -> None:
    """Raise `InputError` if a point of the floor is out of range or repeats a count."""
    counts: set[int] = set()
    for number, point in enumerate(points, 1):
        place = f"{title}, row {number}"
        if not 0 <= point.replacements <= most_replacements:
            raise InputError(f"{place}: replacements is {point.replacements}. Use 0 to {most_replacements:,}.")
        if not 0 <= point.confidence <= 1:
            raise InputError(f"{place}: confidence is {point.confidence:g}. Use 0 to 1, such as 0.3 for 30%.")
        if point.replacements in counts:
            raise InputError(f"{place}: an earlier row is also at {point.replacements} replacements. Change one.")
        counts.add(point.replacements)
