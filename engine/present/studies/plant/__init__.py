"""The plant study in words and charts."""

from ....core.inputs import MONEY
from ..presenter import Presenter
from . import charts, findings, words

PRESENTER = Presenter(
    __name__,
    words.verdict,
    words.headlines,
    words.overview,
    charts.main_chart,
    findings.for_report,
    policy_names={"predictive": "The plan", "unmonitored": "Best practice with no monitoring"},
    caption=charts.main_caption,
    purchase=words.purchase,
    beside_ranges=words.beside_ranges,
    terms=words.terms,
    key_names={
        "saving_without_buying": ("saving a year with no purchase", MONEY),
        "spent": ("spent at the start", MONEY),
        "units": ("units in the register", ""),
        "units_monitored": ("units monitored", ""),
        "useful_budget": ("budget beyond which more money does not help", MONEY),
        "value_before_set_up": ("value before what is paid once", MONEY),
        "yearly_cost": ("cost a year", MONEY),
        "yearly_failures_avoided": ("failures avoided a year", ""),
    },
)
