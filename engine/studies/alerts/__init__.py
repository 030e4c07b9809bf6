"""Should we buy this monitoring? The warning-time (P-F interval) model, with the investment in the verdict."""

from ...core.study import Preset, Study
from ...decide.courses import long_run_course
from .case import CASE_RULES
from .inputs import AlertsInputs
from .pilot import RANGE_STEP
from .problem import OBJECTIVE
from .simulation import simulate
from .solver import costs, estimate, price, quick_solve, solve


def _warm_up() -> None:
    STUDY.solve(AlertsInputs(detection={"low": 0.6, "high": 0.9}))
    simulate(AlertsInputs(cycles=1000))


STUDY = Study(
    name="alerts",
    inputs=AlertsInputs,
    solve=solve,
    simulate=simulate,
    warm_up=_warm_up,
    file_kinds=("alert_log", "lives"),
    objective=OBJECTIVE,
    cost_course=long_run_course,
    quick_solve=quick_solve,
    estimate=estimate,
    costs=costs,
    price=price,
    range_step=RANGE_STEP,
    case_rules=CASE_RULES,
    presets=(
        Preset("Example pumps", "An invented offer for sixty process pumps, which pays well."),
        Preset(
            "Slow response", "Work takes a month to arrange, so most warnings come too late.", {"response_time": 30}
        ),
        Preset(
            "Noisy alerts",
            "A false alert every month, and one in ten leads to needless work.",
            {"false_alerts_per_year": 12, "needless_share": 0.1},
        ),
    ),
)
