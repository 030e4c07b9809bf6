"""What a study of monitoring works with: the user's claims and life, or what an alert log and a file of lives show."""

from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
from scipy import special

from ..core.arrays import TIE, Floats
from ..core.errors import InputError
from ..core.formatting import counted, percent, readable
from ..core.study import Caution
from ..data.records.alerts.log import AlertLog
from ..data.records.columns.roles import Dataset
from ..data.records.lives.dataset import Lives
from ..fitting.life.completion import study_life
from ..fitting.scores.alerts.figures import Scored
from ..fitting.scores.alerts.notes import scoring_notes, why_none_judged
from ..fitting.scores.alerts.questions import scored
from ..models.distributions import Discrete, Distribution, Duration
from ..models.strategies import Asset, LoggedAlerts
from ..models.warnings import Monitoring
from .inputs import FROM_LOG, MonitoredInputs

_BEYOND_CHANCE = 0.01
MonitoredT = TypeVar("MonitoredT", bound=MonitoredInputs)


@dataclass(frozen=True, eq=False)
class MonitoredProblem(Generic[MonitoredT]):
    """A life and its monitoring, as settled from the inputs and the files."""

    inputs: MonitoredT
    """With what the files supply, and the rate that a quoted precision gives, filled in."""
    life: Distribution
    notes: tuple[str, ...]
    asset: Asset
    """The life, the prices and the monitoring, ready to be priced."""
    trial: Scored | None = None
    life_failures: int | None = None
    """If the typical life comes from the alert log: the number of failures that it rests on."""
    lives: Lives | None = None
    """A file of lives, if one is loaded."""
    contradiction: str = ""
    """A clause with both counts, if the log holds far more or fewer failures than the life gives."""
    sources: tuple[str, ...] = ()
    """The names of the files in use."""

    def asset_with(self, **changes: Any) -> Asset:
        """The `asset` with these unchecked changes to single inputs."""
        if self.trial and "response_time" in changes:
            return self.asset.changed(_logged(self.inputs.model_copy(update=changes), self.trial), **changes)
        return self.asset.changed(**changes)

    @property
    def stretch(self) -> float:
        """The mean warning in use over the log's."""
        assert self.trial
        logged = self.trial.figures.mean_warning
        return min(self.inputs.mean_warning, self.asset.longest_warning) / logged if logged else 1.0

    def observed_warnings(self, mended_in_time: bool = True) -> Floats | None:
        """The warning of each judged failure, NaN if it was missed, scaled to the mean warning in use.

        A mended fault's warning is a lower bound, and with `mended_in_time` is stretched to the response time, within
        the window. None if the warnings are lognormal.
        """
        if not (self.trial and _takes_warnings(self.inputs, self.trial)):
            return None
        return self.trial.figures.warnings_for(self.inputs.response_time if mended_in_time else 0) * self.stretch

    def monitoring(self) -> Monitoring:
        """The alerts that are acted on, taken over all failure modes."""
        inputs, log = self.inputs, self.asset.log
        mean = min(inputs.mean_warning, self.asset.longest_warning)
        warning = Duration(mean, "lognormal", inputs.warning_variation).distribution()
        if log and log.times is not None and log.weights is not None:
            warning = Discrete(log.times * self.stretch, log.weights)
        return Monitoring(
            float(inputs.detection * self.asset.catchable_share) * inputs.acted_share,
            warning,
            inputs.response_time,
            inputs.false_alerts_per_year * inputs.acted_share / inputs.year,
            inputs.needless_share,
            inputs.check_cost,
        )


def monitored_problem(inputs: MonitoredT, data: Dataset | None) -> MonitoredProblem[MonitoredT]:
    """Settle the life and the monitoring.

    Args:
        inputs: The study's inputs.
        data: Nothing, a file of lives, or an alert log, which may have lives with it.

    Raises:
        InputError: If a file cannot supply what `from_log` or `from_lives` asks of it.
    """
    log = data if isinstance(data, AlertLog) else None
    lives = log.lives if log else data if isinstance(data, Lives) else None
    trial = scored(log, inputs, inputs.year) if log else None
    notes, life_failures = scoring_notes(log, inputs, trial) if log and trial else [], None
    if log and trial:
        _require_evidence(log, inputs, trial)
        if not lives and inputs.from_lives and inputs.life != "observed":
            inputs, life_failures = _with_logged_life(log, inputs, trial, notes)
    mtbf = "none" if _is_life_from_file(inputs, lives) else vars(inputs).get("observed_mtbf", "none")
    inputs, life, life_notes = study_life(inputs, lives)
    notes += life_notes
    observed_life = life if isinstance(life, Discrete) else None
    if "observed_mtbf" in inputs.declared():
        inputs = inputs.model_copy(update={"observed_mtbf": mtbf})
    asset = Asset.of(inputs, observed_life)
    if log and trial:
        inputs, logged = _filled_in(inputs, asset), _logged(inputs, trial)
        inputs = _with_logged_figures(log, inputs, trial, asset.changed(logged), notes)
        asset = Asset.of(inputs, observed_life, logged)
    inputs = _filled_in(inputs, asset)
    if mtbf != "none":
        notes.append(f"Under today's practice, the MTBF means a typical life of {inputs.as_time(inputs.life_scale)}.")
    if inputs.quoted_precision != "none":
        rate = readable(inputs.false_alerts_per_year)
        notes.append(f"On this life, the quoted precision means {rate} false alerts a year for each unit.")
    contradiction = _life_against_log(log, inputs, trial, asset, lives) if log and trial and not life_failures else ""
    if contradiction:
        remedy = f"Take the life from the log, or check {inputs.title('monitored_units')} and which failures it lists."
        notes.insert(0, Caution(f"No answer is firm while {contradiction}. {remedy}"))
    names = [log.name, log.failures.source] if log and log.failures else []
    names = names[:1] if names and names[1].endswith(f" of {names[0]}") else names  # two sheets of one workbook
    sources = tuple(dict.fromkeys([*names, lives.name] if lives else names))
    return MonitoredProblem(
        inputs, asset.life, tuple(notes), asset, trial, life_failures, lives, contradiction, sources
    )


def _is_life_from_file(inputs: MonitoredInputs, lives: Lives | None) -> bool:
    return bool(lives) and (inputs.life == "observed" or "life_scale" in inputs.from_lives)


def _filled_in(inputs: MonitoredT, asset: Asset) -> MonitoredT:
    """With the scale that an MTBF stands for, and the false alerts that a quoted precision stands for."""
    scale = {} if asset.observed_life else {"life_scale": float(asset.life_scale[0])}
    return inputs.model_copy(update={**scale, "false_alerts_per_year": float(asset.false_alerts_per_year[0])})


def _takes_warnings(inputs: MonitoredInputs, trial: Scored) -> bool:
    return "warning_variation" in inputs.from_log and trial.figures.detected > 0


def _logged(inputs: MonitoredInputs, trial: Scored) -> LoggedAlerts:
    figures = trial.figures
    caught = figures.credited * figures.detected / figures.judged if figures.judged else 0.0
    if not _takes_warnings(inputs, trial):
        return LoggedAlerts(caught, figures.mean_warning)
    observed = figures.warnings_for(inputs.response_time)
    times, counts = np.unique(observed[~np.isnan(observed)], return_counts=True)
    return LoggedAlerts(caught, figures.mean_warning, times, counts / counts.sum())


def _life_against_log(log: AlertLog, inputs: MonitoredInputs, trial: Scored, asset: Asset, lives: Lives | None) -> str:
    """Say so if the log's count of failures is beyond chance for the life in use, allowing for a fit's own error."""
    watch = trial.figures.trial.watch
    seen, unit_time = watch.failures_within, watch.unit_time * trial.figures.scale
    expected = float(asset.pilot_view().fault_rate[0]) * unit_time
    fitted_to = lives if _is_life_from_file(inputs, lives) else None
    basis = fitted_to.failures if fitted_to else 0
    counts = np.array([seen, max(seen - 1, 0)])
    at_most, fewer = (
        special.nbdtr(counts, basis, basis / (basis + expected)) if basis else special.pdtr(counts, expected)
    )
    if not trial.figures.judged or min(at_most, 1 - fewer * (seen > 0)) >= _BEYOND_CHANCE / 2:
        return ""
    life = f"the life fitted to {fitted_to.name}" if fitted_to else "the life that you entered"
    source = log.failures.source if log.failures else log.name
    return f"{life} gives about {readable(expected, 2)} failures in this trial, but {source} has {seen:,}"


def _require_evidence(log: AlertLog, inputs: MonitoredInputs, trial: Scored) -> None:
    figures = trial.figures
    if not figures.judged and set(inputs.from_log) - {"false_alerts_per_year"}:
        raise InputError(
            f"{why_none_judged(log, inputs, figures)} So the log cannot show how many failures are caught. Add "
            f"failures, shorten {inputs.title('warning_window')}, or leave only "
            f"{inputs.title('false_alerts_per_year')} in {inputs.title('from_log')}."
        )
    if not figures.exposure and "false_alerts_per_year" in inputs.from_log:
        raise InputError(
            f"{log.name} is too short to show false alerts with a window of {inputs.as_time(figures.window)}. "
            f"Shorten {inputs.title('warning_window')}."
        )


def _with_logged_life(
    log: AlertLog, inputs: MonitoredT, trial: Scored, notes: list[str]
) -> tuple[MonitoredT, int | None]:
    """Take the life from the log's rate of failures, unless the user has set it. Give their count too."""
    watch, unset = trial.figures.trial.watch, inputs.from_lives
    if "life_scale" not in unset:
        return inputs, None
    if not watch.failures_within:
        raise InputError(f"{log.name} has no failures to give a life. Set {inputs.title('life_scale')}, or add lives.")
    mean = watch.unit_time * trial.figures.scale / watch.failures_within
    is_constant = "life_shape" in unset and inputs.life == "weibull"
    shape = 1.0 if is_constant else inputs.life_shape
    # A log lists a fault that a round found first, but no work at today's age limit.
    as_faults = {
        "mtbf_counts": "breakdowns",
        "today_interval": "never",
        "failure_modes": (),
        "quoted_precision": "none",
    }
    in_service = {"corrective_time": 0.0, "preventive_time": 0.0, "use_per_year": inputs.year}
    scale = Asset(vars(inputs) | as_faults | in_service | {"life_shape": shape, "observed_mtbf": mean}).life_scale[0]
    source = f"one failure in {inputs.as_time(mean)}, from the {counted(watch.failures_within, 'failure')} in the trial"
    if is_constant:
        notes.append(
            f"No life was given, so units are taken to fail at a constant rate: {source}. No schedule can then help. "
            "If yours wear out, set the life or load a file of lives."
        )
    else:
        notes.append(f"The typical life is set to give {source}.")
    return inputs.replace(life_shape=shape, life_scale=float(scale), from_lives=unset), watch.failures_within


def _with_logged_figures(
    log: AlertLog, inputs: MonitoredT, trial: Scored, asset: Asset, notes: list[str]
) -> MonitoredT:
    """Replace the claims by the log's figures. It counts among all failures, but `detection` among the catchable."""
    assert asset.log
    figures, caught = trial.figures, asset.log.caught_share
    logged: dict[str, float] = {}
    if figures.judged:
        logged["detection"] = float(caught / asset.catchable_share) if caught else 0.0
    if caught > asset.covered_share + TIE:
        notes.append(
            Caution(
                f"The trial caught {percent(caught)} of all failures, though by your figures only "
                f"{percent(asset.covered_share)} give a sign that the offer covers. The trial is believed."
            )
        )
    if figures.credited < 1 and "detection" in inputs.from_log:
        notes.append(
            (Caution if figures.credited else str)(  # if none is credited, the log's own caution has said so
                f"An alert came before {percent(figures.detected / figures.judged)} of the failures, but alerts at "
                f"random would precede {percent(figures.tally.by_chance)}. So the monitoring is credited with catching "
                f"{percent(caught)}."
            )
        )
    if len(warnings := figures.known_warnings):
        logged["mean_warning"] = mean = figures.mean_warning
        logged["warning_variation"] = min(round(float(warnings.std()) / mean, 12), 10.0) if mean else 0.0
    if figures.exposure:
        logged["false_alerts_per_year"] = figures.false_cases * inputs.year / figures.exposure
    taken = {name: value for name, value in logged.items() if name in inputs.from_log}
    claims = {
        f"claimed_{name}": getattr(inputs, name) for name in FROM_LOG if getattr(inputs, f"claimed_{name}") == "entered"
    }
    if given := [inputs.declared()[name].about.label.lower() for name in FROM_LOG if name not in inputs.from_log]:
        notes.insert(0, Caution(f"This is a what-if. Set by you, and not taken from {log.name}: {'; '.join(given)}."))
    else:
        notes.append(
            f"The detection, the warning times and the false alerts come from {log.name}, not from the claims."
        )
    quote = {"quoted_precision": "none" if "false_alerts_per_year" in taken else inputs.quoted_precision}
    return inputs.replace(**taken, **claims, **quote, from_log=inputs.from_log)
