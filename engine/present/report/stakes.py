"""The money at stake in a study's decision, and the range that is honest for it."""

from dataclasses import dataclass, replace
from functools import cached_property

from ...core.errors import InputError
from ...core.formatting import percent_as_given, round_figure
from ...decide.business_case import BusinessCase
from ...explore.business import business_case
from ...explore.turning_points import Swing, TurningPoint, Value, swings, together, turning_points
from ..common.money import before_fees, payback_headline, period_of, rounded_range
from ..common.ranking import Outcome, chance_in_words, outcome_of, tone_of
from ..common.verdict import Headline
from ..tools import labels
from .chapter import Chapter

MOST_CHANGES = 3


@dataclass(frozen=True, eq=False)
class Stakes:
    """What the `lead` study's decision is worth: with the investment if that can be `priced`, or else without."""

    lead: Chapter
    priced: BusinessCase | None
    obstacle: str = ""
    """Why a study that has costs is not priced."""

    @classmethod
    def of(cls, lead: Chapter) -> "Stakes":
        """With the business figures of the `lead` study's case."""
        if not lead.study.cost_course:
            return cls(lead, None)
        try:
            return cls(lead, business_case(lead.baseline))
        except InputError as error:
            return cls(lead, None, str(error))

    @cached_property
    def worth(self) -> Value:
        """The figure whose sign decides."""
        return Value(self.lead.baseline, bool(self.priced))

    @cached_property
    def swings(self) -> list[Swing]:
        """Empty if the study has nothing to judge yet."""
        return [] if self.lead.baseline.advantage(self.lead.result) is None else swings(self.worth)

    @cached_property
    def turning_points(self) -> list[TurningPoint]:
        """The nearest few."""
        return turning_points(self.worth, self.swings)[:MOST_CHANGES]

    @property
    def outcome(self) -> Outcome:
        """Whether to go ahead."""
        if self.priced:
            return Outcome(self.priced.judgement.verdict)
        if objective := self.lead.study.objective:
            return outcome_of(self.lead.result, objective)
        return Outcome.YES if self.lead.answer.verdict().tone == "good" else Outcome.CANNOT_TELL

    @property
    def only_defers(self) -> bool:
        """Whether a new fleet gains within the period, though the study says No for the long run."""
        return bool(self.priced and self.priced.only_defers)

    @property
    def only_comes_later(self) -> bool:
        """Whether a new fleet saves nothing within the period, though the study's estimate does in the long run."""
        return bool(self.priced and self.priced.savings <= 0 < self.lead.result.decided.saving)

    @cached_property
    def interval(self) -> tuple[float, float] | None:
        """Of the worth, 95%, if a data file leaves it in doubt."""
        lead = self.lead
        if not (lead.data and lead.study.objective):
            return None
        return (self.priced or lead.result.decided).judgement.interval

    @property
    def is_measured(self) -> bool:
        """Whether the range is that of a log. Lives alone leave the prediction untested, so theirs is too narrow."""
        return bool(self.lead.log and self.interval)

    @cached_property
    def range(self) -> tuple[float, float]:
        """The log's interval, or else the what-if range widened to hold any other. It always holds the estimate."""
        what_if = () if self.is_measured else together(self.worth, self._moved)
        ends = [self.worth.now, *what_if, *(self.interval or ())]
        return min(ends), max(ends)

    @property
    def _moved(self) -> list[Swing]:
        """The size of the fleet is known, so it makes no what-if."""
        return [swing for swing in self.swings if not swing.is_flat and swing.span.name != "fleet_size"][:MOST_CHANGES]

    def show(self, value: float) -> str:
        """A `value` of the worth, to three digits and with its unit."""
        return f"{round_figure(value)} {self._unit}".strip()

    @property
    def _unit(self) -> str:
        return self.lead.result.inputs.currency if self.priced else labels.output(self.lead.baseline).unit

    def headlines(self) -> list[Headline]:
        """The worth and its range and, with an investment, the yearly saving and the payback."""
        if not self.lead.study.objective:
            return self.lead.answer.headlines()
        low, high = self.range
        kind = "95% range" if self.is_measured else "What-if range"
        spread = Headline(kind, f"{rounded_range(low, high)} {self._unit}".strip())
        if not (case := self.priced):
            basis = "for each unit, before any investment"
            return [Headline(labels.output(self.lead.baseline).label, self.show(self.worth.now), basis), spread]
        figures = case.inputs
        basis = f"over {period_of(figures)}, at {percent_as_given(figures.discount_rate)} a year"
        return [
            Headline("Net present value", self.show(case.net_present_value), basis, tone_of(self.outcome)),
            replace(spread, detail="of the net present value"),
            Headline("Saving a year", self.show(self.yearly_saving), before_fees(figures)),
            payback_headline(figures, case.payback),
        ]

    @property
    def yearly_saving(self) -> float:
        """The level saving of the fleet that has the same present value as the real one."""
        assert self.priced
        return self.priced.yearly_saving

    def range_sentence(self) -> str:
        """What the range covers, and what it does not."""
        lead = self.lead
        if not lead.study.objective:
            return "This study tests a requirement, and puts no price on it. Add a study with costs for the money."
        unpriced = "" if lead.study.cost_course else "This study counts time, and puts no price on it. "
        if self.is_measured:
            chance = self.priced.judgement.chance if self.priced else None
            odds = "" if chance is None else f" The chance that it repays its price is {chance_in_words(chance)}."
            return (
                f"{unpriced}The range covers only the doubt that a log of this size leaves. It takes the prices as "
                f"exact, and the logged units as typical.{odds}"
            )
        if not self._moved:
            return f"{unpriced}No leading figure moves the result, so the range says nothing of how sure it is."
        moved = "; ".join(
            f"{labels.lower(labels.label_of(lead.result.inputs, name))} "
            f"{labels.show_range(lead.result.inputs, name, low, high, 3)}"
            for name, low, high in (swing.span for swing in self._moved)
        )
        held = " It also holds the doubt that the file of lives leaves." if self.interval else ""
        return f"{unpriced}The range is a what-if, not a forecast. It moves these figures together: {moved}.{held}"
