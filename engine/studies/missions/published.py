"""The source paper's figures, beside ours."""

from .experiment import run_experiment

COUNTS = {
    ("scheduled", 10): (971, 7, 22),
    ("scheduled", 20): (910, 11, 79),
    ("scheduled", 30): (860, 17, 123),
    ("scheduled", 40): (814, 15, 171),
    ("scheduled", 50): (737, 31, 232),
    ("scheduled", 60): (651, 27, 322),
    ("scheduled", 70): (569, 36, 395),
    ("scheduled", 80): (502, 39, 459),
    ("scheduled", 90): (437, 45, 518),
    ("scheduled", 100): (388, 37, 575),
    ("scheduled", 110): (340, 43, 617),
    ("scheduled", 120): (301, 38, 661),
    ("scheduled", 130): (259, 42, 699),
    ("scheduled", 140): (233, 34, 733),
    ("scheduled", 150): (208, 39, 753),
    ("corrective", 100): (913, 10, 77),
}
"""By rival and error, the cases in which prediction was better, equal and worse: Table III, and the text."""
GAINS = {"min": 0.0123, "mean": 0.0871, "median": 0.0863, "max": 0.1455}
"""Of perfect prediction over the schedule: Table II, whose rows have no labels. These are our reading."""

_QUOTED_ERRORS = (10, 20, 40, 60, 100, 150)
_WHY_COUNTS = "The paper tests noisy simulations. We call times within 0.07% equal, a width calibrated to its counts"
_WHY_GAINS = "The paper's table is simulated, and its rows have no labels"


def comparisons() -> list[tuple[str, float | str, float | None, str]]:
    """Rows of the quantity, the published figure, ours, and why they differ."""
    experiment = run_experiment()
    rows: list[tuple[str, float | str, float | None, str]] = []
    for statistic, gain in GAINS.items():
        theirs, ours = round(100 * gain, 2), 100 * float(experiment.cases["perfect_gain"].agg(statistic))
        why = "" if round(ours, 2) == theirs else _WHY_GAINS
        rows.append((f"Gain of perfect prediction over the schedule, {statistic} (%)", theirs, ours, why))
    exact = experiment.counts.set_index(["rival", "error_sd"]).to_dict("index")
    for (rival, error), (better, _, worse) in COUNTS.items():
        for outcome, count in (("better", better), ("worse", worse)) if error in _QUOTED_ERRORS else ():
            ours = int(exact[rival, error][outcome])
            label = f"Cases {outcome} than {rival} at error {error}"
            rows.append((label, count, ours, "" if ours == count else _WHY_COUNTS))
    return rows
