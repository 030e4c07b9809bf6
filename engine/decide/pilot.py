"""The value of a pilot, by preposterior analysis of its three Poisson counts.

A pilot sees faults that it warned of in time, other faults, and false alerts. The counts depend on the unknowns only
through their three rates, so the value is first regressed on those, and the draws are gathered on a grid of them. For
each outcome, the sum over the grid of value times likelihood then says whether to buy, and the positive sums add up to
the pilot's worth. No outcome is sampled. Large counts are put in at most 48 classes.
"""

import itertools
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
from scipy import special

from ..core.arrays import Floats, Integers
from ..core.business_inputs import InvestmentInputs
from ..core.errors import InputError, MissingInput
from ..core.inputs import MONEY, Input
from ..core.outlook import Pilot
from .investment import Investment

PILOT = "Pilot"
COUNTS = ("pilot_caught", "pilot_missed", "pilot_false_alerts")
MONTHS = (3, 6, 9, 12, 18, 24, 30, 36)
_SIZES, _NODES, _CLASSES, _DEGREE = 12, 40, 48, 4
_NODE_SHARES = special.ndtr(np.linspace(-3.3, 3.3, _NODES - 2))
_MOST_ROWS = 60


def _count(label: str, help_text: str) -> Input:
    return Input(label, help_text, group=PILOT, at_least=0, at_most=1e9, choices={"none": "Not run yet"}, is_exact=True)


class PilotInputs(InvestmentInputs):
    """The pilot's price and design, and its counts once it has run."""

    pilot_cost: Annotated[
        float,
        Input(
            "Pilot's price before fitting",
            "Its own price, apart from fitting and fees for its units.",
            group=PILOT,
            unit=MONEY,
            at_least=0,
            is_exact=True,
        ),
    ] = 15_000.0
    pilot_units: Annotated[
        int | Literal["best"],
        Input(
            "Units in the pilot",
            "They are monitored while today's practice goes on.",
            group=PILOT,
            at_least=1,
            choices={"best": "The best number"},
            is_exact=True,
        ),
    ] = "best"
    pilot_months: Annotated[
        float | Literal["best"],
        Input(
            "Months of the pilot",
            "After these, the whole fleet is decided.",
            group=PILOT,
            above=0,
            at_most=600,
            choices={"best": "The best length"},
            is_exact=True,
        ),
    ] = "best"
    pilot_caught: Annotated[
        int | Literal["none"], _count("Faults warned of in time", "In the pilot: at least the response time ahead.")
    ] = "none"
    pilot_missed: Annotated[
        int | Literal["none"],
        _count(
            "Other faults",
            "In the pilot: missed or warned of too late, whether they broke the unit or a round found them.",
        ),
    ] = "none"
    pilot_false_alerts: Annotated[
        int | Literal["none"], _count("False alerts", "In the pilot, over all its units.")
    ] = "none"

    def check_combination(self) -> None:
        """Refuse a pilot that is larger than the fleet, and ask for the rest of its counts."""
        super().check_combination()
        missing = [name for name in (*COUNTS, "pilot_units", "pilot_months") if isinstance(getattr(self, name), str)]
        if missing and not set(missing) >= set(COUNTS):
            names = "; ".join(map(self.title, missing))
            raise MissingInput(f"A pilot that has run needs all of its figures. Give these too: {names}.")
        if self.pilot_units != "best" and self.pilot_units > self.fleet_size:
            raise InputError(
                f"{self.title('pilot_units')} cannot be {self.pilot_units:,}, since the fleet has {self.fleet_size:,}. "
                "Use best, or a smaller number."
            )

    def pilot_counts(self) -> tuple[Floats, float] | None:
        """Give the three counts and the unit-years behind them, or None until all have been entered."""
        entered = [getattr(self, name) for name in (*COUNTS, "pilot_units", "pilot_months")]
        if any(isinstance(figure, str) for figure in entered):
            return None
        return np.array(entered[:3], float), entered[3] * entered[4] / 12


def log_likelihoods(rates: Floats, counts: Floats, unit_years: Floats | float) -> Floats:
    """Give rows for the number of faults, the share of them that was caught, and the false alerts, up to constants."""
    (caught, missed, false), faults = counts, rates[0] + rates[1]
    fault_years, quiet_years = np.broadcast_to(unit_years, 2)
    return np.array(
        [
            special.xlogy(caught + missed, faults) - faults * fault_years,
            special.xlogy(caught, rates[0] / faults) + special.xlogy(missed, rates[1] / faults),
            special.xlogy(false, rates[2]) - rates[2] * quiet_years,
        ]
    )


class Preposterior:
    """The draws of the value, gathered on a grid of the three rates that a pilot can see.

    Args:
        values: The net present value in each draw.
        rates: Rows of faults warned of in time, other faults and false alerts, for each unit and year.
    """

    def __init__(self, values: Floats, rates: Floats) -> None:
        self.mean_rates = rates.mean(axis=1)
        self.nodes = [np.unique(np.quantile(rate, [0, *_NODE_SHARES, 1], method="nearest")) for rate in rates]
        places = np.array(
            [np.interp(r, nodes, np.arange(len(nodes))) for r, nodes in zip(rates, self.nodes, strict=True)]
        )
        below, shape = places.astype(int), tuple(map(len, self.nodes))
        smooth, grids = _regressed(values, rates), np.zeros((2, np.prod(shape)))
        for corner in itertools.product((0, 1), repeat=3):
            upper = np.array(corner)[:, None]
            shares = np.where(upper, places - below, 1 - places + below).prod(axis=0) / len(values)
            cells = np.ravel_multi_index(tuple(below + upper), shape, mode="clip")
            grids += [np.bincount(cells, weights, grids.shape[1]) for weights in (shares, shares * smooth)]
        self.chance, self.value = grids.reshape(2, *shape)

    def outcome(self, unit_years: float, fitting: float) -> tuple[float, float]:
        """Give E max(E[V | counts] + fitting, 0), and the chance of buying."""
        likelihoods = [
            np.diff(special.pdtr(_class_tops(nodes * unit_years)[:, None], nodes * unit_years), axis=0, prepend=0)
            for nodes in self.nodes
        ]
        gains, chances = (_summed(grid, likelihoods) for grid in (self.value + fitting * self.chance, self.chance))
        return float(gains[gains > 0].sum()), float(chances[gains > 0].sum())

    def pass_mark(self, unit_years: float, fitting: float) -> pd.DataFrame:
        """Tabulate the most false alerts at which to buy, for the likely counts of failures and of those caught.

        It is -1 where no count is low enough, and infinite where every likely one is.
        """
        expected = unit_years * self.mean_rates[:2].sum()
        spread = 2.5 * np.sqrt(expected) + 0.3 * expected
        step = int(np.ceil((expected + spread) / _MOST_ROWS))
        failures = np.arange(max(int((expected - spread) / step), 0) * step, expected + spread + step, step).astype(int)
        pairs = [(total, caught) for total in failures for caught in range(0, total + 1, step)]
        false = _spread_counts(_class_tops(self.nodes[2] * unit_years)[-2], 400)
        counts = np.array([(caught, total - caught) for total, caught in pairs]).T
        in_time, other = (_relative_likelihood(counts[at], self.nodes[at] * unit_years) for at in (0, 1))
        at_most = special.pdtr(false[:, None], self.nodes[2] * unit_years)
        gain = self.value + fitting * self.chance
        # The best limit gains the most over all the counts up to it, so that an unlikely count cannot decide it.
        earned = np.einsum("pj,pjk->pk", other, np.tensordot(in_time, gain, 1)) @ at_most.T
        best = earned.max(axis=1)
        most = np.where(best <= 0, -1, np.where(earned[:, -1] >= best, np.inf, false[earned.argmax(axis=1)]))
        return pd.DataFrame(pairs, columns=["failures", "caught"]).assign(most_false_alerts=most)


def best_pilot(values: Floats, rates: Floats, inputs: PilotInputs, group_size: int = 1) -> Pilot:
    """Price pilots of whole groups over 3 to 36 months, and return the best one that the inputs allow."""
    analysis, investment = Preposterior(values, rates), Investment.of(inputs)
    groups = max(inputs.fleet_size // group_size, 1)
    sizes = np.minimum(group_size * _round_counts(groups), inputs.fleet_size).tolist()
    units, months = ([] if own == "best" else [own] for own in (inputs.pilot_units, inputs.pilot_months))
    rows: list[tuple[Any, ...]] = []
    for size, length in itertools.product(sorted({*sizes, *units}), sorted({*MONTHS, *months})):
        years, fitting = length / 12, size * investment.installation_cost
        gain, chance = analysis.outcome(size * years, fitting)
        cost = inputs.pilot_cost + fitting + size * years * investment.unit_fee
        rows.append((size, length, gain / (1 + investment.discount_rate) ** years - cost, cost, chance))
    allowed = [row for row in rows if [row[0]] == (units or [row[0]]) and [row[1]] == (months or [row[1]])]
    size, length, value, cost, chance = max(allowed, key=lambda row: row[2])
    unit_years, designs = (
        size * length / 12,
        pd.DataFrame([row[:4] for row in rows], columns=["units", "months", "value", "cost"]),
    )
    caught, missed, false = (unit_years * analysis.mean_rates).tolist()
    mark = analysis.pass_mark(unit_years, size * investment.installation_cost)
    return Pilot(size, length, value, cost, chance, caught + missed, false, designs, mark)


def _regressed(values: Floats, rates: Floats) -> Floats:
    """Estimate the mean of the value given the rates, by a polynomial in their square roots."""
    roots = np.sqrt(rates[np.ptp(rates, axis=1) > 1e-9 * rates.max(axis=1)])
    scores = (roots - roots.mean(axis=1, keepdims=True)) / roots.std(axis=1, keepdims=True) / 2
    rows = range(len(scores))
    factors = [
        list(term) for size in range(_DEGREE + 1) for term in itertools.combinations_with_replacement(rows, size)
    ]
    terms = np.column_stack([scores[term].prod(axis=0) for term in factors])
    return np.asarray(terms @ np.linalg.lstsq(terms, values, rcond=1e-7)[0])


def _class_tops(means: Floats) -> Floats:
    """Give the highest count in each class. The last class is open, and the others are even in the count's root."""
    highest = means[-2 if len(means) > 2 else -1]
    return np.append(_spread_counts(highest + 4 * np.sqrt(highest) + 2, _CLASSES - 1), np.inf)


def _spread_counts(highest: float, most: int) -> Integers:
    if highest < most:
        return np.arange(int(highest) + 1)
    return np.unique(np.round(np.linspace(0, np.sqrt(highest), most) ** 2).astype(np.int64))


def _relative_likelihood(counts: Integers, means: Floats) -> Floats:
    """Give each count's (row's) Poisson likelihood at each mean, over its greatest, so that none underflows."""
    logs = special.xlogy(counts[:, None], np.maximum(means, 1e-300)) - means
    return np.asarray(np.exp(logs - logs.max(axis=1, keepdims=True)))


def _summed(grid: Floats, likelihoods: list[Floats]) -> Floats:
    """Sum a grid of rates against the chance of each outcome, one axis at a time."""
    for likelihood in likelihoods:
        grid = np.tensordot(grid, likelihood, (0, 1))
    return grid


def _round_counts(highest: int) -> Integers:
    """Give at most a dozen round numbers up to the highest, which is among them."""
    round_ones = np.outer(10 ** np.arange(16), [1, 1.5, 2, 3, 4, 5, 6, 8]).ravel().astype(np.int64)
    wanted = np.geomspace(max(highest / 40, 1), highest, _SIZES)[:-1]
    nearest = round_ones[np.abs(np.log(round_ones / wanted[:, None])).argmin(axis=1)]
    return np.unique([*nearest[nearest < highest], highest])
