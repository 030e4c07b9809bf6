"""A problem ready to price: the units, the predictor's campaign on them, and each policy's expected events."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...core.arrays import Floats
from ...core.compute.cache import remembered, stage
from ...core.inputs import MONEY_PER_TIME, Values
from ...core.study import Objective, Progress, no_progress, part_of
from ...data.records.columns.roles import Dataset
from ...fitting.life.for_studies import naming_the_file
from ...models.cycle import best_replacement_age
from ...models.inputs import check_horizon
from ...models.prices import Prices
from .costs.cycle_outcomes import perfect_prediction, unmonitored
from .costs.horizon import PolicyCounts
from .inputs import LifecycleInputs, Timeline
from .markov.chain import Chain
from .markov.metrics import Metrics, paper_metrics
from .prediction.campaign import Campaign, Improvement
from .prediction.predictors import campaign_for
from .units.cohort import Cohort
from .units.sources import UnitSource, source_for, source_if_sampled

OBJECTIVE = Objective("cost_rate", "Long-run cost", MONEY_PER_TIME)
POLICIES = ("corrective", "scheduled", "predictive", "perfect")
QUICK_UNITS = 2000
_PREVIEW_UNITS = 500
"""They give the default case's costs to about 1%."""
_MOST_LIVES_IN_HORIZON = 200


@dataclass(frozen=True, eq=False)
class Chains:
    """The paper's Markov chain in two forms: counted on the units, and built from its metrics."""

    direct: Chain
    metric: Chain
    largest_cumulative: float
    """The highest CFFP that the metric chain met, before capping."""


@dataclass(frozen=True, eq=False)
class Problem:
    """The inputs as used, the units, and the predictor's campaign on them."""

    inputs: LifecycleInputs
    source: UnitSource
    campaign: Campaign
    life_notes: tuple[str, ...] = ()

    @cached_property
    def prices(self) -> Prices:
        """The price of each event."""
        return Prices.of(self.inputs)

    @cached_property
    def schedule_age(self) -> float | None:
        """The scheduled policy's age, or None for never."""
        age = self.inputs.schedule_age
        return best_replacement_age(self.source.life, self.prices) if age == "best" else age

    def outcome(self, policy: str) -> PolicyCounts:
        """Find a policy's cycle and counts. "improved" is prediction with the chosen improvement everywhere."""
        cohort, inputs = self.source.cohort, self.inputs
        if policy in ("predictive", "improved"):
            return _predictive(self.campaign, inputs.improvement / 100 * (policy == "improved"), inputs.timeline)
        if policy == "perfect":
            return _perfect(cohort, inputs.interval, inputs.added_sudden_share, inputs.timeline)
        return _scheduled(cohort, self.schedule_age if policy == "scheduled" else None, inputs.timeline)

    def cost(self, policy: str) -> float:
        """Find a policy's expected cost up to the horizon."""
        return float(self.outcome(policy).counts @ self.inputs.event_prices)

    def cost_rate(self, policy: str) -> float:
        """Find a policy's long-run cost."""
        return self.outcome(policy).cycle.cost_rate(self.prices)

    def cost_rates_by_cause(self, policy: str) -> Floats:
        """Split a policy's long-run cost into planned work, failures and inspections."""
        failed, running_time, inspections = self.outcome(policy).cycle.means
        length = running_time + self.prices.downtime(failed)
        return np.asarray(np.divide([1 - failed, failed, inspections], length) * self.inputs.event_prices)

    def compared_costs(self) -> dict[str, float]:
        """List the long-run costs of prediction and its alternatives."""
        return {policy: self.cost_rate(policy) for policy in (*OBJECTIVE.candidates, *OBJECTIVE.alternatives)}

    @property
    def metrics(self) -> Metrics | None:
        """The paper's metrics, or None for metrics set by hand, which make no predictions."""
        return paper_metrics(self.campaign, self.inputs.metric_bins)

    @property
    def chains(self) -> Chains | None:
        """The paper's chains, or None if the horizon is too short for them to have an inspection state."""
        return _chains(self.campaign, self.inputs.metric_bins, self.inputs.slots) if self.inputs.slots >= 2 else None


@stage(keep=4)
def _with_sudden(campaign: Campaign, share: float) -> Campaign:
    return replace(campaign, sudden_share=share)


@stage(keep=8)
def _predictive(campaign: Campaign, improvement: float, timeline: Timeline) -> PolicyCounts:
    cycle = campaign.replayed([Improvement(improvement)]) if improvement else campaign.cycle
    return PolicyCounts(cycle, campaign.cohort.life_step, timeline)


@stage(keep=4)
def _perfect(cohort: Cohort, interval: float, sudden_share: float, timeline: Timeline) -> PolicyCounts:
    return PolicyCounts(perfect_prediction(cohort.life, interval).with_sudden(sudden_share), cohort.life_step, timeline)


@stage(keep=16)
def _scheduled(cohort: Cohort, age: float | None, timeline: Timeline) -> PolicyCounts:
    return PolicyCounts(unmonitored(cohort.life, age), cohort.life_step, timeline)


@stage(keep=4)
def _chains(campaign: Campaign, bins: int, slots: int) -> Chains:
    direct = Chain.of(campaign.cycle.passing[0], campaign.cycle.failing[0], slots)
    metrics = paper_metrics(campaign, bins)
    return Chains(direct, *metrics.chain(slots)) if metrics else Chains(direct, direct, 0.0)


def prepare(inputs: LifecycleInputs, data: Dataset | None = None, progress: Progress = no_progress) -> Problem:
    """Take the units from a log, a file of lives or the inputs, and try the predictor on them."""
    sampling = 0.4 if inputs.predictor == "particle_filter" else 1.0
    inputs, source, notes = source_for(inputs, data, part_of(progress, 0, sampling))
    with naming_the_file(data):
        check_horizon(inputs, source.cohort.life, _MOST_LIVES_IN_HORIZON)
    return Problem(inputs, source, campaign_on(source, inputs, part_of(progress, sampling, 1)), notes)


def campaign_on(source: UnitSource, inputs: LifecycleInputs, progress: Progress) -> Campaign:
    """Try the chosen predictor on these units, and add any sudden failures."""
    campaign = campaign_for(source, inputs.predictor_settings(), inputs.interval, progress=progress)
    return _with_sudden(campaign, inputs.added_sudden_share) if inputs.added_sudden_share else campaign


def preview(inputs: LifecycleInputs, data: Dataset | None) -> Values:
    """Reduce the units for a quick solve, unless the full one needs no cracks grown or filtered."""
    if data or inputs.life != "crack" or inputs.predictor in ("metrics", "log") or inputs.units <= QUICK_UNITS:
        return {}
    source = source_if_sampled(inputs)
    is_quick = inputs.predictor != "particle_filter"
    if source and (is_quick or remembered(campaign_for, source, inputs.predictor_settings(), inputs.interval)):
        return {}
    return {"units": _PREVIEW_UNITS}
