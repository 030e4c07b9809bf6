"""A solved problem, and solving it again with some inputs changed."""

import contextlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from ..core.bands import at_levels
from ..core.errors import InputError
from ..core.inputs import MONEY, Inputs
from ..core.study import Progress, Result, Study, no_progress
from ..core.units import in_common_unit
from ..data.records.columns.roles import Dataset
from ..data.records.predictions.log import PredictionLog
from ..decide.pricing import investment_names
from .ranges import Range, nearby_range, usual_variables, variables

ADVANTAGE, PROBLEM = "advantage", "problem"
Levels = Mapping[str, Any]
_RULE = ("alarm_intervals", "lead_intervals", "sudden_share")


@dataclass(frozen=True, eq=False)
class Baseline:
    """Where every tool starts. Changes apply to the inputs as used, with what a data file supplied."""

    study: Study[Any]
    result: Result[Any]
    data: Dataset | None = None
    fallback: str | None = None
    """The policy being judged, where it is not the verdict's: see `responding_to`."""
    in_full: bool = False
    """Whether to solve without the study's `estimate`, as a sweep does."""

    @classmethod
    def of(cls, study: Study[Any], inputs: Inputs | None = None, data: Dataset | None = None) -> "Baseline":
        """Solve a study, as the start for the tools.

        Args:
            study: From `get_study`.
            inputs: The study's inputs. Without them its defaults are used.
            data: What `read_data` returns, if the study is to use a file.

        Returns:
            The solved problem.

        Raises:
            InputError: If the study cannot solve it.
        """
        result = study.solve(inputs := inputs or study.inputs(), data)
        return cls(study, result, in_common_unit(inputs, data)[1])

    @property
    def inputs(self) -> Inputs:
        """The inputs as used, with what a file supplied."""
        inputs: Inputs = self.result.inputs
        return inputs

    @property
    def replays_log(self) -> bool:
        """Whether the verdict rests on a log's own predictions, whose errors `error_scale` can vary."""
        objective = self.study.objective
        if not (objective and isinstance(self.data, PredictionLog) and "error_scale" in self.inputs.declared()):
            return False
        return objective.candidate(self.result) == objective.candidates[0]

    def variables(self) -> list[str]:
        """List the numeric inputs that move the advantage."""
        idle = () if self.study.counts_investment else investment_names(self.study, is_new_fleet=False)
        return [name for name in variables(self.inputs) if name not in idle]

    def usual_variables(self) -> list[str]:
        """The inputs that the tools start from. With a replayed log, none of them calls for another model."""
        slow = self.study.slow_inputs(self.result)
        usual = [name for name in usual_variables(self.inputs) if name not in slow]
        if not self.replays_log:
            return usual
        declared = self.inputs.declared()
        prices = [name for name in usual if MONEY in declared[name].about.unit]
        return ["error_scale", *prices, *(name for name in _RULE if name in declared)]

    def usual_ranges(self) -> list[Range]:
        """Give the user's own ranges or, without any, a fifth either way on each of the usual inputs."""
        own = [name for name in self.inputs.ranges_in_use() if name in self.variables()]
        return [nearby_range(self.inputs, name) for name in own or self.usual_variables()]

    def solve(self, levels: Levels) -> Result[Any]:
        """Solve with inputs at these levels. Raises `InputError` if that is impossible, or has no finite result."""
        return self._solved(self._estimate or self.study.solve, levels)

    def costs(self, levels: Levels, over_time: bool = False) -> Result[Any]:
        """As `solve`, but the study may leave out all except its ranked policies' costs."""
        if not (costs := self.study.costs):
            return self.solve(levels)
        return self._solved(lambda inputs, data: costs(inputs, data, over_time), levels)

    def _solved(self, work: Callable[..., Result[Any]], levels: Levels) -> Result[Any]:
        start = self.inputs if self.in_full or not self.inputs.ranges else self.inputs.with_ranges({})
        inputs = start.replace(**at_levels(start, levels))
        try:
            result = work(inputs, self.data)
        except ArithmeticError as error:
            raise InputError(f"The result is not finite for these inputs ({error}).") from None
        for name in levels:
            if self.data and getattr(inputs, name) != getattr(result.inputs, name) == getattr(self.inputs, name):
                raise InputError(f"{inputs.title(name)} is fixed by {self.data.name}. Remove the file to vary it.")
        return result

    def candidate(self, result: Result[Any]) -> str:
        """The policy being judged in a `result` of this study."""
        assert self.study.objective
        return self.fallback or self.study.objective.candidate(result)

    def advantage(self, result: Result[Any]) -> float | None:
        """What prediction saves over the best alternative, or by how much the pass mark is exceeded."""
        if objective := self.study.objective:
            return objective.advantage(result, self.fallback)
        assert self.study.pass_mark
        key, mark = self.study.pass_mark
        reached = result.summary.get(key)
        return None if reached is None else float(reached - getattr(result.inputs, mark))

    def advantage_at(self, levels: Levels) -> float:
        """The `advantage` with inputs at these `levels`. Raises `InputError` if there is no result."""
        if (advantage := self.advantage(self.costs(levels) if levels else self.result)) is None:
            raise InputError("There is no result at this level.")
        return advantage

    def pays(self, advantage: float) -> bool:
        """A tie goes to the simpler alternative, but a pass mark need only be reached."""
        return advantage > 0 if self.study.objective else advantage >= 0

    def margin(self, advantage: float) -> float:
        """Give a number that is positive just where the decision pays, for the search."""
        return advantage or (1e-300 if self.pays(advantage) else 0.0)

    def outputs(self, result: Result[Any]) -> dict[str, float | None]:
        """The advantage, then the summary. A key that is also an input's name starts with `result.`."""
        taken = {*self.inputs.declared(), ADVANTAGE, PROBLEM}
        summary = {f"result.{key}" if key in taken else key: value for key, value in result.summary.items()}
        return {ADVANTAGE: self.advantage(result), **summary}

    def present_outputs(self) -> dict[str, float | None]:
        """The `outputs` that a tool gets at the present inputs. The study's `estimate` may leave some out."""
        return self.outputs(self.solve({}) if self._estimate else self.result)

    def trials(self, points: Sequence[Levels], progress: Progress = no_progress) -> pd.DataFrame:
        """A row of outputs for each point. An impossible one has none, and its `problem` says why."""
        rows, problems = [], []
        for done, levels in enumerate(points, 1):
            try:
                rows.append(self.outputs(self.solve(levels)))
                problems.append("")
            except InputError as error:
                rows.append({})
                problems.append(str(error))
            progress(done / len(points))
        columns = dict.fromkeys(key for row in (self.present_outputs(), *rows) for key in row)
        return pd.DataFrame(rows, columns=list(columns), dtype=float).assign(**{PROBLEM: problems})

    def responding_to(self, ranges: Sequence[Range]) -> "Baseline":
        """With the modelled policy being judged, if one of these inputs moves that and nothing in the verdict.

        A replayed log is what it is, whatever metrics are set, so only the metric model can say what they buy.
        """
        objective = self.study.objective
        if not objective or self.fallback:
            return self
        first, *others = (p for p in objective.candidates if self._measure(self.result, p) is not None)
        in_verdict = {first, *objective.alternatives}
        for name, low, high in ranges if others else ():
            moved = set()
            for level in {low, high, (low + high) / 2} - {self.inputs.level(name)}:
                with contextlib.suppress(InputError):
                    result = self.solve({name: level})
                    policies = (*in_verdict, others[0])
                    moved |= {p for p in policies if self._measure(result, p) != self._measure(self.result, p)}
                if moved & in_verdict:
                    break
            if moved == {others[0]}:
                return replace(self, fallback=others[0])
        return self

    @property
    def _estimate(self) -> Callable[..., Result[Any]] | None:
        return None if self.in_full else self.study.estimate

    def _measure(self, result: Result[Any], policy: str) -> float | None:
        assert self.study.objective
        return result.summary.get(f"{policy}.{self.study.objective.measure}")
