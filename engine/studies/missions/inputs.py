"""The missions study's inputs. The defaults lie inside the source paper's experiment."""

from typing import Annotated, Literal

from ...core.errors import InputError
from ...core.inputs import TIME, Input
from ...models import inputs as shared

MISSIONS = "Algorithm and missions"
COMPONENT = "The component"
SIMULATION = "Schedule and simulation"

ErrorKind = Literal["fresh", "persistent"]


class MissionsInputs(shared.LifeInputs):
    """The algorithm's error, the missions and a Weibull life. See docs/missions.md."""

    currency: Annotated[
        str,
        Input("Currency", "Not used: this study counts time only.", group="Units", applies=lambda values: False),
    ] = "€"

    error_sd: Annotated[
        float,
        Input(
            "Typical prediction error",
            "Two predictions in three are off by less. It is the standard deviation of the predicted remaining life.",
            group=MISSIONS,
            symbol="σ",
            unit=TIME,
            at_least=0,
            slider=(0, 300, 1),
        ),
    ] = 30.0
    error_bias: Annotated[
        float,
        Input(
            "Life promised in excess",
            "The bias, or mean error. Above 0, the algorithm promises more life than remains.",
            group=MISSIONS,
            unit=TIME,
            slider=(-60, 60, 1),
        ),
    ] = 0.0
    safety_margin: Annotated[
        float,
        Input(
            "Safety margin",
            "A unit is maintained when its predicted remaining life is less than one mission plus this margin. "
            "Below 0, mild alarms are ignored. The paper has none.",
            group=MISSIONS,
            unit=TIME,
            slider=(-60, 60, 1),
        ),
    ] = 0.0
    error: Annotated[
        ErrorKind,
        Input(
            "Errors are",
            "The paper draws a new error at each check. A persistent error is drawn once for each unit, so an "
            "overrated unit stays overrated.",
            group=MISSIONS,
            choices={"fresh": "New at each check", "persistent": "The same for a unit's whole life"},
        ),
    ] = "fresh"

    mission_length: Annotated[
        float,
        Input(
            "Mission length",
            "A flight, voyage or batch. A failure cuts it short, and its time so far is lost.",
            group=MISSIONS,
            symbol="m",
            unit=TIME,
            above=0,
            slider=(1, 100, 1),
        ),
    ] = 20.0
    maintenance_time: Annotated[
        float,
        Input(
            "Maintenance time",
            "Any maintenance, planned or after a failure, takes this long and makes the unit as good as new.",
            group=MISSIONS,
            unit=TIME,
            at_least=0,
            slider=(0, 50, 0.5),
        ),
    ] = 5.0
    life_scale: Annotated[float, shared.life_scale(group=COMPONENT, slider=(20, 500, 5))] = 100.0
    life_shape: Annotated[float, shared.life_shape(group=COMPONENT, slider=(0.5, 6, 0.05), at_least=0.1)] = 2.0
    sudden_share: Annotated[float, shared.sudden_share(group=COMPONENT)] = 0.0

    schedule_missions: Annotated[
        float | Literal["best"],
        Input(
            "Missions between scheduled maintenance",
            "The schedule that prediction must beat. The best has the least time per successful mission, and may "
            "be never.",
            group=SIMULATION,
            symbol="K",
            at_least=1,
            slider=(1, 20, 1),
            choices={"best": "The best number"},
        ),
    ] = "best"
    replications: Annotated[
        int,
        Input(
            "Simulated runs",
            "For each policy, in the simulation that checks the exact result.",
            group=SIMULATION,
            at_least=2,
            at_most=100_000,
        ),
    ] = 60
    missions_per_run: Annotated[
        int,
        Input(
            "Successful missions in a run",
            "A run then goes on to the next maintenance.",
            group=SIMULATION,
            at_least=10,
            at_most=1_000_000_000,
        ),
    ] = 12_000
    seed: Annotated[int, shared.seed(group=SIMULATION)] = 1

    from_lives: Annotated[tuple[shared.FittedName, ...], shared.from_lives(group=COMPONENT)] = shared.FROM_LIVES

    def check_combination(self) -> None:
        """Refuse a schedule that is no whole number of missions."""
        if self.schedule_missions != "best" and self.schedule_missions % 1:
            raise InputError(
                f"{self.title('schedule_missions')} cannot be {self.schedule_missions:g}, since maintenance falls "
                "between missions. Use a whole number, or best."
            )
