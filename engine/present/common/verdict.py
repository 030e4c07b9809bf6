"""The answer at the top of a page and the few large figures under it, in plain text."""

from dataclasses import dataclass, replace
from typing import Literal

Tone = Literal["good", "bad", "unclear"]


@dataclass(frozen=True)
class Verdict:
    """One sentence with at most three numbers: the answer, what to do, and why.

    The text may hold users' labels, so whoever shows it escapes it.
    """

    tone: Tone
    answer: str
    """With what to do, shown in bold: "Yes, buy it:"."""
    reason: str
    """The rest of the sentence."""

    @property
    def heading(self) -> str:
        """The answer and what to do, to stand alone."""
        return self.answer.rstrip(":.")

    def with_clause(self, clause: str) -> "Verdict":
        """Add a clause, which starts with its own comma or space, at the end of the sentence."""
        return replace(self, reason=f"{self.reason.removesuffix('.')}{clause}.")

    def __str__(self) -> str:
        return f"{self.answer} {self.reason}"


@dataclass(frozen=True)
class Headline:
    """A figure in plain text, with its label above it and a `detail` below it that takes the colour of `tone`."""

    label: str
    value: str
    detail: str = ""
    tone: Literal["good", "bad", "plain"] = "plain"

    @property
    def text(self) -> str:
        """The value and its detail on one line."""
        return f"{self.value} ({self.detail})" if self.detail else self.value
