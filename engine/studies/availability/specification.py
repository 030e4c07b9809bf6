"""What a buyer can require of a supplier's algorithm."""

from ...core.study import Specification

SPECIFICATION = Specification(
    metrics=("spread_under", "spread_over", "accuracy_under", "accuracy_over", "false_positive", "persistence"),
    conditions=("interval", "alarm_intervals", "lead_intervals", "error_model"),
    measurement="Metrics are measured on units that ran to failure, in equal bands of the time from the first "
    "prediction to failure. The command “phmlens score” measures them from a prediction log.",
    better={"spread_under": -1, "spread_over": -1, "accuracy_under": 1, "accuracy_over": 1},
    why_more_helps={
        "persistence": "Some persistence helps here: errors that repeat confine the early alarms to fewer units.",
        "interval": "Checking more often can make things worse: each check is another chance of a false alarm, and the "
        "threshold and the lead time count in intervals, so closer checks leave less notice.",
    },
)
