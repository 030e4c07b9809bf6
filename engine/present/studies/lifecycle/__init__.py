"""The life-cycle study in words and charts."""

from ...common.ranking import keep_to_alternative, logged_counts
from ..presenter import Presenter
from . import charts, words

PRESENTER = Presenter(
    __name__,
    words.verdict,
    words.headlines,
    words.overview,
    charts.main_chart,
    words.findings,
    counts=logged_counts,
    without_buying=keep_to_alternative,
    caption=words.bars_caption,
    policy_names={"perfect": words.JUST_IN_TIME},
)
