"""Simulated trials of monitoring on pumps, in both forms of an alert log."""

import io
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....core.arrays import Floats, Integers
from ....models.distributions import Duration
from ..columns.roles import Example
from ..examples import unit_names

_START = np.datetime64("2023-01-01T00:00")
_MEAN_LIFE = 1490.0


def _at_random(rng: np.random.Generator, units: int, days: float, rate: float) -> tuple[Integers, Floats]:
    """The units and days of a Poisson stream of events, with `rate` for each unit and day."""
    count = rng.poisson(units * days * rate)
    return rng.integers(units, size=count), rng.uniform(0, days, count)


def simulated_trial(
    units: int = 120,
    days: float = 730,
    detection: float = 0.75,
    mean_warning: float = 16,
    false_alerts_per_year: float = 1.5,
    mean_life: float = _MEAN_LIFE,
    seed: int = 1,
) -> dict[str, pd.DataFrame]:
    """The sheets "alerts" and "failures" of a trial in which nobody acted on an alert.

    Failures and false alerts come at random. Warnings are lognormal, with a coefficient of variation of 0.5.
    """
    rng = np.random.default_rng(seed)
    failed, failed_on = _at_random(rng, units, days, 1 / mean_life)
    warnings = Duration(mean_warning, "lognormal", 0.5).distribution().outlived_by(rng.random(len(failed)))
    warned = (rng.random(len(failed)) < detection) & (warnings <= failed_on)
    misled, misled_on = _at_random(rng, units, days, false_alerts_per_year / 365)

    def listing(unit: Integers, day: Floats, header: str, labels: tuple[str, str]) -> pd.DataFrame:
        dates = _START + np.round(day * 1440).astype("timedelta64[m]")
        rows = pd.DataFrame({"unit": unit_names(unit), "date": dates, header: rng.choice(labels, len(day))})
        return rows.sort_values("date", ignore_index=True)

    alerted, alerted_on = np.append(failed[warned], misled), np.append((failed_on - warnings)[warned], misled_on)
    return {
        "alerts": listing(alerted, alerted_on, "alert_type", ("vibration", "temperature")),
        "failures": listing(failed, failed_on, "component", ("bearing", "seal")),
    }


def simulated_scores(units: int = 100, days: int = 730, step: int = 3, seed: int = 1) -> pd.DataFrame:
    """A risk score every `step` days. It wanders, and before four failures in five it climbs for about a month."""
    rng = np.random.default_rng(seed)
    checks = np.arange(0, days, step)
    level = rng.standard_normal((units, len(checks)))
    for check in range(1, len(checks)):
        level[:, check] = 0.6 * level[:, check - 1] + 0.8 * level[:, check]
    next_failure = np.full(level.shape, np.inf)
    for unit, day in zip(*_at_random(rng, units, days, 1 / _MEAN_LIFE), strict=True):
        left, climb = np.ceil(day) - checks, rng.lognormal(np.log(30), 0.3)
        next_failure[unit, left >= 0] = np.minimum(next_failure[unit, left >= 0], np.ceil(day))
        level[unit] += (rng.random() < 0.8) * np.where((left >= 0) & (left < climb), 6 * (1 - left / climb), 0)
    first_day = _START.astype("datetime64[D]")
    will_fail = np.isfinite(next_failure).ravel()
    failure_dates = first_day + np.where(will_fail, next_failure.ravel(), 0).astype(int)
    return pd.DataFrame(
        {
            "unit": np.repeat(unit_names(np.arange(units)), len(checks)),
            "date": np.tile(first_day + checks, units),
            "score": (1 / (1 + np.exp(2.5 - level))).ravel().round(3),
            "failure_date": np.where(will_fail, failure_dates, np.datetime64("NaT", "D")),
        }
    )


@dataclass(frozen=True)
class _TrialWorkbook(Example):
    def content(self) -> bytes:
        """The alerts and the failures, as two sheets of a workbook."""
        file = io.BytesIO()
        with pd.ExcelWriter(file, engine="xlsxwriter") as book:
            for name, rows in simulated_trial().items():
                rows.to_excel(book, sheet_name=name, index=False)
        return file.getvalue()


ALERT_EXAMPLES = (
    Example("Risk scores of 100 pumps (simulated)", "simulated_scores.csv", simulated_scores),
    _TrialWorkbook(
        "Alerts and failures of 120 pumps (simulated)", "simulated_trial.xlsx", lambda: simulated_trial()["alerts"]
    ),
)
