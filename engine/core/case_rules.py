"""How a study takes a case, where the names of its inputs do not say it all."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from .inputs import Values


@dataclass(frozen=True)
class CaseRules:
    """A study's exceptions to the usual rule: to take the shared inputs by name, and scale other times to the life.

    Each `equipment` is a `models.equipment.Equipment`.
    """

    typical_life: float | None = None
    """The life that the study's default times suit, if it has no `life_scale` whose default says so."""
    has_real_durations: bool = False
    """Whether its times, such as a supplier's warning, are converted and not scaled with the life."""
    starts: Callable[[Any, Values], Values] = lambda equipment, values: {}
    """Given the equipment and the values so far: the starting values of other inputs in a user's own case."""
    follows: Callable[[Any], Values] = lambda equipment: {}
    """The inputs that are worked out from the equipment, and move with it."""
    sources: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """For each input that may follow: the shared inputs that it comes from."""
    remarks: Callable[[Any], Sequence[str]] = lambda equipment: ()
    """Sentences on how the equipment was adapted to the study."""
    key_figures: tuple[str, ...] = ()
    """The inputs other than prices and times that a verdict must name while they are examples, unless 0."""
    counted_in_files: tuple[str, ...] = ()
    """The inputs that any of the study's files overrides."""
    given_by_file: Callable[[Values, Any], Collection[str]] = lambda values, data: ()
    """Given the values and the study's file: the inputs that go unused, since the file has its own throughout."""
    outranks_file: tuple[str, ...] = ()
    """The inputs that a newly loaded file supplies only if the user has not typed them."""
    borrows: tuple[str, Collection[str]] = ("", ())
    """Another study, and the inputs that are kept in its table because the two have them in common."""
    with_file: Callable[[Values, Any], Values] = lambda values, data: {}
    """Given the values and a new file, or None when one other than lives is removed: further changes to make."""
    example_data: Callable[[Values], str] = lambda values: ""
    """Given the values of a study with no file: a sentence, if example data then stand in for the user's."""
    copies: Mapping[str, str] = field(default_factory=dict)
    """For an input that `with_file` copies from another: that one, whose origin it takes."""


def rounded(value: float, digits: int = 2) -> float:
    """Round to this many significant digits."""
    return float(f"{value:.{digits}g}")
