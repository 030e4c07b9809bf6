"""Do the field records prove the requirement?

After Clements and Bodden, "Prognostic Algorithm Verification".
"""

from ...core.study import Preset, Study
from .case import CASE_RULES
from .inputs import VerificationInputs
from .rows import Mode
from .simulation import simulate
from .solver import solve


def _warm_up() -> None:
    solve(VerificationInputs())
    simulate(VerificationInputs(campaigns=100))


STUDY = Study(
    name="verification",
    inputs=VerificationInputs,
    solve=solve,
    simulate=simulate,
    warm_up=_warm_up,
    file_kinds=("replacements", "prediction_log"),
    pass_mark=("confidence", "required_confidence"),
    case_rules=CASE_RULES,
    presets=(
        Preset(
            "Paper's case",
            "Four misses in 200 replacements just prove that 95% to 99% of failures are avoided.",
            is_from_paper=True,
        ),
        Preset("Clear pass", "A long record, well within the requirement.", {"replacements": 600, "misses": 15}),
        Preset("Misses too many", "One failure in twelve comes unwarned.", {"replacements": 300, "misses": 25}),
        Preset(
            "Too cautious",
            "So few misses suggest that parts come out long before they would fail.",
            {"replacements": 600, "misses": 1},
        ),
        Preset(
            "Two ways to fail",
            "A component that fails in two ways, each with its own algorithm and requirement.",
            {
                "replacements": 100,
                "misses": 5,
                "lower": 0.9,
                "modes": (
                    Mode(name="Mode 1", mtbf=5000, lower=0.8, upper=0.99),
                    Mode(name="Mode 2", mtbf=2000, lower=0.9, upper=0.99),
                ),
            },
        ),
    ),
)
