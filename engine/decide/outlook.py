"""Deciding on rough figures: draw the ranges, price the chosen policies in each draw, and weigh finding out.

The policies' settings and the best alternative are chosen at the middle values, and held in every draw. The ranges are
independent, and their draws are seeded and quasi-random. Counts from a pilot update them by importance sampling.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import scipy
from scipy import special

from ..core.arrays import Floats
from ..core.compute.cache import shared_stage
from ..core.errors import InputError
from ..core.formatting import percent
from ..core.outlook import Action, Outlook, Pilot
from ..core.rough import RoughNumber
from ..core.study import Progress, Result, Study, part_of
from .business_case import appraise
from .information import information_values
from .pricing import courses_of, drawn_values, needs_solves
from .verdict import judge

Ranges = Mapping[str, RoughNumber]
Levels = Mapping[str, Floats]
DRAWS = 2048
_QUICK_DRAWS, _SOLVES, _QUICK_SOLVES = 1024, 128, 8
_ENOUGH_DRAWS, _MOST_ROUNDS, _WIDENING = 600, 8, 1.3


class Observed(NamedTuple):
    """What a pilot has shown."""

    ranges: Ranges
    """The ranges before it, of every input that is drawn."""
    log_likelihood: Callable[[Levels], Floats]
    note: str
    replaces_evidence: bool = False
    """Whether its counts are those of the study's file, whose own draws must then not be counted again."""


@dataclass(frozen=True)
class RangeStep:
    """The step that a study with costs runs after its solver, when any input is a range."""

    claims: Collection[str] = ()
    """The inputs that only a trial can reveal. Any other can be looked up."""
    observed: Callable[[Result[Any], Any, Ranges], Observed | None] = lambda result, data, ranges: None
    pilot: Callable[[Result[Any], Any, Levels, Floats, bool], Pilot] | None = None
    """Designs a pilot, given the result, the data, the draws, their values, and whether they hold the file's draws."""

    def __call__(
        self, study: Study[Any], result: Result[Any], data: Any, given: Ranges, progress: Progress, is_quick: bool
    ) -> Result[Any]:
        """Add the outlook to a result at the middle values. A quick one leaves out what finding out is worth."""
        observed, inputs = self.observed(result, data, given), result.inputs
        if not (ranges := observed.ranges if observed else inputs.ranges_in_use()):
            return result
        decision = result.decided
        if observed and observed.replaces_evidence:
            decision = replace(decision, evidence=replace(decision.evidence, draws={}))
        priced = replace(result, decision=decision)
        slow = needs_solves(study, inputs, ranges)
        count = _QUICK_DRAWS if is_quick and not observed else DRAWS
        solves = (_QUICK_SOLVES if is_quick else _SOLVES) if slow else count
        scores = (
            _posterior_scores(ranges, observed.log_likelihood)
            if observed
            else normal_scores(len(ranges))[:, :count].copy()
        )
        for row, name in enumerate(ranges):
            scores[row] = np.resize(scores[row, :solves], count) if name in slow else scores[row]
        levels = {name: rough.at(row) for (name, rough), row in zip(ranges.items(), scores, strict=True)}
        middle = _at_middle(study, priced, data)
        policies = middle.candidate, middle.alternative
        drawn = drawn_values(study, priced, data, policies, levels, count, part_of(progress, 0, 0.95))
        is_possible = np.isfinite(drawn.values)
        notes = [*([observed.note] if observed else []), *_left_out(is_possible, drawn.problems)]
        values = drawn.values[is_possible]
        judgement = judge(float(values.mean()), values, replace(decision.evidence, size=None, readings=1))
        outlook = Outlook(values, ranges, frozenset(self.claims), middle.value, judgement, solves)
        if not is_quick:
            worths = zip(ranges, information_values(values, scores[:, is_possible], solves), strict=True)
            outlook = replace(outlook, information=dict(sorted(worths, key=lambda pair: -pair[1])))
            pilot = (
                self.pilot(result, data, levels, drawn.values, bool(decision.evidence.draws)) if self.pilot else None
            )
            outlook = with_action(replace(outlook, pilot=pilot), inputs.lookup_cost)
        return with_outlook(result, outlook, *notes)


def with_outlook(result: Result[Any], outlook: Outlook, *notes: str) -> Result[Any]:
    """Put an outlook on a result, with its summary keys, its tables and any notes."""
    tables = {"information": pd.DataFrame(outlook.information.items(), columns=["input", "worth"])}
    tables |= {"pilots": outlook.pilot.designs, "pass_mark": outlook.pilot.pass_mark} if outlook.pilot else {}
    summary = {**result.summary, **outlook.summary()}
    return replace(
        result, summary=summary, tables={**result.tables, **tables}, notes=(*notes, *result.notes), outlook=outlook
    )


@shared_stage(keep=16)
def normal_scores(dimensions: int) -> Floats:
    """Give seeded, quasi-random standard normal scores, with a row of `DRAWS` for each dimension."""
    return np.ascontiguousarray(special.ndtri(scipy.stats.qmc.Sobol(dimensions, rng=0).random(DRAWS)).T)


def _at_middle(study: Study[Any], result: Result[Any], data: Any) -> Any:
    """Give the decision with the investment, which for a new fleet may have another alternative."""
    assert study.objective and study.estimate
    estimate, inputs = study.estimate, result.inputs

    def solve(**changes: float) -> Result[Any]:
        return estimate(inputs.replace(**changes), data) if changes else result

    courses = courses_of(study, solve, inputs, *result.decided.costs)
    return appraise(study.objective, result.decided, courses, inputs).decision


def _left_out(is_possible: Any, problems: tuple[str, ...]) -> list[str]:
    if is_possible.all():
        return []
    share = percent(1 - is_possible.mean(), 0)
    if is_possible.mean() < 0.5:
        raise InputError(
            f"The ranges are mostly impossible: {share} of their draws have no result. {problems[0]} Narrow them."
        )
    count = f"{np.count_nonzero(~is_possible):,} of {len(is_possible):,}"
    return [f"Of the draws from the ranges, {count} are impossible, and are left out. {problems[0]}"]


def with_action(outlook: Outlook, lookup_cost: float) -> Outlook:
    """Take whichever of buying, not buying, a look-up and the pilot has the greatest expected value."""
    gains: dict[str | None, float] = {
        name: worth - lookup_cost
        for name, worth in outlook.information.items()
        if not (outlook.pilot and name in outlook.claims)
    }
    gains |= {None: outlook.pilot_gain} if outlook.pilot else {}
    step, gain = max(gains.items(), key=lambda pair: pair[1], default=(None, 0.0))
    if gain > 0:
        return replace(outlook, action=Action.FIND_OUT, look_up=step, gain=gain)
    return replace(outlook, action=Action.BUY if outlook.expected_value > 0 else Action.DO_NOT_BUY)


def _posterior_scores(ranges: Ranges, log_likelihood: Callable[[Levels], Floats]) -> Floats:
    """Resample the scores by their likelihood.

    Where too few draws carry the weight, they are drawn again from a normal distribution fitted to those that do.
    """
    standard = normal_scores(len(ranges))
    centre, spread = np.zeros((len(ranges), 1)), np.eye(len(ranges))
    for _ in range(_MOST_ROUNDS):
        scores = centre + spread @ standard
        with np.errstate(all="ignore"):
            logs = log_likelihood(
                {name: rough.at(row) for (name, rough), row in zip(ranges.items(), scores, strict=True)}
            )
        logs = np.nan_to_num(logs + (standard**2 - scores**2).sum(axis=0) / 2, nan=-np.inf, neginf=-np.inf)
        if not np.isfinite(logs).any():
            raise InputError("The pilot's counts cannot happen with these figures. Check them, or widen the ranges.")
        weights = special.softmax(logs)
        if 1 / (weights @ weights) >= _ENOUGH_DRAWS:
            break
        flattened = weights  # so that one lucky draw does not decide where to look next
        while 1 / (flattened @ flattened) < min(_ENOUGH_DRAWS / 10, np.isfinite(logs).sum() / 2):
            flattened = special.softmax(logs := logs / 2)
        centre = (scores @ flattened)[:, None]
        covariance = (flattened * (scores - centre)) @ (scores - centre).T
        spread = _WIDENING * np.linalg.cholesky(covariance + 1e-9 * np.eye(len(ranges)))
    return np.asarray(scores[:, np.searchsorted(weights.cumsum()[:-1], (np.arange(DRAWS) + 0.5) / DRAWS)])
