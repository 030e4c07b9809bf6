"""The life-cycle cost of each policy, the paper's chains beside it, and the prices at which the answer turns.

The predictor is tried on a seeded sample of cracks, or on a log's units, and the renewal equation in `costs.horizon`
turns the ways in which their cycles end into counts. That is exact for those units when their lives and the interval
share a step of at least 1/20,000 of the horizon. The sample itself leaves an error, which falls with the square root
of `units` and which `views.diagnostics.sampling_error` measures. Metrics set by hand need no sample, nor does
a typed or fitted life: it is cut into 4,000 cells, and costs are then within about 0.1%.
"""

from dataclasses import replace
from functools import cache, partial
from itertools import product

import numpy as np

from ...core.decision import saving_over
from ...core.study import Numbers, Progress, Result, no_progress
from ...core.tables import Columns, Tables, label_column
from ...data.records.columns.roles import Dataset
from ...data.records.lives.dataset import Lives
from ...decide.break_even import concave_steps, nearest_crossing
from ...decide.verdict import decide
from ...models.cycle import age_cost_rate, best_replacement_age
from ...models.prices import Prices
from .costs.horizon import slot_counts
from .evidence import best_threshold, evidence_of, log_summary
from .inputs import LifecycleInputs
from .notes import solver_notes
from .problem import OBJECTIVE, POLICIES, Chains, Problem, prepare

CAUSES = ("planned work", "failures", "inspections")
_DOUBLINGS = 2.0 ** np.arange(1, 11)
COUNTS = ("replacements", "failures", "inspections")


def solve(
    inputs: LifecycleInputs, data: Dataset | None = None, progress: Progress = no_progress
) -> Result[LifecycleInputs]:
    """Find each policy's cost, up to the horizon and in the long run, and the prices at which the answer turns.

    Args:
        inputs: The study's inputs.
        data: A prediction log, which replaces the life and the predictor, or a file of lives.
        progress: Told the share of new cracks that is grown and filtered.

    Returns:
        The summary and tables that docs/reference/lifecycle.md lists.
    """
    problem = prepare(inputs, data, progress)
    figures = _figures(problem)
    evidence = evidence_of(problem, data if isinstance(data, Lives) else None)
    decision = decide(OBJECTIVE, problem.compared_costs(), evidence)
    summary = {**figures.summary, **_break_evens(problem), **decision.judgement.summary()}
    if decision.judgement.interval:
        bounds = decision.judgement.bounds("predictive.saving")
        summary |= {key: (rate or 0) * problem.inputs.horizon for key, rate in bounds.items()}
    if problem.source.histories:
        summary |= log_summary(problem) | best_threshold(problem)
    result = replace(figures, summary=summary, decision=decision)
    return replace(result, notes=(*decision.evidence.notes, *solver_notes(problem, result)))


def estimate(
    inputs: LifecycleInputs, data: Dataset | None = None, progress: Progress = no_progress
) -> Result[LifecycleInputs]:
    """As `solve`, without the verdict, the break-even prices and the notes."""
    return _figures(prepare(inputs, data, progress))


def costs(inputs: LifecycleInputs, data: Dataset | None, over_time: bool) -> Result[LifecycleInputs]:
    """Find only the compared policies' long-run costs and, if asked, their costs over time."""
    problem = prepare(inputs, data)
    rates = problem.compared_costs()
    tables = Tables(cost_over_time=_cost_over_time(problem, tuple(rates))) if over_time else {}
    return Result(problem.inputs, {f"{policy}.cost_rate": rate for policy, rate in rates.items()}, tables)


def _figures(problem: Problem) -> Result[LifecycleInputs]:
    inputs, prices = problem.inputs, problem.inputs.event_prices
    summary: Numbers = {}
    for policy in POLICIES:
        outcome = problem.outcome(policy)
        summary |= {
            f"{policy}.cost": problem.cost(policy),
            f"{policy}.cost_rate": problem.cost_rate(policy),
            f"{policy}.failure_share": outcome.cycle.failure_share,
            **{f"{policy}.{name}": float(count) for name, count in zip(COUNTS, outcome.counts, strict=True)},
        }
    summary |= {
        "scheduled.age": problem.schedule_age,
        "improved.cost": problem.cost("improved"),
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


def _break_evens(problem: Problem) -> Numbers:
    """Find the nearest price of an inspection and of a failure that turns the answer, within a millionfold.

    Each policy's cost is linear in a price, so the saving over the cheapest of the others is concave.
    """
    inputs, prices, source = problem.inputs, problem.prices, problem.source
    own, corrective, scheduled = (problem.outcome(p).cycle for p in ("predictive", "corrective", "scheduled"))

    def saving(name: str, against_schedule: bool, price: float) -> float:
        tried = Prices(**vars(prices) | {name: price})
        rival = corrective.cost_rate(tried)
        if against_schedule:
            if inputs.schedule_age != "best" or tried.corrective_cost == prices.corrective_cost:
                rival = min(rival, scheduled.cost_rate(tried))
            elif age := best_replacement_age(source.life, tried):
                rival = min(rival, float(age_cost_rate(source.cohort.life, tried, age)))
        return saving_over(rival, own.cost_rate(tried))

    found: Numbers = {}
    for name, ending in product(("inspection_cost", "corrective_cost"), ("", "_vs_corrective")):
        now, value = getattr(inputs, name), cache(partial(saving, name, not ending))
        scale = now or float(inputs.event_prices.max()) / 32
        walks = [*(now / _DOUBLINGS).tolist(), 0.0], [*(scale * _DOUBLINGS).tolist(), 1e6 * scale]
        steps = (concave_steps(value, now, walk) for walk in walks)
        crossing = nearest_crossing(value, now, *steps, precision=1e-6)
        found[f"break_even.{name}{ending}"] = float(crossing.paying) if crossing and crossing.paying else None
    return found


def _tables(problem: Problem) -> Tables:
    counts = np.array([problem.outcome(policy).counts for policy in POLICIES])
    by_cause = {
        "policy": label_column(POLICIES, len(CAUSES)),
        "cause": label_column(CAUSES * len(POLICIES)),
        "count": counts.ravel(),
        "cost": (counts * problem.inputs.event_prices).ravel(),
        "cost_rate": np.ravel([problem.cost_rates_by_cause(policy) for policy in POLICIES]),
    }
    chain = {"chain": _chain_table(problem.chains)} if problem.chains else {}
    return Tables(cost_by_cause=by_cause, cost_over_time=_cost_over_time(problem, POLICIES), **chain)


def _cost_over_time(problem: Problem, policies: tuple[str, ...]) -> Columns:
    times, counts = zip(*(problem.outcome(policy).counts_over_time for policy in policies), strict=True)
    spent = np.vstack(counts) @ problem.inputs.event_prices
    return {"policy": label_column(policies, len(times[0])), "time": np.concatenate(times), "cost": spent}


def _chain_table(chains: Chains) -> Columns:
    """Tabulate both chains' transition probabilities, for states 0..n. Failed has the row of state 0."""
    both = chains.direct, chains.metric
    states = len(chains.direct.onward)
    columns = {
        name: np.concatenate([getattr(chain, name)[:states] for chain in both])
        for name in ("onward", "replacement", "failure", "reach", "visits")
    }
    return {"chain": label_column(("direct", "metric"), states), "state": np.tile(np.arange(states), 2), **columns}
