"""The memo as a slide deck."""

from typing import TYPE_CHECKING

import pandas as pd

from ..common.text import clipped
from .memo import Memo, Section, made_by

if TYPE_CHECKING:
    from .deck import Deck


def memo_slides(memo: Memo) -> bytes:
    """Write the memo as a .pptx file: its first page, then its studies and its appendix."""
    from .deck import Deck  # not at start-up, which its libraries would slow

    deck = Deck(memo.title, memo.chapters[0].case.author, f"{clipped(memo.title, 70)} · {memo.byline}")
    deck.slide(memo.short_title)
    deck.text(memo.byline, 14, is_muted=True)
    if memo.status:
        deck.banner("caution", memo.status, "", 14)
    advice = memo.recommendation
    deck.banner(advice.tone, advice.answer, advice.reason, 18, answer_size=26)
    deck.figures(memo.money.headlines, 26)
    deck.text(memo.money.sentence, 13, is_muted=True)
    deck.banner("unclear", "Next step:", memo.next_step)
    for caution in memo.cautions:
        deck.banner("caution", "", caution, 13)

    deck.slide("The decision")
    deck.text(memo.comment)
    deck.table(pd.DataFrame([*memo.terms, *memo.sources], columns=["", " "]), has_head=False)
    deck.columns(memo.to_confirm)
    deck.text(memo.grounds, 13, is_muted=True)
    if memo.changes.table is not None:
        _section(deck, Section(**vars(memo.changes)), memo.changes.title)
    elif memo.changes.sentence:
        deck.text(f"{memo.changes.title}? {memo.changes.sentence}")

    for section in memo.sections:
        _section(deck, section, section.title)
    for section in memo.appendix:
        _section(deck, section, f"Appendix. {section.title}", table_size=12)
    deck.text(f"The formulas are in the appendix of the written memo. {made_by()}", 12, is_muted=True)
    return deck.content()


def _room_for(section: Section) -> float:
    """Estimate the height in inches of a section without a chart."""
    rows = 0 if section.table is None else len(section.table) + 2
    texts = (section.context, section.sentence, *section.cautions, *section.notes)
    return 0.35 * (rows + sum(len(text) // 110 + 1 for text in texts if text)) + 0.9 * bool(section.headlines)


def _section(deck: "Deck", section: Section, title: str, table_size: float = 14) -> None:
    """Add a section. A short one joins the present slide, or its speaker's notes if it is only words and too long."""
    from .markup import limits_in

    if section.chart or section.verdict or title.startswith("Appendix"):
        deck.slide(title)
    elif not deck.heading(title, _room_for(section)):
        if section.table is None and not section.headlines:
            deck.speaker_notes([f"{title}. {section.sentence}", section.context, *section.notes])
            return
        deck.slide(title)
    deck.text(section.context, 12, is_muted=True)
    if verdict := section.verdict:
        deck.banner(verdict.tone, verdict.answer, verdict.reason, 15)
    deck.text(section.sentence)
    # A chart needs the room, so figures and cautions that would push it off the slide follow it.
    is_crowded = bool(section.chart and section.verdict)
    if not is_crowded:
        deck.figures(section.headlines)
    if section.chart:
        deck.chart(section.chart, section.caption)
    if is_crowded:
        deck.figures(section.headlines)
    for caution in section.cautions:
        deck.banner("caution", "", caution, 13)
    if section.table is not None:
        deck.table(section.table, table_size)
    notes = [*section.notes, *limits_in(section.method)]
    if section.chart and section.table is None and not section.verdict:
        deck.speaker_notes(notes)
    else:
        for note in notes:
            deck.text(note, 13, is_muted=True)
