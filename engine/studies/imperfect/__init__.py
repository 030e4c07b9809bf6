"""Does prediction pay if repairs only partly restore?

After Chen, Wang and Cai, IEEE Access 8, 2020, doi:10.1109/ACCESS.2019.2963765, with its cost model replaced.
"""

from ...core.study import Preset, Study
from ...decide.courses import long_run_course
from ...decide.outlook import RangeStep
from .case import CASE_RULES
from .inputs import ImperfectInputs
from .problem import OBJECTIVE
from .simulation import simulate
from .solver import estimate, preview, reprice, solve
from .views import remaining_life


def _warm_up() -> None:
    solve(ImperfectInputs())
    few = ImperfectInputs(paths=200)
    remaining_life(few, None, 0, 0)
    simulate(few)


STUDY = Study(
    name="imperfect",
    inputs=ImperfectInputs,
    solve=solve,
    estimate=estimate,
    preview=preview,
    reprice=reprice,
    range_step=RangeStep(),
    simulate=simulate,
    warm_up=_warm_up,
    file_kinds=("wear",),
    objective=OBJECTIVE,
    cost_course=long_run_course,
    case_rules=CASE_RULES,
    presets=(
        Preset(
            "Paper's case",
            "A fan whose repairs undo only part of its wear, and get rarer with age.",
            {"from_file": ()},
            is_from_paper=True,
        ),
        Preset(
            "Clearly pays",
            "Each unit wears steadily at a rate of its own, which prediction learns and a simple wear limit cannot.",
            {
                "from_file": (),
                "predictor": "learning",
                "diffusion": 0.5,
                "interval": 40,
                "threshold": 80,
                "longest_interval": 80,
            },
        ),
        Preset(
            "Does not pay",
            "Units wear alike and steadily, so age says as much as an inspection, and for nothing.",
            {
                "from_file": (),
                "drift_mean": 0.9,
                "drift_sd": 0.03,
                "diffusion": 0.3,
                "repairs": "none",
                "inspection_cost": 25,
                "interval": 40,
                "threshold": 50,
            },
        ),
    ),
)
