"""How an alert log is scored, for `phmlens score` and for any study that reads one."""

import contextlib
import math
from datetime import date, datetime, timedelta
from functools import partial
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from ....core.errors import InputError
from ....core.inputs import TIME, Input, Inputs, Values

ALERT_LOG_GROUP = "Alert log"
# A study sets the supplier's claims aside once it has a log, and until then these settings have no effect.
_setting = partial(Input, group=ALERT_LOG_GROUP, applies=lambda values: values.get("claimed_detection") != "entered")
_ASK = {"auto": "Ask if it matters"}
_PERIOD = "trial_start", "trial_end"
_DateOrAge = Annotated[str, BeforeValidator(lambda value: value.isoformat() if isinstance(value, date) else value)]


class AlertLogInputs(Inputs):
    """Which alerts and failures count, and how near a failure an alert must be to foretell it."""

    warning_window: Annotated[
        float | Literal["auto"],
        _setting(
            "Warning window",
            "An alert foretells a failure that follows within this time, and is otherwise false.",
            unit=TIME,
            above=0,
            slider=(1, 90, 1),
            choices={"auto": "Suit it to the log"},
        ),
    ] = "auto"
    hold_time: Annotated[
        float | Literal["window"],
        _setting(
            "Hold time",
            "A unit's false alerts within this time of the first are one case. At 0 every alert counts.",
            unit=TIME,
            at_least=0,
            slider=(0, 90, 1),
            choices={"window": "The same as the window"},
        ),
    ] = "window"
    score_threshold: Annotated[
        float | Literal["auto"],
        _setting(
            "Score threshold",
            "A score at or above this raises an alert. Without one, the log's flag does; without a flag, 0.5 for a "
            "score from 0 to 1 that reaches it, or else the highest 1% of the scores.",
            choices={"auto": "Suit it to the log"},
        ),
    ] = "auto"
    score_direction: Annotated[
        Literal["auto", "high", "low"],
        _setting(
            "Danger is shown by",
            "For a health index, which falls as a unit wears, a score at or below the threshold raises the alert.",
            choices={**_ASK, "high": "A high score", "low": "A low score"},
        ),
    ] = "auto"
    monitored_units: Annotated[
        int,
        _setting(
            "Units in the trial",
            "All that were monitored, with any healthy ones that the files leave out. 0 stands for those in the "
            "files. It is not the size of the fleet to buy for.",
            at_least=0,
        ),
    ] = 0
    trial_start: Annotated[
        _DateOrAge,
        _setting(
            "Start of the trial",
            "When monitoring began: a date such as 2024-01-31, or an age if the log has ages. Empty for the first "
            "check or, in a list of alerts, the first alert or failure.",
        ),
    ] = ""
    trial_end: Annotated[
        _DateOrAge, _setting("End of the trial", "Its last day, or an age. Empty for the last check, alert or failure.")
    ] = ""
    unlogged_units: Annotated[
        Literal["auto", "missed", "left_out"],
        _setting(
            "Units with failures only",
            "For units that the list of failures names and the log does not.",
            choices={**_ASK, "missed": "Monitored, and missed", "left_out": "Not monitored"},
        ),
    ] = "auto"
    unalerted_faults: Annotated[
        Literal["auto", "detected", "left_out"],
        _setting(
            "Faults mended with no alert",
            "For faults that were found and mended in time, with no alert in the window before.",
            choices={**_ASK, "detected": "Found by the monitoring", "left_out": "Found in another way"},
        ),
    ] = "auto"
    clock_offset: Annotated[
        float | Literal["auto"],
        _setting(
            "Failures' clock ahead by",
            "In hours, against the clock of the alerts: -5 for failures in New York's winter time and alerts in UTC.",
            unit="h",
            at_least=-26,
            at_most=26,
            choices=_ASK,
        ),
    ] = "auto"
    alert_type: Annotated[
        str, _setting("Alert type", "The type of alert to count, or several with commas. Empty for all.")
    ] = ""
    component: Annotated[
        str, _setting("Component", "The component whose failures count, or several with commas. Empty for all.")
    ] = ""

    @classmethod
    def in_other_time_unit(cls, values: Values, factor: float) -> dict[str, Any]:
        """A trial's period is converted too, where it is given as ages."""
        converted = super().in_other_time_unit(values, factor)
        for name in _PERIOD:
            with contextlib.suppress(TypeError, ValueError):
                converted[name] = f"{float(values[name]) * factor:.15g}"
        return converted


def trial_period(inputs: AlertLogInputs, dated: bool, scale: float) -> tuple[float | None, float | None]:
    """Read the trial's start and end in the log's own time: days since 1970, or ages. A last day counts in full."""

    def read(name: str) -> float | None:
        if not (text := getattr(inputs, name).strip()):
            return None
        with contextlib.suppress(ValueError, OverflowError):
            if dated:
                rest_of_day = timedelta(seconds=86399 if name == "trial_end" and ":" not in text else 0)
                since = datetime.fromisoformat(text).replace(tzinfo=None) + rest_of_day - datetime(1970, 1, 1)
                return since / timedelta(days=1)
            if 0 <= float(text) < math.inf:
                return float(text) / scale
        form = "dates, so write a date such as 2024-01-31" if dated else "ages, so write an age such as 120"
        raise InputError(f"{inputs.title(name)} cannot be {text[:40]!r}. The log has {form}.")

    return read(_PERIOD[0]), read(_PERIOD[1])
