"""The recommendation of a case, with its money and its next step. Home and the memo's first page both give it."""

from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from ...core.business_inputs import FINDING_OUT
from ...core.formatting import counted, percent
from ...core.outlook import Action
from ...decide.business_case import BusinessCase
from ...explore.turning_points import TurningPoint, TurningPoints
from ..common.finding import Finding
from ..common.money import Money, round_money
from ..common.ranking import alternative_name, chance_in_words, rounded_break_even
from ..common.text import capitalised
from ..common.verdict import Headline, Verdict
from ..studies.presenter import Presenter, presenter
from ..tools import labels, outlook
from ..tools.business import business_headlines
from .chapter import Chapter, Sources, sources

MOST_CHANGES = 3
_CHANGES, _CHANCE = "What would change the answer", "Chance that it pays"
_ORIGINS = {"file": "From a file", "typed": "Entered", "example": "Example"}


@dataclass(frozen=True, eq=False)
class Advice:
    """What to do about a case. It keeps the verdict of the leading study's page, and adds the terms."""

    lead: Chapter

    @property
    def _words(self) -> Presenter:
        return presenter(self.lead.study.name)

    @cached_property
    def _page_verdict(self) -> Verdict:
        return self.lead.answer.verdict()

    @cached_property
    def sources(self) -> Sources:
        """The files and the figures behind it."""
        return sources(self.lead)

    @cached_property
    def _search(self) -> TurningPoints | None:
        baseline = self.lead.baseline
        has_answer = self._words.says_whether_to_buy and baseline.advantage(self.lead.result) is not None
        return TurningPoints(baseline, bool(self.lead.answer.business_case)) if has_answer else None

    @cached_property
    def turning_points(self) -> list[TurningPoint]:
        """The few figures that turn the answer with the smallest change. With ranges, their worth says that better."""
        return self._search.nearest(MOST_CHANGES) if self._search and not self.lead.result.outlook else []

    @cached_property
    def deciding_examples(self) -> list[str]:
        """The example figures that could turn the answer, each changed alone by up to ten times, with their values."""
        examples, possible = self.sources.examples, self.lead.baseline.inputs.declared()
        if not self._search or self.sources.is_example:
            return [capitalised(label) for label in examples.values()]
        turning = set(filter(self._search.can_turn, examples))
        if (found := self.lead.result.outlook) and found.perfect_information > 0:
            turning |= set(FINDING_OUT)
        inputs = self.lead.result.inputs
        return [
            capitalised(f"{label}: {labels.show_present(inputs, name)}" if name in possible else label)
            for name, label in examples.items()
            if name in turning or name not in possible
        ]

    def verdict(self) -> Verdict:
        """Give the page's own advice and reason. It is not green while an example could turn it."""
        verdict = self._page_verdict
        is_provisional = verdict.tone == "good" and (self.sources.is_example or self.deciding_examples)
        return replace(verdict, tone="unclear") if is_provisional else verdict

    def terms(self) -> dict[str, str]:
        """List the supplier, the sum to approve, and the practices that are compared."""
        lead, result = self.lead, self.lead.result
        if not lead.decides_buying:
            return {}
        terms = {"Supplier": lead.case.supplier.strip() or "Not named"}
        if case := lead.answer.business_case:
            decision, money = case.decision, Money.of(result)
            terms["Sum to approve"] = self._sum(_price_words(case))
            without, predicted = (money.figure(decision.costs[p]) for p in (decision.alternative, decision.candidate))
            rival = capitalised(alternative_name(result, decision.alternative))
            terms |= {
                "Best without buying": f"{rival}: {without}.",
                "With the offer": f"{predicted}, before its price.",
            }
        elif not lead.answer.is_priced:
            is_open = self._page_verdict.tone == "good"
            terms["Sum to approve"] = "Nothing yet: the investment has still to be priced." if is_open else "Nothing."
        own = dict(self._words.terms(result))
        price = {"Sum to approve": self._sum(own.pop("Price"))} if "Price" in own else {}
        kept = {name: text for name, text in terms.items() if name not in own}
        return kept | price | own

    def _sum(self, price: str) -> str:
        result, tone = self.lead.result, self._page_verdict.tone
        if result.outlook and result.outlook.action is Action.FIND_OUT and (cost := outlook.step_price(result)):
            is_example = self.lead.origins["lookup_cost" if result.outlook.look_up else "pilot_cost"] == "example"
            step = "to find out" if result.outlook.look_up else "for the pilot, with its fitting and fees"
            quote = " That rests on an example price, so get a quote." if is_example else ""
            return f"{round_money(result.inputs, cost)} {step}.{quote} Buying later would take {price}."
        return f"{capitalised(price)}." if tone == "good" else f"Nothing. Buying would take {price}."

    def money(self) -> Finding:
        """Give the headline figures, after all costs, and say what uncertainty they hold."""
        lead, case = self.lead, self.lead.answer.business_case
        figures = business_headlines(case)[:3] if case and lead.answer.judges_upkeep else lead.answer.headlines()
        judged = case or lead.result.decision
        chance = judged.judgement.chance if judged and lead.decides_buying else None
        if chance is not None and _CHANCE not in (figure.label for figure in figures):
            basis = "after all costs" if lead.answer.is_priced else "before the investment"
            basis += ", if the other figures are exact"  # without ranges, only a file or a sample is in doubt
            figures = [*figures[:3], Headline(_CHANCE, capitalised(chance_in_words(chance)), basis)]
        return Finding("The money" if lead.decides_buying else "The figures", self._basis(), headlines=figures)

    def _basis(self) -> str:
        lead, inputs = self.lead, self.lead.result.inputs
        if not lead.decides_buying:
            return "This study does not say whether an investment pays. Add one that does, for the money."
        if lead.result.outlook:
            ranges = "; ".join(
                f"{labels.lower(labels.label_of(inputs, name))} {labels.show_value(inputs, name)}"
                for name in inputs.ranges_in_use()
            )
            told = f"The expected value is the average over your ranges: {ranges}." if ranges else outlook.METHOD
            return f"{told} Yearly costs are {outlook.middle_remark(lead.result)}"
        if not (lead.answer.is_priced or inputs.known_year):
            return f"The investment is left out, since it is not known how many {inputs.time_unit} make a year."
        if not lead.answer.is_priced:
            return "These figures are before the investment, since no price has been entered for it."
        if lead.data and lead.result.decided.evidence.draws:
            return f"The chance covers only what {lead.data.name} leaves open. It takes the prices as exact."
        return "No figure was given as a range, so all are taken as exact, and no chance of paying can be stated."

    def changes(self) -> Finding:
        """Say what would change the answer: the unknowns that are worth most, or the nearest turning points."""
        result = self.lead.result
        if result.outlook and result.outlook.information:
            found = outlook.information_finding(result)
            assert found.table is not None
            return Finding(_CHANGES, found.notes[0], table=found.table.head(MOST_CHANGES))
        if not self._search or result.outlook:
            return Finding(_CHANGES, "")
        untried = " Only the prices were tried, since the others take long." * bool(self.lead.study.slow_inputs(result))
        if not self.turning_points:
            return Finding(_CHANGES, f"None of the leading figures turns it alone, within a factor of ten.{untried}")
        pays = self._search.pays()
        if self.lead.study.objective:
            turned = "It stops paying" if pays else "It starts to pay"
        else:
            turned = "It is no longer verified" if pays else "It is verified"
        rows = [
            (
                labels.label_of(result.inputs, point.name),
                labels.show_present(result.inputs, point.name),
                _ORIGINS[self.lead.origins[point.name]],
                f"If it {self._turn(point, pays)}",
            )
            for point in self.turning_points
        ]
        basis = " and the investment counted" if self.lead.answer.business_case else ""
        told = f"Each is changed alone, with the others held{basis}."
        if self._page_verdict.tone == "unclear" and result.summary.get("verdict") == 0:
            told = f"The answer waits on more evidence; these would turn its best estimate. {told}"
        return Finding(_CHANGES, told + untried, table=pd.DataFrame(rows, columns=["Figure", "Now", "Source", turned]))

    def _turn(self, point: TurningPoint, pays: bool) -> str:
        """Word a turning point, such as "falls below 5.81 days". It is rounded to the side that pays."""
        inputs, rises = self.lead.result.inputs, point.turns > point.level
        item, level, relation = inputs.item(point.name), point.turns, "to"
        if item.kind != "whole":
            level = rounded_break_even(item, point.paying, pays_above=rises != pays)
            relation = ("above" if rises else "below") if pays else "to"
        shown = (
            percent(level).replace(".0%", "%")
            if item.about.is_share
            else labels.show_level(inputs, item.name, level, 3)
        )
        return f"{'rises' if rises else 'falls'} {relation} {shown}"

    def next_step(self) -> str:
        """Say what to do first, and what that costs."""
        if self.sources.is_example:
            return "Enter your own figures in the place of the examples, each as a range if it is rough."
        if count := len(self.deciding_examples):
            figures = f"the {counted(count, 'example figure')}" if count > 1 else "the example figure"
            return f"Confirm or replace {figures} that could change the answer. Then {self._step()}."
        return labels.sentence(self._step())

    def _step(self) -> str:
        lead, result, tone = self.lead, self.lead.result, self._page_verdict.tone
        if not lead.decides_buying:
            return self._words.next_step(result)
        case = lead.answer.business_case
        if not lead.answer.is_priced and tone == "good":
            use = "" if result.inputs.known_year else f", with the {result.inputs.time_unit} that a unit runs in a year"
            return f"enter the supplier's price under Investment{use}, to see whether the saving repays it"
        if result.outlook and result.outlook.action is Action.FIND_OUT:
            cost = outlook.step_price(result)
            price = f", for {round_money(result.inputs, cost)}" if cost is not None else ""
            return f"{outlook.next_step(result)}{price}, and decide on what that shows"
        if tone == "good" and (result.outlook or lead.is_tested):
            outlay = result.summary.get("spent", case.investment.outlay if case else 0) or 0
            return f"agree the contract, for {round_money(result.inputs, outlay)} up front"
        if tone == "good":
            return (
                "give the supplier's claims, and any other figure that is rough, as ranges. That costs nothing, and "
                "shows whether to sign now or to find out first"
            )
        judgement = (case or result.decided).judgement
        if tone == "unclear" and not judgement.verdict and not (case and case.only_defers):
            more = counted(judgement.more_units or 0, f"more {result.decided.evidence.counted_in}")
            enough = f": about {more} could settle it" if judgement.more_units else ""
            return f"go on recording before any contract is signed{enough}"
        return "decline the offer on these terms, which costs nothing"


def _price_words(case: BusinessCase) -> str:
    """Word what is paid: "$184,000 up front, and $57,600 a year"."""
    inputs, investment = case.inputs, case.investment
    outlay, fees = (round_money(inputs, amount) for amount in (investment.outlay, investment.yearly_fees))
    fitting = " with the fitting" if inputs.installation_cost else ""
    return f"{outlay} up front{fitting}" + (f", and {fees} a year" if investment.yearly_fees else "")
