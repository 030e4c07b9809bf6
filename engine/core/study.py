"""What a study is, and what it returns."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Generic, TypeVar

import pandas as pd

from .arrays import Floats
from .case_rules import CaseRules
from .decision import Costs, Decision, saving_over
from .errors import InputError
from .inputs import Inputs, Values
from .outlook import Outlook
from .units import in_common_unit

InputsT = TypeVar("InputsT", bound=Inputs)
Summary = Mapping[str, float | None]
Numbers = dict[str, float | None]
Progress = Callable[[float], None]
"""Called with the share of the work that is done. It may raise, to stop the work."""


def no_progress(share: float) -> None:
    """Ignore progress, for callers that show none."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """Report a step's progress as the part of the whole work that runs from `start` to `end`."""
    return lambda share: progress(start + (end - start) * share)


class Caution(str):
    """A note that could change the decision. Pages show it beside the verdict."""

    __slots__ = ()


@dataclass(frozen=True)
class Result(Generic[InputsT]):
    """Named numbers, tidy tables and notes. A number that does not exist is None, and a note says why."""

    inputs: InputsT
    """The inputs as used, with any values from a data file filled in."""
    summary: Summary
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    decision: Decision | None = field(default=None, repr=False, compare=False)
    """For a study that ranks policies: the comparison behind the verdict. A quick `estimate` has none."""
    outlook: Outlook | None = field(default=None, repr=False, compare=False)
    """If any input is a range: the value over the ranges, and the action. The rest is for the middle values."""

    def __post_init__(self) -> None:
        for key, value in self.summary.items():
            if value is not None and not math.isfinite(value):
                raise ArithmeticError(f"{key} is {value}; a missing quantity must be None, with a note")

    def number(self, key: str) -> float:
        """Read a summary value that is known to exist."""
        value = self.summary[key]
        if value is None:
            raise KeyError(f"{key} does not exist for these inputs")
        return value

    @property
    def decided(self) -> Decision:
        """The decision of a result that is known to have one."""
        assert self.decision
        return self.decision


@dataclass(frozen=True)
class Objective:
    """How a study ranks its policies: by `<policy>.<measure>` in the summary, and lower is better."""

    measure: str
    label: str
    unit: str
    candidates: tuple[str, ...] = ("predictive",)
    """The policy being judged is the first of these that the summary holds."""
    alternatives: tuple[str, ...] = ("corrective", "scheduled")
    advantage_label: str = ""
    """What the advantage is called, if it has a better name than the saving in the measure."""
    fallback_note: str = ""
    """Why a tool judges the second candidate, if that is not because the first is a replayed log."""
    counts_investment: bool = False
    """Whether the measure and the verdict include the investment. Otherwise they count upkeep alone."""
    is_for_fleet: bool = False
    """Whether the study simulates the whole fleet, so that its measure is the fleet's and not one unit's."""

    def ranked(self, costs: Costs) -> tuple[str, str]:
        """Pick the candidate and the cheapest alternative. On a tie the earlier, simpler alternative wins."""
        alternatives = [policy for policy in self.alternatives if policy in costs]
        lowest = min(costs[policy] for policy in alternatives)
        best = next(policy for policy in alternatives if not saving_over(lowest, costs[policy]))
        return next(policy for policy in self.candidates if policy in costs), best

    def measures(self, result: Result[Any]) -> dict[str, float]:
        """Read the measure of each candidate and alternative that a result holds."""
        found = {p: result.summary.get(f"{p}.{self.measure}") for p in (*self.candidates, *self.alternatives)}
        return {policy: value for policy, value in found.items() if value is not None}

    def value(self, result: Result[Any], policy: str) -> float:
        """Read one policy's measure."""
        return result.number(f"{policy}.{self.measure}")

    def candidate(self, result: Result[Any]) -> str:
        """Name the policy that is judged."""
        return self.ranked(self.measures(result))[0]

    def best_alternative(self, result: Result[Any]) -> str:
        """Name the policy that it has to beat."""
        return self.ranked(self.measures(result))[1]

    def to_beat(self, result: Result[Any]) -> float:
        """Read the best alternative's measure."""
        return self.value(result, self.best_alternative(result))

    def advantage(self, result: Result[Any], policy: str | None = None) -> float:
        """Find what the candidate, or another policy, saves over the best alternative."""
        return saving_over(self.to_beat(result), self.value(result, policy or self.candidate(result)))


@dataclass(frozen=True)
class CostCourse:
    """One unit's expected cost up to each time, then a level rate for ever after."""

    times: Floats
    cumulative: Floats
    later_rate: float


@dataclass(frozen=True)
class Specification:
    """The inputs that make up a requirement on a supplier's algorithm."""

    metrics: tuple[str, ...]
    """Each gets a limit: its break-even with the others held."""
    conditions: tuple[str, ...]
    """The inputs that are stated beside the limits, as conditions of use."""
    measurement: str
    """How the metrics are measured, in plain text."""
    better: Mapping[str, int] = field(default_factory=dict)
    """1 for a metric that is better high, and -1 for one that is better low. No limit asks for a worse value."""
    why_more_helps: Mapping[str, str] = field(default_factory=dict)
    """For an input that one expects to be better low: a sentence to show when a tool finds that more of it helps."""


@dataclass(frozen=True)
class Preset:
    """A named example, with a story of one sentence and the inputs that make it."""

    label: str
    story: str
    changes: Values = field(default_factory=dict)
    """The inputs that differ from the defaults."""
    is_from_paper: bool = False
    """Whether it is the source paper's own case, which a page offers under a button of its own."""


@dataclass(frozen=True)
class Study(Generic[InputsT]):
    """A question: its inputs, its solver and its simulation, with what shared code needs to know about them.

    `solve` and `simulate` are pure, and both take `(inputs, data=None, progress=no_progress)`: the study's own
    `inputs`, what `read_data` returns for one of `file_kinds`, and a `Progress`. Anything else is an `InputError`.
    """

    name: str
    inputs: type[InputsT]
    solve: Callable[..., Result[InputsT]]
    simulate: Callable[..., Result[InputsT]]
    """An independent check on `solve`. A summary key that ends in `_se` is a standard error."""
    warm_up: Callable[[], object]
    """Compiles the kernels."""
    file_kinds: tuple[str, ...] = ()
    presets: tuple[Preset, ...] = ()
    objective: Objective | None = None
    cost_course: Callable[[Result[InputsT], str], CostCourse] | None = None
    quick_solve: Callable[..., Result[InputsT]] | None = None
    """Takes the place of `solve` in a drag, and may leave out what a page's first screen does not show."""
    estimate: Callable[..., Result[InputsT]] | None = None
    """As `solve`, without the verdict's checks, the notes and the draws. Tools, but not sweeps, call it instead."""
    costs: Callable[[InputsT, Any, bool], Result[InputsT]] | None = None
    """Given inputs and data: no more than the ranked policies' measure and `cost_rate`, for a search. With the third
    argument, also their costs over time, which a new fleet needs."""
    preview: Callable[[InputsT, Any], Values] | None = None
    """Given inputs and data: the changes that make a smaller, quicker solve, or none if the full one is quick."""
    price: Callable[[Result[InputsT], Any, Values, Collection[str]], Mapping[str, Floats]] | None = None
    """Given a result, its data, draws of inputs and some policies: their cost rates, with their settings held, in all
    draws at once. An impossible draw is NaN."""
    reprice: Callable[[Result[InputsT], InputsT, Any], Result[InputsT]] | None = None
    """For a study without `price`: given a result, other inputs and the data, its `costs` with the settings held."""
    slow_inputs: Callable[[Result[InputsT]], Collection[str]] = lambda result: ()
    """Given a result: the inputs that take so long to vary that no tool or memo tries them unasked."""
    range_step: Callable[..., Result[InputsT]] | None = None
    """Adds the `outlook`, as `decide.outlook.RangeStep` does. A study without one goes by the middle values."""
    specification: Specification | None = None
    pass_mark: tuple[str, str] | None = None
    """For a study that ranks no policies: a summary key, and the input that it must reach."""
    case_rules: CaseRules = field(default_factory=CaseRules)

    @property
    def counts_investment(self) -> bool:
        """Whether the study's own verdict includes the investment."""
        return bool(self.objective and self.objective.counts_investment)

    def __post_init__(self) -> None:
        for entry, step in (("solve", self.range_step), ("simulate", None)):
            object.__setattr__(self, entry, partial(_checked, getattr(self, entry), step, self))


def _checked(
    work: Callable[..., Result[InputsT]],
    range_step: Callable[..., Result[InputsT]] | None,
    definition: Study[InputsT],
    /,
    inputs: object,
    data: Any = None,
    progress: Progress = no_progress,
    is_quick: bool = False,
) -> Result[InputsT]:
    """Check the kinds of the inputs and the data, bring them to one unit of time, and solve or simulate.

    A solve that `is_quick` leaves out what finding out is worth, so that it can follow a drag.
    """
    study, model, kinds = definition.name, definition.inputs, definition.file_kinds
    if not isinstance(inputs, model):
        raise InputError(f"The {study} study needs its own inputs, not a {type(inputs).__name__}. Call its inputs().")
    if data is not None and getattr(type(data), "kind", None) not in kinds:
        is_file = hasattr(type(data), "holds")
        given = f"{data.name}, which was read as {data.holds}" if is_file else f"a {type(data).__name__} as its data"
        remedy = f"Give it what read_data returns for the kind {' or '.join(kinds)}." if kinds else "It takes no file."
        raise InputError(f"The {study} study cannot use {given}. {remedy}")
    work = definition.quick_solve if is_quick and definition.quick_solve else work
    in_one_unit, data, notes = in_common_unit(inputs, data)
    if ranges := in_one_unit.ranges:
        result = work(in_one_unit.with_ranges({}), data, part_of(progress, 0, 0.2))
        result = replace(result, inputs=result.inputs.with_ranges(ranges))
    else:
        result = work(in_one_unit, data, progress)
    if range_step:
        result = range_step(definition, result, data, ranges, part_of(progress, 0.2 if ranges else 1, 1), is_quick)
    return replace(result, notes=(*result.notes, *notes)) if notes else result
