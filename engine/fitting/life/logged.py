"""The life of the units in a prediction log, and what a schedule would have cost them."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import TIE, Floats
from ...core.compute.cache import stage
from ...core.study import Caution
from ...data.records.lives.dataset import Lives
from ...models.distributions import Discrete, Distribution
from ...models.evidence.replay import Endings, Replay, run_to_failure
from ..histories import Histories
from .completion import fits_by_merit
from .uncertainty import LifeUncertainty


@dataclass(frozen=True, eq=False)
class LoggedLife:
    """The lives as observed if every unit failed, and otherwise a fit that counts the running ones."""

    life: Distribution
    units: Replay
    """The lives themselves, run to failure."""
    uncertainty: LifeUncertainty | None = None
    """For a fit."""
    is_too_short: bool = False
    """Whether running units had to be taken for failures. No verdict is then firm."""
    notes: tuple[str, ...] = ()

    def drawn(self, age: float | None) -> Endings:
        """How the units' cycles end in each draw, if they are replaced at `age` or never.

        The best age for a log is the very moment of a logged failure, which it escapes only by hindsight. With k
        failures before it among n units, the share that fail by then is Beta(k + 1, n - k). So the draws then add a
        whole failure, and not a half.
        """
        if not age:
            return self.units.drawn(None)
        escapes_one = np.isclose(self.units.stop_ages, age, rtol=TIE, atol=0).any()
        return self.units.limited(age).drawn("scheduled", 1.0 if escapes_one else 0.5)


@stage(keep=1)
def logged_life(histories: Histories) -> LoggedLife:
    """The life of a log's units, from `histories` as `field_histories` gives them."""
    times, ended = histories.presumed_lives, ~histories.running
    units = run_to_failure(times)
    if not histories.all_failed:
        lives = Lives("the log", "", (), times, ended, np.ones(len(times), np.int64), np.zeros(len(times)))
        if fits := fits_by_merit(lives):
            uncertainty = LifeUncertainty.between(fits, int(ended.sum()))
            family = "Weibull" if fits[0].family == "weibull" else "lognormal"
            note = (
                f"Since not every unit failed, the policies without prediction use a {family} life fitted to them all."
            )
            return LoggedLife(uncertainty.life, units, uncertainty, notes=(note,))
    ages, counts = np.unique(times, return_counts=True)
    note = Caution("Too few units have ended to fit a life, so the running ones count as failed. That is too short.")
    is_too_short = not ended.all()
    return LoggedLife(Discrete(ages, counts.astype(float)), units, None, is_too_short, (note,) * is_too_short)


@stage(keep=32)
def drawn_schedule(logged: LoggedLife, age: float | None) -> tuple[Floats, Floats]:
    """The failure share and the mean running time in each draw, when `logged` units are replaced at `age` or never."""
    if not logged.uncertainty:
        drawn = logged.drawn(age)
        return drawn.failure_share, drawn.running_time

    def measure(life: Distribution) -> list[float]:
        return [1 - float(life.survival(age)), float(life.limited_mean(age))] if age else [1.0, life.mean]

    failure_share, running_time = logged.uncertainty.spread(measure).T
    return np.minimum(failure_share, 1), np.minimum(running_time, age or np.inf)
