"""What users are shown of each kind of file: a description, a template and simulated examples."""

import io
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import pandas as pd

from . import simulated_records as simulated


@dataclass(frozen=True)
class Example:
    """A table that our own code simulates."""

    label: str
    file_name: str
    make: Callable[[], pd.DataFrame | dict[str, pd.DataFrame] | str]

    def content(self) -> bytes:
        """The table as a CSV file, or several as the sheets of a workbook."""
        if not isinstance(made := self.make(), dict):
            return (made if isinstance(made, str) else made.to_csv(index=False)).encode()
        with pd.ExcelWriter(file := io.BytesIO(), engine="xlsxwriter") as book:
            for name, rows in made.items():
                rows.to_excel(book, sheet_name=name, index=False)
        return file.getvalue()


LOG_EXAMPLES = (
    Example("A good algorithm (simulated)", "simulated_good_algorithm.csv", simulated.simulated_log),
    Example(
        "One that overrates some units (simulated)",
        "simulated_overrating_algorithm.csv",
        partial(simulated.simulated_log, error=0.7, persistence=0.92, bias=1.2),
    ),
)
ALERT_LIST_TEMPLATE = (
    "unit,date,alert_type\nP-03,2024-01-08,temperature\nP-01,2024-03-02,vibration\nP-02,2024-06-03,vibration\n"
    "P-01,2024-07-19,temperature\nP-03,2024-12-16,vibration\n"
)
_REGISTER_TEMPLATE = """\
Name,Units,MTBF (years),Wear-out pattern,Cost of a failure,Cost of planned work,Downtime after a failure (hours),\
Downtime for planned work (hours),Cost of downtime (per hour),Units in a group,Standby units in a group,\
Failures with no sign,A sign shows for (days),Rounds today every (days),Cost of a reading,Fitting a unit
Made-up pumps,20,4,1.3,20000,8000,96,24,1200,2,1,50%,30,30,25,700
Made-up compressors,2,3,1.5,150k to 300k,70000,240,72,5000,1,0,30%,25,,,20000
"""
DESCRIPTIONS = {
    "prediction_log": "One row for each prediction: the unit, its age, the predicted remaining life, and either the"
    " true remaining life or the age at failure. An outcome column may say which units were "
    "replaced or are still running.",
    "lives": "One row for each unit: its age, and whether it failed at that age or was still running. Or "
    "inspections, a life table, dates of installation and removal, or each unit's work orders.",
    "replacements": "One row for each replacement: whether it was made in time or after a failure and, if you "
    "have them, the date, the component and the failure mode.",
    "wear": "One row for each reading: the unit, the time and the measured level, and any repair since "
    "the last reading. Or a table of times against units, either way round.",
    "alert_log": "A trial of monitoring. Either one row for each check (unit, date, a score or an alert flag, "
    "and the date of any failure), or one row for each alert with the failures in a second file "
    "or sheet.",
    "failure_list": "One row for each failure during the trial: the unit and the date and, if you have them, the "
    "component and whether the fault was found and mended in time.",
    "register": "One row for each kind of equipment, with its name, MTBF, costs and downtimes. Prices may "
    "stand on a second sheet. Or an export of work orders, each with its unit, date and type.",
}
TEMPLATES = {
    "prediction_log": (
        "unit,age,predicted,actual\nA,100,310,300\nA,200,185,200\nA,300,110,100\n"
        "B,100,240,250\nB,200,160,150\nB,300,45,50\n"
    ),
    "lives": "time,status\n410,failed\n655,failed\n530,failed\n700,running\n",
    "replacements": (
        "date,outcome,component,mode\n2024-01-15,preventive,pump,seal\n2024-02-20,failed,pump,bearing\n"
        "2024-03-28,preventive,pump,seal\n"
    ),
    "wear": (
        "unit,time,level,repair\nA,0,0.0,\nA,50,21.5,\nA,100,48.0,\nA,150,44.5,28\n"
        "B,0,0.0,\nB,50,30.2,\nB,100,57.9,\nB,150,90.3,\n"
    ),
    "alert_log": (
        "unit,date,score,failure_date\n"
        "P-01,2024-01-01,0.05,2024-04-20\nP-01,2024-02-01,0.1,2024-04-20\nP-01,2024-03-01,0.3,2024-04-20\n"
        "P-01,2024-04-01,0.8,2024-04-20\nP-02,2024-01-01,0.1,\nP-02,2024-02-01,0.6,\nP-02,2024-03-01,0.1,\n"
        "P-02,2024-04-01,0.05,\nP-02,2024-05-01,0.1,\nP-02,2024-06-01,0.15,\n"
    ),
    "failure_list": (
        "unit,date,component,outcome\nP-01,2024-03-20,bearing,failed\nP-02,2024-06-11,seal,mended\n"
        "P-04,2024-09-02,bearing,failed\n"
    ),
    "register": _REGISTER_TEMPLATE,
}
"""By kind of file: a few rows for users to type over."""
EXAMPLES: dict[str, tuple[Example, ...]] = {
    "prediction_log": (
        *LOG_EXAMPLES,
        Example("Three models compared (simulated)", "simulated_three_models.csv", simulated.simulated_models),
    ),
    "lives": (Example("Lives of 80 units (simulated)", "simulated_lives.csv", simulated.simulated_lives),),
    "replacements": (
        Example("200 replacements (simulated)", "simulated_replacements.csv", simulated.simulated_replacements),
    ),
    "wear": (Example("Wear of 30 units (simulated)", "simulated_wear.csv", simulated.simulated_wear),),
    "alert_log": (
        Example("Risk scores of 100 pumps (simulated)", "simulated_scores.csv", simulated.simulated_scores),
        Example("Alerts and failures of 120 pumps (simulated)", "simulated_trial.xlsx", simulated.simulated_trial),
    ),
    "register": (
        Example("A made-up plant (simulated)", "simulated_register.csv", lambda: simulated.INVENTED_REGISTER),
    ),
}
