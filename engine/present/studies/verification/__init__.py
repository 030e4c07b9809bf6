"""The verification study in words and charts."""

from ..presenter import Presenter
from . import charts, words

PRESENTER = Presenter(
    __name__,
    words.verdict,
    words.headlines,
    words.overview,
    charts.main_chart,
    caption=words.grid_caption,
    next_step=words.next_step,
)
