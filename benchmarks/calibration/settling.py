"""How often the availability study's verdict becomes firm when a log gains its `units_to_settle`."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from engine.core.decision import Judgement
from engine.studies.availability.checks.evidence import decision_on
from engine.studies.availability.problem import prepare

from .availability import inputs_of, truth
from .tally import Row
from .worlds import WORLDS, Keeping, as_log, draw_table

_TRUE_UNITS = 200_000


def trial(name: str, units: int, keeping: Keeping, files: int, seed: int) -> Row:
    """The shares are of those among so many `files` that got no firm answer, and a number of further units."""
    world, rng = WORLDS[name], np.random.default_rng([seed, units])

    def judged(table: pd.DataFrame) -> Judgement:
        return decision_on(prepare(inputs_of(world), as_log(table))).judgement

    asked, verdicts, saving = [], [], truth(world, _TRUE_UNITS).saving
    for _ in range(files):
        if more := judged(first := draw_table(world, units, rng, keeping)).more_units:
            further = draw_table(world, more, rng, keeping)
            verdicts.append(judged(pd.concat([first, further.assign(unit=further["unit"] + units)])).verdict)
            asked.append(more)
    return {
        "world": name,
        "sample": keeping,
        "units": units,
        "files": len(asked),
        "true saving": saving,
        "median asked": int(np.median(asked)),
        "settled": np.mean(np.array(verdicts) != 0),
        "firm and wrong": np.mean(np.array(verdicts) * saving < 0),
    }


def rows(files: int, seed: int) -> Iterator[Row]:
    """Wide margins and narrow ones."""
    yield trial("A", 20, "running", files // 2, seed)
    for name, units in (("A", 10), ("A", 20), ("B", 10), ("C", 50), ("D", 50)):
        yield trial(name, units, "whole", files // 2, seed)
