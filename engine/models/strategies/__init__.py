"""Maintenance strategies for one kind of equipment: running to failure, a schedule, rounds and monitoring.

Choose once, then price:

    asset = Asset.of(inputs)
    plan = choose(asset)                       # each policy's age limit and interval of rounds
    draws = asset.changed(detection=shares)    # any numeric input may be an array of draws
    rates = draws.price(plan)["predictive"].cost_rate
"""

from .asset import Asset, LoggedAlerts, PilotView
from .choice import ALTERNATIVES, choose
from .priced import Priced, Setting

__all__ = ["ALTERNATIVES", "Asset", "LoggedAlerts", "PilotView", "Priced", "Setting", "choose"]
