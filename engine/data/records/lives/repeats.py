"""Whether the times of a unit that repeats are separate lives, or readings of a meter that runs on."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from ....core.arrays import Floats
from ...tables.cells import plain_word
from ...tables.reading import WORKING
from ...tables.table import Table
from ..columns.profiles import sample, sample_dates, sample_numbers, says
from ..columns.statuses import NO, YES
from .words import CENSORED, INSTALLED, RUNNING, VOCABULARY

CUMULATIVE = r"cum|cumul\w*|odo\w*|meter|counter|smu|tsn|csn|since_new|total"
_ONE_LIFE = r"life\w*|lives|ttf|tbf|between|since|gap|duration|to_fail\w*"


@dataclass(frozen=True)
class Evidence:
    """For the times being running totals. Each chance is that of the pattern arising among separate lives."""

    chance_of_order: float = 1.0
    """Every unit's times rise, in the order of the file or of its dates."""
    chance_of_ends: float = 1.0
    """Every unit has at most one row that ends its observation, and it has the unit's highest time."""
    is_confirmed: bool = False
    """The header, the dates or rows of installation also speak for it."""
    odds_of_gaps: float = 1.0
    """How much likelier the rising times are as sums of lives than as separate lives that were sorted."""

    @property
    def is_conclusive(self) -> bool:
        """Whether to read the times as running totals without asking."""
        return self.is_confirmed or (self.chance_of_order < 0.01 and self.chance_of_ends < 0.05)

    @property
    def is_suggestive(self) -> bool:
        """Whether to ask. Rising times alone get only a warning, since people sort their files."""
        has_second_sign = self.chance_of_ends < 0.2 or self.odds_of_gaps > 100
        return self.is_confirmed or self.chance_of_ends < 0.005 or (self.chance_of_order < 0.1 and has_second_sign)


def repeats(table: Table, header: str) -> bool:
    """Whether any name comes twice in the column."""
    names = sample(table)[header]
    return bool(names[names.ne("")].duplicated().any())


def days_between_rows(table: Table, unit: str, date: str) -> float:
    """The median number of days from one of a unit's rows to its next. The arguments are headers."""
    for dates in sample_dates(table, date):
        rows = pd.DataFrame({"unit": sample(table)[unit].to_numpy(), "date": dates}).sort_values("date")
        return float(pd.to_timedelta(rows.groupby("unit")["date"].diff()).dt.days.median())
    return np.nan


def running_totals(table: Table, unit: str, time: str, status: str | None, date: str | None) -> Evidence:
    """Weigh the evidence that a column of times runs on through each unit's rows. The arguments are headers."""
    times, cells = sample_numbers(table, time), sample(table)
    if times is None or not repeats(table, unit):
        return Evidence()
    if says(time, CUMULATIVE) and not says(time, "life\\w*"):
        return Evidence(is_confirmed=True)
    if says(time, _ONE_LIFE):
        return Evidence()
    rows = pd.DataFrame({"unit": cells[unit].to_numpy(), "time": times, "ends": False, "installs": False})
    if status:
        words = cells[status].map({cell: plain_word(cell) for cell in cells[status].unique()})
        unfailed = "|".join(YES if VOCABULARY.header_meaning(status) == WORKING else NO)
        rows["installs"] = words.str.fullmatch(INSTALLED).to_numpy(bool)
        rows["ends"] = words.str.fullmatch(f"{unfailed}|{CENSORED}|{RUNNING}").to_numpy(bool) & ~rows["installs"]
    dates = sample_dates(table, date) if date else []
    orders = [rows.iloc[np.argsort(days, kind="stable")].dropna() for days in dates]
    rows = rows[np.isfinite(rows["time"])]
    by_unit = rows.groupby("unit")
    sizes = by_unit.size()
    chance = float(np.exp(-special.gammaln(sizes + 1).sum()))
    rises_with_dates = any(map(_rises, orders))
    if orders and not rises_with_dates:
        return Evidence()
    is_sorted = rows["time"].is_monotonic_increasing or rows["time"].is_monotonic_decreasing
    is_ordered = rises_with_dates or ((_rises(rows) or _rises(rows[::-1])) and not (is_sorted and len(sizes) > 1))
    ends = rows[rows["ends"]]
    ends_last = ends["unit"].is_unique and bool((ends["time"] == ends["unit"].map(by_unit["time"].max())).all())
    chance_of_ends = float(np.exp(-np.log(sizes[ends["unit"]]).sum())) if ends_last and len(ends) > 1 else 1.0
    is_confirmed = is_ordered and ((rises_with_dates and chance < 0.05) or bool(rows["installs"].any()))
    return Evidence(chance if is_ordered else 1.0, chance_of_ends, is_confirmed, _odds_of_gaps(rows))


def _odds_of_gaps(rows: pd.DataFrame) -> float:
    """Each reading gets its own gamma distribution. A unit's n sorted lives could have come in n! orders."""
    rows = rows[rows["time"] > 0].drop_duplicates(["unit", "time"]).sort_values("time")
    by_unit = rows.groupby("unit")["time"]
    as_sums = _gamma_log_likelihood(by_unit.diff().fillna(rows["time"]).to_numpy())
    as_sorted = _gamma_log_likelihood(rows["time"].to_numpy()) + special.gammaln(by_unit.size() + 1).sum()
    return float(np.exp(np.clip(as_sums - as_sorted, -50, 50)))


def _gamma_log_likelihood(lives: Floats) -> float:
    """At Minka's (2002) approximation to the best shape."""
    if not len(lives):
        return 0.0
    log_of_mean, mean_of_logs = np.log(lives.mean()), np.log(lives).mean()
    spread = max(log_of_mean - mean_of_logs, 1e-6)
    shape = (3 - spread + np.sqrt((spread - 3) ** 2 + 24 * spread)) / (12 * spread)
    return float(len(lives) * (shape * (np.log(shape) - 1 - spread) - mean_of_logs - special.gammaln(shape)))


def _rises(rows: pd.DataFrame) -> bool:
    steps = rows.groupby("unit")["time"].diff().dropna()
    return bool((steps >= 0).all() and (steps > 0).any())
