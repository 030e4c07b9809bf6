"""One kind of equipment with its monitoring, in one draw or many, ready to be priced."""

import copy
import hashlib
import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from ...core.arrays import TIE, Floats, Integers
from ...core.business_inputs import year_of
from ...core.compute.cache import shared_stage, stage
from ...core.compute.threads import map_threads
from ...core.errors import InputError
from ...core.inputs import LARGEST, Inputs, Values
from ..distributions import Discrete, Distribution, Lognormal, Weibull
from ..practice_inputs import PracticeInputs, mode_rows
from ..search import rising_roots
from . import kernel
from .optimum import Optimum, Search, best_settings
from .priced import Priced, Setting

MOST_FALSE_ALERTS = 1e6
"""A year, for each unit."""
OFFER_INPUTS = frozenset(("detection", "mean_warning", "false_alerts_per_year", "quoted_precision", "acted_share"))
"""They leave the life and the policies without monitoring as they are."""
_OFFER_AND_RESPONSE = OFFER_INPUTS | {"response_time"}
_ABSENT = PracticeInputs.defaults() | {"life": "weibull", "quoted_precision": "none"}
_SHARES = special.ndtr(np.linspace(7, -8.2, 1200))
_QUARTILES = np.array([0.75, 0.5, 0.25])
_NO_TIMES, _NO_WEIGHTS = np.empty(0), np.empty((1, 0))
_DRAWS_TO_A_THREAD = 256
_REPLACED_BY = {"observed_mtbf": "life_scale", "quoted_precision": "false_alerts_per_year"}


class _LifeTable(NamedTuple):
    log_ages: Floats
    survival: Floats
    log_quartiles: Floats


def _standard_log_ages(shares: Floats) -> Floats:
    """A row for the Weibull and one for the lognormal, each with a shape and a scale of 1."""
    return np.array([np.log(-np.log(shares)), -special.ndtri(shares)])


_FORMULAS = _LifeTable(
    np.column_stack([np.full(2, -np.inf), _standard_log_ages(_SHARES)]),
    np.concatenate([[1.0], _SHARES[:-1], [0.0]]),
    _standard_log_ages(_QUARTILES),
)


@stage(keep=1)
def _observed_table(life: Discrete) -> _LifeTable:
    """Each age stands twice: before and after its step."""
    steps = np.append(life.survival(life.times), 0.0)
    with np.errstate(divide="ignore"):
        ages, quartiles = np.log(np.append(0.0, np.repeat(life.times, 2))), np.log(life.outlived_by(_QUARTILES))
    return _LifeTable(ages[None], np.repeat(steps, 2)[:-1], quartiles[None])


@shared_stage(keep=16)
def _matched_scales(*key: Hashable, find: Callable[[], Floats]) -> Floats:
    return find()


@dataclass(frozen=True, eq=False)
class LoggedAlerts:
    """What a trial showed. Where that is more than the failure modes allow, the trial is believed."""

    caught_share: float
    """Of all failures."""
    mean_warning: float
    times: Floats | None = None
    """The ascending warning times, which `mean_warning` among the inputs stretches. None if they are lognormal."""
    weights: Floats | None = None
    """The weights of those times, adding up to 1: one row, or a row for each draw."""


class PilotView(NamedTuple):
    """What a pilot would count in each draw, whether or not anyone acts on its alerts."""

    fault_rate: Floats
    """For each unit and unit of time: the rate of failures under today's age limit alone."""
    timely_share: Floats
    """Of all faults, those warned of at least the response time ahead."""
    false_alert_rate: Floats
    """For each unit and unit of time."""


class Asset:
    """The life, prices, failure modes, standby, rounds and monitoring of one unit.

    Any number among the `values`, or in a row of `failure_modes`, may be an array with one value for each draw, and
    so may `life`. Nothing is checked. A draw whose modes add up to more than the whole, or whose MTBF or precision
    cannot be met, is priced as NaN.

    Args:
        values: The inputs of the alerts study by name, with `use_per_year` worked out.
        observed_life: Takes the place of the life among the values.
        log: What a trial showed.
    """

    def __init__(self, values: Values, observed_life: Discrete | None = None, log: LoggedAlerts | None = None) -> None:
        self.values, self.observed_life, self.log = {**_ABSENT, **values}, observed_life, log
        self._rows = mode_rows(self.values)
        cells = (cell for row in (self.values, *self._rows) for cell in row.values())
        self.draws = max((cell.size for cell in cells if type(cell) is np.ndarray), default=1)
        self._life_table = _observed_table(observed_life) if observed_life else _FORMULAS
        self._logged = _NO_TIMES, _NO_WEIGHTS
        if log and log.times is not None and log.weights is not None:
            self._logged = np.ascontiguousarray(log.times), np.ascontiguousarray(np.atleast_2d(log.weights))
            self.draws = max(self.draws, len(self._logged[1]))
        self._units, self._modes = self._packed_units(), self._packed_modes()
        self._units["scale"][self._modes["share"].sum(axis=1) > 1 + TIE] = np.nan
        if not (observed_life or _is_word(self.values["observed_mtbf"])):
            self._match_mtbf()
        self._pack_offer()

    @classmethod
    def of(cls, inputs: Inputs, observed_life: Discrete | None = None, log: LoggedAlerts | None = None) -> "Asset":
        """The asset that a study's `inputs` describe. Raises `InputError` if they cannot be met."""
        year = year_of(inputs, vars(inputs)["use_per_year"])
        return cls(vars(inputs) | {"use_per_year": year}, observed_life, log).checked(inputs)

    def checked(self, inputs: Inputs) -> "Asset":
        """Return this asset of one draw, or raise `InputError` if its MTBF or quoted precision cannot be met."""
        if not self.life_scale[0] <= LARGEST:
            raise InputError(
                f"No life gives an {inputs.title('observed_mtbf')} of {inputs.as_time(self.values['observed_mtbf'])} "
                "under today's practice, whose overhauls and false findings renew units sooner. If it leaves those "
                f"out, set {inputs.title('mtbf_counts')} to only breakdowns."
            )
        precision = self.values["quoted_precision"]
        if not _is_word(precision) and not self.false_alerts_per_year[0] <= MOST_FALSE_ALERTS:
            raise InputError(
                f"No rate of false alerts up to {MOST_FALSE_ALERTS:,.0f} a year gives a "
                f"{inputs.title('quoted_precision')} of {precision:g} on this life. Raise it, or enter the rate."
            )
        return self

    def changed(self, log: LoggedAlerts | None = None, /, **changes: Any) -> "Asset":
        """With other values or draws of some inputs, and perhaps another `log`.

        A scale replaces an observed MTBF, and a rate of false alerts a quoted precision. Otherwise those two are
        matched anew in each draw. A `life` replaces an observed one.
        """
        values = self.values | {name: "none" for name, by in _REPLACED_BY.items() if by in changes} | changes
        is_one_draw = self.draws == 1 and not log and np.ndarray not in map(type, changes.values())
        # Only through today's rounds can the response time move the life that an MTBF stands for.
        if not (is_one_draw and changes.keys() <= (OFFER_INPUTS if self.today.interval else _OFFER_AND_RESPONSE)):
            return Asset(values, None if "life" in changes else self.observed_life, log or self.log)
        other = copy.copy(self)  # a search tries many offers on the same life and prices
        other.values, other._units, other._modes = values, _copied(self._units), _copied(self._modes)
        other._units["response_time"] = values["response_time"]
        other._pack_offer()
        return other

    def price(self, plan: Mapping[str, Setting]) -> dict[str, Priced]:
        """Price each policy of a `plan` in every draw, with its setting held."""
        settings = list(dict.fromkeys(plan.values()))
        totals, cycles = self._run(settings, np.array([[one.age or math.inf] for one in settings], float))
        return {
            policy: Priced(settings[at], self._units, self._modes, totals[:, at, 0], cycles[:, at, :, 0])
            for policy, at in zip(plan, map(settings.index, plan.values()), strict=True)
        }

    def priced(self, setting: Setting) -> Priced:
        """Price one `setting` in every draw."""
        return self.price({"": setting})[""]

    def cost_rates(self, monitoring: int, intervals: Sequence[float] | Floats, ages: Floats) -> Floats:
        """The cost rate by draw, interval of rounds and age limit, where infinity is never."""
        count = len(intervals)
        rows = np.full(count, float(monitoring)), np.array(intervals, float), ages[None].repeat(count, 0)
        totals, _ = kernel.price_settings(self._units, self._modes, *self._life_table, *self._logged, *rows)
        return totals[..., kernel.COST_RATE]

    def best_settings(self, search: Search) -> tuple[Optimum, Optimum]:
        """Search the first draw for the best setting without rounds, and the best with them."""
        return best_settings(self._units, self._modes, *self._life_table, *self._logged, search)

    def pilot_view(self) -> PilotView:
        """What a pilot would count in each draw."""
        plan = {"limited": Setting(self.today.age), "monitored": Setting(monitoring=kernel.MONITORED)}
        heeded = self if np.all(self.values["acted_share"] == 1) else self.changed(acted_share=1.0)
        limited, monitored = heeded.price(plan).values()
        faults = limited.failure_share / limited.running_time
        return PilotView(faults, monitored.timely_share, heeded._units["false_alert_rate"])

    def late_share(self, response_times: Floats | None = None) -> Floats:
        """Of the supplier's warnings, those shorter than the response time or than each of some others."""
        changes: dict[str, Any] = {"detection": 1.0, "acted_share": 1.0, "false_alerts_per_year": 0.0}
        if not self.catchable_share:
            changes |= {"sudden_share": 0.0, "failure_modes": ()}
        if response_times is not None:
            changes |= {"response_time": response_times}
        asset = self.changed(**changes, life_scale=self.life_scale[0])
        timely = asset.priced(Setting(monitoring=kernel.MONITORED)).timely_share
        return np.asarray(np.clip(np.round(1 - timely / asset.catchable_share, 12), 0, 1))

    @cached_property
    def today(self) -> Setting:
        """Today's practice. Like every setting, it is the same in all draws."""
        times = self.values["today_age"], self.values["today_interval"]
        middles = (np.median(time) if type(time) is np.ndarray else time for time in times)
        age, interval = (None if _is_word(time) else float(time) for time in middles)
        return Setting(age, interval)

    @property
    def life_scale(self) -> Floats:
        """In each draw: as given, or as it follows from the observed MTBF."""
        return np.asarray(self._units["scale"])

    @cached_property
    def life(self) -> Distribution:
        """The life in the first draw."""
        family, power, scale = (float(self._units[name][0]) for name in ("family", "power", "scale"))
        return self.observed_life or (Lognormal(power, scale) if family else Weibull(1 / power, scale))

    @property
    def false_alerts_per_year(self) -> Floats:
        """In each draw: as given, or as they follow from the quoted precision."""
        return np.full(self.draws, self.values["false_alerts_per_year"], float)

    @cached_property
    def covered_share(self) -> Any:
        """Of all failures, those that give a sign and that the offer covers."""
        return sum(row["share"] * _covered(row) for row in self._rows)

    @cached_property
    def catchable_share(self) -> Any:
        """Of all failures, those of which `detection` speaks: the `covered_share`, or more if a trial caught more."""
        return np.maximum(self.covered_share, self.log.caught_share if self.log else 0.0)

    @cached_property
    def longest_warning(self) -> float:
        """The mean warning beyond which a supplier's claim makes no difference, since no sign shows for longer."""
        limits = [float(np.max(self._warning_limit(row))) for row in self._rows if np.any(_covered(row) * row["share"])]
        return max(limits, default=math.inf)

    def sign_times(self, monitoring: int) -> list[float]:
        """List the sign times of modes in which rounds, if they have a price, could find what monitoring misses."""
        if _is_word(self.values["round_cost"]):
            return []
        modes = self._modes[0]
        unseen = modes["share"] * (modes["visible"] - modes["caught"] * (monitoring == kernel.MONITORED))
        return list(modes["sign_time"][(unseen > TIE) & np.isfinite(modes["sign_time"])].tolist())

    @property
    def mode_names(self) -> list[str]:
        """In the order of `Priced.costs_by_mode`."""
        return [row["name"] for row in self._rows]

    def _run(self, settings: Sequence[Setting], ages: Floats, draws: Integers | None = None) -> tuple[Floats, Floats]:
        units, modes, (times, weights) = self._units, self._modes, self._logged
        if draws is not None:
            units, modes, weights = units[draws], modes[draws], weights[draws] if len(weights) > 1 else weights
        monitoring = np.array([one.monitoring for one in settings], float)
        intervals = np.array([one.interval or math.inf for one in settings], float)

        def price(part: slice) -> tuple[Floats, Floats]:
            logged = times, weights[part] if len(weights) > 1 else weights
            return kernel.price_settings(
                units[part], modes[part], *self._life_table, *logged, monitoring, intervals, ages
            )

        if len(units) <= _DRAWS_TO_A_THREAD:
            return price(slice(None))
        parts = [slice(start, start + _DRAWS_TO_A_THREAD) for start in range(0, len(units), _DRAWS_TO_A_THREAD)]
        totals, cycles = zip(*map_threads(price, parts), strict=True)
        return np.concatenate(totals), np.concatenate(cycles)

    def _packed_units(self) -> Any:
        values, units = self.values, np.zeros(self.draws, (np.record, kernel.UNIT))
        for name in kernel.UNIT_INPUTS:
            units[name] = _number(values[name], 0.0)
        if self.observed_life:
            units["family"], units["power"], units["scale"] = 0, 1, 1
        else:
            units["family"] = is_lognormal = values["life"] == "lognormal"
            units["power"] = values["life_shape"] ** (2 * is_lognormal - 1.0)
            units["scale"] = values["life_scale"]
        return units

    def _packed_modes(self) -> Any:
        modes = np.zeros((self.draws, len(self._rows)), (np.record, kernel.MODE))
        for mode, row in zip(modes.T, self._rows, strict=True):
            for name in (*kernel.MODE_PRICES, "share"):
                mode[name] = row[name]
            mode["sign_time"] = _number(row["sign_time"], math.inf)
            mode["visible"] = (1 - row["sudden_share"]) * row["round_coverage"]
        return modes

    def _pack_offer(self) -> None:
        values, caught, warnings = self.values, self._modes["caught"], self._modes["warning"]
        detection, acted, beyond = values["detection"], values["acted_share"], 0.0
        if self.log:  # what it caught beyond the signs that the modes allow is spread over the other failures
            of_all, covered = detection * self.catchable_share, self.covered_share
            detection = np.minimum(of_all / np.maximum(covered, TIE), 1)
            beyond = np.maximum(of_all - covered, 0) / np.maximum(1 - covered, TIE)
        for at, row in enumerate(self._rows):
            caught[:, at] = (_covered(row) * (detection - beyond) + beyond) * acted
            warnings[:, at] = np.minimum(values["mean_warning"], self._warning_limit(row))
        if self.log and len(self._logged[0]):
            warnings[:] = warnings / self.log.mean_warning if self.log.mean_warning else 1.0
        if not _is_word(values["quoted_precision"]):
            values["false_alerts_per_year"] = self._false_alerts_for_precision() * values["use_per_year"]
        self._units["false_alert_rate"] = values["false_alerts_per_year"] * acted / values["use_per_year"]

    def _warning_limit(self, row: Values) -> Any:
        sign_time = _number(row["sign_time"], math.inf)
        return np.maximum(sign_time, self.log.mean_warning) if self.log else sign_time

    def _match_mtbf(self) -> None:
        """Set each draw's scale so that today's practice gives the observed MTBF."""
        units, today, mtbf = self._units, self.today, np.broadcast_to(self.values["observed_mtbf"], self.draws)
        counts_repairs, power = self.values["mtbf_counts"] == "repairs", units["power"]
        running = mtbf - (self._modes["share"] * self._modes["corrective_time"]).sum(axis=1)
        mean_over_scale = np.where(units["family"], np.exp(power**2 / 2), special.gamma(1 + power))
        is_possible = np.isfinite(units["scale"]) & (mtbf < (today.age if counts_repairs and today.age else math.inf))
        if today == Setting():
            units["scale"] = np.where(is_possible & (running > 0), running / mean_over_scale, np.nan)
            return

        def log_ratio(priced: Priced, draws: Integers) -> Floats:
            return np.asarray(np.log(priced.mtbf(self.values["mtbf_counts"]) / mtbf[draws]))

        def scales() -> Floats:
            self._match("scale", np.where(is_possible, mtbf / mean_over_scale, np.nan), today, log_ratio)
            return self.life_scale.copy()

        if self.draws == 1:
            scales()
            return
        # The offer is not packed yet, and costs play no part, so a drag of either finds its draws' scales again.
        parts = (rows[name] for rows in (units, self._modes) for name in rows.dtype.names if not name.endswith("_cost"))
        figures = hashlib.sha256(b"".join(part.tobytes() for part in (*parts, mtbf))).digest()
        units["scale"] = _matched_scales(figures, today, counts_repairs, find=scales)

    def _false_alerts_for_precision(self) -> Any:
        """The rate in each draw that gives the quoted precision, with every alert acted on and no age limit."""
        heeded = Asset(
            self.values
            | {"acted_share": 1.0, "quoted_precision": "none", "observed_mtbf": "none", "life_scale": self.life_scale},
            self.observed_life,
            self.log,
        )
        odds = np.broadcast_to(1 / self.values["quoted_precision"] - 1, self.draws)
        monitored = Setting(monitoring=kernel.MONITORED)
        heeded._units["false_alert_rate"] = 0.0
        quiet = heeded.priced(monitored)
        start = odds * quiet.true_alerts / quiet.running_time

        def log_ratio(priced: Priced, draws: Integers) -> Floats:
            return np.asarray(np.log(priced.false_alerts / (odds[draws] * priced.true_alerts)))

        heeded._match("false_alert_rate", np.where(start > 0, start, np.nan), monitored, log_ratio)
        rates = np.where(start == 0, 0.0, heeded._units["false_alert_rate"])
        return rates if self.draws > 1 else rates[0]

    def _match(
        self, field: str, start: Floats, setting: Setting, log_ratio: Callable[[Priced, Integers], Floats]
    ) -> None:
        """Set a `field` of each draw so that `log_ratio` is zero under a `setting`, or to NaN where nothing does."""
        ages = np.array([[setting.age or math.inf]])

        def tried(logs: Floats, draws: Integers) -> Floats:
            self._units[field][draws] = np.exp(logs)
            totals, cycles = self._run([setting], ages, draws)
            priced = Priced(setting, self._units[draws], self._modes[draws], totals[:, 0, 0], cycles[:, 0, :, 0])
            return log_ratio(priced, draws)

        with np.errstate(all="ignore"):
            self._units[field] = np.exp(rising_roots(tried, np.log(start)))


def _copied(records: Any) -> Any:
    """Copy records as one block, since NumPy would copy them field by field."""
    return records.view(float).copy().view(records.dtype)


def _is_word(value: object) -> bool:
    """Whether an input that may be a number is "none" or "never" instead."""
    return isinstance(value, str)


def _number(value: Any, otherwise: float) -> Any:
    return otherwise if _is_word(value) else value


def _covered(row: Values) -> Any:
    """Of a mode's failures, those that give a sign which the offer could catch."""
    return (1 - row["sudden_share"]) * row["monitored"]
