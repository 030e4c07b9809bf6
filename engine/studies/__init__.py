"""The registry of studies. Each is imported on first use, so listing them is instant."""

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any

from ..core.errors import InputError

if TYPE_CHECKING:
    from ..core.study import Study


@dataclass(frozen=True)
class Entry:
    """A study's one declaration. The menu, Home, the memo, the tests and the benchmarks follow from it."""

    title: str
    question: str
    applies: str
    """When it is the one to read, for Home."""
    judges: str
    """What it judges, for the memo to say why two studies' answers can differ."""
    slider: str
    """A main control that needs no new simulation. The tests and the benchmarks drag it."""
    turned_by: str = ""
    """An input that can turn the answer of one of its presets, if `slider` cannot."""
    sampled_by: str = ""
    """For a solver that samples: an input that needs a new sample, and so a preview. The benchmarks drag it."""
    counts: str = ""
    """What it counts that the others leave out."""
    subject: str = "prediction"
    """What would be bought."""
    is_from_paper: bool = True
    is_under_more: bool = False
    """Whether the menu folds it away. The others just fit a screen of 1366 pixels beside the sidebar."""


_ALERTS, _PREDICTIONS = "a supplier's alerts", "an algorithm's predictions of remaining life"
STUDIES = {
    "alerts": Entry(
        "Buy monitoring?",
        "Should we buy this monitoring?",
        applies="from a supplier's claims and price",
        judges=_ALERTS,
        slider="detection",
        subject="monitoring",
        is_from_paper=False,
    ),
    "plant": Entry(
        "Whole plant",
        "Which equipment first, within a budget?",
        applies="for many kinds of equipment",
        judges="a supplier's alerts on every row of a register",
        slider="budget",
        turned_by="development_cost",
        counts="the set-up cost once for the whole plant",
        subject="monitoring",
        is_from_paper=False,
    ),
    "fleet": Entry(
        "Spares and crews",
        "How many spares and crews, with and without monitoring?",
        applies="if either is scarce",
        judges=_ALERTS,
        slider="spares",
        sampled_by="detection",
        counts="waiting for spares and crews",
        is_under_more=True,
        subject="monitoring",
        is_from_paper=False,
    ),
    "availability": Entry(
        "Availability",
        "Does predictive maintenance beat the best schedule?",
        applies="if it predicts the life left",
        judges=_PREDICTIONS,
        slider="spread_under",
    ),
    "lifecycle": Entry(
        "Life-cycle cost",
        "Does inspecting and predicting pay over the life cycle?",
        applies="if each check costs money",
        judges=_PREDICTIONS,
        slider="inspection_cost",
        sampled_by="crack_sigma",
        counts="the price of every inspection",
    ),
    "verification": Entry(
        "Verification",
        "Do the field records prove the requirement?",
        applies="if a contract asks for proof",
        judges="the counts of replacements and misses against a requirement",
        slider="replacements",
    ),
    "missions": Entry(
        "Missions",
        "Does prediction save time when a failure spoils the job?",
        applies="for flights or batches",
        judges="the time that each mission takes",
        slider="error_sd",
        is_under_more=True,
    ),
    "imperfect": Entry(
        "Imperfect repairs",
        "Does prediction pay if repairs only partly restore?",
        applies="if you can measure wear",
        judges="predictions from wear readings",
        slider="interval",
        turned_by="inspection_cost",
        sampled_by="drift_mean",
        counts="partial repairs, and a plain limit on the reading as a rival",
    ),
}
OFFER_STUDY = "alerts"
"""The study whose table holds the supplier's offer, which Home asks for."""


def get_study(name: str) -> "Study[Any]":
    """Look up a study.

    Args:
        name: One of the keys of `STUDIES`, such as "availability".

    Returns:
        The study, with its `inputs`, `solve` and `simulate`.

    Raises:
        InputError: If there is none of that name.
    """
    if name not in STUDIES:
        raise InputError(f"There is no study named {name!r}. Use one of {', '.join(STUDIES)}.")
    study: Study[Any] = import_module(f".{name}", __name__).STUDY
    return study
