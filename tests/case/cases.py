"""Cases and files that the tests of the case share."""

from pathlib import Path

import numpy as np

from engine import get_study
from engine.case.case import FileRecord
from engine.case.examples import example_case
from engine.case.files import with_file, with_file_unit
from engine.case.formats.reading import read_case
from engine.case.scenario import Scenario

SCENARIOS = Path(__file__).parents[1] / "scenarios"
PUMPS_FILE = SCENARIOS / "pumps_typed_format_2.toml"
PUMPS = read_case(PUMPS_FILE.read_bytes())
GUESSES = {"score_direction": "high", "first_age": 0}
"""What earlier releases assumed of a log, unless the user said otherwise."""
_QUICK = {"paths": 1000, "map_size": 0, "simulated_years": 30.0}


def case_of(text):
    return read_case(f"format = 3\n{text}")


def without_guesses(values):
    return values | {name: "auto" for name, guess in GUESSES.items() if values.get(name) == guess}


def part(case, name, data=None):
    return Scenario.of(case, get_study(name), lambda record: data)


def quick_summary(problem):
    inputs = problem.inputs
    smaller = {name: value for name, value in _QUICK.items() if name in inputs.declared()}
    return problem.definition.solve(inputs.replace(**smaller), problem.data).summary


def lives_text(header="life", scale=80.0):
    return "\n".join([header, *(f"{life:.4f}" for life in scale * np.random.default_rng(1).weibull(3.0, 200))])


def own(name):
    return example_case(get_study(name))


def loaded(case, data, unit, factor=None):
    """As the page loads a file and is told its unit."""
    record = FileRecord(data.name, data.kind, digest="0" * 64, awaits_unit=True)
    return with_file_unit(with_file(case, record, data), record, data, unit, factor)
