"""Registers for the tests."""

from pathlib import Path

import numpy as np
import pandas as pd

from engine import get_study

PLANT = get_study("plant")
REGISTER = Path(__file__).with_name("register.csv")
PAID_ONCE = {"development_cost": 60_000, "running_cost": 15_000}


def solve(data, **changes):
    return PLANT.solve(PLANT.inputs(**PAID_ONCE | changes), data)


def monitored(result):
    plan = result.tables["plan"].query("units_monitored > 0")
    return dict(zip(plan["name"], plan["units_monitored"], strict=True))


def varied_register(rows, seed, most_groups=4):
    """Rows like the reference register's, each with prices, a life and a size of its own."""
    rng = np.random.default_rng(seed)
    table = pd.read_csv(REGISTER).sample(rows, replace=True, random_state=seed).reset_index(drop=True)
    for column in ("observed_mtbf", "corrective_cost", "downtime_cost", "installation_cost"):
        table[column] = (table[column] * rng.uniform(0.6, 1.6, rows)).round()
    groups = rng.integers(1, most_groups + 1, rows)
    return table.assign(name=table["name"] + " " + table.index.astype(str), fleet_size=table["group_size"] * groups)
