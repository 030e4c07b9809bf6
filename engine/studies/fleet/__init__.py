"""How many spares and crews, with and without monitoring? A fleet that shares a store and its crews."""

from ...core.study import Preset, Study
from .case import CASE_RULES
from .inputs import FleetInputs
from .problem import OBJECTIVE
from .simulation import simulate
from .solver import cost_course, estimate, preview, solve
from .views import sample_year


def _warm_up() -> None:
    estimate(FleetInputs(simulated_years=1))
    sample_year(FleetInputs())


STUDY = Study(
    name="fleet",
    inputs=FleetInputs,
    solve=solve,
    simulate=simulate,
    warm_up=_warm_up,
    file_kinds=("alert_log", "lives"),
    objective=OBJECTIVE,
    cost_course=cost_course,
    estimate=estimate,
    preview=preview,
    case_rules=CASE_RULES,
    presets=(
        Preset("Example pumps", "Sixty invented pumps with six spares and one crew."),
        Preset("Few spares", "With four spares, a warning comes too late to get a part.", {"spares": 4}),
        Preset(
            "Long jobs",
            "A repair takes a month and planned work ten days, which one crew cannot keep up with.",
            {"spares": 11, "corrective_time": 30, "preventive_time": 10, "crew_cost": 150_000},
        ),
    ),
)
