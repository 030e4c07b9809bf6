"""Sentences on what a fleet's result rests on, and on settings that decide it."""

from ...core.formatting import percent, readable
from ...core.study import Caution, Summary
from .events.plan import OVERLOAD, Plan
from .inputs import FleetInputs
from .trials import Trials

_UNDER = {"predictive": "with monitoring", "scheduled": "on the schedule", "corrective": "when run to failure"}


def fleet_notes(summary: Summary, corrective: Trials, uncertain_file: str | None) -> list[str]:
    """List the notes on a result. The file is any whose uncertainty the intervals allow for."""
    inputs = corrective.inputs
    file_note = (
        f"The range of each saving allows for the uncertainty in {uncertain_file}. More simulation will not end that."
    )
    return [
        *_overload(inputs, summary),
        *_stock(inputs, corrective.policy.cycle_time),
        *_ages(inputs, summary),
        _sample(inputs, corrective.plan),
        *([file_note] if uncertain_file else []),
        "The costs leave out the price of the monitoring itself, which “Should we buy this monitoring?” weighs.",
    ]


def _overload(inputs: FleetInputs, summary: Summary) -> list[str]:
    """Crews cannot keep up when they are nearly always busy, and a job waits for them longer than it takes."""

    def figure(policy: str, measure: str) -> float:
        return summary[f"{policy}.{measure}"] or 0.0

    swamped = [
        policy
        for policy in _UNDER
        if figure(policy, "crew_load") >= OVERLOAD and figure(policy, "crew_wait") > figure(policy, "work_time")
    ]
    if not swamped:
        return []
    where = "under any policy" if len(swamped) == len(_UNDER) else " or ".join(_UNDER[policy] for policy in swamped)
    first, crews = swamped[0], "crew" if inputs.crews == 1 else f"{inputs.crews:,} crews"
    return [
        Caution(
            f"Your {crews} cannot keep up {where}: {_UNDER[first]}, a job waits "
            f"{inputs.as_time(figure(first, 'crew_wait'))} and the fleet is down "
            f"{percent(figure(first, 'unavailability'))} of the time."
        )
    ]


def _stock(inputs: FleetInputs, failure_gap: float) -> list[str]:
    notes: list[str] = []
    if not inputs.supply_time:
        notes.append(Caution("With a supply time of zero, parts come at once, so spares only add their holding cost."))
    elif not inputs.spares:
        notes.append(
            Caution(
                "With no spares, an unforeseen failure waits up to the whole supply time, "
                f"{inputs.as_time(inputs.supply_time)} on average."
            )
        )
    if not inputs.map_size:
        return [*notes, "Only your own spares and crews were simulated, since the map is off."]
    notes.append("A best choice has the fewest crews, and then spares, within a standard error of the lowest cost.")
    if not inputs.crew_cost:
        notes.append(f"Crews are free here, so one more is advised whenever it helps. Set {inputs.title('crew_cost')}.")
    price = inputs.downtime_price(inputs.corrective_time / failure_gap)
    if price * failure_gap < inputs.corrective_cost + price * inputs.corrective_time:
        notes.append(
            Caution(
                "A unit that is down costs less than one that runs, so too few spares or crews "
                f"look cheap. Check {inputs.title('downtime_cost')}."
            )
        )
    return notes


def _ages(inputs: FleetInputs, summary: Summary) -> list[str]:
    notes = []
    for name, policy, subject in (
        ("schedule_age", "scheduled", "The schedule's age"),
        ("age_limit", "predictive", "The age limit with monitoring"),
    ):
        age = summary[f"{policy}.age"]
        if getattr(inputs, name) == "best":
            best = inputs.as_time(float(f"{age:.3g}")) if age else "never"
            notes.append(
                f"{subject}, {best}, is the best with parts and crews at hand. In a shortage another may do better."
            )
    return notes


def _sample(inputs: FleetInputs, planned: Plan) -> str:
    years = planned.duration / inputs.year
    is_raised = inputs.simulated_years != "auto" and years > inputs.simulated_years * 1.001
    return (
        f"The figures are averages over {readable(years, 2)} simulated years of the fleet, after a warm-up."
        + " That is more than you set, since fewer would not show their own sampling error." * is_raised
    )
