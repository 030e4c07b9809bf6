"""The inputs of every study of alerts: the model's own, and those that take its figures from an alert log."""

from typing import Annotated, Any, Literal, get_args

from ..core.inputs import Input, Values
from ..fitting.scores.alerts.inputs import ALERT_LOG_GROUP, AlertLogInputs
from ..models.warning_inputs import WarningInputs

LoggedName = Literal["detection", "mean_warning", "warning_variation", "false_alerts_per_year"]
FROM_LOG: tuple[LoggedName, ...] = get_args(LoggedName)
Claim = float | Literal["entered"]


def _claim(name: str) -> Input:
    about = WarningInputs.declared()[name].about
    return Input(
        f"{about.label}, as claimed",
        f"The supplier's figure, to set beside an alert log's. It starts as what was entered for “{about.label}”. Once "
        "it is a number, setting that input asks what if, in place of the log's figure.",
        group=ALERT_LOG_GROUP,
        unit=about.unit,
        at_least=about.at_least,
        at_most=about.at_most,
        is_share=about.is_share,
        choices={"entered": "As entered"},
        applies=lambda values: values[f"claimed_{name}"] != "entered",
    )


class MonitoredInputs(WarningInputs, AlertLogInputs):
    """The warning-time model's inputs, with those that take its figures from an alert log."""

    claimed_detection: Annotated[Claim, _claim("detection")] = "entered"
    claimed_mean_warning: Annotated[Claim, _claim("mean_warning")] = "entered"
    claimed_warning_variation: Annotated[Claim, _claim("warning_variation")] = "entered"
    claimed_false_alerts_per_year: Annotated[Claim, _claim("false_alerts_per_year")] = "entered"
    from_log: Annotated[
        tuple[LoggedName, ...],
        Input(
            "Taken from the log",
            "What a loaded alert log supplies, in place of the claims. Without the variation of warnings, their times "
            "are lognormal and not those observed.",
            group=ALERT_LOG_GROUP,
            choices={name: name for name in FROM_LOG},
        ),
    ] = FROM_LOG

    @property
    def overrides_log(self) -> bool:
        """Whether the user has set a figure that an alert log would supply."""
        return set(self.from_log) != set(FROM_LOG)

    @classmethod
    def changed(cls, values: Values, changes: Values) -> dict[str, Any]:
        """Before a log is loaded, a figure that is set is a claim. Afterwards it overrides the log's."""
        updated = super().changed(values, changes)
        if "from_log" not in changes:
            quotes = changes.get("quoted_precision", "none") != "none"
            touched = {*changes, "false_alerts_per_year"} if quotes else changes.keys()
            updated["from_log"] = tuple(
                name for name in values["from_log"] if name not in touched or values[f"claimed_{name}"] == "entered"
            )
        return updated
