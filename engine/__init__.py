"""The phmlens library. These names are its public surface; see docs/library.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .core.version import __version__

if TYPE_CHECKING:
    from .core.errors import InputError
    from .core.scenario import Scenario, read_scenario
    from .core.study import Result, Study
    from .data.kinds import read_data
    from .data.score import ScoreInputs, score
    from .studies import get_study

__all__ = [
    "InputError",
    "Result",
    "Scenario",
    "ScoreInputs",
    "Study",
    "__version__",
    "get_study",
    "read_data",
    "read_scenario",
    "score",
]

# Loaded on first use, so that starting the dashboard does not wait for pandas and numba twice.
_MODULES = {
    "InputError": "core.errors",
    "Result": "core.study",
    "Scenario": "core.scenario",
    "ScoreInputs": "data.score",
    "Study": "core.study",
    "get_study": "studies",
    "read_data": "data.kinds",
    "read_scenario": "core.scenario",
    "score": "data.score",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_MODULES[name]}", __name__), name)
