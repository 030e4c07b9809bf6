"""Which equipment first, within a budget? Every row of a register, priced as the alerts study prices one."""

from ...core.case_rules import CaseRules
from ...core.study import Preset, Study
from ...models.equipment import Equipment
from .inputs import BORROWED, PlantInputs
from .notes import example_note
from .pricing import slow_inputs
from .problem import OBJECTIVE
from .rows import given_by_every_row
from .simulation import simulate
from .solver import estimate, solve
from .uncertainty import range_step

STUDY = Study(
    name="plant",
    inputs=PlantInputs,
    solve=solve,
    simulate=simulate,
    warm_up=lambda: solve(PlantInputs(budget=250_000)),
    file_kinds=("register",),
    objective=OBJECTIVE,
    estimate=estimate,
    range_step=range_step,
    slow_inputs=slow_inputs,
    case_rules=CaseRules(
        typical_life=Equipment.defaults()["life_scale"],
        has_real_durations=True,
        key_figures=("detection", "false_alerts_per_year"),
        given_by_file=given_by_every_row,
        example_data=example_note,
        borrows=("alerts", BORROWED),
    ),
    presets=(
        Preset("Example plant", "An invented plant of 783 units, with no limit on the budget."),
        Preset("Tight budget", "There is money for only a part of what would pay.", {"budget": 240_000}),
        Preset(
            "Slow response", "Work takes three weeks to arrange, so little is worth monitoring.", {"response_time": 21}
        ),
    ),
)
