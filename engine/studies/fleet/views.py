"""A sample year of the fleet, and a quick look at what few spares do to the saving."""

import numpy as np
import pandas as pd

from ...data.records.columns.roles import Dataset
from ...decide.verdict import EXACT
from .comparison import Saving
from .events.clock import END
from .events.kernel import sample_jobs
from .events.plan import plan, setup_for
from .inputs import FleetInputs
from .problem import COMPARED, prepare
from .trials import Choice, Trials, refuse_long_work, try_choices

SHOWN_UNITS = 60
STATES = ("warned", "waiting_up", "waiting_down", "planned_work", "repair")
_MOST_CYCLES = 12
_QUICK_SHARE, _QUICK_EFFORT, _QUICK_FLEET = 1 / 16, 3e6, 500


def sample_year(
    inputs: FleetInputs, data: Dataset | None = None, policy: str = "predictive", sample: int = 0
) -> tuple[pd.DataFrame, float]:
    """What befalls the first 60 units in a year after the warm-up, at the user's spares and crews.

    Args:
        inputs: The study's inputs.
        data: A file of lives or an alert log, if there is one.
        policy: The policy that the fleet follows.
        sample: Each number gives another year.

    Returns:
        A row for each stretch in which a unit does anything but run unremarked: `unit`, `state` (one of `STATES`),
        `start` and `end`. Then the length of the period, which is cut to twelve cycles if a year holds more.
    """
    problem = prepare(inputs, data)
    inputs, rule = problem.inputs, problem.policies[policy]
    planned = plan(problem, rule, share=0.0)
    refuse_long_work(inputs, planned.effort)
    period = min(inputs.year, _MOST_CYCLES * rule.cycle_time)
    warm_up = planned.warm_up_with(inputs.crews)
    setup = setup_for(problem, rule, planned)._replace(
        warm_up=warm_up, batches_per_run=1, batch_time=period, seed=inputs.seed + sample
    )
    position, *readings, had_stopped = np.transpose(sample_jobs(setup, inputs.spares, inputs.crews, SHOWN_UNITS))
    alert, ready, down, start, end = period - (1 - np.array(readings) / END) * (warm_up + period)
    has_failed, unit = (had_stopped > 0) & (not rule.is_perfect), position + 1
    stretches = (
        (alert, ready, alert < ready),
        (ready, down, ready < down),
        (down, start, down < start),
        (start, end, ~has_failed),
        (start, end, has_failed),
    )
    table = pd.concat(
        pd.DataFrame({"unit": unit, "state": state, "start": first, "end": last})[
            occurs & (first < period) & (last >= 0)
        ]
        for state, (first, last, occurs) in zip(STATES, stretches, strict=True)
    )
    table[["start", "end"]] = table[["start", "end"]].clip(0, period)
    return table.sort_values(["unit", "start"], ignore_index=True), period


def changes_with_few_spares(inputs: FleetInputs, data: Dataset | None = None) -> dict[int, tuple[float, float]]:
    """Estimate from a short simulation how a shortage of parts, but not of crews, changes the saving.

    A fleet of over 500 units is taken as so many fleets of 500.

    Args:
        inputs: The study's inputs. Their spares and crews play no part.
        data: A file of lives or an alert log, if there is one.

    Returns:
        The ends of the 95% interval of the yearly change, by the number of spares: none, and then half and all of
        the parts that would be on order on average if units ran to failure.

    Raises:
        InputError: If it would not be quick.
    """
    size = min(inputs.fleet_size, _QUICK_FLEET)
    fleets, usual = inputs.fleet_size / size, {"units_needed": "most", "simulated_years": "auto", "crew_cost": 0}
    problem = prepare(inputs.replace(fleet_size=size, **usual), data)
    on_order = size * inputs.supply_time / problem.policies["corrective"].cycle_time
    choices = sorted({Choice(size, min(round(share * on_order), size)) for share in (0, 0.5, 1)})
    rules = {name: problem.policies[name] for name in COMPARED}
    policies = {name: Trials(problem, rule, plan(problem, rule, _QUICK_SHARE)) for name, rule in rules.items()}
    refuse_long_work(inputs, len(choices) * sum(trials.plan.effort for trials in policies.values()), _QUICK_EFFORT)
    try_choices(dict.fromkeys(policies.values(), choices))
    ends, fleets_year = {}, fleets * problem.inputs.year
    for choice in choices:
        costs = {name: trials.cost_rates([choice])[0] for name, trials in policies.items()}
        found = Saving.between(costs, 1, 0.0, EXACT)
        low, high = (
            fleets_year * (found.decision.saving - problem.ample_saving + side * found.margin) for side in (-1, 1)
        )
        ends[round(fleets * choice.spares)] = low, high
    return ends
