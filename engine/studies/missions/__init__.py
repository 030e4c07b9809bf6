"""Does prediction save time when a failure spoils the job?

After Carrasco, "A Study of the Impact of Prognostic Errors on System Performance", Inquiry 7, 2006.
"""

from ...core.study import Preset, Study
from .case import CASE_RULES
from .inputs import MissionsInputs
from .simulation import simulate
from .solver import solve
from .verdict import OBJECTIVE


def _warm_up() -> None:
    solve(MissionsInputs())
    simulate(MissionsInputs(replications=2, missions_per_run=10))


STUDY = Study(
    name="missions",
    inputs=MissionsInputs,
    solve=solve,
    simulate=simulate,
    warm_up=_warm_up,
    file_kinds=("lives",),
    objective=OBJECTIVE,
    case_rules=CASE_RULES,
    presets=(
        Preset(
            "Paper's case",
            "A unit that lasts about four missions, with predictions that are often a mission off.",
            is_from_paper=True,
        ),
        Preset(
            "Clearly pays",
            "Long missions, so a failure wastes much time, and an accurate algorithm.",
            {"mission_length": 45, "error_sd": 10},
        ),
        Preset(
            "Does not pay",
            "Lives are much alike, so a schedule does well, and the algorithm's errors are large.",
            {"life_shape": 3.5, "mission_length": 30, "error_sd": 80},
        ),
    ),
)
