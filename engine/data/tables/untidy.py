"""Rows and columns that stand in a table without being data: units, totals, notes, row numbers."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...core.arrays import Flags, Integers
from .cells import DATE, NO_VALUE, is_value, matches

UNITS_ROW = "of units under the headers"
_DITTO = r"""''|["”〃]|-"-|[Dd]itto|dito"""
_BY_HAND = 10_000  # the rows in which ditto marks are looked for
_UNIT = re.compile(
    r"[(\[].*[)\]]|(in )?(k|kilo|m|µ|μ|n|c)?(h|hrs?|hours?|d|days?|weeks?|months?|y|yrs?|years?|min|s|sec|cycles?"
    r"|m|mi|miles|in|g|ah|v|a|pa|hz|ohm)|°[cf]|%|[€$£]|eur|usd|units?|pcs|text|date|[ymd/.-]{6,10}",
    re.IGNORECASE,
)
_INDEX_HEADER = r"|#|index|unnamed: \d+|row([ _.]?(names?|id|no|num|number))?|no\.?|s\.? ?no\.?|__index_level_0__"
_STATISTIC = (
    r"(?:grand |sub-? ?)?total[est]?|totaal|sum(?:m[ae])?|(?:gesamt|zwischen)\w*|ergebnis|résultat|razem|celkem|итого"
    r"|[合总集小][計计]|합계|average|avg|mean|median|mittelwert|moyenne|m[eé]dia|promedio|gemiddelde|min(?:imum)?"
    r"|max(?:imum)?|st(?:d|andard)?\.? ?dev(?:iation)?|std|variance|count|anzahl|mtbf|mttf|mttr|b\d\d? life|mae|rmse"
    r"|(?:weibull )?(?:shape|scale)"
)
_OF_WHAT = r"li(?:fe|ves)|time|age|hours|days|cycles|value|units|failures|error|cost|ttf|rul|of|to|between|failure"
_LABEL = re.compile(rf"(?i)(?:overall |fleet )?(?:{_STATISTIC})(?: (?:{_OF_WHAT}))*\.? ?(?:[(\[].*[)\]])? ?[:=]?")
_SUBTOTAL = r"(?i:(?:.* )?(?:sub-? ?)?totals?:?|totals? (?:for|of) .*|(?:carried|brought) forward|übertrag)"
_OF_A_PAGE = (
    r"(?i:(?:last )?(?:printed|exported|generated|updated|approved|gedruckt)(?: \w\w)?|(?:report|run) date|as of|stand:"
    r"|page(?: \d.*)?|(?:number of )?records|\(?\d* ?rows?(?: \w+)?[.)]?):?"
)
_MOST_ROWS_BELOW = 20
_FEWEST_ABOVE = 3


def split_off_extras(cells: pd.DataFrame, headers: list[str]) -> tuple[pd.DataFrame, dict[str, Integers]]:
    """The rows of data, and by reason the numbers of those that are something else. Blank rows just go."""
    is_filled = np.column_stack([column.array != "" for _, column in cells.items()])
    filled = is_filled.sum(axis=1)
    first = cells.iloc[:, int(np.argmax(is_filled.any(axis=0)))]
    rule = matches(first, r"[-=+_*][-=+_* ]{2,}|```\w*").copy()
    if rule.any():
        rests = ("".join(row[row != ""][1:]) for row in cells[rule].to_numpy())
        rule[rule] = [not rest.strip("-=+_* ") for rest in rests]
    rule[0] |= all(re.fullmatch(r"(:?-{2,}:?)?", cell) for cell in cells.iloc[0])  # under Markdown's headers
    kept = (filled > 0) & ~rule
    of_pages = (matches(first, _OF_A_PAGE) & (filled < 3)) | matches(cells[cells.columns[:2][-1]], "rows")
    of_pages |= (filled == 1) & is_filled[:, 0] & (headers[:1] == [""] and any(headers))  # outside the table's frame
    reasons = {
        "of a page's head or foot": of_pages,
        "repeating the headers": _repeated_headers(cells, headers),
        "of comment": matches(first, "# .*") & (filled < max(2, is_filled.any(axis=0).sum())),
        UNITS_ROW: _units_row(cells, kept) if headers else np.zeros_like(kept),
    }
    totals, notes = _rows_below_the_table(cells, kept & ~reasons["of comment"] & ~of_pages)
    reasons |= {"of totals or statistics": totals | _subtotals(cells), "of notes below the table": notes}
    aside = {}
    for reason, flags in reasons.items():
        if (flags & kept).any():
            aside[reason] = cells.index.to_numpy()[flags & kept]
        kept &= ~flags
    cells = cells if kept.all() else cells[kept]
    for position in (position for position, column in cells.items() if matches(column.head(_BY_HAND), _DITTO).any()):
        cells[position] = cells[position].mask(matches(cells[position], _DITTO)).ffill().fillna(cells[position])
    return cells, aside


def _repeated_headers(cells: pd.DataFrame, headers: list[str]) -> Flags:
    """As when files are joined end to end. In a lone column, the word may well be a value."""
    repeated = np.full(len(cells), sum(map(bool, headers)) > 1)
    for position, header in enumerate(headers):
        if repeated.any():
            repeated &= np.asarray(cells.iloc[:, position].array == header)
    return repeated


def _units_row(cells: pd.DataFrame, kept: Flags) -> Flags:
    flags = np.zeros_like(kept)
    if len(top := np.flatnonzero(kept)[:2]) == 2:
        pairs = [pair for pair in zip(*cells.iloc[top].to_numpy(), strict=True) if pair[0].lower() not in NO_VALUE]
        over_values = [cell for cell, below in pairs if is_value(below)]
        flags[top[0]] = bool(over_values) and all(map(_UNIT.fullmatch, over_values))
    return flags


def _rows_below_the_table(cells: pd.DataFrame, kept: Flags) -> tuple[Flags, Flags]:
    """Among the `kept` rows, those after the last row of data: the totals or other statistics, and the notes."""
    totals, notes = np.zeros_like(kept), np.zeros_like(kept)
    positions = np.flatnonzero(kept)
    last = positions[-_MOST_ROWS_BELOW:]
    rows = dict(zip(last, cells.iloc[last].to_numpy().tolist(), strict=True))
    gaps = last[1:][np.diff(last) > 1]
    is_wide = len(last) > 0 and sum(map(bool, rows[last[0]])) > 1
    for position in last[:0:-1]:
        words, filled = _words(rows[position]), sum(map(bool, rows[position]))
        if len(words) == 1 and _LABEL.fullmatch(words[0]):
            totals[position] = True
        elif (gaps <= position).any() and filled == len(words) == 1 and " " in words[0] and is_wide:
            notes[position] = True
        else:
            break
    rest = last[~(totals | notes)[last]]
    for start in (*np.intersect1d(gaps, rest), *rest[-1:]):
        block = rest[rest >= start]
        if _sums_up(cells.iloc[positions[positions < start]], [rows[position] for position in block], start in gaps):
            totals[block] = True
            break
    return totals, notes


def _words(row: list[str]) -> list[str]:
    return [cell for cell in row if cell.lower() not in NO_VALUE and not is_value(cell)]


def _subtotals(cells: pd.DataFrame) -> Flags:
    """Rows such as 'Pump A total', or 'Summe A' where A is a name above, with no date and no word after that label."""
    flags, word = np.zeros(len(cells), bool), rf"(?i:^(?:{_STATISTIC}) | (?:{_STATISTIC})$)"
    for column in (cells[position] for position in cells.columns[:2]):
        if (found := matches(column, f"{_SUBTOTAL}|(?i:(?:.* )?(?:{_STATISTIC})(?: .*)?)")).any():
            is_of_a_name = column[found].str.replace(word, "", regex=True).isin(column[~found].unique())
            is_of_a_name &= ~matches(column[found], r"[\d.,]+ min")
            flags[found] |= matches(column[found], _SUBTOTAL) | is_of_a_name.to_numpy()
    rows = cells[flags].to_numpy().tolist() if 0 < flags.mean() <= 0.5 else []
    flags[flags] = [not (_words(row[2:]) or any(re.match(DATE, cell) for cell in row)) for row in rows] or False
    return flags


def _sums_up(above: pd.DataFrame, block: list[list[str]], is_apart: bool) -> bool:
    """Whether the last rows are statistics: labelled rows after a gap, or the sum or mean of those above."""
    labels = [next(iter(_words(row)), "") for row in block]
    # An unknown label must be a word of its own, since a blank row also parts one unit's rows from the next unit's.
    are_words = len(set(labels)) == len(labels) and not re.search(r"\d|^[A-Za-z]$", labels[0])
    is_named = is_apart and all(labels) and any(map(_LABEL.fullmatch, labels if are_words else labels[:1]))
    # Among a few lives, one may well be the sum of the others.
    may_be_sum = len(above) >= _FEWEST_ABOVE and are_words and (is_apart or 5 < len(above) < _BY_HAND)
    is_nameless = labels == [""] and len(above) >= _FEWEST_ABOVE and bool(_words(above.iloc[-1].tolist()))
    if not (is_named or may_be_sum or is_nameless) or {*filter(None, labels)} & {*above.tail(200).to_numpy().flat}:
        return False
    return is_named or set(_are_statistics(above, block[0], is_apart)) == {True}


def _are_statistics(above: pd.DataFrame, row: list[str], or_means: bool) -> Iterator[bool]:
    """For each value in the row, whether it is the sum or the mean of the column above it, to its own last digit."""
    for position, cell in enumerate(row):
        if written := re.fullmatch(r"\d+(?:[.,](\d+))?", cell):
            values = pd.to_numeric(above.iloc[:, position].str.rstrip("+").str.replace(",", "."), errors="coerce")
            slack, number = 0.5 * 10.0 ** -min(len(written[1] or ""), 9), float(cell.replace(",", "."))
            statistics = [values.sum(), *[values.mean()] * int(or_means and values.max() - values.min() > 20 * slack)]
            yield values.count() > 1 and any(abs(number - one) <= slack < one for one in statistics)
        elif is_value(cell):
            yield False


def is_row_numbering(header: str, column: "pd.Series[str]") -> bool:
    """Whether the column is an index, by both its header and its values."""
    head = column.iloc[:1000]
    if header.lower() == "n":  # otherwise a count of units
        return len(head) > 3 and head.tolist() == [str(number + 1) for number in range(len(head))]
    if not re.fullmatch(_INDEX_HEADER, header.lower()):
        return False
    return bool(matches(head, r"\d+").all()) and head.is_unique
