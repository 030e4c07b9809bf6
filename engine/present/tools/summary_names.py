"""Plain names and units for the studies' summary keys, which the tools can plot and the workbook lists."""

from ...core.inputs import MONEY, MONEY_PER_TIME, TIME

SHARE = "share"
"""In place of a unit, for a figure that is shown as a percentage."""
QUALIFIERS = {"_se": "standard error", "_low": "low end", "_high": "high end"}
"""By the ending of a key."""

OWNERS = {
    "plan": "A new trial",
    "growth": "Your trial",
    "near_best": "Within 1% of the best",
    "best_margin": "Prediction with the best margin",
    "best_threshold": "Prediction with the best threshold",
    "other_threshold": "With the other threshold",
    "improved": "Prediction, once improved",
    "slot": "If failures waited for an inspection",
    "chain": "The paper's chain, from counts",
    "metric_chain": "The paper's chain, from metrics",
}
"""By what stands before the dot of a key, if that is not a policy."""

WHOLE_KEYS = {
    "break_even.scheduled": ("error beyond which the schedule wins", TIME),
    "break_even.corrective": ("error beyond which running to failure wins", TIME),
    "room.detection": ("room in the share of failures caught", SHARE),
    "trial.replacements": ("replacements in the shortest sound trial", ""),
    "trial.misses_allowed": ("misses that the shortest sound trial allows", ""),
    "trial.false_pass": ("chance that the shortest sound trial passes a bad algorithm", SHARE),
    "trial.chance": ("chance that the shortest sound trial passes", SHARE),
    "failing_components": ("components whose own records miss too many", ""),
    "expected_misses": ("misses, allowing for running units", ""),
    "cut_short": ("units replaced before the alarm would act", ""),
    "plan.verified": ("chance that a new trial passes", SHARE),
    "plan.failed": ("chance that a new trial drops below the floor", SHARE),
    "plan.ran_out": ("chance that a new trial runs out", SHARE),
    "plan.verified_at_deadline": ("chance that a new trial passes if judged only at the end", SHARE),
}

MEASURES = {
    "above": ("chance that it is too cautious", SHARE),
    "abort_share": ("missions cut short", SHARE),
    "age": ("age of replacement", TIME),
    "below": ("chance that it misses too many", SHARE),
    "best_margin": ("best safety margin", TIME),
    "chance_of_paying": ("chance that prediction pays", SHARE),
    "confidence": ("confidence that it is met", SHARE),
    "cost": ("cost", MONEY),
    "cost_rate": ("long-run cost", MONEY_PER_TIME),
    "crew_load": ("time that crews are busy", SHARE),
    "crew_wait": ("mean wait for a crew", TIME),
    "cycle_length": ("mean time in service", TIME),
    "detection": ("failures caught", SHARE),
    "detection_by_chance": ("failures that alerts at random would catch", SHARE),
    "down_for_crew": ("time down for lack of a crew", SHARE),
    "down_for_part": ("time down for lack of a part", SHARE),
    "down_for_work": ("time down for work", SHARE),
    "enough_up": ("chance that enough units are up", SHARE),
    "expected_replacements": ("replacements, on average", ""),
    "failure_share": ("units that fail in service", SHARE),
    "fill_rate": ("jobs that find a part at once", SHARE),
    "gain": ("time saved", SHARE),
    "interval": ("time between inspections", TIME),
    "joint_confidence": ("confidence for every way of failing", SHARE),
    "late_share": ("warnings that come too late", SHARE),
    "level": ("reading at which to replace", ""),
    "mean_life": ("mean life", TIME),
    "missions": ("missions between services", ""),
    "missions_per_cycle": ("mean missions between services", ""),
    "more_at_this_rate": ("more replacements needed at this miss rate", ""),
    "more_misses": ("misses among the further replacements", ""),
    "more_replacements": ("more replacements needed, at best", ""),
    "net_present_value": ("net present value", MONEY),
    "one_sided_confidence": ("confidence with no upper limit", SHARE),
    "part_wait": ("mean wait for a part", TIME),
    "payback": ("payback", "years"),
    "precision": ("alerts that are true", SHARE),
    "present_cost": ("present cost", MONEY),
    "replacements_per_year": ("replacements a year", ""),
    "threshold": ("alarm threshold", TIME),
    "time_step": ("step of the simulation", TIME),
    "unavailability": ("unavailability", SHARE),
    "units_to_settle": ("more units that would settle it", ""),
    "verdict": ("answer: 1 is yes, 0 is cannot tell yet, and -1 is no", ""),
    "verified": ("requirement proven: 1 is yes, and 0 is no", ""),
    "work_time": ("mean length of a job", TIME),
    "yearly_failures": ("failures a year", ""),
    "yearly_fees": ("fees a year", MONEY),
    "yearly_saving": ("saving a year", MONEY),
}
"""By what stands after the dot. A key that is not here, such as `failures`, is plain words already."""
