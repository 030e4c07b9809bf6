"""The one exception that users are meant to see."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass


class InputError(ValueError):
    """Input that cannot be used. The message names the field or row, the cause and the remedy."""


class MissingInput(InputError):
    """Nothing is wrong, but the user has yet to supply something. Pages show it as a prompt."""


@dataclass(frozen=True)
class InputQuestion:
    """A question that the data raise, and that setting the input `name` answers."""

    text: str
    name: str
    answers: Mapping[str, str | float]
    """The input's value for each answer, by the answer's words. The likeliest comes first."""
    other: str = ""
    """What else may be typed, such as "date" or "number". Empty if only the `answers` will do."""
    suggests: bool = True
    """False if nothing speaks for the first answer, so that the user must give their own."""

    @property
    def suggested(self) -> str | float | None:
        """The value of the likeliest answer, if one is."""
        return next(iter(self.answers.values())) if self.suggests else None

    def option(self, value: str | float | None) -> str:
        """Write an answer as a command-line option. For None, write a placeholder."""
        return "--set " + shlex.quote(f"{self.name}={(self.other or 'answer').upper() if value is None else value}")

    def options(self) -> str:
        """List every answer as an option, with its meaning."""
        listed = [f"{self.option(value)} ({words})" for words, value in self.answers.items()]
        return " or ".join([*listed, f"{self.option(None)} (your own {self.other})"] if self.other else listed)


class OpenInputs(MissingInput):
    """Questions that must be answered before there is a result. The message lists the options that answer them."""

    def __init__(self, questions: Sequence[InputQuestion]) -> None:
        super().__init__(questions)
        self.questions = tuple(questions)

    def __str__(self) -> str:
        asked, ways = (question.text for question in self.questions), map(InputQuestion.options, self.questions)
        likeliest = (question.option(question.suggested) for question in self.questions)
        is_complete = all(question.suggests for question in self.questions)
        step = "To confirm," if is_complete else "Put your own answer in place of each word in capitals, and"
        return f"{' '.join(asked)} Answer with {'; and with '.join(ways)}. {step} add: {' '.join(likeliest)}"
