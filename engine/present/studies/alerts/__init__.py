"""The alerts study in words and charts."""

from ..presenter import Presenter
from . import charts, findings, terms, words

PRESENTER = Presenter(
    __name__,
    words.verdict,
    words.headlines,
    words.overview,
    charts.main_chart,
    findings.for_report,
    caption=words.main_caption,
    terms=terms.terms,
    counts=terms.counts,
    purchase=lambda result: f"Buy it{words.with_buying(result)}",
    without_buying=words.without_buying,
)
