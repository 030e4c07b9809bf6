"""The registry of studies. Each is imported on first use, so listing them is instant."""

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any

from ..core.errors import InputError

if TYPE_CHECKING:
    from ..core.study import Study


@dataclass(frozen=True)
class Entry:
    title: str
    question: str
    purpose: str


STUDIES = {
    "availability": Entry(
        "Availability",
        "Does predictive maintenance beat the best schedule?",
        "Turns an algorithm's quality, or its own prediction log, into downtime and money, beside "
        "running to failure and replacing at a fixed age.",
    ),
}


def get_study(name: str) -> "Study[Any]":
    if name not in STUDIES:
        raise InputError(f"There is no study named {name!r}. Use one of {', '.join(STUDIES)}.")
    study: Study[Any] = import_module(f".{name}", __name__).STUDY
    return study
