"""`phmlens fit`."""

from .commands import LazyCommands

command = LazyCommands("fit", {"life": "fit_life", "wear": "fit_wear"}, help="Fit a model to your records.")
