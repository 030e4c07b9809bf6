"""Monitoring as a stream of alerts, for a study that follows them one by one. `strategies` prices them in the mean."""

from dataclasses import dataclass

from ..core.arrays import Floats
from .distributions import Distribution, Duration


@dataclass(frozen=True, eq=False)
class Monitoring:
    """The alerts that people act on, and how they respond."""

    detection: float
    """The chance that a failure is preceded by an alert that is acted on."""
    warning: Distribution
    response_time: float
    false_alert_rate: float
    """Those acted on, for each unit of running time."""
    needless_share: float
    check_cost: float


NO_MONITORING = Monitoring(0.0, Duration(0.0).distribution(), 0.0, 0.0, 0.0, 0.0)


@dataclass(frozen=True, eq=False)
class AlertVariants:
    """Many versions of one monitoring's alerts, such as the resamples of a trial or its thresholds."""

    warnings: Floats
    """The warning times that occur."""
    shares: Floats
    """A row for each variant: the chance that a failure has an alert, acted on, with each warning time."""
    false_alert_rates: Floats
    """For each variant: those acted on, for each unit of running time."""
