"""Simulated records of every kind, for trying the tool without data of one's own."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..core.arrays import Floats, Integers, ragged_positions

_START = np.datetime64("2023-01-01T00:00")
_MEAN_LIFE = 1490.0
INVENTED_REGISTER = """\
name,fleet_size,MTBF (days),mtbf_counts,life_shape,corrective_cost,preventive_cost,corrective_time (days),\
preventive_time (days),downtime_cost (per day),group_size,group_standby,sudden_share,sign_time (days),\
today_interval (days),today_age (days),round_cost,installation_cost,unit_fee
Process pumps in pairs,180,1640,repairs,1.2,20000,8000,6,2,30000,2,1,0.55,30,30,,25,600,240
Unspared pumps,24,1460,repairs,1.2,26000,9000,4,1,30000,1,0,0.5,30,30,,25,900,240
Compressors,4,1100,breakdowns,1.5,220000,70000,12,4,120000,1,0,0.35,25,14,1460,150,24000,3000
Cooling-tower gearboxes,12,2900,repairs,2.5,65000,22000,10,3,4000,1,0,0.2,60,,,400,3500,500
Air-cooler fans,96,2200,repairs,1.6,7000,2500,2,0.5,1500,1,0,0.4,40,,,30,500,240
Large motors,30,5500,repairs,1.4,60000,18000,9,2,20000,1,0,0.45,45,60,,40,1800,400
Small motors,400,7300,repairs,1.1,2500,1500,1,0.3,500,1,0,0.5,30,,,15,400,200
Conveyor drives,18,900,breakdowns,3,15000,6000,1.5,0.5,12000,1,0,0.25,12,,600,35,1200,300
Agitators,10,1800,repairs,2,40000,15000,7,2,9000,1,0,0.3,90,30,,60,2000,400
Blowers,9,1300,repairs,1.3,30000,9000,5,1.5,25000,3,1,0.3,18,30,,40,1500,300
"""


def unit_names(units: Iterable[int]) -> list[str]:
    """The names of the simulated `units`, which are numbered from 0."""
    return [f"simulated-{number + 1:03}" for number in units]


def simulated_lives(units: int = 80) -> pd.DataFrame:
    """Weibull lives of shape 2.5 and scale 800, each watched until some time between 500 and 1,400."""
    rng = np.random.default_rng(1)
    lives, watched = np.ceil(800 * rng.weibull(2.5, units)), np.round(rng.uniform(500, 1400, units))
    status = np.where(lives <= watched, "failed", "running")
    return pd.DataFrame({"unit": unit_names(range(units)), "time": np.minimum(lives, watched), "status": status})


def simulated_replacements(replacements: int = 200) -> pd.DataFrame:
    """About one replacement in five days, with a chance of 2.5% that the unit failed in place."""
    rng = np.random.default_rng(1)
    return pd.DataFrame(
        {
            "date": np.datetime64("2022-01-01") + np.cumsum(rng.geometric(0.2, replacements)),
            "outcome": np.where(rng.random(replacements) < 0.025, "failed", "preventive"),
            "component": "simulated pump",
            "mode": rng.choice(["bearing", "seal", "impeller"], replacements, p=[0.5, 0.3, 0.2]),
        }
    )


def simulated_wear(units: int = 30) -> pd.DataFrame:
    """Brownian wear with a drift for each unit, read every 10 days for 300, and repairs that grow rarer."""
    rng = np.random.default_rng(1)
    times = np.arange(0, 301, 10)
    drift = np.abs(rng.normal(0.45, 0.12, units))
    level, repair = np.zeros((2, units, len(times)))
    for step in range(1, len(times)):
        worn = level[:, step - 1] + 10 * drift + 1.2 * np.sqrt(10) * rng.standard_normal(units)
        recovery = np.round(rng.gamma(20, 0.9, units), 2)
        repair[:, step] = recovery * ((rng.random(units) < 0.14 * np.exp(-times[step] / 300)) & (recovery < worn))
        level[:, step] = worn - repair[:, step]
    return pd.DataFrame(
        {
            "unit": np.repeat(unit_names(range(units)), len(times)),
            "time": np.tile(times, units),
            "level": level.ravel().round(2),
            "repair": repair.ravel(),
        }
    )


def simulated_log(
    units: int = 60, error: float = 0.15, persistence: float = 0.3, bias: float = 0.0, seed: int = 1
) -> pd.DataFrame:
    """Weibull lives, and a prediction every 10 hours from age 200 with a lognormal error."""
    rng = np.random.default_rng(seed)
    lives = np.round(300 + 550 * rng.weibull(2.6, units))
    counts = np.ceil((lives - 200) / 10).astype(int)
    unit = np.repeat(np.arange(units), counts)
    age = 200 + 10 * ragged_positions(counts)
    actual = lives[unit] - age
    score = np.sqrt(persistence) * rng.standard_normal(units)[unit]
    score += np.sqrt(1 - persistence) * rng.standard_normal(len(unit))
    return pd.DataFrame(
        {
            "unit": unit_names(unit),
            "age": age,
            "predicted": np.round(actual * np.exp(bias + error * score), 1),
            "actual": actual,
        }
    )


def simulated_models() -> pd.DataFrame:
    """Three models on the same units. The one with the smallest error is late where it matters."""
    log, rng = simulated_log(40), np.random.default_rng(2)
    actual = log["actual"].to_numpy()
    predictions = {
        "close but late": actual + 18 + 4 * rng.standard_normal(len(log)),
        "sharp near failure": log["predicted"].to_numpy(),
        "cautious": actual * np.exp(-0.7 + 0.3 * rng.standard_normal(len(log))),
    }
    return pd.concat([log.assign(model=name, predicted=values.round(1)) for name, values in predictions.items()])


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
    from .distributions import Duration  # brings in numba, which reading a file does not need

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
