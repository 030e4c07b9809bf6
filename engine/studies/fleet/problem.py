"""The inputs, completed from any file, as four policies with what each would do if nothing were short."""

from dataclasses import dataclass

from ...core.arrays import TIE
from ...core.errors import InputError
from ...core.inputs import MONEY_PER_TIME
from ...core.study import Objective
from ...data.records.columns.roles import Dataset
from ...models.distributions import Distribution
from ...models.strategies import Priced, Setting, choose
from ...models.strategies.kernel import MONITORED
from ...models.warnings import NO_MONITORING, Monitoring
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
    def of(cls, given: MonitoredProblem[FleetInputs], monitoring: Monitoring, priced: Priced) -> "Policy":
        """Take a policy's mean cycle from its priced setting."""
        supply_time, failed = given.inputs.supply_time, float(priced.failure_share[0])
        alerted = min(float(priced.true_alerts[0] + priced.needless_share[0]), 1 - failed)
        uncovered = failed * supply_time + alerted * max(supply_time - monitoring.response_time, 0)
        running_time, work_time = float(priced.running_time[0]), float(priced.downtime[0])
        return cls(given.life, monitoring, priced.setting.age, running_time, work_time, uncovered)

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
    ample_saving: float
    """What monitoring saves the fleet per unit of time with parts and crews always at hand."""

    @property
    def inputs(self) -> FleetInputs:
        """With what the files supply filled in."""
        return self.given.inputs


def prepare(inputs: FleetInputs, data: Dataset | None = None) -> Problem:
    """Settle the life, the monitoring and both age limits. Raises `InputError`."""
    given = monitored_problem(inputs, data)
    inputs, life = given.inputs, given.life
    if given.asset.priced(Setting(monitoring=MONITORED)).cycle_time[0] <= TIE * life.mean:
        raise InputError(
            "Every new unit would be replaced at once, and in no time, so there is nothing to simulate. Shorten "
            f"{inputs.title('mean_warning')}, or raise {inputs.title('response_time')}."
        )
    plan = choose(given.asset) | ({} if inputs.schedule_age == "best" else {"scheduled": Setting(inputs.schedule_age)})
    priced = given.asset.price(plan)
    policies = {name: Policy.of(given, NO_MONITORING, priced[name]) for name in ALTERNATIVES} | {
        "predictive": Policy.of(given, given.monitoring(), priced["predictive"]),
        "perfect": Policy(life, NO_MONITORING, None, life.mean, inputs.preventive_time, 0.0, is_perfect=True),
    }
    rates = {name: float(priced[name].cost_rate[0]) for name in COMPARED}
    saving = min(rates[name] for name in ALTERNATIVES) - rates["predictive"]
    return Problem(given, policies, data, inputs.fleet_size * saving)
