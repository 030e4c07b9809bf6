"""The inputs, completed from any file, as four policies with what each would do if nothing were short."""

from dataclasses import dataclass

from ...core.arrays import TIE
from ...core.errors import InputError
from ...core.inputs import MONEY_PER_TIME
from ...core.study import Objective
from ...data.records.columns.roles import Dataset
from ...models.distributions import Distribution
from ...models.prices import Prices
from ...models.warnings import NO_MONITORING, MonitoredUnit, Monitoring
from ...monitoring.problem import MonitoredProblem, monitored_problem
from .inputs import FleetInputs

ALTERNATIVES = ("corrective", "scheduled")
OBJECTIVE = Objective("cost_rate", "Cost of the fleet", MONEY_PER_TIME, is_for_fleet=True)
COMPARED = (*ALTERNATIVES, "predictive")
POLICIES = (*COMPARED, "perfect")


@dataclass(frozen=True, eq=False)
class Policy:
    """A rule for work on units of some life, and its mean cycle with parts and crews at hand.

    The means only size the simulation and the map.
    """

    life: Distribution
    monitoring: Monitoring
    age_limit: float | None
    running_time: float
    work_time: float
    uncovered_supply: float
    """For how long a job's part is still on order once the job is ready."""
    is_perfect: bool = False
    """Whether each life is known, so that the part is ordered in time and the unit stopped at its last moment."""

    @classmethod
    def of(cls, inputs: FleetInputs, unit: MonitoredUnit, age_limit: float | None) -> "Policy":
        """Work on the alerts of this `unit`, and at the `age_limit` if there is one."""
        cycle, monitoring = unit.cycles(age_limit), unit.monitoring
        failed = float(cycle.failure_share[0])
        alerted = min(float(cycle.true_alerts[0] + cycle.needless_share[0]), 1 - failed)
        uncovered = failed * inputs.supply_time + alerted * max(inputs.supply_time - monitoring.response_time, 0)
        work_time = Prices.of(inputs).downtime(failed)
        return cls(unit.life, monitoring, age_limit, float(cycle.running_time[0]), work_time, uncovered)

    @property
    def cycle_time(self) -> float:
        """From one installation to the next."""
        return self.running_time + self.work_time


@dataclass(frozen=True, eq=False)
class Problem:
    """What the solver and its check both start from."""

    given: MonitoredProblem[FleetInputs]
    policies: dict[str, Policy]
    data: Dataset | None

    @property
    def inputs(self) -> FleetInputs:
        """With what the files supply filled in."""
        return self.given.inputs


def prepare(inputs: FleetInputs, data: Dataset | None = None) -> Problem:
    """Settle the life, the monitoring and both ages for these `inputs` and any `data`. Raises `InputError`."""
    given = monitored_problem(inputs, data)
    inputs, life = given.inputs, given.life
    plain, monitored = MonitoredUnit(life, NO_MONITORING), MonitoredUnit(life, given.monitoring())
    if Policy.of(inputs, monitored, None).cycle_time <= TIE * life.mean:
        raise InputError(
            "Every new unit would be replaced at once, and in no time, so there is nothing to simulate. Shorten "
            f"{inputs.title('mean_warning')}, or raise {inputs.title('response_time')}."
        )
    age = plain.best_age_limit(Prices.of(inputs)) if inputs.schedule_age == "best" else inputs.schedule_age
    policies = {
        "corrective": Policy.of(inputs, plain, None),
        "scheduled": Policy.of(inputs, plain, age),
        "predictive": Policy.of(inputs, monitored, inputs.age_limit_for(monitored)),
        "perfect": Policy(life, NO_MONITORING, None, life.mean, inputs.preventive_time, 0.0, is_perfect=True),
    }
    return Problem(given, policies, data)
