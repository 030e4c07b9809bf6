"""The life-cycle cost of each policy, the paper's chains beside it, and the prices at which the answer turns.

The predictor is tried on a seeded sample of cracks, or on a log's units, and the renewal equation in `costs.horizon`
turns the ways in which their cycles end into counts. That is exact for those units when their lives and the interval
share a step of at least 1/20,000 of the horizon. The sample itself leaves an error, which falls with the square root
of `units` and which `views.diagnostics.sampling_error` measures. Metrics set by hand need no sample, nor does
a typed or fitted life: it is cut into 4,000 cells, and costs are then within about 0.1%.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...core.study import Numbers, Progress, Result, no_progress
from ...data.records.columns.roles import Dataset
from ...data.records.lives import Lives
from ...models.distributions import Discrete
from ...models.prices import Prices
from .costs import alternatives
from .costs.horizon import slot_counts
from .evidence import OBJECTIVE, weigh
from .inputs import LifecycleInputs
from .notes import solver_notes
from .problem import POLICIES, Chains, Problem, prepare

CAUSES = ("planned work", "failures", "inspections")
COUNTS = ("replacements", "failures", "inspections")


def solve(
    inputs: LifecycleInputs, data: Dataset | None = None, progress: Progress = no_progress
) -> Result[LifecycleInputs]:
    """Find each policy's expected cost up to the horizon, and the prices at which the answer turns.

    Args:
        inputs: The study's inputs.
        data: A prediction log, which replaces the life and the predictor, or a file of lives.
        progress: Told the share of new cracks that is grown and filtered.

    Returns:
        The summary and tables that docs/lifecycle.md lists.
    """
    problem = prepare(inputs, data, progress)
    figures, evidence = _figures(problem), weigh(problem, data if isinstance(data, Lives) else None)
    alternative = OBJECTIVE.best_alternative(figures)
    result = replace(figures, summary={**figures.summary, **_break_evens(problem, alternative), **evidence.summary})
    return replace(result, notes=(*evidence.notes, *solver_notes(problem, result, alternative)), draws=evidence.draws)


def estimate(
    inputs: LifecycleInputs, data: Dataset | None = None, progress: Progress = no_progress
) -> Result[LifecycleInputs]:
    """As `solve`, without the verdict, the break-even prices and the notes."""
    return _figures(prepare(inputs, data, progress))


def _figures(problem: Problem) -> Result[LifecycleInputs]:
    inputs, prices = problem.inputs, problem.inputs.event_prices
    summary: Numbers = {}
    for policy in POLICIES:
        outcome = problem.outcome(policy)
        summary |= {
            f"{policy}.cost": problem.cost(policy),
            f"{policy}.cost_rate": outcome.cycle.cost_rate(Prices.of(inputs)),
            f"{policy}.failure_share": outcome.cycle.failure_share,
            **{f"{policy}.{name}": float(count) for name, count in zip(COUNTS, outcome.counts, strict=True)},
        }
    summary |= {
        "scheduled.age": problem.schedule_age,
        "improved.cost": float(problem.improved().counts @ prices),
        "slot.cost": float(slot_counts(problem.campaign.cycle, inputs.slots)[0] @ prices),
        **_chain_summary(problem),
    }
    return Result(inputs, summary, _tables(problem))


def _chain_summary(problem: Problem) -> Numbers:
    if not (chains := problem.chains):
        return dict.fromkeys(("chain.cost", "metric_chain.cost", "metric_chain.failure_share"))
    return {
        "chain.cost": float(chains.direct.counts @ problem.inputs.event_prices),
        "metric_chain.cost": float(chains.metric.counts @ problem.inputs.event_prices),
        "metric_chain.failure_share": chains.metric.failure_share,
    }


def _break_evens(problem: Problem, alternative: str) -> Numbers:
    inputs, prices, source = problem.inputs, problem.inputs.event_prices, problem.source
    own, corrective, scheduled = (
        problem.outcome(policy).counts for policy in ("predictive", "corrective", "scheduled")
    )
    if inputs.schedule_age != "best":
        failure = alternatives.failure_break_even(own, np.array([corrective, scheduled]), inputs)
    elif isinstance(source.life, Discrete):
        failure = alternatives.failure_break_even_with_best_age(own, source.cohort, inputs)
    else:
        failure = alternatives.failure_break_even_by_search(own, source.cohort, source.life, inputs)
    return {
        "break_even.inspection_cost": alternatives.inspection_break_even(own, problem.cost(alternative), prices),
        "break_even.corrective_cost": failure,
        "break_even.inspection_cost_vs_corrective": alternatives.inspection_break_even(
            own, problem.cost("corrective"), prices
        ),
        "break_even.corrective_cost_vs_corrective": alternatives.failure_break_even(own, corrective[None], inputs),
    }


def _tables(problem: Problem) -> dict[str, pd.DataFrame]:
    prices, outcomes = problem.inputs.event_prices, [problem.outcome(policy) for policy in POLICIES]
    counts, times = np.array([outcome.counts for outcome in outcomes]), outcomes[0].counts_over_time[0]
    by_cause = {"cause": CAUSES * len(POLICIES), "count": counts.ravel(), "cost": (counts * prices).ravel()}
    over_time = {
        "time": np.tile(times, len(POLICIES)),
        "cost": np.concatenate([outcome.counts_over_time[1] @ prices for outcome in outcomes]),
    }
    policies = pd.array(POLICIES, dtype="str")
    tables = {
        "cost_by_cause": pd.DataFrame({"policy": policies.repeat(len(CAUSES)), **by_cause}),
        "cost_over_time": pd.DataFrame({"policy": policies.repeat(len(times)), **over_time}),
    }
    return tables | ({"chain": _chain_table(problem.chains)} if problem.chains else {})


def _chain_table(chains: Chains) -> pd.DataFrame:
    """The nonzero entries of the transition matrix, for states 0..n. Failed has the row of state 0."""
    both = chains.direct, chains.metric
    states = len(chains.direct.onward)
    columns = {
        name: np.concatenate([getattr(chain, name)[:states] for chain in both])
        for name in ("onward", "replacement", "failure", "reach", "visits")
    }
    names = pd.array(["direct", "metric"], dtype="str").repeat(states)
    return pd.DataFrame({"chain": names, "state": np.tile(np.arange(states), 2), **columns})
