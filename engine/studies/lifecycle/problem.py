"""A problem ready to price: the units, the predictor's campaign on it, and what each policy leads to."""

from dataclasses import dataclass, replace
from functools import cached_property

from ...core.compute.cache import remembered, stage
from ...core.inputs import MONEY_PER_TIME, Values
from ...core.study import Objective, Progress, no_progress, part_of
from ...data.records.columns.roles import Dataset
from ...fitting.life.for_studies import naming_the_file
from ...models.cycle import best_replacement_age
from ...models.inputs import check_horizon
from ...models.prices import Prices
from .costs import alternatives
from .costs.alternatives import PolicyCounts
from .inputs import LifecycleInputs, Timeline
from .markov.chain import Chain
from .markov.metrics import Metrics, paper_metrics
from .prediction.campaign import Campaign, Change
from .prediction.predictors import campaign_for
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
    tried: Campaign
    life_notes: tuple[str, ...] = ()

    @cached_property
    def campaign(self) -> Campaign:
        """The campaign that was tried, with any sudden failures added."""
        share = self.inputs.unseen_share
        return _with_sudden(self.tried, share) if share else self.tried

    @cached_property
    def schedule_age(self) -> float | None:
        """The scheduled policy's age, or None for never."""
        inputs = self.inputs
        if inputs.schedule_age != "best":
            return inputs.schedule_age
        return best_replacement_age(self.source.life, Prices.of(inputs))

    def outcome(self, policy: str) -> PolicyCounts:
        """The events that this `policy` leads to."""
        cohort, inputs = self.source.cohort, self.inputs
        if policy == "predictive":
            return _predictive(self.campaign, 0.0, inputs.timeline)
        if policy == "perfect":
            return alternatives.perfect(cohort, inputs.interval, inputs.unseen_share, inputs.timeline)
        return alternatives.scheduled(cohort, self.schedule_age if policy == "scheduled" else None, inputs.timeline)

    def cost(self, policy: str) -> float:
        """This `policy`'s expected cost up to the horizon."""
        return float(self.outcome(policy).counts @ self.inputs.event_prices)

    def cost_rate(self, policy: str) -> float:
        """Find a policy's long-run cost."""
        return self.outcome(policy).cycle.cost_rate(Prices.of(self.inputs))

    def compared_costs(self) -> dict[str, float]:
        """List the long-run costs of prediction and its alternatives."""
        return {policy: self.cost_rate(policy) for policy in (*OBJECTIVE.candidates, *OBJECTIVE.alternatives)}

    def improved(self) -> PolicyCounts:
        """With the chosen improvement at every inspection."""
        return _predictive(self.campaign, self.inputs.improvement / 100, self.inputs.timeline)

    @property
    def metrics(self) -> Metrics | None:
        """The paper's metrics, or None for metrics set by hand, which make no predictions."""
        return paper_metrics(self.campaign, self.inputs.metric_bins)

    @property
    def chains(self) -> Chains | None:
        """None if the horizon is too short for the paper's chain to have an inspection state."""
        return _chains(self.campaign, self.inputs.metric_bins, self.inputs.slots) if self.inputs.slots >= 2 else None


@stage(keep=4)
def _with_sudden(campaign: Campaign, share: float) -> Campaign:
    return replace(campaign, sudden_share=share)


@stage(keep=8)
def _predictive(campaign: Campaign, improvement: float, timeline: Timeline) -> PolicyCounts:
    cycle = campaign.replayed([Change(improvement)]) if improvement else campaign.cycle
    return PolicyCounts(cycle, campaign.cohort.life_step, timeline)


@stage(keep=4)
def _chains(campaign: Campaign, bins: int, slots: int) -> Chains:
    direct, metrics = Chain.counted(campaign.cycle, slots), paper_metrics(campaign, bins)
    return Chains(direct, *metrics.chain(slots)) if metrics else Chains(direct, direct, 0.0)


def prepare(inputs: LifecycleInputs, data: Dataset | None = None, progress: Progress = no_progress) -> Problem:
    """Find the units, from the log or the lives in `data` or else from the `inputs`, and try the predictor."""
    sampling = 0.4 if inputs.predictor == "particle_filter" else 1.0
    inputs, source, notes = source_for(inputs, data, part_of(progress, 0, sampling))
    with naming_the_file(data):
        check_horizon(inputs, source.cohort.life, _MOST_LIVES_IN_HORIZON)
    progress = part_of(progress, sampling, 1)
    campaign = campaign_for(source, inputs.predictor_settings(), inputs.interval, progress=progress)
    return Problem(inputs, source, campaign, notes)


def preview(inputs: LifecycleInputs, data: Dataset | None) -> Values:
    """Fewer units while new cracks must be grown or filtered; no change once that is done."""
    if data or inputs.life != "crack" or inputs.predictor in ("metrics", "log") or inputs.units <= QUICK_UNITS:
        return {}
    source = source_if_sampled(inputs)
    is_quick = inputs.predictor != "particle_filter"
    if source and (is_quick or remembered(campaign_for, source, inputs.predictor_settings(), inputs.interval)):
        return {}
    return {"units": _PREVIEW_UNITS}
