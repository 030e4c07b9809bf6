"""Tables behind the charts. They are computed only when asked for."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy
from scipy import special

from ...core.arrays import Flags, Floats, Integers
from ...core.compute.threads import map_threads
from ...core.errors import InputError
from ...core.formatting import round_step
from ...core.study import Progress, Result, no_progress, part_of
from ...data.records.columns.roles import Dataset
from .evidence import with_evidence
from .failure_modes.confidence import find_modes
from .inputs import VerificationInputs
from .plan import Ending, Plan, Risk
from .rows import FloorPoint
from .simulation import simulate

_GRID_COLUMNS, _GRID_ROWS = 200, 40
_ZOOMED_FROM = 400
"""From this many misses the verifying region is a sliver, so the grid shows only the counts nearby."""
_CURVE_POINTS = 400
_MAP_CELLS = 60
_MOST_STEPS_DRAWN, _FIRST_MISSES_DRAWN = 2000, 100
_RISK_POINTS, _SIMULATED_POINTS = 60, 7


def _round_up(count: float) -> int:
    """Round up to a round number, so that an axis holds still while a slider moves."""
    step = round_step(count / 5)
    return math.ceil(math.ceil(count / step) * step)


def _counts(low: float, high: float, most: int) -> Integers:
    step = int(round_step(max((high - low) / most, 1)))
    return np.arange(int(max(low, 0) // step) * step, math.ceil(high) + 1, step)


def grid_axes(result: Result[VerificationInputs]) -> tuple[Integers, Integers]:
    """Choose the grid's counts, to cover the records and either the nearest pass or the end of a new trial."""
    inputs = result.inputs
    n, x = inputs.replacements, inputs.misses
    more, more_misses = int(result.summary["more_replacements"] or 0), int(result.summary["more_misses"] or 0)
    if not n and (trial := result.summary["trial.replacements"]):
        more, more_misses = int(trial), int(result.number("trial.misses_allowed"))
    elif more > 100 * max(n, 100):
        more = more_misses = 0
    if x >= _ZOOMED_FROM:
        rates = (x / n, 1 - inputs.lower, 1 - inputs.upper)
        margin = 0.3 * n * (max(rates) - min(rates)) + 3 * math.sqrt(x)
        low, high = n * min(rates) - margin, max(n * max(rates), x + more_misses) + margin
        span = min(n * (high - low) / (2 * x), n)
        return _counts(n - span, n + max(span, 1.2 * more), _GRID_COLUMNS), _counts(low, high, _GRID_ROWS)
    widest = _round_up(max(1.2 * (n + more), min(inputs.deadline, 3 * (n + more)), 20))
    tallest = _round_up(max(1.2 * (x + more_misses), widest * (1 - inputs.lower), 5))
    return _counts(0, widest, _GRID_COLUMNS), _counts(0, tallest, _GRID_ROWS)


def posterior(inputs: VerificationInputs) -> pd.DataFrame:
    """The density of the share avoided, averaged around each point since a prior can make it infinite at an end."""
    a, b = inputs.requirement.posterior(inputs.replacements, inputs.misses)
    low, high = special.betaincinv(a, b, [1e-4, 1 - 1e-4])
    bulk = np.linspace(low, high, _CURVE_POINTS // 2)
    low, high = min(low, inputs.lower), max(high, inputs.upper)
    whole = np.linspace(max(low - 0.1 * (high - low), 0), min(high + 0.1 * (high - low), 1), _CURVE_POINTS // 2)
    shares = np.unique([*whole, *bulk, inputs.lower, inputs.upper])
    reach = max(bulk[1] - bulk[0], 1e-9) / 2
    before, after = np.maximum(shares - reach, 0), np.minimum(shares + reach, 1)
    density = np.maximum(special.betainc(a, b, after) - special.betainc(a, b, before), 0) / (after - before)
    in_band = (inputs.lower <= shares) & (shares <= inputs.upper)
    return pd.DataFrame({"share_avoided": shares, "density": density, "in_band": in_band})


def miss_chances(inputs: VerificationInputs) -> pd.DataFrame:
    """The chance of each count of misses in these replacements at the true share, and whether it would verify."""
    n, miss = inputs.replacements, 1 - inputs.true_fraction
    reach = 4.5 * math.sqrt(n * miss * (1 - miss)) + 3
    x = _counts(n * miss - reach, min(n * miss + reach, n), _CURVE_POINTS)
    chance = scipy.stats.binom.pmf(x, n, miss)
    return pd.DataFrame({"misses": x, "chance": chance, "verifies": inputs.requirement.is_met(n, x)})


@dataclass(frozen=True, eq=False)
class PairMap:
    """The joint posterior of two modes' shares avoided, on a grid."""

    across: Floats
    up: Floats
    """The middles of the cells."""
    chances: Floats
    """The posterior mass in each cell, with a row for each of `up`."""


def pair_map(inputs: VerificationInputs, data: Dataset | None, first: int, second: int) -> PairMap:
    """Find the marginal joint posterior of two failure modes, given their rows in the table of modes."""
    if first == second:
        raise InputError("The map needs two different modes. Choose another for one of its sides.")
    inputs, evidence = with_evidence(inputs, data)
    modes = find_modes(inputs, evidence)
    assert modes.table is not None
    pair = modes.table.iloc[[first, second]]
    if modes.pooled:
        lowest = modes.pooled.lowest_plausible()[[first, second]]
    else:
        a, b = inputs.requirement.posterior(pair["replacements"].to_numpy(), pair["misses"].to_numpy())
        lowest = special.betaincinv(a, b, 1e-3)
    starts = np.clip(np.minimum(lowest, 1 - 1.2 * (1 - pair["lower"].to_numpy())), 0, 1 - 1e-6)
    edges = np.linspace(starts, 1, _MAP_CELLS + 1).T
    if modes.pooled:
        chances = modes.pooled.cell_chances(first, second, edges[0], edges[1])
    else:
        across, up = np.diff(special.betainc(a[:, None], b[:, None], edges))
        chances = np.outer(up, across)
    middles = (edges[:, 1:] + edges[:, :-1]) / 2
    return PairMap(middles[0], middles[1], chances)


@dataclass(frozen=True, eq=False)
class Growth:
    """The confidence along one recorded or simulated trial, and how the trial ended."""

    curve: pd.DataFrame
    ending: Ending
    simulated: bool

    @property
    def replacements(self) -> int:
        """The campaign's length."""
        return int(self.curve["replacements"].iloc[-1])

    @property
    def is_thinned(self) -> bool:
        """Whether the curve leaves some replacements out."""
        return len(self.curve) <= self.replacements


def growth(inputs: VerificationInputs, data: Dataset | None) -> Growth:
    """Confidence after each replacement in the file or, without one, in a simulated campaign."""
    inputs, evidence = with_evidence(inputs, data)
    plan, rng = Plan.of(inputs), np.random.default_rng(inputs.seed)
    missed = evidence.missed if evidence else rng.random(inputs.deadline) >= inputs.true_fraction
    ending = plan.ending(missed)
    counts = _steps_drawn(missed, ending)
    misses = np.append(0, np.cumsum(missed))[counts]
    curve = pd.DataFrame(
        {
            "replacements": counts,
            "misses": misses,
            "missed": np.append(False, missed)[counts],
            "confidence": plan.requirement.confidence(counts, misses),
            "floor": plan.floor(counts),
            "years": counts / inputs.replacements_per_year,
        }
    )
    if evidence and evidence.date is not None:
        curve = curve.drop(columns="years").assign(date=pd.Series(evidence.date[counts - 1]).where(counts > 0))
    return Growth(curve, ending, evidence is None)


def _steps_drawn(missed: Flags, ending: Ending) -> Integers:
    """Choose the steps to draw. A long campaign keeps an even spread, its start, its ending and some misses."""
    if len(missed) <= _MOST_STEPS_DRAWN:
        return np.arange(len(missed) + 1)
    spread = np.linspace(0, len(missed), _CURVE_POINTS).astype(int)
    early = np.geomspace(1, len(missed), _CURVE_POINTS).round().astype(int)
    misses = np.flatnonzero(missed) + 1
    some = np.append(misses[:_FIRST_MISSES_DRAWN], misses[:: len(misses) // _CURVE_POINTS + 1])
    return np.unique(np.concatenate([spread, early, some, some - 1, [step or 0 for step in ending]]))


def suggested_floor(inputs: VerificationInputs) -> tuple[FloorPoint, ...]:
    """Suggest a floor that is 0 for the first quarter of the campaign, and then rises to the required confidence."""
    points = {
        round(inputs.deadline * time): round(inputs.required_confidence * level, 6)
        for time, level in ((0.25, 0), (0.5, 0.2), (0.75, 0.5), (1, 1))
    }
    return tuple(FloorPoint(replacements=count, confidence=level) for count, level in points.items())


def _risk_span(inputs: VerificationInputs) -> tuple[float, float]:
    margin = 0.6 * (inputs.upper - inputs.lower)
    return max(inputs.lower - margin, 0.0), min(inputs.upper + margin, 1.0)


def risk_curve(inputs: VerificationInputs, data: Dataset | None, progress: Progress = no_progress) -> pd.DataFrame:
    """The plan's risks against the true share avoided. The band's ends are among the rows."""
    plan = Plan.of(inputs)
    shares = np.unique(
        [*np.linspace(*_risk_span(inputs), _RISK_POINTS), inputs.lower, inputs.upper, inputs.true_fraction]
    )
    plan.risk(inputs.true_fraction)  # traces the plan's regions once, before the threads want them
    risks = map_threads(plan.risk, shares.tolist(), progress)
    return pd.DataFrame(risks, columns=Risk._fields).assign(true_fraction=shares)[["true_fraction", *Risk._fields]]


def simulated_risks(inputs: VerificationInputs, data: Dataset | None, progress: Progress = no_progress) -> pd.DataFrame:
    """The simulated risks at a few true shares, with the chosen one last."""
    shares = [*np.linspace(*_risk_span(inputs), _SIMULATED_POINTS + 2)[1:-1].tolist(), inputs.true_fraction]
    rows = []
    for done, share in enumerate(shares):
        report = part_of(progress, done / len(shares), (done + 1) / len(shares))
        summary = simulate(inputs.replace(true_fraction=share), progress=report).summary
        rows.append({"true_fraction": share} | {key.removeprefix("plan."): value for key, value in summary.items()})
    return pd.DataFrame(rows)
