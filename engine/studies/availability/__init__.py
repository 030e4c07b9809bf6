"""What do an algorithm's metrics buy in uptime and money?

After Compare, Bellani and Zio, IEEE Transactions on Reliability 66(2), 2017, doi:10.1109/TR.2017.2669400.
"""

from functools import partial

from ...core.study import Preset, Study
from ...decide.courses import tabled_course
from ...decide.outlook import RangeStep
from ...decide.pricing import holding_schedule
from .case import CASE_RULES
from .inputs import AvailabilityInputs
from .problem import OBJECTIVE
from .simulation.estimates import simulate
from .solver import costs, estimate, solve
from .specification import SPECIFICATION


def _warm_up() -> None:
    solve(AvailabilityInputs())
    simulate(AvailabilityInputs(persistence=0.5, histories=100))
    simulate(AvailabilityInputs(life="weibull", histories=100))


STUDY = Study(
    name="availability",
    inputs=AvailabilityInputs,
    solve=solve,
    simulate=simulate,
    warm_up=_warm_up,
    file_kinds=("prediction_log", "lives"),
    objective=OBJECTIVE,
    range_step=RangeStep(claims=(*SPECIFICATION.metrics, "error_scale", "detectable_share")),
    specification=SPECIFICATION,
    cost_course=partial(tabled_course, "unavailability"),
    estimate=estimate,
    costs=costs,
    reprice=holding_schedule(costs),
    case_rules=CASE_RULES,
    presets=(
        Preset(
            "Paper's case",
            "An example from a paper: a growing crack, and an algorithm whose alarms come too early.",
            is_from_paper=True,
        ),
        Preset(
            "Clearly pays",
            "Lives vary widely and failures are dear, so no fixed age is both safe and cheap.",
            {"life": "weibull", "detectable_share": 0.5, "corrective_cost": 8000, "error_model": "normal"},
        ),
        Preset(
            "Does not pay",
            "The algorithm overrates the same units again and again, so many fail unwarned.",
            {
                "false_positive": 0.2,
                "accuracy_over": 0.2,
                "spread_over": 0.3,
                "persistence": 0.9,
                "error_model": "normal",
            },
        ),
        Preset(
            "Longer lives",
            "Units live twice as long: the scatter of crack growth is 1, as the paper prints it, and not 1.7.",
            {"crack_sigma": 1.0},
        ),
    ),
)
