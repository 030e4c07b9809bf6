"""The numbers behind the page's maps and curves."""

import numpy as np
import pandas as pd

from ...core.formatting import round_step
from ...core.study import Progress, no_progress
from ...data.records.columns.roles import Dataset
from ...models.strategies.asset import MOST_FALSE_ALERTS
from ...models.strategies.kernel import MONITORED, UNMONITORED
from .inputs import AlertsInputs
from .limits import false_alert_border
from .problem import Problem

_DETECTIONS = np.linspace(0, 1, 21).round(2)
_FALSE_STEPS = 20
_TIMES = 201
_INTERVALS = 61
UPKEEP, PRICE = "Rounds, false alerts and work at the age limit", "Fees and up-front cost"


def claim_map(inputs: AlertsInputs, data: Dataset | None = None, progress: Progress = no_progress) -> pd.DataFrame:
    """The net present value over the detection and the false alerts a year, far enough to hold the border."""
    problem = Problem.of(inputs, data)
    claimed = problem.inputs.false_alerts_per_year
    border = false_alert_border(problem) if problem.value > 0 else None
    reach = max(1.25 * claimed, 1.4 * (border or claimed)) or problem.inputs.year / problem.given.life.median
    step = round_step(reach / _FALSE_STEPS)
    rates = [min(float(f"{count * step:.6g}"), MOST_FALSE_ALERTS) for count in range(int(np.ceil(reach / step)) + 1)]
    rows = []
    for done, rate in enumerate(dict.fromkeys(rates), 1):
        rows += [
            (share, rate, problem.value_with(detection=share, false_alerts_per_year=rate)) for share in _DETECTIONS
        ]
        progress(done / len(rates))
    return pd.DataFrame(rows, columns=["detection", "false_alerts_per_year", "net_present_value"])


def late_warnings(inputs: AlertsInputs, data: Dataset | None = None) -> pd.DataFrame:
    """For each response time, the share of the warnings that are shorter, and so come too late."""
    problem = Problem.of(inputs, data)
    warning, response = problem.given.monitoring().warning, problem.inputs.response_time
    longest = max(1.1 * float(warning.outlived_by(0.02)), 1.25 * response) or problem.given.life.median / 100
    times = np.union1d(np.linspace(0, longest, _TIMES), response)
    return pd.DataFrame({"response_time": times, "late_share": problem.asset.late_share(times)})


def round_intervals(inputs: AlertsInputs, data: Dataset | None = None) -> pd.DataFrame:
    """The fleet's cost in a year at each interval of rounds, alone and beside monitoring with its price.

    Each has its best age limit. The inputs must be ones for which rounds are priced.
    """
    problem = Problem.of(inputs, data)
    asset, investment, signs = problem.asset, problem.investment, problem.asset.sign_times(UNMONITORED)
    marked = [setting.interval for setting in problem.plan.values() if setting.interval] or [max(signs) / 2]
    intervals = np.union1d(np.geomspace(min(marked) / 4, 5 * max(marked), _INTERVALS), marked)
    ages = np.concatenate([problem.ages, [setting.age or np.inf for setting in problem.plan.values()]])
    limits = ages if problem.inputs.age_limit == "best" else np.array([problem.plan["predictive"].age or np.inf])
    alone, beside = asset.cost_rates(UNMONITORED, intervals, ages), asset.cost_rates(MONITORED, intervals, limits)
    return pd.DataFrame(
        {
            "interval": intervals,
            "rounds": investment.yearly(alone[0].min(axis=1)),
            "monitoring_and_rounds": investment.yearly(beside[0].min(axis=1)) + investment.yearly_price,
        }
    )


def saving_by_mode(inputs: AlertsInputs, data: Dataset | None = None) -> pd.DataFrame:
    """The `mode_table`, which a result holds only if failure modes were entered."""
    return mode_table(Problem.of(inputs, data))


def mode_table(problem: Problem) -> pd.DataFrame:
    """What monitoring saves the fleet in a year over the best alternative, on each failure mode and on the rest.

    A mode's row also has its failures a year without and with monitoring. The savings add up to that after all costs.
    """
    investment, other, own = problem.investment, problem.priced[problem.alternative], problem.priced["predictive"]
    savings = investment.yearly(sum(other.costs_by_mode().values()) - sum(own.costs_by_mode().values()))[0]
    without, monitored = (investment.yearly(one.failure_rates_by_mode()[0]) for one in (other, own))
    rest = investment.yearly(problem.saving) - savings.sum(), -investment.yearly_price
    return pd.DataFrame(
        {
            "part": [*problem.asset.mode_names, UPKEEP, PRICE],
            "saving": [*savings, *rest],
            "failures": [*without, np.nan, np.nan],
            "failures_monitored": [*monitored, np.nan, np.nan],
        }
    )
