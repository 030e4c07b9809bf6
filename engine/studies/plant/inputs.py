"""The plant's inputs: one budget, one offer, and what was typed over the register."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field, create_model

from ...core.business_inputs import BUSINESS_GROUP, year_of
from ...core.inputs import MONEY, Declared, Input, Inputs, Values
from ...core.rows import Row
from ...data.records.register.dataset import FIGURES, PAID_ONCE, TIME_POWERS
from ...models import inputs as shared
from ...models.practice_inputs import PracticeInputs
from ...models.warning_inputs import OFFER, WarningInputs

BLANKS, SIMULATION = "Blanks in the register", "Simulation"
ASKED = ("corrective_cost", "preventive_cost", "corrective_time", "preventive_time", "downtime_cost")
"""No row can be priced without these. The input `default_NAME` serves the rows that lack one."""
BORROWED = (
    "detection",
    "mean_warning",
    "false_alerts_per_year",
    "quoted_precision",
    "response_time",
    "warning_variation",
    "acted_share",
    "needless_share",
    "age_limit",
    "check_cost",
)
"""The offer and the response, which are kept with the alerts study."""
ROW_PRICES = ("installation_cost", "unit_fee", "discount_rate", "years")
"""A row may give these too, but they change no policy's settings."""
OF_A_ROW = ": "


class UnitInputs(WarningInputs, PracticeInputs):
    """One row of the register, as the alerts study would take it."""

    def as_given(self) -> dict[str, Any]:
        """The values for that study. The scale is left out where the MTBF sets it."""
        idle = ("from_lives", *(() if self.observed_mtbf == "none" else ("life_scale",)))
        return {name: value for name, value in self if name not in idle}


class _Typed(Row):
    example: ClassVar[str] = '{name = "Compressors", corrective_cost = 220000}'

    name: Annotated[str, Field(max_length=220)]
    change: Literal["edit", "add", "remove"] = "edit"
    of_example: bool = False
    """It was typed over the example, so it says nothing of a user's own row of that name."""


_CELLS: dict[str, Any] = dict.fromkeys(FIGURES, (float | tuple[float, float] | str | None, None))
TypedRow: Any = create_model("TypedRow", __base__=_Typed, __module__=__name__, **_CELLS)
"""What was typed for one row of the register. Empty text blanks the file's cell, and two numbers are a range."""

_ALERTS = WarningInputs.declared()
_EXAMPLE = WarningInputs.defaults()


def _as_in_alerts(name: str, **changes: Any) -> Input:
    return replace(_ALERTS[name].about, **changes)


def _for_blanks(name: str) -> Input:
    about = _ALERTS[name].about
    return replace(
        about,
        label=f"{about.label}, where blank",
        help=f"For every row of the register that gives none. {about.help}",
        group=BLANKS,
        choices={"none": "Not given"},
    )


class PlantInputs(Inputs):
    """What holds for the whole plant. A row's own figure takes the place of one of the same name."""

    time_unit: Annotated[str, _as_in_alerts("time_unit")] = _EXAMPLE["time_unit"]
    currency: Annotated[str, _as_in_alerts("currency")] = _EXAMPLE["currency"]
    budget: Annotated[
        float | Literal["none"],
        Input(
            "Budget",
            "The most that may be spent at the start: the up-front cost and all fitting. Yearly costs are not in it.",
            group=OFFER,
            unit=MONEY,
            at_least=0,
            slider=(0, 500_000, 5000),
            is_exact=True,
            choices={"none": "No limit"},
        ),
    ] = "none"
    detection: Annotated[float, _as_in_alerts("detection")] = _EXAMPLE["detection"]
    mean_warning: Annotated[float, _as_in_alerts("mean_warning")] = _EXAMPLE["mean_warning"]
    false_alerts_per_year: Annotated[float, _as_in_alerts("false_alerts_per_year")] = _EXAMPLE["false_alerts_per_year"]
    quoted_precision: Annotated[float | Literal["none"], _as_in_alerts("quoted_precision")] = "none"
    response_time: Annotated[float, _as_in_alerts("response_time")] = _EXAMPLE["response_time"]
    development_cost: Annotated[float, _as_in_alerts("development_cost")] = _EXAMPLE["development_cost"]
    warning_variation: Annotated[float, _as_in_alerts("warning_variation")] = _EXAMPLE["warning_variation"]
    acted_share: Annotated[float, _as_in_alerts("acted_share")] = _EXAMPLE["acted_share"]
    needless_share: Annotated[float, _as_in_alerts("needless_share")] = _EXAMPLE["needless_share"]
    age_limit: Annotated[float | Literal["best", "never"], _as_in_alerts("age_limit")] = "best"
    check_cost: Annotated[float, _as_in_alerts("check_cost", group=_ALERTS["acted_share"].about.group)] = _EXAMPLE[
        "check_cost"
    ]

    running_cost: Annotated[float, _as_in_alerts("running_cost", slider=(0, 200_000, 1000))] = _EXAMPLE["running_cost"]
    installation_cost: Annotated[float, _as_in_alerts("installation_cost")] = _EXAMPLE["installation_cost"]
    unit_fee: Annotated[float, _as_in_alerts("unit_fee", group=BUSINESS_GROUP)] = _EXAMPLE["unit_fee"]
    discount_rate: Annotated[float, _as_in_alerts("discount_rate")] = _EXAMPLE["discount_rate"]
    years: Annotated[float, _as_in_alerts("years")] = _EXAMPLE["years"]
    lookup_cost: Annotated[float, _as_in_alerts("lookup_cost")] = _EXAMPLE["lookup_cost"]
    use_per_year: Annotated[float, _as_in_alerts("use_per_year", group=BUSINESS_GROUP)] = 0.0

    default_corrective_cost: Annotated[float | Literal["none"], _for_blanks("corrective_cost")] = "none"
    default_preventive_cost: Annotated[float | Literal["none"], _for_blanks("preventive_cost")] = "none"
    default_corrective_time: Annotated[float | Literal["none"], _for_blanks("corrective_time")] = "none"
    default_preventive_time: Annotated[float | Literal["none"], _for_blanks("preventive_time")] = "none"
    default_downtime_cost: Annotated[float | Literal["none"], _for_blanks("downtime_cost")] = "none"
    unstated_unit: Annotated[
        Literal["ask", "minutes", "hours", "days", "weeks", "months", "years"],
        Input(
            "Unit of the other times",
            "For a register that states the unit of some times and rates, but not of others.",
            group=BLANKS,
            choices={"ask": "Not given"}
            | {unit: unit.capitalize() for unit in ("minutes", "hours", "days", "weeks", "months", "years")},
        ),
    ] = "ask"
    rows: Annotated[
        tuple[TypedRow, ...],
        Input(
            "Typed rows",
            "Figures that take the place of the register's, each with the `name` of its row and under the name of a "
            'column. With `change = "add"` it is a new row, and with `"remove"` the row is left out.',
            group=BLANKS,
        ),
    ] = ()
    cycles: Annotated[
        int,
        Input(
            "Simulated lives",
            "For the simulation that checks the solver. They are shared among the rows, with at least 1,000 for each.",
            group=SIMULATION,
            at_least=1000,
            at_most=100_000_000,
        ),
    ] = 200_000
    seed: Annotated[int, shared.seed(group=SIMULATION)] = 1

    @classmethod
    def changed(cls, values: Values, changes: Values) -> dict[str, Any]:
        """A false-alert rate that is set takes the place of a quoted precision."""
        sets_rate = "false_alerts_per_year" in changes and "quoted_precision" not in changes
        return super().changed(values, changes) | ({"quoted_precision": "none"} if sets_rate else {})

    @classmethod
    def in_other_time_unit(cls, values: Values, factor: float) -> dict[str, Any]:
        """The typed rows hold rates and ranges as well as times."""
        rows = tuple(
            {column: scaled_cell(cell, factor ** TIME_POWERS.get(column, 0)) for column, cell in dict(row).items()}
            for row in values["rows"]
        )
        return super().in_other_time_unit(values, factor) | {"rows": rows}

    @classmethod
    def item(cls, name: str) -> Declared:
        """Look up an input, or a row's own figure, which is named like `Compressors: corrective_cost`."""
        row, _, column = name.rpartition(OF_A_ROW)
        if not row:
            return super().item(name)
        item = UnitInputs.item(column)
        return replace(item, name=name, about=replace(item.about, label=f"{item.about.label}, {row[:40]}"))

    def leading_inputs(self) -> tuple[str, ...]:
        """The claims, the response and what is paid once."""
        return (*BORROWED[:3], "response_time", *PAID_ONCE, *(() if self.budget == "none" else ("budget",)))

    @property
    def year(self) -> float:
        """A unit's use in a year, in the time unit. Raises `InputError` if that is not known."""
        return year_of(self, self.use_per_year)


def scaled_cell(cell: Any, factor: float) -> Any:
    """A number or a range times a factor. Text and blanks stay as they are."""
    if factor == 1:
        return cell
    if isinstance(cell, Mapping):
        return {end: scaled_cell(number, factor) for end, number in cell.items()}
    if isinstance(cell, list | tuple):
        return tuple(scaled_cell(end, factor) for end in cell)
    return float(f"{cell * factor:.15g}") if isinstance(cell, int | float) else cell
