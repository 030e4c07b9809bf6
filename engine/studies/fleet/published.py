"""This study comes from no paper, so its figures stand beside the closed forms of queueing theory."""

import math

import scipy

from .inputs import FleetInputs
from .solver import solve

_UNMONITORED = {"life_shape": 1, "detection": 0, "false_alerts_per_year": 0, "map_size": 0}
REPAIRMAN = FleetInputs(
    fleet_size=20,
    crews=2,
    spares=0,
    supply_time=0,
    life_scale=2000,
    corrective_time=150,
    downtime_distribution="exponential",
    **_UNMONITORED,
)
"""The machine-repairman queue: no job lacks a part."""
PALM = FleetInputs(
    fleet_size=2000, spares=10, supply_time=90, life_scale=36_000, corrective_time=0, preventive_time=0, **_UNMONITORED
)
"""Palm's theorem: five parts are on order on average, and their number is Poisson."""
_WHY = "No source paper. The first figure is the closed form, and ours is simulated"


def repairman_unavailability(inputs: FleetInputs) -> float:
    """Find the share of units that are down in the birth-and-death chain, for exponential times."""
    weights, load = [1.0], inputs.corrective_time / inputs.life_scale
    for down in range(inputs.fleet_size):
        weights.append(weights[-1] * (inputs.fleet_size - down) * load / min(down + 1, inputs.crews))
    return sum(down * weight for down, weight in enumerate(weights)) / math.fsum(weights) / inputs.fleet_size


def palm_fill_rate(inputs: FleetInputs) -> float:
    """Find the chance that a large fleet has fewer parts on order than it has spares."""
    return float(scipy.special.pdtr(inputs.spares - 1, inputs.fleet_size * inputs.supply_time / inputs.life_scale))


def comparisons() -> list[tuple[str, float | str, float | None, str]]:
    """Rows of the quantity, its exact value, ours, and a remark."""
    down, filled = solve(REPAIRMAN).summary["corrective.unavailability"], solve(PALM).summary["corrective.fill_rate"]
    return [
        ("Unavailability of 20 units with 2 crews", round(repairman_unavailability(REPAIRMAN), 6), down, _WHY),
        ("Fill rate of 10 spares, with 5 on order on average", round(palm_fill_rate(PALM), 6), filled, _WHY),
    ]
