"""The saving that leads stands once on a page's first screen, and once on the memo's first page."""

import re
from dataclasses import replace
from html import unescape

import pytest

from engine.case.case import SHARED
from engine.case.files import no_files
from engine.case.starters import REFINERY
from engine.core.formatting import percent, round_figure
from engine.present.report.chapter import solved_chapters
from engine.present.report.memo import make_memo
from engine.present.report.page import memo_html
from tests.present.report.memos import pumps, refinery
from ui.elements.display import answer_html

pytestmark = pytest.mark.slow
SMALL = {"fleet": {"simulated_years": 200, "map_size": 3, "spares": 1}, "lifecycle": {"units": 500}}


def solved(case, name):
    return solved_chapters(case.with_values(name, SMALL.get(name, {}), typed=False), [name], no_files)[0][0]


def times_shown(chapter, figure):
    """On the page, and in the memo."""
    page = answer_html(chapter.answer.verdict(), chapter.answer.headlines(), chapter.notes)
    first_page = (
        memo_html(replace(make_memo([chapter]), sections=(), appendix=()))
        .split('class="first-page"')[1]
        .split("</section>")[0]
    )
    alone = rf"(?<![\d,.]){re.escape(figure)}(?![,.]?\d)"
    return [len(re.findall(alone, unescape(html))) for html in (page, first_page)]


def upkeep_saved(result):
    return round_figure(abs(result.decided.saving) * result.inputs.fleet_size * 365)


@pytest.mark.parametrize(
    ("name", "case", "key"),
    [
        ("alerts", REFINERY.case(), "yearly_net_saving"),
        ("alerts", pumps(unit_fee=9000), "yearly_net_saving"),
        ("alerts", pumps(unit_fee=9000, today_age=100), "yearly_net_saving"),
        ("alerts", refinery(), "expected_value"),
        ("alerts", pumps(unit_fee={"low": 100, "high": 200}), "expected_value"),
        ("alerts", pumps(unit_fee={"low": 9000, "high": 9500}), "expected_value"),
        ("plant", REFINERY.case(), "net_present_value"),
    ],
)
def test_a_saving_after_all_costs(name, case, key):
    chapter = solved(case, name)
    assert times_shown(chapter, round_figure(abs(chapter.result.number(key)))) == [1, 1]


@pytest.mark.parametrize("name", ["availability", "lifecycle"])
def test_a_saving_on_upkeep_gives_way_once_the_investment_is_entered(name):
    before = solved(pumps(), name)
    assert times_shown(before, upkeep_saved(before.result)) == [1, 1]
    for price in (900_000, 90_000_000):
        after = solved(pumps().with_values(SHARED, {"development_cost": price}, typed=True), name)
        business = after.answer.business_case
        net = round_figure(abs(business.net_present_value) / business.investment.annuity)
        assert times_shown(after, net) == [1, 1] and times_shown(after, upkeep_saved(after.result)) == [0, 0]


def test_the_savings_of_the_other_studies():
    fleet, missions, imperfect = (solved(pumps(), name) for name in ("fleet", "missions", "imperfect"))
    change = fleet.result.number("yearly_saving") - fleet.result.number("ample_yearly_saving")
    assert times_shown(fleet, round_figure(abs(change))) == [1, 1]
    assert times_shown(missions, percent(missions.result.number("predictive.gain"))) == [1, 1]
    [share] = re.findall(r"([\d.]+%) less", imperfect.answer.verdict().reason)
    assert times_shown(imperfect, share) == [1, 1] and times_shown(imperfect, upkeep_saved(imperfect.result)) == [0, 0]
