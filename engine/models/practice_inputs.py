"""The inputs that describe a real plant: today's practice, the failure modes, the standby and inspection rounds.

With none of them set, a unit fails in one way, always gives a sign, has no standby and runs to failure.
"""

from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from ..core.arrays import TIE
from ..core.errors import InputError, MissingInput
from ..core.formatting import percent_as_given
from ..core.inputs import MONEY, TIME, Input, Values
from ..core.rows import Row
from . import inputs as shared

TODAY = "Today's practice and standby"
MODES = "Signs of failure"
ROUNDS = "Inspection rounds"
OTHER_FAILURES, ALL_FAILURES = "Other failures", "All failures"
MOST_MODES = 20
_LARGEST_GROUP = 1000
_Share = Annotated[float, Field(strict=True, ge=0, le=1)]
_Amount = Annotated[float, Field(strict=True, ge=0, le=1e15)]


class FailureMode(Row):
    """One way in which a unit fails. What a row leaves blank is the case's own figure of that name."""

    example: ClassVar[str] = '{name = "Bearings", share = 0.3, sudden_share = 0.05, sign_time = 45}'
    times: ClassVar[tuple[str, ...]] = ("sign_time", "corrective_time", "preventive_time")
    takes_ranges: ClassVar[bool] = True

    name: Annotated[str, Field(max_length=60)] = ""
    share: _Share
    sudden_share: _Share | None = None
    sign_time: Annotated[float, Field(strict=True, ge=1e-15, le=1e15)] | None = None
    round_coverage: _Share | None = None
    corrective_cost: _Amount | None = None
    preventive_cost: _Amount | None = None
    corrective_time: _Amount | None = None
    preventive_time: _Amount | None = None
    monitored: Annotated[bool, Field(strict=True)] = True


_FROM_THE_CASE = tuple(name for name, field in FailureMode.model_fields.items() if field.default is None)


def mode_rows(values: Values) -> list[dict[str, Any]]:
    """Every failure mode among the `values`, with blanks filled in. Failures that the rows leave over give no sign."""
    whole = {name: values[name] for name in _FROM_THE_CASE} | {"name": ALL_FAILURES, "share": 1.0, "monitored": True}
    if not values["failure_modes"]:
        return [whole]
    rows: list[dict[str, Any]] = []
    for number, row in enumerate(values["failure_modes"], 1):
        cells = vars(row) if isinstance(row, Row) else row
        given = {name: cell for name, cell in cells.items() if cell is not None}
        rows.append(whole | given | {"name": cells.get("name", "").strip() or f"Mode {number}"})
    left_over = np.maximum(1 - sum(row["share"] for row in rows), 0)
    others = whole | {"name": OTHER_FAILURES, "share": left_over, "sudden_share": 1.0}
    return [*rows, others] if left_over.max() > TIE else rows


def share_input(label: str, help_text: str, group: str, **more: Any) -> Input:
    """The declaration of an input that is a share."""
    return Input(label, help_text, group=group, at_least=0, at_most=1, slider=(0, 1, 0.01), is_share=True, **more)


def _optional_time(label: str, help_text: str, group: str, slider: tuple[float, float, float], **word: str) -> Input:
    return Input(label, help_text, group=group, unit=TIME, above=0, slider=slider, choices=word)


def _has_rounds(values: Values) -> bool:
    return bool(values["round_cost"] != "none")


class PracticeInputs(shared.LifeInputs):
    """A class that inherits these also declares the life and the four costs and times."""

    observed_mtbf: Annotated[
        float | Literal["none"],
        _optional_time(
            "MTBF",
            "The mean time between failures of one unit, as your records show it under today's practice, downtime "
            "included. It sets the typical life.",
            TODAY,
            (100, 5000, 10),
            none="Not known",
        ),
    ] = "none"
    mtbf_counts: Annotated[
        Literal["repairs", "breakdowns"],
        Input(
            "MTBF counts",
            "Every job that renews the unit, planned or not, or only its failures in service.",
            group=TODAY,
            choices={"repairs": "All repairs", "breakdowns": "Only breakdowns"},
            applies=lambda values: values["observed_mtbf"] != "none",
        ),
    ] = "repairs"
    today_age: Annotated[
        float | Literal["never"],
        _optional_time(
            "Overhaul today at",
            "The age at which planned work renews a unit today.",
            TODAY,
            (100, 5000, 10),
            never="Never",
        ),
    ] = "never"
    today_interval: Annotated[
        float | Literal["never"],
        _optional_time(
            "Rounds today every",
            "The time between inspection rounds today, such as a vibration route.",
            TODAY,
            (1, 180, 1),
            never="Never",
        ),
    ] = "never"
    group_size: Annotated[
        int,
        Input(
            "Units in a group",
            "The units that share one duty, with their standby: 2 for a duty and standby pair.",
            group=TODAY,
            at_least=1,
            at_most=_LARGEST_GROUP,
        ),
    ] = 1
    group_standby: Annotated[
        int,
        Input(
            "Standby units in a group",
            "So many of a group may be down with no loss of output.",
            group=TODAY,
            at_least=0,
            at_most=_LARGEST_GROUP,
        ),
    ] = 0
    standby_reliability: Annotated[
        float,
        share_input(
            "Standby takes over",
            "The chance that the standby starts and carries the duty.",
            TODAY,
            applies=lambda values: values["group_standby"] != 0,
        ),
    ] = 0.98

    sudden_share: Annotated[float, shared.sudden_share(group=MODES)] = 0.0
    sign_time: Annotated[
        float | Literal["none"],
        _optional_time(
            "A sign shows for",
            "The mean time from the first sign of a fault to the failure: the P-F interval. No supplier warns earlier.",
            MODES,
            (1, 180, 1),
            none="Not known",
        ),
    ] = "none"
    failure_modes: Annotated[
        tuple[FailureMode, ...],
        Input(
            "Failure modes",
            "Rows of `name` and `share`, and optionally `sudden_share`, `sign_time`, `round_coverage`, the costs and "
            "times of a failure and of planned work, and `monitored`, which is false if the offer does not cover the "
            "mode. What a row omits is the case's. Failures that the rows leave over give no sign.",
            group=MODES,
        ),
    ] = ()

    round_cost: Annotated[
        float | Literal["none"],
        Input(
            "Cost of a reading",
            "One reading of one unit on a round. With this and the time for which a sign shows, rounds are priced as "
            "an alternative to monitoring.",
            group=ROUNDS,
            unit=MONEY,
            at_least=0,
            slider=(0, 500, 5),
            choices={"none": "No rounds"},
        ),
    ] = "none"
    round_interval: Annotated[
        float | Literal["best"],
        Input(
            "Time between rounds",
            "Set it if the interval is not free to choose. It holds for rounds alone and beside monitoring.",
            group=ROUNDS,
            unit=TIME,
            above=0,
            slider=(1, 180, 1),
            choices={"best": "Use the best interval"},
            applies=_has_rounds,
        ),
    ] = "best"
    round_coverage: Annotated[
        float,
        share_input(
            "Signs that rounds can see", "Those that the technique can see at all.", ROUNDS, applies=_has_rounds
        ),
    ] = 0.85
    round_detection: Annotated[
        float,
        share_input(
            "Chance that a round finds a sign",
            "The chance that one round finds such a sign.",
            ROUNDS,
            applies=_has_rounds,
        ),
    ] = 0.9
    round_false_share: Annotated[
        float,
        share_input(
            "False findings", "The readings that raise a false alert on a healthy unit.", ROUNDS, applies=_has_rounds
        ),
    ] = 0.02

    @classmethod
    def changed(cls, values: Values, changes: Values) -> dict[str, Any]:
        """An MTBF and a typical life each take the place of the other, and of a scale that was fitted."""
        if changes.get("observed_mtbf", "none") != "none":
            return super().changed(values, {"life_scale": values["life_scale"], **changes})
        return super().changed(values, changes) | ({"observed_mtbf": "none"} if "life_scale" in changes else {})

    @property
    def unmonitored_share(self) -> float:
        """The failures that no offer can catch: those that give no sign, and those of modes outside the offer."""
        rows = mode_rows(vars(self))
        return min(float(sum(row["share"] * (row["sudden_share"] if row["monitored"] else 1) for row in rows)), 1.0)

    def over_modes(self, name: str) -> float:
        """Average a cost or a time over the failure modes."""
        return float(sum(row["share"] * row[name] for row in mode_rows(vars(self))))

    def check_combination(self) -> None:
        """Refuse modes, a standby or an MTBF that cannot be, and ask for what today's rounds need."""
        super().check_combination()
        if len(self.failure_modes) > MOST_MODES:
            raise InputError(
                f"{self.title('failure_modes')} has {len(self.failure_modes)} rows. Keep at most {MOST_MODES}."
            )
        if (total := sum(mode.share for mode in self.failure_modes)) > 1 + TIE:
            raise InputError(
                f"The shares in {self.title('failure_modes')} add up to {percent_as_given(total)}, which is more than "
                "all failures. Lower them to 100% or less."
            )
        if self.group_standby >= self.group_size:
            raise InputError(
                f"{self.title('group_standby')} is {self.group_standby} in a group of {self.group_size}, which leaves "
                f"no unit on duty. Lower it, or count the standby in {self.title('group_size')}: a pair is 2 with 1."
            )
        self._check_mtbf()
        self._check_rounds()

    def _check_mtbf(self) -> None:
        if self.observed_mtbf == "none":
            return
        mtbf = f"{self.title('observed_mtbf')} cannot be {self.as_time(self.observed_mtbf)}"
        if self.mtbf_counts == "repairs" and self.today_age != "never" and self.observed_mtbf >= self.today_age:
            raise InputError(
                f"{mtbf} between repairs, since every unit is overhauled by {self.as_time(self.today_age)}. If it "
                f"leaves the overhauls out, set {self.title('mtbf_counts')} to only breakdowns."
            )
        downtime = self.over_modes("corrective_time")
        if self.observed_mtbf <= downtime:
            raise InputError(
                f"{mtbf}, since it includes the downtime after a failure, which is {self.as_time(downtime)}. Give it "
                "for one unit, and check the time unit of both."
            )

    def _check_rounds(self) -> None:
        if self.round_cost == "none":
            if self.today_interval != "never":
                raise MissingInput(f"To price today's rounds, enter {self.title('round_cost')}.")
            return
        rows = [
            row for row in mode_rows(vars(self)) if row["share"] * (1 - row["sudden_share"]) * row["round_coverage"]
        ]
        unknown = [row["name"] for row in rows if row["sign_time"] == "none"]
        if unknown and (self.today_interval != "never" or len(unknown) < len(rows)):
            where = f", for the case or for {', '.join(unknown)} in {self.title('failure_modes')}"
            raise MissingInput(f"To price rounds, enter {self.title('sign_time')}{where * bool(self.failure_modes)}.")
