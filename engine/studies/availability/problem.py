"""A problem ready to solve: inputs completed from the data, and each policy's cycle."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...core.arrays import Floats
from ...core.compute.cache import stage
from ...core.errors import InputError
from ...core.formatting import percent, round_step
from ...core.inputs import MONEY_PER_TIME
from ...core.study import Caution, Objective
from ...data.records.columns.roles import Dataset
from ...data.records.lives.dataset import Lives
from ...data.records.predictions.log import PredictionLog
from ...fitting.field_logs import field_histories, logged_interval, replay_histories, with_errors_scaled
from ...fitting.histories import Histories, at_checks, coverage
from ...fitting.life.for_studies import naming_the_file
from ...fitting.life.logged import LoggedLife, logged_life
from ...fitting.scores.banded_metrics import banded_metrics, decisive_window, persistence
from ...models.cycle import Cycle, age_replacement, best_replacement_age
from ...models.distributions import Discrete, Distribution, Duration
from ...models.evidence.replay import Replay
from ...models.inputs import USUAL_PERSISTENCE, check_horizon
from ...models.prices import Prices
from ...models.time_grid import grid_step
from .inputs import LOGGED_ERRORS, AvailabilityInputs
from .metric_model.alarms import PERFECT, AlgorithmMetrics
from .metric_model.monitoring import Checking, monitored_cycle
from .population import Population, observed_population, population_for, population_of_file

OBJECTIVE = Objective("cost_rate", "Long-run cost", MONEY_PER_TIME, candidates=("replay", "predictive"))
POLICIES = ("corrective", "scheduled", "predictive", "perfect")
_MOST_LIVES_IN_HORIZON = 1000
_LEAST_COVERAGE = 0.5
_MOST_TIMES = 750


@dataclass(frozen=True, eq=False)
class Problem:
    """The inputs as used and the units. A log adds its predictions, its metrics and its life."""

    inputs: AvailabilityInputs
    population: Population
    checks: Histories | None = None
    policies: tuple[str, ...] = POLICIES
    as_logged: AlgorithmMetrics | None = None
    notes: tuple[str, ...] = ()
    logged: LoggedLife | None = None
    lives: Lives | None = None
    """A file of lives, if one is loaded."""
    assumes_persistence: bool = False
    """Whether a log was to supply the persistence, and could not."""
    _cycles: dict[str, Cycle] = field(default_factory=dict, init=False, repr=False)

    @property
    def can_replay(self) -> bool:
        """Whether there is a log with a prediction at enough of the checks."""
        return "replay" in self.policies

    @property
    def candidate(self) -> str:
        """The policy that the verdict judges."""
        return "replay" if self.can_replay else "predictive"

    @property
    def fitted_life(self) -> Distribution | None:
        """The life fitted to a log whose units have not all failed."""
        return self.logged.life if self.logged and self.logged.uncertainty else None

    @cached_property
    def schedule_age(self) -> float | None:
        """The scheduled policy's age, or None for never."""
        age = self.inputs.schedule_age
        return _best_age(self.population, self.inputs.prices) if age == "best" else age

    @cached_property
    def times(self) -> Floats:
        """Where the course over time is reported: round steps, and the horizon."""
        horizon = self.inputs.horizon
        step = round_step(horizon / _MOST_TIMES)
        return np.append(step * np.arange(np.ceil(horizon / step - 1e-6)), horizon)

    @property
    def averages_over_steps(self) -> bool:
        """Whether an outage can fall between two reported times, so that point values would mislead."""
        return any(0 < downtime.mean < self.times[1] for downtime in self.downtimes)

    def step(self, policy: str) -> float:
        """Choose the step of the renewal solver's grid for a policy."""
        inputs = self.inputs
        own = self.schedule_age if policy == "scheduled" else None if policy == "corrective" else inputs.interval
        if policy == "scheduled" and self.downtimes[0].is_fixed and not isinstance(self.population.life, Discrete):
            own = None  # after a failure nothing jumps, and before one the renewal solver needs no grid
        limit = None if policy in ("corrective", "scheduled") else inputs.limit
        return _step(self.population, inputs.horizon, self.downtimes, own, limit)

    @cached_property
    def checking(self) -> Checking:
        """When predictions are made. A log's own first predictions replace the detection delay."""
        inputs, delay = self.inputs, self.inputs.delay
        if self.checks:  # a fitted life is not paired with first predictions, so all units get the earliest
            onset = float(self.checks.first_ages.min()) - inputs.interval / 2 if self.fitted_life else 0.0
            delay = Duration(max(onset, 0.0))
        return Checking(inputs.interval, delay, self.step("predictive"), inputs.horizon, inputs.limit)

    def varied(self, **changes: Any) -> "Problem":
        """Keep the units and metrics, and change the rule or the errors. The changes are not checked."""
        if changes.items() <= vars(self.inputs).items():
            return self
        variant = replace(self, inputs=self.inputs.model_copy(update=changes))
        if "interval" not in changes:  # a solve tries several, and this is a fifth of each one's work
            vars(variant)["checking"] = self.checking
        return variant

    def replay(self) -> Replay:
        """The alarm rule and the age limit applied to the log."""
        assert self.checks
        return _replay(self.checks, *self.inputs.alarm_times, self.inputs.limit, self.fitted_life)

    @property
    def unwarned(self) -> Cycle:
        """The cycle of a unit whose failure gives no sign, under the age limit."""
        return _unmonitored(self.population, self.inputs.limit, self.step("predictive"), self.inputs.horizon)

    def monitored(self, algorithm: AlgorithmMetrics, *, rough: bool = False) -> Cycle:
        """The cycle that the metric model gives for this `algorithm`. For `rough`, see `monitored_cycle`."""
        rule = self.inputs.alarm_intervals, self.inputs.lead_intervals
        return self._with_sudden(monitored_cycle(self.population, self.checking, algorithm, *rule, rough))

    def cycle(self, policy: str) -> Cycle:
        """Find how a cycle ends under a policy."""
        if policy not in self._cycles:
            self._cycles[policy] = self._cycle(policy)
        return self._cycles[policy]

    def _cycle(self, policy: str) -> Cycle:
        if policy == "replay":
            return self._with_sudden(self.replay().cycle)
        if policy in ("predictive", "perfect"):
            return self.monitored(PERFECT if policy == "perfect" else AlgorithmMetrics.of(self.inputs))
        age = self.schedule_age if policy == "scheduled" else None
        return _unmonitored(self.population, age, self.step(policy), self.inputs.horizon)

    def cost_rate(self, policy: str) -> float:
        """Find a policy's long-run cost."""
        return self.cycle(policy).cost_rate(self.prices)

    def rough_cost_rate(self, variant: "Problem") -> float:
        """Estimate the metric model's cost in a variant of this problem. It is exact for the problem itself."""
        return variant.rough_cycle.cost_rate(self.prices) * self._rough_correction

    @property
    def rough_cycle(self) -> Cycle:
        """The metric model's cycle with units of like span merged."""
        return self.monitored(AlgorithmMetrics.of(self.inputs), rough=True)

    @cached_property
    def prices(self) -> Prices:
        """The costs and mean downtimes."""
        return self.inputs.prices

    @cached_property
    def downtimes(self) -> tuple[Duration, Duration]:
        """Preventive, then corrective."""
        return self.inputs.downtimes

    @cached_property
    def _rough_correction(self) -> float:
        rough = self.rough_cycle.cost_rate(self.prices)
        return self.cost_rate("predictive") / rough if rough else 1.0

    def _with_sudden(self, cycle: Cycle) -> Cycle:
        return _mixed(cycle, self.unwarned, self.inputs.sudden_share) if self.inputs.sudden_share else cycle


_mixed = stage(keep=1)(Cycle.mixed)


@stage(keep=32)
def _replay(checks: Histories, threshold: float, lead: float, limit: float | None, life: Distribution | None) -> Replay:
    return replay_histories(checks, threshold, lead, life).limited(limit)


@stage(keep=1)
def _ended(checks: Histories) -> Histories:
    return checks.as_failures(~checks.running)


@stage(keep=32)
def _best_age(population: Population, prices: Prices) -> float | None:
    return best_replacement_age(population.life, prices)


@stage(keep=32)
def _step(population: Population, horizon: float, downtimes: tuple[Duration, ...], *own: float | None) -> float:
    fixed = [downtime.mean for downtime in downtimes if downtime.is_fixed]
    return grid_step(horizon, population.life.median, [*(time or 0 for time in own), *fixed, *population.fixed_times])


@stage(keep=8)
def _unmonitored(population: Population, age: float | None, step: float, horizon: float) -> Cycle:
    return age_replacement(population.life, age, step * np.arange(horizon / step + 4))


def prepare(inputs: AvailabilityInputs, data: Dataset | None = None) -> Problem:
    """Complete the inputs from any log or file of lives. Raises `InputError`."""
    if isinstance(data, PredictionLog):
        problem = _from_log(inputs, data)
    else:
        lives = data if isinstance(data, Lives) else None
        inputs, population, notes = population_for(inputs, lives)
        if inputs.error_scale != 1:
            notes = (*notes, f"{inputs.title('error_scale')} has no effect without a prediction log.")
        problem = Problem(inputs, population, notes=notes, lives=lives)
    with naming_the_file(data):
        check_horizon(inputs, problem.population.life, _MOST_LIVES_IN_HORIZON)
    return problem


def _from_log(inputs: AvailabilityInputs, log: PredictionLog) -> Problem:
    inputs = inputs.model_copy(update={"interval": logged_interval(dict(inputs), log)})
    inputs, histories = field_histories(log, inputs, *inputs.alarm_times, inputs.interval)
    as_written, logged = at_checks(histories, inputs.interval), logged_life(histories)
    checks = with_errors_scaled(as_written, inputs.error_scale)
    scored = checks if checks.all_failed else _ended(checks)
    if not len(scored.age):
        raise InputError(
            f"No prediction in {log.name} comes before failure at a multiple of {inputs.title('interval')}, "
            f"{inputs.as_time(inputs.interval)}. Its lives are about "
            f"{inputs.as_time(float(np.median(scored.lives)))}: shorten the interval."
        )
    metrics = banded_metrics(scored)
    notes = [*log.notes, *checks.notes, *logged.notes, *metrics.notes]
    if inputs.life in ("weibull", "lognormal") or inputs.detection_delay or inputs.detectable_share:
        notes.append("The log supplies the lives and first predictions; the life model and delay are not used.")

    if "interval" in inputs.from_log and histories.spacing:
        threshold, lead = map(inputs.as_time, inputs.alarm_times)
        notes.append(
            f"Inspections follow the log, every {inputs.as_time(inputs.interval)}. The alarm threshold is then "
            f"{threshold}, and the lead time {lead}."
        )
    repeats = _logged_persistence(scored, inputs, histories.spacing)
    if is_assumed := repeats is None and "persistence" in inputs.from_log:
        notes.append(f"The log cannot show how far errors persist, so the usual {USUAL_PERSISTENCE:g} is taken.")
    if repeats is None:
        repeats = USUAL_PERSISTENCE if is_assumed else inputs.persistence
    measured: dict[str, Any] = {**metrics.profiles, "persistence": repeats}
    measured["error_model"] = "normal" if "error_model" in inputs.from_log else inputs.error_model
    as_logged = AlgorithmMetrics(**measured)
    taken = {name: measured[name] for name in LOGGED_ERRORS if name in inputs.from_log}
    inputs = type(inputs)(**dict(inputs) | taken | {"life": "observed"})

    covered = coverage(checks, inputs.interval)
    can_replay = covered >= _LEAST_COVERAGE and histories.spacing is not None
    if covered < 1 or not can_replay:
        notes += _gap_notes(inputs, histories.spacing, covered, can_replay)
    policies = (*POLICIES, "replay") if can_replay else POLICIES
    if logged.uncertainty:
        population = population_of_file(histories, logged.life, 0.0)
    else:
        population = observed_population(as_written, inputs.interval)
    return Problem(inputs, population, checks, policies, as_logged, tuple(notes), logged, None, is_assumed)


def _logged_persistence(scored: Histories, inputs: AvailabilityInputs, spacing: float | None) -> float | None:
    """Measure it where errors decide the outcome, counted in the log's own steps if those are longer."""
    step = max(inputs.interval, spacing or 0.0)
    near_failure = persistence(scored, *decisive_window(step, inputs.lead_intervals, inputs.alarm_intervals))
    return persistence(scored, 0.0, math.inf) if near_failure is None else near_failure


def _gap_notes(inputs: AvailabilityInputs, spacing: float | None, covered: float, can_replay: bool) -> list[str]:
    if spacing is None:
        return [
            Caution("The log has one prediction for each unit, so there is no replay; its average errors are used.")
        ]
    gaps = f"{percent(1 - covered)} of the checks have no prediction"
    if can_replay:
        return [f"In the log, {gaps}. Those checks raise no alarm in the replay."]
    return [
        Caution(
            f"The log is too sparse for replay: it predicts about every {inputs.as_time(spacing)}, and you inspect "
            f"every {inputs.as_time(inputs.interval)}. Its average errors are used."
        ),
        f"In the log, {gaps}. To replay it, lengthen {inputs.title('interval')}.",
    ]
