"""The availability study in words and charts."""

from ...common.ranking import keep_to_alternative, logged_counts
from ..presenter import Presenter
from . import downtime, words

PRESENTER = Presenter(
    __name__,
    words.verdict,
    words.headlines,
    words.overview,
    downtime.main_chart,
    findings=lambda result: [words.to_horizon(result)],
    policy_names=words.POLICY_NAMES,
    counts=logged_counts,
    without_buying=keep_to_alternative,
    caption=words.main_caption,
)
