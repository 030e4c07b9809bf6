"""The fleet study in words and charts."""

from ..presenter import Presenter
from . import cost_map, words

PRESENTER = Presenter(
    __name__,
    words.verdict,
    words.headlines,
    words.overview,
    cost_map.cost_map,
    says_whether_to_buy=False,
    next_step=lambda result: "set the stock and the crews as advised. “Buy monitoring” says whether to buy",
    caption=words.main_caption,
)
