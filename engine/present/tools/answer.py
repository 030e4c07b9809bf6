"""What opens a study's page and its part of the memo: the verdict, the headline figures and the main chart."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from typing import Any

from ...case.scenario import Scenario
from ...core.compute.cache import stage
from ...core.errors import InputError
from ...core.study import Result
from ...data.records.columns.roles import Dataset
from ...decide.business_case import BusinessCase
from ...explore.baseline import Baseline
from ...explore.business import business_case
from ...studies import get_study
from ..common.chart import Chart
from ..common.finding import Finding
from ..common.verdict import Headline, Verdict
from ..studies.presenter import presenter
from .business import with_investment
from .outlook import headlines_of, information_finding, middle_remark, verdict_of
from .overlay import Pin, same_units, with_pins
from .pilot import design_finding, needs_pass_mark, pass_mark_finding

_AT_MIDDLE = "This is at the middle of your ranges."


class Counted(Enum):
    """How an answer counts the investment."""

    BY_STUDY = auto()
    """The study's own figures are after it."""
    ADDED = auto()
    """The study's own figures are before it, and the answer adds it."""
    NOT_YET = auto()
    """It could be added, but its price or the length of a year is not known."""
    NEVER = auto()
    """The study does not say whether to buy."""


@dataclass(frozen=True, eq=False)
class Answer:
    """A study's result in words. It needs no session, so the page, a drag, the commands and the memo share it."""

    study: str
    result: Result[Any]
    pins: Sequence[Pin] = ()
    files: Sequence[str] = ()
    """The names of the files behind the result."""
    case_notes: Sequence[str] = ()
    data: Dataset | None = None
    has_price: bool = False
    """Whether the case gives a price for the investment."""

    @classmethod
    def of(cls, part: Scenario[Any], result: Result[Any], pins: Sequence[Pin] = ()) -> "Answer":
        """Make the answer of one study of a case, with the case's files, notes and investment."""
        files = [record.name for record in part.files]
        return cls(part.study, result, pins, files, part.notes, part.data, part.counts_investment)

    @cached_property
    def investment(self) -> Counted:
        """How the investment is counted. This is the only place where a presenter asks the study about it."""
        study = get_study(self.study)
        if study.counts_investment:
            return Counted.BY_STUDY
        if not (study.cost_course and presenter(self.study).says_whether_to_buy):
            return Counted.NEVER
        can_add = (self.has_price or self.result.outlook) and self.result.inputs.known_year
        return Counted.ADDED if can_add else Counted.NOT_YET

    @property
    def is_priced(self) -> bool:
        """Whether the answer counts the investment."""
        return self.investment in (Counted.BY_STUDY, Counted.ADDED)

    @property
    def judges_upkeep(self) -> bool:
        """Whether the study's verdict and headlines leave out an investment. With ranges they never do."""
        return self.investment in (Counted.ADDED, Counted.NOT_YET) and not self.result.outlook

    @cached_property
    def business_case(self) -> BusinessCase | None:
        """The business case behind a priced answer. A plan for a whole plant has none."""
        study = get_study(self.study)
        return business_case(Baseline(study, self.result, self.data)) if self.is_priced and study.cost_course else None

    @property
    def notes(self) -> tuple[str, ...]:
        """The notes on the case, followed by those on the result."""
        return (*self.case_notes, *self.result.notes)

    def verdict(self) -> Verdict:
        """The answer, with any file behind it. A Yes also says how the investment stands."""
        verdict = verdict_of(presenter(self.study), self.result)
        if self.judges_upkeep and verdict.tone != "bad":
            try:
                verdict = with_investment(verdict, self.business_case)
            except InputError:  # the business case itself says why
                verdict = with_investment(verdict, None)
        return replace(verdict, reason=self._with_files(verdict.reason))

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
    """Draw a pin's main chart. It is cached, since every frame of a drag needs it."""
    return presenter(study).main_chart(pin.result)
