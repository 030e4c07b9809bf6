"""`phmlens fit`."""

from ..lazy_group import LazyCommands

_COMMANDS = {
    "life": ("fit_life", "Fit Weibull, lognormal and exponential distributions to lives."),
    "wear": ("fit_wear", "Fit wear and repairs to readings."),
}
command = LazyCommands("fit", _COMMANDS, help="Fit a model to your records.")
