"""Does inspecting and predicting pay over the life cycle?

After a paper that models the life-cycle cost of condition-based maintenance as a Markov chain.
"""

from functools import partial

from ...core.study import Preset, Study
from ...decide.courses import tabled_course
from ...decide.outlook import RangeStep
from ...decide.pricing import holding_schedule
from .case import CASE_RULES
from .inputs import PREDICTOR, LifecycleInputs
from .prediction.filters import grid_filter, particle_filter
from .problem import OBJECTIVE, preview
from .simulation import simulate
from .solver import costs, estimate, solve
from .views.comparison import interval_curve

__all__ = ["STUDY", "LifecycleInputs", "grid_filter", "particle_filter"]

_CLAIMS = (*(name for name, item in LifecycleInputs.declared().items() if item.about.group == PREDICTOR), "error_scale")
_COSTLY_PART = {"preventive_cost": 400, "corrective_cost": 2000, "inspection_cost": 0.5, "horizon": 5000}


def _warm_up() -> None:
    solve(LifecycleInputs())
    interval_curve(LifecycleInputs())  # the example's first view under Details, and its slowest
    simulate(LifecycleInputs(predictor="particle_filter", units=100, histories=100))


STUDY = Study(
    name="lifecycle",
    inputs=LifecycleInputs,
    solve=solve,
    estimate=estimate,
    preview=preview,
    costs=costs,
    reprice=holding_schedule(costs),
    simulate=simulate,
    warm_up=_warm_up,
    file_kinds=("prediction_log", "lives"),
    objective=OBJECTIVE,
    cost_course=partial(tabled_course, "cost_over_time"),
    range_step=RangeStep(claims=_CLAIMS),
    case_rules=CASE_RULES,
    presets=(
        Preset(
            "Paper's case",
            "A cracking train part, whose inspections cost more than the failures they avoid.",
            is_from_paper=True,
        ),
        Preset(
            "Costly failures",
            "A failure costs ten times more and an inspection a tenth. Inspecting now beats running to failure.",
            {"corrective_cost": 1000, "inspection_cost": 1},
        ),
        Preset(
            "Clearly pays",
            "Parts and failures cost a lot, inspections little, and a cautious algorithm misses few failures.",
            {**_COSTLY_PART, "predictor": "particle_filter", "percentile": 1},
        ),
        Preset(
            "Does not pay",
            "The prices of “Clearly pays”, with an algorithm that overrates the same units again and again.",
            {**_COSTLY_PART, "predictor": "noisy", "persistence": 1},
        ),
    ),
)
