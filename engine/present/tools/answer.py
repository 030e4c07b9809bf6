"""What opens a study's page and its part of the memo: the verdict, the headline figures and the main chart."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from ...case.scenario import Scenario
from ...core.compute.cache import stage
from ...core.errors import InputError
from ...core.study import Result
from ...decide.business_case import BusinessCase
from ...explore.baseline import Baseline
from ...explore.business import business_case
from ...studies import get_study
from ..common.chart import Chart
from ..common.finding import Finding
from ..common.verdict import Headline, Verdict
from ..studies.presenter import presenter
from .business import with_investment
from .comparison import Pin, same_units
from .outlook import headlines_of, information_finding, middle_remark, verdict_of
from .overlay import with_pins
from .pilot import design_finding, needs_pass_mark, pass_mark_finding

_AT_MIDDLE = "This is at the middle of your ranges."


@dataclass(frozen=True, eq=False)
class Answer:
    """A study's result in words. It needs no session, so the page, a drag, the commands and the memo share it."""

    study: str
    result: Result[Any]
    pins: Sequence[Pin] = ()
    files: Sequence[str] = ()
    """The names of the files behind the result."""
    case_notes: Sequence[str] = ()
    appraise: Callable[[], BusinessCase | None] = lambda: None
    """Gives the business case, if the user has entered an investment. It is called only if the verdict needs it."""

    @classmethod
    def of(cls, part: Scenario[Any], result: Result[Any], pins: Sequence[Pin] = ()) -> "Answer":
        """Make the answer of one study of a case, with the case's files, notes and investment."""
        files = [record.name for record in part.files]
        return cls(part.study, result, pins, files, part.notes, partial(_of_case, part, result))

    @property
    def notes(self) -> tuple[str, ...]:
        """Those on the case, and then the result's."""
        return (*self.case_notes, *self.result.notes)

    def verdict(self) -> Verdict:
        """The answer, with any file behind it. A Yes also says how the investment stands."""
        words, study = presenter(self.study), get_study(self.study)
        verdict = verdict_of(words, self.result)
        leaves_it_out = study.cost_course and not (study.counts_investment or self.result.outlook)
        if leaves_it_out and words.says_whether_to_buy and verdict.tone != "bad":
            verdict = with_investment(verdict, self._investment())
        return replace(verdict, reason=self._with_files(verdict.reason))

    def _investment(self) -> BusinessCase | None:
        try:
            return self.appraise()
        except InputError:  # the business case itself says why
            return None

    def _with_files(self, reason: str) -> str:
        unnamed = [name for name in self.files if name not in reason]
        return f"{reason.removesuffix('.')} (from {' and '.join(unnamed)})." if unnamed else reason

    def headlines(self) -> list[Headline]:
        """The figures under the verdict."""
        return headlines_of(presenter(self.study), self.result)

    def findings(self) -> list[Finding]:
        """List what every memo holds and the command line prints: any ranges' findings, and then the study's own."""
        own, found = presenter(self.study).findings(self.result), self.result.outlook
        if not (found and found.information):
            return own
        pilot = [design_finding(self.result), pass_mark_finding(self.result)] if needs_pass_mark(self.result) else []
        at_middle = [replace(each, sentence=f"{_AT_MIDDLE} {each.sentence}") for each in own]
        return [information_finding(self.result), *pilot, *at_middle]

    def main_chart(self) -> tuple[Chart, str]:
        """The main chart with the pins over it, and what to say under it."""
        words, inputs = presenter(self.study), self.result.inputs
        pinned = {
            pin.name: _chart_of(pin, self.study) if same_units(pin.result.inputs, inputs) else None for pin in self.pins
        }
        drawn, remark = with_pins(words.main_chart(self.result), pinned)
        basis = f"This is {middle_remark(self.result)}" if self.result.outlook else ""
        return drawn, " ".join(filter(None, (basis, words.caption(self.result), remark)))


@stage(keep=1)
def _chart_of(pin: Pin, study: str) -> Chart:
    """Kept, since every frame of a drag draws it."""
    return presenter(study).main_chart(pin.result)


def _of_case(part: Scenario[Any], result: Result[Any]) -> BusinessCase | None:
    return business_case(Baseline(part.definition, result, part.data)) if part.counts_investment else None
