"""What the values of a status column mean: a failure, or a unit that was still working."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ....core.arrays import Flags, Integers
from ....core.errors import InputError
from ....core.formatting import counted
from ...tables.cells import NO_VALUE, Column, filled_sample, plain_header, plain_word
from ...tables.reading import BEFORE, FAILED, SKIP, WORKING, Answer, Point, Question, Reading, quoted
from .selection import EMPTY, listed, no_such_value, refuse_misspelled, tally, word_of

YES = frozenset({"1", "yes", "y", "true", "t", "x", "✓", "ja", "oui", "wahr", "vrai", "sí", "si", "sim"})
NO = frozenset({"0", "no", "n", "false", "nein", "non", "falsch", "faux", "nee", "nei", "não"})
LABELS = {FAILED: "failure", WORKING: "no failure", SKIP: "skipped"}
_MOST_VALUES = 30
_FAILURE = (
    r"fail(ed|ures?|s)?( in (place|service))?|(run|ran) to failure|broken?|break ?down|dead|died|death|fault"
    r"|correcti(ve|vo|f)|cm|em|reactive|emergency|(un|non ?)(planned|scheduled|censored|detected)"
    r"|miss(ed|es)?|event|ausfall|ausgefallen|défaillance|défaillant|panne|falla|fallo|falha|guasto"
)
_NO_FAILURE = (
    r"(right )?cens(or(ed|ing)?)?|susp(ended|ensions?)?|(still )?(running|working|alive|operating|in service)"
    r"|surviv(ed|or|ing)|ok|healthy|unfailed|no(t|n)? (fail(ed|ure)|miss(ed)?)|pr[eé]vent(at)?i(ve|vo|f)"
    r"|pm|pdm|planned|scheduled"
    r"|predict(ive|ed)|proactive|condition based|cbm|hit|caught|avoided|prevented|detected|success|in time"
    r"|(removed|replaced) (in time|early|before failure)|run ?out|time expired"
    r"|zensiert|in betrieb|durchläufer|censuré|en service|censura(do)?|suspensión"
)
_USUALLY_FAILED = r"[pzy]m?0?1|m2|.*(cm|em|cor|brk|br(ea|o)k|bd|unpl|repair|fail|fault|defe[ck]t).*"
"""Codes are each plant's own, so this only puts one answer before the others."""
_OPPOSITE = {FAILED: WORKING, WORKING: FAILED, SKIP: SKIP, BEFORE: BEFORE}
_DISPUTED_HEADER = r"cens|censor|censoring|censura"
"""Under these, some programs write 1 for a failure and others 1 for a running unit."""
_CONVENTIONAL_HEADER = r"status|event|outcome|delta|fail|label"
"""Under these, 1 is a failure."""


@dataclass(frozen=True)
class Vocabulary:
    """A kind of file's words for the two outcomes."""

    labels: Mapping[str, str]
    """For each meaning, how to say it."""
    own_words: Mapping[str, str]
    """Values that mean something in this kind of file only."""
    own_patterns: Mapping[str, str] = field(default_factory=dict)
    """By meaning, a pattern for more such values."""
    usual_other: str = SKIP
    """What an answer makes of the unknown values that it does not take for failures."""

    def meaning(self, word: str) -> str | None:
        """What a value means, spelled as `plain_word` spells it; None if that is not known."""
        bare = re.sub(r"^(is|has|was) | (maintenance|replacement|removal|repair|work|flag|indicator)$", "", word)
        if re.fullmatch(_FAILURE, bare):
            return FAILED
        if re.fullmatch(_NO_FAILURE, bare):
            return WORKING
        patterns = self.own_patterns.items()
        return self.own_words.get(bare) or next((meant for meant, some in patterns if re.fullmatch(some, bare)), None)

    def header_meaning(self, header: str) -> str | None:
        """What a yes means under this header; None if the header is neutral."""
        return replace(self, own_patterns={}).meaning(plain_header(header).replace("_", " "))

    def is_spoken_in(self, column: Column) -> bool:
        """Whether the column's values alone show it to be a status."""
        words = distinct_words(column)
        known = [word for word in words if self.meaning(word)]
        common = replace(self, own_patterns={})  # left and right, or new and current, may be anything
        is_telling = any((len(word) > 2 and common.meaning(word)) or self.meaning(word) == FAILED for word in known)
        return 2 * len(known) > len(words) and is_telling


@dataclass(frozen=True)
class Statuses:
    """A status column as it was understood."""

    by_row: NDArray[np.str_]
    """A meaning, or nothing where the cell is empty."""
    meanings: Mapping[str, str]
    """By value, as the file first spells it."""
    note: str
    words: NDArray[np.str_]
    """The distinct values, as `plain_word` spells them."""
    codes: Integers
    """For each row, the position of its value in `words`."""
    open_point: Point | None = None
    """If nothing says which way round the values are."""

    def where(self, pattern: str) -> Flags:
        """The rows whose whole value matches a pattern."""
        return np.array([re.fullmatch(pattern, word) is not None for word in self.words], bool)[self.codes]


def distinct_words(column: Column) -> set[str]:
    """All of them, however late each first comes; or none, if there are too many for a status."""
    if len(set(filled_sample(column))) > _MOST_VALUES or len(cells := column.unique()) > 4 * _MOST_VALUES:
        return set()
    return {plain_word(cell) for cell in cells if cell.lower() not in NO_VALUE}


def holds_flags(column: Column) -> bool:
    """Whether the column has both a yes and a no, and nothing else."""
    words = distinct_words(column)
    return words <= YES | NO and bool(words & YES) and bool(words & NO)


def read_statuses(name: str, role: str, column: Column, vocabulary: Vocabulary, reading: Reading) -> Statuses:
    """Work out what each value of the status column of the file `name` means. Raises `Question` for an unknown one."""
    codes, cells = pd.factorize(column)
    words = [word_of(cell) for cell in cells[: 10 * _MOST_VALUES]]
    if len(set(words)) > _MOST_VALUES or len(cells) > len(words):
        text = f"{name}: column {column.name!r} has {len(cells):,} different values, too many for the {role}."
        raise Question(Point(text, [Answer(f"no {role}", {role: None})], role))
    spelled: dict[str, str] = {}
    for word, cell in sorted(zip(words, cells, strict=False), key=lambda pair: pair[0]):
        spelled.setdefault(word, word if word == EMPTY or word.isdigit() else cell)

    usual, assumed = _usual_meanings(set(spelled), str(column.name), vocabulary)
    given = {plain_word(value): meaning for value, meaning in reading.status.items()}
    if foreign := [meaning for meaning in given.values() if meaning == BEFORE and meaning not in vocabulary.labels]:
        raise InputError(f"The meaning {foreign[0]!r} is for lives only. Use {' or '.join(vocabulary.labels)}.")
    refuse_misspelled(name, column, reading.status, set(spelled))
    given = {word: meaning for word, meaning in given.items() if word in spelled}
    if reading.status and not given:
        raise no_such_value(name, column, next(iter(reading.status)))
    meanings = {word: given.get(word, usual.get(word)) for word in spelled if word != EMPTY or word in usual | given}
    if len(meanings) == 2 and len(given) == 1 and not {SKIP, BEFORE} & set(given.values()):
        [other], [meaning] = meanings.keys() - given.keys(), given.values()
        if other in YES | NO or meanings[other] is None:  # naming one of a pair of codes settles the other
            meanings[other] = _OPPOSITE[meaning]
    if None in meanings.values():
        raise _question(name, column, vocabulary, {spelled[word]: meaning for word, meaning in meanings.items()})
    final = {word: _OPPOSITE[known] if reading.flip_status else known for word, known in meanings.items() if known}
    by_cell = np.array([final.get(word, "") for word in words], str)
    rows = {word: np.bincount(codes)[np.array(words) == word].sum() for word in final}
    coding = "; ".join(
        f"{spelled[word][:40]} = {vocabulary.labels[meaning]} ({counted(int(rows[word]), 'row')})"
        for word, meaning in final.items()
    )
    note = f"Column {column.name!r} is read as {coding}."
    by_value, point = {spelled[word]: meaning for word, meaning in final.items()}, None
    if assumed and not (given or reading.flip_status):
        ways = by_value, {value: _OPPOSITE[meaning] for value, meaning in by_value.items()}
        text = f"{name}: column {column.name!r} holds {listed(tally(column))}. Which value means a failure?"
        point = Point(text, [_answer(way, vocabulary) for way in ways], meanings=by_value)
    return Statuses(by_cell[codes], by_value, note, np.array(words), np.asarray(codes), point)


def _answer(meanings: Mapping[str, str], vocabulary: Vocabulary) -> Answer:
    said = FAILED if FAILED in meanings.values() else next(iter(meanings.values()))
    values = [value for value, meaning in meanings.items() if meaning == said]
    return Answer(f"{quoted(values, 4)} as “{vocabulary.labels[said]}”", choices={"status": dict(meanings)})


def _question(name: str, column: Column, vocabulary: Vocabulary, meanings: Mapping[str, str | None]) -> Question:
    values = tally(column)
    rows = {word_of(value): count for value, count in values.items()}
    unknown = sorted((value for value in meanings if not meanings[value]), key=lambda v: -rows.get(word_of(v), 0))
    known = {value: meaning for value, meaning in meanings.items() if meaning == FAILED}
    usual = [value for value in unknown if re.fullmatch(_USUALLY_FAILED, plain_word(value))]
    failures = [usual] * bool(usual or known) + [[value] for value in unknown[:6] if [value] != usual]
    failures += [[]] * ([] not in failures and (len(unknown) == 1 or bool(known)))
    failures[1:1] = [unknown] * (len(unknown) > 2 and unknown != usual)  # as in a column of causes
    ways = [dict.fromkeys(unknown, vocabulary.usual_other) | dict.fromkeys(failed, FAILED) for failed in failures]
    answers = [replace(_answer(way, vocabulary), choices={"status": known | way}) for way in ways]
    if ways and vocabulary.usual_other == SKIP and (rest := [value for value in unknown if ways[0][value] == SKIP]):
        label = f"{quoted(rest, 4)} as “{vocabulary.labels[WORKING]}”, and any others as failures"
        answers.insert(1, Answer(label, choices={"status": known | ways[0] | dict.fromkeys(rest, WORKING)}))
    text = (
        f"{name}: column {column.name!r} holds {listed(values)}. Does {quoted(unknown, joint=' or ')} mean "
        f"“{vocabulary.labels[FAILED]}” or “{vocabulary.labels[WORKING]}”, or should it be skipped?"
    )
    return Question(Point(text, answers, header=str(column.name), values=values, meanings=meanings))


def _usual_meanings(words: set[str], header: str, vocabulary: Vocabulary) -> tuple[dict[str, str], bool]:
    """The meanings that need no question, and whether they could as well be the other way round."""
    if stated := _stated_in_header(words, header, vocabulary):
        return stated, False
    yes = vocabulary.header_meaning(header)
    flags = dict.fromkeys(YES, yes or FAILED) | dict.fromkeys(NO, _OPPOSITE[yes or FAILED])
    if "t" in words:
        flags["f"] = flags["false"]
    filled = words - {EMPTY}
    if any(word.lstrip("-").isdigit() for word in filled - {"0", "1"}):
        flags = {}  # codes such as 1 and 2 follow no one convention
    usual = {word: meaning for word in filled if (meaning := flags.get(word) or vocabulary.meaning(word))}
    if EMPTY in words and len(filled) == 1 and filled <= YES:  # a column of ticks
        usual[EMPTY] = flags["no"]
    is_disputed = re.fullmatch(f"({_DISPUTED_HEADER})(_flag|_indicator)?", plain_header(header))
    is_neutral = yes is None and not re.search(_CONVENTIONAL_HEADER, plain_header(header))
    return usual, bool((is_disputed or is_neutral) and filled & flags.keys())


def _stated_in_header(words: set[str], header: str, vocabulary: Vocabulary) -> dict[str, str]:
    """A coding such as 'Censored (1 = failure)'. Naming one of a pair of codes settles the other."""
    pairs = re.findall(r"\b(\w{1,5}) ?[=:] ?([^\W\d](?:[^\W\d]|[ -](?!\w+ ?[=:]))*)", header)
    stated = {plain_word(code): meant for code, word in pairs if (meant := vocabulary.meaning(plain_word(word)))}
    others = words - stated.keys() - {EMPTY}
    if len(stated) == len(others) == 1 and (only := next(iter(stated.values()))) in (FAILED, WORKING):
        stated[others.pop()] = _OPPOSITE[only]
    return stated
